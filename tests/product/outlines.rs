//! Outlines of bitmaps, measured against the shapes that the bitmaps were drawn from.

use graver::Progress;
use graver::generate::outlines::{Options, trace_image};
use graver::import::open_drawing;
use graver::kurbo::{
    Affine, BezPath, Circle, ParamCurve, ParamCurveNearest, PathSeg, Point, RoundedRect, Shape, Size,
};
use image::codecs::jpeg::JpegEncoder;
use image::imageops::FilterType;
use image::{DynamicImage, Rgba, RgbaImage};

use crate::support::{refuse, succeed};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const ARROW: &str = "M8.3 30.2L40.1 27.6L38.4 9.7L72.6 37.4L44.2 70.3L42.5 51.8L10.4 54.9Z";

fn arrow() -> BezPath {
    BezPath::from_svg(ARROW).unwrap()
}

/// An arrow with a round hole, and a rounded rectangle.
fn logo() -> BezPath {
    let hole = Circle::new((50.3, 38.6), 8.0).to_path(1e-4).reverse_subpaths();
    arrow()
        .into_iter()
        .chain(hole)
        .chain(RoundedRect::new(84.4, 12.7, 130.2, 66.5, 12.0).to_path(1e-4))
        .collect()
}

/// Each pixel is the mean of `samples` squared points.
fn draw(shape: &BezPath, samples: u32, ink: [u8; 4], paper: [u8; 4]) -> RgbaImage {
    RgbaImage::from_fn(140, 80, |x, y| {
        let place =
            |pixel: u32, sample: u32| f64::from(pixel) + (f64::from(sample) + 0.5) / f64::from(samples);
        let samples = if distance(shape, Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5)) < 1.0 {
            samples
        } else {
            1
        };
        let points =
            (0..samples * samples).map(|it| Point::new(place(x, it % samples), place(y, it / samples)));
        let share = points.filter(|&point| shape.contains(point)).count() as f32 / (samples * samples) as f32;
        Rgba(std::array::from_fn(|it| {
            (f32::from(ink[it]) * share + f32::from(paper[it]) * (1.0 - share)).round() as u8
        }))
    })
}

fn outlines(image: impl Into<DynamicImage>) -> BezPath {
    trace_image(&image.into(), &Options::default(), &Progress::default()).unwrap().path().clone()
}

fn distance(path: &BezPath, point: Point) -> f64 {
    path.segments().map(|curve| curve.nearest(point, 1e-3).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
}

/// The Hausdorff distance, with every corner among the points.
#[track_caller]
fn assert_close(found: &BezPath, truth: &BezPath, tolerance_px: f64) {
    for (from, to) in [(found, truth), (truth, found)] {
        for point in
            from.segments().flat_map(|curve| (0..8).map(move |step| curve.eval(f64::from(step) / 8.0)))
        {
            assert!(distance(to, point) < tolerance_px, "{} px at {point}", distance(to, point));
        }
    }
}

#[test]
fn lines_are_straight_corners_sharp_and_curves_few() {
    let found = outlines(draw(&logo(), 16, BLACK, WHITE));
    assert_close(&found, &logo(), 0.15);
    let lines = found.segments().filter(|curve| matches!(curve, PathSeg::Line(_))).count();
    assert!(lines == 7 + 4 && found.segments().count() <= lines + 12, "{}", found.to_svg());
    assert!((found.area() / logo().area() - 1.0).abs() < 0.002);
}

#[test]
fn any_ink_on_any_paper_gives_the_same_shapes() {
    let pairs = [
        (WHITE, [10, 20, 70, 255]),
        ([255, 225, 0, 255], WHITE),
        ([215, 215, 215, 255], WHITE),
        (WHITE, [255, 255, 255, 0]),
        (BLACK, [0; 4]),
    ];
    for (ink, paper) in pairs {
        assert_close(&outlines(draw(&logo(), 16, ink, paper)), &logo(), 0.2);
    }
}

#[test]
fn hard_pixels_jpeg_and_enlargement_cost_less_than_a_pixel() {
    assert_close(&outlines(draw(&logo(), 1, BLACK, WHITE)), &logo(), 0.9);

    let (red, mut jpeg) = (DynamicImage::from(draw(&logo(), 16, [200, 30, 30, 255], WHITE)), Vec::new());
    red.to_rgb8().write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, 70)).unwrap();
    assert_close(&outlines(image::load_from_memory(&jpeg).unwrap()), &logo(), 0.6);
    let enlarged = outlines(red.resize(560, 320, FilterType::CatmullRom));
    assert_close(&(Affine::scale(0.25) * enlarged), &logo(), 0.6);
}

#[test]
fn two_inks_leave_no_gap_and_specks_go() {
    let (mut image, grey) =
        (draw(&arrow(), 16, BLACK, WHITE), draw(&arrow(), 16, [150, 150, 150, 255], WHITE));
    image.enumerate_pixels_mut().filter(|(x, ..)| *x < 25).for_each(|(x, y, pixel)| *pixel = grey[(x, y)]);
    (image[(100, 40)], image[(50, 40)]) = (Rgba(BLACK), Rgba(WHITE));
    assert_close(&outlines(image), &arrow(), 0.5);
}

#[test]
fn random_and_tiny_pictures_give_finite_fills() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let (width, height) = (random.u32(1..24), random.u32(1..24));
        let grey = |_, _| image::Luma([if round % 2 == 0 { random.u8(..) } else { 255 * random.u8(..2) }]);
        let image = image::GrayImage::from_fn(width, height, grey).into();
        let found = trace_image(&image, &Options::default(), &Progress::default()).unwrap();
        let near_page = found.page().to_rect().inset(5.0);
        assert!(near_page.contains_rect(found.path().bounding_box()), "{round}: {}", found.path().to_svg());
        found.network().unwrap();
    }
}

#[test]
fn the_command_writes_fills_on_a_page_of_the_pictures_size() {
    let folder = tempfile::tempdir().unwrap();
    draw(&logo(), 8, BLACK, WHITE).save(folder.path().join("logo.png")).unwrap();
    succeed(folder.path(), "trace --outlines logo.png -o logo.svg");
    let network = open_drawing(&folder.path().join("logo.svg"), &Default::default()).unwrap().network;
    assert!(network.has_fills() && network.strokes().is_empty() && network.page() == Size::new(140.0, 80.0));
    refuse(folder.path(), "trace --outlines logo.png -o no.svg --threshold 2", "--threshold");
    refuse(folder.path(), "trace --outlines logo.png -o no.svg --sensitivity 1", "--sensitivity");
    refuse(folder.path(), "bake logo.png -o no.png", "--outlines");
}

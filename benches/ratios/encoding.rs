//! The encoder against its yardsticks.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use fdsm::bezier::scanline::FillRule;
use graver::curves::{Network, Segment};
use graver::kurbo::{Point, QuadBez, Shape, Vec2};
use graver::scene::{Engraving, Example, Fills, Length, Scene};
use graver::{FeatureMap, Settings, encode};

use super::memory::peak_mebibytes;
use super::{DRAWINGS, Target, Timed, drawings, medians, print_row, ten_times};

const ROUNDS: usize = 31;

pub fn timed<'a, T>(mut work: impl FnMut() -> T + 'a) -> Timed<'a> {
    Box::new(move || {
        let start = Instant::now();
        black_box(work());
        start.elapsed()
    })
}

fn settings(engraving: &Engraving) -> Settings {
    let (scene, mut settings) = (engraving.scene(), Settings::new(engraving.map().reach_px()));
    (settings.method, settings.grid, settings.areas) =
        (scene.method, scene.grid, scene.fills != Fills::Outline);
    settings
}

pub fn encoding(engraving: &Engraving) -> Timed<'_> {
    timed(|| encode(engraving.network(), &settings(engraving)).unwrap())
}

pub fn targets() {
    for (name, drawing) in DRAWINGS {
        let [small, large] = [drawing(512.0), ten_times(drawing)].map(|scene| Engraving::new(scene).unwrap());
        let times = medians(ROUNDS, vec![encoding(&large), encoding(&small)]);
        print_row(
            "encoding time, ten times the curves and texels",
            name,
            [times[0], times[1]],
            "ms",
            Target::AtMost(12.0),
        );
        let peaks = [&large, &small]
            .map(|engraving| peak_mebibytes(|| encode(engraving.network(), &settings(engraving))));
        print_row("encoding memory, the same", name, peaks, "MiB", Target::AtMost(12.0));
        bytes_a_texel(name, small.map());
    }
    sparse();
    let mut scene = Example::Lettering.scene();
    scene.width = Length::percent(1.0);
    let lettering = Engraving::new(scene).unwrap();
    let shape = outlines(lettering.network());
    let times = medians(
        1,
        vec![encoding(&lettering), timed(|| distance_field(shape.clone(), lettering.map().reach_px()))],
    );
    print_row(
        "encoding, against fdsm's multi-channel field",
        "lettering",
        [times[0], times[1]],
        "ms",
        Target::FasterBy(10.0),
    );
}

/// Adds a stroke of about 30 texels, somewhere else each time, to a 1024 grid at the default width.
pub fn stroke(name: &str, mut scene: Scene) {
    scene.grid = 1024;
    let (whole, mut edited) =
        (Engraving::new(scene.clone()).unwrap(), Engraving::new(scene.clone()).unwrap());
    let mut random = fastrand::Rng::with_seed(1);
    let add = timed(|| {
        let [x, y] = [(); 2].map(|()| random.u32(50..950));
        scene.edits.drawn.push(format!("M{x} {y}q15 -8 26 12").parse().unwrap());
        edited.update(scene.clone()).unwrap();
    });
    let times = medians(ROUNDS, vec![add, encoding(&whole)]);
    print_row(
        "adding a short stroke, against a whole encoding",
        name,
        [times[0], times[1]],
        "ms",
        Target::Percent(1.0),
    );
}

pub fn bytes_a_texel(case: &str, map: &FeatureMap) {
    let texels = f64::from(map.grid()[0] * map.grid()[1]);
    print_row(
        "GPU bytes a texel, against the budget",
        case,
        [map.gpu_bytes() as f64 / texels, 8.0],
        "B",
        Target::AtMost(1.0),
    );
}

/// A few fine curves on a large grid.
fn sparse() {
    let spoke = |index: u32| {
        let at = |turn: f64, radius: f64| {
            Point::new(256.0, 256.0) + radius * Vec2::from_angle(TAU * f64::from(index) / 12.0 + turn)
        };
        QuadBez::new(at(0.0, 0.0), at(0.0, 125.0), at(0.7, 235.0)).to_path(0.0)
    };
    let mut scene = drawings::scene_of(512.0, &Vec::from_iter((0..12).map(spoke)), &[]);
    (scene.grid, scene.width) = (8192, Length::percent(0.05));
    let (engraving, case) = (Engraving::new(scene).unwrap(), "12 spokes on 8192, 0.05% wide");
    let mebibytes = engraving.map().gpu_bytes() as f64 / f64::from(1 << 20);
    print_row("GPU memory, against the budget", case, [mebibytes, 32.0], "MiB", Target::AtMost(1.0));
    let peak = peak_mebibytes(|| encode(engraving.network(), &settings(&engraving)));
    print_row("encoding memory, against GPU memory", case, [peak, mebibytes], "MiB", Target::None);
}

fn outlines(network: &Network) -> fdsm::shape::Shape<fdsm::shape::Contour> {
    let point = |point: Point| fdsm::bezier::Point::new(point.x, point.y);
    let convert = |segment: &Segment| match *segment {
        Segment::Line(line) => fdsm::bezier::Segment::line(point(line.p0), point(line.p1)),
        Segment::Quad(quad) => fdsm::bezier::Segment::quad(point(quad.p0), point(quad.p1), point(quad.p2)),
    };
    let boundary = network.filled_area(false).unwrap();
    let loops = boundary.chunk_by(|one, next| one.to_quad().p2 == next.to_quad().p0);
    fdsm::shape::Shape {
        contours: loops
            .map(|run| fdsm::shape::Contour { segments: run.iter().map(convert).collect() })
            .collect(),
    }
}

fn distance_field(shape: fdsm::shape::Shape<fdsm::shape::Contour>, range: f64) -> image::RgbImage {
    let prepared = fdsm::shape::Shape::edge_coloring_simple(shape, 0.03, 1).prepare();
    let mut field = image::RgbImage::new(512, 512);
    fdsm::generate::generate_msdf(&prepared, range, &mut field);
    fdsm::render::correct_sign_msdf(&mut field, &prepared, FillRule::Nonzero);
    field
}

//! What must hold for any geometry and any file, on inputs that proptest makes and shrinks.

use encoding_rs::WINDOWS_1252;
use graver::curves::{Network, Segment};
use graver::import::{self, Options};
use graver::kurbo::{Affine, BezPath, Line, ParamCurve, Point, QuadBez, Rect, Shape};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::dxf_geometry::{assert_draws, dxf};
use crate::support::*;

/// Fitting keeps within a millionth of the page.
const TOLERANCE_PX: f64 = 1e-6 * PAGE.width;

fn point() -> impl Strategy<Value = Point> {
    (0.0..100.0, 0.0..100.0).prop_map(Point::from)
}

fn segment() -> impl Strategy<Value = Segment> {
    prop_oneof![
        [point(), point()].prop_map(|[from, to]| Segment::Line(Line::new(from, to))),
        [point(), point(), point()]
            .prop_map(|[from, control, to]| Segment::Quad(QuadBez::new(from, control, to))),
    ]
}

/// On a grid of 10 px, so that edges and corners often coincide.
fn rectangle() -> impl Strategy<Value = Rect> {
    [0..6_u8, 0..6, 1..5, 1..5].prop_map(|steps| {
        let [x, y, width, height] = steps.map(|step| 10.0 * f64::from(step));
        Rect::from_origin_size((x, y), (width, height))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_point_of_a_segment_is_nearer_than_its_nearest(segment in segment(), point in point()) {
        let nearest_px = segment.nearest(point).distance(point);
        let sampled = (0..=1000).map(|step| segment.to_quad().eval(f64::from(step) / 1000.0).distance(point));
        let sampled_px = sampled.fold(f64::INFINITY, f64::min);
        // The speed is at most twice the page's diagonal, and a sample is within half a step.
        let step_px = 2.0 * 100_f64.hypot(100.0) / 2000.0;
        prop_assert!(nearest_px <= sampled_px + 1e-9 && sampled_px <= nearest_px + step_px);
    }

    #[test]
    fn a_union_of_rectangles_has_the_area_of_the_squares_that_they_cover(rectangles in vec(rectangle(), 1..8)) {
        let fills: Vec<BezPath> = rectangles.iter().map(|rectangle| rectangle.to_path(0.0)).collect();
        let boundary = Network::from_paths(PAGE, &[], &fills).unwrap().filled_area(false).unwrap();
        let centres = (0..100).map(|index| Point::new(f64::from(index % 10 * 10 + 5), f64::from(index / 10 * 10 + 5)));
        let covered = centres.filter(|&centre| rectangles.iter().any(|rectangle| rectangle.contains(centre))).count();
        prop_assert!((loops(&boundary).area() - 100.0 * covered as f64).abs() <= TOLERANCE_PX * length(&boundary));
    }

    #[test]
    fn saved_curves_open_as_the_same_curves(segments in vec(segment(), 1..6)) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("curves.svg");
        graver::export::save_curves(&Network::from_strokes(PAGE, segments.clone()), &file).unwrap();
        let opened = import::open_drawing(&file, &Options::default()).unwrap().network;
        // The file holds f32, which rounds each coordinate by half a step at most.
        let limit_px = TOLERANCE_PX + 100.0 * f64::from(f32::EPSILON);
        prop_assert!(points_on(opened.strokes()).all(|point| distance(&segments, point) <= limit_px));
        prop_assert!(points_on(&segments).all(|point| distance(opened.strokes(), point) <= limit_px));
    }

    #[test]
    fn an_svg_transform_moves_a_line_as_its_matrix_does(
        [from, to] in [point(), point()],
        degrees in -180.0..180.0_f64,
        scale in 0.1..0.7_f64,
    ) {
        let drawing = read(&format!(
            "<g transform='translate(50 50) rotate({degrees}) scale({scale}) translate(-50 -50)'>\
             <path class='s' d='M{} {}L{} {}'/></g>",
            from.x, from.y, to.x, to.y
        ));
        let matrix = Affine::rotate_about(degrees.to_radians(), (50.0, 50.0)) * Affine::scale_about(scale, (50.0, 50.0));
        // Four transforms and the point itself are each rounded to f32.
        assert_traces(drawing.network.strokes(), &(matrix * Line::new(from, to)).to_path(0.0), 5.0 * 100.0 * f64::from(f32::EPSILON));
    }

    #[test]
    fn a_dxf_polyline_is_the_same_in_any_encoding_and_with_any_line_ends(
        points in vec(point(), 2..6),
        line_end in prop::sample::select(&["\n", "\r\n"][..]),
        encoding in 0..3,
    ) {
        let vertices: String = points.iter().map(|point| format!("10 {} 20 {} ", point.x, point.y)).collect();
        let text = dxf("", "", &format!("0 LWPOLYLINE 8 Größe {vertices}")).replace('\n', line_end);
        let bytes = match encoding {
            0 => format!("\u{feff}{text}").into_bytes(),
            1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let lines = points.windows(2).map(|pair| Line::new(pair[0], pair[1]).into());
        assert_draws(bytes, &layers(&["größe"]), &BezPath::from_path_segments(lines));
    }

    #[test]
    fn any_bytes_are_refused_by_name(bytes in vec(any::<u8>(), 0..200), name in prop::sample::select(&["a.svg", "a.dxf"][..])) {
        assert_refused(open(name, bytes, &Options::default()), name);
    }
}

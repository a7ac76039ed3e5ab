//! DXF entities against their closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, TAU};

use graver::import::Options;
use graver::kurbo::{Affine, Arc, BezPath, Circle, Shape};

use crate::support::*;

/// A file in inches. Each argument is a list of codes and values, separated by spaces.
pub fn dxf(layers: &str, blocks: &str, entities: &str) -> String {
    let words = format!(
        "0 SECTION 2 HEADER 9 $INSUNITS 70 1 0 ENDSEC 0 SECTION 2 TABLES 0 TABLE 2 LAYER {layers} 0 ENDTAB 0 ENDSEC \
         0 SECTION 2 BLOCKS {blocks} 0 ENDSEC 0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF"
    );
    words.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

/// `expected` is in inches with y up. The page adds 5% of the longer side all round.
#[track_caller]
pub fn assert_draws(file: impl AsRef<[u8]>, options: &Options, expected: &BezPath) {
    let network = open("part.dxf", file, options).unwrap().network;
    let in_px = Affine::scale_non_uniform(96.0, -96.0) * expected;
    let page = in_px.bounding_box().inset(0.05 * in_px.bounding_box().size().max_side());
    let tolerance_px = 2e-6 * page.size().max_side();
    assert!((network.page() - page.size()).to_vec2().length() < tolerance_px, "{}", network.page());
    assert_traces(&curves(&network), &(Affine::translate(-page.origin().to_vec2()) * in_px), tolerance_px);
}

/// A line beside the `entities` pins their place and scale, which the page would absorb.
#[track_caller]
fn assert_gives(blocks: &str, entities: &str, mut expected: BezPath) {
    expected.extend(path("M-1 -2L0 -3"));
    let file = dxf("", blocks, &format!("{entities} 0 LINE 10 -1 20 -2 11 0 21 -3"));
    assert_draws(file, &Options::default(), &expected);
}

fn arc(centre: (f64, f64), radii: (f64, f64), start: f64, sweep: f64) -> BezPath {
    Arc::new(centre, radii, start, sweep, 0.0).to_path(1e-9)
}

#[test]
fn arcs_run_anticlockwise() {
    assert_gives("", "0 CIRCLE 10 2 20 1 40 3", Circle::new((2.0, 1.0), 3.0).to_path(1e-9));
    assert_gives("", "0 ARC 10 2 20 1 40 3 50 270 51 45", arc((2.0, 1.0), (3.0, 3.0), -FRAC_PI_2, 0.75 * PI));
    assert_gives(
        "",
        "0 ELLIPSE 10 2 20 1 11 0 21 4 40 0.5 41 0 42 2",
        arc((2.0, 1.0), (2.0, 4.0), FRAC_PI_2, 2.0),
    );
    assert_gives("", "0 ELLIPSE 11 4 40 0.5 41 0 42 6.283186", arc((0.0, 0.0), (4.0, 2.0), 0.0, TAU));
}

#[test]
fn negative_extrusion_mirrors_what_is_in_object_coordinates() {
    assert_gives("", "0 ARC 10 2 20 1 40 3 50 0 51 90 230 -1", arc((-2.0, 1.0), (3.0, 3.0), PI, -FRAC_PI_2));
    assert_gives("", "0 ELLIPSE 10 2 11 4 40 0.5 41 0 42 1 230 -1", arc((2.0, 0.0), (4.0, 2.0), 0.0, -1.0));
    assert_gives("", "0 LWPOLYLINE 10 1 20 0 10 3 20 1 230 -1", path("M-1 0L-3 1"));
    assert_gives("", "0 LINE 10 1 11 3 21 1 230 -1", path("M1 0L3 1"));
}

#[test]
fn bulges_are_arcs() {
    let mut slot = arc((4.0, 1.0), (1.0, 1.0), -FRAC_PI_2, PI);
    slot.extend(path("M4 2H0M0 0H4"));
    slot.extend(arc((1.0, 1.0), (2_f64.sqrt(), 2_f64.sqrt()), 0.75 * PI, -1.5 * PI));
    let vertices = ["10 0 20 0", "10 4 20 0 42 1", "10 4 20 2", "10 0 20 2 42 -2.414213562373095"];
    assert_gives("", &format!("0 LWPOLYLINE 70 1 {}", vertices.join(" ")), slot.clone());
    assert_gives("", &format!("0 POLYLINE 70 1 0 VERTEX {} 0 SEQEND", vertices.join(" 0 VERTEX ")), slot);
}

#[test]
fn splines_follow_their_knots_and_weights() {
    let quarter = format!(
        "0 SPLINE 71 2 40 0 40 0 40 0 40 7 40 7 40 7 41 1 41 {FRAC_1_SQRT_2} 41 1 10 3 20 0 10 3 20 3 10 0 20 3"
    );
    assert_gives("", &quarter, arc((0.0, 0.0), (3.0, 3.0), 0.0, FRAC_PI_2));
    let uniform = "0 SPLINE 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 10 0 20 0 10 2 20 4 10 4 20 0 10 8 20 2";
    assert_gives("", uniform, path("M1 2Q2 4 3 2Q4 0 6 1"));
    // The control points of y = x^4 on [0, 1].
    let quartic = format!(
        "0 SPLINE 71 4 {}{} 10 0 10 0.25 10 0.5 10 0.75 10 1 20 1",
        "40 0 ".repeat(5),
        "40 1 ".repeat(5)
    );
    let mut graph = path("M0 0");
    (1..=500).map(|i| f64::from(i) / 500.0).for_each(|x| graph.line_to((x, x.powi(4))));
    assert_gives("", &quartic, graph);
}

#[test]
fn fit_points_are_interpolated() {
    // Chords of 5: the natural spline leaves with slope (3, 6) and is level in the middle.
    assert_gives("", "0 SPLINE 11 0 21 0 11 3 21 4 11 6 21 0", path("M0 0C1 2 2 4 3 4C4 4 5 2 6 0"));
    assert_gives("", "0 SPLINE 12 0 22 2 13 0 23 -1 11 0 21 0 11 3 21 0", path("M0 0C0 1 3 1 3 0"));
    let square = "0 SPLINE 70 1 11 2 21 0 11 0 21 2 11 -2 21 0 11 0 21 -2";
    assert_gives("", square, path("M2 0C2 1 1 2 0 2C-1 2 -2 1 -2 0C-2 -1 -1 -2 0 -2C1 -2 2 -1 2 0"));
}

#[test]
fn inserts_nest_and_repeat() {
    let blocks = "0 BLOCK 2 Tick 10 1 20 1 0 LINE 10 1 20 1 11 2 21 1 0 ENDBLK \
                  0 BLOCK 2 Row 0 INSERT 2 TICK 41 2 70 2 44 3 0 ENDBLK";
    assert_gives(blocks, "0 INSERT 2 Row 10 5 20 1 50 90", path("M5 1V3M5 4V6"));
    assert_gives(blocks, "0 INSERT 2 Tick 10 5 71 2 45 4 230 -1", path("M-5 0H-6M-5 4H-6"));
}

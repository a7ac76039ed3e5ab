//! DXF contours, hatches, solids and wide polylines against their closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use graver::kurbo::{Point, Vec2};

use crate::dxf_sheet::*;
use crate::support::*;

const SIDES: [[f64; 4]; 4] =
    [[0.0, 0.0, 10.0, 0.0], [0.0, 10.0, 10.0, 10.0], [10.0, 10.0, 10.0, 0.0], [0.0, 0.0, 0.0, 10.0]];

fn hatch(loops: &str, style: u8) -> String {
    format!(" 0 HATCH 10 0 20 0 2 SOLID 70 1 91 1 {loops} 75 {style} 76 1 98 1 10 40 20 40 ")
}

fn square_loop(x: f64, y: f64, side: f64) -> String {
    format!(" 92 2 72 0 73 1 93 4 {} 97 0 ", corners(x, y, side))
}

#[test]
fn nested_contours_alternate_and_leave_no_groove() {
    let sheet = Sheet::of(&format!(
        "0 CIRCLE 40 2 {} 0 CIRCLE 40 9 0 ELLIPSE 11 1 40 0.5",
        square(-20.0, -20.0, 40.0)
    ));
    sheet.assert_measures(1600.0 - PI * (81.0 - 4.0 + 0.5), 0.0);
}

#[test]
fn random_circles_are_raised_where_an_odd_number_overlap() {
    for seed in 0..12 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let point = |random: &mut fastrand::Rng| {
            (0.5 * random_point(random).to_vec2() - Vec2::splat(25.0)).to_point()
        };
        let circles: Vec<_> = (0..14).map(|_| (point(random), 0.3 + 24.0 * random.f64().powi(4))).collect();
        let entity = |&(centre, radius): &(Point, f64)| {
            format!("0 CIRCLE 10 {} 20 {} 40 {radius} ", centre.x, centre.y)
        };
        let sheet = Sheet::of(&circles.iter().map(entity).collect::<String>());
        for probe in (0..300).map(|_| point(random)).chain(circles.iter().map(|circle| circle.0)) {
            let around = circles.iter().filter(|(centre, radius)| centre.distance(probe) < *radius).count();
            assert_eq!(sheet.is_raised(probe.x, probe.y), around % 2 == 1, "seed {seed} at {probe}");
        }
        let drawn: f64 = circles.iter().map(|circle| TAU * circle.1).sum();
        assert!(sheet.strokes.is_empty() && (length(&sheet.outlines) - drawn).abs() < 0.01);
    }
}

#[test]
fn chains_close_in_any_order_and_over_small_gaps() {
    Sheet::of(&lines(&SIDES)).assert_measures(100.0, 0.0);
    let bulge_and_spline = |gap: f64| {
        format!(
            "0 ARC 40 6 50 0 51 180 0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 -6 20 {} 10 0 20 -6 10 6 20 0",
            -gap
        )
    };
    // A parabola covers two thirds of the triangle of its control points.
    Sheet::of(&bulge_and_spline(0.0)).assert_measures(18.0 * PI + 24.0, 0.0);
    assert!(Sheet::of(&bulge_and_spline(0.02)).is_raised(0.0, 0.0));
    assert!(!Sheet::of(&bulge_and_spline(0.3)).is_raised(0.0, 0.0));
    Sheet::of("0 ARC 40 0.1 50 10 51 350").assert_measures(0.0, 0.1 * 340_f64.to_radians());
}

#[test]
fn branches_bridges_and_dividers_stay_grooves() {
    let with = |more: &[[f64; 4]]| Sheet::of(&(lines(&SIDES) + &lines(more)));
    with(&[[10.0, 10.0, 13.0, 14.0]]).assert_measures(100.0, 5.0);
    with(&[[0.0, 0.0, 10.0, 10.0]]).assert_measures(100.0, 200_f64.sqrt());
    with(&[[0.0, 0.0, 3.0, 4.0], [3.0, 4.0, 7.0, 4.0], [7.0, 4.0, 7.0, 7.0], [7.0, 7.0, 3.0, 4.0]])
        .assert_measures(94.0, 5.0);
    Sheet::of("0 LWPOLYLINE 70 1 10 0 20 0 10 3 20 4").assert_measures(0.0, 5.0);
}

#[test]
fn copies_count_once_and_shared_edges_are_still_outlined() {
    Sheet::of(&(lines(&SIDES) + &lines(&[[10.0, 0.0, 0.0, 0.0]]) + &square(0.0, 0.0, 10.0)))
        .assert_measures(100.0, 0.0);
    let tiles = Sheet::of(&(square(0.0, 0.0, 10.0) + &square(10.0, 0.0, 10.0)));
    tiles.assert_measures(200.0, 0.0);
    assert_traces(&tiles.outlines, &path("M0 0H20V10H0ZM10 0V10"), 1e-6);
    Sheet::of("0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 4 10 4 20 0 10 0 20 4").assert_measures(8.0, 0.0);
}

#[test]
fn a_contour_too_tangled_for_an_area_stays_a_line() {
    let vertex = |nth: i32| Vec2::from_angle(TAU * f64::from(nth * 700) / 1501.0) * 40.0;
    let star: String = (0..1501).map(vertex).map(|at| format!(" 10 {} 20 {}", at.x, at.y)).collect();
    let sheet = Sheet::of(&format!("0 LWPOLYLINE 70 1 {star}"));
    assert_eq!((sheet.strokes.len(), sheet.warnings.len()), (1501, 1));
}

#[test]
fn a_hatch_says_what_is_filled() {
    let around = square(-20.0, -20.0, 40.0);
    let sheet = Sheet::of(&format!("{around} {} {}", lines(&SIDES), hatch(&square_loop(0.0, 0.0, 10.0), 0)));
    sheet.assert_measures(100.0, 160.0);
    assert_traces(&sheet.outlines, &path("M0 0H10V10H0Z"), 1e-6);
}

#[test]
fn island_styles() {
    let loops: String = [2.0, 8.0, 4.0, 6.0].map(|half| square_loop(-half, -half, 2.0 * half)).concat();
    for (style, area) in [(0, 256.0 - 144.0 + 64.0 - 16.0), (1, 256.0 - 144.0), (2, 256.0)] {
        Sheet::of(&hatch(&loops, style)).assert_measures(area, 0.0);
    }
}

#[test]
fn hatch_edges_of_every_kind() {
    let radii = "72 1 10 0 20 0 11 6 21 0 72 1 10 0 20 0 11 0 21 6";
    let rational = format!(
        "94 2 73 1 40 0 40 0 40 0 40 1 40 1 40 1 10 6 20 0 42 1 10 6 20 6 42 {FRAC_1_SQRT_2} 10 0 20 6 42 1"
    );
    for rim in [
        "72 2 10 0 20 0 40 6 50 0 51 90 73 1",
        "72 2 10 0 20 0 40 6 50 270 51 360 73 0",
        &format!("72 4 {rational}"),
    ] {
        let sheet = Sheet::of(&hatch(&format!("92 1 93 3 {radii} {rim} 97 0"), 0));
        sheet.assert_measures(9.0 * PI, 0.0);
        assert!(sheet.is_raised(4.0, 4.0));
    }
    // The ray at 45 degrees meets this ellipse at the parameter atan(2).
    let end = 8.0 / 5_f64.sqrt();
    for angles in ["50 0 51 45 73 1", "50 315 51 360 73 0"] {
        let edges = format!("92 1 72 1 11 8 72 3 10 0 20 0 11 8 21 0 40 0.5 {angles} 72 1 10 {end} 20 {end}");
        Sheet::of(&hatch(&edges, 0)).assert_measures(16.0 * 2_f64.atan(), 0.0);
    }
    Sheet::of(&hatch("92 1 72 3 11 0 21 8 40 0.5 50 0 51 360 73 0", 0)).assert_measures(32.0 * PI, 0.0);
    Sheet::of(&hatch("92 2 72 1 73 1 93 2 10 0 20 0 42 1 10 4 20 0 42 1", 0)).assert_measures(4.0 * PI, 0.0);
}

#[test]
fn hatches_are_mirrored_patterned_or_white() {
    let plain = hatch(&square_loop(0.0, 0.0, 10.0), 0);
    assert!(Sheet::of(&format!("{plain} 230 -1")).is_raised(-5.0, 5.0));
    let patterned = Sheet::of(
        &plain.replace("SOLID 70 1", "ANSI31 70 0").replace("98 1", "78 1 53 45 43 0 44 0 79 0 98 1"),
    );
    patterned.assert_measures(100.0, 0.0);
    assert_eq!(patterned.warnings, ["hatch patterns are read as solid areas: ANSI31"]);
    Sheet::of(&format!("{plain} {} 420 16777215", hatch(&square_loop(2.0, 2.0, 3.0), 0)))
        .assert_measures(91.0, 0.0);
}

#[test]
fn solids_are_areas_and_show_within_a_contour() {
    let solid = "0 SOLID 10 0 20 0 11 4 21 0 12 0 22 3 13 4 23 3";
    Sheet::of(solid).assert_measures(12.0, 0.0);
    Sheet::of("0 TRACE 10 0 20 0 11 4 21 0 12 0 22 3").assert_measures(6.0, 0.0);
    Sheet::of(&format!("{solid} 0 CIRCLE 40 10")).assert_measures(100.0 * PI - 12.0, 0.0);
    Sheet::of(&format!("{solid} 0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 10 4 20 3 10 0 20 3"))
        .assert_measures(12.0, 0.0);
}

#[test]
fn wide_polylines_are_areas() {
    let arrow = Sheet::of("0 LWPOLYLINE 10 0 20 0 40 2 41 2 10 10 20 0 40 6 41 0 10 15 20 0 10 20 20 0");
    assert_traces(&arrow.outlines, &path("M0 -1H10V-3L15 0L10 3V1H0Z"), 1e-3);
    arrow.assert_measures(35.0, 5.0);
    let frame = Sheet::of(&format!("{} 43 2", square(0.0, 0.0, 10.0)));
    assert_traces(&frame.outlines, &path("M-1 -1H11V11H-1ZM1 1H9V9H1Z"), 1e-3);
    for (width, area) in [(2.0, PI * (36.0 - 16.0)), (10.0, PI * 100.0), (14.0, PI * 144.0)] {
        let ring =
            format!("0 POLYLINE 70 1 40 {width} 41 {width} 0 VERTEX 10 -5 42 1 0 VERTEX 10 5 42 1 0 SEQEND");
        Sheet::of(&ring).assert_measures(area, 0.0);
    }
    // A ribbon's area is its length times its mean width.
    let tapered = Sheet::of("0 LWPOLYLINE 10 10 20 0 40 0 41 4 42 -1 10 -10 20 0");
    tapered.assert_measures(10.0 * PI * 2.0, 0.0);
    assert!(distance(&tapered.outlines, Point::new(0.0, -11.0)) < 1e-3);
    Sheet::of("0 LWPOLYLINE 43 0.00001 10 0 20 0 10 3 20 4").assert_measures(0.0, 5.0);
}

#[test]
fn curves_as_small_as_the_rounding_of_their_coordinates_are_read() {
    let random = &mut fastrand::Rng::with_seed(0);
    let speck = |nth: i32| {
        let (at, radius) = (0.4 * random_point(random).to_vec2(), 1e-15 * 1.05_f64.powi(nth));
        // The inner side of this ring shrinks to its centre.
        let ring =
            format!("0 LWPOLYLINE 70 1 43 3 10 {} 20 {} 42 1 10 {} 20 {1} 42 1", at.x, at.y, at.x + 0.3);
        format!("0 CIRCLE 10 {} 20 {} 40 {radius:e} {} ", -at.x, at.y, if nth % 20 == 0 { &ring } else { "" })
    };
    assert!(Sheet::of(&(0..200).map(speck).collect::<String>()).warnings.is_empty());
}

//! Ink and the union of fills, against areas in closed form and distances by brute force.

use std::f64::consts::PI;

use graver::Progress;
use graver::curves::Network;
use graver::import::{self, Drawing, Interpretation, Options};
use graver::kurbo::{BezPath, Circle, ParamCurve, Point, Shape};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

/// Curves stay within a millionth of the page, and the sweep within a few more.
const TOLERANCE_PX: f64 = 4e-6 * PAGE.width;

fn read_ink(body: &str, threshold: f64) -> graver::Result<Drawing> {
    let mut interpretation = Interpretation::default();
    (interpretation.ink, interpretation.threshold) = (true, threshold);
    import::read_svg_as(
        svg(body).as_bytes(),
        "test.svg",
        &Options::default(),
        &interpretation,
        &Progress::default(),
    )
}

#[track_caller]
fn assert_area(network: &Network, expected_px2: f64, what: &str) {
    let boundary = network.filled_area(false).unwrap();
    let area_px2 = loops(&boundary).area();
    assert!(
        (area_px2 - expected_px2).abs() <= TOLERANCE_PX * length(&boundary),
        "{what}: {area_px2}, not {expected_px2}"
    );
}

#[track_caller]
fn assert_ink(cases: &[(&str, f64)]) {
    for &(body, expected_px2) in cases {
        let drawing = read_ink(body, 0.3).unwrap();
        assert!(
            drawing.warnings.is_empty() && drawing.network.strokes().is_empty(),
            "{body}: {:?}",
            drawing.warnings
        );
        assert_area(&drawing.network, expected_px2, body);
    }
}

#[test]
fn strokes_have_their_width_joins_caps_and_dashes() {
    let corner = |style: &str| format!("<path class='s' d='M20 20H70V70' stroke-width='10' {style}/>");
    assert_ink(&[
        (&corner(""), 1000.0),
        (&corner("stroke-linejoin='bevel'"), 987.5),
        (&corner("stroke-miterlimit='1.4'"), 987.5),
        (&corner("stroke-linejoin='round'"), 975.0 + 6.25 * PI),
        (&corner("stroke-linecap='square'"), 1100.0),
        (&corner("stroke-linecap='round'"), 1000.0 + 25.0 * PI),
        (&corner("stroke-dasharray='5 15'"), 250.0),
        (&corner("transform='scale(1 0.5)'"), 500.0),
        ("<path class='s' d='M50 50h0' stroke-width='10' stroke-linecap='round'/>", 25.0 * PI),
        ("<circle class='s' cx='50' cy='50' r='30' stroke-width='10'/>", 600.0 * PI),
        // Wider than its bend, so it has no hole.
        ("<circle class='s' cx='50' cy='50' r='5' stroke-width='40'/>", 625.0 * PI),
    ]);
}

#[test]
fn ink_is_what_looks_unlike_the_paper_once_all_is_composited() {
    let square = |at: u32, side: u32, style: &str| {
        format!("<rect x='{at}' y='{at}' width='{side}' height='{side}' {style}/>")
    };
    let pair = |style: &str| square(10, 40, style) + &square(30, 40, style);
    let ramp = |from: &str, to: &str| {
        format!(
            "<linearGradient id='g'><stop stop-color='{from}'/><stop offset='1' stop-color='{to}'/></linearGradient>"
        ) + &square(10, 40, "fill='url(#g)'")
            + &square(80, 10, "")
    };
    assert_ink(&[
        (&(square(10, 60, "fill='navy'") + &square(20, 20, "fill='gold'")), 3200.0),
        (&(square(10, 60, "") + &square(20, 20, "fill='#f4f4f0'")), 3200.0),
        (&(square(0, 100, "fill='#111'") + &square(10, 60, "fill='white'") + &square(20, 20, "")), 3200.0),
        // One square at a fifth is paper, and two come to 0.36.
        (&pair("opacity='0.2'"), 400.0),
        (&format!("<g opacity='0.2'>{}</g>{}", pair(""), square(80, 10, "")), 100.0),
        (&(square(10, 40, "") + &square(30, 40, "fill='white' style='mix-blend-mode:multiply'")), 1600.0),
        (&ramp("black", "white"), 1700.0),
        (&ramp("#999", "white"), 100.0),
        (&square(20, 40, "stroke='white' stroke-width='10'"), 900.0),
        (&square(20, 40, "stroke='white' stroke-width='10' paint-order='stroke'"), 1600.0),
    ]);
    assert_area(&read_ink(&pair("opacity='0.2'"), 0.1).unwrap().network, 2800.0, "a lower threshold");
}

#[test]
fn masks_clips_patterns_and_markers_apply() {
    let masked = |mask: &str| {
        format!("<mask id='m' {mask}</mask><rect x='10' y='10' width='80' height='80' mask='url(#m)'/>")
    };
    assert_ink(&[
        (
            &masked("><rect width='100' height='100' fill='white'/><circle cx='50' cy='50' r='20'/>"),
            6400.0 - 400.0 * PI,
        ),
        (&masked("style='mask-type:alpha'><circle cx='50' cy='50' r='20'/>"), 400.0 * PI),
        (
            &masked(
                "maskUnits='userSpaceOnUse' x='0' y='0' width='30' height='30'><rect width='99' height='99' fill='white'/>",
            ),
            400.0,
        ),
        (
            "<clipPath id='c'><rect width='50' height='100'/></clipPath><path class='s' d='M10 50H90' stroke-width='10' clip-path='url(#c)'/>",
            400.0,
        ),
        // Each tile cuts its disc to a quarter.
        (
            "<pattern id='p' patternUnits='userSpaceOnUse' width='10' height='10'><circle r='6'/></pattern><rect x='10' y='10' width='50' height='30' fill='url(#p)'/>",
            135.0 * PI,
        ),
        (
            "<marker id='m' markerWidth='4' markerHeight='4' refY='2'><rect width='4' height='4'/></marker><path class='s' d='M10 50H60' stroke-width='5' marker-end='url(#m)'/>",
            650.0,
        ),
    ]);
}

#[test]
fn if_nothing_differs_from_the_paper_all_paint_is_ink() {
    let drawing = read_ink(
        "<rect width='100' height='100' fill='#eee'/><circle cx='50' cy='50' r='20' fill='white'/>",
        0.3,
    )
    .unwrap();
    assert!(drawing.warnings[0].contains("all that is painted is ink"));
    assert_area(&drawing.network, 400.0 * PI, "a white disc");
    assert_refused(read_ink("<rect width='100' height='100'/>", 0.3), "no curves");
}

#[test]
fn gaps_that_rounding_leaves_are_closed_with_and_without_ink() {
    // Thirds of 10, to three places, in rows that are staggered by half a block.
    let block = |index: u32| {
        let (x, y) =
            (f64::from(2 * (index % 6) + index / 6 % 2) * 5.0 / 3.0, f64::from(index / 6) * 10.0 / 3.0);
        format!("<rect x='{:.3}' y='{:.3}' width='3.333' height='3.333'/>", 30.0 + x, 30.0 + y)
    };
    for degrees in [0, 17] {
        let body =
            format!("<g transform='rotate({degrees} 50 50)'>{}</g>", (0..24).map(block).collect::<String>());
        for network in [read(&body).network, read_ink(&body, 0.3).unwrap().network] {
            // Two long sides, two short ones, and three steps on each. Each of the 16 corners is off by 0.001 at most.
            let (length_px, expected_px) =
                (length(&network.filled_area(false).unwrap()), 40.0 + 80.0 / 3.0 + 10.0);
            assert!((length_px - expected_px).abs() < 0.032, "{length_px} at {degrees} degrees");
        }
    }
}

#[test]
fn a_fill_in_the_papers_colour_only_hides() {
    let cover = "<rect x='40' y='40' width='20' height='20' fill='white'/>";
    let network = read(&format!("<path class='s' d='M10 50H90'/>{cover}")).network;
    assert_traces(&curves(&network), &path("M10 50H40M60 50H90"), TOLERANCE_PX);
    assert!(!network.has_fills());
    let network = read(&format!("<rect x='10' y='10' width='40' height='80'/>{cover}")).network;
    assert_traces(&curves(&network), &path("M10 10H50V40H40V60H50V90H10Z"), TOLERANCE_PX);
}

#[test]
fn a_union_that_is_cut_into_tiles_has_the_points_of_its_discs() {
    let mut random = fastrand::Rng::with_seed(4);
    let discs: Vec<Circle> =
        (0..300).map(|_| Circle::new(random_point(&mut random), 0.5 + 6.0 * random.f64())).collect();
    let fills: Vec<BezPath> = discs.iter().map(|disc| disc.to_path(1e-7)).collect();
    let boundary = Network::from_paths(PAGE, &[], &fills).unwrap().filled_area(false).unwrap();
    let depth_px = |point: Point| {
        discs.iter().map(|disc| disc.radius - disc.center.distance(point)).fold(f64::MIN, f64::max)
    };
    assert!(boundary.iter().all(|segment| depth_px(segment.to_quad().eval(0.5)).abs() < TOLERANCE_PX));
    let area = loops(&boundary);
    for point in (0..2000).map(|_| random_point(&mut random)) {
        assert_eq!(area.winding(point), i32::from(depth_px(point) > 0.0), "{point}");
    }
}

#[test]
fn a_fill_that_crosses_itself_in_many_tiles_keeps_its_rule() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut pen = Point::new(50.0, 50.0);
    let step = |_| {
        pen = pen.lerp(random_point(&mut random), 0.3);
        format!("{} {} ", pen.x as f32, pen.y as f32)
    };
    let data = format!("M{}Z", (0..600).map(step).collect::<String>());
    let polygon = path(&data);
    for (rule, modulus) in [("nonzero", i32::MAX), ("evenodd", 2)] {
        let area = loops(
            &read(&format!("<path fill-rule='{rule}' d='{data}'/>")).network.filled_area(false).unwrap(),
        );
        for point in (0..300).map(|_| random_point(&mut random)) {
            let is_right = area.winding(point) == i32::from(polygon.winding(point) % modulus != 0);
            assert!(is_right || distance_to_path(&polygon, point) < 1e-4 * PAGE.width, "{rule} at {point}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_round_stroke_is_all_within_its_radius_of_the_centreline(
        points in prop::array::uniform12(30.0..70.0_f32),
        radius in 0.5..15.0_f32,
        seed: u64,
    ) {
        let [a, b, c, d, e, f, g, h, i, j, k, l] = points;
        let data = format!("M{a} {b}C{c} {d} {e} {f} {g} {h}L{i} {j}L{k} {l}");
        let body = format!("<path class='s' d='{data}' stroke-width='{}' stroke-linecap='round' stroke-linejoin='round'/>", 2.0 * radius);
        let area = loops(&read_ink(&body, 0.3).unwrap().network.filled_area(false).unwrap());
        let (centreline, mut random) = (read(&body).network, fastrand::Rng::with_seed(seed));
        let beyond_px = |point: Point| distance(centreline.strokes(), point) - f64::from(radius);
        // Corners may be welded, by up to 1/20000 of the page.
        let limit_px = 5e-5 * PAGE.width + TOLERANCE_PX;
        for point in area.segments().map(|curve| curve.eval(0.5)) {
            prop_assert!(beyond_px(point).abs() < limit_px, "the edge strays {} px at {point}", beyond_px(point));
        }
        for point in (0..100).map(|_| random_point(&mut random)) {
            prop_assert!(area.winding(point) == i32::from(beyond_px(point) < 0.0) || beyond_px(point).abs() < limit_px);
        }
    }
}

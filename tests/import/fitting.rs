//! Cubics and arcs as quadratics.

use graver::curves::{Network, Segment};
use graver::kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, QuadBez, Shape, Vec2};

use crate::support::*;

const TOLERANCE_PX: f64 = 1e-4;

fn degrees_between(a: Vec2, b: Vec2) -> f64 {
    a.cross(b).atan2(a.dot(b)).abs().to_degrees()
}

fn fitted(cubic: CubicBez) -> Vec<QuadBez> {
    let network = Network::from_paths(PAGE, &[cubic.to_path(0.0)], &[]).unwrap();
    network.strokes().iter().map(|segment| segment.to_quad()).collect()
}

/// The worst offset in px and angle in degrees, found by walking along both curves together.
fn errors(cubic: CubicBez, quads: &[QuadBez]) -> (f64, f64) {
    let (mut t, mut offset_px, mut angle_deg) = (0.0_f64, 0.0_f64, 0.0_f64);
    for (quad, u) in
        quads.iter().flat_map(|quad| (0..20).map(move |step| (quad, (f64::from(step) + 0.5) / 20.0)))
    {
        let (point, tangent) = (quad.eval(u), quad.deriv().eval(u).to_vec2());
        let mut step = 1e-4;
        while step > 1e-13 {
            if t + step <= 1.0 && (cubic.eval(t + step) - point).dot(tangent) < 0.0 {
                t += step
            } else {
                step /= 2.0
            }
        }
        offset_px = offset_px.max(cubic.eval(t).distance(point));
        // At the tip of a cusp the curve all but stops, and has no direction to keep.
        let velocity = cubic.deriv().eval(t).to_vec2();
        if velocity.length() > 0.15 * cubic.bounding_box().size().max_side() {
            angle_deg = angle_deg.max(degrees_between(tangent, velocity));
        }
    }
    (offset_px, angle_deg)
}

#[test]
fn cubics_of_any_size_keep_position_and_tangent() {
    let mut random = fastrand::Rng::with_seed(1);
    for case in 0..300 {
        let scale = [1.0, 0.03, 1e-4][case % 3];
        let mut points = [(); 4].map(|()| Point::new(40.0, 40.0).lerp(random_point(&mut random), scale));
        if case % 5 == 0 {
            points[1] = points[0];
        }
        let cubic = CubicBez::new(points[0], points[1], points[2], points[3]);
        let quads = fitted(cubic);
        let (offset_px, angle_deg) = errors(cubic, &quads);
        assert!(
            offset_px < 1.1 * TOLERANCE_PX && angle_deg < 0.06,
            "{cubic:?}: {offset_px} px, {angle_deg} deg"
        );
        assert!(quads.len() < 70, "{cubic:?} takes {}", quads.len());
        assert_eq!((quads[0].p0, quads[quads.len() - 1].p2), (cubic.p0, cubic.p3));
        for pair in quads.windows(2) {
            assert_eq!(pair[0].p2, pair[1].p0);
            let kink_deg = degrees_between(pair[0].p2 - pair[0].p1, pair[1].p1 - pair[1].p0);
            let is_cusp_tip = pair
                .iter()
                .any(|quad| quad.p0.distance(quad.p2) < 2.0 * TOLERANCE_PX * (100.0 * scale).min(1.0));
            assert!(kink_deg < 0.06 || is_cusp_tip, "{cubic:?} kinks by {kink_deg} at {pair:?}");
        }
    }
}

#[test]
fn a_cusp_keeps_its_tip() {
    let cusp = path("M10 10C90 90 10 90 90 10");
    assert_traces(
        Network::from_paths(PAGE, std::slice::from_ref(&cusp), &[]).unwrap().strokes(),
        &cusp,
        2e-4,
    );
}

#[test]
fn straight_cubics_are_lines_out_to_where_they_turn() {
    let network = read("<path class='s' d='M10 10C10 10 70 40 70 40M10 80C100 80 10 80 10 80'/>").network;
    assert!(network.strokes().iter().all(|segment| matches!(segment, Segment::Line(_))));
    assert_traces(network.strokes(), &path("M10 10L70 40M10 80H50"), TOLERANCE_PX);
}

#[test]
fn circles_ellipses_and_arcs_are_true() {
    for (body, radius_y) in [
        ("<circle class='s' cx='50' cy='50' r='40'/>", 40.0),
        ("<ellipse cx='50' cy='50' rx='40' ry='25'/>", 25.0),
        ("<path class='s' d='M90 50A40 25 0 1 1 50 25'/>", 25.0),
    ] {
        let segments = curves(&read(body).network);
        assert!(segments.len() <= 72, "{body} takes {}", segments.len());
        for point in points_on(&segments) {
            let radius = ((point.x - 50.0) / 40.0).hypot((point.y - 50.0) / radius_y);
            assert!((radius - 1.0).abs() * radius_y < 1.3 * TOLERANCE_PX, "{body} strays to {point}");
        }
    }
}

#[test]
fn a_written_cubic_is_not_taken_for_an_arc() {
    let data = "M90 50c0 22.0914 -17.9086 40 -40 40s-40 -17.9086 -40 -40";
    assert_traces(read(&format!("<path class='s' d='{data}'/>")).network.strokes(), &path(data), 1.3e-4);
}

#[test]
fn paths_that_are_not_finite_are_refused() {
    let line = graver::kurbo::Line::new((0.0, 0.0), (f64::NAN, 1.0)).to_path(0.0);
    assert!(Network::from_paths(PAGE, &[line], &[]).is_err());
    assert!(Network::from_paths((0.0, 10.0).into(), &[path("M0 0H1")], &[]).is_err());
}

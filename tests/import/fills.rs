//! Boolean operations: the filled area, and curves cut by fills.

use graver::curves::Network;
use graver::kurbo::{Affine, BezPath, Circle, ParamCurve, PathEl, PathSeg, Point, Rect, Shape};

use crate::support::*;

fn filled_px2(body: &str) -> f64 {
    loops(&read(body).network.filled_area(false).unwrap()).area()
}

/// A self-crossing loop of lines, quadratics and cubics. On a coarse grid, many of them coincide.
fn tangle(random: &mut fastrand::Rng, grid_px: f64) -> BezPath {
    let kinds = [(); 4].map(|()| random.u8(0..3));
    let mut point = || ((random_point(random).to_vec2() / grid_px).round() * grid_px).to_point();
    let mut path = BezPath::new();
    path.move_to(point());
    for kind in kinds {
        match kind {
            0 => path.line_to(point()),
            1 => path.quad_to(point(), point()),
            _ => path.curve_to(point(), point(), point()),
        }
    }
    path.close_path();
    path
}

/// The truth to compare with. kurbo's own winding and nearest point fail on some degenerate cubics.
fn polygon(path: &BezPath, steps: u32) -> BezPath {
    let lines = |curve: PathSeg| {
        (1..=steps).map(move |step| PathEl::LineTo(curve.eval(f64::from(step) / f64::from(steps))))
    };
    path.iter().take(1).chain(path.segments().flat_map(lines)).collect()
}

/// With 100 steps a curve.
const POLYGON_ERROR_PX: f64 = 0.03;
const GRIDS_PX: [f64; 2] = [1.0 / 64.0, 25.0];

#[test]
fn the_filled_area_winds_once_around_exactly_what_is_painted() {
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let fills = [(); 3].map(|()| tangle(&mut random, GRIDS_PX[seed as usize % 2]));
        let boundary = Network::from_paths(PAGE, &[], &fills).unwrap().filled_area(false).unwrap();
        let (area, polygons) = (loops(&boundary), fills.each_ref().map(|fill| polygon(fill, 100)));
        for point in (0..200).map(|_| random_point(&mut random)) {
            let is_painted = polygons.iter().any(|fill| fill.winding(point) != 0);
            let is_right = area.winding(point) == i32::from(is_painted);
            let is_on_edge = || polygons.iter().any(|fill| distance_to_path(fill, point) < POLYGON_ERROR_PX);
            assert!(is_right || is_on_edge(), "seed {seed} at {point}");
        }
        for point in points_on(&boundary).step_by(7) {
            let is_near = |path: &BezPath| distance_to_path(path, point) < 3e-4;
            let is_on_source =
                fills.iter().any(is_near) || fills.iter().any(|fill| is_near(&polygon(fill, 2000)));
            assert!(is_on_source, "seed {seed} drifts to {point}");
        }
    }
}

#[test]
fn a_stroke_survives_exactly_within_its_clip_and_outside_its_cover() {
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [stroke, clip, cover] = [(); 3].map(|()| tangle(&mut random, GRIDS_PX[seed as usize % 2]));
        let [stroke_data, clip_data, cover_data] = [&stroke, &clip, &cover].map(BezPath::to_svg);
        let drawing = read(&format!(
            "<clipPath id='c'><path d='{clip_data}'/></clipPath>\
             <path class='s' clip-path='url(#c)' d='{stroke_data}'/><path fill-rule='evenodd' d='{cover_data}'/>"
        ));
        assert_eq!(drawing.warnings, [""; 0], "seed {seed}");
        let (clip, cover) = (polygon(&clip, 100), polygon(&cover, 100));
        for curve in stroke.segments() {
            for point in (0..60).map(|_| curve.eval(random.f64())) {
                let is_shown = clip.winding(point) != 0 && cover.winding(point) % 2 == 0;
                let is_right = (distance(drawing.network.strokes(), point) < 2e-4) == is_shown;
                let is_on_edge =
                    || [&clip, &cover].iter().any(|edge| distance_to_path(edge, point) < POLYGON_ERROR_PX);
                assert!(is_right || is_on_edge(), "seed {seed} at {point}");
            }
        }
    }
}

#[test]
fn a_fill_that_nothing_touches_is_as_exact_as_its_stroke() {
    let blob = path("M20 30C40 -5 70 20 85 35Q95 70 60 80C40 99 5 70 20 30Z");
    let stroked = Network::from_paths(PAGE, std::slice::from_ref(&blob), &[]).unwrap();
    let filled = Network::from_paths(PAGE, &[], &[blob]).unwrap();
    assert_eq!(filled.outlines().len(), stroked.strokes().len());
    assert!(points_on(filled.outlines()).all(|point| distance(stroked.strokes(), point) < 1e-9));
}

#[test]
fn a_union_of_discs_has_corners_only_where_they_cross() {
    let discs = [40.0, 60.0].map(|x| Circle::new((x, 50.0), 20.0).to_path(1e-7));
    let boundary = Network::from_paths(PAGE, &[], &discs).unwrap().filled_area(false).unwrap();
    let quads: Vec<_> = boundary.iter().map(|segment| segment.to_quad()).collect();
    let joints = quads.iter().zip(quads.iter().cycle().skip(1));
    let corners =
        joints.filter(|(a, b)| (a.p2 - a.p1).normalize().cross((b.p1 - b.p0).normalize()).abs() > 1e-5);
    let corners: Vec<_> = corners.map(|(a, _)| a.p2).collect();
    assert_eq!(corners.len(), 2);
    assert!(corners.iter().all(|p| (p.x - 50.0).hypot((p.y - 50.0).abs() - 300_f64.sqrt()) < 1e-4));
    for quad in quads {
        let beside = quad.p0 + 0.01 * (quad.p1 - quad.p0).normalize().turn_90();
        assert!(
            (quad.p1 - quad.p0).cross(beside - quad.p0) > 0.0 && discs.iter().any(|it| it.contains(beside))
        );
    }
}

#[test]
fn the_backgrounds_colour_makes_holes_in_other_fills_only() {
    let square = |at: u32, side: u32, colour: &str| {
        format!("<rect x='{at}' y='{at}' width='{side}' height='{side}' fill='{colour}'/>")
    };
    let plate = square(10, 60, "black");
    for (body, expected_px2) in [
        (plate.clone() + &square(20, 30, "white"), 2700.0),
        (plate.clone() + &square(20, 30, "white") + &square(30, 10, "red"), 2800.0),
        (plate.clone() + &square(60, 20, "white"), 3500.0),
        (plate.clone() + &square(20, 30, "red"), 3600.0),
        (square(0, 100, "red") + &plate + &square(20, 30, "red"), 2700.0),
        (square(0, 100, "red") + &plate + &square(20, 30, "white"), 3600.0),
        (square(20, 30, "white") + &square(40, 30, "white"), 1700.0),
    ] {
        assert!((filled_px2(&body) - expected_px2).abs() < 1e-6, "{body}");
    }
    assert!(!read(&(square(0, 100, "red") + "<path class='s' d='M0 0L9 9'/>")).network.has_fills());
}

#[test]
fn abutting_fills_leave_no_crack_after_rounding() {
    let tile = |i: u32| {
        format!(
            "<rect x='{}' y='{}' width='7.7' height='7.7'/>",
            7.7 * f64::from(1 + i % 9),
            7.7 * f64::from(1 + i / 9)
        )
    };
    let network = read(&(0..81).map(tile).collect::<String>()).network;
    assert!((length(&network.filled_area(false).unwrap()) - 36.0 * 7.7).abs() < 1e-2);
    assert!((length(network.outlines()) - 180.0 * 7.7).abs() < 1e-2);
    let wedges = read("<path d='M10 10H90V63.3Z'/><path d='M10 10L50 36.65V80H10Z'/>").network;
    assert_traces(&wedges.filled_area(false).unwrap(), &path("M10 10H90V63.3L50 36.65V80H10Z"), 1e-3);
}

#[test]
fn a_fill_that_crosses_itself_keeps_only_its_outer_boundary() {
    let star: String = (0..5)
        .map(|i| f64::from(i) * 0.8 * std::f64::consts::PI)
        .map(|angle| format!("{} {} ", 50.0 + 40.0 * angle.cos(), 50.0 + 40.0 * angle.sin()))
        .collect();
    let network = read(&format!("<polygon points='{star}'/>")).network;
    // Each of the ten edges of a pentagram is its radius times tan 36 degrees.
    assert!((length(network.outlines()) - 400.0 * 36_f64.to_radians().tan()).abs() < 1e-3);
}

#[test]
fn a_tiled_band_has_no_boundary_at_the_seam() {
    let band = Affine::scale(1.0 - 1e-8) * Rect::new(0.0, 40.0, 100.0, 60.0).to_path(0.0);
    let network = Network::from_paths(PAGE, &[], &[band]).unwrap();
    let tiled = network.filled_area(true).unwrap();
    assert!((loops(&tiled).area() - 9.0 * 2000.0).abs() < 0.1);
    for seam in [Point::new(0.0, 50.0), Point::new(100.0, 50.0)] {
        assert!(distance(&network.filled_area(false).unwrap(), seam) < 1e-4);
        assert!((distance(&tiled, seam) - 10.0).abs() < 1e-4);
    }
}

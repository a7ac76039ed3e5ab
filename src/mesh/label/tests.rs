//! Labels on shapes whose flattening is known in closed form.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use glam::{BVec2, DVec2, DVec3};

use super::{Anchor, Label, LabelRequest};
use crate::mesh::{Chart, Mesh, Primitive, Projection, Surface};

type Triangles = Vec<[DVec3; 3]>;

/// Positions are f32 within the unit sphere, and errors add up along the unfolding.
const EXACT: f64 = 2e-4;

/// A grid over (s, t) from 0 to 1. Seen from outside, s runs right and t up.
fn grid(columns: u32, rows: u32, point: impl Fn(f64, f64) -> DVec3) -> Triangles {
    let at = |x: u32, y: u32| point(f64::from(x) / f64::from(columns), f64::from(y) / f64::from(rows));
    let cell =
        |(x, y)| [[at(x, y), at(x + 1, y), at(x + 1, y + 1)], [at(x, y), at(x + 1, y + 1), at(x, y + 1)]];
    (0..rows).flat_map(|y| (0..columns).map(move |x| (x, y))).flat_map(cell).collect()
}

/// About y, starting from +z. `outline` gives the radius and the height.
fn revolved(columns: u32, rows: u32, outline: impl Fn(f64) -> (f64, f64)) -> Triangles {
    grid(columns, rows, |s, t| {
        let ((sin, cos), (radius, y)) = ((TAU * s.fract()).sin_cos(), outline(t));
        DVec3::new(radius * sin, y, radius * cos)
    })
}

fn sheet(columns: u32, left: f64, right: f64) -> Triangles {
    grid(columns, columns, |s, t| DVec3::new(left + s * (right - left), 2.0 * t - 1.0, 0.0))
}

fn cube() -> Triangles {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    let face = |(right, up): (DVec3, DVec3)| {
        grid(1, 1, move |s, t| right.cross(up) + (2.0 * s - 1.0) * right + (2.0 * t - 1.0) * up)
    };
    [(x, y), (-z, y), (-x, y), (z, y), (x, -z), (x, z)].into_iter().flat_map(face).collect()
}

/// In the coordinates of the triangles.
struct Laid {
    coverage: f64,
    size: DVec2,
    /// Each vertex that lies on the page, and its place there from the centre, with y up.
    points: Vec<(DVec3, DVec2)>,
    chart: Chart,
}

fn lay(triangles: Triangles, at: [f64; 3], size: [f64; 2], change: impl FnOnce(&mut LabelRequest)) -> Laid {
    let primitive = Primitive { positions: triangles.concat(), ..Primitive::default() };
    let mesh = Mesh::assemble(vec![primitive], Projection::Auto, None).unwrap();
    let from_mesh = mesh.file.from_mesh;
    let scale = from_mesh.matrix3.x_axis.length();
    let mut request = LabelRequest {
        anchor: Anchor::Near(from_mesh.inverse().transform_point3(at.into())),
        up: DVec3::Y,
        turn_radians: 0.0,
        size: DVec2::from(size) / scale,
        offset: DVec2::ZERO,
        repeats: BVec2::FALSE,
    };
    change(&mut request);
    let (label, chart) = Label::lay(&Surface::new(&Arc::new(mesh)), &request);
    assert!(bytemuck::cast_slice::<_, f32>(&chart.vertices).iter().all(|value| value.is_finite()));
    let (size, vertices) = (label.size * scale, chart.vertices.iter());
    let points = vertices
        .map(|vertex| (vertex.vertex.position.as_dvec3(), vertex.page_uv.as_dvec2() - 0.5))
        .filter(|(_, uv)| (uv.abs().cmplt(DVec2::splat(0.5)) | request.repeats).all())
        .map(|(point, uv)| (from_mesh.transform_point3(point), uv * size * DVec2::new(1.0, -1.0)));
    Laid { coverage: label.coverage, size, points: points.collect(), chart }
}

impl Laid {
    /// The farthest that a vertex lies from where `truth` puts it.
    fn error(&self, truth: impl Fn(DVec3) -> DVec2) -> f64 {
        assert!(self.points.len() > 10);
        self.points.iter().map(|&(point, flat)| flat.distance(truth(point))).fold(0.0, f64::max)
    }
}

/// Along the sides of a regular polygon with a radius of 1, from +z.
fn way_round(point: DVec3, sides: u32) -> f64 {
    let step = TAU / f64::from(sides);
    let corner = (point.x.atan2(point.z) / step).floor();
    let (sin, cos) = (corner * step).sin_cos();
    corner * 2.0 * (0.5 * step).sin() + (point.x - sin).hypot(point.z - cos)
}

#[test]
fn a_tube_of_long_thin_triangles_is_wrapped_exactly_nearly_all_round() {
    let laid = lay(revolved(90, 1, |t| (1.0, 4.0 * t - 2.0)), [0.0, 0.0, 1.0], [6.0, 1.5], |_| ());
    assert!(laid.error(|point| DVec2::new(way_round(point, 90), point.y)) < EXACT);
    assert_eq!(laid.coverage, 1.0);
}

#[test]
fn a_page_longer_than_the_way_round_is_laid_once_and_its_loss_is_measured() {
    let laid = lay(revolved(90, 1, |t| (1.0, 4.0 * t - 2.0)), [0.0, 0.0, 1.0], [2.0 * TAU, 1.0], |_| ());
    assert!((laid.coverage - 0.5).abs() < 0.03, "{}", laid.coverage);
    assert!(laid.chart.sources.is_sorted() && laid.chart.max_stretch < 1.001);
}

#[test]
fn a_band_takes_a_whole_number_of_copies_and_closes() {
    let tube = revolved(90, 4, |t| (1.0, 2.0 * t - 1.0));
    let laid = lay(tube, [0.0, 0.0, 1.0], [2.0, 1.0], |request| request.repeats.x = true);
    let girth = 180.0 * (PI / 90.0).sin();
    assert!((laid.size.x - girth / 3.0).abs() < EXACT, "{}", laid.size);
    for &(point, flat) in &laid.points {
        let turns = (flat.x - way_round(point, 90)) / girth;
        assert!(
            (turns - turns.round()).abs() < EXACT && (flat.y - point.y).abs() < EXACT,
            "{point} at {flat}"
        );
    }
}

#[test]
fn a_cone_unrolls_to_a_sector() {
    // The apex is at a height of 4, and the radius is a quarter of the way down from it.
    let laid =
        lay(revolved(360, 1, |t| (1.25 - 0.5 * t, 2.0 * t - 1.0)), [0.0, 0.0, 1.0], [3.0, 0.8], |_| ());
    let slant = |point: DVec3| point.distance(4.0 * DVec3::Y);
    let unrolled = |point: DVec3| {
        let (sin, cos) = (point.x.atan2(point.z) / slant(DVec3::Z)).sin_cos();
        DVec2::new(slant(point) * sin, slant(DVec3::Z) - slant(point) * cos)
    };
    assert!(laid.error(unrolled) < 5e-3, "{}", laid.error(unrolled));
}

#[test]
fn it_folds_over_a_cubes_edge_and_never_reaches_the_far_side() {
    let laid = lay(cube(), [0.8, 0.0, 1.0], [2.0, 1.2], |_| ());
    assert!(laid.error(|point| DVec2::new(point.x - 0.8 + 1.0 - point.z, point.y)) < EXACT);
    assert!(laid.coverage == 1.0 && laid.chart.vertices.iter().all(|vertex| vertex.vertex.normal.z > -0.5));
}

#[test]
fn it_reads_forward_from_outside_however_the_triangles_are_wound() {
    for every in [1, 3] {
        let mut triangles = cube();
        triangles.iter_mut().step_by(every).for_each(|triangle| triangle.reverse());
        let laid = lay(triangles, [0.1, 0.0, 1.0], [1.5, 1.0], |_| ());
        assert!(laid.error(|point| point.truncate() - 0.1 * DVec2::X) < EXACT, "{every}");
    }
}

#[test]
fn up_turn_and_offset_place_the_page() {
    let laid = lay(sheet(8, -1.0, 1.0), [0.0; 3], [1.0, 0.5], |request| request.up = DVec3::X);
    assert!(laid.error(|point| point.truncate().perp()) < EXACT);
    let laid = lay(sheet(8, -1.0, 1.0), [0.0; 3], [1.0, 0.5], |request| {
        (request.turn_radians, request.offset) = (0.5 * PI, DVec2::new(0.25 * request.size.x, 0.0));
    });
    assert!(laid.error(|point| (point.truncate() - 0.25 * DVec2::X).perp()) < EXACT);
}

#[test]
fn a_ball_is_stretched_less_than_by_its_exponential_map() {
    let ball = revolved(96, 48, |t| ((PI * t).sin(), -(PI * t).cos()));
    let laid = lay(ball, [0.0, 0.0, 1.0], [1.4, 1.4], |_| ());
    // That map stretches the page's corners, 1 radian out, by 1 / sin(1).
    let stretch =
        laid.chart.vertices.iter().filter(|vertex| (vertex.page_uv - 0.5).abs().max_element() < 0.5);
    let worst = stretch.map(|vertex| (vertex.stretch - crate::mesh::NO_STRETCH).abs().max_element());
    assert!(worst.fold(0.0, f32::max) < 0.75 * (1.0 / 1_f32.sin() - 1.0) && laid.coverage == 1.0);
}

#[test]
fn holes_gaps_fins_and_empty_triangles_leave_the_rest_in_place() {
    let mut holed = sheet(20, -1.0, 1.0);
    holed.retain(|corners| !(0.25..0.55).contains(&corners[0].x) || corners[0].y.abs() > 0.55);
    let parted = [sheet(8, -1.0, 0.3), sheet(5, 0.305, 1.0)].concat();
    let fin = grid(1, 8, |s, t| DVec3::new(0.25, 2.0 * t - 1.0, -s));
    let empty = vec![[DVec3::ZERO; 3], [DVec3::ZERO, 0.25 * DVec3::X, 0.5 * DVec3::X]];
    for (index, triangles) in
        [holed, parted, [sheet(8, -1.0, 1.0), fin, empty].concat()].into_iter().enumerate()
    {
        let laid = lay(triangles, [0.01, 0.02, 0.0], [1.8, 0.6], |_| ());
        assert!(laid.error(|point| point.truncate() - DVec2::new(0.01, 0.02)) < EXACT, "{index}");
        assert!(laid.points.iter().any(|(point, _)| point.x > 0.7), "{index}");
    }
}

#[test]
fn the_side_of_a_washer_is_the_middle_of_its_rim() {
    let washer = revolved(96, 8, |t| (1.0 - 0.4 * t, 0.0));
    let on_top = |request: &mut LabelRequest| request.anchor = Anchor::Side(DVec3::Y);
    let laid = lay(washer, [0.0; 3], [0.4, 0.3], on_top);
    assert_eq!(laid.coverage, 1.0);
    assert!(laid.error(|point| DVec2::new(point.x, -0.8 - point.z)) < 0.02);
}

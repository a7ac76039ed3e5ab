//! The twin of `shaders/cut.wgsl`, which explains the partition and the formulas.

use glam::{Vec2, Vec3};

use super::field::{
    CORNER_POINTS, Corners, Field, TINY, field_from_signed, field_from_value, interpolate, saturate,
};
use crate::map::layout::PackedArc;

#[derive(Clone, Copy)]
struct Curve {
    p0: Vec2,
    b: Vec2,
    a: Vec2,
    values: [Vec3; 2],
    crease: bool,
}

#[derive(Clone, Copy)]
struct Arc {
    curve: Curve,
    edges: [usize; 2],
    across: bool,
    centre_u: f32,
    positive: bool,
}

/// The position and value of each edge's vertex.
type Vertices = [(Vec2, Vec3); 4];

fn side(curve: &Curve, p: Vec2) -> bool {
    let b1 = (2.0 * curve.b + curve.a).perp_dot(p - curve.p0);
    let area = curve.a.perp_dot(curve.b);
    let b2 = (p - curve.p0).perp_dot(curve.b);
    let between = (b1 > 0.0) == (area > 0.0) && b1 * b1 < 4.0 * (area - b1 - b2) * b2;
    (b1 > 0.0) != between
}

fn crease_value(normal: Vec2, at: Vec2) -> Vec3 {
    normal.extend(-0.5 * normal.dot(at))
}

fn arc(words: PackedArc, p: Vec2) -> Arc {
    let edges = words.edges().map(|edge| edge as usize);
    let [p0, p2] = words.end_points();
    let b = words.control() - p0;
    let mut curve = Curve { p0, b, a: p2 - p0 - 2.0 * b, values: [Vec3::ZERO; 2], crease: true };
    let positive = side(&curve, p);
    let normals = words.normals().map(|normal| if positive { normal } else { -normal });
    curve.values = [crease_value(normals[0], p0), crease_value(normals[1], p2)];
    Arc { curve, edges, across: (edges[0] ^ edges[1]) & 1 == 0, centre_u: words.centre_u(), positive }
}

/// The field at `p` in a hybrid map's cut cell.
pub(crate) fn creased(corners: &Corners, words: PackedArc, p: Vec2) -> Field {
    let curve = arc(words, p).curve;
    let on_arc = point_at(&curve, fraction(p, curve.p0, point_at(&curve, 1.0)));
    field_from_signed(corners, interpolate(corners, p) - Vec3::Z * interpolate(corners, on_arc).z)
}

fn point_at(curve: &Curve, u: f32) -> Vec2 {
    curve.p0 + u * (2.0 * curve.b + u * curve.a)
}

fn value_at(curve: &Curve, u: f32) -> Vec3 {
    let value = curve.values[0].lerp(curve.values[1], u);
    if curve.crease { crease_value(value.truncate(), point_at(curve, u)) } else { value }
}

fn part(curve: &Curve, u0: f32, u1: f32) -> Curve {
    let span = u1 - u0;
    Curve {
        p0: point_at(curve, u0),
        b: (curve.b + curve.a * u0) * span,
        a: curve.a * span * span,
        values: [u0, u1].map(|u| curve.values[0].lerp(curve.values[1], u)),
        crease: true,
    }
}

fn meet(curve: &Curve, origin: Vec2, direction: Vec2) -> f32 {
    let a = direction.perp_dot(curve.a);
    let b = 2.0 * direction.perp_dot(curve.b);
    let c = direction.perp_dot(curve.p0 - origin);
    let root = (b * b - 4.0 * a * c).max(0.0).sqrt();
    let divisor = if a + b >= 0.0 { b + root } else { b - root };
    saturate(-2.0 * c / if divisor.abs() < TINY { TINY } else { divisor })
}

fn fraction(p: Vec2, start: Vec2, end: Vec2) -> f32 {
    let span = end - start;
    saturate((p - start).dot(span) / span.length_squared().max(TINY))
}

fn in_fan(base: &Curve, apex: Vec2, apex_value: Vec3, p: Vec2) -> Vec3 {
    let u = meet(base, apex, p - apex);
    value_at(base, u).lerp(apex_value, fraction(p, point_at(base, u), apex))
}

fn in_wedge(left: &Curve, right: &Curve, p: Vec2) -> Vec3 {
    let base = point_at(right, 1.0) - point_at(left, 1.0);
    let (u, v) = (meet(left, p, base), meet(right, p, base));
    value_at(left, u).lerp(value_at(right, v), fraction(p, point_at(left, u), point_at(right, v)))
}

fn pin(vertices: &mut Vertices, arc: &Arc) {
    vertices[arc.edges[0]] = (arc.curve.p0, arc.curve.values[0]);
    vertices[arc.edges[1]] = (point_at(&arc.curve, 1.0), arc.curve.values[1]);
}

fn join(vertices: &Vertices, i: usize, j: usize) -> Curve {
    let ((p0, value0), (p2, value1)) = (vertices[i], vertices[j]);
    Curve { p0, b: 0.5 * (p2 - p0), a: Vec2::ZERO, values: [value0, value1], crease: false }
}

fn touches(arc: &Arc, edge: usize) -> bool {
    arc.edges.contains(&edge)
}

fn bound(arc: &Arc, other: &Arc, quadrant: usize) -> Curve {
    let outer_u = f32::from(arc.edges[1] == quadrant || arc.edges[1] == (quadrant + 3) % 4);
    let (u0, u1) = match (arc.across, other.across) {
        (true, true) => (arc.centre_u, outer_u),
        (true, false) => (outer_u, arc.centre_u),
        _ if touches(other, arc.edges[0]) => (0.0, 1.0),
        _ => (1.0, 0.0),
    };
    part(&arc.curve, u0, u1)
}

fn hides_first_corner(arc: &Arc) -> bool {
    arc.positive == (arc.edges[1] < arc.edges[0])
}

/// The field at `p` in the triangles of a cell with one or two arcs.
pub(crate) fn cut(corners: &Corners, arcs: &[PackedArc], p: Vec2) -> Field {
    let paired = arcs.len() == 2;
    let first = arc(arcs[0], p);
    let second = if paired { arc(arcs[1], p) } else { first };
    let corner_value = |k: usize| Vec3::new(corners.gradient_x[k], corners.gradient_y[k], corners.offset[k]);
    let mut vertices: Vertices = std::array::from_fn(|k| {
        let next = (k + 1) % 4;
        (CORNER_POINTS[k].midpoint(CORNER_POINTS[next]), corner_value(k).midpoint(corner_value(next)))
    });
    pin(&mut vertices, &second);
    pin(&mut vertices, &first);

    let (down, leftward) = (join(&vertices, 0, 2), join(&vertices, 1, 3));
    let mut sides = [down, leftward].map(|spoke| spoke.b.perp_dot(p - spoke.p0) > 0.0);
    for arc in [second, first].iter().filter(|arc| arc.across) {
        sides[arc.edges[0] % 2] = arc.positive;
    }
    let behind = [first, second].into_iter().find(|arc| !arc.across && !arc.positive);
    let quadrant =
        behind.map_or([[2, 1], [3, 0]][usize::from(sides[0])][usize::from(sides[1])], |arc| arc.edges[1]);

    let before = (quadrant + 3) % 4;
    let straight = join(&vertices, before, quadrant);
    let diagonal = [first, second].into_iter().find(|arc| !arc.across && arc.edges[1] == quadrant);
    let (base, outer) = diagonal
        .map_or((straight, straight.b.perp_dot(p - straight.p0) < 0.0), |arc| (arc.curve, !arc.positive));
    let shared_edge = first.edges.into_iter().find(|&edge| paired && touches(&second, edge));

    let value = if outer {
        in_fan(&base, CORNER_POINTS[quadrant], corner_value(quadrant), p)
    } else if paired && (second.across || (base.crease && shared_edge.is_some())) {
        in_wedge(&bound(&first, &second, quadrant), &bound(&second, &first, quadrant), p)
    } else if first.across {
        let (apex, apex_value) = vertices[if touches(&first, before) { quadrant } else { before }];
        in_fan(&bound(&first, &second, quadrant), apex, apex_value, p)
    } else {
        let down_is_shared = shared_edge.is_some_and(|edge| edge % 2 == 0);
        let (spoke, crossing) = if down_is_shared { (leftward, down) } else { (down, leftward) };
        let u = meet(&spoke, crossing.p0, crossing.b);
        in_fan(&base, point_at(&spoke, u), value_at(&spoke, u), p)
    };
    let flipped = hides_first_corner(&first) != (paired && hides_first_corner(&second));
    field_from_value(value, p, corners.first_inside != flipped)
}

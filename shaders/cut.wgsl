// Cut cells. The twin is src/map/decode/cut.rs.
//
// A hybrid map's hold one smooth curve, so their corners are interpolated with signs, and the arc only puts the crease
// in its exact place. Maps of the thesis's methods take the eight-triangle partition of Parilov (2009, 2.7).
//
// Each edge has one vertex, where an arc crosses it or else in its middle. Two spokes join opposite
// vertices and meet at the centre; four diagonals join neighbouring ones. Quadrant k holds corner k,
// and its diagonal parts an outer triangle from an inner one. An arc replaces a spoke or a diagonal.

// Off for maps whose arcs are all straight.
override GRAVER_CURVED_ARCS: bool = true;
// Off for maps that are not of the thesis's methods, and so never hold two arcs in a cell.
override GRAVER_ARC_PAIRS: bool = true;

// A quadratic p0 + 2 b u + a u^2 with a value at each end.
struct GraverCurve {
    p0: vec2f,
    b: vec2f,
    a: vec2f,
    value0: vec3f,
    value1: vec3f,
    // The distance is zero all along it.
    crease: bool,
}

// A discontinuity segment. It runs to the next edge, or across from edge 0 or 1.
struct GraverArc {
    curve: GraverCurve,
    edge0: u32,
    edge1: u32,
    across: bool,
    // The parameter at which an arc that runs across meets the other spoke.
    centre_u: f32,
    // Whether the point lies where cross(tangent, p - arc) > 0.
    positive: bool,
}

// The four edge vertices, one in each component.
struct GraverVertices {
    x: vec4f,
    y: vec4f,
    gradient_x: vec4f,
    gradient_y: vec4f,
    offset: vec4f,
}

fn graver_edge_point(edge: u32, along: f32) -> vec2f {
    let level = f32(edge == 1u || edge == 2u);
    return select(vec2f(level, along), vec2f(along, level), (edge & 1u) == 0u);
}

// The angle is stored as a position on the diamond |x| + |y| = 1, which needs no trigonometry.
fn graver_unpack_normal(code: f32) -> vec2f {
    let turn = code * 4.0 - 2.0;
    let x = 1.0 - abs(turn);
    return normalize(vec2f(x, select(-1.0, 1.0, turn >= 0.0) * (1.0 - abs(x))));
}

// The side of the chord, flipped between the chord and the arc. Unlike the implicit form of 2.7.1,
// this cannot be misled by the parabola's other branch, so no curve is bent to make it safe.
fn graver_side(curve: GraverCurve, p: vec2f) -> bool {
    let chord = 2.0 * curve.b + curve.a;
    let b1 = graver_cross(chord, p - curve.p0);
    if !GRAVER_CURVED_ARCS {
        return b1 > 0.0;
    }
    // Barycentric coordinates in the control triangle, each times its doubled area.
    let area = graver_cross(curve.a, curve.b);
    let b2 = graver_cross(p - curve.p0, curve.b);
    let between = (b1 > 0.0) == (area > 0.0) && b1 * b1 < 4.0 * (area - b1 - b2) * b2;
    return (b1 > 0.0) != between;
}

fn graver_crease_value(normal: vec2f, at: vec2f) -> vec3f {
    return vec3f(normal, -0.5 * dot(normal, at));
}

// x and y: an end's position on its edge and its normal (2 x unorm16); z: the control point
// (2 x unorm16); w: centre_u (unorm16), edge0 (bits 16-17), edge1 (bits 18-19).
// The gradient on the arc is its own normal, turned toward p. Algorithm 1 copies a corner's instead,
// which is off by the curve's turn across the texel.
fn graver_arc(words: vec4u, p: vec2f) -> GraverArc {
    let edge0 = (words.w >> 16u) & 3u;
    let edge1 = (words.w >> 18u) & 3u;
    let end0 = unpack2x16unorm(words.x);
    let end1 = unpack2x16unorm(words.y);
    let p0 = graver_edge_point(edge0, end0.x);
    let p2 = graver_edge_point(edge1, end1.x);
    var curve = GraverCurve(p0, 0.5 * (p2 - p0), vec2f(0.0), vec3f(0.0), vec3f(0.0), true);
    if GRAVER_CURVED_ARCS {
        curve.b = unpack2x16unorm(words.z) - p0;
        curve.a = p2 - p0 - 2.0 * curve.b;
    }
    let positive = graver_side(curve, p);
    let toward = select(-1.0, 1.0, positive);
    curve.value0 = graver_crease_value(toward * graver_unpack_normal(end0.y), p0);
    curve.value1 = graver_crease_value(toward * graver_unpack_normal(end1.y), p2);
    return GraverArc(curve, edge0, edge1, ((edge0 ^ edge1) & 1u) == 0u, unpack2x16unorm(words.w).x, positive);
}

// A hybrid map's cut cell, with the interpolation's error on the arc taken out.
fn graver_creased(corners: GraverCorners, word: u32, p: vec2f) -> GraverField {
    let curve = graver_arc(graver_load_arc(word >> 8u), p).curve;
    let on_arc = graver_point_at(curve, graver_fraction(p, curve.p0, graver_point_at(curve, 1.0)));
    return graver_field_from_signed(corners, graver_interpolate(corners, p) - vec3f(0.0, 0.0, graver_interpolate(corners, on_arc).z));
}

fn graver_point_at(curve: GraverCurve, u: f32) -> vec2f {
    return curve.p0 + u * (2.0 * curve.b + u * curve.a);
}

fn graver_value_at(curve: GraverCurve, u: f32) -> vec3f {
    let value = mix(curve.value0, curve.value1, u);
    return select(value, graver_crease_value(value.xy, graver_point_at(curve, u)), curve.crease);
}

// The stretch of a crease from u0 to u1, which may run backward.
fn graver_part(curve: GraverCurve, u0: f32, u1: f32) -> GraverCurve {
    let span = u1 - u0;
    return GraverCurve(
        graver_point_at(curve, u0), (curve.b + curve.a * u0) * span, curve.a * span * span,
        mix(curve.value0, curve.value1, u0), mix(curve.value0, curve.value1, u1), true);
}

// Where a curve meets the line through `origin` along `direction` (equation 2.19).
fn graver_meet(curve: GraverCurve, origin: vec2f, direction: vec2f) -> f32 {
    let a = graver_cross(direction, curve.a);
    let b = 2.0 * graver_cross(direction, curve.b);
    let c = graver_cross(direction, curve.p0 - origin);
    var divisor = 2.0 * b;
    if GRAVER_CURVED_ARCS {
        // The root whose slope has the chord's sign, in the form that survives a = 0.
        divisor = b + select(-1.0, 1.0, a + b >= 0.0) * sqrt(max(b * b - 4.0 * a * c, 0.0));
    }
    return saturate(-2.0 * c / select(divisor, GRAVER_TINY, abs(divisor) < GRAVER_TINY));
}

fn graver_fraction(p: vec2f, start: vec2f, end: vec2f) -> f32 {
    let span = end - start;
    return saturate(dot(p - start, span) / max(dot(span, span), GRAVER_TINY));
}

// A 1C triangle (equation 2.16). With a straight base it is barycentric interpolation.
fn graver_in_fan(base: GraverCurve, apex: vec2f, apex_value: vec3f, p: vec2f) -> vec3f {
    let u = graver_meet(base, apex, p - apex);
    return mix(graver_value_at(base, u), apex_value, graver_fraction(p, graver_point_at(base, u), apex));
}

// A 2C triangle whose sides start at one point (equation 2.21), with the auxiliary point at infinity.
fn graver_in_wedge(left: GraverCurve, right: GraverCurve, p: vec2f) -> vec3f {
    let base = graver_point_at(right, 1.0) - graver_point_at(left, 1.0);
    let u = graver_meet(left, p, base);
    let v = graver_meet(right, p, base);
    let s = graver_fraction(p, graver_point_at(left, u), graver_point_at(right, v));
    return mix(graver_value_at(left, u), graver_value_at(right, v), s);
}

// Moves the vertices at an arc's ends onto it, so that none mixes corners from both sides.
fn graver_pin(vertices: GraverVertices, arc: GraverArc) -> GraverVertices {
    let is0 = vec4u(0u, 1u, 2u, 3u) == vec4u(arc.edge0);
    let is1 = vec4u(0u, 1u, 2u, 3u) == vec4u(arc.edge1);
    let c = arc.curve;
    let p2 = graver_point_at(c, 1.0);
    return GraverVertices(
        select(select(vertices.x, vec4f(c.p0.x), is0), vec4f(p2.x), is1),
        select(select(vertices.y, vec4f(c.p0.y), is0), vec4f(p2.y), is1),
        select(select(vertices.gradient_x, vec4f(c.value0.x), is0), vec4f(c.value1.x), is1),
        select(select(vertices.gradient_y, vec4f(c.value0.y), is0), vec4f(c.value1.y), is1),
        select(select(vertices.offset, vec4f(c.value0.z), is0), vec4f(c.value1.z), is1));
}

fn graver_join(v: GraverVertices, i: u32, j: u32) -> GraverCurve {
    let p0 = vec2f(v.x[i], v.y[i]);
    return GraverCurve(
        p0, 0.5 * (vec2f(v.x[j], v.y[j]) - p0), vec2f(0.0),
        vec3f(v.gradient_x[i], v.gradient_y[i], v.offset[i]),
        vec3f(v.gradient_x[j], v.gradient_y[j], v.offset[j]), false);
}

fn graver_touches(arc: GraverArc, edge: u32) -> bool {
    return arc.edge0 == edge || arc.edge1 == edge;
}

// The part of an arc that bounds a quadrant's inner triangle, starting where it meets the other arc.
fn graver_bound(arc: GraverArc, other: GraverArc, quadrant: u32) -> GraverCurve {
    let outer_u = f32(arc.edge1 == quadrant || arc.edge1 == ((quadrant + 3u) & 3u));
    var span = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), graver_touches(other, arc.edge0));
    if arc.across {
        span = select(vec2f(outer_u, arc.centre_u), vec2f(arc.centre_u, outer_u), other.across);
    }
    return graver_part(arc.curve, span.x, span.y);
}

// The side of the spoke that starts on `edge`, or of the arc that replaces it.
fn graver_spoke_side(spoke: GraverCurve, edge: u32, first: GraverArc, second: GraverArc, p: vec2f) -> bool {
    let side = select(graver_cross(spoke.b, p - spoke.p0) > 0.0, second.positive, second.across && second.edge0 == edge);
    return select(side, first.positive, first.across && first.edge0 == edge);
}

// Whether the arc lies between the point and corner 0. Corners edge0 + 1 to edge1 are on its negative side.
fn graver_hides_first_corner(arc: GraverArc) -> bool {
    return arc.positive == (arc.edge1 < arc.edge0);
}

// A cell word holds the offset of its first arc (bits 8-31) and their count. An arc that runs across comes first.
fn graver_cut(corners: GraverCorners, word: u32, p: vec2f) -> GraverField {
    let paired = GRAVER_ARC_PAIRS && (word & 255u) == 2u;
    let first = graver_arc(graver_load_arc(word >> 8u), p);
    var second = first;
    var vertices = GraverVertices(
        vec4f(0.5, 1.0, 0.5, 0.0), vec4f(0.0, 0.5, 1.0, 0.5),
        0.5 * (corners.gradient_x + corners.gradient_x.yzwx),
        0.5 * (corners.gradient_y + corners.gradient_y.yzwx),
        0.5 * (corners.offset + corners.offset.yzwx));
    if paired {
        second = graver_arc(graver_load_arc((word >> 8u) + 1u), p);
        vertices = graver_pin(vertices, second);
    }
    vertices = graver_pin(vertices, first);

    // An arc decides before any straight edge does, so that a bulge cannot put p on its wrong side.
    let down = graver_join(vertices, 0u, 2u);
    let leftward = graver_join(vertices, 1u, 3u);
    let sides = vec2(graver_spoke_side(down, 0u, first, second, p), graver_spoke_side(leftward, 1u, first, second, p));
    var quadrant = select(select(2u, 3u, sides.x), select(1u, 0u, sides.x), sides.y);
    quadrant = select(quadrant, second.edge1, !second.across && !second.positive);
    quadrant = select(quadrant, first.edge1, !first.across && !first.positive);

    let before = (quadrant + 3u) & 3u;
    let straight = graver_join(vertices, before, quadrant);
    var base = straight;
    var outer = graver_cross(straight.b, p - straight.p0) < 0.0;
    if !second.across && second.edge1 == quadrant {
        base = second.curve;
        outer = !second.positive;
    }
    if !first.across && first.edge1 == quadrant {
        base = first.curve;
        outer = !first.positive;
    }

    let share_start = paired && graver_touches(second, first.edge0);
    let share_end = paired && graver_touches(second, first.edge1);
    let wedge = paired && !outer && (second.across || (base.crease && (share_start || share_end)));
    let bound = graver_bound(first, second, quadrant);

    var apex: vec2f;
    var apex_value: vec3f;
    if outer {
        apex = vec2f(f32(quadrant == 1u || quadrant == 2u), f32(quadrant >= 2u));
        apex_value = vec3f(corners.gradient_x[quadrant], corners.gradient_y[quadrant], corners.offset[quadrant]);
    } else if first.across {
        let u = f32(graver_touches(first, before));
        apex = graver_point_at(straight, u);
        apex_value = graver_value_at(straight, u);
        base = bound;
    } else {
        // The centre takes its value from a spoke that does not end in a shared vertex.
        var spoke = down;
        var crossing = leftward;
        if (share_start && (first.edge0 & 1u) == 0u) || (share_end && (first.edge1 & 1u) == 0u) {
            spoke = leftward;
            crossing = down;
        }
        let u = graver_meet(spoke, crossing.p0, crossing.b);
        apex = graver_point_at(spoke, u);
        apex_value = graver_value_at(spoke, u);
    }
    var value = graver_in_fan(base, apex, apex_value, p);
    if wedge {
        value = graver_in_wedge(bound, graver_bound(second, first, quadrant), p);
    }
    let flipped = graver_hides_first_corner(first) != (paired && graver_hides_first_corner(second));
    return graver_field_from_value(value, p, corners.first_inside != flipped, quadrant * 2u + u32(outer));
}

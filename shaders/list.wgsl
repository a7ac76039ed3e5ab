// List cells: the nearest of a few true segments. The twin is src/map/decode/list.rs.

// Off for maps whose segments are all straight.
override GRAVER_CURVED_SEGMENTS: bool = true;

// Two flags for each end of a segment: the start's in bits 0-1, the end's in bits 2-3.
// The curve carries on from this end with the same tangent.
const GRAVER_END_SMOOTH = 1u;
// The points nearest to this end lie within a filled area.
const GRAVER_END_INSIDE = 2u;
// Distances this close are a tie: well above their rounding, which is about 1e-5.
const GRAVER_TIE = 1e-3;

// One step toward the minimum of |r + 2 b t + a t^2|, by the root of its derivative's quadratic model.
// Unlike Newton's step it never heads for a maximum. The encoder keeps |a| small, so two are enough.
fn graver_descend(r: vec2f, b: vec2f, a: vec2f, t: f32) -> f32 {
    let half_tangent = b + a * t;
    let offset = r + (b + half_tangent) * t;
    let slope = dot(offset, half_tangent);
    let bend = 2.0 * dot(half_tangent, half_tangent) + dot(offset, a);
    let twist = 6.0 * dot(half_tangent, a);
    let divisor = bend + sqrt(max(bend * bend - 2.0 * slope * twist, 0.0));
    return saturate(t - 2.0 * slope / max(divisor, GRAVER_TINY));
}

// The parameter of the point of r + 2 b t + a t^2 that is nearest to the origin.
fn graver_foot(r: vec2f, b: vec2f, a: vec2f) -> f32 {
    let chord = 2.0 * b + a;
    let along = -dot(r, chord) / max(dot(chord, chord), GRAVER_TINY);
    if !GRAVER_CURVED_SEGMENTS {
        return saturate(along);
    }
    let t = graver_descend(r, b, a, graver_descend(r, b, a, saturate(along)));
    // Beyond the centre of curvature the nearer end can beat a local minimum.
    let end = f32(along > 0.5);
    let to_foot = r + (2.0 * b + a * t) * t;
    let to_end = r + chord * end;
    return select(t, end, dot(to_end, to_end) < 0.9999 * dot(to_foot, to_foot));
}

// One segment as seen from a point.
struct GraverNearest {
    distance: f32,
    gradient: vec2f,
    inside: bool,
    // 1 or -1 by the tangent's side, and 0 for a point that lies well past an end.
    side: f32,
}

// A segment is two words. The first: the cell it starts in (2 x i16), its flags, and its start within
// that cell (2 x f32). The second: b and a (4 x f32). Nothing large is ever held as a float.
fn graver_segment_start(head: vec4u, cell: vec2i, p: vec2f) -> vec2f {
    let anchor = vec2i(bitcast<i32>(head.x << 16u), bitcast<i32>(head.x)) >> vec2u(16u);
    return vec2f(anchor - cell) + (bitcast<vec2f>(head.zw) - p);
}

fn graver_segment(index: u32, cell: vec2i, p: vec2f) -> GraverNearest {
    let head = graver_load_segment(2u * index);
    let shape = bitcast<vec4f>(graver_load_segment(2u * index + 1u));
    let r = graver_segment_start(head, cell, p);
    let b = shape.xy;
    let a = select(vec2f(0.0), shape.zw, GRAVER_CURVED_SEGMENTS);
    let t = graver_foot(r, b, a);
    let half_tangent = b + a * t;
    let away = -(r + (b + half_tangent) * t);

    // The normal stays exact on the curve itself, where `away` is only rounding error.
    let across = graver_cross(half_tangent, away);
    let positive = across > 0.0;
    let normal = vec2f(-half_tangent.y, half_tangent.x) * select(-1.0, 1.0, positive);
    let end_flags = select(head.y, head.y >> 2u, t > 0.5);
    let at_corner = (t <= 0.0 || t >= 1.0) && (end_flags & GRAVER_END_SMOOTH) == 0u;
    let inside = select(positive, (end_flags & GRAVER_END_INSIDE) != 0u, at_corner);
    let side = select(0.0, sign(across), abs(across) > abs(dot(half_tangent, away)));
    return GraverNearest(length(away), graver_unit(select(normal, away, at_corner)), inside, side);
}

// A cell word holds the offset of its first index (bits 8-31) and their count.
fn graver_list(word: u32, first_segment: u32, cell: vec2i, p: vec2f) -> GraverField {
    var field = graver_no_field();
    var side = 0.0;
    var entry = word >> 8u;
    let end = entry + (word & 255u);
    // The test comes last because a software driver runs the rest of the body after a break, and all of it
    // once more after a `break if`.
    loop {
        let next = graver_segment(first_segment + graver_load_index(entry), cell, p);
        // Beside a nearly smooth joint, rounding lets one segment's end beat the next segment, but an end's
        // flag holds only outside the bend. Two segments that tie and agree on the side are right.
        let agree = GRAVER_FILLS && abs(next.distance - field.distance) < GRAVER_TIE && next.side * side > 0.0;
        side = select(side, next.side, next.distance < field.distance);
        field = graver_with_curve(field, next.distance, next.gradient, next.inside);
        field.inside = select(field.inside, side > 0.0, agree);
        entry += 1u;
        if entry >= end {
            break;
        }
    }
    return field;
}

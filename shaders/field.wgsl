// What every kind of cell decodes to, and the plain cell. The twin is src/map/decode/field.rs.
//
// Lengths are in texels, x runs right and y down. Within a cell, p is in [0, 1]^2.
// The host supplies the graver_load_* functions; bindings.wgsl is one such host.
//
//     corner 0 -- edge 0 -- corner 1
//        |                     |
//      edge 3                edge 1
//        |                     |
//     corner 3 -- edge 2 -- corner 2

const GRAVER_PLAIN = 0u;
const GRAVER_CUT = 1u;
const GRAVER_LIST = 2u;

// Stands in for zero in divisors. Its reciprocal times any length in a map is finite in f32.
const GRAVER_TINY = 1e-20;
// Farther than any curve of a map.
const GRAVER_FAR = 1e6;

// Gradients less than 2.5 degrees apart belong to one facet, with no ridge to filter between them.
const GRAVER_SAME_FACET = 0.999;

// The nearest curve as seen from one point.
struct GraverField {
    distance: f32,
    // Points away from the curve.
    gradient: vec2f,
    inside: bool,
    // The nearest curve that faces another way: a ridge lies where the two are equally far.
    rival_distance: f32,
    rival_gradient: vec2f,
    // Which of a cut cell's eight triangles holds the point.
    partition_index: u32,
}

// A cell's four corners, one in each component.
struct GraverCorners {
    gradient_x: vec4f,
    gradient_y: vec4f,
    // distance - dot(gradient, corner) / 2. See graver_field_from_value.
    offset: vec4f,
    min_distance: f32,
    kind: u32,
    first_inside: bool,
}

fn graver_cross(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn graver_unit(v: vec2f) -> vec2f {
    return v * inverseSqrt(max(dot(v, v), GRAVER_TINY));
}

fn graver_no_field() -> GraverField {
    return GraverField(GRAVER_FAR, vec2f(0.0), false, GRAVER_FAR, vec2f(0.0), 0u);
}

// `before` with one more curve, which may become its nearest or its rival.
fn graver_with_curve(before: GraverField, distance: f32, gradient: vec2f, inside: bool) -> GraverField {
    var field = before;
    let nearer = distance < before.distance;
    let loser_distance = max(distance, before.distance);
    if dot(gradient, before.gradient) < GRAVER_SAME_FACET && loser_distance < before.rival_distance {
        field.rival_distance = loser_distance;
        field.rival_gradient = select(gradient, before.gradient, nearer);
    }
    if nearer {
        field.distance = distance;
        field.gradient = gradient;
        field.inside = inside;
    }
    return field;
}

// A value is (gradient, offset), and is interpolated linearly. Parilov (2009, 2.5.1) interpolates the
// distance itself, which turns a round rim into a polygon. Adding half of each sample's own
// extrapolation, d + dot(g, p - x) / 2, costs one dot product and is exact for quadratic fields.
fn graver_field_from_value(value: vec3f, p: vec2f, inside: bool, partition_index: u32) -> GraverField {
    let d = max(value.z + 0.5 * dot(value.xy, p), 0.0);
    return GraverField(d, value.xy, inside, GRAVER_FAR, vec2f(0.0), partition_index);
}

// The interpolated gradient (xy) and distance (z). In a cut cell both are signed, and positive on the first corner's
// side, which makes them as smooth across the curve as beside it.
fn graver_interpolate(corners: GraverCorners, p: vec2f) -> vec3f {
    let q = 1.0 - p;
    let facing = corners.gradient_x * corners.gradient_x.x + corners.gradient_y * corners.gradient_y.x;
    let signs = select(vec4f(1.0), vec4f(-1.0), facing < vec4f(select(-2.0, 0.0, corners.kind == GRAVER_CUT)));
    let weights = signs * vec4f(q.x * q.y, p.x * q.y, p.x * p.y, q.x * p.y);
    let gradient = vec2f(dot(weights, corners.gradient_x), dot(weights, corners.gradient_y));
    return vec3f(gradient, dot(weights, corners.offset) + 0.5 * dot(gradient, p));
}

fn graver_field_from_signed(corners: GraverCorners, value: vec3f) -> GraverField {
    let is_across = corners.kind == GRAVER_CUT && value.z < 0.0;
    let own = select(value, -value, is_across);
    return GraverField(max(own.z, 0.0), own.xy, corners.first_inside != is_across, GRAVER_FAR, vec2f(0.0), 0u);
}

fn graver_plain(corners: GraverCorners, p: vec2f) -> GraverField {
    return graver_field_from_signed(corners, graver_interpolate(corners, p));
}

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

// Each word is x: gradient (2 x snorm16); y: distance (f32, bits 4-31), inside (bit 2), kind (bits 0-1).
fn graver_corners(cell: vec2i, slice: i32) -> GraverCorners {
    let w0 = graver_load_corner(cell, slice);
    let w1 = graver_load_corner(cell + vec2i(1, 0), slice);
    let w2 = graver_load_corner(cell + vec2i(1, 1), slice);
    let w3 = graver_load_corner(cell + vec2i(0, 1), slice);
    let gradients = bitcast<vec4i>(vec4u(w0.x, w1.x, w2.x, w3.x));
    let x = vec4f((gradients << vec4u(16u)) >> vec4u(16u)) * (1.0 / 32767.0);
    let y = vec4f(gradients >> vec4u(16u)) * (1.0 / 32767.0);
    let d = bitcast<vec4f>(vec4u(w0.y, w1.y, w2.y, w3.y) & vec4u(0xfffffff0u));
    let offset = d - 0.5 * vec4f(0.0, x.y, x.z + y.z, y.w);
    return GraverCorners(x, y, offset, min(min(d.x, d.y), min(d.z, d.w)), w0.y & 3u, (w0.y & 4u) != 0u);
}

// A value is (gradient, offset), and is interpolated linearly. Parilov (2009, 2.5.1) interpolates the
// distance itself, which turns a round rim into a polygon. Adding half of each sample's own
// extrapolation, d + dot(g, p - x) / 2, costs one dot product and is exact for quadratic fields.
fn graver_field_from_value(value: vec3f, p: vec2f, inside: bool, partition_index: u32) -> GraverField {
    let d = max(value.z + 0.5 * dot(value.xy, p), 0.0);
    return GraverField(d, value.xy, inside, GRAVER_FAR, vec2f(0.0), partition_index);
}

fn graver_plain(corners: GraverCorners, p: vec2f) -> GraverField {
    let q = 1.0 - p;
    let weights = vec4f(q.x * q.y, p.x * q.y, p.x * p.y, q.x * p.y);
    let value = vec3f(dot(weights, corners.gradient_x), dot(weights, corners.gradient_y), dot(weights, corners.offset));
    return graver_field_from_value(value, p, corners.first_inside, 0u);
}

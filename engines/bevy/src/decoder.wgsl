// Graver's decoder for Bevy, from `graver shader --lang bevy`. Do not edit it.
//
// Its bindings are 100 to 109 of the material's group. Bevy sets no pipeline constants, so the shader
// definition GRAVER_NO_X turns off the switch GRAVER_X, and GRAVER_USE_X turns on one that is off.
#define_import_path graver::decoder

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

// One feature map with its cut. A format 1 file is one such map, and its numbers are in a uniform. Format 2
// holds several, and a table below the first profile describes them. src/map/stack/table.rs writes it.

// Off for one layer that is neither clipped nor blended.
#ifdef GRAVER_NO_LAYERS
const GRAVER_LAYERS = false;
#else
const GRAVER_LAYERS = true;
#endif
// Off if no map has widths that vary or a pattern.
#ifdef GRAVER_NO_SWEEPS
const GRAVER_SWEEPS = false;
#else
const GRAVER_SWEEPS = true;
#endif
// Off if every map has.
#ifdef GRAVER_NO_EVEN_CUTS
const GRAVER_EVEN_CUTS = false;
#else
const GRAVER_EVEN_CUTS = true;
#endif
// Off if every map has one slice.
#ifdef GRAVER_NO_TWO_LAYERS
const GRAVER_TWO_LAYERS = false;
#else
const GRAVER_TWO_LAYERS = true;
#endif
// Each is off if the map is known to have the other format.
#ifdef GRAVER_NO_FORMAT_1
const GRAVER_FORMAT_1 = false;
#else
const GRAVER_FORMAT_1 = true;
#endif
#ifdef GRAVER_NO_FORMAT_2
const GRAVER_FORMAT_2 = false;
#else
const GRAVER_FORMAT_2 = true;
#endif

const GRAVER_STEP_ROW: i32 = 1;
const GRAVER_MAP_ROW: i32 = 2;
const GRAVER_MAP_TEXELS: i32 = 9;
const GRAVER_FIRST_BOUNDS_TEXEL: i32 = 991;

// What may change from frame to frame without encoding again. Lengths are in texels.
struct GraverParams {
    // The page's size. Its last row or column of cells may be partly off the page.
    extent: vec2f,
    // 1 on each axis along which the page repeats.
    wrap: vec2f,
    // In a swept map, the largest radius.
    width: f32,
    core: f32,
    // depth / width
    steepness: f32,
    // 1 if slice 0 bounds raised areas, -1 if sunken ones, 0 if it holds curves.
    fills: f32,
    // A bevel's height is (p(t) - bevel_floor) * bevel_scale + t * bevel_ramp.
    bevel_floor: f32,
    bevel_scale: f32,
    bevel_ramp: f32,
    // 1 to restore unit gradients; 0 for smoothed maps, whose shorter ones round off the ridges.
    unit_gradient: f32,
}

struct GraverMap {
    params: GraverParams,
    index: i32,
    profile_row: i32,
    // Among those of all maps. A map has a slice of areas, one of curves, or both.
    first_slice: i32,
    has_two_slices: bool,
    is_swept: bool,
    // In units of the deepest map's, with its sign.
    depth: f32,
    // The rise, in those units, of a slope of 1 over one texel.
    height_per_texel: f32,
    // Of what the profile covers, in units of the map's own depth.
    mean_height: f32,
    // Where its arcs, list entries and segments start in their pools.
    pool_starts: vec3u,
    // The corner and the side, in texels, of its square of the prefiltered levels. A side of 0 is all of them.
    level_square: vec3f,
}

fn graver_has_table() -> bool {
    return GRAVER_FORMAT_2 && (!GRAVER_FORMAT_1 || graver_profile_rows() > 1u);
}

fn graver_map_texel(index: i32, texel: i32) -> vec4f {
    return graver_load_profile(vec2i(index * GRAVER_MAP_TEXELS + texel, GRAVER_MAP_ROW));
}

// `first` are the first map's numbers.
fn graver_map(first: GraverParams, index: i32) -> GraverMap {
    if !GRAVER_LAYERS || !graver_has_table() {
        return GraverMap(first, 0, 0, 0, graver_slice_count() > 1u, false, sign(first.steepness), 0.0, 0.0, vec3u(0u), vec3f(0.0));
    }
    let cut = graver_map_texel(index, 0);
    let bevel = graver_map_texel(index, 1);
    let form = graver_map_texel(index, 2);
    return GraverMap(
        GraverParams(first.extent, first.wrap, cut.x, cut.y, cut.z, cut.w, bevel.x, bevel.y, bevel.z, first.unit_gradient),
        index, select(GRAVER_MAP_ROW + index, 0, index == 0), select(index, i32(form.x), GRAVER_TWO_LAYERS),
        form.y == 2.0, form.y == 0.0, form.z, form.w, bevel.w,
        vec3u(graver_map_texel(index, 3).xyz), graver_map_texel(index, 4).xyz);
}

fn graver_has_two_slices(map: GraverMap) -> bool {
    return GRAVER_TWO_LAYERS && map.has_two_slices;
}

fn graver_is_swept(map: GraverMap) -> bool {
    return GRAVER_SWEEPS && (!GRAVER_EVEN_CUTS || map.is_swept);
}

// Fetches corners and cell words, from format 1's rows or format 2's tiles. src/map/stack/atlas.rs lays those out.

// Off if corners are known to have one word, or two.
#ifdef GRAVER_NO_WIDE_CORNERS
const GRAVER_WIDE_CORNERS = false;
#else
const GRAVER_WIDE_CORNERS = true;
#endif
#ifdef GRAVER_NO_NARROW_CORNERS
const GRAVER_NARROW_CORNERS = false;
#else
const GRAVER_NARROW_CORNERS = true;
#endif

const GRAVER_TILE_CELLS: i32 = 15;
// The word of a swept map's cell that is far from every curve.
const GRAVER_WIDEST: u32 = 65535u;

// Where a corner, and the cell that it starts, are stored.
struct GraverAddress {
    texel: vec2i,
    layer: i32,
    // Of narrow distances, or 0 for wide corners.
    step: f32,
    // Among the list entries.
    record: u32,
    // No curve comes near the tile.
    is_bare: bool,
}

fn graver_address(corner: vec2i, slice: i32) -> GraverAddress {
    if !graver_has_table() {
        return GraverAddress(corner, slice, 0.0, 0u, false);
    }
    // A division by 15, exact on any grid.
    let tile = (corner * 34953) >> vec2u(19u);
    let entry = graver_load_tile(tile, slice);
    let slot = vec2i(vec2u(entry.x, entry.x >> 10u) & vec2u(1023u));
    return GraverAddress(
        slot * (GRAVER_TILE_CELLS + 1) + (corner - tile * GRAVER_TILE_CELLS), 0,
        bitcast<f32>((entry.x >> 20u) << 19u), entry.y & 0x7fffffffu, entry.y >= 0x80000000u);
}

// The distance (x) and its gradient (yz). The last word's lowest bits are the kind (0-1) and inside (2). A wide corner
// is a gradient (2 x snorm16) and a distance (f32). A narrow one has an angle (bits 3-16) and a distance in steps.
fn graver_unpack_corner(words: vec2u, step: f32) -> vec3f {
    if !graver_is_narrow(step) {
        return vec3f(bitcast<f32>(words.y & 0xfffffff0u), unpack2x16snorm(words.x));
    }
    let turn = f32(bitcast<i32>(words.x << 15u) >> 18u) * (1.0 / 4096.0);
    let diamond = vec2f(1.0 - abs(turn), 2.0 * clamp(turn, -1.0, 1.0) - turn);
    return vec3f(f32(words.x >> 17u) * step, diamond * select(inverseSqrt(dot(diamond, diamond)), 0.0, (words.x & 3u) == 3u));
}

fn graver_is_narrow(step: f32) -> bool {
    return GRAVER_FORMAT_2 && GRAVER_NARROW_CORNERS && (!GRAVER_WIDE_CORNERS || step > 0.0);
}

fn graver_corner_flags(words: vec2u, step: f32) -> u32 {
    return select(words.y, words.x, graver_is_narrow(step));
}

fn graver_corners(cell: vec2i, slice: i32) -> GraverCorners {
    let at = graver_address(cell, slice);
    let first = graver_load_corner(at.texel, at.layer);
    let c0 = graver_unpack_corner(first, at.step);
    let c1 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(1, 0), at.layer), at.step);
    let c2 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(1, 1), at.layer), at.step);
    let c3 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(0, 1), at.layer), at.step);
    let offset = vec4f(c0.x, c1.x, c2.x, c3.x) - 0.5 * vec4f(0.0, c1.y, c2.y + c2.z, c3.z);
    let flags = graver_corner_flags(first, at.step);
    return GraverCorners(
        vec4f(c0.y, c1.y, c2.y, c3.y), vec4f(c0.z, c1.z, c2.z, c3.z), offset, min(min(c0.x, c1.x), min(c2.x, c3.x)),
        select(flags & 3u, GRAVER_PLAIN, (flags & 3u) == 3u), (flags & 4u) != 0u);
}

// The field at one corner, where it is exact. `offset` is 0 or 1 each way.
fn graver_corner(at: GraverAddress, offset: vec2i) -> GraverField {
    let words = graver_load_corner(at.texel + offset, at.layer);
    let value = graver_unpack_corner(words, at.step);
    return GraverField(value.x, value.yz, (graver_corner_flags(words, at.step) & 4u) != 0u, GRAVER_FAR, vec2f(0.0), 0u);
}

// A record has a word for each row: a bit for each cell that takes the next word, and where the word before lies.
fn graver_cell_word(cell: vec2i, slice: i32) -> u32 {
    if !graver_has_table() {
        return graver_load_cell(cell, slice);
    }
    let at = graver_address(cell, slice);
    let within = vec2u(at.texel & vec2i(GRAVER_TILE_CELLS));
    let row = graver_load_index(at.record + within.y);
    let word = graver_load_index(at.record + (row >> 16u) + countOneBits(row & ((2u << within.x) - 1u)));
    return select(word, GRAVER_WIDEST, GRAVER_SWEEPS && at.is_bare);
}

// Cut cells. The twin is src/map/decode/cut.rs.
//
// A hybrid map's hold one smooth curve, so their corners are interpolated with signs, and the arc only puts the crease
// in its exact place. Maps of the thesis's methods take the eight-triangle partition of Parilov (2009, 2.7).
//
// Each edge has one vertex, where an arc crosses it or else in its middle. Two spokes join opposite
// vertices and meet at the centre; four diagonals join neighbouring ones. Quadrant k holds corner k,
// and its diagonal parts an outer triangle from an inner one. An arc replaces a spoke or a diagonal.

// Off for maps whose arcs are all straight.
#ifdef GRAVER_NO_CURVED_ARCS
const GRAVER_CURVED_ARCS = false;
#else
const GRAVER_CURVED_ARCS = true;
#endif
// Off for maps that are not of the thesis's methods, and so never hold two arcs in a cell.
#ifdef GRAVER_NO_ARC_PAIRS
const GRAVER_ARC_PAIRS = false;
#else
const GRAVER_ARC_PAIRS = true;
#endif

// A quadratic p0_of + 2 b u + a u^2 with a value at each end.
struct GraverCurve {
    p0_of: vec2f,
    b: vec2f,
    a: vec2f,
    value0_of: vec3f,
    value1_of: vec3f,
    // The distance is zero all along it.
    crease: bool,
}

// A discontinuity segment. It runs to the next edge, or across from edge 0 or 1.
struct GraverArc {
    curve: GraverCurve,
    edge0_of: u32,
    edge1_of: u32,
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
    let b1 = graver_cross(chord, p - curve.p0_of);
    if !GRAVER_CURVED_ARCS {
        return b1 > 0.0;
    }
    // Barycentric coordinates in the control triangle, each times its doubled area.
    let area = graver_cross(curve.a, curve.b);
    let b2 = graver_cross(p - curve.p0_of, curve.b);
    let between = (b1 > 0.0) == (area > 0.0) && b1 * b1 < 4.0 * (area - b1 - b2) * b2;
    return (b1 > 0.0) != between;
}

fn graver_crease_value(normal: vec2f, at: vec2f) -> vec3f {
    return vec3f(normal, -0.5 * dot(normal, at));
}

// x and y: an end's position on its edge and its normal (2 x unorm16); z: the control point
// (2 x unorm16); w: centre_u (unorm16), edge0_of (bits 16-17), edge1_of (bits 18-19).
// The gradient on the arc is its own normal, turned toward p. Algorithm 1 copies a corner's instead,
// which is off by the curve's turn across the texel.
fn graver_arc(words: vec4u, p: vec2f) -> GraverArc {
    let edge0_of = (words.w >> 16u) & 3u;
    let edge1_of = (words.w >> 18u) & 3u;
    let end0 = unpack2x16unorm(words.x);
    let end1 = unpack2x16unorm(words.y);
    let p0_of = graver_edge_point(edge0_of, end0.x);
    let p2 = graver_edge_point(edge1_of, end1.x);
    var curve = GraverCurve(p0_of, 0.5 * (p2 - p0_of), vec2f(0.0), vec3f(0.0), vec3f(0.0), true);
    if GRAVER_CURVED_ARCS {
        curve.b = unpack2x16unorm(words.z) - p0_of;
        curve.a = p2 - p0_of - 2.0 * curve.b;
    }
    let positive = graver_side(curve, p);
    let toward = select(-1.0, 1.0, positive);
    curve.value0_of = graver_crease_value(toward * graver_unpack_normal(end0.y), p0_of);
    curve.value1_of = graver_crease_value(toward * graver_unpack_normal(end1.y), p2);
    return GraverArc(curve, edge0_of, edge1_of, ((edge0_of ^ edge1_of) & 1u) == 0u, unpack2x16unorm(words.w).x, positive);
}

// A hybrid map's cut cell, with the interpolation's error on the arc taken out.
fn graver_creased(corners: GraverCorners, word: u32, p: vec2f) -> GraverField {
    let curve = graver_arc(graver_load_arc(word >> 8u), p).curve;
    let on_arc = graver_point_at(curve, graver_fraction(p, curve.p0_of, graver_point_at(curve, 1.0)));
    return graver_field_from_signed(corners, graver_interpolate(corners, p) - vec3f(0.0, 0.0, graver_interpolate(corners, on_arc).z));
}

fn graver_point_at(curve: GraverCurve, u: f32) -> vec2f {
    return curve.p0_of + u * (2.0 * curve.b + u * curve.a);
}

fn graver_value_at(curve: GraverCurve, u: f32) -> vec3f {
    let value = mix(curve.value0_of, curve.value1_of, u);
    return select(value, graver_crease_value(value.xy, graver_point_at(curve, u)), curve.crease);
}

// The stretch of a crease from u0 to u1, which may run backward.
fn graver_part(curve: GraverCurve, u0: f32, u1: f32) -> GraverCurve {
    let span = u1 - u0;
    return GraverCurve(
        graver_point_at(curve, u0), (curve.b + curve.a * u0) * span, curve.a * span * span,
        mix(curve.value0_of, curve.value1_of, u0), mix(curve.value0_of, curve.value1_of, u1), true);
}

// Where a curve meets the line through `origin` along `direction` (equation 2.19).
fn graver_meet(curve: GraverCurve, origin: vec2f, direction: vec2f) -> f32 {
    let a = graver_cross(direction, curve.a);
    let b = 2.0 * graver_cross(direction, curve.b);
    let c = graver_cross(direction, curve.p0_of - origin);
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
    let is0 = vec4u(0u, 1u, 2u, 3u) == vec4u(arc.edge0_of);
    let is1 = vec4u(0u, 1u, 2u, 3u) == vec4u(arc.edge1_of);
    let c = arc.curve;
    let p2 = graver_point_at(c, 1.0);
    return GraverVertices(
        select(select(vertices.x, vec4f(c.p0_of.x), is0), vec4f(p2.x), is1),
        select(select(vertices.y, vec4f(c.p0_of.y), is0), vec4f(p2.y), is1),
        select(select(vertices.gradient_x, vec4f(c.value0_of.x), is0), vec4f(c.value1_of.x), is1),
        select(select(vertices.gradient_y, vec4f(c.value0_of.y), is0), vec4f(c.value1_of.y), is1),
        select(select(vertices.offset, vec4f(c.value0_of.z), is0), vec4f(c.value1_of.z), is1));
}

fn graver_join(v: GraverVertices, i: u32, j: u32) -> GraverCurve {
    let p0_of = vec2f(v.x[i], v.y[i]);
    return GraverCurve(
        p0_of, 0.5 * (vec2f(v.x[j], v.y[j]) - p0_of), vec2f(0.0),
        vec3f(v.gradient_x[i], v.gradient_y[i], v.offset[i]),
        vec3f(v.gradient_x[j], v.gradient_y[j], v.offset[j]), false);
}

fn graver_touches(arc: GraverArc, edge: u32) -> bool {
    return arc.edge0_of == edge || arc.edge1_of == edge;
}

// The part of an arc that bounds a quadrant's inner triangle, starting where it meets the other arc.
fn graver_bound(arc: GraverArc, other: GraverArc, quadrant: u32) -> GraverCurve {
    let outer_u = f32(arc.edge1_of == quadrant || arc.edge1_of == ((quadrant + 3u) & 3u));
    var span = select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), graver_touches(other, arc.edge0_of));
    if arc.across {
        span = select(vec2f(outer_u, arc.centre_u), vec2f(arc.centre_u, outer_u), other.across);
    }
    return graver_part(arc.curve, span.x, span.y);
}

// The side of the spoke that starts on `edge`, or of the arc that replaces it.
fn graver_spoke_side(spoke: GraverCurve, edge: u32, first: GraverArc, second: GraverArc, p: vec2f) -> bool {
    let side = select(graver_cross(spoke.b, p - spoke.p0_of) > 0.0, second.positive, second.across && second.edge0_of == edge);
    return select(side, first.positive, first.across && first.edge0_of == edge);
}

// Whether the arc lies between the point and corner 0. Corners edge0_of + 1 to edge1_of are on its negative side.
fn graver_hides_first_corner(arc: GraverArc) -> bool {
    return arc.positive == (arc.edge1_of < arc.edge0_of);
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
    quadrant = select(quadrant, second.edge1_of, !second.across && !second.positive);
    quadrant = select(quadrant, first.edge1_of, !first.across && !first.positive);

    let before = (quadrant + 3u) & 3u;
    let straight = graver_join(vertices, before, quadrant);
    var base = straight;
    var outer = graver_cross(straight.b, p - straight.p0_of) < 0.0;
    if !second.across && second.edge1_of == quadrant {
        base = second.curve;
        outer = !second.positive;
    }
    if !first.across && first.edge1_of == quadrant {
        base = first.curve;
        outer = !first.positive;
    }

    let share_start = paired && graver_touches(second, first.edge0_of);
    let share_end = paired && graver_touches(second, first.edge1_of);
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
        if (share_start && (first.edge0_of & 1u) == 0u) || (share_end && (first.edge1_of & 1u) == 0u) {
            spoke = leftward;
            crossing = down;
        }
        let u = graver_meet(spoke, crossing.p0_of, crossing.b);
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

// List cells: the nearest of a few true segments. The twin is src/map/decode/list.rs.

// Off for maps whose segments are all straight.
#ifdef GRAVER_NO_CURVED_SEGMENTS
const GRAVER_CURVED_SEGMENTS = false;
#else
const GRAVER_CURVED_SEGMENTS = true;
#endif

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

// From distance to the slopes that a pixel covers. The twin is src/map/decode/slopes.rs.
//
// Filtering keeps the first two moments of the slope (Olano and Baker 2010, LEAN mapping), and then
// recovers facets from them, each to be shaded by itself. Averaging the normals of a groove's two
// walls instead would draw a flat, bright line along its crease.

// Off for maps with no raised or sunken areas.
#ifdef GRAVER_NO_FILLS
const GRAVER_FILLS = false;
#else
const GRAVER_FILLS = true;
#endif

const GRAVER_PROFILE_STEPS: i32 = 1024;
// Within a quarter of a degree of upright; its square still fits the f16 of the prefiltered levels.
const GRAVER_STEEPEST = 240.0;

// Integrals over a pixel.
struct GraverSlopes {
    mean: vec2f,
    // The share of the pixel that the profile covers.
    coverage: f32,
    // The same, weighted by 1 - b(d) of equation 2.3.
    override_weight: f32,
    // xx, xy, yy
    square: vec3f,
    // The share within filled areas.
    filled: f32,
}

// A pixel as bare surface and two facets. Normals have +X right and +Y up the page.
struct GraverFacets {
    bare: vec3f,
    first: vec3f,
    second: vec3f,
    // Of bare, first and second; they add up to 1.
    weights: vec3f,
    // Slope variance, on each axis, that the two facets leave over. It widens their roughness.
    variance: f32,
}

// p(t) and p'(t). Each step of the table holds both at each of its ends, so corners stay sharp.
fn graver_profile(map: GraverMap, t: f32) -> vec2f {
    let position = saturate(t) * f32(GRAVER_PROFILE_STEPS);
    let index = min(i32(position), GRAVER_PROFILE_STEPS - 1);
    let ends = graver_load_profile(vec2i(index, map.profile_row));
    return mix(ends.xy, ends.zw, position - f32(index));
}

fn graver_is_bevel(map: GraverMap, slice: i32) -> bool {
    return GRAVER_FILLS && slice == 0 && map.params.fills != 0.0;
}

// In units of the depth.
fn graver_height(map: GraverMap, slice: i32, field: GraverField) -> f32 {
    let t = saturate(field.distance / map.params.width);
    let height = graver_profile(map, t).x;
    let bevel = f32(field.inside) * map.params.fills * ((height - map.params.bevel_floor) * map.params.bevel_scale + t * map.params.bevel_ramp);
    return select(height, bevel, graver_is_bevel(map, slice));
}

// h'(d) and 1 - b(d) of equation 2.3.
fn graver_wall(map: GraverMap, slice: i32, d: f32) -> vec2f {
    let rise = graver_profile(map, d / map.params.width).y;
    let bevel_rise = map.params.fills * (rise * map.params.bevel_scale + map.params.bevel_ramp);
    let slope = clamp(map.params.steepness * select(rise, bevel_rise, graver_is_bevel(map, slice)), -GRAVER_STEEPEST, GRAVER_STEEPEST);
    let fade = saturate((d - map.params.core) / max(map.params.width - map.params.core, GRAVER_TINY));
    return vec2f(slope, 1.0 - fade * fade * (3.0 - 2.0 * fade));
}

fn graver_outer_product(v: vec2f) -> vec3f {
    return v.xxy * v.xyy;
}

// The width, in the direction v, of the pixel with sides dx and dy.
fn graver_span(v: vec2f, dx: vec2f, dy: vec2f) -> f32 {
    return max(length(vec2f(dot(v, dx), dot(v, dy))), GRAVER_TINY);
}

// The slope at one point.
fn graver_point_slopes(map: GraverMap, slice: i32, field: GraverField) -> GraverSlopes {
    let covered = f32(field.distance < map.params.width && (field.inside || !graver_is_bevel(map, slice)));
    let wall = graver_wall(map, slice, field.distance) * covered;
    let slope = wall.x * field.gradient;
    return GraverSlopes(slope, covered, wall.y, graver_outer_product(slope), f32(field.inside && graver_is_bevel(map, slice)));
}

// The slopes over a pixel, which may hold this wall, the one across the crease, a ridge and a rim.
fn graver_pixel_slopes(map: GraverMap, slice: i32, field: GraverField, dx: vec2f, dy: vec2f) -> GraverSlopes {
    let d = field.distance;
    let span = graver_span(field.gradient, dx, dy);
    let below = saturate(0.5 + vec3f(map.params.width - d, -d, -map.params.width - d) / span);
    var shares = below.xy - below.yz;
    var filled = 0.0;
    if graver_is_bevel(map, slice) {
        filled = select(below.y, 1.0 - below.y, field.inside);
        shares *= vec2f(f32(field.inside), f32(!field.inside));
    }
    let half_span = 0.5 * span;
    let near = graver_wall(map, slice, 0.5 * (max(d - half_span, 0.0) + min(d + half_span, map.params.width)));
    let across = graver_wall(map, slice, 0.5 * clamp(half_span - d, 0.0, map.params.width));
    let slopes = vec2f(near.x, -across.x);

    let ridge_span = graver_span(field.gradient - field.rival_gradient, dx, dy);
    let rival = saturate(0.5 - min(field.rival_distance - d, ridge_span) / ridge_span);
    return GraverSlopes(
        dot(shares, slopes) * mix(field.gradient, field.rival_gradient, rival),
        shares.x + shares.y,
        dot(shares, vec2f(near.y, across.y)),
        dot(shares, slopes * slopes) * mix(graver_outer_product(field.gradient), graver_outer_product(field.rival_gradient), rival),
        filled);
}

// The height in the middle of what the profile covers of a pixel. Unlike that at the pixel's centre, it tells a
// rim that goes down from one that goes up.
fn graver_wall_height(map: GraverMap, slice: i32, field: GraverField, dx: vec2f, dy: vec2f) -> f32 {
    let half_span = 0.5 * graver_span(field.gradient, dx, dy);
    let d = select(field.distance, -field.distance, graver_is_bevel(map, slice) && !field.inside);
    var middle = field;
    middle.distance = 0.5 * (max(d - half_span, 0.0) + min(d + half_span, map.params.width));
    middle.inside = d + half_span > 0.0;
    return graver_height(map, slice, middle);
}

// One relief on top of another, taken to be independent within the pixel.
fn graver_add_slopes(a: GraverSlopes, b: GraverSlopes) -> GraverSlopes {
    return GraverSlopes(
        a.mean + b.mean,
        a.coverage + b.coverage - a.coverage * b.coverage,
        a.override_weight + b.override_weight - a.override_weight * b.override_weight,
        a.square + b.square + a.mean.xxy * b.mean.xyy + b.mean.xxy * a.mean.xyy,
        a.filled + b.filled - a.filled * b.filled);
}

// Two reliefs that each take a share of the pixel.
fn graver_share_slopes(a: GraverSlopes, b: GraverSlopes, shares: vec2f) -> GraverSlopes {
    return GraverSlopes(
        a.mean * shares.x + b.mean * shares.y, dot(vec2f(a.coverage, b.coverage), shares),
        dot(vec2f(a.override_weight, b.override_weight), shares), a.square * shares.x + b.square * shares.y,
        dot(vec2f(a.filled, b.filled), shares));
}

fn graver_mix_slopes(a: GraverSlopes, b: GraverSlopes, share: f32) -> GraverSlopes {
    return graver_share_slopes(a, b, vec2f(1.0 - share, share));
}

// Parilov (2009), equation 2.3, divided through by its root. The factor printed there as a Laplacian
// is the gradient's squared length.
fn graver_blend(slope: vec2f, override_weight: f32, base: vec3f) -> vec3f {
    return normalize(mix(base, normalize(vec3f(-slope.x, slope.y, 1.0)), override_weight));
}

// Two equally steep facets with the given moments. Two walls of a groove or a ridge come back exactly.
fn graver_facets(slopes: GraverSlopes, base: vec3f) -> GraverFacets {
    let coverage = saturate(slopes.coverage);
    // Less than this cannot show, and is mostly rounding error.
    let scale = 1.0 / max(coverage, 1e-4);
    let mean = slopes.mean * scale;
    let covariance = slopes.square * scale - graver_outer_product(mean);
    let half_difference = 0.5 * (covariance.x - covariance.z);
    let half_gap = length(vec2f(half_difference, covariance.y));
    let longer = half_gap + abs(half_difference);
    let axis = graver_unit(select(vec2f(covariance.y, longer), vec2f(longer, covariance.y), half_difference >= 0.0));
    let along = dot(mean, axis);
    let reach = sqrt(along * along + 2.0 * half_gap);
    let first_share = 0.5 + 0.5 * along / max(reach, GRAVER_TINY);
    let override_weight = saturate(slopes.override_weight * scale);
    return GraverFacets(
        base,
        graver_blend(mean + (reach - along) * axis, override_weight, base),
        graver_blend(mean - (reach + along) * axis, override_weight, base),
        vec3f(1.0 - coverage, coverage * first_share, coverage * (1.0 - first_share)),
        max(0.5 * (covariance.x + covariance.z) - half_gap, 0.0) * override_weight * override_weight);
}

// For a normal map. Lighting should shade the facets and average the results.
fn graver_mean_normal(facets: GraverFacets) -> vec3f {
    return normalize(facets.weights.x * facets.bare + facets.weights.y * facets.first + facets.weights.z * facets.second);
}

// Patterns along a curve. The twin is src/map/decode/pattern.rs.
//
// Each is a second distance, along the curve from the middle of a repeat. The profile is then taken at the
// hypotenuse of the two, so beads are true spheres and every pattern suits every profile.

// Off if no map has a pattern.
#ifdef GRAVER_NO_PATTERNS
const GRAVER_PATTERNS = false;
#else
const GRAVER_PATTERNS = true;
#endif

// Repeats a pixel between which a pattern fades into an even cut.
const GRAVER_PATTERN_FADES_FROM: f32 = 0.25;
const GRAVER_PATTERN_FADES_FULLY: f32 = 0.7;

// src/relief/pattern.rs explains the fields.
struct GraverPattern {
    pitch: f32,
    amount: f32,
    shear: f32,
    bow: f32,
    end: f32,
    cap_range: vec2f,
    peak: f32,
    is_crossed: bool,
}

// A point in the frame of a curve. Each coordinate is a value (x) with its gradient (yz), in texels.
struct GraverPlace {
    // Along the curve from the start of the segment, and across it with a sign.
    along: vec3f,
    across: vec3f,
    radius: vec3f,
    // How far along the curve the segment starts, and the curve's length.
    start: f32,
    curve_length: f32,
    is_closed: bool,
}

struct GraverRepeat {
    // In radii, with its gradient.
    offset: vec3f,
    // The gradient beyond the nearest crease, and the share of the pixel that lies there.
    other_gradient: vec2f,
    other_share: f32,
    // How far it has faded because the repeats are too fine for the pixel.
    fade: f32,
}

fn graver_pattern(map: GraverMap) -> GraverPattern {
    let size = graver_map_texel(map.index, 6);
    let shape = graver_map_texel(map.index, 7);
    return GraverPattern(size.x, size.y, size.z, size.w, shape.x, shape.yz, shape.w, graver_map_texel(map.index, 8).x > 0.0);
}

// 0 at the peak of each repeat, and 1 between repeats and outside the `range` of phases.
fn graver_zigzag(phase: vec3f, peak: f32, range: vec2f) -> vec3f {
    let from_peak = fract(phase.x) - peak;
    let zigzag = vec3f(from_peak, phase.yz) / select(-peak, 1.0 - peak, from_peak > 0.0);
    return select(zigzag, vec3f(1.0, 0.0, 0.0), phase.x < range.x || phase.x > range.y);
}

fn graver_repeat(pattern: GraverPattern, place: GraverPlace, dx: vec2f, dy: vec2f) -> GraverRepeat {
    let count = max(floor(place.curve_length / pattern.pitch + 0.5), 1.0);
    // A curve that is too short for one repeat shows the middle of one.
    let pitch = max(place.curve_length / count, 0.5 * pattern.pitch);
    // The whole repeats are dropped first, so that f32 holds the rest at any zoom.
    let start = (place.start - 0.5 * place.curve_length) / pitch + 0.5 * count;
    let range = select(vec2f(0.0, count) - floor(start), vec2f(-GRAVER_FAR, GRAVER_FAR), place.is_closed);
    let radius = place.radius.x;
    let side = place.across.x / radius;
    let bow = pattern.bow * side * vec3f(place.across.x, 2.0 * place.across.yz - side * place.radius.yz);
    let phase = vec3f(fract(start), 0.0, 0.0) + (place.along + bow) / pitch;
    let shear = pattern.shear * place.across / pitch;

    let one = graver_zigzag(phase + shear, pattern.peak, range);
    let other = select(one, graver_zigzag(phase - shear, pattern.peak, range), pattern.is_crossed);
    let zigzag = select(one, other, other.x > one.x);
    let lower = select(other, one, other.x > one.x);
    let gap_share = saturate(0.5 - (1.0 - zigzag.x) / graver_span(zigzag.yz, dx, dy));
    let cross_share = f32(pattern.is_crossed) * saturate(0.5 - (zigzag.x - lower.x) / graver_span(zigzag.yz - lower.yz, dx, dy));

    let round_cap = 2.0 * radius / pitch;
    let cap = clamp(round_cap, pattern.cap_range.x, pattern.cap_range.y);
    let level = max(pattern.end - cap, 0.0);
    let gain = pattern.amount / cap * f32(zigzag.x > level);
    let offset = gain * (zigzag.x - level);
    // A round cap grows with the radius.
    let growth = f32(cap == round_cap) * (offset - gain * cap * f32(level > 0.0)) * place.radius.yz / radius;

    let fade = smoothstep(GRAVER_PATTERN_FADES_FROM, GRAVER_PATTERN_FADES_FULLY, graver_span((phase + shear).yz, dx, dy));
    let mean = min(0.5 * pattern.amount * (1.0 - level) / cap, 0.7);
    return GraverRepeat(
        vec3f(mix(offset, mean, fade), gain * zigzag.yz - growth),
        gain * select(-zigzag.yz, lower.yz, cross_share > gap_share) - growth,
        max(gap_share, cross_share), fade);
}

// Swept maps, whose curves each have a radius that may vary along them. The twin is src/map/decode/sweep.rs.
//
// A point belongs to the place on a curve where d - r is least, so a V-groove is exactly what a cone leaves. Of
// several such places the deepest cut wins, which need not be the nearest. Corners hold d - r + width.

// The cosine by which a point may lie past a segment's end and still count as beside it. It covers rounded joints.
const GRAVER_BESIDE: f32 = 0.005;
const GRAVER_THINNEST = 1e-3;
// An upright rim is so only for a moment, and must not claim the pixels around it.
const GRAVER_STEEPEST_RIVAL = 2.0;
// The range of the radius's gradient in a plain cell's word.
const GRAVER_MAX_FLARE: f32 = 0.5;

// One cut as seen from a point.
struct GraverSweep {
    // With the pattern's.
    distance: f32,
    // That of distance / radius, times the radius.
    gradient: vec2f,
    // With its gradient.
    radius: vec3f,
    // As a share of the curve's length.
    along: f32,
    // The gradient beyond a crease of the pattern, and the share of the pixel that lies there.
    other_gradient: vec2f,
    other_share: f32,
    // False past a joint, where the next segment does better.
    counts: bool,
}

// Where the radius grows by 2 half_rate over 2 half_tangent, the cone that cuts deepest at a point stands this far
// from the point's foot.
fn graver_lean(offset: vec2f, half_tangent: vec2f, half_rate: f32) -> vec2f {
    let square = max(dot(half_tangent, half_tangent), GRAVER_TINY);
    let tangent_of_lean = half_rate * inverseSqrt(max(square - half_rate * half_rate, 1e-4 * square));
    return half_tangent * (abs(graver_cross(half_tangent, offset)) / square * tangent_of_lean);
}

// A swept segment is four words. The first two are a segment's, with the unit tangent of the segment that follows
// in place of all flags but the first. The third: the radius as r + 2 b t + a t^2, and its slope along the segment
// that follows. The fourth: the arc length in the same form, and the whole curve's, negated if that is closed.
fn graver_sweep(pattern: GraverPattern, index: u32, cell: vec2i, p: vec2f, dx: vec2f, dy: vec2f) -> GraverSweep {
    let head = graver_load_segment(2u * index);
    let shape = bitcast<vec4f>(graver_load_segment(2u * index + 1u));
    let radii = bitcast<vec4f>(graver_load_segment(2u * index + 2u));
    let lengths = bitcast<vec4f>(graver_load_segment(2u * index + 3u));
    let r = graver_segment_start(head, cell, p);
    let b = shape.xy;
    let a = select(vec2f(0.0), shape.zw, GRAVER_CURVED_SEGMENTS);
    var t = graver_foot(r - graver_lean(r + b + 0.375 * a, b + 0.5 * a, radii.y + 0.5 * radii.z), b, a);
    if GRAVER_CURVED_SEGMENTS {
        t = graver_descend(r - graver_lean(r + (2.0 * b + a * t) * t, b + a * t, radii.y + radii.z * t), b, a, t);
    }
    let half_tangent = b + a * t;
    let away = -(r + (b + half_tangent) * t);
    let d = length(away);
    let per_speed = inverseSqrt(max(dot(half_tangent, half_tangent), GRAVER_TINY));
    let tangent = half_tangent * per_speed;
    let normal = vec2f(-tangent.y, tangent.x);
    let flare = (radii.y + radii.z * t) * per_speed;
    let level = sqrt(max(1.0 - flare * flare, 1e-4));

    // How fast d - r falls along the curve, times d.
    let fall = dot(away, tangent) + flare * d;
    let is_cap = (t <= 0.0 || t >= 1.0) && abs(fall) > GRAVER_BESIDE * d + 1e-4;
    let onward = unpack2x16snorm(head.y & 0xfffffff0u);
    let is_joined = select((head.y & 1u) != 0u, dot(onward, onward) > 0.5, t > 0.5);
    let counts = !(is_cap && is_joined && (t < 0.5 || dot(away, onward) + radii.w * d > 0.0));
    let side = select(-1.0, 1.0, graver_cross(tangent + onward * f32(is_cap && t > 0.5), away) > 0.0);
    // The gradient of d - r, which stays exact on the curve itself.
    let outward = select(side * level * normal - flare * tangent, graver_unit(away), is_cap);
    let spread = max(level * level - 0.5 * dot(away, a) * per_speed * per_speed, 0.05);
    let along_gradient = (tangent + flare * outward) / spread;
    let radius = vec3f(max(radii.x + (2.0 * radii.y + radii.z * t) * t, GRAVER_THINNEST), along_gradient * flare * f32(!is_cap));
    let gradient = outward + saturate(1.0 - d / radius.x) * radius.yz;
    let along = (2.0 * lengths.y + lengths.z * t) * t + fall * f32(!is_cap);
    var sweep = GraverSweep(d, gradient, radius, saturate((lengths.x + along) / abs(lengths.w)), gradient, 0.0, counts);

    if GRAVER_PATTERNS && pattern.amount > 0.0 {
        // The pattern runs on around a slight corner, so that a polyline shows no slivers.
        let runs_on = !is_cap || (t > 0.5 && dot(tangent, onward) > 0.9);
        let across = select(vec3f(dot(away, normal), normal), side * vec3f(d, outward), is_cap && is_joined);
        let place = GraverPlace(vec3f(along, along_gradient * f32(runs_on)), across, radius, lengths.x, abs(lengths.w), lengths.w < 0.0);
        let repeat = graver_repeat(pattern, place, dx, dy);
        let offset = repeat.offset.x * radius.x;
        sweep.distance = max(length(vec2f(d, offset)), GRAVER_TINY);
        let even = gradient * max(d, GRAVER_TINY) / sweep.distance;
        let pull = radius.x * offset / sweep.distance;
        sweep.gradient = even + (1.0 - repeat.fade) * pull * repeat.offset.yz;
        sweep.other_gradient = even + (1.0 - repeat.fade) * pull * repeat.other_gradient;
        sweep.other_share = repeat.other_share;
    }
    return sweep;
}

// The cut that a pixel shows, and the slope of another that takes a share of the pixel, for a steepness of 1.
struct GraverSweeps {
    own: GraverSweep,
    rival_slope: vec2f,
    rival_share: f32,
}

// A plain cell's word holds the radius in its middle as a share of the width (unorm16), and its gradient (2 x snorm8).
fn graver_plain_sweep(map: GraverMap, field: GraverField, word: u32, p: vec2f) -> GraverSweeps {
    let flare = GRAVER_MAX_FLARE * unpack4x8snorm(word).zw;
    let radius = max(map.params.width * unpack2x16unorm(word).x + dot(flare, p - 0.5), GRAVER_THINNEST);
    let d = max(field.distance - map.params.width + radius, 0.0);
    let gradient = graver_unit(field.gradient) + saturate(1.0 - d / radius) * flare;
    return GraverSweeps(GraverSweep(d, gradient, vec3f(radius, flare), 0.0, gradient, 0.0, true), vec2f(0.0), 0.0);
}

// A profile that rises and falls has no deeper or shallower side. Such cuts meet as V-grooves would, and the profile
// is taken at the least distance in radii, `inner`. Both are continuous, so no step shows.
fn graver_merge_sweeps(deepest: GraverSweep, inner: GraverSweep) -> GraverSweep {
    let t = inner.distance / inner.radius.x;
    let t_gradient = inner.gradient / inner.radius.x;
    let own_t = deepest.distance / deepest.radius.x;
    let depth = (1.0 - own_t) * deepest.radius - vec3f(0.0, deepest.gradient);
    var merged = inner;
    merged.radius.x = depth.x / (1.0 - t);
    merged.radius = vec3f(merged.radius.x, (depth.yz + merged.radius.x * t_gradient) / (1.0 - t));
    merged.distance = t * merged.radius.x;
    merged.gradient = t_gradient * merged.radius.x;
    merged.other_gradient *= merged.radius.x / inner.radius.x;
    return merged;
}

fn graver_listed_sweeps(map: GraverMap, word: u32, cell: vec2i, p: vec2f, dx: vec2f, dy: vec2f) -> GraverSweeps {
    let pattern = graver_pattern(map);
    let is_monotone = graver_map_texel(map.index, 8).y > 0.0;
    let none = GraverSweep(GRAVER_FAR, vec2f(0.0), vec3f(1.0, 0.0, 0.0), 0.0, vec2f(0.0), 0.0, false);
    var own = none;
    var inner = none;
    // Each is a rank, which is least for the winner, and a slope.
    var first = vec3f(GRAVER_FAR, 0.0, 0.0);
    var second = first;
    var entry = word >> 8u;
    let end = entry + (word & 255u);
    loop {
        let next = graver_sweep(pattern, map.pool_starts.z + graver_load_index(entry), cell, p, dx, dy);
        let t = next.distance / next.radius.x;
        let profile = graver_profile(map, t);
        let beyond_rim = next.distance - next.radius.x;
        // The small part settles ties on a flat floor.
        let by_height = 1e-3 * beyond_rim - next.radius.x * abs(profile.x);
        let rank = select(beyond_rim, by_height, is_monotone && t < 1.0) + select(1e4, 0.0, next.counts);
        let ranked = vec3f(rank, clamp(profile.y, -GRAVER_STEEPEST_RIVAL, GRAVER_STEEPEST_RIVAL) * next.gradient + profile.x * next.radius.yz);
        let wins = rank < first.x;
        let loser = select(ranked, first, wins);
        if dot(graver_unit(next.gradient), graver_unit(own.gradient)) < GRAVER_SAME_FACET && loser.x < min(second.x, 0.0) {
            second = loser;
        }
        if wins {
            own = next;
            first = ranked;
        }
        if next.counts && t * inner.radius.x < inner.distance {
            inner = next;
        }
        entry += 1u;
        if entry >= end {
            break;
        }
    }
    if !is_monotone && inner.distance < 0.999 * inner.radius.x {
        own = graver_merge_sweeps(own, inner);
    }
    return GraverSweeps(own, second.yz, saturate(0.5 - (second.x - first.x) / graver_span(first.yz - second.yz, dx, dy)));
}

// `slopes` with a share of what they cover turned to another slope.
fn graver_with_facet(slopes: GraverSlopes, slope: vec2f, share: f32) -> GraverSlopes {
    var mixed = slopes;
    mixed.mean = mix(slopes.mean, slopes.coverage * slope, share);
    mixed.square = mix(slopes.square, slopes.coverage * graver_outer_product(slope), share);
    return mixed;
}

// `slopes` with the same slope added to all that they cover.
fn graver_tilt(slopes: GraverSlopes, tilt: vec2f) -> GraverSlopes {
    var tilted = slopes;
    tilted.mean += slopes.coverage * tilt;
    tilted.square += slopes.mean.xxy * tilt.xyy + tilt.xxy * tilted.mean.xyy;
    return tilted;
}

// `slopes` in other axes. The columns are the images of the x and y axes.
fn graver_transform_slopes(slopes: GraverSlopes, axes: mat2x2f) -> GraverSlopes {
    let square = axes * mat2x2f(slopes.square.xy, slopes.square.yz) * transpose(axes);
    var moved = slopes;
    moved.mean = axes * slopes.mean;
    moved.square = vec3f(square[0], square[1].y);
    return moved;
}

// One slice's decoder: from a position on the page to slopes, height and distance.
// The twin is src/map/decode/relief.rs.

// A software driver pays for code that no pixel runs, so whatever a map or a pass cannot need is switched off.
#ifdef GRAVER_NO_CUT_CELLS
const GRAVER_CUT_CELLS = false;
#else
const GRAVER_CUT_CELLS = true;
#endif
#ifdef GRAVER_NO_LIST_CELLS
const GRAVER_LIST_CELLS = false;
#else
const GRAVER_LIST_CELLS = true;
#endif
#ifdef GRAVER_NO_WRAPS
const GRAVER_WRAPS = false;
#else
const GRAVER_WRAPS = true;
#endif
// Filter creases, rims and ridges.
#ifdef GRAVER_NO_FILTER_EDGES
const GRAVER_FILTER_EDGES = false;
#else
const GRAVER_FILTER_EDGES = true;
#endif
// Filter pixels that span several texels.
#ifdef GRAVER_NO_FILTER_DISTANT
const GRAVER_FILTER_DISTANT = false;
#else
const GRAVER_FILTER_DISTANT = true;
#endif
// Off if every pixel does.
#ifdef GRAVER_NO_FILTER_NEAR
const GRAVER_FILTER_NEAR = false;
#else
const GRAVER_FILTER_NEAR = true;
#endif
// Off if all layers add.
#ifdef GRAVER_NO_BLENDS
const GRAVER_BLENDS = false;
#else
const GRAVER_BLENDS = true;
#endif
// Measure widths on the surface, by each pixel's stretch.
#ifdef GRAVER_USE_STRETCHES
const GRAVER_STRETCHES = true;
#else
const GRAVER_STRETCHES = false;
#endif

// A longer pixel, in texels, is distant: one cell cannot tell what it covers.
const GRAVER_DISTANT_FROM: f32 = 2.5;
// To a longer pixel than this, a crease is in its place without the arc: by default within a tenth of the pixel.
const GRAVER_ARC_PIXEL: f32 = 0.02;

// A pixel on the page.
struct GraverPixel {
    cell: vec2i,
    // Within the cell.
    p: vec2f,
    // The pixel's sides, in texels.
    dx: vec2f,
    dy: vec2f,
    // Whether the page lies on this side of the surface at all, whether here, and if not how far past its edge this is.
    has_page: bool,
    on_page: bool,
    overhang: vec2f,
    // xx, xy and yy of the symmetric matrix from steps on the surface to steps on the page.
    stretch: vec3f,
}

struct GraverRelief {
    slopes: GraverSlopes,
    // In units of the depth.
    height: f32,
    // See graver_wall_height.
    wall_height: f32,
    // In texels, exact up to the width. Where the radius varies, both are scaled to put the rim at the width.
    distance: f32,
    gradient: vec2f,
    // As a share of the curve's length, in a swept map's list cells.
    along: f32,
    // The topmost layer that cuts the pixel's centre, or -1.
    layer: i32,
}

// The position is origin + offset, in texels. A whole-numbered origin near the pixel keeps f32 exact
// at any zoom; an origin of zero is good to about 1000x.
fn graver_pixel(params: GraverParams, origin: vec2f, offset: vec2f, dx: vec2f, dy: vec2f) -> GraverPixel {
    var start = origin;
    var within = offset;
    if GRAVER_WRAPS {
        let wrapped = origin - params.wrap * floor((origin + offset) / params.extent) * params.extent;
        start = floor(wrapped);
        within += fract(wrapped);
    }
    let cell = clamp(start + floor(within), vec2f(0.0), ceil(params.extent) - 1.0);
    let p = (start - cell) + within;
    let on_page = all((vec2(GRAVER_WRAPS) & (params.wrap > vec2f(0.0))) | ((p >= vec2f(0.0)) & (p <= params.extent - cell)));
    let nearest = min(saturate(p), params.extent - cell);
    return GraverPixel(vec2i(cell), nearest, dx, dy, true, on_page, p - nearest, vec3f(1.0, 0.0, 1.0));
}

fn graver_only_if(pixel: GraverPixel, has_page: bool) -> GraverPixel {
    var kept = pixel;
    kept.has_page &= has_page;
    kept.on_page &= has_page;
    return kept;
}

// A step on the surface, as a step on the page.
fn graver_on_page_step(pixel: GraverPixel, step: vec2f) -> vec2f {
    return select(step, pixel.stretch.xy * step.x + pixel.stretch.yz * step.y, GRAVER_STRETCHES);
}

// The pixel that is a `step` away on the surface.
fn graver_moved(params: GraverParams, pixel: GraverPixel, step: vec2f) -> GraverPixel {
    var moved = graver_pixel(params, vec2f(pixel.cell), pixel.p + pixel.overhang + graver_on_page_step(pixel, step), pixel.dx, pixel.dy);
    moved.stretch = pixel.stretch;
    return graver_only_if(moved, pixel.has_page);
}

fn graver_page_uv(params: GraverParams, pixel: GraverPixel) -> vec2f {
    return (vec2f(pixel.cell) + pixel.p) / params.extent;
}

fn graver_pixel_length(pixel: GraverPixel) -> f32 {
    return sqrt(max(dot(pixel.dx, pixel.dx), dot(pixel.dy, pixel.dy)));
}

fn graver_is_distant(pixel: GraverPixel) -> bool {
    return GRAVER_FILTER_DISTANT && (!GRAVER_FILTER_NEAR || graver_pixel_length(pixel) > GRAVER_DISTANT_FROM);
}

// The level of an ordinary mipmap of the page, as hardware would choose it.
fn graver_mip_level(params: GraverParams, pixel: GraverPixel, size: vec2f) -> f32 {
    let scale = size / params.extent;
    return log2(max(max(length(pixel.dx * scale), length(pixel.dy * scale)), 1.0));
}

// A step on the page, as a step on the surface.
fn graver_on_surface(pixel: GraverPixel, step: vec2f) -> vec2f {
    if !GRAVER_STRETCHES {
        return step;
    }
    let s = pixel.stretch;
    return vec2f(s.z * step.x - s.y * step.y, s.x * step.y - s.y * step.x) / (s.x * s.z - s.y * s.y);
}

// The gradient on the surface (xy), and how much faster the page's distance grows there (z).
fn graver_stretch_gradient(pixel: GraverPixel, gradient: vec2f) -> vec3f {
    let stretched = pixel.stretch.xy * gradient.x + pixel.stretch.yz * gradient.y;
    let rate = sqrt((dot(stretched, stretched) + GRAVER_TINY) / (dot(gradient, gradient) + GRAVER_TINY));
    return vec3f(stretched / rate, rate);
}

// The field as measured on the surface. It is exact for a straight curve under an even stretch.
fn graver_stretch_field(field: GraverField, pixel: GraverPixel) -> GraverField {
    if !GRAVER_STRETCHES {
        return field;
    }
    let own = graver_stretch_gradient(pixel, field.gradient);
    let rival = graver_stretch_gradient(pixel, field.rival_gradient);
    // The rival keeps its lead, so that the ridge's filter stays where the two change places.
    let rival_distance = field.rival_distance / own.z;
    return GraverField(field.distance / own.z, own.xy, field.inside, rival_distance, rival.xy, field.partition_index);
}

fn graver_has_triangles(params: GraverParams) -> bool {
    return GRAVER_ARC_PAIRS && params.unit_gradient == 0.0;
}

// How a cell is decoded. One that the profile cannot reach is plain, whatever it holds for wider profiles.
fn graver_kind(params: GraverParams, corners: GraverCorners, pixel: GraverPixel) -> u32 {
    let max_stretch = select(1.0, max(pixel.stretch.x, pixel.stretch.z) + abs(pixel.stretch.y), GRAVER_STRETCHES);
    // No point of a cell is farther than 0.71 from a corner.
    let beyond = corners.min_distance - 0.71 > max_stretch * params.width + 0.71 * graver_pixel_length(pixel);
    let skips_arc = corners.kind == GRAVER_CUT && !graver_has_triangles(params) && graver_pixel_length(pixel) > GRAVER_ARC_PIXEL;
    return select(corners.kind, GRAVER_PLAIN, beyond || skips_arc);
}

fn graver_decoded_kind(map: GraverMap, pixel: GraverPixel, slice: i32) -> u32 {
    let corners = graver_corners(pixel.cell, map.first_slice + slice);
    return select(graver_kind(map.params, corners, pixel), corners.kind, graver_is_swept(map));
}

// A distant pixel that is filtered takes its slopes from elsewhere, and for the rest any cell may be plain.
fn graver_field(map: GraverMap, corners: GraverCorners, pixel: GraverPixel, slice: i32, filters: bool) -> GraverField {
    let params = map.params;
    var field = graver_plain(corners, pixel.p);
    if GRAVER_CUT_CELLS || GRAVER_LIST_CELLS {
        let kind = graver_kind(params, corners, pixel);
        if kind != GRAVER_PLAIN && !(filters && graver_is_distant(pixel)) {
            let word = graver_cell_word(pixel.cell, map.first_slice + slice);
            if GRAVER_CUT_CELLS && kind == GRAVER_CUT && graver_has_triangles(params) {
                field = graver_cut(corners, word + (map.pool_starts.x << 8u), pixel.p);
            } else if GRAVER_CUT_CELLS && kind == GRAVER_CUT {
                field = graver_creased(corners, word + (map.pool_starts.x << 8u), pixel.p);
            }
            if GRAVER_LIST_CELLS && kind == GRAVER_LIST {
                field = graver_list(word + (map.pool_starts.y << 8u), map.pool_starts.z, pixel.cell, pixel.p);
                // A cell that no boundary enters is on its corners' side.
                field.inside = select(field.inside, corners.first_inside, GRAVER_FILLS && corners.min_distance > 0.71);
            }
        }
    }
    field.gradient = select(field.gradient, graver_unit(field.gradient), params.unit_gradient > 0.0);
    field = graver_stretch_field(field, pixel);
    field.distance = select(GRAVER_FAR, field.distance, pixel.on_page);
    field.inside = field.inside && pixel.on_page;
    return field;
}

// `dx` and `dy` are the pixel's sides where the field is measured.
fn graver_field_relief(map: GraverMap, slice: i32, field: GraverField, dx: vec2f, dy: vec2f, filters: bool) -> GraverRelief {
    let height = graver_height(map, slice, field);
    var relief = GraverRelief(graver_point_slopes(map, slice, field), height, height, field.distance, field.gradient, 0.0, -1);
    if filters {
        relief.slopes = graver_pixel_slopes(map, slice, field, dx, dy);
        if GRAVER_BLENDS {
            relief.wall_height = graver_wall_height(map, slice, field, dx, dy);
        }
    }
    relief.layer = select(select(-1, 0, field.distance < map.params.width), i32(field.inside) - 1, graver_is_bevel(map, slice));
    return relief;
}

// Such cuts stretch with the page.
fn graver_swept_relief(map: GraverMap, corners: GraverCorners, pixel: GraverPixel, filters: bool) -> GraverRelief {
    let word = graver_cell_word(pixel.cell, map.first_slice);
    let dx = select(vec2f(0.0), pixel.dx, filters);
    let dy = select(vec2f(0.0), pixel.dy, filters);
    var sweeps = graver_plain_sweep(map, graver_plain(corners, pixel.p), select(word, GRAVER_WIDEST, !GRAVER_LIST_CELLS && corners.kind == GRAVER_LIST), pixel.p);
    if GRAVER_LIST_CELLS && corners.kind == GRAVER_LIST {
        sweeps = graver_listed_sweeps(map, word + (map.pool_starts.y << 8u), pixel.cell, pixel.p, dx, dy);
    }
    let own = sweeps.own;
    let scale = own.radius.x / map.params.width;
    var local = map;
    local.params.width *= scale;
    local.params.core *= scale;
    local.params.fills = 0.0;
    let distance = select(GRAVER_FAR, own.distance, pixel.on_page);
    var relief = graver_field_relief(local, 0, GraverField(distance, own.gradient, false, GRAVER_FAR, vec2f(0.0), 0u), dx, dy, filters);
    if filters && GRAVER_PATTERNS {
        relief.slopes = graver_with_facet(relief.slopes, graver_wall(local, 0, distance).x * own.other_gradient, own.other_share);
    }
    relief.slopes = graver_tilt(relief.slopes, map.params.steepness * relief.height * own.radius.yz);
    if filters {
        relief.slopes = graver_with_facet(relief.slopes, map.params.steepness * sweeps.rival_slope, sweeps.rival_share);
    }
    if GRAVER_STRETCHES {
        relief.slopes = graver_transform_slopes(relief.slopes, mat2x2f(pixel.stretch.xy, pixel.stretch.yz));
    }
    return GraverRelief(
        relief.slopes, relief.height * scale, relief.wall_height * scale, distance / scale, own.gradient / scale, own.along, relief.layer);
}

fn graver_slice_relief(map: GraverMap, pixel: GraverPixel, slice: i32, filters: bool) -> GraverRelief {
    let corners = graver_corners(pixel.cell, map.first_slice + slice);
    if slice == 0 && graver_is_swept(map) {
        return graver_swept_relief(map, corners, pixel, filters);
    }
    let field = graver_field(map, corners, pixel, slice, filters);
    return graver_field_relief(map, slice, field, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy), filters);
}

fn graver_add_reliefs(below: GraverRelief, above: GraverRelief) -> GraverRelief {
    return GraverRelief(
        graver_add_slopes(below.slopes, above.slopes), below.height + above.height, below.wall_height + above.wall_height,
        min(below.distance, above.distance), select(below.gradient, above.gradient, above.distance < below.distance),
        select(below.along, above.along, above.layer >= 0), max(below.layer, above.layer));
}

// Pixels that span several texels. The twin is src/map/decode/distant.rs.
//
// Such a pixel is cut into taps, each filtered from its cell's corners. Once that would take too many, prefiltered
// levels take over. Corners so stand in for the finest levels, which would be most of a map's memory.

// Off if no pixel is large enough for the levels.
#ifdef GRAVER_NO_LEVELS
const GRAVER_LEVELS = false;
#else
const GRAVER_LEVELS = true;
#endif

// A swept map's corners do not tell its slopes, so it blends straight into the levels, up to this pixel length.
const GRAVER_DISTANT_FULL: f32 = 5.5;
// Along each side of a pixel.
const GRAVER_MAX_TAPS: f32 = 8.0;
// The levels take over between these pixel widths, in units of four texels or of their finest, if that is more.
const GRAVER_LEVELS_FROM: f32 = 1.7;
const GRAVER_LEVELS_FULL: f32 = 2.0;
// A pixel counts as at least this share of its length wide.
const GRAVER_NARROWEST_PIXEL: f32 = 0.25;
// Interpolating a level blurs it by about as much again as its own texels do, so a finer one is taken.
const GRAVER_LEVEL_BIAS = -1.0;

// How far a pixel's inlays and shade have turned to their means.
fn graver_distant_share(pixel: GraverPixel) -> f32 {
    return f32(pixel.on_page) * smoothstep(GRAVER_DISTANT_FROM, GRAVER_DISTANT_FULL, graver_pixel_length(pixel));
}

// How far its slopes are those of graver_distant_slopes.
fn graver_tap_share(map: GraverMap, pixel: GraverPixel) -> f32 {
    return select(f32(pixel.on_page && graver_pixel_length(pixel) > GRAVER_DISTANT_FROM), graver_distant_share(pixel), graver_is_swept(map));
}

// Of the map's finest level.
fn graver_level_size(map: GraverMap) -> vec2f {
    if graver_has_table() {
        return graver_map_texel(map.index, 8).zw;
    }
    return ceil(0.5 * ceil(map.params.extent));
}

// Maps that share the levels have a square each, and no tap may reach into another's.
fn graver_level_uv(map: GraverMap, size: vec2f, uv: vec2f, level: f32) -> vec2f {
    let side = map.level_square.z;
    if side == 0.0 {
        return uv;
    }
    let within = (uv - map.params.wrap * floor(uv)) * size;
    let margin = 0.5 * min(exp2(ceil(level)), side);
    return (map.level_square.xy + clamp(within, vec2f(margin), vec2f(side - margin))) / graver_levels_size();
}

// Taps along the pixel's longer side, so that a grazing view is not blurred across its shorter one.
fn graver_level_slopes(map: GraverMap, pixel: GraverPixel, major: vec2f, minor_length: f32, size: vec2f, level_texels: f32) -> GraverSlopes {
    let major_length = max(length(major), GRAVER_TINY);
    let tap_length = max(max(minor_length, level_texels), major_length / GRAVER_MAX_TAPS);
    let level = max(log2(tap_length / level_texels) + GRAVER_LEVEL_BIAS, 0.0);
    let taps = clamp(ceil(1.5 * major_length / tap_length), 2.0, GRAVER_MAX_TAPS);
    // The taps span what the pixel has in excess of a single tap's own blur.
    let spread = sqrt(max(1.0 - tap_length * tap_length / (major_length * major_length), 0.0));
    let stride = major * spread / (map.params.extent * taps);
    let uv = graver_page_uv(map.params, pixel);
    var means = vec4f(0.0);
    var squares = vec4f(0.0);
    var tap = 0.5;
    loop {
        let at = graver_level_uv(map, size, uv + stride * (tap - 0.5 * taps), level);
        means += graver_sample_means(at, level);
        squares += graver_sample_squares(at, level);
        tap += 1.0;
        if tap > taps {
            break;
        }
    }
    means *= 1.0 / taps;
    squares *= 1.0 / taps;
    return GraverSlopes(means.xy, means.z, means.w, squares.xyz, squares.w);
}

// `field` with the curve that is nearest to a corner, taken as straight and seen from `p`.
fn graver_with_corner(field: GraverField, at: GraverAddress, offset: vec2i, p: vec2f) -> GraverField {
    let corner = graver_corner(at, offset);
    let gradient = select(corner.gradient, graver_unit(corner.gradient), GRAVER_ARC_PAIRS);
    let d = corner.distance + dot(gradient, p - vec2f(offset));
    // With a select of the gradient itself, Chromium's SwiftShader may never finish compiling.
    return graver_with_curve(field, abs(d), gradient * select(1.0, -1.0, d < 0.0), corner.inside != (d < 0.0));
}

fn graver_tap_slopes(map: GraverMap, slice: i32, tap: GraverPixel) -> GraverSlopes {
    let at = graver_address(tap.cell, map.first_slice + slice);
    var field = graver_with_corner(graver_no_field(), at, vec2i(0, 0), tap.p);
    field = graver_with_corner(field, at, vec2i(1, 0), tap.p);
    field = graver_with_corner(field, at, vec2i(1, 1), tap.p);
    field = graver_with_corner(field, at, vec2i(0, 1), tap.p);
    return graver_pixel_slopes(map, slice, graver_stretch_field(field, tap), graver_on_surface(tap, tap.dx), graver_on_surface(tap, tap.dy));
}

// `slopes` plus a `weight` of the pixel's taps. The last tap each way takes what is left, so that none appears at once.
// One is enough if the nearest curve, at `distance`, leaves the pixel level.
fn graver_add_taps(map: GraverMap, pixel: GraverPixel, distance: f32, slopes: GraverSlopes, weight: f32) -> GraverSlopes {
    let dx = graver_on_surface(pixel, pixel.dx);
    let dy = graver_on_surface(pixel, pixel.dy);
    let is_level = distance > map.params.width + 0.5 * sqrt(dot(dx, dx) + dot(dy, dy) + 2.0 * abs(dot(dx, dy)));
    let lengths = vec2f(length(pixel.dx), length(pixel.dy)) * f32(!is_level);
    let step = clamp(GRAVER_DISTANT_FROM / max(lengths, vec2f(GRAVER_TINY)), vec2f(1.0 / GRAVER_MAX_TAPS), vec2f(1.0));
    var sum = slopes;
    var start = vec2f(0.0);
    loop {
        let size = min(step, 1.0 - start);
        let middle = start + 0.5 * size - 0.5;
        var tap = graver_pixel(map.params, vec2f(pixel.cell), pixel.p + middle.x * pixel.dx + middle.y * pixel.dy, size.x * pixel.dx, size.y * pixel.dy);
        tap.stretch = pixel.stretch;
        var own = graver_tap_slopes(map, 0, tap);
        if graver_has_two_slices(map) {
            own = graver_add_slopes(own, graver_tap_slopes(map, 1, tap));
        }
        sum = graver_share_slopes(sum, own, vec2f(1.0, weight * size.x * size.y));
        start = select(vec2f(0.0, start.y + step.y), vec2f(start.x + step.x, start.y), start.x + step.x < 0.9999);
        // Written so that a pixel which is not finite ends the loop too.
        if !(start.y < 0.9999 && weight > 0.0) {
            break;
        }
    }
    return sum;
}

fn graver_distant_slopes(map: GraverMap, pixel: GraverPixel, distance: f32) -> GraverSlopes {
    var slopes = GraverSlopes();
    var share = 0.0;
    if GRAVER_LEVELS {
        let major = select(pixel.dy, pixel.dx, dot(pixel.dx, pixel.dx) > dot(pixel.dy, pixel.dy));
        let minor_length = abs(graver_cross(pixel.dx, pixel.dy)) / max(length(major), GRAVER_TINY);
        let size = graver_level_size(map);
        let ratios = map.params.extent / size;
        let level_texels = max(max(ratios.x, ratios.y), 2.0);
        let width = max(minor_length, GRAVER_NARROWEST_PIXEL * length(major)) / max(level_texels, 4.0);
        share = select(smoothstep(GRAVER_LEVELS_FROM, GRAVER_LEVELS_FULL, width), 1.0, graver_is_swept(map));
        if share > 0.0 {
            slopes = graver_level_slopes(map, pixel, major, minor_length, size, level_texels);
            // The levels see farther than the taps, which on level ground would add nothing.
            share = select(share, 1.0, slopes.coverage == 0.0);
            slopes = graver_share_slopes(slopes, GraverSlopes(), vec2f(share, 0.0));
        }
    }
    if GRAVER_EVEN_CUTS && share < 1.0 {
        slopes = graver_add_taps(map, pixel, distance, slopes, 1.0 - share);
    }
    return slopes;
}

// `near`, with the slopes of a distant pixel as far as it needs them.
fn graver_with_distant(map: GraverMap, pixel: GraverPixel, near: GraverRelief) -> GraverRelief {
    var relief = near;
    if graver_is_distant(pixel) && (pixel.on_page || !GRAVER_FILTER_NEAR) {
        let distant = graver_distant_slopes(map, pixel, near.distance);
        if GRAVER_FILTER_NEAR && graver_is_swept(map) {
            relief.slopes = graver_mix_slopes(relief.slopes, distant, graver_distant_share(pixel));
        } else {
            relief.slopes = graver_share_slopes(distant, GraverSlopes(), vec2f(f32(pixel.on_page), 0.0));
        }
        let mean_height = distant.coverage * map.mean_height + saturate(distant.filled - distant.coverage) * map.params.fills;
        relief.wall_height = mix(relief.wall_height, mean_height, graver_distant_share(pixel));
    }
    return relief;
}

fn graver_map_relief(map: GraverMap, pixel: GraverPixel) -> GraverRelief {
    var relief = graver_slice_relief(map, pixel, 0, GRAVER_FILTER_EDGES);
    if graver_has_two_slices(map) {
        relief = graver_add_reliefs(relief, graver_slice_relief(map, pixel, 1, GRAVER_FILTER_EDGES));
    }
    return graver_with_distant(map, pixel, relief);
}

// The whole decoder: the layers that reach a pixel, clipped and blended. The twin is src/map/stack/decoder.rs.
//
// A layer is a chain of steps, each of which decodes one map: first the areas that clip it, then its own cuts.
// One loop runs all steps, so the decoder's code exists once however many layers there are.

// Off if each layer is one step, which decodes the map of its own number.
#ifdef GRAVER_NO_CHAINS
const GRAVER_CHAINS = false;
#else
const GRAVER_CHAINS = true;
#endif

// What a step does with its map. The last three end a layer.
const GRAVER_WITHIN: i32 = 0;
const GRAVER_OUTSIDE: i32 = 1;
const GRAVER_CARRY: i32 = 2;
const GRAVER_ADD: i32 = 3;
const GRAVER_LOWEST: i32 = 4;
const GRAVER_HIGHEST: i32 = 5;

// The finest level of the mask has this many cells each way.
const GRAVER_MASK_SIDE = 128u;

struct GraverStep {
    map: i32,
    action: i32,
    next: i32,
    // Its index in the scene, where hidden layers count too.
    layer: i32,
}

// Heights are in units of the deepest map's depth, and distances are scaled to the first map's width.
struct GraverStack {
    // The layers that are done, and the steps so far of the one that is not.
    below: GraverRelief,
    own: GraverRelief,
    // What the clips leave of the pixel, and of its centre.
    clip: vec2f,
    // A bit for each layer that is not done. A layer's first step has the number of its bit.
    layers: u32,
    step: i32,
    // How much of `below` and of `own` the last blend kept.
    kept: vec2f,
}

fn graver_step(index: i32) -> GraverStep {
    if !graver_has_table() {
        return GraverStep(0, GRAVER_ADD, 0, 0);
    }
    let words = vec4i(graver_load_profile(vec2i(index, GRAVER_STEP_ROW)));
    return GraverStep(select(index, words.x, GRAVER_CHAINS), select(GRAVER_ADD, words.y, GRAVER_CHAINS || GRAVER_BLENDS), words.z, words.w);
}

// A bit for each layer that comes within `reach` texels of a pixel. The mask's finest level has those that reach a cell,
// and each coarser one those that reach its neighbours too. A single map has no mask.
fn graver_layers_near(params: GraverParams, pixel: GraverPixel, reach: f32) -> u32 {
    let cells = 1.5 * reach * f32(GRAVER_MASK_SIDE) / min(params.extent.x, params.extent.y);
    let level = select(0u, u32(clamp(ceil(log2(cells)), 1.0, 7.0)), reach > 0.0);
    let side = GRAVER_MASK_SIDE >> level;
    let cell = min(vec2u(graver_page_uv(params, pixel) * f32(side)), vec2u(side - 1u));
    // The levels lie one after another from the coarsest, so a third of this one's size comes before it.
    let before = (side * side - 1u) & 0x5555u;
    return select(1u, graver_load_mask(before + cell.y * side + cell.x), i32(graver_profile_rows()) > GRAVER_MAP_ROW + 1);
}

// The taps of a distant pixel see past its own cell.
fn graver_layers_at(params: GraverParams, pixel: GraverPixel) -> u32 {
    let texels = graver_pixel_length(pixel);
    return graver_layers_near(params, pixel, select(0.0, texels, GRAVER_FILTER_DISTANT && texels > GRAVER_DISTANT_FROM));
}

fn graver_bare() -> GraverRelief {
    return GraverRelief(GraverSlopes(), 0.0, 0.0, GRAVER_FAR, vec2f(0.0), 0.0, -1);
}

// Where no layer reaches, the first stands in, and is found bare.
fn graver_begin(layers: u32) -> GraverStack {
    let some = max(layers, 1u);
    return GraverStack(graver_bare(), graver_bare(), vec2f(1.0), some, i32(firstTrailingBit(some)), vec2f(1.0));
}

// The shares of a pixel that show the lower of two reliefs, or the higher if `sign` is -1.
fn graver_lowest_shares(below: GraverRelief, own: GraverRelief, sign: f32, pixel: GraverPixel, height_per_texel: f32) -> vec2f {
    let heights = sign * vec2f(below.wall_height, own.wall_height);
    let span = graver_span(below.slopes.mean - own.slopes.mean, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy));
    let share = saturate(0.5 + (heights.x - heights.y) / select(GRAVER_TINY, span * height_per_texel, GRAVER_FILTER_EDGES));
    var shares = vec2f(1.0 - share, share);
    if GRAVER_FILTER_DISTANT {
        // From afar, cuts that both go down each show wherever the other leaves room.
        let covers = vec2f(max(below.slopes.coverage, below.slopes.filled), max(own.slopes.coverage, own.slopes.filled));
        shares += shares.yx * select(vec2f(0.0), saturate(1.0 - covers.yx), heights < vec2f(0.0)) * graver_distant_share(pixel);
    }
    return shares;
}

// Takes in one step's `relief`, as graver_map_relief gives it. `width` is the first map's.
fn graver_advance(before: GraverStack, step: GraverStep, map: GraverMap, relief: GraverRelief, pixel: GraverPixel, width: f32) -> GraverStack {
    var stack = before;
    stack.step = step.next;
    if GRAVER_CHAINS && step.action <= GRAVER_OUTSIDE {
        let inside = vec2f(relief.slopes.filled, f32(relief.layer >= 0));
        stack.clip *= select(inside, 1.0 - inside, step.action == GRAVER_OUTSIDE);
        return stack;
    }
    let clip = select(vec2f(1.0), stack.clip, GRAVER_CHAINS);
    let scale = width / map.params.width;
    let cut = GraverRelief(
        graver_share_slopes(relief.slopes, GraverSlopes(), vec2f(clip.x, 0.0)),
        relief.height * map.depth * clip.y, relief.wall_height * map.depth * f32(clip.x > 0.0),
        select(GRAVER_FAR, relief.distance * scale, clip.y > 0.0), relief.gradient * scale, relief.along,
        select(-1, step.layer, relief.layer >= 0 && clip.y > 0.0));
    if !GRAVER_BLENDS {
        stack.below = graver_add_reliefs(stack.below, cut);
    } else if step.action == GRAVER_CARRY {
        stack.own = graver_add_reliefs(stack.own, cut);
    } else {
        let own = graver_add_reliefs(stack.own, cut);
        var blended = graver_add_reliefs(stack.below, own);
        stack.kept = vec2f(1.0);
        if step.action != GRAVER_ADD {
            let sign = select(-1.0, 1.0, step.action == GRAVER_LOWEST);
            let wins = sign * own.height < sign * stack.below.height;
            stack.kept = graver_lowest_shares(stack.below, own, sign, pixel, map.height_per_texel);
            blended.slopes = graver_share_slopes(stack.below.slopes, own.slopes, stack.kept);
            blended.height = select(stack.below.height, own.height, wins);
            blended.wall_height = sign * min(sign * stack.below.wall_height, sign * own.wall_height);
            blended.along = select(stack.below.along, own.along, wins);
            blended.layer = select(stack.below.layer, own.layer, wins);
        }
        stack.below = blended;
        stack.own = graver_bare();
    }
    if step.action >= GRAVER_ADD {
        stack.layers &= stack.layers - 1u;
        stack.step = i32(firstTrailingBit(stack.layers));
        stack.clip = vec2f(1.0);
    }
    return stack;
}

// Heights are in units of the deepest map's depth, and negative below the surface. Pass relief.slopes to
// graver_facets for the normals.
fn graver_relief(params: GraverParams, pixel: GraverPixel) -> GraverRelief {
    if !GRAVER_LAYERS {
        let map = graver_map(params, 0);
        var relief = graver_map_relief(map, pixel);
        relief.height *= map.depth;
        return relief;
    }
    var stack = graver_begin(graver_layers_at(params, pixel));
    loop {
        let step = graver_step(stack.step);
        let map = graver_map(params, step.map);
        stack = graver_advance(stack, step, map, graver_map_relief(map, pixel), pixel, params.width);
        if stack.layers == 0u {
            break;
        }
    }
    return stack.below;
}

// The relief under one point of a ray, and how far the ray may go before it must look again.
// The twin is src/map/stack/probe.rs.
//
// Lengths and heights are in the first map's texels, measured on the surface, with y down.
// The host supplies graver_on_page; one_page.wgsl is one such host.

// Within a cut, a ray looks again after this share of the width.
const GRAVER_STRIDE: f32 = 0.5;
// It aims this share of the width past a rim or a crease, so as to see the wall beyond.
const GRAVER_OVERSHOOT: f32 = 0.02;
// The share of an interpolated distance that is surely free of cuts.
const GRAVER_SURELY_LEVEL: f32 = 0.8;

// A map, and a pixel on the page that it lies on.
struct GraverOnPage {
    map: GraverMap,
    pixel: GraverPixel,
    // From that page's axes to the first map's, and the first map's texels in one of its own.
    turn: mat2x2f,
    scale: f32,
}

struct GraverProbe {
    // The height (x) and its gradient (yz).
    height: vec3f,
    // The part of that gradient which is the upright wall of a clip.
    wall: vec2f,
    // The relief is level for this far in every direction.
    level: f32,
    // How far to go, as a multiple of the ray's heading.
    stride: f32,
    // With layers, the most by which the relief rises within each of graver_radii.
    rises: vec4f,
    // False in a kind of cell that is switched off.
    is_decoded: bool,
}

// A probe takes the layers of a cell and its neighbours in the mask's second level, and so knows nothing past the first radius.
fn graver_radii(params: GraverParams) -> vec4f {
    return vec4f(2.0, 1.0, 0.5, 0.25) * min(params.extent.x, params.extent.y) / f32(GRAVER_MASK_SIDE);
}

// The table holds the GraverBounds of each layer, by its bit, and after those the whole relief's.
fn graver_table_bounds(index: u32) -> vec3f {
    return select(vec3f(GRAVER_FAR), graver_load_profile(vec2i(GRAVER_FIRST_BOUNDS_TEXEL + i32(index), GRAVER_MAP_ROW)).xyz, graver_has_table());
}

fn graver_level_probe() -> GraverProbe {
    return GraverProbe(vec3f(0.0), vec2f(0.0), GRAVER_FAR, GRAVER_FAR, vec4f(0.0), true);
}

fn graver_add_probes(a: GraverProbe, b: GraverProbe) -> GraverProbe {
    return GraverProbe(
        a.height + b.height, a.wall + b.wall, min(a.level, b.level), min(a.stride, b.stride), a.rises + b.rises, a.is_decoded && b.is_decoded);
}

// With a `ramp` above zero the map is a clip, and its height is 1 within its areas. The wall between is that wide.
fn graver_probe_slice(on: GraverOnPage, slice: i32, heading: vec2f, ramp: f32) -> GraverProbe {
    let map = on.map;
    let relief = graver_slice_relief(map, on.pixel, slice, false);
    let kind = graver_decoded_kind(map, on.pixel, slice);
    // A swept map scales its distances to put the rim at the width.
    let shrink = inverseSqrt(max(dot(relief.gradient, relief.gradient), 1.0));
    let gradient = on.turn * relief.gradient * shrink;
    let width = map.params.width * shrink * on.scale;
    var rim = select(width, 0.0, graver_is_bevel(map, slice) && relief.layer < 0);
    var d = relief.distance * shrink * on.scale;
    var overshoot = GRAVER_OVERSHOOT * width;
    var height = vec3f(relief.height * map.params.steepness * map.params.width * on.scale, on.turn * relief.slopes.mean);
    if GRAVER_CHAINS && ramp > 0.0 {
        let rise = select(-1.0, 1.0, relief.layer >= 0) / ramp;
        height = vec3f(saturate(0.5 + d * rise), gradient * rise * f32(d < 0.5 * ramp));
        rim = 0.5 * ramp;
        overshoot = rim;
    }
    if on.pixel.has_page && !on.pixel.on_page {
        d = rim + length(on.pixel.overhang) * on.scale;
    }
    let level = max(d - rim, 0.0);
    let to_edge = (select(d, level, d > rim) + overshoot) / max(-dot(gradient, heading), GRAVER_TINY);
    // Among ridges, the crest of any other is at least as far as the nearest curve.
    let is_ridge = dot(height.yz, gradient) < 0.0;
    let unseen = select(GRAVER_STRIDE * width, min(GRAVER_STRIDE * width, d + 2.0 * overshoot), is_ridge);
    let stride = min(to_edge, (level + unseen) / max(length(heading), GRAVER_TINY));
    let is_decoded = (GRAVER_CUT_CELLS || kind != GRAVER_CUT) && (GRAVER_LIST_CELLS || kind != GRAVER_LIST);
    return GraverProbe(height, vec2f(0.0), GRAVER_SURELY_LEVEL * level, stride, vec4f(0.0), is_decoded || !on.pixel.on_page);
}

fn graver_probe_map(on: GraverOnPage, heading: vec2f, ramp: f32) -> GraverProbe {
    var probe = graver_probe_slice(on, 0, heading, ramp);
    if graver_has_two_slices(on.map) && ramp == 0.0 {
        probe = graver_add_probes(probe, graver_probe_slice(on, 1, heading, 0.0));
    }
    return probe;
}

// The relief at a pixel, which is `offset` from the fragment. The steps are those of graver_relief.
fn graver_probe(params: GraverParams, pixel: GraverPixel, offset: vec2f, extra_layers: u32, heading: vec2f, ramp: f32) -> GraverProbe {
    var below = graver_level_probe();
    var own = below;
    var clip = vec3f(1.0, 0.0, 0.0);
    var left = select(1u, max(graver_layers_near(params, pixel, GRAVER_TINY) | extra_layers, 1u), GRAVER_LAYERS);
    var index = i32(firstTrailingBit(left));
    loop {
        var step = GraverStep(0, GRAVER_ADD, 0, 0);
        if GRAVER_LAYERS {
            step = graver_step(index);
        }
        let is_clip = GRAVER_CHAINS && step.action <= GRAVER_OUTSIDE;
        var probe = graver_probe_map(graver_on_page(graver_map(params, step.map), pixel, offset), heading, ramp * f32(is_clip));
        if !GRAVER_LAYERS {
            return probe;
        }
        if is_clip {
            let share = select(probe.height, vec3f(1.0, 0.0, 0.0) - probe.height, step.action == GRAVER_OUTSIDE);
            clip = vec3f(clip.x * share.x, clip.x * share.yz + share.x * clip.yz);
            probe.height = vec3f(0.0);
        }
        own = graver_add_probes(own, probe);
        index = step.next;
        if step.action >= GRAVER_ADD {
            own.wall = own.height.x * clip.yz;
            own.height = own.height * clip.x + vec3f(0.0, own.wall);
            let bounds = graver_table_bounds(firstTrailingBit(left));
            own.rises = min(vec4f(bounds.y - own.height.x), bounds.z * max(graver_radii(params) - own.level, vec4f(0.0)));
            var blended = graver_add_probes(below, own);
            if GRAVER_BLENDS && step.action != GRAVER_ADD {
                let wins = (own.height.x < below.height.x) == (step.action == GRAVER_LOWEST);
                blended.height = select(below.height, own.height, wins);
                blended.wall = select(below.wall, own.wall, wins);
            }
            below = blended;
            own = graver_level_probe();
            clip = vec3f(1.0, 0.0, 0.0);
            left &= left - 1u;
            index = i32(firstTrailingBit(left));
        }
        if left == 0u {
            break;
        }
    }
    return below;
}

// Where a ray meets the relief. The twin is src/map/stack/march.rs.
//
// The gap between a ray and the relief is a function of t, and each probe gives its value and its rate. A ray leaps
// over level ground, and takes Newton's step toward a wall, which is exact if the wall is flat. Where the gap falls
// and then grows, the ray has passed a crest, which lies where the two tangents meet. How narrowly it missed gives
// both the filter of an occluding edge and a penumbra.

const GRAVER_MAX_PROBES: f32 = 64.0;
// A ray lengthens its strides so as to cross the whole relief within this many. The rest are left to home in.
const GRAVER_CROSSING_PROBES: f32 = 48.0;
// Nor does it look again within this many pixels.
const GRAVER_FINEST_PIXELS = 1.5;
// A gap counts as closed below this share of a pixel or, for a point, of the range of heights.
const GRAVER_PIXEL_TOLERANCE = 0.125;
const GRAVER_POINT_TOLERANCE: f32 = 1e-4;
// The ranges of heights, in pixels, between which depth fades in.
const GRAVER_DEPTH_FROM: f32 = 1.0;
const GRAVER_DEPTH_FULL = 2.5;

// No height is outside these, in the first map's texels, and no slope is steeper.
struct GraverBounds {
    low: f32,
    high: f32,
    steepest: f32,
}

struct GraverRay {
    // Where t is 0.
    pixel: GraverPixel,
    // A bit for each layer that it may meet and that the page's mask does not hold.
    extra_layers: u32,
    // The step on the surface from the fragment to that pixel, for a host with other pages.
    origin: vec2f,
    // A unit vector with y down. A ray that falls passes the pixel at height 0, and one that climbs starts on the relief.
    direction: vec3f,
    // How fast the cone below the ray widens.
    spread: f32,
}

struct GraverRayPoint {
    t: f32,
    gap: f32,
    rate: f32,
    slope: vec2f,
    // In t. Over the first the relief is level, and over the second it cannot reach the cone.
    level: f32,
    clear: f32,
    stride: f32,
}

struct GraverMarch {
    t: f32,
    is_hit: bool,
    // The slope there, apart from that of an upright wall.
    slope: vec2f,
    wall: vec2f,
    // The crest that covers most of the cone, and that share.
    edge_t: f32,
    edge_cover: f32,
    is_decoded: bool,
}

// 0 from afar, where the relief's height is lost within a pixel, and 1 nearby.
fn graver_depth_share(bounds: GraverBounds, pixel: GraverPixel) -> f32 {
    // A slant stretches a pixel along the surface, but does not shorten what stands on it.
    let shorter_side = abs(graver_cross(pixel.dx, pixel.dy)) / max(graver_pixel_length(pixel), GRAVER_TINY);
    return smoothstep(GRAVER_DEPTH_FROM, GRAVER_DEPTH_FULL, (bounds.high - bounds.low) / max(shorter_side, GRAVER_TINY));
}

// How far in t a ray may go before the relief can have a crest in its way. Its cone is `clearance` above the probe.
fn graver_clear(params: GraverParams, bounds: GraverBounds, ray: GraverRay, probe: GraverProbe, clearance: f32) -> f32 {
    let climb = ray.direction.z;
    let pace = max(length(ray.direction.xy), 1e-6);
    let rise = bounds.steepest * pace + ray.spread;
    let by_slope = select(clearance / (rise - climb), GRAVER_FAR, rise < abs(climb));
    if !GRAVER_LAYERS {
        return by_slope;
    }
    let by_layers = min(graver_radii(params) / pace, (clearance - probe.rises) / max(-climb, GRAVER_TINY));
    return max(max(by_slope, by_layers.x), max(max(by_layers.y, by_layers.z), by_layers.w));
}

fn graver_march(params: GraverParams, bounds: GraverBounds, ray: GraverRay) -> GraverMarch {
    let heading = ray.direction.xy;
    let pace = max(length(heading), 1e-6);
    let climb = ray.direction.z;
    let dx = graver_on_surface(ray.pixel, ray.pixel.dx);
    let dy = graver_on_surface(ray.pixel, ray.pixel.dy);
    let sides = vec2f(length(dx), length(dy));
    let pixel_length = max(sides.x, sides.y);
    let range = bounds.high - bounds.low;
    let tolerance = select(GRAVER_POINT_TOLERANCE * range, max(GRAVER_PIXEL_TOLERANCE * min(sides.x, sides.y), 2e-6 * range), pixel_length > 0.0);
    let horizon = select(GRAVER_FAR, graver_radii(params).x / pace, GRAVER_LAYERS);

    var height = 0.0;
    // A falling ray starts a pixel early, so that it sees the rim which it only just clears.
    var t = select(0.0, bounds.high / climb - pixel_length / max(pace, 0.25), climb < 0.0);
    var end = bounds.low / climb;
    // The ray is known to be free up to `near`. While `far` lies beyond, a hit or a crest is between the two.
    var near = GraverRayPoint(t, 0.0, GRAVER_FAR, vec2f(0.0), 0.0, 0.0, 0.0);
    var far = near;
    var crest_gap = GRAVER_FAR;
    var march = GraverMarch(t, false, vec2f(0.0), vec2f(0.0), 0.0, 0.0, true);
    var probes = 0.0;
    loop {
        let pixel = graver_moved(params, ray.pixel, t * heading);
        let probe = graver_probe(params, pixel, ray.origin + t * heading, ray.extra_layers, heading, 8.0 * tolerance);
        let slope = probe.height.yz;
        if probes == 0.0 && climb > 0.0 {
            // A pixel on a crest is partly lit, even if its centre is on the far side.
            height = probe.height.x + min(graver_span(slope, dx, dy), 2.0 * pixel_length);
            end = (bounds.high - height) / (climb - ray.spread);
        }
        let gap = height + climb * t - probe.height.x;
        let clear = min(graver_clear(params, bounds, ray, probe, gap - ray.spread * t - pixel_length), horizon);
        let point = GraverRayPoint(t, gap, climb - dot(slope, heading), slope, min(probe.level / pace, horizon), clear, min(probe.stride, horizon));
        let is_past_crest = point.rate > ray.spread && near.rate < ray.spread && !(far.t > near.t && far.gap < 0.0);
        if gap < 0.0 || is_past_crest {
            far = point;
        } else {
            near = point;
        }

        let newton = select(GRAVER_FAR, -gap / point.rate, point.rate < 0.0);
        let span = far.t - near.t;
        var next = select(near.t + 0.5 * span, t + newton, t + newton > near.t && t + newton < far.t);
        if span > 0.0 && far.gap >= 0.0 {
            let bend = far.rate - near.rate;
            let along = (far.rate * span + near.gap - far.gap) / bend;
            let is_between = along > 0.0 && along < span;
            let least = select(min(near.gap, far.gap), near.gap + near.rate * along, is_between);
            let edge_t = near.t + clamp(along, 0.0, span);
            let reach = graver_span(mix(near.slope, far.slope, (ray.spread - near.rate) / bend), dx, dy) + ray.spread * edge_t;
            // Between two probes a hollow wall may stand higher than their tangents.
            let is_clear = least > reach + 0.25 * bend * max(span - near.level, 0.0);
            let is_found = abs(gap - crest_gap) < tolerance + 0.02 * reach || span < tolerance;
            next = near.t + select(0.5 * span, along, is_between);
            crest_gap = select(GRAVER_FAR, least, is_between);
            if is_clear || is_found {
                let cover = saturate(1.0 - least / reach);
                // What the pixel shows of a round crest lies well before its outline.
                march.edge_t = select(march.edge_t, edge_t - sqrt(reach * span / bend), cover > march.edge_cover);
                march.edge_cover = max(march.edge_cover, cover);
                near = far;
                crest_gap = GRAVER_FAR;
            }
        }
        let is_free = far.t <= near.t;
        if is_free {
            let least = max(GRAVER_FINEST_PIXELS * min(sides.x, sides.y) / pace, (end - near.t) / max(GRAVER_CROSSING_PROBES - probes, 1.0));
            let stride = max(max(near.stride, near.clear), least);
            next = min(near.t + min(stride, select(GRAVER_FAR, -near.gap / near.rate, near.rate < 0.0)), end);
        }

        let is_landed = newton >= 0.0 && newton < point.level;
        let is_closed = abs(gap) < tolerance && point.rate < 0.0;
        march.is_hit = is_landed || is_closed || (far.gap < 0.0 && (climb > 0.0 || span < tolerance));
        let limit = 2.0 * tolerance / abs(climb);
        march.t = select(t + select(0.0, clamp(newton, -limit, limit), is_closed), t + newton, is_landed);
        march.slope = slope - probe.wall;
        march.wall = probe.wall;
        // Interpolating any cell is good enough for a ray that passes well clear of it.
        march.is_decoded = probe.is_decoded || (abs(gap) - ray.spread * t > 0.75 * bounds.steepest && !march.is_hit);
        let is_out = is_free && near.t + select(0.0, max(near.level, near.clear), climb > 0.0) >= end;
        t = next;
        probes += 1.0;
        if march.is_hit || is_out || !march.is_decoded || probes >= GRAVER_MAX_PROBES {
            break;
        }
    }
    return march;
}

// The ray that comes from `to_eye`, in tangent space. From afar it turns upright, and so moves nothing.
fn graver_view_ray(bounds: GraverBounds, pixel: GraverPixel, to_eye: vec3f) -> GraverRay {
    let across = vec2f(-to_eye.x, to_eye.y) * graver_depth_share(bounds, pixel);
    return GraverRay(pixel, 0u, vec2f(0.0), normalize(vec3f(across, -max(to_eye.z, 1e-3 * length(to_eye)))), 0.0);
}

// The ray toward the top of a light whose radius is `radians`. Its cone reaches down to the light's lower edge.
fn graver_light_ray(pixel: GraverPixel, to_light: vec3f, radians: f32) -> GraverRay {
    let level = length(to_light.xy);
    let across = select(vec2f(1.0, 0.0), vec2f(to_light.x, -to_light.y) / level, level > 0.0);
    let middle = normalize(vec2f(level, to_light.z));
    let aside = sin(radians) * vec2f(-middle.y, middle.x);
    let top = normalize(max(cos(radians) * middle + aside, vec2f(1e-3)));
    let bottom = normalize(max(cos(radians) * middle - aside, vec2f(1e-3)));
    return GraverRay(pixel, 0u, vec2f(0.0), vec3f(across * top.x, top.y), graver_cross(bottom, top) / bottom.x);
}

// The share of that light which passes (x), and 1 if every cell on the way was decoded (y).
fn graver_light_share(params: GraverParams, bounds: GraverBounds, ray: GraverRay, to_light: vec3f, radians: f32) -> vec2f {
    let march = graver_march(params, bounds, ray);
    let below_horizon = 0.5 - 0.5 * (normalize(to_light).z - GRAVER_TINY) / max(radians, GRAVER_TINY);
    let hidden = select(smoothstep(0.0, 1.0, max(march.edge_cover, below_horizon)), 1.0, march.is_hit);
    return vec2f(1.0 - hidden * graver_depth_share(bounds, ray.pixel), f32(march.is_decoded));
}

// The pixel at t along a ray, with the sides that it has on a wall of that slope.
fn graver_pixel_along(params: GraverParams, ray: GraverRay, t: f32, slope: vec2f) -> GraverPixel {
    var pixel = graver_moved(params, ray.pixel, t * ray.direction.xy);
    let slide = graver_on_page_step(pixel, ray.direction.xy) / max(dot(slope, ray.direction.xy) - ray.direction.z, -0.5 * ray.direction.z);
    pixel.dx -= slide * dot(slope, graver_on_surface(pixel, pixel.dx));
    pixel.dy -= slide * dot(slope, graver_on_surface(pixel, pixel.dy));
    return pixel;
}

// The slope of a clip's upright wall (xy), and the share of the pixel that shows it (z).
fn graver_wall_facet(ray: GraverRay, wall: vec2f) -> vec3f {
    return vec3f(graver_unit(wall) * min(length(wall), GRAVER_STEEPEST), saturate(0.5 * dot(wall, ray.direction.xy) / -ray.direction.z));
}

// Binds a feature map and supplies the loads that the decoder calls.

@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> graver_params: GraverParams;
@group(#{MATERIAL_BIND_GROUP}) @binding(101) var graver_corner_texture: texture_2d_array<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(102) var graver_cell_texture: texture_2d_array<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(103) var graver_arc_texture: texture_2d<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(104) var graver_index_texture: texture_2d<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(105) var graver_segment_texture: texture_2d<u32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(106) var graver_profile_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(107) var graver_mean_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(108) var graver_square_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(109) var graver_sampler: sampler;

// Pools are laid out in rows of this many texels.
const GRAVER_POOL_WIDTH = 2048u;
// With several maps, the last rows of the list entries hold the mask of layers.
const GRAVER_MASK_ROWS = 11u;

fn graver_pool_texel(index: u32) -> vec2u {
    return vec2u(index % GRAVER_POOL_WIDTH, index / GRAVER_POOL_WIDTH);
}

fn graver_slice_count() -> u32 {
    return textureNumLayers(graver_cell_texture);
}

fn graver_load_corner(corner: vec2i, slice: i32) -> vec2u {
    return textureLoad(graver_corner_texture, corner, slice, 0).xy;
}

fn graver_load_cell(cell: vec2i, slice: i32) -> u32 {
    return textureLoad(graver_cell_texture, cell, slice, 0).x;
}

// In format 2, the texture of cells holds the table of tiles.
fn graver_load_tile(tile: vec2i, slice: i32) -> vec2u {
    return textureLoad(graver_cell_texture, tile, slice, 0).xy;
}

fn graver_load_arc(index: u32) -> vec4u {
    return textureLoad(graver_arc_texture, graver_pool_texel(index), 0);
}

fn graver_load_index(entry: u32) -> u32 {
    return textureLoad(graver_index_texture, graver_pool_texel(entry), 0).x;
}

fn graver_load_segment(word: u32) -> vec4u {
    return textureLoad(graver_segment_texture, graver_pool_texel(word), 0);
}

fn graver_load_mask(index: u32) -> u32 {
    let first_row = max(textureDimensions(graver_index_texture).y, GRAVER_MASK_ROWS) - GRAVER_MASK_ROWS;
    return graver_load_index(first_row * GRAVER_POOL_WIDTH + index);
}

fn graver_profile_rows() -> u32 {
    return textureDimensions(graver_profile_texture).y;
}

fn graver_load_profile(texel: vec2i) -> vec4f {
    return textureLoad(graver_profile_texture, texel, 0);
}

fn graver_levels_size() -> vec2f {
    return vec2f(textureDimensions(graver_mean_texture));
}

fn graver_sample_means(uv: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(graver_mean_texture, graver_sampler, uv, level);
}

fn graver_sample_squares(uv: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(graver_square_texture, graver_sampler, uv, level);
}

// For hosts whose maps all lie on one page.

// `pixel` is on the first map's page, at `step` on the surface from the fragment.
fn graver_on_page(map: GraverMap, pixel: GraverPixel, step: vec2f) -> GraverOnPage {
    return GraverOnPage(map, pixel, mat2x2f(1.0, 0.0, 0.0, 1.0), 1.0);
}

// What other programs call.

struct GraverSample {
    // In tangent space: +X right, +Y up the page and +Z out of the surface.
    normal: vec3f,
    // Above the surface, in units of the depth's size, or of the deepest layer's. A groove's floor is at -1.
    height: f32,
    // To the nearest curve, in units of the width, up to 1.
    distance: f32,
    // The share of the pixel within raised or sunken areas.
    inside: f32,
    // How much the normal varies within the pixel, from 0 to 1. Add it to the square of GGX's alpha.
    variance: f32,
    layer: i32, // The topmost layer that cuts here, from 0, or -1. Since format 2.
    along: f32, // From 0 to 1 along the curve, in a layer with a pattern or arc lengths. Since format 2.
}

// Toksvig (2005): a `mean` of unit normals is shorter the more they differ.
fn graver_normal_variance(facets: GraverFacets, mean: vec3f) -> f32 {
    return saturate(1.0 - dot(mean, mean) + (1.0 - facets.weights.x) * facets.variance);
}

// The engraving over `base`, the tangent-space normal of the surface between curves.
fn graver_sample_over(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, base: vec3f) -> GraverSample {
    let extent = graver_params.extent;
    let relief = graver_relief(graver_params, graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent));
    let facets = graver_facets(relief.slopes, base);
    let mean = mat3x3f(facets.bare, facets.first, facets.second) * facets.weights;
    return GraverSample(
        normalize(mean),
        relief.height,
        min(relief.distance / graver_params.width, 1.0),
        relief.slopes.filled,
        graver_normal_variance(facets, mean),
        relief.layer, relief.along, // Since format 2.
    );
}

// `uv` runs from 0, 0 at the page's top left corner to 1, 1. Its derivatives set the filter, and zeros
// give a point sample. None is taken here, so any stage and any branch may call this.
fn graver_sample(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f) -> GraverSample {
    return graver_sample_over(uv, uv_dx, uv_dy, vec3f(0.0, 0.0, 1.0));
}

// What other programs call for parallax and shadows. Directions are in tangent space, and need not be unit.

// A format 1 map has no table to hold its bounds, so its profile is sampled in this many steps.
const GRAVER_BOUNDS_STEPS = 16.0;

struct GraverHit {
    // What to give graver_sample and graver_shadow.
    uv: vec2f,
    uv_dx: vec2f,
    uv_dy: vec2f,
    // A crest in front that covers this share of the pixel. Shade it too and mix it in, for a smooth edge.
    edge_uv: vec2f,
    edge_cover: f32,
    // Where a clip cuts a layer off, the normal of the upright wall, and the share by which it replaces the sample's.
    wall_normal: vec3f,
    wall_share: f32,
}

fn graver_bounds(params: GraverParams) -> GraverBounds {
    if graver_has_table() {
        let bounds = graver_table_bounds(32u);
        return GraverBounds(bounds.x, bounds.y, bounds.z);
    }
    let map = graver_map(params, 0);
    // One for each slice.
    var lows = vec2f(0.0);
    var highs = vec2f(0.0);
    var steepest = vec2f(0.0);
    for (var step = 0.0; step <= GRAVER_BOUNDS_STEPS; step += 1.0) {
        let d = params.width * step / GRAVER_BOUNDS_STEPS;
        let field = GraverField(d, vec2f(0.0), true, GRAVER_FAR, vec2f(0.0), 0u);
        let heights = params.steepness * params.width * vec2f(graver_height(map, 0, field), graver_height(map, 1, field));
        lows = min(lows, heights);
        highs = max(highs, heights);
        steepest = max(steepest, abs(vec2f(graver_wall(map, 0, d).x, graver_wall(map, 1, d).x)));
    }
    let counts = vec2f(1.0, f32(graver_has_two_slices(map)));
    // The margins are for what lies between the steps.
    let margin = 0.05 * dot(counts, highs - lows);
    return GraverBounds(dot(counts, lows) - margin, dot(counts, highs) + margin, 1.5 * dot(counts, steepest));
}

// The first point of the relief that is met by a ray from `to_eye` through `uv` at height 0.
fn graver_trace(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, to_eye: vec3f) -> GraverHit {
    let extent = graver_params.extent;
    let bounds = graver_bounds(graver_params);
    let ray = graver_view_ray(bounds, graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent), to_eye);
    let march = graver_march(graver_params, bounds, ray);
    let pixel = graver_pixel_along(graver_params, ray, march.t, march.slope);
    let heading = ray.direction.xy / extent;
    let wall = graver_wall_facet(ray, march.wall);
    return GraverHit(
        uv + march.t * heading, pixel.dx / extent, pixel.dy / extent, uv + march.edge_t * heading, march.edge_cover,
        normalize(vec3f(-wall.x, wall.y, 1.0)), wall.z);
}

// The share of a light that reaches the relief at `uv`. `radians` is the light's radius, and 0 gives a hard shadow.
fn graver_shadow(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, to_light: vec3f, radians: f32) -> f32 {
    let extent = graver_params.extent;
    let bounds = graver_bounds(graver_params);
    let ray = graver_light_ray(graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent), to_light, radians);
    return graver_light_share(graver_params, bounds, ray, to_light, radians).x;
}

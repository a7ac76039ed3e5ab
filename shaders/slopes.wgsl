// From distance to the slopes that a pixel covers. The twin is src/map/decode/slopes.rs.
//
// Filtering keeps the first two moments of the slope (Olano and Baker 2010, LEAN mapping), and then
// recovers facets from them, each to be shaded by itself. Averaging the normals of a groove's two
// walls instead would draw a flat, bright line along its crease.

// Off for maps with no raised or sunken areas.
override GRAVER_FILLS: bool = true;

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

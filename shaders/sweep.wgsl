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

// Patterns along a curve. The twin is src/map/decode/pattern.rs.
//
// Each is a second distance, along the curve from the middle of a repeat. The profile is then taken at the
// hypotenuse of the two, so beads are true spheres and every pattern suits every profile.

// Off if no map has a pattern.
override GRAVER_PATTERNS: bool = true;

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

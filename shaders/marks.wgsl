// How far a pixel is inlaid, in a groove's shade, or wire. The host supplies is_filtered and first_mean_shade.

// The finish that a layer's cuts and areas get.
struct Inlay {
    // Linear colour and metalness.
    finish: vec4f,
    roughness: f32,
    // As a share of the width, and the share of that over which it fades.
    reach: f32,
    fade: f32,
    // 0 if the layer leaves the finish as it is.
    opacity: f32,
}

// How far a part of a pixel is inlaid (x) and how deep in shade it lies (y), each from 0 to 1.
alias Tint = vec2f;

fn bare_tint(map: GraverMap, slopes: GraverSlopes) -> Tint {
    let filled = saturate(slopes.filled / max(1.0 - slopes.coverage, 1e-3));
    return filled * vec2f(1.0, saturate(-map.params.fills * sign(map.params.steepness)));
}

// `t` and `span` are in units of the width.
fn cut_tint(map: GraverMap, inlay: Inlay, t: f32, span: f32, height: f32) -> Tint {
    let fade = inlay.fade * inlay.reach;
    let edge = saturate(0.5 + (inlay.reach - 0.5 * fade - t) / max(span, fade));
    // The rim's own filter ends an inlay that reaches it.
    let inlaid = select(edge, 1.0, inlay.reach >= 1.0 && fade == 0.0);
    return vec2f(inlaid, saturate(-height * sign(map.params.steepness)));
}

fn filter_span(gradient: vec2f, pixel: GraverPixel) -> f32 {
    return select(GRAVER_TINY, graver_span(gradient, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy)), is_filtered());
}

// The tint of the cut (x and y), and the share of the pixel that wire covers (z).
fn near_marks(map: GraverMap, inlay: Inlay, relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    let t = relief.distance / map.params.width;
    let span = max(filter_span(relief.gradient, pixel) / map.params.width, GRAVER_TINY);
    // Parilov (2009, 5.2) has the two alpha values swapped: the wire is what lies near a curve.
    let below = saturate(0.5 + vec2f(inlay.reach - t, -inlay.reach - t) / span);
    return vec3f(cut_tint(map, inlay, t, span, relief.height), below.x - below.y);
}

// The levels hold no distance. That at the pixel's centre serves until the whole width is below a pixel, and only the
// means are left. A swept map has only the means.
fn distant_marks(map: GraverMap, inlay: Inlay, near: vec3f, relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    let mean_shade = select(first_mean_shade(), saturate(-map.mean_height * sign(map.params.steepness)), GRAVER_LAYERS);
    let means = vec3f(inlay.reach * (1.0 - 0.5 * inlay.fade), mean_shade, relief.slopes.coverage * inlay.reach);
    let span = max(filter_span(relief.gradient, pixel), 0.3 * graver_pixel_length(pixel));
    let share = select(smoothstep(0.3, 1.5, span / map.params.width), 1.0, graver_is_swept(map));
    return mix(near, means, share * graver_distant_share(pixel));
}

fn relief_marks(map: GraverMap, inlay: Inlay, relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    var marks = near_marks(map, inlay, relief, pixel);
    if GRAVER_FILTER_DISTANT {
        marks = distant_marks(map, inlay, marks, relief, pixel);
    }
    // Filled areas are inlaid, and solid, throughout.
    return saturate(max(marks, relief.slopes.filled * vec3f(1.0, 0.0, 1.0)));
}

// A shallow cut shades itself less.
fn shade_strength(map: GraverMap) -> f32 {
    return min(2.0 * abs(map.params.steepness), 1.0);
}

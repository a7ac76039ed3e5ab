// From a pixel's normals to its displayed colour: inlays, the shade in a groove, wire and glass.

const MATERIAL_OPAQUE = 0u;
const MATERIAL_INLAID = 1u;
const MATERIAL_CUTOUT = 2u;
const MATERIAL_GLASS = 3u;
override MATERIAL: u32 = MATERIAL_OPAQUE;
override HAS_ENVIRONMENT: bool = false;
// It is the user's image rather than a studio, so it stays with the object and shows behind it.
override ENVIRONMENT_IS_LOADED: bool = false;
override TONE_MAP: u32 = TONE_FILMIC;

// An equirectangular image. src/import/environment.rs prefilters its levels for GGX.
@group(1) @binding(3) var environment_texture: texture_2d<f32>;
@group(1) @binding(4) var environment_sampler: sampler;

// Gaussian slopes would add twice their variance to alpha squared. A profile's slopes are bounded, and GGX
// has long tails, so that would reach lights which no wall faces. This share gave the least error.
const ROUGHNESS_PER_VARIANCE = 0.3;
// The width of the level whose alpha is 1. Each finer one has half the alpha.
const ROUGHEST_LEVEL_WIDTH: f32 = 16.0;
// The share of the environment's light that is taken to come from the lamp's side, and so to cast its shadow too.
// Without it a metal, which mirrors the lamp only in a highlight, would show no shadow.
const LAMP_SIDE_SHARE = 0.4;
const GLASS_INDEX = 1.5;
// Linear. The target is cleared to the same colour.
const BACKDROP = vec3f(0.0116, 0.013, 0.016);

fn prefiltered_light(direction: vec3f, alpha: f32) -> vec3f {
    let world = unit3(select(direction, (vec4f(direction, 0.0) * frame.view_from_pivot).xyz, ENVIRONMENT_IS_LOADED));
    let uv = vec2f(0.5 + atan2(world.x, -world.z + 1e-9) / (2.0 * PI), acos(clamp(world.y, -1.0, 1.0)) / PI);
    let level = log2(max(alpha * f32(textureDimensions(environment_texture).x) / ROUGHEST_LEVEL_WIDTH, 1.0));
    return textureSampleLevel(environment_texture, environment_sampler, uv, level).rgb;
}

fn gathered_light(direction: vec3f, alpha: f32) -> vec3f {
    if HAS_ENVIRONMENT {
        return prefiltered_light(direction, alpha);
    } else if MATERIAL == MATERIAL_GLASS {
        return studio(direction, alpha) + studio_window(direction, alpha);
    }
    return studio(direction, alpha);
}

fn ambient_light(normal: vec3f) -> vec3f {
    if HAS_ENVIRONMENT {
        // With an alpha of 1, the lobe of GGX is the cosine.
        return prefiltered_light(normal, 1.0);
    }
    return studio_ambient(normal);
}

fn displayed(radiance: vec3f) -> vec3f {
    return tone_map(TONE_MAP, frame.exposure * radiance);
}

fn backdrop(direction: vec3f) -> vec3f {
    if VIEW == VIEW_LIT && (ENVIRONMENT_IS_LOADED || MATERIAL == MATERIAL_GLASS) {
        return displayed(gathered_light(direction, 0.004));
    }
    return BACKDROP;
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
    return select(GRAVER_TINY, graver_span(gradient, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy)), frame.footprint > 0.0);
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
    let mean_shade = select(frame.mean_shade, saturate(-map.mean_height * sign(map.params.steepness)), GRAVER_LAYERS);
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

fn inlaid(finish: Finish, inlay: Inlay, share: f32) -> Finish {
    return Finish(
        mix(finish.colour, inlay.finish.rgb, share), mix(finish.metalness, inlay.finish.w, share),
        mix(finish.alpha, inlay.roughness * inlay.roughness, share));
}

// Light enters a thin slab through the relief and leaves through its flat back.
fn through_glass(normal: vec3f, back_normal: vec3f, to_eye: vec3f, alpha: f32) -> vec3f {
    let within = refract(-to_eye, faceForward(normal, -to_eye, normal), 1.0 / GLASS_INDEX);
    let beyond = refract(within, back_normal, GLASS_INDEX);
    return gathered_light(select(beyond, reflect(within, back_normal), dot(beyond, beyond) < 0.5), alpha);
}

// Tone mapped, because a filter must average what is displayed for a bright edge to look smooth.
fn lit(surface: Surface, page_normal: vec3f, variance: f32, tint: Tint) -> vec3f {
    var finish = surface.finish;
    // Several layers have been laid into the surface's finish already, and have their strengths in their shade.
    if MATERIAL == MATERIAL_INLAID && !GRAVER_LAYERS {
        finish = inlaid(finish, frame.inlays[0], tint.x);
    }
    finish.alpha = min(sqrt(finish.alpha * finish.alpha + ROUGHNESS_PER_VARIANCE * variance), 1.0);
    let normal = surface.view_from_page * page_normal;
    let facing_lamp = saturate(dot(normal, frame.light.xyz));
    let lamp = vec4f(frame.light.xyz, frame.light.w * surface.lamp);
    var kept = 1.0 - tint.y * frame.darkening * select(shade_strength(graver_map(graver_params, 0)), 1.0, GRAVER_LAYERS);
    var open = vec3f(1.0);
    if HAS_OCCLUSION {
        open *= mix(1.0, surface.lamp * saturate(2.0 * facing_lamp), LAMP_SIDE_SHARE);
        // What a wall hides of the environment, it replaces with light of its own colour.
        open *= (1.0 - tint.y) / (1.0 - 0.5 * tint.y * finish.colour);
        kept = 1.0;
    }
    let reflected = open * gathered_light(reflect(-surface.to_eye, normal), finish.alpha);
    var beneath = open * ambient_light(normal) + lamp.w * facing_lamp / PI;
    if MATERIAL == MATERIAL_GLASS {
        beneath = through_glass(normal, surface.view_from_page[2], surface.to_eye, finish.alpha);
    }
    return displayed(kept * shade(normal, surface.to_eye, lamp, finish, reflected, beneath));
}

// From a pixel's normals to its displayed colour: inlays, the shade in a groove, wire and glass.

const MATERIAL_OPAQUE = 0u;
const MATERIAL_INLAID = 1u;
const MATERIAL_WIRE = 2u;
const MATERIAL_GLASS = 3u;
override MATERIAL: u32 = MATERIAL_OPAQUE;
override HAS_ENVIRONMENT: bool = false;
override TONE_MAP: u32 = TONE_FILMIC;

// An equirectangular image whose levels are blurred in turn.
@group(1) @binding(3) var environment_texture: texture_2d<f32>;
@group(1) @binding(4) var environment_sampler: sampler;

const GLASS_INDEX = 1.5;
// Linear. The target is cleared to the same colour.
const BACKDROP = vec3f(0.0116, 0.013, 0.016);

// A loaded environment stays with the object, not with the camera.
fn loaded_environment(direction: vec3f, spread_radians: f32) -> vec3f {
    let world = unit3((vec4f(direction, 0.0) * frame.view_from_pivot).xyz);
    let uv = vec2f(0.5 + atan2(world.x, -world.z + 1e-9) / (2.0 * PI), acos(clamp(world.y, -1.0, 1.0)) / PI);
    let texel_radians = PI / f32(textureDimensions(environment_texture).y);
    return textureSampleLevel(environment_texture, environment_sampler, uv, log2(max(spread_radians / texel_radians, 1.0))).rgb;
}

fn gathered_light(direction: vec3f, alpha: f32) -> vec3f {
    if HAS_ENVIRONMENT {
        return loaded_environment(direction, min(1.4 * alpha, 0.7));
    } else if MATERIAL == MATERIAL_GLASS {
        return studio(direction, alpha) + studio_window(direction, alpha);
    }
    return studio(direction, alpha);
}

fn ambient_light(normal: vec3f) -> vec3f {
    if HAS_ENVIRONMENT {
        return loaded_environment(normal, 0.7);
    }
    return studio_ambient(normal);
}

fn displayed(radiance: vec3f) -> vec3f {
    return tone_map(TONE_MAP, frame.exposure * radiance);
}

fn backdrop(direction: vec3f) -> vec3f {
    if VIEW == VIEW_LIT && (HAS_ENVIRONMENT || MATERIAL == MATERIAL_GLASS) {
        return displayed(gathered_light(direction, 0.004));
    }
    return BACKDROP;
}

// How far a part of a pixel is inlaid (x) and how deep in shade it lies (y), each from 0 to 1.
alias Tint = vec2f;

fn bare_tint(slopes: GraverSlopes) -> Tint {
    let filled = saturate(slopes.filled / max(1.0 - slopes.coverage, 1e-3));
    return filled * vec2f(1.0, saturate(-graver_params.fills * sign(graver_params.steepness)));
}

// `t` and `span` are in units of the width.
fn cut_tint(t: f32, span: f32, height: f32) -> Tint {
    let fade = frame.inlay_fade * frame.inlay_reach;
    let edge = saturate(0.5 + (frame.inlay_reach - 0.5 * fade - t) / max(span, fade));
    // The rim's own filter ends an inlay that reaches it.
    let inlaid = select(edge, 1.0, frame.inlay_reach >= 1.0 && fade == 0.0);
    return vec2f(inlaid, saturate(-height * sign(graver_params.steepness)));
}

fn distant_tint() -> Tint {
    return vec2f(frame.inlay_reach * (1.0 - 0.5 * frame.inlay_fade), frame.mean_shade);
}

fn filter_span(gradient: vec2f, pixel: GraverPixel) -> f32 {
    return select(GRAVER_TINY, graver_span(gradient, pixel.dx, pixel.dy), frame.footprint > 0.0);
}

fn relief_tint(relief: GraverRelief, pixel: GraverPixel) -> Tint {
    let span = filter_span(relief.gradient, pixel) / graver_params.width;
    let near = cut_tint(relief.distance / graver_params.width, span, relief.height);
    let tint = select(near, mix(near, distant_tint(), graver_distant_share(pixel)), GRAVER_FILTER_DISTANT);
    return vec2f(max(tint.x, saturate(relief.slopes.filled)), tint.y);
}

// The share of a pixel that wire covers (Parilov 2009, 5.2, which has the two alpha values swapped).
fn wire_cover(relief: GraverRelief, pixel: GraverPixel) -> f32 {
    let radius = frame.inlay_reach * graver_params.width;
    let below = saturate(0.5 + vec2f(radius - relief.distance, -radius - relief.distance) / filter_span(relief.gradient, pixel));
    let distant_share = select(0.0, graver_distant_share(pixel), GRAVER_FILTER_DISTANT);
    return saturate(max(mix(below.x - below.y, relief.slopes.coverage * frame.inlay_reach, distant_share), relief.slopes.filled));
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
    if MATERIAL == MATERIAL_INLAID {
        finish.colour = mix(finish.colour, frame.inlay_finish.rgb, tint.x);
        finish.metalness = mix(finish.metalness, frame.inlay_finish.w, tint.x);
        finish.alpha = mix(finish.alpha, frame.inlay_roughness * frame.inlay_roughness, tint.x);
    }
    finish.alpha = min(sqrt(finish.alpha * finish.alpha + 2.0 * variance), 1.0);
    let normal = surface.view_from_page * page_normal;
    let reflected = gathered_light(reflect(-surface.to_eye, normal), finish.alpha);
    var beneath = ambient_light(normal) + frame.light.w * saturate(dot(normal, frame.light.xyz)) / PI;
    if MATERIAL == MATERIAL_GLASS {
        beneath = through_glass(normal, surface.view_from_page[2], surface.to_eye, finish.alpha);
    }
    return displayed(shade(normal, surface.to_eye, frame.light, finish, reflected, beneath) * (1.0 - frame.darkening * tint.y));
}

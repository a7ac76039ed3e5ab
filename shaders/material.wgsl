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

fn is_filtered() -> bool {
    return frame.footprint > 0.0;
}

fn first_mean_shade() -> f32 {
    return frame.mean_shade;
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

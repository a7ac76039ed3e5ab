// Physically based shading under a procedural studio. All directions are in view space:
// x right, y up, z toward the viewer, so the lights stay put while the object turns.

const PI = 3.14159265;

struct Finish {
    colour: vec3f,
    metalness: f32,
    // GGX alpha, the square of perceptual roughness.
    alpha: f32,
}

// A bar from -half_width to half_width, blurred without gaining or losing light.
fn bar(x: vec2f, half_width: vec2f, blur: f32) -> vec2f {
    let reach = 0.5 / blur;
    let rise = saturate(0.5 + (x + half_width) * reach);
    let fall = saturate(0.5 + (x - half_width) * reach);
    return rise * rise * (3.0 - 2.0 * rise) - fall * fall * (3.0 - 2.0 * fall);
}

// A rectangular light that faces the object from `centre`; `side` is its horizontal axis.
fn softbox(direction: vec3f, centre: vec3f, side: vec3f, half_size: vec2f, blur: f32) -> f32 {
    let across = bar(vec2f(dot(direction, side), dot(direction, cross(centre, side))), half_size, blur);
    return across.x * across.y * saturate(2.0 * dot(direction, centre));
}

// The radiance from `direction`, as a surface of roughness `alpha` gathers it.
fn studio(direction: vec3f, alpha: f32) -> vec3f {
    // A reflection spreads by sqrt(2) alpha, and a smoothstep's deviation is its half width over sqrt(5).
    let blur = min(0.02 + 3.2 * alpha, 1.6);
    let sky = smoothstep(-blur, blur, direction.y + 0.62);
    let glow = saturate(0.5 + 0.5 * dot(direction, vec3f(-0.6, 0.6, 0.529)));
    let glow_squared = glow * glow;
    var radiance = mix(vec3f(0.04, 0.035, 0.03), vec3f(0.085, 0.09, 0.105), sky);
    radiance += vec3f(0.42, 0.41, 0.39) * glow_squared * glow_squared;
    radiance += vec3f(1.5, 1.42, 1.3) * softbox(direction, vec3f(-0.72, 0.4, 0.567), vec3f(0.6187, 0.0, 0.7856), vec2f(0.17, 0.55), blur);
    radiance += vec3f(0.55, 0.62, 0.75) * softbox(direction, vec3f(0.8, 0.0, 0.6), vec3f(0.6, 0.0, -0.8), vec2f(0.1, 0.62), blur);
    radiance += vec3f(0.8, 0.78, 0.74) * softbox(direction, vec3f(0.0, 0.84, 0.5426), vec3f(1.0, 0.0, 0.0), vec2f(0.34, 0.17), blur);
    // A slanted strip near the camera's axis, whose sheen crosses a flat face.
    radiance += vec3f(0.5, 0.49, 0.47) * softbox(direction, vec3f(-0.09, 0.07, 0.9935), vec3f(0.8231, -0.5564, 0.1138), vec2f(0.13, 0.8), blur);
    return radiance;
}

// The studio's irradiance over pi, as one broad lobe toward its brightest lights.
fn studio_ambient(normal: vec3f) -> vec3f {
    let facing = 0.5 + 0.5 * dot(normal, vec3f(-0.6, 0.6, 0.529));
    return vec3f(0.045, 0.05, 0.06) + 0.58 * facing * facing * facing;
}

// A window at dusk behind the object, which gives glass something to refract.
fn studio_window(direction: vec3f, alpha: f32) -> vec3f {
    let blur = 0.03 + 25.0 * alpha;
    let place = fract(direction.xy * vec2f(5.5, 4.2) + 0.5 + vec2f(0.31, 0.17)) - 0.5;
    let panes = mix(bar(place, vec2f(0.44), min(blur, 0.06)), vec2f(0.88), saturate(blur - 0.3));
    let dusk = mix(vec3f(0.85, 0.42, 0.16), vec3f(0.06, 0.2, 0.5), smoothstep(-0.38, 0.22, direction.y - 0.3 * direction.x));
    return dusk * panes.x * panes.y * smoothstep(0.6, 0.9, -direction.z);
}

// GGX (Walter et al. 2007) with Hammon's (2017) approximation of the correlated Smith term, times n.l.
fn highlight(normal: vec3f, to_eye: vec3f, to_light: vec3f, alpha: f32) -> f32 {
    let n_l = saturate(dot(normal, to_light));
    let n_v = saturate(dot(normal, to_eye));
    let n_h = dot(normal, normalize(to_eye + to_light));
    let spread = alpha / (n_h * n_h * (alpha * alpha - 1.0) + 1.0);
    return spread * spread * n_l * 0.5 / (PI * mix(2.0 * n_l * n_v, n_l + n_v, alpha) + 1e-4);
}

// Radiance toward the eye. `light` is the lamp's direction and irradiance, `reflected` the environment in the
// mirror direction, and `beneath` what a white body under the coat would send back.
fn shade(normal: vec3f, to_eye: vec3f, light: vec4f, finish: Finish, reflected: vec3f, beneath: vec3f) -> vec3f {
    let n_v = dot(normal, to_eye);
    let grazing = 1.0 - saturate(abs(n_v));
    let grazing_squared = grazing * grazing;
    // Schlick (1994), weakened on rough surfaces, whose facets do not all graze.
    let f0 = mix(vec3f(0.04), finish.colour, finish.metalness);
    let fresnel = f0 + (max(vec3f(1.0 - finish.alpha), f0) - f0) * grazing_squared * grazing_squared * grazing;
    // The lamp is no point, so even a mirror shows it with some size.
    let specular = reflected + light.w * highlight(normal, to_eye, light.xyz, finish.alpha + 0.05);
    return fresnel * specular + (1.0 - fresnel) * finish.colour * (1.0 - finish.metalness) * beneath;
}

const TONE_FILMIC = 0u;
const TONE_NEUTRAL = 1u;

fn tone_map(kind: u32, radiance: vec3f) -> vec3f {
    if kind == TONE_FILMIC {
        // Narkowicz's (2016) fit of the ACES curve.
        let x = 0.7 * radiance;
        return saturate(x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14));
    } else if kind == TONE_NEUTRAL {
        // Linear up to the knee; past it the brightest channel nears 1 and the others catch up.
        let knee = 0.7;
        let peak = max(max(radiance.r, radiance.g), max(radiance.b, knee));
        let rolled = 1.0 - (1.0 - knee) * (1.0 - knee) / (peak + 1.0 - 2.0 * knee);
        return mix(vec3f(rolled), radiance * rolled / peak, 1.0 / (1.0 + 0.2 * (peak - rolled)));
    }
    return saturate(radiance);
}

fn srgb_from_linear(colour: vec3f) -> vec3f {
    return select(1.055 * pow(colour, vec3f(1.0 / 2.4)) - 0.055, 12.92 * colour, colour < vec3f(0.0031308));
}

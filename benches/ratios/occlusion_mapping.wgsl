// Ordinary parallax occlusion mapping on the plane, lit as Graver lights steel. It follows shaders/shading.wgsl.

// In page px from the page's middle, with y up.
struct View {
    page_from_view: mat4x4f,
    // The page's side, and the heights that the map holds as 0 and 1.
    side: f32,
    low: f32,
    high: f32,
    shows_normals: f32,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var heights: texture_2d<f32>;
@group(0) @binding(2) var normals: texture_2d<f32>;
@group(0) @binding(3) var bilinear: sampler;

const STEPS = 32.0;

@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(f32(index & 1u) * 4.0 - 1.0, f32(index & 2u) * 2.0 - 1.0, 0.0, 1.0);
}

// A point is a UV and a height from 0 to 1.
fn gap(point: vec3f) -> f32 {
    return point.z - textureSampleLevel(heights, bilinear, point.xy, 0.0).x;
}

@fragment
fn draw(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let in_view = normalize(vec3f(0.25 * (position.xy / 512.0 - 1.0) * vec2f(1.0, -1.0), -1.0));
    let ray = (view.page_from_view * vec4f(in_view, 0.0)).xyz;
    let eye = view.page_from_view[3].xyz;
    let to_uv = vec2f(1.0, -1.0) / view.side;
    let step = vec3f(ray.xy * to_uv * (view.low - view.high) / ray.z, -1.0) / STEPS;
    var point = vec3f(0.5 + (eye.xy + ray.xy * (view.high - eye.z) / ray.z) * to_uv, 1.0);
    var gaps = vec2f(1e9);
    loop {
        gaps = vec2f(gaps.y, gap(point));
        if gaps.y <= 0.0 || point.z <= 0.0 {
            break;
        }
        point += step;
    }
    point += step * gaps.y / (gaps.x - gaps.y);
    let stored = textureSampleLevel(normals, bilinear, point.xy, 0.0).xyz;
    let normal = normalize((vec4f(2.0 * stored - 1.0, 0.0) * view.page_from_view).xyz);
    let steel = Finish(vec3f(0.56, 0.57, 0.58), 1.0, 0.1);
    let lamp = vec4f(-0.5, 0.59, 0.634, 0.9);
    let radiance = shade(normal, -in_view, lamp, steel, studio(reflect(in_view, normal), steel.alpha), studio_ambient(normal));
    return vec4f(select(srgb_from_linear(tone_map(TONE_FILMIC, radiance)), stored, view.shows_normals > 0.0), 1.0);
}

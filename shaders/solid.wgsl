// A carved solid as a slicer shows it: each triangle flat, in matt clay, with its edges on top if asked.

struct View {
    clip_from_solid: mat4x4f,
    view_from_solid: mat4x4f,
    // The edges' opacity, in x.
    wire: vec4f,
}

@group(0) @binding(0) var<uniform> view: View;

struct Corner {
    @builtin(position) clip: vec4f,
    @location(0) weights: vec3f,
    @location(1) @interpolate(flat) colour: vec3f,
}

// An instance is a triangle. Its normal is found here, since derivatives are too coarse on slivers.
@vertex
fn place(
    @builtin(vertex_index) corner: u32,
    @location(0) a: vec3f,
    @location(1) b: vec3f,
    @location(2) c: vec3f,
    @location(3) colour: vec4f,
) -> Corner {
    let weights = vec3f(vec3u(corner) == vec3u(0u, 1u, 2u));
    let clip = view.clip_from_solid * vec4f(mat3x3f(a, b, c) * weights, 1.0);
    let normal = normalize((view.view_from_solid * vec4f(cross(b - a, c - a), 0.0)).xyz);
    let facing = normal * select(-1.0, 1.0, normal.z >= 0.0);
    let key = max(dot(facing, vec3f(-0.55, 0.65, 0.52)), 0.0);
    let fill = max(dot(facing, vec3f(0.7, -0.1, 0.7)), 0.0);
    return Corner(clip, weights, colour.rgb * pow(0.05 + 0.95 * key * key + 0.2 * fill, 1.0 / 2.2));
}

@fragment
fn paint(in: Corner) -> @location(0) vec4f {
    let pixels = in.weights / fwidth(in.weights);
    let edge = saturate(0.8 - min(pixels.x, min(pixels.y, pixels.z)));
    return vec4f(mix(in.colour, vec3f(0.05, 0.1, 0.2), edge * view.wire.x), 1.0);
}

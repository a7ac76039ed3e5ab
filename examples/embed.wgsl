// The program's own shader. `graver::shader::wgsl` goes before it.

struct Varyings {
    @builtin(position) clip: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Varyings {
    let uv = 2.0 * vec2f(f32(index & 1u), f32(index >> 1u));
    return Varyings(vec4f((uv - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0), uv);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4f {
    let relief = graver_sample(in.uv, dpdx(in.uv), dpdy(in.uv));

    let light = normalize(vec3f(-0.5, 0.6, 0.6));
    let clay = mix(vec3f(0.75, 0.42, 0.25), vec3f(0.3, 0.12, 0.06), saturate(-relief.height));
    return vec4f(clay * (0.08 + saturate(dot(relief.normal, light))), 1.0);
}

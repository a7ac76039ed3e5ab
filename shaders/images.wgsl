// The ordinary normal maps that lie over the page. Both hold (n + 1) / 2, with +Y up.

@group(1) @binding(1) var base_normal_texture: texture_2d<f32>;
// What `--method normal-map` draws.
@group(1) @binding(2) var baked_normal_texture: texture_2d<f32>;

override HAS_BASE_NORMAL: bool = false;

fn sample_page(image: texture_2d<f32>, params: GraverParams, pixel: GraverPixel) -> vec4f {
    let level = graver_mip_level(params, pixel, vec2f(textureDimensions(image)));
    let texel = textureSampleLevel(image, graver_sampler, graver_page_uv(params, pixel), level);
    return select(vec4f(0.5, 0.5, 1.0, 1.0), texel, pixel.on_page);
}

fn stored_normal(texel: vec4f) -> vec3f {
    // The offset keeps opposite normals from averaging to nothing.
    return normalize(texel.xyz * 2.0 - vec3f(1.0, 1.0, 0.999999));
}

// The slopes of two normal maps add.
fn add_normals(one: vec3f, other: vec3f) -> vec3f {
    return normalize(vec3f(one.xy * other.z + other.xy * one.z, max(one.z * other.z, 1e-4)));
}

fn base_normal(pixel: GraverPixel) -> vec3f {
    if HAS_BASE_NORMAL {
        return stored_normal(sample_page(base_normal_texture, graver_params, pixel));
    }
    return vec3f(0.0, 0.0, 1.0);
}

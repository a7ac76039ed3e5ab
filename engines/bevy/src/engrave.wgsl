// Cuts the relief into a surface that Bevy is about to light.
#define_import_path graver::engrave

#import bevy_pbr::pbr_types::PbrInput
#import graver::decoder::{graver_sample_over, graver_trace}

struct GraverMaterial {
    page_from_uv: mat3x2f,
    darkening: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(110) var<uniform> graver_material: GraverMaterial;

// The directions in which u and v grow, from the mesh's tangent. In Bevy its bitangent points toward v = 0.
fn axes_of_tangent(normal: vec3f, tangent: vec4f) -> mat2x3f {
    return mat2x3f(tangent.xyz, -tangent.w * cross(normal, tangent.xyz));
}

// The same from neighbouring pixels. Their differences drown in rounding at a zoom of several thousand.
fn axes_of_pixels(position: vec3f, uv: vec2f) -> mat2x3f {
    return mat2x3f(dpdx(position), dpdy(position)) * scaled_inverse(mat2x2f(dpdx(uv), dpdy(uv)));
}

// The inverse, times some positive number.
fn scaled_inverse(m: mat2x2f) -> mat2x2f {
    let scale = sign(determinant(m)) / max(length(m[0]) + length(m[1]), 1e-20);
    return scale * mat2x2f(m[1].y, -m[0].y, -m[1].x, m[0].x);
}

fn engrave(plain: PbrInput, uv: vec2f, uv_axes: mat2x3f) -> PbrInput {
    let page_from_uv = graver_material.page_from_uv;
    var at = page_from_uv * vec3f(uv, 1.0);
    var at_dx = dpdx(at);
    var at_dy = dpdy(at);

    let page_axes = uv_axes * scaled_inverse(mat2x2f(page_from_uv[0], page_from_uv[1]));
    let outward = normalize(plain.world_normal);
    let ahead = cross(outward, page_axes[0]);
    // UVs that are squeezed to a point give no frame.
    if dot(ahead, ahead) == 0.0 {
        return plain;
    }
    let left_of_x = normalize(ahead);
    let up = select(left_of_x, -left_of_x, dot(left_of_x, page_axes[1]) > 0.0);
    // Bevy turns the whole normal over on the back of a double-sided material.
    let side = select(1.0, -1.0, dot(plain.N, outward) < 0.0);
    let frame = side * mat3x3f(cross(left_of_x, outward), up, outward);

    var wall = vec4f(0.0);
#ifdef GRAVER_PARALLAX
    let hit = graver_trace(at, at_dx, at_dy, plain.V * frame);
    at = hit.uv;
    at_dx = hit.uv_dx;
    at_dy = hit.uv_dy;
    wall = vec4f(hit.wall_normal, hit.wall_share);
#endif
    let relief = graver_sample_over(at, at_dx, at_dy, plain.N * frame);

    var cut = plain;
    cut.N = normalize(frame * mix(relief.normal, wall.xyz, wall.w));
    // Slopes too fine to see widen the highlight. GGX's alpha is the square of the perceptual roughness.
    let alpha = plain.material.perceptual_roughness * plain.material.perceptual_roughness;
    cut.material.perceptual_roughness = sqrt(sqrt(saturate(alpha * alpha + relief.variance)));
    cut.material.base_color *= vec4f(vec3f(1.0 - graver_material.darkening * saturate(-relief.height)), 1.0);
    return cut;
}

// StandardMaterial's own steps, forward or deferred, with the engraving between its textures and its lights.

#import bevy_pbr::{decal::clustered::apply_decals, pbr_fragment, pbr_functions, pbr_types}
#import graver::engrave::{axes_of_pixels, axes_of_tangent, engrave}

#ifdef PREPASS_PIPELINE
#import bevy_pbr::{pbr_deferred_functions::deferred_output, prepass_io::{FragmentOutput, VertexOutput}}
#else
#import bevy_pbr::forward_io::{FragmentOutput, VertexOutput}
#endif
#ifdef OIT_ENABLED
#import bevy_core_pipeline::oit::oit_draw
#endif

fn engraved(plain: pbr_types::PbrInput, in: VertexOutput) -> pbr_types::PbrInput {
    var surface = plain;
#ifdef GRAVER_IN_UV_A
#ifdef VERTEX_UVS_A
#ifdef VERTEX_TANGENTS
    surface = engrave(plain, in.uv, axes_of_tangent(in.world_normal, in.world_tangent));
#else
    surface = engrave(plain, in.uv, axes_of_pixels(in.world_position.xyz, in.uv));
#endif
#endif
#endif
#ifdef GRAVER_IN_UV_B
#ifdef VERTEX_UVS_B
    surface = engrave(plain, in.uv_b, axes_of_pixels(in.world_position.xyz, in.uv_b));
#endif
#endif
    return surface;
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(in.position, in.visibility_range_dither);
#endif
    var surface = engraved(pbr_fragment::pbr_input_from_standard_material(in, is_front), in);
    surface.material.base_color = pbr_functions::alpha_discard(surface.material, surface.material.base_color);
    apply_decals(&surface);

#ifdef PREPASS_PIPELINE
    return deferred_output(in, surface);
#else
    var colour = surface.material.base_color;
    if (surface.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        colour = pbr_functions::apply_pbr_lighting(surface);
    }
    colour = pbr_functions::main_pass_post_lighting_processing(surface, colour);
#ifdef OIT_ENABLED
    let mode = surface.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS;
    if mode != pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_OPAQUE {
        oit_draw(in.position, colour);
        discard;
    }
#endif
    return FragmentOutput(colour);
#endif
}

// The shader of GraverMaterial.

#include "decoder.gdshaderinc"

uniform vec4 albedo : source_color = vec4(1.0);
uniform sampler2D albedo_texture : source_color, hint_default_white, filter_linear_mipmap_anisotropic;
uniform float roughness : hint_range(0.0, 1.0) = 0.5;
uniform float metallic : hint_range(0.0, 1.0) = 0.0;
// Its green and blue scale those two.
uniform sampler2D orm_texture : hint_default_white, filter_linear_mipmap_anisotropic;
// The surface between the curves.
uniform sampler2D normal_texture : hint_normal, filter_linear_mipmap_anisotropic;
// The share of the colour that is lost at the bottom of a groove.
uniform float darkening : hint_range(0.0, 1.0) = 0.0;
uniform vec2 uv_scale = vec2(1.0);
uniform vec2 uv_offset = vec2(0.0);

void fragment() {
    vec2 uv = UV * uv_scale + uv_offset;
    vec2 finish = texture(orm_texture, uv).gb * vec2(roughness, metallic);
    vec2 tilt = 2.0 * texture(normal_texture, uv).xy - 1.0;
    // A texel of 128, as in the default texture, means level.
    tilt *= step(vec2(0.004), abs(tilt));
    vec3 base = vec3(tilt, sqrt(max(1.0 - dot(tilt, tilt), 0.0)));
    GraverLook look = graver_bare_look(base, vec4(albedo.rgb * texture(albedo_texture, uv).rgb, finish.y), finish.x);

    vec3 outward = normalize(NORMAL);
    vec3 right = normalize(TANGENT - outward * dot(outward, TANGENT));
    vec3 up = cross(outward, right);
    mat3 view_from_page = mat3(right, dot(up, BINORMAL) < 0.0 ? -up : up, outward);
#ifndef GRAVER_BARE
    vec2 extent = graver_page.xy;
    GraverPixel pixel = graver_pixel(graver_load_params(), vec2(0.0), uv * extent, dFdx(uv) * extent, dFdy(uv) * extent);
    bool is_orthogonal = PROJECTION_MATRIX[3].w == 1.0;
    look = graver_look(look, pixel, (is_orthogonal ? vec3(0.0, 0.0, 1.0) : VIEW) * view_from_page, 0u);
#endif
    NORMAL = view_from_page * look.normal;
    ALBEDO = look.finish.rgb * (1.0 - darkening * look.shade);
    METALLIC = look.finish.a;
    float alpha = look.roughness * look.roughness;
    ROUGHNESS = min(sqrt(sqrt(alpha * alpha + look.variance)), 1.0);
}

// The loads of bindings.wgsl, for Godot. It has no integer textures, and a driver may flush or quieten the bits of
// a float, so each word of a .gvm file is a texel of four bytes here. graver_map.gd in the add-on sets all this.

uniform highp sampler2D graver_words : filter_nearest, repeat_disable;
uniform highp sampler2D graver_profile_texture : filter_nearest, repeat_disable;
#ifdef GRAVER_NO_WRAPS
uniform highp sampler2D graver_mean_texture : filter_linear_mipmap, repeat_disable;
uniform highp sampler2D graver_square_texture : filter_linear_mipmap, repeat_disable;
#else
uniform highp sampler2D graver_mean_texture : filter_linear_mipmap, repeat_enable;
uniform highp sampler2D graver_square_texture : filter_linear_mipmap, repeat_enable;
#endif
// The twelve numbers of PARM.
uniform vec4 graver_page;
uniform vec4 graver_cut_numbers;
uniform vec4 graver_bevel;
// For the corners and for the cells: the first word, and the words in a texel, a row and a slice.
uniform ivec4 graver_corner_layout;
uniform ivec4 graver_cell_layout;
// The first words of the arcs, the list entries, the segments and the mask.
uniform ivec4 graver_pool_starts;
// The slices, the rows of the profile texture, and the levels.
uniform ivec3 graver_counts;
// The finish of cuts and areas, and how far it replaces the surface's.
uniform vec3 inlay_colour : source_color = vec3(1.0, 0.89, 0.62);
uniform float inlay_metallic : hint_range(0.0, 1.0) = 1.0;
uniform float inlay_roughness : hint_range(0.0, 1.0) = 0.3;
uniform float inlay_opacity : hint_range(0.0, 1.0) = 0.0;

GraverParams graver_load_params() {
    return GraverParams(
        graver_page.xy, graver_page.zw, graver_cut_numbers.x, graver_cut_numbers.y, graver_cut_numbers.z,
        graver_cut_numbers.w, graver_bevel.x, graver_bevel.y, graver_bevel.z, graver_bevel.w);
}

uint graver_word(int index) {
    uvec4 bytes = uvec4(texelFetch(graver_words, ivec2(index & 4095, index >> 12), 0) * 255.0 + 0.5);
    return bytes.x | (bytes.y << 8u) | (bytes.z << 16u) | (bytes.w << 24u);
}

uvec4 graver_four_words(int index) {
    return uvec4(graver_word(index), graver_word(index + 1), graver_word(index + 2), graver_word(index + 3));
}

int graver_word_index(ivec4 words, ivec2 at, int slice) {
    return words.x + at.x * words.y + at.y * words.z + slice * words.w;
}

uint graver_slice_count() {
    return uint(graver_counts.x);
}

uvec2 graver_load_corner(ivec2 corner, int slice) {
    int index = graver_word_index(graver_corner_layout, corner, slice);
    return uvec2(graver_word(index), GRAVER_WIDE_CORNERS ? graver_word(index + 1) : 0u);
}

uint graver_load_cell(ivec2 cell, int slice) {
    return graver_word(graver_word_index(graver_cell_layout, cell, slice));
}

uvec2 graver_load_tile(ivec2 tile, int slice) {
    int index = graver_word_index(graver_cell_layout, tile, slice);
    return uvec2(graver_word(index), graver_word(index + 1));
}

uvec4 graver_load_arc(uint index) {
    return graver_four_words(graver_pool_starts.x + 4 * int(index));
}

uint graver_load_index(uint entry) {
    return graver_word(graver_pool_starts.y + int(entry));
}

uvec4 graver_load_segment(uint word) {
    return graver_four_words(graver_pool_starts.z + 4 * int(word));
}

uint graver_load_mask(uint index) {
    return graver_word(graver_pool_starts.w + int(index));
}

uint graver_profile_rows() {
    return uint(graver_counts.y);
}

vec4 graver_load_profile(ivec2 texel) {
    return texelFetch(graver_profile_texture, texel, 0);
}

vec2 graver_levels_size() {
    return vec2(textureSize(graver_mean_texture, 0));
}

vec4 graver_sample_means(vec2 uv, float level) {
    return textureLod(graver_mean_texture, uv, min(level, float(graver_counts.z - 1)));
}

vec4 graver_sample_squares(vec2 uv, float level) {
    return textureLod(graver_square_texture, uv, min(level, float(graver_counts.z - 1)));
}

GraverInlay graver_load_inlay(uint layer) {
    return GraverInlay(vec4(inlay_colour, inlay_metallic), inlay_roughness, 1.0, 0.0, inlay_opacity);
}

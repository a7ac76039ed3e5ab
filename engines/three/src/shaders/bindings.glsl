// The decoder's loads. Its five integer textures are one here, since a material's own maps and shadows
// leave few of WebGL's sixteen units. feature-map.ts lays it out.

uniform highp usampler2D graver_words;
uniform highp sampler2D graver_profiles;
uniform highp sampler2D graver_means;
uniform highp sampler2D graver_squares;
uniform ivec4 graver_corner_layout;
uniform ivec4 graver_cell_layout;
uniform ivec4 graver_pool_starts;
uniform int graver_slices;
uniform float graver_last_level;
uniform GraverInlay graver_inlays[GRAVER_LAYER_COUNT];

// The texel that holds a word.
uvec4 graver_four_words(int index) {
    return texelFetch(graver_words, ivec2((index >> 2) & 2047, index >> 13), 0);
}

// A word, and the next if its index is even.
uvec2 graver_two_words(int index) {
    uvec4 four = graver_four_words(index);
    uvec2 two = (index & 2) == 0 ? four.xy : four.zw;
    return (index & 1) == 0 ? two : two.yy;
}

uvec2 graver_words_at(ivec4 words, ivec2 at, int slice) {
    return graver_two_words(words.x + at.x * words.y + at.y * words.z + slice * words.w);
}

uint graver_slice_count() { return uint(graver_slices); }
uvec2 graver_load_corner(ivec2 corner, int slice) { return graver_words_at(graver_corner_layout, corner, slice); }
uint graver_load_cell(ivec2 cell, int slice) { return graver_words_at(graver_cell_layout, cell, slice).x; }
uvec2 graver_load_tile(ivec2 tile, int slice) { return graver_words_at(graver_cell_layout, tile, slice); }
uvec4 graver_load_arc(uint index) { return graver_four_words(graver_pool_starts.x + 4 * int(index)); }
uint graver_load_index(uint entry) { return graver_two_words(graver_pool_starts.y + int(entry)).x; }
uvec4 graver_load_segment(uint word) { return graver_four_words(graver_pool_starts.z + 4 * int(word)); }
uint graver_load_mask(uint index) { return graver_two_words(graver_pool_starts.w + int(index)).x; }
uint graver_profile_rows() { return uint(textureSize(graver_profiles, 0).y); }
vec4 graver_load_profile(ivec2 texel) { return texelFetch(graver_profiles, texel, 0); }
vec2 graver_levels_size() { return vec2(textureSize(graver_means, 0)); }
vec4 graver_sample_means(vec2 uv, float level) { return textureLod(graver_means, uv, min(level, graver_last_level)); }
vec4 graver_sample_squares(vec2 uv, float level) { return textureLod(graver_squares, uv, min(level, graver_last_level)); }
GraverInlay graver_load_inlay(uint layer) { return graver_inlays[GRAVER_LAYER_COUNT > 1 ? layer : 0u]; }

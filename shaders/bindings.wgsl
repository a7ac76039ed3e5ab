// Binds a feature map and supplies the loads that the decoder calls.

@group(0) @binding(0) var<uniform> graver_params: GraverParams;
@group(0) @binding(1) var graver_corner_texture: texture_2d_array<u32>;
@group(0) @binding(2) var graver_cell_texture: texture_2d_array<u32>;
@group(0) @binding(3) var graver_arc_texture: texture_2d<u32>;
@group(0) @binding(4) var graver_index_texture: texture_2d<u32>;
@group(0) @binding(5) var graver_segment_texture: texture_2d<u32>;
@group(0) @binding(6) var graver_profile_texture: texture_2d<f32>;
@group(0) @binding(7) var graver_mean_texture: texture_2d<f32>;
@group(0) @binding(8) var graver_square_texture: texture_2d<f32>;
@group(0) @binding(9) var graver_sampler: sampler;

// Pools are laid out in rows of this many texels.
const GRAVER_POOL_WIDTH = 2048u;
// With several maps, the last rows of the list entries hold the mask of layers.
const GRAVER_MASK_ROWS = 11u;

fn graver_pool_texel(index: u32) -> vec2u {
    return vec2u(index % GRAVER_POOL_WIDTH, index / GRAVER_POOL_WIDTH);
}

fn graver_slice_count() -> u32 {
    return textureNumLayers(graver_cell_texture);
}

fn graver_load_corner(corner: vec2i, slice: i32) -> vec2u {
    return textureLoad(graver_corner_texture, corner, slice, 0).xy;
}

fn graver_load_cell(cell: vec2i, slice: i32) -> u32 {
    return textureLoad(graver_cell_texture, cell, slice, 0).x;
}

// In format 2, the texture of cells holds the table of tiles.
fn graver_load_tile(tile: vec2i, slice: i32) -> vec2u {
    return textureLoad(graver_cell_texture, tile, slice, 0).xy;
}

fn graver_load_arc(index: u32) -> vec4u {
    return textureLoad(graver_arc_texture, graver_pool_texel(index), 0);
}

fn graver_load_index(entry: u32) -> u32 {
    return textureLoad(graver_index_texture, graver_pool_texel(entry), 0).x;
}

fn graver_load_segment(word: u32) -> vec4u {
    return textureLoad(graver_segment_texture, graver_pool_texel(word), 0);
}

fn graver_load_mask(index: u32) -> u32 {
    let first_row = max(textureDimensions(graver_index_texture).y, GRAVER_MASK_ROWS) - GRAVER_MASK_ROWS;
    return graver_load_index(first_row * GRAVER_POOL_WIDTH + index);
}

fn graver_profile_rows() -> u32 {
    return textureDimensions(graver_profile_texture).y;
}

fn graver_load_profile(texel: vec2i) -> vec4f {
    return textureLoad(graver_profile_texture, texel, 0);
}

fn graver_levels_size() -> vec2f {
    return vec2f(textureDimensions(graver_mean_texture));
}

fn graver_sample_means(uv: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(graver_mean_texture, graver_sampler, uv, level);
}

fn graver_sample_squares(uv: vec2f, level: f32) -> vec4f {
    return textureSampleLevel(graver_square_texture, graver_sampler, uv, level);
}

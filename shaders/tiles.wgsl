// Fetches corners and cell words, from format 1's rows or format 2's tiles. src/map/stack/atlas.rs lays those out.

// Off if corners are known to have one word, or two.
override GRAVER_WIDE_CORNERS: bool = true;
override GRAVER_NARROW_CORNERS: bool = true;

const GRAVER_TILE_CELLS: i32 = 15;
// The word of a swept map's cell that is far from every curve.
const GRAVER_WIDEST: u32 = 65535u;

// Where a corner, and the cell that it starts, are stored.
struct GraverAddress {
    texel: vec2i,
    layer: i32,
    // Of narrow distances, or 0 for wide corners.
    step: f32,
    // Among the list entries.
    record: u32,
    // No curve comes near the tile.
    is_bare: bool,
}

fn graver_address(corner: vec2i, slice: i32) -> GraverAddress {
    if !graver_has_table() {
        return GraverAddress(corner, slice, 0.0, 0u, false);
    }
    // A division by 15, exact on any grid.
    let tile = (corner * 34953) >> vec2u(19u);
    let entry = graver_load_tile(tile, slice);
    let slot = vec2i(vec2u(entry.x, entry.x >> 10u) & vec2u(1023u));
    return GraverAddress(
        slot * (GRAVER_TILE_CELLS + 1) + (corner - tile * GRAVER_TILE_CELLS), 0,
        bitcast<f32>((entry.x >> 20u) << 19u), entry.y & 0x7fffffffu, entry.y >= 0x80000000u);
}

// The distance (x) and its gradient (yz). The last word's lowest bits are the kind (0-1) and inside (2). A wide corner
// is a gradient (2 x snorm16) and a distance (f32). A narrow one has an angle (bits 3-16) and a distance in steps.
fn graver_unpack_corner(words: vec2u, step: f32) -> vec3f {
    if !graver_is_narrow(step) {
        return vec3f(bitcast<f32>(words.y & 0xfffffff0u), unpack2x16snorm(words.x));
    }
    let turn = f32(bitcast<i32>(words.x << 15u) >> 18u) * (1.0 / 4096.0);
    let diamond = vec2f(1.0 - abs(turn), 2.0 * clamp(turn, -1.0, 1.0) - turn);
    return vec3f(f32(words.x >> 17u) * step, diamond * select(inverseSqrt(dot(diamond, diamond)), 0.0, (words.x & 3u) == 3u));
}

fn graver_is_narrow(step: f32) -> bool {
    return GRAVER_FORMAT_2 && GRAVER_NARROW_CORNERS && (!GRAVER_WIDE_CORNERS || step > 0.0);
}

fn graver_corner_flags(words: vec2u, step: f32) -> u32 {
    return select(words.y, words.x, graver_is_narrow(step));
}

fn graver_corners(cell: vec2i, slice: i32) -> GraverCorners {
    let at = graver_address(cell, slice);
    let first = graver_load_corner(at.texel, at.layer);
    let c0 = graver_unpack_corner(first, at.step);
    let c1 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(1, 0), at.layer), at.step);
    let c2 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(1, 1), at.layer), at.step);
    let c3 = graver_unpack_corner(graver_load_corner(at.texel + vec2i(0, 1), at.layer), at.step);
    let offset = vec4f(c0.x, c1.x, c2.x, c3.x) - 0.5 * vec4f(0.0, c1.y, c2.y + c2.z, c3.z);
    let flags = graver_corner_flags(first, at.step);
    return GraverCorners(
        vec4f(c0.y, c1.y, c2.y, c3.y), vec4f(c0.z, c1.z, c2.z, c3.z), offset, min(min(c0.x, c1.x), min(c2.x, c3.x)),
        select(flags & 3u, GRAVER_PLAIN, (flags & 3u) == 3u), (flags & 4u) != 0u);
}

// The field at one corner, where it is exact. `offset` is 0 or 1 each way.
fn graver_corner(at: GraverAddress, offset: vec2i) -> GraverField {
    let words = graver_load_corner(at.texel + offset, at.layer);
    let value = graver_unpack_corner(words, at.step);
    return GraverField(value.x, value.yz, (graver_corner_flags(words, at.step) & 4u) != 0u, GRAVER_FAR, vec2f(0.0), 0u);
}

// A record has a word for each row: a bit for each cell that takes the next word, and where the word before lies.
fn graver_cell_word(cell: vec2i, slice: i32) -> u32 {
    if !graver_has_table() {
        return graver_load_cell(cell, slice);
    }
    let at = graver_address(cell, slice);
    let within = vec2u(at.texel & vec2i(GRAVER_TILE_CELLS));
    let row = graver_load_index(at.record + within.y);
    let word = graver_load_index(at.record + (row >> 16u) + countOneBits(row & ((2u << within.x) - 1u)));
    return select(word, GRAVER_WIDEST, GRAVER_SWEEPS && at.is_bare);
}

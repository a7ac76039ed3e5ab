// Built-in functions that GLSL ES 3.00 and Godot lack.

fn graver_count_one_bits(word: u32) -> u32 {
    let pairs = word - ((word >> 1u) & 0x55555555u);
    let fours = (pairs & 0x33333333u) + ((pairs >> 2u) & 0x33333333u);
    return (((fours + (fours >> 4u)) & 0x0f0f0f0fu) * 0x01010101u) >> 24u;
}

// It gives 32 for a word of zeros.
fn graver_first_trailing_bit(word: u32) -> u32 {
    return graver_count_one_bits(~word & (word - 1u));
}

fn graver_unpack_snorm_bytes(word: u32) -> vec4f {
    let bytes = vec4f(vec4u(word, word >> 8u, word >> 16u, word >> 24u) & vec4u(255u));
    return max((bytes - 256.0 * step(vec4f(128.0), bytes)) / 127.0, vec4f(-1.0));
}

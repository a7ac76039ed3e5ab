// Builds the prefiltered slopes and other mipmaps. The CPU versions are in src/map/decode/distant.rs and src/map/pyramid.rs.

@group(1) @binding(0) var finer_level: texture_2d<f32>;

// The share of the interval from `start` that falls on each of three unit steps from floor(start).
fn box_shares(start: f32, size: f32) -> vec3f {
    let steps = floor(start) + vec3f(0.0, 1.0, 2.0);
    return max(min(steps + 1.0, vec3f(start + size)) - max(steps, vec3f(start)), vec3f(0.0)) / size;
}

// The slopes over a texel-sized square around a corner. Corners are exact, so only a swept map decodes a cell.
fn corner_slopes(map: GraverMap, corner: vec2i, slice: i32) -> GraverSlopes {
    if slice == 0 && graver_is_swept(map) {
        let at = min(vec2f(corner), map.params.extent);
        return graver_slice_relief(map, graver_pixel(map.params, floor(at), fract(at), vec2f(1.0, 0.0), vec2f(0.0, 1.0)), 0, true).slopes;
    }
    let field = graver_corner(graver_address(min(corner, vec2i(ceil(map.params.extent))), map.first_slice + slice), vec2i(0));
    return graver_pixel_slopes(map, slice, field, vec2f(1.0, 0.0), vec2f(0.0, 1.0));
}

// Whether the tiles at the four ends of a box of corners are.
fn are_bare(map: GraverMap, low: vec2i, past: vec2i, slice: i32) -> bool {
    let high = min(past, vec2i(ceil(map.params.extent)));
    let index = map.first_slice + slice;
    return graver_address(low, index).is_bare & graver_address(high, index).is_bare
        & graver_address(vec2i(low.x, high.y), index).is_bare & graver_address(vec2i(high.x, low.y), index).is_bare;
}

struct Prefiltered {
    @location(0) means: vec4f,
    @location(1) squares: vec4f,
}

@fragment
fn prefilter(@builtin(position) position: vec4f) -> Prefiltered {
    var map = graver_map(graver_params, 0);
    if map.level_square.z > 0.0 {
        let square = floor(position.xy / map.level_square.z);
        let columns = graver_map_texel(0, 4).w;
        map = map_on_its_page(graver_map(graver_params, i32(square.x + square.y * columns)));
    }
    let size = graver_level_size(map);
    // A page that does not fill its square carries on past its border.
    let within = floor(position.xy) - map.level_square.xy;
    let texel = select(min(within, size - 1.0), within - size * floor((within + 0.5) / size), map.params.wrap > vec2f(0.0));
    let ratio = map.params.extent / size;
    let start = texel * ratio + 0.5;
    let end = start + ratio;
    // Among bare tiles, one corner tells all.
    let is_even = are_bare(map, vec2i(start), vec2i(end), 0) && are_bare(map, vec2i(start), vec2i(end), i32(graver_has_two_slices(map)));
    var sums = Prefiltered(vec4f(0.0), vec4f(0.0));
    var corner = floor(start);
    loop {
        var slopes = corner_slopes(map, vec2i(corner), 0);
        if graver_has_two_slices(map) {
            slopes = graver_add_slopes(slopes, corner_slopes(map, vec2i(corner), 1));
        }
        let shares = (min(corner + 1.0, end) - max(corner, start)) / ratio;
        let share = select(shares.x * shares.y, 1.0, is_even);
        sums.means += share * vec4f(slopes.mean, slopes.coverage, slopes.override_weight);
        sums.squares += share * vec4f(slopes.square, slopes.filled);
        corner = select(vec2f(floor(start.x), corner.y + 1.0), corner + vec2f(1.0, 0.0), corner.x + 1.0 < end.x);
        if is_even || corner.y >= end.y {
            break;
        }
    }
    return sums;
}

fn finer_row(first: vec2i, shares: vec3f) -> vec4f {
    let last = vec2i(textureDimensions(finer_level)) - 1;
    return shares.x * textureLoad(finer_level, min(first, last), 0)
        + shares.y * textureLoad(finer_level, min(first + vec2i(1, 0), last), 0)
        + shares.z * textureLoad(finer_level, min(first + vec2i(2, 0), last), 0);
}

// A box filter that also serves odd sizes.
@fragment
fn halve(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = textureDimensions(finer_level);
    let ratio = vec2f(size) / vec2f(max(size / 2u, vec2u(1u)));
    let start = floor(position.xy) * ratio;
    let across = box_shares(start.x, ratio.x);
    let down = box_shares(start.y, ratio.y);
    let first = vec2i(start);
    return down.x * finer_row(first, across) + down.y * finer_row(first + vec2i(0, 1), across)
        + down.z * finer_row(first + vec2i(0, 2), across);
}

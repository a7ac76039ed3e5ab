// The finest level of the prefiltered slopes. The CPU version is in src/map/decode/distant.rs.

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

// The texel of the finest level whose centre is at `position`.
fn prefiltered(position: vec2f) -> Prefiltered {
    var map = graver_map(graver_params, 0);
    if map.level_square.z > 0.0 {
        let square = floor(position / map.level_square.z);
        let columns = graver_map_texel(0, 4).w;
        map = map_on_its_page(graver_map(graver_params, i32(square.x + square.y * columns)));
    }
    let size = graver_level_size(map);
    // A page that does not fill its square carries on past its border.
    let within = floor(position) - map.level_square.xy;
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

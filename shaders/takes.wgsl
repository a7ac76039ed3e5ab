// Which pixels a pass draws.
//
// A frame is one pass that takes every pixel, or a chain of passes from cheap to dear. Each pass of a
// chain discards the pixels that it cannot draw, and the depth test spares it those already drawn.

const TAKES_ALL = 0u;
// Pixels on one facet of a plain cell.
const TAKES_SIMPLE = 1u;
// Pixels whose slopes come from taps alone.
const TAKES_DISTANT = 2u;
// Pixels that need only their cell's corners.
const TAKES_INTERPOLATED = 3u;
// Pixels that are not distant.
const TAKES_NEAR = 4u;
override TAKES: u32 = TAKES_ALL;
// Some pixel of the frame may be distant.
override HAS_DISTANT_PIXELS: bool = false;

fn takes_slice(map: GraverMap, pixel: GraverPixel, slice: i32) -> bool {
    let kind = graver_decoded_kind(map, pixel, slice);
    if TAKES != TAKES_SIMPLE {
        return TAKES != TAKES_INTERPOLATED || kind == GRAVER_PLAIN;
    }
    let relief = graver_slice_relief(map, pixel, slice, false);
    let to_edge = min(relief.distance, abs(relief.distance - map.params.width));
    return kind == GRAVER_PLAIN && to_edge >= 0.5 * filter_span(relief.gradient, pixel);
}

fn takes_map(map: GraverMap, pixel: GraverPixel) -> bool {
    let distant_share = select(0.0, graver_tap_share(map, pixel), HAS_DISTANT_PIXELS);
    if TAKES == TAKES_DISTANT {
        return distant_share == 1.0 && graver_depth_share(frame_bounds(), pixel) == 0.0;
    }
    var taken = (TAKES == TAKES_ALL || distant_share == 0.0) & takes_slice(map, pixel, 0);
    if graver_has_two_slices(map) {
        taken &= takes_slice(map, pixel, 1);
    }
    return taken;
}

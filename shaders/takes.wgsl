// Which pixels a pass draws.
//
// A frame is one pass that takes every pixel, or a chain of passes from cheap to dear. Each pass of a
// chain discards the pixels that it cannot draw, and the depth test spares it those already drawn.

const TAKES_ALL = 0u;
// Pixels on one facet of a plain cell.
const TAKES_SIMPLE = 1u;
// Pixels that the prefiltered levels decide alone.
const TAKES_DISTANT = 2u;
// Pixels in plain and cut cells.
const TAKES_INTERPOLATED = 3u;
override TAKES: u32 = TAKES_ALL;
// Some pixel of the frame may need the prefiltered levels.
override HAS_DISTANT_PIXELS: bool = false;

// With nothing to shade, a rim's second facet is too cheap to be worth a dearer pass.
fn rims_are_simple() -> bool {
    return TAKES == TAKES_SIMPLE && VIEW == VIEW_NORMAL && !(HAS_PARALLAX || GRAVER_TWO_LAYERS || GRAVER_LAYERS || GRAVER_SWEEPS);
}

fn takes_slice(map: GraverMap, pixel: GraverPixel, slice: i32) -> bool {
    let kind = graver_decoded_kind(map, pixel, slice);
    if TAKES != TAKES_SIMPLE {
        return TAKES == TAKES_ALL || kind != GRAVER_LIST;
    }
    let relief = graver_slice_relief(map, pixel, slice, false);
    let to_edge = select(min(relief.distance, abs(relief.distance - map.params.width)), relief.distance, rims_are_simple());
    return kind == GRAVER_PLAIN && to_edge >= 0.5 * filter_span(relief.gradient, pixel);
}

fn takes_map(map: GraverMap, pixel: GraverPixel) -> bool {
    let distant_share = select(0.0, graver_distant_share(pixel), HAS_DISTANT_PIXELS);
    if TAKES == TAKES_DISTANT {
        return distant_share == 1.0 && graver_depth_share(frame_bounds(), pixel) == 0.0;
    }
    var taken = (TAKES != TAKES_SIMPLE || distant_share == 0.0) & takes_slice(map, pixel, 0);
    if graver_has_two_slices(map) {
        taken &= takes_slice(map, pixel, 1);
    }
    return taken;
}

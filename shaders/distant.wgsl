// Pixels that span several texels. The twin is src/map/decode/distant.rs.
//
// Such a pixel is cut into taps, each filtered from its cell's corners. Once that would take too many, prefiltered
// levels take over. Corners so stand in for the finest levels, which would be most of a map's memory.

// Off if no pixel is large enough for the levels.
override GRAVER_LEVELS: bool = true;

// A swept map's corners do not tell its slopes, so it blends straight into the levels, up to this pixel length.
const GRAVER_DISTANT_FULL: f32 = 5.5;
// Along each side of a pixel.
const GRAVER_MAX_TAPS: f32 = 8.0;
// The levels take over between these pixel widths, in units of four texels or of their finest, if that is more.
const GRAVER_LEVELS_FROM: f32 = 1.7;
const GRAVER_LEVELS_FULL: f32 = 2.0;
// A pixel counts as at least this share of its length wide.
const GRAVER_NARROWEST_PIXEL: f32 = 0.25;
// Interpolating a level blurs it by about as much again as its own texels do, so a finer one is taken.
const GRAVER_LEVEL_BIAS = -1.0;

// How far a pixel's inlays and shade have turned to their means.
fn graver_distant_share(pixel: GraverPixel) -> f32 {
    return f32(pixel.on_page) * smoothstep(GRAVER_DISTANT_FROM, GRAVER_DISTANT_FULL, graver_pixel_length(pixel));
}

// How far its slopes are those of graver_distant_slopes.
fn graver_tap_share(map: GraverMap, pixel: GraverPixel) -> f32 {
    return select(f32(pixel.on_page && graver_pixel_length(pixel) > GRAVER_DISTANT_FROM), graver_distant_share(pixel), graver_is_swept(map));
}

// Of the map's finest level.
fn graver_level_size(map: GraverMap) -> vec2f {
    if graver_has_table() {
        return graver_map_texel(map.index, 8).zw;
    }
    return ceil(0.5 * ceil(map.params.extent));
}

// Maps that share the levels have a square each, and no tap may reach into another's.
fn graver_level_uv(map: GraverMap, size: vec2f, uv: vec2f, level: f32) -> vec2f {
    let side = map.level_square.z;
    if side == 0.0 {
        return uv;
    }
    let within = (uv - map.params.wrap * floor(uv)) * size;
    let margin = 0.5 * min(exp2(ceil(level)), side);
    return (map.level_square.xy + clamp(within, vec2f(margin), vec2f(side - margin))) / graver_levels_size();
}

// Taps along the pixel's longer side, so that a grazing view is not blurred across its shorter one.
fn graver_level_slopes(map: GraverMap, pixel: GraverPixel, major: vec2f, minor_length: f32, size: vec2f, level_texels: f32) -> GraverSlopes {
    let major_length = max(length(major), GRAVER_TINY);
    let tap_length = max(max(minor_length, level_texels), major_length / GRAVER_MAX_TAPS);
    let level = max(log2(tap_length / level_texels) + GRAVER_LEVEL_BIAS, 0.0);
    let taps = clamp(ceil(1.5 * major_length / tap_length), 2.0, GRAVER_MAX_TAPS);
    // The taps span what the pixel has in excess of a single tap's own blur.
    let spread = sqrt(max(1.0 - tap_length * tap_length / (major_length * major_length), 0.0));
    let stride = major * spread / (map.params.extent * taps);
    let uv = graver_page_uv(map.params, pixel);
    var means = vec4f(0.0);
    var squares = vec4f(0.0);
    var tap = 0.5;
    loop {
        let at = graver_level_uv(map, size, uv + stride * (tap - 0.5 * taps), level);
        means += graver_sample_means(at, level);
        squares += graver_sample_squares(at, level);
        tap += 1.0;
        if tap > taps {
            break;
        }
    }
    means *= 1.0 / taps;
    squares *= 1.0 / taps;
    return GraverSlopes(means.xy, means.z, means.w, squares.xyz, squares.w);
}

// `field` with the curve that is nearest to a corner, taken as straight and seen from `p`.
fn graver_with_corner(field: GraverField, at: GraverAddress, offset: vec2i, p: vec2f) -> GraverField {
    let corner = graver_corner(at, offset);
    let gradient = select(corner.gradient, graver_unit(corner.gradient), GRAVER_ARC_PAIRS);
    let d = corner.distance + dot(gradient, p - vec2f(offset));
    // With a select of the gradient itself, Chromium's SwiftShader may never finish compiling.
    return graver_with_curve(field, abs(d), gradient * select(1.0, -1.0, d < 0.0), corner.inside != (d < 0.0));
}

fn graver_tap_slopes(map: GraverMap, slice: i32, tap: GraverPixel) -> GraverSlopes {
    let at = graver_address(tap.cell, map.first_slice + slice);
    var field = graver_with_corner(graver_no_field(), at, vec2i(0, 0), tap.p);
    field = graver_with_corner(field, at, vec2i(1, 0), tap.p);
    field = graver_with_corner(field, at, vec2i(1, 1), tap.p);
    field = graver_with_corner(field, at, vec2i(0, 1), tap.p);
    return graver_pixel_slopes(map, slice, graver_stretch_field(field, tap), graver_on_surface(tap, tap.dx), graver_on_surface(tap, tap.dy));
}

// `slopes` plus a `weight` of the pixel's taps. The last tap each way takes what is left, so that none appears at once.
// One is enough if the nearest curve, at `distance`, leaves the pixel level.
fn graver_add_taps(map: GraverMap, pixel: GraverPixel, distance: f32, slopes: GraverSlopes, weight: f32) -> GraverSlopes {
    let dx = graver_on_surface(pixel, pixel.dx);
    let dy = graver_on_surface(pixel, pixel.dy);
    let is_level = distance > map.params.width + 0.5 * sqrt(dot(dx, dx) + dot(dy, dy) + 2.0 * abs(dot(dx, dy)));
    let lengths = vec2f(length(pixel.dx), length(pixel.dy)) * f32(!is_level);
    let step = clamp(GRAVER_DISTANT_FROM / max(lengths, vec2f(GRAVER_TINY)), vec2f(1.0 / GRAVER_MAX_TAPS), vec2f(1.0));
    var sum = slopes;
    var start = vec2f(0.0);
    loop {
        let size = min(step, 1.0 - start);
        let middle = start + 0.5 * size - 0.5;
        var tap = graver_pixel(map.params, vec2f(pixel.cell), pixel.p + middle.x * pixel.dx + middle.y * pixel.dy, size.x * pixel.dx, size.y * pixel.dy);
        tap.stretch = pixel.stretch;
        var own = graver_tap_slopes(map, 0, tap);
        if graver_has_two_slices(map) {
            own = graver_add_slopes(own, graver_tap_slopes(map, 1, tap));
        }
        sum = graver_share_slopes(sum, own, vec2f(1.0, weight * size.x * size.y));
        start = select(vec2f(0.0, start.y + step.y), vec2f(start.x + step.x, start.y), start.x + step.x < 0.9999);
        // Written so that a pixel which is not finite ends the loop too.
        if !(start.y < 0.9999 && weight > 0.0) {
            break;
        }
    }
    return sum;
}

fn graver_distant_slopes(map: GraverMap, pixel: GraverPixel, distance: f32) -> GraverSlopes {
    var slopes = GraverSlopes();
    var share = 0.0;
    if GRAVER_LEVELS {
        let major = select(pixel.dy, pixel.dx, dot(pixel.dx, pixel.dx) > dot(pixel.dy, pixel.dy));
        let minor_length = abs(graver_cross(pixel.dx, pixel.dy)) / max(length(major), GRAVER_TINY);
        let size = graver_level_size(map);
        let ratios = map.params.extent / size;
        let level_texels = max(max(ratios.x, ratios.y), 2.0);
        let width = max(minor_length, GRAVER_NARROWEST_PIXEL * length(major)) / max(level_texels, 4.0);
        share = select(smoothstep(GRAVER_LEVELS_FROM, GRAVER_LEVELS_FULL, width), 1.0, graver_is_swept(map));
        if share > 0.0 {
            slopes = graver_level_slopes(map, pixel, major, minor_length, size, level_texels);
            // The levels see farther than the taps, which on level ground would add nothing.
            share = select(share, 1.0, slopes.coverage == 0.0);
            slopes = graver_share_slopes(slopes, GraverSlopes(), vec2f(share, 0.0));
        }
    }
    if GRAVER_EVEN_CUTS && share < 1.0 {
        slopes = graver_add_taps(map, pixel, distance, slopes, 1.0 - share);
    }
    return slopes;
}

// `near`, with the slopes of a distant pixel as far as it needs them.
fn graver_with_distant(map: GraverMap, pixel: GraverPixel, near: GraverRelief) -> GraverRelief {
    var relief = near;
    if graver_is_distant(pixel) && (pixel.on_page || !GRAVER_FILTER_NEAR) {
        let distant = graver_distant_slopes(map, pixel, near.distance);
        if GRAVER_FILTER_NEAR && graver_is_swept(map) {
            relief.slopes = graver_mix_slopes(relief.slopes, distant, graver_distant_share(pixel));
        } else {
            relief.slopes = graver_share_slopes(distant, GraverSlopes(), vec2f(f32(pixel.on_page), 0.0));
        }
        let mean_height = distant.coverage * map.mean_height + saturate(distant.filled - distant.coverage) * map.params.fills;
        relief.wall_height = mix(relief.wall_height, mean_height, graver_distant_share(pixel));
    }
    return relief;
}

fn graver_map_relief(map: GraverMap, pixel: GraverPixel) -> GraverRelief {
    var relief = graver_slice_relief(map, pixel, 0, GRAVER_FILTER_EDGES);
    if graver_has_two_slices(map) {
        relief = graver_add_reliefs(relief, graver_slice_relief(map, pixel, 1, GRAVER_FILTER_EDGES));
    }
    return graver_with_distant(map, pixel, relief);
}

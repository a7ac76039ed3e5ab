// The fragment shaders of a frame.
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
    return TAKES == TAKES_SIMPLE && VIEW == VIEW_NORMAL && LAYER_COUNT == 1;
}

// What graver_pixel_slopes and graver_mean_normal come to away from creases and ridges.
fn rim_normal(surface: Surface) -> vec3f {
    let field = graver_field(graver_params, graver_corners(surface.pixel.cell, 0), surface.pixel, 0);
    let span = filter_span(field.gradient, surface.pixel);
    let cover = saturate(0.5 + (graver_params.width - field.distance) / span) * f32(field.inside || !graver_is_bevel(graver_params, 0));
    let wall = graver_wall(graver_params, 0, 0.5 * (field.distance - 0.5 * span + min(field.distance + 0.5 * span, graver_params.width)));
    return normalize(mix(surface.base, graver_blend(wall.x * field.gradient, wall.y, surface.base), cover));
}

fn is_simple(pixel: GraverPixel, layer: i32) -> bool {
    let corners = graver_corners(pixel.cell, layer);
    let field = graver_field(graver_params, corners, pixel, layer);
    let to_edge = select(min(field.distance, abs(field.distance - graver_params.width)), field.distance, rims_are_simple());
    return graver_kind(graver_params, corners, pixel) == GRAVER_PLAIN && to_edge >= 0.5 * filter_span(field.gradient, pixel);
}

fn is_listed(pixel: GraverPixel, layer: i32) -> bool {
    return graver_kind(graver_params, graver_corners(pixel.cell, layer), pixel) == GRAVER_LIST;
}

fn is_taken(pixel: GraverPixel) -> bool {
    let distant_share = select(0.0, graver_distant_share(pixel), HAS_DISTANT_PIXELS);
    if TAKES == TAKES_DISTANT {
        return distant_share == 1.0;
    }
    var taken = TAKES != TAKES_SIMPLE || distant_share == 0.0;
    for (var layer = 0; layer < LAYER_COUNT; layer += 1) {
        if TAKES == TAKES_SIMPLE {
            taken &= is_simple(pixel, layer);
        } else if TAKES == TAKES_INTERPOLATED {
            taken &= !is_listed(pixel, layer);
        }
    }
    return taken;
}

// `opacity` counts only for wire, which is blended.
fn present(surface: Surface, colour: vec3f, opacity: f32) -> vec4f {
    if VIEW != VIEW_LIT {
        return vec4f(mix(srgb_from_linear(BACKDROP), colour, surface.cover), 1.0);
    } else if MATERIAL == MATERIAL_CUTOUT {
        // Blending happens in sRGB, where a bright wire on a dark ground needs more than its share.
        let alpha = sqrt(opacity * surface.cover);
        if alpha < 0.05 {
            discard;
        }
        return alpha * vec4f(srgb_from_linear(colour), 1.0);
    }
    return vec4f(srgb_from_linear(mix(backdrop(-surface.to_eye), colour, surface.cover)), 1.0);
}

fn one_facet(surface: Surface, normal: vec3f, tint: Tint) -> vec3f {
    if VIEW == VIEW_LIT {
        return lit(surface, normal, 0.0, tint);
    }
    return 0.5 + 0.5 * normal;
}

fn three_facets(surface: Surface, slopes: GraverSlopes, tint: Tint) -> vec3f {
    let facets = graver_facets(slopes, surface.base);
    if VIEW != VIEW_LIT {
        return 0.5 + 0.5 * graver_mean_normal(facets);
    }
    var weights = facets.weights;
    if MATERIAL == MATERIAL_CUTOUT {
        // Beside a wire there is no bare surface to see.
        weights.x = weights.x * bare_tint(slopes).x + 1e-4;
        weights /= weights.x + weights.y + weights.z;
    }
    return weights.x * lit(surface, facets.bare, 0.0, bare_tint(slopes))
        + weights.y * lit(surface, facets.first, facets.variance, tint)
        + weights.z * lit(surface, facets.second, facets.variance, tint);
}

@fragment
fn draw_engraved(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    let pixel = surface.pixel;
    if !is_taken(pixel) {
        discard;
    }
    if TAKES == TAKES_DISTANT {
        let slopes = graver_distant_slopes(graver_params, pixel);
        return present(surface, three_facets(surface, slopes, with_fills(distant_marks(slopes, pixel), slopes).xy), 1.0);
    }
    if rims_are_simple() {
        return present(surface, 0.5 + 0.5 * rim_normal(surface), 1.0);
    }
    let relief = graver_relief(graver_params, pixel);
    let marks = relief_marks(relief, pixel);
    var colour: vec3f;
    if VIEW == VIEW_DISTANCE {
        colour = distance_diagram(relief, pixel);
    } else if VIEW == VIEW_GRADIENT {
        colour = gradient_diagram(relief, pixel);
    } else if VIEW == VIEW_CELLS {
        colour = cells_diagram(relief, pixel);
    } else if GRAVER_FILTER_EDGES {
        colour = three_facets(surface, relief.slopes, marks.xy);
    } else {
        let tint = select(bare_tint(relief.slopes), marks.xy, relief.slopes.coverage > 0.0);
        colour = one_facet(surface, graver_blend(relief.slopes.mean, relief.slopes.override_weight, surface.base), tint);
    }
    return present(surface, colour, marks.z);
}

@fragment
fn draw_normal_mapped(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    let texel = sample_page(baked_normal_texture, surface.pixel);
    var normal = stored_normal(texel);
    // The page's base normal is baked in; a model's own is not.
    if HAS_PART_MAPS {
        normal = unit3(vec3f(normal.xy * surface.base.z + surface.base.xy * normal.z, normal.z * surface.base.z));
    }
    let t = texel.a;
    let tint = cut_tint(t, 0.1, graver_profile(t).x) * saturate(10.0 * (1.0 - t));
    return present(surface, one_facet(surface, normal, tint), tint.x);
}

// What lies behind the object, where that is not one flat colour.
@fragment
fn draw_backdrop(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let clip = (position.xy / frame.size * 2.0 - 1.0) * vec2f(1.0, -1.0);
    return vec4f(srgb_from_linear(backdrop(normalize(vec3f(clip / frame.projection.xy, -1.0)))), 1.0);
}

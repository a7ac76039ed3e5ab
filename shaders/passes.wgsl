// The fragment shaders of a frame.

// What graver_pixel_slopes and graver_mean_normal come to away from creases and ridges.
fn rim_normal(map: GraverMap, surface: Surface) -> vec3f {
    let field = graver_field(map, graver_corners(surface.pixel.cell, 0), surface.pixel, 0);
    let span = filter_span(field.gradient, surface.pixel);
    let cover = saturate(0.5 + (graver_params.width - field.distance) / span) * f32(field.inside || !graver_is_bevel(map, 0));
    let wall = graver_wall(map, 0, 0.5 * (field.distance - 0.5 * span + min(field.distance + 0.5 * span, graver_params.width)));
    return normalize(mix(surface.base, graver_blend(wall.x * field.gradient, wall.y, surface.base), cover));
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

fn three_facets(surface: Surface, slopes: GraverSlopes, bare: Tint, tint: Tint) -> vec3f {
    let facets = graver_facets(slopes, surface.base);
    if VIEW != VIEW_LIT {
        return 0.5 + 0.5 * graver_mean_normal(facets);
    }
    var weights = facets.weights;
    if MATERIAL == MATERIAL_CUTOUT {
        // Beside a wire there is no bare surface to see.
        weights.x = weights.x * bare.x + 1e-4;
        weights /= weights.x + weights.y + weights.z;
    }
    return weights.x * lit(surface, facets.bare, 0.0, bare)
        + weights.y * lit(surface, facets.first, facets.variance, tint)
        + weights.z * lit(surface, facets.second, facets.variance, tint);
}

// `bare` and `tint` are those of the surface between the cuts, and of the cuts.
fn relief_colour(surface: Surface, relief: GraverRelief, bare: Tint, tint: Tint) -> vec3f {
    if VIEW == VIEW_DISTANCE {
        return distance_diagram(relief, surface.pixel);
    } else if VIEW == VIEW_GRADIENT {
        return gradient_diagram(relief, surface.pixel);
    } else if VIEW == VIEW_CELLS {
        return cells_diagram(relief, surface.pixel);
    } else if GRAVER_FILTER_EDGES {
        return three_facets(surface, relief.slopes, bare, tint);
    }
    let normal = graver_blend(relief.slopes.mean, relief.slopes.override_weight, surface.base);
    return one_facet(surface, normal, select(bare, tint, relief.slopes.coverage > 0.0));
}

@fragment
fn draw_engraved(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    let pixel = surface.pixel;
    let map = graver_map(graver_params, 0);
    if !takes_map(map, pixel) {
        discard;
    }
    if TAKES == TAKES_DISTANT {
        let slopes = graver_distant_slopes(map, pixel);
        let marks = with_fills(distant_marks(map, frame.inlays[0], slopes, pixel), slopes);
        return present(surface, three_facets(surface, slopes, bare_tint(map, slopes), marks.xy), 1.0);
    }
    if rims_are_simple() {
        return present(surface, 0.5 + 0.5 * rim_normal(map, surface), 1.0);
    }
    let relief = graver_map_relief(map, pixel);
    let marks = relief_marks(map, frame.inlays[0], relief, pixel);
    return present(surface, relief_colour(surface, relief, bare_tint(map, relief.slopes), marks.xy), marks.z);
}

@fragment
fn draw_layers(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let overlay = overlay_at(in, front);
    var surface = surface_at(in, front);
    let pixel = layered(surface, overlay);
    if !pixel.is_taken {
        discard;
    }
    surface.finish = pixel.finish;
    let tint = Tint(saturate(pixel.relief.slopes.filled), saturate(pixel.shade));
    return present(surface, relief_colour(surface, pixel.relief, tint, tint), pixel.wire);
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
    let map = graver_map(graver_params, 0);
    let tint = cut_tint(map, frame.inlays[0], t, 0.1, graver_profile(map, t).x) * saturate(10.0 * (1.0 - t));
    return present(surface, one_facet(surface, normal, tint), tint.x);
}

// What lies behind the object, where that is not one flat colour.
@fragment
fn draw_backdrop(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let clip = (position.xy / frame.size * 2.0 - 1.0) * vec2f(1.0, -1.0);
    return vec4f(srgb_from_linear(backdrop(normalize(vec3f(clip / frame.projection.xy, -1.0)))), 1.0);
}

// The fragment shaders of a frame.

// A smaller share of a pixel cannot show in eight bits.
const LEAST_FACET = 0.002;

// The opacity counts only for wire, which is blended.
fn present(surface: Surface, colour_and_opacity: vec4f) -> vec4f {
    let colour = colour_and_opacity.rgb;
    if VIEW != VIEW_LIT {
        return vec4f(mix(srgb_from_linear(BACKDROP), colour, surface.cover), 1.0);
    } else if MATERIAL == MATERIAL_CUTOUT {
        // Blending happens in sRGB, where a bright wire on a dark ground needs more than its share.
        let alpha = sqrt(colour_and_opacity.a * surface.cover);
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
    var facets = graver_facets(slopes, surface.base);
    if HAS_PARALLAX {
        // A wall that faces away is hidden, so the other facets take its share.
        let facing = surface.to_eye * surface.view_from_page * mat2x3f(facets.first, facets.second);
        facets.weights *= vec3f(1.0, mix(vec2f(1.0), clamp(20.0 * facing, vec2f(1e-3), vec2f(1.0)), surface.depth_share));
        facets.weights /= dot(facets.weights, vec3f(1.0));
    }
    if VIEW != VIEW_LIT {
        return 0.5 + 0.5 * graver_mean_normal(facets);
    }
    var weights = facets.weights;
    if MATERIAL == MATERIAL_CUTOUT {
        // Beside a wire there is no bare surface to see.
        weights.x = weights.x * bare.x + 1e-4;
        weights /= weights.x + weights.y + weights.z;
    }
    // Most pixels have one facet, and few have three, so each round shades the largest that is left.
    var colour = vec3f(0.0);
    var shaded = 0.0;
    loop {
        let weight = max(weights.x, max(weights.y, weights.z));
        let is_bare = weights.x == weight;
        let is_first = !is_bare && weights.y == weight;
        let normal = select(select(facets.second, facets.first, is_first), facets.bare, is_bare);
        colour += weight * lit(surface, normal, select(facets.variance, 0.0, is_bare), select(tint, bare, is_bare));
        shaded += weight;
        weights = select(weights, vec3f(0.0), vec3(is_bare, is_first, !(is_bare || is_first)));
        if !(weights.x + weights.y + weights.z > LEAST_FACET) {
            break;
        }
    }
    return colour / shaded;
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

// With its opacity. It discards the pixels that the pass does not take, as does layered_colour.
fn engraved_colour(surface: Surface) -> vec4f {
    let pixel = surface.pixel;
    let map = graver_map(graver_params, 0);
    if !takes_map(map, pixel) {
        discard;
    }
    let shaded = occluded_relief(map, pixel);
    let marks = relief_marks(map, frame.inlays[0], shaded.relief, pixel);
    let bare = with_occlusion(bare_tint(map, shaded.relief.slopes), shaded.occlusion);
    return vec4f(relief_colour(surface, shaded.relief, bare, with_occlusion(marks.xy, shaded.occlusion)), marks.z);
}

fn layered_colour(bare: Surface) -> vec4f {
    var pixel = layered(bare);
    if !pixel.is_taken {
        discard;
    }
    var surface = bare;
    surface.finish = pixel.finish;
    if HAS_PARALLAX && GRAVER_CHAINS {
        let wall = GraverSlopes(bare.wall.xy, 1.0, 1.0, graver_outer_product(bare.wall.xy), pixel.relief.slopes.filled);
        pixel.relief.slopes = graver_mix_slopes(pixel.relief.slopes, wall, bare.wall.z);
    }
    let tint = Tint(saturate(pixel.relief.slopes.filled), saturate(pixel.shade));
    return vec4f(relief_colour(surface, pixel.relief, tint, tint), pixel.wire);
}

@fragment
fn draw_engraved(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    return present(surface, engraved_colour(surface));
}

@fragment
fn draw_layers(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = overlaid_surface_at(in, front);
    return present(surface, layered_colour(surface));
}

@fragment
fn draw_normal_mapped(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    let surface = surface_at(in, front);
    let texel = sample_page(baked_normal_texture, graver_params, surface.pixel);
    var normal = stored_normal(texel);
    // The page's base normal is baked in; a model's own is not.
    if HAS_PART_MAPS {
        normal = add_normals(normal, surface.base);
    }
    let t = texel.a;
    let map = graver_map(graver_params, 0);
    let tint = cut_tint(map, frame.inlays[0], t, 0.1, graver_profile(map, t).x) * saturate(10.0 * (1.0 - t));
    return present(surface, vec4f(one_facet(surface, normal, tint), tint.x));
}

// What lies behind the object, where that is not one flat colour.
@fragment
fn draw_backdrop(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let clip = (position.xy / frame.size * 2.0 - 1.0) * vec2f(1.0, -1.0);
    return vec4f(srgb_from_linear(backdrop(normalize(vec3f(clip / frame.projection.xy, -1.0)))), 1.0);
}

// How much of the environment the relief hides from itself. src/map/occlusion.rs tabulates it for each cross-section.

// A row for each slice of each map, from the curve to the rim. Red is on the wall, green as far outside an area, blue
// as far past the rim as that is short of it, and alpha the mean of red.
@group(1) @binding(6) var occlusion_texture: texture_2d<f32>;

// It replaces the darkening of grooves.
override HAS_OCCLUSION: bool = false;

struct Occluded {
    relief: GraverRelief,
    occlusion: f32,
}

fn occlusion_texel(map: GraverMap, slice: i32, t: f32) -> vec4f {
    let size = vec2f(textureDimensions(occlusion_texture));
    let texel = vec2f(saturate(1.0 - abs(t - 1.0)) * (size.x - 1.0), f32(2 * map.index + slice));
    return textureSampleLevel(occlusion_texture, environment_sampler, (texel + 0.5) / size, 0.0);
}

// For a pixel that is wider than the cuts.
fn mean_occlusion(map: GraverMap, slopes: GraverSlopes) -> f32 {
    return slopes.coverage * occlusion_texel(map, i32(graver_has_two_slices(map)), 0.0).a;
}

fn slice_occlusion(map: GraverMap, slice: i32, relief: GraverRelief, pixel: GraverPixel) -> f32 {
    if !HAS_OCCLUSION {
        return 0.0;
    }
    let t = relief.distance / map.params.width;
    let inside = select(1.0, relief.slopes.filled, graver_is_bevel(map, slice));
    let shares = vec3f(relief.slopes.coverage, (1.0 - inside) * f32(t < 1.0), saturate(inside - relief.slopes.coverage));
    let texel = occlusion_texel(map, slice, t);
    return mix(dot(shares, texel.rgb), shares.x * texel.a, smoothstep(0.3, 1.5, graver_pixel_length(pixel) / map.params.width));
}

// graver_map_relief, with the occlusion of each slice.
fn occluded_relief(map: GraverMap, pixel: GraverPixel) -> Occluded {
    var relief = graver_slice_relief(map, pixel, 0, GRAVER_FILTER_EDGES);
    var occlusion = slice_occlusion(map, 0, relief, pixel);
    if graver_has_two_slices(map) {
        let curves = graver_slice_relief(map, pixel, 1, GRAVER_FILTER_EDGES);
        occlusion = mix(occlusion, 1.0, slice_occlusion(map, 1, curves, pixel));
        relief = graver_add_reliefs(relief, curves);
    }
    relief = graver_with_distant(map, pixel, relief);
    if HAS_OCCLUSION && GRAVER_FILTER_DISTANT {
        occlusion = mix(occlusion, mean_occlusion(map, relief.slopes), graver_distant_share(pixel));
    }
    return Occluded(relief, occlusion);
}

fn with_occlusion(tint: Tint, occlusion: f32) -> Tint {
    return Tint(tint.x, select(tint.y, occlusion, HAS_OCCLUSION));
}

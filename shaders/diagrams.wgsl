// The views that show the map rather than the surface. Colours are as displayed.

// Grey from the curve to the rim, with a contour at each quarter.
fn distance_diagram(relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    let t = min(relief.distance / graver_params.width, 1.0);
    let quarter_px = 0.25 * graver_params.width / graver_span(relief.gradient, pixel.dx, pixel.dy);
    let contour = saturate(1.0 - abs(fract(4.0 * t + 0.5) - 0.5) * quarter_px) * f32(t > 0.125 && t < 0.875);
    return mix(vec3f(t), vec3f(0.95, 0.55, 0.15), contour * smoothstep(8.0, 24.0, quarter_px));
}

// Red is +x and green is up the page; flat grey past the rim.
fn gradient_diagram(relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    let within = saturate(0.5 + (graver_params.width - relief.distance) / graver_span(relief.gradient, pixel.dx, pixel.dy));
    return vec3f(0.5 + 0.5 * within * relief.gradient * vec2f(1.0, -1.0), 0.5);
}

// Grey plain cells, blue cut cells with their eight triangles, and orange list cells, of the first map.
fn cells_diagram(relief: GraverRelief, pixel: GraverPixel) -> vec3f {
    let map = graver_map(graver_params, 0);
    let is_second_nearer = graver_corners(pixel.cell, 1).min_distance < graver_corners(pixel.cell, 0).min_distance;
    let slice = i32(graver_has_two_slices(map) && is_second_nearer);
    let corners = graver_corners(pixel.cell, slice);
    let texel_px = 1.0 / max(graver_pixel_length(pixel), GRAVER_TINY);
    let detail = smoothstep(4.0, 14.0, texel_px);
    var colour = vec3f(select(0.2, 0.29, relief.distance < graver_params.width));
    if corners.kind == GRAVER_CUT {
        let index = graver_cut(corners, graver_cell_word(pixel.cell, slice), pixel.p).partition_index;
        let tint = 0.3 * (f32(index & 1u) - 0.5) + 0.16 * (f32((index >> 1u) & 1u) - 0.5);
        colour = vec3f(0.2, 0.52, 0.86) * (1.0 + detail * tint);
    } else if corners.kind == GRAVER_LIST {
        let count = f32(graver_cell_word(pixel.cell, slice) & 255u);
        colour = mix(vec3f(0.93, 0.66, 0.24), vec3f(0.85, 0.25, 0.15), saturate(log2(count) / 4.0));
    }
    let to_edge_px = min(pixel.p, 1.0 - pixel.p) / max(abs(pixel.dx) + abs(pixel.dy), vec2f(GRAVER_TINY));
    colour *= 1.0 - 0.55 * detail * saturate(1.0 - min(to_edge_px.x, to_edge_px.y));
    let on_curve = saturate(1.4 - relief.distance * texel_px);
    return select(vec3f(0.14), mix(colour, vec3f(1.0), detail * on_curve), pixel.on_page);
}

// Flat maps of a region of the page. The twin is src/export/bake/twin.rs.

// In texels.
struct Region {
    // Whole numbers near the region.
    origin: vec2f,
    // From the origin to the target's top left corner.
    offset: vec2f,
    // From one pixel to the next in its row, and in its column.
    across: vec2f,
    down: vec2f,
    // A sample's filter as a share of the pixel.
    footprint: f32,
}

@group(1) @binding(0) var<uniform> region: Region;

fn region_pixel(position: vec4f) -> GraverPixel {
    let offset = region.offset + position.x * region.across + position.y * region.down;
    return graver_pixel(graver_params, region.origin, offset, region.footprint * region.across, region.footprint * region.down);
}

// Alpha is t where the profile is, and 1 elsewhere, so that materials can follow the curves on a normal map too.
@fragment
fn bake_normal(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = region_pixel(position);
    let relief = graver_relief(graver_params, pixel);
    let t = select(1.0, min(relief.distance / graver_params.width, 1.0), relief.slopes.coverage > 0.0);
    return vec4f(0.5 + 0.5 * graver_mean_normal(graver_facets(relief.slopes, base_normal(pixel))), t);
}

@fragment
fn bake_normal_map(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return vec4f(0.5 + 0.5 * stored_normal(sample_page(baked_normal_texture, region_pixel(position))), 1.0);
}

// Height in units of the deepest map's depth, distance in units of the width, and the shares that are inside
// filled areas and under the profile.
@fragment
fn bake_scalars(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let relief = graver_relief(graver_params, region_pixel(position));
    return vec4f(relief.height, relief.distance / graver_params.width, relief.slopes.filled, relief.slopes.coverage);
}

// Flat maps of a region of the page. The twin is src/export/bake/twin.rs.

// In texels.
struct Region {
    // In tangent space. The first has w = 1 if bake_seen gives normals.
    to_eye: vec4f,
    to_light: vec4f,
    // The relief's GraverBounds.
    bounds: vec4f,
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
fn baked_normal(relief: GraverRelief, pixel: GraverPixel) -> vec4f {
    let t = select(1.0, min(relief.distance / graver_params.width, 1.0), relief.slopes.coverage > 0.0);
    return vec4f(0.5 + 0.5 * graver_mean_normal(graver_facets(relief.slopes, base_normal(pixel))), t);
}

// Height in units of the deepest map's depth, distance in units of the width, and the shares that are inside
// filled areas and under the profile.
fn baked_scalars(relief: GraverRelief) -> vec4f {
    return vec4f(relief.height, relief.distance / graver_params.width, relief.slopes.filled, relief.slopes.coverage);
}

@fragment
fn bake_normal(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = region_pixel(position);
    return baked_normal(graver_relief(graver_params, pixel), pixel);
}

@fragment
fn bake_normal_map(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return vec4f(0.5 + 0.5 * stored_normal(sample_page(baked_normal_texture, graver_params, region_pixel(position))), 1.0);
}

@fragment
fn bake_scalars(@builtin(position) position: vec4f) -> @location(0) vec4f {
    return baked_scalars(graver_relief(graver_params, region_pixel(position)));
}

fn region_bounds() -> GraverBounds {
    return GraverBounds(region.bounds.x, region.bounds.y, region.bounds.z);
}

// Rays start from points, so that they neither fade nor stop short in a coarse map.
fn point_of(pixel: GraverPixel) -> GraverPixel {
    var point = pixel;
    point.dx = vec2f(0.0);
    point.dy = vec2f(0.0);
    return point;
}

fn seen_pixel(position: vec4f) -> GraverPixel {
    let pixel = region_pixel(position);
    let ray = graver_view_ray(region_bounds(), point_of(pixel), region.to_eye.xyz);
    return graver_moved(graver_params, pixel, graver_march(graver_params, region_bounds(), ray).t * ray.direction.xy);
}

@fragment
fn bake_seen(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = seen_pixel(position);
    let relief = graver_relief(graver_params, pixel);
    return select(baked_scalars(relief), baked_normal(relief, pixel), region.to_eye.w > 0.0);
}

@fragment
fn bake_shadow(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let ray = graver_light_ray(point_of(seen_pixel(position)), region.to_light.xyz, 0.0);
    return vec4f(graver_light_share(graver_params, region_bounds(), ray, region.to_light.xyz, 0.0).x);
}

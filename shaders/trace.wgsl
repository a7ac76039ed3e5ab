// What other programs call for parallax and shadows. Directions are in tangent space, and need not be unit.

// A format 1 map has no table to hold its bounds, so its profile is sampled in this many steps.
const GRAVER_BOUNDS_STEPS = 16.0;

struct GraverHit {
    // What to give graver_sample and graver_shadow.
    uv: vec2f,
    uv_dx: vec2f,
    uv_dy: vec2f,
    // A crest in front that covers this share of the pixel. Shade it too and mix it in, for a smooth edge.
    edge_uv: vec2f,
    edge_cover: f32,
    // Where a clip cuts a layer off, the normal of the upright wall, and the share by which it replaces the sample's.
    wall_normal: vec3f,
    wall_share: f32,
}

fn graver_bounds(params: GraverParams) -> GraverBounds {
    if graver_has_table() {
        let bounds = graver_table_bounds(32u);
        return GraverBounds(bounds.x, bounds.y, bounds.z);
    }
    let map = graver_map(params, 0);
    // One for each slice.
    var lows = vec2f(0.0);
    var highs = vec2f(0.0);
    var steepest = vec2f(0.0);
    for (var step = 0.0; step <= GRAVER_BOUNDS_STEPS; step += 1.0) {
        let d = params.width * step / GRAVER_BOUNDS_STEPS;
        let field = GraverField(d, vec2f(0.0), true, GRAVER_FAR, vec2f(0.0), 0u);
        let heights = params.steepness * params.width * vec2f(graver_height(map, 0, field), graver_height(map, 1, field));
        lows = min(lows, heights);
        highs = max(highs, heights);
        steepest = max(steepest, abs(vec2f(graver_wall(map, 0, d).x, graver_wall(map, 1, d).x)));
    }
    let counts = vec2f(1.0, f32(graver_has_two_slices(map)));
    // The margins are for what lies between the steps.
    let margin = 0.05 * dot(counts, highs - lows);
    return GraverBounds(dot(counts, lows) - margin, dot(counts, highs) + margin, 1.5 * dot(counts, steepest));
}

// The first point of the relief that is met by a ray from `to_eye` through `uv` at height 0.
fn graver_trace(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, to_eye: vec3f) -> GraverHit {
    let extent = graver_params.extent;
    let bounds = graver_bounds(graver_params);
    let ray = graver_view_ray(bounds, graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent), to_eye);
    let march = graver_march(graver_params, bounds, ray);
    let pixel = graver_pixel_along(graver_params, ray, march.t, march.slope);
    let heading = ray.direction.xy / extent;
    let wall = graver_wall_facet(ray, march.wall);
    return GraverHit(
        uv + march.t * heading, pixel.dx / extent, pixel.dy / extent, uv + march.edge_t * heading, march.edge_cover,
        normalize(vec3f(-wall.x, wall.y, 1.0)), wall.z);
}

// The share of a light that reaches the relief at `uv`. `radians` is the light's radius, and 0 gives a hard shadow.
fn graver_shadow(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, to_light: vec3f, radians: f32) -> f32 {
    let extent = graver_params.extent;
    let bounds = graver_bounds(graver_params);
    let ray = graver_light_ray(graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent), to_light, radians);
    return graver_light_share(graver_params, bounds, ray, to_light, radians).x;
}

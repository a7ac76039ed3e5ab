// What other programs call.

struct GraverSample {
    // In tangent space: +X right, +Y up the page and +Z out of the surface.
    normal: vec3f,
    // Above the surface, in units of the depth's size, or of the deepest layer's. A groove's floor is at -1.
    height: f32,
    // To the nearest curve, in units of the width, up to 1.
    distance: f32,
    // The share of the pixel within raised or sunken areas.
    inside: f32,
    // How much the normal varies within the pixel, from 0 to 1. Add it to the square of GGX's alpha.
    variance: f32,
    layer: i32, // The topmost layer that cuts here, from 0, or -1. Since format 2.
    along: f32, // From 0 to 1 along the curve, in a layer with a pattern or arc lengths. Since format 2.
}

// Toksvig (2005): a `mean` of unit normals is shorter the more they differ.
fn graver_normal_variance(facets: GraverFacets, mean: vec3f) -> f32 {
    return saturate(1.0 - dot(mean, mean) + (1.0 - facets.weights.x) * facets.variance);
}

// The engraving over `base`, the tangent-space normal of the surface between curves.
fn graver_sample_over(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f, base: vec3f) -> GraverSample {
    let extent = graver_params.extent;
    let relief = graver_relief(graver_params, graver_pixel(graver_params, vec2f(0.0), uv * extent, uv_dx * extent, uv_dy * extent));
    let facets = graver_facets(relief.slopes, base);
    let mean = mat3x3f(facets.bare, facets.first, facets.second) * facets.weights;
    return GraverSample(
        normalize(mean),
        relief.height,
        min(relief.distance / graver_params.width, 1.0),
        relief.slopes.filled,
        graver_normal_variance(facets, mean),
        relief.layer, relief.along, // Since format 2.
    );
}

// `uv` runs from 0, 0 at the page's top left corner to 1, 1. Its derivatives set the filter, and zeros
// give a point sample. None is taken here, so any stage and any branch may call this.
fn graver_sample(uv: vec2f, uv_dx: vec2f, uv_dy: vec2f) -> GraverSample {
    return graver_sample_over(uv, uv_dx, uv_dy, vec3f(0.0, 0.0, 1.0));
}

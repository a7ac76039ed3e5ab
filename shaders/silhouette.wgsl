// Smooths a mesh's silhouettes after the frame is drawn: each pixel that an edge crosses is mixed with its neighbour
// across that edge (Persson 2011, geometric post-process antialiasing). The cost follows the edges' length, where
// multisampling would cost a software driver several frames.

@group(0) @binding(0) var drawn_depth: texture_depth_2d;
@group(0) @binding(1) var drawn_colour: texture_2d<f32>;

// Depths that differ by less than this share belong to one surface.
const SAME_SURFACE = 0.01;

struct Edge {
    @builtin(position) clip: vec4f,
    // From the edge to here, in steps of `outward`.
    @location(0) beyond: f32,
    @location(1) depth: f32,
    // One pixel away from the triangle, along the axis that crosses the edge most steeply.
    @location(2) @interpolate(flat, either) outward: vec2f,
}

// A strip one pixel wide. Each end is a position in pixels, and a depth.
@vertex
fn place_edge(@builtin(vertex_index) index: u32, @location(0) start: vec3f, @location(1) end: vec3f, @location(2) outward: vec2f) -> Edge {
    let point = select(start, end, index >= 2u);
    let beyond = f32(index & 1u) - 0.5;
    let share = (point.xy + beyond * outward) / vec2f(textureDimensions(drawn_colour));
    return Edge(vec4f(2.0 * share.x - 1.0, 1.0 - 2.0 * share.y, 0.0, 1.0), beyond, point.z, outward);
}

@fragment
fn smooth_silhouettes(edge: Edge) -> @location(0) vec4f {
    let pixel = vec2i(edge.clip.xy);
    // Depths are reversed. They tell which side the pixel was drawn on, which rounding may leave in doubt.
    let behind = (1.0 - SAME_SURFACE) * edge.depth;
    let is_covered = textureLoad(drawn_depth, pixel, 0) > behind;
    let across = pixel + vec2i(edge.outward) * select(-1, 1, is_covered);
    let other = clamp(across, vec2i(0), vec2i(textureDimensions(drawn_colour)) - 1);
    if (textureLoad(drawn_depth, other, 0) > behind) == is_covered {
        discard;
    }
    return mix(textureLoad(drawn_colour, pixel, 0), textureLoad(drawn_colour, other, 0), 0.5 - abs(edge.beyond));
}

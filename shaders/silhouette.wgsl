// Smooths a mesh's silhouettes after the frame is drawn, by drawing it once more with several samples
// and borrowing colours from that frame. Multisampling the frame itself would cost a software driver
// its early depth test, on which the masked passes rest.

@group(3) @binding(0) var drawn_depth: texture_depth_2d;
@group(3) @binding(1) var drawn_colour: texture_2d<f32>;

// Depths that differ by less than this share belong to one surface.
const SAME_SURFACE = 0.01;

// A pixel, and how far what it shows is from the given depth.
fn candidate(pixel: vec2f, depth: f32) -> vec3f {
    let within = clamp(pixel, vec2f(0.0), frame.size - 1.0);
    return vec3f(within, abs(textureLoad(drawn_depth, vec2i(within), 0) - depth));
}

fn better(one: vec3f, other: vec3f) -> vec3f {
    return select(one, other, other.z < one.z);
}

// Where the pixel's centre shows another surface, a neighbour shows this one.
@fragment
fn smooth_silhouettes(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = floor(position.xy);
    let across = better(candidate(pixel - vec2f(1.0, 0.0), position.z), candidate(pixel + vec2f(1.0, 0.0), position.z));
    let down = better(candidate(pixel - vec2f(0.0, 1.0), position.z), candidate(pixel + vec2f(0.0, 1.0), position.z));
    let own = candidate(pixel, position.z) - vec3f(0.0, 0.0, SAME_SURFACE * position.z);
    return textureLoad(drawn_colour, vec2i(better(own, better(across, down)).xy), 0);
}

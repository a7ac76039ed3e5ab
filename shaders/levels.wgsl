// Builds the prefiltered slopes and other mipmaps. The CPU version of the halving is in src/map/pyramid.rs.

@group(1) @binding(0) var finer_level: texture_2d<f32>;

// The share of the interval from `start` that falls on each of three unit steps from floor(start).
fn box_shares(start: f32, size: f32) -> vec3f {
    let steps = floor(start) + vec3f(0.0, 1.0, 2.0);
    return max(min(steps + 1.0, vec3f(start + size)) - max(steps, vec3f(start)), vec3f(0.0)) / size;
}

@fragment
fn prefilter(@builtin(position) position: vec4f) -> Prefiltered {
    return prefiltered(position.xy);
}

fn finer_row(first: vec2i, shares: vec3f) -> vec4f {
    let last = vec2i(textureDimensions(finer_level)) - 1;
    return shares.x * textureLoad(finer_level, min(first, last), 0)
        + shares.y * textureLoad(finer_level, min(first + vec2i(1, 0), last), 0)
        + shares.z * textureLoad(finer_level, min(first + vec2i(2, 0), last), 0);
}

// A box filter that also serves odd sizes.
@fragment
fn halve(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let size = textureDimensions(finer_level);
    let ratio = vec2f(size) / vec2f(max(size / 2u, vec2u(1u)));
    let start = floor(position.xy) * ratio;
    let across = box_shares(start.x, ratio.x);
    let down = box_shares(start.y, ratio.y);
    let first = vec2i(start);
    return down.x * finer_row(first, across) + down.y * finer_row(first + vec2i(0, 1), across)
        + down.z * finer_row(first + vec2i(0, 2), across);
}

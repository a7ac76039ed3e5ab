// Where a ray meets the relief. The twin is src/map/stack/march.rs.
//
// The gap between a ray and the relief is a function of t, and each probe gives its value and its rate. A ray leaps
// over level ground, and takes Newton's step toward a wall, which is exact if the wall is flat. Where the gap falls
// and then grows, the ray has passed a crest, which lies where the two tangents meet. How narrowly it missed gives
// both the filter of an occluding edge and a penumbra.

const GRAVER_MAX_PROBES: f32 = 64.0;
// A ray lengthens its strides so as to cross the whole relief within this many. The rest are left to home in.
const GRAVER_CROSSING_PROBES: f32 = 48.0;
// Nor does it look again within this many pixels.
const GRAVER_FINEST_PIXELS = 1.5;
// A gap counts as closed below this share of a pixel or, for a point, of the range of heights.
const GRAVER_PIXEL_TOLERANCE = 0.125;
const GRAVER_POINT_TOLERANCE: f32 = 1e-4;
// The ranges of heights, in pixels, between which depth fades in.
const GRAVER_DEPTH_FROM: f32 = 1.0;
const GRAVER_DEPTH_FULL = 2.5;

// No height is outside these, in the first map's texels, and no slope is steeper.
struct GraverBounds {
    low: f32,
    high: f32,
    steepest: f32,
}

struct GraverRay {
    // Where t is 0.
    pixel: GraverPixel,
    // A bit for each layer that it may meet and that the page's mask does not hold.
    extra_layers: u32,
    // The step on the surface from the fragment to that pixel, for a host with other pages.
    origin: vec2f,
    // A unit vector with y down. A ray that falls passes the pixel at height 0, and one that climbs starts on the relief.
    direction: vec3f,
    // How fast the cone below the ray widens.
    spread: f32,
}

struct GraverRayPoint {
    t: f32,
    gap: f32,
    rate: f32,
    slope: vec2f,
    // In t. Over the first the relief is level, and over the second it cannot reach the cone.
    level: f32,
    clear: f32,
    stride: f32,
}

struct GraverMarch {
    t: f32,
    is_hit: bool,
    // The slope there, apart from that of an upright wall.
    slope: vec2f,
    wall: vec2f,
    // The crest that covers most of the cone, and that share.
    edge_t: f32,
    edge_cover: f32,
    is_decoded: bool,
}

// 0 from afar, where the relief's height is lost within a pixel, and 1 nearby.
fn graver_depth_share(bounds: GraverBounds, pixel: GraverPixel) -> f32 {
    // A slant stretches a pixel along the surface, but does not shorten what stands on it.
    let shorter_side = abs(graver_cross(pixel.dx, pixel.dy)) / max(graver_pixel_length(pixel), GRAVER_TINY);
    return smoothstep(GRAVER_DEPTH_FROM, GRAVER_DEPTH_FULL, (bounds.high - bounds.low) / max(shorter_side, GRAVER_TINY));
}

// How far in t a ray may go before the relief can have a crest in its way. Its cone is `clearance` above the probe.
fn graver_clear(params: GraverParams, bounds: GraverBounds, ray: GraverRay, probe: GraverProbe, clearance: f32) -> f32 {
    let climb = ray.direction.z;
    let pace = max(length(ray.direction.xy), 1e-6);
    let rise = bounds.steepest * pace + ray.spread;
    let by_slope = select(clearance / (rise - climb), GRAVER_FAR, rise < abs(climb));
    if !GRAVER_LAYERS {
        return by_slope;
    }
    let by_layers = min(graver_radii(params) / pace, (clearance - probe.rises) / max(-climb, GRAVER_TINY));
    return max(max(by_slope, by_layers.x), max(max(by_layers.y, by_layers.z), by_layers.w));
}

fn graver_march(params: GraverParams, bounds: GraverBounds, ray: GraverRay) -> GraverMarch {
    let heading = ray.direction.xy;
    let pace = max(length(heading), 1e-6);
    let climb = ray.direction.z;
    let dx = graver_on_surface(ray.pixel, ray.pixel.dx);
    let dy = graver_on_surface(ray.pixel, ray.pixel.dy);
    let sides = vec2f(length(dx), length(dy));
    let pixel_length = max(sides.x, sides.y);
    let range = bounds.high - bounds.low;
    let tolerance = select(GRAVER_POINT_TOLERANCE * range, max(GRAVER_PIXEL_TOLERANCE * min(sides.x, sides.y), 2e-6 * range), pixel_length > 0.0);
    let horizon = select(GRAVER_FAR, graver_radii(params).x / pace, GRAVER_LAYERS);

    var height = 0.0;
    // A falling ray starts a pixel early, so that it sees the rim which it only just clears.
    var t = select(0.0, bounds.high / climb - pixel_length / max(pace, 0.25), climb < 0.0);
    var end = bounds.low / climb;
    // The ray is known to be free up to `near`. While `far` lies beyond, a hit or a crest is between the two.
    var near = GraverRayPoint(t, 0.0, GRAVER_FAR, vec2f(0.0), 0.0, 0.0, 0.0);
    var far = near;
    var crest_gap = GRAVER_FAR;
    var march = GraverMarch(t, false, vec2f(0.0), vec2f(0.0), 0.0, 0.0, true);
    var probes = 0.0;
    loop {
        let pixel = graver_moved(params, ray.pixel, t * heading);
        let probe = graver_probe(params, pixel, ray.origin + t * heading, ray.extra_layers, heading, 8.0 * tolerance);
        let slope = probe.height.yz;
        if probes == 0.0 && climb > 0.0 {
            // A pixel on a crest is partly lit, even if its centre is on the far side.
            height = probe.height.x + min(graver_span(slope, dx, dy), 2.0 * pixel_length);
            end = (bounds.high - height) / (climb - ray.spread);
        }
        let gap = height + climb * t - probe.height.x;
        let clear = min(graver_clear(params, bounds, ray, probe, gap - ray.spread * t - pixel_length), horizon);
        let point = GraverRayPoint(t, gap, climb - dot(slope, heading), slope, min(probe.level / pace, horizon), clear, min(probe.stride, horizon));
        let is_past_crest = point.rate > ray.spread && near.rate < ray.spread && !(far.t > near.t && far.gap < 0.0);
        if gap < 0.0 || is_past_crest {
            far = point;
        } else {
            near = point;
        }

        let newton = select(GRAVER_FAR, -gap / point.rate, point.rate < 0.0);
        let span = far.t - near.t;
        var next = select(near.t + 0.5 * span, t + newton, t + newton > near.t && t + newton < far.t);
        if span > 0.0 && far.gap >= 0.0 {
            let bend = far.rate - near.rate;
            let along = (far.rate * span + near.gap - far.gap) / bend;
            let is_between = along > 0.0 && along < span;
            let least = select(min(near.gap, far.gap), near.gap + near.rate * along, is_between);
            let edge_t = near.t + clamp(along, 0.0, span);
            let reach = graver_span(mix(near.slope, far.slope, (ray.spread - near.rate) / bend), dx, dy) + ray.spread * edge_t;
            // Between two probes a hollow wall may stand higher than their tangents.
            let is_clear = least > reach + 0.25 * bend * max(span - near.level, 0.0);
            let is_found = abs(gap - crest_gap) < tolerance + 0.02 * reach || span < tolerance;
            next = near.t + select(0.5 * span, along, is_between);
            crest_gap = select(GRAVER_FAR, least, is_between);
            if is_clear || is_found {
                let cover = saturate(1.0 - least / reach);
                // What the pixel shows of a round crest lies well before its outline.
                march.edge_t = select(march.edge_t, edge_t - sqrt(reach * span / bend), cover > march.edge_cover);
                march.edge_cover = max(march.edge_cover, cover);
                near = far;
                crest_gap = GRAVER_FAR;
            }
        }
        let is_free = far.t <= near.t;
        if is_free {
            let least = max(GRAVER_FINEST_PIXELS * min(sides.x, sides.y) / pace, (end - near.t) / max(GRAVER_CROSSING_PROBES - probes, 1.0));
            let stride = max(max(near.stride, near.clear), least);
            next = min(near.t + min(stride, select(GRAVER_FAR, -near.gap / near.rate, near.rate < 0.0)), end);
        }

        let is_landed = newton >= 0.0 && newton < point.level;
        let is_closed = abs(gap) < tolerance && point.rate < 0.0;
        march.is_hit = is_landed || is_closed || (far.gap < 0.0 && (climb > 0.0 || span < tolerance));
        let limit = 2.0 * tolerance / abs(climb);
        march.t = select(t + select(0.0, clamp(newton, -limit, limit), is_closed), t + newton, is_landed);
        march.slope = slope - probe.wall;
        march.wall = probe.wall;
        // Interpolating any cell is good enough for a ray that passes well clear of it.
        march.is_decoded = probe.is_decoded || (abs(gap) - ray.spread * t > 0.75 * bounds.steepest && !march.is_hit);
        let is_out = is_free && near.t + select(0.0, max(near.level, near.clear), climb > 0.0) >= end;
        t = next;
        probes += 1.0;
        if march.is_hit || is_out || !march.is_decoded || probes >= GRAVER_MAX_PROBES {
            break;
        }
    }
    return march;
}

// The ray that comes from `to_eye`, in tangent space. From afar it turns upright, and so moves nothing.
fn graver_view_ray(bounds: GraverBounds, pixel: GraverPixel, to_eye: vec3f) -> GraverRay {
    let across = vec2f(-to_eye.x, to_eye.y) * graver_depth_share(bounds, pixel);
    return GraverRay(pixel, 0u, vec2f(0.0), normalize(vec3f(across, -max(to_eye.z, 1e-3 * length(to_eye)))), 0.0);
}

// The ray toward the top of a light whose radius is `radians`. Its cone reaches down to the light's lower edge.
fn graver_light_ray(pixel: GraverPixel, to_light: vec3f, radians: f32) -> GraverRay {
    let level = length(to_light.xy);
    let across = select(vec2f(1.0, 0.0), vec2f(to_light.x, -to_light.y) / level, level > 0.0);
    let middle = normalize(vec2f(level, to_light.z));
    let aside = sin(radians) * vec2f(-middle.y, middle.x);
    let top = normalize(max(cos(radians) * middle + aside, vec2f(1e-3)));
    let bottom = normalize(max(cos(radians) * middle - aside, vec2f(1e-3)));
    return GraverRay(pixel, 0u, vec2f(0.0), vec3f(across * top.x, top.y), graver_cross(bottom, top) / bottom.x);
}

// The share of that light which passes (x), and 1 if every cell on the way was decoded (y).
fn graver_light_share(params: GraverParams, bounds: GraverBounds, ray: GraverRay, to_light: vec3f, radians: f32) -> vec2f {
    let march = graver_march(params, bounds, ray);
    let below_horizon = 0.5 - 0.5 * (normalize(to_light).z - GRAVER_TINY) / max(radians, GRAVER_TINY);
    let hidden = select(smoothstep(0.0, 1.0, max(march.edge_cover, below_horizon)), 1.0, march.is_hit);
    return vec2f(1.0 - hidden * graver_depth_share(bounds, ray.pixel), f32(march.is_decoded));
}

// The pixel at t along a ray, with the sides that it has on a wall of that slope.
fn graver_pixel_along(params: GraverParams, ray: GraverRay, t: f32, slope: vec2f) -> GraverPixel {
    var pixel = graver_moved(params, ray.pixel, t * ray.direction.xy);
    let slide = graver_on_page_step(pixel, ray.direction.xy) / max(dot(slope, ray.direction.xy) - ray.direction.z, -0.5 * ray.direction.z);
    pixel.dx -= slide * dot(slope, graver_on_surface(pixel, pixel.dx));
    pixel.dy -= slide * dot(slope, graver_on_surface(pixel, pixel.dy));
    return pixel;
}

// The slope of a clip's upright wall (xy), and the share of the pixel that shows it (z).
fn graver_wall_facet(ray: GraverRay, wall: vec2f) -> vec3f {
    return vec3f(graver_unit(wall) * min(length(wall), GRAVER_STEEPEST), saturate(0.5 * dot(wall, ray.direction.xy) / -ray.direction.z));
}

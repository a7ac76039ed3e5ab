// The relief under one point of a ray, and how far the ray may go before it must look again.
// The twin is src/map/stack/probe.rs.
//
// Lengths and heights are in the first map's texels, measured on the surface, with y down.
// The host supplies graver_on_page; one_page.wgsl is one such host.

// Within a cut, a ray looks again after this share of the width.
const GRAVER_STRIDE: f32 = 0.5;
// It aims this share of the width past a rim or a crease, so as to see the wall beyond.
const GRAVER_OVERSHOOT: f32 = 0.02;
// The share of an interpolated distance that is surely free of cuts.
const GRAVER_SURELY_LEVEL: f32 = 0.8;

// A map, and a pixel on the page that it lies on.
struct GraverOnPage {
    map: GraverMap,
    pixel: GraverPixel,
    // From that page's axes to the first map's, and the first map's texels in one of its own.
    turn: mat2x2f,
    scale: f32,
}

struct GraverProbe {
    // The height (x) and its gradient (yz).
    height: vec3f,
    // The part of that gradient which is the upright wall of a clip.
    wall: vec2f,
    // The relief is level for this far in every direction.
    level: f32,
    // How far to go, as a multiple of the ray's heading.
    stride: f32,
    // With layers, the most by which the relief rises within each of graver_radii.
    rises: vec4f,
    // False in a kind of cell that is switched off.
    is_decoded: bool,
}

// A probe takes the layers of a cell and its neighbours in the mask's second level, and so knows nothing past the first radius.
fn graver_radii(params: GraverParams) -> vec4f {
    return vec4f(2.0, 1.0, 0.5, 0.25) * min(params.extent.x, params.extent.y) / f32(GRAVER_MASK_SIDE);
}

// The table holds the GraverBounds of each layer, by its bit, and after those the whole relief's.
fn graver_table_bounds(index: u32) -> vec3f {
    return select(vec3f(GRAVER_FAR), graver_load_profile(vec2i(GRAVER_FIRST_BOUNDS_TEXEL + i32(index), GRAVER_MAP_ROW)).xyz, graver_has_table());
}

fn graver_level_probe() -> GraverProbe {
    return GraverProbe(vec3f(0.0), vec2f(0.0), GRAVER_FAR, GRAVER_FAR, vec4f(0.0), true);
}

fn graver_add_probes(a: GraverProbe, b: GraverProbe) -> GraverProbe {
    return GraverProbe(
        a.height + b.height, a.wall + b.wall, min(a.level, b.level), min(a.stride, b.stride), a.rises + b.rises, a.is_decoded && b.is_decoded);
}

// With a `ramp` above zero the map is a clip, and its height is 1 within its areas. The wall between is that wide.
fn graver_probe_slice(on: GraverOnPage, slice: i32, heading: vec2f, ramp: f32) -> GraverProbe {
    let map = on.map;
    let relief = graver_slice_relief(map, on.pixel, slice, false);
    let kind = graver_decoded_kind(map, on.pixel, slice);
    // A swept map scales its distances to put the rim at the width.
    let shrink = inverseSqrt(max(dot(relief.gradient, relief.gradient), 1.0));
    let gradient = on.turn * relief.gradient * shrink;
    let width = map.params.width * shrink * on.scale;
    var rim = select(width, 0.0, graver_is_bevel(map, slice) && relief.layer < 0);
    var d = relief.distance * shrink * on.scale;
    var overshoot = GRAVER_OVERSHOOT * width;
    var height = vec3f(relief.height * map.params.steepness * map.params.width * on.scale, on.turn * relief.slopes.mean);
    if GRAVER_CHAINS && ramp > 0.0 {
        let rise = select(-1.0, 1.0, relief.layer >= 0) / ramp;
        height = vec3f(saturate(0.5 + d * rise), gradient * rise * f32(d < 0.5 * ramp));
        rim = 0.5 * ramp;
        overshoot = rim;
    }
    if on.pixel.has_page && !on.pixel.on_page {
        d = rim + length(on.pixel.overhang) * on.scale;
    }
    let level = max(d - rim, 0.0);
    let to_edge = (select(d, level, d > rim) + overshoot) / max(-dot(gradient, heading), GRAVER_TINY);
    // Among ridges, the crest of any other is at least as far as the nearest curve.
    let is_ridge = dot(height.yz, gradient) < 0.0;
    let unseen = select(GRAVER_STRIDE * width, min(GRAVER_STRIDE * width, d + 2.0 * overshoot), is_ridge);
    let stride = min(to_edge, (level + unseen) / max(length(heading), GRAVER_TINY));
    let is_decoded = (GRAVER_CUT_CELLS || kind != GRAVER_CUT) && (GRAVER_LIST_CELLS || kind != GRAVER_LIST);
    return GraverProbe(height, vec2f(0.0), GRAVER_SURELY_LEVEL * level, stride, vec4f(0.0), is_decoded || !on.pixel.on_page);
}

fn graver_probe_map(on: GraverOnPage, heading: vec2f, ramp: f32) -> GraverProbe {
    var probe = graver_probe_slice(on, 0, heading, ramp);
    if graver_has_two_slices(on.map) && ramp == 0.0 {
        probe = graver_add_probes(probe, graver_probe_slice(on, 1, heading, 0.0));
    }
    return probe;
}

// The relief at a pixel, which is `offset` from the fragment. The steps are those of graver_relief.
fn graver_probe(params: GraverParams, pixel: GraverPixel, offset: vec2f, extra_layers: u32, heading: vec2f, ramp: f32) -> GraverProbe {
    var below = graver_level_probe();
    var own = below;
    var clip = vec3f(1.0, 0.0, 0.0);
    var left = select(1u, max(graver_layers_near(params, pixel, GRAVER_TINY) | extra_layers, 1u), GRAVER_LAYERS);
    var index = i32(firstTrailingBit(left));
    loop {
        var step = GraverStep(0, GRAVER_ADD, 0, 0);
        if GRAVER_LAYERS {
            step = graver_step(index);
        }
        let is_clip = GRAVER_CHAINS && step.action <= GRAVER_OUTSIDE;
        var probe = graver_probe_map(graver_on_page(graver_map(params, step.map), pixel, offset), heading, ramp * f32(is_clip));
        if !GRAVER_LAYERS {
            return probe;
        }
        if is_clip {
            let share = select(probe.height, vec3f(1.0, 0.0, 0.0) - probe.height, step.action == GRAVER_OUTSIDE);
            clip = vec3f(clip.x * share.x, clip.x * share.yz + share.x * clip.yz);
            probe.height = vec3f(0.0);
        }
        own = graver_add_probes(own, probe);
        index = step.next;
        if step.action >= GRAVER_ADD {
            own.wall = own.height.x * clip.yz;
            own.height = own.height * clip.x + vec3f(0.0, own.wall);
            let bounds = graver_table_bounds(firstTrailingBit(left));
            own.rises = min(vec4f(bounds.y - own.height.x), bounds.z * max(graver_radii(params) - own.level, vec4f(0.0)));
            var blended = graver_add_probes(below, own);
            if GRAVER_BLENDS && step.action != GRAVER_ADD {
                let wins = (own.height.x < below.height.x) == (step.action == GRAVER_LOWEST);
                blended.height = select(below.height, own.height, wins);
                blended.wall = select(below.wall, own.wall, wins);
            }
            below = blended;
            own = graver_level_probe();
            clip = vec3f(1.0, 0.0, 0.0);
            left &= left - 1u;
            index = i32(firstTrailingBit(left));
        }
        if left == 0u {
            break;
        }
    }
    return below;
}

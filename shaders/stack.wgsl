// The whole decoder: the layers that reach a pixel, clipped and blended. The twin is src/map/stack/decoder.rs.
//
// A layer is a chain of steps, each of which decodes one map: first the areas that clip it, then its own cuts.
// One loop runs all steps, so the decoder's code exists once however many layers there are.

// Off if each layer is one step, which decodes the map of its own number.
override GRAVER_CHAINS: bool = true;

// What a step does with its map. The last three end a layer.
const GRAVER_WITHIN: i32 = 0;
const GRAVER_OUTSIDE: i32 = 1;
const GRAVER_CARRY: i32 = 2;
const GRAVER_ADD: i32 = 3;
const GRAVER_LOWEST: i32 = 4;
const GRAVER_HIGHEST: i32 = 5;

// The finest level of the mask has this many cells each way.
const GRAVER_MASK_SIDE = 128u;

struct GraverStep {
    map: i32,
    action: i32,
    next: i32,
    // Its index in the scene, where hidden layers count too.
    layer: i32,
}

// Heights are in units of the deepest map's depth, and distances are scaled to the first map's width.
struct GraverStack {
    // The layers that are done, and the steps so far of the one that is not.
    below: GraverRelief,
    own: GraverRelief,
    // What the clips leave of the pixel, and of its centre.
    clip: vec2f,
    // A bit for each layer that is not done. A layer's first step has the number of its bit.
    layers: u32,
    step: i32,
    // How much of `below` and of `own` the last blend kept.
    kept: vec2f,
}

fn graver_step(index: i32) -> GraverStep {
    if !graver_has_table() {
        return GraverStep(0, GRAVER_ADD, 0, 0);
    }
    let words = vec4i(graver_load_profile(vec2i(index, GRAVER_STEP_ROW)));
    return GraverStep(select(index, words.x, GRAVER_CHAINS), select(GRAVER_ADD, words.y, GRAVER_CHAINS || GRAVER_BLENDS), words.z, words.w);
}

// A bit for each layer that comes within `reach` texels of a pixel. The mask's finest level has those that reach a cell,
// and each coarser one those that reach its neighbours too. A single map has no mask.
fn graver_layers_near(params: GraverParams, pixel: GraverPixel, reach: f32) -> u32 {
    let cells = 1.5 * reach * f32(GRAVER_MASK_SIDE) / min(params.extent.x, params.extent.y);
    let level = select(0u, u32(clamp(ceil(log2(cells)), 1.0, 7.0)), reach > 0.0);
    let side = GRAVER_MASK_SIDE >> level;
    let cell = min(vec2u(graver_page_uv(params, pixel) * f32(side)), vec2u(side - 1u));
    // The levels lie one after another from the coarsest, so a third of this one's size comes before it.
    let before = (side * side - 1u) & 0x5555u;
    return select(1u, graver_load_mask(before + cell.y * side + cell.x), i32(graver_profile_rows()) > GRAVER_MAP_ROW + 1);
}

// The taps of a distant pixel see past its own cell.
fn graver_layers_at(params: GraverParams, pixel: GraverPixel) -> u32 {
    let texels = graver_pixel_length(pixel);
    return graver_layers_near(params, pixel, select(0.0, texels, GRAVER_FILTER_DISTANT && texels > GRAVER_DISTANT_FROM));
}

fn graver_bare() -> GraverRelief {
    return GraverRelief(GraverSlopes(), 0.0, 0.0, GRAVER_FAR, vec2f(0.0), 0.0, -1);
}

// Where no layer reaches, the first stands in, and is found bare.
fn graver_begin(layers: u32) -> GraverStack {
    let some = max(layers, 1u);
    return GraverStack(graver_bare(), graver_bare(), vec2f(1.0), some, i32(firstTrailingBit(some)), vec2f(1.0));
}

// The shares of a pixel that show the lower of two reliefs, or the higher if `sign` is -1.
fn graver_lowest_shares(below: GraverRelief, own: GraverRelief, sign: f32, pixel: GraverPixel, height_per_texel: f32) -> vec2f {
    let heights = sign * vec2f(below.wall_height, own.wall_height);
    let span = graver_span(below.slopes.mean - own.slopes.mean, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy));
    let share = saturate(0.5 + (heights.x - heights.y) / select(GRAVER_TINY, span * height_per_texel, GRAVER_FILTER_EDGES));
    var shares = vec2f(1.0 - share, share);
    if GRAVER_FILTER_DISTANT {
        // From afar, cuts that both go down each show wherever the other leaves room.
        let covers = vec2f(max(below.slopes.coverage, below.slopes.filled), max(own.slopes.coverage, own.slopes.filled));
        shares += shares.yx * select(vec2f(0.0), saturate(1.0 - covers.yx), heights < vec2f(0.0)) * graver_distant_share(pixel);
    }
    return shares;
}

// Takes in one step's `relief`, as graver_map_relief gives it. `width` is the first map's.
fn graver_advance(before: GraverStack, step: GraverStep, map: GraverMap, relief: GraverRelief, pixel: GraverPixel, width: f32) -> GraverStack {
    var stack = before;
    stack.step = step.next;
    if GRAVER_CHAINS && step.action <= GRAVER_OUTSIDE {
        let inside = vec2f(relief.slopes.filled, f32(relief.layer >= 0));
        stack.clip *= select(inside, 1.0 - inside, step.action == GRAVER_OUTSIDE);
        return stack;
    }
    let clip = select(vec2f(1.0), stack.clip, GRAVER_CHAINS);
    let scale = width / map.params.width;
    let cut = GraverRelief(
        graver_share_slopes(relief.slopes, GraverSlopes(), vec2f(clip.x, 0.0)),
        relief.height * map.depth * clip.y, relief.wall_height * map.depth * f32(clip.x > 0.0),
        select(GRAVER_FAR, relief.distance * scale, clip.y > 0.0), relief.gradient * scale, relief.along,
        select(-1, step.layer, relief.layer >= 0 && clip.y > 0.0));
    if !GRAVER_BLENDS {
        stack.below = graver_add_reliefs(stack.below, cut);
    } else if step.action == GRAVER_CARRY {
        stack.own = graver_add_reliefs(stack.own, cut);
    } else {
        let own = graver_add_reliefs(stack.own, cut);
        var blended = graver_add_reliefs(stack.below, own);
        stack.kept = vec2f(1.0);
        if step.action != GRAVER_ADD {
            let sign = select(-1.0, 1.0, step.action == GRAVER_LOWEST);
            let wins = sign * own.height < sign * stack.below.height;
            stack.kept = graver_lowest_shares(stack.below, own, sign, pixel, map.height_per_texel);
            blended.slopes = graver_share_slopes(stack.below.slopes, own.slopes, stack.kept);
            blended.height = select(stack.below.height, own.height, wins);
            blended.wall_height = sign * min(sign * stack.below.wall_height, sign * own.wall_height);
            blended.along = select(stack.below.along, own.along, wins);
            blended.layer = select(stack.below.layer, own.layer, wins);
        }
        stack.below = blended;
        stack.own = graver_bare();
    }
    if step.action >= GRAVER_ADD {
        stack.layers &= stack.layers - 1u;
        stack.step = i32(firstTrailingBit(stack.layers));
        stack.clip = vec2f(1.0);
    }
    return stack;
}

// Heights are in units of the deepest map's depth, and negative below the surface. Pass relief.slopes to
// graver_facets for the normals.
fn graver_relief(params: GraverParams, pixel: GraverPixel) -> GraverRelief {
    if !GRAVER_LAYERS {
        let map = graver_map(params, 0);
        var relief = graver_map_relief(map, pixel);
        relief.height *= map.depth;
        return relief;
    }
    var stack = graver_begin(graver_layers_at(params, pixel));
    loop {
        let step = graver_step(stack.step);
        let map = graver_map(params, step.map);
        stack = graver_advance(stack, step, map, graver_map_relief(map, pixel), pixel, params.width);
        if stack.layers == 0u {
            break;
        }
    }
    return stack.below;
}

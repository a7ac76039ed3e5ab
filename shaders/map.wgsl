// One feature map with its cut. A format 1 file is one such map, and its numbers are in a uniform. Format 2
// holds several, and a table below the first profile describes them. src/map/stack/table.rs writes it.

// Off for one layer that is neither clipped nor blended.
override GRAVER_LAYERS: bool = true;
// Off if no map has widths that vary or a pattern.
override GRAVER_SWEEPS: bool = true;
// Off if every map has.
override GRAVER_EVEN_CUTS: bool = true;
// Off if every map has one slice.
override GRAVER_TWO_LAYERS: bool = true;
// Each is off if the map is known to have the other format.
override GRAVER_FORMAT_1: bool = true;
override GRAVER_FORMAT_2: bool = true;

const GRAVER_STEP_ROW: i32 = 1;
const GRAVER_MAP_ROW: i32 = 2;
const GRAVER_MAP_TEXELS: i32 = 9;
const GRAVER_FIRST_BOUNDS_TEXEL: i32 = 991;

// What may change from frame to frame without encoding again. Lengths are in texels.
struct GraverParams {
    // The page's size. Its last row or column of cells may be partly off the page.
    extent: vec2f,
    // 1 on each axis along which the page repeats.
    wrap: vec2f,
    // In a swept map, the largest radius.
    width: f32,
    core: f32,
    // depth / width
    steepness: f32,
    // 1 if slice 0 bounds raised areas, -1 if sunken ones, 0 if it holds curves.
    fills: f32,
    // A bevel's height is (p(t) - bevel_floor) * bevel_scale + t * bevel_ramp.
    bevel_floor: f32,
    bevel_scale: f32,
    bevel_ramp: f32,
    // 1 to restore unit gradients; 0 for smoothed maps, whose shorter ones round off the ridges.
    unit_gradient: f32,
}

struct GraverMap {
    params: GraverParams,
    index: i32,
    profile_row: i32,
    // Among those of all maps. A map has a slice of areas, one of curves, or both.
    first_slice: i32,
    has_two_slices: bool,
    is_swept: bool,
    // In units of the deepest map's, with its sign.
    depth: f32,
    // The rise, in those units, of a slope of 1 over one texel.
    height_per_texel: f32,
    // Of what the profile covers, in units of the map's own depth.
    mean_height: f32,
    // Where its arcs, list entries and segments start in their pools.
    pool_starts: vec3u,
    // The corner and the side, in texels, of its square of the prefiltered levels. A side of 0 is all of them.
    level_square: vec3f,
}

fn graver_has_table() -> bool {
    return GRAVER_FORMAT_2 && (!GRAVER_FORMAT_1 || graver_profile_rows() > 1u);
}

fn graver_map_texel(index: i32, texel: i32) -> vec4f {
    return graver_load_profile(vec2i(index * GRAVER_MAP_TEXELS + texel, GRAVER_MAP_ROW));
}

// `first` are the first map's numbers.
fn graver_map(first: GraverParams, index: i32) -> GraverMap {
    if !GRAVER_LAYERS || !graver_has_table() {
        return GraverMap(first, 0, 0, 0, graver_slice_count() > 1u, false, sign(first.steepness), 0.0, 0.0, vec3u(0u), vec3f(0.0));
    }
    let cut = graver_map_texel(index, 0);
    let bevel = graver_map_texel(index, 1);
    let form = graver_map_texel(index, 2);
    return GraverMap(
        GraverParams(first.extent, first.wrap, cut.x, cut.y, cut.z, cut.w, bevel.x, bevel.y, bevel.z, first.unit_gradient),
        index, select(GRAVER_MAP_ROW + index, 0, index == 0), select(index, i32(form.x), GRAVER_TWO_LAYERS),
        form.y == 2.0, form.y == 0.0, form.z, form.w, bevel.w,
        vec3u(graver_map_texel(index, 3).xyz), graver_map_texel(index, 4).xyz);
}

fn graver_has_two_slices(map: GraverMap) -> bool {
    return GRAVER_TWO_LAYERS && map.has_two_slices;
}

fn graver_is_swept(map: GraverMap) -> bool {
    return GRAVER_SWEEPS && (!GRAVER_EVEN_CUTS || map.is_swept);
}

// The whole decoder: from a position on the page to slopes, height and distance.
// The twin is src/map/decode/mod.rs.

// A software driver pays for code that no pixel runs, so whatever a map or a pass cannot need is switched off.
override GRAVER_CUT_CELLS: bool = true;
override GRAVER_LIST_CELLS: bool = true;
override GRAVER_TWO_LAYERS: bool = true;
override GRAVER_WRAPS: bool = true;
// Filter creases, rims and ridges.
override GRAVER_FILTER_EDGES: bool = true;
// Blend into the prefiltered levels as texels fall below a pixel.
override GRAVER_FILTER_DISTANT: bool = true;
// Measure widths on the surface, by each pixel's stretch.
override GRAVER_STRETCHES: bool = false;

// Pixel lengths, in texels, between which the prefiltered levels take over.
const GRAVER_DISTANT_FROM: f32 = 2.5;
const GRAVER_DISTANT_FULL = 5.5;
const GRAVER_MAX_TAPS = 8.0;
// Interpolating a level blurs it by about as much again as its own texels do, so a finer one is taken.
const GRAVER_LEVEL_BIAS = -1.0;

// A pixel on the page.
struct GraverPixel {
    cell: vec2i,
    // Within the cell.
    p: vec2f,
    // The pixel's sides, in texels.
    dx: vec2f,
    dy: vec2f,
    on_page: bool,
    // xx, xy and yy of the symmetric matrix from steps on the surface to steps on the page.
    stretch: vec3f,
}

struct GraverRelief {
    slopes: GraverSlopes,
    // In units of the depth.
    height: f32,
    // In texels, exact up to the width.
    distance: f32,
    gradient: vec2f,
}

// The position is origin + offset, in texels. A whole-numbered origin near the pixel keeps f32 exact
// at any zoom; an origin of zero is good to about 1000x.
fn graver_pixel(params: GraverParams, origin: vec2f, offset: vec2f, dx: vec2f, dy: vec2f) -> GraverPixel {
    var start = origin;
    var within = offset;
    if GRAVER_WRAPS {
        let wrapped = origin - params.wrap * floor((origin + offset) / params.extent) * params.extent;
        start = floor(wrapped);
        within += fract(wrapped);
    }
    let cell = clamp(start + floor(within), vec2f(0.0), ceil(params.extent) - 1.0);
    let p = (start - cell) + within;
    let on_page = all((vec2(GRAVER_WRAPS) & (params.wrap > vec2f(0.0))) | ((p >= vec2f(0.0)) & (p <= params.extent - cell)));
    return GraverPixel(vec2i(cell), saturate(p), dx, dy, on_page, vec3f(1.0, 0.0, 1.0));
}

fn graver_page_uv(params: GraverParams, pixel: GraverPixel) -> vec2f {
    return (vec2f(pixel.cell) + pixel.p) / params.extent;
}

fn graver_pixel_length(pixel: GraverPixel) -> f32 {
    return sqrt(max(dot(pixel.dx, pixel.dx), dot(pixel.dy, pixel.dy)));
}

// The level of an ordinary mipmap of the page, as hardware would choose it.
fn graver_mip_level(params: GraverParams, pixel: GraverPixel, size: vec2f) -> f32 {
    let scale = size / params.extent;
    return log2(max(max(length(pixel.dx * scale), length(pixel.dy * scale)), 1.0));
}

// A step on the page, as a step on the surface.
fn graver_on_surface(pixel: GraverPixel, step: vec2f) -> vec2f {
    if !GRAVER_STRETCHES {
        return step;
    }
    let s = pixel.stretch;
    return vec2f(s.z * step.x - s.y * step.y, s.x * step.y - s.y * step.x) / (s.x * s.z - s.y * s.y);
}

// The gradient on the surface (xy), and how much faster the page's distance grows there (z).
fn graver_stretch_gradient(pixel: GraverPixel, gradient: vec2f) -> vec3f {
    let stretched = pixel.stretch.xy * gradient.x + pixel.stretch.yz * gradient.y;
    let rate = sqrt((dot(stretched, stretched) + GRAVER_TINY) / (dot(gradient, gradient) + GRAVER_TINY));
    return vec3f(stretched / rate, rate);
}

// The field as measured on the surface. It is exact for a straight curve under an even stretch.
fn graver_stretch_field(field: GraverField, pixel: GraverPixel) -> GraverField {
    if !GRAVER_STRETCHES {
        return field;
    }
    let own = graver_stretch_gradient(pixel, field.gradient);
    let rival = graver_stretch_gradient(pixel, field.rival_gradient);
    // The rival keeps its lead, so that the ridge's filter stays where the two change places.
    let rival_distance = field.rival_distance / own.z;
    return GraverField(field.distance / own.z, own.xy, field.inside, rival_distance, rival.xy, field.partition_index);
}

// A cell that the profile cannot reach is plain, whatever it holds for wider profiles.
fn graver_kind(params: GraverParams, corners: GraverCorners, pixel: GraverPixel) -> u32 {
    let max_stretch = select(1.0, max(pixel.stretch.x, pixel.stretch.z) + abs(pixel.stretch.y), GRAVER_STRETCHES);
    // No point of a cell is farther than 0.71 from a corner.
    let beyond = corners.min_distance - 0.71 > max_stretch * params.width + 0.71 * graver_pixel_length(pixel);
    return select(corners.kind, GRAVER_PLAIN, beyond);
}

fn graver_field(params: GraverParams, corners: GraverCorners, pixel: GraverPixel, layer: i32) -> GraverField {
    var field = graver_plain(corners, pixel.p);
    if GRAVER_CUT_CELLS || GRAVER_LIST_CELLS {
        let kind = graver_kind(params, corners, pixel);
        if kind != GRAVER_PLAIN {
            let word = graver_load_cell(pixel.cell, layer);
            if GRAVER_CUT_CELLS && kind == GRAVER_CUT {
                field = graver_cut(corners, word, pixel.p);
            }
            if GRAVER_LIST_CELLS && kind == GRAVER_LIST {
                field = graver_list(word, pixel.cell, pixel.p);
                // A cell that no boundary enters is on its corners' side.
                field.inside = select(field.inside, corners.first_inside, GRAVER_FILLS && corners.min_distance > 0.71);
            }
        }
    }
    field.gradient = select(field.gradient, graver_unit(field.gradient), params.unit_gradient > 0.0);
    field = graver_stretch_field(field, pixel);
    field.distance = select(GRAVER_FAR, field.distance, pixel.on_page);
    field.inside = field.inside && pixel.on_page;
    return field;
}

fn graver_layer_relief(params: GraverParams, field: GraverField, pixel: GraverPixel, layer: i32) -> GraverRelief {
    var slopes: GraverSlopes;
    if GRAVER_FILTER_EDGES {
        slopes = graver_pixel_slopes(params, layer, field, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy));
    } else {
        slopes = graver_point_slopes(params, layer, field);
    }
    return GraverRelief(slopes, graver_height(params, layer, field), field.distance, field.gradient);
}

fn graver_stack_reliefs(below: GraverRelief, above: GraverRelief) -> GraverRelief {
    return GraverRelief(
        graver_stack(below.slopes, above.slopes), below.height + above.height, min(below.distance, above.distance),
        select(below.gradient, above.gradient, above.distance < below.distance));
}

fn graver_distant_share(pixel: GraverPixel) -> f32 {
    return f32(pixel.on_page) * smoothstep(GRAVER_DISTANT_FROM, GRAVER_DISTANT_FULL, graver_pixel_length(pixel));
}

// Taps along the pixel's longer side, so that a grazing view is not blurred across its shorter one.
fn graver_distant_slopes(params: GraverParams, pixel: GraverPixel) -> GraverSlopes {
    let major = select(pixel.dy, pixel.dx, dot(pixel.dx, pixel.dx) > dot(pixel.dy, pixel.dy));
    let major_length = max(length(major), GRAVER_TINY);
    let minor_length = abs(graver_cross(pixel.dx, pixel.dy)) / major_length;
    // A level's texels are two of the map's wide.
    let tap_length = max(max(minor_length, 2.0), major_length / GRAVER_MAX_TAPS);
    let level = max(log2(0.5 * tap_length) + GRAVER_LEVEL_BIAS, 0.0);
    let taps = clamp(ceil(1.5 * major_length / tap_length), 2.0, GRAVER_MAX_TAPS);
    // The taps span what the pixel has in excess of a single tap's own blur.
    let spread = sqrt(max(1.0 - tap_length * tap_length / (major_length * major_length), 0.0));
    let stride = major * spread / (params.extent * taps);
    let uv = graver_page_uv(params, pixel);
    var sums = mat2x4f();
    var tap = 0.5;
    loop {
        sums += graver_sample_levels(uv + stride * (tap - 0.5 * taps), level);
        tap += 1.0;
        continuing {
            break if tap > taps;
        }
    }
    sums *= 1.0 / taps;
    return GraverSlopes(sums[0].xy, sums[0].z, sums[0].w, sums[1].xyz, sums[1].w);
}

fn graver_add_distant(params: GraverParams, pixel: GraverPixel, near: GraverSlopes) -> GraverSlopes {
    if GRAVER_FILTER_DISTANT {
        let share = graver_distant_share(pixel);
        if share > 0.0 {
            return graver_mix_slopes(near, graver_distant_slopes(params, pixel), share);
        }
    }
    return near;
}

// The single-pass decoder. Pass relief.slopes to graver_facets for the normals.
fn graver_relief(params: GraverParams, pixel: GraverPixel) -> GraverRelief {
    var relief = graver_layer_relief(params, graver_field(params, graver_corners(pixel.cell, 0), pixel, 0), pixel, 0);
    if GRAVER_TWO_LAYERS && graver_layer_count() > 1u {
        let field = graver_field(params, graver_corners(pixel.cell, 1), pixel, 1);
        relief = graver_stack_reliefs(relief, graver_layer_relief(params, field, pixel, 1));
    }
    relief.slopes = graver_add_distant(params, pixel, relief.slopes);
    return relief;
}

// One slice's decoder: from a position on the page to slopes, height and distance.
// The twin is src/map/decode/relief.rs.

// A software driver pays for code that no pixel runs, so whatever a map or a pass cannot need is switched off.
override GRAVER_CUT_CELLS: bool = true;
override GRAVER_LIST_CELLS: bool = true;
override GRAVER_WRAPS: bool = true;
// Filter creases, rims and ridges.
override GRAVER_FILTER_EDGES: bool = true;
// Filter pixels that span several texels.
override GRAVER_FILTER_DISTANT: bool = true;
// Off if every pixel does.
override GRAVER_FILTER_NEAR: bool = true;
// Off if all layers add.
override GRAVER_BLENDS: bool = true;
// Measure widths on the surface, by each pixel's stretch.
override GRAVER_STRETCHES: bool = false;

// A longer pixel, in texels, is distant: one cell cannot tell what it covers.
const GRAVER_DISTANT_FROM: f32 = 2.5;
// To a longer pixel than this, a crease is in its place without the arc: by default within a tenth of the pixel.
const GRAVER_ARC_PIXEL: f32 = 0.02;

// A pixel on the page.
struct GraverPixel {
    cell: vec2i,
    // Within the cell.
    p: vec2f,
    // The pixel's sides, in texels.
    dx: vec2f,
    dy: vec2f,
    // Whether the page lies on this side of the surface at all, whether here, and if not how far past its edge this is.
    has_page: bool,
    on_page: bool,
    overhang: vec2f,
    // xx, xy and yy of the symmetric matrix from steps on the surface to steps on the page.
    stretch: vec3f,
}

struct GraverRelief {
    slopes: GraverSlopes,
    // In units of the depth.
    height: f32,
    // See graver_wall_height.
    wall_height: f32,
    // In texels, exact up to the width. Where the radius varies, both are scaled to put the rim at the width.
    distance: f32,
    gradient: vec2f,
    // As a share of the curve's length, in a swept map's list cells.
    along: f32,
    // The topmost layer that cuts the pixel's centre, or -1.
    layer: i32,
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
    let nearest = min(saturate(p), params.extent - cell);
    return GraverPixel(vec2i(cell), nearest, dx, dy, true, on_page, p - nearest, vec3f(1.0, 0.0, 1.0));
}

fn graver_only_if(pixel: GraverPixel, has_page: bool) -> GraverPixel {
    var kept = pixel;
    kept.has_page &= has_page;
    kept.on_page &= has_page;
    return kept;
}

// A step on the surface, as a step on the page.
fn graver_on_page_step(pixel: GraverPixel, step: vec2f) -> vec2f {
    return select(step, pixel.stretch.xy * step.x + pixel.stretch.yz * step.y, GRAVER_STRETCHES);
}

// The pixel that is a `step` away on the surface.
fn graver_moved(params: GraverParams, pixel: GraverPixel, step: vec2f) -> GraverPixel {
    var moved = graver_pixel(params, vec2f(pixel.cell), pixel.p + pixel.overhang + graver_on_page_step(pixel, step), pixel.dx, pixel.dy);
    moved.stretch = pixel.stretch;
    return graver_only_if(moved, pixel.has_page);
}

fn graver_page_uv(params: GraverParams, pixel: GraverPixel) -> vec2f {
    return (vec2f(pixel.cell) + pixel.p) / params.extent;
}

fn graver_pixel_length(pixel: GraverPixel) -> f32 {
    return sqrt(max(dot(pixel.dx, pixel.dx), dot(pixel.dy, pixel.dy)));
}

fn graver_is_distant(pixel: GraverPixel) -> bool {
    return GRAVER_FILTER_DISTANT && (!GRAVER_FILTER_NEAR || graver_pixel_length(pixel) > GRAVER_DISTANT_FROM);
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

fn graver_has_triangles(params: GraverParams) -> bool {
    return GRAVER_ARC_PAIRS && params.unit_gradient == 0.0;
}

// How a cell is decoded. One that the profile cannot reach is plain, whatever it holds for wider profiles.
fn graver_kind(params: GraverParams, corners: GraverCorners, pixel: GraverPixel) -> u32 {
    let max_stretch = select(1.0, max(pixel.stretch.x, pixel.stretch.z) + abs(pixel.stretch.y), GRAVER_STRETCHES);
    // No point of a cell is farther than 0.71 from a corner.
    let beyond = corners.min_distance - 0.71 > max_stretch * params.width + 0.71 * graver_pixel_length(pixel);
    let skips_arc = corners.kind == GRAVER_CUT && !graver_has_triangles(params) && graver_pixel_length(pixel) > GRAVER_ARC_PIXEL;
    return select(corners.kind, GRAVER_PLAIN, beyond || skips_arc);
}

fn graver_decoded_kind(map: GraverMap, pixel: GraverPixel, slice: i32) -> u32 {
    let corners = graver_corners(pixel.cell, map.first_slice + slice);
    return select(graver_kind(map.params, corners, pixel), corners.kind, graver_is_swept(map));
}

// A distant pixel that is filtered takes its slopes from elsewhere, and for the rest any cell may be plain.
fn graver_field(map: GraverMap, corners: GraverCorners, pixel: GraverPixel, slice: i32, filters: bool) -> GraverField {
    let params = map.params;
    var field = graver_plain(corners, pixel.p);
    if GRAVER_CUT_CELLS || GRAVER_LIST_CELLS {
        let kind = graver_kind(params, corners, pixel);
        if kind != GRAVER_PLAIN && !(filters && graver_is_distant(pixel)) {
            let word = graver_cell_word(pixel.cell, map.first_slice + slice);
            if GRAVER_CUT_CELLS && kind == GRAVER_CUT && graver_has_triangles(params) {
                field = graver_cut(corners, word + (map.pool_starts.x << 8u), pixel.p);
            } else if GRAVER_CUT_CELLS && kind == GRAVER_CUT {
                field = graver_creased(corners, word + (map.pool_starts.x << 8u), pixel.p);
            }
            if GRAVER_LIST_CELLS && kind == GRAVER_LIST {
                field = graver_list(word + (map.pool_starts.y << 8u), map.pool_starts.z, pixel.cell, pixel.p);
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

// `dx` and `dy` are the pixel's sides where the field is measured.
fn graver_field_relief(map: GraverMap, slice: i32, field: GraverField, dx: vec2f, dy: vec2f, filters: bool) -> GraverRelief {
    let height = graver_height(map, slice, field);
    var relief = GraverRelief(graver_point_slopes(map, slice, field), height, height, field.distance, field.gradient, 0.0, -1);
    if filters {
        relief.slopes = graver_pixel_slopes(map, slice, field, dx, dy);
        if GRAVER_BLENDS {
            relief.wall_height = graver_wall_height(map, slice, field, dx, dy);
        }
    }
    relief.layer = select(select(-1, 0, field.distance < map.params.width), i32(field.inside) - 1, graver_is_bevel(map, slice));
    return relief;
}

// Such cuts stretch with the page.
fn graver_swept_relief(map: GraverMap, corners: GraverCorners, pixel: GraverPixel, filters: bool) -> GraverRelief {
    let word = graver_cell_word(pixel.cell, map.first_slice);
    let dx = select(vec2f(0.0), pixel.dx, filters);
    let dy = select(vec2f(0.0), pixel.dy, filters);
    var sweeps = graver_plain_sweep(map, graver_plain(corners, pixel.p), select(word, GRAVER_WIDEST, !GRAVER_LIST_CELLS && corners.kind == GRAVER_LIST), pixel.p);
    if GRAVER_LIST_CELLS && corners.kind == GRAVER_LIST {
        sweeps = graver_listed_sweeps(map, word + (map.pool_starts.y << 8u), pixel.cell, pixel.p, dx, dy);
    }
    let own = sweeps.own;
    let scale = own.radius.x / map.params.width;
    var local = map;
    local.params.width *= scale;
    local.params.core *= scale;
    local.params.fills = 0.0;
    let distance = select(GRAVER_FAR, own.distance, pixel.on_page);
    var relief = graver_field_relief(local, 0, GraverField(distance, own.gradient, false, GRAVER_FAR, vec2f(0.0), 0u), dx, dy, filters);
    if filters && GRAVER_PATTERNS {
        relief.slopes = graver_with_facet(relief.slopes, graver_wall(local, 0, distance).x * own.other_gradient, own.other_share);
    }
    relief.slopes = graver_tilt(relief.slopes, map.params.steepness * relief.height * own.radius.yz);
    if filters {
        relief.slopes = graver_with_facet(relief.slopes, map.params.steepness * sweeps.rival_slope, sweeps.rival_share);
    }
    if GRAVER_STRETCHES {
        relief.slopes = graver_transform_slopes(relief.slopes, mat2x2f(pixel.stretch.xy, pixel.stretch.yz));
    }
    return GraverRelief(
        relief.slopes, relief.height * scale, relief.wall_height * scale, distance / scale, own.gradient / scale, own.along, relief.layer);
}

fn graver_slice_relief(map: GraverMap, pixel: GraverPixel, slice: i32, filters: bool) -> GraverRelief {
    let corners = graver_corners(pixel.cell, map.first_slice + slice);
    if slice == 0 && graver_is_swept(map) {
        return graver_swept_relief(map, corners, pixel, filters);
    }
    let field = graver_field(map, corners, pixel, slice, filters);
    return graver_field_relief(map, slice, field, graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy), filters);
}

fn graver_add_reliefs(below: GraverRelief, above: GraverRelief) -> GraverRelief {
    return GraverRelief(
        graver_add_slopes(below.slopes, above.slopes), below.height + above.height, below.wall_height + above.wall_height,
        min(below.distance, above.distance), select(below.gradient, above.gradient, above.distance < below.distance),
        select(below.along, above.along, above.layer >= 0), max(below.layer, above.layer));
}

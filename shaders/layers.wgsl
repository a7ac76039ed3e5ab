// A pixel of several layers: the loop of graver_relief, with each layer's finish and page.
// The twin is src/export/bake/material.rs.

// For each triangle of the overlay and each other page on it, two texels a corner: its UV on the page
// and the stretch's xy and yy; then the page's tangent, and the stretch's xx with the tangent's sign.
@group(1) @binding(5) var overlay_texture: texture_2d<f32>;

// Some layers lie on other pages than the scene's.
override HAS_LABELS: bool = false;
// Unless 0, the base normal lies on the page of this map.
override GRAIN_MAP: i32 = 0;

// A pixel's place in its triangle of the overlay.
struct Overlay {
    weights: vec2f,
    weights_dx: vec2f,
    weights_dy: vec2f,
    pages: vec4u,
    front: bool,
    view_from_page: mat3x3f,
}

// A ray's probes need it, and the decoder passes on nothing of its host's.
var<private> overlay: Overlay;

// As surface_at, and sets the overlay.
fn overlaid_surface_at(in: Varyings, front: bool) -> Surface {
    let scale = select(1.0, frame.footprint, frame.footprint > 0.0);
    overlay = Overlay(in.weights, dpdxFine(in.weights) * scale, dpdyFine(in.weights) * scale, in.pages, front, mat3x3f());
    var surface = surface_at(in, front);
    overlay.view_from_page = surface.view_from_page;
    if HAS_OTHER_PAGES && GRAIN_MAP != 0 {
        let on = graver_on_page(graver_map(graver_params, GRAIN_MAP), surface.pixel, vec2f(0.0));
        let grain = stored_normal(sample_page(base_normal_texture, on.map.params, on.pixel));
        // The turn is for y down.
        let flip = vec2f(1.0, -1.0);
        surface.base = add_normals(surface.base, vec3f(flip * (on.turn * (flip * grain.xy)), grain.z));
    }
    return surface;
}

// The pixel on a label's own page, a `step` away on the surface.
fn on_other_page(map: GraverMap, page: u32, step: vec2f) -> GraverOnPage {
    let first = overlay.pages.z + 6u * countOneBits(overlay.pages.x & ((1u << page) - 1u) & ~1u);
    let places = mat3x4f(overlay_texel(first), overlay_texel(first + 2u), overlay_texel(first + 4u));
    let tangents = mat3x4f(overlay_texel(first + 1u), overlay_texel(first + 3u), overlay_texel(first + 5u));
    let weights = vec3f(1.0 - overlay.weights.x - overlay.weights.y, overlay.weights);
    let start = places[0].xy * map.params.extent;
    let edges = mat2x2f(places[1].xy * map.params.extent - start, places[2].xy * map.params.extent - start);
    var pixel = graver_pixel(
        map.params, floor(start), fract(start) + edges * overlay.weights, edges * overlay.weights_dx, edges * overlay.weights_dy);
    let tangent = tangents * weights;
    pixel.stretch = vec3f(max(abs(tangent.w), 1e-4), (places * weights).zw);
    pixel = graver_only_if(pixel, ((overlay.pages.x >> page) & 1u) != 0u && overlay.front == (tangent.w >= 0.0));

    // A label reads forwards from the side that shows it.
    let axes = tangent_axes(overlay.view_from_page[2], in_view(vec4f(tangent.xyz, 1.0)));
    let scene_axes = mat2x3f(overlay.view_from_page[0], -overlay.view_from_page[1]);
    let turn = mat2x2f(axes[0] * scene_axes, -axes[1] * scene_axes);
    let scale = map.height_per_texel / graver_map(graver_params, 0).height_per_texel;
    return GraverOnPage(map, graver_moved(map.params, pixel, step * turn / scale), turn, scale);
}

// See one_page.wgsl.
fn graver_on_page(map: GraverMap, pixel: GraverPixel, step: vec2f) -> GraverOnPage {
    let is_label = HAS_LABELS && page_of(map) != 0u;
    if HAS_OTHER_PAGES && is_label {
        return on_other_page(map_on_its_page(map), page_of(map), step);
    }
    return GraverOnPage(map, graver_only_if(pixel, !is_label), mat2x2f(1.0, 0.0, 0.0, 1.0), 1.0);
}

fn overlay_texel(index: u32) -> vec4f {
    return textureLoad(overlay_texture, graver_pool_texel(index), 0);
}

struct Layered {
    relief: GraverRelief,
    finish: Finish,
    // How deep in shade the pixel lies, and the share of it that wire covers.
    shade: f32,
    wire: f32,
    is_taken: bool,
}

fn layered(surface: Surface) -> Layered {
    var stack = graver_begin(graver_layers_at(graver_params, surface.pixel) | overlay.pages.y);
    var out = Layered(graver_bare(), surface.finish, 0.0, 0.0, true);
    // Of the layer that is not done yet: its inlay's share, its shade, its wire, and how far it rises out of shade.
    var marks = vec4f(0.0);
    loop {
        let step = graver_step(stack.step);
        let inlay = frame.inlays[firstTrailingBit(stack.layers)];
        var on = graver_on_page(graver_map(graver_params, step.map), surface.pixel, surface.step);
        let map = on.map;
        let shaded = occluded_relief(map, on.pixel);
        var relief = shaded.relief;
        out.is_taken &= takes_map(map, on.pixel) | (HAS_LABELS && !on.pixel.on_page);
        if step.action >= GRAVER_CARRY {
            let own = relief_marks(map, inlay, relief, on.pixel);
            let tint = mix(bare_tint(map, relief.slopes), own.xy, saturate(relief.slopes.coverage));
            let rise = saturate(relief.height * sign(map.params.steepness));
            let shade = select(tint.y * shade_strength(map), shaded.occlusion, HAS_OCCLUSION);
            marks = max(marks, stack.clip.x * vec4f(tint.x, shade, own.z, rise));
        }
        if HAS_OTHER_PAGES {
            relief.slopes = graver_transform_slopes(relief.slopes, on.turn);
            on.pixel.dx = on.turn * on.pixel.dx;
            on.pixel.dy = on.turn * on.pixel.dy;
        }
        let before = stack.below;
        stack = graver_advance(stack, step, map, relief, on.pixel, graver_params.width);
        if GRAVER_BLENDS && TAKES == TAKES_SIMPLE && step.action > GRAVER_ADD {
            // The crease of a blend needs two facets.
            let lead = abs(before.height - relief.height * map.depth) / map.height_per_texel;
            out.is_taken &= lead + 1e-6 > 0.5 * filter_span(before.slopes.mean - relief.slopes.mean, on.pixel);
        }
        if step.action >= GRAVER_ADD {
            if MATERIAL == MATERIAL_INLAID || MATERIAL == MATERIAL_GLASS {
                out.finish = inlaid(out.finish, inlay, inlay.opacity * marks.x * stack.kept.y);
            }
            out.shade = select(dot(stack.kept, vec2f(out.shade, marks.y)), max(out.shade * (1.0 - marks.w), marks.y), step.action == GRAVER_ADD);
            out.wire = max(out.wire, marks.z);
            marks = vec4f(0.0);
        }
        if stack.layers == 0u {
            break;
        }
    }
    out.relief = stack.below;
    return out;
}

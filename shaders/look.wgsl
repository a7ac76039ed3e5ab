// What an engine's material needs of a pixel: its normal, and its finish with each layer's inlay and shade.
// The host supplies graver_load_inlay and graver_on_page.

override GRAVER_PARALLAX: bool = false;

// The least sine of a view above the surface. A curved one falls away long before a lower ray would meet its relief.
const GRAVER_LOWEST_VIEW: f32 = 0.12;

struct GraverLook {
    // In the page's tangent space, with how much it varies within the pixel.
    normal: vec3f,
    variance: f32,
    // Linear colour and metalness.
    finish: vec4f,
    roughness: f32,
    // How deep in a groove's shade the pixel lies, and the share of it that wire covers.
    shade: f32,
    wire: f32,
}

fn is_filtered() -> bool {
    return true;
}

fn first_mean_shade() -> f32 {
    let map = graver_map(graver_params, 0);
    let heights = vec2f(graver_profile(map, 0.25).x, graver_profile(map, 0.75).x);
    return dot(vec2f(0.5), saturate(-heights * sign(map.params.steepness)));
}

// The surface before it is engraved.
fn graver_bare_look(normal: vec3f, finish: vec4f, roughness: f32) -> GraverLook {
    return GraverLook(normal, 0.0, finish, roughness, 0.0, 0.0);
}

// `pixel` is `offset` away from the fragment. The steps are those of graver_relief.
fn graver_look_at(bare: GraverLook, pixel: GraverPixel, offset: vec2f, extra_layers: u32) -> GraverLook {
    var look = bare;
    var stack = graver_begin(select(1u, graver_layers_at(graver_params, pixel) | extra_layers, GRAVER_LAYERS));
    // Of the layer that is not done yet: its inlay's share, its shade, its wire, and how far it rises out of shade.
    var marks = vec4f(0.0);
    loop {
        var step = GraverStep(0, GRAVER_ADD, 0, 0);
        if GRAVER_LAYERS {
            step = graver_step(stack.step);
        }
        let inlay = graver_load_inlay(firstTrailingBit(stack.layers));
        var on = graver_on_page(graver_map(graver_params, step.map), pixel, offset);
        var relief = graver_map_relief(on.map, on.pixel);
        if step.action >= GRAVER_CARRY {
            let own = relief_marks(on.map, inlay, relief, on.pixel);
            let tint = mix(bare_tint(on.map, relief.slopes), own.xy, saturate(relief.slopes.coverage));
            let rise = saturate(relief.height * sign(on.map.params.steepness));
            marks = max(marks, stack.clip.x * vec4f(tint.x, tint.y * shade_strength(on.map), own.z, rise));
        }
        relief.slopes = graver_transform_slopes(relief.slopes, on.turn);
        on.pixel.dx = on.turn * on.pixel.dx;
        on.pixel.dy = on.turn * on.pixel.dy;
        stack = graver_advance(stack, step, on.map, relief, on.pixel, graver_params.width);
        if step.action >= GRAVER_ADD {
            let inlaid = inlay.opacity * marks.x * stack.kept.y;
            look.finish = mix(look.finish, inlay.finish, inlaid);
            look.roughness = mix(look.roughness, inlay.roughness, inlaid);
            look.shade = select(dot(stack.kept, vec2f(look.shade, marks.y)), max(look.shade * (1.0 - marks.w), marks.y), step.action == GRAVER_ADD);
            look.wire = max(look.wire, marks.z);
            marks = vec4f(0.0);
        }
        if !GRAVER_LAYERS || stack.layers == 0u {
            break;
        }
    }
    let facets = graver_facets(stack.below.slopes, bare.normal);
    let mean = mat3x3f(facets.bare, facets.first, facets.second) * facets.weights;
    look.normal = normalize(mean);
    look.variance = graver_normal_variance(facets, mean);
    return look;
}

fn graver_mix_looks(a: GraverLook, b: GraverLook, share: f32) -> GraverLook {
    let shares = mix(vec4f(a.variance, a.roughness, a.shade, a.wire), vec4f(b.variance, b.roughness, b.shade, b.wire), share);
    return GraverLook(normalize(mix(a.normal, b.normal, share)), shares.x, mix(a.finish, b.finish, share), shares.y, shares.z, shares.w);
}

// `to_eye` is in the page's tangent space. `extra_layers` has a bit for each layer that may show and that the page's
// mask does not hold.
fn graver_look(bare: GraverLook, pixel: GraverPixel, to_eye: vec3f, extra_layers: u32) -> GraverLook {
    if !GRAVER_PARALLAX {
        return graver_look_at(bare, pixel, vec2f(0.0), extra_layers);
    }
    let bounds = graver_bounds(graver_params);
    var ray = graver_view_ray(bounds, pixel, vec3f(to_eye.xy, max(to_eye.z, GRAVER_LOWEST_VIEW * length(to_eye))));
    ray.extra_layers = extra_layers;
    var march = GraverMarch(0.0, true, vec2f(0.0), vec2f(0.0), 0.0, 0.0, true);
    if graver_depth_share(bounds, pixel) > 0.0 {
        march = graver_march(graver_params, bounds, ray);
    }
    // First what the ray hits, and then the crest that covers a part of it, if one does.
    var look = bare;
    var share = 1.0;
    loop {
        var seen = graver_look_at(bare, graver_pixel_along(graver_params, ray, march.t, march.slope), march.t * ray.direction.xy, extra_layers);
        let wall = graver_wall_facet(ray, march.wall);
        seen.normal = mix(seen.normal, normalize(vec3f(-wall.x, wall.y, 1.0)), wall.z);
        look = graver_mix_looks(look, seen, share);
        share = march.edge_cover;
        march = GraverMarch(march.edge_t, true, vec2f(0.0), vec2f(0.0), 0.0, 0.0, true);
        if !(share > 0.0) {
            break;
        }
    }
    return look;
}

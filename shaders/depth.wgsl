// The fragment shader of a frame with parallax or shadows.

override HAS_PARALLAX: bool = false;
override HAS_SHADOWS: bool = false;

const LAMP_RADIANS = 0.07;
// The least sine of a view above the surface. A curved one falls away long before a lower ray would meet its relief.
const LOWEST_VIEW_OF_SHEET = 0.02;
const LOWEST_VIEW = 0.12;

fn on_all_pages(ray: GraverRay) -> GraverRay {
    return GraverRay(ray.pixel, overlay.pages.y, ray.origin, ray.direction, ray.spread);
}

// The surface at t along a ray of the view, and in the lamp's shadow.
fn surface_along(flat: Surface, ray: GraverRay, t: f32, slope: vec2f) -> Surface {
    var surface = flat;
    if HAS_PARALLAX {
        surface.pixel = graver_pixel_along(graver_params, ray, t, slope);
        surface.step = t * ray.direction.xy;
        if HAS_BASE_NORMAL && !HAS_PART_MAPS {
            surface.base = base_normal(surface.pixel);
        }
    }
    if HAS_SHADOWS && flat.depth_share > 0.0 {
        let to_light = frame.light.xyz * flat.view_from_page;
        var light_ray = on_all_pages(graver_light_ray(surface.pixel, to_light, LAMP_RADIANS));
        light_ray.origin = surface.step;
        let light = graver_light_share(graver_params, frame_bounds(), light_ray, to_light, LAMP_RADIANS);
        if light.y == 0.0 {
            discard;
        }
        surface.lamp = light.x;
    }
    return surface;
}

@fragment
fn draw_deep(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
    var flat = overlaid_surface_at(in, front);
    // The back of a page shows its relief turned over, which no ray follows.
    flat.depth_share = graver_depth_share(frame_bounds(), flat.pixel) * f32(front || PAGE == PAGE_AS_LABEL);
    let to_eye = unit3(vec3f(0.0, 0.0, frame.bounds.w) - in.position) * flat.view_from_page;
    let raised = vec3f(to_eye.xy, max(to_eye.z, select(LOWEST_VIEW, LOWEST_VIEW_OF_SHEET, IS_SHEET)));
    let ray = on_all_pages(graver_view_ray(frame_bounds(), flat.pixel, raised));
    var march = GraverMarch(0.0, true, vec2f(0.0), vec2f(0.0), 0.0, 0.0, true);
    if HAS_PARALLAX && flat.depth_share > 0.0 {
        // Without antialiasing, a ray is all but a line.
        var thin = ray;
        thin.pixel.dx *= select(0.02, 1.0, frame.footprint > 0.0);
        thin.pixel.dy *= select(0.02, 1.0, frame.footprint > 0.0);
        march = graver_march(graver_params, frame_bounds(), thin);
    }
    var cover = march.edge_cover * f32(frame.footprint > 0.0);
    flat.wall = graver_wall_facet(ray, march.wall);
    if !march.is_decoded || (TAKES == TAKES_SIMPLE && cover + flat.wall.z > 0.0) {
        discard;
    }
    // First what the ray hits, and then the crest that covers a part of it, if one does.
    var colour = vec3f(0.0);
    var share = 1.0 - cover;
    loop {
        let surface = surface_along(flat, ray, march.t, march.slope);
        if GRAVER_LAYERS {
            colour += share * layered_colour(surface).rgb;
        } else {
            colour += share * engraved_colour(surface).rgb;
        }
        share = cover;
        cover = 0.0;
        march.t = march.edge_t;
        march.slope = vec2f(0.0);
        flat.wall = vec3f(0.0);
        if !HAS_PARALLAX || TAKES == TAKES_SIMPLE || share == 0.0 {
            break;
        }
    }
    return present(flat, vec4f(colour, 1.0));
}

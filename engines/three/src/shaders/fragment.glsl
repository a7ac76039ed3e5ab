// From the varyings of vertex.glsl to the engraved surface.

struct GraverPage {
    int index;
    mat3 page_from_uv;
    // In its own texels, and the first map's texels in one of those.
    vec2 extent;
    float scale;
    vec2 wrap;
    vec2 copies;
    bool is_one_sided;
};

uniform GraverPage graver_pages[GRAVER_PAGES];
uniform uint graver_extra_layers;
uniform float graver_darkening;
varying vec4 graver_places[GRAVER_PAGES];
varying vec4 graver_frames[GRAVER_PAGES];

// The fragment on each page, and what turns that page's axes to the first one's.
GraverPixel graver_pixels[GRAVER_PAGES];
mat2 graver_turns[GRAVER_PAGES];

GraverOnPage graver_on_page(GraverMap map, GraverPixel pixel, vec2 offset) {
    GraverOnPage on = GraverOnPage(map, pixel, mat2(1.0), 1.0);
#ifdef GRAVER_HAS_LABELS
    int page = int(graver_page_of(map));
    if (page != 0) {
        on.map = graver_map_on_its_page(map);
        on.pixel = graver_only_if(pixel, false);
        for (int slot = 0; slot < GRAVER_PAGES; slot++) {
            if (graver_pages[slot].index == page) {
                on = GraverOnPage(on.map, graver_pixels[slot], graver_turns[slot], graver_pages[slot].scale);
            }
        }
        on.pixel = graver_moved(on.map.params, on.pixel, offset * on.turn / on.scale);
    }
#endif
    return on;
}

// For a mesh with no tangents. `outward` is the normal of its front.
vec4 graver_frame_from_steps(vec3 position, vec3 outward, vec2 uv_dx, vec2 uv_dy) {
    vec3 dx = dFdx(position);
    vec3 dy = dFdy(position);
    float winding = graver_cross(uv_dx, uv_dy) < 0.0 ? -1.0 : 1.0;
    vec3 right = winding * (dx * uv_dy.y - dy * uv_dx.y);
    // It is scaled first, since its square may be too small for a float.
    right /= max(max(abs(right.x), abs(right.y)), max(abs(right.z), 1e-36));
    return vec4(right, winding * dot(cross(dx, dy), outward) > 0.0 ? -1.0 : 1.0);
}

// `surface` is the normal toward the viewer, before any normal map. `facing` is -1 on the back of a triangle.
// The look's normals are in view space.
GraverLook graver_engraved(GraverLook bare, vec3 position, vec3 to_eye, vec3 surface, float facing) {
    mat3 view_from_page;
    for (int slot = 0; slot < GRAVER_PAGES; slot++) {
        GraverPage page = graver_pages[slot];
        vec4 place = graver_places[slot];
        vec4 frame = graver_frames[slot];
        mat2 axes = mat2(page.page_from_uv);
        vec2 uv = (page.page_from_uv * vec3(place.xy - page.copies * floor(place.xy), 1.0)).xy;
        vec2 uv_dx = axes * dFdx(place.xy);
        vec2 uv_dy = axes * dFdy(place.xy);
#ifndef GRAVER_USE_STRETCHES
        vec4 derived = graver_frame_from_steps(position, facing * surface, uv_dx, uv_dy);
        frame = frame.xyz == vec3(0.0) ? derived : frame;
#endif
        GraverParams params = graver_params;
        params.extent = page.extent;
        params.wrap = page.wrap;
        GraverPixel pixel = graver_pixel(params, vec2(0.0), uv * page.extent, uv_dx * page.extent, uv_dy * page.extent);
        pixel.stretch = vec3(max(abs(frame.w), 1e-4), place.zw);
        float handedness = frame.w < 0.0 ? -1.0 : 1.0;
        graver_pixels[slot] = graver_only_if(pixel, !page.is_one_sided || handedness == facing);

        vec3 right = frame.xyz - surface * dot(surface, frame.xyz);
        right *= inversesqrt(max(dot(right, right), 1e-30));
        // A label reads forwards from the side that shows it. Any other page shows its relief turned over from behind.
        vec3 up = cross(surface, right) * (page.is_one_sided ? 1.0 : handedness);
        right *= page.is_one_sided ? 1.0 : facing;
        if (slot == 0) {
            view_from_page = mat3(right, up, surface);
        }
        mat2x3 first = mat2x3(view_from_page[0], -view_from_page[1]);
        graver_turns[slot] = mat2(right * first, -up * first);
    }
    GraverPixel pixel = graver_pixels[0];
#ifdef GRAVER_HAS_LABELS
    if (graver_pages[0].index != 0) {
        // The first page is not here, but rays are measured in its texels.
        mat2 sides = graver_pages[0].scale * mat2(graver_on_surface(pixel, pixel.dx), graver_on_surface(pixel, pixel.dy));
        pixel = graver_only_if(graver_pixel(graver_params, vec2(0.0), vec2(0.0), sides[0], sides[1]), false);
    }
#endif
    bare.normal = bare.normal * view_from_page;
    // No ray follows a relief that is turned over.
    vec3 ray = facing > 0.0 || graver_pages[0].is_one_sided ? to_eye * view_from_page : vec3(0.0, 0.0, 1.0);
    GraverLook look = graver_look(bare, pixel, ray, graver_extra_layers);
    look.normal = normalize(view_from_page * look.normal);
    return look;
}

// A mesh with the page on it: its vertex shader, and all about a pixel but the engraving.

struct Frame {
    view_from_pivot: mat4x4f,
    // The pivot as the sum of two floats, so that positions near it lose nothing.
    pivot: vec4f,
    pivot_residue: vec4f,
    // x and y: clip scale. z and w: this sample's shift in clip space.
    projection: vec4f,
    // The columns of a 2 x 2 matrix.
    texel_from_uv: vec4f,
    // uv_origin lies at texel_origin + texel_residue, and is near the middle of the picture.
    uv_origin: vec2f,
    texel_origin: vec2f,
    texel_residue: vec2f,
    // Cosine and sine of the drawing's turn on the surface, clockwise.
    turn: vec2f,
    light: vec4f,
    // Linear colour and metalness.
    finish: vec4f,
    // The relief's GraverBounds, or zeros if no ray is traced. Parallax takes the eye to be w farther back.
    bounds: vec4f,
    // In pixels.
    size: vec2f,
    // How far a sheet is drawn past its border, as a share of its size.
    skirt: vec2f,
    // 1 on each axis along which every unit of UV holds a copy of the page, and the copy at uv_origin.
    uv_repeats: vec2f,
    uv_copy: vec2f,
    roughness: f32,
    near: f32,
    // A sample's filter as a share of the pixel; 0 for point samples.
    footprint: f32,
    // The light lost at full depth, and the first profile's mean depth.
    darkening: f32,
    mean_shade: f32,
    exposure: f32,
    inlays: array<Inlay, 32>,
}

// A model's own material.
struct Part {
    colour: vec4f,
    // From the mesh's UV to its textures': the columns of a 2 x 2 matrix, and a shift.
    texture_axes: vec4f,
    texture_origin: vec4f,
    metalness: f32,
    roughness: f32,
    normal_scale: f32,
    // 1 if the part's colour, metalness and roughness replace the frame's.
    has_finish: f32,
    // Where its colour texture is less opaque than this, the part has a hole.
    alpha_cutoff: f32,
    // 1 if the page does not lie on it.
    is_blank: f32,
}

@group(1) @binding(0) var<uniform> frame: Frame;
@group(2) @binding(0) var<uniform> part: Part;
@group(2) @binding(1) var part_colour_texture: texture_2d<f32>;
@group(2) @binding(2) var part_normal_texture: texture_2d<f32>;
// Roughness in green and metalness in blue.
@group(2) @binding(3) var part_finish_texture: texture_2d<f32>;
@group(2) @binding(4) var part_sampler: sampler;

const VIEW_LIT = 0u;
const VIEW_NORMAL = 1u;
const VIEW_DISTANCE = 2u;
const VIEW_GRADIENT = 3u;
const VIEW_CELLS = 4u;
override VIEW: u32 = VIEW_LIT;

// The mesh is a flat page, whose border is filtered here instead of by multisampling.
override IS_SHEET: bool = false;
// Where the page lies on the triangles that are drawn.
const PAGE_IN_UVS = 0u;
// A chart gives its tangent and stretch, but its UVs are still the model's.
const PAGE_IN_CHART = 1u;
const PAGE_AS_LABEL = 2u;
// What is left once a chart is drawn.
const PAGE_NOWHERE = 3u;
override PAGE: u32 = PAGE_IN_UVS;
// The triangles are those of the overlay, on which other pages lie too.
override HAS_OTHER_PAGES: bool = false;
override HAS_UV_COPIES: bool = false;
override HAS_PART_MAPS: bool = false;
override HAS_CUTOUTS: bool = false;

struct Varyings {
    @builtin(position) @invariant clip: vec4f,
    @location(0) texel_offset: vec2f,
    @location(1) uv: vec2f,
    @location(2) position: vec3f,
    @location(3) normal: vec3f,
    @location(4) tangent: vec4f,
    @location(5) page_tangent: vec4f,
    @location(6) stretch: vec3f,
    // In the overlay: the weights of the triangle's second and third corners; a bit for each page on it and for
    // each layer that those may show, and where its corners on those pages start.
    @location(7) weights: vec2f,
    @location(8) @interpolate(flat, either) pages: vec4u,
}

struct Vertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) tangent: vec4f,
    @location(3) uv: vec2f,
}

fn in_view(tangent: vec4f) -> vec4f {
    return vec4f((frame.view_from_pivot * vec4f(tangent.xyz, 0.0)).xyz, tangent.w);
}

fn project(vertex: Vertex, page_uv: vec2f, page_tangent: vec4f, stretch: vec3f) -> Varyings {
    let position = vertex.position;
    let uv = vertex.uv;
    // A sheet is centred on the origin, with u from 0 to 1 along x and v down y.
    let outward = select(vec2f(0.0), frame.skirt, abs(uv - 0.5) == vec2f(0.5));
    let from_pivot = (position - frame.pivot.xyz) - frame.pivot_residue.xyz + vec3f(2.0 * outward * position.xy, 0.0);
    let view = (frame.view_from_pivot * vec4f(from_pivot, 1.0)).xyz;
    let uv_shift = 2.0 * outward * (uv - 0.5);
    return Varyings(
        // Reversed depth, with the far plane at infinity.
        vec4f(view.xy * frame.projection.xy - view.z * frame.projection.zw, frame.near, -view.z),
        mat2x2f(frame.texel_from_uv.xy, frame.texel_from_uv.zw) * (page_uv - frame.uv_origin + uv_shift) + frame.texel_residue,
        uv + uv_shift,
        view,
        (frame.view_from_pivot * vec4f(vertex.normal, 0.0)).xyz,
        in_view(vertex.tangent),
        in_view(page_tangent),
        stretch,
        vec2f(0.0),
        vec4u(0u));
}

@vertex
fn place(vertex: Vertex) -> Varyings {
    return project(vertex, vertex.uv, vec4f(0.0), vec3f(0.0));
}

// A chart is drawn before its mesh and at the very same depth, so the depth test keeps it on top.
@vertex
fn place_chart(vertex: Vertex, @location(4) page_uv: vec2f, @location(5) page_tangent: vec4f, @location(6) stretch: vec3f) -> Varyings {
    return project(vertex, page_uv, page_tangent, stretch);
}

@vertex
fn place_overlay(
    vertex: Vertex, @location(4) page_uv: vec2f, @location(5) page_tangent: vec4f, @location(6) stretch: vec3f,
    @location(7) pages: vec4u
) -> Varyings {
    var out = project(vertex, page_uv, page_tangent, stretch);
    out.weights = vec2f(f32(pages.w == 1u), f32(pages.w == 2u));
    out.pages = vec4u(pages.xyz, 0u);
    return out;
}

// Everything about a pixel but the engraving.
struct Surface {
    pixel: GraverPixel,
    view_from_page: mat3x3f,
    to_eye: vec3f,
    base: vec3f,
    finish: Finish,
    // The share of the pixel that the mesh covers.
    cover: f32,
    // What parallax found: the step on the surface to the point that is seen, the slope and the share of a clip's
    // upright wall there, and how far it has faded in.
    step: vec2f,
    wall: vec3f,
    depth_share: f32,
    // The share of the lamp that reaches it.
    lamp: f32,
}

fn frame_bounds() -> GraverBounds {
    return GraverBounds(frame.bounds.x, frame.bounds.y, frame.bounds.z);
}

fn unit3(v: vec3f) -> vec3f {
    return v * inverseSqrt(max(dot(v, v), 1e-30));
}

// The right and the up that a tangent gives.
fn tangent_axes(normal: vec3f, tangent: vec4f) -> mat2x3f {
    let right = unit3(tangent.xyz - normal * dot(normal, tangent.xyz));
    return mat2x3f(right, cross(normal, right) * select(-1.0, 1.0, tangent.w >= 0.0));
}

// Takes derivatives, so it comes before any discard.
fn surface_at(in: Varyings, front: bool) -> Surface {
    let dx = dpdxFine(in.texel_offset);
    let dy = dpdyFine(in.texel_offset);
    // The diagrams draw lines in pixels even where the relief is point sampled.
    let scale = select(1.0, frame.footprint, frame.footprint > 0.0);
    var offset = in.texel_offset;
    if HAS_UV_COPIES {
        offset -= mat2x2f(frame.texel_from_uv.xy, frame.texel_from_uv.zw) * (frame.uv_repeats * floor(in.uv) - frame.uv_copy);
    }
    var pixel = graver_pixel(graver_params, frame.texel_origin, offset, dx * scale, dy * scale);
    let normal = unit3(in.normal);
    let own_axes = tangent_axes(normal, in.tangent);
    var page_axes = own_axes * mat2x2f(frame.turn.x, -frame.turn.y, frame.turn.y, frame.turn.x);
    if PAGE == PAGE_IN_CHART || PAGE == PAGE_AS_LABEL {
        page_axes = tangent_axes(normal, in.page_tangent);
        pixel.stretch = in.stretch;
    }
    let facing = select(-1.0, 1.0, front);
    if PAGE == PAGE_AS_LABEL {
        // A label lies on the side from which it reads forwards, and the other side is bare.
        pixel = graver_only_if(pixel, front == (in.page_tangent.w >= 0.0));
        page_axes *= select(1.0, facing, pixel.has_page);
    } else {
        pixel = graver_only_if(pixel, PAGE != PAGE_NOWHERE && (IS_SHEET || part.is_blank == 0.0));
    }
    pixel = graver_only_if(pixel, !HAS_OTHER_PAGES || (in.pages.x & 1u) != 0u);
    var surface = Surface(
        pixel, mat3x3f(page_axes[0], page_axes[1], normal) * facing, unit3(-in.position), base_normal(pixel),
        Finish(frame.finish.rgb, frame.finish.w, frame.roughness * frame.roughness), 1.0, vec2f(0.0), vec3f(0.0), 0.0, 1.0);

    var is_hole = false;
    if HAS_PART_MAPS {
        let uv = mat2x2f(part.texture_axes.xy, part.texture_axes.zw) * in.uv + part.texture_origin.xy;
        let own = (textureSample(part_normal_texture, part_sampler, uv).xyz * 2.0 - 1.0) * vec3f(vec2f(part.normal_scale), 1.0);
        let turned = (own_axes * own.xy) * page_axes;
        surface.base = add_normals(surface.base, vec3f(turned, own.z));
        let colour = textureSample(part_colour_texture, part_sampler, uv);
        is_hole = colour.a < part.alpha_cutoff;
        let finish = vec2f(part.roughness, part.metalness) * textureSample(part_finish_texture, part_sampler, uv).gb;
        if part.has_finish > 0.0 {
            surface.finish = Finish(part.colour.rgb * colour.rgb, finish.y, finish.x * finish.x);
        }
    }
    if IS_SHEET {
        let dudx = dpdxFine(in.uv);
        let dudy = dpdyFine(in.uv);
        let span = max(scale * sqrt(dudx * dudx + dudy * dudy), vec2f(GRAVER_TINY));
        let cover = saturate(0.5 + min(in.uv, 1.0 - in.uv) / span);
        surface.cover = cover.x * cover.y;
    }
    if HAS_CUTOUTS && is_hole {
        discard;
    }
    return surface;
}

#version 300 es
// Graver's decoder, from `graver shader --lang glsl-es`. Do not edit it.
//
// Defining GRAVER_NO_X turns off the switch GRAVER_X, and GRAVER_USE_X turns on one that is off. With
// GRAVER_OWN_BINDINGS it has no textures and no main, and you define the functions that it only declares.
precision highp float;
precision highp int;

#ifdef GRAVER_NO_LAYERS
const bool GRAVER_LAYERS = false;
#else
const bool GRAVER_LAYERS = true;
#endif
#ifdef GRAVER_NO_SWEEPS
const bool GRAVER_SWEEPS = false;
#else
const bool GRAVER_SWEEPS = true;
#endif
#ifdef GRAVER_NO_EVEN_CUTS
const bool GRAVER_EVEN_CUTS = false;
#else
const bool GRAVER_EVEN_CUTS = true;
#endif
#ifdef GRAVER_NO_TWO_LAYERS
const bool GRAVER_TWO_LAYERS = false;
#else
const bool GRAVER_TWO_LAYERS = true;
#endif
#ifdef GRAVER_NO_FORMAT_1
const bool GRAVER_FORMAT_1 = false;
#else
const bool GRAVER_FORMAT_1 = true;
#endif
#ifdef GRAVER_NO_FORMAT_2
const bool GRAVER_FORMAT_2 = false;
#else
const bool GRAVER_FORMAT_2 = true;
#endif
#ifdef GRAVER_NO_WIDE_CORNERS
const bool GRAVER_WIDE_CORNERS = false;
#else
const bool GRAVER_WIDE_CORNERS = true;
#endif
#ifdef GRAVER_NO_NARROW_CORNERS
const bool GRAVER_NARROW_CORNERS = false;
#else
const bool GRAVER_NARROW_CORNERS = true;
#endif
#ifdef GRAVER_NO_CURVED_ARCS
const bool GRAVER_CURVED_ARCS = false;
#else
const bool GRAVER_CURVED_ARCS = true;
#endif
#ifdef GRAVER_NO_ARC_PAIRS
const bool GRAVER_ARC_PAIRS = false;
#else
const bool GRAVER_ARC_PAIRS = true;
#endif
#ifdef GRAVER_NO_CURVED_SEGMENTS
const bool GRAVER_CURVED_SEGMENTS = false;
#else
const bool GRAVER_CURVED_SEGMENTS = true;
#endif
#ifdef GRAVER_NO_FILLS
const bool GRAVER_FILLS = false;
#else
const bool GRAVER_FILLS = true;
#endif
#ifdef GRAVER_NO_PATTERNS
const bool GRAVER_PATTERNS = false;
#else
const bool GRAVER_PATTERNS = true;
#endif
#ifdef GRAVER_NO_CUT_CELLS
const bool GRAVER_CUT_CELLS = false;
#else
const bool GRAVER_CUT_CELLS = true;
#endif
#ifdef GRAVER_NO_LIST_CELLS
const bool GRAVER_LIST_CELLS = false;
#else
const bool GRAVER_LIST_CELLS = true;
#endif
#ifdef GRAVER_NO_WRAPS
const bool GRAVER_WRAPS = false;
#else
const bool GRAVER_WRAPS = true;
#endif
#ifdef GRAVER_NO_FILTER_EDGES
const bool GRAVER_FILTER_EDGES = false;
#else
const bool GRAVER_FILTER_EDGES = true;
#endif
#ifdef GRAVER_NO_FILTER_DISTANT
const bool GRAVER_FILTER_DISTANT = false;
#else
const bool GRAVER_FILTER_DISTANT = true;
#endif
#ifdef GRAVER_NO_FILTER_NEAR
const bool GRAVER_FILTER_NEAR = false;
#else
const bool GRAVER_FILTER_NEAR = true;
#endif
#ifdef GRAVER_NO_BLENDS
const bool GRAVER_BLENDS = false;
#else
const bool GRAVER_BLENDS = true;
#endif
#ifdef GRAVER_USE_STRETCHES
const bool GRAVER_STRETCHES = true;
#else
const bool GRAVER_STRETCHES = false;
#endif
#ifdef GRAVER_NO_LEVELS
const bool GRAVER_LEVELS = false;
#else
const bool GRAVER_LEVELS = true;
#endif
#ifdef GRAVER_NO_CHAINS
const bool GRAVER_CHAINS = false;
#else
const bool GRAVER_CHAINS = true;
#endif
#ifdef GRAVER_USE_EXAMPLE_HAS_DEPTH
const bool GRAVER_EXAMPLE_HAS_DEPTH = true;
#else
const bool GRAVER_EXAMPLE_HAS_DEPTH = false;
#endif
#ifdef GRAVER_USE_PARALLAX
const bool GRAVER_PARALLAX = true;
#else
const bool GRAVER_PARALLAX = false;
#endif
struct GraverField {
    float distance_;
    vec2 gradient;
    bool inside;
    float rival_distance;
    vec2 rival_gradient;
    uint partition_index;
};
struct GraverCorners {
    vec4 gradient_x;
    vec4 gradient_y;
    vec4 offset;
    float min_distance;
    uint kind;
    bool first_inside;
};
struct GraverParams {
    vec2 extent;
    vec2 wrap;
    float width;
    float core;
    float steepness;
    float fills;
    float bevel_floor;
    float bevel_scale;
    float bevel_ramp;
    float unit_gradient;
};
struct GraverMap {
    GraverParams params;
    int index;
    int profile_row;
    int first_slice;
    bool has_two_slices;
    bool is_swept;
    float depth;
    float height_per_texel;
    float mean_height;
    uvec3 pool_starts;
    vec3 level_square;
};
struct GraverAddress {
    ivec2 texel;
    int layer;
    float step_;
    uint record;
    bool is_bare;
};
struct GraverCurve {
    vec2 p0_;
    vec2 b;
    vec2 a;
    vec3 value0_;
    vec3 value1_;
    bool crease;
};
struct GraverArc {
    GraverCurve curve;
    uint edge0_;
    uint edge1_;
    bool across;
    float centre_u;
    bool positive;
};
struct GraverVertices {
    vec4 x;
    vec4 y;
    vec4 gradient_x;
    vec4 gradient_y;
    vec4 offset;
};
struct GraverNearest {
    float distance_;
    vec2 gradient;
    bool inside;
    float side;
};
struct GraverSlopes {
    vec2 mean;
    float coverage;
    float override_weight;
    vec3 square;
    float filled;
};
struct GraverFacets {
    vec3 bare;
    vec3 first;
    vec3 second;
    vec3 weights;
    float variance;
};
struct GraverPattern {
    float pitch;
    float amount;
    float shear;
    float bow;
    float end;
    vec2 cap_range;
    float peak;
    bool is_crossed;
};
struct GraverPlace {
    vec3 along;
    vec3 across;
    vec3 radius;
    float start;
    float curve_length;
    bool is_closed;
};
struct GraverRepeat {
    vec3 offset;
    vec2 other_gradient;
    float other_share;
    float fade;
};
struct GraverSweep {
    float distance_;
    vec2 gradient;
    vec3 radius;
    float along;
    vec2 other_gradient;
    float other_share;
    bool counts;
};
struct GraverSweeps {
    GraverSweep own;
    vec2 rival_slope;
    float rival_share;
};
struct GraverPixel {
    ivec2 cell;
    vec2 p;
    vec2 dx;
    vec2 dy;
    bool has_page;
    bool on_page;
    vec2 overhang;
    vec3 stretch;
};
struct GraverRelief {
    GraverSlopes slopes;
    float height;
    float wall_height;
    float distance_;
    vec2 gradient;
    float along;
    int layer;
};
struct GraverStep {
    int map;
    int action;
    int next;
    int layer;
};
struct GraverStack {
    GraverRelief below;
    GraverRelief own;
    vec2 clip;
    uint layers;
    int step_;
    vec2 kept;
};
struct GraverOnPage {
    GraverMap map;
    GraverPixel pixel;
    mat2x2 turn;
    float scale;
};
struct GraverProbe {
    vec3 height;
    vec2 wall;
    float level;
    float stride;
    vec4 rises;
    bool is_decoded;
};
struct GraverBounds {
    float low;
    float high;
    float steepest;
};
struct GraverRay {
    GraverPixel pixel;
    uint extra_layers;
    vec2 origin;
    vec3 direction;
    float spread;
};
struct GraverRayPoint {
    float t;
    float gap;
    float rate;
    vec2 slope;
    float level;
    float clear;
    float stride;
};
struct GraverMarch {
    float t;
    bool is_hit;
    vec2 slope;
    vec2 wall;
    float edge_t;
    float edge_cover;
    bool is_decoded;
};
struct GraverSample {
    vec3 normal;
    float height;
    float distance_;
    float inside;
    float variance;
    int layer;
    float along;
};
struct GraverHit {
    vec2 uv;
    vec2 uv_dx;
    vec2 uv_dy;
    vec2 edge_uv;
    float edge_cover;
    vec3 wall_normal;
    float wall_share;
};
struct GraverInlay {
    vec4 finish;
    float roughness;
    float reach;
    float fade;
    float opacity;
};
struct GraverPrefiltered {
    vec4 means;
    vec4 squares;
};
struct GraverLook {
    vec3 normal;
    float variance;
    vec4 finish;
    float roughness;
    float shade;
    float wire;
};
const uint GRAVER_PLAIN = 0u;
const uint GRAVER_CUT = 1u;
const uint GRAVER_LIST = 2u;
const int GRAVER_STEP_ROW = 1;
const int GRAVER_MAP_ROW = 2;
const int GRAVER_MAP_TEXELS = 9;
const int GRAVER_FIRST_BOUNDS_TEXEL = 991;
const int GRAVER_TILE_CELLS = 15;
const uint GRAVER_WIDEST = 65535u;
const uint GRAVER_POOL_WIDTH = 2048u;
const uint GRAVER_END_SMOOTH = 1u;
const uint GRAVER_END_INSIDE = 2u;
const int GRAVER_PROFILE_STEPS = 1024;
const float GRAVER_PATTERN_FADES_FROM = 0.25;
const float GRAVER_PATTERN_FADES_FULLY = 0.7;
const float GRAVER_BESIDE = 0.005;
const float GRAVER_MAX_FLARE = 0.5;
const float GRAVER_DISTANT_FROM = 2.5;
const float GRAVER_ARC_PIXEL = 0.02;
const float GRAVER_DISTANT_FULL = 5.5;
const float GRAVER_MAX_TAPS = 8.0;
const float GRAVER_LEVELS_FROM = 1.7;
const float GRAVER_LEVELS_FULL = 2.0;
const float GRAVER_NARROWEST_PIXEL = 0.25;
const int GRAVER_WITHIN = 0;
const int GRAVER_OUTSIDE = 1;
const int GRAVER_CARRY = 2;
const int GRAVER_ADD = 3;
const int GRAVER_LOWEST = 4;
const int GRAVER_HIGHEST = 5;
const uint GRAVER_MASK_SIDE = 128u;
const uint GRAVER_MASK_ROWS = 11u;
const float GRAVER_STRIDE = 0.5;
const float GRAVER_OVERSHOOT = 0.02;
const float GRAVER_SURELY_LEVEL = 0.8;
const float GRAVER_MAX_PROBES = 64.0;
const float GRAVER_CROSSING_PROBES = 48.0;
const float GRAVER_POINT_TOLERANCE = 0.0001;
const float GRAVER_DEPTH_FROM = 1.0;
const float GRAVER_LOWEST_VIEW = 0.12;

#ifdef GRAVER_OWN_BINDINGS
uniform GraverParams graver_params;
uint graver_profile_rows();
vec4 graver_load_profile(ivec2 texel);
uint graver_slice_count();
uvec2 graver_load_tile(ivec2 tile, int slice);
uvec2 graver_load_corner(ivec2 corner_1, int slice_2);
uint graver_load_cell(ivec2 cell_1, int slice_4);
uvec2 graver_pool_texel(uint index_2);
uint graver_load_index(uint entry);
uvec4 graver_load_arc(uint index_3);
uvec4 graver_load_segment(uint word_3);
vec2 graver_levels_size();
vec4 graver_sample_means(vec2 uv_2, float level_1);
vec4 graver_sample_squares(vec2 uv_3, float level_2);
uint graver_load_mask(uint index_7);
GraverInlay graver_load_inlay(uint layer);
GraverOnPage graver_on_page(GraverMap map_27, GraverPixel pixel_27, vec2 step_7);
#else
uniform highp sampler2D graver_profile_texture;
uniform highp usampler2DArray graver_cell_texture;
uniform highp usampler2DArray graver_corner_texture;
uniform highp usampler2D graver_index_texture;
uniform highp usampler2D graver_arc_texture;
uniform highp usampler2D graver_segment_texture;
uniform highp sampler2D graver_mean_texture;
uniform highp sampler2D graver_square_texture;
layout(std140) uniform GraverParams_block_0Fragment { GraverParams graver_params; };
uint graver_profile_rows() {
    return uvec2(textureSize(graver_profile_texture, 0).xy).y;
}
vec4 graver_load_profile(ivec2 texel) {
    vec4 _e3 = texelFetch(graver_profile_texture, texel, 0);
    return _e3;
}
uint graver_slice_count() {
    return uint(textureSize(graver_cell_texture, 0).z);
}
uvec2 graver_load_tile(ivec2 tile, int slice) {
    uvec4 _e4 = texelFetch(graver_cell_texture, ivec3(tile, slice), 0);
    return _e4.xy;
}
uvec2 graver_load_corner(ivec2 corner_1, int slice_2) {
    uvec4 _e4 = texelFetch(graver_corner_texture, ivec3(corner_1, slice_2), 0);
    return _e4.xy;
}
uint graver_load_cell(ivec2 cell_1, int slice_4) {
    uvec4 _e4 = texelFetch(graver_cell_texture, ivec3(cell_1, slice_4), 0);
    return _e4.x;
}
uvec2 graver_pool_texel(uint index_2) {
    return uvec2((index_2 % GRAVER_POOL_WIDTH), (index_2 / GRAVER_POOL_WIDTH));
}
uint graver_load_index(uint entry) {
    uvec2 _e2 = graver_pool_texel(entry);
    uvec4 _e4 = texelFetch(graver_index_texture, ivec2(_e2), 0);
    return _e4.x;
}
uvec4 graver_load_arc(uint index_3) {
    uvec2 _e2 = graver_pool_texel(index_3);
    uvec4 _e4 = texelFetch(graver_arc_texture, ivec2(_e2), 0);
    return _e4;
}
uvec4 graver_load_segment(uint word_3) {
    uvec2 _e2 = graver_pool_texel(word_3);
    uvec4 _e4 = texelFetch(graver_segment_texture, ivec2(_e2), 0);
    return _e4;
}
vec2 graver_levels_size() {
    return vec2(uvec2(textureSize(graver_mean_texture, 0).xy));
}
vec4 graver_sample_means(vec2 uv_2, float level_1) {
    vec4 _e4 = textureLod(graver_mean_texture, vec2(uv_2), level_1);
    return _e4;
}
vec4 graver_sample_squares(vec2 uv_3, float level_2) {
    vec4 _e4 = textureLod(graver_square_texture, vec2(uv_3), level_2);
    return _e4;
}
uint graver_load_mask(uint index_7) {
    uint first_row = (max(uvec2(textureSize(graver_index_texture, 0).xy).y, GRAVER_MASK_ROWS) - GRAVER_MASK_ROWS);
    uint _e11 = graver_load_index(((first_row * GRAVER_POOL_WIDTH) + index_7));
    return _e11;
}
GraverInlay graver_load_inlay(uint layer) {
    return GraverInlay(vec4(0.0), 0.0, 1.0, 0.0, 0.0);
}
GraverOnPage graver_on_page(GraverMap map_27, GraverPixel pixel_27, vec2 step_7) {
    return GraverOnPage(map_27, pixel_27, mat2x2(vec2(1.0, 0.0), vec2(0.0, 1.0)), 1.0);
}
#endif

float graver_cross(vec2 a, vec2 b) {
    return ((a.x * b.y) - (a.y * b.x));
}

vec2 graver_unit(vec2 v) {
    return (v * inversesqrt(max(dot(v, v), 1e-20)));
}

GraverField graver_no_field() {
    return GraverField(1000000.0, vec2(0.0), false, 1000000.0, vec2(0.0), 0u);
}

GraverField graver_with_curve(GraverField before, float distance_, vec2 gradient, bool inside) {
    GraverField field = GraverField(0.0, vec2(0.0), false, 0.0, vec2(0.0), 0u);
    bool local = false;
    field = before;
    bool nearer = (distance_ < before.distance_);
    float loser_distance = max(distance_, before.distance_);
    if ((dot(gradient, before.gradient) < 0.999)) {
        local = (loser_distance < before.rival_distance);
    } else {
        local = false;
    }
    bool _e18 = local;
    if (_e18) {
        field.rival_distance = loser_distance;
        field.rival_gradient = (nearer ? before.gradient : gradient);
    }
    if (nearer) {
        field.distance_ = distance_;
        field.gradient = gradient;
        field.inside = inside;
    }
    GraverField _e26 = field;
    return _e26;
}

GraverField graver_field_from_value(vec3 value, vec2 p, bool inside_1, uint partition_index) {
    float d_2 = max((value.z + (0.5 * dot(value.xy, p))), 0.0);
    return GraverField(d_2, value.xy, inside_1, 1000000.0, vec2(0.0), partition_index);
}

vec3 graver_interpolate(GraverCorners corners, vec2 p_1) {
    vec2 q = (vec2(1.0) - p_1);
    vec4 facing = ((corners.gradient_x * corners.gradient_x.x) + (corners.gradient_y * corners.gradient_y.x));
    vec4 signs = mix(vec4(1.0), vec4(-1.0), lessThan(facing, vec4(((corners.kind == GRAVER_CUT) ? 0.0 : -2.0))));
    vec4 weights = (signs * vec4((q.x * q.y), (p_1.x * q.y), (p_1.x * p_1.y), (q.x * p_1.y)));
    vec2 gradient_3 = vec2(dot(weights, corners.gradient_x), dot(weights, corners.gradient_y));
    return vec3(gradient_3, (dot(weights, corners.offset) + (0.5 * dot(gradient_3, p_1))));
}

GraverField graver_field_from_signed(GraverCorners corners_1, vec3 value_1) {
    bool local_1 = false;
    if ((corners_1.kind == GRAVER_CUT)) {
        local_1 = (value_1.z < 0.0);
    } else {
        local_1 = false;
    }
    bool is_across = local_1;
    vec3 own_4 = (is_across ? -(value_1) : value_1);
    return GraverField(max(own_4.z, 0.0), own_4.xy, (corners_1.first_inside != is_across), 1000000.0, vec2(0.0), 0u);
}

GraverField graver_plain(GraverCorners corners_2, vec2 p_2) {
    vec3 _e2 = graver_interpolate(corners_2, p_2);
    GraverField _e3 = graver_field_from_signed(corners_2, _e2);
    return _e3;
}

bool graver_has_table() {
    bool local_2 = false;
    bool local_3 = false;
    if (GRAVER_FORMAT_2) {
        if (!(!(GRAVER_FORMAT_1))) {
            uint _e10 = graver_profile_rows();
            local_3 = (_e10 > 1u);
        } else {
            local_3 = true;
        }
        bool _e14 = local_3;
        local_2 = _e14;
    } else {
        local_2 = false;
    }
    bool _e16 = local_2;
    return _e16;
}

vec4 graver_map_texel(int index, int texel_1) {
    vec4 _e7 = graver_load_profile(ivec2(((index * GRAVER_MAP_TEXELS) + texel_1), GRAVER_MAP_ROW));
    return _e7;
}

GraverMap graver_map(GraverParams first, int index_1) {
    bool local_4 = false;
    if (!(!(GRAVER_LAYERS))) {
        bool _e8 = graver_has_table();
        local_4 = !(_e8);
    } else {
        local_4 = true;
    }
    bool _e11 = local_4;
    if (_e11) {
        uint _e12 = graver_slice_count();
        return GraverMap(first, 0, 0, 0, (_e12 > 1u), false, sign(first.steepness), 0.0, 0.0, uvec3(0u), vec3(0.0));
    }
    vec4 _e29 = graver_map_texel(index_1, 0);
    vec4 _e31 = graver_map_texel(index_1, 1);
    vec4 _e33 = graver_map_texel(index_1, 2);
    vec4 _e66 = graver_map_texel(index_1, 3);
    vec4 _e70 = graver_map_texel(index_1, 4);
    return GraverMap(GraverParams(first.extent, first.wrap, _e29.x, _e29.y, _e29.z, _e29.w, _e31.x, _e31.y, _e31.z, first.unit_gradient), index_1, ((index_1 == 0) ? 0 : (GRAVER_MAP_ROW + index_1)), (GRAVER_TWO_LAYERS ? int(_e33.x) : index_1), (_e33.y == 2.0), (_e33.y == 0.0), _e33.z, _e33.w, _e31.w, uvec3(_e66.xyz), _e70.xyz);
}

bool graver_has_two_slices(GraverMap map) {
    bool local_5 = false;
    if (GRAVER_TWO_LAYERS) {
        local_5 = map.has_two_slices;
    } else {
        local_5 = false;
    }
    bool _e7 = local_5;
    return _e7;
}

bool graver_is_swept(GraverMap map_1) {
    bool local_6 = false;
    bool local_7 = false;
    if (GRAVER_SWEEPS) {
        if (!(!(GRAVER_EVEN_CUTS))) {
            local_7 = map_1.is_swept;
        } else {
            local_7 = true;
        }
        bool _e13 = local_7;
        local_6 = _e13;
    } else {
        local_6 = false;
    }
    bool _e15 = local_6;
    return _e15;
}

GraverAddress graver_address(ivec2 corner, int slice_1) {
    bool _e2 = graver_has_table();
    if (!(_e2)) {
        return GraverAddress(corner, slice_1, 0.0, 0u, false);
    }
    ivec2 tile_1 = ((corner * 34953) >> uvec2(19u));
    uvec2 _e13 = graver_load_tile(tile_1, slice_1);
    ivec2 slot = ivec2((uvec2(_e13.x, (_e13.x >> 10u)) & uvec2(1023u)));
    return GraverAddress(((slot * 16) + (corner - (tile_1 * GRAVER_TILE_CELLS))), 0, uintBitsToFloat(((_e13.x >> 20u) << 19u)), (_e13.y & 2147483647u), (_e13.y >= 2147483648u));
}

bool graver_is_narrow(float step_) {
    bool local_8 = false;
    bool local_9 = false;
    bool local_10 = false;
    if (GRAVER_FORMAT_2) {
        local_8 = GRAVER_NARROW_CORNERS;
    } else {
        local_8 = false;
    }
    bool _e8 = local_8;
    if (_e8) {
        if (!(!(GRAVER_WIDE_CORNERS))) {
            local_10 = (step_ > 0.0);
        } else {
            local_10 = true;
        }
        bool _e20 = local_10;
        local_9 = _e20;
    } else {
        local_9 = false;
    }
    bool _e22 = local_9;
    return _e22;
}

vec3 graver_unpack_corner(uvec2 words, float step_1) {
    bool _e2 = graver_is_narrow(step_1);
    if (!(_e2)) {
        return vec3(uintBitsToFloat((words.y & 4294967280u)), unpackSnorm2x16(words.x));
    }
    float turn = (float((int((words.x << 15u)) >> 18u)) * 0.00024414063);
    vec2 diamond = vec2((1.0 - abs(turn)), ((2.0 * clamp(turn, -1.0, 1.0)) - turn));
    return vec3((float((words.x >> 17u)) * step_1), (diamond * (((words.x & 3u) == 3u) ? 0.0 : inversesqrt(dot(diamond, diamond)))));
}

uint graver_corner_flags(uvec2 words_1, float step_2) {
    bool _e4 = graver_is_narrow(step_2);
    return (_e4 ? words_1.x : words_1.y);
}

GraverCorners graver_corners(ivec2 cell, int slice_3) {
    GraverAddress _e2 = graver_address(cell, slice_3);
    uvec2 _e5 = graver_load_corner(_e2.texel, _e2.layer);
    vec3 _e7 = graver_unpack_corner(_e5, _e2.step_);
    uvec2 _e14 = graver_load_corner((_e2.texel + ivec2(1, 0)), _e2.layer);
    vec3 _e16 = graver_unpack_corner(_e14, _e2.step_);
    uvec2 _e23 = graver_load_corner((_e2.texel + ivec2(1, 1)), _e2.layer);
    vec3 _e25 = graver_unpack_corner(_e23, _e2.step_);
    uvec2 _e32 = graver_load_corner((_e2.texel + ivec2(0, 1)), _e2.layer);
    vec3 _e34 = graver_unpack_corner(_e32, _e2.step_);
    vec4 offset_6 = (vec4(_e7.x, _e16.x, _e25.x, _e34.x) - (0.5 * vec4(0.0, _e16.y, (_e25.y + _e25.z), _e34.z)));
    uint _e51 = graver_corner_flags(_e5, _e2.step_);
    return GraverCorners(vec4(_e7.y, _e16.y, _e25.y, _e34.y), vec4(_e7.z, _e16.z, _e25.z, _e34.z), offset_6, min(min(_e7.x, _e16.x), min(_e25.x, _e34.x)), (((_e51 & 3u) == 3u) ? GRAVER_PLAIN : (_e51 & 3u)), ((_e51 & 4u) != 0u));
}

GraverField graver_corner(GraverAddress at, ivec2 offset) {
    uvec2 _e5 = graver_load_corner((at.texel + offset), at.layer);
    vec3 _e7 = graver_unpack_corner(_e5, at.step_);
    uint _e11 = graver_corner_flags(_e5, at.step_);
    return GraverField(_e7.x, _e7.yz, ((_e11 & 4u) != 0u), 1000000.0, vec2(0.0), 0u);
}

uint graver_count_one_bits(uint word) {
    uint pairs = (word - ((word >> 1u) & 1431655765u));
    uint fours = ((pairs & 858993459u) + ((pairs >> 2u) & 858993459u));
    return ((((fours + (fours >> 4u)) & 252645135u) * 16843009u) >> 24u);
}

uint graver_cell_word(ivec2 cell_2, int slice_5) {
    bool local_11 = false;
    bool _e2 = graver_has_table();
    if (!(_e2)) {
        uint _e4 = graver_load_cell(cell_2, slice_5);
        return _e4;
    }
    GraverAddress _e5 = graver_address(cell_2, slice_5);
    uvec2 within_1 = uvec2((_e5.texel & ivec2(15)));
    uint _e14 = graver_load_index((_e5.record + within_1.y));
    uint _e25 = graver_count_one_bits((_e14 & ((2u << within_1.x) - 1u)));
    uint _e27 = graver_load_index(((_e5.record + (_e14 >> 16u)) + _e25));
    if (GRAVER_SWEEPS) {
        local_11 = _e5.is_bare;
    } else {
        local_11 = false;
    }
    bool _e35 = local_11;
    return (_e35 ? GRAVER_WIDEST : _e27);
}

vec2 graver_edge_point(uint edge, float along) {
    bool local_12 = false;
    if (!((edge == 1u))) {
        local_12 = (edge == 2u);
    } else {
        local_12 = true;
    }
    bool _e10 = local_12;
    float level_3 = float(_e10);
    return (((edge & 1u) == 0u) ? vec2(along, level_3) : vec2(level_3, along));
}

vec2 graver_unpack_normal(float code) {
    float turn_1 = ((code * 4.0) - 2.0);
    float x = (1.0 - abs(turn_1));
    return normalize(vec2(x, (((turn_1 >= 0.0) ? 1.0 : -1.0) * (1.0 - abs(x)))));
}

bool graver_side(GraverCurve curve, vec2 p_3) {
    bool local_13 = false;
    vec2 chord = ((2.0 * curve.b) + curve.a);
    float _e9 = graver_cross(chord, (p_3 - curve.p0_));
    if (!(GRAVER_CURVED_ARCS)) {
        return (_e9 > 0.0);
    }
    float _e17 = graver_cross(curve.a, curve.b);
    float _e21 = graver_cross((p_3 - curve.p0_), curve.b);
    if (((_e9 > 0.0) == (_e17 > 0.0))) {
        local_13 = ((_e9 * _e9) < ((4.0 * ((_e17 - _e9) - _e21)) * _e21));
    } else {
        local_13 = false;
    }
    bool between = local_13;
    return ((_e9 > 0.0) != between);
}

vec3 graver_crease_value(vec2 normal, vec2 at_1) {
    return vec3(normal, (-0.5 * dot(normal, at_1)));
}

GraverArc graver_arc(uvec4 words_2, vec2 p_4) {
    GraverCurve curve_1 = GraverCurve(vec2(0.0), vec2(0.0), vec2(0.0), vec3(0.0), vec3(0.0), false);
    uint edge0_ = ((words_2.w >> 16u) & 3u);
    uint edge1_ = ((words_2.w >> 18u) & 3u);
    vec2 end0_ = unpackUnorm2x16(words_2.x);
    vec2 end1_ = unpackUnorm2x16(words_2.y);
    vec2 _e17 = graver_edge_point(edge0_, end0_.x);
    vec2 _e19 = graver_edge_point(edge1_, end1_.x);
    curve_1 = GraverCurve(_e17, (0.5 * (_e19 - _e17)), vec2(0.0), vec3(0.0), vec3(0.0), true);
    if (GRAVER_CURVED_ARCS) {
        curve_1.b = (unpackUnorm2x16(words_2.z) - _e17);
        vec2 _e41 = curve_1.b;
        curve_1.a = ((_e19 - _e17) - (2.0 * _e41));
    }
    GraverCurve _e45 = curve_1;
    bool _e46 = graver_side(_e45, p_4);
    float toward = (_e46 ? 1.0 : -1.0);
    vec2 _e52 = graver_unpack_normal(end0_.y);
    vec3 _e54 = graver_crease_value((toward * _e52), _e17);
    curve_1.value0_ = _e54;
    vec2 _e57 = graver_unpack_normal(end1_.y);
    vec3 _e59 = graver_crease_value((toward * _e57), _e19);
    curve_1.value1_ = _e59;
    GraverCurve _e60 = curve_1;
    return GraverArc(_e60, edge0_, edge1_, (((edge0_ ^ edge1_) & 1u) == 0u), unpackUnorm2x16(words_2.w).x, _e46);
}

vec2 graver_point_at(GraverCurve curve_2, float u) {
    return (curve_2.p0_ + (u * ((2.0 * curve_2.b) + (u * curve_2.a))));
}

float graver_fraction(vec2 p_5, vec2 start, vec2 end) {
    vec2 span_2 = (end - start);
    return clamp((dot((p_5 - start), span_2) / max(dot(span_2, span_2), 1e-20)), 0.0, 1.0);
}

GraverField graver_creased(GraverCorners corners_3, uint word_1, vec2 p_6) {
    uvec4 _e5 = graver_load_arc((word_1 >> 8u));
    GraverArc _e6 = graver_arc(_e5, p_6);
    GraverCurve curve_6 = _e6.curve;
    vec2 _e10 = graver_point_at(curve_6, 1.0);
    float _e11 = graver_fraction(p_6, curve_6.p0_, _e10);
    vec2 _e12 = graver_point_at(curve_6, _e11);
    vec3 _e13 = graver_interpolate(corners_3, p_6);
    vec3 _e14 = graver_interpolate(corners_3, _e12);
    GraverField _e20 = graver_field_from_signed(corners_3, (_e13 - vec3(0.0, 0.0, _e14.z)));
    return _e20;
}

vec3 graver_value_at(GraverCurve curve_3, float u_1) {
    vec3 value_3 = mix(curve_3.value0_, curve_3.value1_, u_1);
    vec2 _e6 = graver_point_at(curve_3, u_1);
    vec3 _e7 = graver_crease_value(value_3.xy, _e6);
    return (curve_3.crease ? _e7 : value_3);
}

GraverCurve graver_part(GraverCurve curve_4, float u0_, float u1_) {
    float span_3 = (u1_ - u0_);
    vec2 _e4 = graver_point_at(curve_4, u0_);
    return GraverCurve(_e4, ((curve_4.b + (curve_4.a * u0_)) * span_3), ((curve_4.a * span_3) * span_3), mix(curve_4.value0_, curve_4.value1_, u0_), mix(curve_4.value0_, curve_4.value1_, u1_), true);
}

float graver_meet(GraverCurve curve_5, vec2 origin, vec2 direction) {
    float divisor = 0.0;
    float _e4 = graver_cross(direction, curve_5.a);
    float _e6 = graver_cross(direction, curve_5.b);
    float b_8 = (2.0 * _e6);
    float _e11 = graver_cross(direction, (curve_5.p0_ - origin));
    divisor = (2.0 * b_8);
    if (GRAVER_CURVED_ARCS) {
        divisor = (b_8 + ((((_e4 + b_8) >= 0.0) ? 1.0 : -1.0) * sqrt(max(((b_8 * b_8) - ((4.0 * _e4) * _e11)), 0.0))));
    }
    float _e35 = divisor;
    float _e36 = divisor;
    return clamp(((-2.0 * _e11) / ((abs(_e36) < 1e-20) ? 1e-20 : _e35)), 0.0, 1.0);
}

vec3 graver_in_fan(GraverCurve base, vec2 apex, vec3 apex_value, vec2 p_7) {
    float _e5 = graver_meet(base, apex, (p_7 - apex));
    vec3 _e6 = graver_value_at(base, _e5);
    vec2 _e7 = graver_point_at(base, _e5);
    float _e8 = graver_fraction(p_7, _e7, apex);
    return mix(_e6, apex_value, _e8);
}

vec3 graver_in_wedge(GraverCurve left, GraverCurve right, vec2 p_8) {
    vec2 _e4 = graver_point_at(right, 1.0);
    vec2 _e6 = graver_point_at(left, 1.0);
    vec2 base_5 = (_e4 - _e6);
    float _e8 = graver_meet(left, p_8, base_5);
    float _e9 = graver_meet(right, p_8, base_5);
    vec2 _e10 = graver_point_at(left, _e8);
    vec2 _e11 = graver_point_at(right, _e9);
    float _e12 = graver_fraction(p_8, _e10, _e11);
    vec3 _e13 = graver_value_at(left, _e8);
    vec3 _e14 = graver_value_at(right, _e9);
    return mix(_e13, _e14, _e12);
}

GraverVertices graver_pin(GraverVertices vertices, GraverArc arc) {
    bvec4 is0_ = equal(uvec4(0u, 1u, 2u, 3u), uvec4(arc.edge0_));
    bvec4 is1_ = equal(uvec4(0u, 1u, 2u, 3u), uvec4(arc.edge1_));
    GraverCurve c = arc.curve;
    vec2 _e20 = graver_point_at(c, 1.0);
    return GraverVertices(mix(mix(vertices.x, vec4(c.p0_.x), is0_), vec4(_e20.x), is1_), mix(mix(vertices.y, vec4(c.p0_.y), is0_), vec4(_e20.y), is1_), mix(mix(vertices.gradient_x, vec4(c.value0_.x), is0_), vec4(c.value1_.x), is1_), mix(mix(vertices.gradient_y, vec4(c.value0_.y), is0_), vec4(c.value1_.y), is1_), mix(mix(vertices.offset, vec4(c.value0_.z), is0_), vec4(c.value1_.z), is1_));
}

GraverCurve graver_join(GraverVertices v_1, uint i, uint j) {
    vec2 p0_ = vec2(v_1.x[i], v_1.y[i]);
    return GraverCurve(p0_, (0.5 * (vec2(v_1.x[j], v_1.y[j]) - p0_)), vec2(0.0), vec3(v_1.gradient_x[i], v_1.gradient_y[i], v_1.offset[i]), vec3(v_1.gradient_x[j], v_1.gradient_y[j], v_1.offset[j]), false);
}

bool graver_touches(GraverArc arc_1, uint edge_1) {
    bool local_14 = false;
    if (!((arc_1.edge0_ == edge_1))) {
        local_14 = (arc_1.edge1_ == edge_1);
    } else {
        local_14 = true;
    }
    bool _e10 = local_14;
    return _e10;
}

GraverCurve graver_bound(GraverArc arc_2, GraverArc other, uint quadrant) {
    bool local_15 = false;
    vec2 span = vec2(0.0);
    if (!((arc_2.edge1_ == quadrant))) {
        local_15 = (arc_2.edge1_ == ((quadrant + 3u) & 3u));
    } else {
        local_15 = true;
    }
    bool _e15 = local_15;
    float outer_u = float(_e15);
    bool _e24 = graver_touches(other, arc_2.edge0_);
    span = (_e24 ? vec2(0.0, 1.0) : vec2(1.0, 0.0));
    if (arc_2.across) {
        span = (other.across ? vec2(arc_2.centre_u, outer_u) : vec2(outer_u, arc_2.centre_u));
    }
    float _e36 = span.x;
    float _e38 = span.y;
    GraverCurve _e39 = graver_part(arc_2.curve, _e36, _e38);
    return _e39;
}

bool graver_spoke_side(GraverCurve spoke, uint edge_2, GraverArc first_1, GraverArc second, vec2 p_9) {
    bool local_16 = false;
    bool local_17 = false;
    float _e8 = graver_cross(spoke.b, (p_9 - spoke.p0_));
    if (second.across) {
        local_16 = (second.edge0_ == edge_2);
    } else {
        local_16 = false;
    }
    bool _e18 = local_16;
    bool side_1 = (_e18 ? second.positive : (_e8 > 0.0));
    if (first_1.across) {
        local_17 = (first_1.edge0_ == edge_2);
    } else {
        local_17 = false;
    }
    bool _e27 = local_17;
    return (_e27 ? first_1.positive : side_1);
}

bool graver_hides_first_corner(GraverArc arc_3) {
    return (arc_3.positive == (arc_3.edge1_ < arc_3.edge0_));
}

GraverField graver_cut(GraverCorners corners_4, uint word_2, vec2 p_10) {
    bool local_18 = false;
    GraverArc second_1 = GraverArc(GraverCurve(vec2(0.0), vec2(0.0), vec2(0.0), vec3(0.0), vec3(0.0), false), 0u, 0u, false, 0.0, false);
    GraverVertices vertices_1 = GraverVertices(vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0), vec4(0.0));
    uint quadrant_1 = 0u;
    bool local_19 = false;
    bool local_20 = false;
    GraverCurve base_1 = GraverCurve(vec2(0.0), vec2(0.0), vec2(0.0), vec3(0.0), vec3(0.0), false);
    bool outer = false;
    bool local_21 = false;
    bool local_22 = false;
    bool local_23 = false;
    bool local_24 = false;
    bool local_25 = false;
    bool local_26 = false;
    bool local_27 = false;
    bool local_28 = false;
    bool local_29 = false;
    vec2 apex_1 = vec2(0.0);
    vec3 apex_value_1 = vec3(0.0);
    bool local_30 = false;
    GraverCurve spoke_1 = GraverCurve(vec2(0.0), vec2(0.0), vec2(0.0), vec3(0.0), vec3(0.0), false);
    GraverCurve crossing = GraverCurve(vec2(0.0), vec2(0.0), vec2(0.0), vec3(0.0), vec3(0.0), false);
    bool local_31 = false;
    bool local_32 = false;
    bool local_33 = false;
    vec3 value_2 = vec3(0.0);
    bool local_34 = false;
    if (GRAVER_ARC_PAIRS) {
        local_18 = ((word_2 & 255u) == 2u);
    } else {
        local_18 = false;
    }
    bool paired = local_18;
    uvec4 _e15 = graver_load_arc((word_2 >> 8u));
    GraverArc _e16 = graver_arc(_e15, p_10);
    second_1 = _e16;
    vertices_1 = GraverVertices(vec4(0.5, 1.0, 0.5, 0.0), vec4(0.0, 0.5, 1.0, 0.5), (0.5 * (corners_4.gradient_x + corners_4.gradient_x.yzwx)), (0.5 * (corners_4.gradient_y + corners_4.gradient_y.yzwx)), (0.5 * (corners_4.offset + corners_4.offset.yzwx)));
    if (paired) {
        uvec4 _e52 = graver_load_arc(((word_2 >> 8u) + 1u));
        GraverArc _e53 = graver_arc(_e52, p_10);
        second_1 = _e53;
        GraverVertices _e54 = vertices_1;
        GraverArc _e55 = second_1;
        GraverVertices _e56 = graver_pin(_e54, _e55);
        vertices_1 = _e56;
    }
    GraverVertices _e57 = vertices_1;
    GraverVertices _e58 = graver_pin(_e57, _e16);
    vertices_1 = _e58;
    GraverVertices _e59 = vertices_1;
    GraverCurve _e62 = graver_join(_e59, 0u, 2u);
    GraverVertices _e63 = vertices_1;
    GraverCurve _e66 = graver_join(_e63, 1u, 3u);
    GraverArc _e68 = second_1;
    bool _e69 = graver_spoke_side(_e62, 0u, _e16, _e68, p_10);
    GraverArc _e71 = second_1;
    bool _e72 = graver_spoke_side(_e66, 1u, _e16, _e71, p_10);
    bvec2 sides = bvec2(_e69, _e72);
    quadrant_1 = (sides.y ? (sides.x ? 0u : 1u) : (sides.x ? 3u : 2u));
    uint _e85 = quadrant_1;
    uint _e87 = second_1.edge1_;
    bool _e89 = second_1.across;
    if (!(_e89)) {
        bool _e94 = second_1.positive;
        local_19 = !(_e94);
    } else {
        local_19 = false;
    }
    bool _e97 = local_19;
    quadrant_1 = (_e97 ? _e87 : _e85);
    uint _e99 = quadrant_1;
    if (!(_e16.across)) {
        local_20 = !(_e16.positive);
    } else {
        local_20 = false;
    }
    bool _e108 = local_20;
    quadrant_1 = (_e108 ? _e16.edge1_ : _e99);
    uint _e110 = quadrant_1;
    uint before_2 = ((_e110 + 3u) & 3u);
    GraverVertices _e115 = vertices_1;
    uint _e116 = quadrant_1;
    GraverCurve _e117 = graver_join(_e115, before_2, _e116);
    base_1 = _e117;
    float _e122 = graver_cross(_e117.b, (p_10 - _e117.p0_));
    outer = (_e122 < 0.0);
    bool _e127 = second_1.across;
    if (!(_e127)) {
        uint _e132 = second_1.edge1_;
        uint _e133 = quadrant_1;
        local_21 = (_e132 == _e133);
    } else {
        local_21 = false;
    }
    bool _e136 = local_21;
    if (_e136) {
        GraverCurve _e138 = second_1.curve;
        base_1 = _e138;
        bool _e140 = second_1.positive;
        outer = !(_e140);
    }
    if (!(_e16.across)) {
        uint _e147 = quadrant_1;
        local_22 = (_e16.edge1_ == _e147);
    } else {
        local_22 = false;
    }
    bool _e150 = local_22;
    if (_e150) {
        base_1 = _e16.curve;
        outer = !(_e16.positive);
    }
    if (paired) {
        GraverArc _e156 = second_1;
        bool _e158 = graver_touches(_e156, _e16.edge0_);
        local_23 = _e158;
    } else {
        local_23 = false;
    }
    bool share_start = local_23;
    if (paired) {
        GraverArc _e163 = second_1;
        bool _e165 = graver_touches(_e163, _e16.edge1_);
        local_24 = _e165;
    } else {
        local_24 = false;
    }
    bool share_end = local_24;
    if (paired) {
        bool _e170 = outer;
        local_25 = !(_e170);
    } else {
        local_25 = false;
    }
    bool _e173 = local_25;
    if (_e173) {
        bool _e177 = second_1.across;
        if (!(_e177)) {
            bool _e182 = base_1.crease;
            if (_e182) {
                if (!(share_start)) {
                    local_29 = share_end;
                } else {
                    local_29 = true;
                }
                bool _e189 = local_29;
                local_28 = _e189;
            } else {
                local_28 = false;
            }
            bool _e191 = local_28;
            local_27 = _e191;
        } else {
            local_27 = true;
        }
        bool _e193 = local_27;
        local_26 = _e193;
    } else {
        local_26 = false;
    }
    bool wedge = local_26;
    GraverArc _e196 = second_1;
    uint _e197 = quadrant_1;
    GraverCurve _e198 = graver_bound(_e16, _e196, _e197);
    bool _e201 = outer;
    if (_e201) {
        uint _e202 = quadrant_1;
        if (!((_e202 == 1u))) {
            uint _e208 = quadrant_1;
            local_30 = (_e208 == 2u);
        } else {
            local_30 = true;
        }
        bool _e212 = local_30;
        uint _e214 = quadrant_1;
        apex_1 = vec2(float(_e212), float((_e214 >= 2u)));
        uint _e220 = quadrant_1;
        uint _e223 = quadrant_1;
        uint _e226 = quadrant_1;
        apex_value_1 = vec3(corners_4.gradient_x[_e220], corners_4.gradient_y[_e223], corners_4.offset[_e226]);
    } else {
        if (_e16.across) {
            bool _e230 = graver_touches(_e16, before_2);
            float u_2 = float(_e230);
            vec2 _e232 = graver_point_at(_e117, u_2);
            apex_1 = _e232;
            vec3 _e233 = graver_value_at(_e117, u_2);
            apex_value_1 = _e233;
            base_1 = _e198;
        } else {
            spoke_1 = _e62;
            crossing = _e66;
            if (share_start) {
                local_31 = ((_e16.edge0_ & 1u) == 0u);
            } else {
                local_31 = false;
            }
            bool _e244 = local_31;
            if (!(_e244)) {
                if (share_end) {
                    local_33 = ((_e16.edge1_ & 1u) == 0u);
                } else {
                    local_33 = false;
                }
                bool _e256 = local_33;
                local_32 = _e256;
            } else {
                local_32 = true;
            }
            bool _e258 = local_32;
            if (_e258) {
                spoke_1 = _e66;
                crossing = _e62;
            }
            GraverCurve _e259 = spoke_1;
            vec2 _e261 = crossing.p0_;
            vec2 _e263 = crossing.b;
            float _e264 = graver_meet(_e259, _e261, _e263);
            GraverCurve _e265 = spoke_1;
            vec2 _e266 = graver_point_at(_e265, _e264);
            apex_1 = _e266;
            GraverCurve _e267 = spoke_1;
            vec3 _e268 = graver_value_at(_e267, _e264);
            apex_value_1 = _e268;
        }
    }
    GraverCurve _e269 = base_1;
    vec2 _e270 = apex_1;
    vec3 _e271 = apex_value_1;
    vec3 _e272 = graver_in_fan(_e269, _e270, _e271, p_10);
    value_2 = _e272;
    if (wedge) {
        GraverArc _e274 = second_1;
        uint _e275 = quadrant_1;
        GraverCurve _e276 = graver_bound(_e274, _e16, _e275);
        vec3 _e277 = graver_in_wedge(_e198, _e276, p_10);
        value_2 = _e277;
    }
    bool _e278 = graver_hides_first_corner(_e16);
    if (paired) {
        GraverArc _e281 = second_1;
        bool _e282 = graver_hides_first_corner(_e281);
        local_34 = _e282;
    } else {
        local_34 = false;
    }
    bool _e284 = local_34;
    bool flipped = (_e278 != _e284);
    vec3 _e286 = value_2;
    uint _e289 = quadrant_1;
    bool _e292 = outer;
    GraverField _e295 = graver_field_from_value(_e286, p_10, (corners_4.first_inside != flipped), ((_e289 * 2u) + uint(_e292)));
    return _e295;
}

float graver_descend(vec2 r, vec2 b_1, vec2 a_1, float t) {
    vec2 half_tangent_1 = (b_1 + (a_1 * t));
    vec2 offset_7 = (r + ((b_1 + half_tangent_1) * t));
    float slope_3 = dot(offset_7, half_tangent_1);
    float bend = ((2.0 * dot(half_tangent_1, half_tangent_1)) + dot(offset_7, a_1));
    float twist = (6.0 * dot(half_tangent_1, a_1));
    float divisor_1 = (bend + sqrt(max(((bend * bend) - ((2.0 * slope_3) * twist)), 0.0)));
    return clamp((t - ((2.0 * slope_3) / max(divisor_1, 1e-20))), 0.0, 1.0);
}

float graver_foot(vec2 r_1, vec2 b_2, vec2 a_2) {
    vec2 chord_1 = ((2.0 * b_2) + a_2);
    float along_1 = (-(dot(r_1, chord_1)) / max(dot(chord_1, chord_1), 1e-20));
    if (!(GRAVER_CURVED_SEGMENTS)) {
        return clamp(along_1, 0.0, 1.0);
    }
    float _e17 = graver_descend(r_1, b_2, a_2, clamp(along_1, 0.0, 1.0));
    float _e18 = graver_descend(r_1, b_2, a_2, _e17);
    float end_2 = float((along_1 > 0.5));
    vec2 to_foot = (r_1 + (((2.0 * b_2) + (a_2 * _e18)) * _e18));
    vec2 to_end = (r_1 + (chord_1 * end_2));
    return ((dot(to_end, to_end) < (0.9999 * dot(to_foot, to_foot))) ? end_2 : _e18);
}

vec2 graver_segment_start(uvec4 head, ivec2 cell_3, vec2 p_11) {
    ivec2 anchor = (ivec2(int((head.x << 16u)), int(head.x)) >> uvec2(16u));
    return (vec2((anchor - cell_3)) + (uintBitsToFloat(head.zw) - p_11));
}

GraverNearest graver_segment(uint index_4, ivec2 cell_4, vec2 p_12) {
    bool local_35 = false;
    bool local_36 = false;
    uvec4 _e5 = graver_load_segment((2u * index_4));
    uvec4 _e10 = graver_load_segment(((2u * index_4) + 1u));
    vec4 shape = uintBitsToFloat(_e10);
    vec2 _e12 = graver_segment_start(_e5, cell_4, p_12);
    vec2 b_9 = shape.xy;
    vec2 a_8 = (GRAVER_CURVED_SEGMENTS ? shape.zw : vec2(0.0));
    float _e20 = graver_foot(_e12, b_9, a_8);
    vec2 half_tangent_2 = (b_9 + (a_8 * _e20));
    vec2 away = -((_e12 + ((b_9 + half_tangent_2) * _e20)));
    float _e27 = graver_cross(half_tangent_2, away);
    bool positive = (_e27 > 0.0);
    vec2 normal_2 = (vec2(-(half_tangent_2.y), half_tangent_2.x) * (positive ? 1.0 : -1.0));
    uint end_flags = ((_e20 > 0.5) ? (_e5.y >> 2u) : _e5.y);
    if (!((_e20 <= 0.0))) {
        local_35 = (_e20 >= 1.0);
    } else {
        local_35 = true;
    }
    bool _e53 = local_35;
    if (_e53) {
        local_36 = ((end_flags & GRAVER_END_SMOOTH) == 0u);
    } else {
        local_36 = false;
    }
    bool at_corner = local_36;
    bool inside_2 = (at_corner ? ((end_flags & GRAVER_END_INSIDE) != 0u) : positive);
    float side_2 = ((abs(_e27) > abs(dot(half_tangent_2, away))) ? sign(_e27) : 0.0);
    vec2 _e76 = graver_unit((at_corner ? away : normal_2));
    return GraverNearest(length(away), _e76, inside_2, side_2);
}

GraverField graver_list(uint word_4, uint first_segment, ivec2 cell_5, vec2 p_13) {
    GraverField field_1 = GraverField(0.0, vec2(0.0), false, 0.0, vec2(0.0), 0u);
    float side = 0.0;
    uint entry_1 = 0u;
    bool local_37 = false;
    bool local_38 = false;
    GraverField _e4 = graver_no_field();
    field_1 = _e4;
    entry_1 = (word_4 >> 8u);
    uint _e11 = entry_1;
    uint end_3 = (_e11 + (word_4 & 255u));
    while(true) {
        uint _e15 = entry_1;
        uint _e16 = graver_load_index(_e15);
        GraverNearest _e18 = graver_segment((first_segment + _e16), cell_5, p_13);
        if (GRAVER_FILLS) {
            float _e25 = field_1.distance_;
            local_37 = (abs((_e18.distance_ - _e25)) < 0.001);
        } else {
            local_37 = false;
        }
        bool _e31 = local_37;
        if (_e31) {
            float _e35 = side;
            local_38 = ((_e18.side * _e35) > 0.0);
        } else {
            local_38 = false;
        }
        bool agree = local_38;
        float _e41 = side;
        float _e45 = field_1.distance_;
        side = ((_e18.distance_ < _e45) ? _e18.side : _e41);
        GraverField _e48 = field_1;
        GraverField _e52 = graver_with_curve(_e48, _e18.distance_, _e18.gradient, _e18.inside);
        field_1 = _e52;
        bool _e55 = field_1.inside;
        float _e56 = side;
        field_1.inside = (agree ? (_e56 > 0.0) : _e55);
        uint _e60 = entry_1;
        entry_1 = (_e60 + 1u);
        uint _e63 = entry_1;
        if ((_e63 >= end_3)) {
            break;
        }
    }
    GraverField _e65 = field_1;
    return _e65;
}

vec2 graver_profile(GraverMap map_2, float t_1) {
    float position_1 = (clamp(t_1, 0.0, 1.0) * 1024.0);
    int index_10 = min(int(position_1), 1023);
    vec4 _e10 = graver_load_profile(ivec2(index_10, map_2.profile_row));
    return mix(_e10.xy, _e10.zw, (position_1 - float(index_10)));
}

bool graver_is_bevel(GraverMap map_3, int slice_6) {
    bool local_39 = false;
    bool local_40 = false;
    if (GRAVER_FILLS) {
        local_39 = (slice_6 == 0);
    } else {
        local_39 = false;
    }
    bool _e9 = local_39;
    if (_e9) {
        local_40 = (map_3.params.fills != 0.0);
    } else {
        local_40 = false;
    }
    bool _e17 = local_40;
    return _e17;
}

float graver_height(GraverMap map_4, int slice_7, GraverField field_2) {
    float t_6 = clamp((field_2.distance_ / map_4.params.width), 0.0, 1.0);
    vec2 _e8 = graver_profile(map_4, t_6);
    float height_3 = _e8.x;
    float bevel = ((float(field_2.inside) * map_4.params.fills) * (((height_3 - map_4.params.bevel_floor) * map_4.params.bevel_scale) + (t_6 * map_4.params.bevel_ramp)));
    bool _e26 = graver_is_bevel(map_4, slice_7);
    return (_e26 ? bevel : height_3);
}

vec2 graver_wall(GraverMap map_5, int slice_8, float d) {
    vec2 _e6 = graver_profile(map_5, (d / map_5.params.width));
    float rise = _e6.y;
    float bevel_rise = (map_5.params.fills * ((rise * map_5.params.bevel_scale) + map_5.params.bevel_ramp));
    bool _e19 = graver_is_bevel(map_5, slice_8);
    float slope_4 = clamp((map_5.params.steepness * (_e19 ? bevel_rise : rise)), -240.0, 240.0);
    float fade = clamp(((d - map_5.params.core) / max((map_5.params.width - map_5.params.core), 1e-20)), 0.0, 1.0);
    return vec2(slope_4, (1.0 - ((fade * fade) * (3.0 - (2.0 * fade)))));
}

vec3 graver_outer_product(vec2 v_2) {
    return (v_2.xxy * v_2.xyy);
}

float graver_span(vec2 v_3, vec2 dx, vec2 dy) {
    return max(length(vec2(dot(v_3, dx), dot(v_3, dy))), 1e-20);
}

GraverSlopes graver_point_slopes(GraverMap map_6, int slice_9, GraverField field_3) {
    bool local_41 = false;
    bool local_42 = false;
    bool local_43 = false;
    if ((field_3.distance_ < map_6.params.width)) {
        if (!(field_3.inside)) {
            bool _e13 = graver_is_bevel(map_6, slice_9);
            local_42 = !(_e13);
        } else {
            local_42 = true;
        }
        bool _e16 = local_42;
        local_41 = _e16;
    } else {
        local_41 = false;
    }
    bool _e18 = local_41;
    float covered = float(_e18);
    vec2 _e21 = graver_wall(map_6, slice_9, field_3.distance_);
    vec2 wall_1 = (_e21 * covered);
    vec2 slope_5 = (wall_1.x * field_3.gradient);
    vec3 _e27 = graver_outer_product(slope_5);
    if (field_3.inside) {
        bool _e31 = graver_is_bevel(map_6, slice_9);
        local_43 = _e31;
    } else {
        local_43 = false;
    }
    bool _e33 = local_43;
    return GraverSlopes(slope_5, covered, wall_1.y, _e27, float(_e33));
}

GraverSlopes graver_pixel_slopes(GraverMap map_7, int slice_10, GraverField field_4, vec2 dx_1, vec2 dy_1) {
    vec2 shares = vec2(0.0);
    float filled = 0.0;
    float d_3 = field_4.distance_;
    float _e7 = graver_span(field_4.gradient, dx_1, dy_1);
    vec3 below_3 = clamp((vec3(0.5) + (vec3((map_7.params.width - d_3), -(d_3), (-(map_7.params.width) - d_3)) / vec3(_e7))), vec3(0.0), vec3(1.0));
    shares = (below_3.xy - below_3.yz);
    bool _e29 = graver_is_bevel(map_7, slice_10);
    if (_e29) {
        filled = (field_4.inside ? (1.0 - below_3.y) : below_3.y);
        vec2 _e36 = shares;
        shares = (_e36 * vec2(float(field_4.inside), float(!(field_4.inside))));
    }
    float half_span = (0.5 * _e7);
    vec2 _e56 = graver_wall(map_7, slice_10, (0.5 * (max((d_3 - half_span), 0.0) + min((d_3 + half_span), map_7.params.width))));
    vec2 _e64 = graver_wall(map_7, slice_10, (0.5 * clamp((half_span - d_3), 0.0, map_7.params.width)));
    vec2 slopes_8 = vec2(_e56.x, -(_e64.x));
    float _e72 = graver_span((field_4.gradient - field_4.rival_gradient), dx_1, dy_1);
    float rival = clamp((0.5 - (min((field_4.rival_distance - d_3), _e72) / _e72)), 0.0, 1.0);
    vec2 _e80 = shares;
    float _e87 = shares.x;
    float _e89 = shares.y;
    vec2 _e91 = shares;
    vec2 _e96 = shares;
    vec3 _e100 = graver_outer_product(field_4.gradient);
    vec3 _e102 = graver_outer_product(field_4.rival_gradient);
    float _e105 = filled;
    return GraverSlopes((dot(_e80, slopes_8) * mix(field_4.gradient, field_4.rival_gradient, rival)), (_e87 + _e89), dot(_e91, vec2(_e56.y, _e64.y)), (dot(_e96, (slopes_8 * slopes_8)) * mix(_e100, _e102, rival)), _e105);
}

float graver_wall_height(GraverMap map_8, int slice_11, GraverField field_5, vec2 dx_2, vec2 dy_2) {
    bool local_44 = false;
    GraverField middle = GraverField(0.0, vec2(0.0), false, 0.0, vec2(0.0), 0u);
    float _e6 = graver_span(field_5.gradient, dx_2, dy_2);
    float half_span_1 = (0.5 * _e6);
    bool _e12 = graver_is_bevel(map_8, slice_11);
    if (_e12) {
        local_44 = !(field_5.inside);
    } else {
        local_44 = false;
    }
    bool _e18 = local_44;
    float d_4 = (_e18 ? -(field_5.distance_) : field_5.distance_);
    middle = field_5;
    middle.distance_ = (0.5 * (max((d_4 - half_span_1), 0.0) + min((d_4 + half_span_1), map_8.params.width)));
    middle.inside = ((d_4 + half_span_1) > 0.0);
    GraverField _e36 = middle;
    float _e37 = graver_height(map_8, slice_11, _e36);
    return _e37;
}

GraverSlopes graver_add_slopes(GraverSlopes a_3, GraverSlopes b_3) {
    return GraverSlopes((a_3.mean + b_3.mean), ((a_3.coverage + b_3.coverage) - (a_3.coverage * b_3.coverage)), ((a_3.override_weight + b_3.override_weight) - (a_3.override_weight * b_3.override_weight)), (((a_3.square + b_3.square) + (a_3.mean.xxy * b_3.mean.xyy)) + (b_3.mean.xxy * a_3.mean.xyy)), ((a_3.filled + b_3.filled) - (a_3.filled * b_3.filled)));
}

GraverSlopes graver_share_slopes(GraverSlopes a_4, GraverSlopes b_4, vec2 shares_1) {
    return GraverSlopes(((a_4.mean * shares_1.x) + (b_4.mean * shares_1.y)), dot(vec2(a_4.coverage, b_4.coverage), shares_1), dot(vec2(a_4.override_weight, b_4.override_weight), shares_1), ((a_4.square * shares_1.x) + (b_4.square * shares_1.y)), dot(vec2(a_4.filled, b_4.filled), shares_1));
}

GraverSlopes graver_mix_slopes(GraverSlopes a_5, GraverSlopes b_5, float share) {
    GraverSlopes _e6 = graver_share_slopes(a_5, b_5, vec2((1.0 - share), share));
    return _e6;
}

vec3 graver_blend(vec2 slope, float override_weight, vec3 base_2) {
    return normalize(mix(base_2, normalize(vec3(-(slope.x), slope.y, 1.0)), override_weight));
}

GraverFacets graver_facets(GraverSlopes slopes, vec3 base_3) {
    float coverage = clamp(slopes.coverage, 0.0, 1.0);
    float scale = (1.0 / max(coverage, 0.0001));
    vec2 mean_1 = (slopes.mean * scale);
    vec3 _e12 = graver_outer_product(mean_1);
    vec3 covariance = ((slopes.square * scale) - _e12);
    float half_difference = (0.5 * (covariance.x - covariance.z));
    float half_gap = length(vec2(half_difference, covariance.y));
    float longer = (half_gap + abs(half_difference));
    vec2 _e31 = graver_unit(((half_difference >= 0.0) ? vec2(longer, covariance.y) : vec2(covariance.y, longer)));
    float along_2 = dot(mean_1, _e31);
    float reach_1 = sqrt(((along_2 * along_2) + (2.0 * half_gap)));
    float first_share = (0.5 + ((0.5 * along_2) / max(reach_1, 1e-20)));
    float override_weight_1 = clamp((slopes.override_weight * scale), 0.0, 1.0);
    vec3 _e51 = graver_blend((mean_1 + ((reach_1 - along_2) * _e31)), override_weight_1, base_3);
    vec3 _e55 = graver_blend((mean_1 - ((reach_1 + along_2) * _e31)), override_weight_1, base_3);
    return GraverFacets(base_3, _e51, _e55, vec3((1.0 - coverage), (coverage * first_share), (coverage * (1.0 - first_share))), ((max(((0.5 * (covariance.x + covariance.z)) - half_gap), 0.0) * override_weight_1) * override_weight_1));
}

vec3 graver_mean_normal(GraverFacets facets) {
    return normalize((((facets.weights.x * facets.bare) + (facets.weights.y * facets.first)) + (facets.weights.z * facets.second)));
}

GraverPattern graver_pattern(GraverMap map_9) {
    vec4 _e3 = graver_map_texel(map_9.index, 6);
    vec4 _e6 = graver_map_texel(map_9.index, 7);
    vec4 _e16 = graver_map_texel(map_9.index, 8);
    return GraverPattern(_e3.x, _e3.y, _e3.z, _e3.w, _e6.x, _e6.yz, _e6.w, (_e16.x > 0.0));
}

vec3 graver_zigzag(vec3 phase, float peak, vec2 range) {
    bool local_45 = false;
    float from_peak = (fract(phase.x) - peak);
    vec3 zigzag = (vec3(from_peak, phase.yz) / vec3(((from_peak > 0.0) ? (1.0 - peak) : -(peak))));
    if (!((phase.x < range.x))) {
        local_45 = (phase.x > range.y);
    } else {
        local_45 = true;
    }
    bool _e30 = local_45;
    return (_e30 ? vec3(1.0, 0.0, 0.0) : zigzag);
}

GraverRepeat graver_repeat(GraverPattern pattern, GraverPlace place, vec2 dx_3, vec2 dy_3) {
    float count = max(floor(((place.curve_length / pattern.pitch) + 0.5)), 1.0);
    float pitch = max((place.curve_length / count), (0.5 * pattern.pitch));
    float start_3 = (((place.start - (0.5 * place.curve_length)) / pitch) + (0.5 * count));
    vec2 range_1 = (place.is_closed ? vec2(-1000000.0, 1000000.0) : (vec2(0.0, count) - vec2(floor(start_3))));
    float radius = place.radius.x;
    float side_3 = (place.across.x / radius);
    vec3 bow = ((pattern.bow * side_3) * vec3(place.across.x, ((2.0 * place.across.yz) - (side_3 * place.radius.yz))));
    vec3 phase_1 = (vec3(fract(start_3), 0.0, 0.0) + ((place.along + bow) / vec3(pitch)));
    vec3 shear = ((pattern.shear * place.across) / vec3(pitch));
    vec3 _e72 = graver_zigzag((phase_1 + shear), pattern.peak, range_1);
    vec3 _e75 = graver_zigzag((phase_1 - shear), pattern.peak, range_1);
    vec3 other_1 = (pattern.is_crossed ? _e75 : _e72);
    vec3 zigzag_1 = ((other_1.x > _e72.x) ? other_1 : _e72);
    vec3 lower = ((other_1.x > _e72.x) ? _e72 : other_1);
    float _e90 = graver_span(zigzag_1.yz, dx_3, dy_3);
    float gap_share = clamp((0.5 - ((1.0 - zigzag_1.x) / _e90)), 0.0, 1.0);
    float _e103 = graver_span((zigzag_1.yz - lower.yz), dx_3, dy_3);
    float cross_share = (float(pattern.is_crossed) * clamp((0.5 - ((zigzag_1.x - lower.x) / _e103)), 0.0, 1.0));
    float round_cap = ((2.0 * radius) / pitch);
    float cap = clamp(round_cap, pattern.cap_range.x, pattern.cap_range.y);
    float level_4 = max((pattern.end - cap), 0.0);
    float gain = ((pattern.amount / cap) * float((zigzag_1.x > level_4)));
    float offset_8 = (gain * (zigzag_1.x - level_4));
    vec2 growth = (((float((cap == round_cap)) * (offset_8 - ((gain * cap) * float((level_4 > 0.0))))) * place.radius.yz) / vec2(radius));
    float _e148 = graver_span((phase_1 + shear).yz, dx_3, dy_3);
    float fade_1 = smoothstep(GRAVER_PATTERN_FADES_FROM, GRAVER_PATTERN_FADES_FULLY, _e148);
    float mean_2 = min((((0.5 * pattern.amount) * (1.0 - level_4)) / cap), 0.7);
    return GraverRepeat(vec3(mix(offset_8, mean_2, fade_1), ((gain * zigzag_1.yz) - growth)), ((gain * ((cross_share > gap_share) ? lower.yz : -(zigzag_1.yz))) - growth), max(gap_share, cross_share), fade_1);
}

vec2 graver_lean(vec2 offset_1, vec2 half_tangent, float half_rate) {
    float square = max(dot(half_tangent, half_tangent), 1e-20);
    float tangent_of_lean = (half_rate * inversesqrt(max((square - (half_rate * half_rate)), (0.0001 * square))));
    float _e13 = graver_cross(half_tangent, offset_1);
    return (half_tangent * ((abs(_e13) / square) * tangent_of_lean));
}

GraverSweep graver_sweep(GraverPattern pattern_1, uint index_5, ivec2 cell_6, vec2 p_14, vec2 dx_4, vec2 dy_4) {
    float t_2 = 0.0;
    bool local_46 = false;
    bool local_47 = false;
    bool local_48 = false;
    bool local_49 = false;
    bool local_50 = false;
    bool local_51 = false;
    GraverSweep sweep = GraverSweep(0.0, vec2(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0, false);
    bool local_52 = false;
    bool local_53 = false;
    bool local_54 = false;
    bool local_55 = false;
    uvec4 _e8 = graver_load_segment((2u * index_5));
    uvec4 _e13 = graver_load_segment(((2u * index_5) + 1u));
    vec4 shape_1 = uintBitsToFloat(_e13);
    uvec4 _e19 = graver_load_segment(((2u * index_5) + 2u));
    vec4 radii = uintBitsToFloat(_e19);
    uvec4 _e25 = graver_load_segment(((2u * index_5) + 3u));
    vec4 lengths = uintBitsToFloat(_e25);
    vec2 _e27 = graver_segment_start(_e8, cell_6, p_14);
    vec2 b_10 = shape_1.xy;
    vec2 a_9 = (GRAVER_CURVED_SEGMENTS ? shape_1.zw : vec2(0.0));
    vec2 _e47 = graver_lean(((_e27 + b_10) + (0.375 * a_9)), (b_10 + (0.5 * a_9)), (radii.y + (0.5 * radii.z)));
    float _e49 = graver_foot((_e27 - _e47), b_10, a_9);
    t_2 = _e49;
    if (GRAVER_CURVED_SEGMENTS) {
        float _e55 = t_2;
        float _e58 = t_2;
        float _e61 = t_2;
        float _e66 = t_2;
        vec2 _e69 = graver_lean((_e27 + (((2.0 * b_10) + (a_9 * _e55)) * _e58)), (b_10 + (a_9 * _e61)), (radii.y + (radii.z * _e66)));
        float _e71 = t_2;
        float _e72 = graver_descend((_e27 - _e69), b_10, a_9, _e71);
        t_2 = _e72;
    }
    float _e73 = t_2;
    vec2 half_tangent_3 = (b_10 + (a_9 * _e73));
    float _e77 = t_2;
    vec2 away_1 = -((_e27 + ((b_10 + half_tangent_3) * _e77)));
    float d_5 = length(away_1);
    float per_speed = inversesqrt(max(dot(half_tangent_3, half_tangent_3), 1e-20));
    vec2 tangent = (half_tangent_3 * per_speed);
    vec2 normal_3 = vec2(-(tangent.y), tangent.x);
    float _e93 = t_2;
    float flare = ((radii.y + (radii.z * _e93)) * per_speed);
    float level_5 = sqrt(max((1.0 - (flare * flare)), 0.0001));
    float fall = (dot(away_1, tangent) + (flare * d_5));
    float _e106 = t_2;
    if (!((_e106 <= 0.0))) {
        float _e112 = t_2;
        local_46 = (_e112 >= 1.0);
    } else {
        local_46 = true;
    }
    bool _e116 = local_46;
    if (_e116) {
        local_47 = (abs(fall) > ((GRAVER_BESIDE * d_5) + 0.0001));
    } else {
        local_47 = false;
    }
    bool is_cap = local_47;
    vec2 onward = unpackSnorm2x16((_e8.y & 4294967280u));
    float _e139 = t_2;
    bool is_joined = ((_e139 > 0.5) ? (dot(onward, onward) > 0.5) : ((_e8.y & 1u) != 0u));
    if (is_cap) {
        local_48 = is_joined;
    } else {
        local_48 = false;
    }
    bool _e146 = local_48;
    if (_e146) {
        float _e149 = t_2;
        if (!((_e149 < 0.5))) {
            local_50 = ((dot(away_1, onward) + (radii.w * d_5)) > 0.0);
        } else {
            local_50 = true;
        }
        bool _e162 = local_50;
        local_49 = _e162;
    } else {
        local_49 = false;
    }
    bool _e164 = local_49;
    bool counts = !(_e164);
    if (is_cap) {
        float _e168 = t_2;
        local_51 = (_e168 > 0.5);
    } else {
        local_51 = false;
    }
    bool _e172 = local_51;
    float _e176 = graver_cross((tangent + (onward * float(_e172))), away_1);
    float side_4 = ((_e176 > 0.0) ? 1.0 : -1.0);
    vec2 _e186 = graver_unit(away_1);
    vec2 outward = (is_cap ? _e186 : (((side_4 * level_5) * normal_3) - (flare * tangent)));
    float spread = max(((level_5 * level_5) - (((0.5 * dot(away_1, a_9)) * per_speed) * per_speed)), 0.05);
    vec2 along_gradient = ((tangent + (flare * outward)) / vec2(spread));
    float _e206 = t_2;
    float _e209 = t_2;
    vec3 radius_1 = vec3(max((radii.x + (((2.0 * radii.y) + (radii.z * _e206)) * _e209)), 0.001), ((along_gradient * flare) * float(!(is_cap))));
    vec2 gradient_4 = (outward + (clamp((1.0 - (d_5 / radius_1.x)), 0.0, 1.0) * radius_1.yz));
    float _e231 = t_2;
    float _e234 = t_2;
    float along_3 = ((((2.0 * lengths.y) + (lengths.z * _e231)) * _e234) + (fall * float(!(is_cap))));
    sweep = GraverSweep(d_5, gradient_4, radius_1, clamp(((lengths.x + along_3) / abs(lengths.w)), 0.0, 1.0), gradient_4, 0.0, counts);
    if (GRAVER_PATTERNS) {
        local_52 = (pattern_1.amount > 0.0);
    } else {
        local_52 = false;
    }
    bool _e257 = local_52;
    if (_e257) {
        if (!(!(is_cap))) {
            float _e262 = t_2;
            if ((_e262 > 0.5)) {
                local_54 = (dot(tangent, onward) > 0.9);
            } else {
                local_54 = false;
            }
            bool _e271 = local_54;
            local_53 = _e271;
        } else {
            local_53 = true;
        }
        bool runs_on = local_53;
        if (is_cap) {
            local_55 = is_joined;
        } else {
            local_55 = false;
        }
        bool _e281 = local_55;
        vec3 across = (_e281 ? (side_4 * vec3(d_5, outward)) : vec3(dot(away_1, normal_3), normal_3));
        GraverPlace place_1 = GraverPlace(vec3(along_3, (along_gradient * float(runs_on))), across, radius_1, lengths.x, abs(lengths.w), (lengths.w < 0.0));
        GraverRepeat _e293 = graver_repeat(pattern_1, place_1, dx_4, dy_4);
        float offset_9 = (_e293.offset.x * radius_1.x);
        sweep.distance_ = max(length(vec2(d_5, offset_9)), 1e-20);
        float _e307 = sweep.distance_;
        vec2 even = ((gradient_4 * max(d_5, 1e-20)) / vec2(_e307));
        float _e313 = sweep.distance_;
        float pull = ((radius_1.x * offset_9) / _e313);
        sweep.gradient = (even + (((1.0 - _e293.fade) * pull) * _e293.offset.yz));
        sweep.other_gradient = (even + (((1.0 - _e293.fade) * pull) * _e293.other_gradient));
        sweep.other_share = _e293.other_share;
    }
    GraverSweep _e334 = sweep;
    return _e334;
}

vec4 graver_unpack_snorm_bytes(uint word_5) {
    vec4 bytes = vec4((uvec4(word_5, (word_5 >> 8u), (word_5 >> 16u), (word_5 >> 24u)) & uvec4(255u)));
    return max(((bytes - (256.0 * step(vec4(128.0), bytes))) / vec4(127.0)), vec4(-1.0));
}

GraverSweeps graver_plain_sweep(GraverMap map_10, GraverField field_6, uint word_6, vec2 p_15) {
    vec4 _e5 = graver_unpack_snorm_bytes(word_6);
    vec2 flare_1 = (GRAVER_MAX_FLARE * _e5.zw);
    float radius_2 = max(((map_10.params.width * unpackUnorm2x16(word_6).x) + dot(flare_1, (p_15 - vec2(0.5)))), 0.001);
    float d_6 = max(((field_6.distance_ - map_10.params.width) + radius_2), 0.0);
    vec2 _e28 = graver_unit(field_6.gradient);
    vec2 gradient_5 = (_e28 + (clamp((1.0 - (d_6 / radius_2)), 0.0, 1.0) * flare_1));
    return GraverSweeps(GraverSweep(d_6, gradient_5, vec3(radius_2, flare_1), 0.0, gradient_5, 0.0, true), vec2(0.0), 0.0);
}

GraverSweep graver_merge_sweeps(GraverSweep deepest, GraverSweep inner) {
    GraverSweep merged = GraverSweep(0.0, vec2(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0, false);
    float t_7 = (inner.distance_ / inner.radius.x);
    vec2 t_gradient = (inner.gradient / vec2(inner.radius.x));
    float own_t = (deepest.distance_ / deepest.radius.x);
    vec3 depth = (((1.0 - own_t) * deepest.radius) - vec3(0.0, deepest.gradient));
    merged = inner;
    merged.radius.x = (depth.x / (1.0 - t_7));
    float _e33 = merged.radius.x;
    float _e37 = merged.radius.x;
    merged.radius = vec3(_e33, ((depth.yz + (_e37 * t_gradient)) / vec2((1.0 - t_7))));
    float _e48 = merged.radius.x;
    merged.distance_ = (t_7 * _e48);
    float _e53 = merged.radius.x;
    merged.gradient = (t_gradient * _e53);
    vec2 _e56 = merged.other_gradient;
    float _e59 = merged.radius.x;
    merged.other_gradient = (_e56 * (_e59 / inner.radius.x));
    GraverSweep _e64 = merged;
    return _e64;
}

GraverSweeps graver_listed_sweeps(GraverMap map_11, uint word_7, ivec2 cell_7, vec2 p_16, vec2 dx_5, vec2 dy_5) {
    GraverSweep own = GraverSweep(0.0, vec2(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0, false);
    GraverSweep inner_1 = GraverSweep(0.0, vec2(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0, false);
    vec3 first_2 = vec3(1000000.0, 0.0, 0.0);
    vec3 second_2 = vec3(0.0);
    uint entry_2 = 0u;
    bool local_56 = false;
    bool local_57 = false;
    bool local_58 = false;
    bool local_59 = false;
    GraverPattern _e6 = graver_pattern(map_11);
    vec4 _e9 = graver_map_texel(map_11.index, 8);
    bool is_monotone = (_e9.y > 0.0);
    GraverSweep none = GraverSweep(1000000.0, vec2(0.0), vec3(1.0, 0.0, 0.0), 0.0, vec2(0.0), 0.0, false);
    own = none;
    inner_1 = none;
    vec3 _e33 = first_2;
    second_2 = _e33;
    entry_2 = (word_7 >> 8u);
    uint _e38 = entry_2;
    uint end_4 = (_e38 + (word_7 & 255u));
    while(true) {
        uint _e44 = entry_2;
        uint _e45 = graver_load_index(_e44);
        GraverSweep _e47 = graver_sweep(_e6, (map_11.pool_starts.z + _e45), cell_7, p_16, dx_5, dy_5);
        float t_8 = (_e47.distance_ / _e47.radius.x);
        vec2 _e52 = graver_profile(map_11, t_8);
        float beyond_rim = (_e47.distance_ - _e47.radius.x);
        float by_height = ((0.001 * beyond_rim) - (_e47.radius.x * abs(_e52.x)));
        if (is_monotone) {
            local_56 = (t_8 < 1.0);
        } else {
            local_56 = false;
        }
        bool _e70 = local_56;
        float rank = ((_e70 ? by_height : beyond_rim) + (_e47.counts ? 0.0 : 10000.0));
        vec3 ranked = vec3(rank, ((clamp(_e52.y, -2.0, 2.0) * _e47.gradient) + (_e52.x * _e47.radius.yz)));
        float _e90 = first_2.x;
        bool wins = (rank < _e90);
        vec3 _e92 = first_2;
        vec3 loser = (wins ? _e92 : ranked);
        vec2 _e95 = graver_unit(_e47.gradient);
        vec2 _e97 = own.gradient;
        vec2 _e98 = graver_unit(_e97);
        if ((dot(_e95, _e98) < 0.999)) {
            float _e106 = second_2.x;
            local_57 = (loser.x < min(_e106, 0.0));
        } else {
            local_57 = false;
        }
        bool _e111 = local_57;
        if (_e111) {
            second_2 = loser;
        }
        if (wins) {
            own = _e47;
            first_2 = ranked;
        }
        if (_e47.counts) {
            float _e117 = inner_1.radius.x;
            float _e120 = inner_1.distance_;
            local_58 = ((t_8 * _e117) < _e120);
        } else {
            local_58 = false;
        }
        bool _e123 = local_58;
        if (_e123) {
            inner_1 = _e47;
        }
        uint _e124 = entry_2;
        entry_2 = (_e124 + 1u);
        uint _e127 = entry_2;
        if ((_e127 >= end_4)) {
            break;
        }
    }
    if (!(is_monotone)) {
        float _e133 = inner_1.distance_;
        float _e136 = inner_1.radius.x;
        local_59 = (_e133 < (0.999 * _e136));
    } else {
        local_59 = false;
    }
    bool _e141 = local_59;
    if (_e141) {
        GraverSweep _e142 = own;
        GraverSweep _e143 = inner_1;
        GraverSweep _e144 = graver_merge_sweeps(_e142, _e143);
        own = _e144;
    }
    GraverSweep _e145 = own;
    vec3 _e146 = second_2;
    float _e149 = second_2.x;
    float _e151 = first_2.x;
    vec3 _e153 = first_2;
    vec3 _e155 = second_2;
    float _e158 = graver_span((_e153.yz - _e155.yz), dx_5, dy_5);
    return GraverSweeps(_e145, _e146.yz, clamp((0.5 - ((_e149 - _e151) / _e158)), 0.0, 1.0));
}

GraverSlopes graver_with_facet(GraverSlopes slopes_1, vec2 slope_1, float share_1) {
    GraverSlopes mixed = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    mixed = slopes_1;
    mixed.mean = mix(slopes_1.mean, (slopes_1.coverage * slope_1), share_1);
    vec3 _e12 = graver_outer_product(slope_1);
    mixed.square = mix(slopes_1.square, (slopes_1.coverage * _e12), share_1);
    GraverSlopes _e15 = mixed;
    return _e15;
}

GraverSlopes graver_tilt(GraverSlopes slopes_2, vec2 tilt) {
    GraverSlopes tilted = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    tilted = slopes_2;
    vec2 _e4 = tilted.mean;
    tilted.mean = (_e4 + (slopes_2.coverage * tilt));
    vec3 _e9 = tilted.square;
    vec2 _e16 = tilted.mean;
    tilted.square = (_e9 + ((slopes_2.mean.xxy * tilt.xyy) + (tilt.xxy * _e16.xyy)));
    GraverSlopes _e21 = tilted;
    return _e21;
}

GraverSlopes graver_transform_slopes(GraverSlopes slopes_3, mat2x2 axes) {
    GraverSlopes moved = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    mat2x2 square_1 = ((axes * mat2x2(slopes_3.square.xy, slopes_3.square.yz)) * transpose(axes));
    moved = slopes_3;
    moved.mean = (axes * slopes_3.mean);
    moved.square = vec3(square_1[0], square_1[1].y);
    GraverSlopes _e19 = moved;
    return _e19;
}

GraverPixel graver_pixel(GraverParams params, vec2 origin_1, vec2 offset_2, vec2 dx_6, vec2 dy_6) {
    vec2 start_1 = vec2(0.0);
    vec2 within = vec2(0.0);
    start_1 = origin_1;
    within = offset_2;
    if (GRAVER_WRAPS) {
        vec2 wrapped = (origin_1 - ((params.wrap * floor(((origin_1 + offset_2) / params.extent))) * params.extent));
        start_1 = floor(wrapped);
        vec2 _e19 = within;
        within = (_e19 + fract(wrapped));
    }
    vec2 _e22 = start_1;
    vec2 _e23 = within;
    vec2 cell_8 = clamp((_e22 + floor(_e23)), vec2(0.0), (ceil(params.extent) - vec2(1.0)));
    vec2 _e34 = start_1;
    vec2 _e36 = within;
    vec2 p_18 = ((_e34 - cell_8) + _e36);
    bool on_page = all(bvec2(bvec2(bvec2(GRAVER_WRAPS).x && greaterThan(params.wrap, vec2(0.0)).x, bvec2(GRAVER_WRAPS).y && greaterThan(params.wrap, vec2(0.0)).y).x || bvec2(greaterThanEqual(p_18, vec2(0.0)).x && lessThanEqual(p_18, (params.extent - cell_8)).x, greaterThanEqual(p_18, vec2(0.0)).y && lessThanEqual(p_18, (params.extent - cell_8)).y).x, bvec2(bvec2(GRAVER_WRAPS).x && greaterThan(params.wrap, vec2(0.0)).x, bvec2(GRAVER_WRAPS).y && greaterThan(params.wrap, vec2(0.0)).y).y || bvec2(greaterThanEqual(p_18, vec2(0.0)).x && lessThanEqual(p_18, (params.extent - cell_8)).x, greaterThanEqual(p_18, vec2(0.0)).y && lessThanEqual(p_18, (params.extent - cell_8)).y).y));
    vec2 nearest = min(clamp(p_18, vec2(0.0), vec2(1.0)), (params.extent - cell_8));
    return GraverPixel(ivec2(cell_8), nearest, dx_6, dy_6, true, on_page, (p_18 - nearest), vec3(1.0, 0.0, 1.0));
}

GraverPixel graver_only_if(GraverPixel pixel, bool has_page) {
    GraverPixel kept = GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0));
    kept = pixel;
    bool _e4 = kept.has_page;
    kept.has_page = (_e4 && has_page);
    bool _e7 = kept.on_page;
    kept.on_page = (_e7 && has_page);
    GraverPixel _e9 = kept;
    return _e9;
}

vec2 graver_on_page_step(GraverPixel pixel_1, vec2 step_3) {
    return (GRAVER_STRETCHES ? ((pixel_1.stretch.xy * step_3.x) + (pixel_1.stretch.yz * step_3.y)) : step_3);
}

GraverPixel graver_moved(GraverParams params_1, GraverPixel pixel_2, vec2 step_4) {
    GraverPixel moved_1 = GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0));
    vec2 _e8 = graver_on_page_step(pixel_2, step_4);
    GraverPixel _e12 = graver_pixel(params_1, vec2(pixel_2.cell), ((pixel_2.p + pixel_2.overhang) + _e8), pixel_2.dx, pixel_2.dy);
    moved_1 = _e12;
    moved_1.stretch = pixel_2.stretch;
    GraverPixel _e16 = moved_1;
    GraverPixel _e18 = graver_only_if(_e16, pixel_2.has_page);
    return _e18;
}

vec2 graver_page_uv(GraverParams params_2, GraverPixel pixel_3) {
    return ((vec2(pixel_3.cell) + pixel_3.p) / params_2.extent);
}

float graver_pixel_length(GraverPixel pixel_4) {
    return sqrt(max(dot(pixel_4.dx, pixel_4.dx), dot(pixel_4.dy, pixel_4.dy)));
}

bool graver_is_distant(GraverPixel pixel_5) {
    bool local_60 = false;
    bool local_61 = false;
    if (GRAVER_FILTER_DISTANT) {
        if (!(!(GRAVER_FILTER_NEAR))) {
            float _e11 = graver_pixel_length(pixel_5);
            local_61 = (_e11 > GRAVER_DISTANT_FROM);
        } else {
            local_61 = true;
        }
        bool _e15 = local_61;
        local_60 = _e15;
    } else {
        local_60 = false;
    }
    bool _e17 = local_60;
    return _e17;
}

float graver_mip_level(GraverParams params_3, GraverPixel pixel_6, vec2 size) {
    vec2 scale_1 = (size / params_3.extent);
    return log2(max(max(length((pixel_6.dx * scale_1)), length((pixel_6.dy * scale_1))), 1.0));
}

vec2 graver_on_surface(GraverPixel pixel_7, vec2 step_5) {
    if (!(GRAVER_STRETCHES)) {
        return step_5;
    }
    vec3 s = pixel_7.stretch;
    return (vec2(((s.z * step_5.x) - (s.y * step_5.y)), ((s.x * step_5.y) - (s.y * step_5.x))) / vec2(((s.x * s.z) - (s.y * s.y))));
}

vec3 graver_stretch_gradient(GraverPixel pixel_8, vec2 gradient_1) {
    vec2 stretched = ((pixel_8.stretch.xy * gradient_1.x) + (pixel_8.stretch.yz * gradient_1.y));
    float rate = sqrt(((dot(stretched, stretched) + 1e-20) / (dot(gradient_1, gradient_1) + 1e-20)));
    return vec3((stretched / vec2(rate)), rate);
}

GraverField graver_stretch_field(GraverField field_7, GraverPixel pixel_9) {
    if (!(GRAVER_STRETCHES)) {
        return field_7;
    }
    vec3 _e6 = graver_stretch_gradient(pixel_9, field_7.gradient);
    vec3 _e8 = graver_stretch_gradient(pixel_9, field_7.rival_gradient);
    float rival_distance = (field_7.rival_distance / _e6.z);
    return GraverField((field_7.distance_ / _e6.z), _e6.xy, field_7.inside, rival_distance, _e8.xy, field_7.partition_index);
}

bool graver_has_triangles(GraverParams params_4) {
    bool local_62 = false;
    if (GRAVER_ARC_PAIRS) {
        local_62 = (params_4.unit_gradient == 0.0);
    } else {
        local_62 = false;
    }
    bool _e9 = local_62;
    return _e9;
}

uint graver_kind(GraverParams params_5, GraverCorners corners_5, GraverPixel pixel_10) {
    bool local_63 = false;
    bool local_64 = false;
    bool local_65 = false;
    float max_stretch = (GRAVER_STRETCHES ? (max(pixel_10.stretch.x, pixel_10.stretch.z) + abs(pixel_10.stretch.y)) : 1.0);
    float _e21 = graver_pixel_length(pixel_10);
    bool beyond = ((corners_5.min_distance - 0.71) > ((max_stretch * params_5.width) + (0.71 * _e21)));
    if ((corners_5.kind == GRAVER_CUT)) {
        bool _e31 = graver_has_triangles(params_5);
        local_63 = !(_e31);
    } else {
        local_63 = false;
    }
    bool _e34 = local_63;
    if (_e34) {
        float _e37 = graver_pixel_length(pixel_10);
        local_64 = (_e37 > GRAVER_ARC_PIXEL);
    } else {
        local_64 = false;
    }
    bool skips_arc = local_64;
    if (!(beyond)) {
        local_65 = skips_arc;
    } else {
        local_65 = true;
    }
    bool _e48 = local_65;
    return (_e48 ? GRAVER_PLAIN : corners_5.kind);
}

uint graver_decoded_kind(GraverMap map_12, GraverPixel pixel_11, int slice_12) {
    GraverCorners _e6 = graver_corners(pixel_11.cell, (map_12.first_slice + slice_12));
    uint _e8 = graver_kind(map_12.params, _e6, pixel_11);
    bool _e10 = graver_is_swept(map_12);
    return (_e10 ? _e6.kind : _e8);
}

GraverField graver_field(GraverMap map_13, GraverCorners corners_6, GraverPixel pixel_12, int slice_13, bool filters) {
    GraverField field_8 = GraverField(0.0, vec2(0.0), false, 0.0, vec2(0.0), 0u);
    bool local_66 = false;
    bool local_67 = false;
    bool local_68 = false;
    bool local_69 = false;
    bool local_70 = false;
    bool local_71 = false;
    bool local_72 = false;
    bool local_73 = false;
    bool local_74 = false;
    GraverParams params_16 = map_13.params;
    GraverField _e7 = graver_plain(corners_6, pixel_12.p);
    field_8 = _e7;
    if (!(GRAVER_CUT_CELLS)) {
        local_66 = GRAVER_LIST_CELLS;
    } else {
        local_66 = true;
    }
    bool _e17 = local_66;
    if (_e17) {
        uint _e18 = graver_kind(params_16, corners_6, pixel_12);
        if ((_e18 != GRAVER_PLAIN)) {
            if (filters) {
                bool _e25 = graver_is_distant(pixel_12);
                local_68 = _e25;
            } else {
                local_68 = false;
            }
            bool _e27 = local_68;
            local_67 = !(_e27);
        } else {
            local_67 = false;
        }
        bool _e30 = local_67;
        if (_e30) {
            uint _e34 = graver_cell_word(pixel_12.cell, (map_13.first_slice + slice_13));
            if (GRAVER_CUT_CELLS) {
                local_69 = (_e18 == GRAVER_CUT);
            } else {
                local_69 = false;
            }
            bool _e42 = local_69;
            if (_e42) {
                bool _e45 = graver_has_triangles(params_16);
                local_70 = _e45;
            } else {
                local_70 = false;
            }
            bool _e47 = local_70;
            if (_e47) {
                GraverField _e54 = graver_cut(corners_6, (_e34 + (map_13.pool_starts.x << 8u)), pixel_12.p);
                field_8 = _e54;
            } else {
                if (GRAVER_CUT_CELLS) {
                    local_71 = (_e18 == GRAVER_CUT);
                } else {
                    local_71 = false;
                }
                bool _e62 = local_71;
                if (_e62) {
                    GraverField _e69 = graver_creased(corners_6, (_e34 + (map_13.pool_starts.x << 8u)), pixel_12.p);
                    field_8 = _e69;
                }
            }
            if (GRAVER_LIST_CELLS) {
                local_72 = (_e18 == GRAVER_LIST);
            } else {
                local_72 = false;
            }
            bool _e77 = local_72;
            if (_e77) {
                GraverField _e87 = graver_list((_e34 + (map_13.pool_starts.y << 8u)), map_13.pool_starts.z, pixel_12.cell, pixel_12.p);
                field_8 = _e87;
                bool _e90 = field_8.inside;
                if (GRAVER_FILLS) {
                    local_73 = (corners_6.min_distance > 0.71);
                } else {
                    local_73 = false;
                }
                bool _e100 = local_73;
                field_8.inside = (_e100 ? corners_6.first_inside : _e90);
            }
        }
    }
    vec2 _e104 = field_8.gradient;
    vec2 _e106 = field_8.gradient;
    vec2 _e107 = graver_unit(_e106);
    field_8.gradient = ((params_16.unit_gradient > 0.0) ? _e107 : _e104);
    GraverField _e112 = field_8;
    GraverField _e113 = graver_stretch_field(_e112, pixel_12);
    field_8 = _e113;
    float _e116 = field_8.distance_;
    field_8.distance_ = (pixel_12.on_page ? _e116 : 1000000.0);
    bool _e122 = field_8.inside;
    if (_e122) {
        local_74 = pixel_12.on_page;
    } else {
        local_74 = false;
    }
    bool _e127 = local_74;
    field_8.inside = _e127;
    GraverField _e128 = field_8;
    return _e128;
}

GraverRelief graver_field_relief(GraverMap map_14, int slice_14, GraverField field_9, vec2 dx_7, vec2 dy_7, bool filters_1) {
    GraverRelief relief = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    float _e6 = graver_height(map_14, slice_14, field_9);
    GraverSlopes _e7 = graver_point_slopes(map_14, slice_14, field_9);
    relief = GraverRelief(_e7, _e6, _e6, field_9.distance_, field_9.gradient, 0.0, -1);
    if (filters_1) {
        GraverSlopes _e15 = graver_pixel_slopes(map_14, slice_14, field_9, dx_7, dy_7);
        relief.slopes = _e15;
        if (GRAVER_BLENDS) {
            float _e19 = graver_wall_height(map_14, slice_14, field_9, dx_7, dy_7);
            relief.wall_height = _e19;
        }
    }
    bool _e32 = graver_is_bevel(map_14, slice_14);
    relief.layer = (_e32 ? (int(field_9.inside) - 1) : ((field_9.distance_ < map_14.params.width) ? 0 : -1));
    GraverRelief _e34 = relief;
    return _e34;
}

GraverRelief graver_swept_relief(GraverMap map_15, GraverCorners corners_7, GraverPixel pixel_13, bool filters_2) {
    bool local_75 = false;
    GraverSweeps sweeps = GraverSweeps(GraverSweep(0.0, vec2(0.0), vec3(0.0), 0.0, vec2(0.0), 0.0, false), vec2(0.0), 0.0);
    bool local_76 = false;
    GraverMap local_77 = GraverMap(GraverParams(vec2(0.0), vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 0, 0, 0, false, false, 0.0, 0.0, 0.0, uvec3(0u), vec3(0.0));
    GraverRelief relief_1 = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    bool local_78 = false;
    uint _e6 = graver_cell_word(pixel_13.cell, map_15.first_slice);
    vec2 dx_8 = (filters_2 ? pixel_13.dx : vec2(0.0));
    vec2 dy_8 = (filters_2 ? pixel_13.dy : vec2(0.0));
    GraverField _e16 = graver_plain(corners_7, pixel_13.p);
    if (!(GRAVER_LIST_CELLS)) {
        local_75 = (corners_7.kind == GRAVER_LIST);
    } else {
        local_75 = false;
    }
    bool _e27 = local_75;
    GraverSweeps _e30 = graver_plain_sweep(map_15, _e16, (_e27 ? GRAVER_WIDEST : _e6), pixel_13.p);
    sweeps = _e30;
    if (GRAVER_LIST_CELLS) {
        local_76 = (corners_7.kind == GRAVER_LIST);
    } else {
        local_76 = false;
    }
    bool _e40 = local_76;
    if (_e40) {
        GraverSweeps _e48 = graver_listed_sweeps(map_15, (_e6 + (map_15.pool_starts.y << 8u)), pixel_13.cell, pixel_13.p, dx_8, dy_8);
        sweeps = _e48;
    }
    GraverSweep own_5 = sweeps.own;
    float scale_2 = (own_5.radius.x / map_15.params.width);
    local_77 = map_15;
    float _e59 = local_77.params.width;
    local_77.params.width = (_e59 * scale_2);
    float _e63 = local_77.params.core;
    local_77.params.core = (_e63 * scale_2);
    local_77.params.fills = 0.0;
    float distance_3 = (pixel_13.on_page ? own_5.distance_ : 1000000.0);
    GraverMap _e72 = local_77;
    GraverRelief _e81 = graver_field_relief(_e72, 0, GraverField(distance_3, own_5.gradient, false, 1000000.0, vec2(0.0), 0u), dx_8, dy_8, filters_2);
    relief_1 = _e81;
    if (filters_2) {
        local_78 = GRAVER_PATTERNS;
    } else {
        local_78 = false;
    }
    bool _e88 = local_78;
    if (_e88) {
        GraverSlopes _e91 = relief_1.slopes;
        GraverMap _e92 = local_77;
        vec2 _e94 = graver_wall(_e92, 0, distance_3);
        GraverSlopes _e99 = graver_with_facet(_e91, (_e94.x * own_5.other_gradient), own_5.other_share);
        relief_1.slopes = _e99;
    }
    GraverSlopes _e102 = relief_1.slopes;
    float _e106 = relief_1.height;
    GraverSlopes _e111 = graver_tilt(_e102, ((map_15.params.steepness * _e106) * own_5.radius.yz));
    relief_1.slopes = _e111;
    if (filters_2) {
        GraverSlopes _e114 = relief_1.slopes;
        vec2 _e118 = sweeps.rival_slope;
        float _e121 = sweeps.rival_share;
        GraverSlopes _e122 = graver_with_facet(_e114, (map_15.params.steepness * _e118), _e121);
        relief_1.slopes = _e122;
    }
    if (GRAVER_STRETCHES) {
        GraverSlopes _e127 = relief_1.slopes;
        GraverSlopes _e133 = graver_transform_slopes(_e127, mat2x2(pixel_13.stretch.xy, pixel_13.stretch.yz));
        relief_1.slopes = _e133;
    }
    GraverSlopes _e135 = relief_1.slopes;
    float _e137 = relief_1.height;
    float _e140 = relief_1.wall_height;
    int _e148 = relief_1.layer;
    return GraverRelief(_e135, (_e137 * scale_2), (_e140 * scale_2), (distance_3 / scale_2), (own_5.gradient / vec2(scale_2)), own_5.along, _e148);
}

GraverRelief graver_slice_relief(GraverMap map_16, GraverPixel pixel_14, int slice_15, bool filters_3) {
    bool local_79 = false;
    GraverCorners _e7 = graver_corners(pixel_14.cell, (map_16.first_slice + slice_15));
    if ((slice_15 == 0)) {
        bool _e12 = graver_is_swept(map_16);
        local_79 = _e12;
    } else {
        local_79 = false;
    }
    bool _e14 = local_79;
    if (_e14) {
        GraverRelief _e15 = graver_swept_relief(map_16, _e7, pixel_14, filters_3);
        return _e15;
    }
    GraverField _e16 = graver_field(map_16, _e7, pixel_14, slice_15, filters_3);
    vec2 _e18 = graver_on_surface(pixel_14, pixel_14.dx);
    vec2 _e20 = graver_on_surface(pixel_14, pixel_14.dy);
    GraverRelief _e21 = graver_field_relief(map_16, slice_15, _e16, _e18, _e20, filters_3);
    return _e21;
}

GraverRelief graver_add_reliefs(GraverRelief below, GraverRelief above) {
    GraverSlopes _e4 = graver_add_slopes(below.slopes, above.slopes);
    return GraverRelief(_e4, (below.height + above.height), (below.wall_height + above.wall_height), min(below.distance_, above.distance_), ((above.distance_ < below.distance_) ? above.gradient : below.gradient), ((above.layer >= 0) ? above.along : below.along), max(below.layer, above.layer));
}

float graver_distant_share(GraverPixel pixel_15) {
    float _e5 = graver_pixel_length(pixel_15);
    return (float(pixel_15.on_page) * smoothstep(GRAVER_DISTANT_FROM, GRAVER_DISTANT_FULL, _e5));
}

float graver_tap_share(GraverMap map_17, GraverPixel pixel_16) {
    bool local_80 = false;
    if (pixel_16.on_page) {
        float _e5 = graver_pixel_length(pixel_16);
        local_80 = (_e5 > GRAVER_DISTANT_FROM);
    } else {
        local_80 = false;
    }
    bool _e9 = local_80;
    float _e11 = graver_distant_share(pixel_16);
    bool _e12 = graver_is_swept(map_17);
    return (_e12 ? _e11 : float(_e9));
}

vec2 graver_level_size(GraverMap map_18) {
    bool _e1 = graver_has_table();
    if (_e1) {
        vec4 _e4 = graver_map_texel(map_18.index, 8);
        return _e4.zw;
    }
    return ceil((0.5 * ceil(map_18.params.extent)));
}

vec2 graver_level_uv(GraverMap map_19, vec2 size_1, vec2 uv_1, float level) {
    float side_5 = map_19.level_square.z;
    if ((side_5 == 0.0)) {
        return uv_1;
    }
    vec2 within_2 = ((uv_1 - (map_19.params.wrap * floor(uv_1))) * size_1);
    float margin = (0.5 * min(exp2(ceil(level)), side_5));
    vec2 _e26 = graver_levels_size();
    return ((map_19.level_square.xy + clamp(within_2, vec2(margin), vec2((side_5 - margin)))) / _e26);
}

GraverSlopes graver_level_slopes(GraverMap map_20, GraverPixel pixel_17, vec2 major, float minor_length, vec2 size_2, float level_texels) {
    vec4 means = vec4(0.0);
    vec4 squares = vec4(0.0);
    float tap = 0.5;
    float major_length = max(length(major), 1e-20);
    float tap_length = max(max(minor_length, level_texels), (major_length / GRAVER_MAX_TAPS));
    float level_6 = max((log2((tap_length / level_texels)) + -1.0), 0.0);
    float taps = clamp(ceil(((1.5 * major_length) / tap_length)), 2.0, GRAVER_MAX_TAPS);
    float spread_1 = sqrt(max((1.0 - ((tap_length * tap_length) / (major_length * major_length))), 0.0));
    vec2 stride = ((major * spread_1) / (map_20.params.extent * taps));
    vec2 _e40 = graver_page_uv(map_20.params, pixel_17);
    while(true) {
        float _e49 = tap;
        vec2 _e55 = graver_level_uv(map_20, size_2, (_e40 + (stride * (_e49 - (0.5 * taps)))), level_6);
        vec4 _e56 = means;
        vec4 _e57 = graver_sample_means(_e55, level_6);
        means = (_e56 + _e57);
        vec4 _e59 = squares;
        vec4 _e60 = graver_sample_squares(_e55, level_6);
        squares = (_e59 + _e60);
        float _e62 = tap;
        tap = (_e62 + 1.0);
        float _e65 = tap;
        if ((_e65 > taps)) {
            break;
        }
    }
    vec4 _e67 = means;
    means = (_e67 * (1.0 / taps));
    vec4 _e71 = squares;
    squares = (_e71 * (1.0 / taps));
    vec4 _e75 = means;
    float _e78 = means.z;
    float _e80 = means.w;
    vec4 _e81 = squares;
    float _e84 = squares.w;
    return GraverSlopes(_e75.xy, _e78, _e80, _e81.xyz, _e84);
}

GraverField graver_with_corner(GraverField field_10, GraverAddress at_2, ivec2 offset_3, vec2 p_17) {
    GraverField _e4 = graver_corner(at_2, offset_3);
    vec2 _e7 = graver_unit(_e4.gradient);
    vec2 gradient_6 = (GRAVER_ARC_PAIRS ? _e7 : _e4.gradient);
    float d_7 = (_e4.distance_ + dot(gradient_6, (p_17 - vec2(offset_3))));
    GraverField _e27 = graver_with_curve(field_10, abs(d_7), (gradient_6 * ((d_7 < 0.0) ? -1.0 : 1.0)), (_e4.inside != (d_7 < 0.0)));
    return _e27;
}

GraverSlopes graver_tap_slopes(GraverMap map_21, int slice_16, GraverPixel tap_1) {
    GraverField field_11 = GraverField(0.0, vec2(0.0), false, 0.0, vec2(0.0), 0u);
    GraverAddress _e6 = graver_address(tap_1.cell, (map_21.first_slice + slice_16));
    GraverField _e7 = graver_no_field();
    GraverField _e12 = graver_with_corner(_e7, _e6, ivec2(0, 0), tap_1.p);
    field_11 = _e12;
    GraverField _e14 = field_11;
    GraverField _e19 = graver_with_corner(_e14, _e6, ivec2(1, 0), tap_1.p);
    field_11 = _e19;
    GraverField _e20 = field_11;
    GraverField _e25 = graver_with_corner(_e20, _e6, ivec2(1, 1), tap_1.p);
    field_11 = _e25;
    GraverField _e26 = field_11;
    GraverField _e31 = graver_with_corner(_e26, _e6, ivec2(0, 1), tap_1.p);
    field_11 = _e31;
    GraverField _e32 = field_11;
    GraverField _e33 = graver_stretch_field(_e32, tap_1);
    vec2 _e35 = graver_on_surface(tap_1, tap_1.dx);
    vec2 _e37 = graver_on_surface(tap_1, tap_1.dy);
    GraverSlopes _e38 = graver_pixel_slopes(map_21, slice_16, _e33, _e35, _e37);
    return _e38;
}

GraverSlopes graver_add_taps(GraverMap map_22, GraverPixel pixel_18, float distance_1, GraverSlopes slopes_4, float weight) {
    GraverSlopes sum = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    vec2 start_2 = vec2(0.0);
    GraverPixel tap_2 = GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0));
    GraverSlopes own_1 = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    bool local_81 = false;
    vec2 _e6 = graver_on_surface(pixel_18, pixel_18.dx);
    vec2 _e8 = graver_on_surface(pixel_18, pixel_18.dy);
    bool is_level = (distance_1 > (map_22.params.width + (0.5 * sqrt(((dot(_e6, _e6) + dot(_e8, _e8)) + (2.0 * abs(dot(_e6, _e8))))))));
    vec2 lengths_1 = (vec2(length(pixel_18.dx), length(pixel_18.dy)) * float(!(is_level)));
    vec2 step_11 = clamp((vec2(2.5) / max(lengths_1, vec2(1e-20))), vec2(0.125), vec2(1.0));
    sum = slopes_4;
    while(true) {
        vec2 _e47 = start_2;
        vec2 size_3 = min(step_11, (vec2(1.0) - _e47));
        vec2 _e52 = start_2;
        vec2 middle_1 = ((_e52 + (0.5 * size_3)) - vec2(0.5));
        GraverPixel _e77 = graver_pixel(map_22.params, vec2(pixel_18.cell), ((pixel_18.p + (middle_1.x * pixel_18.dx)) + (middle_1.y * pixel_18.dy)), (size_3.x * pixel_18.dx), (size_3.y * pixel_18.dy));
        tap_2 = _e77;
        tap_2.stretch = pixel_18.stretch;
        GraverPixel _e82 = tap_2;
        GraverSlopes _e83 = graver_tap_slopes(map_22, 0, _e82);
        own_1 = _e83;
        bool _e85 = graver_has_two_slices(map_22);
        if (_e85) {
            GraverSlopes _e86 = own_1;
            GraverPixel _e88 = tap_2;
            GraverSlopes _e89 = graver_tap_slopes(map_22, 1, _e88);
            GraverSlopes _e90 = graver_add_slopes(_e86, _e89);
            own_1 = _e90;
        }
        GraverSlopes _e91 = sum;
        GraverSlopes _e92 = own_1;
        GraverSlopes _e99 = graver_share_slopes(_e91, _e92, vec2(1.0, ((weight * size_3.x) * size_3.y)));
        sum = _e99;
        float _e101 = start_2.y;
        float _e107 = start_2.x;
        float _e111 = start_2.y;
        float _e114 = start_2.x;
        start_2 = (((_e114 + step_11.x) < 0.9999) ? vec2((_e107 + step_11.x), _e111) : vec2(0.0, (_e101 + step_11.y)));
        float _e121 = start_2.y;
        if ((_e121 < 0.9999)) {
            local_81 = (weight > 0.0);
        } else {
            local_81 = false;
        }
        bool _e129 = local_81;
        if (!(_e129)) {
            break;
        }
    }
    GraverSlopes _e131 = sum;
    return _e131;
}

GraverSlopes graver_distant_slopes(GraverMap map_23, GraverPixel pixel_19, float distance_2) {
    GraverSlopes slopes_5 = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    float share_2 = 0.0;
    bool local_82 = false;
    if (GRAVER_LEVELS) {
        vec2 major_1 = ((dot(pixel_19.dx, pixel_19.dx) > dot(pixel_19.dy, pixel_19.dy)) ? pixel_19.dx : pixel_19.dy);
        float _e21 = graver_cross(pixel_19.dx, pixel_19.dy);
        float minor_length_1 = (abs(_e21) / max(length(major_1), 1e-20));
        vec2 _e27 = graver_level_size(map_23);
        vec2 ratios = (map_23.params.extent / _e27);
        float level_texels_1 = max(max(ratios.x, ratios.y), 2.0);
        float width_1 = (max(minor_length_1, (GRAVER_NARROWEST_PIXEL * length(major_1))) / max(level_texels_1, 4.0));
        bool _e46 = graver_is_swept(map_23);
        share_2 = (_e46 ? 1.0 : smoothstep(GRAVER_LEVELS_FROM, GRAVER_LEVELS_FULL, width_1));
        float _e49 = share_2;
        if ((_e49 > 0.0)) {
            GraverSlopes _e52 = graver_level_slopes(map_23, pixel_19, major_1, minor_length_1, _e27, level_texels_1);
            slopes_5 = _e52;
            float _e53 = share_2;
            float _e55 = slopes_5.coverage;
            share_2 = ((_e55 == 0.0) ? 1.0 : _e53);
            GraverSlopes _e60 = slopes_5;
            float _e62 = share_2;
            GraverSlopes _e65 = graver_share_slopes(_e60, GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), vec2(_e62, 0.0));
            slopes_5 = _e65;
        }
    }
    if (GRAVER_EVEN_CUTS) {
        float _e70 = share_2;
        local_82 = (_e70 < 1.0);
    } else {
        local_82 = false;
    }
    bool _e74 = local_82;
    if (_e74) {
        GraverSlopes _e75 = slopes_5;
        float _e76 = share_2;
        GraverSlopes _e79 = graver_add_taps(map_23, pixel_19, distance_2, _e75, (1.0 - _e76));
        slopes_5 = _e79;
    }
    GraverSlopes _e80 = slopes_5;
    return _e80;
}

GraverRelief graver_with_distant(GraverMap map_24, GraverPixel pixel_20, GraverRelief near) {
    GraverRelief relief_2 = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    bool local_83 = false;
    bool local_84 = false;
    bool local_85 = false;
    relief_2 = near;
    bool _e4 = graver_is_distant(pixel_20);
    if (_e4) {
        if (!(pixel_20.on_page)) {
            local_84 = !(GRAVER_FILTER_NEAR);
        } else {
            local_84 = true;
        }
        bool _e15 = local_84;
        local_83 = _e15;
    } else {
        local_83 = false;
    }
    bool _e17 = local_83;
    if (_e17) {
        GraverSlopes _e19 = graver_distant_slopes(map_24, pixel_20, near.distance_);
        if (GRAVER_FILTER_NEAR) {
            bool _e24 = graver_is_swept(map_24);
            local_85 = _e24;
        } else {
            local_85 = false;
        }
        bool _e26 = local_85;
        if (_e26) {
            GraverSlopes _e29 = relief_2.slopes;
            float _e30 = graver_distant_share(pixel_20);
            GraverSlopes _e31 = graver_mix_slopes(_e29, _e19, _e30);
            relief_2.slopes = _e31;
        } else {
            GraverSlopes _e38 = graver_share_slopes(_e19, GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), vec2(float(pixel_20.on_page), 0.0));
            relief_2.slopes = _e38;
        }
        float mean_height = ((_e19.coverage * map_24.mean_height) + (clamp((_e19.filled - _e19.coverage), 0.0, 1.0) * map_24.params.fills));
        float _e52 = relief_2.wall_height;
        float _e53 = graver_distant_share(pixel_20);
        relief_2.wall_height = mix(_e52, mean_height, _e53);
    }
    GraverRelief _e55 = relief_2;
    return _e55;
}

GraverRelief graver_map_relief(GraverMap map_25, GraverPixel pixel_21) {
    GraverRelief relief_3 = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    GraverRelief _e5 = graver_slice_relief(map_25, pixel_21, 0, GRAVER_FILTER_EDGES);
    relief_3 = _e5;
    bool _e7 = graver_has_two_slices(map_25);
    if (_e7) {
        GraverRelief _e8 = relief_3;
        GraverRelief _e12 = graver_slice_relief(map_25, pixel_21, 1, GRAVER_FILTER_EDGES);
        GraverRelief _e13 = graver_add_reliefs(_e8, _e12);
        relief_3 = _e13;
    }
    GraverRelief _e14 = relief_3;
    GraverRelief _e15 = graver_with_distant(map_25, pixel_21, _e14);
    return _e15;
}

GraverStep graver_step(int index_6) {
    bool local_86 = false;
    bool _e1 = graver_has_table();
    if (!(_e1)) {
        return GraverStep(0, 3, 0, 0);
    }
    vec4 _e10 = graver_load_profile(ivec2(index_6, GRAVER_STEP_ROW));
    ivec4 words_3 = ivec4(_e10);
    if (!(GRAVER_CHAINS)) {
        local_86 = GRAVER_BLENDS;
    } else {
        local_86 = true;
    }
    bool _e26 = local_86;
    return GraverStep((GRAVER_CHAINS ? words_3.x : index_6), (_e26 ? words_3.y : GRAVER_ADD), words_3.z, words_3.w);
}

uint graver_layers_near(GraverParams params_6, GraverPixel pixel_22, float reach) {
    float cells = (((1.5 * reach) * 128.0) / min(params_6.extent.x, params_6.extent.y));
    uint level_7 = ((reach > 0.0) ? uint(clamp(ceil(log2(cells)), 1.0, 7.0)) : 0u);
    uint side_6 = (GRAVER_MASK_SIDE >> level_7);
    vec2 _e25 = graver_page_uv(params_6, pixel_22);
    uvec2 cell_9 = min(uvec2((_e25 * float(side_6))), uvec2((side_6 - 1u)));
    uint before_3 = (((side_6 * side_6) - 1u) & 21845u);
    uint _e44 = graver_load_mask(((before_3 + (cell_9.y * side_6)) + cell_9.x));
    uint _e45 = graver_profile_rows();
    return ((int(_e45) > 3) ? _e44 : 1u);
}

uint graver_layers_at(GraverParams params_7, GraverPixel pixel_23) {
    bool local_87 = false;
    float _e2 = graver_pixel_length(pixel_23);
    if (GRAVER_FILTER_DISTANT) {
        local_87 = (_e2 > GRAVER_DISTANT_FROM);
    } else {
        local_87 = false;
    }
    bool _e10 = local_87;
    uint _e13 = graver_layers_near(params_7, pixel_23, (_e10 ? _e2 : 0.0));
    return _e13;
}

GraverRelief graver_bare() {
    return GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 1000000.0, vec2(0.0), 0.0, -1);
}

uint graver_first_trailing_bit(uint word_8) {
    uint _e5 = graver_count_one_bits((~(word_8) & (word_8 - 1u)));
    return _e5;
}

GraverStack graver_begin(uint layers) {
    uint some = max(layers, 1u);
    GraverRelief _e3 = graver_bare();
    GraverRelief _e4 = graver_bare();
    uint _e7 = graver_first_trailing_bit(some);
    return GraverStack(_e3, _e4, vec2(1.0), some, int(_e7), vec2(1.0));
}

vec2 graver_lowest_shares(GraverRelief below_1, GraverRelief own_2, float sign_, GraverPixel pixel_24, float height_per_texel) {
    vec2 shares_2 = vec2(0.0);
    vec2 heights = (sign_ * vec2(below_1.wall_height, own_2.wall_height));
    vec2 _e15 = graver_on_surface(pixel_24, pixel_24.dx);
    vec2 _e17 = graver_on_surface(pixel_24, pixel_24.dy);
    float _e18 = graver_span((below_1.slopes.mean - own_2.slopes.mean), _e15, _e17);
    float share_5 = clamp((0.5 + ((heights.x - heights.y) / (GRAVER_FILTER_EDGES ? (_e18 * height_per_texel) : 1e-20))), 0.0, 1.0);
    shares_2 = vec2((1.0 - share_5), share_5);
    if (GRAVER_FILTER_DISTANT) {
        vec2 covers = vec2(max(below_1.slopes.coverage, below_1.slopes.filled), max(own_2.slopes.coverage, own_2.slopes.filled));
        vec2 _e48 = shares_2;
        vec2 _e49 = shares_2;
        float _e63 = graver_distant_share(pixel_24);
        shares_2 = (_e48 + ((_e49.yx * mix(vec2(0.0), clamp((vec2(1.0) - covers.yx), vec2(0.0), vec2(1.0)), lessThan(heights, vec2(0.0)))) * _e63));
    }
    vec2 _e66 = shares_2;
    return _e66;
}

GraverStack graver_advance(GraverStack before_1, GraverStep step_6, GraverMap map_26, GraverRelief relief_4, GraverPixel pixel_25, float width) {
    GraverStack stack = GraverStack(GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), vec2(0.0), 0u, 0, vec2(0.0));
    bool local_88 = false;
    bool local_89 = false;
    GraverRelief blended = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    stack = before_1;
    stack.step_ = step_6.next;
    if (GRAVER_CHAINS) {
        local_88 = (step_6.action <= GRAVER_OUTSIDE);
    } else {
        local_88 = false;
    }
    bool _e17 = local_88;
    if (_e17) {
        vec2 inside_3 = vec2(relief_4.slopes.filled, float((relief_4.layer >= 0)));
        vec2 _e26 = stack.clip;
        stack.clip = (_e26 * ((step_6.action == GRAVER_OUTSIDE) ? (vec2(1.0) - inside_3) : inside_3));
        GraverStack _e35 = stack;
        return _e35;
    }
    vec2 _e39 = stack.clip;
    vec2 clip_1 = (GRAVER_CHAINS ? _e39 : vec2(1.0));
    float scale_3 = (width / map_26.params.width);
    GraverSlopes _e51 = graver_share_slopes(relief_4.slopes, GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), vec2(clip_1.x, 0.0));
    if ((relief_4.layer >= 0)) {
        local_89 = (clip_1.y > 0.0);
    } else {
        local_89 = false;
    }
    bool _e85 = local_89;
    GraverRelief cut = GraverRelief(_e51, ((relief_4.height * map_26.depth) * clip_1.y), ((relief_4.wall_height * map_26.depth) * float((clip_1.x > 0.0))), ((clip_1.y > 0.0) ? (relief_4.distance_ * scale_3) : 1000000.0), (relief_4.gradient * scale_3), relief_4.along, (_e85 ? step_6.layer : -1));
    if (!(GRAVER_BLENDS)) {
        GraverRelief _e94 = stack.below;
        GraverRelief _e95 = graver_add_reliefs(_e94, cut);
        stack.below = _e95;
    } else {
        if ((step_6.action == GRAVER_CARRY)) {
            GraverRelief _e101 = stack.own;
            GraverRelief _e102 = graver_add_reliefs(_e101, cut);
            stack.own = _e102;
        } else {
            GraverRelief _e104 = stack.own;
            GraverRelief _e105 = graver_add_reliefs(_e104, cut);
            GraverRelief _e107 = stack.below;
            GraverRelief _e108 = graver_add_reliefs(_e107, _e105);
            blended = _e108;
            stack.kept = vec2(1.0);
            if ((step_6.action != GRAVER_ADD)) {
                float sign_1 = ((step_6.action == GRAVER_LOWEST) ? 1.0 : -1.0);
                float _e126 = stack.below.height;
                bool wins_1 = ((sign_1 * _e105.height) < (sign_1 * _e126));
                GraverRelief _e131 = stack.below;
                vec2 _e133 = graver_lowest_shares(_e131, _e105, sign_1, pixel_25, map_26.height_per_texel);
                stack.kept = _e133;
                GraverSlopes _e137 = stack.below.slopes;
                vec2 _e140 = stack.kept;
                GraverSlopes _e141 = graver_share_slopes(_e137, _e105.slopes, _e140);
                blended.slopes = _e141;
                float _e145 = stack.below.height;
                blended.height = (wins_1 ? _e105.height : _e145);
                float _e151 = stack.below.wall_height;
                blended.wall_height = (sign_1 * min((sign_1 * _e151), (sign_1 * _e105.wall_height)));
                float _e160 = stack.below.along;
                blended.along = (wins_1 ? _e105.along : _e160);
                int _e166 = stack.below.layer;
                blended.layer = (wins_1 ? _e105.layer : _e166);
            }
            GraverRelief _e170 = blended;
            stack.below = _e170;
            GraverRelief _e172 = graver_bare();
            stack.own = _e172;
        }
    }
    if ((step_6.action >= GRAVER_ADD)) {
        uint _e177 = stack.layers;
        uint _e179 = stack.layers;
        stack.layers = (_e177 & (_e179 - 1u));
        uint _e185 = stack.layers;
        uint _e186 = graver_first_trailing_bit(_e185);
        stack.step_ = int(_e186);
        stack.clip = vec2(1.0);
    }
    GraverStack _e191 = stack;
    return _e191;
}

GraverRelief graver_relief(GraverParams params_8, GraverPixel pixel_26) {
    GraverRelief relief_5 = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    GraverStack stack_1 = GraverStack(GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), vec2(0.0), 0u, 0, vec2(0.0));
    if (!(GRAVER_LAYERS)) {
        GraverMap _e6 = graver_map(params_8, 0);
        GraverRelief _e7 = graver_map_relief(_e6, pixel_26);
        relief_5 = _e7;
        float _e10 = relief_5.height;
        relief_5.height = (_e10 * _e6.depth);
        GraverRelief _e13 = relief_5;
        return _e13;
    }
    uint _e14 = graver_layers_at(params_8, pixel_26);
    GraverStack _e15 = graver_begin(_e14);
    stack_1 = _e15;
    while(true) {
        int _e18 = stack_1.step_;
        GraverStep _e19 = graver_step(_e18);
        GraverMap _e21 = graver_map(params_8, _e19.map);
        GraverStack _e22 = stack_1;
        GraverRelief _e23 = graver_map_relief(_e21, pixel_26);
        GraverStack _e25 = graver_advance(_e22, _e19, _e21, _e23, pixel_26, params_8.width);
        stack_1 = _e25;
        uint _e27 = stack_1.layers;
        if ((_e27 == 0u)) {
            break;
        }
    }
    GraverRelief _e31 = stack_1.below;
    return _e31;
}

vec4 graver_radii(GraverParams params_9) {
    return ((vec4(2.0, 1.0, 0.5, 0.25) * min(params_9.extent.x, params_9.extent.y)) / vec4(128.0));
}

vec3 graver_table_bounds(uint index_8) {
    vec4 _e8 = graver_load_profile(ivec2((GRAVER_FIRST_BOUNDS_TEXEL + int(index_8)), GRAVER_MAP_ROW));
    bool _e10 = graver_has_table();
    return (_e10 ? _e8.xyz : vec3(1000000.0));
}

GraverProbe graver_level_probe() {
    return GraverProbe(vec3(0.0), vec2(0.0), 1000000.0, 1000000.0, vec4(0.0), true);
}

GraverProbe graver_add_probes(GraverProbe a_6, GraverProbe b_6) {
    bool local_90 = false;
    if (a_6.is_decoded) {
        local_90 = b_6.is_decoded;
    } else {
        local_90 = false;
    }
    bool _e22 = local_90;
    return GraverProbe((a_6.height + b_6.height), (a_6.wall + b_6.wall), min(a_6.level, b_6.level), min(a_6.stride, b_6.stride), (a_6.rises + b_6.rises), _e22);
}

GraverProbe graver_probe_slice(GraverOnPage on, int slice_17, vec2 heading, float ramp) {
    bool local_91 = false;
    float rim = 0.0;
    float d_1 = 0.0;
    float overshoot = 0.0;
    vec3 height = vec3(0.0);
    bool local_92 = false;
    bool local_93 = false;
    bool local_94 = false;
    bool local_95 = false;
    bool local_96 = false;
    bool local_97 = false;
    GraverMap map_39 = on.map;
    GraverRelief _e7 = graver_slice_relief(map_39, on.pixel, slice_17, false);
    uint _e9 = graver_decoded_kind(map_39, on.pixel, slice_17);
    float shrink = inversesqrt(max(dot(_e7.gradient, _e7.gradient), 1.0));
    vec2 gradient_7 = ((on.turn * _e7.gradient) * shrink);
    float width_2 = ((map_39.params.width * shrink) * on.scale);
    bool _e25 = graver_is_bevel(map_39, slice_17);
    if (_e25) {
        local_91 = (_e7.layer < 0);
    } else {
        local_91 = false;
    }
    bool _e32 = local_91;
    rim = (_e32 ? 0.0 : width_2);
    d_1 = ((_e7.distance_ * shrink) * on.scale);
    overshoot = (GRAVER_OVERSHOOT * width_2);
    height = vec3((((_e7.height * map_39.params.steepness) * map_39.params.width) * on.scale), (on.turn * _e7.slopes.mean));
    if (GRAVER_CHAINS) {
        local_92 = (ramp > 0.0);
    } else {
        local_92 = false;
    }
    bool _e66 = local_92;
    if (_e66) {
        float rise_1 = (((_e7.layer >= 0) ? 1.0 : -1.0) / ramp);
        float _e74 = d_1;
        float _e80 = d_1;
        height = vec3(clamp((0.5 + (_e74 * rise_1)), 0.0, 1.0), ((gradient_7 * rise_1) * float((_e80 < (0.5 * ramp)))));
        rim = (0.5 * ramp);
        float _e89 = rim;
        overshoot = _e89;
    }
    if (on.pixel.has_page) {
        local_93 = !(on.pixel.on_page);
    } else {
        local_93 = false;
    }
    bool _e98 = local_93;
    if (_e98) {
        float _e99 = rim;
        d_1 = (_e99 + (length(on.pixel.overhang) * on.scale));
    }
    float _e106 = d_1;
    float _e107 = rim;
    float level_8 = max((_e106 - _e107), 0.0);
    float _e111 = d_1;
    float _e112 = d_1;
    float _e113 = rim;
    float _e116 = overshoot;
    float to_edge = ((((_e112 > _e113) ? level_8 : _e111) + _e116) / max(-(dot(gradient_7, heading)), 1e-20));
    vec3 _e123 = height;
    bool is_ridge = (dot(_e123.yz, gradient_7) < 0.0);
    float _e132 = d_1;
    float _e133 = overshoot;
    float unseen = (is_ridge ? min((GRAVER_STRIDE * width_2), (_e132 + (2.0 * _e133))) : (GRAVER_STRIDE * width_2));
    float stride_1 = min(to_edge, ((level_8 + unseen) / max(length(heading), 1e-20)));
    if (!(GRAVER_CUT_CELLS)) {
        local_94 = (_e9 != GRAVER_CUT);
    } else {
        local_94 = true;
    }
    bool _e153 = local_94;
    if (_e153) {
        if (!(GRAVER_LIST_CELLS)) {
            local_96 = (_e9 != GRAVER_LIST);
        } else {
            local_96 = true;
        }
        bool _e164 = local_96;
        local_95 = _e164;
    } else {
        local_95 = false;
    }
    bool is_decoded = local_95;
    vec3 _e167 = height;
    if (!(is_decoded)) {
        local_97 = !(on.pixel.on_page);
    } else {
        local_97 = true;
    }
    bool _e181 = local_97;
    return GraverProbe(_e167, vec2(0.0), (GRAVER_SURELY_LEVEL * level_8), stride_1, vec4(0.0), _e181);
}

GraverProbe graver_probe_map(GraverOnPage on_1, vec2 heading_1, float ramp_1) {
    GraverProbe probe = GraverProbe(vec3(0.0), vec2(0.0), 0.0, 0.0, vec4(0.0), false);
    bool local_98 = false;
    GraverProbe _e4 = graver_probe_slice(on_1, 0, heading_1, ramp_1);
    probe = _e4;
    bool _e7 = graver_has_two_slices(on_1.map);
    if (_e7) {
        local_98 = (ramp_1 == 0.0);
    } else {
        local_98 = false;
    }
    bool _e13 = local_98;
    if (_e13) {
        GraverProbe _e14 = probe;
        GraverProbe _e17 = graver_probe_slice(on_1, 1, heading_1, 0.0);
        GraverProbe _e18 = graver_add_probes(_e14, _e17);
        probe = _e18;
    }
    GraverProbe _e19 = probe;
    return _e19;
}

GraverProbe graver_probe(GraverParams params_10, GraverPixel pixel_28, vec2 offset_4, uint extra_layers, vec2 heading_2, float ramp_2) {
    GraverProbe below_2 = GraverProbe(vec3(0.0), vec2(0.0), 0.0, 0.0, vec4(0.0), false);
    GraverProbe own_3 = GraverProbe(vec3(0.0), vec2(0.0), 0.0, 0.0, vec4(0.0), false);
    vec3 clip = vec3(1.0, 0.0, 0.0);
    uint left_1 = 0u;
    int index_9 = 0;
    GraverStep step_8 = GraverStep(0, 0, 0, 0);
    bool local_99 = false;
    GraverProbe probe_1 = GraverProbe(vec3(0.0), vec2(0.0), 0.0, 0.0, vec4(0.0), false);
    GraverProbe blended_1 = GraverProbe(vec3(0.0), vec2(0.0), 0.0, 0.0, vec4(0.0), false);
    bool local_100 = false;
    GraverProbe _e6 = graver_level_probe();
    below_2 = _e6;
    GraverProbe _e8 = below_2;
    own_3 = _e8;
    uint _e17 = graver_layers_near(params_10, pixel_28, 1e-20);
    left_1 = (GRAVER_LAYERS ? max((_e17 | extra_layers), 1u) : 1u);
    uint _e25 = left_1;
    uint _e26 = graver_first_trailing_bit(_e25);
    index_9 = int(_e26);
    while(true) {
        step_8 = GraverStep(0, 3, 0, 0);
        if (GRAVER_LAYERS) {
            int _e37 = index_9;
            GraverStep _e38 = graver_step(_e37);
            step_8 = _e38;
        }
        if (GRAVER_CHAINS) {
            int _e44 = step_8.action;
            local_99 = (_e44 <= GRAVER_OUTSIDE);
        } else {
            local_99 = false;
        }
        bool is_clip = local_99;
        int _e50 = step_8.map;
        GraverMap _e51 = graver_map(params_10, _e50);
        GraverOnPage _e52 = graver_on_page(_e51, pixel_28, offset_4);
        GraverProbe _e55 = graver_probe_map(_e52, heading_2, (ramp_2 * float(is_clip)));
        probe_1 = _e55;
        if (!(GRAVER_LAYERS)) {
            GraverProbe _e60 = probe_1;
            return _e60;
        }
        if (is_clip) {
            vec3 _e62 = probe_1.height;
            vec3 _e68 = probe_1.height;
            int _e71 = step_8.action;
            vec3 share_6 = ((_e71 == GRAVER_OUTSIDE) ? (vec3(1.0, 0.0, 0.0) - _e68) : _e62);
            float _e76 = clip.x;
            float _e80 = clip.x;
            vec3 _e84 = clip;
            clip = vec3((_e76 * share_6.x), ((_e80 * share_6.yz) + (share_6.x * _e84.yz)));
            probe_1.height = vec3(0.0);
        }
        GraverProbe _e92 = own_3;
        GraverProbe _e93 = probe_1;
        GraverProbe _e94 = graver_add_probes(_e92, _e93);
        own_3 = _e94;
        int _e96 = step_8.next;
        index_9 = _e96;
        int _e98 = step_8.action;
        if ((_e98 >= GRAVER_ADD)) {
            float _e104 = own_3.height.x;
            vec3 _e105 = clip;
            own_3.wall = (_e104 * _e105.yz);
            vec3 _e110 = own_3.height;
            float _e112 = clip.x;
            vec2 _e115 = own_3.wall;
            own_3.height = ((_e110 * _e112) + vec3(0.0, _e115));
            uint _e119 = left_1;
            uint _e120 = graver_first_trailing_bit(_e119);
            vec3 _e121 = graver_table_bounds(_e120);
            float _e126 = own_3.height.x;
            vec4 _e130 = graver_radii(params_10);
            float _e132 = own_3.level;
            own_3.rises = min(vec4((_e121.y - _e126)), (_e121.z * max((_e130 - vec4(_e132)), vec4(0.0))));
            GraverProbe _e140 = below_2;
            GraverProbe _e141 = own_3;
            GraverProbe _e142 = graver_add_probes(_e140, _e141);
            blended_1 = _e142;
            if (GRAVER_BLENDS) {
                int _e149 = step_8.action;
                local_100 = (_e149 != GRAVER_ADD);
            } else {
                local_100 = false;
            }
            bool _e153 = local_100;
            if (_e153) {
                float _e156 = own_3.height.x;
                float _e159 = below_2.height.x;
                int _e162 = step_8.action;
                bool wins_2 = ((_e156 < _e159) == (_e162 == GRAVER_LOWEST));
                vec3 _e168 = below_2.height;
                vec3 _e170 = own_3.height;
                blended_1.height = (wins_2 ? _e170 : _e168);
                vec2 _e174 = below_2.wall;
                vec2 _e176 = own_3.wall;
                blended_1.wall = (wins_2 ? _e176 : _e174);
            }
            GraverProbe _e178 = blended_1;
            below_2 = _e178;
            GraverProbe _e179 = graver_level_probe();
            own_3 = _e179;
            clip = vec3(1.0, 0.0, 0.0);
            uint _e184 = left_1;
            uint _e185 = left_1;
            left_1 = (_e184 & (_e185 - 1u));
            uint _e189 = left_1;
            uint _e190 = graver_first_trailing_bit(_e189);
            index_9 = int(_e190);
        }
        uint _e192 = left_1;
        if ((_e192 == 0u)) {
            break;
        }
    }
    GraverProbe _e195 = below_2;
    return _e195;
}

float graver_depth_share(GraverBounds bounds, GraverPixel pixel_29) {
    float _e4 = graver_cross(pixel_29.dx, pixel_29.dy);
    float _e6 = graver_pixel_length(pixel_29);
    float shorter_side = (abs(_e4) / max(_e6, 1e-20));
    return smoothstep(GRAVER_DEPTH_FROM, 2.5, ((bounds.high - bounds.low) / max(shorter_side, 1e-20)));
}

float graver_clear(GraverParams params_11, GraverBounds bounds_1, GraverRay ray, GraverProbe probe_2, float clearance) {
    float climb = ray.direction.z;
    float pace = max(length(ray.direction.xy), 1e-6);
    float rise_2 = ((bounds_1.steepest * pace) + ray.spread);
    float by_slope = ((rise_2 < abs(climb)) ? 1000000.0 : (clearance / (rise_2 - climb)));
    if (!(GRAVER_LAYERS)) {
        return by_slope;
    }
    vec4 _e25 = graver_radii(params_11);
    vec4 by_layers = min((_e25 / vec4(pace)), ((vec4(clearance) - probe_2.rises) / vec4(max(-(climb), 1e-20))));
    return max(max(by_slope, by_layers.x), max(max(by_layers.y, by_layers.z), by_layers.w));
}

GraverMarch graver_march(GraverParams params_12, GraverBounds bounds_2, GraverRay ray_1) {
    float height_1 = 0.0;
    float t_3 = 0.0;
    float end_1 = 0.0;
    GraverRayPoint near_1 = GraverRayPoint(0.0, 0.0, 0.0, vec2(0.0), 0.0, 0.0, 0.0);
    GraverRayPoint far = GraverRayPoint(0.0, 0.0, 0.0, vec2(0.0), 0.0, 0.0, 0.0);
    float crest_gap = 1000000.0;
    GraverMarch march = GraverMarch(0.0, false, vec2(0.0), vec2(0.0), 0.0, 0.0, false);
    float probes = 0.0;
    bool local_101 = false;
    bool local_102 = false;
    bool local_103 = false;
    bool local_104 = false;
    bool local_105 = false;
    bool local_106 = false;
    float next = 0.0;
    bool local_107 = false;
    bool local_108 = false;
    bool local_109 = false;
    bool local_110 = false;
    bool local_111 = false;
    bool local_112 = false;
    bool local_113 = false;
    bool local_114 = false;
    bool local_115 = false;
    bool local_116 = false;
    bool local_117 = false;
    bool local_118 = false;
    bool local_119 = false;
    bool local_120 = false;
    bool local_121 = false;
    bool local_122 = false;
    vec2 heading_3 = ray_1.direction.xy;
    float pace_1 = max(length(heading_3), 1e-6);
    float climb_1 = ray_1.direction.z;
    vec2 _e13 = graver_on_surface(ray_1.pixel, ray_1.pixel.dx);
    vec2 _e17 = graver_on_surface(ray_1.pixel, ray_1.pixel.dy);
    vec2 sides_1 = vec2(length(_e13), length(_e17));
    float pixel_length = max(sides_1.x, sides_1.y);
    float range_2 = (bounds_2.high - bounds_2.low);
    float tolerance = ((pixel_length > 0.0) ? max((0.125 * min(sides_1.x, sides_1.y)), (2e-6 * range_2)) : (GRAVER_POINT_TOLERANCE * range_2));
    vec4 _e40 = graver_radii(params_12);
    float horizon = (GRAVER_LAYERS ? (_e40.x / pace_1) : 1000000.0);
    t_3 = ((climb_1 < 0.0) ? ((bounds_2.high / climb_1) - (pixel_length / max(pace_1, 0.25))) : 0.0);
    end_1 = (bounds_2.low / climb_1);
    float _e63 = t_3;
    near_1 = GraverRayPoint(_e63, 0.0, 1000000.0, vec2(0.0), 0.0, 0.0, 0.0);
    GraverRayPoint _e73 = near_1;
    far = _e73;
    float _e77 = t_3;
    march = GraverMarch(_e77, false, vec2(0.0), vec2(0.0), 0.0, 0.0, true);
    while(true) {
        float _e91 = t_3;
        GraverPixel _e93 = graver_moved(params_12, ray_1.pixel, (_e91 * heading_3));
        float _e95 = t_3;
        GraverProbe _e101 = graver_probe(params_12, _e93, (ray_1.origin + (_e95 * heading_3)), ray_1.extra_layers, heading_3, (8.0 * tolerance));
        vec2 slope_6 = _e101.height.yz;
        float _e104 = probes;
        if ((_e104 == 0.0)) {
            local_101 = (climb_1 > 0.0);
        } else {
            local_101 = false;
        }
        bool _e112 = local_101;
        if (_e112) {
            float _e115 = graver_span(slope_6, _e13, _e17);
            height_1 = (_e101.height.x + min(_e115, (2.0 * pixel_length)));
            float _e121 = height_1;
            end_1 = ((bounds_2.high - _e121) / (climb_1 - ray_1.spread));
        }
        float _e126 = height_1;
        float _e127 = t_3;
        float gap = ((_e126 + (climb_1 * _e127)) - _e101.height.x);
        float _e134 = t_3;
        float _e138 = graver_clear(params_12, bounds_2, ray_1, _e101, ((gap - (ray_1.spread * _e134)) - pixel_length));
        float clear = min(_e138, horizon);
        float _e140 = t_3;
        GraverRayPoint point = GraverRayPoint(_e140, gap, (climb_1 - dot(slope_6, heading_3)), slope_6, min((_e101.level / pace_1), horizon), clear, min(_e101.stride, horizon));
        if ((point.rate > ray_1.spread)) {
            float _e155 = near_1.rate;
            local_102 = (_e155 < ray_1.spread);
        } else {
            local_102 = false;
        }
        bool _e159 = local_102;
        if (_e159) {
            float _e163 = far.t;
            float _e165 = near_1.t;
            if ((_e163 > _e165)) {
                float _e170 = far.gap;
                local_104 = (_e170 < 0.0);
            } else {
                local_104 = false;
            }
            bool _e174 = local_104;
            local_103 = !(_e174);
        } else {
            local_103 = false;
        }
        bool is_past_crest = local_103;
        if (!((gap < 0.0))) {
            local_105 = is_past_crest;
        } else {
            local_105 = true;
        }
        bool _e184 = local_105;
        if (_e184) {
            far = point;
        } else {
            near_1 = point;
        }
        float newton = ((point.rate < 0.0) ? (-(gap) / point.rate) : 1000000.0);
        float _e194 = far.t;
        float _e196 = near_1.t;
        float span_4 = (_e194 - _e196);
        float _e199 = near_1.t;
        float _e203 = t_3;
        float _e205 = t_3;
        float _e208 = near_1.t;
        if (((_e205 + newton) > _e208)) {
            float _e212 = t_3;
            float _e215 = far.t;
            local_106 = ((_e212 + newton) < _e215);
        } else {
            local_106 = false;
        }
        bool _e218 = local_106;
        next = (_e218 ? (_e203 + newton) : (_e199 + (0.5 * span_4)));
        if ((span_4 > 0.0)) {
            float _e226 = far.gap;
            local_107 = (_e226 >= 0.0);
        } else {
            local_107 = false;
        }
        bool _e230 = local_107;
        if (_e230) {
            float _e232 = far.rate;
            float _e234 = near_1.rate;
            float bend_1 = (_e232 - _e234);
            float _e237 = far.rate;
            float _e240 = near_1.gap;
            float _e243 = far.gap;
            float along_4 = ((((_e237 * span_4) + _e240) - _e243) / bend_1);
            if ((along_4 > 0.0)) {
                local_108 = (along_4 < span_4);
            } else {
                local_108 = false;
            }
            bool is_between = local_108;
            float _e254 = near_1.gap;
            float _e256 = far.gap;
            float _e259 = near_1.gap;
            float _e261 = near_1.rate;
            float least = (is_between ? (_e259 + (_e261 * along_4)) : min(_e254, _e256));
            float _e266 = near_1.t;
            float edge_t = (_e266 + clamp(along_4, 0.0, span_4));
            vec2 _e271 = near_1.slope;
            vec2 _e273 = far.slope;
            float _e276 = near_1.rate;
            float _e280 = graver_span(mix(_e271, _e273, ((ray_1.spread - _e276) / bend_1)), _e13, _e17);
            float reach_2 = (_e280 + (ray_1.spread * edge_t));
            float _e287 = near_1.level;
            bool is_clear = (least > (reach_2 + ((0.25 * bend_1) * max((span_4 - _e287), 0.0))));
            float _e294 = crest_gap;
            if (!((abs((gap - _e294)) < (tolerance + (0.02 * reach_2))))) {
                local_109 = (span_4 < tolerance);
            } else {
                local_109 = true;
            }
            bool is_found = local_109;
            float _e308 = near_1.t;
            next = (_e308 + (is_between ? along_4 : (0.5 * span_4)));
            crest_gap = (is_between ? least : 1000000.0);
            if (!(is_clear)) {
                local_110 = is_found;
            } else {
                local_110 = true;
            }
            bool _e319 = local_110;
            if (_e319) {
                float cover = clamp((1.0 - (least / reach_2)), 0.0, 1.0);
                float _e326 = march.edge_t;
                float _e332 = march.edge_cover;
                march.edge_t = ((cover > _e332) ? (edge_t - sqrt(((reach_2 * span_4) / bend_1))) : _e326);
                float _e337 = march.edge_cover;
                march.edge_cover = max(_e337, cover);
                GraverRayPoint _e339 = far;
                near_1 = _e339;
                crest_gap = 1000000.0;
            }
        }
        float _e342 = far.t;
        float _e344 = near_1.t;
        bool is_free = (_e342 <= _e344);
        if (is_free) {
            float _e352 = end_1;
            float _e354 = near_1.t;
            float _e357 = probes;
            float least_1 = max(((1.5 * min(sides_1.x, sides_1.y)) / pace_1), ((_e352 - _e354) / max((GRAVER_CROSSING_PROBES - _e357), 1.0)));
            float _e364 = near_1.stride;
            float _e366 = near_1.clear;
            float stride_2 = max(max(_e364, _e366), least_1);
            float _e370 = near_1.t;
            float _e372 = near_1.gap;
            float _e375 = near_1.rate;
            float _e378 = near_1.rate;
            float _e385 = end_1;
            next = min((_e370 + min(stride_2, ((_e378 < 0.0) ? (-(_e372) / _e375) : 1000000.0))), _e385);
        }
        if ((newton >= 0.0)) {
            local_111 = (newton < point.level);
        } else {
            local_111 = false;
        }
        bool is_landed = local_111;
        if ((abs(gap) < tolerance)) {
            local_112 = (point.rate < 0.0);
        } else {
            local_112 = false;
        }
        bool is_closed = local_112;
        if (!(is_landed)) {
            local_113 = is_closed;
        } else {
            local_113 = true;
        }
        bool _e409 = local_113;
        if (!(_e409)) {
            float _e414 = far.gap;
            if ((_e414 < 0.0)) {
                if (!((climb_1 > 0.0))) {
                    local_116 = (span_4 < tolerance);
                } else {
                    local_116 = true;
                }
                bool _e426 = local_116;
                local_115 = _e426;
            } else {
                local_115 = false;
            }
            bool _e428 = local_115;
            local_114 = _e428;
        } else {
            local_114 = true;
        }
        bool _e430 = local_114;
        march.is_hit = _e430;
        float limit = ((2.0 * tolerance) / abs(climb_1));
        float _e436 = t_3;
        float _e442 = t_3;
        march.t = (is_landed ? (_e442 + newton) : (_e436 + (is_closed ? clamp(newton, -(limit), limit) : 0.0)));
        march.slope = (slope_6 - _e101.wall);
        march.wall = _e101.wall;
        if (!(_e101.is_decoded)) {
            float _e457 = t_3;
            if (((abs(gap) - (ray_1.spread * _e457)) > (0.75 * bounds_2.steepest))) {
                bool _e467 = march.is_hit;
                local_118 = !(_e467);
            } else {
                local_118 = false;
            }
            bool _e470 = local_118;
            local_117 = _e470;
        } else {
            local_117 = true;
        }
        bool _e472 = local_117;
        march.is_decoded = _e472;
        if (is_free) {
            float _e476 = near_1.t;
            float _e478 = near_1.level;
            float _e480 = near_1.clear;
            float _e487 = end_1;
            local_119 = ((_e476 + ((climb_1 > 0.0) ? max(_e478, _e480) : 0.0)) >= _e487);
        } else {
            local_119 = false;
        }
        bool is_out = local_119;
        float _e491 = next;
        t_3 = _e491;
        float _e492 = probes;
        probes = (_e492 + 1.0);
        bool _e496 = march.is_hit;
        if (!(_e496)) {
            local_120 = is_out;
        } else {
            local_120 = true;
        }
        bool _e501 = local_120;
        if (!(_e501)) {
            bool _e506 = march.is_decoded;
            local_121 = !(_e506);
        } else {
            local_121 = true;
        }
        bool _e509 = local_121;
        if (!(_e509)) {
            float _e513 = probes;
            local_122 = (_e513 >= GRAVER_MAX_PROBES);
        } else {
            local_122 = true;
        }
        bool _e517 = local_122;
        if (_e517) {
            break;
        }
    }
    GraverMarch _e518 = march;
    return _e518;
}

GraverRay graver_view_ray(GraverBounds bounds_3, GraverPixel pixel_30, vec3 to_eye) {
    float _e7 = graver_depth_share(bounds_3, pixel_30);
    vec2 across_1 = (vec2(-(to_eye.x), to_eye.y) * _e7);
    return GraverRay(pixel_30, 0u, vec2(0.0), normalize(vec3(across_1, -(max(to_eye.z, (0.001 * length(to_eye)))))), 0.0);
}

GraverRay graver_light_ray(GraverPixel pixel_31, vec3 to_light, float radians_) {
    float level_9 = length(to_light.xy);
    vec2 across_2 = ((level_9 > 0.0) ? (vec2(to_light.x, -(to_light.y)) / vec2(level_9)) : vec2(1.0, 0.0));
    vec2 middle_2 = normalize(vec2(level_9, to_light.z));
    vec2 aside = (sin(radians_) * vec2(-(middle_2.y), middle_2.x));
    vec2 top = normalize(max(((cos(radians_) * middle_2) + aside), vec2(0.001)));
    vec2 bottom = normalize(max(((cos(radians_) * middle_2) - aside), vec2(0.001)));
    float _e47 = graver_cross(bottom, top);
    return GraverRay(pixel_31, 0u, vec2(0.0), vec3((across_2 * top.x), top.y), (_e47 / bottom.x));
}

vec2 graver_light_share(GraverParams params_13, GraverBounds bounds_4, GraverRay ray_2, vec3 to_light_1, float radians_1) {
    GraverMarch _e5 = graver_march(params_13, bounds_4, ray_2);
    float below_horizon = (0.5 - ((0.5 * (normalize(to_light_1).z - 1e-20)) / max(radians_1, 1e-20)));
    float hidden = (_e5.is_hit ? 1.0 : smoothstep(0.0, 1.0, max(_e5.edge_cover, below_horizon)));
    float _e26 = graver_depth_share(bounds_4, ray_2.pixel);
    return vec2((1.0 - (hidden * _e26)), float(_e5.is_decoded));
}

GraverPixel graver_pixel_along(GraverParams params_14, GraverRay ray_3, float t_4, vec2 slope_2) {
    GraverPixel pixel_32 = GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0));
    GraverPixel _e8 = graver_moved(params_14, ray_3.pixel, (t_4 * ray_3.direction.xy));
    pixel_32 = _e8;
    GraverPixel _e10 = pixel_32;
    vec2 _e13 = graver_on_page_step(_e10, ray_3.direction.xy);
    vec2 slide = (_e13 / vec2(max((dot(slope_2, ray_3.direction.xy) - ray_3.direction.z), (-0.5 * ray_3.direction.z))));
    vec2 _e28 = pixel_32.dx;
    GraverPixel _e29 = pixel_32;
    vec2 _e31 = pixel_32.dx;
    vec2 _e32 = graver_on_surface(_e29, _e31);
    pixel_32.dx = (_e28 - (slide * dot(slope_2, _e32)));
    vec2 _e37 = pixel_32.dy;
    GraverPixel _e38 = pixel_32;
    vec2 _e40 = pixel_32.dy;
    vec2 _e41 = graver_on_surface(_e38, _e40);
    pixel_32.dy = (_e37 - (slide * dot(slope_2, _e41)));
    GraverPixel _e45 = pixel_32;
    return _e45;
}

vec3 graver_wall_facet(GraverRay ray_4, vec2 wall) {
    vec2 _e2 = graver_unit(wall);
    return vec3((_e2 * min(length(wall), 240.0)), clamp(((0.5 * dot(wall, ray_4.direction.xy)) / -(ray_4.direction.z)), 0.0, 1.0));
}

float graver_normal_variance(GraverFacets facets_1, vec3 mean) {
    return clamp(((1.0 - dot(mean, mean)) + ((1.0 - facets_1.weights.x) * facets_1.variance)), 0.0, 1.0);
}

GraverSample graver_sample_over(vec2 uv_4, vec2 uv_dx, vec2 uv_dy, vec3 base_4) {
    vec2 extent = graver_params.extent;
    GraverParams _e8 = graver_params;
    GraverParams _e10 = graver_params;
    GraverPixel _e16 = graver_pixel(_e10, vec2(0.0), (uv_4 * extent), (uv_dx * extent), (uv_dy * extent));
    GraverRelief _e17 = graver_relief(_e8, _e16);
    GraverFacets _e19 = graver_facets(_e17.slopes, base_4);
    vec3 mean_3 = (mat3x3(_e19.bare, _e19.first, _e19.second) * _e19.weights);
    float _e31 = graver_params.width;
    float _e37 = graver_normal_variance(_e19, mean_3);
    return GraverSample(normalize(mean_3), _e17.height, min((_e17.distance_ / _e31), 1.0), _e17.slopes.filled, _e37, _e17.layer, _e17.along);
}

GraverSample graver_sample(vec2 uv_5, vec2 uv_dx_1, vec2 uv_dy_1) {
    GraverSample _e7 = graver_sample_over(uv_5, uv_dx_1, uv_dy_1, vec3(0.0, 0.0, 1.0));
    return _e7;
}

GraverBounds graver_bounds(GraverParams params_15) {
    vec2 lows = vec2(0.0);
    vec2 highs = vec2(0.0);
    vec2 steepest = vec2(0.0);
    float step_9 = 0.0;
    bool _e1 = graver_has_table();
    if (_e1) {
        vec3 _e3 = graver_table_bounds(32u);
        return GraverBounds(_e3.x, _e3.y, _e3.z);
    }
    GraverMap _e9 = graver_map(params_15, 0);
    bool loop_init = true;
    while(true) {
        if (!loop_init) {
            float _e60 = step_9;
            step_9 = (_e60 + 1.0);
        }
        loop_init = false;
        float _e21 = step_9;
        if ((_e21 <= 16.0)) {
        } else {
            break;
        }
        {
            float _e25 = step_9;
            float d_8 = ((params_15.width * _e25) / 16.0);
            GraverField field_12 = GraverField(d_8, vec2(0.0), true, 1000000.0, vec2(0.0), 0u);
            float _e41 = graver_height(_e9, 0, field_12);
            float _e43 = graver_height(_e9, 1, field_12);
            vec2 heights_1 = ((params_15.steepness * params_15.width) * vec2(_e41, _e43));
            vec2 _e46 = lows;
            lows = min(_e46, heights_1);
            vec2 _e48 = highs;
            highs = max(_e48, heights_1);
            vec2 _e50 = steepest;
            vec2 _e52 = graver_wall(_e9, 0, d_8);
            vec2 _e55 = graver_wall(_e9, 1, d_8);
            steepest = max(_e50, abs(vec2(_e52.x, _e55.x)));
        }
    }
    bool _e63 = graver_has_two_slices(_e9);
    vec2 counts_1 = vec2(1.0, float(_e63));
    vec2 _e67 = highs;
    vec2 _e68 = lows;
    float margin_1 = (0.05 * dot(counts_1, (_e67 - _e68)));
    vec2 _e73 = lows;
    vec2 _e76 = highs;
    vec2 _e79 = steepest;
    return GraverBounds((dot(counts_1, _e73) - margin_1), (dot(counts_1, _e76) + margin_1), (1.5 * dot(counts_1, _e79)));
}

GraverHit graver_trace(vec2 uv_6, vec2 uv_dx_2, vec2 uv_dy_2, vec3 to_eye_1) {
    vec2 extent_1 = graver_params.extent;
    GraverParams _e8 = graver_params;
    GraverBounds _e9 = graver_bounds(_e8);
    GraverParams _e11 = graver_params;
    GraverPixel _e17 = graver_pixel(_e11, vec2(0.0), (uv_6 * extent_1), (uv_dx_2 * extent_1), (uv_dy_2 * extent_1));
    GraverRay _e18 = graver_view_ray(_e9, _e17, to_eye_1);
    GraverParams _e20 = graver_params;
    GraverMarch _e21 = graver_march(_e20, _e9, _e18);
    GraverParams _e23 = graver_params;
    GraverPixel _e26 = graver_pixel_along(_e23, _e18, _e21.t, _e21.slope);
    vec2 heading_4 = (_e18.direction.xy / extent_1);
    vec3 _e31 = graver_wall_facet(_e18, _e21.wall);
    return GraverHit((uv_6 + (_e21.t * heading_4)), (_e26.dx / extent_1), (_e26.dy / extent_1), (uv_6 + (_e21.edge_t * heading_4)), _e21.edge_cover, normalize(vec3(-(_e31.x), _e31.y, 1.0)), _e31.z);
}

float graver_shadow(vec2 uv_7, vec2 uv_dx_3, vec2 uv_dy_3, vec3 to_light_2, float radians_2) {
    vec2 extent_2 = graver_params.extent;
    GraverParams _e9 = graver_params;
    GraverBounds _e10 = graver_bounds(_e9);
    GraverParams _e12 = graver_params;
    GraverPixel _e18 = graver_pixel(_e12, vec2(0.0), (uv_7 * extent_2), (uv_dx_3 * extent_2), (uv_dy_3 * extent_2));
    GraverRay _e19 = graver_light_ray(_e18, to_light_2, radians_2);
    GraverParams _e21 = graver_params;
    vec2 _e22 = graver_light_share(_e21, _e10, _e19, to_light_2, radians_2);
    return _e22.x;
}

uint graver_page_of(GraverMap map_28) {
    vec4 _e3 = graver_map_texel(map_28.index, 3);
    return uint(_e3.w);
}

GraverMap graver_map_on_its_page(GraverMap map_29) {
    GraverMap placed = GraverMap(GraverParams(vec2(0.0), vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 0, 0, 0, false, false, 0.0, 0.0, 0.0, uvec3(0u), vec3(0.0));
    vec4 _e3 = graver_map_texel(map_29.index, 5);
    placed = map_29;
    placed.params.extent = _e3.xy;
    placed.params.wrap = _e3.zw;
    GraverMap _e11 = placed;
    return _e11;
}

vec2 graver_bare_tint(GraverMap map_30, GraverSlopes slopes_6) {
    float filled_1 = clamp((slopes_6.filled / max((1.0 - slopes_6.coverage), 0.001)), 0.0, 1.0);
    return (filled_1 * vec2(1.0, clamp((-(map_30.params.fills) * sign(map_30.params.steepness)), 0.0, 1.0)));
}

vec2 graver_cut_tint(GraverMap map_31, GraverInlay inlay, float t_5, float span_1, float height_2) {
    bool local_123 = false;
    float fade_2 = (inlay.fade * inlay.reach);
    float edge_3 = clamp((0.5 + (((inlay.reach - (0.5 * fade_2)) - t_5) / max(span_1, fade_2))), 0.0, 1.0);
    if ((inlay.reach >= 1.0)) {
        local_123 = (fade_2 == 0.0);
    } else {
        local_123 = false;
    }
    bool _e26 = local_123;
    float inlaid = (_e26 ? 1.0 : edge_3);
    return vec2(inlaid, clamp((-(height_2) * sign(map_31.params.steepness)), 0.0, 1.0));
}

bool graver_is_filtered() {
    return true;
}

float graver_filter_span(vec2 gradient_2, GraverPixel pixel_33) {
    vec2 _e3 = graver_on_surface(pixel_33, pixel_33.dx);
    vec2 _e5 = graver_on_surface(pixel_33, pixel_33.dy);
    float _e6 = graver_span(gradient_2, _e3, _e5);
    bool _e7 = graver_is_filtered();
    return (_e7 ? _e6 : 1e-20);
}

vec3 graver_near_marks(GraverMap map_32, GraverInlay inlay_1, GraverRelief relief_6, GraverPixel pixel_34) {
    float t_9 = (relief_6.distance_ / map_32.params.width);
    float _e9 = graver_filter_span(relief_6.gradient, pixel_34);
    float span_5 = max((_e9 / map_32.params.width), 1e-20);
    vec2 below_4 = clamp((vec2(0.5) + (vec2((inlay_1.reach - t_9), (-(inlay_1.reach) - t_9)) / vec2(span_5))), vec2(0.0), vec2(1.0));
    vec2 _e28 = graver_cut_tint(map_32, inlay_1, t_9, span_5, relief_6.height);
    return vec3(_e28, (below_4.x - below_4.y));
}

float graver_first_mean_shade() {
    GraverParams _e1 = graver_params;
    GraverMap _e3 = graver_map(_e1, 0);
    vec2 _e5 = graver_profile(_e3, 0.25);
    vec2 _e8 = graver_profile(_e3, 0.75);
    vec2 heights_2 = vec2(_e5.x, _e8.x);
    return dot(vec2(0.5), clamp((-(heights_2) * sign(_e3.params.steepness)), vec2(0.0), vec2(1.0)));
}

vec3 graver_distant_marks(GraverMap map_33, GraverInlay inlay_2, vec3 near_2, GraverRelief relief_7, GraverPixel pixel_35) {
    float _e5 = graver_first_mean_shade();
    float mean_shade = (GRAVER_LAYERS ? clamp((-(map_33.mean_height) * sign(map_33.params.steepness)), 0.0, 1.0) : _e5);
    vec3 means_1 = vec3((inlay_2.reach * (1.0 - (0.5 * inlay_2.fade))), mean_shade, (relief_7.slopes.coverage * inlay_2.reach));
    float _e29 = graver_filter_span(relief_7.gradient, pixel_35);
    float _e30 = graver_pixel_length(pixel_35);
    float span_6 = max(_e29, (0.3 * _e30));
    bool _e40 = graver_is_swept(map_33);
    float share_7 = (_e40 ? 1.0 : smoothstep(0.3, 1.5, (span_6 / map_33.params.width)));
    float _e43 = graver_distant_share(pixel_35);
    return mix(near_2, means_1, (share_7 * _e43));
}

vec3 graver_relief_marks(GraverMap map_34, GraverInlay inlay_3, GraverRelief relief_8, GraverPixel pixel_36) {
    vec3 marks = vec3(0.0);
    vec3 _e4 = graver_near_marks(map_34, inlay_3, relief_8, pixel_36);
    marks = _e4;
    if (GRAVER_FILTER_DISTANT) {
        vec3 _e8 = marks;
        vec3 _e9 = graver_distant_marks(map_34, inlay_3, _e8, relief_8, pixel_36);
        marks = _e9;
    }
    vec3 _e10 = marks;
    return clamp(max(_e10, (relief_8.slopes.filled * vec3(1.0, 0.0, 1.0))), vec3(0.0), vec3(1.0));
}

float graver_shade_strength(GraverMap map_35) {
    return min((2.0 * abs(map_35.params.steepness)), 1.0);
}

GraverSlopes graver_corner_slopes(GraverMap map_36, ivec2 corner_2, int slice_18) {
    bool local_124 = false;
    if ((slice_18 == 0)) {
        bool _e7 = graver_is_swept(map_36);
        local_124 = _e7;
    } else {
        local_124 = false;
    }
    bool _e9 = local_124;
    if (_e9) {
        vec2 at_3 = min(vec2(corner_2), map_36.params.extent);
        GraverPixel _e23 = graver_pixel(map_36.params, floor(at_3), fract(at_3), vec2(1.0, 0.0), vec2(0.0, 1.0));
        GraverRelief _e26 = graver_slice_relief(map_36, _e23, 0, true);
        return _e26.slopes;
    }
    GraverAddress _e35 = graver_address(min(corner_2, ivec2(ceil(map_36.params.extent))), (map_36.first_slice + slice_18));
    GraverField _e38 = graver_corner(_e35, ivec2(0));
    GraverSlopes _e45 = graver_pixel_slopes(map_36, slice_18, _e38, vec2(1.0, 0.0), vec2(0.0, 1.0));
    return _e45;
}

bool graver_are_bare(GraverMap map_37, ivec2 low, ivec2 past, int slice_19) {
    ivec2 high = min(past, ivec2(ceil(map_37.params.extent)));
    int index_11 = (map_37.first_slice + slice_19);
    GraverAddress _e11 = graver_address(low, index_11);
    GraverAddress _e13 = graver_address(high, index_11);
    GraverAddress _e19 = graver_address(ivec2(low.x, high.y), index_11);
    GraverAddress _e25 = graver_address(ivec2(high.x, low.y), index_11);
    return (((_e11.is_bare && _e13.is_bare) && _e19.is_bare) && _e25.is_bare);
}

GraverPrefiltered graver_prefiltered(vec2 position) {
    GraverMap map_38 = GraverMap(GraverParams(vec2(0.0), vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 0, 0, 0, false, false, 0.0, 0.0, 0.0, uvec3(0u), vec3(0.0));
    bool local_125 = false;
    GraverPrefiltered sums = GraverPrefiltered(vec4(0.0), vec4(0.0));
    vec2 corner_3 = vec2(0.0);
    GraverSlopes slopes_7 = GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0);
    bool local_126 = false;
    GraverParams _e2 = graver_params;
    GraverMap _e4 = graver_map(_e2, 0);
    map_38 = _e4;
    float _e8 = map_38.level_square.z;
    if ((_e8 > 0.0)) {
        float _e13 = map_38.level_square.z;
        vec2 square_2 = floor((position / vec2(_e13)));
        vec4 _e19 = graver_map_texel(0, 4);
        float columns = _e19.w;
        GraverParams _e22 = graver_params;
        GraverMap _e28 = graver_map(_e22, int((square_2.x + (square_2.y * columns))));
        GraverMap _e29 = graver_map_on_its_page(_e28);
        map_38 = _e29;
    }
    GraverMap _e30 = map_38;
    vec2 _e31 = graver_level_size(_e30);
    vec3 _e34 = map_38.level_square;
    vec2 within_3 = (floor(position) - _e34.xy);
    vec2 _e50 = map_38.params.wrap;
    vec2 texel_2 = mix(min(within_3, (_e31 - vec2(1.0))), (within_3 - (_e31 * floor(((within_3 + vec2(0.5)) / _e31)))), greaterThan(_e50, vec2(0.0)));
    vec2 _e57 = map_38.params.extent;
    vec2 ratio = (_e57 / _e31);
    vec2 start_4 = ((texel_2 * ratio) + vec2(0.5));
    vec2 end_5 = (start_4 + ratio);
    GraverMap _e64 = map_38;
    bool _e68 = graver_are_bare(_e64, ivec2(start_4), ivec2(end_5), 0);
    if (_e68) {
        GraverMap _e71 = map_38;
        GraverMap _e74 = map_38;
        bool _e75 = graver_has_two_slices(_e74);
        bool _e77 = graver_are_bare(_e71, ivec2(start_4), ivec2(end_5), int(_e75));
        local_125 = _e77;
    } else {
        local_125 = false;
    }
    bool is_even = local_125;
    corner_3 = floor(start_4);
    while(true) {
        GraverMap _e88 = map_38;
        vec2 _e89 = corner_3;
        GraverSlopes _e92 = graver_corner_slopes(_e88, ivec2(_e89), 0);
        slopes_7 = _e92;
        GraverMap _e94 = map_38;
        bool _e95 = graver_has_two_slices(_e94);
        if (_e95) {
            GraverSlopes _e96 = slopes_7;
            GraverMap _e97 = map_38;
            vec2 _e98 = corner_3;
            GraverSlopes _e101 = graver_corner_slopes(_e97, ivec2(_e98), 1);
            GraverSlopes _e102 = graver_add_slopes(_e96, _e101);
            slopes_7 = _e102;
        }
        vec2 _e103 = corner_3;
        vec2 _e108 = corner_3;
        vec2 shares_3 = ((min((_e103 + vec2(1.0)), end_5) - max(_e108, start_4)) / ratio);
        float share_8 = (is_even ? 1.0 : (shares_3.x * shares_3.y));
        vec4 _e118 = sums.means;
        vec2 _e120 = slopes_7.mean;
        float _e122 = slopes_7.coverage;
        float _e124 = slopes_7.override_weight;
        sums.means = (_e118 + (share_8 * vec4(_e120, _e122, _e124)));
        vec4 _e129 = sums.squares;
        vec3 _e131 = slopes_7.square;
        float _e133 = slopes_7.filled;
        sums.squares = (_e129 + (share_8 * vec4(_e131, _e133)));
        float _e140 = corner_3.y;
        vec2 _e144 = corner_3;
        float _e150 = corner_3.x;
        corner_3 = (((_e150 + 1.0) < end_5.x) ? (_e144 + vec2(1.0, 0.0)) : vec2(floor(start_4.x), (_e140 + 1.0)));
        if (!(is_even)) {
            float _e160 = corner_3.y;
            local_126 = (_e160 >= end_5.y);
        } else {
            local_126 = true;
        }
        bool _e164 = local_126;
        if (_e164) {
            break;
        }
    }
    GraverPrefiltered _e165 = sums;
    return _e165;
}

GraverLook graver_bare_look(vec3 normal_1, vec4 finish, float roughness) {
    return GraverLook(normal_1, 0.0, finish, roughness, 0.0, 0.0);
}

GraverLook graver_look_at(GraverLook bare, GraverPixel pixel_37, vec2 offset_5, uint extra_layers_1) {
    GraverLook look = GraverLook(vec3(0.0), 0.0, vec4(0.0), 0.0, 0.0, 0.0);
    GraverStack stack_2 = GraverStack(GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0), vec2(0.0), 0u, 0, vec2(0.0));
    vec4 marks_1 = vec4(0.0);
    GraverStep step_10 = GraverStep(0, 0, 0, 0);
    GraverOnPage on_2 = GraverOnPage(GraverMap(GraverParams(vec2(0.0), vec2(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0), 0, 0, 0, false, false, 0.0, 0.0, 0.0, uvec3(0u), vec3(0.0)), GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0)), mat2x2(0.0), 0.0);
    GraverRelief relief_9 = GraverRelief(GraverSlopes(vec2(0.0), 0.0, 0.0, vec3(0.0), 0.0), 0.0, 0.0, 0.0, vec2(0.0), 0.0, 0);
    bool local_127 = false;
    look = bare;
    GraverParams _e7 = graver_params;
    uint _e8 = graver_layers_at(_e7, pixel_37);
    GraverStack _e13 = graver_begin((GRAVER_LAYERS ? (_e8 | extra_layers_1) : 1u));
    stack_2 = _e13;
    while(true) {
        step_10 = GraverStep(0, 3, 0, 0);
        if (GRAVER_LAYERS) {
            int _e27 = stack_2.step_;
            GraverStep _e28 = graver_step(_e27);
            step_10 = _e28;
        }
        uint _e30 = stack_2.layers;
        uint _e31 = graver_first_trailing_bit(_e30);
        GraverInlay _e32 = graver_load_inlay(_e31);
        GraverParams _e34 = graver_params;
        int _e36 = step_10.map;
        GraverMap _e37 = graver_map(_e34, _e36);
        GraverOnPage _e38 = graver_on_page(_e37, pixel_37, offset_5);
        on_2 = _e38;
        GraverMap _e41 = on_2.map;
        GraverPixel _e43 = on_2.pixel;
        GraverRelief _e44 = graver_map_relief(_e41, _e43);
        relief_9 = _e44;
        int _e47 = step_10.action;
        if ((_e47 >= GRAVER_CARRY)) {
            GraverMap _e51 = on_2.map;
            GraverRelief _e52 = relief_9;
            GraverPixel _e54 = on_2.pixel;
            vec3 _e55 = graver_relief_marks(_e51, _e32, _e52, _e54);
            GraverMap _e57 = on_2.map;
            GraverSlopes _e59 = relief_9.slopes;
            vec2 _e60 = graver_bare_tint(_e57, _e59);
            float _e64 = relief_9.slopes.coverage;
            vec2 tint = mix(_e60, _e55.xy, clamp(_e64, 0.0, 1.0));
            float _e68 = relief_9.height;
            float _e72 = on_2.map.params.steepness;
            float rise_3 = clamp((_e68 * sign(_e72)), 0.0, 1.0);
            vec4 _e76 = marks_1;
            float _e79 = stack_2.clip.x;
            GraverMap _e83 = on_2.map;
            float _e84 = graver_shade_strength(_e83);
            marks_1 = max(_e76, (_e79 * vec4(tint.x, (tint.y * _e84), _e55.z, rise_3)));
        }
        GraverSlopes _e92 = relief_9.slopes;
        mat2x2 _e94 = on_2.turn;
        GraverSlopes _e95 = graver_transform_slopes(_e92, _e94);
        relief_9.slopes = _e95;
        mat2x2 _e99 = on_2.turn;
        vec2 _e102 = on_2.pixel.dx;
        on_2.pixel.dx = (_e99 * _e102);
        mat2x2 _e107 = on_2.turn;
        vec2 _e110 = on_2.pixel.dy;
        on_2.pixel.dy = (_e107 * _e110);
        GraverStack _e112 = stack_2;
        GraverStep _e113 = step_10;
        GraverMap _e115 = on_2.map;
        GraverRelief _e116 = relief_9;
        GraverPixel _e118 = on_2.pixel;
        float _e121 = graver_params.width;
        GraverStack _e122 = graver_advance(_e112, _e113, _e115, _e116, _e118, _e121);
        stack_2 = _e122;
        int _e124 = step_10.action;
        if ((_e124 >= GRAVER_ADD)) {
            float _e129 = marks_1.x;
            float _e133 = stack_2.kept.y;
            float inlaid_1 = ((_e32.opacity * _e129) * _e133);
            vec4 _e137 = look.finish;
            look.finish = mix(_e137, _e32.finish, inlaid_1);
            float _e142 = look.roughness;
            look.roughness = mix(_e142, _e32.roughness, inlaid_1);
            vec2 _e147 = stack_2.kept;
            float _e149 = look.shade;
            float _e151 = marks_1.y;
            float _e155 = look.shade;
            float _e157 = marks_1.w;
            float _e162 = marks_1.y;
            int _e165 = step_10.action;
            look.shade = ((_e165 == GRAVER_ADD) ? max((_e155 * (1.0 - _e157)), _e162) : dot(_e147, vec2(_e149, _e151)));
            float _e171 = look.wire;
            float _e173 = marks_1.z;
            look.wire = max(_e171, _e173);
            marks_1 = vec4(0.0);
        }
        if (!(!(GRAVER_LAYERS))) {
            uint _e184 = stack_2.layers;
            local_127 = (_e184 == 0u);
        } else {
            local_127 = true;
        }
        bool _e188 = local_127;
        if (_e188) {
            break;
        }
    }
    GraverSlopes _e191 = stack_2.below.slopes;
    GraverFacets _e193 = graver_facets(_e191, bare.normal);
    vec3 mean_4 = (mat3x3(_e193.bare, _e193.first, _e193.second) * _e193.weights);
    look.normal = normalize(mean_4);
    float _e203 = graver_normal_variance(_e193, mean_4);
    look.variance = _e203;
    GraverLook _e204 = look;
    return _e204;
}

GraverLook graver_mix_looks(GraverLook a_7, GraverLook b_7, float share_3) {
    vec4 shares_4 = mix(vec4(a_7.variance, a_7.roughness, a_7.shade, a_7.wire), vec4(b_7.variance, b_7.roughness, b_7.shade, b_7.wire), share_3);
    return GraverLook(normalize(mix(a_7.normal, b_7.normal, share_3)), shares_4.x, mix(a_7.finish, b_7.finish, share_3), shares_4.y, shares_4.z, shares_4.w);
}

GraverLook graver_look(GraverLook bare_1, GraverPixel pixel_38, vec3 to_eye_2, uint extra_layers_2) {
    GraverRay ray_5 = GraverRay(GraverPixel(ivec2(0), vec2(0.0), vec2(0.0), vec2(0.0), false, false, vec2(0.0), vec3(0.0)), 0u, vec2(0.0), vec3(0.0), 0.0);
    GraverMarch march_1 = GraverMarch(0.0, true, vec2(0.0), vec2(0.0), 0.0, 0.0, true);
    GraverLook look_1 = GraverLook(vec3(0.0), 0.0, vec4(0.0), 0.0, 0.0, 0.0);
    float share_4 = 1.0;
    GraverLook seen = GraverLook(vec3(0.0), 0.0, vec4(0.0), 0.0, 0.0, 0.0);
    if (!(GRAVER_PARALLAX)) {
        GraverLook _e9 = graver_look_at(bare_1, pixel_38, vec2(0.0), extra_layers_2);
        return _e9;
    }
    GraverParams _e11 = graver_params;
    GraverBounds _e12 = graver_bounds(_e11);
    GraverRay _e20 = graver_view_ray(_e12, pixel_38, vec3(to_eye_2.xy, max(to_eye_2.z, (GRAVER_LOWEST_VIEW * length(to_eye_2)))));
    ray_5 = _e20;
    ray_5.extra_layers = extra_layers_2;
    float _e34 = graver_depth_share(_e12, pixel_38);
    if ((_e34 > 0.0)) {
        GraverParams _e38 = graver_params;
        GraverRay _e39 = ray_5;
        GraverMarch _e40 = graver_march(_e38, _e12, _e39);
        march_1 = _e40;
    }
    look_1 = bare_1;
    while(true) {
        GraverParams _e45 = graver_params;
        GraverRay _e46 = ray_5;
        float _e48 = march_1.t;
        vec2 _e50 = march_1.slope;
        GraverPixel _e51 = graver_pixel_along(_e45, _e46, _e48, _e50);
        float _e53 = march_1.t;
        vec3 _e55 = ray_5.direction;
        GraverLook _e58 = graver_look_at(bare_1, _e51, (_e53 * _e55.xy), extra_layers_2);
        seen = _e58;
        GraverRay _e60 = ray_5;
        vec2 _e62 = march_1.wall;
        vec3 _e63 = graver_wall_facet(_e60, _e62);
        vec3 _e66 = seen.normal;
        seen.normal = mix(_e66, normalize(vec3(-(_e63.x), _e63.y, 1.0)), _e63.z);
        GraverLook _e75 = look_1;
        GraverLook _e76 = seen;
        float _e77 = share_4;
        GraverLook _e78 = graver_mix_looks(_e75, _e76, _e77);
        look_1 = _e78;
        float _e80 = march_1.edge_cover;
        share_4 = _e80;
        float _e82 = march_1.edge_t;
        march_1 = GraverMarch(_e82, true, vec2(0.0), vec2(0.0), 0.0, 0.0, true);
        float _e92 = share_4;
        if (!((_e92 > 0.0))) {
            break;
        }
    }
    GraverLook _e96 = look_1;
    return _e96;
}

#ifndef GRAVER_OWN_BINDINGS
smooth in vec2 _vs2fs_location0;
layout(location = 0) out vec4 _fs2p_location0;
void main() {
    vec2 uv = _vs2fs_location0;
    GraverHit hit = GraverHit(vec2(0.0), vec2(0.0), vec2(0.0), vec2(0.0), 0.0, vec3(0.0), 0.0);
    float lit = 1.0;
    vec3 above_1 = vec3(0.0, 0.0, 1.0);
    vec2 _e5 = dFdx(uv);
    vec2 _e6 = dFdy(uv);
    hit = GraverHit(uv, _e5, _e6, uv, 0.0, above_1, 0.0);
    if (GRAVER_EXAMPLE_HAS_DEPTH) {
        vec2 _e16 = hit.uv;
        vec2 _e18 = hit.uv_dx;
        vec2 _e20 = hit.uv_dy;
        GraverHit _e21 = graver_trace(_e16, _e18, _e20, above_1);
        hit = _e21;
        vec2 _e23 = hit.uv;
        vec2 _e25 = hit.uv_dx;
        vec2 _e27 = hit.uv_dy;
        float _e29 = graver_shadow(_e23, _e25, _e27, above_1, 0.0);
        lit = _e29;
    }
    vec2 _e31 = hit.uv;
    vec2 _e33 = hit.uv_dx;
    vec2 _e35 = hit.uv_dy;
    GraverSample _e36 = graver_sample(_e31, _e33, _e35);
    float _e43 = lit;
    _fs2p_location0 = vec4((vec3(0.5) + (0.5 * _e36.normal)), _e43);
    return;
}
#endif

// For each page on the triangle: the UV and the stretch's xy and yy; and the page's right in view space, and the
// stretch's xx with the sign of the page's handedness.
varying vec4 graver_places[GRAVER_PAGES];
varying vec4 graver_frames[GRAVER_PAGES];

vec4 graver_in_view(mat3 view_from_object, vec4 frame) {
    return vec4(view_from_object * frame.xyz, determinant(view_from_object) < 0.0 ? -frame.w : frame.w);
}

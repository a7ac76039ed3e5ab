// Draws the finest level of the prefiltered slopes.

layout(location = 0) out vec4 means;
layout(location = 1) out vec4 squares;

// Each map is prefiltered on its own page.
GraverOnPage graver_on_page(GraverMap map, GraverPixel pixel, vec2 offset) {
    return GraverOnPage(map, pixel, mat2(1.0), 1.0);
}

void main() {
    GraverPrefiltered texel = graver_prefiltered(gl_FragCoord.xy);
    means = texel.means;
    squares = texel.squares;
}

// For hosts whose maps all lie on one page.

// `pixel` is on the first map's page, at `step` on the surface from the fragment.
fn graver_on_page(map: GraverMap, pixel: GraverPixel, step: vec2f) -> GraverOnPage {
    return GraverOnPage(map, pixel, mat2x2f(1.0, 0.0, 0.0, 1.0), 1.0);
}

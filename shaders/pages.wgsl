// Layers that lie on the model as labels of their own each have a page of their own. Page 0 is the scene's.

fn page_of(map: GraverMap) -> u32 {
    return u32(graver_map_texel(map.index, 3).w);
}

fn map_on_its_page(map: GraverMap) -> GraverMap {
    let page = graver_map_texel(map.index, 5);
    var placed = map;
    placed.params.extent = page.xy;
    placed.params.wrap = page.zw;
    return placed;
}

//! Which passes a frame takes.

use std::ops::Range;

use wgpu::{Face, TextureFormat};

use super::frame::Frame;
use super::pipelines::Pass;
use super::shaders::{EntryPoint, Page, Shading, Switches, Takes};
use crate::Method;
use crate::engraving::Engraving;
use crate::map::pyramid::DISTANT_FROM;
use crate::map::stack::Stack;
use crate::scene::material::Transparency;
use crate::scene::{Studio, View};

/// Holds sRGB values, which the shaders encode themselves.
pub(super) const PICTURE_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;

/// How the pixels of a frame reach the decoder. Both give the same picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// One pass that branches on the kind of cell. Best on hardware.
    SinglePass,
    /// A pass for each kind of pixel, masked by depth. Best on software, which pays for untaken branches.
    Masked,
}

pub(super) struct Draw {
    pub pass: Pass,
    pub columns: Range<u32>,
}

/// The draws of a frame in order. `engraved` runs to the right edge; columns left of it show an ordinary normal map.
pub(super) fn plan(
    engraving: &Engraving,
    stack: &Stack,
    map: Switches,
    route: Route,
    frame: &Frame,
    engraved: Range<u32>,
) -> Vec<Draw> {
    let (scene, surface, width) =
        (engraving.scene(), with_surface(Switches::default(), engraving, stack), engraved.end);
    let shows_normals = matches!(scene.view, View::Lit | View::Normal);
    let split = match scene.method {
        _ if !shows_normals => 0,
        Method::NormalMap => width,
        _ => engraved.start,
    };
    let filter_edges = scene.antialias && shows_normals;
    let filter_distant = filter_edges && frame.longest_sample > f64::from(DISTANT_FROM);
    let whole = Switches {
        filter_edges,
        filter_distant,
        has_distant_pixels: filter_distant,
        has_parallax: frame.is_deep && engraving.has_parallax(),
        has_shadows: frame.is_deep && engraving.has_shadows(),
        ..with_surface(map, engraving, stack)
    };
    // A cutout leaves holes in the depth buffer, so depth cannot mask it.
    let is_masked = route == Route::Masked && shows_normals && surface.shading != Shading::Cutout;
    let sides: &[_] =
        if surface.shading == Shading::Cutout { &[Some(Face::Back), Some(Face::Front)] } else { &[None] };

    let mut draws = Vec::new();
    let mut add = |entry, switches, sides: &[Option<Face>], columns: Range<u32>| {
        let pass = Pass {
            is_backdrop: entry == EntryPoint::DrawBackdrop,
            ..Pass::new(entry, switches, PICTURE_FORMAT)
        };
        draws.extend(
            sides
                .iter()
                .map(|&blended_side| Draw { pass: Pass { blended_side, ..pass }, columns: columns.clone() }),
        );
    };
    if surface.environment_is_loaded || surface.shading == Shading::Glass {
        add(EntryPoint::DrawBackdrop, Switches { page: Page::InUvs, ..surface }, &[None], 0..width);
    }
    let chain = if is_masked { masked_passes(whole) } else { vec![whole] };
    let entry = |switches: Switches| match switches {
        _ if switches.traces() => EntryPoint::DrawDeep,
        Switches { layers: true, .. } => EntryPoint::DrawLayers,
        _ => EntryPoint::DrawEngraved,
    };
    if whole.has_labels {
        // The overlay is small, so it is not worth compiling the passes between its first and its last.
        for switches in [chain[0]].into_iter().chain(is_masked.then_some(whole)) {
            add(entry(switches), Switches { has_other_pages: true, ..switches }, sides, 0..width);
        }
    }
    add(EntryPoint::DrawNormalMapped, surface, sides, 0..split);
    for switches in chain {
        add(entry(switches), switches, sides, split..width);
    }
    if surface.page.is_on_chart() && surface.shading != Shading::Cutout {
        // It reads nothing of the map, so one pipeline serves every drawing.
        let bare = Switches { page: Page::Nowhere, wraps: false, has_uv_copies: false, ..surface };
        add(EntryPoint::DrawEngraved, bare, sides, 0..width);
    }
    draws.retain(|draw| !draw.columns.is_empty());
    draws
}

/// `switches`, with those of the mesh, the material and the view added.
fn with_surface(switches: Switches, engraving: &Engraving, stack: &Stack) -> Switches {
    let (scene, mesh, page) = (engraving.scene(), engraving.mesh(), engraving.main_page());
    let appearance = scene.material.appearance();
    let unlit = Switches {
        view: scene.view,
        wraps: switches.wraps || page.wraps(),
        has_uv_copies: page.uv_copies().any(),
        page: match (page.label(), page.chart()) {
            (Some(_), _) => Page::AsLabel,
            (None, Some(_)) => Page::InChart,
            (None, None) => Page::InUvs,
        },
        is_sheet: scene.antialias && mesh.sheet_size.is_some(),
        has_part_maps: mesh.parts.iter().any(|part| part.material.is_some()),
        has_cutouts: appearance.keeps_own_finish
            && mesh.parts.iter().flat_map(|part| &part.material).any(|own| own.alpha_cutoff.is_some()),
        ..switches
    };
    let shading = match engraving.transparency() {
        Transparency::Cutout => Shading::Cutout,
        Transparency::Transmissive => Shading::Glass,
        Transparency::Opaque if engraving.finishes(stack).iter().any(|finish| finish.inlay.is_some()) => {
            Shading::Inlaid
        }
        Transparency::Opaque => Shading::Opaque,
    };
    let lit = Switches {
        shading,
        has_occlusion: engraving.has_shadows(),
        has_environment: scene.environment.is_some() || scene.studio != Studio::Classic,
        environment_is_loaded: scene.environment.is_some(),
        tone_map: scene.tone_map,
        ..unlit
    };
    if scene.view == View::Lit { lit } else { unlit }
}

/// The passes that together draw what `whole` does, cheapest first. The last takes whatever is left.
fn masked_passes(whole: Switches) -> Vec<Switches> {
    let plain = whole.without_cut_cells().without_list_cells();
    let mut passes =
        vec![Switches { takes: Takes::Simple, filter_edges: false, filter_distant: false, ..plain }];
    if whole.filter_distant {
        passes.push(Switches { takes: Takes::Distant, has_parallax: false, has_shadows: false, ..plain });
    }
    // A ray is too dear to be traced a third time, and often crosses both kinds of cell.
    if whole.list_cells && whole.cut_cells && !whole.traces() {
        passes.push(Switches { takes: Takes::Interpolated, ..whole.without_list_cells() });
        // A pixel in a list cell of one slice may be in a cut cell of another.
        passes.push(if whole.two_slices || whole.layers { whole } else { whole.without_cut_cells() });
    } else {
        passes.push(whole);
    }
    passes
}

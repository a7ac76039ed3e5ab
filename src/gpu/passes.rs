//! Which passes a frame takes.

use std::ops::Range;

use wgpu::{Face, TextureFormat};

use super::frame::{Detail, Frame};
use super::pipelines::Pass;
use super::shaders::{EntryPoint, Page, Shading, Switches, Takes};
use crate::engraving::Engraving;
use crate::map::pyramid::DISTANT_FROM;
use crate::map::stack::Stack;
use crate::scene::material::Transparency;
use crate::scene::{Studio, View};
use crate::{Method, Statistics};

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
    hides_backs: bool,
) -> Vec<Draw> {
    let (scene, width, is_plain) = (engraving.scene(), engraved.end, frame.detail == Detail::Plain);
    let with_surface = |switches: Switches| with_surface(switches, engraving, stack, is_plain);
    let map = if is_plain {
        Switches { patterns: false, ..map.without_cut_cells().without_list_cells() }
    } else {
        map
    };
    let surface = with_surface(Switches::default());
    let shows_normals = matches!(scene.view, View::Lit | View::Normal);
    let split = match scene.method {
        _ if !shows_normals => 0,
        Method::NormalMap => width,
        _ => engraved.start,
    };
    let filter_edges = scene.antialias && shows_normals && !is_plain;
    let filter_distant = filter_edges && frame.longest_sample > f64::from(DISTANT_FROM);
    let whole = Switches {
        filter_edges,
        filter_distant,
        levels: filter_distant && stack.needs_levels(frame.longest_sample as f32, frame.widest_sample as f32),
        has_distant_pixels: filter_distant,
        has_parallax: frame.is_deep && engraving.has_parallax(),
        has_shadows: frame.is_deep && engraving.has_shadows(),
        ..with_surface(map)
    };
    // A cutout leaves holes in the depth buffer, so depth cannot mask it.
    let is_masked =
        route == Route::Masked && shows_normals && !is_plain && surface.shading != Shading::Cutout;
    // What each draw of the mesh leaves out. A cutout is drawn from the back to the front.
    let is_blended = surface.shading == Shading::Cutout;
    let hidden = [(hides_backs && !surface.has_cutouts).then_some(Face::Back)];
    let sides = if is_blended { &[Some(Face::Front), Some(Face::Back)] } else { &hidden[..] };

    let mut draws = Vec::new();
    let mut add = |entry, switches, sides: &[Option<Face>], columns: Range<u32>| {
        let pass = Pass {
            is_backdrop: entry == EntryPoint::DrawBackdrop,
            is_blended: is_blended && entry != EntryPoint::DrawBackdrop,
            ..Pass::new(entry, switches, PICTURE_FORMAT)
        };
        draws.extend(
            sides.iter().map(|&culled| Draw { pass: Pass { culled, ..pass }, columns: columns.clone() }),
        );
    };
    if surface.environment_is_loaded || surface.shading == Shading::Glass {
        add(EntryPoint::DrawBackdrop, Switches { page: Page::InUvs, ..surface }, &[None], 0..width);
    }
    let chain = if is_masked { masked_passes(whole, first_takes(whole, stack, frame)) } else { vec![whole] };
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
fn with_surface(switches: Switches, engraving: &Engraving, stack: &Stack, is_plain: bool) -> Switches {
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
    match scene.view {
        View::Lit if is_plain => Switches { shading, tone_map: scene.tone_map, ..unlit },
        View::Lit => lit,
        _ => unlit,
    }
}

/// The pixels of a frame's first masked pass. What it discards is shaded twice, so it must take most.
fn first_takes(whole: Switches, stack: &Stack, frame: &Frame) -> Takes {
    /// With samples shorter than this, in texels, few hold a crease or a rim, however dense the curves.
    const SHORT_SAMPLE: f64 = 0.2;
    /// The same for the samples' length times the share of cut cells and the number of slices.
    const FEW_EDGES: f64 = 0.025;
    /// With this share of list cells, few groups of pixels are free of them.
    const MANY_LISTS: f64 = 0.18;
    let share = |count: fn(Statistics) -> usize| {
        stack.maps.iter().map(|cut| count(cut.map.statistics)).sum::<usize>() as f64
            / stack.grid().corner_count() as f64
    };
    let edges = frame.longest_sample * share(|it| it.cut_cells) * stack.slices().count() as f64;
    // A ray is dear, and a point sample has no edges.
    if frame.longest_sample < SHORT_SAMPLE || whole.traces() || !whole.filter_edges {
        Takes::Simple
    } else if share(|it| it.list_cells) > MANY_LISTS {
        Takes::Near
    } else if edges < FEW_EDGES && !whole.sweeps {
        Takes::Simple
    } else {
        Takes::Interpolated
    }
}

/// The passes that together draw what `whole` does, cheapest first.
fn masked_passes(whole: Switches, takes: Takes) -> Vec<Switches> {
    let plain = whole.without_cut_cells().without_list_cells();
    let first = match takes {
        Takes::Simple => Switches { takes, filter_edges: false, ..plain },
        Takes::Interpolated => Switches { takes, ..plain },
        _ => Switches { takes, ..whole },
    };
    let distant = Switches { takes: Takes::Distant, has_parallax: false, has_shadows: false, ..plain };
    // Distant pixels are left over only if they blend, lie on pages of other scales or need rays.
    let last = if whole.filter_distant && (whole.sweeps || whole.has_labels || whole.traces()) {
        Some(whole)
    } else {
        (takes != Takes::Near).then_some(whole.without_distant())
    };
    [Some(first.without_distant()), whole.filter_distant.then_some(distant), last]
        .into_iter()
        .flatten()
        .collect()
}

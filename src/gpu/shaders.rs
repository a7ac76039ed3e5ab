//! Assembles the shader modules, and names what each pipeline switches off.

use glam::Vec2;

use crate::Method;
use crate::map::stack::{Packing, Stack};
use crate::map::{FeatureMap, Pools};
use crate::scene::{ToneMap, View};
use crate::shader::{DECODER, MARKS, ONE_PAGE, PAGES, PREFILTER};

const FULLSCREEN: &str = include_str!("../../shaders/fullscreen.wgsl");
const IMAGES: &str = include_str!("../../shaders/images.wgsl");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Module {
    Surface,
    Bake,
    Levels,
    Silhouette,
}

impl Module {
    pub fn source(self) -> String {
        let own: &[&str] = match self {
            Self::Surface => &[
                FULLSCREEN,
                PAGES,
                IMAGES,
                MARKS,
                include_str!("../../shaders/shading.wgsl"),
                include_str!("../../shaders/diagrams.wgsl"),
                include_str!("../../shaders/surface.wgsl"),
                include_str!("../../shaders/material.wgsl"),
                include_str!("../../shaders/occlusion.wgsl"),
                include_str!("../../shaders/takes.wgsl"),
                include_str!("../../shaders/layers.wgsl"),
                include_str!("../../shaders/passes.wgsl"),
                include_str!("../../shaders/depth.wgsl"),
            ],
            Self::Bake => &[FULLSCREEN, ONE_PAGE, IMAGES, include_str!("../../shaders/bake.wgsl")],
            Self::Levels => {
                &[FULLSCREEN, ONE_PAGE, PAGES, PREFILTER, include_str!("../../shaders/levels.wgsl")]
            }
            Self::Silhouette => return include_str!("../../shaders/silhouette.wgsl").into(),
        };
        [&DECODER, own].concat().concat()
    }
}

/// A fragment shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum EntryPoint {
    DrawBackdrop,
    DrawNormalMapped,
    DrawEngraved,
    DrawLayers,
    /// Either of those two, with parallax or shadows.
    DrawDeep,
    SmoothSilhouettes,
    BakeNormal,
    BakeNormalMap,
    BakeScalars,
    /// The normal or the scalars of what a slanted ray meets.
    BakeSeen,
    BakeShadow,
    Prefilter,
    /// Makes a mip level from the one before.
    Halve,
}

impl EntryPoint {
    /// Its module, and its name there.
    pub fn location(self) -> (Module, &'static str) {
        match self {
            Self::DrawBackdrop => (Module::Surface, "draw_backdrop"),
            Self::DrawNormalMapped => (Module::Surface, "draw_normal_mapped"),
            Self::DrawEngraved => (Module::Surface, "draw_engraved"),
            Self::DrawLayers => (Module::Surface, "draw_layers"),
            Self::DrawDeep => (Module::Surface, "draw_deep"),
            Self::SmoothSilhouettes => (Module::Silhouette, "smooth_silhouettes"),
            Self::BakeNormal => (Module::Bake, "bake_normal"),
            Self::BakeNormalMap => (Module::Bake, "bake_normal_map"),
            Self::BakeScalars => (Module::Bake, "bake_scalars"),
            Self::BakeSeen => (Module::Bake, "bake_seen"),
            Self::BakeShadow => (Module::Bake, "bake_shadow"),
            Self::Prefilter => (Module::Levels, "prefilter"),
            Self::Halve => (Module::Levels, "halve"),
        }
    }
}

/// The pixels that a pass draws: `TAKES` of `shaders/takes.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Takes {
    #[default]
    All,
    Simple,
    Distant,
    Interpolated,
    Near,
}

/// Where the page lies on the triangles that a pass draws: `PAGE` of `shaders/surface.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Page {
    #[default]
    InUvs,
    InChart,
    AsLabel,
    Nowhere,
}

impl Page {
    /// Whether the pass draws the chart's triangles in place of the mesh's.
    pub fn is_on_chart(self) -> bool {
        matches!(self, Self::InChart | Self::AsLabel)
    }
}

/// What a material asks of the shaders: `MATERIAL` of `shaders/material.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Shading {
    #[default]
    Opaque,
    Inlaid,
    Cutout,
    Glass,
}

/// The kinds of cell that some maps have.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cells {
    cut: bool,
    curved_arcs: bool,
    list: bool,
    curved_segments: bool,
}

impl Cells {
    pub fn of(stack: &Stack) -> Self {
        let any = |has: fn(&Pools) -> bool| stack.maps.iter().any(|cut| has(&cut.map.pools));
        Self {
            cut: any(|pools| !pools.arcs.is_empty()),
            curved_arcs: any(|pools| pools.arcs.iter().any(|arc| arc.is_curved())),
            list: any(|pools| !pools.entries.is_empty()),
            curved_segments: any(|pools| {
                pools.entries.iter().any(|&index| pools.segments[index as usize].a != Vec2::ZERO)
            }),
        }
    }

    /// Each kind that an edit of `map` can add, so that drawing never waits for a new pipeline.
    pub fn after_edits(map: &FeatureMap) -> Self {
        let cut = map.settings.method != Method::Exact;
        Self { cut, curved_arcs: cut, list: true, curved_segments: true }
    }
}

/// The shaders' override constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Switches {
    pub packing: Packing,
    pub cut_cells: bool,
    pub curved_arcs: bool,
    pub arc_pairs: bool,
    pub list_cells: bool,
    pub curved_segments: bool,
    pub two_slices: bool,
    pub layers: bool,
    pub blends: bool,
    pub chains: bool,
    pub even_cuts: bool,
    pub sweeps: bool,
    pub patterns: bool,
    pub has_labels: bool,
    pub has_other_pages: bool,
    pub fills: bool,
    pub wraps: bool,
    pub filter_edges: bool,
    pub filter_distant: bool,
    pub levels: bool,
    /// The map whose page the base normal lies on.
    pub base_normal_map: Option<u8>,
    pub view: View,
    pub takes: Takes,
    pub page: Page,
    pub is_sheet: bool,
    pub has_part_maps: bool,
    pub has_cutouts: bool,
    pub has_uv_copies: bool,
    pub has_distant_pixels: bool,
    pub shading: Shading,
    pub has_environment: bool,
    pub environment_is_loaded: bool,
    pub has_parallax: bool,
    pub has_shadows: bool,
    pub has_occlusion: bool,
    pub tone_map: ToneMap,
}

impl Switches {
    /// Turns on the code that a stack's layers and kinds of map need.
    pub fn for_stack(stack: &Stack, cells: Cells) -> Self {
        let any = |has: fn(&FeatureMap) -> bool| stack.maps.iter().any(|cut| has(cut.map));
        Self {
            packing: stack.packing,
            cut_cells: cells.cut,
            curved_arcs: cells.curved_arcs,
            arc_pairs: any(|map| map.settings.method.snaps()),
            list_cells: cells.list,
            curved_segments: cells.curved_segments,
            fills: any(|map| map.settings.areas),
            wraps: stack.maps.iter().any(|cut| cut.section.params.wrap != Vec2::ZERO),
            two_slices: any(|map| map.slices.len() > 1),
            layers: !stack.is_single(),
            blends: stack.blends(),
            chains: stack
                .layers
                .iter()
                .enumerate()
                .any(|(bit, layer)| layer.maps != [bit] || !layer.clips.is_empty()),
            even_cuts: any(|map| map.settings.sweep.is_none()),
            sweeps: any(|map| map.settings.sweep.is_some()),
            patterns: any(|map| map.settings.sweep.is_some_and(|sweep| sweep.arc_lengths)),
            has_labels: stack.maps.iter().any(|cut| cut.page > 0),
            ..Self::default()
        }
    }

    /// Whether a pass follows rays.
    pub fn traces(&self) -> bool {
        self.has_parallax || self.has_shadows
    }

    /// The same without cut cells, so that maps which differ only there share a pipeline.
    pub fn without_cut_cells(self) -> Self {
        Self { cut_cells: false, curved_arcs: false, ..self }
    }

    pub fn without_distant(self) -> Self {
        Self { filter_distant: false, levels: false, ..self }
    }

    pub fn without_list_cells(self) -> Self {
        Self { list_cells: false, curved_segments: false, ..self }
    }

    /// Those of the decoder, which other programs' shaders have too.
    pub fn decoder_constants(&self) -> Vec<(&'static str, f64)> {
        vec![
            ("GRAVER_CUT_CELLS", self.cut_cells.into()),
            ("GRAVER_CURVED_ARCS", self.curved_arcs.into()),
            ("GRAVER_ARC_PAIRS", self.arc_pairs.into()),
            ("GRAVER_LIST_CELLS", self.list_cells.into()),
            ("GRAVER_CURVED_SEGMENTS", self.curved_segments.into()),
            ("GRAVER_FILLS", self.fills.into()),
            ("GRAVER_WRAPS", self.wraps.into()),
            ("GRAVER_TWO_LAYERS", self.two_slices.into()),
            ("GRAVER_LAYERS", self.layers.into()),
            ("GRAVER_BLENDS", self.blends.into()),
            ("GRAVER_CHAINS", self.chains.into()),
            ("GRAVER_FORMAT_1", (self.packing == Packing::Dense).into()),
            ("GRAVER_FORMAT_2", (self.packing != Packing::Dense).into()),
            ("GRAVER_WIDE_CORNERS", (self.packing != Packing::NarrowTiles).into()),
            ("GRAVER_NARROW_CORNERS", (self.packing == Packing::NarrowTiles).into()),
            ("GRAVER_EVEN_CUTS", self.even_cuts.into()),
            ("GRAVER_SWEEPS", self.sweeps.into()),
            ("GRAVER_PATTERNS", self.patterns.into()),
            ("GRAVER_FILTER_EDGES", self.filter_edges.into()),
            ("GRAVER_FILTER_DISTANT", self.filter_distant.into()),
            ("GRAVER_LEVELS", self.levels.into()),
        ]
    }

    pub fn constants(&self, module: Module) -> Vec<(&'static str, f64)> {
        if module == Module::Silhouette {
            return Vec::new();
        }
        let mut constants = self.decoder_constants();
        constants.push(("GRAVER_STRETCHES", self.page.is_on_chart().into()));
        constants.push(("GRAVER_FILTER_NEAR", (self.takes != Takes::Distant).into()));
        if module != Module::Levels {
            constants.push(("HAS_BASE_NORMAL", (self.base_normal_map == Some(0)).into()));
        }
        if module == Module::Surface {
            constants.extend([
                ("VIEW", (self.view as u8).into()),
                ("TAKES", (self.takes as u8).into()),
                ("GRAIN_MAP", self.base_normal_map.unwrap_or(0).into()),
                ("PAGE", (self.page as u8).into()),
                ("MATERIAL", (self.shading as u8).into()),
                ("HAS_ENVIRONMENT", self.has_environment.into()),
                ("ENVIRONMENT_IS_LOADED", self.environment_is_loaded.into()),
                ("HAS_PARALLAX", self.has_parallax.into()),
                ("HAS_SHADOWS", self.has_shadows.into()),
                ("HAS_OCCLUSION", self.has_occlusion.into()),
                ("TONE_MAP", (self.tone_map as u8).into()),
                ("HAS_LABELS", self.has_labels.into()),
                ("HAS_OTHER_PAGES", self.has_other_pages.into()),
                ("HAS_UV_COPIES", self.has_uv_copies.into()),
                ("HAS_DISTANT_PIXELS", self.has_distant_pixels.into()),
                ("IS_SHEET", self.is_sheet.into()),
                ("HAS_PART_MAPS", self.has_part_maps.into()),
                ("HAS_CUTOUTS", self.has_cutouts.into()),
            ]);
        }
        constants
    }
}

//! Assembles the shader modules, and names what each pipeline switches off.

use glam::Vec2;

use crate::scene::{ToneMap, View};
use crate::shader::DECODER;
use crate::{FeatureMap, Method};

const FULLSCREEN: &str = include_str!("../../shaders/fullscreen.wgsl");
const LAYERS: &str = include_str!("../../shaders/layers.wgsl");
const IMAGES: &str = include_str!("../../shaders/images.wgsl");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Module {
    Surface,
    Bake,
    Levels,
}

impl Module {
    pub fn source(self) -> String {
        let own: &[&str] = match self {
            Self::Surface => &[
                FULLSCREEN,
                LAYERS,
                IMAGES,
                include_str!("../../shaders/shading.wgsl"),
                include_str!("../../shaders/diagrams.wgsl"),
                include_str!("../../shaders/surface.wgsl"),
                include_str!("../../shaders/material.wgsl"),
                include_str!("../../shaders/passes.wgsl"),
                include_str!("../../shaders/silhouette.wgsl"),
            ],
            Self::Bake => &[FULLSCREEN, IMAGES, include_str!("../../shaders/bake.wgsl")],
            Self::Levels => &[FULLSCREEN, LAYERS, include_str!("../../shaders/levels.wgsl")],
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
    /// Draws the frame's colours again into a multisampled target.
    SmoothSilhouettes,
    BakeNormal,
    BakeNormalMap,
    BakeScalars,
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
            Self::SmoothSilhouettes => (Module::Surface, "smooth_silhouettes"),
            Self::BakeNormal => (Module::Bake, "bake_normal"),
            Self::BakeNormalMap => (Module::Bake, "bake_normal_map"),
            Self::BakeScalars => (Module::Bake, "bake_scalars"),
            Self::Prefilter => (Module::Levels, "prefilter"),
            Self::Halve => (Module::Levels, "halve"),
        }
    }
}

/// The pixels that a pass draws: `TAKES` of `shaders/passes.wgsl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Takes {
    #[default]
    All,
    Simple,
    Distant,
    Interpolated,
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

/// The shaders' override constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Switches {
    pub cut_cells: bool,
    pub curved_arcs: bool,
    pub arc_pairs: bool,
    pub list_cells: bool,
    pub curved_segments: bool,
    /// The map's layers, or zero for a pass that reads no map.
    pub layers: u32,
    pub fills: bool,
    pub wraps: bool,
    pub filter_edges: bool,
    pub filter_distant: bool,
    pub has_base_normal: bool,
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
    pub tone_map: ToneMap,
}

impl Switches {
    /// Turns on the code for each kind of cell that `map` has.
    pub fn for_map(map: &FeatureMap) -> Self {
        let pools = &map.pools;
        Self {
            cut_cells: !pools.arcs.is_empty(),
            curved_arcs: pools.arcs.iter().any(|arc| arc.is_curved()),
            arc_pairs: matches!(map.settings.method, Method::Classic | Method::Linear),
            list_cells: !pools.entries.is_empty(),
            curved_segments: pools
                .entries
                .iter()
                .any(|&index| pools.segments[index as usize].a != Vec2::ZERO),
            fills: map.settings.areas,
            wraps: map.settings.tile,
            layers: map.layers.len() as u32,
            ..Self::default()
        }
    }

    /// Also turns on each kind of cell that an edit can add, so that drawing never waits for a new pipeline.
    pub fn ready_for_edits(self, map: &FeatureMap) -> Self {
        let cut_cells = map.settings.method != Method::Exact;
        Self { cut_cells, curved_arcs: cut_cells, list_cells: true, curved_segments: true, ..self }
    }

    /// The same without cut cells, so that maps which differ only there share a pipeline.
    pub fn without_cut_cells(self) -> Self {
        Self { cut_cells: false, curved_arcs: false, arc_pairs: false, ..self }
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
            ("GRAVER_TWO_LAYERS", (self.layers > 1).into()),
            ("GRAVER_FILTER_EDGES", self.filter_edges.into()),
            ("GRAVER_FILTER_DISTANT", self.filter_distant.into()),
        ]
    }

    pub fn constants(&self, module: Module) -> Vec<(&'static str, f64)> {
        let mut constants = self.decoder_constants();
        constants.push(("GRAVER_STRETCHES", self.page.is_on_chart().into()));
        if module != Module::Bake {
            constants.push(("LAYER_COUNT", self.layers.into()));
        }
        if module != Module::Levels {
            constants.push(("HAS_BASE_NORMAL", self.has_base_normal.into()));
        }
        if module == Module::Surface {
            constants.extend([
                ("VIEW", (self.view as u8).into()),
                ("TAKES", (self.takes as u8).into()),
                ("PAGE", (self.page as u8).into()),
                ("MATERIAL", (self.shading as u8).into()),
                ("HAS_ENVIRONMENT", self.has_environment.into()),
                ("TONE_MAP", (self.tone_map as u8).into()),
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

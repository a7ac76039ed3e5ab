//! One layer loaded: its curves, its cut on its page, and its maps.

use std::time::Duration;

use kurbo::Size;

use super::curves::{Arrangement, LayerCurves, ReadLayer};
use super::maps::{Encoded, MASK_TEXELS, MapInputs, Role, spine_depth_px};
use super::model::LoadedModel;
use super::placed::PlacedPage;
use super::stage::{Budget, Stage};
use crate::base::Length;
use crate::curves::Network;
use crate::encode::Edit;
use crate::relief::{CutPx, Fills};
use crate::scene::{Layer, Scene, Source};
use crate::{Cut, FeatureMap, Result, Setting, Settings, Sweep};

/// A [`Layer`] that is loaded and encoded.
#[derive(Clone, Debug)]
pub(crate) struct EngravedLayer {
    pub layer: Layer,
    /// An index into the engraving's pages.
    pub page: usize,
    pub(super) curves: LayerCurves,
    /// For carved areas: how far their spines lie from their boundaries.
    spine: Option<Stage<(Arrangement, bool), f64>>,
    /// In px and percentages of its page, or in units that are true there, and with the width that `auto` chose.
    pub page_cut: Cut,
    pub cut: CutPx,
    /// Those that cut, and last the mask if there is one.
    pub(super) maps: Vec<Encoded>,
}

/// Where a layer lies, and what is asked of it.
pub(super) struct Site<'a> {
    pub scene: &'a Scene,
    pub page: usize,
    pub placed: &'a PlacedPage,
    pub model: &'a LoadedModel,
    pub clips_others: bool,
}

impl EngravedLayer {
    /// Keeps the stages of any `old` layer that still serve. Returns an edit for each map that still needs one.
    pub(super) fn new(
        mut read: ReadLayer,
        site: &Site,
        old: &[Self],
        budget: Budget,
    ) -> Result<(Self, Vec<Option<Edit>>)> {
        let Site { scene, page, placed, model, clips_others } = *site;
        let old_curves = Vec::from_iter(old.iter().map(|old| &old.curves));
        let curves = LayerCurves::new(&read, placed, model, &old_curves, budget)?;
        if *curves.network() != read.source.output.value {
            read.stored.clear();
        }
        let (page_cut, cut) = (read.layer.cut.clone(), read.layer.cut.to_px(placed.size));
        let mut engraved =
            Self { layer: read.layer, page, curves, spine: None, page_cut, cut, maps: Vec::new() };
        engraved.resolve_cut(placed);

        let (network, shaping) = (engraved.curves.network().clone(), engraved.page_cut.shaping);
        let arrangement = engraved.curves.arrangement().clone();
        let areas = engraved.cut.fills != Fills::Outline && network.has_fills();
        if areas && shaping.v_carve_degrees.is_some() {
            let (old, inputs) = (old.iter().flat_map(|old| &old.spine), (arrangement.clone(), placed.tile));
            engraved.spine =
                Some(Stage::run(old, inputs, |_| spine_depth_px(&network, placed.tile, budget))?);
        }
        let taper_px = shaping.taper.map_or(0.0, |taper| taper.to_px(placed.size));
        let arc_lengths = shaping.arc_lengths || shaping.pattern.is_some();
        let sweep = Sweep {
            radius_px: engraved.cut.width_px,
            stroke_widths: shaping.stroke_widths,
            taper_px,
            arc_lengths,
        };
        let sweep = (sweep != Sweep::new(sweep.radius_px)).then_some(sweep);
        let is_split = areas && (sweep.is_some() || engraved.spine.is_some());
        let roles = [
            (Role::Whole, !is_split),
            (Role::Areas, is_split),
            (Role::Grooves, is_split && !network.grooves().is_empty()),
            (Role::Mask, clips_others && network.has_fills()),
        ];

        let (&Scene { method, tolerance_degrees, smoothing, .. }, grid) = (scene, placed.grid(scene.grid));
        let plain =
            Settings { method, grid, tile: placed.tile, tolerance_degrees, smoothing, ..Settings::new(0.0) };
        let (old_maps, mut edits) = (Vec::from_iter(old.iter().flat_map(|old| &old.maps)), Vec::new());
        for (role, _) in roles.into_iter().filter(|role| role.1) {
            let (asked_px, spine_px) =
                (scene.reach.map(|reach| placed.px(reach)), engraved.spine.as_ref().map(|it| it.output));
            let (settings, reach_px) = match role {
                Role::Whole => (Settings { areas, sweep, ..plain }, asked_px),
                Role::Grooves => (Settings { sweep, ..plain }, asked_px),
                Role::Areas => {
                    (Settings { areas, ..plain }, spine_px.map(|px| px * placed.max_stretch()).or(asked_px))
                }
                Role::Mask => (Settings { areas: true, ..plain }, Some(0.0)),
            };
            let inputs = MapInputs { arrangement: arrangement.clone(), role, settings, reach_px };
            let width_px = engraved.cut_of(role, grid).width_px;
            let widths_px = [width_px, width_px * placed.max_stretch()];
            let (map, edit) = Encoded::new(inputs, &network, widths_px, &old_maps, &mut read.stored, budget)?;
            engraved.maps.push(map);
            edits.push(edit);
        }
        Ok((engraved, edits))
    }

    /// Brings the cut up to date with the layer's.
    pub(super) fn resolve_cut(&mut self, placed: &PlacedPage) {
        let mut cut = self.layer.cut.clone();
        cut.lengths_mut().for_each(|length| *length = self.on_page(*length, placed));
        if std::mem::take(&mut cut.shaping.auto_width) {
            let legible = Length::px(self.curves.gaps().legible_width_px() * self.scale());
            let widest = placed.on_page(Cut::default().width);
            cut.width = if legible.to_px(placed.size) < widest.to_px(placed.size) {
                legible.rounded()
            } else {
                widest
            };
        }
        (self.cut, self.page_cut) = (cut.to_px(placed.size), cut);
    }

    /// How much it is enlarged on its page, relief and all.
    pub fn scale(&self) -> f64 {
        if self.layer.fills_page() { 1.0 } else { self.layer.options.placement.scale }
    }

    /// One of the layer's lengths as it is on its page. One that is true on the model keeps its size there.
    pub(super) fn on_page(&self, length: Length, placed: &PlacedPage) -> Length {
        let is_true = placed.magnification.is_some() && length.is_physical();
        placed.on_page(length).times(if is_true { 1.0 } else { self.scale() })
    }

    /// The cut of a map with this role, on a `grid` of so many texels.
    fn cut_of(&self, role: Role, grid: u32) -> CutPx {
        let cut = self.cut.clone();
        // The slope of a cutter's flank.
        let slope =
            self.page_cut.shaping.v_carve_degrees.map(|degrees| (0.5 * degrees).to_radians().tan().recip());
        match (role, slope, &self.spine) {
            (Role::Mask, ..) => {
                let width_px = MASK_TEXELS * self.page().max_side() / f64::from(grid);
                CutPx { width_px, fills: Fills::Raise, ..Cut::default().to_px(self.page()) }
            }
            (Role::Areas, Some(slope), Some(spine)) => {
                let floor_px = self.page_cut.depth.map_or(f64::INFINITY, |_| cut.depth_px.abs() / slope);
                let width_px = spine.output.min(floor_px).max(1e-9);
                CutPx { width_px, depth_px: width_px * slope, core_px: width_px, ..cut }
            }
            (_, Some(slope), _) => CutPx { depth_px: cut.width_px * slope, ..cut },
            _ => cut,
        }
    }

    /// Each map that cuts, with its cut.
    pub fn cut_maps(&self) -> impl Iterator<Item = (&FeatureMap, CutPx)> {
        self.maps.iter().filter(|map| map.inputs.role != Role::Mask).map(|map| self.with_cut(map))
    }

    /// Its areas, if another layer is clipped by them.
    pub(super) fn mask(&self) -> Option<(&FeatureMap, CutPx)> {
        self.maps.iter().find(|map| map.inputs.role == Role::Mask).map(|map| self.with_cut(map))
    }

    fn with_cut<'a>(&self, encoded: &'a Encoded) -> (&'a FeatureMap, CutPx) {
        (&encoded.map, self.cut_of(encoded.inputs.role, encoded.map.settings.grid))
    }

    /// Its curves on its page.
    pub fn network(&self) -> &Network {
        self.curves.network()
    }

    pub fn map(&self) -> &FeatureMap {
        &self.maps[0].map
    }

    fn page(&self) -> Size {
        self.network().page()
    }

    pub(super) fn encode_time(&self) -> Duration {
        self.maps.iter().flat_map(|map| map.time).sum()
    }

    /// What was left out, or will not show as the user may expect.
    pub(super) fn warnings(&self) -> impl Iterator<Item = String> {
        let shown = self.maps.iter().filter(|_| self.layer.options.is_visible);
        let of_maps = shown.flat_map(|map| [map.warning.clone(), map.map.density_warning()]);
        let of_cut =
            [self.fills_warning(), self.width_warning(), self.material_warning(), self.model_warning()];
        self.curves.source.output.warnings.iter().cloned().chain(of_cut.into_iter().chain(of_maps).flatten())
    }

    /// Says so if raising or sinking will not show what the drawing does.
    fn fills_warning(&self) -> Option<String> {
        let (source, network) = (&self.layer.source, self.curves.unedited());
        match (self.network().has_fills(), network.needs_ink) {
            _ if self.cut.fills == Fills::Outline || !matches!(source, Source::File(_)) => None,
            (false, _) if source.is_picture() => Some(format!(
                "the drawing has strokes but no filled area; {} makes areas of them",
                Setting::Ink
            )),
            (false, _) => Some(
                "the drawing has no filled area or closed contour, so its curves are cut as grooves".into(),
            ),
            (true, true) if source.is_picture() => Some(format!(
                "the fills are taken as one shape, without their colours, strokes or masks; {} takes what the picture shows",
                Setting::Ink
            )),
            (true, _) => None,
        }
    }

    fn width_warning(&self) -> Option<String> {
        let (shaping, is_drawing) = (self.layer.cut.shaping, self.layer.source.is_drawing());
        if shaping.stroke_widths {
            let lacks_widths = is_drawing && self.network().stroke_radii().is_empty();
            return lacks_widths.then(|| {
                format!("the drawing has no stroke with a width, so {} does nothing", Setting::StrokeWidths)
            });
        }
        let is_checked = is_drawing && !shaping.auto_width && self.spine.is_none();
        (is_checked && self.curves.gaps().are_swallowed_by(self.cut.width_px / self.scale()))
            .then(|| format!("the cuts run into each other and swallow the drawing's detail; {} auto finds a width that keeps it", Setting::Width))
    }

    /// Whether its curves were grown or drawn on a model of another shape.
    pub fn has_changed_model(&self) -> bool {
        self.curves.has_changed_model()
    }

    fn model_warning(&self) -> Option<String> {
        self.has_changed_model().then(|| {
            "the model has changed since these curves were laid on it, so some may be out of place or missing; \
            the scene keeps them all, and can grow them again in the viewer".into()
        })
    }

    fn material_warning(&self) -> Option<String> {
        let material =
            self.layer.options.material.filter(|material| material.appearance().is_see_through())?;
        Some(format!("only a whole surface can be see-through, so its {material} is solid"))
    }
}

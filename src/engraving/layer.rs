//! The stages of one layer: its source is read, edited, placed and encoded.

use std::sync::Arc;
use std::time::{Duration, Instant};

use kurbo::Size;

use super::model::LoadedModel;
use super::placed::PlacedPage;
use super::source::{Loaded, read_curves};
use super::stage::{Budget, Shared, Stage};
use crate::base::Length;

use crate::curves::Network;
use crate::encode::{Edit, encode_with_progress};
use crate::map::decode::slopes::Section;
use crate::relief::{CutPx, Fills};
use crate::scene::{Edits, Layer, Placement, Scene, Source};
use crate::{FeatureMap, Result, Setting, Settings, import};

type SourceStage = Stage<(Source, import::Options, import::Interpretation), Loaded<Shared<Network>>>;

/// A layer whose source is read. The model comes next, as it may depend on the page.
pub(super) struct ReadLayer {
    layer: Layer,
    source: SourceStage,
    /// A map of the unedited curves.
    stored: Option<FeatureMap>,
}

impl ReadLayer {
    pub fn new(
        layer: Layer,
        old: Option<&EngravedLayer>,
        mut stored: Option<FeatureMap>,
        budget: Budget,
    ) -> Result<Self> {
        let inputs = (layer.source.clone(), layer.import.clone(), layer.interpretation);
        let source = Stage::run(old.map(|old| &old.source), inputs, |(source, options, interpretation)| {
            let (curves, map) = read_curves(source, options, interpretation, budget.for_slow_work()?)?;
            stored = stored.take().or(map);
            Ok(curves)
        })?;
        Ok(Self { layer, source, stored })
    }

    pub fn page(&self) -> Size {
        self.source.output.value.page()
    }
}

/// A [`Layer`] that is loaded and encoded.
#[derive(Clone, Debug)]
pub(crate) struct EngravedLayer {
    source: SourceStage,
    network: Stage<(Shared<Network>, Edits), Shared<Network>>,
    pub(super) placed: PlacedPage,
    map: Stage<MapInputs, Encoded>,
    pub cut: CutPx,
    pub placement: Placement,
}

/// What forces a whole encoding when it changes. Edits and a width within the map's reach do not.
#[derive(Clone, Debug, PartialEq)]
struct MapInputs {
    source: Shared<Network>,
    /// With no reach: unless `reach` is given, that follows the width.
    settings: Settings,
    reach: Option<Length>,
}

#[derive(Clone, Debug)]
struct Encoded {
    map: Arc<FeatureMap>,
    /// `None` for a stored map.
    time: Option<Duration>,
    /// Why a stored map was not used.
    warning: Option<String>,
}

impl MapInputs {
    fn new(source: Shared<Network>, scene: &Scene, cut: &CutPx, magnification: f64) -> Self {
        let Scene { method, grid, tile, tolerance_degrees, smoothing, reach, .. } = *scene;
        let areas = cut.fills != Fills::Outline && source.has_fills();
        let settings = Settings { method, grid, reach_px: 0.0, tile, areas, tolerance_degrees, smoothing };
        Self { source, settings, reach: reach.map(|reach| reach.on_page(magnification)) }
    }

    /// Takes the `stored` map if it serves, and otherwise encodes `network`. The cut is `widest_px` where the
    /// page is squeezed most.
    fn encode(
        &self,
        network: &Network,
        cut: &CutPx,
        widest_px: f64,
        stored: Option<FeatureMap>,
        budget: Budget,
    ) -> Result<Encoded> {
        let min_reach_px = self.reach.map_or(0.0, |reach| reach.to_px(self.source.page())).max(widest_px);
        let shortfall = match stored {
            None => None,
            Some(map) if map.reach_px() < min_reach_px => Some(format!(
                "the stored map has a reach of {} px, less than the {} px asked for",
                map.reach_px() as f32,
                min_reach_px as f32
            )),
            Some(map) if (Settings { reach_px: 0.0, ..map.settings }) != self.settings => {
                Some("the stored map was made with other settings".to_owned())
            }
            Some(map) => return Ok(Encoded { map: map.into(), time: None, warning: None }),
        };
        // Room to widen the cut without encoding again.
        let reach_px = if self.reach.is_some() { min_reach_px } else { min_reach_px + cut.width_px };
        let start = Instant::now();
        let map =
            encode_with_progress(network, &Settings { reach_px, ..self.settings }, budget.for_slow_work()?)?;
        let warning = shortfall.map(|cause| format!("{cause}, so its curves are encoded again"));
        Ok(Encoded { map: map.into(), time: Some(start.elapsed()), warning })
    }
}

impl EngravedLayer {
    /// Keeps the stages of `old` that still serve.
    ///
    /// If an edit is returned, the map is still that of `old` and needs [`Self::apply`].
    pub(super) fn new(
        ReadLayer { layer, source, stored }: ReadLayer,
        scene: &Scene,
        model: &LoadedModel,
        old: Option<&Self>,
        budget: Budget,
    ) -> Result<(Self, Option<Edit>)> {
        let unedited = source.output.value.clone();
        let placed =
            PlacedPage::new(&layer, unedited.page(), scene.tile, model, old.map(|old| &old.placed), budget)?;
        let network =
            Stage::run(old.map(|old| &old.network), (unedited.clone(), layer.edits), |(source, edits)| {
                budget.for_edit(Some(Duration::ZERO)).map(|()| Shared(edits.apply(&source.0)))
            })?;
        let stored = stored.filter(|_| network.output == unedited);

        let cut = layer.cut.on_page(placed.magnification).to_px(unedited.page());
        let widest_px = cut.width_px * placed.max_stretch();
        let inputs = MapInputs::new(unedited, scene, &cut, placed.magnification);
        let mut kept =
            Stage::kept(old.map(|old| &old.map), &inputs).filter(|kept| widest_px <= kept.map.reach_px());
        let mut edit = None;
        if let Some((old, encoded)) = old.zip(kept).filter(|(old, _)| old.network.output != network.output) {
            edit = Edit::plan(&encoded.map, old.network(), &network.output);
            match &edit {
                Some(edit) => budget.for_edit(encoded.time.map(|time| time.mul_f64(edit.share())))?,
                None => kept = None,
            }
        }
        let output = kept
            .cloned()
            .map_or_else(|| inputs.encode(&network.output, &cut, widest_px, stored, budget), Ok)?;
        Ok((
            Self { source, network, placed, map: Stage { inputs, output }, cut, placement: layer.placement },
            edit,
        ))
    }

    /// Edits the map in place, unless a clone shares it.
    pub(super) fn apply(&mut self, edit: Edit) {
        edit.apply(Arc::make_mut(&mut self.map.output.map));
    }

    /// The curves before the layer's edits.
    pub fn source_network(&self) -> &Network {
        &self.source.output.value
    }

    pub fn network(&self) -> &Network {
        &self.network.output
    }

    pub fn map(&self) -> &FeatureMap {
        &self.map.output.map
    }

    pub fn page(&self) -> Size {
        self.network().page()
    }

    pub(super) fn encode_time(&self) -> Duration {
        self.map.output.time.unwrap_or_default()
    }

    /// What was left out in reading.
    pub(super) fn warnings(&self) -> impl Iterator<Item = &String> {
        self.source.output.warnings.iter().chain(&self.map.output.warning)
    }

    /// Says so if raising or sinking will not show what the drawing does.
    pub(super) fn fills_warning(&self) -> Option<String> {
        let (source, network) = (&self.source.inputs.0, self.source_network());
        match (network.has_fills(), network.needs_ink) {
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

    /// A length in the page's px. One in a physical unit is true on the model, where the placement asks for that.
    pub fn px(&self, length: Length) -> f64 {
        length.on_page(self.placed.magnification).to_px(self.page())
    }

    /// Whether copies of the page fill the surface.
    pub fn wraps(&self) -> bool {
        self.placement.repeat || self.map().settings.tile
    }

    /// The cross-section for the decoder. The page wraps around if it `repeats` or tiles.
    pub fn section(&self, repeats: bool) -> Section {
        Section::new(self.map(), &self.cut, repeats)
    }
}

//! The stages that bring a layer's curves onto its page: they are read, laid along a path, edited and moved.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use kurbo::{Affine, Line, Shape, Size, Vec2};

use super::covering::{AtlasStage, lay_on_atlas};
use super::model::LoadedModel;
use super::placed::PlacedPage;
use super::source::{Loaded, read_curves};
use super::stage::{Budget, Shared, Stage};
use crate::base::Length;
use crate::curves::detail::Gaps;
use crate::curves::{MAX_SEGMENTS, Network, Segment, bend, to_path};
use crate::import::{self, FONT_SIZE_PX};
use crate::scene::{Edits, Layer, Source, Stroke, TextPath};
use crate::{Error, FeatureMap, Result, Setting};

type SourceInputs = (Source, import::Options, import::Interpretation);
pub(super) type SourceStage = Stage<SourceInputs, Loaded<Shared<Network>>>;

/// A layer whose source is read. The model comes next, as it may depend on the page.
pub(super) struct ReadLayer {
    pub layer: Layer,
    pub source: SourceStage,
    /// Maps of the unedited curves.
    pub stored: Vec<FeatureMap>,
}

impl ReadLayer {
    /// A layer `shares_page` if others may be parts of the same drawing.
    pub fn new(layer: Layer, shares_page: bool, old: &[&SourceStage], budget: Budget) -> Result<Self> {
        let keeps_page = shares_page && !layer.import.layers.is_empty();
        let inputs = (
            layer.source.clone(),
            layer.import.clone(),
            import::Interpretation { keeps_page, ..layer.interpretation },
        );
        let mut stored = Vec::new();
        let source = Stage::run(old.iter().copied(), inputs, |(source, options, interpretation)| {
            let curves;
            (curves, stored) = read_curves(source, options, interpretation, budget.for_slow_work()?)?;
            Ok(curves)
        })?;
        Ok(Self { layer, source, stored })
    }

    fn text_path(&self) -> Option<&TextPath> {
        self.layer.options.text_path.as_ref().filter(|_| matches!(self.layer.source, Source::Text { .. }))
    }

    /// Its source's, or one that holds its text along its path.
    pub fn own_page(&self) -> Size {
        let network = &self.source.output.value;
        let margin_px = network.page().height;
        match self.text_path() {
            None => network.page(),
            Some(TextPath::Circle(radius)) => {
                Size::new(1.0, 1.0) * (2.0 * radius.to_px(network.page()).abs() + 2.0 * margin_px)
            }
            Some(TextPath::Curve(curve)) => {
                let bounds = to_path(curve.segments()).bounding_box();
                Size::new(bounds.x1.max(0.0) + margin_px, bounds.y1.max(0.0) + margin_px)
            }
        }
    }
}

/// Text on a page: what it follows, if not a level line through the middle, and how much it is enlarged.
type TextLayout = (Option<TextPath>, f64, Size);

/// Curves with their gaps, which are measured when they are first asked for.
type Laid = (Shared<Network>, Arc<OnceLock<Gaps>>);

/// All that decides a layer's areas on its page. Its other edits change only curves.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Arrangement {
    source: Shared<Network>,
    shapes: Vec<Stroke>,
    /// From the source's px to the page's, for each copy.
    copies: Vec<Affine>,
    page: Size,
}

#[derive(Clone, Debug)]
pub(super) struct LayerCurves {
    pub source: SourceStage,
    on_atlas: Option<AtlasStage>,
    laid: Stage<(Shared<Network>, Option<TextLayout>), Laid>,
    network: Stage<(Arrangement, Edits), Shared<Network>>,
}

impl LayerCurves {
    pub fn new(
        read: &ReadLayer,
        placed: &PlacedPage,
        model: &LoadedModel,
        old: &[&Self],
        budget: Budget,
    ) -> Result<Self> {
        let (layer, source) = (&read.layer, read.source.clone());
        let (page, px) = (placed.size, |length: Length| placed.px(length));
        let on_atlas = placed.atlas().zip(model.surface());
        let on_atlas = on_atlas
            .map(|(atlas, surface)| {
                lay_on_atlas(layer, atlas, surface, old.iter().flat_map(|old| &old.on_atlas), budget)
            })
            .transpose()?;
        let unplaced = on_atlas.as_ref().map_or(&source.output.value, |laid| &laid.output.network);
        let placement = if layer.fills_page() { Default::default() } else { layer.options.placement };
        let text_size = placement.text_size.filter(|_| matches!(layer.source, Source::Text { .. }));
        let layout = (read.text_path().is_some() || text_size.is_some()).then(|| {
            (read.text_path().cloned(), text_size.map_or(1.0, |size| px(size) / FONT_SIZE_PX), page)
        });
        let laid =
            Stage::run(old.iter().map(|old| &old.laid), (unplaced.clone(), layout), |(text, layout)| {
                let lay = |layout| {
                    budget
                        .for_slow_work()
                        .and_then(|_| laid_text(text, layout))
                        .map(|laid| Shared(laid.into()))
                };
                Ok((layout.as_ref().map_or(Ok(text.clone()), lay)?, Arc::default()))
            })?;
        let (unedited, [right, down]) = (laid.output.0.clone(), placement.offset.map(px));
        let copies = placement.on_page(unedited.page(), page, Vec2::new(right, down))?;
        if copies.len() > 1
            && copies.len() * (unedited.strokes().len() + unedited.outlines().len()) > MAX_SEGMENTS
        {
            return Err(Error::Invalid(format!(
                "its copies pass the limit of {MAX_SEGMENTS} segments; use a larger {}",
                Setting::Scale
            )));
        }
        let arrangement = Arrangement { source: unedited, shapes: layer.edits.shapes.clone(), copies, page };
        let network = Stage::run(
            old.iter().map(|old| &old.network),
            (arrangement, layer.edits.clone()),
            |(arrangement, edits)| {
                budget.for_edit(Some(Duration::ZERO))?;
                let edited = edits.apply(&arrangement.source.0)?;
                let is_in_place = edited.page() == page && arrangement.copies == [Affine::IDENTITY];
                Ok(Shared(if is_in_place { edited } else { edited.copied(page, &arrangement.copies).into() }))
            },
        )?;
        Ok(Self { source, on_atlas, laid, network })
    }

    pub fn has_changed_model(&self) -> bool {
        self.on_atlas.as_ref().is_some_and(|laid| laid.output.has_changed_model)
    }

    /// Before the layer's edits, in its source's px.
    pub fn unedited(&self) -> &Network {
        &self.laid.output.0
    }

    /// On the page, as they are engraved.
    pub fn network(&self) -> &Shared<Network> {
        &self.network.output
    }

    pub fn arrangement(&self) -> &Arrangement {
        &self.network.inputs.0
    }

    /// From the source's px to the page's, for each copy.
    #[cfg(feature = "viewer")]
    pub fn copies(&self) -> &[Affine] {
        &self.arrangement().copies
    }

    /// In the source's px.
    pub fn gaps(&self) -> &Gaps {
        self.laid.output.1.get_or_init(|| Gaps::of(self.unedited()))
    }
}

fn laid_text(text: &Network, (path, scale, page): &TextLayout) -> Result<Network> {
    let centre = page.to_rect().center();
    let path = match path {
        None => vec![Segment::Line(Line::new(centre - (1.0, 0.0), centre + (1.0, 0.0)))],
        Some(TextPath::Circle(radius)) => bend::circle(centre, radius.to_px(*page)),
        Some(TextPath::Curve(curve)) => curve.segments().into(),
    };
    bend::along(text, FONT_SIZE_PX, *scale, &path, *page)
}

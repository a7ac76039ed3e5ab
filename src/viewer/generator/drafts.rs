//! The settings in the Generate tab, and what each kind of them makes.

use std::path::PathBuf;

use image::{DynamicImage, RgbImage};
use kurbo::{Point, Size};

use super::presets::{CurvePreset, GrainPreset, Look};
use crate::generate::fibres::{self, Alignment};
use crate::generate::field::{Field, FieldRecipe};
use crate::generate::grain;
use crate::generate::streamlines::{self, Guide};
use crate::generate::trace::{self, Photograph};
use crate::scene::generated::Recipe;
use crate::scene::{Generated, Grain};
use crate::{Error, Progress, Result};

const GRAIN_SIDE: u32 = 1024;
const FIELD_PICTURE_SIDE: f64 = 512.0;
const PHOTOGRAPH_SIDE: u32 = 2048;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::viewer) enum Kind {
    #[default]
    Streamlines,
    Fibres,
    Grain,
    Trace,
}

named_choices!(Kind, "generator", {
    Streamlines => "Streamlines", Fibres => "Fibres", Grain => "Grain", Trace => "Trace",
});

impl Kind {
    pub fn of(recipe: &Recipe) -> Self {
        match recipe {
            Recipe::Fibres(_) => Self::Fibres,
            Recipe::Streamlines(_) => Self::Streamlines,
            Recipe::Trace { .. } => Self::Trace,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::viewer) struct Drafts {
    /// Which of the rest is in use.
    pub kind: Kind,
    pub seed: u32,
    pub streamlines: streamlines::Recipe,
    pub fibres: fibres::Model,
    pub grain: grain::Recipe,
    pub photograph: Option<PathBuf>,
    pub trace: trace::Options,
}

pub(super) enum Made {
    /// With what to warn of.
    Curves(Generated, Vec<String>),
    Traced(Generated, Look),
    Grain(Grain),
    /// The picture was no photograph.
    NormalMap(PathBuf),
}

impl Default for Drafts {
    fn default() -> Self {
        Self {
            kind: Kind::default(),
            seed: 0,
            streamlines: CurvePreset::default().recipe(),
            fibres: fibres::Preset::default().model(),
            grain: GrainPreset::default().recipe(),
            photograph: None,
            trace: trace::Options::default(),
        }
    }
}

impl Drafts {
    pub fn take_curves(&mut self, generated: &Generated) {
        (self.kind, self.seed) = (Kind::of(&generated.recipe), generated.seed);
        match (*generated.recipe).clone() {
            Recipe::Fibres(model) => self.fibres = *model,
            Recipe::Streamlines(recipe) => self.streamlines = recipe,
            Recipe::Trace { photograph, options } => {
                (self.photograph, self.trace) = (Some(photograph), options);
            }
        }
    }

    pub fn take_grain(&mut self, grain: &Grain) {
        (self.kind, self.seed, self.grain) = (Kind::Grain, grain.seed, (*grain.recipe).clone());
    }

    /// `None` for fibres that are free, and for streamlines that follow fibres.
    pub fn field(&self) -> Option<&FieldRecipe> {
        match (self.kind, &self.streamlines.guide) {
            (Kind::Fibres, _) => self.fibres.alignment.as_ref().map(|alignment| &alignment.field),
            (Kind::Streamlines, Guide::Field(field)) => Some(field),
            (Kind::Grain, _) => Some(&self.grain.field),
            _ => None,
        }
    }

    pub fn set_field(&mut self, field: Option<FieldRecipe>) {
        match (self.kind, field, &mut self.fibres.alignment) {
            (Kind::Fibres, Some(field), Some(alignment)) => alignment.field = field,
            (Kind::Fibres, field, alignment) => *alignment = field.map(Alignment::new),
            (Kind::Streamlines, field, _) => {
                self.streamlines.guide = field.map_or_else(|| self.fibres.clone().into(), Guide::Field);
            }
            (Kind::Grain, field, _) => self.grain.field = field.unwrap_or_default(),
            (Kind::Trace, ..) => {}
        }
    }

    pub fn tile(&mut self) -> Option<&mut bool> {
        match self.kind {
            Kind::Streamlines => Some(&mut self.streamlines.tile),
            Kind::Fibres => Some(&mut self.fibres.tile),
            Kind::Grain => Some(&mut self.grain.tile),
            Kind::Trace => None,
        }
    }

    /// The page of a field that names no file. Grain covers the page that is `engraved`.
    pub fn page(&self, engraved: Size) -> Size {
        match self.kind {
            Kind::Fibres => self.fibres.page(),
            Kind::Streamlines => self
                .streamlines
                .page
                .map_or(streamlines::DEFAULT_PAGE, |[width, height]| (width, height).into()),
            Kind::Grain | Kind::Trace => engraved,
        }
    }

    /// `watch` is shown the page and the curves so far. With `may_be_normals`, a picture that looks
    /// like a normal map is not traced.
    pub(super) fn make(
        self,
        engraved: Size,
        may_be_normals: bool,
        progress: &Progress,
        watch: &mut dyn FnMut(Size, &[Vec<Point>]),
    ) -> Result<Made> {
        let seed = u64::from(self.seed);
        match self.kind {
            Kind::Fibres => {
                let page = self.fibres.page();
                let grown =
                    fibres::sample_watched(&self.fibres, seed, progress, &mut |lines| watch(page, lines))?;
                let curves =
                    Generated::new(Recipe::Fibres(self.fibres.into()), self.seed, &grown.to_network());
                Ok(Made::Curves(curves, grown.warnings().to_vec()))
            }
            Kind::Streamlines => {
                let (page, recipe) = (self.streamlines.page_size()?, self.streamlines);
                let network =
                    streamlines::place_watched(&recipe, seed, progress, &mut |lines| watch(page, lines))?;
                Ok(Made::Curves(Generated::new(Recipe::Streamlines(recipe), self.seed, &network), Vec::new()))
            }
            Kind::Grain => {
                let page = Some([engraved.width, engraved.height]);
                let mut recipe = grain::Recipe { page, map: grain::Map::Normal, ..self.grain };
                recipe.fit_size(GRAIN_SIDE)?;
                let normals = grain::to_image(&recipe, seed, progress)?;
                Ok(Made::Grain(Grain::new(recipe, self.seed, &normals)))
            }
            Kind::Trace => {
                let path =
                    self.photograph.ok_or_else(|| Error::Invalid("open a photograph to trace".into()))?;
                let photograph = Photograph::open(&path)?;
                if may_be_normals && is_normal_map(&photograph) {
                    return Ok(Made::NormalMap(path));
                }
                let page = photograph.page();
                let graph = trace::trace_watched(&photograph, &self.trace, progress, &mut |lines| {
                    watch(page, lines)
                })?;
                let look = Look::of_traced(&graph).ok_or_else(|| {
                    let name = path.display();
                    Error::Invalid(format!("found no lines in {name}; if it has some, raise the sensitivity"))
                })?;
                let recipe = Recipe::Trace { photograph: path, options: self.trace };
                Ok(Made::Traced(Generated::new(recipe, self.seed, &graph.to_network()), look))
            }
        }
    }

    /// Only what decides [`Self::backdrop`], so that other settings do not have it drawn again.
    pub(super) fn for_backdrop(&self) -> Self {
        let mut plain = Self { kind: self.kind, ..Self::default() };
        match (self.kind, self.field()) {
            (Kind::Trace, _) => plain.photograph.clone_from(&self.photograph),
            (Kind::Streamlines, None) => {
                (plain.seed, plain.streamlines.guide) = (self.seed, self.streamlines.guide.clone());
            }
            (_, field) => plain.set_field(field.cloned()),
        }
        (plain.fibres.domain, plain.streamlines.page) = (self.fibres.domain, self.streamlines.page);
        (plain.fibres.tile, plain.streamlines.tile, plain.grain.tile) =
            (self.fibres.tile, self.streamlines.tile, self.grain.tile);
        plain
    }

    /// The photograph or a picture of the field, if there is one, and its page.
    pub(super) fn backdrop(
        mut self,
        engraved: Size,
        progress: &Progress,
    ) -> Result<Option<(RgbImage, Size)>> {
        let tile = self.tile().is_some_and(|tile| *tile);
        let field = match (self.kind, self.field(), &self.photograph) {
            (Kind::Trace, _, Some(path)) => {
                let photograph = Photograph::open(path)?;
                return Ok(Some((photograph.preview(PHOTOGRAPH_SIDE), photograph.page())));
            }
            (Kind::Streamlines, ..) => {
                streamlines::guiding_field(&self.streamlines, self.seed.into(), progress, &mut |_| ())?
            }
            (_, Some(field), _) => Field::new(field, self.page(engraved), tile)?,
            (_, None, _) => return Ok(None),
        };
        let page = field.domain().page;
        let size =
            [page.width, page.height].map(|side| (side / page.max_side() * FIELD_PICTURE_SIDE).ceil() as u32);
        Ok(Some((DynamicImage::from(grain::picture(&field, size, progress)?).into_rgb8(), page)))
    }
}

/// From afar, nearly all of a normal map has the lilac of a flat surface.
fn is_normal_map(photograph: &Photograph) -> bool {
    let small = photograph.preview(32);
    let is_lilac =
        |&[red, green, blue]: &[u8; 3]| red.abs_diff(128).max(green.abs_diff(128)) < 40 && blue > 200;
    10 * small.pixels().filter(|pixel| is_lilac(&pixel.0)).count() >= 7 * small.pixels().len()
}

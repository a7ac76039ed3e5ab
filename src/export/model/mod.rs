//! Maps in a model's own UVs and tangent frames, from the decoder's twin.
//!
//! ```text
//! sets       the triangles of each material, and which of them the page touches
//! layout     where those lie in the textures: in their own UVs, unwrapped, or on a `sheet`
//! canvas     which triangle each pixel shows, a strip of rows at a time
//! painter    the engraving at that pixel, over the model's own textures
//! ```

mod canvas;
mod face;
mod layout;
mod lookup;
mod painter;
mod sets;
mod sheet;
mod stencil;

use std::path::Path;

use image::Rgb32FImage;

use super::bake::sampler::TILE;
use super::{Bake, BakedMap};
use crate::base::atomic::check_output;
use crate::engraving::Engraving;
use crate::scene::Model;
use crate::{Error, Progress, Result, Setting};
pub(super) use layout::Layout;
pub(super) use painter::{Factors, Painter};
pub(super) use sets::MaterialSet;
pub(super) use sheet::Sheet;

const MAX_PADDING: u32 = 256;

/// What a baked map is spread over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Space {
    /// The flat page, as [`Bake`] does it.
    #[default]
    Page,
    /// The model's UVs, as [`ModelBake`] does it.
    Model,
}

named_choices!(Space, "space", { Page => "page", Model => "model" });

/// Bakes an engraving into its model's UVs and tangent frames, with a set of maps for each material.
///
/// ```
/// use graver::export::{Bake, BakedMap, ModelBake};
/// use graver::scene::{Engraving, Example, Model};
///
/// let mut scene = Example::Star.scene();
/// scene.model = Model::Torus;
/// let engraving = Engraving::new(scene)?;
/// let model = ModelBake::new(&engraving, ModelBake::DEFAULT_PADDING)?;
/// let normals = Bake::new(BakedMap::Normal, engraving.page().to_rect(), 256);
/// for set in 0..model.suffixes().len() {
///     assert_eq!(model.to_image(set, &normals)?.width(), 256);
/// }
/// # Ok::<(), graver::Error>(())
/// ```
pub struct ModelBake<'a> {
    engraving: &'a Engraving,
    padding: u32,
    layouts: Vec<Layout<'a>>,
    suffixes: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> ModelBake<'a> {
    /// In pixels. It keeps islands apart down to a sixteenth of the size.
    pub const DEFAULT_PADDING: u32 = 16;

    /// Lays out each material. `padding` pixels, up to 256, are filled around each island.
    pub fn new(engraving: &'a Engraving, padding: u32) -> Result<Self> {
        if padding > MAX_PADDING {
            return Err(Error::Invalid(format!(
                "a padding of {padding} is out of range; use a {} from 0 to {MAX_PADDING}",
                Setting::Padding
            )));
        }
        let (sets, sheet) = (MaterialSet::all(engraving), Sheet::new(engraving));
        let suffixes = suffixes(&sets);
        let is_file = matches!(engraving.scene().model, Model::File(_));
        let mut model =
            Self { engraving, padding, layouts: Vec::new(), suffixes: Vec::new(), warnings: Vec::new() };
        for (set, suffix) in sets.into_iter().zip(suffixes) {
            let subject = match suffix.strip_prefix('_') {
                Some(name) => format!("the material {name}"),
                None => "the model".into(),
            };
            let layout = if is_file && set.has_own_uvs() {
                let layout = Layout::own(set);
                if !layout.shows_page_once() {
                    model.warnings.push(format!(
                        "the UVs of {subject} overlap or have no room under the page, so the drawing may \
                         repeat, be mirrored or be lost; a .glb export gives it new UVs"
                    ));
                }
                layout
            } else if let Some(layout) = Layout::for_export(set, sheet) {
                model.warnings.extend(layout.has_new_uvs().then(|| {
                    format!(
                        "{subject} has no usable UVs; its maps fit those of a .glb export of the same scene"
                    )
                }));
                layout
            } else {
                continue;
            };
            model.layouts.push(layout);
            model.suffixes.push(suffix);
        }
        if model.layouts.is_empty() {
            return Err(Error::Invalid(format!(
                "the page lies nowhere on the model; check {}",
                Setting::Offset
            )));
        }
        Ok(model)
    }

    /// For each set, what to add to the names of its files: an underscore and its material's name, or
    /// nothing if the model has one material. A material with neither UVs nor the page on it has no set.
    pub fn suffixes(&self) -> &[String] {
        &self.suffixes
    }

    /// What is amiss with the model's UVs, a line each.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// As [`Bake::to_image`], for the set with this index in [`Self::suffixes`]. The bake's region plays no part.
    pub fn to_image(&self, set: usize, bake: &Bake) -> Result<Rgb32FImage> {
        let (layout, engraving, progress) =
            (self.layout(set)?, bake.prepare(self.engraving)?, Progress::default());
        let painter = Painter::new(&engraving, *bake, Factors::Applied, &progress)?;
        bake.collect(Painter::strips(painter, layout, bake.size.into(), self.padding, &progress))
    }

    /// As [`Bake::save`], for the set with this index in [`Self::suffixes`]. The bake's region plays no part.
    pub fn save(&self, set: usize, bake: &Bake, path: &Path, progress: &Progress) -> Result<()> {
        check_output(path, self.engraving.scene().files())?;
        let (layout, engraving) = (self.layout(set)?, bake.prepare(self.engraving)?);
        let has_holes =
            bake.map == BakedMap::Colour && layout.set.own().is_some_and(|own| own.alpha_cutoff.is_some());
        let channels = if has_holes { 4 } else { bake.map.channels(engraving.scene().material) };
        bake.write(channels, path, |bake| {
            let painter = Painter::new(&engraving, bake, Factors::Applied, progress)?;
            progress.expect(bake.size[1].div_ceil(TILE.y) as usize);
            Ok(Painter::strips(painter, layout, bake.size.into(), self.padding, progress))
        })
    }

    fn layout(&self, set: usize) -> Result<&Layout<'a>> {
        let count = self.layouts.len();
        self.layouts
            .get(set)
            .ok_or_else(|| Error::Invalid(format!("there is no set {set}; the model has {count}")))
    }
}

/// Safe in a file's name, and distinct in any letter case.
fn suffixes(sets: &[MaterialSet]) -> Vec<String> {
    const MAX_CHARS: usize = 60;
    if sets.iter().filter(|set| set.is_touched() || !set.parts[0].is_blank).count() <= 1 {
        return vec![String::new(); sets.len()];
    }
    let mut taken = std::collections::HashSet::new();
    let suffix = |(index, set): (usize, &MaterialSet)| {
        let safe = |letter: char| if letter.is_alphanumeric() || letter == '-' { letter } else { '_' };
        let mut name: String = set.name().unwrap_or("material").chars().take(MAX_CHARS).map(safe).collect();
        if set.name().is_none() {
            name += &(index + 1).to_string();
        }
        while !taken.insert(name.to_lowercase()) {
            name += &format!("_{}", index + 1);
        }
        format!("_{name}")
    };
    sets.iter().enumerate().map(suffix).collect()
}

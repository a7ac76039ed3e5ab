//! The settings of a grain.

use std::path::{Path, PathBuf};

use kurbo::Size;
use serde::{Deserialize, Serialize};

use super::Kernel;
use crate::generate::field::{FieldRecipe, Waver};
use crate::import::image::open_image;
use crate::{Error, Result};

/// A colour image of this side takes about 2 GiB to make.
const MAX_SIDE: u32 = 8192;

/// A texture that follows a field. Lengths are in the image's pixels. The default is brushed metal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The image's width and height, up to 8192.
    pub size: [u32; 2],
    /// The page that the image covers, in the px of the field's strokes and smoothing. `None` is `size`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<[f64; 2]>,
    /// Whether the image repeats with no seam.
    pub tile: bool,
    /// What the pixels mean.
    pub map: Map,
    /// For a normal map, how far its normals lean, as the angle of the root mean square slope.
    #[serde(rename = "tilt")]
    pub tilt_degrees: f64,
    /// The weights with which noise or an image is averaged along the field.
    pub kernel: Kernel,
    /// The length of a box kernel, from end to end. The others are longer, to give the same contrast.
    pub length: f64,
    /// About how wide a streak of noise is: 1 or more.
    pub thickness: f64,
    /// The side of a sample's patches. `None` is a third of the sample's shorter side, and at most 48.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub patch: Option<u32>,
    /// The way a sample's own grain runs, clockwise from the right. `None` measures it.
    #[serde(rename = "sample-angle", skip_serializing_if = "Option::is_none")]
    pub sample_degrees: Option<f64>,
    /// What the grain is made of.
    pub source: Source,
    /// Which way it runs.
    pub field: FieldRecipe,
    /// Random bends.
    pub waver: Waver,
}

/// What a grain is made of.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Source {
    /// Grey noise, drawn out along the field.
    #[default]
    Noise,
    /// An image that is stretched over the page and drawn out along the field.
    Image(PathBuf),
    /// An image whose patches are turned and laid along the field, pixel for pixel.
    Sample(PathBuf),
}

/// What the pixels of a grain mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Map {
    /// The grain itself: in colour if its source is, and otherwise grey.
    #[default]
    Image,
    /// Its brightness, which also serves as a height.
    Grey,
    /// The normals of that height, as (n + 1) / 2 with green up.
    Normal,
}

named_choices!(Map, "map", { Image => "image", Grey => "grey", Normal => "normal" });
crate::base::stored::stored_as_text!(Map);

impl Default for Recipe {
    fn default() -> Self {
        Self {
            size: [1024; 2],
            page: None,
            tile: false,
            map: Map::Image,
            tilt_degrees: 5.0,
            kernel: Kernel::default(),
            length: 100.0,
            thickness: 1.5,
            patch: None,
            sample_degrees: None,
            source: Source::Noise,
            field: FieldRecipe::default(),
            waver: Waver::default(),
        }
    }
}

impl Recipe {
    /// Sets `size` from its longer side. The aspect ratio is that of `page`, or else of the source image, or
    /// else of the field's file, or else 1.
    ///
    /// # Errors
    /// If that file cannot be read.
    pub fn fit_size(&mut self, longer_side: u32) -> Result<()> {
        let shape = match (self.page, &self.source) {
            (Some([width, height]), _) => Size::new(width, height),
            (None, Source::Image(path)) => {
                open_image(path).map(|image| Size::new(image.width().into(), image.height().into()))?
            }
            (None, _) => self.field.own_page()?.unwrap_or(Size::new(1.0, 1.0)),
        };
        let pixels = |side: f64| {
            ((side / shape.max_side() * f64::from(longer_side)).round() as u32).max(longer_side.min(1))
        };
        self.size = [shape.width, shape.height].map(pixels);
        Ok(())
    }

    /// The files that it reads.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let source = match &self.source {
            Source::Noise => None,
            Source::Image(path) | Source::Sample(path) => Some(path.as_path()),
        };
        source.into_iter().chain(self.field.file())
    }

    pub(super) fn check(&self) -> Result<()> {
        let refuse = |cause: String| Err(Error::Invalid(cause));
        let Self { size: [width, height], tilt_degrees, length, thickness, .. } = *self;
        if !self.size.iter().all(|side| (1..=MAX_SIDE).contains(side)) {
            return refuse(format!(
                "the size is {width} x {height}; give from 1 to {MAX_SIDE} pixels a side"
            ));
        }
        if !(1.0..=4096.0).contains(&length) {
            return refuse(format!("the length is {length}; give from 1 to 4096 pixels"));
        }
        if !(1.0..=256.0).contains(&thickness) {
            return refuse(format!("the thickness is {thickness}; give from 1 to 256 pixels"));
        }
        if !(0.0..=60.0).contains(&tilt_degrees) {
            return refuse(format!("the tilt is {tilt_degrees}; give from 0 to 60 degrees"));
        }
        if self.sample_degrees.is_some_and(|degrees| !degrees.is_finite()) {
            return refuse("the sample's angle is not finite; give it in degrees".into());
        }
        self.waver.check()
    }
}

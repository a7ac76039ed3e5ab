//! What a scene keeps of generated work. It holds each result beside its recipe, so that it opens the same
//! when a photograph has moved or a generator has improved.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use kurbo::Size;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Stroke;
use crate::curves::{Network, Radii, Segment};
use crate::generate::recipe::Generator;
use crate::generate::surface::{Mask, MaskRecipe};
use crate::generate::{Recipe, grain};
use crate::mesh::{MODEL_PAGE, Surface, SurfaceCurve};
use crate::{Error, Progress, Setting};

/// Curves that were traced or grown in the viewer, with the settings that made them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Generated {
    #[serde(default)]
    pub(crate) seed: u32,
    pub(crate) recipe: Recipe,
    /// If it covers the model, what it was kept off.
    #[serde(default, rename = "on-model", skip_serializing_if = "Option::is_none")]
    pub(crate) on_model: Option<MaskRecipe>,
    result: StoredCurves,
}

/// Curves that were grown on a model.
#[derive(Debug, PartialEq)]
pub(crate) struct ModelCurves {
    /// That of the mesh then, by which a change to the model shows.
    pub area: f64,
    pub curves: Vec<SurfaceCurve>,
}

/// A base normal that was grown in the viewer, with the settings that made it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grain {
    #[serde(default)]
    pub(crate) seed: u32,
    pub(crate) recipe: Box<grain::Recipe>,
    /// If it covers the model, what it is kept off. Such grain is made as the scene opens, to fit its atlas.
    #[serde(default, rename = "on-model", skip_serializing_if = "Option::is_none")]
    pub(crate) on_model: Option<MaskRecipe>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<StoredImage>,
}

impl Generated {
    /// Rounds the curves to about a millionth of the page, which keeps scene files a third of the size.
    #[cfg(feature = "viewer")]
    pub(crate) fn new(recipe: Recipe, seed: u32, network: &Network) -> Self {
        let steps_per_px = 10f64.powf(5.0 - network.page().max_side().log10().floor());
        let round = |point: kurbo::Point| {
            let steps = (point.to_vec2() * steps_per_px).round();
            kurbo::Point::new(steps.x / steps_per_px, steps.y / steps_per_px)
        };
        let strokes = network.strokes().iter().map(|segment| match *segment {
            Segment::Line(line) => Segment::Line(kurbo::Line::new(round(line.p0), round(line.p1))),
            Segment::Quad(quad) => {
                Segment::Quad(kurbo::QuadBez::new(round(quad.p0), round(quad.p1), round(quad.p2)))
            }
        });
        let radii =
            network.stroke_radii().iter().map(|radii| radii.map(|radius| (200.0 * radius).round() / 200.0));
        let result = StoredCurves(
            Network::from_strokes(network.page(), strokes.collect()).with_radii(radii.collect()).into(),
            None,
        );
        Self { seed, recipe, on_model: None, result }
    }

    /// Runs a generator on a surface.
    pub(crate) fn grow_on_model(
        recipe: Recipe,
        seed: u32,
        mask: MaskRecipe,
        surface: &Surface,
        progress: &Progress,
    ) -> crate::Result<Self> {
        let curves = recipe.run_on_model(surface, &Mask::new(&mask, surface)?, seed.into(), progress)?;
        if curves.is_empty() {
            return Err(Error::Invalid(format!(
                "no curve has room on the model; use a smaller pattern, a larger {} or less of a mask",
                Setting::MaxSlope
            )));
        }
        let result = StoredCurves::on_model(ModelCurves { area: surface.mesh.area() as f32 as f64, curves });
        Ok(Self { seed, recipe, on_model: Some(mask), result })
    }

    pub(crate) fn model_curves(&self) -> Option<&Arc<ModelCurves>> {
        self.result.1.as_ref()
    }

    pub(crate) fn network(&self) -> &Arc<Network> {
        &self.result.0
    }

    pub(super) fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        self.recipe.visit_paths(visit);
        self.on_model.iter_mut().flat_map(|mask| &mut mask.image).for_each(visit);
    }
}

/// A short name for titles.
impl fmt::Display for Generated {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.recipe.photograph() {
            Some(path) => path.file_name().unwrap_or_default().display().fmt(formatter),
            None => formatter.write_str(self.recipe.about().name),
        }
    }
}

impl Grain {
    /// Keeps 8 bits of each channel, which is enough because the noise hides banding.
    #[cfg(feature = "viewer")]
    pub(crate) fn new(recipe: grain::Recipe, seed: u32, normals: &image::DynamicImage) -> Self {
        let mut png = Vec::new();
        let encoder = image::codecs::png::PngEncoder::new(&mut png);
        normals.to_rgb8().write_with_encoder(encoder).expect("writing an RGB image to a Vec cannot fail");
        Self {
            seed,
            recipe: recipe.into(),
            on_model: None,
            result: Some(StoredImage { png: Bytes(png.into()) }),
        }
    }

    pub(crate) fn on_model(recipe: grain::Recipe, seed: u32, mask: MaskRecipe) -> Self {
        Self { seed, recipe: recipe.into(), on_model: Some(mask), result: None }
    }

    pub(super) fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        self.recipe.visit_paths(visit);
        self.on_model.iter_mut().flat_map(|mask| &mut mask.image).for_each(visit);
    }

    pub(crate) fn png(&self) -> &[u8] {
        self.result.as_ref().map_or(&[], |image| &image.png.0)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "CurvesTable", into = "CurvesTable")]
struct StoredCurves(Arc<Network>, Option<Arc<ModelCurves>>);

impl StoredCurves {
    fn on_model(curves: ModelCurves) -> Self {
        Self(Network::from_strokes(MODEL_PAGE, Vec::new()).into(), Some(curves.into()))
    }
}

impl PartialEq for StoredCurves {
    fn eq(&self, Self(other, on_model): &Self) -> bool {
        Arc::ptr_eq(&self.0, other)
            || (self.0.page(), self.0.strokes(), self.0.stroke_radii(), &self.1)
                == (other.page(), other.strokes(), other.stroke_radii(), on_model)
    }
}

/// Has the first two keys, or the last two.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct CurvesTable {
    page: Option<[f64; 2]>,
    curves: Option<Vec<Stroke>>,
    model_area: Option<f64>,
    model_curves: Option<Vec<SurfaceCurve>>,
}

impl From<StoredCurves> for CurvesTable {
    fn from(StoredCurves(network, on_model): StoredCurves) -> Self {
        if let Some(grown) = on_model {
            return Self {
                model_area: Some(grown.area),
                model_curves: Some(grown.curves.clone()),
                ..Self::default()
            };
        }
        let all: Vec<_> = network.grooves_with_radii().collect();
        let runs = all.chunk_by(|one, next| {
            one.0.to_quad().p2 == next.0.to_quad().p0 && one.1[1].to_bits() == next.1[0].to_bits()
        });
        let stroke = |run: &[(Segment, Radii)]| {
            let even = Stroke::new(run.iter().map(|part| part.0).collect());
            let radii = [run[0].1[0]].into_iter().chain(run.iter().map(|part| part.1[1]));
            even.clone().with_widths(radii.map(|radius| 2.0 * radius).collect()).unwrap_or(even)
        };
        let (page, curves) =
            (Some([network.page().width, network.page().height]), Some(runs.map(stroke).collect()));
        Self { page, curves, ..Self::default() }
    }
}

impl TryFrom<CurvesTable> for StoredCurves {
    type Error = &'static str;

    fn try_from(table: CurvesTable) -> Result<Self, Self::Error> {
        let (page, curves) = match (table.page, table.curves, table.model_area, table.model_curves) {
            (Some([width, height]), Some(curves), None, None) => (Size::new(width, height), curves),
            (None, None, Some(area), Some(curves)) => {
                return Ok(Self::on_model(ModelCurves { area, curves }));
            }
            _ => return Err("the result needs a page and curves, or else a model-area and model-curves"),
        };
        if !(page.is_finite() && page.min_side() > 0.0) {
            return Err("the page has no area; give a finite width and height above zero");
        }
        let (strokes, radii) = curves.iter().flat_map(Stroke::with_radii).unzip();
        Ok(Self(Network::from_strokes(page, strokes).with_radii(radii).into(), None))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredImage {
    png: Bytes,
}

/// Stored as base64.
#[derive(Clone)]
struct Bytes(Arc<[u8]>);

impl fmt::Debug for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} bytes", self.0.len())
    }
}

impl PartialEq for Bytes {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let bytes = BASE64_STANDARD.decode(String::deserialize(deserializer)?);
        let broken = |_| de::Error::custom("the grain's image is not base64; remove the [grain] tables");
        bytes.map(|bytes| Self(bytes.into())).map_err(broken)
    }
}

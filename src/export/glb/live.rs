//! The extension `GRAVER_relief`, which `docs/gltf.md` specifies: the feature map, and where each page lies.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine2, DMat3, DVec2, Vec2, Vec4};
use serde_json::{Value, json};

use super::document::{Document, remove, remove_extension};
use super::recycle::visit;
use crate::base::message::Warnings;
use crate::engraving::{Engraving, LayerFinish, PlacedPage};
use crate::map::gvm::{self, Origin};
use crate::map::stack::StackLayer;
use crate::mesh::Chart;
use crate::mesh::raster::bounds;
use crate::{Error, MapFormat, Result, Setting};

pub(super) const EXTENSION: &str = "GRAVER_relief";
/// On one triangle. Each takes two of the sixteen vertex attributes that WebGL 2 is sure to have.
const MAX_PAGES: usize = 4;

/// For each page on a triangle, in order, the vertex of its chart at one corner.
pub(super) type Places = [u32; MAX_PAGES];

pub(super) struct Live<'a> {
    pub engraving: &'a Engraving,
    /// For each page.
    charts: Vec<Arc<Chart>>,
    /// For each triangle of the drawn mesh that has any: the pages on it, each with the triangle of its chart.
    covers: BTreeMap<u32, Vec<(u32, u32)>>,
}

impl<'a> Live<'a> {
    pub fn new(engraving: &'a Engraving) -> Result<Self> {
        let (mut charts, mut covers) = (Vec::new(), BTreeMap::<u32, Vec<(u32, u32)>>::new());
        for (index, page) in (0..).zip(engraving.pages()) {
            let of_uvs = || Chart::of_uvs(engraving.mesh(), page.placement.turn_degrees.to_radians()).into();
            let chart: Arc<Chart> = page.chart().cloned().unwrap_or_else(of_uvs);
            let (page_from_uv, is_endless) =
                (page_from_uv(page).as_affine2(), page.wrapped_axes() | page.uv_copies());
            for ((triangle, corners), &piece) in (0..).zip(chart.triangles()).zip(&chart.pieces) {
                let (low, high) = bounds(corners.map(|corner| page_from_uv.transform_point2(corner.page_uv)));
                if (is_endless | (high.cmpgt(Vec2::ZERO) & low.cmplt(Vec2::ONE))).all() {
                    covers.entry(piece).or_default().push((index, triangle));
                }
            }
            charts.push(chart);
        }
        if covers.values().any(|pages| pages.len() > MAX_PAGES) {
            return Err(Error::Invalid(format!(
                "more than {MAX_PAGES} pages lie on one triangle of the model; move the labels apart, or export without {}",
                Setting::Live
            )));
        }
        Ok(Self { engraving, charts, covers })
    }

    /// Whether all copies of a mesh show the same, wherever they stand.
    pub fn follows_uvs(&self) -> bool {
        self.engraving.pages().iter().all(|page| page.chart().is_none())
    }

    /// The drawn mesh's pieces of some triangles of the model, by the pages that lie on them.
    pub fn groups(&self, triangles: impl Iterator<Item = u32>) -> BTreeMap<Vec<u32>, Vec<u32>> {
        let sources = self.engraving.surface().map_or(&[][..], |surface| &surface.splits.sources);
        let first_piece = |triangle: u32| match sources {
            [] => triangle,
            _ => sources.partition_point(|&source| source < triangle) as u32,
        };
        let mut groups = BTreeMap::<Vec<u32>, Vec<u32>>::new();
        for piece in triangles.flat_map(|triangle| first_piece(triangle)..first_piece(triangle + 1)) {
            groups.entry(self.cover(piece).iter().map(|cover| cover.0).collect()).or_default().push(piece);
        }
        groups
    }

    fn cover(&self, piece: u32) -> &[(u32, u32)] {
        self.covers.get(&piece).map_or(&[], Vec::as_slice)
    }

    /// Those of each corner of a piece.
    pub fn places(&self, piece: u32) -> [Places; 3] {
        [0, 1, 2].map(|corner| {
            let vertex = |&(page, triangle): &(u32, u32)| {
                self.charts[page as usize].indices[3 * triangle as usize + corner]
            };
            std::array::from_fn(|slot| self.cover(piece).get(slot).map_or(0, vertex))
        })
    }

    /// Lays pages on a primitive. Each vertex has its places, and what takes directions to the primitive's space.
    pub fn add_pages(
        &self,
        primitive: &mut Value,
        pages: &[u32],
        vertices: &[(Places, DMat3)],
        document: &mut Document,
    ) {
        for (slot, &page) in pages.iter().enumerate() {
            let on_page = vertices
                .iter()
                .map(|(places, turn)| (&self.charts[page as usize].vertices[places[slot] as usize], turn));
            let places =
                on_page.clone().map(|(at, _)| [at.page_uv.x, at.page_uv.y, at.stretch.y, at.stretch.z]);
            let frames = on_page.map(|(at, turn)| {
                let right = (*turn * Vec4::from(at.page_tangent).truncate().as_dvec3()).normalize_or_zero();
                let is_mirrored = (at.page_tangent[3] < 0.0) != (turn.determinant() < 0.0);
                right.as_vec3().extend(if is_mirrored { -at.stretch.x } else { at.stretch.x }).to_array()
            });
            primitive["attributes"][format!("_GRAVER_PLACE_{slot}")] = document.add_vectors(places).into();
            primitive["attributes"][format!("_GRAVER_FRAME_{slot}")] = document.add_vectors(frames).into();
            primitive["extensions"][EXTENSION] = json!({ "pages": pages });
        }
    }

    /// Adds the feature map, and all else that primitives share.
    pub fn declare(&self, document: &mut Document, warnings: &mut Warnings) -> Result<()> {
        let (engraving, scene) = (self.engraving, self.engraving.scene());
        let (stack, layers) = (engraving.model_stack().packed_as(MapFormat::V2), scene.layers());
        let page = |(index, page): (usize, &PlacedPage)| {
            json!({
                "pageFromUv": page_from_uv(page).to_cols_array(),
                "copies": <[bool; 2]>::from(page.uv_copies()),
                "maxStretch": page.max_stretch(),
                "oneSided": index > 0 || page.label().is_some(),
            })
        };
        let layer = |(layer, LayerFinish { inlay, reach }): (&StackLayer, LayerFinish)| {
            let mut entry = json!({ "name": layers[layer.index].name(), "reach": reach });
            if let Some(inlay) = inlay {
                let (colour, roughness) = (inlay.finish.colour, inlay.finish.roughness);
                entry["inlay"] = json!({
                    "color": colour.truncate().to_array(), "metallic": colour.w, "roughness": roughness, "fade": inlay.fade,
                });
            }
            entry
        };
        let mut extension = json!({
            "pages": Vec::from_iter(engraving.pages().iter().enumerate().map(page)),
            "layers": Vec::from_iter(stack.layers.iter().zip(engraving.finishes(&stack)).map(layer)),
            "darkening": scene.darkening,
            "wire": scene.material.appearance().is_cutout(),
        });
        let (mut map, owners) = (Vec::new(), vec![0; stack.maps.len()]);
        gvm::write(stack, Origin::Scene(String::new(), Vec::new(), owners), &mut map)
            .map_err(|cause| Error::Invalid(cause.to_string()))?;
        extension["bufferView"] = document.add_view(map, json!({})).into();
        document.json["extensions"][EXTENSION] = extension;
        document.add_once("extensionsUsed", EXTENSION.into());
        if engraving.base_normal().is_some() {
            warnings.add("a feature map holds no base normal or grain, so only the baked maps show that");
        }
        Ok(())
    }
}

/// Takes the extension out of a model that was itself exported live, whose old relief would hide the new one.
pub(super) fn forget(document: &mut Document) {
    let json = &mut document.json;
    remove_extension(json, EXTENSION);
    ["meshes/*", "meshes/*/primitives/*"]
        .into_iter()
        .for_each(|path| visit(json, path, &mut |it| remove_extension(it, EXTENSION)));
    if let Some(Value::Array(names)) = json.get_mut("extensionsUsed") {
        names.retain(|name| name != EXTENSION);
        if names.is_empty() {
            remove(json, "extensionsUsed");
        }
    }
}

/// To the unit square.
fn page_from_uv(page: &PlacedPage) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(page.size.width, page.size.height).recip()) * page.px_from_uv()
}

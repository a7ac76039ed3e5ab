//! The parts of a model that share a material, and so a set of maps.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;

use crate::engraving::Engraving;
use crate::mesh::raster::bounds;
use crate::mesh::{Chart, OwnMaterial, Part};

#[derive(Clone)]
pub(crate) struct MaterialSet<'a> {
    pub engraving: &'a Engraving,
    pub chart: Arc<Chart>,
    /// At least one, in the mesh's order.
    pub parts: Vec<&'a Part>,
    /// The chart's triangles on those parts that hold some of the page.
    pub pieces: Vec<u32>,
}

impl<'a> MaterialSet<'a> {
    /// Parts without UVs of their own are kept apart from those with, even under one material.
    pub fn all(engraving: &'a Engraving) -> Vec<Self> {
        let (chart, mut sets, mut index_of) = (engraving.chart_or_uvs(), Vec::new(), HashMap::new());
        let (layer, page_from_uv) = (engraving.first_layer(), engraving.page_from_uv().as_affine2());
        let page = Vec2::new(layer.page().width as f32, layer.page().height as f32);
        let is_endless = engraving.wrapped_axes() | engraving.uv_copies();
        let holds_page = |&piece: &u32| {
            let corners = chart.triangle(piece as usize);
            let (low, high) = bounds(corners.map(|corner| page_from_uv.transform_point2(corner.page_uv)));
            (is_endless | (high.cmpgt(Vec2::ZERO) & low.cmplt(page))).all()
        };
        for (part, pieces) in engraving.mesh().parts.iter().zip(&chart.parts) {
            if part.indices.is_empty() {
                continue;
            }
            let key = (part.origin.material, part.has_own_uvs, part.is_blank);
            let index = *index_of.entry(key).or_insert_with(|| {
                sets.push(Self { engraving, chart: chart.clone(), parts: Vec::new(), pieces: Vec::new() });
                sets.len() - 1
            });
            sets[index].parts.push(part);
            sets[index].pieces.extend(triangles(pieces).filter(holds_page));
        }
        sets
    }

    pub fn own(&self) -> Option<&'a OwnMaterial> {
        self.parts[0].material.as_ref()
    }

    pub fn name(&self) -> Option<&'a str> {
        self.parts[0].origin.material_name.as_deref().filter(|name| !name.is_empty())
    }

    pub fn has_own_uvs(&self) -> bool {
        self.parts[0].has_own_uvs
    }

    pub fn is_touched(&self) -> bool {
        !self.pieces.is_empty()
    }

    /// Those of the mesh, in order.
    pub fn triangles(&self) -> impl Iterator<Item = u32> {
        self.parts.iter().flat_map(|part| triangles(&part.indices))
    }

    /// The part that holds one of its triangles.
    pub fn part_of(&self, triangle: u32) -> &'a Part {
        self.parts[self.parts.partition_point(|part| part.indices.end <= 3 * triangle)]
    }
}

fn triangles(indices: &Range<u32>) -> Range<u32> {
    indices.start / 3..indices.end / 3
}

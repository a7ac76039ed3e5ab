//! The parts of a model that share a material, and so a set of maps.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;

use crate::engraving::Engraving;
use crate::mesh::raster::bounds;
use crate::mesh::{Chart, Overlay, OwnMaterial, Part};

/// The triangles that pages lie on.
#[derive(Clone)]
enum Charts {
    One(Arc<Chart>),
    Several(Arc<Overlay>),
}

impl Charts {
    fn new(engraving: &Engraving) -> Self {
        let page = engraving.main_page();
        let of_uvs = || Chart::of_uvs(engraving.mesh(), page.placement.turn_degrees.to_radians()).into();
        match engraving.page_charts() {
            Some(charts) => Self::Several(Overlay::new(engraving.drawn_mesh(), &charts, true).into()),
            None => Self::One(page.chart().cloned().unwrap_or_else(of_uvs)),
        }
    }

    fn chart(&self) -> &Chart {
        match self {
            Self::One(chart) => chart,
            Self::Several(overlay) => &overlay.chart,
        }
    }

    fn overlay(&self) -> Option<&Overlay> {
        if let Self::Several(overlay) = self { Some(overlay) } else { None }
    }
}

#[derive(Clone)]
pub(crate) struct MaterialSet<'a> {
    pub engraving: &'a Engraving,
    charts: Charts,
    /// At least one, in the mesh's order.
    pub parts: Vec<&'a Part>,
    /// The chart's triangles on those parts that hold some of the page.
    pub pieces: Vec<u32>,
}

impl<'a> MaterialSet<'a> {
    /// Parts without UVs of their own are kept apart from those with, even under one material.
    pub fn all(engraving: &'a Engraving) -> Vec<Self> {
        let (charts, mut sets, mut index_of) = (Charts::new(engraving), Vec::new(), HashMap::new());
        let (chart, placed) = (charts.chart(), engraving.main_page());
        let (page, page_from_uv) = (
            Vec2::new(placed.size.width as f32, placed.size.height as f32),
            placed.px_from_uv().as_affine2(),
        );
        let is_endless = placed.wrapped_axes() | placed.uv_copies();
        let holds_page = |&piece: &u32| {
            let corners = chart.triangle(piece as usize);
            let (low, high) = bounds(corners.map(|corner| page_from_uv.transform_point2(corner.page_uv)));
            let has_label =
                charts.overlay().is_some_and(|overlay| overlay.other_pages(piece as usize).next().is_some());
            has_label || (is_endless | (high.cmpgt(Vec2::ZERO) & low.cmplt(page))).all()
        };
        for (part, pieces) in engraving.mesh().parts.iter().zip(&chart.parts) {
            if part.indices.is_empty() {
                continue;
            }
            let key = (part.origin.material, part.has_own_uvs, part.is_blank);
            let index = *index_of.entry(key).or_insert_with(|| {
                sets.push(Self { engraving, charts: charts.clone(), parts: Vec::new(), pieces: Vec::new() });
                sets.len() - 1
            });
            sets[index].parts.push(part);
            sets[index].pieces.extend(triangles(pieces).filter(holds_page));
        }
        sets
    }

    /// With the UVs of the scene's page.
    pub fn chart(&self) -> &Chart {
        self.charts.chart()
    }

    /// The same triangles with the labels on them, if there are any beside the scene's page.
    pub fn overlay(&self) -> Option<&Overlay> {
        self.charts.overlay()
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

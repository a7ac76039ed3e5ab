//! The surface before it is carved, and how the pages lie on it.

use glam::{BVec2, DAffine2, DVec2, DVec3};
use rayon::prelude::*;

use super::triangulation::{area_normal, longest_side, mix, sides, undirected};

/// Facets are flat and keep their borders. Each is tiled by cells, which are the units of work.
#[derive(Default)]
pub(super) struct BaseMesh {
    pub points: Vec<DVec3>,
    /// For each point, whether it is a corner of a facet.
    pub is_pinned: Vec<bool>,
    pub facets: Vec<Facet>,
    /// In the order of their facets.
    pub cells: Vec<Cell>,
    pub pages: Vec<PageFrame>,
    /// Of the scene's page. It scales the heights.
    pub units_per_px: f64,
    /// Whether the relief is turned over.
    pub is_negative: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Facet {
    /// Three of its corners.
    pub corners: [u32; 3],
    pub normal: DVec3,
    /// Its least altitude.
    pub width: f64,
}

impl Facet {
    pub fn new(corners: [u32; 3], points: &[DVec3]) -> Self {
        let positions = corners.map(|corner| points[corner as usize]);
        let (normal, area) = area_normal(positions).normalize_and_length();
        Self { corners, normal, width: area / longest_side(positions) }
    }
}

/// A triangle on which each page is affine.
#[derive(Clone)]
pub(super) struct Cell {
    pub corners: [u32; 3],
    pub facet: u32,
    /// Which way each corner moves for a height of 1, away from sharp edges.
    pub directions: [DVec3; 3],
    pub pages: Vec<PageOnCell>,
}

#[derive(Clone, Copy)]
pub(super) struct PageOnCell {
    pub page: u32,
    pub uvs: [DVec2; 3],
    /// See [`crate::mesh::ChartVertex::stretch`].
    pub stretches: [DVec3; 3],
}

pub(super) struct PageFrame {
    pub px_from_uv: DAffine2,
    /// The axes along which each unit of UV holds its own copy of the page.
    pub copies: BVec2,
}

impl Cell {
    /// A part of it, with these weights at its `corners`.
    pub fn part(&self, corners: [u32; 3], weights: [DVec3; 3]) -> Self {
        let page = |page: &PageOnCell| PageOnCell {
            page: page.page,
            uvs: weights.map(|weights| mix(page.uvs, weights)),
            stretches: weights.map(|weights| mix(page.stretches, weights)),
        };
        let directions = weights.map(|weights| mix(self.directions, weights));
        Self { corners, facet: self.facet, directions, pages: self.pages.iter().map(page).collect() }
    }

    /// Whether the same pages lie alike at the `ends` of an edge that the two share.
    pub fn pages_agree(&self, other: &Self, ends: [u32; 2]) -> bool {
        fn at(cell: &Cell, end: u32) -> impl Iterator<Item = (u32, DVec2, DVec3)> {
            let rank = cell.corners.iter().position(|&corner| corner == end).unwrap_or(0);
            cell.pages.iter().map(move |page| (page.page, page.uvs[rank], page.stretches[rank]))
        }
        ends.into_iter().all(|end| at(self, end).eq(at(other, end)))
    }
}

impl BaseMesh {
    pub fn positions(&self, corners: [u32; 3]) -> [DVec3; 3] {
        corners.map(|corner| self.points[corner as usize])
    }

    /// The step of f32 at its largest coordinate.
    pub fn precision(&self) -> f64 {
        f64::from(f32::EPSILON)
            * self.points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max)
    }

    /// Below this, errors are those of f32, in the file and in the decoder.
    pub fn finest_deviation(&self) -> f64 {
        16.0 * self.precision()
    }

    pub fn edges(&self) -> Vec<([u32; 2], u32)> {
        sorted_edges(self.cells.iter().map(|cell| cell.corners))
    }
}

/// Each side of each triangle, with 3 times the triangle's index plus its own. Those of one edge come together.
pub(super) fn sorted_edges(triangles: impl Iterator<Item = [u32; 3]>) -> Vec<([u32; 2], u32)> {
    let mut edges = Vec::from_iter(triangles.flat_map(sides).map(undirected).zip(0..));
    edges.par_sort_unstable();
    edges
}

/// Those of [`sorted_edges`] that belong to one triangle alone.
pub(super) fn open_edges(edges: &[([u32; 2], u32)]) -> impl Iterator<Item = ([u32; 2], u32)> {
    edges.chunk_by(|one, other| one.0 == other.0).filter(|shared| shared.len() == 1).map(|shared| shared[0])
}

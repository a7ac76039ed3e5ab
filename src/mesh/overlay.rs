//! The triangles on which labels lie, with each page that lies on them.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;

use super::Mesh;
use super::chart::{Chart, ChartTriangle, ChartVertex};
use super::raster::bounds;

/// A chart, and the axes along which its page repeats.
pub(crate) type PageChart = (Arc<Chart>, glam::BVec2);

#[derive(Debug)]
pub(crate) struct Overlay {
    /// With the first page's UVs wherever that lies. Each triangle has its own three vertices.
    pub chart: Chart,
    /// For each triangle, the pages on it in order, each with the triangle of its own chart.
    covers: Vec<Vec<(u32, u32)>>,
    pages: Vec<Arc<Chart>>,
}

impl Overlay {
    /// The charts are all of `mesh`. Triangles that hold only the first page are left out unless it `is_whole`.
    pub fn new(mesh: &Mesh, pages: &[PageChart], is_whole: bool) -> Self {
        let mut covers: BTreeMap<u32, Vec<(u32, u32)>> = BTreeMap::new();
        for (page, (chart, repeats)) in (0..).zip(pages).skip(1).chain([(0, &pages[0])]) {
            for (triangle, &piece) in (0..).zip(&chart.pieces) {
                let (low, high) = bounds(chart.triangle(triangle as usize).map(|corner| corner.page_uv));
                let holds_page = (*repeats | (high.cmpgt(Vec2::ZERO) & low.cmplt(Vec2::ONE))).all();
                if page > 0 && holds_page {
                    covers.entry(piece).or_default().push((page, triangle));
                } else if page == 0 && (is_whole || covers.contains_key(&piece)) {
                    covers.entry(piece).or_default().insert(0, (page, triangle));
                }
            }
        }
        let pages: Vec<Arc<Chart>> = pages.iter().map(|page| page.0.clone()).collect();
        let (mut triangles, mut vertices) = (Vec::new(), Vec::new());
        for (&index, cover) in &covers {
            let (page, triangle) = (&pages[cover[0].0 as usize], cover[0].1 as usize);
            triangles.push(ChartTriangle { index, source: page.sources[triangle], nodes: [0; 3] });
            // Without the first page, a label's axes serve as well as any.
            vertices.extend(page.triangle(triangle).into_iter().copied());
        }
        let chart = Chart {
            indices: (0..vertices.len() as u32).collect(),
            vertices,
            ..Chart::without_vertices(mesh, &triangles)
        };
        Self { chart, covers: covers.into_values().collect(), pages }
    }

    pub fn has_first_page(&self, triangle: usize) -> bool {
        self.covers[triangle][0].0 == 0
    }

    /// The pages after the first that lie on a triangle, in order, each with its corners.
    pub fn other_pages(&self, triangle: usize) -> impl Iterator<Item = (u32, [&ChartVertex; 3])> {
        let others = self.covers[triangle].iter().filter(|cover| cover.0 > 0);
        others.map(|&(page, triangle)| (page, self.pages[page as usize].triangle(triangle as usize)))
    }
}

//! One page for a whole surface. It is cut into islands, and each is flattened together with a margin of the
//! triangles around it. A curve is laid on every island that it comes near, so the cuts agree along their borders.
//!
//! ```text
//! islands that face one way -> with a margin, unfolded and relaxed -> packed -> Chart
//!                                                          curves on the model -> lay -> Network
//! ```

mod island;
mod lay;

use glam::{DMat2, DVec2};
use kurbo::Size;
use rayon::prelude::*;

use super::chart::{Chart, ChartTriangle};
use super::raster::bounds;
use super::surface::Surface;
use super::unwrap::{pack, upright_turn};
use crate::{Progress, Result};
use island::Island;

/// The farthest that neighbouring points of a curve may lie apart, in the mesh's units.
pub(crate) const MAX_SPAN: f64 = 0.016;

/// A corner of a flattened triangle.
#[derive(Clone, Copy, Debug)]
struct Node {
    /// In the mesh's units, with y down.
    point: DVec2,
    /// From its island, through the margin.
    distance: f64,
}

/// A triangle as it lies in an island or in its margin.
#[derive(Clone, Copy, Debug)]
struct Placed {
    triangle: u32,
    is_margin: bool,
    island: u32,
    nodes: [u32; 3],
}

#[derive(Debug)]
pub(crate) struct Atlas {
    /// A square, with the px of [`MODEL_SIDE_PX`](super::MODEL_SIDE_PX).
    pub page: Size,
    /// The page's side against that of a square with the surface's area.
    pub spread: f64,
    pub surface_area: f64,
    /// How far past an island curves are laid, in the mesh's units.
    reach: f64,
    nodes: Vec<Node>,
    /// In the order of their triangles, and for each triangle where its own start.
    placed: Vec<Placed>,
    starts: Vec<u32>,
    /// For each island, the corners of the box that its curves keep within.
    boxes: Vec<[DVec2; 2]>,
}

impl Atlas {
    /// For cuts that reach up to `reach` from their curves.
    pub fn new(surface: &Surface, reach: f64, progress: &Progress) -> Result<(Self, Chart)> {
        let mesh = &surface.mesh;
        let mut islands = Island::all(surface, &Vec::from_iter(0..mesh.triangle_count()), reach, progress);
        progress.check()?;
        let padding = reach + MAX_SPAN;
        let upright = |island: &mut Island| {
            let points = Vec::from_iter(
                island.nodes.iter().filter(|node| node.distance == 0.0).map(|node| node.point.as_vec2()),
            );
            let turn = upright_turn(points.iter().copied());
            let (low, high) = bounds(points.iter().map(|&point| turn.rotate(point)));
            let (turn, shift) = (turn.as_dvec2().normalize(), padding - low.as_dvec2());
            island.nodes.iter_mut().for_each(|node| node.point = turn.rotate(node.point) + shift);
            high - low + 2.0 * padding as f32
        };
        let sizes: Vec<glam::Vec2> = islands.par_iter_mut().map(upright).collect();
        let mut sized = Vec::from_iter(sizes.into_iter().zip(islands));
        sized.sort_by(|one, other| other.0.y.total_cmp(&one.0.y));
        let (scale, corners) = pack(&Vec::from_iter(sized.iter().map(|island| island.0)), 0.0);

        let (side, surface_area) = (f64::from(scale).recip(), mesh.area());
        let (mut nodes, mut placed, mut boxes) = (Vec::new(), Vec::new(), Vec::new());
        for (index, ((size, island), corner)) in (0..).zip(sized.into_iter().zip(corners)) {
            let (corner, first) = (side * corner.as_dvec2(), nodes.len() as u32);
            boxes.push([corner, corner + size.as_dvec2()]);
            nodes.extend(island.nodes.iter().map(|&node| Node { point: node.point + corner, ..node }));
            let moved =
                |own: Placed| Placed { island: index, nodes: own.nodes.map(|node| first + node), ..own };
            placed.extend(island.triangles.into_iter().map(moved));
        }
        placed.par_sort_unstable_by_key(|placed| (placed.triangle, placed.island));
        let mut starts = vec![0; mesh.triangle_count() as usize + 1];
        placed.iter().for_each(|placed| starts[placed.triangle as usize + 1] += 1);
        (1..starts.len()).for_each(|triangle| starts[triangle] += starts[triangle - 1]);
        let page = Size::new(side, side) * mesh.model_px_per_unit();
        let atlas = Self {
            page,
            spread: side / surface_area.sqrt(),
            surface_area,
            reach,
            nodes,
            placed,
            starts,
            boxes,
        };
        let chart = atlas.chart(surface, side);
        Ok((atlas, chart))
    }

    fn chart(&self, surface: &Surface, side: f64) -> Chart {
        let triangle = |&Placed { triangle, nodes, .. }: &Placed| ChartTriangle {
            index: triangle,
            source: surface.source(triangle),
            nodes,
        };
        let triangles = Vec::from_iter(self.placed.iter().filter(|placed| !placed.is_margin).map(triangle));
        let uvs = Vec::from_iter(self.nodes.iter().map(|node| node.point / side));
        Chart::new(&surface.mesh, &triangles, &uvs, DMat2::from_diagonal(DVec2::splat(side)))
    }

    fn places_of(&self, triangle: u32) -> &[Placed] {
        &self.placed[self.starts[triangle as usize] as usize..self.starts[triangle as usize + 1] as usize]
    }
}

//! The fibres so far, in a grid that finds a fibre's neighbours (Parilov 2009, Algorithm 3).
//!
//! A fibre is listed only in the cell of its midpoint. A search is widened by half the longest fibre, and so
//! finds no fibre twice.

use kurbo::{Point, Rect, Vec2};

use super::fibre::{Fibre, on_lattice};
use crate::curves::grid::Grid;

/// Keeps the grid small when the fibres are tiny beside the domain.
const MAX_CELLS_PER_SIDE: f64 = 512.0;

pub(super) struct System {
    pub domain: Vec2,
    pub wraps: bool,
    fibres: Vec<Fibre>,
    cells: Grid<Vec<u32>>,
    /// The longest fibre ever inserted.
    longest: f64,
    total_length: f64,
}

impl System {
    pub fn new(domain: [f64; 2], wraps: bool, cell_side: f64) -> Self {
        let counts = domain.map(|side| (side / cell_side).clamp(1.0, MAX_CELLS_PER_SIDE) as usize);
        let domain = on_lattice(Point::new(domain[0], domain[1])).to_vec2();
        let cells = Grid::new(domain.to_size(), wraps, counts, vec![Vec::new(); counts[0] * counts[1]]);
        Self { domain, wraps, fibres: Vec::new(), cells, longest: 0.0, total_length: 0.0 }
    }

    pub fn fibres(&self) -> &[Fibre] {
        &self.fibres
    }

    /// Drawn as a u32, whose stream is the same on every machine.
    pub fn random_id(&self, random: &mut fastrand::Rng) -> Option<usize> {
        (!self.fibres.is_empty()).then(|| random.u32(..self.fibres.len() as u32) as usize)
    }

    pub fn total_length(&self) -> f64 {
        self.total_length
    }

    /// The translation that brings `point` into a wrapped domain.
    fn wrap_offset(&self, point: Point) -> Vec2 {
        let Vec2 { x, y } = self.domain;
        if self.wraps { -Vec2::new((point.x / x).floor() * x, (point.y / y).floor() * y) } else { Vec2::ZERO }
    }

    fn cell_of(&mut self, id: usize) -> &mut Vec<u32> {
        // Not wrapped: a middle that rounds onto the far edge must stay on that side.
        let index = self.cells.index(self.cells.clamped_cell(self.fibres[id].middle()));
        &mut self.cells.values[index]
    }

    pub fn insert(&mut self, fibre: Fibre) {
        let id = self.fibres.len();
        self.fibres.push(fibre.moved(self.wrap_offset(fibre.middle())));
        self.cell_of(id).push(id as u32);
        self.longest = self.longest.max(fibre.length);
        self.total_length += fibre.length;
    }

    /// The last fibre takes over the `id`.
    pub fn remove(&mut self, id: usize) {
        let last = self.fibres.len() - 1;
        self.cell_of(id).retain(|&listed| listed as usize != id);
        if let Some(listed) = self.cell_of(last).iter_mut().find(|listed| **listed as usize == last) {
            *listed = id as u32;
        }
        self.total_length -= self.fibres.swap_remove(id).length;
    }

    /// Visits every fibre within `radius` of `around`, and a few more, until `visit` returns false. A fibre
    /// found across the seam is translated next to `around`.
    pub fn visit_near(&self, around: &Fibre, radius: f64, mut visit: impl FnMut(usize, &Fibre) -> bool) {
        let margin = radius + self.longest / 2.0;
        let bounds = Rect::from_points(around.ends[0], around.ends[1]).inflate(margin, margin);
        self.cells.visit_cells(bounds, |ids, shift| {
            let seen_from_cell = around.moved(-shift);
            ids.iter().all(|&id| {
                let fibre = &self.fibres[id as usize];
                !seen_from_cell.may_reach(fibre, radius) || visit(id as usize, &fibre.moved(shift))
            })
        });
    }
}

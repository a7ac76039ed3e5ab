//! Which arm of a cross field belongs to which of the two families.
//!
//! Parilov 2009, 4.3, keeps a confidence for each arm and each family. Only their differences count, so
//! here one vector holds all four: the first family's direction with its angle doubled, which makes the
//! second family's its opposite.

use std::collections::VecDeque;

use kurbo::{Point, Vec2};

use super::curve::{Curve, Node};
use crate::curves::grid::{Grid, to_f32};
use crate::generate::field::{Field, Symmetry};
use crate::{Progress, Result};

pub(super) struct Families(Grid<glam::Vec2>);

fn doubled(direction: Vec2) -> glam::Vec2 {
    to_f32(Symmetry::Unsigned.raise(direction))
}

impl Families {
    /// Equation 4.1: spreading from the middle, each cell takes the arm that agrees with its neighbours.
    /// That leaves a seam behind every singular point.
    pub fn greedy(field: &Field, cell_px: f64) -> Self {
        let domain = field.domain();
        let mut grid = domain.filled_grid(domain.cells(cell_px), glam::Vec2::ZERO);
        let mut is_reached = vec![false; grid.values.len()];
        let mut front = VecDeque::from([grid.index_at(domain.page.to_rect().center())]);
        while let Some(cell) = front.pop_front() {
            if !std::mem::replace(&mut is_reached[cell], true) {
                let arm = field.direction(grid.centre(cell)).map_or(glam::Vec2::ZERO, doubled);
                let around: glam::Vec2 = grid.neighbours(cell).map(|next| grid.values[next]).iter().sum();
                grid.values[cell] = if arm.dot(around) < 0.0 { -arm } else { arm };
                front.extend(grid.neighbours(cell));
            }
        }
        Self(grid)
    }

    /// The weights of 4.3: each node of a first pass votes for its own direction and family, with a weight
    /// that falls to zero at the context radius.
    pub fn voted(
        field: &Field,
        curves: &[(usize, Curve)],
        context_px: f64,
        progress: &Progress,
    ) -> Result<Self> {
        const CELLS_PER_RADIUS: i64 = 2;
        let domain = field.domain();
        let mut grid =
            domain.filled_grid(domain.cells(context_px / CELLS_PER_RADIUS as f64), glam::Vec2::ZERO);
        for (family, curve) in curves {
            progress.check()?;
            for node in &curve.nodes {
                let vote = if *family == 0 { doubled(node.tangent) } else { -doubled(node.tangent) };
                let [column, row] = grid.cell(node.point);
                for y in row - CELLS_PER_RADIUS..=row + CELLS_PER_RADIUS {
                    for x in column - CELLS_PER_RADIUS..=column + CELLS_PER_RADIUS {
                        let cell = grid.index([x, y]);
                        let share =
                            domain.offset(node.point, grid.centre(cell)).hypot2() / context_px.powi(2);
                        grid.values[cell] += vote * (1.0 - share).max(0.0) as f32;
                    }
                }
            }
        }
        Ok(Self(grid))
    }

    /// The family that has more confidence in the direction of `node`.
    pub fn of(&self, node: Node) -> usize {
        usize::from(self.0.at(node.point).dot(doubled(node.tangent)) < 0.0)
    }

    /// The arm of `family` at `point`.
    pub fn arm(&self, field: &Field, point: Point, family: usize) -> Option<Vec2> {
        let tangent = field.direction(point)?;
        if self.of(Node { point, tangent }) == family {
            Some(tangent)
        } else {
            field.along(point, tangent.turn_90())
        }
    }
}

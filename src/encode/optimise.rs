//! The constrained thin-plate optimisation of invalid signatures (Parilov 2009, 2.6.1).
//!
//! The unknowns are a position and an angle on each of the cell's crossed edges, and the control point of
//! each arc that ends at one. Arcs that share an edge share its angle, so their tangents agree as soon as
//! every control point lies on its ends' tangents. That is written as a cross product; the collinearity
//! function printed under equation 2.8 lacks a square.

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use super::configuration::{Configurations, CutCell, EdgePoint};
use crate::map::Slice;
use crate::map::layout::edge_point;

/// Keeps ends off the corners and control points off the edges, so that rounding leaves them in the cell.
const INSET: f64 = 0.004;
/// The solver takes inequalities only, so an equality is a band this wide on each side, in texels.
const BAND: f64 = 1e-5;
const MAX_EVALUATIONS: usize = 40;
const NEIGHBOURS: [IVec2; 4] = [IVec2::NEG_Y, IVec2::X, IVec2::Y, IVec2::NEG_X];

/// Moves edge points to make invalid cells valid, and returns how many cells that repaired.
pub(super) fn repair(configurations: &mut Configurations, slice: &Slice) -> usize {
    let is_valid = |cell: &CutCell, point: &dyn Fn(usize) -> EdgePoint| cell.pack(point, true, slice).1 == 0;
    let mut repaired = 0;
    // Cells of one colour are three steps apart, so none reads a point that another moves.
    for colour in 0..5 {
        let all = &*configurations;
        let before = |index: usize| all.points[index];
        let solve = |cell: &CutCell| {
            let around = NEIGHBOURS.iter().filter_map(|&step| all.cell_at(cell.cell + step));
            let moves = Problem::new(cell, around.clone(), &all.points).solve();
            let after = |index: usize| {
                moves.iter().find(|moved| moved.0 == index).map_or(before(index), |moved| moved.1)
            };
            let harmless = |other: &CutCell| is_valid(other, &after) || !is_valid(other, &before);
            (is_valid(cell, &after) && around.clone().all(harmless)).then_some(moves)
        };
        let of_colour = all.cells.par_iter().filter(|cut| (cut.cell.x + 2 * cut.cell.y) % 5 == colour);
        let solutions: Vec<_> = of_colour.filter(|cell| !is_valid(cell, &before)).filter_map(solve).collect();
        repaired += solutions.len();
        for (index, point) in solutions.into_iter().flatten() {
            configurations.points[index] = point;
        }
    }
    repaired
}

/// One end of an arc, within that arc's own cell.
#[derive(Clone, Copy)]
struct Terminal {
    edge: u32,
    fixed: EdgePoint,
    /// Where its position and angle are among the unknowns, if they are free.
    slot: Option<usize>,
}

impl Terminal {
    fn point(&self, x: &[f64]) -> DVec2 {
        edge_point(self.edge, self.slot.map_or(self.fixed.along, |slot| x[slot]))
    }

    fn tangent(&self, x: &[f64]) -> DVec2 {
        DVec2::from_angle(self.slot.map_or(self.fixed.radians, |slot| x[slot + 1]))
    }

    /// The direction in which it slides.
    fn slide(&self) -> DVec2 {
        edge_point(self.edge, 1.0) - edge_point(self.edge, 0.0)
    }
}

struct Problem {
    /// The points that may move. Their unknowns come first, then each arc's control point.
    free: Vec<usize>,
    arcs: Vec<[Terminal; 2]>,
    start: Vec<f64>,
    bounds: Vec<(f64, f64)>,
}

impl Problem {
    fn new<'a>(cell: &'a CutCell, around: impl Iterator<Item = &'a CutCell>, points: &[EdgePoint]) -> Self {
        let mut free: Vec<usize> =
            cell.arcs.iter().flatten().map(|&edge| cell.points[edge as usize]).collect();
        free.sort_unstable();
        free.dedup();
        let terminal = |cell: &CutCell, edge: u32| {
            let index = cell.points[edge as usize];
            Terminal {
                edge,
                fixed: points[index],
                slot: free.iter().position(|&free| free == index).map(|at| 2 * at),
            }
        };
        let arcs: Vec<[Terminal; 2]> = (around.chain([cell]))
            .flat_map(|cell| cell.arcs.iter().map(|edges| edges.map(|edge| terminal(cell, edge))))
            .filter(|ends| ends.iter().any(|end| end.slot.is_some()))
            .collect();

        let inside = |value: f64| (value.clamp(INSET, 1.0 - INSET), (INSET, 1.0 - INSET));
        let turning = |radians: f64| (radians, (radians - 1.6, radians + 1.6));
        let mut unknowns: Vec<_> = free
            .iter()
            .flat_map(|&index| [inside(points[index].along), turning(points[index].radians)])
            .collect();
        for ends in &arcs {
            let [from, to] = ends.map(|end| edge_point(end.edge, end.fixed.along));
            unknowns.extend(from.midpoint(to).to_array().map(inside));
        }
        let (start, bounds) = unknowns.into_iter().unzip();
        Self { free, arcs, start, bounds }
    }

    fn control_slot(&self, arc: usize) -> usize {
        2 * (self.free.len() + arc)
    }

    /// Equation 2.9, summed over the arcs.
    fn energy(&self, x: &[f64], mut gradient: Option<&mut [f64]>) -> f64 {
        gradient.iter_mut().for_each(|gradient| gradient.fill(0.0));
        let mut energy = 0.0;
        for (arc, ends) in self.arcs.iter().enumerate() {
            let slot = self.control_slot(arc);
            let bend = ends[0].point(x) - 2.0 * DVec2::from_slice(&x[slot..]) + ends[1].point(x);
            energy += 4.0 * bend.length_squared();
            if let Some(gradient) = gradient.as_deref_mut() {
                (-16.0 * bend).write_to_slice(&mut gradient[slot..]);
                for (end, slot) in ends.iter().filter_map(|end| Some((end, end.slot?))) {
                    gradient[slot] += 8.0 * bend.dot(end.slide());
                }
            }
        }
        energy
    }

    /// How far an arc's control point lies to one side (`sign`) of the tangent at `end`.
    fn stray(&self, arc: usize, end: &Terminal, sign: f64, x: &[f64], gradient: Option<&mut [f64]>) -> f64 {
        let slot = self.control_slot(arc);
        let (leg, tangent) = (DVec2::from_slice(&x[slot..]) - end.point(x), sign * end.tangent(x));
        if let Some(gradient) = gradient {
            gradient.fill(0.0);
            tangent.perp().write_to_slice(&mut gradient[slot..]);
            if let Some(slot) = end.slot {
                gradient[slot] = -tangent.perp_dot(end.slide());
                gradient[slot + 1] = -tangent.dot(leg);
            }
        }
        tangent.perp_dot(leg)
    }

    /// The best points that sequential quadratic programming finds, which may still be invalid.
    fn solve(&self) -> Vec<(usize, EdgePoint)> {
        let constraints: Vec<_> = (self.arcs.iter().enumerate())
            .flat_map(|(arc, ends)| ends.iter().flat_map(move |end| [(arc, end, 1.0), (arc, end, -1.0)]))
            .map(|(arc, end, sign)| {
                move |x: &[f64], gradient: Option<&mut [f64]>, _: &mut ()| {
                    self.stray(arc, end, sign, x, gradient) - BAND
                }
            })
            .collect();
        // Scaled so that its curvature is near the solver's first guess, the identity.
        let energy = |x: &[f64], mut gradient: Option<&mut [f64]>, _: &mut ()| {
            let energy = self.energy(x, gradient.as_deref_mut());
            gradient.into_iter().flatten().for_each(|slope| *slope /= 16.0);
            energy / 16.0
        };
        let stop = slsqp::StopTols { ftol_abs: 1e-5, ..Default::default() };
        let x = match slsqp::minimize(
            energy,
            &self.start,
            &self.bounds,
            &constraints,
            (),
            MAX_EVALUATIONS,
            Some(stop),
        ) {
            Ok((_, x, _)) | Err((_, x, _)) if x.iter().all(|value| value.is_finite()) => x,
            _ => self.start.clone(),
        };
        self.free
            .iter()
            .zip(x.chunks(2))
            .map(|(&index, x)| (index, EdgePoint { along: x[0], radians: x[1] }))
            .collect()
    }
}

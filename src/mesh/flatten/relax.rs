//! Joins a patch's facets at their corners, and flattens them as rigidly as possible (Liu et al. 2008).

use glam::{DMat2, DVec2};

use super::unfold::{Bounds, Patch};
use crate::base::Partition;
use crate::base::cholesky::{Cholesky, Entry};
use crate::mesh::query::weights_in;

const MAX_ROUNDS: usize = 6;
/// A round that moves no node farther than this, in the mesh's units, is the last.
const SETTLED: f64 = 1e-5;
/// What lies past a crease, or off the page, is this much softer. So it gives way and leaves the rest exact.
const PAST_CREASE: f64 = 1e-3;
const OFF_PAGE: f64 = 1e-2;
/// Against 1 for the surface.
const SEAM_STIFFNESS: f64 = 1e4;
/// Seams whose loop differs from the typical one by more than this share go round something else.
const SAME_LOOP: f64 = 0.25;

/// Holds a weighted sum of nodes at an offset.
struct Spring {
    terms: Vec<(u32, f64)>,
    offset: DVec2,
    stiffness: f64,
}

/// A facet's resistance to stretch.
struct Element {
    /// Of its corners' weights, as it lies unstretched.
    gradients: [DVec2; 3],
    stiffness: f64,
}

/// Where a band meets its other end: the corners on the right and on the left, and how far apart they lie.
#[derive(Clone, Copy)]
struct Seam {
    corners: [usize; 2],
    period: f64,
}

pub(in crate::mesh) struct Flattening {
    /// For each facet's corners.
    pub nodes: Vec<[u32; 3]>,
    /// For each node, in the label's plane.
    pub points: Vec<DVec2>,
    elements: Vec<Element>,
    springs: Vec<Spring>,
    seams: Vec<Seam>,
}

impl Flattening {
    /// Corners that agree share a node. The others lie along tears. Facets that are not `on_page` give way.
    pub fn join(patch: &Patch, on_page: impl Fn(usize) -> bool) -> Self {
        let (mut joined, mut seams) = (Partition::new(3 * patch.facets.len()), Vec::new());
        for (index, facet) in patch.facets.iter().enumerate() {
            for corner in 0..3 {
                let is_earlier = patch
                    .surface
                    .neighbour(facet.triangle, corner)
                    .and_then(|next| patch.index_of(next.triangle))
                    < Some(index);
                let seen = is_earlier.then(|| patch.seen_from_neighbour(facet, corner)).flatten();
                let Some((neighbour, other, seen)) = seen else { continue };
                let (middle, _, length) = patch.edge(facet.triangle, corner);
                let pairs =
                    [0, 1].map(|end| [3 * index + (corner + end) % 3, 3 * other + neighbour.corners[end]]);
                let apart = facet.flat(middle) - seen.flat(middle);
                if other == patch.parents[index] || facet.agrees(&seen, middle, length) {
                    pairs.into_iter().for_each(|[one, other]| joined.unite(one, other));
                } else if facet.is_parallel(&seen) && apart.y.abs() < SAME_LOOP * apart.x.abs() {
                    let ordered =
                        |[one, other]: [usize; 2]| if apart.x > 0.0 { [one, other] } else { [other, one] };
                    seams.extend(pairs.map(|pair| Seam { corners: ordered(pair), period: apart.x.abs() }));
                }
            }
        }

        let mut flattening =
            Self { nodes: Vec::new(), points: Vec::new(), elements: Vec::new(), springs: Vec::new(), seams };
        let mut node_of_root = vec![None; 3 * patch.facets.len()];
        let mut softness = Vec::new();
        for (index, facet) in patch.facets.iter().enumerate() {
            let flat @ [a, b, c] = patch.flat(facet);
            flattening.nodes.push([0, 1, 2].map(|corner| {
                *node_of_root[joined.find(3 * index + corner)].get_or_insert_with(|| {
                    flattening.points.push(flat[corner]);
                    flattening.points.len() as u32 - 1
                })
            }));
            let twice_area = (b - a).perp_dot(c - a);
            let share =
                PAST_CREASE.powi(facet.creases.min(2) as i32) * if on_page(index) { 1.0 } else { OFF_PAGE };
            let gradients = [c - b, a - c, b - a].map(|edge| edge.perp() / twice_area);
            flattening.elements.push(Element { gradients, stiffness: share * twice_area.abs() });
            softness.push(share);
        }
        flattening.add_bridges(patch, &softness);
        flattening.springs.push(Spring {
            terms: vec![(0, 1.0)],
            offset: flattening.points[0],
            stiffness: 1.0,
        });
        flattening
    }

    fn add_bridges(&mut self, patch: &Patch, softness: &[f64]) {
        for bridge in &patch.bridges {
            let Some(to) = patch.index_of(bridge.to.triangle) else { continue };
            let from = &patch.facets[bridge.from];
            let (middle, _, length) = patch.edge(from.triangle, bridge.corner);
            if patch.parents[to] == bridge.from || patch.facets[to].agrees(&bridge.to, bridge.point, length) {
                let weights = weights_in(patch.surface.mesh.positions(bridge.to.triangle), bridge.point);
                let edge = [0, 1].map(|end| (self.nodes[bridge.from][(bridge.corner + end) % 3], -0.5));
                self.springs.push(Spring {
                    terms: self.nodes[to].into_iter().zip(weights.to_array()).chain(edge).collect(),
                    offset: from.flat(bridge.point) - from.flat(middle),
                    stiffness: softness[bridge.from].min(softness[to]),
                });
            }
        }
    }

    /// How far along x the patch runs before it meets itself within the page's height, if it does.
    pub fn period(&self, page: Bounds) -> Option<f64> {
        let is_on_page = |seam: &&Seam| {
            (page.low.y..=page.high.y).contains(&self.points[self.node(seam.corners[0]) as usize].y)
        };
        let mut periods: Vec<f64> = self.seams.iter().filter(is_on_page).map(|seam| seam.period).collect();
        periods.sort_by(f64::total_cmp);
        periods.get(periods.len() / 2).copied()
    }

    /// Makes the two ends of a band lie exactly `period` apart.
    pub fn close(&mut self, period: f64) {
        let seams = self.seams.iter().filter(|seam| (seam.period / period - 1.0).abs() < SAME_LOOP);
        let ends = seams
            .map(|seam| seam.corners.map(|corner| self.node(corner)))
            .filter(|[right, left]| right != left);
        let spring = |[right, left]: [u32; 2]| Spring {
            terms: vec![(right, 1.0), (left, -1.0)],
            offset: period * DVec2::X,
            stiffness: SEAM_STIFFNESS,
        };
        let springs: Vec<Spring> = ends.map(spring).collect();
        self.springs.extend(springs);
    }

    fn node(&self, corner: usize) -> u32 {
        self.nodes[corner / 3][corner % 3]
    }

    /// From a facet as it was unfolded to the same as it lies now.
    pub fn jacobian(&self, facet: usize) -> DMat2 {
        let (gradients, points) =
            (self.elements[facet].gradients, self.nodes[facet].map(|node| self.points[node as usize]));
        let (one, other) = (points[1] - points[0], points[2] - points[0]);
        DMat2::from_cols(
            one * gradients[1].x + other * gradients[2].x,
            one * gradients[1].y + other * gradients[2].y,
        )
    }

    /// Alternates between the best rotation of each facet and the best nodes for those rotations.
    pub fn relax(&mut self) {
        let mut solver = None;
        for round in 0..MAX_ROUNDS {
            let forces = self.forces(round == 0);
            // A developable patch is at rest as it was unfolded.
            if round == 0 && self.is_rigid() {
                return;
            }
            let Some(solver) =
                solver.get_or_insert_with(|| Cholesky::new(self.points.len(), &self.stiffness_matrix()))
            else {
                return;
            };
            let steps = solver.solve(&forces);
            if !steps.iter().all(|step| step.is_finite()) {
                return;
            }
            self.points.iter_mut().zip(&steps).for_each(|(point, step)| *point += step);
            if steps.iter().all(|step| step.length() < SETTLED) {
                return;
            }
        }
    }

    fn is_rigid(&self) -> bool {
        (0..self.nodes.len()).all(|facet| self.jacobian(facet).abs_diff_eq(DMat2::IDENTITY, SETTLED))
            && self.springs.iter().all(|spring| self.shortfall(spring).length() < SETTLED)
    }

    fn shortfall(&self, spring: &Spring) -> DVec2 {
        spring.offset
            - spring.terms.iter().map(|&(node, weight)| weight * self.points[node as usize]).sum::<DVec2>()
    }

    /// The first round keeps the rotations of the unfolding, which are smoother than its positions.
    fn forces(&self, is_first: bool) -> Vec<DVec2> {
        let mut forces = vec![DVec2::ZERO; self.points.len()];
        for (facet, element) in self.elements.iter().enumerate() {
            let jacobian = self.jacobian(facet);
            let turn = if is_first { DVec2::X } else { nearest_turn(jacobian) };
            let stress = (DMat2::from_cols(turn, turn.perp()) - jacobian) * element.stiffness;
            for (node, gradient) in self.nodes[facet].into_iter().zip(element.gradients) {
                forces[node as usize] += stress * gradient;
            }
        }
        for spring in &self.springs {
            let pull = spring.stiffness * self.shortfall(spring);
            spring.terms.iter().for_each(|&(node, weight)| forces[node as usize] += weight * pull);
        }
        forces
    }

    fn stiffness_matrix(&self) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(6 * self.nodes.len());
        for (nodes, Element { gradients, stiffness }) in self.nodes.iter().zip(&self.elements) {
            add_block(
                &mut entries,
                3,
                |term| nodes[term],
                |one, other| stiffness * gradients[one].dot(gradients[other]),
            );
        }
        for Spring { terms, stiffness, .. } in &self.springs {
            add_block(
                &mut entries,
                terms.len(),
                |term| terms[term].0,
                |one, other| stiffness * terms[one].1 * terms[other].1,
            );
        }
        entries
    }
}

/// Adds a symmetric block between `count` terms, some of which may share a node.
fn add_block(
    entries: &mut Vec<Entry>,
    count: usize,
    node: impl Fn(usize) -> u32,
    value: impl Fn(usize, usize) -> f64,
) {
    for one in 0..count {
        entries.extend(
            (0..count)
                .filter(|&other| node(one) <= node(other))
                .map(|other| (node(one), node(other), value(one, other))),
        );
    }
}

/// The cosine and sine of the rotation that is nearest to a matrix.
pub(in crate::mesh) fn nearest_turn(matrix: DMat2) -> DVec2 {
    (matrix.x_axis - matrix.y_axis.perp()).normalize_or(DVec2::X)
}

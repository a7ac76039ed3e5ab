//! Grows a label's patch outward from one triangle, unfolding each onto its neighbours.
//!
//! This is the discrete exponential map (Schmidt, Grimm and Wyvill 2006) with upwind averaging (Schmidt 2013).
//! It runs over triangles in place of vertices, which makes it exact on every developable mesh.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};

use super::facet::Facet;
use crate::mesh::surface::{Neighbour, Surface};
use crate::mesh::{CREASE_COSINE, Ray, weights_in};

/// The label bridges cracks, steps and gaps between parts up to this share of the mesh's radius.
const MAX_GAP: f64 = 0.02;
/// Relaxing moves a point by up to about this share of its distance, so the patch is that much too large.
const MARGIN: f64 = 0.15;
/// A band keeps level only where the surface is at least this steep, and the turn to level is under 45 degrees.
const MIN_LEVEL_SINE: f64 = 0.3;
const MIN_LEVEL_COSINE: f64 = 0.7;

/// The rectangle of the label's plane that is wanted. It holds the origin.
#[derive(Clone, Copy)]
pub(in crate::mesh) struct Bounds {
    pub low: DVec2,
    pub high: DVec2,
}

impl Bounds {
    pub fn overlaps(self, [a, b, c]: [DVec2; 3], margin: f64) -> bool {
        (a.min(b).min(c).cmple(self.high + margin) & a.max(b).max(c).cmpge(self.low - margin)).all()
    }
}

/// A facet's edge, and a point of another triangle that lies just beyond it across a gap.
#[derive(Clone, Copy)]
pub(super) struct Bridge {
    pub from: usize,
    pub corner: usize,
    pub to: Facet,
    pub point: DVec3,
}

pub(in crate::mesh) struct Patch<'a> {
    pub surface: &'a Surface,
    /// In the order that they were laid.
    pub facets: Vec<Facet>,
    /// For each facet after the first, the one that it was unfolded from.
    pub parents: Vec<usize>,
    pub(super) bridges: Vec<Bridge>,
    /// For each triangle, 1 more than the index of its facet, or 0. Untouched pages of it cost nothing.
    slots: Vec<u32>,
}

/// A facet that waits to be laid, as it follows from its parent.
struct Candidate {
    facet: Facet,
    parent: usize,
    point: DVec3,
    length: f64,
}

impl<'a> Patch<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        let slots = vec![0; surface.mesh.triangle_count() as usize];
        Self { surface, facets: Vec::new(), parents: Vec::new(), bridges: Vec::new(), slots }
    }

    pub fn push(&mut self, facet: Facet, parent: usize) {
        self.parents.push(parent);
        self.facets.push(facet);
        self.slots[facet.triangle as usize] = self.facets.len() as u32;
    }

    /// With a `level_axis`, x runs round that axis and not along a geodesic.
    pub fn grow(surface: &'a Surface, first: Facet, bounds: Bounds, level_axis: Option<DVec3>) -> Self {
        let mut patch = Self::new(surface);
        let mut candidates = vec![Candidate { facet: first, parent: 0, point: DVec3::ZERO, length: 0.0 }];
        // All of a smooth face comes before what lies past its creases, which therefore cannot bend it.
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        let radius = bounds.low.abs().max(bounds.high).length();
        let corners = surface.mesh.positions(first.triangle);
        let weights = weights_in(patch.flat(&first).map(|flat| flat.extend(0.0)), DVec3::ZERO);
        let origin = weights.x * corners[0] + weights.y * corners[1] + weights.z * corners[2];
        while let Some(Reverse((_, _, next))) = queue.pop() {
            let candidate: &Candidate = &candidates[next];
            if patch.index_of(candidate.facet.triangle).is_some() {
                continue;
            }
            let (index, facet) = (patch.facets.len(), patch.averaged(candidate, level_axis));
            patch.push(facet, candidate.parent);
            for corner in 0..3 {
                for candidate in patch.beyond(index, corner).into_iter().flatten() {
                    let Facet { triangle, creases, .. } = candidate.facet;
                    let flat = patch.flat(&candidate.facet);
                    let distance = ((flat[0] + flat[1] + flat[2]) / 3.0).length();
                    let drift = if level_axis.is_some() { bounds.high.y - bounds.low.y } else { distance };
                    // A hole that is wider than the page is passed along its rim.
                    let passes_hole =
                        || creases == facet.creases && distance < radius && surface.touches_rim(triangle);
                    // Past a bulge the paths converge, and their mean can run back toward the origin without end.
                    let [a, b, c] = surface.mesh.positions(triangle);
                    let turns_back = origin.distance((a + b + c) / 3.0) > (1.0 + MARGIN) * distance + MAX_GAP;
                    if !turns_back && (bounds.overlaps(flat, MARGIN * drift) || passes_hole()) {
                        // The bits of positive floats sort as the floats do.
                        queue.push(Reverse((creases, (distance as f32).to_bits(), candidates.len())));
                        candidates.push(candidate);
                    }
                }
            }
        }
        patch
    }

    pub fn index_of(&self, triangle: u32) -> Option<usize> {
        (self.slots[triangle as usize] as usize).checked_sub(1)
    }

    pub fn flat(&self, facet: &Facet) -> [DVec2; 3] {
        self.surface.mesh.positions(facet.triangle).map(|point| facet.flat(point))
    }

    /// The middle, direction and length of the edge that starts at `corner`.
    pub fn edge(&self, triangle: u32, corner: usize) -> (DVec3, DVec3, f64) {
        let points = self.surface.mesh.positions(triangle);
        let (start, end) = (points[corner], points[(corner + 1) % 3]);
        let (direction, length) = (end - start).normalize_and_length();
        (start.midpoint(end), direction, length)
    }

    /// The laid facet across an edge, and `facet`'s triangle as it follows from that one.
    pub(super) fn seen_from_neighbour(
        &self,
        facet: &Facet,
        corner: usize,
    ) -> Option<(Neighbour, usize, Facet)> {
        let neighbour = self.surface.neighbour(facet.triangle, corner)?;
        let (index, (middle, hinge, _)) =
            (self.index_of(neighbour.triangle)?, self.edge(facet.triangle, corner));
        let other = &self.facets[index];
        // The two may have been reached from opposite sides of a sheet.
        let is_same_side = (self.side(facet) == self.side(other)) != neighbour.is_flipped;
        is_same_side.then(|| (neighbour, index, other.unfolded(facet.triangle, facet.normal, middle, hinge)))
    }

    /// 1 if the label is on the triangle's front, and -1 on its back.
    fn side(&self, facet: &Facet) -> f64 {
        let [a, b, c] = self.surface.mesh.positions(facet.triangle);
        (b - a).cross(c - a).dot(facet.normal).signum()
    }

    /// The mean of what the laid neighbours say, less those across a tear or a further crease.
    fn averaged(&self, candidate: &Candidate, level_axis: Option<DVec3>) -> Facet {
        let own = candidate.facet;
        let vote = |corner: usize| {
            let (_, index, facet) = self.seen_from_neighbour(&own, corner)?;
            let (middle, _, length) = self.edge(own.triangle, corner);
            let counts = index != candidate.parent
                && facet.creases == own.creases
                && own.agrees(&facet, middle, length);
            counts.then_some((facet, middle, length))
        };
        let votes = [Some((own, candidate.point, candidate.length.max(1e-12))), vote(0), vote(1), vote(2)];
        let total: f64 = votes.iter().flatten().map(|vote| vote.2).sum();
        let mean = |of: &dyn Fn(&Facet, DVec3) -> DVec3| {
            votes
                .iter()
                .flatten()
                .map(|(facet, point, weight)| of(facet, *point) * (weight / total))
                .sum::<DVec3>()
        };
        let right = mean(&|facet, _| facet.right).normalize_or(own.right);
        let level = level_axis.map(|axis| axis.cross(own.normal).normalize_and_length());
        let level =
            level.filter(|&(level, sine)| sine > MIN_LEVEL_SINE && level.dot(right) > MIN_LEVEL_COSINE);
        Facet { right: level.map_or(right, |level| level.0), bending: mean(&|facet, _| facet.bending), ..own }
            .pinned(mean(&|_, point| point), mean(&|facet, point| facet.flat(point).extend(0.0)).truncate())
    }

    /// The triangle past an edge of a facet, and its normal on the label's side.
    fn neighbour(&self, facet: &Facet, corner: usize) -> Option<(u32, DVec3)> {
        let (next, side) = (self.surface.neighbour(facet.triangle, corner)?, self.side(facet));
        Some((
            next.triangle,
            self.surface.mesh.facing(next.triangle) * if next.is_flipped { -side } else { side },
        ))
    }

    /// That triangle unfolded, unless it is laid already or has no area.
    pub fn unfolded_neighbour(&self, parent: usize, corner: usize) -> Option<Facet> {
        let facet = &self.facets[parent];
        let (triangle, normal) = self.neighbour(facet, corner)?;
        (self.index_of(triangle).is_none() && normal != DVec3::ZERO).then(|| {
            let (middle, hinge, _) = self.edge(facet.triangle, corner);
            let creases = facet.creases + u32::from(normal.dot(facet.normal) <= CREASE_COSINE.into());
            Facet { creases, ..facet.unfolded(triangle, normal, middle, hinge) }
        })
    }

    /// What is not laid yet past an edge: the neighbour, and at a border or a crease what goes on past a gap.
    fn beyond(&mut self, parent: usize, corner: usize) -> [Option<Candidate>; 2] {
        let (mesh, facet) = (&self.surface.mesh, self.facets[parent]);
        let ((middle, hinge, length), side) = (self.edge(facet.triangle, corner), self.side(&facet));
        let is_level = |normal: DVec3| normal.dot(facet.normal) > CREASE_COSINE.into();
        let is_new = |triangle: u32| self.index_of(triangle).is_none();
        let joined = self.unfolded_neighbour(parent, corner).map(|facet| Candidate {
            facet,
            parent,
            point: middle,
            length,
        });
        if self.neighbour(&facet, corner).is_some_and(|(_, normal)| is_level(normal)) {
            return [joined, None];
        }
        let origin = middle + MAX_GAP * (side * hinge.cross(facet.normal) + facet.normal);
        let hit = mesh.cast_within(Ray { origin, direction: -facet.normal }, 2.0 * MAX_GAP);
        let hit =
            hit.map(|hit| (hit, side * mesh.facing(hit.triangle))).filter(|&(_, normal)| is_level(normal));
        let Some((hit, normal)) = hit else { return [joined, None] };
        let (to, point) = (facet.unfolded(hit.triangle, normal, hit.position, hinge), hit.position);
        let bridged = is_new(hit.triangle).then_some(Candidate { facet: to, parent, point, length });
        self.bridges.push(Bridge { from: parent, corner, to, point });
        [joined, bridged]
    }
}

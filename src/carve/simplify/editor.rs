//! Replaces a few faces by others, if every sample of the true surface stays near them.

use glam::DVec3;
use smallvec::SmallVec;

use crate::carve::base::Facet;
use crate::carve::triangulation::{
    Barycentric, Face, Sample, Triangulation, area_normal, holder, longest_side, mix,
};
use crate::mesh::nearest_in;

/// An error below this share of the limit is none: its node is not kept as a sample.
pub(super) const NEGLIGIBLE: f64 = 1.0 / 32.0;
pub(super) const GONE: [u32; 3] = [u32::MAX; 3];

pub(super) type Few<T> = SmallVec<[T; 16]>;
/// A failure holds an error that it would at least have made.
pub(super) type Attempt<T> = std::result::Result<T, f64>;
/// Samples, each with the index of its new face.
pub(super) type Placed = SmallVec<[(usize, Sample); 8]>;

#[derive(Clone, Copy)]
pub(in crate::carve) struct Limit {
    pub error: f64,
    /// Whether raised and sunken ground stays level, and all level ground keeps its outline.
    pub keeps_levels: bool,
}

/// A face as one of its nodes sees it: the other two, in order.
#[derive(Clone, Copy)]
pub(super) struct Wing {
    pub face: u32,
    pub facet: u32,
    pub ends: [u32; 2],
    pub is_level: bool,
}

#[derive(Clone, Copy)]
pub(super) struct NewFace {
    pub corners: [u32; 3],
    pub facet: u32,
}

pub(super) struct Editor<'a> {
    pub mesh: &'a mut Triangulation,
    pub facets: &'a [Facet],
    pub limit: Limit,
    pub thinnest: f64,
    /// For each node, its faces.
    pub stars: Vec<SmallVec<[u32; 8]>>,
    /// For each node, no more than the error of its removal.
    pub costs: Vec<f64>,
    /// For each node, whether its faces have changed since its edges were last considered for a flip.
    pub is_unsettled: Vec<bool>,
}

impl Editor<'_> {
    pub(super) fn wings(&self, node: u32) -> Few<Wing> {
        let wing = |&face: &u32| {
            let Face { corners: corners @ [a, b, c], facet, .. } = self.mesh.faces[face as usize];
            let ends = if a == node {
                [b, c]
            } else if b == node {
                [c, a]
            } else {
                [a, b]
            };
            Wing { face, facet, ends, is_level: self.mesh.is_level(corners) }
        };
        self.stars[node as usize].iter().map(wing).collect()
    }

    /// A face's least altitude on its facet. It is negative if it is wound the wrong way.
    pub(super) fn width(&self, face: &NewFace) -> f64 {
        let bases = self.mesh.bases(face.corners);
        area_normal(bases).dot(self.facets[face.facet as usize].normal) / longest_side(bases)
    }

    /// How thin the faces that replace these may be.
    pub(super) fn thinnest_of(&self, faces: &[u32]) -> f64 {
        let faces = faces.iter().map(|&face| &self.mesh.faces[face as usize]);
        let widths = faces.map(|face| self.width(&NewFace { corners: face.corners, facet: face.facet }));
        widths.fold(self.thinnest, f64::min).max(1e-6 * self.thinnest)
    }

    /// The point of the edge `old` whose base lies on the edge `new`.
    #[inline]
    pub(super) fn crossing(&self, old: [u32; 2], new: [u32; 2], facet: u32) -> Option<(u32, Sample)> {
        let node = |index: u32| &self.mesh.nodes[index as usize];
        let (start, end, origin) = (node(old[0]), node(old[1]), node(new[0]).base);
        let along = node(new[1]).base - origin;
        let across = along.cross(self.facets[facet as usize].normal);
        let (from, to) = ((start.base - origin).dot(across), (end.base - origin).dot(across));
        let share = (from * to < 0.0).then(|| from / (from - to))?;
        let base = start.base.lerp(end.base, share);
        (0.0..along.length_squared())
            .contains(&(base - origin).dot(along))
            .then(|| (facet, Sample { base, position: start.position.lerp(end.position, share) }))
    }

    /// Finds the new face of each probe and of each of the old faces' samples, or the first error past `threshold`.
    pub(super) fn place(
        &self,
        old: &[u32],
        new: &[NewFace],
        probes: impl Iterator<Item = (u32, Sample)>,
        threshold: f64,
    ) -> Attempt<Placed> {
        let mesh = &*self.mesh;
        let frames = Few::from_iter(new.iter().map(|face| Barycentric::new(mesh.bases(face.corners))));
        let faces = old.iter().map(|&face| &mesh.faces[face as usize]);
        let samples = faces.flat_map(|face| face.samples.iter().map(|&sample| (face.facet, sample)));
        let mut placed = Placed::new();
        for (is_probe, (facet, sample)) in
            probes.map(|probe| (true, probe)).chain(samples.map(|sample| (false, sample)))
        {
            let on_facet = frames.iter().copied().enumerate().filter(|(face, _)| new[*face].facet == facet);
            let (face, weights) = holder(on_facet, sample.base).ok_or(f64::INFINITY)?;
            let moved = mix(mesh.positions(new[face].corners), weights);
            let mut error = moved.distance(sample.position);
            if error > threshold {
                // On a steep wall a small step sideways is a large one in height. Both surfaces must be near the
                // other, or a fin of no thickness could rise across a groove.
                let to_new = self.distance(sample.position, new.iter().map(|face| face.corners), 0.5 * error);
                let old = old.iter().map(|&face| mesh.faces[face as usize].corners);
                error = 2.0
                    * if 2.0 * to_new > threshold {
                        to_new
                    } else {
                        to_new.max(self.distance(moved, old, 0.5 * error))
                    };
                if error > threshold {
                    return Err(error);
                }
            }
            if !is_probe || error > NEGLIGIBLE * self.limit.error {
                placed.push((face, sample));
            }
        }
        Ok(placed)
    }

    /// From a point to the nearest of some faces, up to `most`.
    fn distance(&self, point: DVec3, faces: impl Iterator<Item = [u32; 3]>, most: f64) -> f64 {
        faces.map(|face| self.mesh.positions(face)).fold(most, |least, corners| {
            let normal = area_normal(corners);
            let is_plane_near =
                normal.dot(point - corners[0]).powi(2) < least * least * normal.length_squared();
            if is_plane_near { least.min(nearest_in(corners, point).distance(point)) } else { least }
        })
    }

    /// There are no more new faces than old.
    pub(super) fn replace(&mut self, old: &[u32], new: &[NewFace], placed: &Placed) {
        for &index in old {
            let face = &mut self.mesh.faces[index as usize];
            face.samples.clear();
            for corner in std::mem::replace(&mut face.corners, GONE).map(|corner| corner as usize) {
                self.stars[corner].retain(|other| *other != index);
                self.is_unsettled[corner] = true;
                if !self.mesh.nodes[corner].is_pinned {
                    self.costs[corner] = 0.0;
                }
            }
        }
        for (&index, new) in old.iter().zip(new) {
            let face = &mut self.mesh.faces[index as usize];
            (face.corners, face.facet) = (new.corners, new.facet);
            new.corners.iter().for_each(|&corner| self.stars[corner as usize].push(index));
        }
        for &(face, sample) in placed {
            self.mesh.faces[old[face] as usize].samples.push(sample);
        }
    }
}

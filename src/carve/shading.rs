//! What a renderer needs of each face: the relief's own normals, the model's UVs, and a material.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::inlays::InlaidLayer;
use super::plate::TOP;
use super::relief::{CellRelief, Relief};
use super::seams::Seams;
use super::triangulation::{
    Barycentric, Face, Triangulation, area_normal, centroid, holder, longest_side, mix,
};
use crate::mesh::Mesh;

/// The normals at a node become one where they are within 3 degrees.
const SAME_NORMAL: f32 = 0.9986;
/// A normal more than 40 degrees from its face's was taken beyond a crease that the face smooths over.
const STRAY_NORMAL: f64 = 0.766;

/// Slopes that differ by less than this many radians lie on one smooth wall, and are extrapolated to the corner.
const MOST_BENDING: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shading {
    pub normals: [Vec3; 3],
    /// With v down.
    pub uvs: [Vec2; 3],
    /// An index into the model's parts. A plate has one.
    pub part: u32,
    /// An index into the solid's inlays.
    pub inlay: Option<u8>,
}

/// The relief at points of the finished faces, which span many cells.
pub(super) struct Probe<'a> {
    pub relief: &'a Relief<'a>,
    pub seams: &'a Seams,
    /// `None` for a plate.
    pub model: Option<&'a Mesh>,
}

impl Probe<'_> {
    /// `None` on the walls and the underside of a plate.
    pub fn at(&self, facet: u32, point: DVec3) -> Option<(usize, CellRelief<'_>)> {
        let base = self.relief.base;
        let [first, end] =
            [facet, facet + 1].map(|facet| base.cells.partition_point(|cell| cell.facet < facet));
        // One page lies alike on all of a plate's cells.
        let cells: Range<usize> = first..if self.model.is_some() { end } else { end.min(first + 1) };
        let (cell, _) = holder(
            cells.map(|cell| (cell, Barycentric::new(base.positions(base.cells[cell].corners)))),
            point,
        )?;
        Some((cell, self.seams.on_cell(self.relief, cell)))
    }

    pub fn shade(&self, mesh: &Triangulation, inlaid: &[InlaidLayer]) -> Vec<Shading> {
        let mut shadings: Vec<Shading> =
            mesh.faces.par_iter().map(|face| self.shade_face(mesh, face, inlaid)).collect();
        let mut corners = Vec::from_iter(mesh.faces.iter().flat_map(|face| face.corners).zip(0_usize..));
        // A level face's normal is exact, so it goes first and is kept.
        corners.par_sort_by_key(|&(node, corner)| (node, !mesh.is_level(mesh.faces[corner / 3].corners)));
        for around in corners.chunk_by(|one, other| one.0 == other.0) {
            let mut distinct: Vec<Vec3> = Vec::new();
            for &(_, corner) in around {
                let normal = &mut shadings[corner / 3].normals[corner % 3];
                match distinct.iter().find(|known| known.dot(*normal) > SAME_NORMAL) {
                    Some(&known) if !mesh.is_level(mesh.faces[corner / 3].corners) => *normal = known,
                    _ => distinct.push(*normal),
                }
            }
        }
        shadings
    }

    fn shade_face(&self, mesh: &Triangulation, face: &Face, inlaid: &[InlaidLayer]) -> Shading {
        let (base, bases) = (self.relief.base, mesh.bases(face.corners));
        let facing = area_normal(mesh.positions(face.corners)).normalize_or(DVec3::Z);
        let attributes = bases.map(|at| self.attributes(face.facet, at, facing));
        let mut normals = attributes.map(|corner| corner.0);
        let is_level = mesh.is_level(face.corners);
        for rank in (0..3).filter(|_| !is_level && (face.facet as usize) < base.facets.len()) {
            let slope = self.slope(face.facet, [0, 1, 2].map(|step| bases[(rank + step) % 3]));
            let plane = base.facets[face.facet as usize].normal;
            let is_true = (plane - slope).normalize_or_zero().dot(facing) > STRAY_NORMAL;
            normals[rank] = if is_true {
                (normals[rank] - slope.reject_from_normalized(normals[rank])).normalize()
            } else {
                facing
            };
        }
        let middle = centroid(bases);
        let cell = (!inlaid.is_empty()).then(|| self.at(face.facet, middle)).flatten();
        // The chord of a curved rim leaves a sliver of the cut under the level face beside it.
        let least = if is_level { 2.0 * self.relief.tolerances.deviation } else { 0.0 };
        let inlay = cell
            .and_then(|(_, cell)| inlaid.iter().rposition(|layer| layer.rise(&cell, middle).abs() > least));
        let part = self
            .model
            .map_or(0, |model| model.parts.partition_point(|part| part.indices.end <= 3 * face.facet));
        Shading {
            normals: normals.map(|normal| normal.as_vec3()),
            uvs: attributes.map(|corner| corner.1.as_vec2()),
            part: part as u32,
            inlay: inlay.map(|inlay| inlay as u8),
        }
    }

    /// The uncarved normal and the UV.
    fn attributes(&self, facet: u32, point: DVec3, facing: DVec3) -> (DVec3, DVec2) {
        let base = self.relief.base;
        let Some(model) = self.model else {
            let weights = Barycentric::new(base.positions(base.cells[0].corners)).weights(point);
            return (if facet == TOP { DVec3::Z } else { facing }, mix(base.cells[0].pages[0].uvs, weights));
        };
        let (corners, vertices) =
            (base.positions(base.facets[facet as usize].corners), model.triangle(facet));
        let at_corner = corners.iter().position(|&corner| corner == point);
        let weights =
            at_corner.map_or_else(|| Barycentric::new(corners).weights(point), |rank| DVec3::AXES[rank]);
        let normal =
            model.file.from_mesh.transform_vector3(mix(vertices.map(|vertex| vertex.normal.into()), weights));
        (normal.normalize_or(facing), mix(vertices.map(|vertex| vertex.uv.into()), weights))
    }

    /// The height's gradient just within a face at its first corner, so on that side of any crease.
    fn slope(&self, facet: u32, corners @ [corner, next, last]: [DVec3; 3]) -> DVec3 {
        let (normal, area) = area_normal(corners).normalize_and_length();
        let inward = ((next - corner).normalize() + (last - corner).normalize()).normalize_or_zero();
        // A node may lie a deviation to the wrong side of its crease.
        let inset = (1.5 * self.relief.tolerances.deviation).min(0.2 * area / longest_side(corners));
        let slope_at = |point: DVec3| {
            let Some((_, cell)) = self.at(facet, point) else { return DVec3::ZERO };
            let (cell, step) = (CellRelief { snap: 0.0, ..cell }, 0.15 * inset);
            let rate = |way: DVec3| {
                way * (cell.height(point + step * way) - cell.height(point - step * way)) / (2.0 * step)
            };
            rate(inward) + rate(normal.cross(inward))
        };
        let [near, far] = [inset, 2.0 * inset].map(|inset| slope_at(corner + inset * inward));
        let is_smooth =
            |one: DVec3, other: DVec3| one.distance(other) < MOST_BENDING * (1.0 + other.length_squared());
        let own = if is_smooth(near, far) { 2.0 * near - far } else { far };
        // In a sharp corner both may still lie on a crease. A flat wall shows that.
        let [halfway, middle] = [0.5, 1.0].map(|share| slope_at(corner.lerp(centroid(corners), share)));
        if halfway.distance(middle) < 0.1 * MOST_BENDING && !is_smooth(own, halfway) { halfway } else { own }
    }
}

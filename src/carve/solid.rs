//! A carved model or plate, ready to be shown or written.

use glam::{DAffine3, DVec3};

use super::inlays::InlaidLayer;
use super::shading::Shading;
use super::triangulation::{Triangulation, area_normal};

/// Wound anticlockwise as seen from outside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Triangles {
    pub positions: Vec<DVec3>,
    pub faces: Vec<[u32; 3]>,
}

impl Triangles {
    pub(super) fn of(mesh: &Triangulation) -> Self {
        Self {
            positions: mesh.nodes.iter().map(|node| node.position).collect(),
            faces: mesh.faces.iter().map(|face| face.corners).collect(),
        }
    }

    pub fn corners(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + Clone {
        self.faces.iter().map(|face| face.map(|corner| self.positions[corner as usize]))
    }

    /// Each face's corners and its unit normal, which is zero if it has no area.
    pub fn with_normals(&self) -> impl ExactSizeIterator<Item = ([DVec3; 3], DVec3)> {
        self.corners().map(|corners| (corners, area_normal(corners).normalize_or_zero()))
    }

    fn transform(&mut self, transform: DAffine3) {
        self.positions.iter_mut().for_each(|point| *point = transform.transform_point3(*point));
    }
}

/// The whole solid at one level of detail.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub deviation_mm: f64,
    pub triangles: Triangles,
    /// For each face, if they were asked for.
    pub shadings: Vec<Shading>,
}

/// A model with its relief as real geometry, or the page as a plate. See [`Export::solid`](crate::export::Export::solid).
#[derive(Clone, Debug)]
pub struct Solid {
    /// The finest first.
    pub(crate) levels: Vec<Level>,
    pub(crate) inlays: Vec<InlaidLayer>,
    /// If they were asked for: the body, and a solid for each inlay.
    pub(crate) parts: Option<(Triangles, Vec<Triangles>)>,
    pub(crate) is_plate: bool,
    /// Coordinates are the model file's. A built-in shape or a plate is in millimetres, and lies ready to print.
    pub(crate) is_z_up: bool,
    pub(crate) mm_per_unit: f64,
    pub(crate) warnings: Vec<String>,
}

impl Solid {
    /// The points, in the coordinates of the model's file. Those of a plate or a built-in shape are in millimetres.
    pub fn positions(&self) -> &[[f64; 3]] {
        bytemuck::cast_slice(&self.levels[0].triangles.positions)
    }

    /// Three indices into the [positions](Self::positions) each, anticlockwise as seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.levels[0].triangles.faces
    }

    /// Width, depth and height.
    pub fn size_mm(&self) -> [f64; 3] {
        let (low, high) = self.bounds();
        (self.z_up().transform_vector3(high - low).abs() * self.mm_per_unit).into()
    }

    /// How far it may stray from the relief.
    pub fn deviation_mm(&self) -> f64 {
        self.levels[0].deviation_mm
    }

    /// What could not be carved as asked, a line each. Some name a [`Setting`](crate::Setting).
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn bounds(&self) -> (DVec3, DVec3) {
        let points = self.levels[0].triangles.positions.iter();
        points.fold((DVec3::MAX, DVec3::MIN), |(low, high), &point| (low.min(point), high.max(point)))
    }

    /// `transform` is rigid.
    pub(super) fn transform(&mut self, transform: DAffine3) {
        let parts = self.parts.iter_mut().flat_map(|(body, inlays)| inlays.iter_mut().chain([body]));
        parts.for_each(|part| part.transform(transform));
        for level in &mut self.levels {
            level.triangles.transform(transform);
            let normals = level.shadings.iter_mut().flat_map(|shading| &mut shading.normals);
            normals.for_each(|normal| *normal = transform.matrix3.as_mat3() * *normal);
        }
    }

    /// From its own axes to ones with Z up.
    pub(crate) fn z_up(&self) -> DAffine3 {
        if self.is_z_up { DAffine3::IDENTITY } else { Z_UP_FROM_Y_UP }
    }
}

pub(crate) const Z_UP_FROM_Y_UP: DAffine3 =
    DAffine3::from_cols(DVec3::X, DVec3::Z, DVec3::NEG_Y, DVec3::ZERO);

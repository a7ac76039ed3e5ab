//! What the generators share that grow on a model and not on a page. Lengths are in the mesh's units.

mod field;
mod mask;
mod points;
mod tensors;
mod tracer;

pub(crate) use field::SurfaceField;
pub(crate) use mask::{Mask, MaskRecipe};
pub(crate) use points::{PointGrid, scatter};
pub(crate) use tracer::{Node, Tracer};

use glam::DVec3;
use kurbo::{Point, Size};

use super::field::{Domain, Warp, Waver};
use crate::Result;
use crate::mesh::Mesh;

/// The length that settings are shares of: the model's longest side.
pub(crate) fn model_side(mesh: &Mesh) -> f64 {
    2.0 * f64::from(mesh.half_extent)
}

/// Random bends of space: a page's [`Warp`] in each of the three coordinate planes.
pub(crate) struct SolidWarp(Vec<Warp>);

impl SolidWarp {
    pub fn new(waver: Waver, mesh: &Mesh, random: &mut fastrand::Rng) -> Result<Self> {
        let domain = Domain::new(Size::new(1.0, 1.0) * model_side(mesh), false)?;
        (0..3).filter_map(|_| Warp::new(waver, domain, random).transpose()).collect::<Result<_>>().map(Self)
    }

    pub fn apply(&self, point: DVec3) -> DVec3 {
        // The coordinates take turns, and three turns bring them back.
        self.0.iter().fold(point, |DVec3 { x, y, z }, warp| {
            let moved = warp.apply(Point::new(x, y)).0;
            DVec3::new(moved.y, z, moved.x)
        })
    }
}

//! Moves triangles from a mesh's own space to the world.

use glam::{DMat3, DMat4, DVec3, Vec3};

use crate::base::message::Outcome;
use crate::mesh::Primitive;

/// Adds the triangles of `local` to `placed`, with each corner under its own transform. `ranks` gets
/// the place that each corner would have had if no mirror had changed their order.
pub(super) fn append(
    placed: &mut Primitive,
    local: &Primitive,
    transform_at: impl Fn(usize) -> Outcome<DMat4>,
    ranks: &mut Vec<[u32; 3]>,
) -> Outcome<()> {
    let turned = |matrix: DMat3, vector: Vec3| (matrix * vector.as_dvec3()).normalize_or_zero().as_vec3();
    for first in (0..local.positions.len()).step_by(3) {
        let transforms = [transform_at(first)?, transform_at(first + 1)?, transform_at(first + 2)?];
        ranks.push(winding(transforms[0]).map(|step| (placed.positions.len() + step) as u32));
        for step in winding(transforms[0]) {
            let (corner, linear) = (first + step, DMat3::from_mat4(transforms[step]));
            placed.positions.push(linear * local.positions[corner] + transforms[step].w_axis.truncate());
            if let Some(normals) = &local.normals {
                placed
                    .normals
                    .get_or_insert_default()
                    .push(turned(linear.inverse().transpose(), normals[corner]));
            }
            if let Some(tangents) = &local.tangents {
                let handedness = tangents[corner].w * linear.determinant().signum() as f32;
                let tangent = turned(linear, tangents[corner].truncate()).extend(handedness);
                placed.tangents.get_or_insert_default().push(tangent);
            }
            if let Some(uvs) = &local.uvs {
                placed.uvs.get_or_insert_default().push(uvs[corner]);
            }
        }
    }
    Ok(())
}

/// The order of a triangle's corners that keeps its front outwards, which a mirror would turn inwards.
pub(super) fn winding(transform: DMat4) -> [usize; 3] {
    if DMat3::from_mat4(transform).determinant() < 0.0 { [0, 2, 1] } else { [0, 1, 2] }
}

/// For the formats of 3D printing.
pub(super) fn y_up_from_z_up(point: DVec3) -> DVec3 {
    DVec3::new(point.x, point.z, -point.y)
}

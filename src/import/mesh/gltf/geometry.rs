//! The triangles of one primitive: its corners, morphed and skinned.

use glam::{DMat4, DVec2, DVec3, DVec4, Vec2};

use super::accessors::Accessors;
use super::schema::{self, Whole};
use crate::base::message::{Outcome, Warnings};
use crate::import::mesh::{POINTS_AND_LINES, VERTEX_COLOURS, check_triangles, damaged};
use crate::mesh::Primitive;

const TRIANGLES: usize = 4;
const TRIANGLE_STRIP: usize = 5;
const TRIANGLE_FAN: usize = 6;

pub(super) struct Geometry<'a> {
    primitive: &'a schema::Primitive,
    morph_weights: &'a [f64],
    /// Three vertices for each triangle.
    pub corners: Vec<u32>,
}

impl<'a> Geometry<'a> {
    /// `None` if the primitive has no triangles.
    pub fn new(
        primitive: &'a schema::Primitive,
        morph_weights: &'a [f64],
        accessors: &mut Accessors,
        warnings: &mut Warnings,
    ) -> Outcome<Option<Self>> {
        // Finding a primitive's lists takes about as long as reading some dozens of values.
        accessors.spend(32 + primitive.targets.len())?;
        let mode = primitive.mode.map_or(TRIANGLES, |mode| mode.0);
        if !(TRIANGLES..=TRIANGLE_FAN).contains(&mode) {
            warnings.add(POINTS_AND_LINES);
            return Ok(None);
        }
        let Some(positions) = accessors.attribute(primitive, "POSITION")? else { return Ok(None) };
        let corners = match &primitive.extensions.draco {
            Some(draco) => accessors.draco(draco)?.corners.clone(),
            None => corners(mode, primitive.indices, positions.count, accessors)?,
        };
        if primitive.attributes.contains_key("COLOR_0") {
            warnings.add(VERTEX_COLOURS);
        }
        Ok((!corners.is_empty()).then_some(Self { primitive, morph_weights, corners }))
    }

    pub fn triangle_count(&self) -> usize {
        self.corners.len() / 3
    }

    /// The triangles in the mesh's own space, with the given set of UVs.
    pub fn read(
        &self,
        uv_set: usize,
        accessors: &mut Accessors,
        warnings: &mut Warnings,
    ) -> Outcome<Primitive> {
        let positions = self.morphed("POSITION", 3, accessors)?.unwrap_or_default();
        // These can be made up, so a fault in them need not cost the shape.
        let mut optional = |name: &str, components| {
            self.morphed(name, components, accessors).unwrap_or_else(|_| {
                warnings.add(format!("its {name} values cannot be read and are made anew"));
                None
            })
        };
        let normals = optional("NORMAL", 3);
        // Without normals the specification ignores the tangents.
        let tangents = normals.as_ref().and_then(|_| optional("TANGENT", 4));
        let uvs = optional(&format!("TEXCOORD_{uv_set}"), 2);
        Ok(Primitive {
            positions: positions.into_iter().map(DVec4::truncate).collect(),
            normals: normals
                .map(|normals| normals.iter().map(|normal| normal.truncate().as_vec3()).collect()),
            tangents: tangents.map(|tangents| tangents.into_iter().map(DVec4::as_vec4).collect()),
            uvs: uvs.map(to_uvs),
            ..Primitive::default()
        })
    }

    pub fn uvs(&self, set: usize, accessors: &mut Accessors) -> Option<Vec<Vec2>> {
        self.morphed(&format!("TEXCOORD_{set}"), 2, accessors).ok()?.map(to_uvs)
    }

    /// For each corner, the blend of its joints' transforms. `None` if the primitive names no joints.
    pub fn skin(
        &self,
        joint_transforms: &'a [DMat4],
        accessors: &mut Accessors,
    ) -> Outcome<Option<impl Fn(usize) -> Outcome<DMat4> + use<'_, 'a>>> {
        let mut sets = Vec::new();
        while let Some(joints) = accessors.attribute(self.primitive, &format!("JOINTS_{}", sets.len()))?
            && let Some(weights) = accessors.attribute(self.primitive, &format!("WEIGHTS_{}", sets.len()))?
        {
            accessors.spend(2 * self.corners.len())?;
            sets.push((joints, weights));
        }
        let transform = |joint: f64| Whole(joint as usize).of(joint_transforms, "joint").copied();
        Ok((!sets.is_empty()).then_some(move |corner: usize| {
            let (vertex, mut sum, mut total) = (self.corners[corner] as usize, DMat4::ZERO, 0.0);
            for (joints, weights) in &sets {
                let influences = joints.get::<4>(vertex)?.into_iter().zip(weights.get::<4>(vertex)?);
                for (joint, weight) in influences.filter(|&(_, weight)| weight > 0.0) {
                    (sum, total) = (sum + transform(joint)? * weight, total + weight);
                }
            }
            // Quantised weights do not quite sum to one, and unweighted vertices follow their first joint.
            if total > 0.0 { Ok(sum / total) } else { transform(sets[0].0.get::<1>(vertex)?[0]) }
        }))
    }

    /// An attribute at each corner, with its morph targets added. Unused components are zero.
    fn morphed(
        &self,
        name: &str,
        components: usize,
        accessors: &mut Accessors,
    ) -> Outcome<Option<Vec<DVec4>>> {
        let Some(base) = accessors.attribute(self.primitive, name)? else { return Ok(None) };
        let mut terms = vec![(base, 1.0, components)];
        for (target, &weight) in self.primitive.targets.iter().zip(self.morph_weights) {
            if let Some(&index) = target.get(name).filter(|_| weight != 0.0) {
                // A target leaves a tangent's handedness alone.
                terms.push((accessors.get(index)?, weight, components.min(3)));
            }
        }
        accessors.spend(terms.len() * self.corners.len())?;
        let mut sums = vec![DVec4::ZERO; self.corners.len()];
        for (values, weight, components) in terms {
            for (sum, &vertex) in sums.iter_mut().zip(&self.corners) {
                let value = match components {
                    2 => DVec2::from(values.get(vertex as usize)?).extend(0.0).extend(0.0),
                    3 => DVec3::from(values.get(vertex as usize)?).extend(0.0),
                    _ => DVec4::from(values.get(vertex as usize)?),
                };
                *sum += weight * value;
            }
        }
        Ok(Some(sums))
    }
}

fn to_uvs(values: Vec<DVec4>) -> Vec<Vec2> {
    values.iter().map(|uv| uv.truncate().truncate().as_vec2()).collect()
}

fn corners(
    mode: usize,
    indices: Option<Whole>,
    vertex_count: usize,
    accessors: &mut Accessors,
) -> Outcome<Vec<u32>> {
    let indices = indices.map(|index| accessors.get(index)).transpose()?;
    let count = indices.as_ref().map_or(vertex_count, |indices| indices.count);
    let triangles = if mode == TRIANGLES { count / 3 } else { count.saturating_sub(2) };
    check_triangles(triangles)?;
    let ranks = (0..triangles).flat_map(|at| match mode {
        TRIANGLE_STRIP => [at, at + 1 + at % 2, at + 2 - at % 2],
        TRIANGLE_FAN => [0, at + 1, at + 2],
        _ => [3 * at, 3 * at + 1, 3 * at + 2],
    });
    let vertex = |rank: usize| match &indices {
        Some(indices) => {
            u32::try_from(indices.get::<1>(rank)?[0] as i64).map_err(|_| damaged("an index is negative"))
        }
        None => Ok(rank as u32),
    };
    ranks.map(vertex).collect()
}

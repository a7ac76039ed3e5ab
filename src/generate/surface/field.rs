//! A direction at each point of a model, linear within each triangle.

use glam::{DMat3, DQuat, DVec2, DVec3};
use rayon::prelude::*;

use super::tensors::{NormalTensors, major_axis, outer, root};
use super::{SolidWarp, model_side};
use crate::generate::field::{FieldKind, FieldRecipe, Symmetry, Waver};
use crate::mesh::{Mesh, Surface, Vertex, area_of};
use crate::{Error, Result, Setting};

/// The default distance over which curvature and strokes are evened out, as a share of the model's side.
const SMOOTHING: f64 = 0.08;
/// Where the two curvatures differ by less than about this share, level rings take over.
const UMBILIC_SHARE: f64 = 0.12;
/// A vertex's normal that leans more than 60 degrees from a triangle's is not believed there.
const MIN_NORMAL_COSINE: f64 = 0.5;

pub(crate) struct SurfaceField<'a> {
    pub surface: &'a Surface,
    /// Whether it also runs at right angles to itself. Otherwise it is unsigned.
    pub is_cross: bool,
    /// Whether neighbouring vectors may stand for different arms of a cross.
    mixes_arms: bool,
    /// For each vertex, across its normal.
    vectors: Vec<DVec3>,
}

impl<'a> SurfaceField<'a> {
    /// A page's plain fields have their like on a model, about its up axis.
    pub fn new(
        recipe: &FieldRecipe,
        waver: Waver,
        surface: &'a Surface,
        random: &mut fastrand::Rng,
    ) -> Result<Self> {
        recipe.check()?;
        let (mesh, is_cross) = (&*surface.mesh, recipe.symmetry == Some(Symmetry::Cross));
        let smoothing =
            recipe.smoothing_px.map_or(SMOOTHING * model_side(mesh), |px| px / mesh.model_px_per_unit());
        let mesh_from_file = mesh.file.from_mesh.inverse();
        let rings_about = |axis: Option<[f64; 3]>| {
            let axis = axis
                .map_or(Some(DVec3::Y), |axis| mesh_from_file.transform_vector3(axis.into()).try_normalize());
            let cause = || Error::Invalid("the field's axis has no direction; give one such as 0,0,1".into());
            Ok(each_vertex(mesh, rings(mesh, axis.ok_or_else(cause)?)))
        };
        let (vectors, turn_degrees): (Result<_>, f64) = match &recipe.kind {
            FieldKind::Circular(_) => (rings_about(None), 0.0),
            FieldKind::Uniform(degrees) => (rings_about(None), *degrees),
            FieldKind::Radial(_) => (rings_about(None), 90.0),
            FieldKind::Rings(axis) => (rings_about(Some(*axis)), 0.0),
            FieldKind::Axis(axis) => (rings_about(*axis), 90.0),
            FieldKind::Curvature => (Ok(curvature(mesh, smoothing, is_cross)), 0.0),
            FieldKind::CombedOnModel(strokes) => {
                let in_mesh = |stroke: &Vec<[f64; 3]>| {
                    Vec::from_iter(stroke.iter().map(|&point| mesh_from_file.transform_point3(point.into())))
                };
                (combed(mesh, &Vec::from_iter(strokes.iter().map(in_mesh)), smoothing), 0.0)
            }
            _ => {
                return Err(Error::Invalid(format!(
                    "that field lies on a page; on a model use a {} of axis, circular, curvature or strokes combed onto it",
                    Setting::Field
                )));
            }
        };
        let (warp, mut vectors) = (SolidWarp::new(waver, mesh, random)?, vectors?);
        vectors.par_iter_mut().zip(&mesh.vertices).for_each(|(vector, vertex)| {
            const STEP: f64 = 1e-5;
            let (position, normal) = frame(vertex);
            let turned = DQuat::from_axis_angle(normal, -(turn_degrees + recipe.rotate_degrees).to_radians())
                * *vector;
            let bent = warp.apply(position + STEP * turned) - warp.apply(position);
            *vector = turned.length() * bent.reject_from_normalized(normal).normalize_or_zero();
        });
        Ok(Self { surface, is_cross, mixes_arms: is_cross && recipe.kind == FieldKind::Curvature, vectors })
    }

    /// The vectors at a triangle's corners, in its plane and as alike as their symmetry allows.
    pub fn in_triangle(&self, triangle: u32) -> DMat3 {
        let (mesh, facing) = (&self.surface.mesh, self.surface.mesh.facing(triangle));
        let vectors = mesh.corners(triangle).map(|index| {
            let (vector, normal) = (self.vectors[index as usize], frame(&mesh.vertices[index as usize]).1);
            let normal = normal * normal.dot(facing).signum();
            // Turned into the plane. A projection would bend it on a coarse mesh.
            let lift = if normal.dot(facing) > MIN_NORMAL_COSINE {
                (normal + facing) / (1.0 + normal.dot(facing))
            } else {
                facing
            };
            vector - vector.dot(facing) * lift
        });
        let longest = vectors[DVec3::from(vectors.map(DVec3::length_squared)).max_position()];
        let [a, b, c] = vectors.map(|vector| nearest_turn(vector, longest, facing, self.mixes_arms) * vector);
        DMat3::from_cols(a, b, c)
    }
}

/// The half turn about `normal`, or for a cross the quarter turn, that brings `vector` nearest to `heading`.
pub(super) fn nearest_turn(vector: DVec3, heading: DVec3, normal: DVec3, is_cross: bool) -> DMat3 {
    let (along, across) = (vector.dot(heading), normal.cross(vector).dot(heading));
    if is_cross && across.abs() > along.abs() {
        DMat3::from_cols(normal.cross(DVec3::X), normal.cross(DVec3::Y), normal.cross(DVec3::Z))
            * across.signum()
    } else {
        DMat3::IDENTITY * along.signum()
    }
}

fn frame(vertex: &Vertex) -> (DVec3, DVec3) {
    (vertex.position.into(), vertex.normal.as_dvec3().normalize_or(DVec3::Z))
}

/// `vector` takes a position and its normal.
fn each_vertex(mesh: &Mesh, vector: impl Fn(DVec3, DVec3) -> DVec3 + Sync) -> Vec<DVec3> {
    mesh.vertices.par_iter().map(frame).map(|(position, normal)| vector(position, normal)).collect()
}

/// Level lines about an axis, and on faces that are level themselves, circles about their middle.
fn rings(mesh: &Mesh, axis: DVec3) -> impl Fn(DVec3, DVec3) -> DVec3 + Sync {
    let levelness = move |normal: DVec3| normal.dot(axis).powi(32);
    let weighted = |triangle: u32| {
        let corners @ [a, b, c] = mesh.positions(triangle);
        ((a + b + c) / 3.0).extend(1.0) * area_of(corners) * levelness(mesh.facing(triangle))
    };
    let sum: glam::DVec4 = (0..mesh.triangle_count()).map(weighted).sum();
    let centre = sum.truncate() / sum.w.max(1e-300);
    move |position, normal| {
        let (level, circle) =
            (axis.cross(normal), axis.cross(position - centre).reject_from_normalized(normal));
        level.lerp(circle * circle.dot(level).signum(), levelness(normal))
    }
}

/// Along the greatest curvature, and so round a limb.
fn curvature(mesh: &Mesh, smoothing: f64, is_cross: bool) -> Vec<DVec3> {
    let (tensors, rings) = (NormalTensors::new(mesh, smoothing), rings(mesh, DVec3::Y));
    each_vertex(mesh, |position, normal| {
        let tensor = tensors.at(position);
        let bending = 1.0 - normal.dot(tensor * normal);
        let level = outer(rings(position, normal).normalize_or_zero()) * (UMBILIC_SHARE * bending + 1e-6);
        let [own, level] = [tensor, level].map(|tensor| major_axis(tensor, normal));
        // To a cross, rings that lie across the curvature agree with it.
        let squared = |axis: DVec2| axis.rotate(axis.normalize_or_zero());
        if is_cross {
            root(squared(own) + squared(level), 4.0, normal)
        } else {
            root(own + level, 2.0, normal)
        }
    })
}

/// Along the nearest strokes, by Shepard's weights.
fn combed(mesh: &Mesh, strokes: &[Vec<DVec3>], smoothing: f64) -> Result<Vec<DVec3>> {
    let span = |&[start, end]: &[DVec3; 2]| {
        Some((start.midpoint(end), outer((end - start).try_normalize()?) * start.distance(end)))
    };
    let spans = Vec::from_iter(strokes.iter().flat_map(|stroke| stroke.array_windows()).filter_map(span));
    if spans.is_empty() {
        return Err(Error::Invalid(
            "the field is zero everywhere: it has no stroke to follow; comb one".into(),
        ));
    }
    Ok(each_vertex(mesh, |position, normal| {
        let weight =
            |middle: DVec3| (middle.distance_squared(position) + smoothing * smoothing + 1e-9).powi(-3);
        root(
            major_axis(spans.iter().map(|&(middle, tensor)| tensor * weight(middle)).sum(), normal),
            2.0,
            normal,
        )
    }))
}

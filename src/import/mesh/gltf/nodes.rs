//! Where nodes put their meshes: the scene's hierarchy, instances and the joints of skins.

use glam::{DMat4, DQuat, DVec3};

use super::accessors::Accessors;
use super::schema::{Node, Root, Whole};
use crate::base::message::{Outcome, Warnings};
use crate::import::limits::MAX_ELEMENTS;
use crate::import::mesh::{check_triangles, damaged};

/// The index of a node, and the transform from it to the world.
pub(super) type Placed = (usize, DMat4);

/// The visible nodes with meshes: those of the default scene, else of the first scene that has any, else all.
pub(super) fn shown(root: &Root, warnings: &mut Warnings) -> Outcome<Vec<Placed>> {
    let default = root.scenes.get(root.scene.0);
    let loose = parentless(root);
    let mut visits = 0;
    let choices = default.into_iter().chain(&root.scenes).map(|scene| &scene.nodes).chain([&loose]);
    for (rank, tops) in choices.enumerate() {
        let is_visible = |node: &Node| node.extensions.visibility.visible != Some(false);
        let mut placed = descend(root, tops, is_visible, &mut visits)?;
        placed.retain(|&(index, _)| root.nodes[index].mesh.is_some());
        if !placed.is_empty() {
            if rank > 0 && default.is_some() {
                warnings.add("its default scene is empty, so meshes from outside it are shown");
            }
            return Ok(placed);
        }
    }
    Ok(Vec::new())
}

/// The transform of every node to the world, by index. Joints need not be visible or in a scene.
pub(super) fn world_transforms(root: &Root) -> Outcome<Vec<DMat4>> {
    let mut transforms = vec![DMat4::IDENTITY; root.nodes.len()];
    for (index, transform) in descend(root, &parentless(root), |_| true, &mut 0)? {
        transforms[index] = transform;
    }
    Ok(transforms)
}

/// For each joint of a skin, the transform from the mesh to the world while no animation plays.
pub(super) fn joint_transforms(
    root: &Root,
    skin: Whole,
    world: &[DMat4],
    accessors: &mut Accessors,
) -> Outcome<Vec<DMat4>> {
    let skin = skin.of(&root.skins, "skin")?;
    // Vertices name their joints in 16 bits.
    let joints = &skin.joints[..skin.joints.len().min(1 << 16)];
    accessors.spend(4 * joints.len())?;
    let inverse_binds = skin.inverse_bind_matrices.map(|index| accessors.get(index)).transpose()?;
    let transform = |(rank, joint): (usize, &Whole)| {
        let inverse_bind = inverse_binds.as_ref().map(|values| values.get(rank)).transpose()?;
        Ok(*joint.of(world, "joint")? * inverse_bind.as_ref().map_or(DMat4::IDENTITY, DMat4::from_cols_array))
    };
    joints.iter().enumerate().map(transform).collect()
}

/// The transform of each copy of a node's mesh, given that of the node.
pub(super) fn instances(node: &Node, world: DMat4, accessors: &mut Accessors) -> Outcome<Vec<DMat4>> {
    let Some(instancing) = &node.extensions.instancing else { return Ok(vec![world]) };
    let mut open =
        |name: &str| instancing.attributes.get(name).map(|&index| accessors.get(index)).transpose();
    let [translations, rotations, scales] = [open("TRANSLATION")?, open("ROTATION")?, open("SCALE")?];
    let count = [&translations, &rotations, &scales].into_iter().flatten().map(|values| values.count).max();
    let count = count.unwrap_or(1);
    check_triangles(count)?;
    accessors.spend(4 * count)?;
    let instance = |index| {
        let translation = translations.as_ref().map(|values| values.get(index)).transpose()?;
        let rotation = rotations.as_ref().map(|values| values.get(index)).transpose()?;
        let scale = scales.as_ref().map(|values| values.get(index)).transpose()?;
        Ok(world * compose(translation.unwrap_or_default(), rotation, scale))
    };
    (0..count).map(instance).collect()
}

fn compose(translation: [f64; 3], rotation: Option<[f64; 4]>, scale: Option<[f64; 3]>) -> DMat4 {
    // Quantised rotations are not quite of unit length.
    let rotation = rotation.and_then(|rotation| glam::DVec4::from(rotation).try_normalize());
    DMat4::from_scale_rotation_translation(
        scale.map_or(DVec3::ONE, DVec3::from),
        rotation.map_or(DQuat::IDENTITY, DQuat::from_vec4),
        translation.into(),
    )
}

fn parentless(root: &Root) -> Vec<Whole> {
    let mut has_parent = vec![false; root.nodes.len()];
    for child in root.nodes.iter().flat_map(|node| &node.children) {
        if let Some(has_parent) = has_parent.get_mut(child.0) {
            *has_parent = true;
        }
    }
    (0..root.nodes.len()).filter(|&index| !has_parent[index]).map(Whole).collect()
}

/// `tops` and all nodes under them, without the branches that fail `keep`.
fn descend(
    root: &Root,
    tops: &[Whole],
    keep: impl Fn(&Node) -> bool,
    visits: &mut usize,
) -> Outcome<Vec<Placed>> {
    let (mut placed, mut waiting) = (Vec::new(), vec![(tops, DMat4::IDENTITY)]);
    while let Some((siblings, parent)) = waiting.pop() {
        let Some((&index, rest)) = siblings.split_last() else { continue };
        waiting.push((rest, parent));
        *visits += 1;
        if *visits > root.nodes.len() + MAX_ELEMENTS {
            return Err(damaged("its nodes contain themselves"));
        }
        let node = index.of(&root.nodes, "node")?;
        if keep(node) {
            let matrix = node.matrix.as_deref().map(DMat4::from_cols_array);
            let world =
                parent * matrix.unwrap_or_else(|| compose(node.translation, node.rotation, node.scale));
            placed.push((index.0, world));
            waiting.push((&node.children, world));
        }
    }
    Ok(placed)
}

//! 3MF: the items of its build, in millimetres and with their base colours.

mod model;
mod package;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use glam::{DMat4, DVec3, Vec3};

use super::{Contents, Outcome, Warnings, check_triangles, damaged, placement};
use crate::base::colour::linear_from_srgb;
use crate::import::limits::MAX_ELEMENTS;
use crate::mesh::{Origin, OwnMaterial, Primitive};
use model::{Colour, Model, Reference};
use package::Package;

/// Each colour is drawn and exported as a part of its own.
const MAX_COLOURS: usize = 256;

pub(super) fn read(bytes: &[u8], _: &Path, warnings: &mut Warnings) -> Outcome<Contents> {
    let mut package = Package::open(bytes)?;
    let root_name = package.root_model()?;
    let root = Model::read(&mut package, &root_name, warnings)?;
    let millimetres = DMat4::from_scale(DVec3::splat(root.unit_mm));
    // Each with the index of the model that names it, the transform of its parent, and whether it has one.
    let mut waiting: Vec<_> =
        items(&root, warnings).into_iter().map(|item| (item, 0, millimetres, false)).collect();
    let (mut models, mut index_of) = (vec![root], HashMap::from([(root_name.into(), 0)]));

    let (mut placed, mut triangle_count, mut reference_count) = (Vec::new(), 0, 0);
    while let Some((reference, mut index, parent, is_component)) = waiting.pop() {
        if let Some(part) = &reference.part {
            index = *index_of.entry(part.clone()).or_insert(models.len());
            if index == models.len() {
                models.push(Model::read(&mut package, part, warnings)?);
            }
        }
        let object = models[index].objects.get(&reference.object);
        let object = object.ok_or_else(|| damaged(format!("there is no object {}", reference.object)))?;
        if object.is_auxiliary && is_component {
            warnings.add("its modifiers and negative volumes are left out");
            continue;
        }
        triangle_count += object.triangles.len();
        check_triangles(triangle_count)?;
        reference_count += object.components.len();
        if reference_count > MAX_ELEMENTS {
            return Err(model::too_many_objects());
        }
        let transform = parent * reference.transform;
        waiting.extend(object.components.iter().map(|component| (component.clone(), index, transform, true)));
        placed.push((index, reference.object, transform));
    }

    let objects = || placed.iter().map(|&(index, id, transform)| (&models[index].objects[&id], transform));
    let colours: HashSet<Colour> =
        objects().flat_map(|(object, _)| &object.triangles).filter_map(|own| own.1).collect();
    let keeps_colours = colours.len() <= MAX_COLOURS;
    if !keeps_colours {
        warnings.add(format!("its colours are left out, as there are more than {MAX_COLOURS}"));
    }
    let mut by_colour = BTreeMap::<Option<Colour>, Vec<DVec3>>::new();
    for (object, transform) in objects() {
        let winding = placement::winding(transform);
        for (corners, colour) in &object.triangles {
            let positions = by_colour.entry(colour.filter(|_| keeps_colours)).or_default();
            for step in winding {
                let vertex = object.vertices.get(corners[step] as usize);
                let vertex = vertex.ok_or_else(|| damaged("a triangle names a vertex that is not there"))?;
                positions.push(placement::y_up_from_z_up(transform.transform_point3(*vertex)));
            }
        }
    }
    let linear = |colour: Colour| Vec3::from(colour.map(|value| linear_from_srgb(f32::from(value) / 255.0)));
    let name = |colour: Colour| models.iter().find_map(|model| model.colour_names.get(&colour).cloned());
    let primitive = |(rank, (colour, positions)): (usize, (Option<Colour>, _))| Primitive {
        origin: Origin { material: Some(rank), material_name: colour.and_then(name), gltf: None },
        positions,
        material: colour.map(linear).map(OwnMaterial::plastic),
        ..Primitive::default()
    };
    Ok(Contents::z_up(by_colour.into_iter().enumerate().map(primitive).collect(), models[0].unit_mm))
}

/// The build or, if that is empty, every object that is not part of another.
fn items(root: &Model, warnings: &mut Warnings) -> Vec<Reference> {
    if !root.build.is_empty() || root.objects.is_empty() {
        return root.build.clone();
    }
    warnings.add("its build is empty, so all its objects are shown");
    let components = root.objects.values().flat_map(|object| &object.components);
    let used: HashSet<u32> = components.filter(|own| own.part.is_none()).map(|own| own.object).collect();
    let item = |&object: &u32| Reference { part: None, object, transform: DMat4::IDENTITY };
    root.objects.keys().filter(|id| !used.contains(id)).map(item).collect()
}

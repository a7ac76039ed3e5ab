//! One model part of a 3MF file: its objects and its build.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec3};

use super::package::{Package, Tag, part_name};
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::limits::MAX_ELEMENTS;
use crate::import::mesh::{VERTEX_COLOURS, damaged};

/// sRGB.
pub(super) type Colour = [u8; 3];

/// A build item or a component.
#[derive(Clone)]
pub(super) struct Reference {
    /// The model part that holds the object, if it is another.
    pub part: Option<Rc<str>>,
    pub object: u32,
    pub transform: DMat4,
}

#[derive(Default)]
pub(super) struct Object {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<([u32; 3], Option<Colour>)>,
    pub components: Vec<Reference>,
    /// Slicers keep modifiers and negative volumes as objects of the type `other`.
    pub is_auxiliary: bool,
    /// The group and the index of its default property.
    property: (Option<u32>, Option<usize>),
}

#[derive(Default)]
pub(super) struct Model {
    pub unit_mm: f64,
    pub objects: BTreeMap<u32, Object>,
    pub build: Vec<Reference>,
    /// That of the first base material with each colour.
    pub colour_names: HashMap<Colour, Arc<str>>,
    colour_groups: HashMap<u32, Vec<Option<Colour>>>,
    /// The ids of the object or the group of colours whose tags are being read.
    open_object: Option<u32>,
    open_group: Option<u32>,
    reference_count: usize,
}

impl Model {
    pub fn read(package: &mut Package, part: &str, warnings: &mut Warnings) -> Outcome<Self> {
        let mut model = Self { unit_mm: 1.0, ..Self::default() };
        package.for_each_tag(part, |tag| model.read_tag(tag, warnings))?;
        Ok(model)
    }

    fn read_tag(&mut self, tag: &Tag, warnings: &mut Warnings) -> Outcome<()> {
        /// That of the children of `resources` and `build`.
        const RESOURCE_DEPTH: usize = 2;
        if tag.depth <= RESOURCE_DEPTH {
            (self.open_object, self.open_group) = (None, None);
        }
        if self.reference_count + self.objects.len() + self.colour_groups.len() > MAX_ELEMENTS {
            return Err(too_many_objects());
        }
        let object = self.open_object.and_then(|id| self.objects.get_mut(&id));
        match (tag.name(), object) {
            (b"model", _) if tag.depth == 0 => self.unit_mm = unit_mm(tag.get("unit").as_deref())?,
            (b"basematerials" | b"colorgroup", _) => self.open_group = tag.number("id"),
            (name @ (b"base" | b"color"), _) => {
                let colour = tag.get(if name == b"base" { "displaycolor" } else { "color" });
                let colour = colour.as_deref().and_then(parse_colour);
                if let Some(group) = self.open_group {
                    self.colour_groups.entry(group).or_default().push(colour);
                }
                if let Some((colour, name)) = colour.zip(tag.get("name")) {
                    self.colour_names.entry(colour).or_insert_with(|| name[..].into());
                }
            }
            (b"object", _) => {
                let (id, property) = (tag.required("id")?, (tag.number("pid"), tag.number("pindex")));
                let is_auxiliary = tag.get("type").is_some_and(|kind| kind == "other");
                self.objects.insert(id, Object { is_auxiliary, property, ..Object::default() });
                self.open_object = Some(id);
            }
            (b"vertex", Some(object)) => {
                object.vertices.push(DVec3::new(tag.required("x")?, tag.required("y")?, tag.required("z")?));
            }
            (b"triangle", Some(object)) => {
                let first = tag.number("p1");
                if first.is_some()
                    && ["p2", "p3"].iter().any(|name| tag.number(name).is_some_and(|own| Some(own) != first))
                {
                    warnings.add(VERTEX_COLOURS);
                }
                let (group, index) = match first {
                    Some(first) => (tag.number("pid").or(object.property.0), first),
                    None => (object.property.0, object.property.1.unwrap_or(0)),
                };
                let colour = group.and_then(|group| *self.colour_groups.get(&group)?.get(index)?);
                object
                    .triangles
                    .push(([tag.required("v1")?, tag.required("v2")?, tag.required("v3")?], colour));
            }
            (name @ (b"component" | b"booleanshape"), Some(object)) => {
                if name == b"booleanshape" {
                    warnings.add("its boolean operations are left out, and their first shapes shown whole");
                }
                object.components.push(reference(tag)?);
                self.reference_count += 1;
            }
            (b"item", _) if tag.depth == RESOURCE_DEPTH => {
                self.build.push(reference(tag)?);
                self.reference_count += 1;
            }
            (b"beamlattice", _) => warnings.add("its beam lattices are left out"),
            (b"displacementmesh", _) => warnings.add("its displacement is left out"),
            (b"levelset" | b"volumedata", _) => warnings.add("its volumetric data are left out"),
            (b"texture2dgroup" | b"multiproperties" | b"compositematerials", _) => {
                warnings.add("its textures and mixed materials are left out");
            }
            _ => {}
        }
        Ok(())
    }
}

pub(super) fn too_many_objects() -> String {
    format!(
        "its objects contain themselves or pass the limit of {MAX_ELEMENTS} with their copies; merge them"
    )
}

fn unit_mm(unit: Option<&str>) -> Outcome<f64> {
    Ok(match unit.unwrap_or("millimeter") {
        "micron" => 0.001,
        "millimeter" => 1.0,
        "centimeter" => 10.0,
        "inch" => 25.4,
        "foot" => 304.8,
        "meter" => 1000.0,
        other => return Err(damaged(format!("\"{}\" is not a unit", listed([other])))),
    })
}

/// `#RRGGBB`, with or without an alpha.
fn parse_colour(text: &str) -> Option<Colour> {
    let [_, colour @ ..] =
        u32::from_str_radix(text.trim().strip_prefix('#')?.get(..6)?, 16).ok()?.to_be_bytes();
    Some(colour)
}

fn reference(tag: &Tag) -> Outcome<Reference> {
    let transform = match tag.get("transform").filter(|text| !text.trim().is_empty()) {
        None => DAffine3::IDENTITY,
        Some(text) => {
            let numbers: Option<Vec<f64>> =
                text.split_whitespace().take(13).map(|word| word.parse().ok()).collect();
            // The images of the three axes, and then the shift.
            let columns = numbers.and_then(|numbers| numbers.try_into().ok());
            DAffine3::from_cols_array(&columns.ok_or_else(|| damaged("a transform is not twelve numbers"))?)
        }
    };
    let part = tag.get("path").filter(|path| !path.is_empty()).map(|path| part_name(&path).into());
    Ok(Reference { part, object: tag.required("objectid")?, transform: transform.into() })
}

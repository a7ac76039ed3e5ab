//! The materials of a solid's faces.

use std::collections::HashMap;

use crate::carve::{Shading, Solid};
use crate::engraving::Engraving;
use crate::mesh::{OwnMaterial, Part};
use crate::scene::material::Finish;

pub(super) struct Look<'a> {
    /// No two are the same.
    pub name: String,
    pub finish: Finish,
    /// The model's own material, if it still shows.
    pub own: Option<&'a OwnMaterial>,
    /// `None` for a plate's surface and for an inlay.
    pub part: Option<&'a Part>,
    pub is_inlay: bool,
}

pub(super) struct Looks<'a> {
    /// Those of the model, and then one for each inlay.
    pub all: Vec<Look<'a>>,
    of_part: Vec<usize>,
    first_inlay: usize,
}

impl<'a> Looks<'a> {
    pub fn new(solid: &Solid, engraving: &'a Engraving) -> Self {
        let style = engraving.scene().material;
        let (appearance, mut all, mut index_of) = (style.appearance(), Vec::new(), HashMap::new());
        let parts =
            if solid.is_plate { vec![None] } else { engraving.mesh().parts.iter().map(Some).collect() };
        let look = |part: Option<&'a Part>| {
            *index_of.entry(part.map(|part| (part.origin.material, part.has_own_uvs))).or_insert_with(|| {
                let own =
                    part.and_then(|part| part.material.as_ref()).filter(|_| appearance.keeps_own_finish);
                let finish = own.map(Finish::of);
                let name =
                    part.and_then(|part| part.origin.material_name.as_deref()).unwrap_or(style.name()).into();
                all.push(Look {
                    name,
                    finish: finish.unwrap_or(appearance.surface),
                    own,
                    part,
                    is_inlay: false,
                });
                all.len() - 1
            })
        };
        let (of_part, first_inlay) = (parts.into_iter().map(look).collect(), all.len());
        let inlays = solid.inlays.iter().map(|inlay| (inlay.name.clone(), inlay.finish));
        all.extend(inlays.map(|(name, finish)| Look { name, finish, own: None, part: None, is_inlay: true }));
        for index in 1..all.len() {
            while all[..index].iter().any(|earlier| earlier.name == all[index].name) {
                all[index].name += &format!("_{}", index + 1);
            }
        }
        Self { all, of_part, first_inlay }
    }

    pub fn inlays(&self) -> &[Look<'a>] {
        &self.all[self.first_inlay..]
    }

    /// Each look that some face has, by its index, with the indices of those faces.
    pub fn groups(&self, shadings: &[Shading]) -> impl Iterator<Item = (usize, Vec<usize>)> {
        let mut groups = vec![Vec::new(); self.all.len()];
        for (face, shading) in shadings.iter().enumerate() {
            let inlay = shading.inlay.map(|inlay| self.first_inlay + usize::from(inlay));
            groups[inlay.unwrap_or(self.of_part[shading.part as usize])].push(face);
        }
        groups.into_iter().enumerate().filter(|group| !group.1.is_empty())
    }
}

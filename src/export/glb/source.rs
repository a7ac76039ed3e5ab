//! What a carved glTF model keeps of its file: its materials as they are, whether or not Graver shows all of them.

use std::path::Path;

use serde_json::Value;

use super::document::{Document, remove};
use super::recycle::{visit, whole};
use crate::base::guard;
use crate::base::message::{Warnings, listed, one_line};
use crate::import::mesh::GltfFile;
use crate::{Error, Result};

pub(super) const CHANGED: &str = "it is damaged, or has changed since it was opened; open it again";

/// The file's own document.
pub(super) struct Source(Value);

impl Source {
    /// With a new document that has its textures.
    pub fn open(path: &Path, warnings: &mut Warnings) -> Result<(Self, Document)> {
        let refuse = |cause: String| Error::read(path.display(), one_line(&cause));
        let (file, mut json) = GltfFile::open(path).map_err(refuse)?;
        let document = guard::catch(|| Document::with_textures_of(&json, &mut file.data(), warnings));
        let document = document.unwrap_or_else(|| Err(CHANGED.into())).map_err(refuse)?;
        let parts = [
            ("nodes", "nodes/*/mesh", 1),
            ("skins", "skins/*", 0),
            ("animation", "animations/*", 0),
            ("morph targets", "meshes/*/primitives/*/targets", 0),
            ("vertex colours", "meshes/*/primitives/*/attributes/COLOR_0", 0),
        ];
        let lost = parts.into_iter().filter(|&(_, path, kept)| {
            let mut count = 0;
            visit(&mut json, path, &mut |_| count += 1);
            count > kept
        });
        let lost = listed(lost.map(|part| part.0));
        if !lost.is_empty() {
            warnings.add(format!("a carved model is one mesh as it stands, without the file's {lost}"));
        }
        Ok((Self(json), document))
    }

    /// A material, for a primitive that has only what was its set of UVs with the index `uv_set`.
    pub fn material(&self, index: usize, uv_set: Option<usize>, warnings: &mut Warnings) -> Option<Value> {
        let mut material = self.0["materials"].get(index).filter(|material| material.is_object())?.clone();
        let is_lost = |texture: &Value| {
            let set = whole(&texture["extensions"]["KHR_texture_transform"]["texCoord"])
                .or(whole(&texture["texCoord"]));
            texture["index"].is_number() && Some(set.unwrap_or(0)) != uv_set
        };
        visit(&mut material, "**", &mut |value| {
            let Some(members) = value.as_object_mut() else { return };
            if members.values().any(is_lost) {
                warnings.add("a carved model has one set of UVs, and textures on any other are left out");
            }
            members.retain(|_, member| !is_lost(member));
            remove(value, "texCoord");
        });
        Some(material)
    }

    /// Declares those of its extensions that `document` has come to use.
    pub fn declare_extensions(&self, document: &mut Document) {
        let mut used = Vec::new();
        visit(&mut document.json, "**/extensions", &mut |all| {
            used.extend(all.as_object().into_iter().flat_map(|all| all.keys().cloned()))
        });
        for list in ["extensionsUsed", "extensionsRequired"] {
            for name in self.0[list]
                .as_array()
                .into_iter()
                .flatten()
                .filter(|name| used.iter().any(|used| *name == used))
            {
                document.add_once(list, name.clone());
            }
        }
    }
}

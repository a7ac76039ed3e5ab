//! A glTF document as JSON, so that what Graver does not know of it survives, and the data of its buffer views.

use glam::Vec3;
use gltf::binary::{Glb, Header};
use serde_json::{Value, json};

use super::recycle::{Ledger, visit, whole};
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::mesh::GltfData;

const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(super) const VERTEX_BUFFER: u32 = 34962;
const INDEX_BUFFER: u32 = 34963;

pub(super) struct Document {
    /// Until it is finished, each view's `buffer` is an index into `data`.
    pub json: Value,
    data: Vec<Vec<u8>>,
    ledger: Ledger,
}

impl Document {
    pub fn empty() -> Self {
        let generator = concat!("Graver ", env!("CARGO_PKG_VERSION"));
        Self::without_data(json!({ "asset": { "version": "2.0", "generator": generator } }))
    }

    fn without_data(mut json: Value) -> Self {
        Self { ledger: Ledger::new(&mut json), json, data: Vec::new() }
    }

    /// A file's document, with its buffers and images embedded as they are stored.
    pub fn embedding(json: Value, data: &mut GltfData, warnings: &mut Warnings) -> Outcome<Self> {
        let mut document = Self::without_data(json);
        for index in 0..document.count("bufferViews") {
            document.data.push(data.stored_view(index)?);
            document.json["bufferViews"][index]["buffer"] = index.into();
        }
        document.embed_images(data, warnings);
        Ok(document)
    }

    /// An otherwise empty document with a file's textures, under their own indices.
    pub fn with_textures_of(json: &Value, data: &mut GltfData, warnings: &mut Warnings) -> Outcome<Self> {
        let mut own = Self::empty().json;
        for list in ["textures", "images", "samplers"].into_iter().filter(|&list| json[list].is_array()) {
            own[list] = json[list].clone();
        }
        if json["asset"]["copyright"].is_string() {
            own["asset"]["copyright"] = json["asset"]["copyright"].clone();
        }
        let mut document = Self::without_data(own);
        for index in 0..document.count("images") {
            if let Some(view) = whole(&json["images"][index]["bufferView"]) {
                document.json["images"][index]["bufferView"] =
                    document.add_view(data.stored_view(view)?, json!({})).into();
            }
        }
        document.embed_images(data, warnings);
        Ok(document)
    }

    fn embed_images(&mut self, data: &mut GltfData, warnings: &mut Warnings) {
        for index in 0..self.count("images") {
            let image = &self.json["images"][index];
            let Some(uri) = image["uri"].as_str() else { continue };
            let with_kind = |bytes: Vec<u8>| {
                let kind =
                    media_type(&bytes).or(image["mimeType"].as_str()).ok_or("its format is not known")?;
                Ok((kind.to_owned(), bytes))
            };
            match data.read_uri(uri).and_then(with_kind) {
                Ok((kind, bytes)) => {
                    let view = self.add_view(bytes, json!({}));
                    let image = &mut self.json["images"][index];
                    remove(image, "uri");
                    (image["bufferView"], image["mimeType"]) = (view.into(), kind.into());
                }
                Err(cause) => warnings.add(format!("the image {} is not embedded: {cause}", listed([uri]))),
            }
        }
    }

    pub fn count(&self, list: &str) -> usize {
        self.json[list].as_array().map_or(0, Vec::len)
    }

    /// Appends to one of the document's lists, and returns the index.
    pub fn add(&mut self, list: &str, item: Value) -> usize {
        push(&mut self.json[list], item)
    }

    /// As [`Self::add`], for an item that takes the place of an `original` if nothing uses that in the end.
    pub fn add_for(&mut self, list: &'static str, item: Value, original: Option<usize>) -> usize {
        let index = self.add(list, item);
        self.ledger.originals.extend(original.map(|original| ((list, index), original)));
        index
    }

    /// As [`Self::add`], unless the list has such an item.
    pub fn add_once(&mut self, list: &str, item: Value) -> usize {
        let known =
            self.json[list].as_array().and_then(|items| items.iter().position(|known| *known == item));
        known.unwrap_or_else(|| self.add(list, item))
    }

    pub fn add_view(&mut self, bytes: Vec<u8>, mut view: Value) -> usize {
        (view["buffer"], view["byteLength"]) = (self.data.len().into(), bytes.len().into());
        self.data.push(bytes);
        self.add("bufferViews", view)
    }

    /// Returns the accessor of a vertex attribute.
    pub fn add_vectors<const N: usize>(&mut self, vectors: impl Iterator<Item = [f32; N]>) -> usize {
        let bytes: Vec<u8> = vectors.flatten().flat_map(f32::to_le_bytes).collect();
        let count = bytes.len() / size_of::<[f32; N]>();
        let view = self.add_view(bytes, json!({ "target": VERTEX_BUFFER }));
        let shape = if N == 1 { "SCALAR".into() } else { format!("VEC{N}") };
        self.add(
            "accessors",
            json!({ "bufferView": view, "componentType": 5126, "count": count, "type": shape }),
        )
    }

    pub fn add_positions(&mut self, positions: impl Iterator<Item = Vec3> + Clone) -> usize {
        let index = self.add_vectors(positions.clone().map(Into::into));
        let bound = |pick: fn(Vec3, Vec3) -> Vec3| {
            json!(positions.clone().reduce(pick).map(|bound| bound.to_array()))
        };
        let accessor = &mut self.json["accessors"][index];
        (accessor["min"], accessor["max"]) = (bound(Vec3::min), bound(Vec3::max));
        index
    }

    pub fn add_indices(&mut self, indices: &[u32]) -> usize {
        let bytes = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
        let view = self.add_view(bytes, json!({ "target": INDEX_BUFFER }));
        self.add(
            "accessors",
            json!({ "bufferView": view, "componentType": 5125, "count": indices.len(), "type": "SCALAR" }),
        )
    }

    /// `None` if the file would be too long for its header.
    pub fn finish(self) -> Option<Glb<'static>> {
        /// The file's header and those of its two chunks.
        const HEADER_BYTES: usize = 28;
        let Self { mut json, mut data, ledger } = self;
        ledger.recycle(&mut json);
        // Compressed views also claim room in a second buffer, which has no data.
        let (mut binary, mut claimed_bytes, mut compression) = (Vec::new(), 0, None);
        visit(&mut json, "bufferViews/*", &mut |view| {
            let mut place = (0, binary.len());
            binary.append(&mut data[whole(&view["buffer"]).unwrap_or_default()]);
            binary.resize(binary.len().next_multiple_of(4), 0);
            if let Some(name) = MESHOPT.into_iter().find(|name| view["extensions"][name].is_object()) {
                let stored = &mut view["extensions"][name];
                (stored["buffer"], stored["byteOffset"]) = (place.0.into(), place.1.into());
                (place, compression) = ((1, claimed_bytes), Some(name));
                claimed_bytes += whole(&view["byteLength"]).unwrap_or_default().next_multiple_of(4);
            }
            (view["buffer"], view["byteOffset"]) = (place.0.into(), place.1.into());
        });
        let mut buffer = json["buffers"].get(0).cloned().unwrap_or_default();
        ["uri", "extensions"].into_iter().for_each(|key| remove(&mut buffer, key));
        buffer["byteLength"] = binary.len().into();
        json["buffers"] = json!([buffer]);
        if let Some(name) = compression {
            push(
                &mut json["buffers"],
                json!({ "byteLength": claimed_bytes, "extensions": { name: { "fallback": true } } }),
            );
            if !json["extensionsRequired"].as_array().is_some_and(|names| names.contains(&name.into())) {
                push(&mut json["extensionsRequired"], name.into());
            }
        }
        let text = serde_json::to_vec(&json).ok()?;
        let length = (HEADER_BYTES + text.len().next_multiple_of(4) + binary.len()).try_into().ok()?;
        Some(Glb {
            header: Header { magic: *b"glTF", version: 2, length },
            json: text.into(),
            bin: Some(binary.into()),
        })
    }
}

/// Appends to a list that may be absent, and returns the index.
pub(super) fn push(list: &mut Value, item: Value) -> usize {
    let mut items = if let Value::Array(items) = list.take() { items } else { Vec::new() };
    let index = items.len();
    items.push(item);
    *list = items.into();
    index
}

pub(super) fn remove(object: &mut Value, key: &str) {
    object.as_object_mut().map(|members| members.shift_remove(key));
}

/// Also removes the list of extensions if that leaves it empty.
pub(super) fn remove_extension(object: &mut Value, name: &str) {
    if let Some(Value::Object(extensions)) = object.get_mut("extensions")
        && extensions.shift_remove(name).is_some()
        && extensions.is_empty()
    {
        remove(object, "extensions");
    }
}

fn media_type(bytes: &[u8]) -> Option<&'static str> {
    let ktx2 = bytes.starts_with(b"\xABKTX 20").then_some("image/ktx2");
    ktx2.or_else(|| image::guess_format(bytes).ok().map(|format| format.to_mime_type()))
}

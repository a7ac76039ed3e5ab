//! The binary data of a `.glb`, and the lists that point into it.

use std::mem::offset_of;

use glam::{BVec2, Vec3};
use image::RgbaImage;
use serde_json::{Value, json};

use crate::mesh::Vertex;
use crate::{Error, Result};

// OpenGL's numbers, which glTF keeps.
const FLOAT: u32 = 5126;
const UNSIGNED_INT: u32 = 5125;
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;
const LINEAR: u32 = 9729;
const LINEAR_MIPMAP_LINEAR: u32 = 9987;
const REPEAT: u32 = 10497;
const CLAMP_TO_EDGE: u32 = 33071;

#[derive(Default)]
pub(super) struct Document {
    data: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
    images: Vec<Value>,
    repeats: BVec2,
}

fn push(list: &mut Vec<Value>, value: Value) -> usize {
    list.push(value);
    list.len() - 1
}

impl Document {
    /// Every texture `repeats` along the same axes.
    pub fn new(repeats: BVec2) -> Self {
        Self { repeats, ..Self::default() }
    }

    fn add_view(&mut self, bytes: &[u8], mut view: Value) -> usize {
        (view["buffer"], view["byteOffset"], view["byteLength"]) =
            (0.into(), self.data.len().into(), bytes.len().into());
        self.data.extend(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        push(&mut self.views, view)
    }

    /// Returns a primitive's `attributes`.
    pub fn add_vertices(&mut self, vertices: &[Vertex]) -> Value {
        let view = json!({ "byteStride": size_of::<Vertex>(), "target": ARRAY_BUFFER });
        let view = self.add_view(bytemuck::cast_slice(vertices), view);
        let [position, normal, tangent, uv] = [
            (offset_of!(Vertex, position), "VEC3"),
            (offset_of!(Vertex, normal), "VEC3"),
            (offset_of!(Vertex, tangent), "VEC4"),
            (offset_of!(Vertex, uv), "VEC2"),
        ]
        .map(|(offset, kind)| {
            let count = vertices.len();
            let accessor =
                json!({ "bufferView": view, "byteOffset": offset, "componentType": FLOAT, "count": count, "type": kind });
            push(&mut self.accessors, accessor)
        });
        let positions = || vertices.iter().map(|vertex| vertex.position);
        self.accessors[position]["min"] = json!(positions().fold(Vec3::MAX, Vec3::min).to_array());
        self.accessors[position]["max"] = json!(positions().fold(Vec3::MIN, Vec3::max).to_array());
        json!({ "POSITION": position, "NORMAL": normal, "TANGENT": tangent, "TEXCOORD_0": uv })
    }

    /// Returns their accessor.
    pub fn add_indices(&mut self, indices: &[u32]) -> usize {
        let view = self.add_view(bytemuck::cast_slice(indices), json!({ "target": ELEMENT_ARRAY_BUFFER }));
        let count = indices.len();
        push(
            &mut self.accessors,
            json!({ "bufferView": view, "componentType": UNSIGNED_INT, "count": count, "type": "SCALAR" }),
        )
    }

    /// Returns its texture.
    pub fn add_image(&mut self, name: &str, image: &RgbaImage) -> Result<usize> {
        let png = to_png(image).map_err(|cause| Error::Invalid(format!("a map cannot be a PNG: {cause}")))?;
        let view = self.add_view(&png, json!({}));
        Ok(push(&mut self.images, json!({ "name": name, "bufferView": view, "mimeType": "image/png" })))
    }

    /// The file, in pieces. `None` if it is too long for its header.
    pub fn finish(self, mut root: Value) -> Option<[Vec<u8>; 2]> {
        let [wrap_s, wrap_t] =
            [self.repeats.x, self.repeats.y].map(|repeats| if repeats { REPEAT } else { CLAMP_TO_EDGE });
        root["samplers"] = json!([{ "magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": wrap_s, "wrapT": wrap_t }]);
        root["textures"] =
            (0..self.images.len()).map(|image| json!({ "sampler": 0, "source": image })).collect();
        root["images"] = self.images.into();
        root["accessors"] = self.accessors.into();
        root["bufferViews"] = self.views.into();
        root["buffers"] = json!([{ "byteLength": self.data.len() }]);
        let mut text = root.to_string().into_bytes();
        text.resize(text.len().next_multiple_of(4), b' ');
        let word = |value: usize| u32::try_from(value).ok().map(u32::to_le_bytes);
        let (total, text_length, data_length) =
            (word(28 + text.len() + self.data.len())?, word(text.len())?, word(self.data.len())?);
        let head =
            [b"glTF", &word(2)?, &total, &text_length, b"JSON", &text[..], &data_length, b"BIN\0"].concat();
        Some([head, self.data])
    }
}

/// Without alpha if it is opaque.
fn to_png(image: &RgbaImage) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let (pixels, mut file) = (image.as_chunks::<4>().0, Vec::new());
    let is_opaque = pixels.iter().all(|pixel| pixel[3] == u8::MAX);
    let mut encoder = png::Encoder::new(&mut file, image.width(), image.height());
    encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    let bytes: Vec<u8> =
        pixels.iter().flat_map(|pixel| &pixel[..4 - usize::from(is_opaque)]).copied().collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes)?;
    writer.finish().map(|()| file)
}

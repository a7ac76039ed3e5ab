//! A glTF document and its binary buffer, as they are built up.

use std::collections::BTreeMap;
use std::mem::offset_of;

use glam::{BVec2, Vec3};
use gltf::binary::{Glb, Header};
use gltf::json::accessor::{ComponentType, GenericComponentType, Type};
use gltf::json::buffer::{Stride, Target, View};
use gltf::json::mesh::Semantic;
use gltf::json::texture::{MagFilter, MinFilter, Sampler, WrappingMode};
use gltf::json::validation::Checked::{self, Valid};
use gltf::json::{self, Accessor, Index, Root, Texture};
use image::RgbaImage;

use crate::mesh::Vertex;
use crate::{Error, Result};

pub(super) struct Document {
    pub root: Root,
    data: Vec<u8>,
    sampler: Index<Sampler>,
}

impl Document {
    /// Every texture `repeats` along the same axes.
    pub fn new(repeats: BVec2) -> Self {
        let wrap =
            |repeats: bool| Valid(if repeats { WrappingMode::Repeat } else { WrappingMode::ClampToEdge });
        let mut root = Root::default();
        root.asset.generator = Some(concat!("Graver ", env!("CARGO_PKG_VERSION")).into());
        let sampler = root.push(Sampler {
            mag_filter: Some(Valid(MagFilter::Linear)),
            min_filter: Some(Valid(MinFilter::LinearMipmapLinear)),
            wrap_s: wrap(repeats.x),
            wrap_t: wrap(repeats.y),
            ..Sampler::default()
        });
        Self { root, data: Vec::new(), sampler }
    }

    fn add_view(&mut self, bytes: &[u8], target: Option<Target>, byte_stride: Option<Stride>) -> Index<View> {
        let view = self.root.push(View {
            buffer: Index::new(0),
            byte_offset: Some(self.data.len().into()),
            byte_length: bytes.len().into(),
            byte_stride,
            target: target.map(Valid),
            name: None,
            extensions: None,
            extras: Default::default(),
        });
        self.data.extend(bytes);
        self.data.resize(self.data.len().next_multiple_of(4), 0);
        view
    }

    /// Returns a primitive's attributes.
    pub fn add_vertices(&mut self, vertices: &[Vertex]) -> BTreeMap<Checked<Semantic>, Index<Accessor>> {
        let view = self.add_view(
            bytemuck::cast_slice(vertices),
            Some(Target::ArrayBuffer),
            Some(Stride(size_of::<Vertex>())),
        );
        let floats =
            |offset: usize, kind: Type| accessor(view, offset, vertices.len(), ComponentType::F32, kind);
        let bound = |pick: fn(Vec3, Vec3) -> Vec3| {
            vertices.iter().map(|vertex| vertex.position).reduce(pick).map(|bound| bound.to_array().into())
        };
        let positions = Accessor {
            min: bound(Vec3::min),
            max: bound(Vec3::max),
            ..floats(offset_of!(Vertex, position), Type::Vec3)
        };
        [
            (Semantic::Positions, positions),
            (Semantic::Normals, floats(offset_of!(Vertex, normal), Type::Vec3)),
            (Semantic::Tangents, floats(offset_of!(Vertex, tangent), Type::Vec4)),
            (Semantic::TexCoords(0), floats(offset_of!(Vertex, uv), Type::Vec2)),
        ]
        .map(|(semantic, accessor)| (Valid(semantic), self.root.push(accessor)))
        .into()
    }

    pub fn add_indices(&mut self, indices: &[u32]) -> Index<Accessor> {
        let view = self.add_view(bytemuck::cast_slice(indices), Some(Target::ElementArrayBuffer), None);
        self.root.push(accessor(view, 0, indices.len(), ComponentType::U32, Type::Scalar))
    }

    pub fn add_image(&mut self, name: &str, image: &RgbaImage) -> Result<Index<Texture>> {
        let png = to_png(image).map_err(|cause| Error::Invalid(format!("a map cannot be a PNG: {cause}")))?;
        let buffer_view = Some(self.add_view(&png, None, None));
        let source = self.root.push(json::Image {
            name: Some(name.into()),
            buffer_view,
            mime_type: Some(json::image::MimeType("image/png".into())),
            uri: None,
            extensions: None,
            extras: Default::default(),
        });
        Ok(self.root.push(Texture {
            source,
            sampler: Some(self.sampler),
            name: None,
            extensions: None,
            extras: Default::default(),
        }))
    }

    /// `None` if the file would be too long for its header.
    pub fn finish(mut self) -> Option<Glb<'static>> {
        /// The file's header and those of its two chunks.
        const HEADER_BYTES: usize = 28;
        self.root.push(json::Buffer {
            byte_length: self.data.len().into(),
            name: None,
            uri: None,
            extensions: None,
            extras: Default::default(),
        });
        let text = self.root.to_vec().ok()?;
        let length = (HEADER_BYTES + text.len().next_multiple_of(4) + self.data.len()).try_into().ok()?;
        Some(Glb {
            header: Header { magic: *b"glTF", version: 2, length },
            json: text.into(),
            bin: Some(self.data.into()),
        })
    }
}

fn accessor(
    view: Index<View>,
    offset: usize,
    count: usize,
    component: ComponentType,
    kind: Type,
) -> Accessor {
    Accessor {
        buffer_view: Some(view),
        byte_offset: Some(offset.into()),
        count: count.into(),
        component_type: Valid(GenericComponentType(component)),
        type_: Valid(kind),
        min: None,
        max: None,
        name: None,
        normalized: false,
        sparse: None,
        extensions: None,
        extras: Default::default(),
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

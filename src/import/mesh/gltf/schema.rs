//! The part of a glTF document that decides shape and look. The rest is skipped unchecked, so that no
//! fault in an animation or a custom attribute keeps a model from opening.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::base::message::Outcome;
use crate::import::mesh::damaged;

/// An index, a count or a code. glTF allows these to be written as `2.0` or `2e0`.
#[derive(Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Whole(pub usize);

impl TryFrom<f64> for Whole {
    type Error = &'static str;

    fn try_from(number: f64) -> Result<Self, Self::Error> {
        let is_whole = f64::from(number as u32) == number;
        is_whole.then_some(Self(number as usize)).ok_or("an index or a count is out of range")
    }
}

impl Whole {
    /// The item of `list` with this index. `what` names such an item.
    pub fn of<'a, T>(self, list: &'a [T], what: &str) -> Outcome<&'a T> {
        list.get(self.0).ok_or_else(|| damaged(format!("there is no {what} {}", self.0)))
    }
}

/// A name that is not text counts as none.
#[derive(Default, Deserialize)]
#[serde(from = "serde_json::Value")]
pub(super) struct Name(pub Option<Arc<str>>);

impl From<serde_json::Value> for Name {
    fn from(value: serde_json::Value) -> Self {
        Self(value.as_str().map(Arc::from))
    }
}

/// From a name such as `POSITION` to an accessor.
pub(super) type Attributes = BTreeMap<String, Whole>;

/// Declares objects whose keys may all be absent.
macro_rules! objects {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $kind:ty),* $(,)? })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name { $($(#[$attribute])* pub $field: $kind),* }
    )*};
}

objects! {
    Root {
        extensions_required: Vec<String>,
        extensions_used: Vec<String>,
        scene: Whole,
        scenes: Vec<Scene>,
        nodes: Vec<Node>,
        skins: Vec<Skin>,
        meshes: Vec<Mesh>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<View>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
    }

    Scene { nodes: Vec<Whole> }
    Node {
        children: Vec<Whole>,
        matrix: Option<Box<[f64; 16]>>,
        translation: [f64; 3],
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        mesh: Option<Whole>,
        skin: Option<Whole>,
        weights: Option<Vec<f64>>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")]
        instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")]
        visibility: Visibility,
    }
    Instancing { attributes: Attributes }
    Visibility { visible: Option<bool> }
    Skin { joints: Vec<Whole>, inverse_bind_matrices: Option<Whole> }

    Mesh { primitives: Vec<Primitive>, weights: Vec<f64> }
    Primitive {
        attributes: Attributes,
        indices: Option<Whole>,
        mode: Option<Whole>,
        material: Option<Whole>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")]
        draco: Option<Draco>,
    }
    Draco { buffer_view: Whole, attributes: Attributes }

    Accessor {
        buffer_view: Option<Whole>,
        byte_offset: Whole,
        component_type: Whole,
        normalized: bool,
        count: Whole,
        #[serde(rename = "type")]
        shape: String,
        sparse: Option<Box<Sparse>>,
    }
    Sparse { count: Whole, indices: SparseList, values: SparseList }
    SparseList { buffer_view: Whole, byte_offset: Whole, component_type: Whole }
    View { buffer: Whole, byte_offset: Whole, byte_length: Whole, byte_stride: Whole, extensions: ViewExtensions }
    ViewExtensions {
        #[serde(rename = "KHR_meshopt_compression", alias = "EXT_meshopt_compression")]
        meshopt: Option<Box<Meshopt>>,
    }
    Meshopt {
        buffer: Whole,
        byte_offset: Whole,
        byte_length: Whole,
        byte_stride: Whole,
        count: Whole,
        mode: String,
        filter: Option<String>,
    }
    Buffer { uri: Option<String> }

    Material {
        name: Name,
        pbr_metallic_roughness: Box<MetallicRoughness>,
        normal_texture: Option<Box<TextureUse>>,
        emissive_factor: [f32; 3],
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        extensions: MaterialExtensions,
    }
    MetallicRoughness {
        base_color_factor: Option<[f32; 4]>,
        base_color_texture: Option<Box<TextureUse>>,
        metallic_factor: Option<f32>,
        roughness_factor: Option<f32>,
        metallic_roughness_texture: Option<Box<TextureUse>>,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")]
        specular_glossiness: Option<Box<SpecularGlossiness>>,
        #[serde(rename = "KHR_materials_transmission")]
        transmission: Transmission,
        #[serde(flatten)]
        others: BTreeMap<String, IgnoredAny>,
    }
    SpecularGlossiness {
        diffuse_factor: Option<[f32; 4]>,
        diffuse_texture: Option<Box<TextureUse>>,
        specular_factor: Option<[f32; 3]>,
        glossiness_factor: Option<f32>,
        specular_glossiness_texture: Option<Box<TextureUse>>,
    }
    Transmission { transmission_factor: f32 }
    TextureUse { index: Whole, tex_coord: Whole, scale: Option<f32>, extensions: TextureUseExtensions }
    TextureUseExtensions {
        #[serde(rename = "KHR_texture_transform")]
        transform: TextureTransform,
    }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<Whole> }
    Texture { source: Option<Whole>, sampler: Option<Whole>, extensions: TextureExtensions }
    TextureExtensions {
        #[serde(rename = "EXT_texture_webp")]
        webp: TextureSource,
        #[serde(rename = "KHR_texture_basisu")]
        basisu: TextureSource,
    }
    TextureSource { source: Option<Whole> }
    Sampler { wrap_s: Whole, wrap_t: Whole }
    Image { uri: Option<String>, buffer_view: Option<Whole> }
}

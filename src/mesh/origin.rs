//! Where a part came from in its file, so that an export can name it or find it again.

use std::sync::Arc;

use glam::Affine2;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// Tells the file's materials apart. In glTF it is the material's index.
    pub material: Option<usize>,
    pub material_name: Option<Arc<str>>,
    pub gltf: Option<Arc<GltfOrigin>>,
}

/// A primitive of a glTF file, as one node shows it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GltfOrigin {
    pub node: Option<usize>,
    pub mesh: usize,
    pub primitive: usize,
    /// The set of UVs that the part has, and what restores those if they are quantised.
    pub uv_set: usize,
    pub uv_from_stored: Affine2,
    pub instance_count: u32,
    /// Of one instance.
    pub corner_count: u32,
    /// For each corner of each of the part's triangles, its rank among the corners of all instances.
    pub ranks: Vec<[u32; 3]>,
}

//! Decompresses the geometry of KHR_draco_mesh_compression.

use std::collections::HashMap;

use draco_core::{DecodeLimits, DecoderBuffer, ErrorKind, Mesh, MeshDecoder};

use super::buffers::{Buffers, Bytes, MAX_DATA_BYTES};
use super::schema::Whole;
use crate::base::message::Outcome;
use crate::import::mesh::{MAX_TRIANGLES, damaged, too_many_triangles};

pub(super) struct Decoded {
    /// Three points for each triangle.
    pub corners: Vec<u32>,
    pub point_count: usize,
    /// By their ids in the stream: the number of components, and that many `f32` for each point.
    pub attributes: HashMap<usize, (usize, Bytes)>,
}

pub(super) fn decode(view: Whole, buffers: &mut Buffers) -> Outcome<Decoded> {
    let limits = DecodeLimits::default()
        .with_max_faces(MAX_TRIANGLES as u64)
        .with_max_points(3 * MAX_TRIANGLES as u64)
        .with_max_decoded_bytes(MAX_DATA_BYTES as u64);
    let (bytes, mut mesh) = (buffers.view(view)?, Mesh::new());
    MeshDecoder::new().decode(&mut DecoderBuffer::new(&bytes).with_limits(limits), &mut mesh).map_err(
        |cause| match cause.kind() {
            ErrorKind::LimitExceeded => too_many_triangles(),
            _ => damaged(format!("its Draco data: {cause}")),
        },
    )?;
    let (point_count, mut attributes) = (mesh.num_points(), HashMap::new());
    for attribute in (0..mesh.num_attributes()).map(|index| mesh.attribute(index)) {
        let components = usize::from(attribute.num_components());
        buffers.spend(point_count * components * size_of::<f32>())?;
        let values = attribute.read_f32s(point_count, components);
        let bytes: Vec<u8> = values.into_iter().flat_map(f32::to_le_bytes).collect();
        attributes.insert(attribute.unique_id() as usize, (components, bytes.into()));
    }
    let corners = mesh.faces().iter().flatten().map(|point| point.0).collect();
    Ok(Decoded { corners, point_count, attributes })
}

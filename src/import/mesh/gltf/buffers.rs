//! The bytes of buffers and their views. Each is read or decompressed once, and only if it is used.

use std::collections::HashMap;
use std::ops::{Deref, Range};
use std::path::Path;
use std::rc::Rc;

use base64::Engine;
use meshoptimizer_rs::{Workspace, codec};

use super::schema::{Meshopt, Root, Whole};
use crate::base::message::{Outcome, listed};
use crate::import::mesh::{damaged, read_beside};

/// For all that a model's buffers hold once they are decompressed.
pub(super) const MAX_DATA_BYTES: usize = 1 << 30;

/// A share in a buffer.
#[derive(Clone, Default)]
pub(super) struct Bytes {
    buffer: Rc<Vec<u8>>,
    range: Range<usize>,
}

impl From<Vec<u8>> for Bytes {
    fn from(buffer: Vec<u8>) -> Self {
        Self { range: 0..buffer.len(), buffer: buffer.into() }
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[self.range.clone()]
    }
}

impl Bytes {
    pub fn part(&self, offset: usize, length: usize) -> Outcome<Self> {
        if offset.saturating_add(length) > self.len() {
            return Err(damaged("it reads past its data"));
        }
        let start = self.range.start + offset;
        Ok(Self { buffer: self.buffer.clone(), range: start..start + length })
    }
}

pub(super) struct Buffers<'a> {
    root: &'a Root,
    folder: &'a Path,
    binary_chunk: Option<Bytes>,
    buffers: HashMap<usize, Bytes>,
    decompressed_views: HashMap<usize, Bytes>,
    spent_bytes: usize,
}

impl<'a> Buffers<'a> {
    pub fn new(root: &'a Root, folder: &'a Path, binary_chunk: Option<Bytes>) -> Self {
        let (buffers, decompressed_views) = Default::default();
        Self { root, folder, binary_chunk, buffers, decompressed_views, spent_bytes: 0 }
    }

    /// Counts memory against the limit.
    pub fn spend(&mut self, bytes: usize) -> Outcome<()> {
        self.spent_bytes = self.spent_bytes.saturating_add(bytes);
        if self.spent_bytes > MAX_DATA_BYTES {
            return Err(format!("its data pass the limit of {} MiB; decimate it", MAX_DATA_BYTES >> 20));
        }
        Ok(())
    }

    pub fn view(&mut self, index: Whole) -> Outcome<Bytes> {
        let Some(meshopt) = &index.of(&self.root.buffer_views, "buffer view")?.extensions.meshopt else {
            return self.stored_view(index);
        };
        if !self.decompressed_views.contains_key(&index.0) {
            self.spend(meshopt.count.0.saturating_mul(meshopt.byte_stride.0))?;
            let source = self.stored_view(index)?;
            let bytes = decompress(meshopt, &source)
                .map_err(|cause| damaged(format!("its meshopt data: {cause}")))?;
            self.decompressed_views.insert(index.0, bytes.into());
        }
        Ok(self.decompressed_views[&index.0].clone())
    }

    /// Still compressed, if it is.
    pub fn stored_view(&mut self, index: Whole) -> Outcome<Bytes> {
        let view = index.of(&self.root.buffer_views, "buffer view")?;
        match &view.extensions.meshopt {
            Some(meshopt) => self.buffer(meshopt.buffer)?.part(meshopt.byte_offset.0, meshopt.byte_length.0),
            None => self.buffer(view.buffer)?.part(view.byte_offset.0, view.byte_length.0),
        }
    }

    pub fn read_uri(&self, uri: &str) -> Outcome<Vec<u8>> {
        let unescape = percent_encoding::percent_decode_str;
        match uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
            Some((kind, data)) if kind.ends_with(";base64") => {
                base64::engine::general_purpose::STANDARD_PAD_INDIFFERENT.decode(data).map_err(damaged)
            }
            Some((_, data)) => Ok(unescape(data).collect()),
            // Some exporters do not escape, so a percent sign may be part of the name.
            None => read_beside(self.folder, &unescape(uri).decode_utf8_lossy())
                .or_else(|cause| read_beside(self.folder, uri).map_err(|_| cause)),
        }
    }

    fn buffer(&mut self, index: Whole) -> Outcome<Bytes> {
        let Some(uri) = &index.of(&self.root.buffers, "buffer")?.uri else {
            let chunk = self.binary_chunk.clone().filter(|_| index.0 == 0);
            return chunk.ok_or_else(|| damaged("its binary chunk is missing"));
        };
        if !self.buffers.contains_key(&index.0) {
            let bytes =
                self.read_uri(uri).map_err(|cause| format!("its buffer {}: {cause}", listed([uri])))?;
            self.spend(bytes.len())?;
            self.buffers.insert(index.0, bytes.into());
        }
        Ok(self.buffers[&index.0].clone())
    }
}

/// The crate's own decoder of whole views refuses what only the KHR extension allows.
fn decompress(view: &Meshopt, source: &[u8]) -> Result<Vec<u8>, meshoptimizer_rs::Error> {
    let (count, stride, workspace) = (view.count.0, view.byte_stride.0, &mut Workspace::default());
    let mut bytes = match codec::Mode::parse(&view.mode)? {
        codec::Mode::Attributes => codec::decode_vertex_buffer(count, stride, source, workspace),
        codec::Mode::Triangles => codec::decode_index_buffer(count, stride, source, workspace),
        codec::Mode::Indices => codec::decode_index_sequence(count, stride, source, workspace),
    }?;
    if view.filter.as_deref() == Some("COLOR") {
        return codec::decode_filter_color(&mut bytes, count, stride, workspace).map(|()| bytes);
    }
    match codec::Filter::parse(view.filter.as_deref().unwrap_or("NONE"))? {
        codec::Filter::None => {}
        codec::Filter::Octahedral => codec::decode_filter_oct(&mut bytes, count, stride, workspace)?,
        codec::Filter::Quaternion => codec::decode_filter_quat(&mut bytes, count, stride, workspace)?,
        codec::Filter::Exponential => codec::decode_filter_exp(&mut bytes, count, stride, workspace)?,
    }
    Ok(bytes)
}

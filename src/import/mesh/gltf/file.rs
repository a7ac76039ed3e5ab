//! A glTF file as it is stored, for an export that changes part of it.

use std::path::{Path, PathBuf};

use glam::Vec4;
use serde_json::Value;

use super::accessors::{Accessors, Elements};
use super::buffers::{Buffers, Bytes};
use super::geometry::Geometry;
use super::schema::{Primitive, Root, Whole};
use crate::base::files;
use crate::base::message::{Outcome, Warnings};
use crate::import::mesh::damaged;

pub(crate) struct GltfFile {
    root: Root,
    binary_chunk: Option<Bytes>,
    folder: PathBuf,
}

impl GltfFile {
    /// The file, and its whole document.
    pub fn open(path: &Path) -> Outcome<(Self, Value)> {
        let (json, binary_chunk): (Value, _) =
            super::parse(&files::read_file(path)?, &mut Warnings::default())?;
        let root = serde::Deserialize::deserialize(&json).map_err(damaged)?;
        Ok((Self { root, binary_chunk, folder: path.parent().unwrap_or(Path::new("")).into() }, json))
    }

    pub fn data(&self) -> GltfData<'_> {
        let buffers = Buffers::new(&self.root, &self.folder, self.binary_chunk.clone());
        GltfData { root: &self.root, accessors: Accessors::new(&self.root, buffers) }
    }
}

/// Reads a file's buffers. A primitive is known by the index of its mesh, and its own within that.
pub(crate) struct GltfData<'a> {
    root: &'a Root,
    accessors: Accessors<'a>,
}

impl<'a> GltfData<'a> {
    /// Still compressed, if it is.
    pub fn stored_view(&mut self, index: usize) -> Outcome<Vec<u8>> {
        let buffers = &mut self.accessors.buffers;
        let bytes = buffers.stored_view(Whole(index))?;
        // Views may overlap, and each is copied.
        buffers.spend(bytes.len()).map(|()| bytes.to_vec())
    }

    pub fn read_uri(&self, uri: &str) -> Outcome<Vec<u8>> {
        self.accessors.buffers.read_uri(uri)
    }

    /// Three vertices for each of a primitive's triangles.
    pub fn corners(&mut self, at: [usize; 2]) -> Outcome<Vec<u32>> {
        let geometry =
            Geometry::new(self.primitive(at)?, &[], &mut self.accessors, &mut Warnings::default())?;
        Ok(geometry.map(|geometry| geometry.corners).unwrap_or_default())
    }

    /// Some elements of an accessor.
    pub fn elements(&mut self, accessor: usize, picked: &[u32]) -> Outcome<Elements> {
        self.accessors
            .get(Whole(accessor))?
            .pick(Whole(accessor).of(&self.root.accessors, "accessor")?, picked)
    }

    /// A primitive's attribute at some of its vertices.
    pub fn attribute(&mut self, at: [usize; 2], name: &str, vertices: &[u32]) -> Outcome<Elements> {
        let primitive = self.primitive(at)?;
        let values =
            self.accessors.attribute(primitive, name)?.ok_or_else(|| damaged(format!("it has no {name}")))?;
        values.pick(primitive.attributes[name].of(&self.root.accessors, "accessor")?, vertices)
    }

    /// As [`Self::attribute`], as numbers. `None` if it is absent or cannot be read.
    pub fn numbers(&mut self, at: [usize; 2], name: &str, vertices: &[u32]) -> Option<Vec<Vec4>> {
        self.accessors.attribute(self.primitive(at).ok()?, name).ok()??.numbers(vertices).ok()
    }

    /// As [`Self::elements`], as numbers.
    pub fn accessor_numbers(&mut self, accessor: usize, picked: &[u32]) -> Outcome<Vec<Vec4>> {
        self.accessors.get(Whole(accessor))?.numbers(picked)
    }

    fn primitive(&self, [mesh, primitive]: [usize; 2]) -> Outcome<&'a Primitive> {
        Whole(primitive).of(&Whole(mesh).of(&self.root.meshes, "mesh")?.primitives, "primitive")
    }
}

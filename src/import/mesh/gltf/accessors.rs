//! Accessors, read in place. Many primitives may each use a few vertices of one long list.

use std::collections::HashMap;
use std::ops::Deref;
use std::rc::Rc;

use glam::Vec4;

use super::buffers::{Buffers, Bytes};
use super::draco;
use super::schema::{Accessor, Draco, Primitive, Root, SparseList, Whole};
use crate::base::message::Outcome;
use crate::import::mesh::damaged;
use crate::import::mesh::scalar::Scalar;

/// Twice what the most triangles need, with every attribute and a skin.
const MAX_READS: usize = 200_000_000;

/// A list of scalars, vectors or matrices.
pub(super) struct Values {
    pub count: usize,
    components: usize,
    scalar: Scalar,
    /// For normalised integers, the one that stands for 1.
    full_scale: Option<f64>,
    /// Empty if all values are zero.
    bytes: Bytes,
    stride: usize,
    /// The values that a sparse accessor replaces.
    replaced: HashMap<usize, Bytes>,
}

impl Values {
    pub fn is_quantised(&self) -> bool {
        self.scalar != Scalar::F32 || self.full_scale.is_some()
    }

    pub fn get<const N: usize>(&self, index: usize) -> Outcome<[f64; N]> {
        let stored = self.element(index, N)?;
        Ok(std::array::from_fn(|component| self.normalised(stored(component))))
    }

    /// The first four components of some elements, and zeros for those that they lack.
    pub fn numbers(&self, picked: &[u32]) -> Outcome<Vec<Vec4>> {
        let numbers = |&index: &u32| {
            let stored = self.element(index as usize, 0)?;
            let number =
                |at: usize| if at < self.components { self.normalised(stored(at)) as f32 } else { 0.0 };
            Ok(Vec4::from_array(std::array::from_fn(number)))
        };
        picked.iter().map(numbers).collect()
    }

    fn normalised(&self, value: f64) -> f64 {
        self.full_scale.map_or(value, |full_scale| (value / full_scale).max(-1.0))
    }

    /// Copies some elements, in the type that their `accessor` states. Draco's are not held in that.
    pub fn pick(&self, accessor: &Accessor, picked: &[u32]) -> Outcome<Elements> {
        let scalar = scalar(accessor.component_type)?;
        let size = self.components * scalar.size_bytes();
        let (stride, bound) = (size.next_multiple_of(4), |value: f64| vec![value; self.components]);
        let (mut bytes, mut low, mut high) = (Vec::new(), bound(f64::MAX), bound(f64::MIN));
        for &index in picked {
            let stored = self.element(index as usize, 0)?;
            for component in 0..self.components {
                let value = stored(component);
                (low[component], high[component]) = (low[component].min(value), high[component].max(value));
                scalar.write(value, &mut bytes);
            }
            bytes.resize(bytes.len().next_multiple_of(4), 0);
        }
        Ok(Elements { bytes, stride, is_padded: stride > size, low, high })
    }

    /// Reads each component of an element, which must have `components` or more, before any normalising.
    fn element(&self, index: usize, components: usize) -> Outcome<impl Fn(usize) -> f64> {
        if index >= self.count || components > self.components {
            return Err(damaged("a primitive reads past its data"));
        }
        let bytes = self.replaced.get(&index).map_or(&self.bytes[index * self.stride..], Deref::deref);
        Ok(move |component: usize| {
            let stored = bytes.get(component * self.scalar.size_bytes()..);
            stored.and_then(|bytes| self.scalar.read(bytes)).unwrap_or(0.0)
        })
    }
}

/// Elements as a new accessor stores them, each at a multiple of four bytes.
pub(crate) struct Elements {
    pub bytes: Vec<u8>,
    pub stride: usize,
    pub is_padded: bool,
    /// The bounds of each component.
    pub low: Vec<f64>,
    pub high: Vec<f64>,
}

pub(super) struct Accessors<'a> {
    root: &'a Root,
    pub buffers: Buffers<'a>,
    opened: HashMap<usize, Rc<Values>>,
    draco_by_view: HashMap<usize, Rc<draco::Decoded>>,
    reads: usize,
}

impl<'a> Accessors<'a> {
    pub fn new(root: &'a Root, buffers: Buffers<'a>) -> Self {
        Self { root, buffers, opened: HashMap::new(), draco_by_view: HashMap::new(), reads: 0 }
    }

    /// Counts work before it is done, since nodes, morph targets and joints multiply it.
    pub fn spend(&mut self, reads: usize) -> Outcome<()> {
        self.reads = self.reads.saturating_add(reads);
        if self.reads > MAX_READS {
            return Err(format!(
                "with its copies, morph targets and joints it passes the limit of {MAX_READS} values; \
                 export it as a static mesh"
            ));
        }
        Ok(())
    }

    pub fn get(&mut self, index: Whole) -> Outcome<Rc<Values>> {
        if !self.opened.contains_key(&index.0) {
            let values = self.open(index.of(&self.root.accessors, "accessor")?)?;
            self.opened.insert(index.0, values.into());
        }
        Ok(self.opened[&index.0].clone())
    }

    /// A primitive's attribute, whether Draco or an accessor holds it.
    pub fn attribute(&mut self, primitive: &Primitive, name: &str) -> Outcome<Option<Rc<Values>>> {
        let Some(&index) = primitive.attributes.get(name) else { return Ok(None) };
        let compressed = primitive.extensions.draco.as_ref();
        let Some((draco, id)) = compressed.and_then(|draco| Some((draco, draco.attributes.get(name)?)))
        else {
            return self.get(index).map(Some);
        };
        let decoded = self.draco(draco)?;
        let (components, bytes) = decoded
            .attributes
            .get(&id.0)
            .cloned()
            .ok_or_else(|| damaged(format!("Draco holds no {name}")))?;
        Ok(Some(Rc::new(Values {
            count: decoded.point_count,
            components,
            scalar: Scalar::F32,
            full_scale: full_scale(index.of(&self.root.accessors, "accessor")?)?,
            bytes,
            stride: components * size_of::<f32>(),
            replaced: HashMap::new(),
        })))
    }

    pub fn draco(&mut self, draco: &Draco) -> Outcome<Rc<draco::Decoded>> {
        let view = draco.buffer_view;
        if !self.draco_by_view.contains_key(&view.0) {
            self.draco_by_view.insert(view.0, draco::decode(view, &mut self.buffers)?.into());
        }
        Ok(self.draco_by_view[&view.0].clone())
    }

    fn open(&mut self, accessor: &Accessor) -> Outcome<Values> {
        let components = match accessor.shape.as_str() {
            "SCALAR" => 1,
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" => 4,
            "MAT4" => 16,
            _ => return Err(damaged("an accessor has the wrong type")),
        };
        let (count, scalar) = (accessor.count.0, scalar(accessor.component_type)?);
        let size = components * scalar.size_bytes();
        let (mut bytes, mut stride) = (Bytes::default(), 0);
        if let Some(view) = accessor.buffer_view.filter(|_| count > 0) {
            let stated = view.of(&self.root.buffer_views, "buffer view")?.byte_stride.0;
            stride = if stated == 0 { size } else { stated };
            let length = stride.saturating_mul(count - 1).saturating_add(size);
            bytes = self.buffers.view(view)?.part(accessor.byte_offset.0, length)?;
        }
        let mut replaced = HashMap::new();
        if let Some(sparse) = &accessor.sparse {
            let index_scalar = self::scalar(sparse.indices.component_type)?;
            let mut list = |list: &SparseList, size: usize| {
                self.buffers
                    .view(list.buffer_view)?
                    .part(list.byte_offset.0, size.saturating_mul(sparse.count.0))
            };
            let (indices, values) =
                (list(&sparse.indices, index_scalar.size_bytes())?, list(&sparse.values, size)?);
            self.buffers.spend(sparse.count.0 * 2 * size_of::<(usize, Bytes)>())?;
            let indices =
                indices.chunks(index_scalar.size_bytes()).filter_map(|bytes| index_scalar.read(bytes));
            for (rank, index) in indices.enumerate() {
                replaced.insert(index as usize, values.part(rank * size, size)?);
            }
        }
        Ok(Values { count, components, scalar, full_scale: full_scale(accessor)?, bytes, stride, replaced })
    }
}

fn scalar(code: Whole) -> Outcome<Scalar> {
    use Scalar::*;
    let known =
        code.0.checked_sub(5120).and_then(|rank| [I8, U8, I16, U16, I32, U32, F32].get(rank).copied());
    known.ok_or_else(|| damaged(format!("{} is not a type of component", code.0)))
}

fn full_scale(accessor: &Accessor) -> Outcome<Option<f64>> {
    let largest = match scalar(accessor.component_type)? {
        Scalar::I8 => i8::MAX.into(),
        Scalar::U8 => u8::MAX.into(),
        Scalar::I16 => i16::MAX.into(),
        Scalar::U16 => u16::MAX.into(),
        _ => return Ok(None),
    };
    Ok(accessor.normalized.then_some(largest))
}

//! A map's packed words, for programs that upload them themselves.

use bytemuck::cast_slice;

use super::FeatureMap;

/// The contents of a map's integer textures, in the byte order of this machine. `docs/gvm.md` gives the bits
/// of each texel. Parameters, the profile and the prefiltered levels depend on a cut, and are not here.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Texels<'a> {
    /// The width and height of `corners` and `cells`: one more each way than the map has cells.
    pub size: [u32; 2],
    /// For each slice, row by row: two u32 a texel.
    pub corners: Vec<&'a [u8]>,
    /// For each slice, row by row: one u32 a texel.
    pub cells: Vec<&'a [u8]>,
    /// Four u32 an arc.
    pub arcs: &'a [u8],
    /// One u32 a list entry.
    pub entries: &'a [u8],
    /// Eight u32 a segment.
    pub segments: &'a [u8],
}

impl FeatureMap {
    /// The texels as the shaders read them. Nothing is copied.
    pub fn texels(&self) -> Texels<'_> {
        Texels {
            size: (self.grid.cells + 1).to_array(),
            corners: self.slices.iter().map(|slice| cast_slice(&slice.corners)).collect(),
            cells: self.slices.iter().map(|slice| cast_slice(&slice.cells)).collect(),
            arcs: cast_slice(&self.pools.arcs),
            entries: cast_slice(&self.pools.entries),
            segments: cast_slice(&self.pools.segments),
        }
    }
}

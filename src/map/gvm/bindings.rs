//! The decoder's bindings as plain bytes, for a program with a graphics library of its own.

use std::io::Cursor;

use glam::{UVec2, Vec2};

use super::container::Chunks;
use super::head::{ATLAS, POOLS, SIZES, Sizes, TILES_TABLE};
use crate::base::message::Outcome;
use crate::map::stack::{Packing, Stack};
use crate::map::{FeatureMap, pool_size};
use crate::relief::PROFILE_STEPS;

/// What a texel holds, by WebGPU's names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum TexelFormat {
    R32Uint,
    Rg32Uint,
    Rgba32Uint,
    Rgba32Float,
    Rgba16Float,
}

impl TexelFormat {
    fn bytes(self) -> usize {
        match self {
            Self::R32Uint => 4,
            Self::Rg32Uint | Self::Rgba16Float => 8,
            Self::Rgba32Uint | Self::Rgba32Float => 16,
        }
    }
}

/// One texture, ready to upload.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Texture {
    /// What a texel holds.
    pub format: TexelFormat,
    /// The width, the height and the number of array layers.
    pub size: [u32; 3],
    /// The number of mip levels.
    pub levels: u32,
    /// Whole rows with no padding, for each layer or each level in turn.
    pub bytes: Vec<u8>,
}

/// The ten bindings that `docs/gvm.md` lists, in format 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bindings {
    /// Binding 0, a uniform buffer.
    pub params: Vec<u8>,
    /// Bindings 1 to 8. The first two are array textures, even of one layer.
    pub textures: [Texture; 8],
    /// Whether binding 9, a trilinear sampler, repeats. Otherwise it clamps.
    pub repeats: bool,
    /// The decoder's costlier switches, such as `GRAVER_SWEEPS`, that these maps can do without.
    pub unneeded: Vec<&'static str>,
}

impl Bindings {
    /// `file` is `stack` as it was just written, in version 2.
    pub(crate) fn new(file: &[u8], stack: &Stack) -> Outcome<Self> {
        use TexelFormat::*;
        let mut chunks = Chunks::open(Cursor::new(file))?;
        let (params, sizes) = (chunks.all(*b"PARM")?, chunks.exactly::<Sizes>(SIZES, 1)?[0]);
        let mut sized = |tag, format, size: UVec2, layers, levels| {
            chunks.all(tag).map(|bytes| Texture { format, size: [size.x, size.y, layers], levels, bytes })
        };
        let padded = |mut pool: Texture| {
            let size = pool_size(pool.bytes.len() / pool.format.bytes());
            pool.bytes.resize(size.element_product() as usize * pool.format.bytes(), 0);
            Texture { size: [size.x, size.y, 1], ..pool }
        };
        let profiles = UVec2::new(PROFILE_STEPS as u32, 2 + stack.maps.len() as u32);
        let textures = [
            sized(ATLAS, if sizes.corner_words == 1 { R32Uint } else { Rg32Uint }, sizes.atlas, 1, 1)?,
            sized(TILES_TABLE, Rg32Uint, sizes.table, sizes.slices, 1)?,
            padded(sized(POOLS[0], Rgba32Uint, UVec2::ZERO, 1, 1)?),
            padded(sized(POOLS[1], R32Uint, UVec2::ZERO, 1, 1)?),
            padded(sized(POOLS[2], Rgba32Uint, UVec2::ZERO, 1, 1)?),
            sized(*b"PROF", Rgba32Float, profiles, 1, 1)?,
            sized(*b"MEAN", Rgba16Float, sizes.levels, 1, sizes.level_count)?,
            sized(*b"SQRS", Rgba16Float, sizes.levels, 1, sizes.level_count)?,
        ];
        let repeats = stack.maps[0].section.params.wrap != Vec2::ZERO;
        Ok(Self { params, textures, repeats, unneeded: unneeded(stack) })
    }
}

/// None depends on where the curves run, so that redrawing them needs no new pipeline.
fn unneeded(stack: &Stack) -> Vec<&'static str> {
    let any = |has: fn(&FeatureMap) -> bool| stack.maps.iter().any(|cut| has(cut.map));
    let needs = [
        ("GRAVER_FORMAT_1", false),
        ("GRAVER_WIDE_CORNERS", stack.packing != Packing::NarrowTiles),
        ("GRAVER_NARROW_CORNERS", stack.packing == Packing::NarrowTiles),
        ("GRAVER_LAYERS", !stack.is_single()),
        ("GRAVER_TWO_LAYERS", any(|map| map.slices.len() > 1)),
        ("GRAVER_FILLS", any(|map| map.settings.areas)),
        ("GRAVER_ARC_PAIRS", any(|map| map.settings.method.snaps())),
        ("GRAVER_EVEN_CUTS", any(|map| map.settings.sweep.is_none())),
        ("GRAVER_SWEEPS", any(|map| map.settings.sweep.is_some())),
        ("GRAVER_PATTERNS", any(|map| map.settings.sweep.is_some_and(|sweep| sweep.arc_lengths))),
    ];
    needs.into_iter().filter(|(_, is_needed)| !is_needed).map(|(name, _)| name).collect()
}

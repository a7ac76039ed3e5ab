//! Writes a stack as a `.gvm` file.

use std::io::{self, Write};

use bytemuck::{bytes_of, cast_slice};
use glam::{UVec2, Vec4};

use super::container::{self, Tag};
use super::head::{
    ATLAS, CURVES, HEAD, MAPS, MapRecord, POOLS, RELIEF, SCENE, SIZES, Sizes, TILES_TABLE, curve_tags,
    slice_tags,
};
use super::paths;
use crate::curves::Network;
use crate::map::MapFormat;
use crate::map::slice::points;
use crate::map::stack::Stack;
use crate::map::stack::atlas::{ATLAS_CORNERS, Atlas};
use crate::map::stack::decoder::Decoder;
use crate::map::stack::mask::Mask;
use crate::map::stack::table::{ENTRIES, PoolLayout, TEXEL_BYTES, first_slices, pool_bytes, profile_texels};
use crate::relief::{Cut, ReliefTable};

type Chunk = (Tag, Vec<u8>);

/// What a file needs to open like the scene that it was made from.
pub(crate) enum Origin<'a> {
    /// For version 1.
    Cut(&'a Network, Cut),
    /// For version 2: the scene's text, each layer's curves, and each map's layer.
    Scene(String, Vec<&'a Network>, Vec<usize>),
}

/// `stack` is packed for the version that `origin` belongs to.
pub(crate) fn write(stack: Stack, origin: Origin, file: impl Write) -> io::Result<()> {
    let mut layout = PoolLayout::new(&stack, 0.0).map_err(io::Error::other)?;
    let (mut dense, mut tiled) = (Vec::new(), None);
    if stack.format() == MapFormat::V1 {
        dense.extend(stack.slices().map(|slice| slice.dense(UVec2::ZERO, slice.last + 1)));
    } else {
        let mut atlas = Atlas::new(&stack, layout.first_record(), 0.0).map_err(io::Error::other)?;
        let (corners, (levels, level_count)) = (atlas.place_all(&stack), stack.levels_shape());
        layout.set_records(atlas.records.len());
        let sizes = Sizes {
            atlas: atlas.size * ATLAS_CORNERS,
            corner_words: atlas.corner_words() as u32,
            table: atlas.table_size,
            slices: atlas.tables.len() as u32,
            levels,
            level_count,
        };
        tiled = Some((sizes, corners, atlas.tables.concat(), atlas.records));
    }
    let decoder = Decoder::new(stack, Some(f32::MAX));
    let (stack, first_slices) = (&decoder.stack, first_slices(&decoder.stack));
    let record = |map: usize, layer: usize| {
        MapRecord::new(stack.maps[map].map, layer, first_slices[map], layout.starts[map])
    };

    let mut pools = [0, 1, 2].map(|pool| vec![0; layout.texels(pool) * TEXEL_BYTES[pool]]);
    let mut paste = |pool: usize, start: usize, bytes: &[u8]| {
        pools[pool][start * TEXEL_BYTES[pool]..][..bytes.len()].copy_from_slice(bytes)
    };
    for (cut, starts) in stack.maps.iter().zip(&layout.starts) {
        pool_bytes(cut.map)
            .into_iter()
            .enumerate()
            .for_each(|(pool, bytes)| paste(pool, starts[pool], bytes));
    }
    if let Some((.., records)) = &tiled {
        paste(ENTRIES, layout.first_record(), cast_slice(records));
    }
    if layout.has_mask {
        paste(ENTRIES, layout.mask_start(), cast_slice(&Mask::new(stack).words));
    }
    let (profiles, [means, squares]) =
        (profile_texels(stack, &layout, decoder.bounds()), [0, 1].map(|channels| levels(&decoder, channels)));

    let (head, tail): (Chunk, Vec<Chunk>) = match origin {
        Origin::Cut(network, cut) => {
            let relief = toml::to_string(&ReliefTable::of(&cut)).map_err(io::Error::other)?;
            (
                (HEAD, bytes_of(&record(0, 0).head).into()),
                vec![(RELIEF, relief.into()), (CURVES, paths::to_bytes(network))],
            )
        }
        Origin::Scene(text, networks, layers) => {
            let records: Vec<MapRecord> =
                layers.into_iter().enumerate().map(|(map, layer)| record(map, layer)).collect();
            let curves = networks.into_iter().enumerate().flat_map(|(layer, network)| {
                curve_tags(layer)
                    .into_iter()
                    .zip([paths::to_bytes(network), cast_slice(network.stroke_radii()).into()])
            });
            ((MAPS, cast_slice(&records).into()), [(SCENE, text.into())].into_iter().chain(curves).collect())
        }
    };
    let mut chunks = vec![(head.0, &head.1[..]), (*b"PARM", bytes_of(decoder.params()))];
    for (index, (corners, cells)) in dense.iter().enumerate() {
        chunks.extend(slice_tags(index).into_iter().zip([cast_slice(corners), cast_slice(cells)]));
    }
    if let Some((sizes, corners, table, _)) = &tiled {
        chunks.extend([
            (SIZES, bytes_of(sizes)),
            (ATLAS, cast_slice(corners)),
            (TILES_TABLE, cast_slice(table)),
        ]);
    }
    chunks.extend(POOLS.into_iter().zip(pools.iter().map(Vec::as_slice)));
    chunks.extend([
        (*b"PROF", cast_slice(&profiles)),
        (*b"MEAN", cast_slice(&means)),
        (*b"SQRS", cast_slice(&squares)),
    ]);
    chunks.extend(tail.iter().map(|(tag, bytes)| (*tag, &bytes[..])));
    container::write(1 + u32::from(tiled.is_some()), &chunks, file)
}

/// All levels of one of the two prefiltered textures, the finest first.
fn levels(decoder: &Decoder, channels: usize) -> Vec<[half::f16; 4]> {
    let pyramids: Vec<_> = decoder.levels().map(|pyramids| &pyramids[channels].levels).collect();
    let count = decoder.stack.level_squares().map_or(UVec2::ONE, |squares| squares.count);
    let pyramids = &pyramids;
    let joined = |level: usize| {
        let size = pyramids[0][level].size;
        points(UVec2::ZERO, size * count).map(move |at| {
            let (square, within) = (at / size, at % size);
            let own = pyramids.get((square.y * count.x + square.x) as usize);
            let texel =
                own.map_or(Vec4::ZERO, |own| own[level].texels[(within.y * size.x + within.x) as usize]);
            texel.to_array().map(half::f16::from_f32)
        })
    };
    (0..pyramids[0].len()).flat_map(joined).collect()
}

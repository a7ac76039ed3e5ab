//! Writes a stack as a `.gvm` file.

use std::io::{self, Write};

use bytemuck::{bytes_of, cast_slice};
use glam::{UVec2, Vec4};

use super::container::{self, Tag};
use super::head::{CURVES, HEAD, MAPS, MapRecord, POOLS, RELIEF, SCENE, curve_tags, slice_tags};
use super::paths;
use crate::curves::Network;
use crate::map::MapFormat;
use crate::map::pyramid::Level;
use crate::map::stack::Stack;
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

pub(crate) fn write(stack: Stack, origin: Origin, file: impl Write) -> io::Result<()> {
    let (version, format) =
        if matches!(origin, Origin::Cut(..)) { (1, MapFormat::V1) } else { (2, MapFormat::V2) };
    let layout = PoolLayout::new(&stack, format, 0.0).map_err(io::Error::other)?;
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
    if format == MapFormat::V2 {
        paste(ENTRIES, layout.starts[stack.maps.len()][ENTRIES], cast_slice(&Mask::new(stack).words));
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
    for (index, slice) in stack.maps.iter().flat_map(|cut| &cut.map.slices).enumerate() {
        chunks.extend(
            slice_tags(version, index)
                .into_iter()
                .zip([cast_slice(&slice.corners), cast_slice(&slice.cells)]),
        );
    }
    chunks.extend(POOLS.into_iter().zip(pools.iter().map(Vec::as_slice)));
    chunks.extend([
        (*b"PROF", cast_slice(&profiles)),
        (*b"MEAN", cast_slice(&means)),
        (*b"SQRS", cast_slice(&squares)),
    ]);
    chunks.extend(tail.iter().map(|(tag, bytes)| (*tag, &bytes[..])));
    container::write(version, &chunks, file)
}

/// All levels of one of the two prefiltered textures, the finest first.
fn levels(decoder: &Decoder, channels: usize) -> Vec<[half::f16; 4]> {
    let pyramids: Vec<_> = decoder.levels().map(|pyramids| &pyramids[channels].levels).collect();
    let count = decoder.stack.level_squares().map_or(UVec2::ONE, |squares| squares.count);
    let joined = |level: usize| {
        let size = pyramids[0][level].size;
        Level::from_fn(size * count, |at| {
            let (square, within) = (at.as_uvec2() / size, at.as_uvec2() % size);
            let own = pyramids.get((square.y * count.x + square.x) as usize);
            own.map_or(Vec4::ZERO, |own| own[level].texels[(within.y * size.x + within.x) as usize])
        })
    };
    (0..pyramids[0].len()).flat_map(|level| joined(level).to_halves()).collect()
}

//! A map's strips as a PNG or an EXR.

use std::io;
use std::path::Path;

use exr::block::UncompressedBlock;
use exr::block::writer::ChunksWriter;
use exr::meta::BlockDescription;
use exr::meta::attribute::{ChannelDescription, Compression, LineOrder, SampleType};
use exr::meta::header::Header;
use glam::Vec4;
use rayon::prelude::*;

use crate::Result;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::files::extension;
use crate::base::png::Format;

#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub size: [u32; 2],
    /// 1, 3 or 4.
    pub channels: usize,
    /// For PNG.
    pub sixteen_bits: bool,
}

/// Each strip but the last is a multiple of 16 rows high.
pub(super) fn save(
    path: &Path,
    layout: Layout,
    strips: impl Iterator<Item = Result<Vec<Vec4>>>,
) -> Result<()> {
    if extension(path) == "exr" { save_exr(path, layout, strips) } else { save_png(path, layout, strips) }
}

fn save_png(path: &Path, layout: Layout, mut strips: impl Iterator<Item = Result<Vec<Vec4>>>) -> Result<()> {
    let colour = match layout.channels {
        1 => png::ColorType::Grayscale,
        3 => png::ColorType::Rgb,
        _ => png::ColorType::Rgba,
    };
    let (depth, value_bytes) =
        if layout.sixteen_bits { (png::BitDepth::Sixteen, 2) } else { (png::BitDepth::Eight, 1) };
    crate::base::png::write(path, Format { size: layout.size, colour, depth }, |write_rows| {
        strips.try_for_each(|strip| {
            let strip = strip?;
            let mut bytes = vec![0; strip.len() * layout.channels * value_bytes];
            bytes.par_chunks_mut(layout.channels * value_bytes).zip(strip).for_each(|(bytes, pixel)| {
                for (bytes, value) in bytes.chunks_mut(value_bytes).zip(pixel.to_array()) {
                    match bytes {
                        [byte] => *byte = (value * 255.0 + 0.5) as u8,
                        _ => bytes.copy_from_slice(&((value * 65535.0 + 0.5) as u16).to_be_bytes()),
                    }
                }
            });
            write_rows(&bytes)
        })
    })
}

fn save_exr(path: &Path, layout: Layout, strips: impl Iterator<Item = Result<Vec<Vec4>>>) -> Result<()> {
    /// Those of ZIP compression.
    const BLOCK_ROWS: usize = 16;
    // Channels go in alphabetical order. Grey is written as RGB, since many readers refuse a lone channel.
    let channels = &[("A", 3), ("B", 2), ("G", 1), ("R", 0)][usize::from(layout.channels < 4)..];
    let [width, height] = layout.size.map(|side| side as usize);
    let described = channels.iter().map(|&(name, _)| ChannelDescription::new(name, SampleType::F32, true));
    let mut header = Header::new("".into(), (width, height), described.collect()).with_encoding(
        Compression::ZIP16,
        BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;
    write_atomically(path, |file| {
        let mut baked = Ok(());
        let written = exr::block::write(file, [header].into_iter().collect(), true, |meta, chunks| {
            let mut blocks = exr::block::enumerate_ordered_header_block_indices(&meta.headers);
            for strip in strips {
                let strip = strip.map_err(|error| {
                    baked = Err(error);
                    exr::error::Error::Aborted
                })?;
                let parts: Vec<_> = strip.chunks(width * BLOCK_ROWS).zip(&mut blocks).collect();
                let compressed = parts.into_par_iter().map(|(pixels, (position, index))| {
                    let lines = pixels.chunks(width).flat_map(|row| {
                        channels
                            .iter()
                            .flat_map(move |&(_, channel)| row.iter().map(move |pixel| pixel[channel]))
                    });
                    let data = bytemuck::cast_slice(&lines.collect::<Vec<f32>>()).to_vec();
                    Ok((position, UncompressedBlock { index, data }.compress_to_chunk(&meta.headers)?))
                });
                for (position, chunk) in compressed.collect::<exr::error::Result<Vec<_>>>()? {
                    chunks.write_chunk(position, chunk)?;
                }
            }
            Ok(())
        });
        baked?;
        written.map_err(|error| match error {
            exr::error::Error::Io(cause) => write_error(path, cause),
            other => write_error(path, io::Error::other(other)),
        })
    })
}

//! A map's strips as a block-compressed DDS with every mip level.
//!
//! Rows flow down the chain of levels as they come, so only the compressed levels are ever whole in memory.

use std::io::{self, Write};
use std::path::Path;

use dds::header::{Dx10Header, DxgiFormat, Header};
use dds::{ColorFormat, CompressionQuality, EncodeOptions, Format, ImageView, Size};
use glam::{UVec2, Vec3, Vec4};

use super::BakedMap;
use crate::Result;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::colour::{linear_from_srgb, srgb_from_linear};
use crate::map::pyramid::level_sizes;

/// Compressed at a time. It is a whole number of blocks.
const BATCH_ROWS: usize = 64;

/// A map's pixel in the form that can be averaged, and the normal there, whose mean shortens as normals differ.
type Texel = [Vec4; 2];

/// What a DDS holds.
#[derive(Clone, Copy)]
pub(super) struct Contents {
    pub map: BakedMap,
    pub size: UVec2,
    pub channels: usize,
    pub is_srgb: bool,
}

/// Each strip is the map's pixels, and those of the normal map if it [has roughness](BakedMap::has_roughness).
pub(super) fn save(
    path: &Path,
    contents: Contents,
    strips: impl Iterator<Item = Result<(Vec<Vec4>, Option<Vec<Vec4>>)>>,
) -> Result<()> {
    let failed = |cause: io::Error| write_error(path, cause);
    let mut levels = Vec::from_iter(level_sizes(contents.size).map(Level::new));
    write_atomically(path, |file| {
        let header =
            Header::Dx10(Dx10Header::new_image(contents.size.x, contents.size.y, contents.format().1));
        header.with_mipmaps().write(file).map_err(failed)?;
        let width = contents.size.x as usize;
        for strip in strips {
            let (pixels, normals) = strip?;
            let normal =
                |index: usize| normals.as_ref().map_or(Vec4::Z, |normals| 2.0 * normals[index] - 1.0);
            for first in (0..pixels.len()).step_by(width) {
                let row = (first..first + width).map(|index| [contents.linear(pixels[index]), normal(index)]);
                add_row(&mut levels, contents, &Vec::from_iter(row)).map_err(failed)?;
            }
            file.write_all(&std::mem::take(&mut levels[0].bytes)).map_err(failed)?;
        }
        levels.iter().try_for_each(|level| file.write_all(&level.bytes)).map_err(failed)
    })
}

impl Contents {
    fn format(self) -> (Format, DxgiFormat) {
        match self.map {
            BakedMap::Normal => (Format::BC5_UNORM, DxgiFormat::BC5_UNORM),
            // Compression would show as terraces.
            BakedMap::Height | BakedMap::Distance => (Format::R16_UNORM, DxgiFormat::R16_UNORM),
            _ if self.channels == 1 => (Format::BC4_UNORM, DxgiFormat::BC4_UNORM),
            _ if self.is_srgb => (Format::BC7_UNORM, DxgiFormat::BC7_UNORM_SRGB),
            _ => (Format::BC7_UNORM, DxgiFormat::BC7_UNORM),
        }
    }

    /// Roughness is averaged as the square of GGX's alpha, which is its fourth power.
    fn linear(self, pixel: Vec4) -> Vec4 {
        match self.map {
            BakedMap::Normal => 2.0 * pixel - 1.0,
            _ if self.is_srgb => pixel.truncate().map(linear_from_srgb).extend(pixel.w),
            _ => self.with_roughness(pixel, |roughness| roughness.powi(4)),
        }
    }

    fn stored(self, [mean, normal]: Texel) -> Vec4 {
        // Toksvig (2005), as `variance` of `graver_sample` is.
        let variance = (1.0 - normal.truncate().length_squared()).max(0.0);
        let pixel = match self.map {
            BakedMap::Normal => (0.5 + 0.5 * mean.truncate().normalize_or(Vec3::Z)).extend(1.0),
            _ if self.is_srgb => mean.truncate().map(srgb_from_linear).extend(mean.w),
            _ => self.with_roughness(mean, |square| (square + variance).clamp(0.0, 1.0).sqrt().sqrt()),
        };
        if self.channels == 4 { pixel } else { pixel.with_w(1.0) }
    }

    fn with_roughness(self, pixel: Vec4, change: impl Fn(f32) -> f32) -> Vec4 {
        match self.map {
            BakedMap::Roughness => Vec4::splat(change(pixel.x)),
            BakedMap::Orm => pixel.with_y(change(pixel.y)),
            BakedMap::Mask => pixel.with_w(1.0 - change(1.0 - pixel.w)),
            _ => pixel,
        }
    }
}

struct Level {
    size: UVec2,
    rows_so_far: u32,
    /// Those that are not compressed yet.
    pixels: Vec<Vec4>,
    bytes: Vec<u8>,
    /// What the finer level has given so far of the next row.
    sums: Vec<Texel>,
}

impl Level {
    fn new(size: UVec2) -> Self {
        Self { size, rows_so_far: 0, pixels: Vec::new(), bytes: Vec::new(), sums: Vec::new() }
    }
}

/// Gives the first of `levels` its next row, and the others their shares of it.
fn add_row(levels: &mut [Level], contents: Contents, row: &[Texel]) -> io::Result<()> {
    let [level, coarser @ ..] = levels else { return Ok(()) };
    level.pixels.extend(row.iter().map(|&texel| contents.stored(texel)));
    level.rows_so_far += 1;
    if level.pixels.len() == BATCH_ROWS * row.len() || level.rows_so_far == level.size.y {
        let size = Size::new(level.size.x, (level.pixels.len() / row.len()) as u32);
        let image = ImageView::new(bytemuck::cast_slice(&level.pixels), size, ColorFormat::RGBA_F32);
        let mut options = EncodeOptions::default();
        // BC7's search is slow, and BC5's is not.
        options.quality =
            if contents.format().0 == Format::BC7_UNORM { CompressionQuality::Fast } else { options.quality };
        dds::encode(
            &mut level.bytes,
            image.ok_or(io::ErrorKind::InvalidData)?,
            contents.format().0,
            None,
            &options,
        )
        .map_err(io::Error::other)?;
        level.pixels.clear();
    }
    let Some(size) = coarser.first().map(|coarser| coarser.size) else { return Ok(()) };
    for (y, down) in box_shares(level.rows_so_far - 1, level.size.y, size.y) {
        let sums = &mut coarser[0].sums;
        sums.resize(size.x as usize, [Vec4::ZERO; 2]);
        for (x, texel) in (0..).zip(row) {
            for (x, across) in box_shares(x, level.size.x, size.x) {
                sums[x as usize] = [0, 1].map(|part| sums[x as usize][part] + across * down * texel[part]);
            }
        }
        if level.rows_so_far * size.y >= (y + 1) * level.size.y {
            let sums = std::mem::take(sums);
            add_row(coarser, contents, &sums)?;
        }
    }
    Ok(())
}

/// Of `coarse` pixels over the same length as `fine` ones, those that the fine one at `index` lies in, and its share of each.
fn box_shares(index: u32, fine: u32, coarse: u32) -> impl Iterator<Item = (u32, f32)> {
    let [start, end] = [index * coarse, (index + 1) * coarse];
    (start / fine..end.div_ceil(fine))
        .map(move |at| (at, (end.min((at + 1) * fine) - start.max(at * fine)) as f32 / fine as f32))
}

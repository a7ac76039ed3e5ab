//! The kinds of TIFF that the `image` crate refuses: palette, grey with alpha or of 2 or 4 bits, YCbCr and fax.

#[cfg(test)]
mod tests;

use std::io::Cursor;

use glam::{Vec2, Vec3};
use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};
use image::metadata::Orientation;
use image::{DynamicImage, GrayImage, ImageBuffer, Luma, LumaA, Rgb, Rgba};
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

// Values of PhotometricInterpretation.
const WHITE_IS_ZERO: u32 = 0;
const BLACK_IS_ZERO: u32 = 1;
const PALETTE: u32 = 3;
const YCBCR: u32 = 6;
// Values of Compression.
const FAX_ROWS: u32 = 2;
const FAX_GROUP_3: u32 = 3;
const FAX_GROUP_4: u32 = 4;
const JPEG: u32 = 7;

const T4_OPTIONS: Tag = Tag::Unknown(292);
const YCBCR_COEFFICIENTS: Tag = Tag::Unknown(529);
const REFERENCE_BLACK_WHITE: Tag = Tag::Unknown(532);

/// The first picture of a file.
pub(super) struct Tiff<'a> {
    pub width: u32,
    pub height: u32,
    bytes: &'a [u8],
    tags: Decoder<Cursor<&'a [u8]>>,
}

impl<'a> Tiff<'a> {
    /// `None` unless the file is of one of these kinds.
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let mut tags = Decoder::new(Cursor::new(bytes)).ok()?;
        let (width, height) = tags.dimensions().ok()?;
        let mut tiff = Self { width, height, bytes, tags };
        let is_rare = match tiff.number(Tag::PhotometricInterpretation)? {
            PALETTE | YCBCR => true,
            WHITE_IS_ZERO | BLACK_IS_ZERO => {
                tiff.is_fax()
                    || tiff.number(Tag::SamplesPerPixel) == Some(2)
                    || matches!(tiff.number(Tag::BitsPerSample), Some(2 | 4))
            }
            _ => false,
        };
        is_rare.then_some(tiff)
    }

    /// The upright picture, or `None` if it is damaged or stored in a way that is not known.
    pub fn decode(mut self) -> Option<DynamicImage> {
        let mut image = match self.number(Tag::PhotometricInterpretation)? {
            PALETTE => self.palette()?,
            YCBCR => self.ycbcr()?,
            kind if self.is_fax() => self.fax(kind == WHITE_IS_ZERO)?,
            kind => self.grey(kind == WHITE_IS_ZERO)?,
        };
        let orientation = self.number(Tag::Orientation).and_then(|turn| Orientation::from_exif(turn as u8));
        image.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
        Some(image)
    }

    fn numbers(&mut self, tag: Tag) -> Option<Vec<u32>> {
        self.tags.find_tag_unsigned_vec(tag).ok()?
    }

    fn number(&mut self, tag: Tag) -> Option<u32> {
        self.numbers(tag)?.first().copied()
    }

    fn fractions<const N: usize>(&mut self, tag: Tag) -> Option<[f32; N]> {
        let fraction = |value| match value {
            tiff::decoder::ifd::Value::Rational(above, below) if below > 0 => {
                Some(above as f32 / below as f32)
            }
            _ => None,
        };
        let tiff::decoder::ifd::Value::List(values) = self.tags.find_tag(tag).ok()?? else { return None };
        values.into_iter().map(fraction).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    fn is_fax(&mut self) -> bool {
        matches!(self.number(Tag::Compression), Some(FAX_ROWS | FAX_GROUP_3 | FAX_GROUP_4))
    }

    fn palette(&mut self) -> Option<DynamicImage> {
        let (samples, map) = (self.samples(&[])?, self.numbers(Tag::ColorMap)?);
        let entries = 1 << samples.bits;
        if map.len() != 3 * entries {
            return None;
        }
        // Some old programs wrote 8-bit colours.
        let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
        let pixel = |x, y| {
            let colour =
                |channel| (map[channel * entries + usize::from(samples.stored(x, y, 0))] >> shift) as u8;
            Rgba([colour(0), colour(1), colour(2), (255.0 * samples.alpha(x, y) + 0.5) as u8])
        };
        Some(ImageBuffer::from_fn(self.width, self.height, pixel).into())
    }

    fn grey(&mut self, is_inverted: bool) -> Option<DynamicImage> {
        let (samples, extra) = (self.samples(&[])?, self.number(Tag::ExtraSamples));
        let pixel = |x, y| {
            // The second channel is premultiplied alpha (1), plain alpha (2) or something else (0).
            let alpha = if extra == Some(0) { 1.0 } else { samples.alpha(x, y) };
            let grey = samples.share(x, y, 0) / if extra == Some(1) { alpha.max(1e-9) } else { 1.0 };
            LumaA([if is_inverted { 1.0 - grey } else { grey }, alpha].map(|it| (65535.0 * it + 0.5) as u16))
        };
        let image = DynamicImage::from(ImageBuffer::from_fn(self.width, self.height, pixel));
        Some(if samples.bits > 8 { image } else { image.into_luma_alpha8().into() })
    }

    /// TIFF 6.0, section 21.
    fn ycbcr(&mut self) -> Option<DynamicImage> {
        let block = self.numbers(Tag::ChromaSubsampling).map_or(Some([2, 2]), |it| it.try_into().ok())?;
        let [across, down] = if self.number(Tag::Compression) == Some(JPEG) { [1, 1] } else { block };
        let is_subsampled = [across, down] != [1, 1];
        let samples = if is_subsampled { self.blocks(across, down)? } else { self.samples(&[])? };
        if samples.bits != 8 || !(is_subsampled || samples.channels >= 3) {
            return None;
        }
        let weights = Vec3::from(self.fractions(YCBCR_COEFFICIENTS).unwrap_or([0.299, 0.587, 0.114]));
        let range = self.fractions(REFERENCE_BLACK_WHITE).unwrap_or([0.0, 255.0, 128.0, 255.0, 128.0, 255.0]);
        let (zero, full) = (Vec3::new(range[0], range[2], range[4]), Vec3::new(range[1], range[3], range[5]));
        let pixel = |x: u32, y: u32| {
            let stored = if is_subsampled {
                let (first, lumas) = (x / across * (across * down + 2), across * down);
                [y % down * across + x % across, lumas, lumas + 1]
                    .map(|at| samples.stored(first + at, y / down, 0))
            } else {
                [0, 1, 2].map(|channel| samples.stored(x, y, channel))
            };
            let value =
                (Vec3::from(stored.map(f32::from)) - zero) / (full - zero) * Vec3::new(255.0, 127.0, 127.0);
            let [red, blue] = (value.x
                + Vec2::new(value.z, value.y) * (2.0 - 2.0 * Vec2::new(weights.x, weights.z)))
            .to_array();
            let green = (value.x - weights.x * red - weights.z * blue) / weights.y;
            Rgb([red, green, blue].map(|it| (it + 0.5) as u8))
        };
        Some(ImageBuffer::from_fn(self.width, self.height, pixel).into())
    }

    /// Subsampled YCbCr as one channel, with a row for each row of blocks. A block is its lumas, Cb and Cr.
    fn blocks(&mut self, across: u32, down: u32) -> Option<Samples> {
        let is_plain =
            [Tag::Predictor, Tag::PlanarConfiguration].map(|tag| self.number(tag).unwrap_or(1)) == [1, 1];
        if !(is_plain && [across, down].iter().all(|side| [1, 2, 4].contains(side))) {
            return None;
        }
        let mut changes =
            vec![(Tag::SamplesPerPixel, 1), (Tag::BitsPerSample, self.number(Tag::BitsPerSample)?)];
        for tag in [Tag::ImageWidth, Tag::TileWidth] {
            changes.extend(
                self.number(tag).map(|it| (tag, it.div_ceil(across).saturating_mul(across * down + 2))),
            );
        }
        for tag in [Tag::ImageLength, Tag::TileLength, Tag::RowsPerStrip] {
            changes.extend(self.number(tag).map(|rows| (tag, rows.div_ceil(down))));
        }
        self.samples(&changes)
    }

    /// The stored values. The `tiff` crate unpacks them only if it knows what they mean, so it is given a
    /// copy that calls them grey.
    fn samples(&mut self, changes: &[(Tag, u32)]) -> Option<Samples> {
        let mut copy = self.bytes.to_vec();
        let directory = self.tags.ifd_pointer()?.0 as usize;
        set_tags(
            &mut copy,
            directory,
            &[changes, &[(Tag::PhotometricInterpretation, BLACK_IS_ZERO)]].concat(),
        )?;
        let mut decoder = Decoder::new(Cursor::new(copy)).ok()?;
        let mut values = DecodingResult::U8(Vec::new());
        let layout = decoder.read_image_to_buffer(&mut values).ok()?;
        let colour = decoder.colortype().ok()?;
        let is_whole = values.as_buffer(0).byte_len() >= layout.complete_len;
        let bytes = match values {
            DecodingResult::U8(bytes) => bytes,
            DecodingResult::U16(words) => words.into_iter().flat_map(u16::to_be_bytes).collect(),
            _ => return None,
        };
        (is_whole && [1, 2, 4, 8, 16].contains(&colour.bit_depth())).then_some(Samples {
            bytes,
            bits: colour.bit_depth().into(),
            channels: colour.num_samples().into(),
            row_bytes: layout.row_stride?.get(),
            plane_bytes: layout.plane_stride.filter(|_| layout.planes > 1).map(|bytes| bytes.get()),
        })
    }

    /// TIFF 6.0, sections 10 and 11.
    fn fax(&mut self, is_zero_white: bool) -> Option<DynamicImage> {
        let compression = self.number(Tag::Compression)?;
        let encoding = match compression {
            FAX_GROUP_4 => EncodingMode::Group4,
            FAX_GROUP_3 if self.number(T4_OPTIONS).unwrap_or(0) & 1 == 1 => EncodingMode::Group3_2D,
            _ => EncodingMode::Group3_1D,
        };
        let offsets = self.numbers(Tag::StripOffsets).or_else(|| self.numbers(Tag::TileOffsets))?;
        let lengths = self.numbers(Tag::StripByteCounts).or_else(|| self.numbers(Tag::TileByteCounts))?;
        let is_reversed = self.number(Tag::FillOrder) == Some(2);
        let (columns, rows) = self.tags.chunk_dimensions();
        let mut image = GrayImage::new(self.width, self.height);
        let chunks_across = self.width.div_ceil(columns);
        for (index, (offset, length)) in (0..).zip(offsets.into_iter().zip(lengths)) {
            let stored = self.bytes.get(offset as usize..)?.get(..length as usize)?;
            let data: Vec<u8> =
                stored.iter().map(|&byte| if is_reversed { byte.reverse_bits() } else { byte }).collect();
            let (left, top) = (index % chunks_across * columns, (index / chunks_across).checked_mul(rows)?);
            let rows = rows.min(self.height.checked_sub(top)?);
            let settings = DecodeSettings {
                columns,
                rows,
                end_of_block: true,
                end_of_line: compression == FAX_GROUP_3,
                rows_are_byte_aligned: compression == FAX_ROWS,
                encoding,
                strict: false,
            };
            let mut chunk = FaxRows { image: &mut image, left, columns, y: top, is_zero_white };
            hayro_ccitt::decode(&data, &mut chunk, &mut DecoderContext::new(settings)).ok()?;
            if chunk.y < top + rows {
                return None;
            }
        }
        Some(image.into())
    }
}

/// Gives each of the tags that the directory has one new value.
fn set_tags(file: &mut [u8], directory: usize, changes: &[(Tag, u32)]) -> Option<()> {
    const LONG: u64 = 4;
    let (is_big_endian, is_big_tiff) = (file.starts_with(b"MM"), file.get(2..4)?.contains(&43));
    let (count_bytes, field_bytes) = if is_big_tiff { (8, 8) } else { (2, 4) };
    let encoded = |value: u64, bytes: usize| match is_big_endian {
        true => value.to_be_bytes()[8 - bytes..].to_vec(),
        false => value.to_le_bytes()[..bytes].to_vec(),
    };
    let (count, entries) = file.get_mut(directory..)?.split_at_mut_checked(count_bytes)?;
    let count = (0..=u16::MAX).find(|&number| encoded(number.into(), count_bytes) == count)?;
    for entry in entries.chunks_exact_mut(4 + 2 * field_bytes).take(count.into()) {
        if let Some(&(_, value)) =
            changes.iter().find(|(tag, _)| entry[..2] == encoded(tag.to_u16().into(), 2))
        {
            let fields = [encoded(LONG, 2), encoded(1, field_bytes), encoded(value.into(), 4)].concat();
            entry[2..][..fields.len()].copy_from_slice(&fields);
        }
    }
    Some(())
}

/// Packed values, with the most significant bit first.
struct Samples {
    bytes: Vec<u8>,
    bits: usize,
    channels: usize,
    row_bytes: usize,
    /// Set if each channel is stored on its own.
    plane_bytes: Option<usize>,
}

impl Samples {
    fn stored(&self, x: u32, y: u32, channel: usize) -> u16 {
        let (plane, index) = match self.plane_bytes {
            Some(bytes) => (channel * bytes, x as usize),
            None => (0, x as usize * self.channels + channel),
        };
        let (at, bit) = (plane + y as usize * self.row_bytes + index * self.bits / 8, index * self.bits % 8);
        match self.bits {
            16 => u16::from_be_bytes([self.bytes[at], self.bytes[at + 1]]),
            bits => u16::from(self.bytes[at] << bit >> (8 - bits)),
        }
    }

    /// From 0 to 1.
    fn share(&self, x: u32, y: u32, channel: usize) -> f32 {
        f32::from(self.stored(x, y, channel)) / ((1_u32 << self.bits) - 1) as f32
    }

    fn alpha(&self, x: u32, y: u32) -> f32 {
        if self.channels > 1 { self.share(x, y, 1) } else { 1.0 }
    }
}

/// Paints the rows of one strip or tile.
struct FaxRows<'a> {
    image: &'a mut GrayImage,
    left: u32,
    columns: u32,
    y: u32,
    is_zero_white: bool,
}

impl hayro_ccitt::Decoder for FaxRows<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let mut passed = 0;
        for x in 0..self.columns.min(self.image.width() - self.left) {
            passed += usize::from(changes.get(passed) == Some(&x));
            if let Some(pixel) = self.image.get_pixel_mut_checked(self.left + x, self.y) {
                *pixel = Luma([if passed.is_multiple_of(2) == self.is_zero_white { 255 } else { 0 }]);
            }
        }
        self.y += 1;
    }
}

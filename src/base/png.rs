//! PNG files, written a strip at a time so that a large map is never whole in memory.

use std::io::{self, Write};
use std::path::Path;

use super::atomic::{write_atomically, write_error};
use crate::Result;

/// The shape of a PNG's pixels.
#[derive(Clone, Copy)]
pub(crate) struct Format {
    pub size: [u32; 2],
    pub colour: png::ColorType,
    pub depth: png::BitDepth,
}

/// `fill` passes every row, top down and big-endian, to the function that it is given.
pub(crate) fn write(
    path: &Path,
    format: Format,
    fill: impl FnOnce(&mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    crate::base::files::require_extension(path, &["png"])?;
    let failed = |error: png::EncodingError| match error {
        png::EncodingError::IoError(cause) => write_error(path, cause),
        other => write_error(path, io::Error::other(other)),
    };
    write_atomically(path, |file| {
        let mut encoder = png::Encoder::new(file, format.size[0], format.size[1]);
        encoder.set_color(format.colour);
        encoder.set_depth(format.depth);
        let mut writer = encoder.write_header().map_err(failed)?;
        let mut rows = writer.stream_writer_with_size(1 << 16).map_err(failed)?;
        fill(&mut |bytes| rows.write_all(bytes).map_err(|cause| write_error(path, cause)))?;
        rows.finish().and_then(|()| writer.finish()).map_err(failed)
    })
}

/// Writes a rendered picture atomically.
pub fn save_picture(picture: &image::RgbImage, path: &Path) -> Result<()> {
    let format = Format {
        size: picture.dimensions().into(),
        colour: png::ColorType::Rgb,
        depth: png::BitDepth::Eight,
    };
    write(path, format, |rows| rows(picture.as_raw()))
}

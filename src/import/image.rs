//! Images that a scene names.

use std::borrow::Cow;
use std::io::Cursor;
use std::path::Path;

use glam::{UVec2, Vec3};
use image::{DynamicImage, ImageDecoder, ImageReader};

use super::tiff::Tiff;
use crate::base::message::{Outcome, one_line};
use crate::base::{Green, files, guard};
use crate::map::pyramid::{Level, Pyramid};
use crate::{Error, Result};

/// The largest side that GPUs commonly take.
const MAX_SIDE: u32 = 16384;

/// Decodes an image by its content, whatever its name says, and turns it upright.
pub(super) fn decode(bytes: &[u8]) -> Outcome<DynamicImage> {
    let broken = |cause: image::ImageError| {
        format!(
            "{}; save it again as PNG, JPEG, TIFF, WebP or EXR",
            one_line(&cause.to_string()).trim_end_matches(['.', ' '])
        )
    };
    if let Some(tiff) = Tiff::open(bytes) {
        check_size(tiff.width, tiff.height)?;
        let image = guard::catch(|| tiff.decode()).flatten();
        return image.ok_or("the TIFF is damaged or of an unknown kind; save it again as PNG".into());
    }
    let bytes = &*with_radiance_signature(bytes);
    let format = image::guess_format(bytes).map_err(broken)?;
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder().map_err(broken)?;
    let (width, height) = decoder.dimensions();
    check_size(width, height)?;
    let orientation = decoder.orientation().map_err(broken)?;
    let mut image = DynamicImage::from_decoder(decoder).map_err(broken)?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn check_size(width: u32, height: u32) -> Outcome<()> {
    if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
        return Err(format!("it is {width} x {height} pixels; scale it to at most {MAX_SIDE} a side"));
    }
    Ok(())
}

/// A Radiance file may name any program after its `#?`, such as `RGBE`, but the decoder knows only one.
fn with_radiance_signature(bytes: &[u8]) -> Cow<'_, [u8]> {
    const SIGNATURE: &[u8] = b"#?RADIANCE\n";
    if bytes.starts_with(b"#?") && !bytes.starts_with(SIGNATURE) {
        // The first line is then a comment.
        return [SIGNATURE, bytes].concat().into();
    }
    bytes.into()
}

/// Any image that users keep, upright.
pub(crate) fn open_image(path: &Path) -> Result<DynamicImage> {
    files::read_file(path)
        .and_then(|bytes| decode(&bytes))
        .map_err(|cause| Error::read(path.display(), cause))
}

/// A tangent-space normal map as (n + 1) / 2 with +Y up. Its values are linear, whatever the file says.
pub(crate) fn open_normal_map(path: &Path, green: Green) -> Result<Pyramid> {
    to_normals(open_image(path)?, green).map_err(|cause| Error::read(path.display(), cause))
}

/// The same from memory, with green up. `name` stands for the file in messages.
pub(crate) fn read_normal_map(bytes: &[u8], name: &str) -> Result<Pyramid> {
    decode(bytes).and_then(|image| to_normals(image, Green::OpenGl)).map_err(|cause| Error::read(name, cause))
}

pub(crate) fn to_normals(image: DynamicImage, green: Green) -> Outcome<Pyramid> {
    if !image.color().has_color() {
        return Err("it is grey, like a height map; give an RGB normal map".into());
    }
    let image = image.into_rgb32f();
    // Float files may hold the components themselves, from -1 to 1.
    let signed = image.as_raw().iter().any(|&value| value < -0.01);
    let texel = |at: glam::IVec2| {
        let stored = Vec3::from(image.get_pixel(at.x as u32, at.y as u32).0);
        let mut normal = if signed { stored } else { 2.0 * stored - 1.0 };
        if normal.z < -0.99 {
            // A two-channel map leaves blue at zero.
            normal.z = (1.0 - normal.truncate().length_squared()).max(0.0).sqrt();
        }
        normal.y *= if green == Green::DirectX { -1.0 } else { 1.0 };
        (0.5 + 0.5 * normal.normalize_or(Vec3::Z)).extend(1.0)
    };
    Ok(Pyramid::new(Level::from_fn(UVec2::from(image.dimensions()), texel)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_radiance_file_may_name_any_program() {
        let file = b"#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n\x80\x40\x20\x82";
        assert_eq!(super::decode(file).unwrap().into_rgb32f().into_raw(), [2.0, 1.0, 0.5]);
    }
}

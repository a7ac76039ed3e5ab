//! KTX2 textures that hold Basis Universal data, ETC1S or UASTC.

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use image::RgbaImage;

use crate::base::guard;
use crate::base::message::Outcome;

pub(super) const SIGNATURE: &[u8] = b"\xABKTX 20\xBB";
/// The largest side that GPUs commonly take.
const MAX_SIDE: u32 = 16384;
/// Where the header says how long the largest level is once it is inflated.
const INFLATED_LENGTH_OFFSET: usize = 96;

/// The largest level.
pub(super) fn decode(bytes: &[u8]) -> Outcome<RgbaImage> {
    let broken = || "it is damaged, or KTX2 of another kind; encode it as ETC1S or UASTC".to_owned();
    let transcoder = guard::catch(|| Transcoder::new(bytes).ok()).flatten().ok_or_else(broken)?;
    let (width, height) = transcoder.base_dimensions();
    if !(1..=MAX_SIDE).contains(&width) || !(1..=MAX_SIDE).contains(&height) {
        return Err(format!("it is {width} x {height} pixels; scale it to at most {MAX_SIDE} a side"));
    }
    // The transcoder allocates whatever is claimed. No format takes more than 16 bytes for 4 x 4 texels.
    let claimed = bytes.get(INFLATED_LENGTH_OFFSET..).and_then(<[u8]>::first_chunk).ok_or_else(broken)?;
    if u64::from_le_bytes(*claimed) > u64::from(16 * width.div_ceil(4) * height.div_ceil(4)) {
        return Err(broken());
    }
    let texels = guard::catch(|| transcoder.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE).ok());
    texels.flatten().and_then(|texels| RgbaImage::from_raw(width, height, texels)).ok_or_else(broken)
}

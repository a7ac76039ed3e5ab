//! Turns the bytes of a text file into a string.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::files::read_file;
use super::message::Warnings;
use crate::{Error, Result};

/// Decodes by what the file shows, then by what it `declares`. Declarations come second because
/// editors leave them stale when they convert a file.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Cow<'a, str> {
    let marked = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => return decode_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => return decode_utf32(bytes, u32::from_be_bytes),
        // The formats start with ASCII, which gives UTF-16 away even without a byte-order mark.
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => Encoding::for_bom(bytes).map(|(encoding, _)| encoding),
    };
    if let Some(encoding) = marked {
        return encoding.decode(bytes).0;
    }
    decode_bytewise(bytes, declared, warnings)
}

/// As [`decode`], for text that is known not to be UTF-16 or UTF-32.
pub(crate) fn decode_bytewise<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Cow<'a, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let legacy = declared.filter(|&encoding| encoding.output_encoding() != encoding_rs::UTF_8);
    let (mut accented, mut damaged) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accented += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        damaged += usize::from(!chunk.invalid().is_empty());
    }
    if legacy.is_none() && accented >= damaged {
        warnings.add("bytes that are not UTF-8 were replaced");
        return String::from_utf8_lossy(bytes);
    }
    if legacy.is_none() {
        warnings.add("the file is not UTF-8 and names no code page, so it is read as Windows-1252");
    }
    legacy.unwrap_or(WINDOWS_1252).decode(bytes).0
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Cow<'static, str> {
    let characters = bytes.as_chunks().0.iter().map(|&code| char::from_u32(unit(code)));
    characters.map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A text file in UTF-8, UTF-16 or UTF-32.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = read_file(path).map_err(|cause| Error::read(path.display(), cause))?;
    let mut guesses = Warnings::default();
    let text = decode(&bytes, None, &mut guesses);
    if !guesses.0.is_empty() {
        return Err(Error::read(path.display(), "it is not UTF-8 or UTF-16 text; save it as UTF-8"));
    }
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

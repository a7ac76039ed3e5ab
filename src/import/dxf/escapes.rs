//! How DXF strings spell the characters that their code page lacks.

use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS};

/// The character of an escape such as `\U+00E9` or `\M+18ABF` at the start of `text`, and what follows it.
pub(super) fn escaped_character(text: &str) -> Option<(char, &str)> {
    if let Some((unit, rest)) = utf16_unit(text) {
        let (low, after_pair) = utf16_unit(rest).unwrap_or((0, rest));
        let character = char::decode_utf16([unit, low]).next()?.ok()?;
        return Some((character, if character.len_utf16() == 2 { after_pair } else { rest }));
    }
    let (page, rest) = text.strip_prefix("\\M+")?.split_at_checked(1)?;
    let encoding = match page {
        "1" => SHIFT_JIS,
        "2" => BIG5,
        "3" => EUC_KR,
        "5" => GBK,
        _ => return None,
    };
    let (code, rest) = four_hex_digits(rest)?;
    let bytes = code.to_be_bytes();
    Some((encoding.decode_without_bom_handling(&bytes).0.chars().last()?, rest))
}

fn utf16_unit(text: &str) -> Option<(u16, &str)> {
    four_hex_digits(text.strip_prefix("\\U+").or_else(|| text.strip_prefix("\\u+"))?)
}

fn four_hex_digits(text: &str) -> Option<(u16, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    Some((u16::from_str_radix(digits, 16).ok()?, rest))
}

pub(super) fn first_character(text: &str) -> Option<(char, &str)> {
    let mut characters = text.chars();
    Some((characters.next()?, characters.as_str()))
}

pub(super) fn unescape(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some((character, rest)) = escaped_character(text).or_else(|| first_character(text)) {
        plain.push(character);
        text = rest;
    }
    plain
}

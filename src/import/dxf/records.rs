//! Splits a text or binary DXF file into records of coded values.
//!
//! The `dxf` crate is not used for this: it drops frozen flags and unknown entities unseen, and
//! refuses a whole file over a fault in a section that holds no geometry.

use std::borrow::Cow;

use encoding_rs::Encoding;
use glam::DVec3;

use super::escapes::unescape;
use crate::base::message::{Outcome, Warnings};
use crate::base::text;
use crate::curves::MAX_SEGMENTS;

const BINARY_MAGIC: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
const NOT_DXF: &str = "it is not a DXF drawing; export it as DXF";
pub(super) const CUT_SHORT: &str = "the file is cut short; save or download it again";
const COMMENT: u16 = 999;
/// The kind given to the values after code 101, which reuse the codes of the entity that holds them.
pub(super) const EMBEDDED: &str = "EMBEDDED OBJECT";
/// Far above what DXF allows. Names and table entries are read again for each entity that uses them.
const MAX_NAME_BYTES: usize = 1024;
const MAX_VALUES_IN_ENTRY: usize = 256;
/// A record takes many times its size in the file. Few give less than a segment.
const MAX_RECORDS: usize = MAX_SEGMENTS + 1_000_000;

/// A value with code 0, such as `LINE` or `SECTION`, and the values up to the next one.
#[derive(Debug, Default)]
pub(super) struct Record {
    pub kind: String,
    /// In the file's order. All are finite.
    pub numbers: Vec<(u16, f64)>,
    /// Code 2.
    pub name: String,
    /// Code 8.
    pub layer: String,
    /// The other strings that are of use, in the file's order.
    pub texts: Vec<(u16, Box<str>)>,
    /// The first value that should be a number and is not, with its place.
    pub fault: Option<String>,
}

impl Record {
    pub fn all(&self, code: u16) -> impl Iterator<Item = f64> {
        self.numbers.iter().filter(move |group| group.0 == code).map(|group| group.1)
    }

    pub fn number_or(&self, code: u16, default: f64) -> f64 {
        self.all(code).next().unwrap_or(default)
    }

    pub fn number(&self, code: u16) -> f64 {
        self.number_or(code, 0.0)
    }

    pub fn text(&self, code: u16) -> Option<&str> {
        self.texts.iter().find(|group| group.0 == code).map(|group| &*group.1)
    }

    /// A record of `numbers` alone, for a run of values that repeats within one.
    pub fn of(numbers: &[(u16, f64)]) -> Self {
        Self { numbers: numbers.to_vec(), ..Self::default() }
    }

    /// Whether any of the `bits` is set in code 70.
    pub fn has_flag(&self, bits: u32) -> bool {
        self.number(70) as u32 & bits != 0
    }

    /// Whether the record is one of the objects that lead from an `INSERT` to its clip.
    fn is_found_by_handle(&self) -> bool {
        matches!(&*self.kind, "DICTIONARY" | "SPATIAL_FILTER")
    }

    fn is_full(&self) -> bool {
        self.numbers.len() + self.texts.len() >= MAX_VALUES_IN_ENTRY
            && matches!(&*self.kind, "LAYER" | "STYLE" | "DIMSTYLE" | "DICTIONARY")
    }

    /// The point whose x has `code`; y and z follow at steps of 10.
    pub fn point(&self, code: u16) -> DVec3 {
        DVec3::new(self.number(code), self.number(code + 10), self.number(code + 20))
    }

    /// Every such point.
    pub fn points(&self, code: u16) -> Vec<DVec3> {
        let mut points = Vec::new();
        for &(found, value) in &self.numbers {
            match points.last_mut() {
                _ if found == code => points.push(DVec3::new(value, 0.0, 0.0)),
                Some(point) if found == code + 10 => point.y = value,
                Some(point) if found == code + 20 => point.z = value,
                _ => {}
            }
        }
        points
    }
}

/// Gathers values into records. Each header variable becomes a record too.
#[derive(Default)]
struct Records(Vec<Record>);

impl Records {
    fn push_text(&mut self, code: u16, untrimmed: &str) {
        let text = untrimmed.trim();
        let text = &text[..text.floor_char_boundary(MAX_NAME_BYTES)];
        match (code, self.0.last_mut()) {
            (0 | 9, _) => self.0.push(Record { kind: text.to_ascii_uppercase(), ..Record::default() }),
            (_, Some(record)) if record.is_full() => {}
            (2, Some(record)) if record.name.is_empty() => record.name = unescape(text),
            (8, Some(record)) => record.layer = unescape(text),
            (101, Some(_)) => self.0.push(Record { kind: EMBEDDED.into(), ..Record::default() }),
            // Long text is split anywhere, also at a space.
            (1 | 3, Some(record)) if !record.is_found_by_handle() => {
                record.texts.push((code, untrimmed.into()))
            }
            (5, Some(record)) if !record.is_found_by_handle() => {}
            (3 | 5 | 6 | 7 | 350 | 360 | 1000, Some(record)) => {
                record.texts.push((code, unescape(text).into()))
            }
            _ => {}
        }
    }

    fn push_number(&mut self, code: u16, number: Option<f64>, describe: impl FnOnce() -> String) {
        let Some(record) = self.0.last_mut().filter(|record| !record.is_full()) else { return };
        match number.filter(|number| number.is_finite()) {
            Some(number) => record.numbers.push((code, number)),
            None => drop(record.fault.get_or_insert_with(describe)),
        }
    }

    fn has_ended(&self) -> bool {
        self.0.len() > MAX_RECORDS || self.0.last().is_some_and(|record| record.kind == "EOF")
    }
}

/// How a binary file stores the values of a code.
#[derive(Clone, Copy)]
enum Storage {
    Text,
    Chunk,
    Float,
    Integer { bytes: usize },
    Boolean,
}

/// From the table of group code value types in Autodesk's DXF reference.
fn storage(code: u16) -> Storage {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Storage::Float,
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
            Storage::Integer { bytes: 2 }
        }
        90..=99 | 420..=429 | 440..=459 | 1071 => Storage::Integer { bytes: 4 },
        160..=169 => Storage::Integer { bytes: 8 },
        290..=299 => Storage::Boolean,
        310..=319 | 1004 => Storage::Chunk,
        _ => Storage::Text,
    }
}

pub(super) fn parse(bytes: &[u8], warnings: &mut Warnings) -> Outcome<Vec<Record>> {
    let code_page = declared_code_page(bytes);
    let records = match bytes.strip_prefix(BINARY_MAGIC) {
        Some(body) => parse_binary(body, code_page, warnings).ok_or(CUT_SHORT)?,
        None if bytes.starts_with(b"AC10") => return Err("it is a DWG file; export it as DXF".into()),
        None => parse_text(&text::decode(bytes, code_page, warnings))?,
    };
    if records.0.len() > MAX_RECORDS {
        return Err(format!(
            "it passes the limit of {MAX_RECORDS} entities and vertices; simplify or split it"
        ));
    }
    if records.0.iter().any(|record| record.kind == "SECTION") { Ok(records.0) } else { Err(NOT_DXF.into()) }
}

fn parse_text(text: &str) -> Outcome<Records> {
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = text.trim_start_matches('\u{FEFF}').split(line_end).zip(1_usize..);
    let mut records = Records::default();
    while !records.has_ended()
        && let Some((code, line)) = lines.find(|(code, _)| !code.trim().is_empty())
    {
        let code = match code.trim().parse() {
            Ok(code) => code,
            Err(_) if records.0.is_empty() => return Err(NOT_DXF.into()),
            Err(_) => {
                return Err(format!("line {line} should hold a group code; correct it or export it again"));
            }
        };
        let (value, line) = lines.next().ok_or(CUT_SHORT)?;
        match storage(code) {
            _ if code == COMMENT => {}
            Storage::Text | Storage::Chunk => {
                records.push_text(code, value.trim_end_matches(['\x1a', '\0', '\r']))
            }
            _ => {
                let value = value.trim();
                // Some exporters follow the locale. DXF has no other use for a comma in a number.
                let number = value.parse().or_else(|_| value.replace(',', ".").parse()).ok();
                records.push_number(code, number, || format!("line {line} holds \"{value:.40}\""));
            }
        }
    }
    Ok(records)
}

/// `None` if the file ends within a value.
fn parse_binary(
    mut rest: &[u8],
    code_page: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Option<Records> {
    // The first code is 0. Up to release 12 a code has one byte, and 255 announces a longer one.
    let has_wide_codes = rest.starts_with(&[0, 0]);
    let length = BINARY_MAGIC.len() + rest.len();
    let mut records = Records::default();
    while !records.has_ended() && !rest.is_empty() {
        let narrow_code = if has_wide_codes { u8::MAX } else { *rest.split_off_first()? };
        let code =
            if narrow_code == u8::MAX { take_integer(&mut rest, 2)? as u16 } else { narrow_code.into() };
        let number = match storage(code) {
            Storage::Text => {
                let text = rest.split_off(..=rest.iter().position(|&byte| byte == 0)?)?;
                let text = text::decode_bytewise(&text[..text.len() - 1], code_page, warnings);
                records.push_text(code, &text);
                continue;
            }
            Storage::Chunk => {
                let bytes = usize::from(*rest.split_off_first()?);
                rest = rest.get(bytes..)?;
                continue;
            }
            Storage::Float => f64::from_bits(take_integer(&mut rest, 8)? as u64),
            Storage::Integer { bytes } => take_integer(&mut rest, bytes)? as f64,
            Storage::Boolean => take_integer(&mut rest, if has_wide_codes { 1 } else { 2 })? as f64,
        };
        records.push_number(code, Some(number), || {
            format!("before byte {} it holds {number}", length - rest.len())
        });
    }
    Some(records)
}

/// A signed little-endian integer.
fn take_integer(rest: &mut &[u8], bytes: usize) -> Option<i64> {
    let mut high_aligned = [0; 8];
    high_aligned[8 - bytes..].copy_from_slice(rest.split_off(..bytes)?);
    Some(i64::from_le_bytes(high_aligned) >> (64 - 8 * bytes))
}

/// The header's `$DWGCODEPAGE`, such as `ANSI_1251`.
fn declared_code_page(bytes: &[u8]) -> Option<&'static Encoding> {
    let header = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]).to_ascii_uppercase();
    let digits = header.split_once("$DWGCODEPAGE")?.1.split_once("ANSI_")?.1;
    let label: Cow<str> = match digits.split(|c: char| !c.is_ascii_digit()).next()? {
        "932" => "shift_jis".into(),
        "936" => "gbk".into(),
        "949" => "euc-kr".into(),
        "950" => "big5".into(),
        number => format!("windows-{number}").into(),
    };
    Encoding::for_label(label.as_bytes())
}

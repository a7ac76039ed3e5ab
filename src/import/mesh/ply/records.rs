//! The header of a PLY file, and the numbers that follow it as text or in either byte order.

use crate::base::message::{Outcome, listed};
use crate::import::mesh::damaged;
use crate::import::mesh::scalar::{Scalar, parse_number};

/// Real headers have some dozens of lines.
const MAX_HEADER_BYTES: usize = 1 << 20;

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
}

pub(super) struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

#[derive(Default)]
pub(super) struct Header {
    pub elements: Vec<Element>,
    /// From MeshLab's `comment TextureFile`.
    pub texture_files: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Text,
    LittleEndian,
    BigEndian,
}

pub(super) struct Body<'a> {
    format: Format,
    rest: &'a [u8],
}

pub(super) fn split(bytes: &[u8]) -> Outcome<(Header, Body<'_>)> {
    let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let (mut header, mut format, mut read_bytes) = (Header::default(), None, 0);
    for line in bytes[..bytes.len().min(MAX_HEADER_BYTES)].split_inclusive(is_line_end) {
        read_bytes += line.len();
        let line = String::from_utf8_lossy(line.trim_ascii());
        let unreadable = || damaged(format!("its header has the line \"{}\"", listed([&line])));
        let scalar = |name: &str| scalar(name).ok_or_else(unreadable);
        let (length, kind, name) = match line.to_ascii_lowercase().split_whitespace().collect::<Vec<_>>()[..]
        {
            ["property", "list", length, kind, name, ..] => {
                (Some(scalar(length)?), scalar(kind)?, name.into())
            }
            ["property", kind, name, ..] => (None, scalar(kind)?, name.into()),
            ["end_header"] => {
                // Binary data may start with a line feed, so only the first line shows how lines end.
                let has_crlf =
                    bytes.get(3..5) == Some(b"\r\n") && bytes[read_bytes - 1..].starts_with(b"\r\n");
                let format = format.ok_or_else(|| damaged("its header names no format"))?;
                return Ok((header, Body { format, rest: &bytes[read_bytes + usize::from(has_crlf)..] }));
            }
            ref words => {
                match *words {
                    ["format", "ascii", ..] => format = Some(Format::Text),
                    ["format", "binary_little_endian", ..] => format = Some(Format::LittleEndian),
                    ["format", "binary_big_endian", ..] => format = Some(Format::BigEndian),
                    ["element", name, count] => {
                        let count = count.parse().map_err(|_| unreadable())?;
                        header.elements.push(Element { name: name.into(), count, properties: Vec::new() });
                    }
                    ["comment", "texturefile", _, ..] => {
                        let file = line["comment".len()..].trim_start()["texturefile".len()..].trim();
                        header.texture_files.push(file.into());
                    }
                    ["format" | "element" | "property", ..] => return Err(unreadable()),
                    // Some programs write remarks without the keyword.
                    _ => {}
                }
                continue;
            }
        };
        header.elements.last_mut().ok_or_else(unreadable)?.properties.push(Property {
            name,
            length,
            scalar: kind,
        });
    }
    Err(damaged("its header has no end"))
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return None,
    })
}

impl Body<'_> {
    pub fn number(&mut self, scalar: Scalar) -> Outcome<f64> {
        let ends_early = || damaged("it ends before all that its header lists");
        if self.format == Format::Text {
            self.rest = self.rest.trim_ascii_start();
            let length = self.rest.iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
            let word =
                self.rest.split_off(..length).filter(|word| !word.is_empty()).ok_or_else(ends_early)?;
            let word = String::from_utf8_lossy(word);
            return parse_number(&word)
                .ok_or_else(|| damaged(format!("\"{}\" is not a number", listed([word]))));
        }
        let stored = self.rest.split_off(..scalar.size_bytes()).ok_or_else(ends_early)?;
        let mut bytes = [0; 8];
        bytes[..stored.len()].copy_from_slice(stored);
        if self.format == Format::BigEndian {
            bytes[..stored.len()].reverse();
        }
        scalar.read(&bytes).ok_or_else(ends_early)
    }

    pub fn is_finished(&self) -> bool {
        self.rest.iter().all(|&byte| byte.is_ascii_whitespace() || byte == 0)
    }
}

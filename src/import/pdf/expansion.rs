//! Measures what a page expands to before it is interpreted, and finds the damage and the
//! missing fonts that hayro passes over in silence.

use std::collections::{BTreeSet, HashMap};

use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::content::TypedIter;
use hayro_interpret::hayro_syntax::content::ops::TypedInstruction;
use hayro_interpret::hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::{Page, Resources};

use super::unpacking;
use crate::base::files::{self, MAX_BYTES};
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::limits::MAX_ELEMENTS;

/// Of forms, masks, patterns and glyphs. hayro leaves out what lies deeper than 50.
pub(super) const MAX_DEPTH: usize = 48;
/// What an empty form counts as, so that the limit on bytes also bounds the copies.
const FORM_BYTES: usize = MAX_BYTES / MAX_ELEMENTS;
const DAMAGED: &str = "parts of the page are damaged or missing, and were left out";

pub(super) fn too_deep() -> String {
    format!("its forms or patterns nest past the limit of {MAX_DEPTH} levels; flatten them")
}

pub(super) fn check(pdf: &Pdf, page: &Page, warnings: &mut Warnings) -> Outcome<()> {
    let streams = pdf.objects().into_iter().filter_map(Object::into_stream);
    for stream in streams.filter(|stream| !is_image(stream)) {
        unpacking::measure(&stream)?;
    }
    let mut expansion =
        Expansion { known: HashMap::new(), missing_fonts: BTreeSet::new(), is_damaged: false };
    let parts: Vec<Option<Stream>> = match page.raw().get::<Array>(b"Contents") {
        Some(parts) => parts.iter::<Object>().map(Object::into_stream).collect(),
        None => Vec::from_iter(page.raw().contains_key(b"Contents").then(|| page.raw().get(b"Contents"))),
    };
    let mut bytes = 0;
    for part in parts {
        if let Some(part) = expansion.expect(part) {
            let unpacked = unpacking::measure(&part)?;
            expansion.is_damaged |= unpacked.is_damaged;
            bytes = within_limit(bytes + unpacked.bytes)?;
        }
    }
    expansion.of_content(page.page_stream().unwrap_or_default(), page.resources(), 0)?;
    if expansion.is_damaged {
        warnings.add(DAMAGED);
    }
    if !expansion.missing_fonts.is_empty() {
        let names = listed(expansion.missing_fonts);
        warnings.add(format!("fonts that are not embedded were replaced, and may lack letters: {names}"));
    }
    Ok(())
}

/// The font's name, unless it is embedded or one of the 14 that every reader has.
fn name_if_missing(font: &Dict) -> Option<String> {
    let name = String::from_utf8_lossy(&font.get::<Name>(b"BaseFont")?).into_owned();
    let family = name.split('-').next()?;
    let descendant = font.get::<Array>(b"DescendantFonts").and_then(|fonts| fonts.iter::<Dict>().next());
    let descriptor: Dict = descendant.as_ref().unwrap_or(font).get(b"FontDescriptor").unwrap_or_default();
    let is_present = ["Helvetica", "Times", "Courier", "Symbol", "ZapfDingbats"].contains(&family)
        || ["FontFile", "FontFile2", "FontFile3"].iter().any(|key| descriptor.contains_key(key))
        || font.contains_key(b"CharProcs");
    (!is_present).then_some(name)
}

fn is_image(stream: &Stream) -> bool {
    stream.dict().get::<Name>(b"Subtype").as_deref() == Some(b"Image")
}

fn within_limit(bytes: usize) -> Outcome<usize> {
    if bytes > MAX_BYTES { Err(files::too_large("with its forms repeated, the page")) } else { Ok(bytes) }
}

struct Expansion {
    /// The bytes of each stream with all that it draws.
    known: HashMap<ObjectIdentifier, usize>,
    missing_fonts: BTreeSet<String>,
    is_damaged: bool,
}

impl Expansion {
    fn of_content<'a>(&mut self, content: &[u8], resources: &Resources<'a>, depth: usize) -> Outcome<usize> {
        let mut bytes = content.len();
        let mut instructions = TypedIter::new(content);
        while let Some(instruction) = instructions.next() {
            let drawn: Option<Stream> = match instruction {
                TypedInstruction::XObject(name) => self.expect(resources.get_x_object(name.0)),
                TypedInstruction::SetGraphicsState(name) => {
                    resources.get_ext_g_state(name.0).and_then(|state| state.get::<Dict>(b"SMask")?.get(b"G"))
                }
                TypedInstruction::Shading(name) => self.expect(resources.get_shading(name.0)).and(None),
                TypedInstruction::TextFont(name) => {
                    let font = self.expect(resources.get_font(name.0));
                    self.missing_fonts.extend(font.and_then(|font| name_if_missing(&font)));
                    None
                }
                TypedInstruction::NonStrokeColorNamed(colour) => {
                    let pattern = colour.1.and_then(|name| self.expect(resources.get_pattern(name)));
                    // A cell is drawn once, however often it is used.
                    pattern
                        .and_then(Object::into_stream)
                        .filter(|cell| !self.known.contains_key(&cell.obj_id()))
                }
                _ => None,
            };
            if let Some(stream) = drawn.filter(|stream| !is_image(stream)) {
                bytes = within_limit(bytes + self.of_stream(&stream, resources, depth + 1)?)?;
            }
        }
        Ok(bytes)
    }

    fn of_stream<'a>(&mut self, stream: &Stream<'a>, outer: &Resources<'a>, depth: usize) -> Outcome<usize> {
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        if let Some(&bytes) = self.known.get(&stream.obj_id()) {
            return Ok(bytes);
        }
        self.is_damaged |= unpacking::measure(stream)?.is_damaged || !stream.dict().contains_key(b"BBox");
        let content = self.expect(stream.decoded_data().ok()).unwrap_or_default();
        let own = stream.dict().get(b"Resources").map(Resources::new);
        let bytes = FORM_BYTES + self.of_content(&content, own.as_ref().unwrap_or(outer), depth)?;
        self.known.insert(stream.obj_id(), bytes);
        Ok(bytes)
    }

    /// Notes the damage if `part` is missing.
    fn expect<T>(&mut self, part: Option<T>) -> Option<T> {
        self.is_damaged |= part.is_none();
        part
    }
}

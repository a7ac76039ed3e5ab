//! The ZIP archive of a 3MF file, and the XML in it.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::base::files::{MAX_BYTES, read_bounded, too_large};
use crate::base::message::{Outcome, Warnings, listed};
use crate::base::text;
use crate::import::limits::{MAX_NESTING, too_deep};
use crate::import::mesh::damaged;

pub(super) struct Package<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    entries: HashMap<String, (ZipArchiveEntryWayfinder, CompressionMethod)>,
    unpacked_bytes: usize,
}

/// The form in which the names of parts are compared: they may be escaped, and case does not matter.
pub(super) fn part_name(path: &str) -> String {
    let path = percent_encoding::percent_decode_str(path).decode_utf8_lossy();
    path.replace('\\', "/").trim_start_matches(['.', '/']).to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Outcome<Self> {
        let archive = ZipArchive::from_slice(bytes).map_err(|_| damaged("it is not a whole ZIP archive"))?;
        let (mut entries, mut listing) = (HashMap::new(), archive.entries());
        while let Some(entry) = listing.next_entry().map_err(damaged)? {
            let name = part_name(&String::from_utf8_lossy(entry.file_path().as_ref()));
            entries.insert(name, (entry.wayfinder(), entry.compression_method()));
        }
        Ok(Self { archive, entries, unpacked_bytes: 0 })
    }

    /// The name of the part that holds the build.
    pub fn root_model(&mut self) -> Outcome<String> {
        const RELATIONSHIPS: &str = "_rels/.rels";
        let mut root = "3d/3dmodel.model".to_owned();
        if self.entries.contains_key(RELATIONSHIPS) {
            self.for_each_tag(RELATIONSHIPS, |tag| {
                if tag.get("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                    root = part_name(&tag.get("Target").unwrap_or_default());
                }
                Ok(())
            })?;
        }
        Ok(root)
    }

    /// Streams the opening tags of a part, since a tree of a large mesh would take gigabytes.
    pub fn for_each_tag(&mut self, part: &str, mut read: impl FnMut(&Tag) -> Outcome<()>) -> Outcome<()> {
        let bytes = self.unpack(part)?;
        let text = text::decode(&bytes, None, &mut Warnings::default());
        let (mut reader, mut depth) = (quick_xml::Reader::from_str(&text), 0);
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(_) if depth == MAX_NESTING => return Err(too_deep("elements")),
                Event::Start(start) => {
                    read(&Tag { start, depth })?;
                    depth += 1;
                }
                Event::Empty(start) => read(&Tag { start, depth })?,
                Event::End(_) => depth -= 1,
                Event::Eof if depth > 0 => return Err(damaged(format!("{} is cut short", listed([part])))),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn unpack(&mut self, part: &str) -> Outcome<Vec<u8>> {
        let &(place, method) =
            self.entries.get(part).ok_or_else(|| damaged(format!("it lacks {}", listed([part]))))?;
        let entry = self.archive.get_entry(place).map_err(damaged)?;
        let bytes = match method {
            CompressionMethod::STORE => read_bounded(entry.verifying_reader(entry.data())),
            CompressionMethod::DEFLATE => {
                read_bounded(entry.verifying_reader(flate2::bufread::DeflateDecoder::new(entry.data())))
            }
            _ => return Err(damaged("it is packed by another method than Deflate")),
        };
        let bytes = bytes.map_err(damaged)?.filter(|bytes| self.unpacked_bytes + bytes.len() <= MAX_BYTES);
        bytes.inspect(|bytes| self.unpacked_bytes += bytes.len()).ok_or_else(|| too_large("unpacked, it"))
    }
}

/// Names are compared without their prefixes, which each file chooses for itself.
pub(super) struct Tag<'a> {
    start: BytesStart<'a>,
    /// Zero for the root.
    pub depth: usize,
}

impl Tag<'_> {
    pub fn name(&self) -> &[u8] {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let mut attributes = self.start.attributes();
        let mut attributes = attributes.with_checks(false).map_while(Result::ok);
        let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name.as_bytes())?;
        found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn required<T: std::str::FromStr>(&self, name: &str) -> Outcome<T> {
        let tag = || listed([String::from_utf8_lossy(self.name())]);
        self.number(name).ok_or_else(|| damaged(format!("a <{}> has no valid {name}", tag())))
    }
}

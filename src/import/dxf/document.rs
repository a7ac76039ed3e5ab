//! Sorts a DXF file's records into tables, blocks, entities and objects.

use std::collections::HashMap;

use super::records::{CUT_SHORT, EMBEDDED, Record};
use crate::base::message::Outcome;

/// Of an attribute.
pub(super) const CONSTANT: u32 = 2;

/// The records that draw one thing.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub record: &'a Record,
    /// The vertices of a `POLYLINE`, the attributes of an `INSERT`, or an embedded object.
    pub parts: &'a [Record],
}

pub(super) struct Block<'a> {
    pub record: &'a Record,
    pub entities: Vec<Entity<'a>>,
}

/// Table entries and blocks are keyed by their name in lower case, since DXF ignores case.
#[derive(Default)]
pub(super) struct Document<'a> {
    header: &'a [Record],
    entries: HashMap<(&'a str, String), &'a Record>,
    /// By handle.
    objects: HashMap<String, &'a Record>,
    blocks: HashMap<String, Block<'a>>,
    pub entities: Vec<Entity<'a>>,
}

impl<'a> Document<'a> {
    pub fn new(records: &'a [Record]) -> Outcome<Self> {
        if !records.last().is_some_and(|last| matches!(&*last.kind, "EOF" | "ENDSEC")) {
            return Err(CUT_SHORT.into());
        }
        let mut document = Self::default();
        for section in records.chunk_by(|_, next| next.kind != "SECTION") {
            let body =
                section[1..].split(|record| matches!(&*record.kind, "ENDSEC" | "EOF")).next().unwrap_or(&[]);
            match &*section[0].name.to_ascii_uppercase() {
                "HEADER" => document.header = body,
                "TABLES" => {
                    let keyed = |entry: &'a Record| ((&*entry.kind, entry.name.to_lowercase()), entry);
                    document.entries.extend(body.iter().map(keyed));
                }
                "OBJECTS" => {
                    let keyed = |object: &'a Record| Some((object.text(5)?.to_ascii_uppercase(), object));
                    document.objects.extend(body.iter().filter_map(keyed));
                }
                "BLOCKS" => {
                    for block in body.chunk_by(|_, next| next.kind != "BLOCK") {
                        let mut entities = entities(&block[1..]);
                        // An attribute's definition is a template, unless its value is constant.
                        entities.retain(|it| it.record.kind != "ATTDEF" || it.record.has_flag(CONSTANT));
                        document
                            .blocks
                            .insert(block[0].name.to_lowercase(), Block { record: &block[0], entities });
                    }
                }
                "ENTITIES" => document.entities.extend(entities(body)),
                _ => {}
            }
        }
        Ok(document)
    }

    /// The number in a header variable.
    pub fn variable(&self, name: &str) -> Option<f64> {
        self.header.iter().find(|record| record.kind == name)?.numbers.first().map(|group| group.1)
    }

    /// The entry called `name` of a table, such as `STYLE`.
    pub fn entry(&self, table: &'static str, name: &str) -> Option<&'a Record> {
        self.entries.get(&(table, name.to_lowercase())).copied()
    }

    /// The block that an `INSERT` or a dimension places, unless it lies in another file.
    pub fn block_of(&self, record: &Record) -> Option<&Block<'a>> {
        const EXTERNAL: u32 = 4;
        self.blocks.get(&record.name.to_lowercase()).filter(|block| !block.record.has_flag(EXTERNAL))
    }

    /// The `SPATIAL_FILTER` that clips an `INSERT`, if it has one that is switched on.
    pub fn clip_of(&self, insert: &Record) -> Option<&'a Record> {
        let object = |handle: &str| self.objects.get(&handle.to_ascii_uppercase()).copied();
        let look_up = |dictionary: &Record, key: &str| {
            let mut entries = dictionary.texts.windows(2);
            object(&entries.find(|entry| entry[0].0 == 3 && entry[0].1.eq_ignore_ascii_case(key))?[1].1)
        };
        let filters = look_up(object(insert.text(360)?)?, "ACAD_FILTER")?;
        look_up(filters, "SPATIAL").filter(|filter| filter.number_or(71, 1.0) != 0.0)
    }

    /// The layers that are declared or used, sorted.
    pub fn layer_names(&self) -> Vec<&'a str> {
        let entities = self.entities.iter().chain(self.blocks.values().flat_map(|block| &block.entities));
        let used = entities.flat_map(|it| it.attributes().chain([*it])).map(|entity| entity.layer());
        let declared = self.entries.values().filter(|entry| entry.kind == "LAYER");
        let names: std::collections::BTreeSet<_> = used.chain(declared.map(|layer| &*layer.name)).collect();
        names.into_iter().collect()
    }
}

impl<'a> Entity<'a> {
    fn new(records: &'a [Record]) -> Self {
        Self { record: &records[0], parts: &records[1..] }
    }

    /// Whether the entity is drawn by placing a block.
    pub fn places_block(&self) -> bool {
        self.record.kind == "INSERT" || self.record.kind.ends_with("DIMENSION")
    }

    pub fn attributes(&self) -> impl Iterator<Item = Self> + use<'a> {
        let parts = if self.record.kind == "INSERT" { self.parts } else { &[] };
        parts.chunk_by(|_, next| next.kind == EMBEDDED).map(Self::new)
    }

    pub fn records(&self) -> impl Iterator<Item = &'a Record> + use<'a> {
        std::iter::once(self.record).chain(self.parts)
    }

    pub fn layer(&self) -> &'a str {
        if self.record.layer.is_empty() { "0" } else { &self.record.layer }
    }
}

fn entities(records: &[Record]) -> Vec<Entity<'_>> {
    let belongs = |before: &Record, next: &Record| match &*next.kind {
        "VERTEX" | EMBEDDED => true,
        "ATTRIB" => matches!(&*before.kind, "INSERT" | "ATTRIB" | EMBEDDED),
        _ => false,
    };
    let is_drawn = |records: &&[Record]| !matches!(&*records[0].kind, "SEQEND" | "ENDBLK");
    records.chunk_by(belongs).filter(is_drawn).map(Entity::new).collect()
}

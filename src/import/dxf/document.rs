//! Sorts a DXF file's records into units, layers, blocks and entities.

use std::collections::HashMap;

use super::records::{CUT_SHORT, Record};
use crate::base::message::Outcome;

const PX_PER_INCH: f64 = 96.0;
const PX_PER_MM: f64 = PX_PER_INCH / 25.4;

/// The records that draw one thing.
#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub record: &'a Record,
    /// Those of a `POLYLINE`.
    pub vertices: &'a [Record],
}

pub(super) struct Block<'a> {
    pub record: &'a Record,
    pub entities: Vec<Entity<'a>>,
}

/// Layers and blocks are keyed by their name in lower case, since DXF ignores case.
#[derive(Default)]
pub(super) struct Document<'a> {
    header: &'a [Record],
    pub layers: HashMap<String, &'a Record>,
    pub blocks: HashMap<String, Block<'a>>,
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
                    let layers = body.iter().filter(|record| record.kind == "LAYER");
                    document.layers.extend(layers.map(|layer| (layer.name.to_lowercase(), layer)));
                }
                "BLOCKS" => {
                    for block in body.chunk_by(|_, next| next.kind != "BLOCK") {
                        let entities = entities(&block[1..]);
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

    fn variable(&self, name: &str) -> Option<f64> {
        self.header.iter().find(|record| record.kind == name)?.all(70).next()
    }

    /// The size of a drawing unit, if the file gives it.
    pub fn px_per_unit(&self) -> Option<f64> {
        let inches = |count: f64| count * PX_PER_INCH;
        let metres = |count: f64| count * 1e3 * PX_PER_MM;
        Some(match self.variable("$INSUNITS")? as i32 {
            1 => inches(1.0),
            2 => inches(12.0),
            3 => inches(63_360.0),
            4 => PX_PER_MM,
            5 => metres(1e-2),
            6 => metres(1.0),
            7 => metres(1e3),
            8 => inches(1e-6),
            9 => inches(1e-3),
            10 => inches(36.0),
            11 => metres(1e-10),
            12 => metres(1e-9),
            13 => metres(1e-6),
            14 => metres(0.1),
            15 => metres(10.0),
            16 => metres(100.0),
            // The US survey foot.
            21 => metres(1200.0 / 3937.0),
            _ => return None,
        })
    }

    /// The likeliest unit of a file that gives none, by name and size.
    pub fn assumed_unit(&self) -> (&'static str, f64) {
        if self.variable("$MEASUREMENT") == Some(0.0) {
            ("inches", PX_PER_INCH)
        } else {
            ("millimetres", PX_PER_MM)
        }
    }

    /// The layers that are declared or used, sorted.
    pub fn layer_names(&self) -> Vec<&'a str> {
        let entities = self.entities.iter().chain(self.blocks.values().flat_map(|block| &block.entities));
        let used = entities.map(|entity| entity.layer());
        let names: std::collections::BTreeSet<_> =
            used.chain(self.layers.values().map(|layer| &*layer.name)).collect();
        names.into_iter().collect()
    }
}

impl<'a> Entity<'a> {
    pub fn layer(&self) -> &'a str {
        if self.record.layer.is_empty() { "0" } else { &self.record.layer }
    }
}

fn entities(records: &[Record]) -> Vec<Entity<'_>> {
    // An attribute's definition is a template that an inserted block does not show.
    let is_drawn = |records: &&[Record]| !matches!(&*records[0].kind, "SEQEND" | "ENDBLK" | "ATTDEF");
    let grouped = records.chunk_by(|_, next| next.kind == "VERTEX").filter(is_drawn);
    grouped.map(|records| Entity { record: &records[0], vertices: &records[1..] }).collect()
}

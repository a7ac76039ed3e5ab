//! Refuses blocks that would expand past the limits, before they are expanded.

use std::collections::HashMap;

use super::document::{Document, Entity};
use super::records::Record;
use crate::base::message::Outcome;
use crate::import::limits::{self, MAX_NESTING, SegmentBudget};

/// Every copy reads its records again, so values that draw nothing count too: this many as one segment.
const VALUES_PER_SEGMENT: usize = 32;

pub(super) fn check(document: &Document, entities: &[Entity]) -> Outcome<()> {
    let weight = Scales { document, blocks: HashMap::new() }.weigh(entities, 0)?;
    SegmentBudget::default().spend(weight, "blocks inserted")
}

/// The columns and rows of an `INSERT`.
pub(super) fn array_size(record: &Record) -> [u32; 2] {
    [70, 71].map(|code| if record.kind == "INSERT" { (record.number(code) as u32).max(1) } else { 1 })
}

struct Scales<'a> {
    document: &'a Document<'a>,
    /// NaN while a block is being weighed.
    blocks: HashMap<&'a str, f64>,
}

impl<'a> Scales<'a> {
    /// About how many segments `entities` give with every layer on.
    fn weigh(&mut self, entities: &[Entity<'a>], depth: usize) -> Outcome<f64> {
        if depth > MAX_NESTING {
            return Err(limits::too_deep("blocks"));
        }
        let mut total = 0.0;
        for entity in entities {
            let own: f64 = entity.records().map(own_weight).sum();
            total += own;
            let Some(block) = self.document.block_of(entity.record).filter(|_| entity.places_block()) else {
                continue;
            };
            let name = &*block.record.name;
            let weight = match self.blocks.get(name) {
                Some(weight) if weight.is_nan() => {
                    return Err(format!("block \"{name}\" inserts itself; explode it"));
                }
                Some(&weight) => weight,
                None => {
                    self.blocks.insert(name, f64::NAN);
                    self.weigh(&block.entities, depth + 1)?.max(own_weight(block.record))
                }
            };
            self.blocks.insert(name, weight);
            let clip = self.document.clip_of(entity.record).map_or(0.0, own_weight);
            let attributes = own - own_weight(entity.record);
            let [columns, rows] = array_size(entity.record).map(f64::from);
            total += (weight + clip + attributes) * columns * rows;
        }
        Ok(total)
    }
}

fn own_weight(record: &Record) -> f64 {
    let text_bytes: usize = record.texts.iter().map(|group| 1 + group.1.len()).sum();
    let values = record.numbers.len() + (record.name.len() + record.layer.len() + text_bytes) / 4;
    record.all(10).count().max(values / VALUES_PER_SEGMENT).max(1) as f64
}

//! Expands a DXF drawing's blocks and lists the curves on the layers that show.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use glam::{DAffine3, DVec3};
use kurbo::BezPath;

use super::document::{Block, Document, Entity};
use super::geometry;
use super::records::Record;
use crate::base::message::{Outcome, Warnings, listed};
use crate::import::limits::{self, MAX_NESTING, SegmentBudget};

const FROZEN: u32 = 1;
const EXTERNAL_BLOCK: u32 = 4;

/// The curves in world x and y. `picked` holds layer names in lower case, or none for all that show.
pub(super) fn curves(
    document: &Document,
    picked: &[String],
    warnings: &mut Warnings,
) -> Outcome<Vec<BezPath>> {
    let (paper, model): (Vec<Entity>, Vec<Entity>) =
        document.entities.iter().partition(|it| it.record.number(67) == 1.0);
    let mut walk = Walk {
        document,
        picked,
        curves: Vec::new(),
        budget: SegmentBudget::default(),
        block_weights: HashMap::new(),
        skipped: BTreeMap::new(),
        missing_blocks: BTreeSet::new(),
    };
    // A sheet's frame is in other units than the model, so it is read only when it is all there is.
    let entities = if model.is_empty() {
        paper
    } else {
        let sheet = paper.iter().filter(|entity| entity.record.kind != "VIEWPORT");
        sheet.for_each(|_| walk.skip("in paper space"));
        model
    };
    SegmentBudget::default().spend(walk.weigh(&entities, 0)?, "blocks inserted")?;
    walk.draw(&entities, DAffine3::IDENTITY, "0", false)?;
    if !walk.skipped.is_empty() {
        let counts = walk.skipped.iter().map(|(kind, count)| format!("{count} {kind}"));
        warnings.add(format!("entities were left out: {}", listed(counts)));
    }
    if !walk.missing_blocks.is_empty() {
        warnings
            .add(format!("blocks that are not in the file were left out: {}", listed(walk.missing_blocks)));
    }
    Ok(walk.curves)
}

struct Walk<'a> {
    document: &'a Document<'a>,
    picked: &'a [String],
    curves: Vec<BezPath>,
    budget: SegmentBudget,
    block_weights: HashMap<&'a str, f64>,
    skipped: BTreeMap<&'a str, usize>,
    missing_blocks: BTreeSet<&'a str>,
}

impl<'a> Walk<'a> {
    fn skip(&mut self, kind: &'a str) {
        *self.skipped.entry(kind).or_default() += 1;
    }

    fn block_of(&self, insert: &Record) -> Option<&'a Block<'a>> {
        self.document
            .blocks
            .get(&insert.name.to_lowercase())
            .filter(|block| !block.record.has_flag(EXTERNAL_BLOCK))
    }

    /// About how many segments `entities` give with every layer on, found without expanding them.
    fn weigh(&mut self, entities: &[Entity<'a>], depth: usize) -> Outcome<f64> {
        if depth > MAX_NESTING {
            return Err(limits::too_deep("blocks"));
        }
        let mut total = 0.0;
        for &Entity { record, vertices } in entities {
            total += (vertices.len() + record.all(10).count()).max(1) as f64;
            let Some(block) = (record.kind == "INSERT").then(|| self.block_of(record)).flatten() else {
                continue;
            };
            let name = &*block.record.name;
            let weight = match self.block_weights.get(name) {
                Some(weight) if weight.is_nan() => {
                    return Err(format!("block \"{name}\" inserts itself; explode it"));
                }
                Some(&weight) => weight,
                None => {
                    self.block_weights.insert(name, f64::NAN);
                    self.weigh(&block.entities, depth + 1)?.max(1.0)
                }
            };
            self.block_weights.insert(name, weight);
            let (columns, rows) = array_size(record);
            total += weight * f64::from(columns) * f64::from(rows);
        }
        Ok(total)
    }

    /// Entities on layer 0 take the `outer_layer` of the `INSERT` that places them.
    fn draw(
        &mut self,
        entities: &[Entity<'a>],
        world_from_block: DAffine3,
        outer_layer: &str,
        is_outer_picked: bool,
    ) -> Outcome<()> {
        for &entity in entities.iter().filter(|entity| entity.record.number(60) == 0.0) {
            let record = entity.record;
            let layer =
                if entity.layer() == "0" { outer_layer.into() } else { entity.layer().to_lowercase() };
            let is_picked = self.picked.contains(&layer);
            let state = self.document.layers.get(&layer).filter(|_| !is_picked);
            // Freezing hides a whole block; switching off hides only what is on the layer.
            let is_off = record.kind != "INSERT" && state.is_some_and(|layer| layer.number(62) < 0.0);
            let is_wanted = self.picked.is_empty() || is_picked || is_outer_picked || record.kind == "INSERT";
            if is_off || state.is_some_and(|layer| layer.has_flag(FROZEN)) || !is_wanted {
                continue;
            }
            let fault = std::iter::once(record).chain(entity.vertices).find_map(|part| part.fault.as_ref());
            let curve = geometry::curve(entity, world_from_block);
            if let Some(fault) = fault.filter(|_| curve.is_some() || record.kind == "INSERT") {
                return Err(format!("{fault} where a number belongs; correct it or export it again"));
            }
            match curve.filter(BezPath::is_finite) {
                Some(curve) => {
                    self.budget.spend(curve.elements().len().saturating_sub(1) as f64, "blocks inserted")?;
                    self.curves.push(curve);
                }
                None if record.kind == "INSERT" => {
                    self.insert(record, world_from_block, &layer, is_picked || is_outer_picked)?;
                }
                None => self.skip(&record.kind),
            }
        }
        Ok(())
    }

    fn insert(
        &mut self,
        insert: &'a Record,
        world_from_outer: DAffine3,
        layer: &str,
        is_picked: bool,
    ) -> Outcome<()> {
        let Some(block) = self.block_of(insert) else {
            self.missing_blocks.insert(&insert.name);
            return Ok(());
        };
        let world_from_array = world_from_outer
            * geometry::block_from_object(insert)
            * DAffine3::from_translation(insert.point(10))
            * DAffine3::from_rotation_z(insert.number(50).to_radians());
        let cell_from_block =
            DAffine3::from_scale([41, 42, 43].map(|code| insert.number_or(code, 1.0)).into())
                * DAffine3::from_translation(-block.record.point(10));
        let (columns, rows) = array_size(insert);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let offset =
                DVec3::new(f64::from(column) * insert.number(44), f64::from(row) * insert.number(45), 0.0);
            let world_from_block = world_from_array * DAffine3::from_translation(offset) * cell_from_block;
            self.draw(&block.entities, world_from_block, layer, is_picked)?;
        }
        Ok(())
    }
}

/// Columns and rows.
fn array_size(insert: &Record) -> (u32, u32) {
    ((insert.number(70) as u32).max(1), (insert.number(71) as u32).max(1))
}

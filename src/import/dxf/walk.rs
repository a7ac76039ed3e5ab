//! Expands a DXF drawing's blocks and lists the marks on the layers that show.

use std::collections::{BTreeMap, BTreeSet};

use glam::{DAffine3, DVec3};
use kurbo::{BezPath, Rect, Shape};

use super::document::{Document, Entity};
use super::drafter::{self, Drafter, Pen};
use super::geometry::{self, from_above};
use super::records::Record;
use super::{colour, weight};
use crate::base::message::{Outcome, Warnings, listed};
use crate::curves::Contents;
use crate::curves::linework::{self, Mark, Role};
use crate::import::limits::SegmentBudget;
use crate::import::{Request, check_colour};
use crate::{Colour, Setting};

const FROZEN: u32 = 1;
/// Cutting a segment takes a step for each edge of the clip that it may cross: this many count as a segment.
const CLIP_EDGES_PER_SEGMENT: f64 = 64.0;

pub(super) struct Drawn {
    /// In world x and y.
    pub marks: Vec<Mark>,
    /// The least width of a polyline among them that is an area.
    pub narrowest: f64,
    pub contents: Contents,
}

/// Polylines up to `hairline` wide are lines.
pub(super) fn marks(
    document: &Document,
    request: Request,
    hairline: f64,
    warnings: &mut Warnings,
) -> Outcome<Drawn> {
    let (paper, model): (Vec<Entity>, Vec<Entity>) =
        document.entities.iter().partition(|it| it.record.number(67) == 1.0);
    let mut walk = Walk {
        document,
        request,
        picked: request.options.layers.iter().map(|name| name.to_lowercase()).collect(),
        drafter: Drafter::new(document, hairline),
        marks: Vec::new(),
        contents: Contents::default(),
        segments: 0.0,
        clip_budget: SegmentBudget::default(),
        skipped: BTreeMap::new(),
        missing_blocks: BTreeSet::new(),
        unclipped_blocks: BTreeSet::new(),
        unplotted_layers: BTreeSet::new(),
    };
    // A sheet's frame is in other units than the model, so it is read only when it is all there is.
    let entities = if model.is_empty() {
        paper
    } else {
        let sheet = paper.iter().filter(|entity| entity.record.kind != "VIEWPORT");
        sheet.for_each(|_| walk.skip("in paper space"));
        model
    };
    weight::check(document, &entities)?;
    let pen = Pen { world_from_block: DAffine3::IDENTITY, line_type: None };
    let top = Outer { pen, layer: "0", colour: colour::DEFAULT, is_picked: false, is_dimension: false };
    entities.iter().try_for_each(|&entity| walk.draw(entity, top))?;
    walk.report(warnings);
    check_colour(request.interpretation.colour, &walk.contents, !walk.marks.is_empty())?;
    Ok(Drawn { marks: walk.marks, narrowest: walk.drafter.narrowest, contents: walk.contents })
}

/// What the entities of a block take from the entity that places it.
#[derive(Clone, Copy)]
struct Outer<'a> {
    /// Its line type is that of the entities marked `BYBLOCK`.
    pen: Pen<'a>,
    /// The layer of those on layer 0.
    layer: &'a str,
    colour: Colour,
    is_picked: bool,
    is_dimension: bool,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    request: Request<'a>,
    /// In lower case. If there are none, all layers that show are read.
    picked: Vec<String>,
    drafter: Drafter<'a>,
    marks: Vec<Mark>,
    contents: Contents,
    /// All that were drawn, with those that a clip then removed.
    segments: f64,
    clip_budget: SegmentBudget,
    skipped: BTreeMap<&'a str, usize>,
    missing_blocks: BTreeSet<&'a str>,
    unclipped_blocks: BTreeSet<&'a str>,
    unplotted_layers: BTreeSet<&'a str>,
}

impl<'a> Walk<'a> {
    fn skip(&mut self, kind: &'a str) {
        *self.skipped.entry(kind).or_default() += 1;
    }

    fn report(&self, warnings: &mut Warnings) {
        if !self.skipped.is_empty() {
            let counts = self.skipped.iter().map(|(kind, count)| format!("{count} {kind}"));
            warnings.add(format!("entities were left out: {}", listed(counts)));
        }
        for (what, names) in [
            ("blocks that are not in the file were left out", &self.missing_blocks),
            ("blocks whose clips could not be resolved are drawn whole", &self.unclipped_blocks),
        ] {
            if !names.is_empty() {
                warnings.add(format!("{what}: {}", listed(names)));
            }
        }
        if !self.unplotted_layers.is_empty() {
            let (layers, setting) = (listed(&self.unplotted_layers), Setting::PlottedOnly);
            if !self.request.interpretation.plotted_only {
                warnings.add(format!(
                    "layers that do not plot were read: {layers}; leave them out with {setting}"
                ));
            } else if self.marks.is_empty() {
                warnings.add(format!("{setting} left out the layers {layers}"));
            }
        }
        self.drafter.report(warnings);
    }

    fn draw(&mut self, entity: Entity<'a>, outer: Outer<'a>) -> Outcome<()> {
        let record = entity.record;
        let name = if entity.layer() == "0" { outer.layer } else { entity.layer() };
        let layer = self.document.entry("LAYER", name);
        let is_picked = !self.picked.is_empty() && self.picked.contains(&name.to_lowercase());
        let state = layer.filter(|_| !is_picked);
        // A dimension's points are where it was measured, and do not show.
        let is_invisible = record.number(60) != 0.0 || (outer.is_dimension && record.kind == "POINT");
        if is_invisible || state.is_some_and(|layer| layer.has_flag(FROZEN)) {
            return Ok(());
        }
        let line_type = match record.text(6).filter(|name| !name.eq_ignore_ascii_case("BYLAYER")) {
            Some(name) if name.eq_ignore_ascii_case("BYBLOCK") => outer.pen.line_type,
            own => own.or_else(|| layer?.text(6)).and_then(|name| self.document.entry("LTYPE", name)),
        };
        let pen = Pen { line_type, ..outer.pen };
        let colour = colour::of(record, layer, outer.colour);
        let inner = Outer { pen, layer: name, colour, is_picked: is_picked || outer.is_picked, ..outer };
        // Freezing hides a whole block; switching off hides only what is on the layer.
        if record.kind == "INSERT" {
            drafter::check_numbers(entity)?;
            return self.insert(entity, inner);
        }
        if state.is_some_and(|layer| layer.number(62) < 0.0) || !(self.picked.is_empty() || inner.is_picked) {
            return Ok(());
        }
        let is_unplotted = !is_picked
            && (name.eq_ignore_ascii_case("Defpoints")
                || state.is_some_and(|it| it.number_or(290, 1.0) == 0.0));
        let first = self.marks.len();
        let is_left_out = is_unplotted && self.request.interpretation.plotted_only;
        if !is_left_out {
            if entity.places_block() {
                self.dimension(record, inner)
            } else {
                self.draw_plain(entity, inner)
            }?;
        }
        if is_unplotted && (is_left_out || self.marks.len() > first) {
            self.unplotted_layers.insert(layer.map_or(name, |layer| &layer.name));
        }
        Ok(())
    }

    /// Draws an entity that places no block.
    fn draw_plain(&mut self, entity: Entity<'a>, outer: Outer<'a>) -> Outcome<()> {
        self.request.progress.check().map_err(|error| error.to_string())?;
        let Some(marks) = self.drafter.marks(entity, outer.pen)? else {
            self.skip(match &*entity.record.kind {
                "SPLINE" => "SPLINE with invalid points, knots or weights",
                kind => kind,
            });
            return Ok(());
        };
        if !marks.is_empty() {
            self.contents.add_colour(outer.colour);
            self.contents.add_layer(
                self.document.entry("LAYER", outer.layer).map_or(outer.layer, |layer| &layer.name),
            );
        }
        let is_asked = self.request.interpretation.colour.is_none_or(|asked| asked.is_like(outer.colour));
        for mut mark in marks.into_iter().filter(|_| is_asked) {
            self.segments += mark.path.elements().len().saturating_sub(1) as f64;
            if outer.is_dimension && mark.role == Role::Edge {
                mark.role = Role::Line;
            }
            if mark.path.control_box().size().max_side() > 0.0 {
                self.marks.push(mark);
            }
        }
        check_segments(self.segments)
    }

    /// A dimension's lines, arrows and text are kept ready in a block.
    fn dimension(&mut self, record: &'a Record, mut outer: Outer<'a>) -> Outcome<()> {
        let Some(block) = self.document.block_of(record).filter(|_| record.fault.is_none()) else {
            self.skip(&record.kind);
            return Ok(());
        };
        outer.pen.world_from_block *=
            geometry::block_from_object(record) * DAffine3::from_translation(record.point(12));
        block.entities.iter().try_for_each(|&entity| self.draw(entity, Outer { is_dimension: true, ..outer }))
    }

    fn insert(&mut self, entity: Entity<'a>, outer: Outer<'a>) -> Outcome<()> {
        let insert = entity.record;
        let Some(block) = self.document.block_of(insert) else {
            self.missing_blocks.insert(&insert.name);
            return entity.attributes().try_for_each(|attribute| self.draw(attribute, outer));
        };
        let outer_from_array = geometry::block_from_object(insert)
            * DAffine3::from_translation(insert.point(10))
            * DAffine3::from_rotation_z(insert.number(50).to_radians());
        let cell_from_block =
            DAffine3::from_scale([41, 42, 43].map(|code| insert.number_or(code, 1.0)).into())
                * DAffine3::from_translation(-block.record.point(10));
        let placed = |outer_from_block: DAffine3| {
            let world_from_block = outer.pen.world_from_block * outer_from_block;
            Outer { pen: Pen { world_from_block, ..outer.pen }, ..outer }
        };
        let (clip, segments_before) = (self.document.clip_of(insert), self.segments);
        let ([columns, rows], step) =
            (weight::array_size(insert), DVec3::new(insert.number(44), insert.number(45), 0.0));
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let offset = step * DVec3::new(column.into(), row.into(), 0.0);
            let inner = placed(outer_from_array * DAffine3::from_translation(offset) * cell_from_block);
            let first = self.marks.len();
            block.entities.iter().try_for_each(|&entity| self.draw(entity, inner))?;
            // Attributes are stored where they stand in the first cell.
            let shifted = placed(DAffine3::from_translation(outer_from_array.transform_vector3(offset)));
            entity.attributes().try_for_each(|attribute| self.draw(attribute, shifted))?;
            if let Some(filter) = clip {
                self.clip(first, clip_boundary(filter, inner.pen.world_from_block), &insert.name)?;
            }
            if (column, row) == (0, 0) {
                let cells = f64::from(columns) * f64::from(rows);
                check_segments(segments_before + (self.segments - segments_before) * cells)?;
            }
        }
        Ok(())
    }

    /// Cuts the marks from `first` on, which `block` drew.
    fn clip(&mut self, first: usize, boundary: Option<BezPath>, block: &'a str) -> Outcome<()> {
        let count =
            |marks: &[Mark]| marks.iter().map(|mark| mark.path.elements().len()).sum::<usize>() as f64;
        let before = count(&self.marks[first..]);
        let edges = boundary.as_ref().map_or(0, |boundary| boundary.elements().len()) as f64;
        self.clip_budget
            .spend((before + edges) * (1.0 + edges / CLIP_EDGES_PER_SEGMENT), "clipped blocks")?;
        match boundary.and_then(|it| linework::clip(&self.marks[first..], &it, self.request.progress)) {
            Some(kept) => {
                self.segments += (count(&kept) - before).max(0.0);
                self.marks.splice(first.., kept);
            }
            None => drop(self.unclipped_blocks.insert(block)),
        }
        check_segments(self.segments)
    }
}

fn check_segments(count: f64) -> Outcome<()> {
    SegmentBudget::default().spend(count, "blocks inserted")
}

/// The boundary of a `SPATIAL_FILTER` in world x and y, or `None` if it is malformed.
fn clip_boundary(filter: &Record, world_from_block: DAffine3) -> Option<BezPath> {
    // Two matrices end the record: from the world as it was when the clip was made to the block, and to
    // the boundary's own plane. Each is three rows of four.
    let numbers: Vec<f64> = filter.all(40).collect();
    let matrix = |from_end: usize| {
        let rows = numbers.len().checked_sub(from_end).map(|start| &numbers[start..]);
        let columns = rows.map(|rows| std::array::from_fn(|at| rows[at % 3 * 4 + at / 3]));
        columns.map_or(DAffine3::IDENTITY, |columns| DAffine3::from_cols_array(&columns))
    };
    let boundary_from_world = Some(matrix(12)).filter(|matrix| matrix.matrix3.determinant().is_normal());
    let block_from_boundary = matrix(24) * boundary_from_world.map_or(DAffine3::IDENTITY, |it| it.inverse());
    let points: Vec<_> = filter.points(10).into_iter().map(from_above).collect();
    let boundary = match points[..] {
        [] | [_] => return None,
        [corner, opposite] => Rect::from_points(corner, opposite).to_path(0.0),
        _ => geometry::lines(points),
    };
    let boundary = geometry::flatten(world_from_block * block_from_boundary) * boundary;
    (boundary.is_finite() && filter.fault.is_none()).then_some(boundary)
}

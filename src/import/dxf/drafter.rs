//! The lines and areas that one DXF entity draws.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use kurbo::{Affine, BezPath, ParamCurve, PathSeg, Point, Shape};

use super::document::{Document, Entity};
use super::geometry::{self, from_above};
use super::line_type::{Pattern, Piece};
use super::polyline::{self, Polyline, Span};
use super::records::Record;
use super::text::Lettering;
use super::{hatch, ribbon, spline};
use crate::base::message::{Outcome, Warnings, listed};
use crate::curves::linework::{Mark, Role};
use crate::import::limits::SegmentBudget;

/// Past these, dashes are too fine to see, and CAD programs draw a continuous line as well.
const MAX_DASHES_IN_CURVE: f64 = 10_000.0;
const MAX_DASHES: f64 = 500_000.0;

/// What an entity is drawn with.
#[derive(Clone, Copy)]
pub(super) struct Pen<'a> {
    pub world_from_block: DAffine3,
    /// An `LTYPE`.
    pub line_type: Option<&'a Record>,
}

pub(super) struct Drafter<'a> {
    document: &'a Document<'a>,
    lettering: Lettering<'a>,
    line_type_scale: f64,
    /// A polyline up to this wide in the world is a line.
    hairline: f64,
    /// The least width in the world that was drawn as an area.
    pub narrowest: f64,
    dashes_left: f64,
    /// What was read already, for the further copies of a block.
    patterns: HashMap<*const Record, Option<Rc<Pattern>>>,
    hatches: HashMap<*const Record, Option<BezPath>>,
    /// The names for each warning.
    patterned_hatches: BTreeSet<&'a str>,
    too_fine: BTreeSet<&'a str>,
    with_symbols: BTreeSet<&'a str>,
}

impl<'a> Drafter<'a> {
    pub fn new(document: &'a Document<'a>, hairline: f64) -> Self {
        Self {
            document,
            lettering: Lettering::new(document),
            line_type_scale: document.variable("$LTSCALE").filter(|&scale| scale > 0.0).unwrap_or(1.0),
            hairline,
            narrowest: f64::INFINITY,
            dashes_left: MAX_DASHES,
            patterns: HashMap::new(),
            hatches: HashMap::new(),
            patterned_hatches: BTreeSet::new(),
            too_fine: BTreeSet::new(),
            with_symbols: BTreeSet::new(),
        }
    }

    pub fn report(&self, warnings: &mut Warnings) {
        for (what, names) in [
            ("hatch patterns are read as solid areas", &self.patterned_hatches),
            ("line types with too many dashes are drawn continuous", &self.too_fine),
            ("the letters and symbols in line types were left out", &self.with_symbols),
        ] {
            if !names.is_empty() {
                warnings.add(format!("{what}: {}", listed(names)));
            }
        }
        self.lettering.report(warnings);
    }

    /// In world x and y. `None` for an entity that is of another kind or is malformed.
    pub fn marks(&mut self, entity: Entity<'a>, pen: Pen<'a>) -> Outcome<Option<Vec<Mark>>> {
        let record = entity.record;
        let marks = match &*record.kind {
            "LWPOLYLINE" | "POLYLINE" => {
                let polyline = Polyline::new(entity, pen.world_from_block);
                let curve_count = polyline.iter().flat_map(|it| &it.spans).map(Span::curve_count).sum();
                SegmentBudget::default().spend(curve_count, "polylines")?;
                polyline.map(|polyline| self.polyline(&polyline, record, pen))
            }
            "LINE" | "ARC" | "CIRCLE" | "ELLIPSE" | "SPLINE" => {
                geometry::curve(record, pen.world_from_block).map(|path| vec![self.curve(path, record, pen)])
            }
            // One damaged label or hatch is no reason to refuse the drawing.
            _ if entity.records().any(|part| part.fault.is_some()) => None,
            "HATCH" => self.hatch(record, pen.world_from_block).map(|mark| vec![mark]),
            "SOLID" | "TRACE" => Some(vec![solid(record, pen.world_from_block)]),
            "LEADER" => self.leader(record, pen),
            "TEXT" | "MTEXT" | "ATTRIB" | "ATTDEF" => {
                let words = self.lettering.outlines(entity, pen.world_from_block)?;
                words.map(|words| words.into_iter().map(|path| Mark { path, role: Role::Solid }).collect())
            }
            _ => None,
        };
        if marks.is_some() {
            check_numbers(entity)?;
        }
        Ok(marks.filter(|marks| marks.iter().all(|mark| mark.path.is_finite())))
    }

    /// The pen's pattern and its scale in the world, if `length` is enough for a repeat and not too much.
    fn pattern(
        &mut self,
        record: &Record,
        pen: Pen<'a>,
        length: impl FnOnce() -> f64,
    ) -> Option<(Rc<Pattern>, f64)> {
        let line_type = pen.line_type?;
        let pattern = self.patterns.entry(line_type).or_insert_with(|| {
            if line_type.all(74).any(|kind| kind != 0.0) {
                self.with_symbols.insert(&line_type.name);
            }
            Pattern::new(line_type).map(Rc::new)
        });
        let pattern = pattern.clone()?;
        let scale = self.line_type_scale * record.all(48).find(|&scale| scale > 0.0).unwrap_or(1.0);
        let count = pattern.count(length(), scale);
        if count <= MAX_DASHES_IN_CURVE.min(self.dashes_left) {
            self.dashes_left -= count;
            return (count > 0.0).then_some((pattern, scale));
        }
        self.too_fine.insert(&line_type.name);
        None
    }

    fn curve(&mut self, path: BezPath, record: &Record, pen: Pen<'a>) -> Mark {
        // Lengths are found through squares, which would overflow.
        let is_in_range =
            || path.is_finite() && (1e-50..1e50).contains(&path.control_box().size().max_side());
        let length = || if is_in_range() { path.segments().map(|curve| curve.length()).sum() } else { 0.0 };
        let Some((pattern, scale)) = self.pattern(record, pen, length) else {
            return Mark { path, role: Role::Edge };
        };
        let curves: Vec<PathSeg> = path.segments().collect();
        let is_closed = path.elements()[0].end_point() == path.current_position();
        let mut dashes = BezPath::new();
        for run in pattern.apply(&curves, scale, is_closed) {
            dashes.move_to(run[0].start());
            dashes.extend(run.iter().map(PathSeg::as_path_el));
        }
        Mark { path: dashes, role: Role::Line }
    }

    fn polyline(&mut self, polyline: &Polyline, record: &Record, pen: Pen<'a>) -> Vec<Mark> {
        let Polyline { spans, world_from_plane, is_closed, has_one_pattern } = polyline;
        let (enlargement, hairline) = (world_from_plane.determinant().abs().sqrt(), self.hairline);
        let length = || enlargement * spans.iter().map(Piece::length).sum::<f64>();
        let dashes = self.pattern(record, pen, length).map(|(pattern, scale)| {
            if *has_one_pattern {
                return pattern.apply(spans, scale / enlargement, *is_closed);
            }
            // Dashes that meet at a vertex are one, with a mitre.
            let mut runs: Vec<Vec<Span>> = Vec::new();
            for run in spans.chunks(1).flat_map(|span| pattern.apply(span, scale / enlargement, false)) {
                match runs
                    .last_mut()
                    .filter(|last| last[last.len() - 1].to.distance(run[0].from) <= 1e-9 * run[0].length())
                {
                    Some(last) => last.extend(run),
                    None => runs.push(run),
                }
            }
            runs
        });
        let dashes = dashes.filter(|runs| runs.len() > 1 || (*has_one_pattern && *is_closed));
        let role = if dashes.is_some() { Role::Line } else { Role::Edge };

        let width = |span: &Span| enlargement * span.widths[0].max(span.widths[1]);
        let is_wide = |span: &Span| width(span) > hairline;
        self.narrowest = spans.iter().filter(|span| is_wide(span)).map(width).fold(self.narrowest, f64::min);
        let mut marks = Vec::new();
        for run in dashes.as_deref().unwrap_or(std::slice::from_ref(spans)) {
            for part in run.chunk_by(|a, b| is_wide(a) == is_wide(b)) {
                let (path, role) = if is_wide(&part[0]) {
                    (ribbon::outline(part, part[0].from == part[part.len() - 1].to), Role::Solid)
                } else {
                    (polyline::centreline(part), role)
                };
                marks.push(Mark { path: *world_from_plane * path, role });
            }
        }
        marks
    }

    fn hatch(&mut self, record: &'a Record, world_from_block: DAffine3) -> Option<Mark> {
        let boundary = self.hatches.entry(record).or_insert_with(|| hatch::boundary(record)).as_ref()?;
        if record.number_or(70, 1.0) == 0.0 {
            self.patterned_hatches.insert(&record.name);
        }
        // Colour 7 is white only on a dark screen. A true colour overrides the index.
        let true_colour = record.all(420).next().map(|colour| colour as i64 & 0xFF_FFFF);
        let is_white = true_colour.map_or(record.number(62) == 255.0, |colour| colour == 0xFF_FFFF);
        let plane = geometry::plane(record, DVec3::Z * record.number(30), world_from_block);
        Some(Mark { path: plane * boundary, role: Role::Hatch { is_white } })
    }

    fn leader(&mut self, record: &Record, pen: Pen<'a>) -> Option<Vec<Mark>> {
        let place = |point| from_above(pen.world_from_block.transform_point3(point));
        let points = record.points(10);
        let path = if record.number(72) == 1.0 {
            spline::through(points, [None; 2], false, place)?
        } else {
            geometry::lines(points.into_iter().map(place))
        };
        let first = path.segments().next()?;
        let mut marks = vec![Mark { role: Role::Line, ..self.curve(path, record, pen) }];
        let heading = (first.eval(0.05) - first.start()).normalize();
        if record.number_or(71, 1.0) != 0.0 && heading.is_finite() {
            let style = self.document.entry("DIMSTYLE", record.text(3).unwrap_or("Standard").trim());
            // Extended data overrides the style, in pairs of a code and its value.
            let setting = |code: u16| {
                let is_override = |pair: &&[(u16, f64)]| pair[0] == (1070, code.into()) && pair[1].0 == 1040;
                let own = record.numbers.windows(2).find(is_override).map(|pair| pair[1].1);
                own.or_else(|| style?.all(code).next()).filter(|&value| value > 0.0)
            };
            let enlargement = geometry::flatten(pen.world_from_block).determinant().abs().sqrt();
            let back = heading * enlargement * setting(41).unwrap_or(0.18) * setting(40).unwrap_or(1.0);
            let tip = first.start();
            let corners = [tip, tip + back + back.turn_90() / 6.0, tip + back - back.turn_90() / 6.0];
            marks.push(Mark { path: geometry::lines(corners), role: Role::Solid });
        }
        Some(marks)
    }
}

pub(super) fn check_numbers(entity: Entity) -> Outcome<()> {
    // An attribute is an entity of its own.
    match entity.records().take_while(|part| part.kind != "ATTRIB").find_map(|part| part.fault.as_ref()) {
        Some(fault) => Err(format!("{fault} where a number belongs; correct it or export it again")),
        None => Ok(()),
    }
}

/// A `SOLID` or `TRACE`. Its corners come in a zigzag, and a triangle may lack the fourth.
fn solid(record: &Record, world_from_block: DAffine3) -> Mark {
    let fourth = if record.all(13).next().is_some() { 13 } else { 12 };
    let plane: Affine = geometry::plane(record, DVec3::Z * record.number(30), world_from_block);
    let corners: [Point; 4] = [10, 11, fourth, 12].map(|code| plane * from_above(record.point(code)));
    let [a, b, c] = [1, 2, 3].map(|at| corners[at] - corners[0]);
    let path = geometry::lines(corners);
    let is_flat = a.cross(b).abs() + b.cross(c).abs() + c.cross(a).abs()
        <= 1e-9 * path.bounding_box().size().max_side().powi(2);
    Mark { path, role: if is_flat { Role::Line } else { Role::Solid } }
}

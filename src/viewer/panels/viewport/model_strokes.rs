//! Strokes that lie on the model itself and not on a page: drawing, erasing, combing and masking.

use egui::{Color32, Painter, Pos2, Stroke, Vec2, pos2};
use glam::DVec3;
use kurbo::{Circle, ParamCurve, Point, Rect, Shape};

use super::picker::Picker;
use super::strokes::{ERASER_RADIUS, FREEHAND_TOLERANCE, sweep, swell_share};
use crate::curves::{Segment, fit, freehand};
use crate::generate::field::{FieldKind, FieldRecipe};
use crate::mesh::SurfaceCurve;
use crate::scene::Scene;
use crate::viewer::commands::GenerateCommand;
use crate::viewer::state::drafts::Drafts;
use crate::viewer::state::generation::Brush;
use crate::viewer::state::{State, Tool};

/// In the window's points, as is the next.
const MASK_RADIUS: f32 = 22.0;
const STEP: f64 = 4.0;
/// A step that is this many times as long on the model as it would be face on has left one surface for another.
const JUMP_RATIO: f64 = 8.0;

/// A point of the model under the pointer, and the length there of a point of the window.
fn model_hit(picker: &Picker, position: Pos2) -> Option<(DVec3, f64)> {
    let point = picker.hit(position)?.position;
    let [here, beside] =
        [position, position + Vec2::RIGHT].map(|position| picker.pose.ray(picker.clip(position)));
    let angle = here.direction.normalize().distance(beside.direction.normalize());
    Some((point, angle * point.distance(here.origin)))
}

/// The parts of a path in the window that lie on one surface each.
fn runs(picker: &Picker, path: &[Segment], step: f64) -> Vec<Vec<DVec3>> {
    let along = |segment: &Segment| {
        let (quad, count) = (segment.to_quad(), (segment.rough_length() / step).ceil().max(1.0));
        (1..=count as u32).map(move |index| quad.eval(f64::from(index) / count))
    };
    let points = path.first().map(|first| first.to_quad().p0).into_iter().chain(path.iter().flat_map(along));
    let hits = Vec::from_iter(points.map(|point| model_hit(picker, pos2(point.x as f32, point.y as f32))));
    let runs = hits.chunk_by(|one, next| {
        one.zip(*next).is_some_and(|(one, next)| one.0.distance(next.0) < JUMP_RATIO * step * one.1)
    });
    runs.filter(|run| run.len() > 1).map(|run| run.iter().flatten().map(|hit| hit.0).collect()).collect()
}

fn point(position: Pos2) -> Point {
    Point::new(position.x.into(), position.y.into())
}

fn smoothed(positions: &[Pos2]) -> Vec<Segment> {
    freehand::fit(&Vec::from_iter(positions.iter().copied().map(point)), FREEHAND_TOLERANCE)
}

/// A drag with a drawing tool, on a layer that covers the model.
pub struct ModelDrag {
    tool: Tool,
    swells: bool,
    positions: Vec<Pos2>,
    /// How many drawn curves there were before it.
    earlier: usize,
}

impl ModelDrag {
    pub fn begin(state: &State, start: Pos2, scene: &Scene) -> Self {
        Self {
            tool: state.tool,
            swells: state.pen_swells,
            positions: vec![start],
            earlier: scene.edits.on_model.drawn.len(),
        }
    }

    pub fn drag(&mut self, picker: &Picker, position: Pos2, scene: &mut Scene) {
        let (last, edits) = (self.positions[self.positions.len() - 1], &mut scene.edits.on_model);
        self.positions.extend(sweep(last, position).map(|step| step.0));
        let [start, end] = [self.positions[0], position].map(point);
        // Each of these is one smooth curve.
        let paths: Vec<Vec<Segment>> = match self.tool {
            Tool::Erase => {
                let grown = scene.source.model_curves().map_or(&[][..], |grown| &grown.curves);
                for (point, scale) in sweep(last, position).filter_map(|step| model_hit(picker, step.0)) {
                    edits.erase(grown, point, f64::from(ERASER_RADIUS) * scale);
                }
                return;
            }
            Tool::Circle => {
                vec![fit::segments(Circle::new(start, start.distance(end)).path_segments(0.01), 0.01)]
            }
            Tool::Rectangle => fit::segments(Rect::from_points(start, end).path_segments(0.01), 0.01)
                .into_iter()
                .map(|side| vec![side])
                .collect(),
            Tool::Line => vec![vec![Segment::Line(kurbo::Line::new(start, end))]],
            _ => vec![smoothed(&self.positions)],
        };
        let width_px = 2.0 * picker.engraving.cut().width_px;
        let curve = |points: Vec<DVec3>| {
            let curve = SurfaceCurve::new(points);
            let last = curve.points.len() as f64 - 1.0;
            let widths =
                (0..curve.points.len()).map(|index| (width_px * swell_share(index as f64 / last)) as f32);
            SurfaceCurve { widths_px: widths.filter(|_| self.swells).collect(), ..curve }
        };
        edits.drawn.truncate(self.earlier);
        let curves = paths.iter().flat_map(|path| runs(picker, path, STEP)).map(curve);
        edits.drawn.extend(curves.filter(|curve| curve.points.len() > 1));
        scene.shaping.stroke_widths |= self.swells;
    }
}

/// A drag that steers or masks what the Generate tab grows. It takes effect as it ends.
pub struct BrushDrag {
    brush: Brush,
    positions: Vec<Pos2>,
}

impl BrushDrag {
    pub fn begin(brush: Brush, start: Pos2) -> Self {
        Self { brush, positions: vec![start] }
    }

    pub fn drag(&mut self, position: Pos2) {
        self.positions.extend(sweep(self.positions[self.positions.len() - 1], position).map(|step| step.0));
    }

    pub fn paint(&self, painter: &Painter) {
        match self.brush {
            Brush::Comb => painter
                .extend([egui::Shape::line(self.positions.clone(), Stroke::new(2.0, Color32::LIGHT_BLUE))]),
            Brush::Mask => painter.extend(
                self.positions
                    .iter()
                    .map(|&at| egui::Shape::circle_filled(at, MASK_RADIUS, Color32::from_black_alpha(24))),
            ),
        }
    }

    /// `None` if it missed the model.
    pub fn finish(&self, picker: &Picker, drafts: &Drafts) -> Option<GenerateCommand> {
        if self.brush == Brush::Mask {
            let mut mask = drafts.mask.clone();
            for (centre, scale) in self.positions.iter().filter_map(|&position| model_hit(picker, position)) {
                let radius = f64::from(MASK_RADIUS) * scale;
                let is_new = mask
                    .painted
                    .last()
                    .is_none_or(|last| DVec3::from_slice(last).distance(centre) > 0.25 * radius);
                mask.painted.extend(is_new.then(|| ((1e4 * centre.extend(radius)).round() / 1e4).to_array()));
            }
            return (mask != drafts.mask).then_some(GenerateCommand::SetMask(mask));
        }
        let from_mesh = picker.engraving.mesh().file.from_mesh;
        let in_file = |run: Vec<DVec3>| {
            Vec::from_iter(run.into_iter().map(|point| from_mesh.transform_point3(point).to_array()))
        };
        let new =
            Vec::from_iter(runs(picker, &smoothed(&self.positions), 4.0 * STEP).into_iter().map(in_file));
        let field = drafts.recipe().field().cloned().unwrap_or(FieldKind::Curvature.crossed());
        let earlier = if let FieldKind::CombedOnModel(strokes) = &field.kind { &strokes[..] } else { &[] };
        let combed = FieldRecipe {
            symmetry: field.symmetry,
            ..FieldKind::CombedOnModel([earlier, &new].concat()).into()
        };
        (!new.is_empty()).then_some(GenerateCommand::SetField(Some(combed)))
    }
}

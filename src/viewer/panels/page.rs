//! The flat page: curves as they are generated, over their field or photograph. The field is edited here.

use egui::{
    Align2, Color32, CursorIcon, Event, FontId, PointerButton, Pos2, Rect, Sense, Stroke, Ui, pos2, vec2,
};
use kurbo::{Point, Size};

use super::controls::is_covered;
use super::theme::{ACCENT, INSET};
use crate::generate::field::{FieldKind, FieldRecipe, Symmetry};
use crate::generate::recipe::FieldUse;
use crate::viewer::commands::{Command, GenerateCommand};
use crate::viewer::log;
use crate::viewer::state::State;
use crate::viewer::state::generation::Generation;

/// In points, as are the next two.
const MARGIN: f32 = 36.0;
const HANDLE_RADIUS: f32 = 9.0;
const COMB_STEP: f32 = 8.0;
const COMBED: Color32 = Color32::from_rgb(110, 200, 255);

enum Drag {
    /// By its index in [`handles`].
    Handle(usize),
    /// The stroke so far, on the screen.
    Comb(Vec<Pos2>),
}

#[derive(Default)]
pub struct PageView {
    drag: Option<Drag>,
}

impl PageView {
    pub fn end_drag(&mut self) {
        self.drag = None;
    }

    /// The field can be edited only while the page is pinned.
    pub fn show(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
        let Generation { drafts, backdrop, preview, .. } = &state.generation;
        let room = ui.available_rect_before_wrap();
        let response = ui.allocate_rect(room, Sense::drag());
        let preview = preview.as_ref().filter(|preview| preview.generator == drafts.recipe().about().name);
        let page = backdrop.image.as_ref().map(|(_, page)| *page).or(preview.map(|preview| preview.page));
        let page = page.unwrap_or(drafts.field_page(state.page()));
        let size = vec2(page.width as f32, page.height as f32);
        let scale = ((room.size() - egui::Vec2::splat(2.0 * MARGIN)) / size).min_elem();
        ui.painter().rect_filled(room, 0.0, INSET);
        if scale <= 0.0 {
            return;
        }
        let sheet = Rect::from_center_size(room.center(), scale * size);
        log::control(ui.ctx(), "Page", sheet);
        let painter = ui.painter_at(sheet);
        painter.rect_filled(sheet, 0.0, Color32::from_gray(44));
        if let Some((texture, _)) = &backdrop.image {
            // A field is dimmed, so that the curves stand out.
            let tint = Color32::from_gray(if drafts.is_tracer() { 255 } else { 135 });
            painter.image(texture.id(), sheet, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), tint);
        }
        let colour = if drafts.is_tracer() { Color32::from_rgb(0, 235, 190) } else { ACCENT };
        for line in preview.iter().flat_map(|preview| &preview.lines) {
            painter.line(on_screen(line, page, sheet), Stroke::new(1.4, colour));
        }
        if !state.is_page_pinned() || drafts.recipe().about().field == FieldUse::Never {
            return;
        }
        let hint = "Drag across the page to comb the field, or drag a handle to move it";
        let below = sheet.center_bottom() + vec2(0.0, 0.5 * MARGIN);
        ui.painter().text(
            below,
            Align2::CENTER_CENTER,
            hint,
            FontId::proportional(13.0),
            ui.visuals().text_color(),
        );
        if response.hovered() {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        let (mut field, page) = (drafts.recipe().field().cloned(), drafts.field_page(state.page()));
        self.read_pointer(ui, sheet, page, &mut field);
        self.paint_handles(&ui.painter_at(room), sheet, page, &mut field);
        if field.as_ref() != drafts.recipe().field() {
            commands.push(Command::Generate(GenerateCommand::SetField(field)));
        }
    }

    /// Reads every event, since a slow frame may receive a whole stroke.
    fn read_pointer(&mut self, ui: &Ui, sheet: Rect, page: Size, field: &mut Option<FieldRecipe>) {
        let share = |pos: Pos2| <[f32; 2]>::from((pos - sheet.min) / sheet.size()).map(f64::from);
        for event in ui.input(|input| input.events.clone()) {
            match (event, &mut self.drag) {
                (Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. }, _) => {
                    let is_hit = |place: &&mut [f64; 2]| {
                        share_on_screen(sheet, **place).distance(pos) < 1.5 * HANDLE_RADIUS
                    };
                    let handle = handles(field).iter().position(is_hit).map(Drag::Handle);
                    let comb = sheet.contains(pos).then(|| Drag::Comb(vec![pos]));
                    self.drag = handle.or(comb).filter(|_| !is_covered(ui, pos));
                }
                (Event::PointerMoved(pos), Some(Drag::Handle(index))) => {
                    if let Some(place) = handles(field).get_mut(*index) {
                        **place = share(sheet.clamp(pos)).map(|share| (1e3 * share).round() / 1e3);
                    }
                }
                (Event::PointerMoved(pos), Some(Drag::Comb(stroke)))
                    if stroke.last().is_none_or(|last| last.distance(pos) >= COMB_STEP) =>
                {
                    stroke.push(pos);
                }
                (Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }, drag) => {
                    if let Some(Drag::Comb(stroke)) = drag.take()
                        && stroke.len() > 1
                    {
                        let tenths = |value: f64| (10.0 * value).round() / 10.0;
                        let on_page =
                            |[x, y]: [f64; 2]| Point::new(tenths(x * page.width), tenths(y * page.height));
                        comb(field, stroke.into_iter().map(share).map(on_page).collect());
                    }
                }
                _ => {}
            }
        }
    }

    fn paint_handles(
        &self,
        painter: &egui::Painter,
        sheet: Rect,
        page: Size,
        field: &mut Option<FieldRecipe>,
    ) {
        let pen = Stroke::new(2.5, COMBED);
        if let Some(FieldRecipe { kind: FieldKind::Combed(strokes), .. }) = field {
            for stroke in strokes {
                painter.line(on_screen(stroke, page, sheet), pen);
            }
        }
        if let Some(Drag::Comb(stroke)) = &self.drag {
            painter.line(stroke.clone(), pen);
        }
        for place in handles(field) {
            painter.circle(
                share_on_screen(sheet, *place),
                HANDLE_RADIUS,
                Color32::from_black_alpha(170),
                pen,
            );
        }
    }
}

/// Adds a stroke to a combed field, or starts one.
fn comb(field: &mut Option<FieldRecipe>, stroke: Vec<Point>) {
    if let Some(FieldRecipe { kind: FieldKind::Combed(strokes), .. }) = field {
        return strokes.push(stroke);
    }
    // People comb back and forth, so a stroke's direction is ignored.
    let symmetry = field.as_ref().and_then(|field| field.symmetry).max(Some(Symmetry::Unsigned));
    *field = Some(FieldRecipe { symmetry, ..FieldKind::Combed(vec![stroke]).into() });
}

/// The points that can be dragged: the field's centre or poles, as shares of the page.
fn handles(field: &mut Option<FieldRecipe>) -> Vec<&mut [f64; 2]> {
    match field.as_mut().map(|field| &mut field.kind) {
        Some(FieldKind::Radial(at) | FieldKind::Circular(at)) => vec![at],
        Some(FieldKind::Poles(poles)) => poles.iter_mut().map(|pole| &mut pole.at).collect(),
        _ => Vec::new(),
    }
}

fn share_on_screen(sheet: Rect, share: [f64; 2]) -> Pos2 {
    sheet.lerp_inside(share.map(|share| share as f32))
}

/// Leaves out points that are too close to tell apart.
fn on_screen(line: &[Point], page: Size, sheet: Rect) -> Vec<Pos2> {
    let mut points: Vec<Pos2> = line
        .iter()
        .map(|point| share_on_screen(sheet, [point.x / page.width, point.y / page.height]))
        .collect();
    let end = points.pop();
    points.dedup_by(|next, kept| next.distance_sq(*kept) < 9.0);
    points.extend(end);
    points
}

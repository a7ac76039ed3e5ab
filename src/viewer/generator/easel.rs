//! The flat page: curves as they grow, over their field or photograph, and the field's handles and comb.

use egui::{
    Align2, Color32, ColorImage, CursorIcon, Event, FontId, PointerButton, Pos2, Rect, Sense, Stroke,
    TextureHandle, Ui, pos2, vec2,
};
use image::RgbImage;
use kurbo::{ParamCurve, Point, Size};

use super::{Drafts, Kind};
use crate::curves::{Segment, paths};
use crate::generate::field::{FieldKind, FieldRecipe, Symmetry};
use crate::scene::Generated;
use crate::viewer::controls::is_covered;
use crate::viewer::log;
use crate::viewer::theme::{ACCENT, WELL};
use crate::viewer::workshop::Chore;

/// In points, as are the next two.
const MARGIN: f32 = 36.0;
const HANDLE_RADIUS: f32 = 9.0;
const COMB_STEP: f32 = 8.0;
const COMBED: Color32 = Color32::from_rgb(110, 200, 255);

/// Polylines in page px.
pub(super) struct Sketch {
    pub kind: Kind,
    pub page: Size,
    pub lines: Vec<Vec<Point>>,
}

impl Sketch {
    pub fn of(curves: &Generated) -> Self {
        let flattened = |path: &[Segment]| {
            let along = |segment: &Segment| [0.25, 0.5, 0.75, 1.0].map(|t| segment.to_quad().eval(t));
            std::iter::once(path[0].to_quad().p0).chain(path.iter().flat_map(along)).collect()
        };
        let lines = paths(curves.network().strokes()).map(flattened).collect();
        Self { kind: Kind::of(&curves.recipe), page: curves.network().page(), lines }
    }
}

/// What the pointer holds.
enum Grip {
    /// A place of the field, by its index.
    Handle(usize),
    /// A stroke so far, on the screen.
    Comb(Vec<Pos2>),
}

#[derive(Default)]
pub(super) struct Easel {
    pub sketch: Option<Sketch>,
    backdrop: Option<(TextureHandle, Size)>,
    /// What the backdrop shows, or soon will.
    subject: Option<(Drafts, Size)>,
    painting: Option<Chore<Option<(RgbImage, Size)>>>,
    grip: Option<Grip>,
}

impl Easel {
    pub fn is_working(&self) -> bool {
        self.painting.is_some()
    }

    /// Drops a backdrop that nobody waits for any more.
    pub fn put_away(&mut self) {
        self.grip = None;
        if self.painting.take().is_some() {
            self.subject = None;
        }
    }

    /// Returns whether the user changed the field, which they can if it `is_pinned`.
    pub fn show(&mut self, ui: &mut Ui, drafts: &mut Drafts, engraved: Size, is_pinned: bool) -> bool {
        let room = ui.available_rect_before_wrap();
        let response = ui.allocate_rect(room, Sense::drag());
        self.update_backdrop(ui.ctx(), drafts, engraved, is_pinned);
        let sketch = self.sketch.as_ref().filter(|sketch| sketch.kind == drafts.kind);
        let page = self.backdrop.as_ref().map(|(_, page)| *page).or(sketch.map(|sketch| sketch.page));
        let page = page.unwrap_or(drafts.page(engraved));
        let size = vec2(page.width as f32, page.height as f32);
        let scale = ((room.size() - egui::Vec2::splat(2.0 * MARGIN)) / size).min_elem();
        ui.painter().rect_filled(room, 0.0, WELL);
        if scale <= 0.0 {
            return false;
        }
        let sheet = Rect::from_center_size(room.center(), scale * size);
        log::control(ui.ctx(), "Page", sheet);
        let painter = ui.painter_at(sheet);
        painter.rect_filled(sheet, 0.0, Color32::from_gray(44));
        if let Some((texture, _)) = &self.backdrop {
            // A field recedes, so that the curves stand out.
            let tint = Color32::from_gray(if drafts.kind == Kind::Trace { 255 } else { 135 });
            painter.image(texture.id(), sheet, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), tint);
        }
        let colour = if drafts.kind == Kind::Trace { Color32::from_rgb(0, 235, 190) } else { ACCENT };
        for line in sketch.iter().flat_map(|sketch| &sketch.lines) {
            painter.line(on_screen(line, page, sheet), Stroke::new(1.4, colour));
        }
        if !is_pinned || drafts.kind == Kind::Trace {
            return false;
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
        let (mut field, page) = (drafts.field().cloned(), drafts.page(engraved));
        self.steer(ui, sheet, page, &mut field);
        self.paint_steering(&ui.painter_at(room), sheet, page, &mut field);
        let is_changed = field.as_ref() != drafts.field();
        if is_changed {
            drafts.set_field(field);
            ui.ctx().request_repaint();
        }
        is_changed
    }

    fn update_backdrop(&mut self, context: &egui::Context, drafts: &Drafts, engraved: Size, is_pinned: bool) {
        if let Some(outcome) = self.painting.as_ref().and_then(|chore| chore.task.outcome()) {
            self.painting = None;
            // The run itself reports what is wrong with a field or a photograph.
            self.backdrop = outcome.ok().flatten().map(|(image, page)| {
                let image = ColorImage::from_rgb([image.width() as usize, image.height() as usize], &image);
                (context.load_texture("backdrop", image, egui::TextureOptions::LINEAR), page)
            });
            log::event(format_args!("backdrop"));
        }
        let subject = (drafts.for_backdrop(), if drafts.kind == Kind::Grain { engraved } else { Size::ZERO });
        if self.subject.as_ref() == Some(&subject) || (self.painting.is_some() && self.grip.is_some()) {
            return;
        }
        if !(is_pinned && self.subject.as_ref().is_some_and(|(old, _)| old.kind == drafts.kind)) {
            self.backdrop = None;
        }
        // The field of fibres would take as long again as the run that is being watched.
        if !is_pinned && drafts.kind == Kind::Streamlines && drafts.field().is_none() {
            (self.subject, self.painting) = (None, None);
            return;
        }
        let wanted = subject.0.clone();
        self.painting = Some(Chore::start(context, "", move |progress| wanted.backdrop(engraved, progress)));
        self.subject = Some(subject);
    }

    /// Reads every event, since a slow frame may hold a whole stroke.
    fn steer(&mut self, ui: &Ui, sheet: Rect, page: Size, field: &mut Option<FieldRecipe>) {
        let share = |pos: Pos2| <[f32; 2]>::from((pos - sheet.min) / sheet.size()).map(f64::from);
        for event in ui.input(|input| input.events.clone()) {
            match (event, &mut self.grip) {
                (Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, .. }, _) => {
                    let is_hit =
                        |place: &&mut [f64; 2]| place_on(sheet, **place).distance(pos) < 1.5 * HANDLE_RADIUS;
                    let handle = places(field).iter().position(is_hit).map(Grip::Handle);
                    let comb = sheet.contains(pos).then(|| Grip::Comb(vec![pos]));
                    self.grip = handle.or(comb).filter(|_| !is_covered(ui, pos));
                }
                (Event::PointerMoved(pos), Some(Grip::Handle(index))) => {
                    if let Some(place) = places(field).get_mut(*index) {
                        **place = share(sheet.clamp(pos)).map(|share| (1e3 * share).round() / 1e3);
                    }
                }
                (Event::PointerMoved(pos), Some(Grip::Comb(stroke)))
                    if stroke.last().is_none_or(|last| last.distance(pos) >= COMB_STEP) =>
                {
                    stroke.push(pos);
                }
                (Event::PointerButton { button: PointerButton::Primary, pressed: false, .. }, grip) => {
                    if let Some(Grip::Comb(stroke)) = grip.take()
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

    fn paint_steering(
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
        if let Some(Grip::Comb(stroke)) = &self.grip {
            painter.line(stroke.clone(), pen);
        }
        for place in places(field) {
            painter.circle(place_on(sheet, *place), HANDLE_RADIUS, Color32::from_black_alpha(170), pen);
        }
    }
}

/// Adds a stroke to a combed field, or starts one.
fn comb(field: &mut Option<FieldRecipe>, stroke: Vec<Point>) {
    if let Some(FieldRecipe { kind: FieldKind::Combed(strokes), .. }) = field {
        return strokes.push(stroke);
    }
    // People comb back and forth, so a stroke has no sign.
    let symmetry = field.as_ref().and_then(|field| field.symmetry).max(Some(Symmetry::Unsigned));
    *field = Some(FieldRecipe { symmetry, ..FieldKind::Combed(vec![stroke]).into() });
}

/// The field's centre or poles, as shares of the page.
fn places(field: &mut Option<FieldRecipe>) -> Vec<&mut [f64; 2]> {
    match field.as_mut().map(|field| &mut field.kind) {
        Some(FieldKind::Radial(at) | FieldKind::Circular(at)) => vec![at],
        Some(FieldKind::Poles(poles)) => poles.iter_mut().map(|pole| &mut pole.at).collect(),
        _ => Vec::new(),
    }
}

fn place_on(sheet: Rect, share: [f64; 2]) -> Pos2 {
    sheet.lerp_inside(share.map(|share| share as f32))
}

/// Leaves out points that are too close to tell apart.
fn on_screen(line: &[Point], page: Size, sheet: Rect) -> Vec<Pos2> {
    let mut points: Vec<Pos2> =
        line.iter().map(|point| place_on(sheet, [point.x / page.width, point.y / page.height])).collect();
    let end = points.pop();
    points.dedup_by(|next, kept| next.distance_sq(*kept) < 9.0);
    points.extend(end);
    points
}

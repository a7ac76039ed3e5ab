//! Turns the pointer's input on the picture into camera moves, strokes and moves of the label.

use egui::{Event, LayerId, Order, PointerButton, Pos2, Response, Sense, Ui};
use glam::DVec2;

use super::model_strokes::{BrushDrag, ModelDrag};
use super::picker::Picker;
use super::place::{CLICK_DISTANCE, LabelDrag};
use super::strokes::StrokeDrag;
use super::{navigate, split};
use crate::engraving::Engraving;
use crate::scene::Scene;
use crate::viewer::commands::{Command, LayerCommand};
use crate::viewer::log;
use crate::viewer::panels::controls::is_covered;
use crate::viewer::panels::edit_scene;
use crate::viewer::state::status::Message;
use crate::viewer::state::{NewLabel, State, Tool};

const DEGREES_PER_POINT: f64 = 0.35;
/// Scrolling this far magnifies by e.
const SCROLL_POINTS: f64 = 280.0;

enum Gesture {
    /// With the relief as it was, if that has parallax. A stroke would stray if it landed in its own groove.
    Stroke(StrokeDrag, Option<Box<Engraving>>),
    Label(Box<LabelDrag>),
    OnModel(ModelDrag),
    Brush(BrushDrag),
}

#[derive(Default)]
pub struct Pointer {
    gesture: Option<Gesture>,
    /// Where a press began that may turn out to be a click on a layer.
    press: Option<Pos2>,
}

impl Pointer {
    /// Takes the rest of the window for the picture, and returns that area unless it is empty.
    pub fn read(&mut self, ui: &mut Ui, state: &State, commands: &mut Vec<Command>) -> Option<Response> {
        let rect = ui.available_rect_before_wrap();
        if (rect.size() * ui.pixels_per_point()).min_elem() < 1.0 {
            return None;
        }
        log::control(ui.ctx(), "Viewport", rect);
        let response = ui.allocate_rect(rect, Sense::drag());
        edit_scene(state, commands, |scene, commands| {
            let picker = Picker::new(&state.live.engraving, rect);
            if !self.use_tool(ui, &picker, state, scene, commands) {
                navigate(ui, &response, &picker, scene);
            }
        });
        if let Some(Gesture::Brush(brush)) = &self.gesture {
            brush.paint(
                &ui.ctx().layer_painter(LayerId::new(Order::Foreground, response.id)).with_clip_rect(rect),
            );
        }
        let moved =
            split::shown(state).and_then(|share| split::drag(ui, rect, share).filter(|&new| new != share));
        commands.extend(moved.map(Command::MoveSplit));
        Some(response)
    }

    /// Returns whether the tool took the pointer's input.
    fn use_tool(
        &mut self,
        ui: &Ui,
        picker: &Picker,
        state: &State,
        scene: &mut Scene,
        commands: &mut Vec<Command>,
    ) -> bool {
        let (rect, mut is_used) = (picker.rect, self.gesture.is_some());
        // Every event is read, since a slow frame may receive a whole stroke.
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, modifiers } => {
                    let on_split = state.split.is_some_and(|share| {
                        (rect.lerp_inside([share, 0.0]).x - pos.x).abs() < split::GRAB_DISTANCE
                    });
                    if rect.contains(pos) && modifiers.is_none() && !on_split && !is_covered(ui, pos) {
                        self.gesture = Gesture::begin(state, picker, pos, scene, commands);
                        self.press = (state.tool == Tool::Orbit && self.gesture.is_none()).then_some(pos);
                        is_used |= self.gesture.is_some();
                    }
                }
                Event::PointerMoved(pos) => {
                    self.gesture.iter_mut().for_each(|gesture| gesture.drag(picker, pos, false, scene));
                }
                Event::PointerButton { pos, button: PointerButton::Primary, .. } => {
                    if self.press.take().is_some_and(|press| press.distance(pos) < CLICK_DISTANCE) {
                        commands.extend(
                            layer_near(picker, pos).map(|index| Command::Layer(LayerCommand::Select(index))),
                        );
                    }
                    if let Some(mut gesture) = self.gesture.take() {
                        gesture.drag(picker, pos, true, scene);
                        commands.extend(gesture.note(scene).map(Command::Report));
                        if let Gesture::Brush(brush) = gesture {
                            commands.extend(
                                brush.finish(picker, &state.generation.drafts).map(Command::Generate),
                            );
                        }
                    }
                }
                _ => {}
            }
        }
        self.gesture.take_if(|_| !ui.input(|input| input.pointer.primary_down()));
        is_used
    }
}

impl Gesture {
    /// `None` leaves the drag to the camera.
    fn begin(
        state: &State,
        picker: &Picker,
        start: Pos2,
        scene: &mut Scene,
        commands: &mut Vec<Command>,
    ) -> Option<Self> {
        if let Some(brush) = state.brush() {
            return picker.hit(start).map(|_| Self::Brush(BrushDrag::begin(brush, start)));
        }
        let placement = *scene.label_placement_mut();
        match state.tool {
            Tool::Orbit => None,
            Tool::Place if scene.source.covers_model() => None,
            _ if scene.source.covers_model() => Some(Self::OnModel(ModelDrag::begin(state, start, scene))),
            Tool::Place if placement.place.is_none() => {
                commands.extend(picker.hit(start).map(|hit| Command::StartLabel(NewLabel::At(hit.position))));
                None
            }
            Tool::Place => LabelDrag::begin(picker, start, placement).map(|drag| Self::Label(drag.into())),
            tool => {
                let before = picker.engraving.has_parallax().then(|| picker.engraving.clone().into());
                Some(Self::Stroke(StrokeDrag::begin(tool, state.pen_swells, start, &scene.edits), before))
            }
        }
    }

    fn drag(&mut self, picker: &Picker, position: Pos2, is_last: bool, scene: &mut Scene) {
        match self {
            Self::Stroke(stroke, None) => stroke.drag(picker, position, scene),
            Self::Stroke(stroke, Some(before)) => stroke.drag(&picker.on_relief(before), position, scene),
            Self::Label(label) => label.drag(picker, position, is_last, scene),
            Self::OnModel(stroke) => stroke.drag(picker, position, scene),
            Self::Brush(brush) => brush.drag(position),
        }
    }

    /// Says why some of a stroke was not drawn.
    fn note(&self, scene: &Scene) -> Option<Message> {
        let remedy = match scene.layer_options.placement.place.or(scene.placement.place) {
            Some(_) => "Move or enlarge it with the Place tool, or turn on Repeat",
            None => "Click there with the Place tool to bring it over, or turn on Repeat",
        };
        matches!(self, Self::Stroke(stroke, _) if stroke.has_left_page).then(|| {
            Message::Note(format!(
                "Only the page takes strokes. {remedy}. Layer > Whole model draws anywhere"
            ))
        })
    }
}

/// The layer under the pointer or, as a cut may be very thin, a few points from it.
fn layer_near(picker: &Picker, position: Pos2) -> Option<usize> {
    /// The points lie on a spiral with this turn between them, in radians, which spreads them evenly.
    const GOLDEN_ANGLE: f32 = 2.4;
    let point = |step: u8| {
        position + 0.6 * f32::from(step).sqrt() * egui::Vec2::angled(GOLDEN_ANGLE * f32::from(step))
    };
    let picker = picker.on_relief(picker.engraving);
    picker.engraving.layer_at((0..64).filter_map(|step| picker.hit(point(step))))
}

fn navigate(ui: &Ui, response: &Response, picker: &Picker, scene: &mut Scene) {
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
    let (pose, mesh) = (picker.pose, picker.engraving.mesh());
    let (modifiers, scroll, pinch) =
        ui.input(|input| (input.modifiers, input.smooth_scroll_delta.y, input.zoom_delta()));
    let factor = (f64::from(scroll) / SCROLL_POINTS).exp() * f64::from(pinch);
    // A slow frame also holds the moves that led up to a press, which are no part of the drag.
    let drag = match ui.input(|input| input.pointer.press_origin()) {
        Some(origin) if response.drag_started() => pointer - origin,
        _ => response.drag_delta(),
    };
    let degrees = DEGREES_PER_POINT * DVec2::new(drag.x.into(), drag.y.into());
    if factor != 1.0 {
        scene.camera = navigate::zoom(pose, mesh, picker.clip(pointer), factor);
    } else if drag != egui::Vec2::ZERO {
        if modifiers.command {
            let [yaw, pitch] = scene.light_degrees;
            scene.light_degrees =
                [(yaw + degrees.x).clamp(-90.0, 90.0), (pitch - degrees.y).clamp(-90.0, 90.0)];
        } else if response.dragged_by(PointerButton::Secondary) || modifiers.shift {
            scene.camera = navigate::pan(pose, mesh, picker.clip(pointer - drag), picker.clip(pointer));
        } else {
            scene.camera = navigate::orbit(pose, mesh, degrees * DVec2::new(-1.0, 1.0));
        }
    }
}

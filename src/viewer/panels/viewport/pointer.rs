//! Turns the pointer's input on the picture into camera moves and strokes.

use egui::{Event, PointerButton, Pos2, Response, Sense, Ui};
use glam::DVec2;

use super::tools::{Gesture, Picker};
use super::{navigate, split};
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::log;
use crate::viewer::panels::controls::is_covered;
use crate::viewer::panels::edit_scene;
use crate::viewer::state::State;

const DEGREES_PER_POINT: f64 = 0.35;
/// Scrolling this far magnifies by e.
const SCROLL_POINTS: f64 = 280.0;

#[derive(Default)]
pub struct Pointer {
    gesture: Option<Gesture>,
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
        edit_scene(state, commands, |scene, _| self.edit(ui, &response, state, scene));
        let moved =
            split::shown(state).and_then(|share| split::drag(ui, rect, share).filter(|&new| new != share));
        commands.extend(moved.map(Command::MoveSplit));
        Some(response)
    }

    fn edit(&mut self, ui: &Ui, response: &Response, state: &State, scene: &mut Scene) {
        let (rect, engraving) = (response.rect, &state.live.engraving);
        let half_size = 0.5 * DVec2::new(rect.width().into(), rect.height().into());
        let from_centre =
            |point: Pos2| DVec2::new((point.x - rect.center().x).into(), (rect.center().y - point.y).into());
        let (pose, mesh) = (|| engraving.pose(rect.aspect_ratio().into()), engraving.mesh());
        // Every event is read, since a slow frame may receive a whole stroke.
        let (mut picker, was_using_tool) = (None, self.gesture.is_some());
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, modifiers } => {
                    let on_split = state.split.is_some_and(|share| {
                        (rect.lerp_inside([share, 0.0]).x - pos.x).abs() < split::GRAB_DISTANCE
                    });
                    if rect.contains(pos) && modifiers.is_none() && !on_split && !is_covered(ui, pos) {
                        self.gesture = Gesture::begin(state.tool, from_centre(pos), &scene.edits);
                    }
                }
                Event::PointerMoved(pos)
                | Event::PointerButton { pos, button: PointerButton::Primary, .. }
                    if self.gesture.is_some() =>
                {
                    let picker = picker.get_or_insert_with(|| Picker { engraving, pose: pose(), half_size });
                    self.gesture
                        .iter_mut()
                        .for_each(|gesture| gesture.drag(picker, from_centre(pos), &mut scene.edits));
                    if !matches!(event, Event::PointerMoved(_)) {
                        self.gesture = None;
                    }
                }
                _ => {}
            }
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.gesture = None;
        }
        let is_using_tool = was_using_tool || self.gesture.is_some() || picker.is_some();
        let Some(pointer) =
            response.interact_pointer_pos().or(response.hover_pos()).filter(|_| !is_using_tool)
        else {
            return;
        };
        let (modifiers, scroll, pinch) =
            ui.input(|input| (input.modifiers, input.smooth_scroll_delta.y, input.zoom_delta()));
        let clip = |point: Pos2| from_centre(point) / half_size;
        let (drag, factor) =
            (response.drag_delta(), (f64::from(scroll) / SCROLL_POINTS).exp() * f64::from(pinch));
        let degrees = DEGREES_PER_POINT * DVec2::new(drag.x.into(), drag.y.into());
        if factor != 1.0 {
            scene.camera = navigate::zoom(pose(), mesh, clip(pointer), factor);
        } else if drag != egui::Vec2::ZERO {
            if modifiers.command {
                let [yaw, pitch] = scene.light_degrees;
                scene.light_degrees =
                    [(yaw + degrees.x).clamp(-90.0, 90.0), (pitch - degrees.y).clamp(-90.0, 90.0)];
            } else if response.dragged_by(PointerButton::Secondary) || modifiers.shift {
                scene.camera = navigate::pan(pose(), mesh, clip(pointer - drag), clip(pointer));
            } else {
                scene.camera = navigate::orbit(pose(), mesh, degrees * DVec2::new(-1.0, 1.0));
            }
        }
    }
}

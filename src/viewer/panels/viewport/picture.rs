//! Renders the engraving, more cheaply while it moves, and paints it in the window.

use std::time::{Duration, Instant};

use egui::{Color32, CursorIcon, Pos2, Rect, Response, Stroke, Ui, pos2};
use glam::UVec2;

use super::label_frame::LabelFrame;
use super::picker::Picker;
use super::split;
use super::strokes::ERASER_RADIUS;
use crate::engraving::Engraving;
use crate::gpu::{Gpu, Renderer};
use crate::map::history::Revision;
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::log;
use crate::viewer::state::{State, Tool};

/// A larger picture is drawn at this many pixels and stretched.
const MAX_PIXELS: f32 = 36e6;
/// While the picture keeps changing, its resolution drops until a frame takes about this long.
const MOVING_FRAME: Duration = Duration::from_millis(45);
/// The shares of full resolution to choose from.
const SCALES: [f32; 5] = [1.0, 0.75, 0.5, 0.375, 0.25];
/// After this long without a change the picture is at rest.
const REST: Duration = Duration::from_millis(220);

/// Everything that the picture was drawn from.
#[derive(PartialEq)]
struct Inputs {
    scene: Scene,
    rebuilds: u64,
    revision: Revision,
    full_size: UVec2,
    split: Option<f32>,
}

pub struct Picture {
    gpu: Gpu,
    renderer: Renderer,
    texture: Option<egui::TextureId>,
    /// What is on screen, whether at its best, and since when.
    shown: Option<(Inputs, bool, Instant)>,
    /// The last two frame times, scaled to full resolution. The shorter is used, as one may include compiling
    /// shaders.
    full_times: [Duration; 2],
    /// The last two with parallax and shadows.
    traced_times: [Duration; 2],
    pub frame_time: Duration,
}

impl Picture {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            renderer: Renderer::new(gpu),
            texture: None,
            shown: None,
            full_times: [Duration::MAX; 2],
            traced_times: [Duration::MAX; 2],
            frame_time: Duration::ZERO,
        }
    }

    pub fn show(
        &mut self,
        ui: &Ui,
        response: &Response,
        state: &State,
        textures: &mut egui_wgpu::Renderer,
        commands: &mut Vec<Command>,
    ) {
        let (rect, engraving, split) = (response.rect, &state.live.engraving, split::shown(state));
        let pixels = rect.size() * ui.pixels_per_point();
        let pixels = pixels * (MAX_PIXELS / (pixels.x * pixels.y)).sqrt().min(1.0);
        let full_size = UVec2::new(pixels.x.round() as u32, pixels.y.round() as u32).max(UVec2::ONE);
        commands.extend((full_size != state.picture_size).then_some(Command::SetPictureSize(full_size)));
        let (scene, revision) = (engraving.scene().clone(), engraving.map().history.revision);
        let inputs = Inputs { scene, rebuilds: state.live.rebuilds, revision, full_size, split };
        self.refresh(ui, engraving, inputs, textures, commands);
        if let Some(texture) = self.texture {
            ui.painter().image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        if let Some(share) = split {
            split::paint(ui, rect, share, state.live.scene.method);
        }
        let frame = (state.tool != Tool::Orbit).then(|| LabelFrame::new(&Picker::new(engraving, rect)));
        if let Some(frame) = frame.flatten() {
            frame.paint_edge(&ui.painter_at(rect));
            if state.tool == Tool::Place {
                frame.paint_handles(&ui.painter_at(rect), ui.ctx(), response.hover_pos());
            }
        }
        match (state.tool, response.hover_pos()) {
            (Tool::Erase, Some(pointer)) => drop(ui.painter_at(rect).circle(
                pointer,
                ERASER_RADIUS,
                Color32::from_black_alpha(90),
                Stroke::new(1.0, Color32::WHITE),
            )),
            (Tool::Line | Tool::Freehand | Tool::Circle | Tool::Rectangle, Some(_)) => {
                ui.ctx().set_cursor_icon(CursorIcon::Crosshair)
            }
            _ => {}
        }
    }

    /// Renders again if the inputs have changed, or at full resolution once they are at rest.
    fn refresh(
        &mut self,
        ui: &Ui,
        engraving: &Engraving,
        inputs: Inputs,
        textures: &mut egui_wgpu::Renderer,
        commands: &mut Vec<Command>,
    ) {
        let is_deep = engraving.has_depth();
        let (scale, traces) = match &self.shown {
            Some((shown, true, _)) if *shown == inputs => return,
            Some((shown, _, since)) if *shown == inputs && since.elapsed() < REST => {
                return ui.ctx().request_repaint_after(REST);
            }
            Some((shown, _, since))
                if *shown != inputs
                    && (since.elapsed() < REST || ui.input(|input| input.pointer.any_down())) =>
            {
                let full_time = self.full_times[0].min(self.full_times[1]).as_secs_f32();
                let scale = SCALES
                    .into_iter()
                    .find(|scale| full_time * scale * scale < MOVING_FRAME.as_secs_f32())
                    .unwrap_or(SCALES[SCALES.len() - 1]);
                (scale, !is_deep || self.traced_times.iter().any(|&time| time < MOVING_FRAME))
            }
            _ => (1.0, true),
        };
        let (size, start) = ((inputs.full_size.as_vec2() * scale).as_uvec2().max(UVec2::ONE), Instant::now());
        match self.renderer.draw(
            engraving,
            size,
            inputs.split.map(|share| (share * size.x as f32).round() as u32),
            scale == 1.0,
            traces,
        ) {
            Ok(picture) => {
                let (device, view, filter) =
                    (&self.gpu.device, picture.create_view(&Default::default()), wgpu::FilterMode::Linear);
                match self.texture {
                    Some(id) => textures.update_egui_texture_from_wgpu_texture(device, &view, filter, id),
                    None => self.texture = Some(textures.register_native_texture(device, &view, filter)),
                }
                log::event(format_args!("picture {} {}", size.x, size.y));
            }
            Err(error) => commands.push(Command::Report(error.into())),
        }
        self.frame_time = start.elapsed();
        self.full_times = [self.full_times[1], self.frame_time.div_f32(scale * scale)];
        if is_deep && traces {
            self.traced_times = [self.traced_times[1], self.full_times[1]];
        }
        self.shown = Some((inputs, scale == 1.0 && traces, Instant::now()));
        // The status line was laid out before this time was known, so it needs another frame.
        ui.ctx().request_repaint_after(REST);
    }
}

//! Renders the engraving, more cheaply while it moves, and paints it in the window.

use std::time::{Duration, Instant};

use egui::{
    Color32, Context, CursorIcon, Pos2, Rect, Response, Stroke, TextureHandle, TextureId, TextureOptions, Ui,
    pos2,
};
use glam::UVec2;

use super::label_frame::LabelFrame;
use super::picker::Picker;
use super::split;
use super::strokes::ERASER_RADIUS;
use crate::engraving::Engraving;
use crate::gpu::{Detail, Gpu};
use crate::map::history::Revision;
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::log;
use crate::viewer::render_thread::{Pixels, RenderThread, Request};
use crate::viewer::state::{State, Tool};

/// A larger picture is drawn at this many pixels and stretched.
const MAX_PIXELS: f32 = 36e6;
/// While the picture keeps changing, its resolution drops until a frame takes about this long.
const MOVING_FRAME: Duration = Duration::from_millis(45);
/// The shares of full resolution to choose from.
const SCALES: [f32; 5] = [1.0, 0.75, 0.5, 0.375, 0.25];
/// After this long without a change the picture is at rest.
const REST: Duration = Duration::from_millis(220);
/// The window waits this long for a picture, so that a quick one shows in the same frame as its cause.
const PATIENCE: Duration = Duration::from_millis(60);

/// Everything that the picture was drawn from.
#[derive(PartialEq)]
struct Inputs {
    scene: Scene,
    rebuilds: u64,
    revision: Revision,
    full_size: UVec2,
    split: Option<f32>,
}

/// A picture that was asked for.
struct Version {
    inputs: Inputs,
    /// Its share of full resolution.
    scale: f32,
    detail: Detail,
    has_depth: bool,
}

pub struct Picture {
    gpu: Gpu,
    thread: RenderThread,
    texture: Option<TextureId>,
    /// It keeps `texture` alive, if that came as an image.
    image: Option<TextureHandle>,
    /// What is on screen, and since when.
    shown: Option<(Version, Instant)>,
    pending: Option<Version>,
    /// The last two frame times, scaled to full resolution. The shorter is used, as one may include compiling
    /// shaders.
    full_times: [Duration; 2],
    /// The last two with parallax and shadows.
    traced_times: [Duration; 2],
    pub frame_time: Duration,
}

impl Picture {
    pub fn new(gpu: &Gpu, context: &Context) -> Self {
        Self {
            gpu: gpu.clone(),
            thread: RenderThread::start(gpu, context),
            texture: None,
            image: None,
            pending: None,
            shown: None,
            full_times: [Duration::MAX; 2],
            traced_times: [Duration::MAX; 2],
            frame_time: Duration::ZERO,
        }
    }

    pub fn is_drawing(&self) -> bool {
        self.pending.is_some()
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
        if self.pending.is_none() {
            self.ask(ui, engraving, inputs);
            self.receive(ui.ctx(), PATIENCE, textures, commands);
        }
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

    /// Asks for a picture if the inputs have changed, or for the best one once they are at rest.
    fn ask(&mut self, ui: &Ui, engraving: &Engraving, inputs: Inputs) {
        let (scale, detail) = match &self.shown {
            None => (1.0, Detail::Plain),
            Some((Version { detail: Detail::Plain, .. }, _)) => (1.0, Detail::Full),
            Some((shown @ Version { scale: 1.0, detail: Detail::Full, .. }, _)) if shown.inputs == inputs => {
                return;
            }
            Some((shown, since)) if shown.inputs == inputs && since.elapsed() < REST => {
                return ui.ctx().request_repaint_after(REST);
            }
            Some((shown, since))
                if shown.inputs != inputs
                    && (since.elapsed() < REST || ui.input(|input| input.pointer.any_down())) =>
            {
                let full_time = self.full_times[0].min(self.full_times[1]).as_secs_f32();
                let scale = SCALES
                    .into_iter()
                    .find(|scale| full_time * scale * scale < MOVING_FRAME.as_secs_f32())
                    .unwrap_or(SCALES[SCALES.len() - 1]);
                let traces =
                    !engraving.has_depth() || self.traced_times.iter().any(|&time| time < MOVING_FRAME);
                (scale, if traces { Detail::Full } else { Detail::Untraced })
            }
            _ => (1.0, Detail::Full),
        };
        let version = Version { inputs, scale, detail, has_depth: engraving.has_depth() };
        let (size, engraving) = (version.size(), engraving.clone());
        let split = version.inputs.split.map(|share| (share * size.x as f32).round() as u32);
        self.thread.ask(Request { engraving, size, split, detail });
        self.pending = Some(version);
    }

    /// Takes the picture that was asked for, if it is ready within `patience`.
    pub fn receive(
        &mut self,
        context: &Context,
        patience: Duration,
        textures: &mut egui_wgpu::Renderer,
        commands: &mut Vec<Command>,
    ) {
        let outcome = self.pending.as_ref().and_then(|_| self.thread.picture(patience));
        let Some((version, outcome)) = self.pending.take_if(|_| outcome.is_some()).zip(outcome) else {
            return;
        };
        match outcome {
            Ok((pixels, time)) => {
                self.set_pixels(context, pixels, textures);
                let (size, name) = (
                    version.size(),
                    if version.detail == Detail::Plain { "plain picture" } else { "picture" },
                );
                log::event(format_args!("{name} {} {}", size.x, size.y));
                self.frame_time = time;
                if version.detail != Detail::Plain {
                    self.full_times = [self.full_times[1], time.div_f32(version.scale * version.scale)];
                }
                if version.detail == Detail::Full && version.has_depth {
                    self.traced_times = [self.traced_times[1], self.full_times[1]];
                }
            }
            Err(error) => commands.push(Command::Report(error.into())),
        }
        self.shown = Some((version, Instant::now()));
        // The status line may have been laid out before this time was known.
        context.request_repaint_after(REST);
    }

    fn set_pixels(&mut self, context: &Context, pixels: Pixels, textures: &mut egui_wgpu::Renderer) {
        match (pixels, &mut self.image) {
            (Pixels::Image(image), Some(handle)) => handle.set(image, TextureOptions::LINEAR),
            (Pixels::Image(image), handle) => {
                self.texture =
                    Some(handle.insert(context.load_texture("picture", image, TextureOptions::LINEAR)).id());
            }
            (Pixels::Texture(picture), _) => {
                let (device, view, filter) =
                    (&self.gpu.device, picture.create_view(&Default::default()), wgpu::FilterMode::Linear);
                match self.texture {
                    Some(id) => textures.update_egui_texture_from_wgpu_texture(device, &view, filter, id),
                    None => self.texture = Some(textures.register_native_texture(device, &view, filter)),
                }
            }
        }
    }
}

impl Version {
    fn size(&self) -> UVec2 {
        (self.inputs.full_size.as_vec2() * self.scale).as_uvec2().max(UVec2::ONE)
    }
}

//! The picture, and what the pointer does on it.

use std::time::{Duration, Instant};

use egui::{
    Align2, Color32, CursorIcon, Event, FontId, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, pos2,
    vec2,
};
use glam::{DVec2, UVec2};

use super::controls::is_covered;
use super::tools::{Canvas, ERASER_RADIUS, Tool, Tools};
use super::workshop::Workshop;
use super::{log, navigate};
use crate::Method;
use crate::gpu::{Gpu, Renderer};
use crate::map::history::Revision;
use crate::scene::{Scene, View};

const DEGREES_PER_POINT: f64 = 0.35;
/// Scrolling this far magnifies by e.
const SCROLL_POINTS: f64 = 280.0;
/// How far to each side of the split's line it can be grabbed, in points.
const SPLIT_GRIP: f32 = 10.0;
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
struct Subject {
    scene: Scene,
    generation: u64,
    revision: Revision,
    full_size: UVec2,
    split: Option<f32>,
}

pub(super) struct Viewport {
    gpu: Gpu,
    renderer: Renderer,
    texture: Option<egui::TextureId>,
    /// What is on screen, at which share of full resolution, and since when.
    shown: Option<(Subject, f32, Instant)>,
    /// What the last two frames would have taken at full resolution. One may have compiled shaders.
    full_times: [Duration; 2],
    pub frame_time: Duration,
    pub full_size: UVec2,
    /// Left of this share of the width, the picture shows an ordinary normal map.
    pub split: Option<f32>,
    pub tools: Tools,
    pub is_growing: bool,
    pub growth_seconds: f64,
}

impl Viewport {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.clone(),
            renderer: Renderer::new(gpu),
            texture: None,
            shown: None,
            full_times: [Duration::MAX; 2],
            frame_time: Duration::ZERO,
            full_size: UVec2::ONE,
            split: None,
            tools: Tools::default(),
            is_growing: false,
            growth_seconds: 8.0,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, workshop: &mut Workshop, textures: &mut egui_wgpu::Renderer) {
        let rect = ui.available_rect_before_wrap();
        let pixels = rect.size() * ui.pixels_per_point();
        if pixels.min_elem() < 1.0 {
            return workshop.catch_up();
        }
        log::control(ui.ctx(), "Viewport", rect);
        let response = ui.allocate_rect(rect, Sense::drag());
        self.steer(ui, &response, workshop);
        if self.is_growing {
            let growth = &mut workshop.scene.edits.growth;
            *growth = (*growth + f64::from(ui.input(|input| input.stable_dt.min(0.5))) / self.growth_seconds)
                .min(1.0);
            self.is_growing = *growth < 1.0;
            ui.ctx().request_repaint();
        }
        let can_split = matches!(workshop.scene.view, View::Lit | View::Normal)
            && workshop.scene.method != Method::NormalMap;
        let split = self.split.as_mut().filter(|_| can_split).map(|share| drag_split(ui, rect, share));
        workshop.catch_up();

        let pixels = pixels * (MAX_PIXELS / (pixels.x * pixels.y)).sqrt().min(1.0);
        self.full_size = UVec2::new(pixels.x.round() as u32, pixels.y.round() as u32).max(UVec2::ONE);
        self.refresh(ui, workshop, split, textures);
        if let Some(texture) = self.texture {
            ui.painter().image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        if let Some(share) = split {
            paint_split(ui, rect, share, workshop.scene.method);
        }
        match (self.tools.tool, response.hover_pos()) {
            (Tool::Erase, Some(pointer)) => drop(ui.painter_at(rect).circle(
                pointer,
                ERASER_RADIUS,
                Color32::from_black_alpha(90),
                Stroke::new(1.0, Color32::WHITE),
            )),
            (Tool::Line | Tool::Freehand, Some(_)) => ui.ctx().set_cursor_icon(CursorIcon::Crosshair),
            _ => {}
        }
    }

    /// Draws the picture again if anything that decides it has changed, or to refine it at rest.
    fn refresh(
        &mut self,
        ui: &Ui,
        workshop: &mut Workshop,
        split: Option<f32>,
        textures: &mut egui_wgpu::Renderer,
    ) {
        let Workshop { engraving, generation, .. } = &*workshop;
        let (scene, revision) = (engraving.scene().clone(), engraving.map().history.revision);
        let subject = Subject { scene, generation: *generation, revision, full_size: self.full_size, split };
        let scale = match &self.shown {
            Some((shown, scale, _)) if *shown == subject && *scale == 1.0 => return,
            Some((shown, _, since)) if *shown == subject && since.elapsed() < REST => {
                return ui.ctx().request_repaint_after(REST);
            }
            Some((shown, _, since))
                if *shown != subject
                    && (since.elapsed() < REST || ui.input(|input| input.pointer.any_down())) =>
            {
                let full_time = self.full_times[0].min(self.full_times[1]).as_secs_f32();
                SCALES
                    .into_iter()
                    .find(|scale| full_time * scale * scale < MOVING_FRAME.as_secs_f32())
                    .unwrap_or(SCALES[SCALES.len() - 1])
            }
            _ => 1.0,
        };
        let (size, start) = ((self.full_size.as_vec2() * scale).as_uvec2().max(UVec2::ONE), Instant::now());
        match self.renderer.draw(
            engraving,
            size,
            split.map(|share| (share * size.x as f32).round() as u32),
            scale == 1.0,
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
            Err(error) => workshop.report(Err(error)),
        }
        self.frame_time = start.elapsed();
        self.full_times = [self.full_times[1], self.frame_time.div_f32(scale * scale)];
        self.shown = Some((subject, scale, Instant::now()));
        // The status line, which shows the time, has been laid out already.
        ui.ctx().request_repaint_after(REST);
    }

    fn steer(&mut self, ui: &Ui, response: &Response, workshop: &mut Workshop) {
        let (rect, Workshop { scene, engraving, .. }) = (response.rect, workshop);
        let half_size = 0.5 * DVec2::new(rect.width().into(), rect.height().into());
        let from_centre =
            |point: Pos2| DVec2::new((point.x - rect.center().x).into(), (rect.center().y - point.y).into());
        let (pose, mesh) = (|| engraving.pose(rect.aspect_ratio().into()), engraving.mesh());
        // A slow frame holds many moves of the pointer, or a whole stroke, and none may be lost.
        let (mut canvas, was_using_tool) = (None, self.tools.is_in_use());
        for event in ui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { pos, button: PointerButton::Primary, pressed: true, modifiers } => {
                    let on_split = self
                        .split
                        .is_some_and(|share| (rect.lerp_inside([share, 0.0]).x - pos.x).abs() < SPLIT_GRIP);
                    if rect.contains(pos) && modifiers.is_none() && !on_split && !is_covered(ui, pos) {
                        self.tools.press(from_centre(pos), &scene.edits);
                    }
                }
                Event::PointerMoved(pos)
                | Event::PointerButton { pos, button: PointerButton::Primary, .. }
                    if self.tools.is_in_use() =>
                {
                    let canvas = canvas.get_or_insert_with(|| Canvas { engraving, pose: pose(), half_size });
                    self.tools.drag(canvas, from_centre(pos), &mut scene.edits);
                    if !matches!(event, Event::PointerMoved(_)) {
                        self.tools.release();
                    }
                }
                _ => {}
            }
        }
        if !ui.input(|input| input.pointer.primary_down()) {
            self.tools.release();
        }
        let is_using_tool = was_using_tool || self.tools.is_in_use() || canvas.is_some();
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

fn drag_split(ui: &Ui, rect: Rect, share: &mut f32) -> f32 {
    let handle =
        Rect::from_center_size(rect.lerp_inside([*share, 0.5]), vec2(2.0 * SPLIT_GRIP, rect.height()));
    log::control(ui.ctx(), "Split", handle);
    let response = ui
        .interact(handle, ui.scope_id().with("split"), Sense::drag())
        .on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    if let Some(pointer) = response.interact_pointer_pos() {
        *share = ((pointer.x - rect.left()) / rect.width()).clamp(0.02, 0.98);
    }
    *share
}

fn paint_split(ui: &Ui, rect: Rect, share: f32, method: Method) {
    let (painter, centre) = (ui.painter_at(rect), rect.lerp_inside([share, 0.5]));
    let (line, shade) = (Stroke::new(1.5, Color32::WHITE), Color32::from_black_alpha(190));
    painter.vline(centre.x, rect.y_range(), line);
    painter.circle(centre, 13.0, shade, line);
    for (side, name, align) in
        [(-1.0, Method::NormalMap.name(), Align2::RIGHT_TOP), (1.0, method.name(), Align2::LEFT_TOP)]
    {
        painter.line(
            [(3.0, -4.0), (7.0, 0.0), (3.0, 4.0)].map(|(x, y)| centre + vec2(side * x, y)).into(),
            line,
        );
        let text = painter.layout_no_wrap(name.into(), FontId::proportional(14.0), Color32::WHITE);
        let place = align.anchor_size(pos2(centre.x + side * 18.0, rect.top() + 16.0), text.size());
        painter.rect_filled(place.expand2(vec2(8.0, 4.0)), 4.0, shade);
        painter.galley(place.min, text, Color32::WHITE);
    }
}

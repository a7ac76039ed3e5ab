//! The picture, and what the pointer does on it.

use std::sync::Arc;

use egui::{
    Align2, Color32, CursorIcon, FontId, PointerButton, Pos2, Rect, Response, Sense, Stroke, Ui, pos2, vec2,
};
use glam::{DVec2, UVec2};

use super::workshop::Workshop;
use super::{log, navigate};
use crate::Method;
use crate::gpu::{Gpu, Renderer};
use crate::scene::{Engraving, View};

const DEGREES_PER_POINT: f64 = 0.35;
/// Scrolling this far magnifies by e.
const SCROLL_POINTS: f64 = 180.0;
/// A larger picture is drawn at this many pixels and stretched.
const MOST_PIXELS: f32 = 36e6;

/// Everything that the picture on screen was drawn from.
struct Shown {
    engraving: Engraving,
    size: UVec2,
    split_column: Option<u32>,
}

pub(super) struct Viewport {
    gpu: Gpu,
    renderer: Renderer,
    texture: Option<egui::TextureId>,
    shown: Option<Shown>,
    /// Left of this share of the width, the picture shows an ordinary normal map.
    pub split: Option<f32>,
}

impl Viewport {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), renderer: Renderer::new(gpu), texture: None, shown: None, split: None }
    }

    pub fn show(&mut self, ui: &mut Ui, workshop: &mut Workshop, textures: &mut egui_wgpu::Renderer) {
        let rect = ui.available_rect_before_wrap();
        let pixels = rect.size() * ui.pixels_per_point();
        if pixels.min_elem() < 1.0 {
            return workshop.catch_up();
        }
        log::control(ui.ctx(), "Viewport", rect);
        let response = ui.allocate_rect(rect, Sense::click_and_drag());
        steer(ui, &response, workshop);
        let can_split = matches!(workshop.scene.view, View::Lit | View::Normal)
            && workshop.scene.method != Method::NormalMap;
        let split = self.split.as_mut().filter(|_| can_split).map(|share| drag_split(ui, rect, share));
        workshop.catch_up();

        let pixels = pixels * (MOST_PIXELS / (pixels.x * pixels.y)).sqrt().min(1.0);
        let size = UVec2::new(pixels.x.round() as u32, pixels.y.round() as u32).max(UVec2::ONE);
        self.refresh(workshop, size, split.map(|share| (share * size.x as f32).round() as u32), textures);
        if let Some(texture) = self.texture {
            ui.painter().image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
        }
        if let Some(share) = split {
            paint_split(ui, rect, share, workshop.scene.method);
        }
    }

    /// Draws the picture again if anything that decides it has changed.
    fn refresh(
        &mut self,
        workshop: &mut Workshop,
        size: UVec2,
        split_column: Option<u32>,
        textures: &mut egui_wgpu::Renderer,
    ) {
        let engraving = &workshop.engraving;
        let is_current = |shown: &Shown| {
            (shown.size, shown.split_column, &shown.engraving.scene) == (size, split_column, &engraving.scene)
                && Arc::ptr_eq(&shown.engraving.map, &engraving.map)
                && Arc::ptr_eq(&shown.engraving.mesh, &engraving.mesh)
                && shown.engraving.base_normal.as_ref().map(Arc::as_ptr)
                    == engraving.base_normal.as_ref().map(Arc::as_ptr)
        };
        if self.shown.as_ref().is_some_and(is_current) {
            return;
        }
        self.shown = Some(Shown { engraving: engraving.clone(), size, split_column });
        match self.renderer.draw(engraving, size, split_column) {
            Ok(picture) => {
                let (device, view, filter) =
                    (&self.gpu.device, picture.create_view(&Default::default()), wgpu::FilterMode::Linear);
                match self.texture {
                    Some(id) => textures.update_egui_texture_from_wgpu_texture(device, &view, filter, id),
                    None => self.texture = Some(textures.register_native_texture(device, &view, filter)),
                }
                log::event(format_args!("picture {} {}", size.x, size.y));
            }
            Err(error) => workshop.error = Some(error.to_string()),
        }
    }
}

fn steer(ui: &Ui, response: &Response, workshop: &mut Workshop) {
    let (rect, scene, mesh) = (response.rect, &mut workshop.scene, &*workshop.engraving.mesh);
    let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
    let clip = |point: Pos2| {
        let from_centre = (point - rect.center()) / (0.5 * rect.size());
        DVec2::new(from_centre.x.into(), (-from_centre.y).into())
    };
    let (modifiers, scroll, pinch) =
        ui.input(|input| (input.modifiers, input.smooth_scroll_delta.y, input.zoom_delta()));
    let (drag, factor) =
        (response.drag_delta(), (f64::from(scroll) / SCROLL_POINTS).exp() * f64::from(pinch));
    let degrees = DEGREES_PER_POINT * DVec2::new(drag.x.into(), drag.y.into());
    let pose = || workshop.engraving.pose(rect.aspect_ratio().into());
    if response.double_clicked() {
        scene.camera = Default::default();
    } else if factor != 1.0 {
        scene.camera = navigate::zoom(pose(), mesh, clip(pointer), factor);
    } else if drag == egui::Vec2::ZERO {
    } else if modifiers.command {
        let [yaw, pitch] = scene.light_degrees;
        scene.light_degrees = [(yaw + degrees.x).clamp(-90.0, 90.0), (pitch - degrees.y).clamp(-90.0, 90.0)];
    } else if response.dragged_by(PointerButton::Secondary) || modifiers.shift {
        scene.camera = navigate::pan(pose(), mesh, clip(pointer - drag), clip(pointer));
    } else {
        scene.camera = navigate::orbit(pose(), mesh, degrees * DVec2::new(-1.0, 1.0));
    }
}

fn drag_split(ui: &Ui, rect: Rect, share: &mut f32) -> f32 {
    let handle = Rect::from_center_size(rect.lerp_inside([*share, 0.5]), vec2(20.0, rect.height()));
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

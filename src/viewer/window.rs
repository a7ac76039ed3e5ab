//! The window, its surface, and egui's frames on it.

use std::sync::Arc;

use egui::{Event, Key, RawInput, ViewportId};
use wgpu::CurrentSurfaceTexture;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;

use super::log;
use crate::gpu::Gpu;
use crate::{Error, Result};

/// How often one frame tries to get its surface back.
const ATTEMPTS: usize = 3;

pub(super) struct Window {
    // Dropped in this order: the surface before its window.
    surface: wgpu::Surface<'static>,
    configuration: wgpu::SurfaceConfiguration,
    is_configured: bool,
    painter: egui_wgpu::Renderer,
    input: egui_winit::State,
    pub gpu: Gpu,
    /// For pictures and bakes. A software adapter compiles as it draws, which would hold up the window's queue, so
    /// there it is a second device.
    pub work_gpu: Gpu,
    /// Input that waits for a later frame.
    held_events: Vec<Event>,
    /// The next frame takes no input, so that what the last key opened can take the focus.
    pauses_input: bool,
    instance: wgpu::Instance,
    window: Arc<winit::window::Window>,
    title: String,
    pub wants_frame: bool,
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Device(format!(
        "cannot draw in a window: {cause}; use graver render, or update the graphics driver"
    ))
}

impl Window {
    pub fn open(event_loop: &ActiveEventLoop, context: &egui::Context) -> Result<Self> {
        let attributes = winit::window::Window::default_attributes()
            .with_title("Graver")
            .with_inner_size(LogicalSize::new(1280, 800));
        let window = Arc::new(event_loop.create_window(attributes).map_err(failed)?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle_from_env(display));
        let surface = instance.create_surface(window.clone());
        // With no driver both the surface and the adapter are missing. The adapter's error is the clearer one.
        let (gpu, adapter) = Gpu::for_surface(&instance, surface.as_ref().ok())?;
        let surface = surface.map_err(failed)?;
        let mut configuration =
            surface.get_default_config(&adapter, 1, 1).ok_or_else(|| failed("the adapter cannot present"))?;
        // egui and the picture both hold sRGB values already.
        let formats = surface.get_capabilities(&adapter).formats;
        configuration.format = egui_wgpu::preferred_framebuffer_format(&formats).map_err(failed)?;
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let painter = egui_wgpu::Renderer::new(&gpu.device, configuration.format, options);
        let (scale, max_side) = (window.scale_factor() as f32, gpu.max_side() as usize);
        let input = egui_winit::State::new(
            context.clone(),
            ViewportId::ROOT,
            &window,
            Some(scale),
            None,
            Some(max_side),
        );
        Ok(Self {
            surface,
            configuration,
            is_configured: false,
            painter,
            input,
            work_gpu: if gpu.is_software() { Gpu::on(&adapter)? } else { gpu.clone() },
            held_events: Vec::new(),
            pauses_input: false,
            gpu,
            instance,
            window,
            title: String::new(),
            wants_frame: false,
        })
    }

    pub fn request_redraw(&mut self) {
        self.wants_frame = true;
        self.window.request_redraw();
    }

    pub fn set_title(&mut self, title: &str) {
        if self.title != title {
            self.window.set_title(title);
            title.clone_into(&mut self.title);
        }
    }

    pub fn handle(&mut self, event: &WindowEvent) {
        if self.input.on_window_event(&self.window, event).repaint {
            self.request_redraw();
        }
    }

    /// The texture to draw into, or `None` if there is nothing to show just now.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let size = self.window.inner_size();
        // Some platforms need the surface to match the window, so a window past the GPU's limit stays blank.
        if size.width.min(size.height) == 0 || size.width.max(size.height) > self.gpu.max_side() {
            return Ok(None);
        }
        self.is_configured &=
            (self.configuration.width, self.configuration.height) == (size.width, size.height);
        (self.configuration.width, self.configuration.height) = (size.width, size.height);
        for _ in 0..ATTEMPTS {
            if !self.is_configured {
                self.surface.configure(&self.gpu.device, &self.configuration);
                // This fails if the window was resized again meanwhile, or another thread drew.
                if self.gpu.check().is_err() {
                    break;
                }
            }
            self.is_configured = false;
            match self.surface.get_current_texture() {
                CurrentSurfaceTexture::Success(texture) => {
                    self.is_configured = true;
                    return Ok(Some(texture));
                }
                CurrentSurfaceTexture::Suboptimal(texture) => return Ok(Some(texture)),
                CurrentSurfaceTexture::Occluded => return Ok(None),
                CurrentSurfaceTexture::Lost => self.replace_surface()?,
                CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Outdated => {}
                CurrentSurfaceTexture::Validation => self.gpu.check()?,
            }
        }
        self.input.egui_ctx().request_repaint_after(std::time::Duration::from_millis(100));
        Ok(None)
    }

    fn replace_surface(&mut self) -> Result<()> {
        self.surface = self.instance.create_surface(self.window.clone()).map_err(failed)?;
        Ok(())
    }

    /// Keys that came during a slow frame mean what they would have meant one by one: those after a shortcut or a
    /// click are held until it has had its effect.
    fn take_input(&mut self) -> RawInput {
        let (mut input, context) = (self.input.take_egui_input(&self.window), self.input.egui_ctx());
        self.held_events.append(&mut input.events);
        let is_typing = context.egui_wants_keyboard_input();
        let is_command = |event: &Event| match event {
            Event::Key { key, modifiers, pressed: true, .. } => {
                !is_typing || modifiers.command || matches!(key, Key::Enter | Key::Tab | Key::Escape)
            }
            _ => matches!(event, Event::PointerButton { pressed: false, .. }),
        };
        if !std::mem::take(&mut self.pauses_input) {
            let after_command =
                self.held_events.iter().enumerate().skip_while(|(_, event)| !is_command(event)).skip(1);
            let mut keys =
                after_command.filter(|(_, event)| matches!(event, Event::Key { pressed: true, .. }));
            let count = keys.next().map_or(self.held_events.len(), |(index, _)| index);
            input.events = self.held_events.drain(..count).collect();
            self.pauses_input = !self.held_events.is_empty();
        }
        if !self.held_events.is_empty() {
            context.request_repaint();
        }
        input
    }

    /// Lays out and presents one frame. `build` also gets the painter, to register textures with.
    pub fn frame(&mut self, mut build: impl FnMut(&mut egui::Ui, &mut egui_wgpu::Renderer)) -> Result<()> {
        self.wants_frame = false;
        let Some(target) = self.acquire()? else { return Ok(()) };
        let (input, context, Gpu { device, queue, .. }) =
            (self.take_input(), self.input.egui_ctx().clone(), &self.gpu);
        let mut output = context.run_ui(input, |ui| build(ui, &mut self.painter));
        self.input.handle_platform_output(&self.window, output.platform_output);

        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let shapes = context.tessellate(output.shapes, output.pixels_per_point);
        let size_in_pixels = [self.configuration.width, self.configuration.height];
        let screen =
            egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
        let mut encoder = self.gpu.encoder();
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, &shapes, &screen);
        let view = target.texture.create_view(&Default::default());
        let attachment = wgpu::RenderPassColorAttachment {
            view: &view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &shapes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        queue.present(target);
        output.textures_delta.free.drain().for_each(|id| self.painter.free_texture(&id));
        log::event(format_args!("frame {} {}", size_in_pixels[0], size_in_pixels[1]));
        self.gpu.check()
    }
}

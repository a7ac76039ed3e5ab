//! winit's event loop: it opens the window, passes events on, and sleeps until a frame is due.

use std::path::PathBuf;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use super::app::App;
use super::commands::Command;
use super::log;
use super::panels::theme;
use super::state::Leave;
use super::window::Window;
use crate::engraving::Engraving;
use crate::{Error, Result};

/// Returns when the window is closed. `first` is applied as soon as it is open.
pub(super) fn open(engraving: Engraving, scene_path: Option<PathBuf>, first: Option<Command>) -> Result<()> {
    let no_display =
        |_| Error::Device("found no display to open a window on; set DISPLAY, or use graver render".into());
    let event_loop = EventLoop::<Instant>::with_user_event().build().map_err(no_display)?;
    let context = egui::Context::default();
    theme::apply(&context);
    let proxy = event_loop.create_proxy();
    context.set_request_repaint_callback(move |request| {
        // Sending fails only once the event loop has closed.
        let _ = Instant::now().checked_add(request.delay).map(|due| proxy.send_event(due));
    });
    let mut viewer = Viewer {
        start: Some((engraving, scene_path, first)),
        context,
        open: None,
        repaint_at: None,
        was_idle: false,
        outcome: Ok(()),
    };
    event_loop.run_app(&mut viewer).map_err(|cause| Error::Device(format!("the window failed: {cause}")))?;
    viewer.outcome
}

struct Viewer {
    /// What to show once there is a window.
    start: Option<(Engraving, Option<PathBuf>, Option<Command>)>,
    context: egui::Context,
    open: Option<(Window, App)>,
    repaint_at: Option<Instant>,
    was_idle: bool,
    outcome: Result<()>,
}

impl Viewer {
    fn end_on_failure(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

/// The user event is the time at which egui wants another frame.
impl ApplicationHandler<Instant> for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let Some((engraving, scene_path, first)) = self.start.take() else { return };
        let opened = Window::open(event_loop, &self.context).and_then(|window| {
            window.gpu.check_grid(engraving.map())?;
            let mut app = App::new(engraving, scene_path, &window.work_gpu, &self.context);
            first.into_iter().for_each(|command| app.apply(command));
            self.open = Some((window, app));
            Ok(())
        });
        self.end_on_failure(event_loop, opened);
    }

    fn user_event(&mut self, _: &ActiveEventLoop, due: Instant) {
        self.repaint_at = Some(self.repaint_at.map_or(due, |other| other.min(due)));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((window, app)) = &mut self.open else { return };
        match event {
            WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::CloseRequested => {
                app.apply(Command::Leave(Leave::Quit));
                window.request_redraw();
            }
            WindowEvent::RedrawRequested => {
                if std::mem::take(&mut self.was_idle) {
                    log::event(format_args!("busy"));
                }
                let drawn = window.frame(|ui, textures| app.show(ui, textures));
                window.set_title(&app.state.title());
                self.end_on_failure(event_loop, drawn);
            }
            event => window.handle(&event),
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some((window, app)) = &mut self.open else { return };
        if app.state.has_quit {
            return event_loop.exit();
        }
        if self.repaint_at.take_if(|due| *due <= Instant::now()).is_some() {
            window.request_redraw();
        }
        let is_idle = self.repaint_at.is_none() && !app.is_working() && !window.wants_frame;
        if std::mem::replace(&mut self.was_idle, is_idle) != is_idle {
            log::event(format_args!("{}", if is_idle { "idle" } else { "busy" }));
        }
        event_loop.set_control_flow(self.repaint_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must be dropped while the connection to the display is still open.
        self.open = None;
    }
}

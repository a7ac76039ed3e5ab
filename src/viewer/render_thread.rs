//! Draws pictures on another thread, so that the window answers while shaders compile or a slow frame runs.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use egui::{Color32, ColorImage, Context};
use glam::UVec2;

use crate::engraving::Engraving;
use crate::gpu::{Detail, DiskCache, Gpu, Renderer, read_texture};
use crate::{Error, Result};

pub(super) struct Request {
    pub engraving: Engraving,
    pub size: UVec2,
    /// Columns left of this show the ordinary normal map.
    pub split: Option<u32>,
    pub detail: Detail,
}

pub(super) enum Pixels {
    /// On the window's own device.
    Texture(wgpu::Texture),
    /// From a software adapter, which draws on a second device.
    Image(ColorImage),
}

pub(super) struct RenderThread {
    /// `None` ends the thread.
    requests: Sender<Option<Request>>,
    thread: Option<JoinHandle<()>>,
    /// Each with the time that it took.
    pictures: Receiver<Result<(Pixels, Duration)>>,
}

impl RenderThread {
    /// It wakes the window with each picture, and ends once it is dropped.
    pub fn start(gpu: &Gpu, context: &Context) -> Self {
        let ((requests, pending), (done, pictures)) = (channel(), channel());
        let (gpu, context) = (gpu.clone(), context.clone());
        let thread = std::thread::spawn(move || {
            let mut renderer = Renderer::new(&gpu);
            let mut cache =
                dirs::cache_dir().and_then(|folder| DiskCache::open(&gpu, &folder.join("graver")));
            cache.iter().for_each(|cache| renderer.use_cache(cache));
            while let Ok(Some(request)) = pending.recv() {
                let pipelines = renderer.pipeline_count();
                // Sending fails only once the window has closed.
                let _ = done.send(draw(&gpu, &mut renderer, request));
                context.request_repaint();
                cache.iter_mut().filter(|_| renderer.pipeline_count() > pipelines).for_each(DiskCache::save);
            }
        });
        Self { requests, thread: Some(thread), pictures }
    }

    pub fn ask(&self, request: Request) {
        // If the thread has stopped, `picture` says so.
        let _ = self.requests.send(Some(request));
    }

    /// The next picture, if it comes within `patience`.
    pub fn picture(&self, patience: Duration) -> Option<Result<(Pixels, Duration)>> {
        match self.pictures.recv_timeout(patience) {
            Ok(outcome) => Some(outcome),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => Some(Err(Error::Device(
                "drawing stopped unexpectedly; save the scene and start again".into(),
            ))),
        }
    }
}

impl Drop for RenderThread {
    /// A driver may crash if the process ends while it compiles.
    fn drop(&mut self) {
        let _ = self.requests.send(None);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

/// It drops the engraving before it returns, so that the next edit need not copy the map.
fn draw(gpu: &Gpu, renderer: &mut Renderer, request: Request) -> Result<(Pixels, Duration)> {
    let (start, Request { engraving, size, split, detail }) = (Instant::now(), request);
    let texture = renderer.draw(&engraving, size, split, detail)?;
    let pixels = if gpu.is_software() {
        Pixels::Image(ColorImage::new(size.as_usizevec2().into(), read_texture::<Color32>(gpu, &texture)?))
    } else {
        Pixels::Texture(texture)
    };
    Ok((pixels, start.elapsed()))
}

//! The scene being edited, and the slow work that keeps its engraving up to date.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use super::log;
use crate::scene::{Engraving, Scene, Source};
use crate::{Error, Result};

struct Job {
    scene: Scene,
    result: Receiver<Result<Engraving>>,
}

pub(super) struct Workshop {
    /// What the panels edit.
    pub scene: Scene,
    /// What is drawn. While a job runs it shows as much of `scene` as its old map can.
    pub engraving: Engraving,
    /// The last scene that needed no job, to go back to if one fails.
    settled: Scene,
    job: Option<Job>,
    pub error: Option<String>,
    context: egui::Context,
}

impl Workshop {
    pub fn new(engraving: Engraving, context: &egui::Context) -> Self {
        let scene = engraving.scene.clone();
        Self { settled: scene.clone(), scene, engraving, job: None, error: None, context: context.clone() }
    }

    pub fn title(&self) -> String {
        let name = match &self.scene.source {
            Source::Example(example) => example.name().into(),
            Source::File(path) => path.file_name().unwrap_or_default().to_string_lossy(),
            Source::Text { .. } => "text".into(),
            Source::Network(_) => "curves".into(),
        };
        format!("{name} - Graver")
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// Takes in a finished job, shows the edits so far, and starts the next job if one is needed.
    pub fn catch_up(&mut self) {
        let finished = self.job.as_ref().and_then(|job| match job.result.try_recv() {
            Ok(result) => Some(result),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Error::Invalid("the encoder stopped unexpectedly".into())))
            }
        });
        if let Some((result, job)) = finished.and_then(|result| Some((result, self.job.take()?))) {
            match result {
                Ok(engraving) => (self.engraving, self.settled, self.error) = (engraving, job.scene, None),
                Err(error) => (self.scene, self.error) = (self.settled.clone(), Some(error.to_string())),
            }
            log::event(format_args!("encoded"));
            self.context.request_repaint();
        }
        if self.scene.source == self.engraving.scene.source {
            self.engraving.scene.clone_from(&self.scene);
        }
        if self.engraving.serves(&self.scene) {
            self.settled.clone_from(&self.scene);
        } else if self.job.is_none() {
            let (sender, result) = channel();
            let (engraving, scene, context) =
                (self.engraving.clone(), self.scene.clone(), self.context.clone());
            self.job = Some(Job { scene: scene.clone(), result });
            std::thread::spawn(move || {
                // The window may have closed meanwhile.
                let _ = sender.send(engraving.updated(scene));
                context.request_repaint();
            });
            self.context.request_repaint();
        }
    }
}

//! The scene being edited, and the slow work that keeps its engraving up to date.

use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use super::log;
use crate::engraving::Engraving;
use crate::scene::Scene;
use crate::{Error, Progress, Result};

/// An edit that should take less than this is made between two frames.
const QUICK: Duration = Duration::from_millis(40);

/// Work on another thread that wakes the window when it ends.
pub(super) struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    pub fn start(context: &egui::Context, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), context) = (channel(), context.clone());
        std::thread::spawn(move || {
            // Nobody listens to a task that was cancelled.
            let _ = sender.send(work());
            context.request_repaint();
        });
        Self(receiver)
    }

    pub fn outcome(&self) -> Option<Result<T>> {
        match self.0.try_recv() {
            Ok(outcome) => Some(outcome),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Error::Invalid("the work stopped unexpectedly; try again".into())))
            }
        }
    }
}

/// A task that shows its progress in the status line, and stops when it is dropped.
pub(super) struct Chore<T> {
    pub doing: &'static str,
    pub progress: Progress,
    pub task: Task<T>,
}

impl<T: Send + 'static> Chore<T> {
    pub fn start(
        context: &egui::Context,
        doing: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let progress = Progress::default();
        let watched = progress.clone();
        context.request_repaint();
        Self { doing, progress, task: Task::start(context, move || work(&watched)) }
    }
}

impl<T> Drop for Chore<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// What the status line says about the last thing done.
pub(super) enum Message {
    Note(String),
    Failure(String),
}

pub(super) struct Workshop {
    /// What the panels edit.
    pub scene: Scene,
    /// What is drawn. While a job runs it shows as much of `scene` as its old map can.
    pub engraving: Engraving,
    /// Counts the jobs that have replaced the engraving.
    pub generation: u64,
    /// The last scene that needed no job, to go back to if one fails.
    settled: Scene,
    job: Option<Chore<Engraving>>,
    /// Files that are being written. Each gives what to tell the user.
    pub writing: Vec<Chore<String>>,
    /// A file that the scene names has changed on disk.
    pub must_reread: bool,
    pub message: Option<Message>,
    context: egui::Context,
}

impl Workshop {
    pub fn new(engraving: Engraving, context: &egui::Context) -> Self {
        let (scene, context) = (engraving.scene().clone(), context.clone());
        Self {
            settled: scene.clone(),
            scene,
            engraving,
            generation: 0,
            job: None,
            writing: Vec::new(),
            must_reread: false,
            message: None,
            context,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &job.progress)
    }

    /// Stops the job and takes back the edits that needed it.
    pub fn cancel(&mut self) {
        if self.job.take().is_some() {
            self.scene.clone_from(&self.settled);
        }
    }

    /// Replaces the whole scene, and drops any work on the old one.
    pub fn replace(&mut self, scene: Scene) {
        self.cancel();
        (self.scene, self.message) = (scene, None);
    }

    /// Shows how something went.
    pub fn report(&mut self, outcome: Result<String>) {
        let outcome = if matches!(outcome, Err(Error::Cancelled)) { Ok("Cancelled".into()) } else { outcome };
        let (Ok(text) | Err(text)) = outcome.as_ref().map(String::clone).map_err(Error::to_string);
        log::event(format_args!("{} {text}", if outcome.is_ok() { "note" } else { "failure" }));
        self.message = Some(if outcome.is_ok() { Message::Note(text) } else { Message::Failure(text) });
        self.context.request_repaint();
    }

    /// Takes in a finished job, shows the edits so far, and starts the next job if one is needed.
    pub fn catch_up(&mut self) {
        let mut written = Vec::new();
        self.writing.retain(|chore| chore.task.outcome().map(|outcome| written.push(outcome)).is_none());
        written.into_iter().for_each(|outcome| self.report(outcome));
        if let Some(outcome) = self.job.as_ref().and_then(|job| job.task.outcome()) {
            self.job = None;
            self.take_in(outcome);
        }
        let is_served = self.engraving.serves(&self.scene)
            || (self.job.is_none() && self.engraving.update_if_quick(self.scene.clone(), QUICK));
        if is_served || self.scene.source == self.engraving.scene().source {
            self.engraving.preview(self.scene.clone());
        }
        if is_served {
            self.settled.clone_from(&self.scene);
        }
        if self.job.is_none() && (self.must_reread || !is_served) {
            let old = (!std::mem::take(&mut self.must_reread)).then(|| self.engraving.clone());
            let scene = self.scene.clone();
            let build = move |progress: &Progress| match old {
                Some(mut old) => old.update_with_progress(scene, progress).map(|()| old),
                None => Engraving::with_progress(scene, progress),
            };
            self.job = Some(Chore::start(&self.context, "Encoding", build));
        }
    }

    fn take_in(&mut self, outcome: Result<Engraving>) {
        match outcome {
            Ok(engraving) => {
                self.settled.clone_from(engraving.scene());
                (self.engraving, self.generation) = (engraving, self.generation + 1);
                self.message.take_if(|message| matches!(message, Message::Failure(_)));
                log::event(format_args!("encoded"));
                self.context.request_repaint();
            }
            Err(error) => {
                self.scene.clone_from(&self.settled);
                self.report(Err(error));
            }
        }
    }
}

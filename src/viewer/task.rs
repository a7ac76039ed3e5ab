//! Work on other threads.

use std::sync::mpsc::{Receiver, TryRecvError, channel};

use crate::{Error, Progress, Result};

/// Work on another thread that wakes the window when it ends.
pub(super) struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    pub fn start(context: &egui::Context, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), context) = (channel(), context.clone());
        std::thread::spawn(move || {
            // Sending fails only if the task was dropped.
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

/// A task with progress for the status line. Dropping it cancels it.
pub(super) struct Job<T> {
    pub activity: &'static str,
    pub progress: Progress,
    pub task: Task<T>,
}

impl<T: Send + 'static> Job<T> {
    pub fn start(
        context: &egui::Context,
        activity: &'static str,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Self {
        let progress = Progress::default();
        let watched = progress.clone();
        context.request_repaint();
        Self { activity, progress, task: Task::start(context, move || work(&watched)) }
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

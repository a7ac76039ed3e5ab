//! The scene being edited, and the background job that keeps its engraving up to date.

use std::time::Duration;

use crate::engraving::Engraving;
use crate::scene::Scene;
use crate::viewer::task::Job;
use crate::{Progress, Result};

/// An edit that should take less than this is made between two frames.
const QUICK: Duration = Duration::from_millis(40);

pub struct LiveScene {
    /// What the controls show.
    pub scene: Scene,
    /// What is drawn. While a job runs it shows as much of `scene` as its old map can.
    pub engraving: Engraving,
    /// Counts the jobs that have replaced the engraving.
    pub rebuilds: u64,
    /// The next job reads every file again.
    pub must_reload: bool,
    /// The last scene that the engraving fully showed. A job that fails or is cancelled reverts to it.
    last_good: Scene,
    job: Option<Job<Engraving>>,
}

impl LiveScene {
    pub fn new(engraving: Engraving) -> Self {
        let scene = engraving.scene().clone();
        Self { last_good: scene.clone(), scene, engraving, rebuilds: 0, must_reload: false, job: None }
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.job.as_ref().map(|job| &job.progress)
    }

    /// Stops the job and reverts the edits that needed it.
    pub fn cancel(&mut self) {
        if self.job.take().is_some() {
            self.scene.clone_from(&self.last_good);
        }
    }

    /// How the job went, if it has just ended.
    pub fn poll(&mut self) -> Option<Result<()>> {
        let outcome = self.job.as_ref()?.task.outcome()?;
        self.job = None;
        match &outcome {
            Ok(engraving) => self.last_good.clone_from(engraving.scene()),
            Err(_) => self.scene.clone_from(&self.last_good),
        }
        Some(outcome.map(|engraving| (self.engraving, self.rebuilds) = (engraving, self.rebuilds + 1)))
    }

    /// Shows the edits so far, and starts a job if they need one.
    pub fn update(&mut self, context: &egui::Context) {
        let is_served =
            self.engraving.update_if_quick(self.scene.clone(), self.job.is_none().then_some(QUICK));
        if is_served {
            self.last_good.clone_from(&self.scene);
        } else {
            self.engraving.preview(self.scene.clone());
        }
        if self.job.is_none() && (self.must_reload || !is_served) {
            let old = (!std::mem::take(&mut self.must_reload)).then(|| self.engraving.clone());
            let scene = self.scene.clone();
            let build = move |progress: &Progress| match old {
                Some(mut old) => old.update_with_progress(scene, progress).map(|()| old),
                None => Engraving::with_progress(scene, progress),
            };
            self.job = Some(Job::start(context, "Encoding", build));
        }
    }
}

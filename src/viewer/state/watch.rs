//! Notices when another program saves a file that the scene reads.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use notify::event::{AccessKind, AccessMode};
use notify::{EventKind, RecursiveMode, Watcher};

/// A program may write in several steps, so a file is read only after this long a pause.
const PAUSE: Duration = Duration::from_millis(150);

#[derive(Default)]
pub struct FileWatcher {
    files: Vec<PathBuf>,
    watcher: Option<notify::RecommendedWatcher>,
    changed_at: Arc<Mutex<Option<Instant>>>,
}

impl FileWatcher {
    /// Watches `files` from now on, and says whether one has changed since the last call.
    pub fn has_changed(&mut self, files: Vec<PathBuf>, context: &egui::Context) -> bool {
        if self.files != files {
            self.files = files;
            self.watcher = self.start(context.clone());
        }
        let mut changed_at = self.changed_at.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = changed_at.take_if(|time| time.elapsed() >= PAUSE).is_some();
        if changed_at.is_some() {
            context.request_repaint_after(PAUSE);
        }
        is_due
    }

    fn start(&self, context: egui::Context) -> Option<notify::RecommendedWatcher> {
        let files: Vec<PathBuf> = self
            .files
            .iter()
            .filter_map(|file| file.canonicalize().ok().or(std::path::absolute(file).ok()))
            .collect();
        let (watched, changed_at) = (files.clone(), self.changed_at.clone());
        let handle = move |event: notify::Result<notify::Event>| {
            let Ok(event) = event else { return };
            let is_read =
                matches!(event.kind, EventKind::Access(kind) if kind != AccessKind::Close(AccessMode::Write));
            if !is_read && event.paths.iter().any(|path| watched.contains(path)) {
                *changed_at.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now());
                context.request_repaint_after(PAUSE);
            }
        };
        let mut watcher = notify::recommended_watcher(handle).ok()?;
        // Saving by rename replaces the file, so it is the folder that is watched.
        for folder in files.iter().filter_map(|file| file.parent()) {
            // If a folder cannot be watched, the user can still reload by hand.
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }
        Some(watcher)
    }
}

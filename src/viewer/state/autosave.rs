//! Saves unsaved work in the background, so that the next viewer can recover it after a crash.
//!
//! Each viewer locks `NAME.lock` while it runs, and keeps its unsaved scene in `NAME.toml`. The lock file
//! contains the path that the scene was opened from. A scene whose lock is free was abandoned.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::base::atomic::write_error;
use crate::scene::Scene;

/// One viewer's autosave. It is locked until this is dropped.
pub struct AutosaveFile {
    lock: File,
    scene_path: PathBuf,
}

impl AutosaveFile {
    fn try_lock(scene_path: PathBuf) -> Option<Self> {
        let lock = File::options()
            .create(true)
            .truncate(false)
            .write(true)
            .open(scene_path.with_extension("lock"))
            .ok()?;
        lock.try_lock().ok().map(|()| Self { lock, scene_path })
    }

    /// The autosaved scene.
    pub fn scene_path(&self) -> &Path {
        &self.scene_path
    }

    /// The scene file that the work belongs to.
    pub fn document_path(&self) -> Option<PathBuf> {
        fs::read_to_string(self.scene_path.with_extension("lock"))
            .ok()
            .filter(|text| !text.is_empty())
            .map(PathBuf::from)
    }

    pub fn discard(self) {
        // A file that cannot be removed is offered again, which does no harm.
        let _ = [self.scene_path.with_extension("lock"), self.scene_path].map(fs::remove_file);
    }
}

pub struct Autosave {
    /// `None` on a system with no home folder, where nothing is saved.
    folder: Option<PathBuf>,
    file: Option<AutosaveFile>,
    /// What `file` contains.
    saved: Option<Scene>,
}

impl Autosave {
    pub fn new(state_folder: Option<&Path>) -> Self {
        let folder = state_folder.map(|folder| folder.join("unsaved"));
        Self { folder: folder.filter(|folder| fs::create_dir_all(folder).is_ok()), file: None, saved: None }
    }

    /// The newest work that a viewer left unsaved when it ended.
    pub fn find_abandoned(&self) -> Option<AutosaveFile> {
        let entries = fs::read_dir(self.folder.as_ref()?).ok()?;
        let mut scenes: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|end| end == "toml"))
            .collect();
        scenes.sort();
        scenes.into_iter().rev().find_map(AutosaveFile::try_lock)
    }

    /// Saves `scene`, unless only its camera has changed since the last time.
    pub fn save(&mut self, scene: &Scene, document_path: Option<&Path>) -> Result<()> {
        if self.saved.as_ref().is_some_and(|saved| Scene { camera: scene.camera, ..saved.clone() } == *scene)
        {
            return Ok(());
        }
        self.saved = Some(scene.clone());
        if self.file.is_none() {
            let seconds = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
            let name = format!("{seconds}-{}.toml", std::process::id());
            self.file = self.folder.as_ref().and_then(|folder| AutosaveFile::try_lock(folder.join(name)));
        }
        let Some(AutosaveFile { lock, scene_path }) = &mut self.file else { return Ok(()) };
        let document_path = document_path
            .and_then(|document_path| std::path::absolute(document_path).ok())
            .unwrap_or_default();
        let noted = lock
            .set_len(0)
            .and_then(|()| lock.rewind())
            .and_then(|()| write!(lock, "{}", document_path.display()));
        scene.save(scene_path).and(noted.map_err(|cause| write_error(scene_path, cause)))
    }

    pub fn clear(&mut self) {
        self.saved = None;
        self.file.take().into_iter().for_each(AutosaveFile::discard);
    }
}

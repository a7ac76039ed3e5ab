//! What the viewer keeps between runs: recent files, and unsaved work in case it ends abruptly.
//!
//! Each viewer locks `NAME.lock` while it runs, and keeps its unsaved scene in `NAME.toml`. The lock file
//! holds the path that the scene was opened from. A scene whose lock is free was left behind.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::base::atomic::{write_atomically, write_error};
use crate::scene::Scene;

const MAX_RECENT: usize = 10;

/// A place for one viewer's unsaved work, held for as long as this lives.
pub(super) struct Slot {
    lock: File,
    scene_path: PathBuf,
}

impl Slot {
    fn claim(scene_path: PathBuf) -> Option<Self> {
        let lock = File::options()
            .create(true)
            .truncate(false)
            .write(true)
            .open(scene_path.with_extension("lock"))
            .ok()?;
        lock.try_lock().ok().map(|()| Self { lock, scene_path })
    }

    /// Where the scene that was kept here can be read.
    pub fn scene_path(&self) -> &Path {
        &self.scene_path
    }

    /// The scene file that the work belongs to.
    pub fn home(&self) -> Option<PathBuf> {
        fs::read_to_string(self.scene_path.with_extension("lock"))
            .ok()
            .filter(|text| !text.is_empty())
            .map(PathBuf::from)
    }

    pub fn discard(self) {
        // What cannot be removed is merely offered again.
        let _ = [self.scene_path.with_extension("lock"), self.scene_path].map(fs::remove_file);
    }
}

pub(super) struct Memory {
    /// `None` on a system with no home folder, where nothing is kept.
    folder: Option<PathBuf>,
    /// Newest first.
    pub recent: Vec<PathBuf>,
    slot: Option<Slot>,
    /// What the slot holds.
    kept: Option<Scene>,
}

impl Memory {
    pub fn new() -> Self {
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("graver"));
        let folder = folder.filter(|folder| fs::create_dir_all(folder.join("unsaved")).is_ok());
        let mut memory = Self { folder, recent: Vec::new(), slot: None, kept: None };
        memory.read_recent();
        memory
    }

    fn read_recent(&mut self) {
        if let Some(text) =
            self.folder.as_ref().and_then(|folder| fs::read_to_string(folder.join("recent.txt")).ok())
        {
            self.recent =
                text.lines().map(PathBuf::from).filter(|path| path.is_file()).take(MAX_RECENT).collect();
        }
    }

    pub fn remember(&mut self, path: &Path) {
        let Ok(path) = std::path::absolute(path) else { return };
        // Another viewer may have added to the list.
        self.read_recent();
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        let text: String =
            self.recent.iter().take(MAX_RECENT).map(|path| format!("{}\n", path.display())).collect();
        if let Some(list) = self.folder.as_ref().map(|folder| folder.join("recent.txt")) {
            // The list is a convenience, and not worth interrupting anyone for.
            let _ = write_atomically(&list, |file| {
                file.write_all(text.as_bytes()).map_err(|cause| write_error(&list, cause))
            });
        }
    }

    /// The newest work that a viewer left unsaved when it ended.
    pub fn abandoned(&self) -> Option<Slot> {
        let entries = fs::read_dir(self.folder.as_ref()?.join("unsaved")).ok()?;
        let mut scenes: Vec<PathBuf> = entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|end| end == "toml"))
            .collect();
        scenes.sort();
        scenes.into_iter().rev().find_map(Slot::claim)
    }

    /// Keeps `scene`, which belongs in the file `home`, until [`Self::forget`].
    pub fn keep(&mut self, scene: &Scene, home: Option<&Path>) -> Result<()> {
        if self.kept.as_ref().is_some_and(|kept| Scene { camera: scene.camera, ..kept.clone() } == *scene) {
            return Ok(());
        }
        self.kept = Some(scene.clone());
        if self.slot.is_none() {
            let seconds = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
            let name = format!("unsaved/{seconds}-{}.toml", std::process::id());
            self.slot = self.folder.as_ref().and_then(|folder| Slot::claim(folder.join(name)));
        }
        let Some(Slot { lock, scene_path }) = &mut self.slot else { return Ok(()) };
        let home = home.and_then(|home| std::path::absolute(home).ok()).unwrap_or_default();
        let noted =
            lock.set_len(0).and_then(|()| lock.rewind()).and_then(|()| write!(lock, "{}", home.display()));
        scene.save(scene_path).and(noted.map_err(|cause| write_error(scene_path, cause)))
    }

    pub fn forget(&mut self) {
        self.kept = None;
        self.slot.take().into_iter().for_each(Slot::discard);
    }
}

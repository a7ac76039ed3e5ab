//! The list of recent files, which all viewers share.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::base::atomic::{write_atomically, write_error};

const MAX_RECENT: usize = 10;

pub struct RecentFiles {
    /// Newest first.
    pub paths: Vec<PathBuf>,
    /// Where the list is stored. `None` on a system with no home folder.
    file: Option<PathBuf>,
}

impl RecentFiles {
    pub fn new(state_folder: Option<&Path>) -> Self {
        let mut recent =
            Self { paths: Vec::new(), file: state_folder.map(|folder| folder.join("recent.txt")) };
        recent.read();
        recent
    }

    fn read(&mut self) {
        if let Some(text) = self.file.as_ref().and_then(|file| fs::read_to_string(file).ok()) {
            self.paths =
                text.lines().map(PathBuf::from).filter(|path| path.is_file()).take(MAX_RECENT).collect();
        }
    }

    pub fn add(&mut self, path: &Path) {
        let Ok(path) = std::path::absolute(path) else { return };
        // Another viewer may have added to the list.
        self.read();
        self.paths.retain(|other| *other != path);
        self.paths.insert(0, path);
        let text: String =
            self.paths.iter().take(MAX_RECENT).map(|path| format!("{}\n", path.display())).collect();
        if let Some(list) = &self.file {
            // The list is only a convenience, so a failure is not reported.
            let _ = write_atomically(list, |file| {
                file.write_all(text.as_bytes()).map_err(|cause| write_error(list, cause))
            });
        }
    }
}

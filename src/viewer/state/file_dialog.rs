//! Asks for a file with the system's dialog or, where there is none, for a typed path.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::Context;

use super::file_purpose::{Prompt, Purpose};
use crate::viewer::task::Task;

/// The system's dialog returns no path both on Cancel and when it cannot open. An empty answer that comes
/// sooner than this is taken for the latter.
const MIN_CANCEL_TIME: Duration = Duration::from_millis(400);

pub enum Mode {
    /// The task returns `None` if there is no system dialog after all, and `Some(None)` for Cancel.
    System(Task<Option<Option<PathBuf>>>),
    Typed(String),
}

pub struct FileDialog {
    pub purpose: Purpose,
    pub mode: Mode,
}

impl FileDialog {
    /// Starts in the folder of the file `near`.
    pub fn new(purpose: Purpose, near: Option<&Path>, context: &Context) -> Self {
        let Prompt { title, extensions, file_name } = purpose.prompt();
        let either_case: Vec<String> =
            extensions.iter().flat_map(|end| [end.to_string(), end.to_uppercase()]).collect();
        let mut dialog =
            rfd::FileDialog::new().set_title(title).add_filter(extensions.join(", "), &either_case);
        if let Some(folder) = near.and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        let ask = move || {
            let start = Instant::now();
            let path = if let Some(name) = file_name {
                dialog.set_file_name(name).save_file()
            } else {
                dialog.pick_file()
            };
            Ok((path.is_some() || start.elapsed() > MIN_CANCEL_TIME).then_some(path))
        };
        // On Linux the dialog is a desktop portal, which needs D-Bus.
        let has_dialog = !cfg!(target_os = "linux")
            || ["DBUS_SESSION_BUS_ADDRESS", "XDG_RUNTIME_DIR"]
                .iter()
                .any(|name| std::env::var_os(name).is_some());
        Self {
            purpose,
            mode: if has_dialog {
                Mode::System(Task::start(context, ask))
            } else {
                Mode::Typed(String::new())
            },
        }
    }

    /// The system dialog's answer once there is one, which is `None` for Cancel.
    pub fn poll(&mut self) -> Option<Option<PathBuf>> {
        let Mode::System(task) = &self.mode else { return None };
        let Ok(Some(answer)) = task.outcome()? else {
            self.mode = Mode::Typed(String::new());
            return None;
        };
        match answer.clone().map(|path| self.purpose.completed(path)) {
            // The system has not asked about replacing the completed name, so the typed dialog does.
            Some(path) if Some(&path) != answer.as_ref() && path.exists() => {
                self.mode = Mode::Typed(path.to_string_lossy().into());
                None
            }
            completed => Some(completed),
        }
    }
}

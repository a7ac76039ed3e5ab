//! The desktop viewer.
//!
//! ```text
//! state -> panels show it -> commands -> change the state
//! ```
//! `app` runs that cycle in every frame. Each module imports only from those above it in this list.

mod log;

mod labels;

mod task;

mod render_thread;

mod state;

mod commands;

mod panels;

mod app;

mod window;

mod event_loop;

use std::path::PathBuf;

use crate::Result;
use crate::engraving::Engraving;
use commands::Command;
use event_loop::open;
use state::file_purpose::Purpose;

/// Opens a window on `engraving` and returns when it is closed. Call it once, from the main thread.
/// `scene_path` is the scene file that it came from, which Save then replaces.
pub fn run(engraving: Engraving, scene_path: Option<PathBuf>) -> Result<()> {
    open(engraving, scene_path, None)
}

/// As [`run`], and then traces `photograph` as if it had been dropped on the window.
pub fn run_tracing(engraving: Engraving, photograph: PathBuf) -> Result<()> {
    open(engraving, None, Some(Command::UseFile(Purpose::Open, photograph)))
}

//! With `GRAVER_LOG` set, the viewer says on standard error what it does and where its controls are.
//! That serves bug reports, and lets a script drive the real window.

use std::io::Write;
use std::sync::LazyLock;

static ENABLED: LazyLock<bool> = LazyLock::new(|| std::env::var_os("GRAVER_LOG").is_some());

pub(super) fn event(line: std::fmt::Arguments) {
    if *ENABLED {
        let _ = std::io::stderr().write_all(format!("graver: {line}\n").as_bytes());
    }
}

/// Reports a control's left, top, right and bottom, in the window's pixels, whenever they change.
pub(super) fn control(context: &egui::Context, name: &str, rect: egui::Rect) {
    if *ENABLED {
        let rect = rect * context.pixels_per_point();
        let moved = context.data_mut(|data| {
            std::mem::replace(
                data.get_temp_mut_or(egui::Id::unique(("logged", name)), egui::Rect::NOTHING),
                rect,
            ) != rect
        });
        if moved {
            event(format_args!(
                "control {name}: {} {} {} {}",
                rect.min.x, rect.min.y, rect.max.x, rect.max.y
            ));
        }
    }
}

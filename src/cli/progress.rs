//! A progress bar on standard error, if that is a terminal.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use graver::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;

/// Runs `work` with a progress bar, which appears after 200 ms. Ctrl+C cancels the work.
pub fn with_bar<T>(activity: &str, work: impl FnOnce(&Progress) -> T) -> T {
    const STEPS: f32 = 1000.0;
    let progress = &Progress::default();
    let (running, ended) = channel::<()>();
    let watched = || {
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%, {eta} left");
                let bar = ProgressBar::new(STEPS as u64)
                    .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                    .with_message(activity.to_owned());
                while ended.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                    bar.set_position((STEPS * progress.share().unwrap_or(0.0)) as u64);
                    if interrupt::is_pending() {
                        progress.cancel();
                    }
                }
                bar.finish_and_clear();
            });
            // Dropping the sender ends the bar's thread, even if `work` panics.
            let _running = running;
            work(progress)
        })
    };
    interrupt::deferred(watched)
}

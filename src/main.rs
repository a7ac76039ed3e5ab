//! The `graver` command.

mod cli;

fn main() -> std::process::ExitCode {
    quiet_wayland_probe();
    cli::run()
}

/// Mesa's layer for choosing between GPUs asks Wayland first, which prints errors where there is no desktop.
#[allow(unsafe_code)]
fn quiet_wayland_probe() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

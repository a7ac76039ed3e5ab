//! The `graver` command.

mod cli;

fn main() -> std::process::ExitCode {
    quiet_wayland_probe();
    quiet_caught_panics();
    cli::run()
}

/// The library reports these as errors or warnings. `RUST_BACKTRACE=full` brings their messages back.
fn quiet_caught_panics() {
    let default_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !graver::is_catching_panics()
            || std::env::var_os("RUST_BACKTRACE").is_some_and(|level| level == "full")
        {
            default_hook(panic);
        }
    }));
}

/// Mesa's layer for choosing between GPUs asks Wayland first, which prints errors where there is no desktop.
#[allow(unsafe_code)]
fn quiet_wayland_probe() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started yet.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
}

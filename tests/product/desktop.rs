//! The real viewer on a private X server, driven by xdotool.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use glam::Vec2;
use image::RgbImage;
use tempfile::TempDir;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(60);

/// A process that ends with the test, however that ends.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    pub viewer: Option<Process>,
    _server: Process,
    display: String,
    log: Arc<Mutex<Vec<String>>>,
    /// The viewer's working folder and home.
    pub folder: TempDir,
}

impl Desktop {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1280x800x24",
                "-nolisten",
                "tcp",
                "-noreset",
                "-nocursor",
                "-fbdir",
            ])
            .arg(folder.path());
        let mut server = Process(
            server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("these tests need Xvfb"),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { viewer: None, _server: server, display: format!(":{number}"), log: Arc::default(), folder }
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Starts the viewer, ending any before it without warning, and waits for its first picture.
    pub fn start(&mut self, arguments: &str) {
        (self.viewer, self.log) = (None, Arc::default());
        let mut command = crate::support::graver(self.path());
        command.args(arguments.split_whitespace()).env("DISPLAY", &self.display).env("GRAVER_LOG", "1");
        command.env("XDG_STATE_HOME", self.path()).env("XDG_CACHE_HOME", self.path());
        // The driver's own cache is shared, or every test would compile every shader.
        command.env("MESA_SHADER_CACHE_DIR", env!("CARGO_TARGET_TMPDIR")).env("WINIT_X11_SCALE_FACTOR", "1");
        // With no desktop to offer a file dialog, the viewer asks for a path itself.
        command.env_remove("DBUS_SESSION_BUS_ADDRESS").env_remove("XDG_RUNTIME_DIR");
        let mut viewer = Process(command.stderr(Stdio::piped()).spawn().unwrap());
        let (lines, log) = (BufReader::new(viewer.0.stderr.take().unwrap()).lines(), self.log.clone());
        std::thread::spawn(move || {
            lines.map_while(Result::ok).for_each(|line| log.lock().unwrap().push(line))
        });
        self.viewer = Some(viewer);
        self.wait_until("the first picture", || self.count("picture") > 0);
        self.xdotool("search --name Graver windowfocus");
        self.settle();
    }

    /// Waits for the viewer to quit.
    pub fn has_ended_well(&mut self) -> bool {
        let mut viewer = self.viewer.take().unwrap();
        self.wait_until("the viewer to quit", || viewer.0.try_wait().unwrap().is_some());
        viewer.0.wait().unwrap().success()
    }

    pub fn xdotool(&self, arguments: &str) {
        let status =
            Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).status();
        assert!(status.expect("these tests need xdotool").success(), "xdotool {arguments}");
    }

    /// How often the viewer has logged an event.
    pub fn count(&self, event: &str) -> usize {
        self.log.lock().unwrap().iter().filter(|line| line.starts_with(&format!("graver: {event}"))).count()
    }

    pub fn wait_until(&self, what: &str, mut is_done: impl FnMut() -> bool) {
        let start = Instant::now();
        while !is_done() {
            assert!(
                start.elapsed() < TIMEOUT,
                "gave up waiting for {what}: {:#?}",
                self.log.lock().unwrap().iter().rev().take(12).collect::<Vec<_>>()
            );
            std::thread::sleep(Duration::from_millis(40));
        }
    }

    /// Waits until the viewer has had nothing to do for a while.
    pub fn settle(&self) {
        let mut quiet_since = Instant::now();
        self.wait_until("the viewer to rest", || {
            if self.log.lock().unwrap().last().is_none_or(|line| line != "graver: idle") {
                quiet_since = Instant::now();
            }
            quiet_since.elapsed() > Duration::from_millis(400)
        });
    }

    /// Runs xdotool and waits for a frame that follows it.
    pub fn act(&self, arguments: &str) {
        let frames = self.count("frame");
        self.xdotool(arguments);
        self.wait_until(arguments, || self.count("frame") > frames);
        self.settle();
    }

    /// A point within a control, by shares of its width and height.
    pub fn point(&self, control: &str, share: [f32; 2]) -> Vec2 {
        let prefix = format!("graver: control {control}: ");
        let find = || {
            self.log
                .lock()
                .unwrap()
                .iter()
                .rev()
                .find_map(|line| line.strip_prefix(&prefix).map(str::to_owned))
        };
        self.wait_until(control, || find().is_some());
        let sides: Vec<f32> = find().unwrap().split(' ').map(|number| number.parse().unwrap()).collect();
        let (low, high) = (Vec2::from_slice(&sides), Vec2::from_slice(&sides[2..]));
        (low + (high - low) * Vec2::from(share)).round()
    }

    pub fn click(&self, control: &str) {
        let Vec2 { x, y } = self.point(control, [0.5, 0.5]);
        self.act(&format!("mousemove {x} {y} click 1"));
    }

    /// Presses at the first point and moves through the rest, leaving the button down.
    pub fn press_and_move(&self, control: &str, shares: &[[f32; 2]]) {
        for (index, Vec2 { x, y }) in
            shares.iter().map(|&share| self.point(control, share)).collect::<Vec<_>>().into_iter().enumerate()
        {
            self.act(&format!("mousemove {x} {y}{}", if index == 0 { " mousedown 1" } else { "" }));
        }
    }

    pub fn drag(&self, control: &str, shares: &[[f32; 2]]) {
        self.press_and_move(control, shares);
        self.act("mouseup 1");
    }

    /// What the screen shows of the picture, read from the server's XWD file.
    pub fn picture(&self) -> RgbImage {
        let (corner, far) =
            (self.point("Viewport", [0.0, 0.0]).as_uvec2(), self.point("Viewport", [1.0, 1.0]).as_uvec2());
        let bytes = std::fs::read(self.path().join("Xvfb_screen0")).unwrap();
        let pixels = &bytes[bytes.len() - 1280 * 800 * 4..];
        RgbImage::from_fn(far.x - corner.x, far.y - corner.y, |x, y| {
            let at = 4 * (1280 * (corner.y + y) + corner.x + x) as usize;
            image::Rgb([pixels[at + 2], pixels[at + 1], pixels[at]])
        })
    }

    /// Waits until the screen shows a picture that passes `test`, and returns it.
    pub fn picture_when(&self, what: &str, test: impl Fn(&RgbImage) -> bool) -> RgbImage {
        self.wait_until(what, || test(&self.picture()));
        self.settle();
        self.picture()
    }
}

//! Questions to the user: which file, and what about unsaved work.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Context, Id, Key, Modal, TextEdit, Ui};

use super::commands::NAMED;
use super::controls::button;
use super::exports::{Format, Kind};
use super::log;
use super::workshop::Task;
use crate::base::files::{FileKind, extension};

/// The system's dialog reports that it could not open just as it reports Cancel. No person cancels this soon.
const TOO_SOON: Duration = Duration::from_millis(400);

/// What a file is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Whatever its extension says it is.
    Open,
    Model,
    BaseNormal,
    Environment,
    Photograph,
    Field,
    Sample,
    LoadProfile,
    SaveProfile,
    SaveScene,
    Screenshot,
    Export(Kind, Format),
}

impl Purpose {
    /// A title, the extensions, and for a file to be written a name to suggest.
    fn describe(self) -> (&'static str, &'static [&'static str], Option<&'static str>) {
        match self {
            Self::Open => (
                "Open a drawing, photograph, scene or model",
                &[
                    "svg", "svgz", "dxf", "toml", "gvm", "obj", "gltf", "glb", "stl", "png", "jpg", "jpeg",
                    "tif", "tiff", "webp",
                ],
                None,
            ),
            Self::Model => ("Open a model", &["obj", "gltf", "glb", "stl"], None),
            Self::BaseNormal => ("Open a normal map", &["png", "jpg", "jpeg", "exr"], None),
            Self::Environment => ("Open an environment", &["hdr", "exr"], None),
            Self::Photograph => ("Open a photograph", FileKind::Photograph.extensions(), None),
            Self::Field => {
                ("Open a drawing or a flow map", &["svg", "svgz", "dxf", "png", "jpg", "jpeg", "exr"], None)
            }
            Self::Sample => ("Open a sample of grain", FileKind::Photograph.extensions(), None),
            Self::LoadProfile => ("Open a profile", &["toml"], None),
            Self::SaveProfile => ("Save the profile", &["toml"], Some("profile.toml")),
            Self::SaveScene => ("Save the scene", &["toml"], Some("scene.toml")),
            Self::Screenshot => ("Save a screenshot", &["png"], Some("screenshot.png")),
            Self::Export(Kind::Map | Kind::Set, Format::Exr) => {
                ("Export as EXR", &["exr"], Some("engraving.exr"))
            }
            Self::Export(Kind::Map | Kind::Set, _) => ("Export as PNG", &["png"], Some("engraving.png")),
            Self::Export(Kind::Model, _) => ("Export the model", &["glb"], Some("engraving.glb")),
            Self::Export(Kind::Plate, _) => ("Export the plate", &["stl"], Some("plate.stl")),
            Self::Export(Kind::Curves, _) => ("Export the curves", &["svg"], Some("curves.svg")),
            Self::Export(Kind::FeatureMap, _) => ("Export the feature map", &["gvm"], Some("engraving.gvm")),
        }
    }

    /// A name for a file to be written gets its extension if it lacks it, and a folder the suggested name.
    fn completed(self, path: PathBuf) -> PathBuf {
        match self.describe() {
            (.., Some(name)) if path.to_string_lossy().ends_with(std::path::is_separator) => path.join(name),
            (_, [wanted], Some(_)) if extension(&path) != *wanted => path.with_added_extension(wanted),
            _ => path,
        }
    }
}

enum Way {
    /// It gives `None` if there turns out to be no system dialog.
    System(Task<Option<Option<PathBuf>>>),
    Typed(String),
}

/// Asks for a file with the system's dialog or, where there is none, for a typed path.
pub(super) struct FileQuestion {
    pub purpose: Purpose,
    way: Way,
}

impl FileQuestion {
    pub fn new(purpose: Purpose, near: Option<&Path>, context: &Context) -> Self {
        let (title, extensions, name) = purpose.describe();
        let either_case: Vec<String> =
            extensions.iter().flat_map(|end| [end.to_string(), end.to_uppercase()]).collect();
        let mut dialog =
            rfd::FileDialog::new().set_title(title).add_filter(extensions.join(", "), &either_case);
        if let Some(folder) = near.and_then(Path::parent) {
            dialog = dialog.set_directory(folder);
        }
        let ask = move || {
            let start = Instant::now();
            let path = if let Some(name) = name {
                dialog.set_file_name(name).save_file()
            } else {
                dialog.pick_file()
            };
            Ok((path.is_some() || start.elapsed() > TOO_SOON).then_some(path))
        };
        // A desktop offers its dialog over its message bus.
        let has_dialog = !cfg!(target_os = "linux")
            || ["DBUS_SESSION_BUS_ADDRESS", "XDG_RUNTIME_DIR"]
                .iter()
                .any(|name| std::env::var_os(name).is_some());
        Self {
            purpose,
            way: if has_dialog { Way::System(Task::start(context, ask)) } else { Way::Typed(String::new()) },
        }
    }

    /// The answer once there is one, which is `None` for Cancel.
    pub fn show(&mut self, context: &Context) -> Option<Option<PathBuf>> {
        let purpose = self.purpose;
        let (title, extensions, name) = purpose.describe();
        if let Way::System(task) = &self.way {
            match task.outcome()? {
                // The system asked about replacing only the name as it was typed.
                Ok(Some(Some(path)))
                    if purpose.completed(path.clone()) != path
                        && purpose.completed(path.clone()).exists() =>
                {
                    self.way = Way::Typed(purpose.completed(path).to_string_lossy().into());
                }
                Ok(Some(answer)) => return Some(answer.map(|path| purpose.completed(path))),
                _ => self.way = Way::Typed(String::new()),
            }
        }
        let Way::Typed(text) = &mut self.way else { return None };
        modal(context, title, |ui| {
            let field = TextEdit::singleline(text)
                .hint_text(format!("The path of a .{} file", extensions.join(", .")))
                .desired_width(f32::INFINITY);
            let field = ui.add(field);
            log::control(context, "Path", field.rect);
            let (is_entered, is_empty) =
                (ui.input(|input| input.key_pressed(Key::Enter)), text.trim().is_empty());
            field.request_focus();
            let path = purpose.completed(text.trim().into());
            let replaces = name.is_some() && path.exists();
            ui.horizontal(|ui| {
                let verb = if replaces {
                    "Replace"
                } else if name.is_some() {
                    "Save"
                } else {
                    "Open"
                };
                let is_chosen = (button(ui, verb, "") || (is_entered && !replaces)) && !is_empty;
                (is_chosen || cancels(ui)).then(|| is_chosen.then_some(path))
            })
            .inner
        })
    }
}

pub(super) fn modal<T>(context: &Context, title: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(18.0);
    let shown = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(440.0);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.heading(title);
        add(ui)
    });
    shown.inner
}

pub(super) fn cancels(ui: &mut Ui) -> bool {
    button(ui, "Cancel", "") || ui.input(|input| input.key_pressed(Key::Escape))
}

/// The answer to a question with two ways on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    Keep,
    Discard,
    Cancel,
}

pub(super) fn ask_to_save(context: &Context) -> Option<Answer> {
    modal(context, "Save the scene first?", |ui| {
        ui.label("It has changes that will otherwise be lost.");
        ui.horizontal(|ui| choose([button(ui, "Save", ""), button(ui, "Don't save", ""), cancels(ui)])).inner
    })
}

pub(super) fn offer_recovery(context: &Context, home: Option<&Path>) -> Option<Answer> {
    modal(context, "Recover unsaved work?", |ui| {
        let work = home.map_or("a new scene".into(), |home| home.display().to_string());
        ui.label(format!("Graver ended before your changes to {work} were saved."));
        ui.horizontal(|ui| {
            choose([button(ui, "Recover", ""), button(ui, "Discard", ""), button(ui, "Ask next time", "")])
        })
        .inner
    })
}

fn choose(clicked: [bool; 3]) -> Option<Answer> {
    [Answer::Keep, Answer::Discard, Answer::Cancel]
        .into_iter()
        .zip(clicked)
        .find_map(|(answer, clicked)| clicked.then_some(answer))
}

pub(super) fn help(context: &Context, is_open: &mut bool) {
    const POINTER: [(&str, &str); 10] = [
        ("Use the tool", "Drag"),
        ("Orbit with any tool", "Middle button, or Alt+drag"),
        ("Pan", "Right button, or Shift+drag"),
        ("Zoom to the pointer", "Scroll"),
        ("Move the lamp", "Ctrl+drag"),
        ("Open any file", "Drop it on the window"),
        ("Add a profile point", "Click the line"),
        ("Make it smooth or a corner", "Double-click it"),
        ("Remove it", "Right-click it"),
        ("Larger or smaller controls", "Ctrl+Plus, Ctrl+Minus"),
    ];
    let keys = NAMED.map(|(_, name, keys)| (name, context.format_shortcut(&keys)));
    let columns = [
        POINTER.map(|(name, how)| (name, how.to_owned())).to_vec(),
        keys[..11].to_vec(),
        keys[11..].to_vec(),
    ];
    let window =
        egui::Window::new("Shortcuts").open(is_open).resizable(false).collapsible(false).default_width(880.0);
    window.pivot(egui::Align2::CENTER_CENTER).default_pos(context.content_rect().center()).show(
        context,
        |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in columns.into_iter().enumerate() {
                    ui.add_space(10.0);
                    egui::Grid::new(index).spacing([14.0, 4.0]).show(ui, |ui| {
                        for (name, how) in column {
                            ui.label(name);
                            ui.strong(how);
                            ui.end_row();
                        }
                    });
                    ui.add_space(10.0);
                }
            });
        },
    );
}

//! The viewer's state, and what each command does to it.

use std::path::PathBuf;

use egui::{Context, Ui};

use super::commands::{self, Command};
use super::dialogs::{self, Answer, FileQuestion, Purpose};
use super::document::Document;
use super::exports::{Choices, Kind};
use super::generator::Generator;
use super::memory::{Memory, Slot};
use super::panels::{Panels, Tab};
use super::viewport::Viewport;
use super::watch::Watch;
use super::workshop::{Chore, Workshop};
use crate::Profile;
use crate::base::Length;
use crate::base::files::{FileKind, extension};
use crate::engraving::Engraving;
use crate::export::{self, Device};
use crate::generate::field::FieldKind;
use crate::generate::grain;
use crate::gpu::{Gpu, Renderer};
use crate::scene::{BLANK_PAGE, Edits, Model, Scene, Source};

const SCREENSHOT_SAMPLES: u32 = 4;

pub(super) struct App {
    pub workshop: Workshop,
    document: Document,
    /// A document whose scene is still loading. It takes over if that succeeds.
    opening: Option<(Document, Scene)>,
    viewport: Viewport,
    panels: Panels,
    generator: Generator,
    memory: Memory,
    watch: Watch,
    file_question: Option<FileQuestion>,
    /// A command that would lose unsaved work, and waits for the user to decide.
    held: Option<Command>,
    /// Work that an earlier run left behind, while it is on offer or loading.
    abandoned: Option<Slot>,
    exports: Choices,
    /// The export whose choices are being asked for.
    export_question: Option<Kind>,
    /// The user has quit, and files are still being written.
    is_leaving: bool,
    shows_help: bool,
    pub has_quit: bool,
    gpu: Gpu,
    context: Context,
}

impl App {
    pub fn new(engraving: Engraving, scene_path: Option<PathBuf>, gpu: &Gpu, context: &Context) -> Self {
        let mut memory = Memory::new();
        match (&scene_path, &engraving.scene().source) {
            (Some(path), _) | (None, Source::File(path)) => memory.remember(path),
            _ => {}
        }
        Self {
            document: Document::new(engraving.scene(), scene_path, true),
            workshop: Workshop::new(engraving, context),
            opening: None,
            viewport: Viewport::new(gpu),
            panels: Panels::default(),
            generator: Generator::default(),
            abandoned: memory.abandoned(),
            memory,
            watch: Watch::default(),
            file_question: None,
            held: None,
            exports: Choices::default(),
            export_question: None,
            is_leaving: false,
            shows_help: false,
            has_quit: false,
            gpu: gpu.clone(),
            context: context.clone(),
        }
    }

    pub fn title(&self) -> String {
        let name = match &self.document.path {
            Some(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            None => self.workshop.scene.source.to_string(),
        };
        format!("{name}{} - Graver", if self.document.is_unsaved(&self.workshop.scene) { " *" } else { "" })
    }

    pub fn show(&mut self, ui: &mut Ui, textures: &mut egui_wgpu::Renderer) {
        if !self.ask() {
            let dropped = ui.input(|input| {
                input
                    .raw
                    .dropped_files
                    .iter()
                    .map(|file| Command::Use(Purpose::Open, file.path().into()))
                    .collect::<Vec<_>>()
            });
            commands::from_keys(ui.ctx()).into_iter().chain(dropped).for_each(|command| self.run(command));
        }
        self.workshop.must_reread |= self.watch.has_changed(self.workshop.scene.shown_files(), &self.context);
        self.generator.catch_up(&self.context, &mut self.workshop);
        let Self { workshop, viewport, generator, .. } = self;
        let asked = self.panels.show(ui, workshop, viewport, generator, &self.document, &self.memory.recent);
        asked.into_iter().for_each(|command| self.run(command));
        let page = self.workshop.engraving.network().page();
        if self.generator.show_easel(ui, page, self.panels.tab == Tab::Generate) {
            self.workshop.catch_up();
        } else {
            self.viewport.show(ui, &mut self.workshop, textures);
        }
        dialogs::help(&self.context, &mut self.shows_help);
        if self.is_leaving && self.workshop.writing.is_empty() {
            self.memory.forget();
            self.has_quit = true;
        } else if !self.workshop.is_busy() {
            self.take_stock();
        }
    }

    pub fn is_working(&self) -> bool {
        self.workshop.is_busy() || !self.workshop.writing.is_empty() || self.generator.is_working()
    }

    /// Shows the question that is open, if there is one.
    fn ask(&mut self) -> bool {
        if let Some(question) = &mut self.file_question {
            let Some(answer) = question.show(&self.context) else { return true };
            let (purpose, held) = (question.purpose, self.held.take());
            self.file_question = None;
            if let Some(path) = answer {
                self.run(Command::Use(purpose, path));
                held.into_iter().for_each(|command| self.run(command));
            }
        } else if let Some(kind) = self.export_question {
            let Some(goes_on) = self.exports.ask(&self.context, kind, &self.workshop.engraving) else {
                return true;
            };
            self.export_question = None;
            if goes_on {
                self.run(Command::Choose(Purpose::Export(kind, self.exports.format)));
            }
        } else if self.held.is_some() {
            let Some(answer) = dialogs::ask_to_save(&self.context) else { return true };
            if answer == Answer::Keep {
                self.run(Command::Save);
            }
            // Saving may have to ask for a name first, or may fail and so ask again.
            match (self.held.take_if(|_| self.file_question.is_none()), answer) {
                (Some(command), Answer::Keep) => self.run(command),
                (Some(command), Answer::Discard) => self.carry_out(command),
                _ => {}
            }
        } else if let Some(slot) = self.abandoned.as_ref().filter(|_| self.opening.is_none()) {
            match dialogs::offer_recovery(&self.context, slot.home().as_deref()) {
                None => return true,
                Some(Answer::Keep) => match Scene::open(slot.scene_path()) {
                    Ok(scene) => self.begin(scene, slot.home(), false),
                    Err(error) => self.workshop.report(Err(error)),
                },
                Some(Answer::Discard) => self.abandoned.take().into_iter().for_each(Slot::discard),
                Some(Answer::Cancel) => self.abandoned = None,
            }
        } else {
            return false;
        }
        self.context.request_repaint();
        true
    }

    /// Once nothing is loading or being dragged: makes the undo step, and keeps unsaved work safe.
    fn take_stock(&mut self) {
        let scene = &self.workshop.scene;
        let mut recovered = None;
        // A scene that failed to load has been taken back.
        if let Some((document, _)) = self
            .opening
            .take()
            .filter(|(_, wanted)| Scene { camera: scene.camera, ..wanted.clone() } == *scene)
        {
            (self.document, recovered) = (document, self.abandoned.take());
            self.memory.forget();
        }
        if self.context.input(|input| input.pointer.any_down()) || self.viewport.is_growing {
            return;
        }
        if !self.context.egui_wants_keyboard_input() {
            self.document.finish_edit(scene);
        }
        if !self.document.is_unsaved(scene) {
            return self.memory.forget();
        }
        match self.memory.keep(scene, self.document.path.as_deref()) {
            Ok(()) => recovered.into_iter().for_each(Slot::discard),
            Err(error) => self.workshop.report(Err(error)),
        }
    }

    /// Carries out a command, or holds it back if it would lose unsaved work.
    pub fn run(&mut self, command: Command) {
        let leaves = match &command {
            Command::Use(Purpose::Open, path) => extension(path) == "toml" && Profile::open(path).is_err(),
            other => matches!(other, Command::New | Command::OpenExample(_) | Command::Quit),
        };
        if leaves && self.document.is_unsaved(&self.workshop.scene) {
            self.held = Some(command);
        } else {
            self.carry_out(command);
        }
        self.context.request_repaint();
    }

    fn carry_out(&mut self, command: Command) {
        let scene = &mut self.workshop.scene;
        match command {
            Command::New => {
                self.viewport.tools.tool = super::tools::Tool::Freehand;
                self.begin(Scene::new(Source::Blank(BLANK_PAGE)), None, true);
            }
            Command::OpenExample(example) => self.begin(example.scene(), None, true),
            Command::Choose(purpose) => {
                let near = self.document.path.as_ref().or(self.memory.recent.first());
                self.file_question =
                    Some(FileQuestion::new(purpose, near.map(PathBuf::as_path), &self.context));
            }
            Command::Use(purpose, path) => {
                if let Err(error) = self.use_file(purpose, path) {
                    self.workshop.report(Err(error));
                }
            }
            Command::Save => {
                let path = self.document.path.clone();
                self.carry_out(path.map_or(Command::Choose(Purpose::SaveScene), |path| {
                    Command::Use(Purpose::SaveScene, path)
                }));
            }
            Command::Reload => self.workshop.must_reread = true,
            Command::Export(kind) if kind.has_options() => self.export_question = Some(kind),
            Command::Export(kind) => {
                self.carry_out(Command::Choose(Purpose::Export(kind, self.exports.format)))
            }
            Command::Quit => self.is_leaving = true,
            Command::Undo => self.document.step(scene, -1),
            Command::Redo => self.document.step(scene, 1),
            Command::Pick(tool) => self.viewport.tools.tool = tool,
            Command::Show(view) => scene.view = view,
            Command::Fit => scene.camera = Default::default(),
            Command::Compare => self.viewport.split = self.viewport.split.xor(Some(0.5)),
            Command::Grow => {
                self.viewport.is_growing ^= true;
                if self.viewport.is_growing && scene.edits.growth == 1.0 {
                    scene.edits.growth = 0.0;
                }
            }
            Command::Help => self.shows_help ^= true,
        }
    }

    fn begin(&mut self, scene: Scene, path: Option<PathBuf>, is_saved: bool) {
        self.opening = Some((Document::new(&scene, path, is_saved), scene.clone()));
        self.viewport.is_growing = false;
        self.generator.cancel();
        self.workshop.replace(scene);
    }

    fn use_file(&mut self, purpose: Purpose, path: PathBuf) -> crate::Result<()> {
        let (scene, saved) = (&mut self.workshop.scene, format!("Saved {}", path.display()));
        match (purpose, extension(&path).as_str()) {
            (Purpose::Model, _) | (Purpose::Open, "obj" | "gltf" | "glb" | "stl") => {
                (scene.model, scene.camera) = (Model::File(path), Default::default())
            }
            (Purpose::Environment, _) | (Purpose::Open, "hdr" | "exr") => scene.environment = Some(path),
            (Purpose::BaseNormal, _) => scene.base_normal = Some(path),
            (Purpose::Photograph, _) => self.generator.trace(path, false),
            (Purpose::Open, _) if FileKind::of(&path) == Some(FileKind::Photograph) => {
                self.memory.remember(&path);
                self.panels.tab = Tab::Generate;
                self.generator.trace(path, true);
            }
            (Purpose::Field, end) => {
                let is_drawing = matches!(end, "svg" | "svgz" | "dxf");
                let kind = if is_drawing { FieldKind::Drawing(path) } else { FieldKind::FlowMap(path) };
                self.generator.drafts.set_field(Some(kind.into()));
                self.generator.is_stale = true;
            }
            (Purpose::Sample, _) => {
                (self.generator.drafts.grain.source, self.generator.is_stale) =
                    (grain::Source::Sample(path), true);
            }
            (Purpose::LoadProfile, _) => scene.profile = Profile::open(&path)?,
            (Purpose::Open, "toml") => match Profile::open(&path) {
                Ok(profile) => scene.profile = profile,
                Err(_) => {
                    self.begin(Scene::open(&path)?, Some(path.clone()), true);
                    self.memory.remember(&path);
                }
            },
            (Purpose::Open, "gvm") => {
                // A feature map brings its own cut, and takes only the look.
                let stored = Scene::for_input(&path)?;
                self.memory.remember(&path);
                *scene = Scene { material: scene.material, ..stored };
            }
            (Purpose::Open, _) => {
                self.memory.remember(&path);
                self.generator.cancel();
                change_source(&mut self.workshop, Source::File(path));
            }
            (Purpose::SaveProfile, _) => {
                scene.profile.save(&path).map(|()| self.workshop.report(Ok(saved)))?
            }
            (Purpose::SaveScene, _) => {
                scene.save(&path)?;
                self.memory.remember(&path);
                self.document.mark_saved(scene, path);
                self.workshop.report(Ok(saved));
            }
            (Purpose::Screenshot, _) => {
                let (gpu, engraving, size) =
                    (self.gpu.clone(), self.workshop.engraving.clone(), self.viewport.full_size.into());
                self.workshop.writing.push(Chore::start(&self.context, "Saving", move |_| {
                    export::save_picture(
                        &Renderer::new(&gpu).picture(&engraving, size, SCREENSHOT_SAMPLES)?,
                        &path,
                    )
                    .map(|()| saved)
                }));
            }
            (Purpose::Export(kind, _), _) => {
                let (mut engraving, scene) = (self.workshop.engraving.clone(), self.workshop.scene.clone());
                let (choices, device) = (self.exports, Device::Gpu(self.gpu.clone()));
                self.workshop.writing.push(Chore::start(&self.context, "Exporting", move |progress| {
                    // What is shown may lag behind the last edit.
                    engraving.update_with_progress(scene, progress)?;
                    choices.save(kind, &engraving, &device, &path, progress)
                }));
            }
        }
        Ok(())
    }
}

/// Puts another drawing under the same look. Lengths keep their share of the page, whose size may be quite another.
pub(super) fn change_source(workshop: &mut Workshop, source: Source) {
    let (page, scene) = (workshop.engraving.network().page(), &mut workshop.scene);
    let optional =
        [&mut scene.depth, &mut scene.core, &mut scene.reach, &mut scene.inlay].into_iter().flatten();
    for length in optional.chain([&mut scene.width]).chain(&mut scene.placement.offset) {
        *length = Length::percent(1.0).with_px(length.to_px(page), page);
    }
    if matches!(scene.source, Source::Example(example) if scene.model == example.scene().model && scene.profile == example.scene().profile)
    {
        // An example's own mesh and cut would only puzzle someone who has just opened their first drawing.
        *scene = Scene { material: scene.material, grain: scene.grain.take(), ..Scene::new(source) };
    } else {
        scene.fills = Scene::new(source.clone()).fills;
        (scene.source, scene.edits, scene.import.layers) = (source, Edits::default(), Vec::new());
    }
}

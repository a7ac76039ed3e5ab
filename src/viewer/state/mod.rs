//! Everything that the viewer shows. Panels read it, and only `commands` changes it.

pub mod autosave;
pub mod backdrop;
pub mod document;
pub mod drafts;
pub mod exports;
pub mod file_dialog;
pub mod file_purpose;
pub mod generation;
pub mod live_scene;
pub mod recent;
pub mod ruler;
pub mod solid_preview;
pub mod status;
pub mod thumbnails;
pub mod watch;

use std::path::PathBuf;

use egui::Context;
use glam::{DVec3, UVec2};
use kurbo::Size;

use super::task::Job;
use crate::engraving::Engraving;
use crate::generate::recipe::FieldUse;
use crate::gpu::Gpu;
use crate::scene::{Example, Scene, Source};
use autosave::{Autosave, AutosaveFile};
use document::Document;
use exports::{ExportKind, ExportOptions};
use file_dialog::FileDialog;
use generation::{Brush, Generation};
use live_scene::LiveScene;
use recent::RecentFiles;
use solid_preview::SolidPreview;
use status::Status;
use watch::FileWatcher;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tab {
    Drawing,
    Generate,
    Relief,
    Layer,
    Surface,
    Light,
}

named_choices!(Tab, "tab", {
    Drawing => "Drawing", Generate => "Generate", Relief => "Relief", Layer => "Layer", Surface => "Surface", Light => "Light",
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Orbit,
    Place,
    Line,
    Freehand,
    Circle,
    Rectangle,
    Erase,
}

named_choices!(Tool, "tool", {
    Orbit => "Orbit", Place => "Place", Line => "Line", Freehand => "Freehand", Circle => "Circle",
    Rectangle => "Rectangle", Erase => "Erase",
});

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NewLabel {
    InView,
    /// A point of the mesh.
    At(DVec3),
}

/// A way of leaving the document, which would lose its unsaved changes.
#[derive(Clone, Debug, PartialEq)]
pub enum Leave {
    NewPage,
    OpenExample(Example),
    OpenScene(PathBuf),
    Quit,
}

pub struct State {
    pub live: LiveScene,
    pub document: Document,
    /// A document whose scene is still loading. It replaces `document` if that succeeds.
    pub opening: Option<(Document, Scene)>,
    /// A label that is placed once its model has loaded.
    pub new_label: Option<NewLabel>,
    pub generation: Generation,
    /// Files that are being written. Each job returns a note for the status line.
    pub writes: Vec<Job<String>>,
    pub status: Status,

    pub recent: RecentFiles,
    pub autosave: Autosave,
    pub watcher: FileWatcher,

    pub file_dialog: Option<FileDialog>,
    pub export_dialog: Option<ExportKind>,
    pub export_options: ExportOptions,
    /// While the export dialog is that of a solid.
    pub solid_preview: Option<SolidPreview>,
    /// Waits for the user to decide about unsaved changes.
    pub pending_leave: Option<Leave>,
    /// An earlier run's autosave, while it is on offer or loading.
    pub recoverable: Option<AutosaveFile>,
    pub shows_help: bool,

    pub tab: Tab,
    pub tool: Tool,
    /// Whether a drawn curve swells in its middle.
    pub pen_swells: bool,
    /// Left of this share of the width, the picture shows an ordinary normal map.
    pub split: Option<f32>,
    /// Whether the growth animation plays.
    pub is_growing: bool,
    pub growth_seconds: f64,
    /// The picture's full resolution, which a screenshot has too.
    pub picture_size: UVec2,

    /// The user has quit, and the viewer waits for `writes`.
    pub is_quitting: bool,
    pub has_quit: bool,
    pub gpu: Gpu,
    pub context: Context,
}

impl State {
    pub fn new(engraving: Engraving, scene_path: Option<PathBuf>, gpu: &Gpu, context: &Context) -> Self {
        let folder = dirs::state_dir().or_else(dirs::data_local_dir).map(|folder| folder.join("graver"));
        let autosave = Autosave::new(folder.as_deref());
        let mut recent = RecentFiles::new(folder.as_deref());
        match (&scene_path, &engraving.scene().source) {
            (Some(path), _) | (None, Source::File(path)) => recent.add(path),
            _ => {}
        }
        let is_new_label = engraving.selected_page().label().is_some() && scene_path.is_none();
        Self {
            document: Document::new(engraving.scene(), scene_path, true),
            live: LiveScene::new(engraving),
            opening: None,
            new_label: None,
            generation: Generation::default(),
            writes: Vec::new(),
            status: Status::new(context),
            recent,
            recoverable: autosave.find_abandoned(),
            autosave,
            watcher: FileWatcher::default(),
            file_dialog: None,
            export_dialog: None,
            export_options: ExportOptions::default(),
            solid_preview: None,
            pending_leave: None,
            shows_help: false,
            tab: Tab::Relief,
            tool: if is_new_label { Tool::Place } else { Tool::Orbit },
            pen_swells: false,
            split: None,
            is_growing: false,
            growth_seconds: 8.0,
            picture_size: UVec2::ONE,
            is_quitting: false,
            has_quit: false,
            gpu: gpu.clone(),
            context: context.clone(),
        }
    }

    /// The size of the page that is engraved, in px.
    pub fn page(&self) -> Size {
        self.live.engraving.page()
    }

    pub fn is_unsaved(&self) -> bool {
        self.document.is_unsaved(&self.live.scene)
    }

    pub fn title(&self) -> String {
        let name = match &self.document.path {
            Some(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
            None => self
                .live
                .scene
                .below
                .first()
                .map_or(&self.live.scene.source, |first| &first.source)
                .to_string(),
        };
        format!("{name}{} - Graver", if self.is_unsaved() { " *" } else { "" })
    }

    pub fn is_working(&self) -> bool {
        let is_carving = self.solid_preview.as_ref().is_some_and(|preview| preview.job.is_some());
        self.live.is_busy() || !self.writes.is_empty() || self.generation.is_working() || is_carving
    }

    pub fn has_dialog(&self) -> bool {
        self.file_dialog.is_some()
            || self.export_dialog.is_some()
            || self.pending_leave.is_some()
            || self.offered_recovery().is_some()
    }

    pub fn offered_recovery(&self) -> Option<&AutosaveFile> {
        self.recoverable.as_ref().filter(|_| self.opening.is_none())
    }

    /// Whether the user has asked to keep the flat page in view.
    pub fn is_page_pinned(&self) -> bool {
        self.generation.pins_page
            && self.tab == Tab::Generate
            && self.generation.drafts.model_mask().is_none()
    }

    /// The brush that takes drags on the model, while its control shows.
    pub fn brush(&self) -> Option<Brush> {
        let drafts = &self.generation.drafts;
        let is_offered =
            |&brush: &Brush| brush == Brush::Mask || drafts.recipe().about().field != FieldUse::Never;
        self.generation
            .brush
            .filter(|_| self.tab == Tab::Generate && drafts.model_mask().is_some())
            .filter(is_offered)
    }

    /// Whether the flat page takes the picture's place.
    pub fn shows_page(&self) -> bool {
        self.is_page_pinned() || self.generation.is_making_curves()
    }
}

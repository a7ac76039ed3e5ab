//! The Generate tab's drafts, the run that is under way, and its preview.

use std::path::PathBuf;
use std::sync::mpsc::Receiver;

use kurbo::{ParamCurve, Point, Size};

use super::backdrop::Backdrop;
use super::drafts::Drafts;
use super::thumbnails::Thumbnails;
use crate::curves::{Segment, paths};
use crate::generate::recipe::Look;
use crate::scene::{Generated, Grain, Model, Scene, Source};
use crate::viewer::task::Job;

/// Curves for the flat page, as polylines in page px.
pub struct Preview {
    /// The name of the generator that made them.
    pub generator: &'static str,
    pub page: Size,
    pub lines: Vec<Vec<Point>>,
}

impl Preview {
    pub fn of(curves: &Generated) -> Self {
        let flattened = |path: &[Segment]| {
            let along = |segment: &Segment| [0.25, 0.5, 0.75, 1.0].map(|t| segment.to_quad().eval(t));
            std::iter::once(path[0].to_quad().p0).chain(path.iter().flat_map(along)).collect()
        };
        let lines = paths(curves.network().strokes()).map(flattened).collect();
        Self { generator: curves.recipe.about().name, page: curves.network().page(), lines }
    }
}

pub enum RunResult {
    /// `look` is one that was measured from the curves.
    Curves {
        curves: Generated,
        look: Option<Look>,
        warnings: Vec<String>,
    },
    Grain(Grain),
    /// The picture to trace turned out to be a normal map.
    NormalMap(PathBuf),
}

/// What a drag on the model does for the Generate tab.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brush {
    Comb,
    Mask,
}

pub struct Run {
    pub job: Job<RunResult>,
    pub previews: Receiver<Preview>,
    pub makes_curves: bool,
}

#[derive(Default)]
pub struct Generation {
    pub drafts: Drafts,
    /// A run starts as soon as the user lets go of the control.
    pub is_requested: bool,
    /// The next result applies its preset's look.
    pub applies_look: bool,
    /// The next run first checks whether its photograph is a normal map.
    pub detects_normal_map: bool,
    /// The flat page stays in view while the Generate tab is open.
    pub pins_page: bool,
    pub brush: Option<Brush>,
    pub thumbnails: Thumbnails,
    pub run: Option<Run>,
    /// New curves are being encoded, so the picture is still out of date.
    pub is_encoding: bool,
    pub preview: Option<Preview>,
    pub backdrop: Backdrop,
    /// What the scene contained at the last [`Self::sync_with`].
    scene_curves: Option<Generated>,
    scene_grain: Option<Grain>,
    scene_model: Model,
}

impl Generation {
    pub fn is_working(&self) -> bool {
        self.run.is_some() || self.backdrop.is_working() || self.thumbnails.is_working()
    }

    /// On a page.
    pub fn is_making_curves(&self) -> bool {
        self.drafts.model_mask().is_none()
            && (self.is_encoding || self.run.as_ref().is_some_and(|run| run.makes_curves))
    }

    /// Whether a run is requested and the user has finished dragging or typing.
    pub fn is_due(&self, context: &egui::Context) -> bool {
        self.is_requested && !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused()
    }

    pub fn request_run(&mut self) {
        self.is_requested |= self.drafts.can_run();
    }

    /// Stops the run, and resets the drafts to the recipes in the scene.
    pub fn cancel(&mut self) {
        (self.run, self.is_requested, self.applies_look) = (None, false, false);
        let selected = self.drafts.selected;
        self.load_grain();
        self.load_curves();
        self.drafts.selected = selected;
        self.preview = self.scene_curves.as_ref().map(Preview::of);
    }

    /// Loads the scene's recipes into the drafts if they have changed, as after an undo.
    pub fn sync_with(&mut self, scene: &Scene) {
        let curves = generated_curves(scene);
        if scene.model != self.scene_model {
            self.scene_model.clone_from(&scene.model);
            let is_examples =
                matches!(scene.source, Source::Example(example) if example.scene().model == scene.model);
            // Curves that were grown keep their own choice.
            self.drafts.is_on_model = curves
                .map_or(scene.model != Model::Plane && !is_examples, |curves| curves.on_model.is_some());
        }
        if scene.grain != self.scene_grain {
            self.scene_grain.clone_from(&scene.grain);
            self.load_grain();
        }
        if curves != self.scene_curves.as_ref() {
            (self.scene_curves, self.preview) = (curves.cloned(), curves.map(Preview::of));
            self.load_curves();
        }
    }

    // Neither of these overwrites settings that are waiting to be run.
    fn load_grain(&mut self) {
        if let Some(grain) = self.scene_grain.as_ref().filter(|_| !self.is_requested) {
            self.drafts.load((*grain.recipe).clone().into(), grain.seed);
            self.drafts.load_mask(grain.on_model.as_ref());
        }
    }

    fn load_curves(&mut self) {
        if let Some(curves) = self.scene_curves.as_ref().filter(|_| !self.is_requested) {
            self.drafts.load(curves.recipe.clone(), curves.seed);
            self.drafts.load_mask(curves.on_model.as_ref());
        }
    }
}

pub fn generated_curves(scene: &Scene) -> Option<&Generated> {
    if let Source::Generated(curves) = &scene.source { Some(curves) } else { None }
}

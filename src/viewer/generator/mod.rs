//! Traces and grows on another thread, and puts the result into the scene.

mod drafts;
mod easel;
pub(super) mod presets;

use std::mem::take;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use egui::{Context, Ui};
use kurbo::{Affine, Point, Size};

pub(super) use drafts::{Drafts, Kind};

use super::app::change_source;
use super::log;
use super::workshop::{Chore, Workshop};
use crate::Progress;
use crate::generate::fibres::Preset;
use crate::scene::generated::Recipe;
use crate::scene::{Generated, Grain, Material, Scene, Source, Stroke};
use drafts::Made;
use easel::{Easel, Sketch};
use presets::{CurvePreset, Look};

/// The least time between two sketches of the work so far.
const SKETCH_INTERVAL: Duration = Duration::from_millis(30);
/// Snakes settle in a blink on a small photograph. They wait for the eye at this many of their steps.
const PACED_SKETCHES: u32 = 30;
/// Generated networks are dense, and a finer grid keeps their lists short.
const MIN_GRID: u32 = 1024;

struct Run {
    chore: Chore<Made>,
    sketches: Receiver<Sketch>,
    is_grain: bool,
}

#[derive(Default)]
pub(super) struct Generator {
    pub drafts: Drafts,
    /// The presets that were chosen last, for their looks.
    pub presets: (CurvePreset, Preset),
    /// The next result brings its preset's look.
    pub brings_look: bool,
    /// The drafts are to be run once the user lets go.
    pub is_stale: bool,
    /// The field or the photograph stays in view.
    pub is_pinned: bool,
    may_be_normals: bool,
    run: Option<Run>,
    /// A result is being encoded, and the picture still shows what was there before.
    is_landing: bool,
    /// What the scene held when it was last looked at.
    seen: (Option<Generated>, Option<Grain>),
    easel: Easel,
}

impl Generator {
    pub fn trace(&mut self, photograph: PathBuf, may_be_normals: bool) {
        (self.drafts.kind, self.drafts.photograph) = (Kind::Trace, Some(photograph));
        (self.is_stale, self.may_be_normals) = (true, may_be_normals);
    }

    /// What is being done, and how far it has come.
    pub fn progress(&self) -> Option<(&'static str, &Progress)> {
        self.run.as_ref().map(|run| (run.chore.doing, &run.chore.progress))
    }

    pub fn cancel(&mut self) {
        (self.run, self.is_stale, self.brings_look) = (None, false, false);
        // The controls go back to what the scene holds.
        let kind = self.drafts.kind;
        self.seen.1.iter().for_each(|grain| self.drafts.take_grain(grain));
        self.seen.0.iter().for_each(|curves| self.drafts.take_curves(curves));
        self.drafts.kind = kind;
        self.easel.sketch = self.seen.0.as_ref().map(Sketch::of);
    }

    /// Takes in finished work, follows the scene, and starts the next run if one is due.
    pub fn catch_up(&mut self, context: &Context, workshop: &mut Workshop) {
        self.is_landing &= workshop.is_busy();
        if self.is_landing {
            // The frame that takes in the new map still shows the page.
            context.request_repaint_after(10 * SKETCH_INTERVAL);
        }
        if let Some(run) = &self.run {
            self.easel.sketch = run.sketches.try_iter().last().or(self.easel.sketch.take());
            if let Some(outcome) = run.chore.task.outcome() {
                self.is_landing = !run.is_grain && outcome.is_ok();
                self.run = None;
                match outcome {
                    Ok(made) => self.land(made, workshop),
                    Err(error) => workshop.report(Err(error)),
                }
            }
        }
        self.follow(&workshop.scene);
        if self.is_due(context) {
            self.start(context, workshop);
        }
    }

    fn is_due(&self, context: &Context) -> bool {
        self.is_stale && !context.input(|input| input.pointer.any_down()) && !context.text_edit_focused()
    }

    /// After an undo, or when another scene is opened, the controls show what made it.
    fn follow(&mut self, scene: &Scene) {
        let curves = curves_of(scene);
        if scene.grain != self.seen.1 {
            self.seen.1.clone_from(&scene.grain);
            scene.grain.iter().filter(|_| !self.is_stale).for_each(|grain| self.drafts.take_grain(grain));
        }
        if curves != self.seen.0.as_ref() {
            (self.seen.0, self.easel.sketch) = (curves.cloned(), curves.map(Sketch::of));
            curves.into_iter().filter(|_| !self.is_stale).for_each(|curves| self.drafts.take_curves(curves));
        }
    }

    fn start(&mut self, context: &Context, workshop: &mut Workshop) {
        // Grain with a seam would spoil a page that has none.
        self.drafts.grain.tile |= self.drafts.kind == Kind::Grain && workshop.scene.tile;
        let (drafts, engraved) = (self.drafts.clone(), workshop.engraving.network().page());
        let ((sender, sketches), window) = (channel(), context.clone());
        let (kind, may_be_normals) = (drafts.kind, take(&mut self.may_be_normals));
        let (mut last, mut paced) = (None::<Instant>, if kind == Kind::Trace { 0 } else { PACED_SKETCHES });
        let mut watch = move |page: Size, lines: &[Vec<Point>]| {
            if paced < PACED_SKETCHES {
                paced += 1;
                std::thread::sleep(SKETCH_INTERVAL);
            }
            if last.is_none_or(|last| last.elapsed() >= SKETCH_INTERVAL) {
                // Nobody listens to a run that was cancelled.
                let _ = sender.send(Sketch { kind, page, lines: lines.to_vec() });
                window.request_repaint();
                last = Some(Instant::now());
            }
        };
        let make = move |progress: &Progress| drafts.make(engraved, may_be_normals, progress, &mut watch);
        let chore = Chore::start(context, if kind == Kind::Trace { "Tracing" } else { "Growing" }, make);
        self.run = Some(Run { chore, sketches, is_grain: kind == Kind::Grain });
        self.easel.sketch.take_if(|_| kind != Kind::Grain);
        (self.is_stale, workshop.message) = (false, None);
        log::event(format_args!("generating"));
    }

    fn land(&mut self, made: Made, workshop: &mut Workshop) {
        let (brings_look, scene) = (take(&mut self.brings_look), &mut workshop.scene);
        let before = curves_of(scene).map(|old| &*old.recipe);
        match made {
            Made::NormalMap(path) => {
                let note =
                    format!("{} looks like a normal map, so it lies between the curves", path.display());
                (scene.base_normal, self.drafts.photograph) = (Some(path), None);
                workshop.report(Ok(note));
            }
            Made::Grain(grain) => (scene.grain, scene.base_normal) = (Some(grain), None),
            Made::Traced(curves, traced) => {
                let is_again = matches!((before, &*curves.recipe), (
                    Some(Recipe::Trace { photograph: old, .. }), Recipe::Trace { photograph, .. }
                ) if old == photograph);
                let look = (!is_again).then(|| kept_where_chosen(traced, scene));
                put(workshop, curves, look, is_again, Vec::new());
            }
            Made::Curves(curves, warnings) => {
                let is_again = before.is_some_and(|old| Kind::of(old) == Kind::of(&curves.recipe));
                let look = match *curves.recipe {
                    Recipe::Fibres(_) => Look::of_fibres(self.presets.1),
                    _ => self.presets.0.look(),
                };
                put(workshop, curves, (brings_look || !is_again).then_some(look), is_again, warnings);
            }
        }
        self.easel.sketch = curves_of(&workshop.scene).map(Sketch::of);
        log::event(format_args!("generated"));
    }

    /// Shows the flat page in the picture's place while curves grow, or if it is pinned and `may_pin`.
    /// Returns whether it did.
    pub fn show_easel(&mut self, ui: &mut Ui, engraved: Size, may_pin: bool) -> bool {
        let is_pinned = self.is_pinned && may_pin;
        let is_shown = is_pinned || self.is_landing || self.run.as_ref().is_some_and(|run| !run.is_grain);
        if is_shown {
            self.is_stale |= self.easel.show(ui, &mut self.drafts, engraved, is_pinned);
        } else {
            self.easel.put_away();
        }
        // The next frame starts the run.
        if self.is_due(ui.ctx()) {
            ui.ctx().request_repaint();
        }
        is_shown
    }

    pub fn is_working(&self) -> bool {
        self.run.is_some() || self.easel.is_working()
    }
}

fn curves_of(scene: &Scene) -> Option<&Generated> {
    if let Source::Generated(curves) = &scene.source { Some(curves) } else { None }
}

/// A photograph brings the width of its lines, but leaves a cut and a material that the user chose.
fn kept_where_chosen(traced: Look, scene: &Scene) -> Look {
    if matches!(scene.source, Source::Example(_)) {
        return traced;
    }
    let mut look = Look { profile: scene.profile.clone(), ..traced };
    if scene.material != Material::Auto {
        look.material = scene.material;
    }
    // On an empty page a size can only have been chosen for what is to come.
    let is_sized = (scene.width, scene.depth) != (Scene::new(scene.source.clone()).width, None);
    if matches!(scene.source, Source::Blank(_)) && is_sized {
        (look.width, look.depth) = (scene.width, scene.depth);
    }
    look
}

/// Puts the curves in the source's place. What the user drew stays, at the same place on the page.
fn put(
    workshop: &mut Workshop,
    curves: Generated,
    look: Option<Look>,
    is_again: bool,
    mut notes: Vec<String>,
) {
    let tile = match &*curves.recipe {
        Recipe::Fibres(model) => model.tile,
        Recipe::Streamlines(recipe) => recipe.tile,
        Recipe::Trace { .. } => false,
    };
    // The engraving may lag behind a result that has only just come.
    let before = curves_of(&workshop.scene).map_or(workshop.engraving.network(), |old| old.network());
    let scale = Affine::scale(curves.network().page().max_side() / before.page().max_side());
    let scaled =
        |stroke: &Stroke| Stroke::new(stroke.segments().iter().map(|&segment| scale * segment).collect());
    let drawn = workshop.scene.edits.drawn.iter().map(scaled).collect();
    if matches!(workshop.scene.source, Source::File(_) | Source::Text { .. }) {
        notes.push(format!("These curves replace {}, which Undo brings back", workshop.scene.source));
    }
    if is_again {
        workshop.scene.source = Source::Generated(curves);
    } else {
        change_source(workshop, Source::Generated(curves));
        workshop.scene.grid = workshop.scene.grid.max(MIN_GRID);
    }
    let scene = &mut workshop.scene;
    (scene.tile, scene.edits.drawn, scene.edits.erased) = (tile, drawn, Vec::new());
    look.into_iter().for_each(|look| look.apply(scene));
    if tile && scene.grain.as_ref().is_some_and(|grain| !grain.recipe.tile) {
        notes.push("The grain has a seam; grow it again and it will tile too".into());
    }
    if !notes.is_empty() {
        workshop.report(Ok(notes.join(". ")));
    }
}

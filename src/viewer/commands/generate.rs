//! Edits the Generate tab's drafts, and runs them on another thread.

use std::mem::take;
use std::path::PathBuf;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use kurbo::{Point, Size};

use super::generated;
use crate::generate::Recipe;
use crate::generate::field::FieldRecipe;
use crate::generate::recipe::{self, Control, Form, Output, Product};
use crate::generate::surface::MaskRecipe;
use crate::generate::trace::Photograph;
use crate::scene::{Engraving, Generated, Grain, Scene, Source};
use crate::viewer::log;
use crate::viewer::state::generation::{Brush, Generation, Preview, Run, RunResult, generated_curves};
use crate::viewer::state::{State, Tab};
use crate::viewer::task::Job;
use crate::{Error, Progress, Result};

/// The least time between two previews.
const PREVIEW_INTERVAL: Duration = Duration::from_millis(30);
/// Tracing a small photograph is too fast to watch, so this many of its first previews are slowed down.
const SLOWED_PREVIEWS: u32 = 30;

/// A command that changes the selected draft also requests a run.
#[derive(Clone, Debug, PartialEq)]
pub enum GenerateCommand {
    /// By its index in the drafts.
    SelectGenerator(usize),
    ChoosePreset(usize),
    SetRecipe(Recipe),
    SetSeed(u32),
    SetField(Option<FieldRecipe>),
    PinPage(bool),
    SetOnModel(bool),
    SetMask(MaskRecipe),
    SetBrush(Option<Brush>),
    Run,
    /// Selects the layer with this index, and runs its recipe.
    GrowAgain(usize),
    Cancel,
    RemoveGrain,
}

pub fn apply(state: &mut State, command: GenerateCommand) {
    let generation = &mut state.generation;
    match command {
        GenerateCommand::SelectGenerator(index) => return generation.drafts.selected = index,
        GenerateCommand::PinPage(is_pinned) => return generation.pins_page = is_pinned,
        GenerateCommand::SetBrush(brush) => return generation.brush = brush,
        GenerateCommand::RemoveGrain => return state.live.scene.grain = None,
        GenerateCommand::Cancel => {
            generation.cancel();
            return state.status.report(Error::Cancelled);
        }
        GenerateCommand::ChoosePreset(index) => {
            generation.drafts.choose_preset(index);
            generation.applies_look = true;
        }
        GenerateCommand::SetRecipe(recipe) => generation.drafts.load(recipe, generation.drafts.seed),
        GenerateCommand::SetSeed(seed) => generation.drafts.seed = seed,
        GenerateCommand::SetField(field) => generation.drafts.set_field(field),
        GenerateCommand::SetOnModel(is_on_model) => generation.drafts.is_on_model = is_on_model,
        GenerateCommand::SetMask(mask) => generation.drafts.mask = mask,
        GenerateCommand::GrowAgain(layer) => {
            state.live.scene.select(layer);
            generation.sync_with(&state.live.scene);
            if let Some(curves) = generated_curves(&state.live.scene) {
                generation.drafts.load(curves.recipe.clone(), curves.seed);
                generation.drafts.load_mask(curves.on_model.as_ref());
            }
        }
        GenerateCommand::Run => {}
    }
    generation.request_run();
}

/// Traces a picture that was opened or dropped, unless it turns out to be a normal map.
pub fn trace(generation: &mut Generation, photograph: PathBuf) {
    for (index, draft) in generation.drafts.all.iter_mut().enumerate() {
        if let Recipe::Trace(recipe) = &mut draft.recipe {
            recipe.photograph.clone_from(&photograph);
            (generation.drafts.selected, generation.detects_normal_map) = (index, true);
        }
    }
    generation.request_run();
}

/// Gives `path` to the image control called `label` in a draft's panel.
pub fn set_image(
    generation: &mut Generation,
    draft: usize,
    label: &'static str,
    path: PathBuf,
) -> Result<()> {
    struct SetImage(&'static str, PathBuf);
    impl Form for SetImage {
        fn control(&mut self, label: &'static str, _: &'static str, control: Control) -> bool {
            match control {
                Control::Image { path, .. } if label == self.0 => *path = Some(self.1.clone()),
                _ => return false,
            }
            true
        }
    }
    (generation.drafts.selected, generation.detects_normal_map) = (draft, false);
    let form = &mut SetImage(label, path);
    generation.drafts.mask.describe(form);
    generation.drafts.recipe_mut().describe(form)?;
    generation.request_run();
    Ok(())
}

/// Collects previews and a finished run, and starts the next run if one is due.
pub fn update(state: &mut State) {
    let generation = &mut state.generation;
    generation.is_encoding &= state.live.is_busy();
    if generation.is_encoding {
        // The frame that receives the new map still shows the page, so another must follow it.
        state.context.request_repaint_after(10 * PREVIEW_INTERVAL);
    }
    if let Some(run) = &generation.run {
        generation.preview = run.previews.try_iter().last().or(generation.preview.take());
        if let Some(outcome) = run.job.task.outcome() {
            generation.is_encoding = run.makes_curves && outcome.is_ok();
            generation.run = None;
            match outcome {
                Ok(result) => generated::insert(state, result),
                Err(error) => state.status.report(error),
            }
        }
    }
    state.generation.sync_with(&state.live.scene);
    if state.generation.is_due(&state.context) {
        start(state);
    }
    let generation = &mut state.generation;
    let wanted = (state.tab == Tab::Generate && generation.run.is_none()).then(|| generation.drafts.recipe());
    generation.thumbnails.update(&state.context, wanted);
}

fn start(state: &mut State) {
    let (scene_page, generation) = (state.page(), &mut state.generation);
    let (about, is_tracer) = (generation.drafts.recipe().about(), generation.drafts.is_tracer());
    let makes_curves = !about.makes_base_normal;
    generation.drafts.suit_field();
    // A base normal with a seam would spoil a scene that tiles.
    if let Some(tile) = generation.drafts.recipe_mut().tile_mut().filter(|_| !makes_curves) {
        *tile |= state.live.scene.tile;
    }
    let ((sender, previews), context) = (channel(), state.context.clone());
    let (mut sent_at, mut slowed) = (None::<Instant>, 0);
    let mut preview = move |page: Size, lines: &[Vec<Point>]| {
        if is_tracer && slowed < SLOWED_PREVIEWS {
            slowed += 1;
            std::thread::sleep(PREVIEW_INTERVAL);
        }
        if sent_at.is_none_or(|time| time.elapsed() >= PREVIEW_INTERVAL) {
            // Sending fails only if the run was cancelled.
            let _ = sender.send(Preview { generator: about.name, page, lines: lines.to_vec() });
            context.request_repaint();
            sent_at = Some(Instant::now());
        }
    };
    let (recipe, seed) = (generation.drafts.recipe().clone(), generation.drafts.seed);
    let detects_normal_map = take(&mut generation.detects_normal_map);
    let on_model = generation
        .drafts
        .model_mask()
        .map(|mask| (mask.clone(), state.live.engraving.clone(), state.live.scene.clone()));
    let work = move |progress: &Progress| match (recipe.photograph(), on_model) {
        (Some(path), _) if detects_normal_map && is_normal_map(&Photograph::open(path)?) => {
            Ok(RunResult::NormalMap(path.into()))
        }
        (_, Some((mask, engraving, scene))) => run_on_model(recipe, seed, mask, (engraving, scene), progress),
        _ => run(recipe, seed, scene_page, progress, &mut preview),
    };
    let job = Job::start(&state.context, if is_tracer { "Tracing" } else { "Growing" }, work);
    generation.run = Some(Run { job, previews, makes_curves });
    generation.preview.take_if(|_| makes_curves);
    (generation.is_requested, state.status.message) = (false, None);
    log::event(format_args!("generating"));
}

fn run(
    mut recipe: Recipe,
    seed: u32,
    scene_page: Size,
    progress: &Progress,
    preview: recipe::Preview,
) -> Result<RunResult> {
    recipe.fit_to_scene(scene_page)?;
    let Output { product, warnings, look } = recipe.run(seed.into(), progress, preview)?;
    match (product, recipe) {
        (Product::Curves(network), recipe) => {
            Ok(RunResult::Curves { curves: Generated::new(recipe, seed, &network), look, warnings })
        }
        (Product::BaseNormal(normals), Recipe::Grain(recipe)) => {
            Ok(RunResult::Grain(Grain::new(*recipe, seed, &normals)))
        }
        (Product::BaseNormal(_), _) => {
            Err(Error::Invalid("a scene can store no base normal but grain".into()))
        }
    }
}

/// The `engraving` is of `scene`, or was a moment ago.
fn run_on_model(
    recipe: Recipe,
    seed: u32,
    mask: MaskRecipe,
    (mut engraving, mut scene): (Engraving, Scene),
    progress: &Progress,
) -> Result<RunResult> {
    if let Recipe::Grain(recipe) = recipe {
        return Ok(RunResult::Grain(Grain::on_model(*recipe, seed, mask)));
    }
    // A built-in shape depends on whether a page still lies on it.
    if !scene.source.covers_model() {
        let is_rerun = generated::is_rerun(&scene, &recipe);
        generated::cover_model(&mut scene, Source::WholeModel, is_rerun)?;
    }
    engraving.update_with_progress(scene, progress)?;
    let surface = engraving.surface().expect("a model under an atlas is welded");
    let curves = Generated::grow_on_model(recipe, seed, mask, surface, progress)?;
    Ok(RunResult::Curves { curves, look: None, warnings: Vec::new() })
}

/// Whether at least 70% of a thumbnail is near (128, 128, 255), the colour of a flat normal.
fn is_normal_map(photograph: &Photograph) -> bool {
    let small = photograph.preview(32);
    let is_flat =
        |&[red, green, blue]: &[u8; 3]| red.abs_diff(128).max(green.abs_diff(128)) < 40 && blue > 200;
    10 * small.pixels().filter(|pixel| is_flat(&pixel.0)).count() >= 7 * small.pixels().len()
}

//! The Generate tab: curves and grain without a drawing. Each change runs when the pointer lets go.

use egui::{DragValue, Ui};

use super::field;
use crate::generate::fibres::{Model, Preset};
use crate::generate::field::Waver;
use crate::generate::trace::Lines;
use crate::generate::{grain, streamlines};
use crate::scene::Scene;
use crate::viewer::commands::Command;
use crate::viewer::controls::{
    button, button_grid, file_row, heading, number, optional_file, options, row, slider, toggle,
};
use crate::viewer::dialogs::Purpose;
use crate::viewer::generator::presets::{CurvePreset, GrainPreset};
use crate::viewer::generator::{Drafts, Generator, Kind};

pub(super) fn show(ui: &mut Ui, generator: &mut Generator, scene: &mut Scene, commands: &mut Vec<Command>) {
    ui.add_space(2.0);
    ui.horizontal(|ui| options(ui, &mut generator.drafts.kind, Kind::ALL));
    let before = generator.drafts.clone();
    if before.kind == Kind::Trace {
        trace(ui, generator, commands);
    } else {
        presets(ui, generator);
        seed(ui, &mut generator.drafts);
        heading(ui, "Shape");
        let drafts = &mut generator.drafts;
        match drafts.kind {
            Kind::Fibres => fibres(ui, &mut drafts.fibres),
            Kind::Grain => grain(ui, &mut drafts.grain, commands),
            _ => streamlines(ui, &mut drafts.streamlines),
        }
        field::show(ui, generator, commands);
    }
    let can_run = before.kind != Kind::Trace || before.photograph.is_some();
    ui.add_space(8.0);
    ui.horizontal(|ui| {
        let verb = if before.kind == Kind::Trace { "Trace again" } else { "Grow" };
        let tip = "Runs with these settings, as any change to them does";
        generator.is_stale |= ui.add_enabled_ui(can_run, |ui| button(ui, verb, tip)).inner;
        scene.grain.take_if(|_| before.kind == Kind::Grain && button(ui, "Remove the grain", ""));
    });
    generator.is_stale |= can_run && generator.drafts != before;
}

/// A preset is down for as long as the settings are its own. Tiling is no part of it.
fn presets(ui: &mut Ui, generator: &mut Generator) {
    let Generator { drafts: Drafts { kind, fibres, grain, streamlines, .. }, presets: last, .. } = generator;
    heading(ui, "Preset");
    let chosen = match kind {
        Kind::Fibres => {
            let of = |preset: &Preset| Model { tile: fibres.tile, ..preset.model() };
            let clicked = button_grid(ui, Preset::ALL, 4, |preset| of(preset) == *fibres);
            clicked.map(|preset| (of(&preset), preset)).map(|new| (*fibres, last.1) = new)
        }
        Kind::Grain => {
            let grain::Recipe { tile, size, page, map, .. } = *grain;
            let of = |preset: &GrainPreset| grain::Recipe { tile, size, page, map, ..preset.recipe() };
            button_grid(ui, GrainPreset::ALL, 4, |preset| of(preset) == *grain)
                .map(|preset| *grain = of(&preset))
        }
        _ => {
            let of = |preset: &CurvePreset| streamlines::Recipe { tile: streamlines.tile, ..preset.recipe() };
            let clicked = button_grid(ui, CurvePreset::ALL, 3, |preset| of(preset) == *streamlines);
            clicked.map(|preset| (of(&preset), preset)).map(|new| (*streamlines, last.0) = new)
        }
    };
    if chosen.is_some() {
        (generator.is_stale, generator.brings_look) = (true, true);
    }
}

fn seed(ui: &mut Ui, drafts: &mut Drafts) {
    row(ui, "Seed", "The same seed gives the same result", |ui| {
        ui.add(DragValue::new(&mut drafts.seed).speed(0.1));
        if button(ui, "Another", "The next seed") {
            drafts.seed = drafts.seed.wrapping_add(1);
        }
        if let Some(tile) = drafts.tile() {
            toggle(ui, "Tile", "The page wraps around, with no seam", tile);
        }
    });
}

/// A share, shown in percent.
fn percent(ui: &mut Ui, label: &str, tip: &str, share: &mut f64, [least, most]: [f64; 2]) {
    if let Some(percent) = slider(ui, label, tip, 100.0 * *share, least..=most, "%") {
        *share = (100.0 * percent.clamp(least, most)).round() / 1e4;
    }
}

fn waver(ui: &mut Ui, waver: &mut Waver) {
    number(ui, "Waver", "How far lines stray from the field", &mut waver.degrees, 0.0..=30.0, "°");
    percent(
        ui,
        "Waves",
        "The longest of those bends, in the page's side",
        &mut waver.wavelength,
        [5.0, 100.0],
    );
}

fn streamlines(ui: &mut Ui, recipe: &mut streamlines::Recipe) {
    let tip = "The least gap between neighbours, in the page's side";
    percent(ui, "Spacing", tip, &mut recipe.separation, [0.4, 10.0]);
    number(ui, "Uneven", "How much the gaps vary", &mut recipe.irregularity, 0.0..=1.0, "");
    let tip = "The chance that a curve ends on one that it meets, as a crack does";
    number(ui, "Stopping", tip, &mut recipe.stopping, 0.0..=1.0, "");
    waver(ui, &mut recipe.waver);
}

fn fibres(ui: &mut Ui, model: &mut Model) {
    match &mut model.length {
        Some(length) => number(ui, "Amount", "The total length, in 100 px", length, 30.0..=700.0, ""),
        None => number(
            ui,
            "Amount",
            "Beta: more gives more fibres, and longer ones",
            &mut model.beta,
            0.0..=5.0,
            "",
        ),
    }
    let [shortest, longest] = &mut model.fibre_length;
    number(ui, "Longest", "The length of the longest fibre, in 100 px", longest, 0.2..=3.0, "");
    *shortest = if *shortest < *longest { *shortest } else { 0.5 * *longest };
    let tip = "An end this near a fibre is joined to it, in 100 px";
    number(ui, "Joining", tip, &mut model.proximity, 0.0..=0.25, "");
}

fn grain(ui: &mut Ui, recipe: &mut grain::Recipe, commands: &mut Vec<Command>) {
    number(ui, "Strength", "How far the normals lean", &mut recipe.tilt_degrees, 0.5..=30.0, "°");
    let mut sample = if let grain::Source::Sample(path) = &recipe.source { Some(path.clone()) } else { None };
    if sample.is_none() {
        number(
            ui,
            "Length",
            "How long a streak is, of 1024 to the page",
            &mut recipe.length,
            5.0..=800.0,
            "",
        );
        number(ui, "Thickness", "How wide a streak is", &mut recipe.thickness, 1.0..=24.0, "");
    }
    waver(ui, &mut recipe.waver);
    let (had_sample, tip) = (sample.is_some(), "A picture whose patches are laid along the field");
    optional_file(ui, "Sample", tip, &mut sample, "noise", Purpose::Sample, commands);
    if had_sample && sample.is_none() {
        recipe.source = grain::Source::Noise;
    }
}

fn trace(ui: &mut Ui, generator: &mut Generator, commands: &mut Vec<Command>) {
    let Drafts { photograph, trace, .. } = &mut generator.drafts;
    let name = photograph.as_ref().and_then(|path| path.file_name());
    let name = name.map_or("or drop one on the window".into(), |name| name.to_string_lossy());
    heading(ui, "Photograph");
    file_row(ui, "File", "Cracks, veins, furrows or a pen drawing", &name, Purpose::Photograph, commands);
    row(ui, "", "", |ui| {
        toggle(
            ui,
            "Show the photograph",
            "With the curves over it, in place of the surface",
            &mut generator.is_pinned,
        )
    });
    heading(ui, "Lines");
    number(
        ui,
        "Sensitivity",
        "More finds fainter lines, and in the end grain",
        &mut trace.sensitivity,
        0.0..=1.0,
        "",
    );
    row(ui, "Kind", "Whether the lines are darker or brighter than their ground", |ui| {
        options(ui, &mut trace.lines, Lines::ALL)
    });
    let tip = "Looks only for lines within a range of widths";
    if row(ui, "", "", |ui| toggle(ui, "Set the widths", tip, &mut trace.line_width.is_some())) {
        trace.line_width = trace.line_width.xor(Some([2.0, 12.0]));
    }
    if let Some([least, most]) = &mut trace.line_width {
        number(ui, "Narrowest", "In the photograph's pixels", least, 1.0..=100.0, " px");
        *most = most.max(*least);
        number(ui, "Widest", "In the photograph's pixels", most, 1.0..=100.0, " px");
        *least = least.min(*most);
    }
}

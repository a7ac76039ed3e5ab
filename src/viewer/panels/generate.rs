//! The Generate tab, drawn from the selected generator's description of itself.

use egui::{DragValue, Ui};

use super::controls::{
    button, button_grid, file_name, file_row, heading, number, optional_file, pick, picture_button, row,
    slider, toggle,
};
use super::field;
use crate::generate::Recipe;
use crate::generate::recipe::{Control, Form};
use crate::viewer::commands::{Command, GenerateCommand};
use crate::viewer::state::State;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::generation::{Brush, Generation};
use crate::viewer::state::thumbnails::Thumbnails;

pub fn show(ui: &mut Ui, state: &State, commands: &mut Vec<Command>) {
    let (generation, drafts) = (&state.generation, &state.generation.drafts);
    let (mut recipe, mut seed) = (drafts.recipe().clone(), drafts.seed);
    let names: Vec<String> = drafts.all.iter().map(|draft| capitalised(draft.recipe.about().name)).collect();
    ui.add_space(2.0);
    let selected = button_grid(ui, &names, 3, |index| index == drafts.selected);
    let preset = presets(ui, &recipe, &generation.thumbnails);
    if !drafts.is_tracer() {
        seed_row(ui, &mut seed, recipe.tile_mut().filter(|_| drafts.model_mask().is_none()));
    }
    if recipe.about().grows_on_model {
        on_model(ui, generation, commands);
    }
    if let Err(error) = recipe.describe(&mut PanelForm { ui, generation, commands }) {
        commands.push(Command::Report(error.into()));
    }
    commands.extend(
        (recipe != *drafts.recipe()).then_some(Command::Generate(GenerateCommand::SetRecipe(recipe))),
    );
    field::show(ui, generation, commands);

    let mut send = |command: Option<GenerateCommand>| commands.extend(command.map(Command::Generate));
    send((seed != drafts.seed).then_some(GenerateCommand::SetSeed(seed)));
    send(preset.map(GenerateCommand::ChoosePreset));
    ui.add_space(8.0);
    ui.horizontal(|ui| {
        let verb = if drafts.is_tracer() { "Trace again" } else { "Grow" };
        let tip = "Runs with these settings, as any change to them does";
        send(
            ui.add_enabled_ui(drafts.can_run(), |ui| button(ui, verb, tip))
                .inner
                .then_some(GenerateCommand::Run),
        );
        if state.live.scene.grain.is_some() && drafts.recipe().about().makes_base_normal {
            send(button(ui, "Remove the grain", "").then_some(GenerateCommand::RemoveGrain));
        }
    });
    // Last, because the commands above are meant for the draft that was shown.
    send(selected.map(GenerateCommand::SelectGenerator));
}

fn on_model(ui: &mut Ui, generation: &Generation, commands: &mut Vec<Command>) {
    let (mut is_on_model, mut mask) = (generation.drafts.is_on_model, generation.drafts.mask.clone());
    let tip = "Grows over the whole model, with no seam, and not on a flat page";
    if row(ui, "", "", |ui| toggle(ui, "On the model", tip, &mut is_on_model)) {
        return commands.push(Command::Generate(GenerateCommand::SetOnModel(is_on_model)));
    } else if !is_on_model {
        return;
    }
    mask.describe(&mut PanelForm { ui, generation, commands });
    row(ui, "", "", |ui| {
        field::brush_toggle(
            ui,
            "Paint a mask",
            "Drag on the model to keep it bare",
            Brush::Mask,
            generation,
            commands,
        );
        if !mask.painted.is_empty() && button(ui, "Clear", "Removes what was painted") {
            mask.painted.clear();
        }
    });
    commands.extend(
        (mask != generation.drafts.mask).then_some(Command::Generate(GenerateCommand::SetMask(mask))),
    );
}

fn capitalised(name: &str) -> String {
    name[..1].to_uppercase() + &name[1..]
}

fn pick_index(ui: &mut Ui, index: usize, names: &[String]) -> Option<usize> {
    let picked = pick(ui, names[index].clone(), names)?;
    names.iter().position(|name| *name == picked)
}

/// Returns the index of the preset that was clicked. One is highlighted while the settings equal its own.
fn presets(ui: &mut Ui, recipe: &Recipe, thumbnails: &Thumbnails) -> Option<usize> {
    let presets = recipe.presets();
    if presets.is_empty() {
        return None;
    }
    heading(ui, "Preset");
    let columns = if presets.len().is_multiple_of(4) { 4 } else { 3 };
    let (mut clicked, width) = (None, (ui.available_width() + 4.0) / columns as f32 - 4.0);
    for (first, row) in (0..).step_by(columns).zip(presets.chunks(columns)) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            for (index, preset) in (first..).zip(row) {
                let (name, thumbnail) = (capitalised(preset.name), thumbnails.get(recipe, preset));
                clicked = clicked
                    .or(picture_button(ui, &name, thumbnail, width, preset.recipe == *recipe)
                        .then_some(index));
            }
        });
    }
    clicked
}

fn seed_row(ui: &mut Ui, seed: &mut u32, tile: Option<&mut bool>) {
    row(ui, "Seed", "The same seed gives the same result", |ui| {
        ui.add(DragValue::new(seed).speed(0.1));
        if button(ui, "Another", "The next seed") {
            *seed = seed.wrapping_add(1);
        }
        if let Some(tile) = tile {
            toggle(ui, "Tile", "The page wraps around, with no seam", tile);
        }
    });
}

/// The form that draws a generator's controls.
struct PanelForm<'a> {
    ui: &'a mut Ui,
    generation: &'a Generation,
    commands: &'a mut Vec<Command>,
}

impl Form for PanelForm<'_> {
    fn control(&mut self, label: &'static str, tip: &'static str, control: Control) -> bool {
        let Self { ui, generation, commands } = self;
        match control {
            Control::Heading => {
                heading(ui, label);
                false
            }
            Control::Slider { value, range, unit: "%" } => {
                let percent = slider(ui, label, tip, 100.0 * *value, range.clone(), "%");
                let share = percent
                    .map(|percent| (100.0 * percent.clamp(*range.start(), *range.end())).round() / 1e4);
                share.map(|share| *value = share).is_some()
            }
            Control::Slider { value, range, unit } => {
                let before = *value;
                number(ui, label, tip, value, range, unit);
                *value != before
            }
            Control::Toggle(value) => row(ui, "", "", |ui| toggle(ui, label, tip, value)),
            Control::Text(text) => {
                // What is typed lives here until the field is left, as the recipe keeps it in another form.
                let id = ui.scope_id().with(label);
                let mut typed = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| text.clone());
                let field = row(ui, label, tip, |ui| {
                    ui.add(egui::TextEdit::singleline(&mut typed).desired_width(f32::INFINITY))
                });
                ui.data_mut(|data| {
                    if field.has_focus() {
                        data.insert_temp(id, typed.clone());
                    } else {
                        data.remove::<String>(id);
                    }
                });
                *text = typed;
                field.changed()
            }
            Control::Choice { index, names } => row(ui, label, tip, |ui| pick_index(ui, *index, &names))
                .map(|picked| *index = picked)
                .is_some(),
            Control::Image { path, title, when_none, is_optional } => {
                let purpose = Purpose::GeneratorImage { draft: generation.drafts.selected, label, title };
                let had_path = path.is_some();
                if is_optional {
                    optional_file(ui, label, tip, path, when_none, purpose, commands);
                } else {
                    file_row(
                        ui,
                        label,
                        tip,
                        &path.as_deref().map_or(when_none.into(), file_name),
                        purpose,
                        commands,
                    );
                }
                path.is_some() != had_path
            }
            Control::PinPage => {
                row(ui, "", "", |ui| field::pin_toggle(ui, label, tip, generation, commands));
                false
            }
        }
    }
}

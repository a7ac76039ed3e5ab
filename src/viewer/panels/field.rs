//! The controls for the field that steers a generator.

use std::fmt;

use egui::Ui;

use super::controls::{file_name, heading, menu, number, row, toggle};
use crate::Setting;
use crate::generate::field::{FieldKind, FieldRecipe, Pole, PoleKind, Symmetry};
use crate::generate::recipe::FieldUse;
use crate::viewer::commands::{Command, GenerateCommand};
use crate::viewer::labels::label;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::generation::{Brush, Generation};

#[derive(Clone, PartialEq)]
struct MenuItem(String, Option<FieldKind>);

impl fmt::Display for MenuItem {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

fn name(field: &FieldRecipe) -> String {
    match (&field.kind, field.file()) {
        (_, Some(path)) => file_name(path),
        (FieldKind::Poles(poles), _) if poles.len() == 1 => poles[0].kind.to_string(),
        (FieldKind::Poles(poles), _) => format!("{} poles", poles.len()),
        (kind, _) => kind.to_string().split(':').next().unwrap_or_default().into(),
    }
}

pub fn show(ui: &mut Ui, generation: &Generation, commands: &mut Vec<Command>) {
    const FROM_FILE: &str = "from a drawing or flow map…";
    let (recipe, is_on_model) = (generation.drafts.recipe(), generation.drafts.model_mask().is_some());
    let no_field = match recipe.about().field {
        FieldUse::Never => return,
        FieldUse::Always => "",
        FieldUse::Optional(_) if is_on_model => "curvature, crossed",
        FieldUse::Optional(name) => name,
    };
    let dipole = vec![Pole::new(PoleKind::Source, [0.3, 0.5]), Pole::new(PoleKind::Sink, [0.7, 0.5])];
    let choices = [
        (no_field, None),
        ("uniform", Some(FieldKind::Uniform(0.0))),
        ("radial", Some(FieldKind::Radial([0.5; 2]))),
        ("circular", Some(FieldKind::Circular([0.5; 2]))),
        ("turn", Some(FieldKind::Turn(90.0))),
        ("source and sink", Some(FieldKind::Poles(dipole))),
        ("saddle", Some(FieldKind::Poles(vec![Pole::new(PoleKind::Saddle, [0.5; 2])]))),
        ("whorl", Some(FieldKind::whorl())),
        ("axis", Some(FieldKind::Axis(None))),
        ("curvature", Some(FieldKind::Curvature)),
        (FROM_FILE, None),
    ];
    let fits = |(name, kind): &(&str, Option<FieldKind>)| {
        kind.as_ref().map_or(*name != FROM_FILE || !is_on_model, |kind| kind.can_lie_on(is_on_model))
    };
    let choices =
        Vec::from_iter(choices.into_iter().filter(fits).map(|(name, kind)| MenuItem(name.into(), kind)));
    let mut field = recipe.field().cloned();
    let shown = MenuItem(
        field.as_ref().map_or(no_field.into(), name),
        field.as_ref().map(|field| field.kind.clone()),
    );
    let mut chosen = shown.clone();
    let is_crossed = |field: &FieldRecipe| field.symmetry == Some(Symmetry::Cross);

    heading(ui, "Field");
    menu(
        ui,
        label(Setting::Field),
        "Which way the work runs",
        &mut chosen,
        &choices[usize::from(no_field.is_empty())..],
    );
    if chosen.0 == FROM_FILE {
        commands.push(Command::ChooseFile(Purpose::Field));
    } else if chosen != shown {
        let symmetry = field.filter(is_crossed).map(|_| Symmetry::Cross);
        field = chosen.1.map(|kind| FieldRecipe { symmetry, ..kind.into() });
    }
    if let Some(field) = &mut field {
        let tip = "Turns every direction on the spot, which makes spirals of rings";
        number(ui, "Turn by", tip, &mut field.rotate_degrees, -90.0..=90.0, "°");
    }
    row(ui, "", "", |ui| {
        let tip = "Shows the field flat, to comb it or to move its centres";
        if is_on_model {
            brush_toggle(
                ui,
                "Comb",
                "Drag on the model to steer the field",
                Brush::Comb,
                generation,
                commands,
            );
        } else {
            pin_toggle(ui, "Show and comb", tip, generation, commands);
        }
        if let Some(field) = &mut field
            && toggle(
                ui,
                label(Setting::Symmetry),
                "Runs across the field as well as along it",
                &mut is_crossed(field),
            )
        {
            let uncrossed = matches!(field.kind, FieldKind::Combed(_)).then_some(Symmetry::Unsigned);
            field.symmetry = if is_crossed(field) { uncrossed } else { Some(Symmetry::Cross) };
        }
    });
    if field.as_ref() != recipe.field() {
        commands.push(Command::Generate(GenerateCommand::SetField(field)));
    }
}

/// The toggle that keeps the flat page in view.
pub fn pin_toggle(ui: &mut Ui, label: &str, tip: &str, generation: &Generation, commands: &mut Vec<Command>) {
    let mut is_pinned = generation.pins_page;
    if toggle(ui, label, tip, &mut is_pinned) {
        commands.push(Command::Generate(GenerateCommand::PinPage(is_pinned)));
    }
}

/// The toggle that gives drags on the model to a brush.
pub fn brush_toggle(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    brush: Brush,
    generation: &Generation,
    commands: &mut Vec<Command>,
) {
    let mut is_on = generation.brush == Some(brush);
    if toggle(ui, label, tip, &mut is_on) {
        commands.push(Command::Generate(GenerateCommand::SetBrush(is_on.then_some(brush))));
    }
}

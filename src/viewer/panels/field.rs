//! The controls for the field that steers a generator.

use std::fmt;

use egui::Ui;

use crate::generate::field::{FieldKind, FieldRecipe, Pole, PoleKind, Symmetry};
use crate::viewer::commands::Command;
use crate::viewer::controls::{heading, menu, number, row, toggle};
use crate::viewer::dialogs::Purpose;
use crate::viewer::generator::presets::whorl;
use crate::viewer::generator::{Generator, Kind};

#[derive(Clone, PartialEq)]
struct Named(String, Option<FieldKind>);

impl fmt::Display for Named {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

fn name(field: &FieldRecipe) -> String {
    match (&field.kind, field.file()) {
        (_, Some(path)) => path.file_name().unwrap_or_default().to_string_lossy().into(),
        (FieldKind::Poles(poles), _) if poles.len() == 1 => poles[0].kind.to_string(),
        (FieldKind::Poles(poles), _) => format!("{} poles", poles.len()),
        (kind, _) => kind.to_string().split(':').next().unwrap_or_default().into(),
    }
}

pub(super) fn show(ui: &mut Ui, generator: &mut Generator, commands: &mut Vec<Command>) {
    const FROM_FILE: &str = "from a drawing or flow map…";
    let drafts = &mut generator.drafts;
    let unsteered = if drafts.kind == Kind::Fibres { "none" } else { "grown fibres" };
    let dipole = vec![Pole::new(PoleKind::Source, [0.3, 0.5]), Pole::new(PoleKind::Sink, [0.7, 0.5])];
    let choices = [
        (unsteered, None),
        ("uniform", Some(FieldKind::Uniform(0.0))),
        ("radial", Some(FieldKind::Radial([0.5; 2]))),
        ("circular", Some(FieldKind::Circular([0.5; 2]))),
        ("turn", Some(FieldKind::Turn(90.0))),
        ("source and sink", Some(FieldKind::Poles(dipole))),
        ("saddle", Some(FieldKind::Poles(vec![Pole::new(PoleKind::Saddle, [0.5; 2])]))),
        ("whorl", Some(whorl())),
        (FROM_FILE, None),
    ]
    .map(|(name, kind)| Named(name.into(), kind));
    let mut field = drafts.field().cloned();
    let shown =
        Named(field.as_ref().map_or(unsteered.into(), name), field.as_ref().map(|field| field.kind.clone()));
    let mut chosen = shown.clone();
    let is_crossed = |field: &FieldRecipe| field.symmetry == Some(Symmetry::Cross);

    heading(ui, "Field");
    menu(
        ui,
        "Follow",
        "Which way the work runs",
        &mut chosen,
        &choices[usize::from(drafts.kind == Kind::Grain)..],
    );
    if chosen.0 == FROM_FILE {
        commands.push(Command::Choose(Purpose::Field));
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
        toggle(ui, "Show and comb", tip, &mut generator.is_pinned);
        if let Some(field) = &mut field
            && toggle(ui, "Crossed", "Runs across the field as well as along it", &mut is_crossed(field))
        {
            let uncrossed = matches!(field.kind, FieldKind::Combed(_)).then_some(Symmetry::Unsigned);
            field.symmetry = if is_crossed(field) { uncrossed } else { Some(Symmetry::Cross) };
        }
    });
    if field.as_ref() != drafts.field() {
        drafts.set_field(field);
    }
}

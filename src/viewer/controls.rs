//! Labelled controls that the panels share.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use egui::{Align, ComboBox, Layout, RichText, Slider, SliderClamping, Ui, vec2};

use super::commands::Command;
use super::dialogs::Purpose;
use super::log;

const LABEL_WIDTH: f32 = 68.0;
/// The room that a slider leaves for its number.
const NUMBER_WIDTH: f32 = 74.0;

/// Whether a press at `pos` is meant for a window or a menu above `ui`.
pub(super) fn is_covered(ui: &Ui, pos: egui::Pos2) -> bool {
    ui.ctx().layer_id_at(pos).is_some_and(|layer| layer != ui.layer_id()) || ui.ctx().any_popup_open()
}

pub(super) fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(title).strong());
}

/// Whether it was clicked.
pub(super) fn button(ui: &mut Ui, label: &str, tip: &str) -> bool {
    let response = ui.button(label);
    log::control(ui.ctx(), label, response.rect);
    with_tip(response, tip).clicked()
}

fn with_tip(response: egui::Response, tip: &str) -> egui::Response {
    if tip.is_empty() { response } else { response.on_hover_text(tip) }
}

/// A label with a tooltip, and whatever `add` puts beside it.
pub(super) fn row<T>(ui: &mut Ui, label: &str, tip: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            with_tip(ui.label(label), tip);
        });
        add(ui)
    });
    row.inner
}

/// The new value, if the user changed it. Typed values may lie outside `range`.
pub(super) fn slider(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    mut value: f64,
    range: RangeInclusive<f64>,
    suffix: &str,
) -> Option<f64> {
    row(ui, label, tip, |ui| {
        let track_width = (ui.available_width() - NUMBER_WIDTH).max(20.0);
        ui.spacing_mut().slider_width = track_width;
        let logarithmic = *range.start() > 0.0;
        let slider = Slider::new(&mut value, range)
            .logarithmic(logarithmic)
            .clamping(SliderClamping::Never)
            .smart_aim(false);
        let response =
            ui.add(slider.custom_formatter(|value, _| three_digits(value)).suffix(suffix)).on_hover_text(tip);
        log::control(ui.ctx(), label, response.rect.with_max_x(response.rect.left() + track_width));
        (response.changed() && value.is_finite()).then_some(value)
    })
}

/// A slider for a value that stays within its range.
pub(super) fn number(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    value: &mut f64,
    range: RangeInclusive<f64>,
    suffix: &str,
) {
    if let Some(new) = slider(ui, label, tip, *value, range.clone(), suffix) {
        *value = ((new * 1e4).round() / 1e4).clamp(*range.start(), *range.end());
    }
}

fn three_digits(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) };
    format!("{value:.0$}", decimals as usize)
}

/// A drop-down list.
pub(super) fn menu<T: Clone + Display + PartialEq>(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    value: &mut T,
    choices: &[T],
) {
    row(ui, label, tip, |ui| {
        let list = ComboBox::from_id_salt(label).width(ui.available_width()).height(400.0).truncate();
        let list = list.selected_text(value.to_string()).show_ui(ui, |ui| options(ui, value, choices));
        log::control(ui.ctx(), label, list.response.on_hover_text(tip).rect);
    });
}

/// A button for each choice, of which one is down.
pub(super) fn options<T: Clone + Display + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[T]) {
    for choice in choices {
        let name = choice.to_string();
        let response = ui.selectable_value(value, choice.clone(), &name);
        log::control(ui.ctx(), &name, response.rect);
    }
}

pub(super) fn toggle(ui: &mut Ui, label: &str, tip: &str, value: &mut bool) -> bool {
    let response = ui.checkbox(value, label).on_hover_text(tip);
    log::control(ui.ctx(), label, response.rect);
    response.changed()
}

/// Equal buttons in rows that fill the panel. Returns the one that was clicked.
pub(super) fn button_grid<T: Clone + Display>(
    ui: &mut Ui,
    choices: &[T],
    columns: usize,
    is_down: impl Fn(&T) -> bool,
) -> Option<T> {
    let (mut clicked, size) = (None, vec2((ui.available_width() + 4.0) / columns as f32 - 4.0, 24.0));
    for row in choices.chunks(columns) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 2.0;
            for choice in row {
                let response =
                    ui.add_sized(size, egui::Button::new(choice.to_string()).selected(is_down(choice)));
                log::control(ui.ctx(), &choice.to_string(), response.rect);
                if response.clicked() {
                    clicked = Some(choice.clone());
                }
            }
        });
    }
    clicked
}

/// The same for a value. Returns whether it changed.
pub(super) fn choice_grid<T: Clone + Display + PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    choices: &[T],
    columns: usize,
) -> bool {
    let clicked = button_grid(ui, choices, columns, |choice| choice == value);
    clicked.filter(|clicked| clicked != value).map(|clicked| *value = clicked).is_some()
}

pub(super) fn tabs<T: Clone + Display + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[T]) {
    choice_grid(ui, value, choices, choices.len());
    ui.separator();
}

/// A file's name, with a button that asks for another.
pub(super) fn file_row(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    name: &str,
    purpose: Purpose,
    commands: &mut Vec<Command>,
) {
    row(ui, label, tip, |ui| {
        commands.extend(button(ui, "Open…", tip).then_some(Command::Choose(purpose)));
        ui.add(egui::Label::new(name).truncate());
    });
}

/// The same for a file that may be left out, in which case `fallback` is used.
pub(super) fn optional_file(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    file: &mut Option<PathBuf>,
    fallback: &str,
    purpose: Purpose,
    commands: &mut Vec<Command>,
) {
    let name = file
        .as_ref()
        .and_then(|path| path.file_name())
        .map_or(fallback.into(), |name| name.to_string_lossy());
    file_row(ui, label, tip, &name, purpose, commands);
    file.take_if(|_| row(ui, "", "", |ui| button(ui, &format!("Back to {fallback}"), "")));
}

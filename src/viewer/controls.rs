//! Labelled controls that the panels share.

use std::fmt::Display;
use std::ops::RangeInclusive;

use egui::{Align, ComboBox, Layout, RichText, Slider, SliderClamping, Ui, vec2};

use super::log;

const LABEL_WIDTH: f32 = 68.0;
/// The room that a slider leaves for its number.
const NUMBER_WIDTH: f32 = 74.0;

/// A heading that folds its controls away.
pub(super) fn section(ui: &mut Ui, title: &str, open: bool, add: impl FnOnce(&mut Ui)) {
    let header = egui::CollapsingHeader::new(RichText::new(title).strong())
        .default_open(open)
        .show_unindented(ui, add);
    log::control(ui.ctx(), title, header.header_response.rect);
    ui.separator();
}

/// A label with a tooltip, and whatever `add` puts beside it.
pub(super) fn row<T>(ui: &mut Ui, label: &str, tip: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, 20.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(LABEL_WIDTH);
            ui.label(label).on_hover_text(tip);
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

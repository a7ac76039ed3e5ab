//! Labelled controls that the panels share.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use egui::{Align, ComboBox, Context, Id, Key, Layout, Modal, RichText, Slider, SliderClamping, Ui, vec2};

use crate::base::Length;
use crate::viewer::commands::Command;
use crate::viewer::log;
use crate::viewer::state::file_purpose::Purpose;
use crate::viewer::state::ruler::Ruler;

const LABEL_WIDTH: f32 = 68.0;
/// The room that a slider leaves for its number, which may be as long as "0.0086 mm".
const NUMBER_WIDTH: f32 = 90.0;

/// Whether a press at `pos` is meant for a window or a menu above `ui`.
pub fn is_covered(ui: &Ui, pos: egui::Pos2) -> bool {
    ui.ctx().layer_id_at(pos).is_some_and(|layer| layer != ui.layer_id()) || ui.ctx().any_popup_open()
}

pub fn heading(ui: &mut Ui, title: &str) {
    ui.add_space(8.0);
    ui.label(RichText::new(title).strong());
}

/// Whether it was clicked.
pub fn button(ui: &mut Ui, label: &str, tip: &str) -> bool {
    let response = ui.button(label);
    log::control(ui.ctx(), label, response.rect);
    with_tip(response, tip).clicked()
}

fn with_tip(response: egui::Response, tip: &str) -> egui::Response {
    if tip.is_empty() { response } else { response.on_hover_text(tip) }
}

/// A label with a tooltip, and whatever `add` puts beside it.
pub fn row<T>(ui: &mut Ui, label: &str, tip: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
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
pub fn slider(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    value: f64,
    range: RangeInclusive<f64>,
    suffix: &str,
) -> Option<f64> {
    let parse = |text: &str| text.trim().trim_end_matches(suffix.trim()).trim().parse().ok();
    parsing_slider(ui, label, tip, value, range, suffix, parse)
}

/// The new length, if the user changed it. Dragging keeps its unit, and typing may give any.
/// `range` is as the ruler measures.
pub fn length_slider(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    ruler: Ruler,
    length: Length,
    range: RangeInclusive<f64>,
) -> Option<Length> {
    let typed = Cell::new(None);
    let parse = |text: &str| {
        typed.set(ruler.parse(text));
        typed.get().map(|length| ruler.measure(length))
    };
    let suffix = format!(" {}", ruler.unit());
    let value = parsing_slider(ui, label, tip, ruler.measure(length), range, &suffix, parse)?;
    Some(typed.get().unwrap_or_else(|| ruler.length(value, length)))
}

fn parsing_slider(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    mut value: f64,
    range: RangeInclusive<f64>,
    suffix: &str,
    parse: impl Fn(&str) -> Option<f64>,
) -> Option<f64> {
    row(ui, label, tip, |ui| {
        let track_width = (ui.available_width() - NUMBER_WIDTH).max(20.0);
        ui.spacing_mut().slider_width = track_width;
        let logarithmic = *range.start() > 0.0;
        let slider = Slider::new(&mut value, range)
            .logarithmic(logarithmic)
            .clamping(SliderClamping::Never)
            .custom_parser(parse)
            .update_while_editing(false)
            .smart_aim(false);
        let response =
            ui.add(slider.custom_formatter(|value, _| three_digits(value)).suffix(suffix)).on_hover_text(tip);
        log::control(ui.ctx(), label, response.rect.with_max_x(response.rect.left() + track_width));
        let field = response.rect.with_min_x(response.rect.left() + track_width);
        log::control(ui.ctx(), &format!("{label} number"), field);
        (response.changed() && value.is_finite()).then_some(value)
    })
}

/// A slider for a value that stays within its range.
pub fn number(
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
pub fn menu<T: Clone + Display + PartialEq>(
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

/// A button for each choice, with the current one highlighted.
pub fn options<T: Clone + Display + PartialEq>(ui: &mut Ui, value: &mut T, choices: &[T]) {
    for choice in choices {
        let name = choice.to_string();
        let response = ui.selectable_value(value, choice.clone(), &name);
        log::control(ui.ctx(), &name, response.rect);
    }
}

/// A [`menu`] for a value that may be left to a default, which is called `unset`.
pub fn optional_menu<T: Clone + Display>(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    value: &mut Option<T>,
    unset: &str,
    choices: &[T],
) {
    let names: Vec<String> = [unset.into()].into_iter().chain(choices.iter().map(T::to_string)).collect();
    let mut name = value.as_ref().map_or(unset.into(), |value| value.to_string());
    menu(ui, label, tip, &mut name, &names);
    if let Some(index) = names.iter().position(|known| *known == name) {
        *value = index.checked_sub(1).map(|index| choices[index].clone());
    }
}

pub fn toggle(ui: &mut Ui, label: &str, tip: &str, value: &mut bool) -> bool {
    let response = ui.checkbox(value, label).on_hover_text(tip);
    log::control(ui.ctx(), label, response.rect);
    response.changed()
}

/// Equal buttons in rows that fill the panel. Returns the index of the one that was clicked.
pub fn button_grid<T: Display>(
    ui: &mut Ui,
    choices: &[T],
    columns: usize,
    is_selected: impl Fn(usize) -> bool,
) -> Option<usize> {
    let (mut clicked, size) = (None, vec2((ui.available_width() + 4.0) / columns as f32 - 4.0, 24.0));
    for (first, row) in (0..).step_by(columns).zip(choices.chunks(columns)) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 4.0;
            ui.spacing_mut().button_padding.x = 2.0;
            for (index, choice) in (first..).zip(row) {
                let response =
                    ui.add_sized(size, egui::Button::new(choice.to_string()).selected(is_selected(index)));
                log::control(ui.ctx(), &choice.to_string(), response.rect);
                if response.clicked() {
                    clicked = Some(index);
                }
            }
        });
    }
    clicked
}

/// A button with a picture of 3 by 2 above its label. Returns whether it was clicked.
pub fn picture_button(
    ui: &mut Ui,
    label: &str,
    picture: Option<&egui::TextureHandle>,
    width: f32,
    is_selected: bool,
) -> bool {
    let shown = (width - 4.0) * vec2(1.0, 2.0 / 3.0);
    let response = ui.add_sized(vec2(width, shown.y + 22.0), egui::Button::new("").selected(is_selected));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, label));
    log::control(ui.ctx(), label, response.rect);
    if let Some(picture) = picture {
        egui::Image::new(picture)
            .corner_radius(2)
            .paint_at(ui, egui::Rect::from_min_size(response.rect.min + vec2(2.0, 2.0), shown));
    }
    let (font, colour) = (
        egui::TextStyle::Button.resolve(ui.style()),
        ui.style().interact_selectable(&response, is_selected).text_color(),
    );
    ui.painter().text(
        response.rect.center_bottom() - vec2(0.0, 10.0),
        egui::Align2::CENTER_CENTER,
        label,
        font,
        colour,
    );
    response.clicked()
}

/// A [`button_grid`] that sets a value. Returns whether it changed.
pub fn choice_grid<T: Clone + Display + PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    choices: &[T],
    columns: usize,
) -> bool {
    let clicked = button_grid(ui, choices, columns, |index| choices[index] == *value)
        .map(|index| choices[index].clone());
    clicked.filter(|clicked| clicked != value).map(|clicked| *value = clicked).is_some()
}

/// As [`options`]. Returns the choice that the user made, if it is a new one.
pub fn pick<T: Clone + Display + PartialEq>(ui: &mut Ui, current: T, choices: &[T]) -> Option<T> {
    let mut chosen = current.clone();
    options(ui, &mut chosen, choices);
    (chosen != current).then_some(chosen)
}

/// A dialog in the middle of the window.
pub fn modal<T>(context: &Context, title: &str, add: impl FnOnce(&mut Ui) -> T) -> T {
    wide_modal(context, title, 440.0, add)
}

pub fn wide_modal<T>(context: &Context, title: &str, width: f32, add: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(18.0);
    let shown = Modal::new(Id::unique(title)).frame(frame).show(context, |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 12.0;
        ui.heading(title);
        add(ui)
    });
    shown.inner
}

/// The Cancel button. Returns whether it was clicked or Escape was pressed.
pub fn cancel_button(ui: &mut Ui) -> bool {
    button(ui, "Cancel", "") || ui.input(|input| input.key_pressed(Key::Escape))
}

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

/// A file's name, with a button that asks for another.
pub fn file_row(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    name: &str,
    purpose: Purpose,
    commands: &mut Vec<Command>,
) {
    row(ui, label, tip, |ui| {
        commands.extend(button(ui, "Open…", tip).then_some(Command::ChooseFile(purpose)));
        ui.add(egui::Label::new(name).truncate());
    });
}

/// A [`file_row`] with a second button that clears the file. `fallback` names what is used without one.
pub fn optional_file(
    ui: &mut Ui,
    label: &str,
    tip: &str,
    file: &mut Option<PathBuf>,
    fallback: &str,
    purpose: Purpose,
    commands: &mut Vec<Command>,
) {
    let name = file.as_deref().map_or(fallback.into(), file_name);
    file_row(ui, label, tip, &name, purpose, commands);
    file.take_if(|_| row(ui, "", "", |ui| button(ui, &format!("Back to {fallback}"), "")));
}

//! The viewer's colours and spacing: neutral greys that do not distract from the picture.

use egui::{Color32, CornerRadius, Stroke, Theme, vec2};

pub const ACCENT: Color32 = Color32::from_rgb(226, 172, 84);
/// The background of editors and thumbnails.
pub const INSET: Color32 = Color32::from_rgb(24, 25, 29);

pub fn apply(context: &egui::Context) {
    context.set_theme(Theme::Dark);
    context.style_mut_of(Theme::Dark, |style| {
        style.spacing.item_spacing = vec2(6.0, 6.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size = vec2(44.0, 20.0);
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) =
            (Color32::from_rgb(38, 40, 45), Color32::from_rgb(42, 44, 50));
        visuals.extreme_bg_color = INSET;
        visuals.selection.bg_fill = Color32::from_rgb(132, 98, 44);
        visuals.selection.stroke = Stroke::new(1.0, Color32::from_rgb(255, 240, 214));
        visuals.slider_trailing_fill = true;
        // A blinking caret would redraw the window for ever.
        visuals.text_cursor.blink = false;
        visuals.error_fg_color = Color32::from_rgb(255, 122, 110);
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(178);
        visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(214);
        visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(56, 59, 66);
        visuals.widgets.inactive.bg_fill = Color32::from_rgb(64, 67, 75);
        for widget in
            [&mut visuals.widgets.inactive, &mut visuals.widgets.hovered, &mut visuals.widgets.active]
        {
            widget.corner_radius = CornerRadius::same(4);
        }
    });
}

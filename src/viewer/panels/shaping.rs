//! The part of the Relief tab for V-carving, tapers and patterns.

use egui::Ui;

use super::controls::{heading, length_slider, number, optional_menu, row, toggle};
use crate::base::Length;
use crate::scene::{Fills, Scene};
use crate::viewer::labels::label;
use crate::viewer::state::ruler::Ruler;
use crate::{Pattern, Profile, Setting};

const USUAL_CUTTER_DEGREES: f64 = 90.0;

pub fn show(ui: &mut Ui, ruler: Ruler, width: Length, has_fills: bool, scene: &mut Scene) {
    let (shaping, side) = (&mut scene.shaping, ruler.measure(Length::percent(100.0)));
    let (mut is_carved, tip) =
        (shaping.v_carve_degrees.is_some(), "Cuts filled areas down to their spines, like a chisel");
    if ui
        .add_enabled_ui(has_fills || is_carved, |ui| {
            row(ui, "", "", |ui| toggle(ui, label(Setting::VCarve), tip, &mut is_carved))
        })
        .inner
    {
        shaping.v_carve_degrees = is_carved.then_some(USUAL_CUTTER_DEGREES);
        if is_carved {
            (scene.fills, scene.depth) = (Fills::Sink, None);
        }
    }
    if let Some(degrees) = &mut shaping.v_carve_degrees {
        number(
            ui,
            "Angle",
            "The cutter's full angle. A depth gives the cut a flat floor",
            degrees,
            20.0..=160.0,
            "°",
        );
    }

    heading(ui, "Along the curves");
    let (taper, tip) =
        (shaping.taper.unwrap_or(width.with_value(0.0)), "Narrows each open end to a point over this length");
    if let Some(new) = length_slider(ui, label(Setting::Taper), tip, ruler, taper, 0.0..=0.25 * side) {
        shaping.taper = Some(new).filter(|new| new.is_positive());
    }
    let had_none = shaping.pattern.is_none();
    optional_menu(
        ui,
        label(Setting::Pattern),
        "Repeats along each curve a whole number of times",
        &mut shaping.pattern,
        "none",
        Pattern::ALL,
    );
    let Some(pattern) = shaping.pattern else { return };
    // All but dashes are meant to stand out of the surface.
    if had_none && pattern != Pattern::Dashes && scene.profile == Profile::default() {
        scene.profile = Profile::Bead;
    }
    let (pitch, width) = (shaping.pitch.unwrap_or(width.times(pattern.pitch_widths())), ruler.measure(width));
    let new = length_slider(
        ui,
        label(Setting::Pitch),
        "From one repeat to the next",
        ruler,
        pitch,
        0.3 * width..=20.0 * width,
    );
    shaping.pitch = new.filter(|new| new.is_positive()).or(shaping.pitch);
    number(ui, label(Setting::Amount), "How strongly the pattern shows", &mut shaping.amount, 0.0..=1.0, "");
}

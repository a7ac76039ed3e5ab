//! What the viewer calls each setting, on its control and in errors and warnings.

use crate::{Error, Setting};

/// The label of the control that changes `setting`, or the setting's key if there is no such control.
pub(super) fn label(setting: Setting) -> &'static str {
    match setting {
        Setting::Hidden => "Hidden",
        Setting::Ink => "Ink",
        Setting::Threshold => "Threshold",
        Setting::Dpi => "DPI",
        Setting::Unit => "Unit",
        Setting::PlottedOnly => "Plotted layers only",
        Setting::Page => "Page",
        Setting::Growth => "Grown",
        Setting::Method => "Method",
        Setting::Grid => "Grid",
        Setting::Width => "Width",
        Setting::Depth => "Depth",
        Setting::Core => "Core",
        Setting::Fills => "Fills",
        Setting::StrokeWidths => "Stroke widths",
        Setting::Taper => "Taper",
        Setting::Pattern => "Pattern",
        Setting::Pitch => "Pitch",
        Setting::Amount => "Amount",
        Setting::VCarve => "V carve",
        Setting::HeightRange => "Range",
        Setting::Colour => "Colour",
        Setting::TextCircle => "Radius",
        Setting::Within | Setting::Outside => "Clip",
        Setting::Repeat => "Repeat",
        Setting::Split => "Split",
        Setting::Offset => "Right and Down",
        Setting::Rotate => "Turn",
        Setting::Scale => "Scale",
        Setting::Place => "Position",
        Setting::Up => "Up",
        Setting::PageSize => "Page size",
        Setting::TextSize => "Text size",
        Setting::ModelUnit => "Model unit",
        Setting::TrueWidth => "True width",
        Setting::Inlay => "Inlay",
        Setting::Darkening => "Darkening",
        Setting::Light => "Lamp",
        Setting::Exposure => "Exposure",
        Setting::Size => "Size",
        Setting::Samples => "Samples",
        Setting::Padding => "Padding",
        Setting::PlateSize => "Side",
        Setting::Thickness => "Thickness",
        Setting::Deviation => "Deviation",
        Setting::Carve => "Carve the model",
        Setting::PlateShape => "Shape",
        Setting::Margin => "Margin",
        Setting::CornerRadius => "Corners",
        Setting::Hole => "Hole",
        Setting::Mirror => "Mirror",
        Setting::Negative => "Negative",
        Setting::Mesh => "Model",
        Setting::MaxSlope => "Slope",
        Setting::Space => "Space",
        Setting::Steps => "Steps",
        Setting::Strength => "Strength",
        Setting::NameSize => "Name size",
        Setting::Lods => "Levels",
        Setting::Live => "Live",
        Setting::Field => "Follow",
        Setting::Symmetry => "Crossed",
        Setting::Separation => "Spacing",
        Setting::Sensitivity => "Sensitivity",
        Setting::Lines => "Kind",
        Setting::LineWidth => "Set the widths",
        other => other.key(),
    }
}

/// As [`label`], and says where to find a setting that has no control.
fn name_in_message(setting: Setting) -> String {
    match setting {
        Setting::Layer
        | Setting::Reach
        | Setting::Tolerance
        | Setting::Smoothing
        | Setting::Orbit
        | Setting::Zoom
        | Setting::At => {
            format!("{} (in the scene file)", setting.key())
        }
        Setting::Outlines
        | Setting::Device
        | Setting::Region
        | Setting::Format
        | Setting::SeenFrom
        | Setting::LitFrom => {
            format!("{} (on the command line)", setting.key().replace('-', " "))
        }
        _ => label(setting).into(),
    }
}

pub(super) fn error_text(error: &Error) -> String {
    error.worded(name_in_message)
}

pub(super) fn warning_texts(warnings: Vec<String>) -> Vec<String> {
    warnings.iter().map(|warning| Setting::reword(warning, name_in_message)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Progress;
    use crate::generate::recipe::{Control, Form};
    use crate::generate::{Recipe, streamlines};

    #[test]
    fn errors_and_warnings_name_controls_and_never_keys_or_flags() {
        let recipe = streamlines::Recipe { separation: 9.0, ..Default::default() };
        let error = streamlines::place(&recipe, 0, &Progress::default()).unwrap_err();
        assert!(error_text(&error).contains("give a Spacing from"), "{error}");
        let warning = format!("use a smaller {} or {}", Setting::PlateSize, Setting::Reach);
        assert_eq!(warning_texts(vec![warning]), ["use a smaller Side or reach (in the scene file)"]);
        for text in warning_texts(Setting::ALL.iter().map(Setting::to_string).collect()) {
            assert!(!text.contains(['`', '-']), "{text}");
        }
    }

    /// The other panels take their labels from [`label`], but a generator cannot.
    #[test]
    fn the_generators_have_the_controls_that_messages_name() {
        struct Labels(Vec<&'static str>);
        impl Form for Labels {
            fn control(&mut self, label: &'static str, _: &'static str, _: Control) -> bool {
                self.0.push(label);
                false
            }
        }
        let mut labels = Labels(Vec::new());
        Recipe::all().iter_mut().for_each(|recipe| recipe.describe(&mut labels).unwrap());
        for setting in [Setting::Separation, Setting::Sensitivity, Setting::Lines, Setting::LineWidth] {
            assert!(labels.0.contains(&label(setting)), "{setting}");
        }
    }
}

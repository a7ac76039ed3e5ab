//! The settings that errors and warnings ask the user to change.

use std::fmt;

macro_rules! settings {
    ($($variant:ident => $key:literal),+ $(,)?) => {
        /// A setting that a message names. It appears there as its key in backticks, such as `` `width` ``,
        /// which a program replaces with its own word for it through [`Setting::reword`].
        ///
        /// The mark is in the text because errors and warnings are plain strings in the public API.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("`", $key, "`")] $variant),+
        }

        impl Setting {
            /// Every setting.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name in the manual, in lower case with hyphens.
            pub fn key(self) -> &'static str {
                match self {
                    $(Self::$variant => $key),+
                }
            }
        }
    };
}

settings! {
    Layer => "layer", Hidden => "hidden", Growth => "growth",
    Ink => "ink", Threshold => "threshold", Dpi => "dpi", Unit => "unit", PlottedOnly => "plotted-only", Page => "page",
    Width => "width", Depth => "depth", Core => "core", Fills => "fills",
    StrokeWidths => "stroke-widths", Taper => "taper", Pattern => "pattern", Pitch => "pitch", Amount => "amount",
    VCarve => "v-carve", HeightRange => "height-range", Colour => "colour", TextCircle => "text-circle",
    Within => "within", Outside => "outside", Repeat => "repeat", Format => "format", Split => "split",
    Method => "method", Grid => "grid", Reach => "reach", Tolerance => "tolerance", Smoothing => "smoothing",
    Offset => "offset", Rotate => "rotate", Scale => "scale", Inlay => "inlay", Darkening => "darkening",
    Place => "place", Up => "up", PageSize => "page-size", TextSize => "text-size", ModelUnit => "model-unit",
    TrueWidth => "true-width",
    Light => "light", Exposure => "exposure", Orbit => "orbit", Zoom => "zoom", At => "at",
    Device => "device", Size => "size", Samples => "samples", Region => "region", Padding => "padding",
    SeenFrom => "seen-from", LitFrom => "lit-from",
    PlateSize => "plate-size", Thickness => "thickness", Deviation => "deviation", Carve => "carve",
    PlateShape => "plate-shape", Margin => "margin", CornerRadius => "corner-radius", Hole => "hole",
    Mirror => "mirror", Negative => "negative", Lods => "lods", Live => "live",
    Separation => "separation", Field => "field", Symmetry => "symmetry", Mesh => "mesh", MaxSlope => "max-slope", Space => "space",
    Steps => "steps", Strength => "strength", NameSize => "name-size",
    Sensitivity => "sensitivity", Lines => "lines", LineWidth => "line-width", Outlines => "outlines",
}

impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "`{}`", self.key())
    }
}

impl Setting {
    /// The settings that an error's or a warning's text names.
    pub fn named_in(message: &str) -> Vec<Self> {
        Self::ALL.iter().copied().filter(|setting| message.contains(&setting.to_string())).collect()
    }

    /// The text of an error or a warning, with each setting called what `name` calls it.
    pub fn reword(message: &str, name: impl Fn(Self) -> String) -> String {
        let replace = |text: String, setting: Self| text.replace(&setting.to_string(), &name(setting));
        Self::named_in(message).into_iter().fold(message.to_owned(), replace)
    }

    /// As a command line calls it: `--width`.
    pub fn flag(self) -> String {
        format!("--{}", self.key())
    }
}

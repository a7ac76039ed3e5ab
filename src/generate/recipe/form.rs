//! How a generator lists its parameters: in immediate mode, as an egui panel does.
//!
//! ```text
//! form.flag("irregularity", "SHARE", "From 0, for even gaps, to 1")
//!     .bind(&mut self.irregularity)
//!     .slider("Uneven", "How much the gaps vary", 0.0..=1.0, "");
//! ```
//!
//! The same lines list the flags for the help, apply a command line and draw the panel, depending on
//! the [`Form`] that they are given.

use std::ffi::OsString;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use kurbo::Size;

use super::flag::{Flag, FlagKind};
use super::values::ImageSize;
use crate::base::Length;
use crate::{Error, Result};

/// A reader of a generator's description. Each ignores the parts that do not concern it.
pub(crate) trait Form {
    /// Whether this form applies a command line.
    fn gives_flags(&self) -> bool {
        false
    }

    /// The flag's value on the command line, or else its default.
    fn flag_value(&mut self, _flag: Flag) -> Option<OsString> {
        None
    }

    /// How many times as large the page lies on a model, on which lengths in physical units are true.
    fn magnification(&self) -> f64 {
        1.0
    }

    /// Starts a section of the help.
    fn help_heading(&mut self, _heading: &'static str) {}

    /// Shows a control with a label and a tooltip, and returns whether the user changed its value.
    fn control(&mut self, _label: &'static str, _tip: &'static str, _control: Control) -> bool {
        false
    }
}

/// A row of the viewer's panel, with the value that it edits.
pub(crate) enum Control<'a> {
    Heading,
    /// With the unit "%", `value` is a share of 1 and `range` is in percent.
    Slider {
        value: &'a mut f64,
        range: RangeInclusive<f64>,
        unit: &'static str,
    },
    Toggle(&'a mut bool),
    Text(&'a mut String),
    Choice {
        index: &'a mut usize,
        names: Vec<String>,
    },
    /// An image file. `when_none` is shown while there is none, and `title` heads the file dialog.
    Image {
        path: &'a mut Option<PathBuf>,
        title: &'static str,
        when_none: &'static str,
        is_optional: bool,
    },
    /// The toggle that keeps the flat page in view.
    PinPage,
}

impl<'f> dyn Form + 'f {
    pub fn flag(
        &mut self,
        key: &'static str,
        value_name: &'static str,
        help: &'static str,
    ) -> FlagBuilder<'_, 'f> {
        FlagBuilder { form: self, flag: Flag::new(key, value_name, help) }
    }

    pub fn px(&self, page: Size, length: Length) -> f64 {
        length.on_page(self.magnification()).to_px(page)
    }

    /// A length as a share of the page's longer side. It is rounded, so that a percentage that equals a limit
    /// does not land just outside it.
    pub fn share_of(&self, page: Size, length: Length) -> f64 {
        (1e12 * self.px(page, length) / page.max_side()).round() / 1e12
    }

    /// The required `--output`.
    pub fn output(&mut self, help: &'static str) {
        self.flag("output", "FILE", help).required().output();
    }

    pub fn seed(&mut self, help: &'static str) {
        self.flag("seed", "N", help).bind(&mut 0_u64);
    }

    /// The index of the preset that `--preset` names, if it is given.
    pub fn preset(&mut self, names: &[&str]) -> Result<Option<usize>> {
        let given = self
            .flag("preset", "NAME", "The settings to start from")
            .default(names[0])
            .choices(names)
            .get::<String>();
        let index = |name: String| {
            let unknown =
                || Error::Invalid(format!("{name:?} is not a preset; use one of {}", names.join(", ")));
            names.iter().position(|&known| known == name).ok_or_else(unknown)
        };
        given.map(index).transpose()
    }

    /// `--page`, which changes a width and height in px. Returns them.
    pub fn page(&mut self, page: &mut [f64; 2], conflicts_with: &'static [&'static str]) -> Size {
        let flag = self
            .flag("page", "SIZE", "The page's side in px, or WxH [default: 700]")
            .conflicts_with(conflicts_with);
        *page = flag.get::<ImageSize>().map_or(*page, |size| size.resolve(|side| [side; 2]).map(f64::from));
        Size::new(page[0], page[1])
    }

    /// A flag that takes a length, for a `value` that is a share of the page's longer side.
    pub fn share<'a>(
        &'a mut self,
        key: &'static str,
        help: &'static str,
        page: Size,
        value: &'a mut f64,
    ) -> Bound<'a, 'f, f64> {
        *value = self.flag(key, "L", help).get().map_or(*value, |length| self.share_of(page, length));
        Bound { form: self, value }
    }

    /// Starts a section of the panel.
    pub fn panel_heading(&mut self, title: &'static str) {
        self.control(title, "", Control::Heading);
    }

    /// Returns whether the value changed.
    pub fn slider(
        &mut self,
        label: &'static str,
        tip: &'static str,
        value: &mut f64,
        range: RangeInclusive<f64>,
        unit: &'static str,
    ) -> bool {
        self.control(label, tip, Control::Slider { value, range, unit })
    }

    pub fn choice<T: Clone + Display + PartialEq>(
        &mut self,
        label: &'static str,
        tip: &'static str,
        value: &mut T,
        all: &[T],
    ) {
        let mut index = all.iter().position(|choice| choice == value).unwrap_or_default();
        let names = all.iter().map(T::to_string).collect();
        if self.control(label, tip, Control::Choice { index: &mut index, names }) {
            value.clone_from(&all[index]);
        }
    }
}

/// A flag that is being declared. The last call says what it takes, and gives its value.
#[must_use]
pub(crate) struct FlagBuilder<'a, 'f> {
    form: &'a mut (dyn Form + 'f),
    flag: Flag,
}

impl<'a, 'f> FlagBuilder<'a, 'f> {
    pub fn positional(self) -> Self {
        Self { flag: Flag { is_positional: true, ..self.flag }, ..self }
    }

    pub fn required(self) -> Self {
        Self { flag: Flag { is_required: true, ..self.flag }, ..self }
    }

    pub fn required_unless(self, key: &'static str) -> Self {
        Self { flag: Flag { required_unless: Some(key), ..self.flag }, ..self }
    }

    pub fn requires(self, key: &'static str) -> Self {
        Self { flag: Flag { requires: Some(key), ..self.flag }, ..self }
    }

    pub fn conflicts_with(self, keys: &'static [&'static str]) -> Self {
        Self { flag: Flag { conflicts_with: keys, ..self.flag }, ..self }
    }

    pub fn default(self, value: impl Display) -> Self {
        Self { flag: Flag { default: Some(value.to_string()), ..self.flag }, ..self }
    }

    /// The names that a shell completes.
    pub fn choices(self, all: &[impl Display]) -> Self {
        Self { flag: Flag { choices: all.iter().map(ToString::to_string).collect(), ..self.flag }, ..self }
    }

    pub fn switch(self) -> bool {
        self.form.flag_value(Flag { kind: FlagKind::Switch, ..self.flag }).is_some()
    }

    pub fn input(self) -> Option<PathBuf> {
        self.form.flag_value(Flag { kind: FlagKind::Input, ..self.flag }).map(PathBuf::from)
    }

    pub fn output(self) -> Option<PathBuf> {
        self.form.flag_value(Flag { kind: FlagKind::Output, ..self.flag }).map(PathBuf::from)
    }

    pub fn get_with<T: 'static>(self, parse: fn(&str) -> std::result::Result<T, String>) -> Option<T> {
        let flag = Flag { check: Arc::new(move |text| parse(text).map(drop)), ..self.flag };
        parse(self.form.flag_value(flag)?.to_str()?).ok()
    }

    pub fn get<T: FromStr<Err: Display> + 'static>(self) -> Option<T> {
        self.get_with(|text| text.parse().map_err(|cause: T::Err| cause.to_string()))
    }

    /// Changes `value` if the flag is given.
    pub fn set<T: FromStr<Err: Display> + 'static>(self, value: &'a mut T) -> Bound<'a, 'f, T> {
        let Self { form, flag } = self;
        if let Some(given) = (FlagBuilder { form: &mut *form, flag }).get() {
            *value = given;
        }
        Bound { form, value }
    }

    /// As [`Self::set`], and the help shows the present value as the default.
    pub fn bind<T: FromStr<Err: Display> + Display + 'static>(self, value: &'a mut T) -> Bound<'a, 'f, T> {
        self.default(&*value).set(value)
    }
}

/// A value that has a flag, and can have a slider too.
pub(crate) struct Bound<'a, 'f, T> {
    form: &'a mut (dyn Form + 'f),
    value: &'a mut T,
}

impl Bound<'_, '_, f64> {
    pub fn slider(
        self,
        label: &'static str,
        tip: &'static str,
        range: RangeInclusive<f64>,
        unit: &'static str,
    ) {
        self.form.slider(label, tip, self.value, range, unit);
    }
}

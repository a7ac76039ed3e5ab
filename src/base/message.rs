//! The pieces of errors and warnings.

/// A value, or "cause; remedy", to follow "cannot read FILE: ".
pub(crate) type Outcome<T> = Result<T, String>;

/// Warnings in the order they arose, each once.
#[derive(Default)]
pub(crate) struct Warnings(pub Vec<String>);

impl Warnings {
    pub fn add(&mut self, warning: impl AsRef<str>) {
        let warning = one_line(warning.as_ref());
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// The refusal of a drawing without curves. The warnings often say why it has none.
    pub fn no_curves(&self, remedy: &str) -> String {
        let left_out = if self.0.is_empty() { String::new() } else { format!(" ({})", self.0.join("; ")) };
        format!("it shows no curves{left_out}; {remedy}")
    }
}

/// Messages quote the file, which may hold line breaks and terminal escapes.
pub(crate) fn one_line(message: &str) -> String {
    message.replace(char::is_control, " ")
}

/// The first few of `names`, shortened and joined for a message.
pub(crate) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const MAX_NAMES: usize = 12;
    const MAX_CHARS: usize = 60;
    let mut names = names.into_iter();
    let shorten = |name: T| name.as_ref().chars().take(MAX_CHARS).collect::<String>();
    let shown = names.by_ref().take(MAX_NAMES).map(shorten).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

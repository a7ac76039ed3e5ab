//! The one error type. Each message is one line: the cause, then "; " and a remedy if there is one.

use std::path::PathBuf;

use super::Setting;

/// Why something could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened or understood.
    #[error("cannot read {name}: {cause}")]
    Read {
        /// The file's path, or what stands in for it.
        name: String,
        /// The cause and the remedy.
        cause: String,
    },
    /// An output could not be written. A file that was already there is still whole.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The output's path.
        path: PathBuf,
        /// The cause and the remedy.
        cause: String,
    },
    /// A setting is out of range.
    #[error("{0}")]
    Invalid(String),
    /// The graphics device or the window is missing, too small for the job, or failed.
    #[error("{0}")]
    Device(String),
    /// The work was stopped through its [`Progress`](crate::Progress).
    #[error("the work was cancelled")]
    Cancelled,
}

/// A result whose error is [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What the user can do about it.
    pub fn remedy(&self) -> Option<&str> {
        Some(self.text()?.rsplit_once("; ")?.1)
    }

    /// The settings that the remedy asks to change.
    pub fn settings(&self) -> Vec<Setting> {
        self.text().map(Setting::named_in).unwrap_or_default()
    }

    /// The message, with each setting called what `name` calls it. A file's name is left as it is.
    ///
    /// ```
    /// use graver::Setting;
    /// use graver::scene::{Engraving, Example, Length};
    ///
    /// let mut scene = Example::Star.scene();
    /// scene.width = Length::px(0.0);
    /// let error = Engraving::new(scene).unwrap_err();
    /// assert_eq!(error.settings(), [Setting::Width]);
    /// assert!(error.worded(Setting::flag).contains("use a finite --width above zero"));
    /// ```
    pub fn worded(&self, name: impl Fn(Setting) -> String) -> String {
        let (message, text) = (self.to_string(), self.text().unwrap_or_default());
        format!("{}{}", &message[..message.len() - text.len()], Setting::reword(text, name))
    }

    /// The cause and the remedy, with which the message ends.
    fn text(&self) -> Option<&str> {
        match self {
            Self::Read { cause: text, .. }
            | Self::Write { cause: text, .. }
            | Self::Invalid(text)
            | Self::Device(text) => Some(text),
            Self::Cancelled => None,
        }
    }

    /// The same error, said to have arisen in `part` of a scene.
    pub(crate) fn within(self, part: &str) -> Self {
        match self {
            Self::Read { name, cause } => Self::Read { name: format!("{name}, for {part}"), cause },
            Self::Invalid(text) => Self::Invalid(format!("{part}: {text}")),
            other => other,
        }
    }

    pub(crate) fn read(name: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::Read { name: name.to_string(), cause: cause.to_string() }
    }
}

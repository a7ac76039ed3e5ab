//! The one error type. Each message is a single line with the cause and, where there is one, the mend.

use std::path::PathBuf;

/// Why something could not be done.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input could not be opened or understood.
    #[error("cannot read {name}: {cause}")]
    Read {
        /// The file's path, or what stands in for it.
        name: String,
        /// What is wrong and how to mend it.
        cause: String,
    },
    /// An output could not be written. A file that was already there is still whole.
    #[error("cannot write {}: {cause}", path.display())]
    Write {
        /// The output's path.
        path: PathBuf,
        /// What is wrong and how to mend it.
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
    pub(crate) fn read(name: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::Read { name: name.to_string(), cause: cause.to_string() }
    }
}

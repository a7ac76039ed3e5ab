//! The TOML files that users keep: each starts with the version of its format.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::atomic::{write_atomically, write_error};
use super::text::read_text;
use crate::{Error, Result};

#[derive(Deserialize)]
struct Versioned {
    version: Option<toml::Spanned<u32>>,
}

/// A cause, and the offset in the text at which it lies.
pub(crate) struct Misread(pub usize, pub String);

impl From<toml::de::Error> for Misread {
    fn from(error: toml::de::Error) -> Self {
        Self(error.span().map_or(0, |span| span.start), error.message().into())
    }
}

impl Misread {
    /// The cause after its line.
    pub fn in_text(&self, text: &str) -> String {
        let line = 1 + text.bytes().take(self.0).filter(|&byte| byte == b'\n').count();
        format!("line {line}: {}", self.1.replace(char::is_control, " "))
    }
}

/// Refuses a text that is not a `what` in a version up to `newest`. This comes first, so that a newer file is
/// reported as newer and not for its unknown keys.
pub(crate) fn check_version(text: &str, what: &str, newest: u32) -> std::result::Result<(), Misread> {
    match toml::from_str::<Versioned>(text)?.version {
        None => Err(Misread(
            0,
            format!("it has no version, so it is not a Graver {what}; start it with version = {newest}"),
        )),
        Some(version) if !(1..=newest).contains(version.get_ref()) => {
            let cause = format!(
                "the {what} is of version {version}, and this Graver reads up to {newest}; update Graver"
            );
            Err(Misread(version.span().start, cause))
        }
        Some(_) => Ok(()),
    }
}

/// Reads a file whose format is `what`, in any version up to `newest`.
pub(crate) fn read<T: DeserializeOwned>(path: &Path, what: &str, newest: u32) -> Result<T> {
    let text = read_text(path)?;
    let parsed = check_version(&text, what, newest).and_then(|()| Ok(toml::from_str(&text)?));
    parsed.map_err(|misread| Error::read(path.display(), misread.in_text(&text)))
}

pub(crate) fn write(path: &Path, contents: &impl Serialize) -> Result<()> {
    let text = toml::to_string_pretty(contents)
        .map_err(|cause| Error::Write { path: path.into(), cause: cause.to_string() })?;
    write_atomically(path, |file| file.write_all(text.as_bytes()).map_err(|cause| write_error(path, cause)))
}

/// The folder that a stored file's paths start from, with links resolved, since `..` after a link leaves its target.
pub(crate) fn folder_of(path: &Path) -> PathBuf {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(Path::new("."));
    folder.canonicalize().unwrap_or_else(|_| folder.to_owned())
}

/// `path` as a file in `folder` names it. Neither need exist.
pub(crate) fn relative_to(folder: &Path, path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?));
    let whole = in_real_folder().unwrap_or(whole);
    let relative = pathdiff::diff_paths(&whole, folder).unwrap_or(whole);
    // Forward slashes work on every system.
    if cfg!(windows) { relative.to_string_lossy().replace('\\', "/").into() } else { relative }
}

/// Whichever is given, the default if neither is, and `None` if both are.
pub(crate) fn one_of<T: Default>(one: Option<T>, other: Option<T>) -> Option<T> {
    (one.is_none() || other.is_none()).then(|| one.or(other).unwrap_or_default())
}

/// For a type that is stored as the text of its `Display` and `FromStr`.
macro_rules! stored_as_text {
    ($($type:ty),+) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                // A length may be a bare number.
                let text = match toml::Value::deserialize(deserializer)? {
                    toml::Value::String(text) => text,
                    other => other.to_string(),
                };
                text.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}
pub(crate) use stored_as_text;

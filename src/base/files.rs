//! Kinds of file by their names, and reading a file within a limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::message::Outcome;
use crate::{Error, Result};

/// What a file holds, going by its extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// SVG, DXF or PDF.
    Drawing,
    /// OBJ, glTF, STL, 3MF or PLY.
    Model,
    /// An image that can be traced.
    Photograph,
    /// An image of high dynamic range.
    Environment,
    /// TrueType or OpenType.
    Font,
    /// A scene, a profile or a fibre model.
    Toml,
    /// A `.gvm` file.
    FeatureMap,
}

impl FileKind {
    /// In lower case, without the dot.
    pub const fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Drawing => &["svg", "svgz", "dxf", "pdf", "ai"],
            Self::Model => &["obj", "gltf", "glb", "stl", "3mf", "ply"],
            Self::Photograph => &["png", "jpg", "jpeg", "tif", "tiff", "webp"],
            Self::Environment => &["hdr", "exr"],
            Self::Font => &["ttf", "otf", "ttc", "otc", "woff", "woff2"],
            Self::Toml => &["toml"],
            Self::FeatureMap => &["gvm"],
        }
    }

    /// The kind that the extension names, in any letter case. The file need not exist.
    pub fn of(path: &Path) -> Option<Self> {
        use FileKind::*;
        [Drawing, Model, Photograph, Environment, Font, Toml, FeatureMap]
            .into_iter()
            .find(|kind| has_extension(path, kind.extensions()))
    }
}

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Whether the path ends in one of `extensions`, which are in lower case. The path's case does not matter.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.contains(&extension(path).as_str())
}

/// Refuses an output whose name ends in none of `extensions`.
pub fn require_extension(path: &Path, extensions: &[&str]) -> Result<()> {
    if has_extension(path, extensions) {
        return Ok(());
    }
    let cause =
        format!("that is not a format for this output; end the name with .{}", extensions.join(" or ."));
    Err(Error::Write { path: path.into(), cause })
}

/// For a file as stored, unpacked, and with its entities and `use` elements expanded.
pub(crate) const MAX_BYTES: usize = 256 << 20;

pub(crate) fn too_large(what: &str) -> String {
    format!("{what} passes the limit of {} MiB; simplify or split it", MAX_BYTES >> 20)
}

pub(crate) fn read_file(path: &Path) -> Outcome<Vec<u8>> {
    let bytes = File::open(path).and_then(read_bounded).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => "there is no such file; check the path".into(),
        _ => format!("{error}; check the path and its permissions"),
    })?;
    bytes.ok_or_else(|| too_large("the file"))
}

/// All of `source`, or `None` if that is past the limit.
pub(crate) fn read_bounded(source: impl Read) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= MAX_BYTES).then_some(bytes))
}

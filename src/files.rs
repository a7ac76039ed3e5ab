//! What a file's name says.

use std::path::Path;

/// The extensions of pictures that can be traced.
pub(crate) const PHOTOGRAPHS: &[&str] = &["png", "jpg", "jpeg", "tif", "tiff", "webp"];

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses an output whose name promises another format than one of `extensions`.
pub(crate) fn require_extension(path: &Path, extensions: &[&str]) -> crate::Result<()> {
    if extensions.contains(&extension(path).as_str()) {
        return Ok(());
    }
    let cause =
        format!("that is not a format for this output; end the name with .{}", extensions.join(" or ."));
    Err(crate::Error::Write { path: path.into(), cause })
}

//! Files appear whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

/// Lets `write` fill a temporary file beside `path`, and renames it into place only if all went well.
pub(crate) fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<()>,
) -> Result<()> {
    let failed = |cause: io::Error| write_error(path, cause);
    let (temporary, target) = temporary_for(path)?;
    let mut writer = BufWriter::new(temporary.as_file());
    write(&mut writer)?;
    let file = writer.into_inner().map_err(|error| failed(error.into_error()))?;
    if let Ok(existing) = target.metadata() {
        file.set_permissions(existing.permissions()).map_err(failed)?;
    }
    file.sync_all().map_err(failed)?;
    temporary.persist(&target).map(drop).map_err(|error| failed(error.error))
}

/// Refuses, before any long work, an `output` that cannot be written or that would replace one of the `inputs`.
pub fn check_output(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let (_, target) = temporary_for(output)?;
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::Write {
            path: output.into(),
            cause: "it is an input too; choose another name".into(),
        });
    }
    Ok(())
}

/// An empty file, and the path that it is to be renamed to.
fn temporary_for(path: &Path) -> Result<(NamedTempFile, PathBuf)> {
    let refuse = |cause: &str| Err(Error::Write { path: path.into(), cause: cause.into() });
    // Through a link, the file that it names is replaced and the link stays.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    match target.metadata() {
        Ok(existing) if !existing.is_file() => return refuse("it is not an ordinary file; give a file name"),
        // A rename would replace the file despite its protection.
        Ok(existing) if existing.permissions().readonly() => {
            return refuse("it is read-only; make it writable or choose another name");
        }
        _ => {}
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    builder.prefix(".graver-");
    // Temporary files are private by default; the result should be as open as any new file.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    Ok((builder.tempfile_in(folder).map_err(|cause| write_error(path, cause))?, target))
}

pub(crate) fn write_error(path: &Path, cause: io::Error) -> Error {
    let cause = match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist; create it or choose another".into()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "its folder is not writable; choose another".into()
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full; free some space".into(),
        _ => cause.to_string(),
    };
    Error::Write { path: path.into(), cause }
}

//! Models as TOML. `docs/fibres.md` lists the keys; one that is left out keeps its default.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Model;
use crate::files::require_extension;
use crate::{Error, Result, stored};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ModelFile {
    version: u32,
    fibres: Model,
}

/// With links resolved, so that `..` leads where it seems to. The file itself need not exist.
fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || Some(whole.parent()?.canonicalize().ok()?.join(whole.file_name()?));
    whole.canonicalize().ok().or_else(in_folder).unwrap_or(whole)
}

fn folder_of(path: &Path) -> PathBuf {
    resolved(path).parent().map(Path::to_owned).unwrap_or_default()
}

impl Model {
    /// Reads and checks a model file. The files that its field names are not opened yet.
    pub fn open(path: &Path) -> Result<Self> {
        let ModelFile { fibres: mut model, .. } = stored::read(path, "fibre model", VERSION)?;
        model.check().map_err(|cause| Error::read(path.display(), cause))?;
        let folder = folder_of(path);
        model.visit_paths(&mut |named| *named = folder.join(&*named));
        Ok(model)
    }

    /// Writes a model file atomically, with paths relative to it. A model that would not open is refused.
    pub fn save(&self, path: &Path) -> Result<()> {
        require_extension(path, &["toml"])?;
        self.check()?;
        let (mut model, folder) = (self.clone(), folder_of(path));
        model.visit_paths(&mut |named| {
            let whole = resolved(named);
            let relative = pathdiff::diff_paths(&whole, &folder).unwrap_or(whole);
            // Forward slashes work on every system.
            *named =
                if cfg!(windows) { relative.to_string_lossy().replace('\\', "/").into() } else { relative };
        });
        stored::write(path, &ModelFile { version: VERSION, fibres: model })
    }

    /// Visits each path, so that a file can store it relative to itself.
    pub(crate) fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        if let Some(alignment) = &mut self.alignment {
            alignment.field.visit_paths(visit);
        }
    }
}

//! Models as TOML. `docs/fibres.md` lists the keys; one that is left out keeps its default.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Model;
use crate::base::files::require_extension;
use crate::base::stored::{self, folder_of, relative_to};
use crate::generate::recipe::Generator;
use crate::{Error, Result};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ModelFile {
    version: u32,
    fibres: Model,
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
        model.visit_paths(&mut |named| *named = relative_to(&folder, named));
        stored::write(path, &ModelFile { version: VERSION, fibres: model })
    }
}

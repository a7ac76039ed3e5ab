//! The model with the engraving baked into standard glTF materials, or carved into it.
//!
//! ```text
//! a glTF file      -> patch   -+-> material -> textures      into one `document`, which then `recycle`s
//! any other model  -> rebuild -+                             the places of what was replaced
//! a solid          -> carved  -'
//! ```
//! With `live`, each engraved mesh also points to one that an engine draws from the feature map.

mod carved;
mod document;
mod live;
mod live_patch;
mod material;
mod patch;
mod rebuild;
mod recycle;
mod reindex;
mod source;
mod textures;

use std::io;
use std::path::Path;

use super::Export;
use super::model::{Layout, MaterialSet, Sheet};
use crate::base::atomic::{write_atomically, write_error};
use crate::carve::Solid;
use crate::engraving::Engraving;
use crate::scene::Model;
use crate::{Error, Progress, Result, Setting};
use document::Document;
use live::Live;
pub(super) use reindex::weld;
use textures::Textures;

pub(super) fn save(
    engraving: &Engraving,
    export: &Export,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (sets, sheet) = (MaterialSet::all(engraving), Sheet::new(engraving));
    let layouts = sets.iter().map(|set| progress.check().map(|()| Layout::for_export(set.clone(), sheet)));
    let layouts: Vec<Option<Layout>> = layouts.collect::<Result<_>>()?;
    let mut textures = Textures::new(engraving, export, layouts.iter().flatten().count(), progress);
    let live = export.live.then(|| Live::new(engraving)).transpose()?;
    let mut document = match &engraving.scene().model {
        Model::File(file) if sets[0].parts[0].origin.gltf.is_some() => patch::patch(
            file,
            &layouts.into_iter().flatten().collect::<Vec<_>>(),
            live.as_ref(),
            &mut textures,
        )?,
        _ => {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            rebuild::rebuild(&name, &sets, &layouts, live.as_ref(), &mut textures)?
        }
    };
    if let Some(live) = live {
        live.declare(&mut document, &mut textures.warnings)?;
    }
    write(document, path).map(|()| textures.warnings.0)
}

pub(super) fn save_solid(
    solid: &Solid,
    engraving: &Engraving,
    export: &Export,
    path: &Path,
) -> Result<Vec<String>> {
    let (name, progress) = (path.file_stem().unwrap_or_default().to_string_lossy(), Progress::default());
    let mut textures = Textures::new(engraving, export, 0, &progress);
    write(carved::carved(&name, solid, &mut textures)?, path).map(|()| textures.warnings.0)
}

fn write(document: Document, path: &Path) -> Result<()> {
    let glb = document.finish().ok_or_else(|| Error::Write {
        path: path.into(),
        cause: format!("it would pass glTF's 4 GB; use a smaller {}", Setting::Size),
    })?;
    write_atomically(path, |file| {
        glb.to_writer(file).map_err(|error| match error {
            gltf::Error::Io(cause) => write_error(path, cause),
            other => write_error(path, io::Error::other(other)),
        })
    })
}

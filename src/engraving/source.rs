//! Reads the curves that a layer names.

use std::sync::Arc;

use super::stage::Shared;
use crate::base::files::FileKind;
use crate::curves::Network;
use crate::map::gvm;
use crate::mesh::MODEL_PAGE;
use crate::scene::Source;
use crate::{Error, FeatureMap, Progress, Result, Setting, import};

/// Something that was read, and what was left out of it.
#[derive(Clone, Debug)]
pub(super) struct Loaded<T> {
    pub value: T,
    pub warnings: Vec<String>,
}

/// The curves of a source and, if it is a `.gvm` file, the maps that are stored with them.
pub(super) fn read_curves(
    source: &Source,
    options: &import::Options,
    interpretation: &import::Interpretation,
    progress: &Progress,
) -> Result<(Loaded<Shared<Network>>, Vec<FeatureMap>)> {
    let whole = |network: Arc<Network>| Loaded { value: Shared(network), warnings: Vec::new() };
    let drawing = match source {
        Source::Network(network) => return Ok((whole(network.clone()), Vec::new())),
        Source::Generated(generated) => return Ok((whole(generated.network().clone()), Vec::new())),
        Source::Blank(page) => return Ok((whole(Network::from_paths(*page, &[], &[])?.into()), Vec::new())),
        Source::WholeModel => {
            return Ok((whole(Network::from_strokes(MODEL_PAGE, Vec::new()).into()), Vec::new()));
        }
        Source::File(path) if FileKind::of(path) == Some(FileKind::FeatureMap) => {
            if *options != import::Options::default() {
                let cause = format!(
                    "its curves were chosen when it was encoded; leave out {} and {}",
                    Setting::Layer,
                    Setting::Hidden
                );
                return Err(Error::read(path.display(), cause));
            }
            let (network, maps) = gvm::Reader::open(path)?.layer(interpretation.page as usize - 1)?;
            return Ok((whole(network.into()), maps));
        }
        Source::Example(example) => {
            import::read_svg_as(example.svg(), example.name(), options, interpretation, progress)?
        }
        Source::Text { text, font } => import::set_text_with_progress(text, font.as_deref(), progress)?,
        Source::File(path) => import::open_drawing_as(path, options, interpretation, progress)?,
    };
    Ok((Loaded { warnings: drawing.warnings, ..whole(drawing.network.into()) }, Vec::new()))
}

//! What a scene's source gives.

use std::sync::Arc;

use super::{Scene, Source, gvm};
use crate::curves::Network;
use crate::files::extension;
use crate::{FeatureMap, Result, Settings, import};

pub(super) struct Curves {
    pub network: Arc<Network>,
    pub warnings: Vec<String>,
    /// The map that came with them, and what it was encoded with.
    pub stored: Option<(FeatureMap, Settings)>,
}

impl Curves {
    pub fn read(scene: &Scene) -> Result<Self> {
        let plain = |network: Arc<Network>| Self { network, warnings: Vec::new(), stored: None };
        let drawing = match &scene.source {
            Source::Network(network) => return Ok(plain(network.clone())),
            Source::Generated(generated) => return Ok(plain(generated.network().clone())),
            Source::Blank(page) => return Ok(plain(Network::from_paths(*page, &[], &[])?.into())),
            Source::File(path) if extension(path) == "gvm" => return gvm::open_curves(path, &scene.import),
            Source::Example(example) => import::read_svg(example.svg(), example.name(), &scene.import)?,
            Source::Text { text, font } => import::set_text(text, font.as_deref())?,
            Source::File(path) => import::open_drawing(path, &scene.import)?,
        };
        Ok(Self { warnings: drawing.warnings, ..plain(drawing.network.into()) })
    }
}

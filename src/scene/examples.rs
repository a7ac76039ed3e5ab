//! The drawings that are built into the program, each with a scene that suits it.

use super::{Material, Model, Scene, Source, Studio};
use crate::Profile;
use crate::base::Length;
use crate::relief::Fills;

/// A built-in drawing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Example {
    /// A guilloche rosette on a gold plate.
    #[default]
    Rosette,
    /// A whorl in copper.
    Fingerprint,
    /// An impact in a pane.
    CrackedGlass,
    /// Hull plating that tiles.
    PanelLines,
    /// Raised capitals.
    Lettering,
    /// Many arms that meet at one point.
    Star,
    /// A gold piece with a beaded rim and lettering round it.
    Coin,
    /// A tooled and stitched patch.
    Leather,
    /// Welded and riveted plating with a hatch.
    Hull,
    /// Capitals carved in slate.
    Inscription,
}

named_choices!(Example, "example", {
    Rosette => "rosette", Fingerprint => "fingerprint", CrackedGlass => "cracked-glass",
    PanelLines => "panel-lines", Lettering => "lettering", Star => "star", Coin => "coin", Leather => "leather",
    Hull => "hull", Inscription => "inscription",
});

impl Example {
    /// The drawing as an SVG file.
    pub fn svg(self) -> &'static [u8] {
        match self {
            Self::Rosette => include_bytes!("../../assets/rosette.svg"),
            Self::Fingerprint => include_bytes!("../../assets/fingerprint.svg"),
            Self::CrackedGlass => include_bytes!("../../assets/cracked-glass.svg"),
            Self::PanelLines => include_bytes!("../../assets/panel-lines.svg"),
            Self::Lettering => include_bytes!("../../assets/lettering.svg"),
            Self::Star => include_bytes!("../../assets/star.svg"),
            Self::Coin => include_bytes!("../../assets/coin.svg"),
            Self::Leather => include_bytes!("../../assets/leather.svg"),
            Self::Hull => include_bytes!("../../assets/hull.svg"),
            Self::Inscription => include_bytes!("../../assets/inscription.svg"),
        }
    }

    /// The drawing with a surface, a profile and a view chosen for it.
    pub fn scene(self) -> Scene {
        let (model, material, profile, width_px, orbit_degrees) = match self {
            Self::Rosette => (Model::Plate, Material::Gold, Profile::VGroove, 2.0, [4.0, -7.0]),
            Self::Fingerprint => (Model::Plane, Material::Copper, Profile::Bead, 4.0, [4.0, -6.0]),
            Self::CrackedGlass => (Model::Plane, Material::Glass, Profile::VGroove, 2.5, [12.0, 5.0]),
            Self::PanelLines => (Model::Cylinder, Material::Steel, Profile::VGroove, 3.0, [0.0, 18.0]),
            Self::Lettering => (Model::Plane, Material::Gold, Profile::VGroove, 9.5, [3.0, -5.0]),
            Self::Star => (Model::Plane, Material::Silver, Profile::VGroove, 5.0, [-4.0, -6.0]),
            Self::Coin => return layered(include_str!("../../assets/coin.toml")),
            Self::Leather => return layered(include_str!("../../assets/leather.toml")),
            Self::Hull => return layered(include_str!("../../assets/hull.toml")),
            Self::Inscription => return layered(include_str!("../../assets/inscription.toml")),
        };
        let mut scene = Scene::new(Source::Example(self)).with_depth();
        (scene.model, scene.material, scene.profile, scene.width) =
            (model, material, profile, Length::px(width_px));
        (scene.camera.orbit_degrees, scene.camera.zoom) = (orbit_degrees, 0.95);
        scene.darkening = 0.6;
        if self == Self::CrackedGlass {
            // It has a window behind the pane.
            scene.studio = Studio::Classic;
        }
        scene.tile = self == Self::PanelLines;
        if self == Self::Lettering {
            (scene.fills, scene.width) = (Fills::Raise, Length::px(4.5));
        }
        scene
    }
}

fn layered(text: &str) -> Scene {
    Scene::from_text(text).expect("the built-in scenes are valid").with_depth()
}

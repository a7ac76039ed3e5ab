//! Starting points for the Generate tab, each with a cut and a material that suit it.

use crate::Profile;
use crate::base::Length;
use crate::generate::fibres::Preset;
use crate::generate::field::{FieldKind, FieldRecipe, Pole, PoleKind, Symmetry, Waver};
use crate::generate::streamlines::{self, Guide};
use crate::generate::{grain, trace};
use crate::scene::{Material, Scene};

/// A tilt at which the lamp picks out a flat page's relief.
const ORBIT_DEGREES: [f64; 2] = [4.0, -6.0];

#[derive(Clone, Debug)]
pub(in crate::viewer) struct Look {
    pub material: Material,
    pub profile: Profile,
    pub width: Length,
    pub depth: Option<Length>,
}

impl Look {
    fn new(material: Material, profile: Profile, width_percent: f64, depth_percent: f64) -> Self {
        Self {
            material,
            profile,
            width: Length::percent(width_percent),
            depth: Some(Length::percent(depth_percent)),
        }
    }

    pub fn of_fibres(preset: Preset) -> Self {
        match preset {
            Preset::Weave => Self::new(Material::Wire, Profile::Bead, 0.3, 0.3),
            Preset::Crackle => Self::new(Material::Ceramic, Profile::VGroove, 0.4, 0.35),
            Preset::Skin => Self::new(Material::Stone, Profile::UGroove, 0.85, 0.3),
            Preset::Scratches => Self::new(Material::Steel, Profile::VGroove, 0.17, 0.08),
            Preset::Poisson => Self::new(Material::Copper, Profile::Bead, 0.35, 0.25),
            Preset::Diagonal => Self::new(Material::Gold, Profile::VGroove, 0.4, 0.2),
            Preset::ThirtySixty => Self::new(Material::Patina, Profile::VGroove, 0.45, 0.25),
            Preset::Cross => Self::new(Material::Silver, Profile::VGroove, 0.4, 0.2),
        }
    }

    /// A groove somewhat wider than the middling line, or `None` if there are no lines.
    pub fn of_traced(graph: &trace::Graph) -> Option<Self> {
        let mut widths_px: Vec<f64> = graph.edges().iter().map(|edge| edge.width_px).collect();
        widths_px.sort_by(f64::total_cmp);
        let percent = (100.0 * widths_px.get(widths_px.len() / 2)? / graph.page().max_side()).max(0.15);
        let width = Length::percent((100.0 * percent).round() / 100.0);
        Some(Self { material: Material::Stone, profile: Profile::VGroove, width, depth: None })
    }

    pub fn apply(self, scene: &mut Scene) {
        (scene.material, scene.profile) = (self.material, self.profile);
        (scene.width, scene.depth) = (self.width, self.depth);
        (scene.core, scene.inlay, scene.reach, scene.darkening) = (None, None, None, 0.6);
        if scene.camera == Default::default() {
            (scene.camera.orbit_degrees, scene.camera.zoom) = (ORBIT_DEGREES, 0.95);
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::viewer) enum CurvePreset {
    #[default]
    Furrows,
    Glaze,
    Mesh,
    Fingerprint,
    Rings,
    Dunes,
}

named_choices!(CurvePreset, "preset", {
    Furrows => "furrows", Glaze => "glaze", Mesh => "wire mesh", Fingerprint => "fingerprint", Rings => "rings",
    Dunes => "dunes",
});

pub(in crate::viewer) fn whorl() -> FieldKind {
    let loops = [[0.5, 0.4], [0.5, 0.5]].map(|at| Pole::new(PoleKind::Loop, at));
    let deltas = [[0.15, 0.8], [0.85, 0.85]].map(|at| Pole::new(PoleKind::Delta, at));
    FieldKind::Poles([loops, deltas].concat())
}

fn crossed(kind: FieldKind) -> FieldRecipe {
    FieldRecipe { symmetry: Some(Symmetry::Cross), ..kind.into() }
}

impl CurvePreset {
    pub fn recipe(self) -> streamlines::Recipe {
        let plain = streamlines::Recipe::default();
        let along = |kind: FieldKind| Guide::Field(kind.into());
        let (guide, separation, saturation, irregularity, degrees, wavelength) = match self {
            Self::Furrows => (plain.guide.clone(), 0.012, 1.2, 0.6, 5.0, 0.15),
            Self::Glaze => {
                let model = Preset::Poisson.model().into();
                (Guide::Fibres { smoothing_px: Some(35.0), model }, 0.022, 1.2, 0.6, 7.0, 0.15)
            }
            Self::Mesh => (Guide::Field(crossed(FieldKind::Uniform(45.0))), 0.03, 1.2, 0.0, 3.0, 0.5),
            Self::Fingerprint => (along(whorl()), 0.014, 1.0, 0.0, 2.0, 0.5),
            Self::Rings => (along(FieldKind::Circular([0.45, 0.55])), 0.007, 2.4, 0.8, 6.0, 0.5),
            Self::Dunes => (along(FieldKind::Uniform(-15.0)), 0.022, 1.1, 0.3, 16.0, 0.45),
        };
        streamlines::Recipe {
            guide,
            separation,
            saturation,
            irregularity,
            waver: Waver { degrees, wavelength },
            stopping: if self == Self::Glaze { 0.95 } else { 0.0 },
            ..plain
        }
    }

    pub fn look(self) -> Look {
        match self {
            Self::Furrows => Look::new(Material::Copper, Profile::UGroove, 0.6, 0.2),
            Self::Glaze => Look::new(Material::Ceramic, Profile::VGroove, 0.35, 0.3),
            Self::Mesh => Look::new(Material::Wire, Profile::Bead, 0.7, 0.7),
            Self::Fingerprint => Look::new(Material::Gold, Profile::Ditch, 0.7, 0.25),
            Self::Rings => Look::new(Material::Copper, Profile::UGroove, 0.45, 0.2),
            Self::Dunes => Look::new(Material::Stone, Profile::Ridge, 2.0, 0.9),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::viewer) enum GrainPreset {
    #[default]
    Brushed,
    Spun,
    Cloth,
    Wood,
}

named_choices!(GrainPreset, "preset", { Brushed => "brushed", Spun => "spun", Cloth => "cloth", Wood => "wood" });

impl GrainPreset {
    pub fn recipe(self) -> grain::Recipe {
        let plain = grain::Recipe { tilt_degrees: 8.0, ..Default::default() };
        let wavering = |degrees: f64| Waver { degrees, ..Waver::default() };
        match self {
            Self::Brushed => plain,
            Self::Spun => {
                grain::Recipe { field: FieldKind::Circular([0.5; 2]).into(), length: 300.0, ..plain }
            }
            Self::Cloth => {
                let field = crossed(FieldKind::default());
                grain::Recipe { field, length: 40.0, thickness: 3.0, waver: wavering(3.0), ..plain }
            }
            Self::Wood => grain::Recipe { length: 400.0, thickness: 5.0, waver: wavering(6.0), ..plain },
        }
    }
}

//! The one description of a generator, from which its subcommand, its table in scene files and its panel
//! in the viewer all follow.

pub mod command;
mod field_flags;
mod flag;
mod form;
mod mask_flags;
mod values;

use std::path::{Path, PathBuf};

use image::DynamicImage;
use kurbo::{Point, Size};

pub(crate) use field_flags::FieldFlags;
pub(crate) use form::{Control, Form};

pub(crate) use values::within;

use super::Recipe;
use super::field::FieldRecipe;
use super::surface::Mask;
use crate::base::Length;
use crate::base::svg::write_layers;
use crate::curves::{Network, svg_strokes};
use crate::mesh::{Surface, SurfaceCurve};
use crate::{Error, Profile, Progress, Result};
use command::{FlagValues, Report};

/// Receives the page's size and the curves so far, as polylines in page px.
pub(crate) type Preview<'a> = &'a mut dyn FnMut(Size, &[Vec<Point>]);

/// The settings of a generator: everything that decides its result but the seed.
///
/// The type also derives `Clone`, `Debug`, `Default`, `PartialEq`, `Serialize` and `Deserialize`. Its serde
/// form is its table in scene files, and its default is what the command line starts from.
pub(crate) trait Generator {
    fn about(&self) -> &'static About;

    /// Lists the flags and the panel's controls, and takes the values that `form` gives back. It runs on
    /// every frame of the viewer, so it must do nothing slow unless a value was given.
    fn describe(&mut self, form: &mut dyn Form) -> Result<()>;

    /// The same settings and seed give the same result.
    fn run(&self, seed: u64, progress: &Progress, preview: Preview) -> Result<Output>;

    /// Curves that cover a surface where `mask` allows, if [`About::grows_on_model`] and it makes curves.
    fn run_on_model(
        &self,
        _surface: &Surface,
        _mask: &Mask,
        _seed: u64,
        _progress: &Progress,
    ) -> Result<Vec<SurfaceCurve>> {
        Err(Error::Invalid(format!("{} makes no curves on a model", self.about().name)))
    }

    /// Visits the path of each file that a run reads. Scene files store these relative to themselves, and
    /// no command overwrites them.
    fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf));

    /// The viewer's starting points. Each keeps what is no part of a preset, such as tiling, from `self`.
    fn presets(&self) -> Vec<Preset> {
        Vec::new()
    }

    /// The setting that makes the page wrap around, if there is one.
    fn tile_mut(&mut self) -> Option<&mut bool> {
        None
    }

    /// Whether its curves have widths that the cut should follow.
    fn gives_widths(&self) -> bool {
        false
    }

    /// The field that steers it. See [`About::field`].
    fn field(&self) -> Option<&FieldRecipe> {
        None
    }

    fn set_field(&mut self, _field: Option<FieldRecipe>) {}

    /// The page that a combed field is drawn on, in px. `None` is the page of the scene.
    fn field_page(&self) -> Option<Size> {
        None
    }

    /// For a generator that traces, its photograph. The path is empty until one is chosen.
    fn photograph(&self) -> Option<&Path> {
        None
    }

    /// Adapts the settings to the page of the scene that the result will join.
    fn fit_to_scene(&mut self, _page: Size) -> Result<()> {
        Ok(())
    }

    /// Runs as a subcommand and writes the curves to `--output`. Override it to write anything else.
    fn run_command(&self, flags: &FlagValues, progress: &Progress) -> Result<Report> {
        let Output { product, warnings, .. } = self.run(flags.seed(), progress, &mut |_, _| ())?;
        match product {
            Product::Curves(network) => {
                write_layers(flags.output()?, network.page(), [(None, svg_strokes(&network, true))])?;
            }
            Product::BaseNormal(_) => {
                return Err(Error::Invalid("the result is an image, not curves".into()));
            }
        }
        Ok(Report { warnings, json: None })
    }
}

/// What the command line and the viewer say about a generator.
pub(crate) struct About {
    /// The subcommand. With a capital it labels the generator in the viewer.
    pub name: &'static str,
    /// One line of help.
    pub summary: &'static str,
    /// The end of the subcommand's help.
    pub examples: &'static str,
    /// The label of the subcommand's progress bar.
    pub activity: &'static str,
    /// Its place in the Generate tab, from the left.
    pub tab_position: u8,
    /// The index of the preset that the viewer starts with.
    pub first_preset: usize,
    pub field: FieldUse,
    /// Whether the result lies between the scene's curves instead of replacing them.
    pub makes_base_normal: bool,
    /// Whether it can cover a model in place of a page.
    pub grows_on_model: bool,
}

/// Whether a generator is steered by a field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum FieldUse {
    Never,
    Always,
    /// With the menu's name for having no field.
    Optional(&'static str),
}

pub(crate) struct Output {
    pub product: Product,
    pub warnings: Vec<String>,
    /// A look that was measured from the result. `None` leaves it to the preset.
    pub look: Option<Look>,
}

pub(crate) enum Product {
    Curves(Network),
    BaseNormal(DynamicImage),
}

impl From<Product> for Output {
    fn from(product: Product) -> Self {
        Self { product, warnings: Vec::new(), look: None }
    }
}

pub(crate) struct Preset {
    pub name: &'static str,
    pub recipe: Recipe,
    pub look: Option<Look>,
}

/// A material and a cut that suit some curves.
#[derive(Clone, Debug)]
pub(crate) struct Look {
    /// By name, because materials belong to `scene`.
    pub material: &'static str,
    pub profile: Profile,
    pub width: Length,
    pub depth: Option<Length>,
    pub stroke_widths: bool,
}

impl Look {
    pub fn new(material: &'static str, profile: Profile, width_percent: f64, depth_percent: f64) -> Self {
        let (width, depth) = (Length::percent(width_percent), Some(Length::percent(depth_percent)));
        Self { material, profile, width, depth, stroke_widths: false }
    }
}

/// Declares `Recipe`, which holds any one generator's settings and dereferences to [`Generator`].
macro_rules! generators {
    ($($(#[$attribute:meta])* $variant:ident($settings:ty)),+ $(,)?) => {
        /// The settings of any generator. In a scene file, the variant's name is the key of their table.
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        pub(crate) enum Recipe {
            $($(#[$attribute])* $variant(Box<$settings>)),+
        }

        impl Recipe {
            /// Every generator, with its default settings.
            pub fn all() -> Vec<Self> {
                vec![$(Self::$variant(Box::default())),+]
            }
        }

        $(impl From<$settings> for Recipe {
            fn from(settings: $settings) -> Self {
                Self::$variant(Box::new(settings))
            }
        })+

        impl std::ops::Deref for Recipe {
            type Target = dyn recipe::Generator;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$variant(settings) => &**settings),+
                }
            }
        }

        impl std::ops::DerefMut for Recipe {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self {
                    $(Self::$variant(settings) => &mut **settings),+
                }
            }
        }
    };
}
pub(super) use generators;

impl Recipe {
    pub fn is_same_generator(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    /// Whether the result's page wraps around.
    pub fn tiles(&self) -> bool {
        self.clone().tile_mut().is_some_and(|tile| *tile)
    }
}

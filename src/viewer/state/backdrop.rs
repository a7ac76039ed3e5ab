//! The image behind the curves on the flat page: the photograph, or a picture of the field with its basins.

use std::path::PathBuf;

use egui::{ColorImage, Context, TextureHandle, TextureOptions};
use image::{DynamicImage, RgbImage};
use kurbo::Size;

use super::drafts::Drafts;
use crate::curves::freehand::subdivided;
use crate::generate::basins::Basins;
use crate::generate::field::{Field, FieldRecipe};
use crate::generate::trace::Photograph;
use crate::generate::{Recipe, grain, streamlines};
use crate::viewer::log;
use crate::viewer::task::Job;
use crate::{Progress, Result};

const FIELD_PICTURE_SIDE: f64 = 512.0;
const PHOTOGRAPH_SIDE: u32 = 2048;

/// Only the settings that decide the image, so that changing others does not render it again.
#[derive(Clone, PartialEq)]
enum Inputs {
    Nothing,
    Photograph(PathBuf),
    Field {
        field: FieldRecipe,
        page: Size,
        tile: bool,
    },
    /// Streamlines find their own page, and may grow their field from fibres.
    Streamlines {
        recipe: streamlines::Recipe,
        seed: u32,
    },
}

impl Inputs {
    fn of(drafts: &Drafts, scene_page: Size) -> Self {
        let recipe = drafts.recipe();
        match (recipe, recipe.photograph(), recipe.field()) {
            (Recipe::Streamlines(recipe), _, field) => {
                let (page, tile, guide) = (recipe.page, recipe.tile, recipe.guide.clone());
                let recipe = streamlines::Recipe { page, tile, guide, ..Default::default() };
                Self::Streamlines { recipe, seed: if field.is_none() { drafts.seed } else { 0 } }
            }
            (_, Some(path), _) if drafts.can_run() => Self::Photograph(path.into()),
            (_, _, Some(field)) => Self::Field {
                field: field.clone(),
                page: drafts.field_page(scene_page),
                tile: recipe.tiles(),
            },
            _ => Self::Nothing,
        }
    }

    /// The image, and the page that it covers.
    fn render(self, progress: &Progress) -> Result<Option<(RgbImage, Size)>> {
        let field = match self {
            Self::Nothing => return Ok(None),
            Self::Photograph(path) => {
                let photograph = Photograph::open(&path)?;
                return Ok(Some((photograph.preview(PHOTOGRAPH_SIDE), photograph.page())));
            }
            Self::Field { field, page, tile } => Field::new(&field, page, tile)?,
            Self::Streamlines { recipe, seed } => {
                streamlines::guiding_field(&recipe, seed.into(), progress, &mut |_| ())?
            }
        };
        let page = field.domain().page;
        let size =
            [page.width, page.height].map(|side| (side / page.max_side() * FIELD_PICTURE_SIDE).ceil() as u32);
        let mut picture = DynamicImage::from(grain::picture(&field, size, progress)?).into_rgb8();
        // Only a directed field has basins.
        let Basins { attractors, boundaries } = Basins::new(&field, progress).unwrap_or_default();
        for (lines, colour) in [(boundaries, [255, 255, 255]), (attractors, [255, 70, 70])] {
            let points = lines.iter().flat_map(|line| subdivided(line, page.max_side() / FIELD_PICTURE_SIDE));
            for (point, [x, y]) in points.flat_map(|point| {
                [[0, 0], [0, 1], [1, 0], [1, 1]].map(|corner| (field.domain().wrap(point), corner))
            }) {
                let [column, row] =
                    [point.x, point.y].map(|px| (px * FIELD_PICTURE_SIDE / page.max_side() - 0.5) as u32);
                picture
                    .get_pixel_mut_checked(column + x, row + y)
                    .into_iter()
                    .for_each(|pixel| pixel.0 = colour);
            }
        }
        Ok(Some((picture, page)))
    }
}

#[derive(Default)]
pub struct Backdrop {
    /// With the page that it covers.
    pub image: Option<(TextureHandle, Size)>,
    /// The draft's index and the inputs of `image`, or of `job` while there is one.
    inputs: Option<(usize, Inputs)>,
    job: Option<Job<Option<(RgbImage, Size)>>>,
}

impl Backdrop {
    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }

    pub fn cancel(&mut self) {
        if self.job.take().is_some() {
            self.inputs = None;
        }
    }

    /// Collects a finished image, and starts on another if the drafts have changed.
    pub fn update(&mut self, context: &Context, drafts: &Drafts, scene_page: Size, is_pinned: bool) {
        if let Some(outcome) = self.job.as_ref().and_then(|job| job.task.outcome()) {
            self.job = None;
            // The run itself reports what is wrong with a field or a photograph.
            self.image = outcome.ok().flatten().map(|(image, page)| {
                let image = ColorImage::from_rgb([image.width() as usize, image.height() as usize], &image);
                (context.load_texture("backdrop", image, TextureOptions::LINEAR), page)
            });
            log::event(format_args!("backdrop"));
        }
        let inputs = (drafts.selected, Inputs::of(drafts, scene_page));
        // During a drag the inputs change in every frame, and no job would finish if each replaced the last.
        let is_dragging = context.input(|input| input.pointer.primary_down());
        if self.inputs.as_ref() == Some(&inputs) || (self.job.is_some() && is_dragging) {
            return;
        }
        if !(is_pinned && self.inputs.as_ref().is_some_and(|(old, _)| *old == drafts.selected)) {
            self.image = None;
        }
        // Growing the fibres a second time would take as long as the run that is being shown.
        if !is_pinned && matches!(inputs.1, Inputs::Streamlines { .. }) && drafts.recipe().field().is_none() {
            (self.inputs, self.job) = (None, None);
            return;
        }
        let (_, wanted) = self.inputs.insert(inputs).clone();
        self.job = Some(Job::start(context, "", move |progress| wanted.render(progress)));
    }
}

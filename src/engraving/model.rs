//! The stages of the model: it is read, and welded if a label or an atlas lies on it.

use glam::{DAffine3, DMat2, DVec2, DVec3};
use kurbo::Size;

use super::source::Loaded;
use super::stage::{Budget, Shared, Stage};
use crate::base::{Length, PX_PER_MM};
use crate::mesh::{FileFrame, Mesh, Projection, Surface, shapes};
use crate::scene::{Model, Scene};
use crate::{Progress, Result, import};

/// The radius of a built-in shape under a label.
const SHAPE_RADIUS_MM: f64 = 50.0;

/// With the page that lies in the model's UVs, if one does, and whether the model is that page and no more.
type MeshInputs = (Model, Projection, Option<Size>, bool);

#[derive(Clone, Debug)]
pub(super) struct LoadedModel {
    mesh: Stage<MeshInputs, Loaded<Shared<Mesh>>>,
    surface: Stage<Option<Shared<Mesh>>, Option<Shared<Surface>>>,
    /// The true length of a unit of the mesh.
    pub mm_per_unit: f64,
}

impl LoadedModel {
    /// `page` is that which lies in its UVs. Under labels alone the model depends on none, so a new drawing does
    /// not read it again.
    pub fn new(
        scene: &Scene,
        page: Option<Size>,
        has_label: bool,
        old: Option<&Self>,
        budget: Budget,
    ) -> Result<Self> {
        let projection = page.map_or(Projection::Auto, |_| scene.projection);
        let inputs = (scene.model.clone(), projection, page, scene.model == Model::Plane && !has_label);
        let mesh = Stage::run(old.map(|old| &old.mesh), inputs, |(model, projection, page, is_sheet)| {
            read(model, *projection, *page, *is_sheet, budget.for_slow_work()?)
        })?;
        let surface =
            Stage::run(old.map(|old| &old.surface), has_label.then(|| mesh.output.value.clone()), |mesh| {
                let weld = |mesh: &Shared<Mesh>| {
                    budget.for_slow_work().map(|_| Shared(Surface::new(&mesh.0).into()))
                };
                mesh.as_ref().map(weld).transpose()
            })?;
        let file = mesh.output.value.file;
        let unit = scene.model_unit.filter(|_| matches!(scene.model, Model::File(_)));
        let mm_per_unit =
            file.from_mesh.matrix3.x_axis.length() * unit.map_or(file.unit_mm, import::Unit::mm);
        Ok(Self { mesh, surface, mm_per_unit })
    }

    pub fn mesh(&self) -> &Shared<Mesh> {
        &self.mesh.output.value
    }

    /// A length on the model, where a percentage is of its longest side.
    pub fn mm(&self, length: Length) -> f64 {
        let side_px = 2.0 * f64::from(self.mesh().half_extent) * self.mm_per_unit * PX_PER_MM;
        length.to_px(Size::new(side_px, 0.0)) / PX_PER_MM
    }

    /// The length on the model of a millimetre of the px that cover it.
    pub fn magnification(&self) -> f64 {
        self.mm_per_unit * PX_PER_MM / self.mesh().model_px_per_unit()
    }

    pub fn surface(&self) -> Option<&Shared<Surface>> {
        self.surface.output.as_ref()
    }

    pub fn warnings(&self) -> &[String] {
        &self.mesh.output.warnings
    }
}

fn read(
    model: &Model,
    projection: Projection,
    page: Option<Size>,
    is_sheet: bool,
    progress: &Progress,
) -> Result<Loaded<Shared<Mesh>>> {
    let (mut mesh, warnings) = match model {
        Model::File(path) => import::mesh::open(path, projection, page, progress)?,
        Model::Plane => (built_in(shapes::plane, page), Vec::new()),
        Model::Sphere => (built_in(shapes::sphere, page), Vec::new()),
        Model::Cylinder => (built_in(shapes::cylinder, page), Vec::new()),
        Model::Torus => (built_in(shapes::torus, page), Vec::new()),
        Model::Plate => (built_in(shapes::plate, page), Vec::new()),
        Model::Disc => (built_in(shapes::disc, page), Vec::new()),
    };
    mesh.sheet_size = mesh.sheet_size.filter(|_| is_sheet);
    Ok(Loaded { value: Shared(mesh.into()), warnings })
}

/// In millimetres, and as large as gives the page in its UVs its true size.
fn built_in(shape: fn(f64) -> Mesh, page: Option<Size>) -> Mesh {
    let mut mesh = shape(page.map_or(1.0, |page| page.width / page.height));
    let radius_mm = page.map_or(SHAPE_RADIUS_MM, |page| {
        mesh.typical_density(DMat2::from_diagonal(DVec2::new(page.width, page.height) / PX_PER_MM))
    });
    mesh.file = FileFrame { from_mesh: DAffine3::from_scale(DVec3::splat(radius_mm)), ..mesh.file };
    mesh
}

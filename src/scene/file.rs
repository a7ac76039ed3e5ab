//! Scenes as TOML. `docs/scenes.md` lists the keys; one that is left out keeps its default.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Aim, Example, Generated, Grain, Material, Model, Place, Scene, Source, Stroke, ToneMap, View};
use crate::base::Length;
use crate::base::files::FileKind;
use crate::base::stored::one_of;
use crate::base::stored::{self, folder_of, relative_to, stored_as_text};
use crate::import::{Hidden, Interpretation, Unit};
use crate::mesh::Projection;

use crate::relief::ReliefTable;
use crate::{Error, Method, Result};

const VERSION: u32 = 1;

stored_as_text!(Example, Hidden, Material, Method, Model, Place, Projection, Stroke, ToneMap, Unit, View);

/// Declares a table whose keys mirror fields of the scene: first plain ones, then those that are
/// options there too. The keys after `own` are filled in by hand.
macro_rules! table {
    ($name:ident { $($key:ident: $type:ty = $($field:ident).+),* }
        optional { $($optional_key:ident: $optional_type:ty = $($optional_field:ident).+),* }
        own { $($own_key:ident: $own_type:ty),* }) => {
        #[derive(Default, Serialize, Deserialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        struct $name {
            $($own_key: Option<$own_type>,)*
            $($key: Option<$type>,)*
            $($optional_key: Option<$optional_type>,)*
        }

        impl $name {
            fn of(scene: &Scene) -> Self {
                Self {
                    $($own_key: None,)*
                    $($key: Some(scene.$($field).+.clone()),)*
                    $($optional_key: scene.$($optional_field).+.clone(),)*
                }
            }

            fn apply(&self, scene: &mut Scene) {
                $(if let Some(value) = &self.$key { scene.$($field).+.clone_from(value); })*
                $(scene.$($optional_field).+.clone_from(&self.$optional_key);)*
            }
        }
    };
}

table!(DrawingTable {
    layers: Vec<String> = import.layers, hidden: Hidden = import.hidden, growth: f64 = edits.growth,
    erased: Vec<[f64; 2]> = edits.erased, drawn: Vec<Stroke> = edits.drawn
} optional {} own { file: PathBuf, text: String, font: String, example: Example, blank: [f64; 2],
    ink: bool, threshold: f64, dpi: f64, unit: Unit, plotted_only: bool, page: u32
});

table!(EncodingTable {
    method: Method = method, grid: u32 = grid, tile: bool = tile, tolerance: f64 = tolerance_degrees,
    smoothing: u32 = smoothing, antialias: bool = antialias
} optional { reach: Length = reach } own {});

table!(SurfaceTable {
    projection: Projection = projection, offset: [Length; 2] = placement.offset, rotate: f64 = placement.turn_degrees,
    scale: f64 = placement.scale, repeat: bool = placement.repeat, material: Material = material, darkening: f64 = darkening
} optional {
    inlay: Length = inlay, place: Place = placement.place, up: [f64; 3] = placement.up, page_size: Length = placement.page_size,
    text_size: Length = placement.text_size, model_unit: Unit = model_unit, true_width: bool = placement.true_width
} own { mesh: Model, file: PathBuf });

table!(LightTable { lamp: [f64; 2] = light_degrees, exposure: f64 = exposure_stops, tone_map: ToneMap = tone_map }
    optional { environment: PathBuf = environment } own {});

table!(CameraTable { view: View = view, orbit: [f64; 2] = camera.orbit_degrees, zoom: f64 = camera.zoom }
    optional {} own { at: [f64; 2], pivot: [f64; 3] });

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct SceneFile {
    version: u32,
    drawing: DrawingTable,
    relief: ReliefTable,
    encoding: EncodingTable,
    surface: SurfaceTable,
    light: LightTable,
    camera: CameraTable,
    // These are long, so they come last.
    generated: Option<Generated>,
    grain: Option<Grain>,
}

impl DrawingTable {
    /// Defaults are left out, so that the first release still opens a scene which needs none of these keys.
    fn with_interpretation(self, interpretation: Interpretation) -> Self {
        let (Interpretation { ink, threshold, dpi, unit, plotted_only, page }, default) =
            (interpretation, Interpretation::default());
        Self {
            ink: ink.then_some(true),
            threshold: (threshold != default.threshold).then_some(threshold),
            dpi,
            unit,
            plotted_only: plotted_only.then_some(true),
            page: (page != default.page).then_some(page),
            ..self
        }
    }

    fn interpretation(&self) -> Interpretation {
        let default = Interpretation::default();
        Interpretation {
            ink: self.ink.unwrap_or(default.ink),
            threshold: self.threshold.unwrap_or(default.threshold),
            dpi: self.dpi,
            unit: self.unit,
            plotted_only: self.plotted_only.unwrap_or(default.plotted_only),
            page: self.page.unwrap_or(default.page),
        }
    }
}

impl SceneFile {
    fn of(scene: &Scene) -> Option<Self> {
        let mut file = Self {
            version: VERSION,
            drawing: DrawingTable::of(scene).with_interpretation(scene.interpretation),
            relief: ReliefTable::of(&scene.cut()),
            encoding: EncodingTable::of(scene),
            surface: SurfaceTable::of(scene),
            light: LightTable::of(scene),
            camera: CameraTable::of(scene),
            generated: None,
            grain: scene.grain.clone(),
        };
        (file.relief.base_normal, file.relief.base_green) =
            (scene.base_normal.clone(), Some(scene.base_green));
        match scene.source.clone() {
            Source::File(path) => file.drawing.file = Some(path),
            Source::Text { text, font } => (file.drawing.text, file.drawing.font) = (Some(text), font),
            Source::Example(example) => file.drawing.example = Some(example),
            Source::Blank(page) => file.drawing.blank = Some([page.width, page.height]),
            Source::Generated(generated) => file.generated = Some(generated),
            Source::Network(_) => return None,
        }
        match scene.model.clone() {
            Model::File(path) => file.surface.file = Some(path),
            named => file.surface.mesh = Some(named),
        }
        match scene.camera.aim {
            Aim::Object => {}
            Aim::Page(point) => file.camera.at = Some(point),
            Aim::Point(point) => file.camera.pivot = Some(point),
        }
        Some(file)
    }

    fn into_scene(self) -> std::result::Result<Scene, &'static str> {
        let Self { drawing, relief, encoding, surface, light, camera, generated, grain, .. } = self;
        let sources = [
            drawing.file.clone().map(Source::File),
            drawing.text.clone().map(|text| Source::Text { text, font: drawing.font.clone() }),
            drawing.example.map(Source::Example),
            drawing.blank.map(|[width, height]| Source::Blank((width, height).into())),
            generated.map(Source::Generated),
        ];
        let mut sources = sources.into_iter().flatten();
        let (Some(source), None) = (sources.next(), sources.next()) else {
            return Err(
                "[drawing] needs exactly one of file, text, example and blank, or none beside [generated]",
            );
        };
        let mut scene = Scene { grain, interpretation: drawing.interpretation(), ..Scene::new(source) };
        drawing.apply(&mut scene);
        scene.set_cut(relief.to_cut(&scene.cut())?);
        (scene.base_normal, scene.base_green) = (relief.base_normal, relief.base_green.unwrap_or_default());
        encoding.apply(&mut scene);
        surface.apply(&mut scene);
        light.apply(&mut scene);
        camera.apply(&mut scene);
        scene.model = one_of(surface.mesh, surface.file.map(Model::File))
            .ok_or("[surface] has both mesh and file; keep one")?;
        scene.camera.aim = one_of(camera.at.map(Aim::Page), camera.pivot.map(Aim::Point))
            .ok_or("[camera] has both at and pivot; keep one")?;
        Ok(scene)
    }
}

fn noting(files: &mut Vec<PathBuf>) -> impl FnMut(&Path) -> PathBuf {
    |path| {
        files.push(path.to_owned());
        PathBuf::new()
    }
}

impl Scene {
    /// Reads a scene file. The files that it names are not opened yet.
    pub fn open(path: &Path) -> Result<Self> {
        let file: SceneFile = stored::read(path, "scene", VERSION)?;
        let mut scene = file.into_scene().map_err(|cause| Error::read(path.display(), cause))?;
        scene.check().map_err(|cause| Error::read(path.display(), cause))?;
        let folder = folder_of(path);
        scene.change_all_paths(|path| folder.join(path));
        Ok(scene)
    }

    /// Writes a scene file atomically, with paths relative to it.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (mut scene, folder) = (self.clone(), folder_of(path));
        scene.change_all_paths(|path| relative_to(&folder, path));
        let cause = "its curves were made by a program; write them to a drawing and name that";
        stored::write(
            path,
            &SceneFile::of(&scene).ok_or_else(|| Error::Write { path: path.into(), cause: cause.into() })?,
        )
    }

    /// The files that the scene names, with those that its curves or grain were generated from.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        self.clone().change_all_paths(noting(&mut files));
        files
    }

    /// Only those that the picture depends on.
    #[cfg(feature = "viewer")]
    pub(crate) fn shown_files(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        self.clone().change_paths(noting(&mut files));
        files
    }

    /// Also those in recipes, which are read only to generate again.
    fn change_all_paths(&mut self, mut change: impl FnMut(&Path) -> PathBuf) {
        self.change_paths(&mut change);
        let visit = &mut |path: &mut PathBuf| *path = change(path);
        if let Source::Generated(generated) = &mut self.source {
            generated.visit_paths(visit);
        }
        if let Some(grain) = &mut self.grain {
            grain.visit_paths(visit);
        }
    }

    fn change_paths(&mut self, mut change: impl FnMut(&Path) -> PathBuf) {
        let is_font_file = |font: &str| FileKind::of(font.as_ref()) == Some(FileKind::Font);
        match &mut self.source {
            Source::File(path) => *path = change(path),
            Source::Text { font: Some(font), .. } if is_font_file(font) => {
                *font = change(font.as_ref()).to_string_lossy().into()
            }
            _ => {}
        }
        if let Model::File(path) = &mut self.model {
            *path = change(path);
        }
        for path in [&mut self.base_normal, &mut self.environment].into_iter().flatten() {
            *path = change(path);
        }
    }
}

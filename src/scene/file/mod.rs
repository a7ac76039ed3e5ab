//! Scenes as TOML. `docs/scenes.md` lists the keys; one that is left out keeps its default.

mod layer;
mod table;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use super::layers::{fault, layer_title};
use super::{
    Aim, Example, Generated, Grain, Layer, LayerOptions, Material, Model, Place, Scene, Source, Stroke,
    Studio, ToneMap, View,
};
use crate::base::Length;
use crate::base::files::FileKind;
use crate::base::message::Outcome;
use crate::base::stored::{self, Misread, check_version, folder_of, one_of, relative_to, stored_as_text};
use crate::base::text::read_text;
use crate::import::{Hidden, Unit};
use crate::mesh::Projection;
use crate::relief::{Blend, ReliefTable};
use crate::{Error, Method, Result};
use layer::{DrawingTable, LayerTable};
use table::table;

const VERSION: u32 = 2;

stored_as_text!(
    Blend, Example, Hidden, Material, Method, Model, Place, Projection, Stroke, Studio, ToneMap, Unit, View
);

table!(EncodingTable of Scene {
    method: Method = method, grid: u32 = grid, tile: bool = tile, tolerance: f64 = tolerance_degrees,
    smoothing: u32 = smoothing, antialias: bool = antialias
} sparse {} optional { reach: Length = reach } own {});

table!(SurfaceTable of Scene {
    projection: Projection = projection, offset: [Length; 2] = placement.offset, rotate: f64 = placement.turn_degrees,
    scale: f64 = placement.scale, repeat: bool = placement.repeat, material: Material = material, darkening: f64 = darkening
} sparse {} optional {
    inlay: Length = inlay, place: Place = placement.place, up: [f64; 3] = placement.up, page_size: Length = placement.page_size,
    text_size: Length = placement.text_size, model_unit: Unit = model_unit, true_width: bool = placement.true_width
} own { mesh: Model, file: PathBuf });

table!(LightTable of Scene { lamp: [f64; 2] = light_degrees, exposure: f64 = exposure_stops, tone_map: ToneMap = tone_map }
    sparse { studio: Studio = studio, shadows: bool = shadows } optional { environment: PathBuf = environment } own {});

table!(CameraTable of Scene { view: View = view, orbit: [f64; 2] = camera.orbit_degrees, zoom: f64 = camera.zoom }
    sparse { parallax: bool = parallax } optional {} own { at: [f64; 2], pivot: [f64; 3] });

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
    #[serde(skip_deserializing, skip_serializing_if = "Vec::is_empty")]
    layer: Vec<LayerTable>,
    generated: Option<Generated>,
    grain: Option<Grain>,
}

impl SceneFile {
    /// A lone layer with nothing of its own is written as `[drawing]` and `[relief]`.
    fn of(scene: &Scene) -> Option<Self> {
        let layers = scene.layers();
        let plain =
            LayerOptions { text_path: scene.layer_options.text_path.clone(), ..LayerOptions::default() };
        let is_listed = scene.is_layered() || scene.layer_options != plain;
        let top = if is_listed { scene.page_layer.as_deref() } else { layers.first() };
        let LayerTable { options, drawing, relief } =
            top.map_or(Some(LayerTable::default()), LayerTable::of)?;
        let default = Scene::new(Source::Blank(super::BLANK_PAGE));
        let mut file = Self {
            version: VERSION,
            drawing,
            relief: if is_listed { ReliefTable::default() } else { relief },
            encoding: EncodingTable::of(scene, scene),
            surface: SurfaceTable::of(scene, scene),
            light: LightTable::of(scene, &default),
            camera: CameraTable::of(scene, &default),
            layer: layers.iter().filter(|_| is_listed).map(LayerTable::of).collect::<Option<_>>()?,
            generated: options.generated,
            grain: scene.grain.clone(),
        };
        (file.relief.base_normal, file.relief.base_green) =
            (scene.base_normal.clone(), Some(scene.base_green));
        file.relief.height_range = scene.height_range;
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

    /// Its paths start from `folder`, and are left relative.
    fn read(text: &str, folder: &Path) -> std::result::Result<Scene, Misread> {
        check_version(text, "scene", VERSION)?;
        let mut root = DeTable::parse(text)?;
        let listed = root.get_mut().remove("layer").map_or(Ok(Vec::new()), layer_tables)?;
        let [drawing, relief, surface, camera] = ["drawing", "relief", "surface", "camera"].map(|name| {
            let found = root
                .get_ref()
                .get(name)
                .and_then(|value| Some((value.span().start, value.get_ref().as_table()?.clone())));
            found.unwrap_or_default()
        });
        let file = Self::deserialize(Deserializer::from(root))?;
        let mut top = LayerTable { drawing: file.drawing, relief: file.relief, ..LayerTable::default() };
        top.options.generated = file.generated;
        let page_layer = (listed.is_empty() || top.has_source()).then(|| top.to_layer()).transpose();
        let page_layer = page_layer.map_err(|cause| Misread(drawing.0, cause))?;

        let mut layers = Vec::new();
        for (index, own) in listed.iter().enumerate() {
            let title = || match own.get_ref().get("name").and_then(|name| name.get_ref().as_str()) {
                Some(name) => format!("layer {} ({name:?})", index + 1),
                None => format!("layer {}", index + 1),
            };
            let in_layer = |Misread(offset, cause)| Misread(offset, format!("{}: {cause}", title()));
            let mut table = LayerTable::read(own, &drawing.1, &relief.1).map_err(in_layer)?;
            if !table.has_source() {
                table.options.generated.clone_from(&top.options.generated);
            }
            top.relief
                .take_scene_keys(&table.relief)
                .map_err(|cause| in_layer(Misread(own.span().start, cause.into())))?;
            layers.push(table.to_layer().map_err(|cause| in_layer(Misread(own.span().start, cause)))?);
        }
        if let Some((index, cause)) = fault(&layers)
            .map(|(index, error)| (index, error.to_string()))
            .or_else(|| missing_file(&layers, folder))
        {
            // The line is that of the key which the message names, or else the layer's.
            let mut keys = listed[index].get_ref().keys().chain(relief.1.keys());
            let key = keys.find(|key| cause.contains(&format!("`{}`", key.get_ref())));
            let offset = key.map_or(listed[index].span(), Spanned::span).start;
            return Err(Misread(offset, format!("{}: {cause}", layer_title(index, &layers[index]))));
        }

        let mut scene = Scene { grain: file.grain, ..Scene::new(Source::Example(Example::default())) };
        if layers.is_empty() {
            layers.extend(page_layer);
        } else {
            scene.page_layer =
                page_layer.map(|layer| Layer { cut: Layer::new(layer.source.clone()).cut, ..layer }.into());
        }
        scene.set_layers(layers, 0);
        let ReliefTable { base_normal, base_green, height_range, .. } = top.relief;
        (scene.base_normal, scene.base_green, scene.height_range) =
            (base_normal, base_green.unwrap_or_default(), height_range);
        file.encoding.apply(&mut scene);
        file.surface.apply(&mut scene);
        file.light.apply(&mut scene);
        file.camera.apply(&mut scene);
        scene.model = one_of(file.surface.mesh, file.surface.file.map(Model::File))
            .ok_or_else(|| Misread(surface.0, "[surface] has both mesh and file; keep one".into()))?;
        scene.camera.aim = one_of(file.camera.at.map(Aim::Page), file.camera.pivot.map(Aim::Point))
            .ok_or_else(|| Misread(camera.0, "[camera] has both at and pivot; keep one".into()))?;
        Ok(scene)
    }
}

fn layer_tables(value: Spanned<DeValue>) -> std::result::Result<Vec<Spanned<DeTable>>, Misread> {
    let tables = value.get_ref().as_array().and_then(|array| {
        array.iter().map(|item| Some(Spanned::new(item.span(), item.get_ref().as_table()?.clone()))).collect()
    });
    tables.ok_or_else(|| {
        Misread(value.span().start, "layer is not a list of tables; start each with [[layer]]".into())
    })
}

fn missing_file(layers: &[Layer], folder: &Path) -> Option<(usize, String)> {
    layers.iter().enumerate().find_map(|(index, layer)| match &layer.source {
        Source::File(path) if !folder.join(path).exists() => Some((
            index,
            format!(
                "there is no file {}; check its `file`, which starts from the scene's folder",
                path.display()
            ),
        )),
        _ => None,
    })
}

fn noting(files: &mut Vec<PathBuf>) -> impl FnMut(&Path) -> PathBuf {
    |path| {
        files.push(path.to_owned());
        PathBuf::new()
    }
}

impl Scene {
    /// Reads a scene file. The files that it names are not opened yet, but a `[[layer]]`'s must exist.
    pub fn open(path: &Path) -> Result<Self> {
        let (text, folder) = (read_text(path)?, folder_of(path));
        let mut scene = SceneFile::read(&text, &folder)
            .map_err(|misread| Error::read(path.display(), misread.in_text(&text)))?;
        scene.check().map_err(|cause| Error::read(path.display(), cause))?;
        scene.change_all_paths(|path| folder.join(path));
        Ok(scene)
    }

    /// For a scene that names no files.
    pub(crate) fn from_text(text: &str) -> Outcome<Self> {
        let scene = SceneFile::read(text, Path::new("")).map_err(|misread| misread.in_text(text))?;
        scene.check().map_err(|cause| cause.to_string())?;
        if scene.files().is_empty() { Ok(scene) } else { Err("its scene names files".into()) }
    }

    pub(crate) fn to_text(&self) -> Option<String> {
        toml::to_string(&SceneFile::of(self)?).ok()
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
        self.change_sources(|source| {
            if let Source::Generated(generated) = source {
                generated.visit_paths(visit);
            }
        });
        if let Some(grain) = &mut self.grain {
            grain.visit_paths(visit);
        }
    }

    fn change_sources(&mut self, change: impl FnMut(&mut Source)) {
        let others = self.below.iter_mut().chain(&mut self.above).chain(self.page_layer.as_deref_mut());
        [&mut self.source].into_iter().chain(others.map(|layer| &mut layer.source)).for_each(change);
    }

    fn change_paths(&mut self, mut change: impl FnMut(&Path) -> PathBuf) {
        let is_font_file = |font: &str| FileKind::of(font.as_ref()) == Some(FileKind::Font);
        self.change_sources(|source| match source {
            Source::File(path) => *path = change(path),
            Source::Text { font: Some(font), .. } if is_font_file(font) => {
                *font = change(font.as_ref()).to_string_lossy().into()
            }
            _ => {}
        });
        if let Model::File(path) = &mut self.model {
            *path = change(path);
        }
        for path in [&mut self.base_normal, &mut self.environment].into_iter().flatten() {
            *path = change(path);
        }
    }
}

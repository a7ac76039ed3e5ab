//! The flags that set up a scene. A flag that is not given leaves the scene's own value.

use std::path::PathBuf;

use clap::{ArgAction, Args, ValueHint};
use graver::import::{Hidden, Unit};
use graver::scene::{
    Aim, Engraving, Example, Fills, Green, Layer, Length, Material, Model, Place, Projection, Scene, Source,
    Stroke, Studio, TextPath, ToneMap, View,
};
use graver::{Colour, Error, FileKind, Method, Pattern, Profile, Result, Split, Width};

use super::Adjustment;
use super::values::{list, model, on_or_off, plate_length, stem};

pub const PLACE_NOTE: &str =
    "note: the page follows the model's UVs; --place front lays it on in one piece, like a label";

/// The drawing and how it is cut.
#[derive(Args, Clone)]
pub struct CutScene {
    /// A drawing (.svg, .svgz, .dxf, .pdf or .ai), or a scene (.toml) or feature map (.gvm), which flags then override
    #[arg(group = "source", num_args = 1, action = ArgAction::Set, value_hint = ValueHint::FilePath)]
    input: Vec<PathBuf>,
    /// Text to emboss, in place of INPUT
    #[arg(
        long,
        value_name = "STRING",
        group = "source",
        allow_hyphen_values = true,
        help_heading = "Drawing"
    )]
    text: Option<String>,
    /// The text's font: an installed family or a file [default: a sans serif]
    #[arg(long, value_name = "NAME|FILE", requires = "text", help_heading = "Drawing")]
    font: Option<String>,
    /// A built-in drawing in place of INPUT: rosette, fingerprint, cracked-glass, panel-lines, lettering, star,
    /// coin, leather, hull or inscription
    #[arg(long, value_name = "NAME", group = "source", help_heading = "Drawing")]
    example: Option<Example>,
    /// Use only this Inkscape layer, element id or DXF layer; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Drawing")]
    layer: Vec<String>,
    /// Curves under a later opaque fill: remove or keep [default: remove]
    #[arg(long, value_name = "WHAT", help_heading = "Drawing")]
    hidden: Option<Hidden>,
    /// The filled areas are whatever looks unlike the paper, strokes at their full width included
    #[arg(long, help_heading = "Drawing")]
    ink: bool,
    /// How far the luma of ink lies from the paper's, from 0 to 1 [default: 0.3]
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = "Drawing")]
    threshold: Option<f64>,
    /// The px in an inch of an SVG whose size has no physical unit; 72 for Illustrator [default: 96]
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = "Drawing")]
    dpi: Option<f64>,
    /// The unit of a DXF: mm, cm, m, in or ft [default: the one that it names]
    #[arg(long, value_name = "NAME", help_heading = "Drawing")]
    unit: Option<Unit>,
    /// Leave out a DXF's Defpoints and other layers that do not plot
    #[arg(long, help_heading = "Drawing")]
    plotted_only: bool,
    /// The page of a PDF [default: 1]
    #[arg(long, value_name = "N", help_heading = "Drawing")]
    page: Option<u32>,
    /// Use only the strokes and fills of this colour, such as red or '#ff0000'
    #[arg(long, value_name = "COLOUR", alias = "color", help_heading = "Drawing")]
    colour: Option<Colour>,
    /// Make a layer of each of the drawing's own layers, or of its colours
    #[arg(long, value_name = "layers|colours", help_heading = "Drawing")]
    split: Option<Split>,
    /// Set the text along the top of a circle of this radius, or along its bottom if that is negative
    #[arg(
        long,
        value_name = "LENGTH",
        requires = "text",
        allow_hyphen_values = true,
        help_heading = "Drawing"
    )]
    text_circle: Option<Length>,
    /// Set the text along SVG path data, such as 'M0,300 Q400,0 800,300'
    #[arg(long, value_name = "DATA", requires = "text", conflicts_with = "text_circle", value_parser = Stroke::fitted, help_heading = "Drawing")]
    text_path: Option<Stroke>,
    /// Show only this share of the curves, from 0 to 1, in their order [default: 1]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, help_heading = "Drawing")]
    growth: Option<f64>,

    /// The cross-section: v-groove, u-groove, ditch, ridge, bead, ogee, chamfer, channel, double-line,
    /// stitch-welt, or a profile file [default: v-groove]
    #[arg(long, value_name = "NAME|FILE", help_heading = "Relief")]
    profile: Option<String>,
    /// From the curve to the rim, so half of a groove: 3, 3px, 0.5mm, 0.1in, 1% of the page, or auto, the
    /// widest that keeps the drawing's detail [default: 1%]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    width: Option<Width>,
    /// The height scale; a negative depth turns the profile over [default: half the width]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    depth: Option<Length>,
    /// Filled areas: outline, raise or sink [default: outline, or raise for text]
    #[arg(long, value_name = "HOW", help_heading = "Relief")]
    fills: Option<Fills>,
    /// Carve filled areas down to their spines with a cutter of this full angle, such as 90
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, help_heading = "Relief")]
    v_carve: Option<f64>,
    /// Cut each stroke as wide as it is drawn
    #[arg(long, help_heading = "Relief")]
    stroke_widths: bool,
    /// Narrow each open end to a point over this length [default: 0]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    taper: Option<Length>,
    /// Repeat beads, stitches, rope, dashes, knurl or weld along the curves; best with --profile bead
    #[arg(long, value_name = "NAME", help_heading = "Relief")]
    pattern: Option<Pattern>,
    /// From one repeat to the next [default: what suits the pattern and the width]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    pitch: Option<Length>,
    /// How strongly the pattern shows, from 0 to 1 [default: 1]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, help_heading = "Relief")]
    amount: Option<f64>,
    /// The height that a height map holds as white, with its negative as black [default: all that the relief needs]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    height_range: Option<Length>,
    /// An ordinary normal map for the surface between curves
    #[arg(long, value_name = "FILE", help_heading = "Relief")]
    base_normal: Option<PathBuf>,
    /// Which way that map's green points: opengl (up) or directx (down) [default: opengl]
    #[arg(long, value_name = "WAY", help_heading = "Relief")]
    base_green: Option<Green>,
    /// From here to the rim the profile fades into the base [default: the width]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Relief")]
    core: Option<Length>,

    /// hybrid, exact, classic, linear or normal-map [default: hybrid]
    #[arg(long, value_name = "NAME", help_heading = "Encoding")]
    method: Option<Method>,
    /// Texels along the page's longer side [default: 512]
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = "Encoding")]
    grid: Option<u32>,
    /// The widest profile that the map serves without encoding again [default: twice the width]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Encoding")]
    reach: Option<Length>,
    /// Let a shader ask for the position along a curve even without a pattern
    #[arg(long, help_heading = "Encoding")]
    arc_lengths: bool,
    /// The page wraps around
    #[arg(long, help_heading = "Encoding")]
    tile: bool,
    /// The largest error in gradient direction that hybrid leaves to interpolation [default: 0.5]
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, help_heading = "Encoding")]
    tolerance: Option<f64>,
    /// Passes over the gradient, for classic and linear [default: 10]
    #[arg(long, value_name = "N", allow_hyphen_values = true, help_heading = "Encoding")]
    smoothing: Option<u32>,
    /// Filter creases and distant detail [default: on]
    #[arg(long, value_name = "on|off", value_parser = on_or_off, help_heading = "Encoding")]
    antialias: Option<bool>,
}

/// What the surface is made of.
#[derive(Args, Clone)]
struct MaterialFlags {
    /// steel, silver, gold, copper, brass, ceramic, stone, plastic, enamel, patina, leaf, wire, glass, leather,
    /// linen, slate or celadon [default: a model's own, else steel]
    #[arg(long, value_name = "NAME", help_heading = "Surface")]
    material: Option<Material>,
    /// How far from a curve enamel, patina, veins or wire reach [default: the width]
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, help_heading = "Surface")]
    inlay: Option<Length>,
    /// The share of light lost at the bottom of a groove [default: 0.4]
    #[arg(long, value_name = "SHARE", allow_hyphen_values = true, help_heading = "Surface")]
    darkening: Option<f64>,
}

/// The drawing, how it is cut, and the surface that it lies on.
#[derive(Args, Clone)]
pub struct PlacedScene {
    #[command(flatten)]
    pub cut: CutScene,
    /// plane, sphere, cylinder, torus, plate, disc, or an .obj, .gltf, .glb, .stl, .3mf or .ply file [default: plane]
    #[arg(long, value_name = "NAME|FILE", value_parser = model, help_heading = "Surface")]
    mesh: Option<Model>,
    /// UVs for a model file: auto (its own, if it has them), planar, cylindrical or spherical [default: auto]
    #[arg(long, value_name = "NAME", help_heading = "Surface")]
    projection: Option<Projection>,
    #[command(flatten)]
    material: MaterialFlags,
    /// Lay the page on like a label: at the nearest point in the model's coordinates, or on its front, back,
    /// left, right, top or bottom [default: the model's UVs]
    #[arg(long, value_name = "X,Y,Z|SIDE", allow_hyphen_values = true, help_heading = "Surface")]
    place: Option<Place>,
    /// The label's up [default: +Z for STL and 3MF, else +Y]
    #[arg(long, value_name = "X,Y,Z", value_parser = list::<f64, 3>, allow_hyphen_values = true, help_heading = "Surface")]
    up: Option<[f64; 3]>,
    /// The label's longer side on the model, such as 40mm, or 30% of the model [default: 50%]
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, allow_hyphen_values = true, help_heading = "Surface")]
    page_size: Option<Length>,
    /// The font's size on the model, in place of --page-size
    #[arg(long, value_name = "LENGTH", value_parser = plate_length, conflicts_with = "page_size", allow_hyphen_values = true, help_heading = "Surface")]
    text_size: Option<Length>,
    /// The model file's unit: mm, cm, m, in or ft [default: m for glTF, a 3MF's own, else mm]
    #[arg(long, value_name = "NAME", help_heading = "Surface")]
    model_unit: Option<Unit>,
    /// Measure widths and depths on the surface, however the page is stretched [default: on with --place]
    #[arg(long, value_name = "on|off", value_parser = on_or_off, num_args = 0..=1, require_equals = true, default_missing_value = "on", help_heading = "Surface")]
    true_width: Option<bool>,
    /// Move the drawing on the surface, right and down, by two lengths
    #[arg(long, value_name = "X,Y", value_parser = list::<Length, 2>, allow_hyphen_values = true, help_heading = "Surface")]
    offset: Option<[Length; 2]>,
    /// Turn the drawing on the surface, clockwise
    #[arg(long, value_name = "DEGREES", allow_hyphen_values = true, help_heading = "Surface")]
    rotate: Option<f64>,
    /// Scale the drawing on the surface
    #[arg(long, value_name = "FACTOR", allow_hyphen_values = true, help_heading = "Surface")]
    scale: Option<f64>,
    /// Fill the surface with copies of the drawing
    #[arg(long, help_heading = "Surface")]
    repeat: bool,
}

/// The same, and how it is shown.
#[derive(Args)]
pub struct ShownScene {
    #[command(flatten)]
    pub placed: PlacedScene,
    /// lit, normal, distance, gradient or cells [default: lit]
    #[arg(long, value_name = "NAME", help_heading = "Camera")]
    view: Option<View>,
    /// In degrees; 0,0 faces the plane
    #[arg(long, value_name = "YAW,PITCH", value_parser = list::<f64, 2>, allow_hyphen_values = true, help_heading = "Camera")]
    orbit: Option<[f64; 2]>,
    /// 1 fits the object
    #[arg(long, value_name = "Z", allow_hyphen_values = true, help_heading = "Camera")]
    zoom: Option<f64>,
    /// The page point in the middle, in px
    #[arg(long, value_name = "X,Y", value_parser = list::<f64, 2>, allow_hyphen_values = true, help_heading = "Camera")]
    at: Option<[f64; 2]>,
    /// The lamp, in degrees from behind the camera [default: -38,36]
    #[arg(long, value_name = "YAW,PITCH", value_parser = list::<f64, 2>, allow_hyphen_values = true, help_heading = "Camera")]
    light: Option<[f64; 2]>,
    /// Whether walls hide what lies behind them [default: off, but on in the examples and in new work in the viewer]
    #[arg(long, value_name = "on|off", value_parser = on_or_off, help_heading = "Camera")]
    parallax: Option<bool>,
    /// Whether the lamp casts shadows and cuts hide the sky, in place of --darkening [default: off, but on in the examples and in new work in the viewer]
    #[arg(long, value_name = "on|off", value_parser = on_or_off, help_heading = "Camera")]
    shadows: Option<bool>,
    /// The built-in lights: classic, jeweller, daylight or sunset [default: classic, but jeweller in most examples and in new work in the viewer]
    #[arg(long, value_name = "NAME", conflicts_with = "environment", help_heading = "Camera")]
    studio: Option<Studio>,
    /// An equirectangular .hdr or .exr image in place of the studio
    #[arg(long, value_name = "FILE", help_heading = "Camera")]
    environment: Option<PathBuf>,
    /// Each stop doubles the light [default: 0]
    #[arg(long, value_name = "STOPS", allow_hyphen_values = true, help_heading = "Camera")]
    exposure: Option<f64>,
    /// filmic, neutral or none [default: filmic]
    #[arg(long, value_name = "NAME", help_heading = "Camera")]
    tone_map: Option<ToneMap>,
}

fn set<T>(field: &mut T, flag: Option<T>) {
    if let Some(value) = flag {
        *field = value;
    }
}

impl CutScene {
    /// Only the viewer opens an example unasked.
    pub fn require_source(&self) -> Result<()> {
        match (self.input.first(), &self.text, &self.example) {
            (None, None, None) => {
                Err(Error::Invalid("there is no drawing; name a file, or give --text or --example".into()))
            }
            _ => Ok(()),
        }
    }

    /// The input, if it is a scene file.
    pub fn scene_path(&self) -> Option<PathBuf> {
        self.input.first().filter(|path| graver::has_extension(path, &["toml"])).cloned()
    }

    /// The same flags for each input alone, with a name for its outputs.
    pub fn for_each_input(self) -> Vec<(String, Self)> {
        if self.input.is_empty() {
            return vec![(self.example.map_or("text", |example| example.name()).into(), self)];
        }
        let alone = |path: &PathBuf| (stem(path), Self { input: vec![path.clone()], ..self.clone() });
        self.input.iter().map(alone).collect()
    }

    pub fn into_scene(self) -> Result<Scene> {
        let mut scene = match (self.input.first(), self.text.clone()) {
            (Some(path), _) => Scene::for_input(path)?,
            (None, Some(text)) => Scene::new(Source::Text { text, font: self.font.clone() }),
            (None, None) => self.example.unwrap_or_default().scene(),
        };
        let profile =
            |text: &str| if text.contains(['.', '/']) { Profile::open(text.as_ref()) } else { text.parse() };
        let profile = self.profile.as_deref().map(profile).transpose()?;
        scene.change_layers(|layer| {
            self.apply(layer);
            set(&mut layer.cut.profile, profile.clone());
        });
        set(&mut scene.height_range, self.height_range.map(Some));
        set(&mut scene.base_normal, self.base_normal.map(Some));
        set(&mut scene.base_green, self.base_green);
        set(&mut scene.method, self.method);
        set(&mut scene.grid, self.grid);
        set(&mut scene.reach, self.reach.map(Some));
        scene.tile |= self.tile;
        set(&mut scene.tolerance_degrees, self.tolerance);
        set(&mut scene.smoothing, self.smoothing);
        set(&mut scene.antialias, self.antialias);
        match self.split {
            Some(split) => Engraving::new(scene)?.scene_split_by(split),
            None => Ok(scene),
        }
    }

    /// The flags that every layer of a scene takes.
    fn apply(&self, Layer { import, interpretation, edits, cut, options, .. }: &mut Layer) {
        set(&mut import.layers, (!self.layer.is_empty()).then(|| self.layer.clone()));
        set(&mut import.hidden, self.hidden);
        interpretation.ink |= self.ink;
        set(&mut interpretation.threshold, self.threshold);
        set(&mut interpretation.dpi, self.dpi.map(Some));
        set(&mut interpretation.unit, self.unit.map(Some));
        interpretation.plotted_only |= self.plotted_only;
        set(&mut interpretation.page, self.page);
        set(&mut interpretation.colour, self.colour.map(Some));
        let text_path =
            self.text_circle.map(TextPath::Circle).or(self.text_path.clone().map(TextPath::Curve));
        set(&mut options.text_path, text_path.map(Some));
        set(&mut edits.growth, self.growth);
        set(&mut cut.shaping.auto_width, self.width.map(|width| width == Width::Auto));
        if let Some(Width::Given(width)) = self.width {
            cut.width = width;
        }
        set(&mut cut.depth, self.depth.map(Some));
        set(&mut cut.core, self.core.map(Some));
        set(&mut cut.fills, self.fills.or(self.v_carve.map(|_| Fills::Sink)));
        let shaping = &mut cut.shaping;
        set(&mut shaping.v_carve_degrees, self.v_carve.map(Some));
        shaping.stroke_widths |= self.stroke_widths;
        set(&mut shaping.taper, self.taper.map(Some));
        set(&mut shaping.pattern, self.pattern.map(Some));
        set(&mut shaping.pitch, self.pitch.map(Some));
        set(&mut shaping.amount, self.amount);
        shaping.arc_lengths |= self.arc_lengths;
    }

    /// Whether a flag gives the width.
    #[cfg(feature = "viewer")]
    pub fn has_width(&self) -> bool {
        self.width.is_some()
    }
}

impl MaterialFlags {
    fn apply(&self, scene: &mut Scene) {
        set(&mut scene.material, self.material);
        set(&mut scene.inlay, self.inlay.map(Some));
        set(&mut scene.darkening, self.darkening);
    }
}

impl PlacedScene {
    /// Whether any flag names a model or says where on one the page lies.
    pub fn names_surface(&self) -> bool {
        let has_label =
            self.place.is_some() || self.up.is_some() || self.page_size.or(self.text_size).is_some();
        let is_moved = self.offset.is_some() || self.rotate.or(self.scale).is_some();
        self.mesh.is_some() || self.projection.is_some() || self.true_width.is_some() || has_label || is_moved
    }

    /// Whether they name a model's file, and nothing says how the page lies on it.
    pub fn leaves_place_open(&self) -> bool {
        let is_model = |path: &PathBuf| FileKind::of(path) == Some(FileKind::Model);
        let has_file = matches!(self.mesh, Some(Model::File(_))) || self.cut.input.iter().any(is_model);
        let follows_uvs =
            self.projection.is_some() || self.true_width.is_some() || self.repeat || self.cut.tile;
        let is_moved = self.offset.is_some() || self.scale.is_some();
        has_file && self.place.is_none() && !follows_uvs && !is_moved && self.cut.scene_path().is_none()
    }

    pub fn into_scene(self) -> Result<Scene> {
        let mut scene = self.cut.into_scene()?;
        set(&mut scene.model, self.mesh);
        set(&mut scene.projection, self.projection);
        self.material.apply(&mut scene);
        set(&mut scene.model_unit, self.model_unit.map(Some));
        set(&mut scene.placement.place, self.place.map(Some));
        set(&mut scene.placement.up, self.up.map(Some));
        if self.page_size.or(self.text_size).is_some() {
            (scene.placement.page_size, scene.placement.text_size) = (self.page_size, self.text_size);
        }
        set(&mut scene.placement.true_width, self.true_width.map(Some));
        set(&mut scene.placement.offset, self.offset);
        set(&mut scene.placement.turn_degrees, self.rotate);
        set(&mut scene.placement.scale, self.scale);
        scene.placement.repeat |= self.repeat;
        Ok(scene)
    }
}

impl ShownScene {
    /// Turns the camera to the label, if the flags lay one and do not aim the camera.
    pub fn camera_adjustment(&self) -> Option<Adjustment> {
        let is_free = self.placed.place.is_some() && self.orbit.is_none() && self.at.is_none();
        is_free.then_some(Engraving::scene_facing_label)
    }

    /// Whether they leave parallax to the scene.
    pub fn leaves_parallax_open(&self) -> bool {
        self.parallax.is_none()
    }

    /// If it is `for_new_work` and no scene or example says otherwise, it starts with parallax and shadows.
    pub fn into_scene(self, for_new_work: bool) -> Result<Scene> {
        let has_darkening = self.placed.material.darkening.is_some();
        let is_new = for_new_work && self.placed.cut.scene_path().is_none();
        let mut scene = self.placed.into_scene()?;
        if is_new && !scene.parallax {
            scene = scene.with_depth();
        }
        // Shadows would replace the darkening that was asked for.
        scene.shadows &= !has_darkening;
        set(&mut scene.view, self.view);
        set(&mut scene.camera.orbit_degrees, self.orbit);
        set(&mut scene.camera.zoom, self.zoom);
        set(&mut scene.camera.aim, self.at.map(Aim::Page));
        set(&mut scene.light_degrees, self.light);
        set(&mut scene.parallax, self.parallax);
        set(&mut scene.shadows, self.shadows);
        set(&mut scene.studio, self.studio);
        set(&mut scene.environment, self.studio.map(|_| None).or(self.environment.map(Some)));
        set(&mut scene.exposure_stops, self.exposure);
        set(&mut scene.tone_map, self.tone_map);
        Ok(scene)
    }
}

//! A layer as TOML: `[drawing]` and `[relief]`, or a `[[layer]]`, which takes the keys of both and some of its own.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, Deserializer};

use super::table::{keys, table};
use crate::base::stored::{Misread, one_of};
use crate::base::{Colour, Length};
use crate::import::{Hidden, Unit};
use crate::mesh::SurfaceCurve;
use crate::relief::{Blend, ReliefTable};
use crate::scene::{BLANK_PAGE, Clip, Example, Generated, Layer, Material, Place, Source, Stroke, TextPath};

const SOURCES: [&str; 6] = ["file", "text", "example", "blank", "whole-model", "generated"];

table!(DrawingTable of Layer {
    layers: Vec<String> = import.layers, hidden: Hidden = import.hidden, growth: f64 = edits.growth,
    erased: Vec<[f64; 2]> = edits.erased, drawn: Vec<Stroke> = edits.drawn
} sparse {
    drawn_on_model: Vec<SurfaceCurve> = edits.on_model.drawn, erased_on_model: Vec<[f64; 3]> = edits.on_model.erased,
    shapes: Vec<Stroke> = edits.shapes, ink: bool = interpretation.ink, threshold: f64 = interpretation.threshold,
    plotted_only: bool = interpretation.plotted_only, page: u32 = interpretation.page
} optional {
    dpi: f64 = interpretation.dpi, unit: Unit = interpretation.unit, colour: Colour = interpretation.colour
} own { file: PathBuf, text: String, font: String, example: Example, blank: [f64; 2], whole_model: bool,
    text_circle: Length, text_path: String });

table!(OptionsTable of Layer {} sparse {
    visible: bool = options.is_visible, blend: Blend = options.blend, offset: [Length; 2] = options.placement.offset,
    rotate: f64 = options.placement.turn_degrees, scale: f64 = options.placement.scale, repeat: bool = options.placement.repeat
} optional {
    name: String = options.name, material: Material = options.material, place: Place = options.placement.place,
    up: [f64; 3] = options.placement.up, page_size: Length = options.placement.page_size,
    text_size: Length = options.placement.text_size, true_width: bool = options.placement.true_width
} own { within: String, outside: String, generated: Generated });

#[derive(Default, Serialize)]
pub(super) struct LayerTable {
    #[serde(flatten)]
    pub options: OptionsTable,
    #[serde(flatten)]
    pub drawing: DrawingTable,
    #[serde(flatten)]
    pub relief: ReliefTable,
}

impl LayerTable {
    /// `None` if its curves were made by a program.
    pub fn of(layer: &Layer) -> Option<Self> {
        let default = Layer::new(Source::Blank(BLANK_PAGE));
        let (mut options, mut drawing) =
            (OptionsTable::of(layer, &default), DrawingTable::of(layer, &default));
        match layer.source.clone() {
            Source::File(path) => drawing.file = Some(path),
            Source::Text { text, font } => (drawing.text, drawing.font) = (Some(text), font),
            Source::Example(example) => drawing.example = Some(example),
            Source::Blank(page) => drawing.blank = Some([page.width, page.height]),
            Source::Generated(generated) => options.generated = Some(generated),
            Source::WholeModel => drawing.whole_model = Some(true),
            Source::Network(_) => return None,
        }
        match layer.options.clip.clone() {
            Some(Clip::Within(name)) => options.within = Some(name),
            Some(Clip::Outside(name)) => options.outside = Some(name),
            None => {}
        }
        match &layer.options.text_path {
            Some(TextPath::Circle(radius)) => drawing.text_circle = Some(*radius),
            Some(TextPath::Curve(curve)) => drawing.text_path = Some(curve.to_string()),
            None => {}
        }
        Some(Self { options, drawing, relief: ReliefTable::of(&layer.cut) })
    }

    /// Reads a `[[layer]]`. It takes the keys of `relief` that it lacks, and those of `drawing` too if it has no source.
    pub fn read<'a>(
        own: &Spanned<DeTable<'a>>,
        drawing: &DeTable<'a>,
        relief: &DeTable<'a>,
    ) -> Result<Self, Misread> {
        let has = |keys: &[&str]| keys.iter().any(|&key| own.get_ref().contains_key(key));
        let mut drawing = if has(&SOURCES) { DeTable::new() } else { drawing.clone() };
        let (mut relief, mut options) = (relief.clone(), DeTable::new());
        if has(&["profile", "points"]) {
            ["profile", "points"].into_iter().for_each(|key| drop(relief.remove(key)));
        }
        for (key, value) in own.get_ref() {
            let is_in = |keys: &[&str]| keys.contains(&&**key.get_ref());
            let table = match () {
                () if is_in(keys::<DrawingTable>()) => &mut drawing,
                () if is_in(keys::<ReliefTable>()) => &mut relief,
                () if is_in(keys::<OptionsTable>()) => &mut options,
                () => {
                    let cause = format!(
                        "unknown field `{}`; a layer takes the keys of [drawing] and [relief], and {}",
                        key.get_ref(),
                        keys::<OptionsTable>().join(", ")
                    );
                    return Err(Misread(key.span().start, cause));
                }
            };
            table.insert(key.clone(), value.clone());
        }
        let [options, drawing, relief] =
            [options, drawing, relief].map(|table| Deserializer::from(Spanned::new(own.span(), table)));
        Ok(Self {
            options: Deserialize::deserialize(options)?,
            drawing: Deserialize::deserialize(drawing)?,
            relief: Deserialize::deserialize(relief)?,
        })
    }

    pub fn has_source(&self) -> bool {
        self.sources().next().is_some()
    }

    fn sources(&self) -> impl Iterator<Item = Source> {
        let Self { drawing, options, .. } = self;
        let sources = [
            drawing.file.clone().map(Source::File),
            drawing.text.clone().map(|text| Source::Text { text, font: drawing.font.clone() }),
            drawing.example.map(Source::Example),
            drawing.blank.map(|[width, height]| Source::Blank((width, height).into())),
            drawing.whole_model.and_then(|is_whole| is_whole.then_some(Source::WholeModel)),
            options.generated.clone().map(Source::Generated),
        ];
        sources.into_iter().flatten()
    }

    pub fn to_layer(&self) -> Result<Layer, String> {
        let (Self { options, drawing, relief }, mut sources) = (self, self.sources());
        let (Some(source), None) = (sources.next(), sources.next()) else {
            return Err("[drawing] or the layer needs exactly one of file, text, example, blank and whole-model, or none beside [generated]".into());
        };
        let mut layer = Layer::new(source);
        drawing.apply(&mut layer);
        options.apply(&mut layer);
        layer.cut = relief.to_cut(&layer.cut)?;
        let clips = [options.within.clone().map(Clip::Within), options.outside.clone().map(Clip::Outside)];
        let [within, outside] = clips.map(|clip| clip.map(Some));
        layer.options.clip = one_of(within, outside).ok_or("it has both `within` and `outside`; keep one")?;
        let curve = drawing
            .text_path
            .as_deref()
            .map(Stroke::fitted)
            .transpose()
            .map_err(|error| error.to_string())?;
        let [circle, curve] = [drawing.text_circle.map(TextPath::Circle), curve.map(TextPath::Curve)]
            .map(|path| path.map(Some));
        layer.options.text_path =
            one_of(circle, curve).ok_or("it has both `text-circle` and text-path; keep one")?;
        Ok(layer)
    }
}

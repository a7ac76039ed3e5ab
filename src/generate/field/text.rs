//! A field as the text of `--field`, which is also how TOML files store it.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use kurbo::Point;
use serde::de::{self, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{FieldKind, FieldRecipe, Pole, PoleKind, Symmetry};
use crate::base::files::{FileKind, has_extension};
use crate::{Error, Result};

const MIDDLE: [f64; 2] = [0.5, 0.5];
const FARTHEST_PAGES: f64 = 50.0;
const FORMS: &str = "use uniform:DEG, radial:X,Y, circular:X,Y, turn:DEG, poles such as \
    source:0.3,0.5+sink:0.7,0.5, a drawing, a flow-map image, fibres:FILE, flow:FILE or contours:IMAGE; on a model, axis:X,Y,Z, circular:X,Y,Z \
    or curvature";

impl FromStr for FieldKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |remedy: &str| {
            let shown: String = text.chars().take(80).collect();
            Error::Invalid(format!("{shown:?} is not a field; {remedy}"))
        };
        let (name, rest) = named(text);
        let angle = |default: f64| {
            let degrees = rest.map_or(Some(default), |rest| rest.trim().parse().ok());
            degrees.ok_or_else(|| refuse(&format!("give an angle in degrees, as in {name}:45")))
        };
        let place = |rest: Option<&str>| {
            let remedy = "give a place as two shares of the page, as in 0.25,0.5";
            // A place that is hundreds of pages away was meant as px.
            let is_near = |place: &[f64; 2]| !place.iter().any(|share| share.abs() > FARTHEST_PAGES);
            rest.map_or(Some(MIDDLE), numbers).filter(is_near).ok_or_else(|| refuse(remedy))
        };
        let file =
            || rest.filter(|rest| !rest.is_empty()).ok_or_else(|| refuse(&format!("write {name}:FILE")));
        let kind = match name.as_str() {
            "uniform" => Self::Uniform(angle(0.0)?),
            "turn" => Self::Turn(angle(90.0)?),
            "radial" => Self::Radial(place(rest)?),
            "circular" => rest
                .and_then(numbers)
                .map_or_else(|| place(rest).map(Self::Circular), |axis| Ok(Self::Rings(axis)))?,
            "axis" => Self::Axis(
                rest.map(|rest| numbers(rest).ok_or_else(|| refuse("give a direction, as in axis:0,0,1")))
                    .transpose()?,
            ),
            "curvature" => Self::Curvature,
            "drawing" => Self::Drawing(file()?.into()),
            "flow-map" => Self::FlowMap(file()?.into()),
            "flow" => {
                let angled =
                    file()?.split_once(':').and_then(|(degrees, path)| Some((path, degrees.parse().ok()?)));
                let (path, degrees) = angled.unwrap_or((file()?, 0.0));
                Self::Flow(path.into(), degrees)
            }
            "contours" => Self::Contours(file()?.into()),
            "fibres" => Self::Fibres(file()?.into()),
            "combed" => {
                let rest = rest.unwrap_or_default();
                let on_page = strokes(rest, |[x, y]| Point::new(x, y)).map(Self::Combed);
                on_page.or_else(|| strokes(rest, |point| point).map(Self::CombedOnModel)).ok_or_else(
                    || refuse("give strokes of points in px, as in combed:0,0 90,40; 0,80 90,90"),
                )?
            }
            _ => match FileKind::of(Path::new(text)) {
                Some(FileKind::Drawing) => Self::Drawing(text.into()),
                kind if kind == Some(FileKind::Photograph) || has_extension(Path::new(text), &["exr"]) => {
                    Self::FlowMap(text.into())
                }
                _ => {
                    let poles = text.split('+').map(named).map(|(name, rest)| {
                        Ok(Pole::new(name.parse::<PoleKind>().map_err(|_| refuse(FORMS))?, place(rest)?))
                    });
                    Self::Poles(poles.collect::<Result<_>>()?)
                }
            },
        };
        if kind.is_finite() { Ok(kind) } else { Err(refuse("its numbers must be finite")) }
    }
}

fn named(text: &str) -> (String, Option<&str>) {
    let (name, rest) = text.split_once(':').map_or((text, None), |(name, rest)| (name, Some(rest)));
    (name.trim().to_ascii_lowercase(), rest)
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    text.split(',').map(|number| number.trim().parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
}

fn strokes<T, const N: usize>(text: &str, point: fn([f64; N]) -> T) -> Option<Vec<Vec<T>>> {
    let strokes = text.split(';').filter(|stroke| !stroke.trim().is_empty());
    strokes.map(|stroke| stroke.split_whitespace().map(|text| numbers(text).map(point)).collect()).collect()
}

fn write_strokes<T>(
    formatter: &mut fmt::Formatter<'_>,
    strokes: &[Vec<T>],
    point: fn(&T) -> String,
) -> fmt::Result {
    let stroke = |points: &Vec<T>| Vec::from_iter(points.iter().map(point)).join(" ");
    write!(formatter, "combed:{}", Vec::from_iter(strokes.iter().map(stroke)).join("; "))
}

impl fmt::Display for FieldKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform(degrees) => write!(formatter, "uniform:{degrees}"),
            Self::Turn(degrees) => write!(formatter, "turn:{degrees}"),
            Self::Radial([x, y]) => write!(formatter, "radial:{x},{y}"),
            Self::Circular([x, y]) => write!(formatter, "circular:{x},{y}"),
            Self::Drawing(path) => write!(formatter, "drawing:{}", path.display()),
            Self::FlowMap(path) => write!(formatter, "flow-map:{}", path.display()),
            Self::Flow(path, degrees) => write!(formatter, "flow:{degrees}:{}", path.display()),
            Self::Contours(path) => write!(formatter, "contours:{}", path.display()),
            Self::Fibres(path) => write!(formatter, "fibres:{}", path.display()),
            Self::Poles(poles) => {
                let pole = |Pole { kind, at: [x, y] }: &Pole| format!("{kind}:{x},{y}");
                formatter.write_str(&poles.iter().map(pole).collect::<Vec<_>>().join(" + "))
            }
            Self::Combed(strokes) => write_strokes(formatter, strokes, |Point { x, y }| format!("{x},{y}")),
            Self::CombedOnModel(strokes) => {
                write_strokes(formatter, strokes, |[x, y, z]| format!("{x},{y},{z}"))
            }
            Self::Axis(None) => formatter.write_str("axis"),
            Self::Axis(Some([x, y, z])) => write!(formatter, "axis:{x},{y},{z}"),
            Self::Rings([x, y, z]) => write!(formatter, "circular:{x},{y},{z}"),
            Self::Curvature => formatter.write_str("curvature"),
        }
    }
}

impl FromStr for FieldRecipe {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<FieldKind>().map(Self::from)
    }
}

crate::base::stored::stored_as_text!(FieldKind);

#[derive(Serialize, Deserialize)]
#[serde(remote = "FieldRecipe", deny_unknown_fields)]
struct Table {
    kind: FieldKind,
    #[serde(default, rename = "rotate")]
    rotate_degrees: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    symmetry: Option<Symmetry>,
    #[serde(default, rename = "smoothing", skip_serializing_if = "Option::is_none")]
    smoothing_px: Option<f64>,
}

impl Serialize for FieldRecipe {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        if self.file().is_some_and(|path| path.to_str().is_none()) {
            return Err(serde::ser::Error::custom("the name of the field's file is not Unicode; rename it"));
        }
        if self.rotate_degrees == 0.0 && self.symmetry.is_none() && self.smoothing_px.is_none() {
            return self.kind.serialize(serializer);
        }
        Table::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for FieldRecipe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(TextOrTable)
    }
}

/// Unlike an untagged enum, this keeps the message that says what is wrong with either form.
struct TextOrTable;

impl<'de> de::Visitor<'de> for TextOrTable {
    type Value = FieldRecipe;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a field such as \"circular\", or a table with a kind")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<FieldRecipe, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> std::result::Result<FieldRecipe, A::Error> {
        Table::deserialize(MapAccessDeserializer::new(table))
    }
}

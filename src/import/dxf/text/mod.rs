//! `TEXT`, `MTEXT` and attributes as filled outlines.

mod font;
mod layout;
mod markup;
mod shaper;

use std::collections::HashMap;
use std::rc::Rc;

use glam::{DAffine3, DVec3};
use kurbo::{BezPath, Shape, Vec2};

use super::document::{CONSTANT, Document, Entity};
use super::geometry::{self, from_above};
use super::records::Record;
use crate::base::message::{Outcome, Warnings};
use font::Font;
use layout::{Column, Layout};
use markup::{Alignment, Format};
use shaper::Shaper;

const INVISIBLE_ATTRIBUTE: u32 = 1;
const VERTICAL_STYLE: u32 = 4;
const BACKWARDS: u32 = 2;
const UPSIDE_DOWN: u32 = 4;
/// In cap heights, at a line spacing of 1.
const LINE_PITCH: f64 = 5.0 / 3.0;
/// A layout takes far more memory than its string.
const MAX_BYTES: usize = 1_000_000;

/// Words in a plane, and where that plane lies in the block.
struct Label {
    words: Vec<BezPath>,
    block_from_label: DAffine3,
}

/// Sets the text of one drawing.
pub(super) struct Lettering<'a> {
    document: &'a Document<'a>,
    default_height: f64,
    shaper: Shaper,
    /// What was set already, for the further copies of a block.
    labels: HashMap<*const Record, Option<Label>>,
    has_vertical_text: bool,
    has_columns: bool,
}

impl<'a> Lettering<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        Self {
            document,
            default_height: document.variable("$TEXTSIZE").filter(|&height| height > 0.0).unwrap_or(2.5),
            shaper: Shaper::default(),
            labels: HashMap::new(),
            has_vertical_text: false,
            has_columns: false,
        }
    }

    pub fn report(&self, warnings: &mut Warnings) {
        self.shaper.report(warnings);
        if self.has_vertical_text {
            warnings.add("text in a vertical style is set horizontally");
        }
        if self.has_columns {
            warnings.add("MTEXT in several columns is set as one");
        }
    }

    /// The outline of each word in world x and y, or `None` if the entity holds no string.
    pub fn outlines(&mut self, entity: Entity, world_from_block: DAffine3) -> Outcome<Option<Vec<BezPath>>> {
        let key = std::ptr::from_ref(entity.record);
        if !self.labels.contains_key(&key) {
            let label = self.label(entity)?;
            self.labels.insert(key, label);
        }
        Ok(self.labels[&key].as_ref().map(|label| {
            let world_from_label = geometry::flatten(world_from_block * label.block_from_label);
            label.words.iter().map(|word| world_from_label * word).collect()
        }))
    }

    fn label(&mut self, Entity { record, parts }: Entity) -> Outcome<Option<Label>> {
        let embedded = parts.first();
        if record.kind.starts_with("ATT") && record.has_flag(INVISIBLE_ATTRIBUTE) {
            return Ok(Some(Label { words: Vec::new(), block_from_label: DAffine3::IDENTITY }));
        }
        // An attribute of several lines embeds an `MTEXT`, and an `MTEXT` embeds its columns.
        let paragraphs = if record.kind == "MTEXT" {
            self.has_columns |= embedded.is_some_and(|columns| columns.number(72) > 1.0);
            Some(record)
        } else {
            embedded.filter(|embedded| embedded.text(1).is_some())
        };
        let source = paragraphs.unwrap_or(record);
        let string: String = match record.kind.as_str() {
            // Outside a block, a definition shows its tag.
            "ATTDEF" if !record.has_flag(CONSTANT) => record.name.clone(),
            _ if source.text(1).is_none() && (paragraphs.is_none() || source.text(3).is_none()) => {
                return Ok(None);
            }
            _ => {
                let is_content = |code: u16| code == 1 || (code == 3 && paragraphs.is_some());
                source.texts.iter().filter(|group| is_content(group.0)).map(|group| &*group.1).collect()
            }
        };
        if string.len() > MAX_BYTES {
            return Err(format!("a text passes the limit of {MAX_BYTES} bytes; shorten or split it"));
        }
        let style = self.document.entry("STYLE", source.text(7).or(record.text(7)).unwrap_or("Standard"));
        let style = style.or_else(|| self.document.entry("STYLE", "Standard"));
        self.has_vertical_text |= style.is_some_and(|style| style.has_flag(VERTICAL_STYLE));
        let positive = |record: Option<&Record>, code| record?.all(code).next().filter(|&value| value > 0.0);
        // `TEXT` holds its own copy of the style's width factor and slant.
        let (letters, slant_code) = if paragraphs.is_some() { (style, 50) } else { (Some(record), 51) };
        let format = Format {
            height: positive(Some(source), 40).or(positive(style, 40)).unwrap_or(self.default_height),
            width_factor: positive(letters, 41).unwrap_or(1.0),
            slant_degrees: letters.map_or(0.0, |letters| letters.number(slant_code)),
            ..Format::new(Rc::new(style.map(Font::of_style).unwrap_or_default()))
        };
        match paragraphs {
            Some(paragraphs) => self.paragraphs(paragraphs, &string, format),
            None => self.line(record, &string, format),
        }
        .map(Some)
    }

    fn line(&mut self, record: &Record, string: &str, format: Format) -> Outcome<Label> {
        let (height, font) = (format.height, format.font.clone());
        let Layout { words, width, .. } =
            layout::set(&markup::line(string, format), &Column::default(), &mut self.shaper)?;
        let start = record.point(10);
        let second = if record.all(11).next().is_some() { record.point(11) } else { start };
        let baseline = from_above(second) - from_above(start);
        let across = record.number(72) as i32;
        let up = record.number(if record.kind == "TEXT" { 73 } else { 74 }) as i32;

        let mut origin = if (across, up) == (0, 0) || matches!(across, 3 | 5) { start } else { second };
        let (mut angle_rad, mut scale) = (record.number(50).to_radians(), Vec2::new(1.0, 1.0));
        let mut anchor = Vec2::new(
            0.0,
            match up {
                1 => -self.shaper.descent(&font)? * height,
                2 => height / 2.0,
                3 => height,
                _ => 0.0,
            },
        );
        match across {
            1 => anchor.x = width / 2.0,
            2 => anchor.x = width,
            4 => {
                let ink = words.iter().map(Shape::bounding_box).reduce(|a, b| a.union(b));
                anchor = Vec2::new(width / 2.0, ink.map_or(0.0, |ink| ink.center().y));
            }
            // Aligned and fitted text runs from one point to the other; the first keeps its proportions.
            3 | 5 if baseline.length() > 0.0 && width > 0.0 => {
                let stretch = baseline.length() / width;
                (angle_rad, scale) =
                    (baseline.atan2(), Vec2::new(stretch, if across == 3 { stretch } else { 1.0 }));
                if record.number(71) as u32 & BACKWARDS != 0 {
                    origin = second;
                }
            }
            _ => {}
        }
        let [x, y] = [BACKWARDS, UPSIDE_DOWN]
            .map(|flag| if record.number(71) as u32 & flag == 0 { 1.0 } else { -1.0 });
        let block_from_label = geometry::block_from_object(record)
            * DAffine3::from_translation(origin)
            * DAffine3::from_rotation_z(angle_rad)
            * DAffine3::from_scale(DVec3::new(x * scale.x, y * scale.y, 1.0))
            * DAffine3::from_translation(-DVec3::new(anchor.x, anchor.y, 0.0));
        Ok(Label { words, block_from_label })
    }

    fn paragraphs(&mut self, record: &Record, string: &str, mut format: Format) -> Outcome<Label> {
        // The nine attachment points count from the top left, row by row.
        let attachment = (record.number_or(71, 1.0) as usize).clamp(1, 9) - 1;
        format.alignment = [Alignment::Left, Alignment::Centre, Alignment::Right][attachment % 3];
        let spacing = Some(record.number(44)).filter(|&spacing| spacing > 0.0).unwrap_or(1.0);
        let column = Column {
            width: Some(record.number(41)).filter(|&width| width > 0.0),
            pitch: LINE_PITCH * spacing,
            has_exact_pitch: record.number(73) == 2.0,
            text_height: format.height,
        };
        let layout = layout::set(&markup::paragraphs(string, format), &column, &mut self.shaper)?;
        let (across, down) = ((attachment % 3) as f64 / 2.0, (attachment / 3) as f64 / 2.0);
        let anchor =
            DVec3::new(across * layout.width, layout.top + down * (layout.last_baseline - layout.top), 0.0);

        // Unlike those of `TEXT`, the point and the direction are not in the entity's own coordinates.
        let normal = geometry::extrusion(record);
        let (sin, cos) = record.number(50).to_radians().sin_cos();
        let turned = geometry::block_from_object(record).transform_vector3(DVec3::new(cos, sin, 0.0));
        let direction = record.point(11).normalize_or(turned);
        let axes = DAffine3::from_cols(direction, normal.cross(direction), normal, record.point(10));
        Ok(Label { words: layout.words, block_from_label: axes * DAffine3::from_translation(-anchor) })
    }
}

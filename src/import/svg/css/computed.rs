//! From an element's declarations and what it inherits to the values that usvg is given.

use std::rc::Rc;

use kurbo::{Rect, Size};
use svgtypes::{Length, LengthUnit};
use usvg::roxmltree::Node;

use super::calc::{self, Basis, Context, Whole};
use super::cascade::Declared;
use super::declaration::{self, Value};
use super::properties::{Form, Kind, PROPERTIES};
use super::tally::Tally;
use super::variables::Variables;
use super::{syntax, transform};

/// The inherited properties that text is prepared by. usvg passes on all others itself.
const TEXT_PROPERTIES: [&str; 6] =
    ["direction", "text-anchor", "font-family", "font-style", "font-variation-settings", "stroke"];

/// What an element passes on to its children, and a `use` to its copy.
#[derive(Clone, PartialEq)]
pub(super) struct Inherited {
    variables: Variables,
    basis: Basis,
    text_values: [Option<Rc<str>>; TEXT_PROPERTIES.len()],
}

impl Inherited {
    pub fn at_root(page: Size, variables: Variables) -> Self {
        Self { variables, basis: Basis::of_page(page), text_values: Default::default() }
    }

    /// The value of one of [`TEXT_PROPERTIES`], if it was ever set.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.text_values[TEXT_PROPERTIES.iter().position(|&known| known == name)?].as_deref()
    }

    fn update(&mut self, name: &str, value: &Rc<str>) {
        match name {
            "color-scheme" => self.basis.is_dark = value.contains("dark") && !value.contains("light"),
            "color" => self.basis.current_colour = value.parse().unwrap_or(self.basis.current_colour),
            "font-size" => {
                let context = Context::new(self.basis);
                let size_px =
                    syntax::only_word(value).and_then(|it| calc::length_px(&it, Whole::FontSize, &context));
                self.basis.font_size_px = size_px.unwrap_or(self.basis.font_size_px);
            }
            _ => {}
        }
        if let Some(index) = TEXT_PROPERTIES.iter().position(|&known| known == name) {
            self.text_values[index] = Some(value.clone());
        }
    }
}

/// An element's own values, by name.
#[derive(Default)]
pub(super) struct Computed(pub Vec<(&'static str, Form, Rc<str>)>);

impl Computed {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|entry| entry.0 == name).map(|entry| &*entry.2)
    }

    pub fn remove(&mut self, name: &str) {
        self.0.retain(|entry| entry.0 != name);
    }

    /// Gives the element this attribute.
    pub fn set(&mut self, name: &'static str, value: &str) {
        self.remove(name);
        self.0.push((name, Form::Attribute, value.into()));
    }
}

pub(super) fn compute(
    node: Node,
    declared: &Declared,
    parent: &Rc<Inherited>,
    tally: &Tally,
) -> (Computed, Rc<Inherited>) {
    let mut inherited =
        Inherited { variables: parent.variables.with(&declared.variables, tally), ..(**parent).clone() };
    let mut computed = Computed::default();
    let is_transformed = declared.properties.keys().any(|&index| PROPERTIES[index].kind == Kind::Transform);
    let mut fill_box = None;
    for (&index, value) in &declared.properties {
        let property = &PROPERTIES[index];
        let value = match value {
            Value::Known(value) => value.clone(),
            Value::Relative { text, is_font_shorthand } => {
                let viewport = fill_box.map_or(inherited.basis.viewport, |bounds: Rect| bounds.size());
                let context = Context::new(Basis { viewport, ..inherited.basis });
                relative(index, text, *is_font_shorthand, &inherited.variables, &context, tally).into()
            }
            Value::NotUnderstood(_) | Value::RevertLayer => continue,
        };
        if value.is_empty() {
            continue;
        }
        if property.name == "transform-box" && is_transformed && &*value != "view-box" {
            fill_box = transform::fill_box(node, tally);
            if fill_box.is_none() {
                tally.not_understood(&format!("transform-box on <{}>", node.tag_name().name()));
            }
        }
        inherited.update(property.name, &value);
        computed.0.push((property.name, property.form, value));
    }
    join_transforms(&mut computed, fill_box);
    if node.parent_element().is_none() {
        inherited.basis.root_font_size_px = inherited.basis.font_size_px;
    }
    if matches!(node.tag_name().name(), "svg" | "symbol")
        && let Some(view_box) =
            node.attribute("viewBox").and_then(|text| text.parse::<svgtypes::ViewBox>().ok())
    {
        inherited.basis.viewport = Size::new(view_box.w, view_box.h);
    }
    (computed, if inherited == **parent { parent.clone() } else { Rc::new(inherited) })
}

/// As in a browser, a value that fails only now leaves its property unset: the cascade is over.
fn relative(
    index: usize,
    text: &str,
    is_font: bool,
    variables: &Variables,
    context: &Context,
    tally: &Tally,
) -> String {
    let substituted = variables.substitute(text, tally).map_err(|variable| tally.undefined(&variable));
    let value = substituted.ok().and_then(|text| {
        let value = declaration::evaluate(index, &text, is_font, context);
        if value.is_none() {
            tally.not_understood(&format!("{}: {}", PROPERTIES[index].name, text.trim()));
        }
        value
    });
    value.unwrap_or_default()
}

/// Leaves one `transform`, with its origin in user space.
fn join_transforms(computed: &mut Computed, fill_box: Option<Rect>) {
    let factors = ["translate", "rotate", "scale", "transform"].map(|name| computed.get(name));
    if factors[..3].iter().any(Option::is_some) {
        let product = factors.into_iter().flatten().collect::<Vec<_>>().join(" ");
        computed.set("transform", &product);
    }
    if let Some(bounds) = fill_box
        && let Ok(origin) =
            computed.get("transform-origin").unwrap_or("0 0").parse::<svgtypes::TransformOrigin>()
    {
        let px = |offset: Length, whole_px: f64| match offset.unit {
            LengthUnit::Percent => offset.number / 100.0 * whole_px,
            _ => offset.number,
        };
        let (x, y) = (px(origin.x_offset, bounds.width()), px(origin.y_offset, bounds.height()));
        computed.set("transform-origin", &format!("{} {}", bounds.x0 + x, bounds.y0 + y));
    }
}

//! The properties that can change the picture. Any other is ignored without a word.

use usvg::roxmltree::Node;

use super::calc::Whole::{self, Diagonal, FontSize, Height, Width};

/// The values that a property takes. Lists of keywords are separated by spaces.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Keyword(&'static str),
    /// Any words, which usvg sorts out.
    Words,
    /// A length, or one of the keywords.
    Length(Whole, &'static str),
    /// A number or a percentage, or one of the keywords.
    Number(&'static str),
    Dashes,
    Colour,
    Paint,
    /// `none`, or an element of this file.
    Link,
    Filter,
    Transform,
    Origin,
    PathData,
    Families,
    Stretch,
    Verbatim,
    /// Not applied, so that any value with an effect is named in a warning.
    Unsupported,
}

/// Where a property may be written, and how usvg is told of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// It is also an attribute.
    Attribute,
    /// It is an attribute of these elements, and means nothing on others.
    Geometry(&'static [&'static str]),
    /// It is no attribute, and usvg reads it from `style`.
    Style,
    /// It is no attribute, and usvg does not read it.
    Css,
}

pub(super) struct Property {
    pub name: &'static str,
    pub kind: Kind,
    pub form: Form,
    /// The initial value of an inherited property. Others have theirs when nothing is written.
    pub inherited_initial: Option<&'static str>,
}

const fn inherited(name: &'static str, kind: Kind, initial: &'static str) -> Property {
    Property { name, kind, form: Form::Attribute, inherited_initial: Some(initial) }
}

const fn own(name: &'static str, kind: Kind, form: Form) -> Property {
    Property { name, kind, form, inherited_initial: None }
}

const fn unsupported(name: &'static str) -> Property {
    own(name, Kind::Unsupported, Form::Css)
}

const fn geometry(name: &'static str, whole: Whole, elements: &'static [&'static str]) -> Property {
    own(name, Kind::Length(whole, "auto"), Form::Geometry(elements))
}

pub(super) const FONT_SIZES: &str = "xx-small x-small small medium large x-large xx-large smaller larger";
const BASELINES: &str = "auto baseline alphabetic ideographic middle central mathematical hanging before-edge \
    after-edge text-before-edge text-after-edge use-script no-change reset-size";
const BLEND_MODES: &str = "normal multiply screen overlay darken lighten color-dodge color-burn hard-light \
    soft-light difference exclusion hue saturation color luminosity plus-lighter";
const DISPLAYS: &str = "none inline block inline-block contents flex inline-flex grid inline-grid flow-root \
    list-item run-in compact marker table inline-table table-row table-cell";
const WRITING_MODES: &str = "horizontal-tb vertical-rl vertical-lr lr lr-tb rl rl-tb tb tb-rl";
const BIDI_MODES: &str = "normal embed isolate bidi-override isolate-override plaintext";

/// In the order in which they are computed: a value may depend on those above it.
pub(super) static PROPERTIES: &[Property] = {
    use Form::{Attribute, Css, Style};
    use Kind::*;
    &[
        Property { form: Css, ..inherited("color-scheme", Words, "normal") },
        inherited("color", Colour, "black"),
        inherited("font-size", Length(FontSize, FONT_SIZES), "16"),
        inherited("fill", Paint, "black"),
        inherited("fill-opacity", Number(""), "1"),
        inherited("fill-rule", Keyword("nonzero evenodd"), "nonzero"),
        inherited("stroke", Paint, "none"),
        inherited("stroke-opacity", Number(""), "1"),
        inherited("stroke-width", Length(Diagonal, ""), "1"),
        inherited("stroke-linecap", Keyword("butt round square"), "butt"),
        inherited("stroke-linejoin", Keyword("miter miter-clip round bevel"), "miter"),
        inherited("stroke-miterlimit", Number(""), "4"),
        inherited("stroke-dasharray", Dashes, "none"),
        inherited("stroke-dashoffset", Length(Diagonal, ""), "0"),
        inherited("paint-order", Words, "normal"),
        inherited("marker-start", Link, "none"),
        inherited("marker-mid", Link, "none"),
        inherited("marker-end", Link, "none"),
        inherited("visibility", Keyword("visible hidden collapse"), "visible"),
        inherited("clip-rule", Keyword("nonzero evenodd"), "nonzero"),
        inherited("color-interpolation", Keyword("auto sRGB linearRGB"), "sRGB"),
        inherited("font-family", Families, "serif"),
        inherited("font-style", Words, "normal"),
        inherited("font-variant", Words, "normal"),
        inherited("font-weight", Number("normal bold bolder lighter"), "normal"),
        inherited("font-stretch", Stretch, "normal"),
        inherited("font-variation-settings", Verbatim, "normal"),
        inherited("font-optical-sizing", Keyword("auto none"), "auto"),
        Property { form: Style, ..inherited("font-kerning", Keyword("auto normal none"), "auto") },
        inherited("letter-spacing", Length(FontSize, "normal"), "normal"),
        inherited("word-spacing", Length(FontSize, "normal"), "normal"),
        inherited("text-anchor", Keyword("start middle end"), "start"),
        inherited("direction", Keyword("ltr rtl"), "ltr"),
        inherited("writing-mode", Keyword(WRITING_MODES), "lr"),
        inherited("dominant-baseline", Keyword(BASELINES), "auto"),
        own("alignment-baseline", Keyword(BASELINES), Attribute),
        own("baseline-shift", Length(FontSize, "baseline sub super"), Attribute),
        own("text-decoration", Words, Attribute),
        own("unicode-bidi", Keyword(BIDI_MODES), Attribute),
        own("white-space", Words, Css),
        own("display", Keyword(DISPLAYS), Attribute),
        own("opacity", Number(""), Attribute),
        own("overflow", Keyword("visible hidden scroll auto"), Attribute),
        own("clip-path", Link, Attribute),
        own("mask", Link, Attribute),
        own("mask-type", Keyword("luminance alpha"), Attribute),
        own("filter", Filter, Attribute),
        own("mix-blend-mode", Keyword(BLEND_MODES), Style),
        own("isolation", Keyword("auto isolate"), Style),
        own("background-color", Colour, Style),
        own("stop-color", Colour, Attribute),
        own("stop-opacity", Number(""), Attribute),
        own("vector-effect", Keyword("none non-scaling-stroke"), Attribute),
        geometry("x", Width, &["rect"]),
        geometry("y", Height, &["rect"]),
        geometry("width", Width, &["rect"]),
        geometry("height", Height, &["rect"]),
        geometry("rx", Width, &["rect", "ellipse"]),
        geometry("ry", Height, &["rect", "ellipse"]),
        geometry("cx", Width, &["circle", "ellipse"]),
        geometry("cy", Height, &["circle", "ellipse"]),
        geometry("r", Diagonal, &["circle"]),
        own("d", PathData, Form::Geometry(&["path"])),
        own("transform-box", Keyword("view-box fill-box content-box"), Css),
        own("translate", Transform, Css),
        own("rotate", Transform, Css),
        own("scale", Transform, Css),
        own("transform", Transform, Attribute),
        own("transform-origin", Origin, Attribute),
        unsupported("all"),
        unsupported("animation"),
        unsupported("animation-name"),
        unsupported("background-image"),
        unsupported("font-feature-settings"),
        unsupported("font-size-adjust"),
        unsupported("font-variant-caps"),
        unsupported("font-variant-ligatures"),
        unsupported("font-variant-numeric"),
        unsupported("offset"),
        unsupported("offset-path"),
        unsupported("text-shadow"),
        unsupported("text-transform"),
        unsupported("zoom"),
    ]
};

const FONT_LONGHANDS: &[&str] =
    &["font-style", "font-variant", "font-weight", "font-stretch", "font-size", "font-family"];

pub(super) fn index_of(name: &str) -> Option<usize> {
    PROPERTIES.iter().position(|property| property.name == name)
}

/// The indices of the properties that a declaration of `name` sets.
pub(super) fn set_by(name: &str) -> Vec<usize> {
    let names = match name {
        "font" => FONT_LONGHANDS,
        "marker" => &["marker-start", "marker-mid", "marker-end"],
        "background" => &["background-color"],
        "mask-image" | "-webkit-mask" | "-webkit-mask-image" => &["mask"],
        "-webkit-clip-path" => &["clip-path"],
        "text-decoration-line" => &["text-decoration"],
        "font-width" => &["font-stretch"],
        _ => &[name],
    };
    names.iter().filter_map(|name| index_of(name)).collect()
}

impl Property {
    pub fn applies_to(&self, node: Node) -> bool {
        match self.form {
            Form::Geometry(elements) => elements.contains(&node.tag_name().name()),
            _ => !self.name.starts_with("background") || node.parent_element().is_none(),
        }
    }

    /// Whether an attribute with this `value` joins the cascade. If not, it stands unless CSS sets it.
    pub fn takes_attribute(&self, node: Node, value: &str) -> bool {
        match self.form {
            Form::Attribute => true,
            Form::Geometry(_) => {
                self.kind != Kind::PathData
                    && self.applies_to(node)
                    && value.parse::<svgtypes::Length>().is_err()
            }
            Form::Style | Form::Css => false,
        }
    }

    pub fn is_about_text(&self) -> bool {
        self.name.starts_with("font") || self.name.starts_with("text") || self.name.ends_with("baseline")
    }
}

//! Transforms as CSS writes them (CSS Transforms 1 and 2), seen without perspective.

use kurbo::{Affine, BezPath, Ellipse, Point, Rect, Shape};
use usvg::roxmltree::Node;

use super::calc::{self, Context, Whole};
use super::syntax::{self, Part};
use super::tally::Tally;

/// The value of `property`, which is `transform`, `translate`, `rotate` or `scale`, as SVG writes it.
pub(super) fn matrix(property: &str, text: &str, context: &Context) -> Option<String> {
    let words = syntax::words(text);
    let product = match property {
        "transform" => words.iter().try_fold(Affine::IDENTITY, |product, word| {
            let (name, arguments) = word.function()?;
            let mut arguments = syntax::words(arguments);
            arguments.retain(|argument| argument.text != ",");
            Some(product * function(&name, &arguments, context)?)
        })?,
        _ => function(property, &words, context)?,
    };
    let [a, b, c, d, e, f] = product.as_coeffs();
    product.is_finite().then(|| format!("matrix({a:e} {b:e} {c:e} {d:e} {e:e} {f:e})"))
}

fn function(name: &str, arguments: &[Part], context: &Context) -> Option<Affine> {
    let x_px = |part| calc::length_px(part, Whole::Width, context);
    let y_px = |part| calc::length_px(part, Whole::Height, context);
    let radians = |part| calc::number(part, &calc::degrees_per).map(f64::to_radians);
    let factor = calc::fraction;
    let elements = |indices: [usize; 6]| {
        let values: Vec<f64> = arguments.iter().map(factor).collect::<Option<_>>()?;
        Some(Affine::new(indices.map(|index| values[index])))
    };
    Some(match (name, arguments) {
        ("matrix", _) if arguments.len() == 6 => elements([0, 1, 2, 3, 4, 5])?,
        ("matrix3d", _) if arguments.len() == 16 => elements([0, 1, 4, 5, 12, 13])?,
        ("translate" | "translatex", [x]) => Affine::translate((x_px(x)?, 0.0)),
        ("translatey", [y]) => Affine::translate((0.0, y_px(y)?)),
        ("translate" | "translate3d", [x, y] | [x, y, _]) => Affine::translate((x_px(x)?, y_px(y)?)),
        ("translatez" | "scalez", [_]) => Affine::IDENTITY,
        ("scale", [both]) => Affine::scale(factor(both)?),
        ("scale" | "scale3d", [x, y] | [x, y, _]) => Affine::scale_non_uniform(factor(x)?, factor(y)?),
        ("scalex", [x]) => Affine::scale_non_uniform(factor(x)?, 1.0),
        ("scaley", [y]) => Affine::scale_non_uniform(1.0, factor(y)?),
        ("rotate" | "rotatez", [angle]) => Affine::rotate(radians(angle)?),
        ("rotatex", [angle]) => Affine::scale_non_uniform(1.0, radians(angle)?.cos()),
        ("rotatey", [angle]) => Affine::scale_non_uniform(radians(angle)?.cos(), 1.0),
        ("skew" | "skewx", [x]) => Affine::skew(radians(x)?.tan(), 0.0),
        ("skewy", [y]) => Affine::skew(0.0, radians(y)?.tan()),
        ("skew", [x, y]) => Affine::skew(radians(x)?.tan(), radians(y)?.tan()),
        _ => return None,
    })
}

/// The bounds that `transform-box: fill-box` refers to. `None` unless attributes in px give them all.
pub(super) fn fill_box(node: Node, tally: &Tally) -> Option<Rect> {
    let mut bounds: Option<Rect> = None;
    for shape in node.descendants().filter(Node::is_element) {
        let mut outline = match shape.tag_name().name() {
            "g" | "a" | "title" | "desc" => BezPath::new(),
            _ => outline(shape)?,
        };
        for inner in shape.ancestors().take_while(|&inner| inner != node) {
            let text = inner.attribute("transform").unwrap_or_default();
            tally.allows(1 + text.len() + outline.elements().len()).then_some(())?;
            let svgtypes::Transform { a, b, c, d, e, f } = text.parse().ok()?;
            outline.apply_affine(Affine::new([a, b, c, d, e, f]));
        }
        if !outline.is_empty() {
            let own = outline.bounding_box();
            bounds = Some(bounds.map_or(own, |bounds| bounds.union(own)));
        }
    }
    bounds.filter(Rect::is_finite)
}

fn outline(shape: Node) -> Option<BezPath> {
    use svgtypes::SimplePathSegment::*;
    let px = |name| {
        let value = shape.attribute(name).unwrap_or("0").trim_end_matches("px").parse::<f32>();
        value.ok().filter(|value| value.is_finite()).map(f64::from)
    };
    let point = |x, y| Some(Point::new(px(x)?, px(y)?));
    let ellipse = |rx, ry| {
        let radii = point(rx, ry)?.to_vec2();
        Some(Ellipse::new(point("cx", "cy")?, radii, 0.0).to_path(1e-6 * radii.length().max(1e-9)))
    };
    let data = match shape.tag_name().name() {
        "rect" => {
            return Some(
                Rect::from_origin_size(point("x", "y")?, (px("width")?, px("height")?)).to_path(0.0),
            );
        }
        "line" => return Some(kurbo::Line::new(point("x1", "y1")?, point("x2", "y2")?).to_path(0.0)),
        "circle" => return ellipse("r", "r"),
        "ellipse" => return ellipse("rx", "ry"),
        "polygon" | "polyline" => &format!("M{}", shape.attribute("points")?),
        "path" => shape.attribute("d")?,
        _ => return None,
    };
    let mut path = BezPath::new();
    for segment in svgtypes::SimplifyingPathParser::from(data).map_while(Result::ok) {
        match segment {
            MoveTo { x, y } => path.move_to((x, y)),
            LineTo { x, y } => path.line_to((x, y)),
            Quadratic { x1, y1, x, y } => path.quad_to((x1, y1), (x, y)),
            CurveTo { x1, y1, x2, y2, x, y } => path.curve_to((x1, y1), (x2, y2), (x, y)),
            ClosePath => path.close_path(),
        }
    }
    Some(path)
}

//! Numbers with units, and `calc()` and its kin (CSS Values 4).

use std::cell::Cell;
use std::f64::consts::{E, PI};

use cssparser::Token;
use kurbo::Size;

use super::syntax::{self, Part};

/// What relative values refer to at one element.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Basis {
    pub page: Size,
    /// What percentages are shares of.
    pub viewport: Size,
    pub font_size_px: f64,
    pub root_font_size_px: f64,
    pub current_colour: svgtypes::Color,
    pub is_dark: bool,
}

impl Basis {
    pub fn of_page(page: Size) -> Self {
        let current_colour = svgtypes::Color::black();
        Self {
            page,
            viewport: page,
            font_size_px: 16.0,
            root_font_size_px: 16.0,
            current_colour,
            is_dark: false,
        }
    }
}

/// A [`Basis`] that notes whether it was read. If it was not, the value is the same at every element.
pub(super) struct Context {
    basis: Basis,
    pub was_read: Cell<bool>,
}

impl Context {
    pub fn new(basis: Basis) -> Self {
        Self { basis, was_read: Cell::new(false) }
    }

    pub fn basis(&self) -> &Basis {
        self.was_read.set(true);
        &self.basis
    }
}

/// What 100% of a length is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Whole {
    Width,
    Height,
    Diagonal,
    FontSize,
}

/// The worth of a unit, of `%` or of a bare keyword. `None` where it has no meaning.
pub(super) type Units<'a> = &'a dyn Fn(&str) -> Option<f64>;

pub(super) fn length_px(part: &Part, whole: Whole, context: &Context) -> Option<f64> {
    number(part, &|unit| px_per(unit, whole, context))
}

fn px_per(unit: &str, whole: Whole, context: &Context) -> Option<f64> {
    let page = || context.basis().page / 100.0;
    // The small, large and dynamic viewports are all the page.
    let unit = unit.strip_prefix(['s', 'l', 'd']).filter(|rest| rest.starts_with('v')).unwrap_or(unit);
    Some(match (unit, whole) {
        ("px", _) => 1.0,
        ("in", _) => 96.0,
        ("cm", _) => 96.0 / 2.54,
        ("mm", _) => 96.0 / 25.4,
        ("q", _) => 24.0 / 25.4,
        ("pt", _) => 96.0 / 72.0,
        ("pc", _) => 16.0,
        ("em", _) => context.basis().font_size_px,
        ("ex" | "ch", _) => context.basis().font_size_px / 2.0,
        ("rem", _) => context.basis().root_font_size_px,
        ("vw" | "vi", _) => page().width,
        ("vh" | "vb", _) => page().height,
        ("vmin", _) => page().min_side(),
        ("vmax", _) => page().max_side(),
        ("%", Whole::Width) => context.basis().viewport.width / 100.0,
        ("%", Whole::Height) => context.basis().viewport.height / 100.0,
        ("%", Whole::Diagonal) => context.basis().viewport.to_vec2().length() / 2f64.sqrt() / 100.0,
        ("%", Whole::FontSize) => context.basis().font_size_px / 100.0,
        _ => return None,
    })
}

pub(super) fn degrees_per(unit: &str) -> Option<f64> {
    match unit {
        "deg" => Some(1.0),
        "grad" => Some(0.9),
        "rad" => Some(180.0 / PI),
        "turn" => Some(360.0),
        _ => None,
    }
}

/// A plain number, or a percentage of one.
pub(super) fn fraction(part: &Part) -> Option<f64> {
    number(part, &|unit| (unit == "%").then_some(0.01))
}

/// The finite value of `part`. Dimensions are not checked: a length times a length is a length.
pub(super) fn number(part: &Part, units: Units) -> Option<f64> {
    let value = match &part.token {
        Token::Number { value, .. } => f64::from(*value),
        Token::Percentage { unit_value, .. } => f64::from(*unit_value) * 100.0 * units("%")?,
        Token::Dimension { value, unit, .. } => f64::from(*value) * units(&unit.to_ascii_lowercase())?,
        Token::Function(_) => {
            let (name, arguments) = part.function()?;
            function(&name, arguments, units)?
        }
        _ => return None,
    };
    value.is_finite().then_some(value)
}

fn function(name: &str, arguments: &str, units: Units) -> Option<f64> {
    let is_trigonometric = matches!(name, "sin" | "cos" | "tan");
    let radians = |unit: &str| degrees_per(unit).map(f64::to_radians).or_else(|| units(unit));
    let units = if is_trigonometric { &radians } else { units };
    let values: Vec<f64> =
        syntax::comma_separated(arguments).into_iter().map(|text| sum(text, units)).collect::<Option<_>>()?;
    Some(match (name, &values[..]) {
        ("calc", &[x]) => x,
        ("min", _) => values.into_iter().reduce(f64::min)?,
        ("max", _) => values.into_iter().reduce(f64::max)?,
        ("clamp", &[low, x, high]) => x.min(high).max(low),
        ("abs", &[x]) => x.abs(),
        ("sqrt", &[x]) => x.sqrt(),
        ("pow", &[x, power]) => x.powf(power),
        ("sin", &[x]) => x.sin(),
        ("cos", &[x]) => x.cos(),
        ("tan", &[x]) => x.tan(),
        _ => return None,
    })
}

fn sum(text: &str, units: Units) -> Option<f64> {
    let operand = |part: &Part| match (&part.token, part.keyword().as_deref()) {
        (Token::ParenthesisBlock, _) => sum(part.inner?, units),
        (_, Some("pi")) => Some(PI),
        (_, Some("e")) => Some(E),
        (_, Some(keyword)) => units(keyword),
        _ => number(part, units),
    };
    let words = syntax::words(text);
    let (first, rest) = words.split_first()?;
    let (pairs, []) = rest.as_chunks() else { return None };
    let (mut total, mut term) = (0.0, operand(first)?);
    for [operator, right] in pairs {
        let right = operand(right)?;
        (total, term) = match operator.text {
            "+" => (total + term, right),
            "-" => (total + term, -right),
            "*" => (total, term * right),
            "/" => (total, term / right),
            _ => return None,
        };
    }
    Some(total + term)
}

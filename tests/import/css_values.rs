//! Colours, lengths and transforms as CSS writes them.

use graver::kurbo::Shape;

use crate::support::*;

/// With the pixel that Chromium paints for each.
pub const COLOURS: &[(&str, &str)] = &[
    ("rgb(20 120 220)", "#1478dc"),
    ("RGB(10% 128 90% / 100%)", "#1a80e6"),
    ("hsl(0.6turn 80 40)", "#1456b8"),
    ("HSLA(200, 60%, 30%, 1)", "#1f5c7a"),
    ("hwb(120 20% 30%)", "#33b333"),
    ("lab(50 40 -30)", "#a55bab"),
    ("lch(60% 30% 250deg)", "#249bdb"),
    ("oklab(60% 0.1 -0.1)", "#9f63ba"),
    ("OKLCH(0.7 0.12 200)", "#00b4bc"),
    ("oklch(0.5 none none)", "#636363"),
    ("color(display-p3 0.1 0.3 0.6)", "#004e9e"),
    ("color(srgb-linear 0.2 0.5 0.1)", "#7cbc59"),
    ("color(rec2020 0.4 0.5 0.3)", "#648e54"),
    ("color(a98-rgb 0.4 0.5 0.3)", "#598048"),
    ("color(prophoto-rgb 0.4 0.5 0.3)", "#6b9753"),
    ("color(xyz 0.2 0.3 0.4)", "#00a7a4"),
    ("color(xyz-d50 0.2 0.3 0.4)", "#00a8bd"),
    ("color-mix(in srgb, red 25%, blue)", "#4000bf"),
    ("color-mix(in oklab, 30% teal, white)", "#bed8d7"),
    ("color-mix(in hsl longer hue, red, blue)", "#00ff00"),
    ("color-mix(in oklch, white, #26c)", "#91b4e9"),
    ("color-mix(in lch, plum 60%, color-mix(in srgb, teal, black) 60%)", "#4f77a3"),
    ("rgb(from #2468ac b g calc(r * 2))", "#ac6848"),
    ("oklch(from teal calc(l + 0.2) c calc(h - 90))", "#b4af68"),
    ("hsl(from rebeccapurple calc(h + 60) s l)", "#993366"),
    ("rgb(calc(100 + 2 * 10) min(50, 90) clamp(0, 300, 200))", "#7832c8"),
    ("DarkOrange", "#ff8c00"),
    ("color(display-p3 0 1 0)", "#00ff00"),
    // SVG 1.1 gives the colour for screens first.
    ("#1478dc icc-color(press, 0.9, 0.5, 0, 0)", "#1478dc"),
];

/// Each with the same picture in plain attributes.
#[rustfmt::skip]
pub const EQUIVALENTS: &[(&str, &str)] = &[
    ("<rect width='9' height='5' style='transform:translate(20px,10%) rotate(.25turn) scaleX(200%)'/>",
     "<rect width='9' height='5' transform='translate(20 10) rotate(90) scale(2 1)'/>"),
    ("<rect width='9' height='5' style='scale:2;rotate:30deg;translate:40px 1rem;transform:skewX(10deg)'/>",
     "<rect width='9' height='5' transform='translate(40 16) rotate(30) scale(2) skewX(10)'/>"),
    ("<rect x='20' y='30' width='40' height='10' style='transform-box:fill-box;transform-origin:center;transform:rotate(90deg) translateX(25%)'/>",
     "<rect x='35' y='25' width='10' height='40'/>"),
    ("<g style='transform-box:fill-box;transform:scale(2)'><circle cx='9' cy='9' r='5' transform='translate(20)'/></g>",
     "<circle cx='34' cy='14' r='10'/>"),
    ("<rect width='9' height='5' transform='scale(3)' style='transform:none'/>", "<rect width='9' height='5'/>"),
    ("<circle r='1' style='cx:calc(50% - 2em);cy:40vh;r:min(1in,(2px + 3px)*2);font-size:10px'/>",
     "<circle cx='30' cy='40' r='10'/>"),
    ("<path d='M0 0H5V5' style='d:path(\"M10 10H50V40Z\")'/>", "<path d='M10 10H50V40Z'/>"),
    ("<path class='s' d='M0 9H90' style='--n:10px;stroke-dasharray:var(--n),calc(var(--n)/2)'/>",
     "<path class='s' d='M0 9H90' stroke-dasharray='10 5'/>"),
    ("<text y='50' style='--f:italic 700 1.5rem/normal Ubuntu;font:var(--f)'>Hi</text>",
     "<text y='50' font-family='Ubuntu' font-size='24' font-weight='bold' font-style='italic'>Hi</text>"),
    ("<text y='50' style='white-space:pre'>H   i</text>", "<text y='50' xml:space='preserve'>H   i</text>"),
];

/// A fill in the colour of the background, within two steps, is a hole in the fill below it.
fn is_alike(colour: &str, background: &str) -> bool {
    let body = format!(
        "<style>svg {{ background: {background} }}</style><rect x='9' y='9' width='50' height='50'/>\
         <rect x='20' y='20' width='10' height='10' fill='{colour}'/>"
    );
    loops(&read(&body).network.filled_area(false).unwrap()).area().abs() < 2450.0
}

#[test]
fn every_syntax_gives_the_colour_that_a_browser_paints() {
    let wrong: Vec<_> = COLOURS.iter().filter(|(colour, pixel)| !is_alike(colour, pixel)).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
    assert!(!is_alike("rgb(20 120 224)", "#1478dc"));
}

#[test]
fn lengths_and_transforms_give_the_curves_of_their_plain_spelling() {
    for (styled, plain) in EQUIVALENTS {
        let [styled_drawing, plain_drawing] = [styled, plain].map(|body| read(body));
        assert_eq!(styled_drawing.warnings, [""; 0]);
        let [found, expected] = [styled_drawing, plain_drawing].map(|drawing| curves(&drawing.network));
        assert!(points_on(&found).all(|point| distance(&expected, point) < 1e-3), "{styled}");
        assert!((length(&found) - length(&expected)).abs() < 1e-2, "{styled}");
    }
}

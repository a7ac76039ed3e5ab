//! An SVG gives the curves that its picture shows.

use graver::import::{self, Hidden, Options};
use graver::kurbo::Point;

use crate::support::*;

const RULE: &str = "<path class='s' d='M5 40H95'/>";
const BOX: &str = "M30 20H60V70H30Z";

#[track_caller]
fn assert_shows(body: &str, expected: &str) {
    assert_traces(&curves(&read(body).network), &path(expected), 1e-3);
}

#[test]
fn units_and_the_view_box_set_the_page() {
    let file = "<svg xmlns='http://www.w3.org/2000/svg' width='2in' height='25.4mm' viewBox='-8 4 16 8'>\
                <path stroke='red' d='M-4 6L6 10'/></svg>";
    let network = import::read_svg(file.as_bytes(), "a.svg", &Options::default()).unwrap().network;
    assert!((network.page().to_vec2() - (192.0, 96.0).into()).length() < 1e-4);
    assert_traces(network.strokes(), &path("M48 24L168 72"), 1e-3);
}

#[test]
fn transforms_use_and_symbols_place_curves() {
    assert_shows(
        "<g transform='translate(90) scale(-2 1)'><path class='s' transform='rotate(90)' d='M10 -5H30V-15'/></g>",
        "M80 10V30H60",
    );
    assert_shows(
        "<symbol id='a' viewBox='0 0 10 10'><path class='s' d='M0 5H20'/></symbol>\
         <use href='#a' x='10' y='20' width='40' height='40'/>",
        "M10 40H50",
    );
}

#[test]
fn a_fill_gives_the_boundary_of_what_it_paints() {
    let nested = "M10 10H80V80H10ZM30 30H50V50H30Z";
    assert_shows(&format!("<path d='{nested}'/>"), "M10 10H80V80H10Z");
    assert_shows(&format!("<path fill-rule='evenodd' d='{nested}'/>"), nested);
    assert_shows("<path d='M10 30H70V50H10ZM30 10H50V50H30Z'/>", "M10 30H30V10H50V30H70V50H10Z");
    assert_shows("<polyline points='10 10 70 10 70 40'/>", "M10 10H70V40Z");
}

#[test]
fn a_stroked_fill_gives_each_curve_once() {
    let network = read("<path stroke='red' d='M10 10C40 -5 70 10 70 40V70'/>").network;
    assert_traces(network.strokes(), &path("M10 10C40 -5 70 10 70 40V70"), 1e-3);
    assert_traces(network.outlines(), &path("M70 70L10 10"), 1e-3);
    assert_shows(&format!("<path d='{BOX}' stroke='red' stroke-dasharray='7 4'/>"), BOX);
    assert_shows(&format!("<path d='{BOX}' stroke='red' paint-order='stroke'/>"), BOX);
    assert_shows(&format!("<path d='{BOX}'/><path class='s' d='{BOX}'/>"), BOX);
    assert_eq!(read("<circle cx='50' cy='50' r='30' stroke='red'/>").network.outlines(), []);
}

#[test]
fn what_is_not_painted_gives_nothing() {
    for unseen in [
        "<path d='M0 0H50V50' display='none'/>",
        "<g visibility='hidden'><path d='M0 0H50V50'/></g>",
        "<g opacity='0'><path d='M0 0H50V50'/></g>",
        "<path d='M0 0H50V50' fill='transparent' stroke='red' stroke-opacity='0'/>",
        "<path class='s' d='M0 0H50V50' stroke-width='0'/>",
        "<defs><path d='M0 0H50V50'/></defs>",
        "<rect width='99.99' height='100' fill='teal'/>",
        "<circle r='1e5'/>",
    ] {
        assert_shows(&format!("{unseen}{RULE}"), "M5 40H95");
    }
}

#[test]
fn a_css_background_is_the_background_even_beside_the_view_box() {
    let file = "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='50' viewBox='0 0 50 50' \
                style='background-color: navy'><path stroke='red' d='M5 5H45'/></svg>";
    let network = import::read_svg(file.as_bytes(), "a.svg", &Options::default()).unwrap().network;
    assert_traces(&curves(&network), &path("M30 5H70"), 1e-3);
}

#[test]
fn only_later_opaque_fills_hide() {
    let (cut, whole) = (format!("M5 40H30M60 40H95{BOX}"), format!("M5 40H95{BOX}"));
    let cover = format!("<path d='{BOX}'/>");
    assert_shows(&format!("{RULE}{cover}"), &cut);
    assert_shows(&format!("<g opacity='.5'>{RULE}{cover}</g>"), &cut);
    assert_shows(&format!("{cover}{RULE}"), &whole);
    assert_shows(&format!("{RULE}<g opacity='.5'>{cover}</g>"), &whole);
    assert_shows(&format!("{RULE}<g fill-opacity='.9'>{cover}</g>"), &whole);
    assert_shows(&format!("{cover}<rect width='100' height='100' fill='white'/>{RULE}"), "M5 40H95");
    assert_shows(&format!("<path d='M10 30H40V50H10Z'/>{cover}"), &format!("M30 30H10V50H30{BOX}"));
    let kept = read_with(&format!("{RULE}{cover}"), &Options { hidden: Hidden::Keep, layers: Vec::new() });
    assert_traces(&curves(&kept.unwrap().network), &path(&whole), 1e-3);
}

#[test]
fn a_line_that_only_touches_a_cover_is_unchanged() {
    let touched = read(&format!("{RULE}<circle cx='50' cy='60' r='20'/>")).network;
    assert_traces(touched.strokes(), &path("M5 40H95"), 1e-3);
    let in_hole = read(&format!("{RULE}<path fill-rule='evenodd' d='M1 1H99V99H1ZM2 30H98V50H2Z'/>")).network;
    assert_eq!(in_hole.strokes(), read(RULE).network.strokes());
}

#[test]
fn clips_unite_their_children_and_intersect_when_nested() {
    let clips = "<clipPath id='a'><rect x='10' width='30' height='99'/><rect x='30' width='30' height='99'/></clipPath>\
                 <clipPath id='b'><rect x='50' width='40' height='99'/></clipPath>\
                 <clipPath id='c' clip-path='url(#b)'><rect width='70' height='99'/></clipPath>\
                 <clipPath id='d' clipPathUnits='objectBoundingBox'><rect width='.5' height='1'/></clipPath>";
    let clipped = |id: &str, body: &str| format!("<g clip-path='url(#{id})'>{body}</g>");
    let cover = format!("<path d='{BOX}'/>");
    assert_shows(&(clipped("a", RULE) + clips), "M10 40H60");
    assert_shows(&(clipped("a", &clipped("b", RULE)) + clips), "M50 40H60");
    assert_shows(&(clipped("c", RULE) + clips), "M50 40H70");
    assert_shows(&format!("{clips}{RULE}{}", clipped("d", &cover)), "M5 40H30M45 40H95M30 20H45V70H30Z");
}

#[test]
fn dashes_are_measured_before_the_transform() {
    assert_shows(
        "<path class='s' transform='scale(2 1)' d='M5 9H25V29' stroke-dasharray='10 5' stroke-dashoffset='-5'/>",
        "M20 9H40M50 9V19M50 24V29",
    );
    assert_shows("<path class='s' d='M5 9H95' stroke-dasharray='4 0'/>", "M5 9H95");
}

#[test]
fn round_caps_make_dots() {
    let body = "<g class='s' stroke-linecap='round'><path d='M10 10H55' stroke-dasharray='0 20'/><path d='M70 70z'/></g>";
    let dots = curves(&read(body).network);
    assert!(length(&dots) < 0.01);
    for dot in [(10.0, 10.0), (30.0, 10.0), (50.0, 10.0), (70.0, 70.0)] {
        assert!(distance(&dots, dot.into()) < 1e-3, "{dot:?}");
    }
}

#[test]
fn markers_are_drawn() {
    assert_shows(
        "<marker id='m' orient='auto' overflow='visible'><path d='M0 -4L8 0L0 4Z'/></marker>\
         <path class='s' d='M50 10V60' marker-end='url(#m)'/>",
        "M50 10V60M54 60L50 68L46 60Z",
    );
}

#[test]
fn geometry_far_off_the_page_is_right_on_it() {
    let network =
        read("<path class='s' d='M-1e30 9H1e30M-4 30V50M9e3 0V9'/><path d='M-1e9 60H1e9V1e9H-1e9Z'/>")
            .network;
    let segments = curves(&network);
    assert!(points_on(&segments).all(|point| point.x.abs().max(point.y.abs()) <= 300.0));
    for (point, expected_px) in [((50.0, 12.0), 3.0), ((0.0, 40.0), 4.0), ((99.0, 99.0), 39.0)] {
        assert!((distance(&segments, point.into()) - expected_px).abs() < 1e-6);
    }
    let area = loops(&network.filled_area(false).unwrap());
    assert!(graver::kurbo::Shape::contains(&area, Point::new(50.0, 80.0)));
}

#[test]
fn layers_are_picked_by_label_or_id_even_when_off() {
    let body = "<g xmlns:inkscape='http://www.inkscape.org/namespaces/inkscape'>\
                <g inkscape:label='Cut lines' style='display:none'><path class='s' d='M0 10H50'/></g>\
                <g id='score'><path class='s' d='M0 20H50'/></g><path id='lid' d='M0 0H60V60H0Z'/></g>";
    let picked = |names: &[&str]| curves(&read_with(body, &layers(names)).unwrap().network);
    assert_traces(&picked(&["Cut lines"]), &path("M0 10H50"), 1e-3);
    assert_traces(&picked(&["score", "Cut lines"]), &path("M0 10H50M0 20H50"), 1e-3);
    assert_traces(&picked(&["lid"]), &path("M0 0H60V60H0Z"), 1e-3);
    assert_refused(read_with(body, &layers(&["Etch"])), "no layer \"Etch\"; choose from Cut lines, score");
}

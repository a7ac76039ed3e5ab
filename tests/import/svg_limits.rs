//! Small files that would expand without bound are refused before they do.

use graver::import::Options;

use crate::support::*;

#[track_caller]
fn assert_body_refused(body: &str, cause: &str) {
    assert_refused(read_with(body, &Options::default()), cause);
}

/// `level` with `$this` and `$next` replaced by the ids of each of `count` levels.
fn levels(count: usize, level: &str) -> String {
    (0..count)
        .map(|i| level.replace("$this", &format!("n{i}")).replace("$next", &format!("n{}", i + 1)))
        .collect()
}

#[test]
fn markers_are_counted_however_they_are_assigned() {
    let zigzag = format!("d='M0 0{}'", "h1v1".repeat(100));
    for level in [
        "<style>#$this path { marker: url(#$next) }</style><marker id='$this'><path $d/></marker>",
        "<marker id='$this'><g marker-mid='url(#$next)'><path $d/></g></marker>",
        "<g style='marker-mid: url(#$next)'><marker id='$this'><path $d/></marker></g>",
        "<marker id='$this' style='--m: url(#$next)'><use href='#z' marker-mid='var(--m)'/></marker>",
    ] {
        let body = |count| {
            let markers = levels(count, &level.replace("$d", &zigzag));
            format!(
                "<defs><path id='z' {zigzag}/></defs>{markers}<use href='#z' class='s' marker-mid='url(#n0)'/>"
            )
        };
        assert_body_refused(&body(3), "markers");
        read(&body(1));
    }
}

#[test]
fn a_marker_that_inherits_itself_is_drawn() {
    let body = "<style>path { marker: url(#m) }</style><marker id='m'><path d='M0 0H2V2Z'/></marker>\
        <path class='s' d='M5 5H50V50'/>";
    assert_eq!(loops(read(body).network.outlines()).subpaths().count(), 3);
}

#[test]
fn patterns_masks_and_clips_that_multiply_are_refused() {
    for (element, property) in [("pattern", "fill"), ("mask", "mask"), ("clipPath", "clip-path")] {
        let user = format!("<rect width='9' height='9' style='{property}: url(#$next)'/>");
        let level = format!("<{element} id='$this' width='1' height='1'>{}</{element}>", user.repeat(4));
        assert_body_refused(&(levels(30, &level) + &user.replace("$next", "n0")), "1000000 elements");
    }
    let mask = format!("<mask id='m'>{}</mask>", "<circle r='1'/>".repeat(1100));
    assert_body_refused(&(mask + &"<circle r='9' mask='url(#m)'/>".repeat(1100)), "1000000 elements");
    let chain = levels(600, "<clipPath id='$this' clip-path='url(#$next)'><circle r='9'/></clipPath>");
    let reversed: String =
        chain.split_inclusive("</clipPath>").collect::<Vec<_>>().into_iter().rev().collect();
    for chain in [chain, reversed] {
        assert_body_refused(&(chain + "<circle r='9' clip-path='url(#n0)'/>"), "nest");
    }
}

#[test]
fn too_much_text_is_refused() {
    assert_body_refused(&format!("<text>{}</text>", "a".repeat(60_000)), "lines of text");
    assert_body_refused(&format!("<text>{}</text>", "<tspan>ab</tspan>".repeat(3000)), "lines of text");
    let copies = format!("<text id='t'>{}</text>{}", "a".repeat(1000), "<use href='#t'/>".repeat(600));
    assert_body_refused(&copies, "8000000 segments");
}

#[test]
fn styles_that_multiply_are_bounded() {
    let rule = format!("g {{ {} }}", "fill: red;".repeat(8000));
    assert_body_refused(&format!("<style>{rule}</style>{}", "<g/>".repeat(8000)), "CSS passes the limit");

    let doubling = levels(60, "--$next: var(--$this) var(--$this);");
    let drawing =
        read(&format!("<circle r='9' style='--n0: {}; {doubling} fill: var(--n60)'/>", "a".repeat(999)));
    assert!(drawing.warnings[0].contains("--n60"));

    let deep = format!(
        "<circle r='9' fill='{}'/><style>{}</style>",
        "calc(\")\"".repeat(20_000),
        "g{".repeat(20_000)
    );
    assert!(read(&deep).warnings[0].contains("not understood"));

    let ancestors = format!("<style>a {} circle {{ fill: none }}</style>", "g ".repeat(30));
    read(&format!("{ancestors}{}<circle r='9'/>{}", "<g>".repeat(200), "</g>".repeat(200)));
}

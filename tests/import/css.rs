//! Which declaration wins. Each expectation is what Chromium shows.

use graver::import::{self, Drawing, Options};

use crate::support::*;

/// `$a`, `$b` and `$c` stand for the data of three level lines, which show only if they are stroked.
fn expand(body: &str) -> String {
    body.replace("$a", "d='M5 10H95'").replace("$b", "d='M5 20H95'").replace("$c", "d='M5 30H95'")
}

fn read_lines(body: &str) -> Drawing {
    read(&format!("{}<polyline points='5 95 95 95' class='s' stroke='red'/>", expand(body)))
}

/// The letters of the lines that show.
fn shown(drawing: &Drawing) -> String {
    let is_shown = |y: f64| drawing.network.strokes().iter().any(|it| (it.to_quad().p0.y - y).abs() < 1e-3);
    [('a', 10.0), ('b', 20.0), ('c', 30.0)]
        .into_iter()
        .filter(|line| is_shown(line.1))
        .map(|it| it.0)
        .collect()
}

#[track_caller]
fn assert_shown(cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|&(body, expected)| (body, expected, shown(&read_lines(body))));
    let wrong: Vec<_> = wrong.filter(|(_, expected, shown)| shown != expected).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[rustfmt::skip]
const VARIABLES: &[(&str, &str)] = &[
    ("<style>:root{--k:red}</style><path $a stroke='var(--k)'/><path $b stroke='var(--K)'/>", "a"),
    ("<path $a stroke='var(--x, var(--y, red))'/><path $b stroke='VAR(--x, none)'/>", "a"),
    ("<g style='--k:red'><path $a stroke='var(--k)'/><path $b style='--k:none;stroke:var(--k)'/></g>", "a"),
    ("<g style='--j:red;--k:var(--j)'><path $a style='--j:none;stroke:var(--k)'/></g>", "a"),
    ("<g style='--j:var(--k,red);--k:var(--j,red)'><path $a stroke='var(--j)'/><path $b stroke='var(--k,red)'/></g>", "b"),
    ("<g style='--k:red'><path $a style='--k:initial;stroke:var(--k,none)'/><path $b style='--k:inherit;stroke:var(--k)'/></g>", "b"),
    ("<path $a stroke='red' style='stroke:var(--x)'/><g stroke='red'><path $b style='--x:3px;stroke:none;stroke:var(--x)'/></g>", "b"),
    ("<g style='--v:1 2 3;--o:0'><path $a stroke='rgb(var(--v))'/><path $b stroke='rgb(var(--v) / var(--o))'/></g>", "a"),
    ("<g stroke='red' style='--n:0'><path $a style='stroke-width:var(--n)px'/><path $b style='stroke-width:calc(var(--n)*1px)'/></g>", "a"),
    ("<defs><path id='p' $a stroke='var(--k,none)'/></defs><use href='#p'/><use href='#p' y='10' style='--k:red'/><use href='#p' y='20' style='--k:none'/>", "b"),
    ("<defs style='--k:red'><g id='g'><use href='#p'/></g><path id='p' $a stroke='var(--k)'/></defs><use href='#g'/><g style='--k:red'><use href='#g' y='20'/></g>", "c"),
    ("<g id='g' style='--k:red'><path $a stroke='var(--k)'/><use href='#g' y='10'/></g>", "a"),
    ("<style>@property --k{syntax:'*';inherits:true;initial-value:red}</style><path $a stroke='var(--k)'/>", "a"),
    ("<defs><path id='p' $a stroke='color-mix(in srgb,currentcolor,transparent)'/></defs><use href='#p' color='transparent'/><use href='#p' y='10'/>", "b"),
];

#[rustfmt::skip]
const CASCADE: &[(&str, &str)] = &[
    ("<path $a stroke='red' style='stroke:wavy(1)'/><path $b style='stroke:red;stroke:12'/><g stroke='red'><path $c stroke='?'/></g>", "abc"),
    ("<style>path{stroke:none!important} #b{stroke:red ! IMPORTANT}</style><path $a style='stroke:red'/><path id='b' $b/><path $c style='stroke:red!important'/>", "bc"),
    ("<style>#a{stroke:red} .k.k{stroke:none} .k{stroke:red} path{stroke:red}</style><path id='a' class='k' $a/><path class='k' $b/><path $c stroke='none'/>", "ac"),
    ("<path $a style='STROKE:Red'/><path $b stroke='red' style='Display:NONE'/><path $c stroke='CURRENTCOLOR'/>", "ac"),
    ("<g stroke='red'><path $a style='stroke:initial'/><path $b stroke='none' style='stroke:unset'/><path $c stroke='none' style='stroke:inherit'/></g>", "bc"),
    ("<style>@layer x,y; @layer y{path{stroke:red}} @layer x{#a{stroke:none}} @layer y{#b{stroke:red}} .k{stroke:none}</style><path id='a' $a/><path id='b' class='k' $b/>", "a"),
    ("<style>@layer x{#a{stroke:red!important} #b{stroke:red} @layer z{#b{stroke:none}}} #a{stroke:none!important} #b{stroke:revert-layer}</style><path id='a' $a/><path id='b' $b/>", "ab"),
    ("<style>/* } */ g{ &gt; .k{stroke:red} &amp;.j path{stroke:red} }</style><g><path class='k' $a/><path $b/></g><g class='j'><path $c/></g>", "ac"),
    ("<style>#a{stroke:/*;*/red;;junk;x:'}'} @junk{#b{stroke:red}} #b,:junk{stroke:red} #c{stroke:red</style><path id='a' $a/><path id='b' $b/><path id='c' $c/>", "ac"),
    ("<path $a stroke='light-dark(red,transparent)'/><g style='color-scheme:dark'><path $b stroke='light-dark(red,transparent)'/></g><path $c style='color-scheme:light dark;stroke:light-dark(red,transparent)'/>", "ac"),
    ("<path $a stroke='red' filter='url(#gone)'/><path $b stroke='red' style='filter:drop-shadow(0 0 0 oklch(0 0 0))'/>", "ab"),
];

#[rustfmt::skip]
const CONDITIONS: &[(&str, bool)] = &[
    ("@media screen", true), ("@media print", false), ("@media not print", true), ("@media print, ALL", true),
    ("@media (prefers-color-scheme: dark)", false), ("@media (prefers-color-scheme:light)", true),
    ("@media only screen and (min-width: 100px) and (max-height: 6.25em)", true), ("@media (min-width: 101px)", false),
    ("@media (50px &lt; width &lt;= 100px)", true), ("@media (height > 100px) or (aspect-ratio: 1/1)", true),
    ("@media not ((width) and (orientation: portrait))", false), ("@media (min-resolution: 2dppx)", false),
    ("@media (forced-colors: active)", false), ("@media (junk)", false), ("@media not (junk)", false),
    ("@supports (color: oklch(0 0 0))", true), ("@supports (fill: junk)", false), ("@supports not (fill: junk)", true),
    ("@supports (--k: 1) and selector(:has(a))", true),
];

/// Tested on `<g id='g'><path id='a' class='k j'/><title/><path id='b' lang='en-GB'/></g><a><path id='c'/></a>`.
#[rustfmt::skip]
const SELECTORS: &[(&str, &str)] = &[
    (":root > g path", "ab"), ("svg > path", ""), ("#a + path", ""), ("#a ~ path", "b"), ("title+*", "b"),
    ("path:last-child", "bc"), ("path:only-child", "c"), ("path:nth-child(2n + 3)", "b"), ("path:nth-of-type(2)", "b"),
    ("path:nth-last-child(-n+1 of #a, #c)", "ac"), ("path:not(.k, a *)", "b"), (":is(#a, :junk, #c)", "ac"),
    (":has(> title) > path", "ab"), ("path:has(~ path)", "a"), ("[class~=j]", "a"), ("path[id^='B' i]", "b"),
    ("[lang|=en]", "b"), ("path:lang(en)", "b"), ("path:hover, #c", "c"), ("*|path.\\6b", "a"), ("path::before", ""),
    ("path{stroke:none} :where(#a)", ""),
];

#[test]
fn variables_are_inherited_also_through_use() {
    assert_shown(VARIABLES);
}

#[test]
fn the_strongest_declaration_that_is_understood_wins() {
    assert_shown(CASCADE);
}

#[test]
fn conditions_hold_as_on_a_light_screen_of_the_size_of_the_page() {
    for (condition, holds) in CONDITIONS {
        let body = format!("<style>{condition} {{ path {{ stroke: red }} }}</style><path $a/>");
        assert_shown(&[(&body, if *holds { "a" } else { "" })]);
    }
    assert_shown(&[("<style media='print'>path{stroke:red}</style><path $a/>", "")]);
}

#[test]
fn selectors_pick_their_elements() {
    let elements = "<g id='g'><path id='a' class='k j' $a/><title/><path id='b' lang='en-GB' $b/></g><a><path id='c' $c/></a>";
    for (selector, expected) in SELECTORS {
        assert_shown(&[(&format!("<style>{selector} {{ stroke: red }}</style>{elements}"), expected)]);
    }
}

#[test]
fn what_is_not_understood_is_named_if_it_could_show() {
    for (body, named) in [
        ("<path $a stroke='wavy(1)'/>", "stroke: wavy(1)"),
        ("<path $a stroke='var(--brand)'/>", "--brand"),
        ("<path $a style='clip-path:circle(40%)'/>", "clip-path: circle(40%)"),
        ("<path $a fill='url(other.svg#paint)'/>", "other.svg"),
        ("<path $a style='animation:draw 1s'/>", "animation"),
        ("<path $a><set attributeName='stroke' to='red'/></path>", "<set>"),
        ("<style>@import 'theme.css';</style>", "theme.css"),
        ("<style>path:junk{stroke:red}</style>", "path:junk"),
        ("<style>@container (width>0){path{stroke:red}}</style>", "@container"),
    ] {
        let warnings = read_lines(body).warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(named), "{body}: {warnings:?}");
    }
    let harmless = "<style>.unused{fill:wavy(1)} :junk{cursor:wait} @media print{path{fill:?}}</style>\
        <path $a style='fill:wavy(1);fill:red;-inkscape-stroke:none;text-transform:uppercase;animation:none'/>";
    assert_eq!(read_lines(harmless).warnings, [""; 0]);
}

#[test]
fn a_picked_layer_shows_whatever_hides_it() {
    let body = expand(
        "<style>g{display:none!important}</style><g id='g' style='--k:red'><path $a stroke='var(--k)'/></g>",
    );
    assert_eq!(shown(&read_with(&body, &layers(&["g"])).unwrap()), "a");
}

#[test]
fn mutated_css_is_read_or_refused() {
    const PIECES: [&str; 24] = [
        "(", ")", "{", "}", "[", "]", ";", ":", ",", "\\", "\\0", "\"", "/*", "!", "é", "var(--k)", "calc(",
        "1e39", "-1", "%", " ", "|", "@media ", "--k:",
    ];
    let values = crate::css_values::EQUIVALENTS.iter().map(|pair| pair.0.to_owned());
    let colours = crate::css_values::COLOURS.iter().map(|colour| format!("<path $a stroke='{}'/>", colour.0));
    let rule =
        |head| format!("<style>{head}{{stroke:red;path{{fill:red}}}}</style><g><path $a/><path $b/></g>");
    let rules = CONDITIONS.iter().map(|it| it.0).chain(SELECTORS.iter().map(|it| it.0)).map(rule);
    let bodies = VARIABLES.iter().chain(CASCADE).map(|case| case.0.to_owned());
    let bodies: Vec<_> = bodies.chain(values).chain(colours).chain(rules).collect();
    let mut opened = 0;
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut body: Vec<char> = expand(random.choice(&bodies).unwrap()).chars().collect();
        for _ in 0..random.u8(1..4) {
            let at = random.usize(..=body.len());
            let end = body.len().min(at + random.usize(..4));
            body.splice(at..end, random.choice(PIECES).unwrap().chars());
        }
        let file = svg(&format!("{}<circle r='9'/>", String::from_iter(body)));
        match import::read_svg(file.as_bytes(), "test.svg", &Options::default()) {
            Ok(_) => opened += 1,
            Err(error) => {
                // A caught panic, or XML that the pass itself wrote wrong.
                let is_well_formed = usvg::roxmltree::Document::parse(&file).is_ok();
                let is_at_fault =
                    ["too intricate", "malformed"].iter().any(|it| error.to_string().contains(it));
                assert!(!(is_well_formed && is_at_fault), "seed {seed}: {error}");
            }
        }
    }
    assert!(opened > 600, "only {opened} cases got past the parser");
}

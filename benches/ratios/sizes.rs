//! Opening large drawings, against the same at a tenth of the size.

use std::fmt::Write;

use graver::{Settings, encode, import};

use super::encoding::timed;
use super::memory::peak_mebibytes;
use super::{Target, medians, print_row};

/// `count` elements at random on a page of 1000 px. `element` gets a point.
fn scattered(count: usize, mut element: impl FnMut(&mut fastrand::Rng, f64, f64) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut svg = String::from(r#"<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000">"#);
    for _ in 0..count {
        let (x, y) = (1000.0 * random.f64(), 1000.0 * random.f64());
        svg += &element(&mut random, x, y);
    }
    svg + "</svg>"
}

/// Strokes of one path command each, whose numbers are at random up to 5 px, or else `Some`.
fn short_curves(count: usize, command: char, numbers: &[Option<u8>]) -> String {
    scattered(count, |random, x, y| {
        let number = |fixed: &Option<u8>| {
            fixed.map_or_else(|| format!("{:.2} ", 10.0 * random.f64() - 5.0), |fixed| format!("{fixed} "))
        };
        let numbers: String = numbers.iter().map(number).collect();
        format!(r#"<path fill="none" stroke="black" d="M{x:.2} {y:.2}{command}{numbers}"/>"#)
    })
}

fn dots(count: usize) -> String {
    scattered(count, |_, x, y| format!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="5"/>"#))
}

/// One polygon through random points, about a ninth of whose pairs of edges cross.
fn self_crossing(count: usize) -> String {
    scattered(count, |_, x, y| format!("{x:.2},{y:.2} "))
        .replacen('>', r#"><polygon points=""#, 1)
        .replace("</svg>", r#""/></svg>"#)
}

/// A style sheet puts a marker of `count` shapes on each of `count` vertices.
fn markers(count: usize) -> String {
    let mut svg = String::from(
        r#"<svg xmlns="http://www.w3.org/2000/svg"><style>polyline { marker: url(#m) }</style>"#,
    );
    write!(svg, r#"<marker id="m">{}</marker>"#, r#"<circle r="1"/>"#.repeat(count)).unwrap();
    svg + r#"<polyline points=""#
        + &(0..count).map(|at| format!("{at},{} ", at % 2)).collect::<String>()
        + r#""/></svg>"#
}

/// Reads and encodes a drawing with its fills raised, and says whether it opened.
fn open(svg: &str, grid: u32) -> bool {
    let mut settings = Settings::new(20.0);
    (settings.areas, settings.grid) = (true, grid);
    let drawing = import::read_svg(svg.as_bytes(), "large", &import::Options::default());
    drawing.and_then(|drawing| encode(&drawing.network, &settings)).is_ok()
}

pub fn targets() {
    let cases = [
        ("short lines", (|count| short_curves(count, 'l', &[None; 2])) as fn(usize) -> String, 200_000),
        ("short quadratics", |count| short_curves(count, 'q', &[None; 4]), 200_000),
        ("short cubics", |count| short_curves(count, 'c', &[None; 6]), 200_000),
        (
            "short arcs",
            |count| short_curves(count, 'a', &[Some(4), Some(2), Some(30), Some(1), Some(0), None, None]),
            200_000,
        ),
        ("overlapping dots, raised", dots, 20_000),
    ];
    for (name, draw, count) in cases {
        let case = format!("{count} {name} against {}", count / 10);
        // One run each: the larger takes many seconds.
        let [large, small] = [count, count / 10].map(draw).map(|svg| {
            let start = std::time::Instant::now();
            let mebibytes = peak_mebibytes(|| assert!(open(&svg, 512)));
            (start.elapsed().as_secs_f64() * 1e3, mebibytes)
        });
        print_row("reading and encoding, time", &case, [large.0, small.0], "ms", Target::AtMost(14.0));
        print_row("the same, memory", &case, [large.1, small.1], "MiB", Target::AtMost(14.0));
    }
    for (case, svg, grid) in [
        ("a fill of 3,000 random points", self_crossing(3000), 512),
        ("3,000 markers of 3,000 shapes", markers(3000), 512),
        ("200,000 short cubics on a grid of 4096", short_curves(200_000, 'c', &[None; 6]), 4096),
    ] {
        let time = medians(1, vec![timed(|| assert!(!open(&svg, grid)))])[0];
        print_row("refusing, against 2 s", case, [time, 2000.0], "ms", Target::AtMost(1.0));
    }
}

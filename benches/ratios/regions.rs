//! Opening a large drawing: a map of filled regions that share their borders.

use std::fmt::Write;

use graver::{Settings, encode, import};

use super::encoding::timed;
use super::memory::peak_mebibytes;
use super::{Target, medians, print_row};

/// Points along each side of a region.
const STEPS: u32 = 4;

/// About `count` regions with ragged borders, on a page that grows with them.
pub fn map_of(count: u32) -> String {
    let side = f64::from(count).sqrt().round() as u32;
    let mut svg = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{0}">"#, 10 * side);
    for (column, row) in (0..side * side).map(|index| (index % side, index / side)) {
        let sides = [
            (0..STEPS).map(|step| (step, 0)).collect::<Vec<_>>(),
            (0..STEPS).map(|step| (STEPS, step)).collect(),
        ];
        let opposite = sides.concat().into_iter().map(|(x, y)| (STEPS - x, STEPS - y));
        write!(svg, r##"<path fill="#{:06x}" d="M"##, (column * 7919 + row * 104_729) % 0xf0_0000).unwrap();
        for (x, y) in
            sides.concat().into_iter().chain(opposite).map(|(x, y)| (column * STEPS + x, row * STEPS + y))
        {
            // Seeded by its place, so that both regions along a border agree on it.
            let mut random = fastrand::Rng::with_seed(u64::from(x) << 32 | u64::from(y));
            let [x, y] =
                [x, y].map(|step| 10.0 * f64::from(step) / f64::from(STEPS) + 1.6 * (random.f64() - 0.5));
            write!(svg, "{x:.3},{y:.3} ").unwrap();
        }
        svg.push_str(r#"Z"/>"#);
    }
    svg + "</svg>"
}

pub fn network(svg: &str) -> graver::curves::Network {
    import::read_svg(svg.as_bytes(), "map", &import::Options::default()).unwrap().network
}

/// Reads and encodes a map, with a texel to a px.
fn open(svg: &str) -> graver::FeatureMap {
    let network = network(svg);
    let mut settings = Settings::new(2.0);
    settings.grid = network.page().width as u32;
    encode(&network, &settings).unwrap()
}

pub fn targets() {
    let (maps, case) = ([30_000, 3_000].map(map_of), "30,000 filled regions against 3,000");
    let times = medians(3, maps.iter().map(|svg| timed(|| open(svg))).collect());
    print_row("reading and encoding, time", case, [times[0], times[1]], "ms", Target::None);
    print_row(
        "the same, memory",
        case,
        maps.each_ref().map(|svg| peak_mebibytes(|| open(svg))),
        "MiB",
        Target::None,
    );
}

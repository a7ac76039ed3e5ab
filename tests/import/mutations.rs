//! Damaged files are read or refused, and never crash or stall a reader.

use graver::import::Options;

use crate::dxf_files::written;
use crate::dxf_geometry::dxf;
use crate::support::*;

const CASES: u64 = 400;
const ODD_NUMBERS: [&str; 12] =
    ["0", "-1", "1e-30", "1e30", "-3e38", "1e308", "NaN", "0.00001", "99999", "", "50", "7"];

fn mutate(file: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut file = file.to_vec();
    for _ in 0..random.u8(1..4) {
        let at = random.usize(..file.len());
        let end = file.len().min(at + random.usize(1..30));
        match random.u8(..8) {
            0 => file[at] = random.u8(..),
            1 => drop(file.drain(at..end)),
            2 => drop(file.splice(at..at, file[at..end].to_vec())),
            _ => {
                let start = at + file[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
                let end = start + file[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
                file.splice(start..end, random.choice(ODD_NUMBERS).unwrap().bytes());
            }
        }
    }
    file
}

fn assert_survives(name: &str, file: &[u8]) {
    let mut opened = 0;
    for seed in 0..CASES {
        match open(name, mutate(file, &mut fastrand::Rng::with_seed(seed)), &Options::default()) {
            Ok(drawing) => {
                let area = drawing.network.filled_area(false).unwrap();
                loops(&area);
                let segments = [curves(&drawing.network), area].concat();
                assert!(segments.iter().all(|segment| segment.to_quad().is_finite()), "seed {seed}");
                opened += 1;
            }
            // That refusal stands for a caught panic.
            Err(error) if error.to_string().contains("too intricate") => panic!("seed {seed}: {error}"),
            Err(error) => assert_refused(Err(error), name),
        }
    }
    assert!(opened > CASES / 10, "only {opened} cases got past the parser");
}

#[test]
fn mutated_svg() {
    let body = "<clipPath id='c'><circle cx='50' cy='50' r='42'/></clipPath>\
        <marker id='m' markerWidth='6' markerHeight='6'><path d='M0 0L6 3L0 6Z'/></marker>\
        <g id='g' clip-path='url(#c)' transform='matrix(1 0 0 1 2 3)'>\
        <path class='s' d='M5 5C90 10 10 90 95 95A20 30 15 1 0 40 40' stroke-dasharray='19 7' marker-end='url(#m)'/>\
        <path fill-rule='evenodd' d='M10 20Q80 5 70 70T20 60L90 30Z'/></g>\
        <use href='#g' x='8' opacity='0.5'/><rect x='30' y='30' width='25' height='20' rx='6' fill='white'/>";
    assert_survives("a.svg", svg(body).as_bytes());
}

#[test]
fn mutated_dxf() {
    let file = dxf(
        "0 LAYER 2 A 62 7",
        "0 BLOCK 2 B 10 1 0 ARC 10 2 40 3 50 10 51 200 230 -1 0 ELLIPSE 11 4 21 1 40 0.5 41 1 42 5 0 ENDBLK",
        "0 INSERT 2 B 41 2 50 30 70 2 44 9 0 LWPOLYLINE 70 1 10 0 20 0 42 2 10 4 20 1 42 -1 10 5 20 7 \
         0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 3 41 1 10 3 20 0 10 3 20 3 10 0 20 3 \
         0 SPLINE 12 1 11 0 21 0 11 3 21 4 11 6 21 0",
    );
    assert_survives("a.dxf", file.as_bytes());
    assert_survives("binary.dxf", &written(dxf::enums::AcadVersion::R2013, true));
}

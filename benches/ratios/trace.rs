//! The tracer's time and memory, on a net of cracks in grainy plaster.

use graver::Progress;
use graver::generate::trace::{Graph, Options, Photograph, trace};
use image::DynamicImage;

use super::encoding::timed;
use super::memory::peak_mebibytes;
use super::photographs::plaster;
use super::{Target, medians, print_row};

const MEGAPIXEL_MS: f64 = 2000.0;
/// 2 GB.
const MAX_MEBIBYTES: f64 = 2e9 / (1 << 20) as f64;

fn picture(width: i32, height: i32) -> DynamicImage {
    DynamicImage::from(plaster(width, height, 0).0.to_image()).into_rgb8().into()
}

fn traced(photograph: &Photograph) -> Graph {
    trace(photograph, &Options::default(), &Progress::default()).unwrap()
}

pub fn targets() {
    let [one, ten] = [(1250, 800), (4000, 2500)].map(|size| Photograph::from_image(picture(size.0, size.1)));
    let times = medians(3, vec![timed(|| traced(&one)), timed(|| traced(&ten))]);
    print_row("tracing, against 2 s", "1 megapixel", [times[0], MEGAPIXEL_MS], "ms", Target::AtMost(1.0));
    print_row(
        "tracing, 10 megapixels against 1",
        "plaster",
        [times[1], times[0]],
        "ms",
        Target::AtMost(12.0),
    );
    let large = picture(6000, 4000);
    // The copy counts the photograph itself.
    let peak = peak_mebibytes(|| traced(&Photograph::from_image(large.clone())));
    let case = "24 megapixels";
    print_row("tracing's heap, against 2 GB", case, [peak, MAX_MEBIBYTES], "MiB", Target::AtMost(1.0));
}

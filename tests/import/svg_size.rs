//! How large a drawing in px is.

use graver::Progress;
use graver::import::{self, Drawing, Interpretation, Options};

use crate::support::*;

const ILLUSTRATOR: &str = "<!-- Generator: Adobe Illustrator 27.1.0, SVG Export Plug-In -->";

fn read_at(prolog: &str, size: &str, dpi: Option<f64>) -> Drawing {
    let file = format!(
        "{prolog}<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 144 72' {size}>\
         <path d='M36 36H108' stroke='red'/></svg>"
    );
    let mut interpretation = Interpretation::default();
    interpretation.dpi = dpi;
    import::read_svg_as(file.as_bytes(), "a.svg", &Options::default(), &interpretation, &Progress::default())
        .unwrap()
}

#[test]
fn dpi_scales_only_a_page_without_a_physical_unit() {
    for size in ["", "width='144px' height='72px'", "width='100%'"] {
        let drawing = read_at(ILLUSTRATOR, size, Some(72.0));
        assert_eq!((drawing.network.page().width, drawing.warnings.len()), (192.0, 0));
        assert_traces(drawing.network.strokes(), &path("M48 48H144"), 1e-4);
    }
    let physical = read_at("", "width='1in'", Some(72.0));
    assert!(physical.network.page().width == 96.0 && physical.warnings[0].contains("`dpi` was ignored"));
}

#[test]
fn an_illustrator_file_in_px_is_told_its_likely_size() {
    for (prolog, root) in [(ILLUSTRATOR, ""), ("", "id='Layer_1' data-name='Layer 1'")] {
        let drawing = read_at(prolog, root, None);
        assert_eq!(drawing.network.page().width, 144.0);
        assert!(drawing.warnings[0].contains("50.8 mm") && drawing.warnings[0].contains("`dpi` 72"));
    }
    assert_eq!(read_at(ILLUSTRATOR, "width='2in'", None).warnings, [""; 0]);
    assert_eq!(read_at("", "", None).warnings, [""; 0]);
}

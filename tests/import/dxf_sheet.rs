//! Reads DXF entities on a sheet of a known size, so that results compare in the drawing's own units.

use graver::curves::Segment;
use graver::import::Options;
use graver::kurbo::{Affine, BezPath, Point, Shape};

use crate::dxf_geometry::dxf;
use crate::support::*;

/// A table entry: 2 drawn, 1 left out.
pub const DASHED: &str = "0 LTYPE 2 Dashed 73 2 40 3 49 2 49 -1";
/// Two short lines that span the sheet from -50 to 50.
const CORNERS: &str = "0 LINE 10 -50 20 -50 11 -49 21 -50 0 LINE 10 49 20 50 11 50 21 50";

pub struct Sheet {
    /// What is engraved also when areas are raised.
    pub strokes: Vec<Segment>,
    pub outlines: Vec<Segment>,
    /// The boundary of what is raised.
    pub raised: BezPath,
    pub warnings: Vec<String>,
}

/// As `dxf`, with the sheet's corners. An underscore stands for a space within a value.
pub fn sheet_file(tables: &str, blocks: &str, entities: &str) -> String {
    dxf(tables, blocks, &format!("{entities} {CORNERS}")).replace('_', " ")
}

/// `file` with a `SPATIAL_FILTER` of these `values` for each `INSERT` that has `360 A1`.
pub fn clipped(file: &str, values: &str) -> String {
    let objects = format!(
        "SECTION 2 OBJECTS 0 DICTIONARY 5 A1 3 OTHER 360 FF 3 ACAD_FILTER 360 A2 0 DICTIONARY 5 A2 3 SPATIAL 350 A3 \
         0 SPATIAL_FILTER 5 A3 {values} 0 ENDSEC 0 EOF"
    );
    file.replace("EOF", &objects.split_whitespace().collect::<Vec<_>>().join("\n"))
}

impl Sheet {
    #[track_caller]
    pub fn of(entities: &str) -> Self {
        Self::read(&sheet_file("", "", entities))
    }

    #[track_caller]
    pub fn read(file: &str) -> Self {
        let drawing = open("sheet.dxf", file, &Options::default()).unwrap();
        let network = drawing.network;
        assert!((network.page().max_side() - 110.0 * 96.0).abs() < 1e-6, "something lies off the sheet");
        let from_page = Affine::translate((-55.0, 55.0)) * Affine::scale_non_uniform(1.0 / 96.0, -1.0 / 96.0);
        let placed = |segments: &[Segment]| {
            let placed = segments.iter().map(|&segment| from_page * segment);
            placed.filter(|segment| segment.to_quad().p0.y.abs() < 49.999).collect()
        };
        Self {
            strokes: placed(network.grooves()),
            outlines: placed(&network.area_edges()),
            raised: from_page * loops(&network.filled_area(false).unwrap()),
            warnings: drawing.warnings,
        }
    }

    pub fn is_raised(&self, x: f64, y: f64) -> bool {
        self.raised.winding(Point::new(x, y)) != 0
    }

    /// The raised area, and the length of the grooves beside it.
    #[track_caller]
    pub fn assert_measures(&self, area: f64, grooves: f64) {
        let found = (self.raised.area().abs(), length(&self.strokes));
        assert!(
            (found.0 - area).abs() < 0.01 && (found.1 - grooves).abs() < 0.01,
            "{found:?}, not {:?}",
            (area, grooves)
        );
    }
}

/// A `LINE` for each four numbers.
pub fn lines(ends: &[[f64; 4]]) -> String {
    ends.iter().map(|[x0, y0, x1, y1]| format!(" 0 LINE 10 {x0} 20 {y0} 11 {x1} 21 {y1} ")).collect()
}

/// The vertices of a square.
pub fn corners(x: f64, y: f64, side: f64) -> String {
    format!(" 10 {x} 20 {y} 10 {0} 20 {y} 10 {0} 20 {1} 10 {x} 20 {1} ", x + side, y + side)
}

pub fn square(x: f64, y: f64, side: f64) -> String {
    format!(" 0 LWPOLYLINE 70 1 {}", corners(x, y, side))
}

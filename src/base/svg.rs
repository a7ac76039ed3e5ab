//! Curves as stroked, unfilled SVG paths.

use std::io::{self, Write};
use std::path::Path;

use kurbo::{BezPath, PathEl, Point, Size};

use super::atomic::{write_atomically, write_error};
use crate::Result;

use super::files::require_extension;

/// Writes paths, each with its stroke's width in px, atomically. Equal points are written equal.
pub(crate) fn write_paths(
    path: &Path,
    page: Size,
    strokes: impl IntoIterator<Item = (BezPath, f64)>,
) -> Result<()> {
    require_extension(path, &["svg"])?;
    write_atomically(path, |file| {
        write_document(file, page, strokes).map_err(|cause| write_error(path, cause))
    })
}

// Numbers are written as f32, which is what readers of SVG keep.
fn write_document(
    file: &mut impl Write,
    page: Size,
    strokes: impl IntoIterator<Item = (BezPath, f64)>,
) -> io::Result<()> {
    let (width, height) = (page.width as f32, page.height as f32);
    writeln!(
        file,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
    )?;
    writeln!(file, r#"<g fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">"#)?;
    for (path, width_px) in strokes {
        write!(file, r#"<path stroke-width="{}" d=""#, width_px as f32)?;
        for element in path {
            match element {
                PathEl::MoveTo(to) => write_command(file, 'M', &[to]),
                PathEl::LineTo(to) => write_command(file, 'L', &[to]),
                PathEl::QuadTo(control, to) => write_command(file, 'Q', &[control, to]),
                PathEl::CurveTo(first, second, to) => write_command(file, 'C', &[first, second, to]),
                PathEl::ClosePath => write_command(file, 'Z', &[]),
            }?;
        }
        writeln!(file, r#""/>"#)?;
    }
    writeln!(file, "</g>\n</svg>")
}

fn write_command(file: &mut impl Write, letter: char, points: &[Point]) -> io::Result<()> {
    write!(file, "{letter}")?;
    for (index, point) in points.iter().enumerate() {
        write!(file, "{}{} {}", if index == 0 { "" } else { " " }, point.x as f32, point.y as f32)?;
    }
    Ok(())
}

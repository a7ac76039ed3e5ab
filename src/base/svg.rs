//! Curves as SVG paths. Numbers are written as f32, which is what readers of SVG keep.

use std::fmt;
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
    write_document(path, page, |file| {
        writeln!(file, r#"<g fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">"#)?;
        for (path, width_px) in strokes {
            writeln!(file, r#"<path stroke-width="{}" d="{}"/>"#, width_px as f32, PathData(&path))?;
        }
        writeln!(file, "</g>")
    })
}

/// Writes one black fill under the non-zero rule, atomically.
pub(crate) fn write_fill(path: &Path, page: Size, fill: &BezPath) -> Result<()> {
    write_document(path, page, |file| writeln!(file, r#"<path d="{}"/>"#, PathData(fill)))
}

fn write_document(
    path: &Path,
    page: Size,
    write_content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    require_extension(path, &["svg"])?;
    let (width, height) = (page.width as f32, page.height as f32);
    let write = |file: &mut dyn Write| {
        writeln!(
            file,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        write_content(file)?;
        writeln!(file, "</svg>")
    };
    write_atomically(path, |file| write(file).map_err(|cause| write_error(path, cause)))
}

/// Displays a path as the value of a `d` attribute.
pub(crate) struct PathData<'a>(pub &'a BezPath);

impl fmt::Display for PathData<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|element| match element {
            PathEl::MoveTo(to) => write_command(out, 'M', &[to]),
            PathEl::LineTo(to) => write_command(out, 'L', &[to]),
            PathEl::QuadTo(control, to) => write_command(out, 'Q', &[control, to]),
            PathEl::CurveTo(first, second, to) => write_command(out, 'C', &[first, second, to]),
            PathEl::ClosePath => write_command(out, 'Z', &[]),
        })
    }
}

fn write_command(out: &mut fmt::Formatter<'_>, letter: char, points: &[Point]) -> fmt::Result {
    write!(out, "{letter}")?;
    for (index, point) in points.iter().enumerate() {
        write!(out, "{}{} {}", if index == 0 { "" } else { " " }, point.x as f32, point.y as f32)?;
    }
    Ok(())
}

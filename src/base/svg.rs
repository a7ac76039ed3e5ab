//! Curves as SVG paths. Numbers are written as f32, which is what readers of SVG keep.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use kurbo::{BezPath, PathEl, Point, Size};

use super::atomic::{write_atomically, write_error};
use crate::Result;

use super::files::require_extension;

const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
/// Lists a path's width at each of its nodes, as shares of its stroke's. SVG has no widths that vary.
pub(crate) const WIDTH_SHARES: &str = "data-width-shares";

/// A path with its stroke's width.
pub(crate) struct SvgStroke {
    pub path: BezPath,
    pub width_px: f64,
    /// At each node, or none if the width is even.
    pub node_widths_px: Vec<f64>,
}

impl SvgStroke {
    pub fn even(path: BezPath, width_px: f64) -> Self {
        Self { path, width_px, node_widths_px: Vec::new() }
    }

    pub fn varying(path: BezPath, mut node_widths_px: Vec<f64>) -> Self {
        let width_px = node_widths_px.iter().sum::<f64>() / node_widths_px.len() as f64;
        if node_widths_px.array_windows().all(|[one, next]| one == next) {
            node_widths_px.clear();
        }
        Self { path, width_px, node_widths_px }
    }
}

/// Writes strokes atomically, in groups that are Inkscape layers if they have names. Equal points are written equal.
pub(crate) fn write_layers(
    path: &Path,
    page: Size,
    layers: impl IntoIterator<Item = (Option<String>, impl IntoIterator<Item = SvgStroke>)>,
) -> Result<()> {
    write_document(path, page, |file| {
        let mut ids = 1..;
        for (name, strokes) in layers {
            write!(file, "<g ")?;
            if let Some(name) = name {
                let plain = |letter: char| letter.is_alphanumeric() || letter == ' ';
                let escaped = |letter: char| {
                    if plain(letter) { letter.into() } else { format!("&#{};", u32::from(letter)) }
                };
                let name: String = name
                    .chars()
                    .filter(|&letter| !letter.is_control() && !matches!(letter, '\u{FFFE}' | '\u{FFFF}'))
                    .map(escaped)
                    .collect();
                write!(
                    file,
                    r#"xmlns:inkscape="{INKSCAPE}" inkscape:groupmode="layer" inkscape:label="{name}" "#
                )?;
            }
            writeln!(file, r#"fill="none" stroke="black" stroke-linecap="round" stroke-linejoin="round">"#)?;
            for SvgStroke { path, width_px, node_widths_px } in strokes {
                write!(file, r#"<path stroke-width="{}" d="{}""#, width_px as f32, PathData(&path))?;
                if !node_widths_px.is_empty() {
                    let shares =
                        Vec::from_iter(node_widths_px.iter().map(|px| format!("{:.3}", px / width_px)))
                            .join(" ");
                    write!(file, r#" id="curve-{}" {WIDTH_SHARES}="{shares}""#, ids.next().unwrap_or(0))?;
                }
                writeln!(file, "/>")?;
            }
            writeln!(file, "</g>")?;
        }
        Ok(())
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

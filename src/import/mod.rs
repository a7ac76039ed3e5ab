//! Reads drawings and sets text, giving the curves that their picture shows.

mod dxf;

pub(crate) mod environment;
mod fonts;
pub(crate) mod image;
mod limits;
pub(crate) mod mesh;
mod options;
mod pdf;
mod svg;
mod text;
mod tiff;

use std::path::Path;

use kurbo::{Affine, Rect, Size};

use crate::base::files::{self, FileKind};
use crate::base::guard;
use crate::base::message::{Outcome, Warnings, listed, one_line};
use crate::curves::linework::Linework;
use crate::curves::{Artwork, Contents, Network};
use crate::{Colour, Error, Progress, Result, Setting};
use options::Request;
pub use options::{Hidden, Interpretation, Options, Unit};
pub(crate) use text::FONT_SIZE_PX;

/// A drawing that has been read.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// Its curves. There is at least one, and all are finite.
    pub network: Network,
    /// One line for each kind of thing that was left out or replaced.
    pub warnings: Vec<String>,
}

/// Opens an `.svg`, `.svgz`, `.dxf`, `.pdf` or `.ai` file, going by its extension in any letter case.
/// No file that the drawing points to is opened.
///
/// # Errors
/// [`Error::Read`] if the file is missing, of another kind, damaged, past a limit or without curves.
pub fn open_drawing(path: &Path, options: &Options) -> Result<Drawing> {
    open_drawing_as(path, options, &Interpretation::default(), &Progress::default())
}

/// As [`open_drawing`], under an [`Interpretation`] and for work that another thread may cancel.
pub fn open_drawing_as(
    path: &Path,
    options: &Options,
    interpretation: &Interpretation,
    progress: &Progress,
) -> Result<Drawing> {
    let name = path.display().to_string();
    let extension = files::extension(path);
    let refuse =
        |cause: &str| Error::read(&name, format!("{cause}; give an .svg, .svgz, .dxf, .pdf or .ai drawing"));
    let bytes = || files::read_file(path).map_err(|cause| Error::read(&name, cause));
    let request = Request { options, interpretation, progress };
    let reader: Reader = match extension.as_str() {
        "svg" | "svgz" => svg::read,
        "dxf" => return read_with(dxf::read, &bytes()?, &name, request),
        "pdf" | "ai" => pdf::read,
        _ if path.is_dir() => return Err(refuse("it is a folder")),
        _ if FileKind::of(path) == Some(FileKind::Photograph) => {
            return Err(Error::read(
                &name,
                format!("it is a bitmap, which has no curves; {}", how_to_trace()),
            ));
        }
        "" => return Err(refuse("it has no extension")),
        other => return Err(refuse(&format!(".{other} files are not supported"))),
    };
    read_with(reader, &bytes()?, &name, request)
}

/// Reads SVG or SVGZ from memory. `name` stands for the file in messages.
///
/// # Errors
/// [`Error::Read`] if the drawing is damaged, past a limit or without curves.
pub fn read_svg(bytes: &[u8], name: &str, options: &Options) -> Result<Drawing> {
    read_svg_as(bytes, name, options, &Interpretation::default(), &Progress::default())
}

/// As [`read_svg`], under an [`Interpretation`] and for work that another thread may cancel.
pub fn read_svg_as(
    bytes: &[u8],
    name: &str,
    options: &Options,
    interpretation: &Interpretation,
    progress: &Progress,
) -> Result<Drawing> {
    read_with(svg::read, bytes, name, Request { options, interpretation, progress })
}

/// Sets `text` as filled outlines, 100 px to the em, with its lines centred on a page that fits them.
///
/// `font` is an installed family, a face such as `Inter Bold`, or a font file. Without one the text
/// is set in a sans serif, which is built in if none is installed. Characters that the font lacks
/// come from other installed fonts.
///
/// # Errors
/// [`Error::Read`] if the font cannot be found or read, or the text is blank or past its limit.
pub fn set_text(text: &str, font: Option<&str>) -> Result<Drawing> {
    set_text_with_progress(text, font, &Progress::default())
}

pub(crate) fn set_text_with_progress(text: &str, font: Option<&str>, progress: &Progress) -> Result<Drawing> {
    let fonts = match font {
        Some(font) => {
            fonts::Fonts::only(font).map_err(|cause| Error::read(format!("the font {font}"), cause))?
        }
        None => fonts::Fonts::default(),
    };
    build("the text", progress, |warnings| text::set(text, &fonts, warnings, progress))
}

type Reader<T = Artwork> = fn(&[u8], Request, &mut Warnings) -> Outcome<T>;

/// What a reader makes of a file.
trait Content: Send {
    /// The network, and the number of fills whose overlaps could not be resolved.
    fn resolve(self, progress: &Progress) -> Outcome<(Network, usize)>;
}

impl Content for Artwork {
    fn resolve(self, progress: &Progress) -> Outcome<(Network, usize)> {
        self.into_network(progress)
    }
}

impl Content for Linework {
    fn resolve(self, progress: &Progress) -> Outcome<(Network, usize)> {
        self.into_network(progress)
    }
}

/// The remedy for a bitmap.
fn how_to_trace() -> String {
    format!("find its lines with graver trace, adding {} for the shapes of a logo", Setting::Outlines)
}

/// A page that holds `extents` with a margin for the profile, and the shift onto it.
fn page_around(extents: Rect) -> Outcome<(Size, Affine)> {
    /// As a share of the longer side; five times the default width.
    const MARGIN: f64 = 0.05;
    let margin_px = MARGIN * extents.size().max_side();
    let page = extents.inflate(margin_px, margin_px);
    limits::check_page(page.size())?;
    Ok((page.size(), Affine::translate(-page.origin().to_vec2())))
}

fn read_with<T: Content>(reader: Reader<T>, bytes: &[u8], name: &str, request: Request) -> Result<Drawing> {
    request.interpretation.check()?;
    if bytes.trim_ascii().is_empty() {
        return Err(Error::read(name, "the file is empty; save the drawing again"));
    }
    build(name, request.progress, |warnings| reader(bytes, request, warnings))
}

/// Runs `read`, which may panic, and resolves what it gives into curves.
fn build<T: Content>(
    name: &str,
    progress: &Progress,
    read: impl FnOnce(&mut Warnings) -> Outcome<T> + Send,
) -> Result<Drawing> {
    let refuse = |cause: String| Error::read(name, one_line(&cause));
    let mut warnings = Warnings::default();
    let resolved = guard::catch_on_deep_stack(|| read(&mut warnings))
        .unwrap_or_else(|| {
            Err("it is damaged or too intricate to read; save it again in a plainer form".into())
        })
        .and_then(|content| content.resolve(progress));
    // Cancelled work gives up with whatever cause comes first.
    progress.check()?;
    let (network, unresolved_fills) = resolved.map_err(refuse)?;
    if unresolved_fills > 0 {
        warnings.add(format!("fills too tangled to resolve keep their inner lines: {unresolved_fills}"));
    }
    if network.strokes().is_empty() && network.outlines().is_empty() {
        return Err(refuse(warnings.no_curves("put a visible stroke or fill on the page")));
    }
    if network.lies_off_page() {
        warnings.add("nearly all curves lie off the page; fit the page to the drawing to show them");
    }
    Ok(Drawing { network, warnings: warnings.0 })
}

/// The refusal of a layer that is not among `known`.
fn no_such_layer(name: &str, known: &[&str]) -> String {
    match known {
        [] => format!("it has no layer \"{name}\", nor any other; leave out {}", Setting::Layer),
        _ => format!("it has no layer \"{name}\"; choose from {}", listed(known)),
    }
}

/// Refuses a colour that the drawing does not have.
fn check_colour(colour: Option<Colour>, contents: &Contents, is_found: bool) -> Outcome<()> {
    match colour.filter(|_| !is_found) {
        Some(colour) => Err(format!(
            "nothing in it is {colour}; use a {} among {}",
            Setting::Colour,
            listed(contents.colours.iter().map(Colour::to_string))
        )),
        None => Ok(()),
    }
}

//! Reads drawings and sets text, giving the curves that their picture shows.

mod dxf;
mod encoding;
mod fonts;
pub(crate) mod image;
mod limits;
pub(crate) mod mesh;
mod svg;
mod text;

use std::path::Path;

use kurbo::{Affine, Rect, Size};

use crate::curves::{Artwork, Network, guard};
use crate::{Error, Result};

/// What becomes of curves that lie under a later opaque fill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hidden {
    /// They are cut away, as in the picture.
    #[default]
    Remove,
    /// They stay whole.
    Keep,
}

named_choices!(Hidden, "way to treat hidden curves", { Remove => "remove", Keep => "keep" });

/// Which curves to take from a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// What becomes of covered curves.
    pub hidden: Hidden,
    /// The layers to read, even if they are switched off: Inkscape labels, ids or DXF layer names.
    /// If empty, everything that is displayed is read.
    pub layers: Vec<String>,
}

/// A drawing that has been read.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// Its curves. There is at least one, and all are finite.
    pub network: Network,
    /// One line for each kind of thing that was left out or replaced.
    pub warnings: Vec<String>,
}

/// Opens an `.svg`, `.svgz` or `.dxf` file, going by its extension in any letter case. No file that
/// the drawing points to is opened.
///
/// # Errors
/// [`Error::Read`] if the file is missing, of another kind, damaged, past a limit or without curves.
pub fn open_drawing(path: &Path, options: &Options) -> Result<Drawing> {
    let name = path.display().to_string();
    let extension = crate::files::extension(path);
    let refuse = |cause: &str| Error::read(&name, format!("{cause}; give an .svg, .svgz or .dxf drawing"));
    let reader: Reader = match extension.as_str() {
        "svg" | "svgz" => svg::read,
        "dxf" => dxf::read,
        _ if path.is_dir() => return Err(refuse("it is a folder")),
        end if crate::files::PHOTOGRAPHS.contains(&end) => {
            return Err(Error::read(
                &name,
                "it is a bitmap, which has no curves; find its lines with graver trace",
            ));
        }
        "" => return Err(refuse("it has no extension")),
        other => return Err(refuse(&format!(".{other} files are not supported"))),
    };
    let bytes = limits::read_file(path).map_err(|cause| Error::read(&name, cause))?;
    read_with(reader, bytes, &name, options)
}

/// Reads SVG or SVGZ from memory. `name` stands for the file in messages.
///
/// # Errors
/// [`Error::Read`] if the drawing is damaged, past a limit or without curves.
pub fn read_svg(bytes: &[u8], name: &str, options: &Options) -> Result<Drawing> {
    read_with(svg::read, bytes.to_vec(), name, options)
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
    let fonts = match font {
        Some(font) => {
            fonts::Fonts::only(font).map_err(|cause| Error::read(format!("the font {font}"), cause))?
        }
        None => fonts::Fonts::default(),
    };
    let text = text.to_owned();
    build("the text", move |warnings| text::set(&text, &fonts, warnings))
}

/// A text file in any of the encodings that drawings may have.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let bytes = limits::read_file(path).map_err(|cause| Error::read(path.display(), cause))?;
    let mut guesses = Warnings::default();
    let text = encoding::decode(&bytes, None, &mut guesses);
    if !guesses.0.is_empty() {
        return Err(Error::read(path.display(), "it is not UTF-8 or UTF-16 text; save it as UTF-8"));
    }
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}

/// A value, or the cause of a refusal with its mend, to follow "cannot read FILE: ".
type Outcome<T> = std::result::Result<T, String>;
type Reader = fn(&[u8], &Options, &mut Warnings) -> Outcome<Artwork>;

/// Warnings in the order they arose, each once.
#[derive(Default)]
struct Warnings(Vec<String>);

impl Warnings {
    fn add(&mut self, warning: impl AsRef<str>) {
        let warning = one_line(warning.as_ref());
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// The refusal of a drawing without curves. The warnings often say why it has none.
    fn no_curves(&self, mend: &str) -> String {
        let left_out = if self.0.is_empty() { String::new() } else { format!(" ({})", self.0.join("; ")) };
        format!("it shows no curves{left_out}; {mend}")
    }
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

fn read_with(reader: Reader, bytes: Vec<u8>, name: &str, options: &Options) -> Result<Drawing> {
    if bytes.trim_ascii().is_empty() {
        return Err(Error::read(name, "the file is empty; save the drawing again"));
    }
    let options = options.clone();
    build(name, move |warnings| reader(&bytes, &options, warnings))
}

/// Runs `read` under guard and resolves what it gives into curves.
fn build(
    name: &str,
    read: impl FnOnce(&mut Warnings) -> Outcome<Artwork> + Send + 'static,
) -> Result<Drawing> {
    let refuse = |cause: String| Error::read(name, one_line(&cause));
    let (artwork, mut warnings) = guard::run(limits::READING_TIME, move || {
        let mut warnings = Warnings::default();
        (read(&mut warnings), warnings)
    })
    .ok_or_else(|| {
        refuse("it is damaged or too intricate to read; save it again in a plainer form".into())
    })?;
    let (network, unresolved_fills) = artwork.and_then(Artwork::into_network).map_err(refuse)?;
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

/// Messages quote the file, which may hold line breaks and terminal escapes.
fn one_line(message: &str) -> String {
    message.replace(char::is_control, " ")
}

/// The first few of `names`, shortened and joined for a message.
fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    const MOST_NAMES: usize = 12;
    const MOST_CHARS: usize = 60;
    let mut names = names.into_iter();
    let shorten = |name: T| name.as_ref().chars().take(MOST_CHARS).collect::<String>();
    let shown = names.by_ref().take(MOST_NAMES).map(shorten).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// The refusal of a `--layer` that is not among `known`.
fn no_such_layer(name: &str, known: &[&str]) -> String {
    match known {
        [] => format!("it has no layer \"{name}\", nor any other; leave out --layer"),
        _ => format!("it has no layer \"{name}\"; choose from {}", listed(known)),
    }
}

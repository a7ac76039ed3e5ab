//! PDF, and Illustrator files that hold one. hayro interprets a page, what it paints is written as SVG,
//! and the SVG reader does the rest.

mod device;
mod expansion;
mod markup;
mod shading;
mod unpacking;

use std::sync::{Arc, Mutex};

use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::{LoadPdfError, Pdf};
use hayro_interpret::{Context, InterpreterCache, InterpreterSettings, InterpreterWarning, TransformExt};
use kurbo::Size;

use super::{Request, how_to_trace, no_such_layer, svg};
use crate::base::guard;
use crate::base::message::{Outcome, Warnings};
use crate::curves::Artwork;
use crate::{Progress, Setting};
use device::Painter;

const DAMAGED: &str = "the PDF is damaged; save or download it again";
/// Without its spaces, from the notice that Illustrator puts on the page in place of the art.
const ILLUSTRATOR_NOTICE: &str = "savedwithoutPDFContent";

pub(super) fn read(bytes: &[u8], request: Request, warnings: &mut Warnings) -> Outcome<Artwork> {
    let text = page_as_svg(&open(bytes)?, request, warnings)?;
    svg::read(text.as_bytes(), request, warnings)
}

fn open(bytes: &[u8]) -> Outcome<Pdf> {
    let last = |bytes: &[u8], word: &[u8]| bytes.windows(word.len()).rposition(|found| found == word);
    // Readers accept other data before the header.
    if last(&bytes[..bytes.len().min(1024)], b"%PDF-").is_none() {
        const EPS_WITH_PREVIEW: [u8; 4] = [0xC5, 0xD0, 0xD3, 0xC6];
        return Err(if bytes.starts_with(b"%!") || bytes.starts_with(&EPS_WITH_PREVIEW) {
            "it is PostScript, as from Illustrator 8 or older; save it as PDF or SVG, or convert it with ps2pdf"
        } else {
            "it is not a PDF; export it as PDF or SVG"
        }
        .into());
    }
    // hayro would make what it can of the first part, without a word.
    let tail = &bytes[last(bytes, b"endobj").unwrap_or(0)..];
    if last(tail, b"%%EOF").or(last(tail, b"trailer")).or(last(tail, b"startxref")).is_none() {
        return Err("the file is cut short; save or download it again".into());
    }
    unpacking::check_structure(bytes)?;
    Pdf::new(bytes.to_vec()).map_err(|error| match error {
        LoadPdfError::Decryption(_) => "it is encrypted; save a copy that opens without a password".into(),
        LoadPdfError::Invalid => DAMAGED.into(),
    })
}

fn page_as_svg(pdf: &Pdf, request: Request, warnings: &mut Warnings) -> Outcome<String> {
    let (number, count) = (request.interpretation.page, pdf.pages().len());
    let page = pdf.pages().get(number as usize - 1).ok_or_else(|| match count {
        0 => DAMAGED.into(),
        _ => format!("it has no page {number}; use a {} from 1 to {count}", Setting::Page),
    })?;
    if count > 1 {
        warnings.add(format!("page {number} of {count} was read; choose another with {}", Setting::Page));
    }
    expansion::check(pdf, page, warnings)?;
    let painter = paint(page, request.progress, warnings)?;

    if painter.first_letters.contains(ILLUSTRATOR_NOTICE) {
        return Err("it was saved without its PDF part; save it with Create PDF Compatible File on".into());
    }
    if painter.images > 0 {
        if !painter.has_art {
            return Err(format!("page {number} is only a bitmap; save that as PNG, and {}", how_to_trace()));
        }
        warnings.add(format!("images give no curves and were left out: {}", painter.images));
    }
    let layers: Vec<&str> = painter.markup.layer_names().collect();
    if let Some(unknown) = request.options.layers.iter().find(|name| !layers.contains(&name.as_str())) {
        return Err(no_such_layer(unknown, &layers));
    }
    painter.warnings.iter().for_each(|warning| warnings.add(warning));
    let pt_per_unit = page.raw().get::<f64>(b"UserUnit").filter(|&unit| unit > 0.0).unwrap_or(1.0);
    Ok(painter.markup.into_document(pt_per_unit))
}

fn paint<'p>(page: &Page, progress: &'p Progress, warnings: &mut Warnings) -> Outcome<Painter<'p>> {
    let (width, height) = page.render_dimensions();
    let size = Size::new(width.into(), height.into());
    let faults = Arc::default();
    let cache = InterpreterCache::new();
    let page_from_user = page.initial_transform(true).to_kurbo();
    let mut context = Context::new(page_from_user, size.to_rect(), &cache, page.xref(), settings(&faults));
    let mut painter = Painter::new(size, progress);
    guard::catch(|| hayro_interpret::interpret_page(page, &mut context, &mut painter))
        .ok_or_else(|| painter.refusal.take().unwrap_or(DAMAGED.into()))?;

    faults.lock().map_err(|_| DAMAGED)?.0.iter().for_each(|warning| warnings.add(warning));
    Ok(painter)
}

/// The interpreter then reports to `faults`.
fn settings(faults: &Arc<Mutex<Warnings>>) -> InterpreterSettings {
    let faults = faults.clone();
    let report = move |warning| {
        let Ok(mut faults) = faults.lock() else { return };
        faults.add(match warning {
            InterpreterWarning::UnsupportedFont => {
                "text in a font that cannot be read was replaced or left out; convert it to outlines"
            }
            _ => "an annotation or image that cannot be read was left out",
        });
    };
    InterpreterSettings { warning_sink: Arc::new(report), ..InterpreterSettings::default() }
}

//! Measures what streams unpack to, since hayro unpacks them without a limit.

use std::borrow::Cow;
use std::io::{self, Read};

use flate2::read::{DeflateDecoder, ZlibDecoder};
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::{Array, Dict, FromBytes, Name, Object, Stream};
use weezl::decode::Decoder;
use weezl::{BitOrder, LzwStatus};

use crate::base::files::{self, MAX_BYTES};
use crate::base::message::Outcome;

/// Checks the streams of objects and of cross-references, which hayro unpacks as it opens a file, and keeps.
pub(super) fn check_structure(file: &[u8]) -> Outcome<()> {
    let mut bytes = 0;
    for start in (3..file.len()).filter(|&end| file[..end].ends_with(b"obj")) {
        let object = file[start..].trim_ascii_start();
        let kind = Dict::from_bytes(object).and_then(|dict| dict.get::<Name>(b"Type"));
        if matches!(kind.as_deref(), Some(b"ObjStm" | b"XRef"))
            && let Some(stream) = Stream::from_bytes(object)
        {
            bytes = within_limit(bytes + measure(&stream)?.bytes)?;
        }
    }
    Ok(())
}

/// What a stream unpacks to.
pub(super) struct Unpacked {
    pub bytes: usize,
    pub is_damaged: bool,
}

/// Refuses the stream if any of its filters gives more than the limit.
pub(super) fn measure(stream: &Stream) -> Outcome<Unpacked> {
    let (mut data, filters) = (stream.raw_data(), stream.filters());
    let mut unpacked = Unpacked { bytes: data.len(), is_damaged: false };
    for (stage, filter) in filters.iter().enumerate() {
        let parameters = parameters(stream.dict(), stage).unwrap_or_default();
        let name;
        (name, unpacked) = match filter {
            Filter::FlateDecode => ("Fl", inflated(&data)),
            Filter::LzwDecode => ("LZW", lzw_decoded(&data, parameters.get(b"EarlyChange") != Some(0_u8))),
            Filter::RunLengthDecode => ("RL", Unpacked { bytes: run_length_bytes(&data), ..unpacked }),
            Filter::Ascii85Decode => {
                let zero_words = data.iter().filter(|&&byte| byte == b'z').count();
                ("A85", Unpacked { bytes: (data.len() - zero_words) * 4 / 5 + 4 * zero_words, ..unpacked })
            }
            Filter::AsciiHexDecode => ("AHx", Unpacked { bytes: data.len() / 2, ..unpacked }),
            Filter::Crypt => continue,
            // The others hold images, which are never decoded.
            _ => break,
        };
        within_limit(unpacked.bytes)?;
        if stage + 1 < filters.len() {
            let Some(next) = decoded(&data, name, &parameters) else {
                return Ok(Unpacked { is_damaged: true, ..unpacked });
            };
            data = Cow::Owned(next);
        }
    }
    Ok(unpacked)
}

fn within_limit(bytes: usize) -> Outcome<usize> {
    if bytes > MAX_BYTES { Err(files::too_large("unpacked, it")) } else { Ok(bytes) }
}

fn parameters<'a>(stream: &Dict<'a>, stage: usize) -> Option<Dict<'a>> {
    let all: Object = stream.get(b"DP").or_else(|| stream.get(b"DecodeParms"))?;
    all.clone().into_array().map_or(Some(all), |all: Array| all.iter().nth(stage))?.into_dict()
}

/// hayro applies a single filter only as part of a stream.
fn decoded(data: &[u8], filter: &str, parameters: &Dict) -> Option<Vec<u8>> {
    let head = format!("<</Filter/{filter}/Length {}/DecodeParms", data.len());
    let parameters = if parameters.is_empty() { b"<<>>" } else { parameters.data() };
    let stream = [head.as_bytes(), parameters, b">>stream\n", data, b"\nendstream"].concat();
    Some(Stream::from_bytes(&stream)?.decoded_data().ok()?.into_owned())
}

// Each of these counts no further than just past the limit.

fn inflated(data: &[u8]) -> Unpacked {
    const MOST: u64 = MAX_BYTES as u64 + 1;
    let count = |reader: &mut dyn Read| {
        let mut limited = reader.take(MOST);
        let is_damaged = io::copy(&mut limited, &mut io::sink()).is_err();
        Unpacked { bytes: (MOST - limited.limit()) as usize, is_damaged }
    };
    match count(&mut ZlibDecoder::new(data)) {
        // hayro also takes data without zlib's header.
        Unpacked { bytes: 0, is_damaged: true } => count(&mut DeflateDecoder::new(data)),
        unpacked => unpacked,
    }
}

fn lzw_decoded(mut data: &[u8], changes_early: bool) -> Unpacked {
    let new = if changes_early { Decoder::with_tiff_size_switch } else { Decoder::new };
    let (mut decoder, mut buffer, mut bytes) = (new(BitOrder::Msb, 8), vec![0; 1 << 16], 0);
    loop {
        let step = decoder.decode_bytes(data, &mut buffer);
        (data, bytes) = (&data[step.consumed_in..], bytes + step.consumed_out);
        if bytes > MAX_BYTES || !matches!(step.status, Ok(LzwStatus::Ok)) {
            return Unpacked { bytes, is_damaged: step.status.is_err() };
        }
    }
}

fn run_length_bytes(mut data: &[u8]) -> usize {
    let mut bytes = 0;
    while let Some((&code, rest)) = data.split_first().filter(|&(&code, _)| code != 128 && bytes <= MAX_BYTES)
    {
        let code = usize::from(code);
        let (read, written) = if code < 128 { (code + 1, code + 1) } else { (1, 257 - code) };
        (data, bytes) = (rest.get(read..).unwrap_or_default(), bytes + written);
    }
    bytes
}

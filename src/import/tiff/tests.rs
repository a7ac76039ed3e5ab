//! Files put together by hand from TIFF 6.0 and ITU-T T.4.

use super::Tiff;

/// A big-endian file of one strip, with the given tags as shorts.
fn file([width, height]: [u16; 2], tags: &[(u16, &[u16])], strip: &[u8]) -> Vec<u8> {
    let (width, height, length) = ([width], [height], [strip.len() as u16]);
    let mut tags = [tags, &[(256, &width), (257, &height), (273, &[8]), (279, &length)]].concat();
    tags.sort();
    let (mut bytes, mut directory) = ([b"MM\0*\0\0\0\0", strip].concat(), vec![tags.len() as u16]);
    for (tag, values) in tags {
        directory.extend([tag, 3, 0, values.len() as u16]);
        directory.extend(match *values {
            [one] => [one, 0],
            [one, two] => [one, two],
            _ => [0, bytes.len() as u16],
        });
        bytes.extend(values.iter().flat_map(|value| value.to_be_bytes()));
    }
    let start = bytes.len() as u32;
    bytes[4..8].copy_from_slice(&start.to_be_bytes());
    bytes.extend(directory.into_iter().chain([0, 0]).flat_map(u16::to_be_bytes));
    bytes
}

fn pixels(file: &[u8]) -> Option<Vec<[u8; 4]>> {
    Some(Tiff::open(file)?.decode()?.to_rgba8().pixels().map(|pixel| pixel.0).collect())
}

#[test]
fn a_palette_of_two_bits() {
    let map = [0, 0xFFFF, 0, 0x8080, 0, 0, 0xFFFF, 0x4040, 0, 0, 0, 0x2020];
    let file = file([3, 1], &[(258, &[2]), (262, &[3]), (320, &map)], &[0b11_01_10_00]);
    assert_eq!(pixels(&file).unwrap(), [[128, 64, 32, 255], [255, 0, 0, 255], [0, 255, 0, 255]]);
}

#[test]
fn grey_with_plain_or_premultiplied_alpha() {
    let grey = |kind, extra| {
        pixels(&file([1, 1], &[(258, &[8, 8]), (262, &[kind]), (277, &[2]), (338, &[extra])], &[40, 51]))
    };
    assert_eq!(grey(1, 2).unwrap(), [[40, 40, 40, 51]]);
    assert_eq!(grey(1, 1).unwrap(), [[200, 200, 200, 51]]);
    assert_eq!(grey(0, 2).unwrap(), [[215, 215, 215, 51]]);
}

#[test]
fn ycbcr_whole_or_subsampled() {
    let ycbcr = |size, block: &[u16], strip: &[u8]| {
        pixels(&file(size, &[(258, &[8; 3]), (262, &[6]), (277, &[3]), (530, block)], strip)).unwrap()
    };
    // JFIF's formulas give 100 + 1.402 * 50, 100 + 0.344 * 28 - 0.714 * 50 and 100 - 1.772 * 28.
    let orange = [170, 74, 50, 255];
    assert_eq!(ycbcr([1, 1], &[1, 1], &[100, 100, 178]), [orange]);
    let grey = |value| [value, value, value, 255];
    let blocks = [1, 2, 3, 4, 128, 128, 100, 0, 100, 0, 100, 178];
    assert_eq!(ycbcr([3, 2], &[2, 2], &blocks), [grey(1), grey(2), orange, grey(3), grey(4), orange]);
}

#[test]
fn fax_in_each_coding_and_bit_order() {
    // Two rows of 2 white, 3 black and 3 white pixels.
    let (row, eol) = ("0111101000", "000000000001");
    let codings = [
        (2, 0, format!("{row}000000{row}")),
        (3, 0, format!("{eol}{row}{eol}{row}")),
        (3, 1, format!("{eol}1{row}{eol}0111")),
        (4, 0, "0010111101111".to_owned()),
    ];
    let expected = [255, 255, 0, 0, 0, 255, 255, 255].map(|grey| [grey, grey, grey, 255]).repeat(2);
    for (compression, options, bits) in codings {
        for order in [1, 2] {
            let pack = |bits: &[u8]| {
                let byte: u8 = bits.iter().enumerate().map(|(index, bit)| (bit - b'0') << index).sum();
                if order == 1 { byte.reverse_bits() } else { byte }
            };
            let strip: Vec<u8> = bits.as_bytes().chunks(8).map(pack).collect();
            let tags: [(u16, &[u16]); 4] =
                [(259, &[compression]), (262, &[0]), (266, &[order]), (292, &[options])];
            assert_eq!(pixels(&file([8, 2], &tags, &strip)).as_ref(), Some(&expected), "{bits}");
            assert_eq!(pixels(&file([8, 9], &tags, &strip)), None, "{bits} is too short");
        }
    }
}

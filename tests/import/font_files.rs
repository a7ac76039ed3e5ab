//! Writes small TrueType fonts, of 1000 units to the em and 600 to the letter.

pub type Contour<'a> = &'a [(i16, i16)];

/// As big-endian 16-bit words.
fn words(values: impl IntoIterator<Item = i32>) -> Vec<u8> {
    values.into_iter().flat_map(|value| (value as u16).to_be_bytes()).collect()
}

fn glyph(contours: &[Contour]) -> Vec<u8> {
    let points = contours.concat();
    let ends = (1..=contours.len()).map(|count| contours[..count].concat().len() as i32 - 1);
    let steps = |coordinate: fn(&(i16, i16)) -> i16| {
        let previous = [0].into_iter().chain(points.iter().map(coordinate));
        words(points.iter().map(coordinate).zip(previous).map(|(now, before)| i32::from(now - before)))
    };
    let header = words([contours.len() as i32, 0, 0, 600, 700].into_iter().chain(ends).chain([0]));
    let mut bytes = [header, vec![1; points.len()], steps(|point| point.0), steps(|point| point.1)].concat();
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    bytes
}

fn names(strings: &[(i32, &str)]) -> Vec<u8> {
    let (mut records, mut storage) =
        (words([0, strings.len() as i32, 6 + 12 * strings.len() as i32]), Vec::new());
    for (id, string) in strings {
        records.extend(words([3, 1, 0x409, *id, 2 * string.len() as i32, storage.len() as i32]));
        storage.extend(words(string.bytes().map(i32::from)));
    }
    [records, storage].concat()
}

/// A weight from 400 to 900 with the instance "Heavy" at 900, where the last two of the first letter's
/// four points have moved 100 units to the right.
fn variation_tables(glyph_count: i32) -> [(&'static str, Vec<u8>); 2] {
    let axis = [0x7767, 0x6874, 400, 0, 400, 0, 900, 0, 0, 256];
    let fvar = words([1, 0, 16, 2, 1, 20, 1, 8].into_iter().chain(axis).chain([256, 0, 900, 0]));
    // One tuple with its peak, for all points; then runs of 8 steps in x and of 8 zeros in y.
    let deltas =
        [words([1, 10, 11, 0xA000, 0x4000]), vec![0, 7, 0, 0, 100, 100, 0, 0, 0, 0, 0x87, 0]].concat();
    let offsets = (0..=glyph_count).map(|glyph| if glyph < 2 { 0 } else { deltas.len() as i32 / 2 });
    let start = 22 + 2 * glyph_count;
    let header = words([1, 0, 1, 0, 0, start, glyph_count, 0, 0, start].into_iter().chain(offsets));
    [("fvar", fvar), ("gvar", [header, deltas].concat())]
}

/// `letters` are in the order of their code points. A missing character shows as a box.
pub fn font(family: &str, letters: &[(char, &[Contour])], is_variable: bool) -> Vec<u8> {
    let missing = glyph(&[&[(0, 0), (0, 700), (600, 700), (600, 0)]]);
    let glyphs: Vec<_> = [missing].into_iter().chain(letters.iter().map(|letter| glyph(letter.1))).collect();
    let count = glyphs.len() as i32;
    let groups = (1..).zip(letters).flat_map(|(id, letter)| [0, letter.0 as i32, 0, letter.0 as i32, 0, id]);
    let cmap = [0, 1, 3, 10, 0, 12, 12, 0, 0, 4 + 12 * count, 0, 0, 0, count - 1];
    let mut tables = vec![
        ("cmap", words(cmap.into_iter().chain(groups))),
        ("glyf", glyphs.concat()),
        ("head", words([1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 0, 1000].into_iter().chain([0; 17]))),
        ("hhea", words([1, 0, 800, -200].into_iter().chain([0; 13]).chain([count]))),
        ("hmtx", words((0..count).flat_map(|_| [600, 0]))),
        ("loca", words((0..=glyphs.len()).map(|index| glyphs[..index].concat().len() as i32 / 2))),
        ("maxp", words([1, 0, count, 99, 9].into_iter().chain([0; 11]))),
        ("name", names(&[(1, family), (6, &family.replace(' ', "")), (256, "Heavy")])),
    ];
    tables.extend(variation_tables(count).into_iter().filter(|_| is_variable));
    tables.sort();
    let (mut directory, mut data) = (words([1, 0, tables.len() as i32, 0, 0, 0]), Vec::new());
    for (tag, table) in &tables {
        directory.extend(tag.bytes());
        directory.extend(words([
            0,
            0,
            0,
            (12 + 16 * tables.len() + data.len()) as i32,
            0,
            table.len() as i32,
        ]));
        data.extend(table);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    [directory, data].concat()
}

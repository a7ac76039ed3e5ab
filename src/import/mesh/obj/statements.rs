//! The statements of OBJ and MTL files, whatever their encoding and line ends.

use std::borrow::Cow;

use crate::base::message::{Outcome, Warnings};
use crate::base::text::decode;

/// Calls `read` with the line number, the keyword in lower case and the rest of each statement. A remark may
/// still follow in the rest, because names may hold a `#`.
pub(super) fn for_each(bytes: &[u8], mut read: impl FnMut(usize, &str, &str) -> Outcome<()>) -> Outcome<()> {
    // Only names hold anything but ASCII, so a guess at the code page needs no warning.
    let text = decode(bytes, None, &mut Warnings::default());
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0' | '\u{1a}');
    let mut lines =
        text.lines().flat_map(|line| line.split('\r')).map(|line| line.trim_matches(is_blank)).zip(1..);
    while let Some((line, number)) = lines.next() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let mut statement = Cow::from(line);
        while statement.ends_with('\\') {
            let joined = statement.to_mut();
            joined.pop();
            joined.extend([" ", lines.next().map_or("", |(line, _)| line)]);
        }
        let (keyword, rest) = statement.split_once(char::is_whitespace).unwrap_or((&statement, ""));
        read(number, &keyword.to_ascii_lowercase(), rest.trim())?;
    }
    Ok(())
}

/// The words before any remark.
pub(super) fn words(rest: &str) -> impl Iterator<Item = &str> {
    // The one in 1.#QNAN starts no remark.
    let remark = rest.match_indices('#').map(|(at, _)| at).find(|&at| !rest[..at].ends_with('.'));
    rest[..remark.unwrap_or(rest.len())].split_whitespace()
}

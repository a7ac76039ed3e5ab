//! A stochastic, bracketed L-system, and its file.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::base::stored;
use crate::{Error, Result};

const FILE_VERSION: u32 = 1;
const MAX_STEPS: u32 = 200;

/// An L-system with the turtle that draws it. `docs/branches.md` lists the symbols.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Grammar {
    version: u32,
    /// The word that it starts from.
    pub axiom: String,
    /// How many times the rules are applied.
    pub steps: u32,
    /// Of a turn that gives none of its own.
    #[serde(rename = "angle")]
    pub angle_degrees: f64,
    /// Each line also turns at random, by up to this.
    #[serde(rename = "jitter")]
    pub jitter_degrees: f64,
    /// Each line turns back toward the first one's heading, by this share of the sine between them.
    pub tropism: f64,
    /// The first heading, clockwise from up.
    #[serde(rename = "heading")]
    pub heading_degrees: f64,
    /// Whether corners are rounded.
    pub smooth: bool,
    /// For each letter, the words that may replace it. All are equally likely.
    pub rules: BTreeMap<char, Vec<String>>,
}

impl Default for Grammar {
    fn default() -> Self {
        Self {
            version: FILE_VERSION,
            axiom: "X".into(),
            steps: 4,
            angle_degrees: 25.0,
            jitter_degrees: 0.0,
            tropism: 0.0,
            heading_degrees: 0.0,
            smooth: false,
            rules: BTreeMap::new(),
        }
    }
}

/// A symbol, and the number in parentheses after it.
pub(super) type Module = (char, Option<f64>);

impl Grammar {
    /// Reads a grammar file.
    pub fn open(path: &Path) -> Result<Self> {
        let grammar: Self = stored::read(path, "grammar", FILE_VERSION)?;
        grammar.check().map(|()| grammar).map_err(|cause| Error::read(path.display(), cause))
    }

    pub(super) fn check(&self) -> Result<()> {
        let numbers = [self.angle_degrees, self.jitter_degrees, self.tropism, self.heading_degrees];
        let fault = if self.steps > MAX_STEPS {
            format!("{} steps are too many; give up to {MAX_STEPS}", self.steps)
        } else if !numbers.iter().all(|number| number.abs() <= 360.0) {
            "an angle or the tropism is out of range; give from -360 to 360".into()
        } else if let Some((symbol, _)) =
            self.rules.iter().find(|(symbol, words)| !symbol.is_alphabetic() || words.is_empty())
        {
            format!("the rule for {symbol:?} is refused; a rule gives a letter one or more words")
        } else {
            return self
                .rules
                .values()
                .flatten()
                .chain([&self.axiom])
                .try_for_each(|word| modules(word).map(drop));
        };
        Err(Error::Invalid(fault))
    }
}

pub(super) fn modules(word: &str) -> Result<Vec<Module>> {
    let refuse =
        |cause: &str| Error::Invalid(format!("in {:?}, {cause}", word.chars().take(60).collect::<String>()));
    let (mut modules, mut depth, mut rest) = (Vec::new(), 0_u32, word.trim_start());
    while let Some(symbol) = rest.chars().next() {
        rest = &rest[symbol.len_utf8()..];
        let mut number = None;
        if let Some(after) = rest.strip_prefix('(') {
            let (text, after) = after.split_once(')').unwrap_or(("", after));
            let parsed = text.trim().parse().ok().filter(|number: &f64| (0.0..=1e6).contains(number));
            (number, rest) = (
                Some(parsed.ok_or_else(|| refuse("parentheses must hold one number of zero or more"))?),
                after,
            );
        }
        match symbol {
            '[' => depth += 1,
            ']' => {
                depth = depth.checked_sub(1).ok_or_else(|| refuse("a ] has no [; balance the brackets"))?
            }
            _ if symbol.is_alphabetic() || "+-|!>~".contains(symbol) => {}
            _ => return Err(refuse(&format!("{symbol:?} means nothing; use letters and + - | ! > ~ [ ]"))),
        }
        modules.push((symbol, number));
        rest = rest.trim_start();
    }
    if depth > 0 { Err(refuse("a [ has no ]; balance the brackets")) } else { Ok(modules) }
}

//! Applies a grammar's rules. What a letter becomes in so many steps is derived once, in a few variants, and shared
//! wherever it occurs (Kenwood, Gain and Marais 2014). So the size of the result is known before it is drawn.
//!
//! The paper shares only bracketed branches, and rewrites its rules to do so. Sharing every letter needs neither.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::grammar::{Grammar, Module, modules};
use crate::Result;

const VARIANTS: u32 = 12;

/// What the turtle does. Angles are clockwise, in radians.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Draw(f64),
    Move(f64),
    Turn(f64),
    Scale(f64),
    Mirror,
    Push,
    Pop,
    /// By its index in the words.
    Word(usize),
}

#[derive(Default)]
pub(super) struct Word {
    pub actions: Vec<Action>,
    /// Of each symbol, with the words within it written out.
    pub counts: BTreeMap<char, f64>,
    /// The same for all its actions.
    pub action_count: f64,
}

pub(super) struct Derivation<'a> {
    grammar: &'a Grammar,
    rules: BTreeMap<char, Vec<Vec<Module>>>,
    /// The axiom's is the last.
    pub words: Vec<Word>,
    /// By the letter, the steps that it has left and the variant.
    known: FxHashMap<(char, u32, u32), usize>,
    random: fastrand::Rng,
}

impl<'a> Derivation<'a> {
    pub fn new(grammar: &'a Grammar, seed: u64) -> Result<Self> {
        grammar.check()?;
        let rule = |(&letter, words): (&char, &Vec<String>)| {
            Ok((letter, words.iter().map(|word| modules(word)).collect::<Result<_>>()?))
        };
        let rules = grammar.rules.iter().map(rule).collect::<Result<_>>()?;
        let mut derivation = Self {
            grammar,
            rules,
            words: Vec::new(),
            known: FxHashMap::default(),
            random: fastrand::Rng::with_seed(seed),
        };
        derivation.derive(&modules(&grammar.axiom)?, grammar.steps);
        Ok(derivation)
    }

    pub fn whole(&self) -> &Word {
        &self.words[self.words.len() - 1]
    }

    fn derive(&mut self, modules: &[Module], steps: u32) -> usize {
        let mut word = Word::default();
        for &(symbol, number) in modules {
            let is_line = matches!(symbol, 'F' | 'G' | 'f');
            let left = steps.saturating_sub(if is_line { 0 } else { number.unwrap_or(0.0) as u32 });
            if let Some(index) = self.rewrite(symbol, left) {
                let (within, scale) = (&self.words[index], number.filter(|&scale| is_line && scale > 0.0));
                within
                    .counts
                    .iter()
                    .for_each(|(&symbol, count)| *word.counts.entry(symbol).or_default() += count);
                word.action_count += within.action_count;
                word.actions.extend(
                    scale
                        .map(Action::Scale)
                        .into_iter()
                        .chain([Action::Word(index)])
                        .chain(scale.map(|scale| Action::Scale(scale.recip()))),
                );
                continue;
            }
            *word.counts.entry(symbol).or_default() += 1.0;
            let (angle, share) =
                (number.unwrap_or(self.grammar.angle_degrees).to_radians(), 2.0 * self.random.f64() - 1.0);
            word.actions
                .extend(is_line.then_some(Action::Turn(share * self.grammar.jitter_degrees.to_radians())));
            word.actions.extend(match symbol {
                'F' | 'G' => Some(Action::Draw(number.unwrap_or(1.0))),
                'f' => Some(Action::Move(number.unwrap_or(1.0))),
                '+' => Some(Action::Turn(-angle)),
                '-' => Some(Action::Turn(angle)),
                '~' => Some(Action::Turn(share * angle)),
                '|' => Some(Action::Turn(std::f64::consts::PI)),
                '>' => Some(Action::Scale(number.unwrap_or(0.7))),
                '!' => Some(Action::Mirror),
                '[' => Some(Action::Push),
                ']' => Some(Action::Pop),
                _ => None,
            });
        }
        word.action_count += word.actions.len() as f64;
        self.words.push(word);
        self.words.len() - 1
    }

    /// The word that a letter becomes, if it has a rule and `steps` to apply it in.
    fn rewrite(&mut self, letter: char, steps: u32) -> Option<usize> {
        let count = self.rules.get(&letter).filter(|_| steps > 0)?.len();
        let key = (letter, steps, self.random.u32(..VARIANTS));
        if !self.known.contains_key(&key) {
            let modules = self.rules[&letter][self.random.usize(..count)].clone();
            let index = self.derive(&modules, steps - 1);
            self.known.insert(key, index);
        }
        Some(self.known[&key])
    }
}

//! Counts the work that styles take, and lists what is not understood.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use crate::base::message::{Outcome, Warnings, listed};

/// A step is about one comparison of a selector with an element. This many take a second or two.
const MAX_STEPS: usize = 50_000_000;
const MAX_NOTES: usize = 1000;

#[derive(Default)]
pub(super) struct Tally {
    steps: Cell<usize>,
    not_understood: Names,
    undefined: Names,
}

#[derive(Default)]
struct Names(RefCell<BTreeSet<String>>);

impl Names {
    fn add(&self, name: &str) {
        let mut names = self.0.borrow_mut();
        if names.len() < MAX_NOTES {
            names.insert(name.chars().take(100).collect());
        }
    }

    fn report(self, what: &str, warnings: &mut Warnings) {
        let names = self.0.into_inner();
        if !names.is_empty() {
            warnings.add(format!("{what}: {}", listed(names)));
        }
    }
}

impl Tally {
    /// Counts `steps`, and tells whether the work may go on.
    pub fn allows(&self, steps: usize) -> bool {
        self.steps.set(self.steps.get().saturating_add(steps));
        self.steps.get() <= MAX_STEPS
    }

    pub fn spend(&self, steps: usize) -> Outcome<()> {
        if self.allows(steps) {
            return Ok(());
        }
        Err(format!("its CSS passes the limit of {MAX_STEPS} steps; save it with styles as attributes"))
    }

    pub fn not_understood(&self, what: &str) {
        self.not_understood.add(what);
    }

    pub fn undefined(&self, variable: &str) {
        self.undefined.add(variable);
    }

    pub fn report(self, warnings: &mut Warnings) {
        self.not_understood.report("what is not understood was ignored", warnings);
        self.undefined.report("CSS variables without a value were ignored", warnings);
    }
}

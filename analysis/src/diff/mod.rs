//! Compares two editions of schemas by meaning, and says what each change does to exchange files.

mod canonical;
mod data_types;
mod declarations;
mod edition;
mod entities;
mod interfaces;
mod limits;
mod uses;

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

pub use edition::Edition;

use crate::{Name, Schema};
use edition::{Pair, Side};

/// What a change does to ISO 10303-21 files. The order is from the mildest up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Impact {
    None,
    /// Files can still be read, but may now break a rule.
    Constraint,
    /// Existing files or their readers stop working.
    Breaking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ChangeKind {
    Added,
    Removed,
    Changed,
}

/// All that differs in one declaration, or in a schema's head and imports.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    /// The new name of the schema, if it has one.
    pub schema: Name,
    pub name: Name,
    /// "entity", "function" and so on, or "schema".
    pub noun: &'static str,
    pub kind: ChangeKind,
    /// The gravest first.
    pub details: Vec<Detail>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Detail {
    pub impact: Impact,
    /// On one line. What it quotes from a schema stands between backquotes, and holds none.
    pub text: String,
}

impl Impact {
    pub fn name(self) -> &'static str {
        match self {
            Impact::None => "none",
            Impact::Constraint => "constraint",
            Impact::Breaking => "breaking",
        }
    }

    fn when(self, condition: bool) -> Impact {
        if condition { self } else { Impact::None }
    }

    fn because(self, text: impl Into<String>) -> Detail {
        Detail { impact: self, text: text.into() }
    }
}

impl ChangeKind {
    pub fn name(self) -> &'static str {
        match self {
            ChangeKind::Added => "added",
            ChangeKind::Removed => "removed",
            ChangeKind::Changed => "changed",
        }
    }
}

impl Change {
    pub fn impact(&self) -> Impact {
        self.details.iter().map(|detail| detail.impact).max().unwrap_or(Impact::None)
    }

    /// The details as one sentence, without its full stop.
    pub fn message(&self) -> String {
        self.details.iter().map(|detail| detail.text.as_str()).collect::<Vec<_>>().join("; ")
    }
}

/// The changes from one edition to another, by schema and then by name.
pub fn compare(old: &Edition, new: &Edition) -> Vec<Change> {
    let mut changes = Vec::new();
    for (before, after) in paired(old, new) {
        let (before, after) = (before.map(|it| old.side(it)), after.map(|it| new.side(it)));
        let first = changes.len();
        match (before, after) {
            (Some(old), Some(new)) => compare_schemas(Pair { old, new }, &mut changes),
            (Some(old), None) => list_schema(old, ChangeKind::Removed, &mut changes),
            (None, Some(new)) => list_schema(new, ChangeKind::Added, &mut changes),
            (None, None) => {}
        }
        changes[first..].sort_by_key(|change| (change.noun != "schema", change.name));
    }
    changes.iter_mut().for_each(|it| it.details.sort_by_key(|it| std::cmp::Reverse(it.impact)));
    // A concatenation repeats the changes of its sources.
    let mut seen = FxHashSet::default();
    changes.retain(|change| seen.insert(change.clone()));
    changes
}

fn paired(old: &Edition, new: &Edition) -> Vec<(Option<Schema>, Option<Schema>)> {
    if let ([(_, old)], [(_, new)]) = (&old.schemas[..], &new.schemas[..]) {
        return vec![(Some(*old), Some(*new))];
    }
    let mut by_name: BTreeMap<Name, (Vec<Schema>, Vec<Schema>)> = BTreeMap::new();
    old.schemas.iter().for_each(|&(name, it)| by_name.entry(name).or_default().0.push(it));
    new.schemas.iter().for_each(|&(name, it)| by_name.entry(name).or_default().1.push(it));
    let pairs =
        by_name.into_values().flat_map(|(before, after)| match before.len() == after.len() {
            true => before.into_iter().map(Some).zip(after.into_iter().map(Some)).collect(),
            false => vec![(old.preferred(&before), new.preferred(&after))],
        });
    pairs.collect()
}

fn list_schema(side: Side, kind: ChangeKind, changes: &mut Vec<Change>) {
    let details = vec![Impact::None.because(format!("the schema is {}", kind.name()))];
    changes.push(Change { schema: side.name, name: side.name, noun: "schema", kind, details });
    for id in side.declarations() {
        let detail = match kind {
            ChangeKind::Removed => declarations::removed(side, id),
            // No file of the old edition is governed by a new schema's rules.
            _ => Detail { impact: Impact::None, ..declarations::added(side, id) },
        };
        changes.push(side.change(id, kind, vec![detail]));
    }
}

fn compare_schemas(pair: Pair, changes: &mut Vec<Change>) {
    let Pair { old, new } = pair;
    let details = interfaces::compare(pair);
    if !details.is_empty() {
        let (name, kind) = (new.name, ChangeKind::Changed);
        changes.push(Change { schema: name, name, noun: "schema", kind, details });
    }
    for before in old.declarations() {
        let (kind, details) = match new.find(old.model[before].name) {
            Some(after) if new.declares(after) => {
                (ChangeKind::Changed, declarations::compare(pair, before, after))
            }
            Some(after) => {
                let home = new.at(after).name;
                let moved = Impact::None.because(format!("it is now imported from `{home}`"));
                (
                    ChangeKind::Removed,
                    [vec![moved], declarations::compare(pair, before, after)].concat(),
                )
            }
            None => (ChangeKind::Removed, vec![declarations::removed(old, before)]),
        };
        let change = Change { schema: new.name, ..old.change(before, kind, details) };
        changes.extend((!change.details.is_empty()).then_some(change));
    }
    let is_added = |&id: &_| old.find(new.model[id].name).is_none_or(|it| !old.declares(it));
    for id in new.declarations().filter(is_added) {
        let mut details = vec![declarations::added(new, id)];
        // It may take the place of an imported one.
        details.extend(
            old.find(new.model[id].name)
                .into_iter()
                .flat_map(|it| declarations::compare(pair, it, id)),
        );
        changes.push(new.change(id, ChangeKind::Added, details));
    }
}

/// Names between backquotes, as a phrase. A long list is cut short.
fn listed<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    const MOST_LISTED: usize = 40;
    let mut names = names.into_iter();
    let mut shown: Vec<String> =
        names.by_ref().take(MOST_LISTED).map(|it| format!("`{it}`")).collect();
    shown.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

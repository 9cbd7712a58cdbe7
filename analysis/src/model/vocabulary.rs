//! The names and words that a model has, arranged for finding what a mistyped name meant.

use rustc_hash::FxHashSet;

use super::{DeclId, Model};
use crate::Name;
use crate::name::Sketch;

pub(super) struct Vocabulary {
    /// Of declarations, imports and enumeration items, each once, the shortest first.
    names: Vec<(Sketch, Name)>,
    /// What stands between the underscores of declared names.
    words: FxHashSet<&'static str>,
}

impl Model {
    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| {
            let declared = || self.decls.iter().map(|decl| decl.name);
            let imported = self.scopes.iter().flat_map(|scope| scope.own.keys());
            let all = declared().chain(imported.chain(self.items_by_name.keys()).copied());
            let mut seen = FxHashSet::default();
            let mut names: Vec<_> =
                all.filter(|&it| seen.insert(it)).map(|it| (it.sketch(), it)).collect();
            names.sort_unstable_by_key(|it| it.0.length);
            Vocabulary { names, words: declared().flat_map(|it| it.folded().split('_')).collect() }
        })
    }

    /// All names that are within `slips` typing slips of `name`, and a few that are not.
    pub(crate) fn names_like(&self, name: Name, slips: usize) -> impl Iterator<Item = Name> {
        let (names, typed) = (&self.vocabulary().names, name.sketch());
        let from = |length| names.partition_point(|it| (it.0.length as usize) < length);
        let length = typed.length as usize;
        let as_long = &names[from(length.saturating_sub(slips))..from(length + slips + 1)];
        as_long.iter().filter(move |it| it.0.may_be_within(typed, slips)).map(|it| it.1)
    }

    /// `name`, which means `id`, in the declaration's spelling unless it is another name for it.
    pub(crate) fn as_declared(&self, name: Name, id: DeclId) -> Name {
        if self[id].name == name { self[id].name } else { name }
    }

    pub(crate) fn has_word(&self, word: &str) -> bool {
        self.vocabulary().words.contains(word)
    }
}

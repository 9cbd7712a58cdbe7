//! Names, interned once for the process. Two spellings that differ only in case are equal.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::LazyLock;

use dashmap::DashMap;
use express_syntax::{Token, spelling};
use rustc_hash::FxBuildHasher;

/// A name that compares without case and prints as it was written.
#[derive(Clone, Copy)]
pub struct Name(&'static Spelling);

struct Spelling {
    text: &'static str,
    /// The lower-case spelling, whose address is the name's identity.
    folded: &'static str,
    /// Of the folded text, so that maps behave alike on every run.
    hash: u32,
    sketch: Sketch,
}

/// Enough of a name to tell at once that most others are far from it.
#[derive(Clone, Copy)]
pub(crate) struct Sketch {
    pub(crate) length: u32,
    letters: u32,
}

impl Sketch {
    #[inline]
    pub(crate) fn may_be_within(self, other: Sketch, slips: usize) -> bool {
        // Each slip loses at most one letter of the set, and adds at most one.
        let lacking = |a: Sketch, b: Sketch| (a.letters & !b.letters).count_ones();
        self.length.abs_diff(other.length).max(lacking(self, other)).max(lacking(other, self))
            as usize
            <= slips
    }
}

static SPELLINGS: LazyLock<DashMap<&'static str, Name, FxBuildHasher>> =
    LazyLock::new(DashMap::default);

const RECENT_SLOTS: usize = 1 << 15;

thread_local! {
    /// Spares most look-ups the shared table's lock.
    static RECENT: RefCell<Vec<Option<Name>>> = RefCell::new(vec![None; RECENT_SLOTS]);
}

impl Name {
    pub fn new(text: &str) -> Name {
        Name::recent(text).unwrap_or_else(|slot| Name::remember(slot, Name::intern(text)))
    }

    /// The name that a token spells.
    pub fn of(token: Token) -> Name {
        Name::recent(token.text())
            .unwrap_or_else(|slot| Name::remember(slot, Name::intern(&token.word())))
    }

    #[inline]
    fn recent(text: &str) -> Result<Name, usize> {
        let slot = FxBuildHasher.hash_one(text.as_bytes()) as usize % RECENT_SLOTS;
        RECENT.with_borrow(|recent| recent[slot]).filter(|name| name.0.text == text).ok_or(slot)
    }

    fn remember(slot: usize, name: Name) -> Name {
        RECENT.with_borrow_mut(|recent| recent[slot] = Some(name));
        name
    }

    fn intern(text: &str) -> Name {
        if let Some(known) = SPELLINGS.get(text) {
            return *known;
        }
        let has_capitals = text.bytes().any(|byte| byte.is_ascii_uppercase());
        let lower = has_capitals.then(|| Name::intern(&text.to_ascii_lowercase()));
        let text: &'static str = Box::leak(text.into());
        *SPELLINGS.entry(text).or_insert_with(|| {
            let folded = lower.map_or(text, |name| name.0.folded);
            let hash = FxBuildHasher.hash_one(folded) as u32;
            let sketch = Sketch { length: text.len() as u32, letters: spelling::letters(text) };
            Name(Box::leak(Box::new(Spelling { text, folded, hash, sketch })))
        })
    }

    pub fn text(self) -> &'static str {
        self.0.text
    }

    /// The name in lower case.
    pub fn folded(self) -> &'static str {
        self.0.folded
    }

    /// The name as TYPEOF gives it.
    pub fn upper_case(self) -> String {
        self.0.text.to_ascii_uppercase()
    }

    pub(crate) fn sketch(self) -> Sketch {
        self.0.sketch
    }

    /// The most slips that this name may have and still be taken for another.
    pub(crate) fn tolerance(self) -> usize {
        match self.0.text.len() {
            0..=2 => 0,
            3..=5 => 1,
            6..=14 => 2,
            _ => 3,
        }
    }

    /// The number of typing slips between two names, if it is at most `limit`.
    pub(crate) fn slips_from(self, other: Name, limit: usize) -> Option<usize> {
        let is_possible = self.sketch().may_be_within(other.sketch(), limit);
        is_possible.then(|| spelling::slips_between(self.folded(), other.folded(), limit))?
    }

    /// The candidate that this name is most likely a mistyping of, if it is near any.
    pub(crate) fn nearest(self, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
        self.nearest_two(candidates).first().copied()
    }

    /// The nearest candidate and, if another is near too, the next.
    pub(crate) fn nearest_two(self, candidates: impl IntoIterator<Item = Name>) -> Vec<Name> {
        let others = candidates.into_iter().filter(|&candidate| candidate != self);
        let near = others.filter_map(|it| Some((self.slips_from(it, self.tolerance())?, it)));
        near.collect::<BTreeSet<_>>().into_iter().take(2).map(|(_, name)| name).collect()
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0.folded, other.0.folded)
    }
}

impl Eq for Name {}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.hash);
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> std::cmp::Ordering {
        self.folded().cmp(other.folded())
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.text())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.text())
    }
}

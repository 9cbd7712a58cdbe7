//! Finds the schema that each entry of a document belongs to.

use std::cmp::Reverse;
use std::fmt;

use express_syntax::ast::{self, Ast};
use express_syntax::{Kind, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::entries::{Entry, items, name_of};
use super::reader::Purpose;
use crate::Name;

/// A schema of the base, or one that the document adds.
pub(super) struct Home<'t> {
    pub(super) name: Name,
    /// From its head to its end, in the base; nothing for a new schema.
    pub(super) items: Vec<Node<'t>>,
    pub(super) declarations: FxHashMap<Name, Node<'t>>,
    /// What it imports by name, and the schemas that it imports whole.
    imports: FxHashSet<Name>,
    /// The schemas that it imports from, each with `USE` or `REFERENCE`.
    sources: FxHashSet<(Name, Kind)>,
}

/// The user's word on where new declarations go.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Placement {
    /// None for all that no other placement names.
    pub declaration: Option<Name>,
    pub schema: Name,
}

/// Why a declaration went to its schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    KnownName,
    Told,
    OnlySchema,
    SchemaHead,
    Prose,
    /// Next to this declaration or head, by the numbers of their clauses.
    Clause(Name),
    UsedNames,
    UsedBy(Name),
    /// Of an import without a head: no other schema has one as like it.
    SameImport,
    /// Several schemas have one as like it.
    FirstImporter,
    Neighbour(Name),
    NoClue,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reason::KnownName => write!(f, "the base has it there"),
            Reason::Told => write!(f, "as told"),
            Reason::OnlySchema => write!(f, "the only schema"),
            Reason::SchemaHead => write!(f, "it follows that schema's head"),
            Reason::Prose => write!(f, "the instruction says so"),
            Reason::Clause(name) => write!(f, "in the same clause as {name}"),
            Reason::UsedNames => write!(f, "by the names that it uses"),
            Reason::UsedBy(name) => write!(f, "{name} uses it"),
            Reason::SameImport => write!(f, "it has such an import"),
            Reason::FirstImporter => write!(f, "a guess: the first schema with such an import"),
            Reason::Neighbour(name) => write!(f, "a guess: it stands next to {name}"),
            Reason::NoClue => write!(f, "a guess: the first schema"),
        }
    }
}

/// An index into the homes, and why.
pub(super) type Choice = (usize, Reason);

impl<'t> Home<'t> {
    fn new(name: Name) -> Self {
        let (declarations, imports, sources) = Default::default();
        Home { name, items: Vec::new(), declarations, imports, sources }
    }

    fn import(&mut self, interface: Node) {
        self.sources.extend(name_of(interface).map(|it| (it, interface.leading_kind())));
        let Some(interface) = ast::Interface::from_node(interface) else { return };
        let listed = interface.items().filter_map(|item| item.alias().or(item.source()));
        let whole = interface.schema().filter(|_| !interface.has_list());
        self.imports.extend(listed.chain(whole).map(Name::of));
    }
}

/// The schemas of the base, and after them those that only the document has.
pub(super) fn homes<'t>(base: Node<'t>, entries: &[Entry]) -> Vec<Home<'t>> {
    let mut homes: Vec<Home> = Vec::new();
    for node in items(base) {
        let name = name_of(node).filter(|_| node.kind() != Kind::Error);
        homes.extend(name.filter(|_| node.kind() == Kind::SchemaHead).map(Home::new));
        let (Some(home), Some(name)) = (homes.last_mut(), name) else { continue };
        home.items.push(node);
        match node.kind() {
            Kind::Interface => home.import(node),
            Kind::SchemaHead | Kind::SchemaEnd => {}
            _ => _ = home.declarations.entry(name).or_insert(node),
        }
    }
    let mut places: FxHashMap<Name, usize> = homes.iter().map(|it| it.name).zip(0..).collect();
    for head in entries.iter().filter(|entry| entry.kind() == Kind::SchemaHead) {
        let place = *places.entry(head.name).or_insert(homes.len());
        homes.extend((place == homes.len()).then(|| Home::new(head.name)));
        head.interfaces.iter().for_each(|&interface| homes[place].import(interface));
    }
    homes
}

/// How many entries on either side can be a neighbour.
const NEIGHBOURHOOD: usize = 200;

struct Placer<'a> {
    homes: &'a [Home<'a>],
    entries: &'a [Entry<'a>],
    by_name: FxHashMap<Name, usize>,
    /// The homes that declare each name, in the base or by a choice made so far.
    declarers: FxHashMap<Name, Vec<usize>>,
    /// For each entry, the schema head before it that no END_SCHEMA has closed.
    heads: Vec<Option<usize>>,
    choices: Vec<Option<Choice>>,
}

/// A choice for each entry. There must be a home.
pub(super) fn place(homes: &[Home], entries: &[Entry], told: &[Placement]) -> Vec<Choice> {
    let mut placer = Placer::new(homes, entries);
    // The surer choices come first, since the others lean on them.
    placer.choose_each(|placer, index| placer.evident(index, told));
    placer.choose_each(Placer::by_clause);
    placer.choose_each(Placer::by_names);
    placer.choose_each(Placer::by_import);
    placer.choose_each(Placer::by_user);
    placer.choose_each(Placer::by_neighbour);
    placer.choices.into_iter().map(|it| it.unwrap_or((0, Reason::NoClue))).collect()
}

impl<'a> Placer<'a> {
    fn new(homes: &'a [Home<'a>], entries: &'a [Entry<'a>]) -> Self {
        let mut declarers: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (index, home) in homes.iter().enumerate() {
            home.declarations
                .keys()
                .for_each(|&name| declarers.entry(name).or_default().push(index));
        }
        let heads = entries.iter().enumerate().scan(None, |head, (index, entry)| {
            match entry.kind() {
                Kind::SchemaHead => *head = Some(index),
                Kind::SchemaEnd => *head = None,
                _ => {}
            }
            Some(*head)
        });
        let by_name = homes.iter().map(|home| home.name).zip(0..).collect();
        let choices = vec![None; entries.len()];
        Placer { homes, entries, by_name, declarers, heads: heads.collect(), choices }
    }

    fn choose_each(&mut self, choose: impl Fn(&Self, usize) -> Option<Choice>) {
        for (index, entry) in self.entries.iter().enumerate() {
            if self.choices[index].is_some() || entry.kind() == Kind::SchemaEnd {
                continue;
            }
            self.choices[index] = choose(self, index);
            if let Some((home, _)) = self.choices[index].filter(|_| entry.is_declaration()) {
                let declarers = self.declarers.entry(entry.name).or_default();
                declarers.extend((!declarers.contains(&home)).then_some(home));
            }
        }
    }

    /// The homes that an entry can go to: those that have its name, or else any. An import can go
    /// to any but the schema that it imports from.
    fn admits(&self, index: usize, home: usize) -> bool {
        let entry = &self.entries[index];
        if entry.kind() == Kind::Interface {
            return self.homes[home].name != entry.name;
        }
        let declarers = self.declarers.get(&entry.name).filter(|_| entry.is_declaration());
        declarers.is_none_or(|declarers| declarers.contains(&home))
    }

    fn head_home(&self, index: usize) -> Option<usize> {
        self.by_name.get(&self.entries[self.heads[index]?].name).copied()
    }

    fn evident(&self, index: usize, told: &[Placement]) -> Option<Choice> {
        let entry = &self.entries[index];
        let head = self.head_home(index);
        let is_with_head = self.heads[index]
            .is_some_and(|head| self.entries[head].block_index == entry.block_index);
        let declarers = self.declarers.get(&entry.name).filter(|_| entry.is_declaration());
        let mut known = declarers
            .into_iter()
            .flatten()
            .copied()
            .filter(|&home| self.homes[home].declarations.contains_key(&entry.name));
        let (first_known, second_known) = (known.next(), known.next());
        let told_for = |name| {
            let home = self.by_name.get(&told.iter().rfind(|it| it.declaration == name)?.schema);
            home.filter(|&&home| entry.is_declaration() || self.admits(index, home))
        };
        let named = entry.block.lead_in.names.iter().rev().filter_map(|it| self.by_name.get(it));
        let in_prose = named.copied().find(|&home| self.admits(index, home));
        let is_head_new = head.is_some_and(|home| self.homes[home].items.is_empty());
        Some(match (first_known, head) {
            (_, Some(home)) if entry.kind() == Kind::SchemaHead => (home, Reason::SchemaHead),
            _ if let Some(&home) = told_for(Some(entry.name)) => (home, Reason::Told),
            (_, Some(home)) if is_with_head && is_head_new => (home, Reason::SchemaHead),
            (Some(home), _) if second_known.is_none() => (home, Reason::KnownName),
            (None, _) if let Some(&home) = told_for(None) => (home, Reason::Told),
            _ if self.homes.len() == 1 => (0, Reason::OnlySchema),
            (known, Some(home))
                if is_with_head && (known.is_none() || self.admits(index, home)) =>
            {
                (home, Reason::SchemaHead)
            }
            _ => (in_prose?, Reason::Prose),
        })
    }

    /// The entries around one that have a home which it can go to, the nearest earlier ones first.
    fn neighbours(&self, index: usize) -> impl Iterator<Item = (&Entry<'a>, usize)> {
        let later = (index + 1..self.entries.len()).take(NEIGHBOURHOOD);
        let around = (0..index).rev().take(NEIGHBOURHOOD).chain(later);
        let placed = around.filter_map(|it| Some((&self.entries[it], self.choices[it]?)));
        placed.map(|(entry, (home, _))| (entry, home)).filter(move |it| self.admits(index, it.1))
    }

    fn by_clause(&self, index: usize) -> Option<Choice> {
        let lead_in = &self.entries[index].block.lead_in;
        let shared = |other: &Entry| {
            lead_in
                .clause
                .iter()
                .zip(&other.block.lead_in.clause)
                .take_while(|(a, b)| a == b)
                .count()
        };
        let is_anchor = |entry: &Entry, home: usize| {
            entry.kind() == Kind::SchemaHead
                || self.homes[home].declarations.contains_key(&entry.name)
        };
        let neighbours = self.neighbours(index).filter(|(entry, _)| shared(entry) > 0);
        let best = neighbours.min_by_key(|&(it, home)| (!is_anchor(it, home), Reverse(shared(it))));
        // "Page 58, 7.5.3 get_links: insert the following after it."
        let named =
            lead_in.names.iter().rev().find_map(|&name| match self.declarers.get(&name)?[..] {
                [home] if name != self.entries[index].name => Some((home, name)),
                _ => None,
            });
        let (home, name) = best.map(|(entry, home)| (home, entry.name)).or(named)?;
        // One clause may hold several schemas, and a clause number may be left over from above.
        let is_surer = |&(other, _): &Choice| self.unseen(index, other) < self.unseen(index, home);
        let by_names = self.by_names(index).filter(|_| best.is_none_or(|(it, _)| shared(it) < 2));
        by_names
            .filter(is_surer)
            .or(Some((home, Reason::Clause(name))).filter(|it| self.admits(index, it.0)))
    }

    /// How many of the names that an entry uses are declared in the base, but unknown in a home.
    fn unseen(&self, index: usize, home: usize) -> usize {
        let imports = &self.homes[home].imports;
        let is_unseen = |name: &Name| {
            let is_source = |&it: &usize| it == home || imports.contains(&self.homes[it].name);
            let declarers = self.declarers.get(name);
            !imports.contains(name) && declarers.is_some_and(|all| !all.iter().any(is_source))
        };
        self.entries[index].mentions().filter(is_unseen).collect::<FxHashSet<_>>().len()
    }

    fn by_names(&self, index: usize) -> Option<Choice> {
        let entry = &self.entries[index];
        let mut counts: FxHashMap<usize, usize> = FxHashMap::default();
        for name in entry.mentions().filter(|&it| it != entry.name).collect::<FxHashSet<_>>() {
            let homes =
                self.declarers.get(&name).into_iter().flatten().chain(self.by_name.get(&name));
            homes.for_each(|&home| *counts.entry(home).or_default() += 1);
        }
        let head = self.head_home(index).filter(|&home| {
            let previous = (0..index).rev().take(NEIGHBOURHOOD).find_map(|it| self.choices[it]);
            previous.is_some_and(|(previous, _)| previous == home)
        });
        if counts.is_empty() || !entry.is_declaration() {
            let head = head.filter(|&home| entry.is_declaration() || self.admits(index, home));
            return head.map(|home| (home, Reason::SchemaHead));
        }
        let user = self.by_user(index);
        let candidates =
            counts.keys().copied().chain(head).chain((0..self.homes.len()).take(NEIGHBOURHOOD));
        let rank = |&home: &usize| {
            let count = counts.get(&home).copied().unwrap_or_default();
            let is_user = user.is_some_and(|it| it.0 == home);
            (self.unseen(index, home), Some(home) != head, !is_user, Reverse(count), home)
        };
        let best = candidates.filter(|&home| self.admits(index, home)).min_by_key(rank)?;
        Some((best, if Some(best) == head { Reason::SchemaHead } else { Reason::UsedNames }))
    }

    /// An import without a head goes with the declarations that it comes with or is added for, or
    /// else to the schema whose imports are most like those of its block.
    fn by_import(&self, index: usize) -> Option<Choice> {
        let entry = Some(&self.entries[index]).filter(|it| it.kind() == Kind::Interface)?;
        let names: FxHashSet<Name> = entry.mentions().collect();
        let is_user = |other: &Entry| other.mentions().any(|it| names.contains(&it));
        let is_added = entry.block.lead_in.purpose != Purpose::Replace;
        let companion = self.neighbours(index).find(|(it, _)| {
            it.is_declaration()
                && (it.block_index == entry.block_index || (is_added && is_user(it)))
        });
        if let Some((other, home)) = companion {
            let reason = if is_user(other) { Reason::UsedBy } else { Reason::Neighbour };
            return Some((home, reason(other.name)));
        }
        let first = self.entries.partition_point(|it| it.block_index < entry.block_index);
        let block = self.entries[first..].iter().take(NEIGHBOURHOOD);
        let imports: Vec<&Entry> = block
            .filter(|it| it.block_index == entry.block_index && it.kind() == Kind::Interface)
            .collect();
        let likeness = |home: usize| {
            let Home { name, sources, imports: imported, .. } = &self.homes[home];
            let like =
                imports.iter().filter(|it| sources.contains(&(it.name, it.node.leading_kind())));
            let shared =
                like.clone().flat_map(|it| it.mentions()).filter(|it| imported.contains(it));
            let is_source = *name == entry.name || imports.iter().any(|it| it.name == *name);
            Some((like.count(), shared.count())).filter(|it| it.0 > 0 && !is_source)
        };
        let homes = 0..self.homes.len();
        let most = homes.clone().filter_map(likeness).max()?;
        let best: Vec<usize> = homes.filter(|&home| likeness(home) == Some(most)).collect();
        Some(
            match self
                .neighbours(index)
                .find(|(it, home)| it.is_declaration() && best.contains(home))
            {
                _ if best.len() == 1 => (best[0], Reason::SameImport),
                Some((other, home)) => (home, Reason::Neighbour(other.name)),
                None => (best[0], Reason::FirstImporter),
            },
        )
    }

    /// The home of a declaration that uses an entry, unless it imports that name.
    fn by_user(&self, index: usize) -> Option<Choice> {
        let name = self.entries[index].name;
        let mut users = self.neighbours(index).filter(|(entry, home)| {
            !self.homes[*home].imports.contains(&name) && entry.mentions().any(|it| it == name)
        });
        users.next().map(|(entry, home)| (home, Reason::UsedBy(entry.name)))
    }

    fn by_neighbour(&self, index: usize) -> Option<Choice> {
        let neighbour = self.neighbours(index).next();
        let first = || (0..self.homes.len()).find(|&home| self.admits(index, home));
        neighbour
            .map(|(it, home)| (home, Reason::Neighbour(it.name)))
            .or_else(|| Some((first()?, Reason::NoClue)))
    }
}

//! SELECT and ENUMERATION types, with their extensions.
//!
//! Types tied together by BASED_ON share their members: which of them are in sight depends on the
//! schema that finally uses them, so all of them can be.

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::hierarchy::Lineage;
use super::{DeclId, DeclKind, Model, Sorts, Ty};
use crate::Name;
use crate::summary::{self, Shape};

pub struct Constructed {
    pub based_on: Option<DeclId>,
    pub extensions: Vec<DeclId>,
    /// A SELECT's own members.
    pub members: Vec<Ty>,
    /// Where the chain of BASED_ON ends.
    pub(super) root: DeclId,
    /// Some of its members are unknown.
    pub(super) is_partial: bool,
    flattened: OnceLock<Flattened>,
    lineage: OnceLock<Lineage>,
}

struct Flattened {
    leaves: Vec<Ty>,
    sorts: Sorts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub enumeration: DeclId,
    pub index: u32,
}

impl Constructed {
    pub(super) fn new(
        id: DeclId,
        based_on: Option<DeclId>,
        members: Vec<Ty>,
        is_partial: bool,
    ) -> Self {
        let (flattened, lineage) = Default::default();
        Constructed {
            based_on,
            extensions: Vec::new(),
            members,
            root: id,
            is_partial,
            flattened,
            lineage,
        }
    }
}

impl Model {
    pub fn constructed(&self, id: DeclId) -> Option<&Constructed> {
        match &self[id].kind {
            DeclKind::Select(it) | DeclKind::Enumeration(it) => Some(it),
            _ => None,
        }
    }

    /// A SELECT or an ENUMERATION as it is written.
    pub fn written(&self, id: DeclId) -> Option<&summary::Constructed> {
        match self[id].shape() {
            Shape::Select(it) | Shape::Enumeration(it) => Some(it),
            _ => None,
        }
    }

    /// A type with every defined type that merely names another followed to its end.
    #[inline]
    pub fn base<'a>(&'a self, ty: &'a Ty) -> &'a Ty {
        match ty {
            Ty::Named(id) if let DeclKind::Defined { base, .. } = &self[*id].kind => base,
            ty => ty,
        }
    }

    fn select(&self, ty: &Ty) -> Option<DeclId> {
        match self.base(ty) {
            Ty::Named(id) if let DeclKind::Select(select) = &self[*id].kind => Some(select.root),
            _ => None,
        }
    }

    /// The enumeration that a type is or names.
    pub fn enumeration(&self, ty: &Ty) -> Option<DeclId> {
        match self.base(ty) {
            Ty::Named(id) if matches!(self[*id].kind, DeclKind::Enumeration(_)) => Some(*id),
            _ => None,
        }
    }

    /// The types that a value of this type can have, with no SELECT or union among them. An
    /// extensible SELECT adds a generic one, for what other schemas may add.
    pub fn leaves<'a>(&'a self, ty: &'a Ty) -> Cow<'a, [Ty]> {
        match (ty, self.select(ty).and_then(|id| self.flattened(id))) {
            (_, Some(flattened)) => Cow::Borrowed(&flattened.leaves),
            (Ty::Union(members), _) => {
                members.iter().flat_map(|it| self.leaves(it).into_owned()).collect()
            }
            _ => Cow::Borrowed(std::slice::from_ref(ty)),
        }
    }

    pub(super) fn select_sorts(&self, id: DeclId) -> Sorts {
        self.select(&Ty::Named(id))
            .and_then(|it| self.flattened(it))
            .map_or(Sorts::ANY, |it| it.sorts)
    }

    fn flattened(&self, root: DeclId) -> Option<&Flattened> {
        Some(self.constructed(root)?.flattened.get_or_init(|| {
            let mut leaves = Vec::new();
            let mut seen = FxHashSet::default();
            let mut selects = FxHashSet::default();
            let mut pending = vec![root];
            while let Some(id) = pending.pop() {
                let (Some(select), Some(written)) = (self.constructed(id), self.written(id)) else {
                    continue;
                };
                if !selects.insert(id) {
                    continue;
                }
                pending.extend(&select.extensions);
                let unseen = match written {
                    _ if select.is_partial => Some(Ty::Unknown),
                    it if it.is_generic_entity => Some(Ty::GenericEntity(None)),
                    it if it.is_extensible => Some(Ty::Generic(None)),
                    _ => None,
                };
                for member in select.members.iter().chain(&unseen) {
                    match self.select(member) {
                        Some(nested) => pending.push(nested),
                        None if seen.insert(member.clone()) => leaves.push(member.clone()),
                        None => {}
                    }
                }
            }
            let sorts = leaves.iter().fold(Sorts::NONE, |sorts, leaf| sorts | self.sorts(leaf));
            Flattened { leaves, sorts }
        }))
    }

    /// The entities among a type's leaves, sorted.
    pub fn entities_of(&self, ty: &Ty) -> Vec<DeclId> {
        let mut entities = Vec::new();
        for leaf in self.leaves(ty).iter() {
            match self.base(leaf) {
                Ty::Named(id) if self.entity(*id).is_some() => entities.push(*id),
                Ty::Complex(parts) => entities.extend(parts.iter()),
                _ => {}
            }
        }
        entities.sort_unstable();
        entities.dedup();
        entities
    }

    /// The lineage of all entities in a SELECT.
    pub(super) fn select_lineage(&self, id: DeclId) -> Option<&Lineage> {
        let root = self.select(&Ty::Named(id))?;
        let lineage = || self.lineage_of_all(self.entities_of(&Ty::Named(root)));
        Some(self.constructed(root)?.lineage.get_or_init(lineage))
    }

    /// Whether two SELECTs or two enumerations are tied together by BASED_ON, or may be.
    pub(crate) fn are_one_family(&self, a: DeclId, b: DeclId) -> bool {
        let root = |id| self.constructed(id).map(|it| it.root);
        root(a) == root(b) || self.is_partial(a) || self.is_partial(b)
    }

    /// Whether a SELECT or an enumeration may have members that are not known.
    pub(crate) fn is_partial(&self, id: DeclId) -> bool {
        let root = self.constructed(id).and_then(|it| Some((it, self.constructed(it.root)?)));
        root.is_some_and(|(it, root)| it.is_partial || root.is_partial)
    }

    pub fn item_name(&self, item: ItemId) -> Option<Name> {
        self.written(item.enumeration)?.members.get(item.index as usize).copied()
    }

    /// Every enumeration item of that name in the model.
    pub(crate) fn items_anywhere(&self, name: Name) -> &[ItemId] {
        self.items_by_name.get(&name).map_or(&[], |all| all)
    }

    /// The items of an enumeration and of all that BASED_ON ties to it.
    pub fn items_of(&self, enumeration: DeclId) -> Vec<ItemId> {
        let mut items = Vec::new();
        let mut pending: Vec<DeclId> =
            self.constructed(enumeration).map(|it| it.root).into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(enumeration) = pending.pop() {
            if let (true, Some(it)) = (seen.insert(enumeration), self.constructed(enumeration)) {
                let count = self.written(enumeration).map_or(0, |it| it.members.len() as u32);
                items.extend((0..count).map(|index| ItemId { enumeration, index }));
                pending.extend(it.extensions.iter().rev());
            }
        }
        items
    }

    /// The item that `enumeration.name` means.
    pub fn item_of(&self, enumeration: DeclId, name: Name) -> Option<ItemId> {
        let root = |id| self.constructed(id).map(|it| it.root);
        let family =
            self.items_anywhere(name).iter().filter(|it| root(it.enumeration) == root(enumeration));
        family.min_by_key(|it| it.enumeration != enumeration).copied()
    }
}

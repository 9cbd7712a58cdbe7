//! The subtype graph, and which entities can meet in one instance.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Attribute, DeclId, DeclKind, Model, SchemaId};

#[derive(Default)]
pub struct Entity {
    pub supertypes: SmallVec<[DeclId; 4]>,
    /// The direct subtypes in the whole model.
    pub subtypes: Vec<DeclId>,
    /// Its own, in text order.
    pub attributes: Box<[Attribute]>,
    /// By its own declaration or by a subtype constraint.
    pub is_abstract: bool,
    /// A supertype or a part of its text is unknown, so it may be and have anything.
    pub is_open: bool,
    pub(crate) depth: u32,
    pub(super) one_ofs: Vec<OneOf>,
    ancestors: OnceLock<Box<[DeclId]>>,
    lineage: OnceLock<Lineage>,
}

/// An entity's place in a ONEOF.
#[derive(Clone, Copy)]
pub(super) struct OneOf {
    pub(super) id: u32,
    pub(super) operand: u32,
    pub(super) stated_by: DeclId,
}

/// The entities that some subtype of an entity, or the entity itself, inherits from or is.
pub(super) struct Lineage {
    /// Sorted.
    pub(super) entities: Box<[DeclId]>,
    /// Those without supertypes, sorted.
    roots: Box<[DeclId]>,
    pub(super) is_open: bool,
}

impl Lineage {
    pub(super) fn contains(&self, id: DeclId) -> bool {
        self.entities.binary_search(&id).is_ok()
    }
}

impl Model {
    #[inline]
    pub fn entity(&self, id: DeclId) -> Option<&Entity> {
        match &self[id].kind {
            DeclKind::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// The direct supertypes; none for what is no entity.
    pub fn supertypes(&self, id: DeclId) -> &[DeclId] {
        self.entity(id).map_or(&[], |entity| &entity.supertypes)
    }

    pub fn subtypes(&self, id: DeclId) -> &[DeclId] {
        self.entity(id).map_or(&[], |entity| &entity.subtypes)
    }

    /// An entity and all its supertypes, sorted by id.
    #[inline]
    pub fn ancestors(&self, id: DeclId) -> &[DeclId] {
        let Some(entity) = self.entity(id) else { return &[] };
        entity.ancestors.get_or_init(|| self.spread(vec![id], Model::supertypes).into())
    }

    /// Whether `id` is `supertype` or inherits from it.
    pub fn is_subtype(&self, id: DeclId, supertype: DeclId) -> bool {
        self.ancestors(id).binary_search(&supertype).is_ok()
    }

    /// An entity's supertypes and then itself, in the order of ISO 10303-21: depth first, from
    /// left to right, each once.
    pub fn inheritance_order(&self, id: DeclId) -> Vec<DeclId> {
        let mut order = Vec::new();
        let mut seen = FxHashSet::from_iter([id]);
        let mut path = vec![(id, self.supertypes(id).iter())];
        while let Some((entity, rest)) = path.last_mut() {
            match rest.find(|&&supertype| seen.insert(supertype)) {
                Some(&next) => path.push((next, self.supertypes(next).iter())),
                None => {
                    order.push(*entity);
                    path.pop();
                }
            }
        }
        order
    }

    /// The distinct entities `found` and all that `step` leads to from them, sorted.
    fn spread(&self, mut found: Vec<DeclId>, step: fn(&Model, DeclId) -> &[DeclId]) -> Vec<DeclId> {
        const SHORT: usize = 24;
        let mut seen = FxHashSet::default();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            next += 1;
            for &neighbour in step(self, id) {
                let is_new = if found.len() < SHORT {
                    !found.contains(&neighbour)
                } else {
                    if seen.is_empty() {
                        seen.extend(found.iter().copied());
                    }
                    seen.insert(neighbour)
                };
                if is_new {
                    found.push(neighbour);
                }
            }
        }
        found.sort_unstable();
        found
    }

    pub(super) fn lineage_of_all(&self, entities: Vec<DeclId>) -> Lineage {
        let entities = self.spread(self.spread(entities, Model::subtypes), Model::supertypes);
        let roots = entities.iter().copied().filter(|&id| self.supertypes(id).is_empty()).collect();
        let is_open = entities.iter().any(|&id| self.entity(id).is_some_and(|it| it.is_open));
        Lineage { entities: entities.into(), roots, is_open }
    }

    pub(super) fn lineage(&self, id: DeclId) -> Option<&Lineage> {
        Some(self.entity(id)?.lineage.get_or_init(|| self.lineage_of_all(vec![id])))
    }

    /// Whether one instance can be of both entities, as far as the schema `from` can tell.
    pub(crate) fn can_share(&self, from: SchemaId, a: DeclId, b: DeclId) -> bool {
        self.can_meet(Some(from), a, b)
    }

    /// As `can_share`; without a schema to look from, no ONEOF is heeded.
    pub(super) fn can_meet(&self, from: Option<SchemaId>, a: DeclId, b: DeclId) -> bool {
        if a == b || self.is_subtype(a, b) || self.is_subtype(b, a) {
            return true;
        }
        let (Some(first), Some(second)) = (self.lineage(a), self.lineage(b)) else { return false };
        let is_open = |id| self.entity(id).is_some_and(|entity| entity.is_open);
        if first.contains(b) || is_open(a) || is_open(b) {
            return true;
        }
        // Subtypes of one supertype combine freely, unless a ONEOF keeps them apart.
        let are_related = first.roots.iter().any(|root| second.roots.binary_search(root).is_ok());
        are_related && from.is_none_or(|from| self.separator(from, a, b).is_none())
    }

    /// Whether an entity is a root that subtypes join to other graphs, as later schemas may too.
    pub(crate) fn is_mixin(&self, id: DeclId) -> bool {
        self.supertypes(id).is_empty() && self.lineage(id).is_some_and(|it| it.roots.len() > 1)
    }

    /// The entity or subtype constraint whose ONEOF keeps two entities apart.
    pub(super) fn separator(&self, from: SchemaId, a: DeclId, b: DeclId) -> Option<DeclId> {
        let places = |id| -> SmallVec<[OneOf; 8]> {
            let entities = self.ancestors(id).iter().filter_map(|&it| self.entity(it));
            entities.flat_map(|entity| &entity.one_ofs).copied().collect()
        };
        let (first, second) = (places(a), places(b));
        let share_operand = |id| {
            let mut own = first.iter().filter(|it| it.id == id);
            own.any(|own| second.iter().any(|it| it.id == id && it.operand == own.operand))
        };
        let separating = first.iter().find(|place| {
            second.iter().any(|other| other.id == place.id)
                && !share_operand(place.id)
                && self.reaches(from, self[place.stated_by].schema)
        });
        separating.map(|place| place.stated_by)
    }
}

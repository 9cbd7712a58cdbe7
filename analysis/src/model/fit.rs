//! Whether a value of one type can fit another, and whether one type specialises another.

use super::{DeclId, DeclKind, Model, SchemaId, Ty};
use crate::summary::{AggregateKind, Aggregation, Bound, Simple};

/// How many pairs of aggregates one question may look into. Types can hold themselves, so it
/// needs an end; a question that is still open then is answered in the schema's favour.
const PATIENCE: u32 = 200;

/// The broad sorts of value that a type can hold, which is all that most operators ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sorts(u8);

impl Sorts {
    pub(crate) const NONE: Sorts = Sorts(0);
    pub(crate) const NUMBER: Sorts = Sorts(1);
    pub(crate) const LOGICAL: Sorts = Sorts(2);
    pub(crate) const STRING: Sorts = Sorts(4);
    pub(crate) const BINARY: Sorts = Sorts(8);
    pub(crate) const AGGREGATE: Sorts = Sorts(16);
    pub(crate) const ENTITY: Sorts = Sorts(32);
    pub(crate) const ENUMERATION: Sorts = Sorts(64);
    pub(crate) const ANY: Sorts = Sorts(127);

    /// Whether the two have a sort in common.
    pub(crate) fn meets(self, other: Sorts) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::BitOr for Sorts {
    type Output = Sorts;

    fn bitor(self, other: Sorts) -> Sorts {
        Sorts(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Sorts {
    type Output = Sorts;

    fn bitand(self, other: Sorts) -> Sorts {
        Sorts(self.0 & other.0)
    }
}

impl Model {
    pub(crate) fn sorts(&self, ty: &Ty) -> Sorts {
        match self.base(ty) {
            Ty::Unknown | Ty::Indeterminate | Ty::Generic(_) => Sorts::ANY,
            Ty::Simple(Simple::Integer | Simple::Real | Simple::Number) => Sorts::NUMBER,
            Ty::Simple(Simple::Boolean | Simple::Logical) => Sorts::LOGICAL,
            Ty::Simple(Simple::String) => Sorts::STRING,
            Ty::Simple(Simple::Binary) => Sorts::BINARY,
            Ty::GenericEntity(_) | Ty::Complex(_) => Sorts::ENTITY,
            Ty::Aggregate(_) => Sorts::AGGREGATE,
            Ty::Union(members) => members.iter().fold(Sorts::NONE, |all, it| all | self.sorts(it)),
            Ty::Named(id) => match self[*id].kind {
                DeclKind::Entity(_) => Sorts::ENTITY,
                DeclKind::Enumeration(_) => Sorts::ENUMERATION,
                _ => self.select_sorts(*id),
            },
        }
    }

    /// The type of the elements, if a value of this type can be an aggregate.
    pub fn element(&self, ty: &Ty) -> Option<Ty> {
        if let Ty::Aggregate(aggregate) = self.base(ty) {
            return Some(aggregate.1.clone());
        }
        self.sorts(ty).meets(Sorts::AGGREGATE).then(|| {
            Ty::union(self.leaves(ty).iter().filter_map(|leaf| match self.base(leaf) {
                Ty::Aggregate(aggregate) => Some(aggregate.1.clone()),
                leaf => (self.sorts(leaf) == Sorts::ANY).then_some(Ty::Unknown),
            }))
        })
    }

    /// Whether some value has both types. The rest is settled on instances, so this is all that a
    /// checker may demand of an argument, an operand or an assignment.
    pub fn can_fit(&self, from: SchemaId, a: &Ty, b: &Ty) -> bool {
        self.overlap(Some(from), a, b, &mut { PATIENCE })
    }

    /// Whether an attribute of type `holder` can refer to a value, itself or in its elements.
    pub fn can_hold(&self, from: SchemaId, holder: &Ty, value: &Ty) -> bool {
        const DEEPEST: usize = 8;
        let levels = std::iter::successors(Some(holder.clone()), |ty| self.element(ty));
        levels.enumerate().any(|(depth, ty)| depth == DEEPEST || self.can_fit(from, &ty, value))
    }

    /// For types that cannot fit: the declaration of a ONEOF, if that alone keeps them apart.
    pub(crate) fn kept_apart_by(&self, from: SchemaId, a: &Ty, b: &Ty) -> Option<DeclId> {
        let (first, second) = (self.entities_of(a), self.entities_of(b));
        let pairs = first.iter().flat_map(|&a| second.iter().map(move |&b| (a, b)));
        pairs
            .filter(|&(a, b)| self.can_meet(None, a, b))
            .find_map(|(a, b)| self.separator(from, a, b))
    }

    fn overlap(&self, from: Option<SchemaId>, a: &Ty, b: &Ty, patience: &mut u32) -> bool {
        let (first, second) = (self.sorts(a), self.sorts(b));
        let common = first & second;
        let plain = Sorts::NUMBER | Sorts::LOGICAL | Sorts::STRING | Sorts::BINARY;
        if common.meets(plain) || first == Sorts::ANY || second == Sorts::ANY || a == b {
            return true;
        }
        if common == Sorts::NONE {
            return false;
        }
        let (left, right) = (self.leaves(a), self.leaves(b));
        let (few, many) = if left.len() <= right.len() { (&left, b) } else { (&right, a) };
        // Spares the pairwise search in the usual case: an entity against a long SELECT.
        if let Ty::Named(select) = self.base(many)
            && let Some(lineage) = self.select_lineage(*select)
            && few.iter().any(|leaf| matches!(leaf, Ty::Named(id) if lineage.contains(*id)))
        {
            return true;
        }
        left.iter().any(|a| right.iter().any(|b| self.leaves_overlap(from, a, b, patience)))
    }

    fn leaves_overlap(&self, from: Option<SchemaId>, a: &Ty, b: &Ty, patience: &mut u32) -> bool {
        match (self.base(a), self.base(b)) {
            (Ty::Aggregate(a), Ty::Aggregate(b)) => {
                let Some(rest) = patience.checked_sub(1) else { return true };
                *patience = rest;
                self.overlap(from, &a.1, &b.1, patience)
            }
            (Ty::Named(a), Ty::Named(b)) => match (&self[*a].kind, &self[*b].kind) {
                (DeclKind::Entity(_), DeclKind::Entity(_)) => self.can_meet(from, *a, *b),
                (DeclKind::Enumeration(_), DeclKind::Enumeration(_)) => self.are_one_family(*a, *b),
                _ => false,
            },
            (Ty::Complex(parts), Ty::Named(id)) | (Ty::Named(id), Ty::Complex(parts)) => {
                parts.iter().any(|&part| self.can_meet(from, part, *id))
            }
            (a, b) => self.sorts(a).meets(self.sorts(b)),
        }
    }

    /// Whether a defined type is `other`, or is defined through it.
    pub(crate) fn is_defined_by(&self, mut id: DeclId, other: DeclId) -> bool {
        while id != other {
            match &self[id].kind {
                DeclKind::Defined { underlying: Ty::Named(next), .. } if !self[id].is_in_cycle => {
                    id = *next
                }
                _ => return false,
            }
        }
        true
    }

    /// Whether every value of `narrow` is one of `wide`, as a redeclaration needs.
    pub(crate) fn specialises(&self, narrow: &Ty, wide: &Ty) -> bool {
        self.narrows(narrow, wide, &mut { PATIENCE })
    }

    fn narrows(&self, narrow: &Ty, wide: &Ty, patience: &mut u32) -> bool {
        if narrow == wide {
            return true;
        }
        let (narrow, wide) = (self.leaves(narrow), self.leaves(wide));
        // What an extensible SELECT will hold is for the schemas that extend it to get right.
        let is_unseen = |ty: &Ty| matches!(ty, Ty::Generic(_) | Ty::GenericEntity(_));
        let mut known = narrow.iter().filter(|leaf| !is_unseen(leaf)).peekable();
        let is_empty = known.peek().is_none();
        let is_covered = |leaf| wide.iter().any(|other| self.leaf_narrows(leaf, other, patience));
        if narrow.iter().any(is_unseen) {
            is_empty || known.any(is_covered)
        } else {
            known.all(is_covered)
        }
    }

    fn leaf_narrows(&self, narrow: &Ty, wide: &Ty, patience: &mut u32) -> bool {
        use Simple::*;
        match (self.base(narrow), self.base(wide)) {
            (Ty::Unknown, _) | (_, Ty::Unknown | Ty::Generic(_)) => true,
            (narrow, Ty::GenericEntity(_)) => self.sorts(narrow) == Sorts::ENTITY,
            (Ty::Simple(narrow), Ty::Simple(wide)) => {
                narrow == wide
                    || matches!(
                        (narrow, wide),
                        (Integer, Real) | (Integer | Real, Number) | (Boolean, Logical)
                    )
            }
            (Ty::Aggregate(narrow), Ty::Aggregate(wide)) => {
                let Some(rest) = patience.checked_sub(1) else { return true };
                *patience = rest;
                aggregation_narrows(&narrow.0, &wide.0)
                    && self.narrows(&narrow.1, &wide.1, patience)
            }
            (Ty::Named(narrow), Ty::Named(wide)) => {
                match (self.entity(*narrow), self.entity(*wide)) {
                    (Some(entity), Some(_)) => entity.is_open || self.is_subtype(*narrow, *wide),
                    (None, None) => self.are_one_family(*narrow, *wide),
                    _ => false,
                }
            }
            _ => false,
        }
    }
}

fn aggregation_narrows(narrow: &Aggregation, wide: &Aggregation) -> bool {
    use AggregateKind::*;
    let kind_narrows =
        narrow.kind == wide.kind || matches!((narrow.kind, wide.kind), (Set, Bag) | (_, Any));
    let bounds = |it: &Aggregation| it.bounds.unwrap_or((Bound::Fixed(0), Bound::Unlimited));
    let ((low, high), (least, most)) = (bounds(narrow), bounds(wide));
    let is_lower = matches!((low, least), (Bound::Fixed(low), Bound::Fixed(least)) if low < least);
    let is_higher = match (high, most) {
        (Bound::Fixed(high), Bound::Fixed(most)) => high > most,
        (high, most) => high == Bound::Unlimited && matches!(most, Bound::Fixed(_)),
    };
    // Bounds the wrong way round have their own report.
    let is_reversed = least == Bound::Unlimited
        || matches!((least, most), (Bound::Fixed(least), Bound::Fixed(most)) if least > most);
    kind_narrows && (wide.bounds.is_none() || is_reversed || (!is_lower && !is_higher))
}

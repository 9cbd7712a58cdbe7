//! Data types.

use super::{Ast, Expr};
use crate::{Element, Kind, Node, Token};

views! {
    SimpleType;
    NamedType;
    /// ARRAY, BAG, LIST, SET or AGGREGATE.
    AggregateType;
    /// GENERIC or GENERIC_ENTITY.
    GenericType;
    ConstructedType = EnumerationType | SelectType;
    Bounds;
}

choice! {
    Type {
        Named(NamedType),
        Simple(SimpleType),
        Aggregate(AggregateType),
        Generic(GenericType),
        Constructed(ConstructedType),
    }
}

impl Node<'_> {
    /// The kind of the first token or node in this one.
    pub fn leading_kind(self) -> Kind {
        self.children().next().map_or(Kind::Error, Element::kind)
    }
}

impl<'t> SimpleType<'t> {
    /// The width of a STRING or a BINARY, or the precision of a REAL.
    pub fn width(self) -> Option<Expr<'t>> {
        self.0.first()
    }

    pub fn is_fixed(self) -> bool {
        self.0.token(Kind::FixedKw).is_some()
    }
}

impl<'t> NamedType<'t> {
    pub fn name(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }
}

impl<'t> AggregateType<'t> {
    pub fn bounds(self) -> Option<Bounds<'t>> {
        self.0.first()
    }

    pub fn is_optional(self) -> bool {
        self.0.token(Kind::OptionalKw).is_some()
    }

    pub fn is_unique(self) -> bool {
        self.0.token(Kind::UniqueKw).is_some()
    }

    pub fn element(self) -> Option<Type<'t>> {
        self.0.first()
    }
}

impl<'t> Bounds<'t> {
    pub fn low(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::LBracket)
    }

    pub fn high(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Colon)
    }
}

impl<'t> ConstructedType<'t> {
    pub fn is_select(self) -> bool {
        self.0.kind() == Kind::SelectType
    }

    pub fn is_extensible(self) -> bool {
        self.0.leading_kind() == Kind::ExtensibleKw
    }

    pub fn is_generic_entity(self) -> bool {
        self.0.token(Kind::GenericEntityKw).is_some()
    }

    pub fn based_on(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    /// The members of a SELECT, or the items of an ENUMERATION.
    pub fn members(self) -> impl Iterator<Item = Token<'t>> + Clone {
        self.0.listed_names()
    }
}

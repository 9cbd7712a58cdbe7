//! Checks ENTITY and SUBTYPE_CONSTRAINT declarations.

use express_syntax::ast::{self, AttributeName};
use express_syntax::{Element, Kind, Node, TextRange, Token};
use rustc_hash::FxHashMap;

use super::data_types::Position;
use super::names::Wanted;
use super::{Checker, Finding, Place};
use crate::model::{AttributeId, DeclId, MAX_SUBTYPE_DEPTH, Ty};
use crate::summary::{AggregateKind, AttributeKind};
use crate::{Access, Code, Name};

impl<'a> Checker<'a> {
    pub(super) fn entity(&mut self, entity: ast::EntityDecl<'a>, id: DeclId) {
        let name = self.model[id].name;
        (self.frame.entity, self.frame.self_type) = (Some(id), Some(Ty::Named(id)));
        self.frame.speaks_of_units = name.folded().ends_with("unit");
        entity
            .supertype_clause()
            .into_iter()
            .for_each(|it| self.supertype_expression(it, Some(id)));
        if let Some(clause) = entity.0.child(Kind::SubtypeClause) {
            entity.supertypes().for_each(|it| _ = self.declared(it, Wanted::Entity, Access::Read));
            self.check_distinct(entity.supertypes(), clause, "SUBTYPE OF");
            if self.model.entity(id).is_some_and(|it| it.depth == MAX_SUBTYPE_DEPTH + 1) {
                let message = format!(
                    "`{name}` ends a chain of more than {MAX_SUBTYPE_DEPTH} supertypes, which is \
                     the limit; what it and its subtypes inherit is not checked"
                );
                self.flag(Code::NestingLimit, clause.range(), message);
            }
        }
        let mut declared = self.model.own_attributes(id).map(|(attribute, _)| attribute);
        let mut seen = FxHashMap::default();
        for line in entity.attributes() {
            let mut last = None;
            for name in line.names().filter(|name| name.token().is_some()) {
                last = declared.next();
                last.into_iter().for_each(|it| self.attribute_name(name, it, line, &mut seen));
            }
            self.attribute_line(line, id, last);
        }
        let mut labels = Vec::new();
        for rule in entity.unique_rules() {
            self.rule_label(rule.0, &mut labels);
            for attribute in rule.attributes() {
                match attribute {
                    AttributeName::Plain(token) => _ = self.attribute_of(token, id),
                    AttributeName::Qualified(it) => {
                        _ = self.qualified_attribute(it, id, Code::ImpossibleGroup)
                    }
                }
            }
        }
        self.domain_rules(entity.0, &mut labels);
    }

    pub(super) fn subtype_constraint(&mut self, constraint: ast::SubtypeConstraintDecl<'a>) {
        let entity =
            constraint.entity().and_then(|it| self.declared(it, Wanted::Entity, Access::Read));
        constraint.total_over().for_each(|token| self.listed_subtype(token, entity));
        self.check_distinct(constraint.total_over(), constraint.0, "TOTAL_OVER");
        constraint
            .supertype_clause()
            .into_iter()
            .for_each(|it| self.supertype_expression(it, entity));
    }

    fn supertype_expression(&mut self, node: Node<'a>, supertype: Option<DeclId>) {
        for child in node.children() {
            match child {
                Element::Node(inner) => self.supertype_expression(inner, supertype),
                Element::Token(name) if name.kind() == Kind::Ident => {
                    self.listed_subtype(name, supertype)
                }
                Element::Token(_) => {}
            }
        }
        if node.kind() == Kind::OneOf {
            self.check_distinct(node.tokens(Kind::Ident), node, "this ONEOF");
        }
    }

    fn check_distinct(
        &mut self,
        names: impl Iterator<Item = Token<'a>>,
        list: Node,
        whereabouts: &str,
    ) {
        let mut listed = FxHashMap::default();
        for token in names {
            if let Some(first) = listed.insert(Name::of(token), token.range()) {
                self.repeated(token.range(), Name::of(token), first, list, whereabouts);
            }
        }
    }

    fn listed_subtype(&mut self, token: Token, supertype: Option<DeclId>) {
        let subtype = self.declared(token, Wanted::Entity, Access::Read);
        let (Some(subtype), Some(supertype)) = (subtype, supertype) else { return };
        let is_open = self.model.entity(subtype).is_some_and(|entity| entity.is_open);
        if !is_open && (subtype == supertype || !self.model.is_subtype(subtype, supertype)) {
            let [sub, sup] = [subtype, supertype].map(|id| self.model[id].name);
            let message = format!(
                "`{sub}` is listed as a subtype of `{sup}`, but its SUBTYPE OF does not lead there"
            );
            let finding = Finding::new(Code::SupertypeMismatch, token.range(), message);
            self.add(finding.related(Place::Of(self.model.decl_symbol(subtype)), "declared here"));
        }
    }

    fn attribute_name(
        &mut self,
        written: AttributeName<'a>,
        id: AttributeId,
        line: ast::Attributes,
        seen: &mut FxHashMap<(Name, Option<AttributeId>), TextRange>,
    ) {
        let (Some(token), attribute) = (written.token(), self.model.attribute(id)) else { return };
        let name = attribute.name;
        let is_new_name = token.kind() == Kind::Name;
        if is_new_name {
            self.occurs(token.range(), Access::Declare, |model| model.attribute_symbol(id));
            self.check_not_reserved(token, name);
        }
        // Namesakes from two supertypes may each be redeclared.
        if let Some(first) =
            seen.insert((name, (!is_new_name).then_some(attribute.origin)), token.range())
        {
            let message = format!("the attribute `{name}` is declared twice");
            let finding = Finding::new(Code::DuplicateName, token.range(), message);
            return self.add(finding.related(Place::Here(first), "first declared here"));
        }
        match written {
            AttributeName::Qualified(qualified) => {
                let original =
                    self.qualified_attribute(qualified, id.entity, Code::InvalidRedeclaration);
                original.into_iter().for_each(|original| self.redeclaration(id, original, line));
                let taken = self.model.inherited_namesake(id).filter(|_| is_new_name);
                if let Some(taken) = taken.filter(|&it| {
                    self.model.attribute(it).origin != attribute.origin && original.is_some()
                }) {
                    let message = format!(
                        "`{name}` is already inherited from `{}`, so RENAMED cannot give that name",
                        self.model[taken.entity].name
                    );
                    let finding = Finding::new(Code::InheritedAttribute, token.range(), message);
                    self.add(finding.related(
                        Place::Of(self.model.attribute_symbol(taken)),
                        "inherited from here",
                    ));
                }
            }
            AttributeName::Plain(_) => self.check_not_inherited(token, id),
        }
    }

    fn check_not_inherited(&mut self, token: Token, id: AttributeId) {
        let (model, name) = (self.model, self.model.attribute(id).name);
        let Some(inherited) = model.inherited_namesake(id) else { return };
        let owner = model[inherited.entity].name;
        let message = format!(
            "`{name}` is already inherited from `{owner}`; to redeclare it write `SELF\\{owner}.{name}`"
        );
        let fix =
            express_syntax::Fix::write(token.range(), &format!("SELF\\{owner}.{name}"), false);
        let finding = Finding::new(Code::InheritedAttribute, token.range(), message).fix(fix);
        self.add(
            finding.related(Place::Of(model.attribute_symbol(inherited)), "inherited from here"),
        );
    }

    /// The attribute that `SELF\entity.attribute` names in the declaration of `within`.
    fn qualified_attribute(
        &mut self,
        it: ast::QualifiedAttr,
        within: DeclId,
        code: Code,
    ) -> Option<AttributeId> {
        let token = it.entity()?;
        let group = self.declared(token, Wanted::Entity, Access::Read)?;
        let is_own = group == within && code == Code::InvalidRedeclaration;
        if is_own || !(self.model.is_subtype(within, group) || self.model.entity(within)?.is_open) {
            let [group, within] = [group, within].map(|id| self.model[id].name);
            self.flag(code, token.range(), format!("`{group}` is not a supertype of `{within}`"));
            return None;
        }
        self.attribute_of(it.attribute()?, group)
    }

    /// The own or inherited attribute of an entity that a token names.
    fn attribute_of(&mut self, token: Token, entity: DeclId) -> Option<AttributeId> {
        let found = self.model.attributes_named(entity, Name::of(token));
        if found.is_empty() {
            self.lacks_attribute(token, entity);
        } else {
            self.inherited_attribute(token, entity, &found, Access::Read);
        }
        found.first().copied()
    }

    fn redeclaration(&mut self, id: AttributeId, original: AttributeId, line: ast::Attributes) {
        use AttributeKind::*;
        let (new, old) = (self.model.attribute(id), self.model.attribute(original));
        let message = match (old.kind, new.kind) {
            (Derived, Explicit | Inverse) => {
                "a derived attribute can be redeclared only as derived".into()
            }
            (Inverse, Explicit | Derived) | (Explicit, Inverse) => {
                "an inverse attribute and only an inverse one can be redeclared as INVERSE".into()
            }
            _ if new.is_optional && !old.is_optional => {
                format!(
                    "`{}` is mandatory in the supertype, so it cannot become OPTIONAL",
                    old.name
                )
            }
            _ if !self.model.specialises(&new.ty, &old.ty) && !narrows_to_one(self, new, old) => {
                format!(
                    "`{}` is no specialisation of `{}`, the type of `{}` in the supertype",
                    self.show(&new.ty),
                    self.show(&old.ty),
                    old.name
                )
            }
            _ => return,
        };
        let range = line.ty().map_or(line.0.range(), |ty| ty.node().range());
        let finding = Finding::new(Code::InvalidRedeclaration, range, message);
        self.add(
            finding.related(Place::Of(self.model.attribute_symbol(original)), "redeclares this"),
        );
    }

    fn attribute_line(
        &mut self,
        line: ast::Attributes<'a>,
        entity: DeclId,
        last: Option<AttributeId>,
    ) {
        let may_be_general = line.0.kind() == Kind::DerivedAttr
            || self.model.entity(entity).is_some_and(|it| it.is_abstract || it.is_open);
        self.data_type(
            line.ty(),
            &mut if may_be_general { Position::Abstract } else { Position::Concrete },
        );
        let ty = last.map_or(&Ty::Unknown, |id| &self.model.attribute(id).ty);
        match line.0.kind() {
            Kind::DerivedAttr => {
                self.assigned(line.value(), ty, line.names().next().and_then(AttributeName::token))
            }
            Kind::InverseAttr => _ = self.inverse(line, ty, entity),
            _ => {}
        }
    }

    fn inverse(&mut self, line: ast::Attributes, ty: &Ty, entity: DeclId) -> Option<()> {
        let element = match ty {
            Ty::Aggregate(it) if matches!(it.0.kind, AggregateKind::Set | AggregateKind::Bag) => {
                &it.1
            }
            ty => ty,
        };
        let source = match element {
            Ty::Named(id) if self.model.entity(*id).is_some() => *id,
            Ty::Unknown => return None,
            _ => {
                let message = format!(
                    "an inverse attribute is an entity, or a SET or BAG of one, not `{}`",
                    self.show(ty)
                );
                self.flag(Code::InvalidInverse, line.ty()?.node().range(), message);
                return None;
            }
        };
        let owner = match line.inverted_entity() {
            Some(token) => self.declared(token, Wanted::Entity, Access::Read)?,
            None => source,
        };
        let token = line.inverted_attribute()?;
        let id = self.attribute_of(token, owner)?;
        let inverted = self.model.attribute(id);
        let named = format!("`{}.{}`", self.model[owner].name, inverted.name);
        let held = self.model.type_in_use(id);
        let message = if !self.model.can_share(self.schema, source, owner) {
            format!(
                "`{}` is not a supertype of `{}`",
                self.model[owner].name, self.model[source].name
            )
        } else if self.model.attribute(inverted.origin).kind != AttributeKind::Explicit {
            format!("{named} is not an explicit attribute, so it has no inverse")
        } else if !self.model.can_hold(self.schema, held, &Ty::Named(entity)) {
            format!(
                "{named} is `{}`, so it cannot refer to `{}`",
                self.show(held),
                self.model[entity].name
            )
        } else {
            return None;
        };
        let finding = Finding::new(Code::InvalidInverse, token.range(), message);
        self.add(finding.related(Place::Of(self.model.attribute_symbol(id)), "declared here"));
        None
    }
}

/// An inverse SET may be narrowed to its single element.
fn narrows_to_one(
    checker: &Checker,
    new: &crate::model::Attribute,
    old: &crate::model::Attribute,
) -> bool {
    let element = checker.model.element(&old.ty);
    new.kind == AttributeKind::Inverse
        && element.is_some_and(|it| checker.model.specialises(&new.ty, &it))
}

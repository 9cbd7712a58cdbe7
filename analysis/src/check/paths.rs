//! Types attribute, group and index qualifiers.

use express_syntax::ast::{self, Expr, Qualifier};
use express_syntax::{Element, Fix, TextRange, TextSize, Token};

use super::names::Wanted;
use super::strings::spelling_to;
use super::{Checker, Finding, Place};
use crate::model::{AttributeId, DeclId, Found, Sorts, Ty};
use crate::{Access, Code, Name};

impl<'a> Checker<'a> {
    pub(super) fn path(&mut self, path: ast::PathExpr<'a>) -> Ty {
        let mut qualifiers = path.qualifiers();
        let ty = match (path.base(), qualifiers.clone().next()) {
            (Some(Expr::Name(base)), Some(Qualifier::Attribute(item)))
                if let Some(ty) = self.enumeration_reference(base, item) =>
            {
                qualifiers.next();
                self.has_type(base.range().cover(item.range()), &ty);
                ty
            }
            (Some(base), _) => self.expr(base),
            (None, _) => Ty::Unknown,
        };
        self.qualifiers(path, ty, qualifiers, Access::Read)
    }

    /// The type of `base.item`, if `base` names an enumeration.
    fn enumeration_reference(&mut self, base: Token, item: Token) -> Option<Ty> {
        let name = Name::of(base);
        let is_hidden = !self.means_declaration(name);
        let is_item_name = || !self.model.items_anywhere(Name::of(item)).is_empty();
        if is_hidden && !is_item_name() {
            return None;
        }
        let Found::One(id) = self.model.lookup_type(self.schema, self.within, name) else {
            return None;
        };
        let enumeration = self.model.enumeration(&Ty::Named(id))?;
        let found = self.model.item_of(enumeration, Name::of(item));
        // An attribute named like its own type does not hide the type: `side = side.left`.
        if is_hidden && found.is_none() {
            return None;
        }
        self.note_surroundings(base);
        self.refers(base, Access::Read, id);
        self.has_type(base.range(), &Ty::Named(id));
        match found {
            Some(found) => {
                self.occurs(item.range(), Access::Read, |model| model.item_symbol(found))
            }
            None if self.model.is_partial(enumeration) => {}
            None => {
                let items = self
                    .model
                    .items_of(enumeration)
                    .into_iter()
                    .filter_map(|it| self.model.item_name(it));
                let message = format!("the enumeration `{name}` has no item `{}`", item.word());
                let finding = Finding::new(Code::UnknownEnumerationItem, item.range(), message);
                let finding = finding
                    .related(Place::Of(self.model.decl_symbol(enumeration)), "declared here");
                self.add(finding.suggest(Name::of(item).nearest(items)));
                return Some(Ty::Unknown);
            }
        }
        Some(Ty::Named(id))
    }

    /// Applies qualifiers to a value of type `ty`. `access` is what happens to the last attribute.
    pub(super) fn qualifiers(
        &mut self,
        path: ast::PathExpr<'a>,
        mut ty: Ty,
        qualifiers: impl Iterator<Item = Qualifier<'a>>,
        access: Access,
    ) -> Ty {
        let whole = path.0.range();
        let mut operand_end = path.base().map_or(whole.start(), |base| base.range().end());
        for qualifier in qualifiers {
            let (end, before) = (qualifier.range().end(), self.report.findings.len());
            ty = match qualifier {
                Qualifier::Attribute(name) => self.attribute(
                    name,
                    &ty,
                    if end == whole.end() { access } else { Access::Read },
                ),
                Qualifier::Group(name) => self.group(name, &ty),
                Qualifier::Index(index) => self.indexed(index, &ty),
            };
            if self.report.findings.len() > before {
                self.excuse_if_tested(path, operand_end, before);
            }
            self.has_type(TextRange::new(whole.start(), end), &ty);
            operand_end = end;
        }
        ty
    }

    /// Takes back what was found against a qualifier of an operand that TYPEOF tested in vain. A
    /// long form that drops `derived_unit` keeps `x.elements` behind the test for it.
    fn excuse_if_tested(&mut self, path: ast::PathExpr, operand_end: TextSize, first: usize) {
        let operand = spelling_to(Element::Node(path.0), operand_end);
        if self.frame.tested_in_vain.contains(&operand) {
            use Code::*;
            let mut found = self.report.findings.split_off(first);
            found.retain(|it| {
                !matches!(it.code, UnknownAttribute | ImpossibleGroup | ExcludedByOneof)
            });
            self.report.findings.append(&mut found);
        }
    }

    fn attribute(&mut self, token: Token, ty: &Ty, access: Access) -> Ty {
        let (model, name) = (self.model, Name::of(token));
        if let Ty::Named(entity) = *ty {
            let found = model.attributes_named(entity, name);
            if !found.is_empty() {
                return self.inherited_attribute(token, entity, &found, access);
            }
        }
        let found = model.attribute_candidates(self.schema, ty, name);
        if !found.is_empty() {
            return self.attribute_types(token, &found, access);
        }
        let leaves = model.leaves(ty);
        let has_leaf = |is_it: fn(&Ty) -> bool| leaves.iter().any(|leaf| is_it(model.base(leaf)));
        let is_generic = has_leaf(|it| matches!(it, Ty::Generic(_) | Ty::GenericEntity(_)));
        let is_unknown = has_leaf(|it| matches!(it, Ty::Unknown | Ty::Indeterminate));
        let anywhere = model.attributes_anywhere(name);
        if is_generic || is_unknown {
            self.attribute_types(token, anywhere, access);
        }
        let may_have_it = is_unknown || (is_generic && !anywhere.is_empty());
        if !may_have_it && self.index.is_none() {
            self.unknown_attribute(token, ty, is_generic);
        }
        Ty::Unknown
    }

    /// The type of an attribute that an entity has or inherits, perhaps more than once.
    pub(super) fn inherited_attribute(
        &mut self,
        token: Token,
        entity: DeclId,
        found: &[AttributeId],
        access: Access,
    ) -> Ty {
        let ty = self.attribute_types(token, found, access);
        if found.len() < 2 || !self.model.are_ambiguous(found) {
            return ty;
        }
        let (name, owners) = (token.word(), found.iter().map(|it| self.model[it.entity].name));
        let owners: Vec<String> = owners.map(|owner| owner.to_string()).collect();
        let message = format!(
            "`{}` inherits `{name}` from both `{}`; say which, as in `\\{}.{name}`",
            self.model[entity].name,
            owners.join("` and `"),
            owners[0],
        );
        let mut finding = Finding::new(Code::AmbiguousAttribute, token.range(), message);
        let is_bare = token.kind() == express_syntax::Kind::Ident;
        for (&id, owner) in found.iter().zip(&owners) {
            finding =
                finding.related(Place::Of(self.model.attribute_symbol(id)), "one is declared here");
            finding.fixes.extend(
                is_bare.then(|| Fix::write(token.range(), &format!("SELF\\{owner}.{name}"), false)),
            );
        }
        self.add(finding);
        ty
    }

    fn attribute_types(&mut self, token: Token, found: &[AttributeId], access: Access) -> Ty {
        for &id in found {
            self.needs(id.entity);
            self.occurs(token.range(), access, |model| model.attribute_symbol(id));
        }
        match found {
            [only] => self.model.type_in_use(*only).clone(),
            _ => Ty::union(found.iter().map(|&id| self.model.type_in_use(id).clone())),
        }
    }

    #[cold]
    fn unknown_attribute(&mut self, token: Token, ty: &Ty, is_generic: bool) {
        let (model, name, shown) = (self.model, Name::of(token), self.show(ty));
        let sorts = model.sorts(ty);
        if !sorts.meets(Sorts::ENTITY) {
            let message = match sorts {
                Sorts::AGGREGATE => format!(
                    "`{shown}` is an aggregate, so it has no attribute `{name}`; index it or QUERY it first"
                ),
                _ => {
                    format!("no value of `{shown}` is an entity, so none has an attribute `{name}`")
                }
            };
            return self.flag(Code::UnknownAttribute, token.range(), message);
        }
        let may_suggest = self.report.findings.len() < Self::MOST_SUGGESTIONS;
        let possible = if may_suggest { model.possible_attributes(ty) } else { Vec::new() };
        let meant = name.nearest_two(possible.into_iter().map(|id| model.attribute(id).name));
        // Entities that are not in sight may have it. Then only a near spelling gives it away.
        let is_uncertain =
            model.imports_absent(self.schema) || (is_generic && !model.is_self_contained());
        if model.may_have_unknown_attributes(ty) || (is_uncertain && meant.is_empty()) {
            return;
        }
        let message = match model.base(ty) {
            Ty::Named(id) if model.entity(*id).is_some() => {
                format!("neither `{shown}` nor any subtype of it has an attribute `{name}`")
            }
            Ty::Named(_) => format!("no member of the SELECT `{shown}` has an attribute `{name}`"),
            _ => format!("no entity that `{shown}` can be has an attribute `{name}`"),
        };
        self.add(Finding::new(Code::UnknownAttribute, token.range(), message).suggest(meant));
    }

    /// Reports a name that is not among an entity's own and inherited attributes.
    pub(super) fn lacks_attribute(&mut self, token: Token, entity: DeclId) {
        if self.model.entity(entity).is_some_and(|it| !it.is_open) {
            let name = Name::of(token);
            let message = format!("`{}` has no attribute `{name}`", self.model[entity].name);
            let meant = name.nearest_two(self.model.attribute_names(entity));
            self.add(Finding::new(Code::UnknownAttribute, token.range(), message).suggest(meant));
        }
    }

    fn group(&mut self, token: Token, ty: &Ty) -> Ty {
        let Some(entity) = self.declared(token, Wanted::Entity, Access::Read) else {
            return Ty::Unknown;
        };
        let group = Ty::Named(entity);
        if self.can_fit(ty, &group) {
            return group;
        }
        let message = format!(
            "`{}` can never be an instance of `{}`, so this qualifier gives `?`",
            self.show(ty),
            token.word()
        );
        self.add(self.misfit(Code::ImpossibleGroup, token.range(), message, ty, &group));
        Ty::Unknown
    }

    fn indexed(&mut self, index: ast::Index<'a>, ty: &Ty) -> Ty {
        index.indices().for_each(|it| self.number(Some(it), "an index"));
        let sorts = self.model.sorts(ty);
        if sorts == Sorts::ANY {
            return Ty::Unknown;
        }
        let element = if index.is_range() { None } else { self.model.element(ty) };
        let parts = [(Sorts::STRING, Ty::STRING), (Sorts::BINARY, Ty::BINARY)];
        let mut results = parts
            .into_iter()
            .filter(|(sort, _)| sorts.meets(*sort))
            .map(|it| it.1)
            .chain(element)
            .peekable();
        if results.peek().is_some() {
            return Ty::union(results);
        }
        let what = if index.is_range() {
            "a string or a binary has a range of"
        } else {
            "an aggregate, a string or a binary has"
        };
        let message = format!("only {what} elements, and this is `{}`", self.show(ty));
        self.flag(Code::NotAnAggregate, index.0.range(), message);
        Ty::Unknown
    }
}

//! Faults in the structure of entities and types.

use express_analysis::Name;
use express_analysis::model::{DeclId, DeclKind, Ty};
use express_syntax::ast::{self, AttributeName};
use express_syntax::{Edit, Kind};

use super::Planter;
use super::site::{Site, need, write, write_after};

pub(super) const KINDS: &[(&str, Planter)] = &[
    ("Attribute declared twice", |s| {
        let line = s.element.node().filter(|it| it.kind() == Kind::ExplicitAttr)?;
        write_after(line.range(), format!(" {} : REAL;", line.name()?.text()))
    }),
    ("Inherited attribute declared again", |s| {
        need(s.element.kind() == Kind::ExplicitAttr)?;
        let supertype = *s.model.supertypes(s.owner()?).first()?;
        let (_, attribute) = s.pick(s.model.own_attributes(supertype))?;
        write_after(s.element.range(), format!(" {} : REAL;", attribute.name))
    }),
    ("Function as an attribute's type", |s| {
        need(s.node::<ast::NamedType>().is_some() && s.is_inside(Kind::ExplicitAttr))?;
        let function = s.any(|_, kind| matches!(kind, DeclKind::Function { .. }))?;
        write(s.element.range(), s.model[function].name.text())
    }),
    ("GENERIC in a concrete entity", |s| {
        need(s.node::<ast::SimpleType>().is_some() && s.is_inside(Kind::ExplicitAttr))?;
        need(!s.model.entity(s.owner()?)?.is_abstract)?;
        write(s.element.range(), "GENERIC")
    }),
    ("Type label that no parameter declares", |s| {
        need(s.parent().kind() == Kind::GenericType && !s.is_inside(Kind::Param))?;
        write(s.token(Kind::Label)?.range(), "undeclared")
    }),
    ("Subtype cycle", |s| {
        need(s.is_inside(Kind::SubtypeClause))?;
        let last = s.token(Kind::Ident)?;
        let subtype =
            s.pick(s.model.subtypes(s.owner()?).iter().filter_map(|&it| in_sight(s, it)))?;
        write_after(last.range(), format!(", {subtype}"))
    }),
    ("SELECT cycle", |s| {
        let member =
            s.node::<ast::ConstructedType>().filter(|it| it.is_select())?.members().last()?;
        write_after(member.range(), format!(", {}", s.model[s.owner()?].name))
    }),
    ("Type defined by itself", |s| {
        need(s.parent().kind() == Kind::TypeDecl && s.node::<ast::NamedType>().is_some())?;
        write(s.element.range(), s.model[s.owner()?].name.text())
    }),
    ("SUPERTYPE OF lists a stranger", |s| {
        need(s.parent().kind() == Kind::OneOf && s.is_inside(Kind::EntityDecl))?;
        write(s.token(Kind::Ident)?.range(), s.model[s.stranger_to(s.owner()?)?].name.text())
    }),
    ("Redeclaration that is no specialisation", |s| {
        let line = s.node::<ast::Attributes>().filter(|it| it.0.kind() == Kind::ExplicitAttr)?;
        need(matches!(line.names().next()?, AttributeName::Qualified(_)))?;
        write(line.ty()?.node().range(), "BINARY")
    }),
    ("INVERSE of another attribute", |s| {
        let line = s.node::<ast::Attributes>()?;
        let inverted = line.inverted_attribute()?;
        let source = line.ty()?.node().all_tokens().filter(|it| it.kind() == Kind::Ident).last()?;
        write(inverted.range(), s.pick(plain_attributes(s, s.declaration(source)?))?.text())
    }),
    ("UNIQUE names a stranger's attribute", |s| {
        let attribute = s.node::<ast::UniqueRule>()?.attributes().next()?.token()?;
        let owner = s.owner()?;
        let (_, other) = s.pick(s.model.own_attributes(s.stranger_to(owner)?))?;
        need(s.model.attributes_named(owner, other.name).is_empty())?;
        write(attribute.range(), other.name.text())
    }),
    ("Attribute made ambiguous by a second supertype", |s| {
        let (used, owner) = (s.token(Kind::Ident)?, s.owner()?);
        need(s.is_inside(Kind::DomainRule) && s.parent().kind() != Kind::PathExpr)?;
        let inherited = *s.model.attributes_named(owner, Name::of(used)).first()?;
        need(inherited.entity != owner && s.model.subtypes(owner).is_empty())?;
        let others = s.model.attributes_anywhere(Name::of(used)).iter().map(|it| it.entity);
        let roots = others
            .filter(|&it| s.model.supertypes(it).is_empty() && !s.model.is_subtype(owner, it));
        let second = s.pick(roots.filter_map(|it| in_sight(s, it)))?;
        write_after(ast::EntityDecl(s.path[0]).supertypes().last()?.range(), format!(", {second}"))
    }),
    ("BASED_ON a closed type", |s| {
        let base = s.node::<ast::ConstructedType>()?.based_on()?;
        let closed = s.any(|id, _| {
            s.model.written(id).is_some_and(|it| !it.is_extensible) && Some(id) != s.owner()
        })?;
        write(base.range(), s.model[closed].name.text())
    }),
    ("Bounds the wrong way round", |s| {
        let bounds = s.node::<ast::Bounds>()?;
        let (low, high) = (bounds.low()?, bounds.high()?);
        need(low.number()? < high.number()?)?;
        Some(
            [(low, high), (high, low)]
                .map(|(at, by)| Edit::replace(at.range(), by.element().text()))
                .into(),
        )
    }),
    ("Label used twice", |s| {
        let (label, first) =
            (s.node::<ast::DomainRule>()?.0.label()?, s.parent().nodes().next()?.label()?);
        need(label.range() != first.range())?;
        write(label.range(), first.text())
    }),
    ("Member repeated in a ONEOF, SELECT or import", |s| {
        let is_listed = matches!(s.parent().kind(), Kind::OneOf | Kind::InterfaceItem)
            || (s.parent().kind() == Kind::NameList && s.is_inside(Kind::SelectType));
        let member =
            s.token(Kind::Ident).filter(|_| is_listed && s.parent().token(Kind::AsKw).is_none())?;
        write_after(member.range(), format!(", {}", member.text()))
    }),
];

fn in_sight(s: &Site, id: DeclId) -> Option<Name> {
    Some(s.model[id].name).filter(|&name| s.model.lookup(s.schema, name).decl() == Some(id))
}

/// An entity's attributes that hold a number, a string or the like, and so refer to no instance.
pub(super) fn plain_attributes(s: &Site, entity: DeclId) -> Vec<Name> {
    let all = s.model.ancestors(entity).iter().flat_map(|&it| s.model.own_attributes(it));
    all.filter(|it| matches!(s.model.base(&it.1.ty), Ty::Simple(_))).map(|it| it.1.name).collect()
}

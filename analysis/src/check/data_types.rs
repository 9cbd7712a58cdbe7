//! Checks TYPE declarations, constants, and data types wherever they stand.

use express_syntax::ast;
use express_syntax::{Edit, Fix, Kind, Node, TextRange, Token};
use rustc_hash::FxHashMap;

use super::names::Wanted;
use super::{Checker, Finding, Place};
use crate::model::{DeclId, ItemId, Sorts, Ty};
use crate::summary::{self, Bound};
use crate::{Access, Code, Name, Symbol, VariableKind};

/// Where a data type stands, which decides whether it may be a generalised one.
pub(super) enum Position<'l> {
    /// Values of it are stored, so it must be concrete.
    Concrete,
    /// An attribute of an abstract entity, or a derived one.
    Abstract,
    /// A formal parameter, which declares the type labels in it.
    Parameter(&'l mut Vec<(Name, TextRange)>),
    /// A result or a local, which may use the parameters' type labels.
    Dependent(&'l [(Name, TextRange)]),
}

impl<'a> Checker<'a> {
    pub(super) fn type_declaration(&mut self, declaration: ast::TypeDecl<'a>, id: DeclId) {
        match declaration.underlying() {
            Some(ast::Type::Constructed(ty)) => self.constructed_type(ty, id),
            underlying => {
                self.data_type(underlying, &mut Position::Concrete);
                if let Some(ast::Type::Named(named)) = underlying
                    && let crate::model::DeclKind::Defined { underlying: Ty::Named(entity), .. } =
                        self.model[id].kind
                    && self.model.entity(entity).is_some()
                {
                    let name = self.model[entity].name;
                    let message = format!(
                        "`{name}` is an entity, which a TYPE cannot rename; a SELECT can hold it"
                    );
                    self.flag(Code::WrongKind, named.0.range(), message);
                }
            }
        }
        self.frame.self_type = Some(Ty::Named(id));
        self.domain_rules(declaration.0, &mut Vec::new());
    }

    pub(super) fn constant(&mut self, constant: ast::Variables<'a>) {
        let is_local = self.within.is_some_and(|id| self.model[id].parent.is_some());
        self.data_type(
            constant.ty(),
            &mut if is_local { Position::Abstract } else { Position::Concrete },
        );
        let ty = self.resolve(constant.ty());
        self.assigned(constant.value(), &ty, constant.0.name());
    }

    pub(super) fn domain_rules(&mut self, owner: Node<'a>, labels: &mut Vec<(Name, TextRange)>) {
        for rule in owner.domain_rules() {
            self.rule_label(rule.0, labels);
            self.frame.is_prohibition = rule.condition().is_some_and(is_prohibition);
            self.condition(rule.condition(), "a rule");
        }
    }

    pub(super) fn rule_label(&mut self, rule: Node, labels: &mut Vec<(Name, TextRange)>) {
        let Some(token) = rule.label() else { return };
        let (name, range, item) = (Name::of(token), token.range(), self.item);
        self.occurs(range, Access::Declare, |_| {
            Symbol::Local(item, range, VariableKind::RuleLabel)
        });
        match labels.iter().find(|(label, _)| *label == name) {
            Some(&(_, first)) => {
                let finding = Finding::new(
                    Code::DuplicateLabel,
                    range,
                    format!("the label `{name}` is used twice"),
                );
                self.add(finding.related(Place::Here(first), "first used here"));
            }
            None => labels.push((name, range)),
        }
    }

    pub(super) fn resolve(&self, ty: Option<ast::Type>) -> Ty {
        self.model.resolve(self.schema, self.within, &summary::type_ref(ty))
    }

    pub(super) fn data_type(&mut self, ty: Option<ast::Type<'a>>, position: &mut Position) {
        match ty {
            Some(ast::Type::Named(named)) => {
                named.name().and_then(|name| self.declared(name, Wanted::Type, Access::Read));
            }
            Some(ast::Type::Simple(simple)) => self.number(simple.width(), "a width"),
            Some(ast::Type::Aggregate(aggregate)) => {
                match (aggregate.0.leading_kind(), aggregate.bounds()) {
                    (keyword, Some(bounds)) => self.bounds(bounds, keyword == Kind::ArrayKw),
                    (Kind::AggregateKw, _) => self.generalised(aggregate.0, position),
                    (Kind::ArrayKw, _) if matches!(position, Position::Concrete) => {
                        let message = "an ARRAY needs its bounds, except in an algorithm";
                        self.flag(Code::InvalidBounds, aggregate.0.range(), message);
                    }
                    _ => {}
                }
                self.data_type(aggregate.element(), position);
            }
            Some(ast::Type::Generic(generic)) => self.generalised(generic.0, position),
            Some(ast::Type::Constructed(_)) | None => {}
        }
    }

    fn generalised(&mut self, ty: Node, position: &mut Position) {
        let label = ty.label().map(|token| (Name::of(token), token.range()));
        let item = self.item;
        let mut occurs = |range, access, declared| {
            self.occurs(range, access, |_| Symbol::Local(item, declared, VariableKind::TypeLabel));
        };
        let find = |labels: &[(Name, TextRange)], name| {
            labels.iter().find(|it| it.0 == name).map(|it| it.1)
        };
        match (position, label) {
            (position @ Position::Concrete, _) => {
                let keyword = ty.children().next().map_or(ty.range(), |first| first.range());
                let message = format!(
                    "{} stands only in an algorithm or in an attribute of an abstract entity",
                    ty.leading_kind().text()
                );
                *position = Position::Abstract;
                self.flag(Code::MisplacedGeneric, keyword, message);
            }
            (Position::Parameter(labels), Some((name, range))) => match find(labels, name) {
                Some(declared) => occurs(range, Access::Read, declared),
                None => {
                    labels.push((name, range));
                    occurs(range, Access::Declare, range);
                }
            },
            (Position::Dependent(labels), Some((name, range))) => match find(labels, name) {
                Some(declared) => occurs(range, Access::Read, declared),
                None if self.within.is_some_and(|id| self.model[id].summary().damaged) => {}
                None => {
                    let message = format!("no parameter declares the type label `{name}`");
                    let meant = labels.first().filter(|_| labels.len() == 1).map(|it| it.0);
                    self.add(Finding::new(Code::MisplacedGeneric, range, message).suggest(meant));
                }
            },
            _ => {}
        }
    }

    fn bounds(&mut self, bounds: ast::Bounds<'a>, is_array: bool) {
        self.number(bounds.low(), "a bound");
        self.number(bounds.high(), "a bound");
        let (Some(low), Some(high)) = (bounds.low(), bounds.high()) else { return };
        let (message, is_reversed) = match (summary::bound(Some(low)), summary::bound(Some(high))) {
            (Bound::Fixed(low), Bound::Fixed(high)) if low > high => {
                (format!("the lower bound {low} is above the upper bound {high}"), true)
            }
            (Bound::Unlimited, high) => {
                ("a lower bound cannot be `?`".into(), high != Bound::Unlimited)
            }
            (Bound::Fixed(..0), _) if !is_array => {
                ("only an ARRAY can have a negative bound".into(), false)
            }
            (_, Bound::Unlimited) if is_array => {
                ("an ARRAY has a fixed size, so its upper bound cannot be `?`".into(), false)
            }
            _ => return,
        };
        let mut finding = Finding::new(Code::InvalidBounds, bounds.0.range(), message);
        if is_reversed {
            let edits = [(low, high), (high, low)]
                .map(|(at, by)| Edit::replace(at.range(), by.element().text()));
            finding = finding.fix(Fix {
                title: "Swap the bounds".into(),
                safe: false,
                edits: edits.into(),
            });
        }
        self.add(finding);
    }

    fn constructed_type(&mut self, ty: ast::ConstructedType<'a>, id: DeclId) {
        let base = ty.based_on().and_then(|token| self.extended_type(token, ty));
        let is_for_entities = ty.is_generic_entity()
            || base
                .and_then(|base| self.model.written(base))
                .is_some_and(|it| it.is_generic_entity);
        let mut listed = FxHashMap::default();
        for (token, index) in ty.members().zip(0..) {
            let (name, range) = (Name::of(token), token.range());
            let first = listed.insert(name, range);
            if ty.is_select() {
                let member = self.declared(token, Wanted::Type, Access::Read);
                if let Some(first) = first {
                    self.repeated(range, name, first, ty.0, "this SELECT");
                } else if is_for_entities
                    && member
                        .is_some_and(|it| !self.model.sorts(&Ty::Named(it)).meets(Sorts::ENTITY))
                {
                    let message = format!(
                        "`{name}` is no entity, and a GENERIC_ENTITY SELECT holds only entities"
                    );
                    self.flag(Code::InvalidExtension, range, message);
                }
                continue;
            }
            self.occurs(range, Access::Declare, |model| {
                model.item_symbol(ItemId { enumeration: id, index })
            });
            self.check_not_reserved(token, name);
            if let Some(first) = first {
                let message = format!("the item `{name}` is twice in this enumeration");
                self.add(
                    Finding::new(Code::DuplicateName, range, message)
                        .related(Place::Here(first), "first listed here"),
                );
            }
        }
    }

    fn extended_type(&mut self, token: Token, extension: ast::ConstructedType) -> Option<DeclId> {
        let id = self.declared(token, Wanted::Type, Access::Read)?;
        let base = &self.model[id];
        let sort = if extension.is_select() { "a SELECT" } else { "an ENUMERATION" };
        let is_same_sort =
            matches!(base.shape(), summary::Shape::Select(_)) == extension.is_select();
        let message = match self.model.written(id) {
            _ if base.summary().damaged => return None,
            Some(written) if is_same_sort && written.is_extensible => return Some(id),
            Some(_) if is_same_sort => {
                format!("`{}` is not EXTENSIBLE, so nothing can be BASED_ON it", base.name)
            }
            _ => format!("{sort} can be BASED_ON only {sort}, and `{}` is none", base.name),
        };
        let finding = Finding::new(Code::InvalidExtension, token.range(), message);
        self.add(finding.related(Place::Of(self.model.decl_symbol(id)), "declared here"));
        None
    }
}

/// Whether a rule is `NOT (...)`, `SIZEOF(a * b) = 0` or `SIZEOF(USEDIN(...)) = 0`.
fn is_prohibition(rule: ast::Expr) -> bool {
    use ast::Expr::{Binary, Call, Unary};
    match rule.unparenthesised() {
        Unary(negation) => negation.operator() == Kind::NotKw,
        Binary(test) if test.operator() == Kind::Eq => {
            let is_forbidden = |it: ast::Expr| match it.unparenthesised() {
                Binary(sets) => sets.operator() == Kind::Star,
                Call(users) => users.calls("USEDIN"),
                _ => false,
            };
            let mut operands = test.operands().map(ast::Expr::unparenthesised);
            matches!(operands.next(), Some(Call(size)) if size.arguments().any(is_forbidden))
                && operands.next().and_then(ast::Expr::number) == Some(0.0)
        }
        _ => false,
    }
}

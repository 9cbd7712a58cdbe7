//! Finds the strings that name types and roles, and checks what they are tested against.
//! `naming` works out what such a string names.

mod naming;

use express_syntax::ast::Expr;
use express_syntax::{Element, Kind, TextRange, TextSize};

use super::spelled::Spelled;
use super::{Checker, Finding, Place};
use crate::model::{AttributeId, DeclId, DeclKind, Found, Sorts, Ty};
use crate::summary::{AttributeKind, Shape};
use crate::{Access, Builtin, Code, Name};

/// What a string is used as.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Usage {
    Type,
    Role,
    /// It may be passed on to be either, or be plain text.
    Unknown,
    /// It is joined to something that is not constant.
    Fragment,
}

/// What a string names, if that is in the model of the schema being checked.
#[derive(Clone, Copy, Default)]
pub(super) struct Named {
    ty: Option<DeclId>,
    attribute: Option<AttributeId>,
    /// The empty role, which stands for any.
    is_empty: bool,
    /// The name of a simple type or of a sort of aggregate.
    is_bare: bool,
}

/// The value that a call of TYPEOF looks at.
pub(super) struct Tested<'t> {
    operand: Expr<'t>,
    ty: Ty,
}

/// The tokens of an element up to an offset, in a form that ignores layout and case.
pub(super) fn spelling_to(element: Element, end: TextSize) -> String {
    let tokens = element.all_tokens();
    let kept = tokens.filter(|it| !it.kind().is_trivia() && it.range().end() <= end);
    kept.map(|token| token.text().to_ascii_lowercase()).collect()
}

/// What the strings that are tested against `set` are, if it comes from TYPEOF or ROLESOF.
pub(super) fn usage_against(set: Expr) -> Option<Usage> {
    match set.unparenthesised() {
        Expr::Call(call) if call.calls("TYPEOF") => Some(Usage::Type),
        Expr::Call(call) if call.calls("ROLESOF") => Some(Usage::Role),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// The type of a call of TYPEOF or ROLESOF and, for TYPEOF, of the value that it looks at.
    pub(super) fn name_set(&mut self, set: Expr<'a>) -> (Ty, Option<Tested<'a>>) {
        if let Expr::Call(call) = set.unparenthesised()
            && let Some(callee) = call.callee().filter(|_| call.calls("TYPEOF"))
        {
            let (ty, tested) = self.builtin(call, callee, Builtin::Typeof);
            self.has_type(set.range(), &ty);
            return (ty, call.arguments().next().map(|operand| Tested { operand, ty: tested }));
        }
        (self.expr(set), None)
    }

    /// The type of a name, or a set of names, that is tested against the types of `tested`.
    pub(super) fn names(&mut self, names: Expr<'a>, usage: Usage, tested: Option<&Tested>) -> Ty {
        let ty = if let Expr::Aggregate(set) = names.unparenthesised() {
            self.initialiser(set, |c, name| c.names(name, usage, tested))
        } else if let Some(named) = self.string(names, usage) {
            if let Some(tested) = tested
                && !named.is_bare
                && !named.ty.is_some_and(|id| self.check_typeof(names.range(), id, tested))
            {
                let operand = tested.operand.unparenthesised().element();
                self.frame.tested_in_vain.push(spelling_to(operand, operand.range().end()));
            }
            Ty::STRING
        } else {
            return self.expr(names);
        };
        self.has_type(names.range(), &ty);
        ty
    }

    /// Checks an expression that is a constant string. None, with nothing done, if it is not.
    pub(super) fn string(&mut self, expr: Expr<'a>, usage: Usage) -> Option<Named> {
        let (mut spelled, mut constants) = (Spelled::default(), Vec::new());
        self.spell(expr, &mut spelled, &mut constants)?;
        for (token, id) in constants {
            self.note_surroundings(token);
            self.refers(token, Access::Read, id);
        }
        if spelled.text.is_empty() && usage == Usage::Role {
            return Some(Named { is_empty: true, ..Named::default() });
        }
        Some(self.naming(&spelled, expr.range(), usage))
    }

    fn spell(
        &self,
        expr: Expr<'a>,
        spelled: &mut Spelled<'a>,
        constants: &mut Vec<(express_syntax::Token<'a>, DeclId)>,
    ) -> Option<()> {
        match expr.unparenthesised() {
            Expr::Literal(token) if token.kind() == Kind::String => {
                let (content, range) = token.string_content();
                spelled.push(content, Some(range.start()));
            }
            Expr::Binary(chain) => {
                for (operator, operand) in chain.terms() {
                    operator.is_none_or(|it| it.kind() == Kind::Plus).then_some(())?;
                    self.spell(operand, spelled, constants)?;
                }
            }
            Expr::Name(token) if self.means_declaration(Name::of(token)) => {
                let Found::One(id) =
                    self.model.lookup_within(self.schema, self.within, Name::of(token))
                else {
                    return None;
                };
                let Shape::Constant { text: Some(text), .. } = self.model[id].shape() else {
                    return None;
                };
                spelled.push(text, None);
                constants.push((token, id));
            }
            _ => return None,
        }
        Some(())
    }

    /// Whether the operand can be of the named type. Reports it if not, unless that may be meant.
    fn check_typeof(&mut self, range: TextRange, id: DeclId, tested: &Tested) -> bool {
        let (is_self, tested) = (tested.operand.element().kind() == Kind::SelfKw, &tested.ty);
        if self.can_be(tested, id) {
            return true;
        }
        let is_separated = self.model.kept_apart_by(self.schema, tested, &Ty::Named(id)).is_some();
        // To forbid what cannot happen anyway is harmless, and generators do it all the time.
        let is_restated = self.frame.is_prohibition && (is_self || is_separated);
        let may_be_joined = !is_separated
            && !self.model.is_self_contained()
            && self.model.sorts(tested).meets(Sorts::ENTITY)
            && self.model.is_mixin(id);
        if is_restated || may_be_joined {
            return false;
        }
        let (shown, name) = (self.show(tested), self.model[id].name);
        let hint = match self.model.element(tested) {
            Some(element)
                if self.model.sorts(tested) == Sorts::AGGREGATE && self.can_be(&element, id) =>
            {
                "; its elements can be"
            }
            _ => "",
        };
        let message = format!(
            "this test is never true: the operand is `{shown}`, which is never of type `{name}`{hint}"
        );
        let finding = Finding::new(Code::ImpossibleTypeof, range, message);
        let finding = finding.related(Place::Of(self.model.decl_symbol(id)), "declared here");
        self.add(self.blaming_one_of(finding, tested, &Ty::Named(id)));
        false
    }

    /// Whether TYPEOF of a value of type `tested` can hold the name of `id`.
    fn can_be(&self, tested: &Ty, id: DeclId) -> bool {
        let (model, named) = (self.model, Ty::Named(id));
        let is_plain = |id| {
            matches!(model[id].kind, DeclKind::Defined { .. })
                && *model.leaves(&Ty::Named(id)) == [Ty::Named(id)]
        };
        let is_select = matches!(model.base(tested), Ty::Named(it) if matches!(model[*it].kind, DeclKind::Select(_)));
        if !is_select || !is_plain(id) {
            return self.can_fit(tested, &named);
        }
        // A value in a SELECT carries the name of its member, so like types do not stand in for it.
        model.leaves(tested).iter().any(|leaf| match leaf {
            Ty::Named(member) => {
                model.is_defined_by(*member, id) || model.is_defined_by(id, *member)
            }
            other => self.can_fit(other, &named),
        })
    }

    /// The type of the instances that USEDIN finds for a value of type `used` in a role.
    pub(super) fn role_users(&mut self, role: Named, used: &Ty, range: TextRange) -> Option<Ty> {
        if role.is_empty {
            return Some(Ty::GenericEntity(None));
        }
        let (entity, id) = role.ty.zip(role.attribute)?;
        let attribute = self.model.attribute(id);
        let named = format_args!("`{}.{}`", self.model[entity].name, attribute.name);
        let message = if attribute.kind == AttributeKind::Inverse {
            format!("{named} is an inverse attribute, so USEDIN finds nothing in this role")
        } else if !self.model.can_hold(self.schema, self.model.type_in_use(id), used) {
            let (holds, used) = (self.show(&attribute.ty), self.show(used));
            format!("{named} is `{holds}`, so it never refers to `{used}` and USEDIN finds nothing")
        } else {
            return Some(Ty::Named(entity));
        };
        let held = self.model.element(&attribute.ty).unwrap_or_else(|| attribute.ty.clone());
        if self.frame.is_prohibition && self.model.kept_apart_by(self.schema, &held, used).is_some()
        {
            return None;
        }
        let finding =
            self.blaming_one_of(Finding::new(Code::ImpossibleRole, range, message), &held, used);
        self.add(finding.related(Place::Of(self.model.attribute_symbol(id)), "declared here"));
        None
    }
}

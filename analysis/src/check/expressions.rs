//! Infers the type of an expression, and checks it against what its place demands.

use express_syntax::ast::{self, Expr};
use express_syntax::{Kind, Token};

use super::strings::Usage;
use super::{Checker, Finding};
use crate::model::{Sorts, Ty};
use crate::summary::{AggregateKind, Simple};
use crate::{Access, Code, Name, VariableKind};

impl<'a> Checker<'a> {
    pub(super) fn expr(&mut self, expr: Expr<'a>) -> Ty {
        let ty = match expr {
            Expr::Name(name) => self.value_name(name),
            Expr::Literal(token) if token.kind() == Kind::String => {
                self.string(expr, Usage::Unknown);
                Ty::STRING
            }
            Expr::Literal(token) => self.literal(token),
            Expr::Binary(binary) => self.binary(binary),
            Expr::Unary(unary) => self.unary(unary),
            Expr::Paren(paren) => paren.inner().map_or(Ty::Unknown, |inner| self.expr(inner)),
            Expr::Call(call) => self.function_call(call),
            Expr::Path(path) => return self.path(path),
            Expr::Aggregate(aggregate) => self.initialiser(aggregate, Self::expr),
            Expr::Interval(interval) => self.interval(interval),
            Expr::Query(query) => self.query(query),
        };
        self.has_type(expr.range(), &ty);
        ty
    }

    /// The type of an expression that is compared with a value of type `other`. If that is an
    /// enumeration, a bare name is first of all one of its items.
    pub(super) fn expr_against(&mut self, expr: Expr<'a>, other: &Ty) -> Ty {
        let (Expr::Name(token), Some(enumeration)) = (expr, self.model.enumeration(other)) else {
            return self.expr(expr);
        };
        let name = Name::of(token);
        let is_hidden = !self.means_declaration(name);
        match self.model.item_of(enumeration, name) {
            Some(item) if !is_hidden => {
                self.note_surroundings(token);
                self.needs(item.enumeration);
                self.occurs(token.range(), Access::Read, |model| model.item_symbol(item));
                self.has_type(token.range(), &Ty::Named(item.enumeration));
                Ty::Named(item.enumeration)
            }
            None if self.model.is_partial(enumeration) && !is_hidden => Ty::Unknown,
            _ => self.expr(expr),
        }
    }

    fn literal(&mut self, token: Token) -> Ty {
        match token.kind() {
            Kind::Integer => Ty::INTEGER,
            Kind::Real | Kind::PiKw | Kind::ConstEKw => Ty::REAL,
            Kind::Binary => Ty::BINARY,
            Kind::TrueKw | Kind::FalseKw => Ty::BOOLEAN,
            Kind::UnknownKw => Ty::LOGICAL,
            Kind::Question => Ty::Indeterminate,
            Kind::SelfKw => self.frame.self_type.clone().unwrap_or_else(|| {
                let message = "SELF stands only in an entity, or in the rules of a type";
                self.flag(Code::MisplacedKeyword, token.range(), message);
                Ty::Unknown
            }),
            _ => Ty::STRING,
        }
    }

    pub(super) fn initialiser(
        &mut self,
        aggregate: ast::AggregateExpr<'a>,
        element: impl Fn(&mut Self, Expr<'a>) -> Ty,
    ) -> Ty {
        let mut all = Ty::Indeterminate;
        for (value, repetition) in aggregate.elements() {
            let ty = element(self, value);
            if ty != all {
                all = Ty::union([all, ty]);
            }
            self.number(repetition, "a repetition");
        }
        Ty::aggregate(AggregateKind::Any, all)
    }

    fn interval(&mut self, interval: ast::IntervalExpr<'a>) -> Ty {
        let operands: Vec<(Expr, Ty)> = interval.operands().map(|it| (it, self.expr(it))).collect();
        if let [(low, low_type), (_, item), (high, high_type)] = &operands[..] {
            let range = interval.0.range();
            if self.check_ordered(range, Kind::Less, low_type, item) {
                self.check_ordered(range, Kind::Less, item, high_type);
            }
            if let (Some(low), Some(high)) = (low.number(), high.number())
                && low > high
            {
                let message = format!(
                    "the lower bound {low} is above the upper bound {high}, so this is never true"
                );
                self.flag(Code::InvalidBounds, range, message);
            }
        }
        Ty::LOGICAL
    }

    fn query(&mut self, query: ast::QueryExpr<'a>) -> Ty {
        let source = query.source().map_or(Ty::Unknown, |source| self.expr(source));
        let element = self.model.element(&source);
        if let (None, Some(expr)) = (&element, query.source()) {
            let message =
                format!("QUERY draws from an aggregate, but this is `{}`", self.show(&source));
            self.flag(Code::NotAnAggregate, expr.range(), message);
        }
        let is_aggregate = element.is_some();
        let element = element.unwrap_or(Ty::Unknown);
        self.with_variable(query.variable(), element.clone(), VariableKind::Query, |c| {
            c.condition(query.condition(), "the condition of a QUERY");
        });
        match self.model.base(&source) {
            Ty::Aggregate(aggregate) if aggregate.0.bounds.is_none() => source,
            Ty::Aggregate(aggregate) => Ty::aggregate(aggregate.0.kind, element),
            _ if is_aggregate => Ty::aggregate(AggregateKind::Any, element),
            _ => Ty::Unknown,
        }
    }

    pub(super) fn condition(&mut self, condition: Option<Expr<'a>>, what: &str) {
        let Some(condition) = condition else { return };
        let ty = self.expr(condition);
        if !self.model.sorts(&ty).meets(Sorts::LOGICAL) {
            let message = format!("{what} must be true or false, but this is `{}`", self.show(&ty));
            self.add(Finding::new(Code::NonLogicalCondition, condition.range(), message));
        }
    }

    pub(super) fn number(&mut self, number: Option<Expr<'a>>, what: &str) {
        let Some(number) = number else { return };
        let ty = self.expr(number);
        if !self.model.sorts(&ty).meets(Sorts::NUMBER) {
            let message = format!("{what} must be a number, but this is `{}`", self.show(&ty));
            self.flag(Code::OperandType, number.range(), message);
        }
    }

    /// Whether a value can be stored as `target`. A REAL may turn out whole, but not a literal one
    /// with a fraction.
    pub(super) fn value_fits(&self, value: Expr, ty: &Ty, target: &Ty) -> bool {
        let is_fraction = || value.number().is_some_and(|number| number.fract() != 0.0);
        let wants_integer = matches!(self.model.base(target), Ty::Simple(Simple::Integer));
        self.can_fit(ty, target) && !(wants_integer && *ty == Ty::REAL && is_fraction())
    }
}

//! Types the operators, and reports operands that cannot fit them.

use express_syntax::ast::{self, Expr};
use express_syntax::{Edit, Fix, Kind, TextRange, Token};

use super::strings::{Usage, usage_against};
use super::{Checker, Finding};
use crate::model::{Sorts, Ty};
use crate::summary::{AggregateKind, Simple};
use crate::{Code, Name};

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, unary: ast::UnaryExpr<'a>) -> Ty {
        let Some(operand) = unary.operand() else { return Ty::Unknown };
        let ty = self.expr(operand);
        let (wanted, what, result) = match unary.operator() {
            Kind::NotKw => (Sorts::LOGICAL, "a logical value", Ty::LOGICAL),
            _ => (Sorts::NUMBER, "a number", self.numeric(&ty)),
        };
        if self.model.sorts(&ty).meets(wanted) {
            return result;
        }
        let message =
            format!("`{}` takes {what}, but this is `{}`", unary.operator().text(), self.show(&ty));
        self.flag(Code::OperandType, operand.range(), message);
        Ty::Unknown
    }

    pub(super) fn binary(&mut self, binary: ast::BinaryExpr<'a>) -> Ty {
        let mut terms = binary.terms();
        let (Some((_, first)), Some((Some(operator), second))) = (terms.next(), terms.next())
        else {
            binary.operands().for_each(|operand| _ = self.expr(operand));
            return Ty::Unknown;
        };
        match operator.kind() {
            kind if kind.is_relation() => return self.relation(first, operator, second),
            Kind::Slash if self.is_group(second) => {
                self.expr(first);
                let message = "a group qualifier is written with `\\`, not `/`";
                let fix = Fix::write(operator.range(), "\\", false);
                self.add(Finding::new(Code::WrongOperator, operator.range(), message).fix(fix));
                return Ty::Unknown;
            }
            Kind::Plus if self.string(Expr::Binary(binary), Usage::Unknown).is_some() => {
                return Ty::STRING;
            }
            _ => {}
        }
        // In `['S.A', 'S.B'] * TYPEOF(x)` either side may come first.
        let swapped =
            (operator.kind() == Kind::Star).then(|| self.with_names(first, second)).flatten();
        let (mut ty, mut right) = swapped
            .unwrap_or_else(|| (self.operand(first, operator), self.operand(second, operator)));
        let (mut range, mut operator, mut operand) = (first.range(), operator, second);
        loop {
            ty = self.operation(
                range.cover(operand.range()),
                operator.kind(),
                (range, &ty),
                (operand.range(), &right),
            );
            range = range.cover(operand.range());
            let Some((Some(next), term)) = terms.next() else { return ty };
            (operator, operand, right) = (next, term, self.operand(term, next));
        }
    }

    /// Whether an operand begins with the bare name of an entity, which is no value here.
    fn is_group(&self, operand: Expr) -> bool {
        let base = if let Expr::Path(path) = operand { path.base() } else { Some(operand) };
        let Some(Expr::Name(token)) = base else { return false };
        let name = Name::of(token);
        let id =
            self.model.lookup(self.schema, name).decl().filter(|_| self.means_declaration(name));
        id.is_some_and(|id| {
            self.model.entity(id).is_some() && !self.frame.populations.contains(&id)
        }) && !self.may_inherit_anything()
    }

    /// A string beside `+` may be part of a name, so it is not judged alone.
    fn operand(&mut self, operand: Expr<'a>, operator: Token) -> Ty {
        match operand {
            Expr::Literal(token)
                if token.kind() == Kind::String && operator.kind() == Kind::Plus =>
            {
                self.string(operand, Usage::Fragment);
                Ty::STRING
            }
            _ => self.expr(operand),
        }
    }

    /// The types of two operands of which one is TYPEOF or ROLESOF, so that the other holds names.
    fn with_names(&mut self, left: Expr<'a>, right: Expr<'a>) -> Option<(Ty, Ty)> {
        if let Some(usage) = usage_against(right) {
            let (set, tested) = self.name_set(right);
            return Some((self.names(left, usage, tested.as_ref()), set));
        }
        let usage = usage_against(left)?;
        let (set, tested) = self.name_set(left);
        Some((set, self.names(right, usage, tested.as_ref())))
    }

    fn relation(&mut self, left: Expr<'a>, operator: Token, right: Expr<'a>) -> Ty {
        let (kind, range) = (operator.kind(), left.range().cover(right.range()));
        let before = self.report.findings.len();
        let (a, b) = self.with_names(left, right).unwrap_or_else(|| {
            let a = self.expr(left);
            let b = self.expr_against(right, &a);
            (a, b)
        });
        match kind {
            Kind::InKw => self.membership(range, &a, (right.range(), &b)),
            Kind::LikeKw => {
                _ = self.both(
                    kind,
                    Sorts::STRING,
                    "strings",
                    (left.range(), &a),
                    (right.range(), &b),
                )
            }
            Kind::Less | Kind::LessEq | Kind::Greater | Kind::GreaterEq => {
                _ = self.check_ordered(range, kind, &a, &b)
            }
            // To demand that things differ which a ONEOF keeps apart is harmless.
            Kind::NotEq | Kind::NotSame
                if !self.can_fit(&a, &b)
                    && self.model.kept_apart_by(self.schema, &a, &b).is_some() => {}
            _ => self.check_comparable(range, &a, &b),
        }
        let has_misfit =
            self.report.findings[before..].iter().any(|it| it.code == Code::OperandType);
        if has_misfit && let Some(finding) = missing_parentheses(left, right) {
            let mut kept = self.report.findings.split_off(before);
            kept.retain(|it| it.code != Code::OperandType && it.code != Code::NotAnAggregate);
            self.report.findings.append(&mut kept);
            self.add(finding);
        }
        if has_misfit { Ty::Unknown } else { Ty::LOGICAL }
    }

    fn membership(&mut self, range: TextRange, member: &Ty, (place, aggregate): (TextRange, &Ty)) {
        match self.model.element(aggregate) {
            None => {
                let message =
                    format!("IN looks in an aggregate, but this is `{}`", self.show(aggregate));
                self.flag(Code::OperandType, place, message);
            }
            Some(element) if self.can_fit(member, &element) => {}
            Some(element) => {
                let message =
                    format!("`{}` can never be IN `{}`", self.show(member), self.show(aggregate));
                self.add(self.misfit(
                    self.misfit_code(member, &element),
                    range,
                    message,
                    member,
                    &element,
                ));
            }
        }
    }

    fn misfit_code(&self, a: &Ty, b: &Ty) -> Code {
        match self.model.sorts(a) & self.model.sorts(b) {
            Sorts::ENUMERATION => Code::UnrelatedEnumerations,
            _ => Code::OperandType,
        }
    }

    fn check_comparable(&mut self, range: TextRange, a: &Ty, b: &Ty) {
        if !self.can_fit(a, b) {
            let code = self.misfit_code(a, b);
            let (left, right) = (self.show(a), self.show(b));
            let message = match code {
                Code::OperandType => {
                    format!("`{left}` cannot be compared with `{right}`: no value is both")
                }
                _ => format!(
                    "`{left}` and `{right}` are different enumerations, so their items are never equal"
                ),
            };
            self.add(self.misfit(code, range, message, a, b));
        }
    }

    /// Whether two values can be compared by size, or as subsets with `<=` and `>=`.
    pub(super) fn check_ordered(
        &mut self,
        range: TextRange,
        operator: Kind,
        a: &Ty,
        b: &Ty,
    ) -> bool {
        let mut ordered =
            Sorts::NUMBER | Sorts::STRING | Sorts::BINARY | Sorts::LOGICAL | Sorts::ENUMERATION;
        if matches!(operator, Kind::LessEq | Kind::GreaterEq) {
            ordered = ordered | Sorts::AGGREGATE;
        }
        let before = self.report.findings.len();
        self.check_comparable(range, a, b);
        if self.report.findings.len() == before
            && !(self.model.sorts(a) & self.model.sorts(b)).meets(ordered)
        {
            let culprit = if self.model.sorts(a).meets(ordered) { b } else { a };
            let message = format!(
                "`{}` has no order, so `{}` cannot compare it",
                self.show(culprit),
                operator.text()
            );
            self.flag(Code::OperandType, range, message);
        }
        self.report.findings.len() == before
    }

    /// Whether both operands can be of the wanted sort. Reports the first that cannot.
    fn both(
        &mut self,
        operator: Kind,
        wanted: Sorts,
        what: &str,
        a: (TextRange, &Ty),
        b: (TextRange, &Ty),
    ) -> bool {
        let misfit = [a, b].into_iter().find(|(_, ty)| !self.model.sorts(ty).meets(wanted));
        if let Some((range, ty)) = misfit {
            let message =
                format!("`{}` takes {what}, but this is `{}`", operator.text(), self.show(ty));
            self.flag(Code::OperandType, range, message);
        }
        misfit.is_none()
    }

    fn operation(
        &mut self,
        range: TextRange,
        operator: Kind,
        a: (TextRange, &Ty),
        b: (TextRange, &Ty),
    ) -> Ty {
        let (wanted, what, result) = match operator {
            Kind::AndKw | Kind::OrKw | Kind::XorKw => {
                (Sorts::LOGICAL, "logical values", Ty::LOGICAL)
            }
            Kind::Slash => (Sorts::NUMBER, "numbers", Ty::REAL),
            Kind::DivKw | Kind::ModKw => (Sorts::NUMBER, "numbers", Ty::INTEGER),
            Kind::Power => (Sorts::NUMBER, "numbers", self.arithmetic(a.1, b.1)),
            Kind::Join => (Sorts::ENTITY, "entity values", self.joined(a.1, b.1)),
            _ => return self.overloaded(range, operator, a.1, b.1),
        };
        if self.both(operator, wanted, what, a, b) { result } else { Ty::Unknown }
    }

    /// `+`, `-` and `*`, which work on numbers and aggregates, and `+` on strings and binaries.
    fn overloaded(&mut self, range: TextRange, operator: Kind, a: &Ty, b: &Ty) -> Ty {
        let (left, right) = (self.model.sorts(a), self.model.sorts(b));
        let common = left & right;
        let mut results = smallvec::SmallVec::<[Ty; 2]>::new();
        if common.meets(Sorts::NUMBER) {
            results.push(self.arithmetic(a, b));
        }
        if operator == Kind::Plus {
            results.extend(common.meets(Sorts::STRING).then_some(Ty::STRING));
            results.extend(common.meets(Sorts::BINARY).then_some(Ty::BINARY));
        }
        if left == Sorts::ANY && right == Sorts::ANY {
            return Ty::Unknown;
        }
        results.extend(self.on_aggregate(operator, a, b));
        if operator == Kind::Plus && (results.is_empty() || right == Sorts::ANY) {
            results.extend(self.on_aggregate(operator, b, a));
        }
        if results.is_empty() {
            let message = format!(
                "`{}` cannot join `{}` and `{}`",
                operator.text(),
                self.show(a),
                self.show(b)
            );
            self.flag(Code::OperandType, range, message);
            return Ty::Unknown;
        }
        Ty::union(results)
    }

    /// The result if `aggregate` is one and `other` is an aggregate or an element to go with it.
    /// Entities of any types go together: published schemas unite the results of all sorts of USEDIN.
    fn on_aggregate(&self, operator: Kind, aggregate: &Ty, other: &Ty) -> Option<Ty> {
        let element = self.model.element(aggregate)?;
        let goes_with = |ty: &Ty| self.model.sorts(ty).meets(self.model.sorts(&element));
        let as_element = (operator != Kind::Star && goes_with(other)).then(|| other.clone());
        let added = match (self.model.element(other).filter(goes_with), as_element) {
            (Some(inner), Some(_))
                if self.model.sorts(&element) == Sorts::ANY
                    && self.model.sorts(other) == Sorts::AGGREGATE =>
            {
                if element == Ty::Indeterminate { inner } else { Ty::Unknown }
            }
            (None, None) => return None,
            (inner, whole) => Ty::union(inner.into_iter().chain(whole)),
        };
        Some(match self.model.base(aggregate) {
            // An element of the same type, the usual case, leaves the type as it is.
            Ty::Aggregate(it)
                if it.0.bounds.is_none() && (operator == Kind::Minus || added == element) =>
            {
                aggregate.clone()
            }
            Ty::Aggregate(it) if operator == Kind::Minus => Ty::aggregate(it.0.kind, element),
            Ty::Aggregate(it) => Ty::aggregate(it.0.kind, Ty::union([element, added])),
            _ => Ty::aggregate(AggregateKind::Any, Ty::union([element, added])),
        })
    }

    pub(super) fn numeric(&self, ty: &Ty) -> Ty {
        match self.model.base(ty) {
            number @ Ty::Simple(Simple::Integer | Simple::Real) => number.clone(),
            _ => Ty::NUMBER,
        }
    }

    fn arithmetic(&self, a: &Ty, b: &Ty) -> Ty {
        match (self.numeric(a), self.numeric(b)) {
            (a, b) if a == b => a,
            (a, b) if a == Ty::REAL || b == Ty::REAL => Ty::REAL,
            _ => Ty::NUMBER,
        }
    }

    fn joined(&self, a: &Ty, b: &Ty) -> Ty {
        const MOST_PARTS: usize = 64;
        let parts = |ty: &Ty| match ty {
            Ty::Named(id) if self.model.entity(*id).is_some() => Some(vec![*id]),
            Ty::Complex(parts) if parts.len() < MOST_PARTS => Some(parts.to_vec()),
            _ => None,
        };
        parts(a)
            .zip(parts(b))
            .map_or(Ty::GenericEntity(None), |(a, b)| Ty::Complex([a, b].concat().into()))
    }
}

/// In `(p) OR 'A' IN TYPEOF(x)` or `NOT 'A' IN TYPEOF(x)` the logical operator has taken an operand
/// of the comparison. Returns the report if this comparison has that shape.
fn missing_parentheses(left: Expr, right: Expr) -> Option<Finding> {
    let is_connective = |it: Option<Token>| {
        it.is_some_and(|it| matches!(it.kind(), Kind::AndKw | Kind::OrKw | Kind::XorKw))
    };
    let (mut start, mut end) = (left, right);
    let mut last = left;
    loop {
        match last {
            Expr::Binary(chain) if let Some((operator, operand)) = chain.terms().last() => {
                last = operand;
                start = if is_connective(operator) { operand } else { start };
            }
            Expr::Unary(unary) if unary.operator() == Kind::NotKw => {
                (start, last) = (unary.operand()?, unary.operand()?)
            }
            _ => break,
        }
    }
    while let Expr::Binary(chain) = end
        && is_connective(chain.terms().nth(1)?.0)
    {
        end = chain.operands().next()?;
    }
    let test = start.range().cover(end.range());
    (test != left.range().cover(right.range())).then(|| {
        let edits = vec![Edit::insert(test.start(), "("), Edit::insert(test.end(), ")")];
        let message = "NOT, AND and OR bind tighter than IN and comparisons: this test needs its own parentheses";
        let fix = Fix { title: "Put the test in parentheses".into(), safe: true, edits };
        Finding::new(Code::MissingParentheses, test, message).fix(fix)
    })
}

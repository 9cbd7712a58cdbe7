//! Checks statements.

use express_syntax::ast::{self, Expr, Stmt};
use express_syntax::{Kind, TextRange, Token};
use rustc_hash::FxHashMap;

use super::names::{Wanted, one};
use super::{Checker, Finding, Place};
use crate::model::{Found, Sorts, Ty};
use crate::{Access, Code, Name, VariableKind};

/// How the declaration being checked may RETURN.
#[derive(Clone, Default)]
pub(super) enum Exit {
    #[default]
    Never,
    Bare,
    Value(Ty),
}

impl<'a> Checker<'a> {
    pub(super) fn block(&mut self, block: Option<ast::Block<'a>>) {
        for statement in block.into_iter().flat_map(ast::Block::statements) {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: Stmt<'a>) {
        match statement {
            Stmt::Assign(assignment) => {
                let Some(target) = assignment.target() else { return };
                let ty = self.place(target);
                let name = target.element().token();
                self.assigned(assignment.value(), &ty, name);
            }
            Stmt::If(conditional) => {
                self.condition(conditional.condition(), "the condition of an IF");
                self.block(conditional.then_block());
                self.block(conditional.else_block());
            }
            Stmt::Return(statement) => self.return_statement(statement),
            Stmt::Repeat(repeat) => {
                repeat.range_controls().for_each(|it| self.number(Some(it), "a loop's bound"));
                self.with_variable(repeat.0.name(), Ty::INTEGER, VariableKind::Loop, |c| {
                    repeat.conditions().for_each(|it| c.condition(Some(it), "a loop's condition"));
                    c.frame.loops += 1;
                    c.block(repeat.0.first());
                    c.frame.loops -= 1;
                });
            }
            Stmt::Case(case) => self.case(case),
            Stmt::Compound(compound) => self.block(compound.0.first()),
            Stmt::Call(call) => self.procedure_call(call.call()),
            Stmt::Alias(alias) => {
                let ty = alias.target().map_or(Ty::Unknown, |target| self.expr(target));
                self.with_variable(alias.0.name(), ty, VariableKind::Alias, |c| {
                    c.block(alias.0.first())
                });
            }
            Stmt::Jump(jump) if self.frame.loops == 0 && !self.is_nesting_in_doubt() => {
                let message =
                    format!("{} stands only inside a REPEAT", jump.0.leading_kind().text());
                self.flag(Code::MisplacedKeyword, jump.0.range(), message);
            }
            Stmt::Jump(_) | Stmt::Null(_) => {}
        }
    }

    /// The type of what an assignment or a VAR parameter changes.
    pub(super) fn place(&mut self, target: Expr<'a>) -> Ty {
        match target {
            Expr::Name(name) => {
                let ty = self.assignable(name);
                self.has_type(name.range(), &ty);
                ty
            }
            Expr::Path(path) if let Some(Expr::Name(name)) = path.base() => {
                let ty = self.assignable(name);
                self.has_type(name.range(), &ty);
                self.qualifiers(path, ty, path.qualifiers(), Access::Write)
            }
            other => self.expr(other),
        }
    }

    fn assignable(&mut self, token: Token) -> Ty {
        self.note_surroundings(token);
        let name = Name::of(token);
        let what = match self.variable(token, Access::Write) {
            Some((_, VariableKind::Loop)) if !self.is_nesting_in_doubt() => {
                "the variable of a REPEAT".to_owned()
            }
            Some((ty, _)) => return ty,
            None => match self.model.lookup_within(self.schema, self.within, name) {
                Found::One(id) => {
                    self.refers(token, Access::Write, id);
                    one(self.model[id].shape().noun())
                }
                Found::Nothing if !self.visible_items(name).is_empty() => {
                    "an enumeration item".to_owned()
                }
                _ => {
                    self.declared(token, Wanted::Value, Access::Write);
                    return Ty::Unknown;
                }
            },
        };
        let message = format!("`{name}` is {what}, so nothing can be assigned to it");
        self.flag(Code::ReadOnlyAssignment, token.range(), message);
        Ty::Unknown
    }

    /// Checks the value given to a variable, a constant or a derived attribute.
    pub(super) fn assigned(&mut self, value: Option<Expr<'a>>, target: &Ty, name: Option<Token>) {
        let Some(value) = value else { return };
        let ty = self.expr(value);
        if !self.value_fits(value, &ty, target) {
            let subject = name.map_or("the target".into(), |name| format!("`{}`", name.word()));
            let message = format!(
                "{subject} is `{}`, but this value is `{}`",
                self.show(target),
                self.show(&ty)
            );
            self.flag(Code::WrongAssignment, value.range(), message);
        }
    }

    fn return_statement(&mut self, statement: ast::ReturnStmt<'a>) {
        let value = statement.value().map(|value| (value, self.expr(value)));
        let message = match (&self.frame.exit, &value) {
            (Exit::Value(result), Some((value, ty))) if !self.value_fits(*value, ty, result) => {
                format!(
                    "the function returns `{}`, but this value is `{}`",
                    self.show(result),
                    self.show(ty)
                )
            }
            (Exit::Value(result), None) => {
                format!(
                    "this RETURN has no value, but the function returns `{}`",
                    self.show(result)
                )
            }
            (Exit::Bare, Some(_)) => "a procedure returns no value".into(),
            (Exit::Never, _) => "RETURN stands only in a function or a procedure".into(),
            _ => return,
        };
        self.flag(Code::WrongReturn, value.map_or(statement.0.range(), |it| it.0.range()), message);
    }

    fn case(&mut self, case: ast::CaseStmt<'a>) {
        let selector = case.selector().map_or(Ty::Unknown, |selector| self.expr(selector));
        let mut taken: FxHashMap<String, TextRange> = FxHashMap::default();
        for action in case.actions() {
            for label in action.labels() {
                let ty = self.expr_against(label, &selector);
                if !self.can_fit(&ty, &selector) {
                    let are_items =
                        (self.model.sorts(&ty) | self.model.sorts(&selector)) == Sorts::ENUMERATION;
                    let selector = self.show(&selector);
                    let message = if are_items {
                        format!(
                            "the selector is `{selector}`, which has no item `{}`",
                            label.element().text()
                        )
                    } else {
                        format!(
                            "the selector is `{selector}`, but this label is `{}`",
                            self.show(&ty)
                        )
                    };
                    self.flag(Code::WrongCaseLabel, label.range(), message);
                } else if let Some(first) = taken.insert(self.label_key(label), label.range()) {
                    let message = "an earlier label has this value, so this one is never chosen";
                    let finding = Finding::new(Code::RepeatedCaseLabel, label.range(), message);
                    self.add(finding.related(Place::Here(first), "the earlier label"));
                }
            }
            action.statement().into_iter().for_each(|statement| self.statement(statement));
        }
    }

    /// A text that is the same for two labels only if their values are.
    fn label_key(&self, label: Expr) -> String {
        if let Some(number) = label.number() {
            return number.to_string();
        }
        let label = match label.unparenthesised() {
            // `way.up` is `up`.
            Expr::Path(path)
                if let Some(Expr::Name(base)) = path.base()
                    && self.names_enumeration(base) =>
            {
                path.0.children().last().unwrap_or(label.element())
            }
            bare => bare.element(),
        };
        let tokens = label.all_tokens();
        let spelled = tokens.filter(|it| !it.kind().is_trivia()).map(|token| match token.kind() {
            Kind::String => format!("{} ", token.text()),
            _ => token.word().to_ascii_lowercase() + " ",
        });
        spelled.collect()
    }

    fn names_enumeration(&self, token: Token) -> bool {
        let id = self.model.lookup_type(self.schema, self.within, Name::of(token)).decl();
        self.means_declaration(Name::of(token))
            && id.is_some_and(|id| self.model.enumeration(&Ty::Named(id)).is_some())
    }
}

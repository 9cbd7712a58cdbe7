//! Follows the paths through an algorithm: what never runs, and where a function falls off its end.

use express_syntax::ast::{self, Expr, Stmt};
use express_syntax::{Element, Kind, Node, TextRange};

use super::names::Wanted;
use super::{Checker, Finding, Place};
use crate::model::Found;
use crate::{Code, Name};

impl<'a> Checker<'a> {
    pub(super) fn flow(&mut self, algorithm: ast::Algorithm<'a>) {
        let Some(body) = algorithm.body() else { return };
        if self.leaves(Some(body)) || algorithm.0.kind() != Kind::FunctionDecl {
            return;
        }
        let (Some(name), Some((range, why))) = (algorithm.0.name(), self.plain_lapse(body)) else {
            return;
        };
        let message = format!("`{}` can end without a RETURN, and then gives `?`", name.word());
        self.add(
            Finding::new(Code::MissingReturn, name.range(), message)
                .related(Place::Here(range), why),
        );
    }

    /// Whether no path gets past the block's end. Reports what stands after such a point.
    fn leaves(&mut self, block: Option<ast::Block<'a>>) -> bool {
        let mut statements = block.into_iter().flat_map(ast::Block::statements);
        let Some(last) = statements.find(|&statement| self.statement_leaves(statement)) else {
            return false;
        };
        let dead: Vec<Stmt> = statements.filter(|it| !matches!(it, Stmt::Null(_))).collect();
        // A closing RETURN after branches that all return is a guard, and meant.
        let is_guard = matches!(dead[..], [Stmt::Return(it)] if matches!(it.value(), None | Some(Expr::Literal(_) | Expr::Name(_) | Expr::Aggregate(_))))
            && matches!(last, Stmt::If(_) | Stmt::Case(_) | Stmt::Repeat(_) | Stmt::Compound(_));
        let is_misplaced = matches!(last, Stmt::Call(_));
        if let (Some(first), Some(end), false) =
            (dead.first(), dead.last(), is_guard || is_misplaced)
        {
            let range = first.node().range().cover(end.node().range());
            let finding = Finding::new(Code::UnreachableCode, range, "this can never run");
            let keyword = last.node().children().next().map_or(range, Element::range);
            self.add(finding.related(Place::Here(keyword), "no path gets past this"));
        }
        true
    }

    fn statement_leaves(&mut self, statement: Stmt<'a>) -> bool {
        match statement {
            Stmt::Return(_) => matches!(
                self.frame.exit,
                super::statements::Exit::Value(_) | super::statements::Exit::Bare
            ),
            Stmt::Jump(_) => self.frame.loops > 0,
            Stmt::If(it) => self.leaves(it.then_block()) & self.leaves(it.else_block()),
            Stmt::Case(case) => {
                let mut all_leave = case.actions().any(ast::CaseAction::is_otherwise);
                for action in case.actions() {
                    all_leave &= action.statement().is_some_and(|it| self.statement_leaves(it));
                }
                all_leave
            }
            Stmt::Compound(ast::CompoundStmt(node)) | Stmt::Alias(ast::AliasStmt(node)) => {
                self.leaves(node.first())
            }
            Stmt::Repeat(repeat) => {
                self.frame.loops += 1;
                self.leaves(repeat.0.first());
                self.frame.loops -= 1;
                is_endless(repeat)
            }
            Stmt::Call(call) => self.is_misspelled_return(call),
            Stmt::Assign(_) | Stmt::Null(_) => false,
        }
    }

    fn is_misspelled_return(&self, call: ast::CallStmt) -> bool {
        call.call().callee().map(Name::of).is_some_and(|name| {
            !matches!(self.model.lookup_within(self.schema, self.within, name), Found::One(_))
                && Self::reserved_word_near(name, Wanted::Procedure)
                    .is_some_and(|it| it.1 == "RETURN")
        })
    }

    /// Where a body that can run off its end plainly was not meant to. A chain of IFs or a CASE
    /// that returns in every branch it has may well be exhaustive, and is left alone.
    fn plain_lapse(&self, body: ast::Block<'a>) -> Option<(TextRange, &'static str)> {
        let statements: Vec<Stmt> =
            body.statements().filter(|it| !matches!(it, Stmt::Null(_))).collect();
        let (&last, earlier) = statements.split_last()?;
        let returns = body
            .0
            .descendants()
            .filter_map(Element::node)
            .filter_map(<ast::ReturnStmt as ast::Ast>::from_node);
        let results: Vec<Kind> =
            returns.map(|it| it.value().map_or(Kind::Question, |it| it.element().kind())).collect();
        let results: Vec<Kind> =
            results.into_iter().filter(|&kind| kind != Kind::Question).collect();
        if let Some(lapse) = self.work_at_end(last) {
            Some(lapse)
        } else if results.iter().all(|&it| it == Kind::TrueKw)
            || results.iter().all(|&it| it == Kind::FalseKw)
        {
            Some((end_of(last), "the other answer is never returned after this"))
        } else if is_lone_if(last, earlier.last().copied()) {
            Some((end_of(last), "nothing is returned when the condition is false"))
        } else {
            None
        }
    }

    /// An assignment, a call or a loop that is the last thing on some path through `statement`.
    fn work_at_end(&self, statement: Stmt<'a>) -> Option<(TextRange, &'static str)> {
        let in_block = |block: Option<ast::Block<'a>>| {
            self.work_at_end(block?.statements().filter(|it| !matches!(it, Stmt::Null(_))).last()?)
        };
        match statement {
            Stmt::Call(call) if self.is_misspelled_return(call) => None,
            Stmt::Assign(_) | Stmt::Call(_) => {
                Some((statement.node().range(), "nothing is returned after this"))
            }
            Stmt::Repeat(it) if !is_endless(it) => {
                Some((end_of(statement), "nothing is returned when this loop runs out"))
            }
            Stmt::If(it) => in_block(it.then_block()).or_else(|| in_block(it.else_block())),
            Stmt::Case(case) => {
                case.actions().find_map(|action| self.work_at_end(action.statement()?))
            }
            Stmt::Compound(_) | Stmt::Alias(_) => in_block(statement.node().first()),
            Stmt::Repeat(_) | Stmt::Return(_) | Stmt::Jump(_) | Stmt::Null(_) => None,
        }
    }
}

/// An IF with no ELSE that ends no chain of IFs. One that asks whether a value exists or what type
/// it has may well mean "or else `?`".
fn is_lone_if(statement: Stmt, before: Option<Stmt>) -> bool {
    let Stmt::If(conditional) = statement else { return false };
    let mut tokens = conditional
        .condition()
        .and_then(|it| it.element().node())
        .into_iter()
        .flat_map(Node::all_tokens);
    let asks = tokens
        .any(|it| ["TYPEOF", "EXISTS"].iter().any(|name| it.text().eq_ignore_ascii_case(name)));
    let is_chained = matches!(before, Some(Stmt::If(it)) if it.0.descendants().any(|it| it.kind() == Kind::ReturnStmt));
    conditional.else_block().is_none() && !asks && !is_chained
}

fn is_endless(repeat: ast::RepeatStmt) -> bool {
    let is_true = |it: Expr| it.unparenthesised().element().kind() == Kind::TrueKw;
    repeat.0.name().is_none()
        && repeat.0.token(Kind::UntilKw).is_none()
        && repeat.conditions().all(is_true)
        && !repeat.0.descendants().any(|it| it.kind() == Kind::EscapeStmt)
}

/// The END_... of a statement, or else all of it.
fn end_of(statement: Stmt) -> TextRange {
    let end = statement.node().children().filter(|it| it.kind().is_end()).last();
    end.map_or(statement.node().range(), Element::range)
}

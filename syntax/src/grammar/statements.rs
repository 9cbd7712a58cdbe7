//! Statements.

use super::block;
use super::expressions::{arguments, at_expression, expression, path, simple_expression};
use crate::Kind::*;
use crate::kind::KindSet;
use crate::parser::Parser;

pub(crate) const STATEMENT_KEYWORDS: KindSet =
    KindSet::of(&[AliasKw, BeginKw, CaseKw, EscapeKw, IfKw, RepeatKw, ReturnKw, SkipKw]);

pub(super) fn statements(p: &mut Parser) {
    if p.at_pending_closer() || p.at(ElseKw) {
        let message =
            format!("a statement is missing before {}; `;` is the empty one", p.kind.text());
        p.forbid(p.position, message);
    }
    optional_statements(p);
}

pub(super) fn optional_statements(p: &mut Parser) {
    p.node(Block, |p| {
        while !at_block_end(p) {
            statement(p);
        }
    });
}

fn at_block_end(p: &mut Parser) -> bool {
    match p.kind {
        ElseKw => p.is_inside(IfKw),
        OtherwiseKw => p.is_inside(CaseKw),
        WhereKw => p.is_inside(RuleKw),
        kind if kind.is_end() && kind != EndSchemaKw => p.at_pending_closer(),
        _ => p.at_item(),
    }
}

fn statement(p: &mut Parser) {
    match p.kind {
        Semicolon => p.node(NullStmt, Parser::bump),
        AliasKw => block(p, AliasStmt, alias),
        BeginKw => block(p, CompoundStmt, statements),
        CaseKw => block(p, CaseStmt, case),
        IfKw => block(p, IfStmt, conditional),
        RepeatKw => block(p, RepeatStmt, repeat),
        EscapeKw | SkipKw => p.node(if p.at(SkipKw) { SkipStmt } else { EscapeStmt }, |p| {
            p.bump();
            p.semicolon();
        }),
        ReturnKw => p.node(ReturnStmt, return_statement),
        _ if p.at_name() => assignment_or_call(p),
        _ => p.skip_phrase("a statement"),
    }
}

fn alias(p: &mut Parser) {
    p.name(Name);
    p.expect(ForKw);
    path(p, |p| if p.at(SelfKw) { p.bump() } else { p.name(Ident) });
    p.semicolon();
    statements(p);
}

fn conditional(p: &mut Parser) {
    expression(p);
    p.resume_at(ThenKw);
    statements(p);
    if p.eat(ElseKw) {
        statements(p);
    }
}

fn case(p: &mut Parser) {
    expression(p);
    p.resume_at(OfKw);
    loop {
        let (first, is_last) = (p.position, p.at(OtherwiseKw));
        if is_last {
            p.bump();
        } else if at_expression(p) {
            p.separated(Comma, expression);
        } else if at_block_end(p) {
            break;
        } else {
            p.skip_phrase("a case label or END_CASE");
            continue;
        }
        p.resume_at(Colon);
        if at_block_end(p) {
            p.expected("a statement");
        } else {
            statement(p);
        }
        p.finish(first, CaseAction);
        if is_last {
            break;
        }
    }
}

fn repeat(p: &mut Parser) {
    if p.at_name() {
        p.name(Name);
        p.expect(Assign);
        simple_expression(p);
        p.expect(ToKw);
        simple_expression(p);
        if p.eat(ByKw) {
            simple_expression(p);
        }
    }
    for control in [WhileKw, UntilKw] {
        if p.eat(control) {
            expression(p);
        }
    }
    p.semicolon();
    statements(p);
}

fn return_statement(p: &mut Parser) {
    p.bump();
    if p.at(LParen) {
        p.enclosed(LParen, expression);
    } else if at_expression(p) && !p.starts_line(p.position) {
        let keyword = p.position - 1;
        expression(p);
        if p.at(Semicolon) {
            p.forbid(keyword, "RETURN takes its value in parentheses");
        } else {
            p.go_back_to(keyword + 1);
        }
    }
    p.semicolon();
}

fn assignment_or_call(p: &mut Parser) {
    if matches!(p.peek(1), LParen | Semicolon) {
        p.node(CallStmt, |p| {
            p.name(Ident);
            if p.at(LParen) {
                arguments(p);
            }
            p.semicolon();
        });
    } else {
        p.node(AssignStmt, |p| {
            path(p, |p| p.name(Ident));
            p.expect(Assign);
            expression(p);
            p.semicolon();
        });
    }
}

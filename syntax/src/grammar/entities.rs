//! ENTITY and SUBTYPE_CONSTRAINT declarations.

use super::expressions::expression;
use super::types::data_type;
use super::{
    block, members, name_list, optional_members, parenthesised_list, rule_label, where_clause,
};
use crate::Kind::{self, *};
use crate::parser::Parser;

const CLAUSES: [Kind; 4] = [DeriveKw, InverseKw, UniqueKw, WhereKw];

pub(super) fn entity(p: &mut Parser) {
    block(p, EntityDecl, |p| {
        p.name(Name);
        supertype_clause(p);
        if p.at(SubtypeKw) {
            p.node(SubtypeClause, |p| {
                p.bump();
                p.expect(OfKw);
                name_list(p, Ident);
            });
            if p.at(AbstractKw) || p.at(SupertypeKw) {
                p.forbid(p.position, "ABSTRACT and SUPERTYPE OF come before SUBTYPE OF");
                supertype_clause(p);
            }
        }
        p.semicolon();
        optional_members(p, "an attribute", at_attribute, explicit_attribute);
        clauses(p);
    });
}

fn clauses(p: &mut Parser) {
    let mut next = 0;
    while let Some(rank) = CLAUSES.iter().position(|&keyword| p.at(keyword)) {
        if rank < next {
            let order = "DERIVE, INVERSE, UNIQUE and WHERE come once each, in this order";
            p.forbid(p.position, order);
        }
        next = rank + 1;
        match p.kind {
            DeriveKw => clause(p, DeriveClause, "a derived attribute", derived_attribute),
            InverseKw => clause(p, InverseClause, "an inverse attribute", inverse_attribute),
            UniqueKw => clause(p, UniqueClause, "a uniqueness rule", unique_rule),
            _ => where_clause(p),
        }
    }
}

fn clause(p: &mut Parser, kind: Kind, what: &'static str, member: fn(&mut Parser)) {
    p.node(kind, |p| {
        p.bump();
        members(p, what, at_attribute, member);
    });
}

fn supertype_clause(p: &mut Parser) {
    p.node(SupertypeClause, |p| {
        let is_abstract = p.eat(AbstractKw);
        if p.eat(SupertypeKw) && (p.at(OfKw) || !is_abstract) {
            p.expect(OfKw);
            p.enclosed(LParen, supertype_expression);
        }
    });
}

fn supertype_expression(p: &mut Parser) {
    supertype_chain(p, AndorKw, |p| supertype_chain(p, AndKw, supertype_term));
}

fn supertype_chain(p: &mut Parser, operator: Kind, operand: fn(&mut Parser)) {
    let first = p.position;
    operand(p);
    if p.eat(operator) {
        p.separated(operator, operand);
        p.finish(first, SupertypeChain);
    }
}

fn supertype_term(p: &mut Parser) {
    match p.kind {
        OneofKw => p.node(OneOf, |p| {
            p.bump();
            parenthesised_list(p, supertype_expression);
        }),
        LParen => p.node(SupertypeParen, |p| p.enclosed(LParen, supertype_expression)),
        _ => p.name(Ident),
    }
}

fn at_attribute(p: &Parser) -> bool {
    p.at_name() || p.at(SelfKw)
}

/// A name in the given role, or `SELF\entity.attribute`, which a declaration may rename.
fn attribute_name(p: &mut Parser, role: Kind) {
    if !p.at(SelfKw) {
        return p.name(role);
    }
    p.node(QualifiedAttr, |p| {
        p.bump();
        p.expect(Backslash);
        p.name(Ident);
        p.expect(Dot);
        p.name(Member);
        if role == Name && p.eat(RenamedKw) {
            p.name(Name);
        }
    });
}

fn explicit_attribute(p: &mut Parser) {
    p.node(ExplicitAttr, |p| {
        p.separated(Comma, |p| attribute_name(p, Name));
        p.expect(Colon);
        p.eat(OptionalKw);
        data_type(p);
        p.semicolon();
    });
}

fn derived_attribute(p: &mut Parser) {
    p.node(DerivedAttr, |p| {
        attribute_name(p, Name);
        p.expect(Colon);
        data_type(p);
        p.expect(Assign);
        expression(p);
        p.semicolon();
    });
}

fn inverse_attribute(p: &mut Parser) {
    p.node(InverseAttr, |p| {
        attribute_name(p, Name);
        p.expect(Colon);
        data_type(p);
        p.expect(ForKw);
        if p.at_name() && p.peek(1) == Dot {
            p.name(Ident);
            p.bump();
        }
        p.name(Member);
        p.semicolon();
    });
}

fn unique_rule(p: &mut Parser) {
    p.node(UniqueRule, |p| {
        rule_label(p);
        p.separated(Comma, |p| attribute_name(p, Member));
        p.semicolon();
    });
}

pub(super) fn subtype_constraint(p: &mut Parser) {
    block(p, SubtypeConstraintDecl, |p| {
        p.name(Name);
        p.expect(ForKw);
        p.name(Ident);
        p.semicolon();
        if p.eat(AbstractKw) {
            p.expect(SupertypeKw);
            p.semicolon();
        }
        if p.at(TotalOverKw) {
            p.node(TotalOver, |p| {
                p.bump();
                name_list(p, Ident);
                p.semicolon();
            });
        }
        if !p.at_anchor() {
            p.node(SupertypeClause, supertype_expression);
            p.semicolon();
        }
    });
}

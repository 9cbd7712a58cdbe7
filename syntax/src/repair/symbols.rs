//! Repairs that add, drop or exchange one token.

use super::{Repair, Site};
use crate::Kind::{self, *};
use crate::parser::Expected;
use crate::spelling::excerpt;
use crate::{Damage, Edit, Fix, Problem, SyntaxError, slips};

/// What is typed for what: (typed, meant).
const CONFUSIONS: &[(Kind, Kind)] = &[
    (Colon, Semicolon),
    (Comma, Semicolon),
    (Dot, Semicolon),
    (Semicolon, Comma),
    (Semicolon, Colon),
    (Dot, Comma),
    (Eq, Colon),
    (Colon, Eq),
    (Colon, Assign),
    (Less, Draw),
    (LessEq, Draw),
    (InKw, Draw),
    (Slash, Backslash),
    (Join, Pipe),
    (Colon, Pipe),
];

/// The keywords that a phrase may have lost from its start.
const OPENERS: &[Kind] = &[
    WhereKw,
    DeriveKw,
    InverseKw,
    UniqueKw,
    LocalKw,
    ConstantKw,
    IfKw,
    RepeatKw,
    CaseKw,
    AliasKw,
    EntityKw,
    TypeKw,
    FunctionKw,
    ProcedureKw,
    RuleKw,
    SchemaKw,
];

/// The slips that are far likelier than any other reading.
pub(super) fn likely(site: &Site, repairs: &mut Vec<Repair>) {
    let at = site.at;
    match site.kind(at) {
        Assign => {
            let message = "`:=` assigns; a comparison is written `=`, or `:=:` for instances";
            repairs.push(exchange(site, at, Eq, Problem::WrongOperator, message, false));
        }
        Eq | Same
            if site.fault.expected == Expected::Token(Assign) || site.fault.open.len() > 1 =>
        {
            let message = format!("a value is given with `:=`, not `{}`", site.text(at));
            repairs.push(exchange(site, at, Assign, Problem::WrongOperator, &message, false));
        }
        _ => {}
    }
    if at == 0 {
        return repairs.extend((site.kind(0) == Semicolon).then(|| stray_semicolon(site, 0)));
    }
    let ends_line = site.p.text[site.range(at - 1).end().into()..site.range(at).start().into()]
        .contains(['\n', '\r']);
    if ends_line || site.kind(at - 1).is_end() || site.kind(at) == Eof {
        repairs.push(missing_semicolon(site, at, true));
    }
    // In `TYPE t = ...; ;` the second `;` is what is left of END_TYPE.
    let is_last = site.kind(at) == Semicolon && site.fault.open.len() == 1 && {
        let next = site.kind(at + 1);
        next == EndSchemaKw || next.opens_declaration()
    };
    let strays = site.back(1).filter(|&index| site.kind(index) == Semicolon && !is_last);
    repairs.extend(strays.map(|index| stray_semicolon(site, index)));
}

pub(super) fn unlikely(site: &Site, repairs: &mut Vec<Repair>) {
    let at = site.at;
    if site.kind(at) == Stray {
        repairs.push(surplus(site, at));
    }
    let starts = [site.phrase.start, site.at].into_iter().filter(|&it| site.kind(it) != Eof);
    let openers = starts.flat_map(|index| OPENERS.iter().map(move |&kind| (index, kind)));
    let lost_openers = openers.map(|(index, kind)| missing_opener(site, index, kind));
    if at == 0 {
        return repairs.extend(lost_openers);
    }
    if let Expected::Token(kind) = site.fault.expected
        && !matches!(kind, Semicolon | RParen | RBracket | RBrace)
        && !kind.is_end()
    {
        repairs.push(missing(site, at, kind));
    }
    repairs.extend(lost_openers);
    for index in site.back(2) {
        for &(_, meant) in CONFUSIONS.iter().filter(|(typed, _)| *typed == site.kind(index)) {
            let message = format!("expected `{}`, not `{}`", meant.text(), site.text(index));
            let problem =
                if meant == Semicolon { Problem::MissingSemicolon } else { Problem::Unexpected };
            repairs.push(exchange(site, index, meant, problem, &message, false));
        }
    }
    repairs.extend([Comma, OfKw, Colon, LParen].map(|kind| missing(site, at, kind)));
    repairs.push(missing_semicolon(site, at, false));
    // A lost `|` or THEN before `(` makes a call of what precedes it; the fault comes later.
    if let Expected::Token(kind @ (Pipe | Comma)) = site.fault.expected {
        let before = (site.phrase.start + 1..at).rev();
        let places = before.filter(|&index| matches!(site.kind(index), LParen | LBracket));
        repairs.extend(places.map(|index| missing(site, index, kind)));
    }
    let droppable =
        |&index: &usize| index > 0 && site.kind(index) != Eof && !site.range(index).is_empty();
    repairs.extend(site.back(1).filter(droppable).map(|index| surplus(site, index)));
}

fn exchange(
    site: &Site,
    index: usize,
    meant: Kind,
    problem: Problem,
    message: &str,
    safe: bool,
) -> Repair {
    let range = site.range(index);
    let report = SyntaxError::new(problem, range, message);
    // A garbled operator that is no comparison here can only be the assignment.
    let safe = safe || slips::garbled_symbol(site.text(index)).is_some();
    let damage = if problem == Problem::Unexpected { site.guess() } else { Damage::None };
    let report = report.with_fix(Fix::write(range, meant.text(), safe)).with_damage(damage);
    Repair::new(index..index + 1, site.recast(index..index + 1, meant), report)
}

fn missing_semicolon(site: &Site, index: usize, is_evident: bool) -> Repair {
    let last = site.range(index - 1);
    let message = format!("a `;` is missing after `{}`", excerpt(site.text(index - 1)));
    let report = SyntaxError::new(Problem::MissingSemicolon, last, message)
        .with_fix(Fix::new(
            "Add `;`",
            is_evident && is_whole(site, index),
            Edit::insert(last.end(), ";"),
        ))
        .with_damage(if is_whole(site, index) { Damage::None } else { site.guess() });
    Repair::new(index..index, site.supplied(index, &[Semicolon]), report)
}

/// Whether token `index` can only begin something new. In a WHERE clause a line that begins with
/// an expression may as well have lost its operator.
fn is_whole(site: &Site, index: usize) -> bool {
    let in_rules = (0..index).any(|earlier| site.kind(earlier) == WhereKw);
    let next = site.kind(index);
    !in_rules || next.is_end() || site.kind(index - 1).is_end() || site.kind(index + 1) == Colon
}

fn stray_semicolon(site: &Site, index: usize) -> Repair {
    let range = site.range(index);
    let message = match site.kind(index + 1) {
        next @ (SupertypeKw | SubtypeKw | AbstractKw) => {
            format!("this `;` cuts {} off from its entity", next.text())
        }
        _ => "this `;` ends nothing".to_owned(),
    };
    let is_between_words =
        !site.p.text[range.end().into()..].starts_with(|c: char| !c.is_alphanumeric());
    let edit = Edit::replace(range, if is_between_words { " " } else { "" });
    let report = SyntaxError::new(Problem::StraySemicolon, range, message).with_fix(Fix::new(
        "Remove `;`",
        true,
        edit,
    ));
    Repair::new(index..index + 1, Vec::new(), report)
}

fn missing(site: &Site, index: usize, kind: Kind) -> Repair {
    let last = site.range(index - 1);
    let text = kind.text();
    let before = if matches!(kind, Comma | LParen | Dot | Backslash) { "" } else { " " };
    let after = if last.end() == site.range(index).start() { before } else { "" };
    let message = format!("`{text}` is missing after `{}`", excerpt(site.text(index - 1)));
    let edit = Edit::insert(last.end(), format!("{before}{text}{after}"));
    let is_evident = matches!(kind, ThenKw | OfKw | FromKw);
    // Every QUERY has a `|`, so adding one is no guess, and another QUERY may have lost its own.
    let report = SyntaxError::new(Problem::Unexpected, last, message)
        .with_fix(Fix::new(format!("Add `{text}`"), is_evident, edit))
        .with_damage(if is_evident || kind == Pipe { Damage::None } else { site.guess() });
    Repair::new(index..index, site.supplied(index, &[kind]), report)
}

fn missing_opener(site: &Site, index: usize, keyword: Kind) -> Repair {
    let (next, text) = (site.range(index), keyword.text());
    let fix =
        Fix::new(format!("Add {text}"), false, Edit::insert(next.start(), format!("{text} ")));
    let report =
        SyntaxError::new(Problem::Unexpected, next, format!("{text} is missing before this"))
            .with_fix(fix)
            .with_damage(site.guess());
    Repair::new(index..index, site.supplied(index, &[keyword]), report)
}

fn surplus(site: &Site, index: usize) -> Repair {
    let range = site.range(index);
    let text = excerpt(site.text(index));
    let (problem, message) = match site.kind(index) {
        Stray => (Problem::WrongCharacter, format!("EXPRESS has no use for `{text}` here")),
        _ => (Problem::Unexpected, format!("`{text}` does not belong here")),
    };
    let report = SyntaxError::new(problem, range, message)
        .with_fix(Fix::new(format!("Remove `{text}`"), false, Edit::delete(range)))
        .with_damage(Damage::Lost(site.phrase_range()));
    Repair::new(index..index + 1, Vec::new(), report)
}

//! Error recovery by repair. At each fault the item is parsed again with one likely correction
//! after another; the one that gets furthest is kept and reported. So one slip gives one report,
//! with its fix, and the tree is the one that the author meant. Where no correction helps, the
//! grammar's own recovery stands: it skips to the next `;`.

mod closers;
mod habits;
mod quotes;
mod symbols;
mod words;

use std::ops::Range;

use crate::lexer::Lexeme;
use crate::parser::{Expected, Fault, Parser};
use crate::spelling::excerpt;
use crate::{Damage, Kind, Problem, SyntaxError, TextRange};

/// Trials stop when they have read this many tokens for each token of the item...
const EFFORT_PER_TOKEN: usize = 4_000;
/// ...or this many in all, which keeps any one item to some tens of milliseconds.
const MOST_EFFORT: usize = 4_000_000;
/// Text with this many faults that nothing repairs is not worth more trials.
const MOST_FAILURES: usize = 3;
/// A repair must carry the parse this many tokens past the fault, or past a `;`.
const CONVINCING_RUN: usize = 4;
/// How far back from a fault its cause is looked for.
const REACH: usize = 400;

/// One correction to the token list, and what to say if it is chosen.
struct Repair {
    replaced: Range<usize>,
    tokens: Vec<Lexeme>,
    /// Whether the text after the new tokens must be split into tokens afresh.
    relex: bool,
    /// None where the text was legal all along.
    report: Option<SyntaxError>,
}

impl Repair {
    fn new(replaced: Range<usize>, tokens: Vec<Lexeme>, report: SyntaxError) -> Repair {
        Repair { replaced, tokens, relex: false, report: Some(report) }
    }

    fn apply(&self, p: &mut Parser) {
        let end = if self.relex { p.tokens.len() } else { self.replaced.end };
        p.tokens.splice(self.replaced.start..end, self.tokens.iter().copied());
        if self.relex {
            p.lexer.seek(p.tokens.last().map_or(0, |token| token.end as usize));
        }
    }
}

/// A fault and its surroundings, as the sources of repairs see it.
struct Site<'p, 't> {
    p: &'p Parser<'t>,
    fault: &'p Fault,
    /// The index of the token that does not fit.
    at: usize,
    /// The tokens from the `;` before the fault to the one after it.
    phrase: Range<usize>,
}

impl<'p, 't> Site<'p, 't> {
    fn new(p: &'p mut Parser<'t>, fault: &'p Fault) -> Self {
        let at = fault.at;
        let is_border = |kind| matches!(kind, Kind::Semicolon | Kind::ThenKw | Kind::ElseKw);
        let floor = at.saturating_sub(REACH);
        let start = (floor..at).rfind(|&index| is_border(p.tokens[index].kind));
        let end = (at..at + REACH).find(|&index| {
            let kind = p.token(index).kind;
            is_border(kind) || kind == Kind::Eof
        });
        let phrase = start.map_or(floor, |border| border + 1)..end.unwrap_or(at + REACH) + 1;
        let has_open_string = phrase.clone().any(|index| p.token(index).kind == Kind::OpenString);
        p.token(phrase.end + if has_open_string { REACH } else { 2 * CONVINCING_RUN });
        Site { p, fault, at, phrase }
    }

    fn kind(&self, index: usize) -> Kind {
        self.p.tokens.get(index).map_or(Kind::Eof, |token| token.kind)
    }

    fn range(&self, index: usize) -> TextRange {
        self.p.tokens[index].range()
    }

    fn text(&self, index: usize) -> &'t str {
        &self.p.text[self.range(index)]
    }

    fn phrase_range(&self) -> TextRange {
        self.p.range_of(self.phrase.start, self.phrase.end)
    }

    fn guess(&self) -> Damage {
        Damage::Guessed(self.phrase_range())
    }

    /// The indices from the fault back over at most `count` tokens.
    fn back(&self, count: usize) -> impl Iterator<Item = usize> + use<> {
        (self.at.saturating_sub(count)..=self.at).rev()
    }

    /// Empty tokens to stand before token `index`.
    fn supplied(&self, index: usize, kinds: &[Kind]) -> Vec<Lexeme> {
        let end = index.checked_sub(1).map_or(self.p.tokens[0].start, |at| self.p.tokens[at].end);
        kinds.iter().map(|&kind| Lexeme { kind, slip: false, start: end, end }).collect()
    }

    /// The tokens `indices` as one token of another kind.
    fn recast(&self, indices: Range<usize>, kind: Kind) -> Vec<Lexeme> {
        let (start, end) = (self.p.tokens[indices.start].start, self.p.tokens[indices.end - 1].end);
        vec![Lexeme { kind, slip: false, start, end }]
    }

    /// All repairs worth a trial, the likeliest first.
    fn repairs(&self) -> Vec<Repair> {
        let mut repairs = quotes::repairs(self);
        if repairs.is_empty() {
            words::misspellings(self, &mut repairs);
            symbols::likely(self, &mut repairs);
            closers::repairs(self, &mut repairs);
            habits::repairs(self, &mut repairs);
            words::reserved(self, &mut repairs);
            symbols::unlikely(self, &mut repairs);
        }
        repairs
    }

    /// The offset that the parse must pass for a repair to be believed.
    fn threshold(&self, repair: &Repair) -> u32 {
        let tokens = &self.p.tokens;
        let is_guess = repair.report.as_ref().is_none_or(|it| it.damage != Damage::None);
        if repair.replaced.end >= self.phrase.end {
            // It took the phrase's own end away, so what follows must bear it out.
            let last = tokens.len() - 1;
            tokens[(repair.replaced.end + CONVINCING_RUN - 1).min(last)].start
        } else if repair.relex {
            tokens[self.at].end.max(repair.tokens[0].end)
        } else if is_guess {
            tokens[self.phrase.end - 1].start
        } else {
            tokens[(self.at + CONVINCING_RUN).min(self.phrase.end) - 1].start
        }
    }

    /// The report for a fault that nothing repairs.
    fn unrepaired(&self) -> SyntaxError {
        let expected = match self.fault.expected {
            Expected::Token(kind) => format!("`{}`", kind.text()),
            Expected::Phrase(phrase) => phrase.to_owned(),
        };
        let last = self.at.saturating_sub(1);
        let error = match (self.kind(self.at), self.fault.expected, self.fault.open.last()) {
            (Kind::OpenString, ..) => quotes::unclosed(self, self.at),
            (_, Expected::Token(closer), Some(&opener))
                if self.kind(opener).closer() == Some(closer) =>
            {
                closers::unclosed(self, opener)
            }
            (Kind::Eof, ..) => {
                let message = format!("expected {expected}, but the text ends");
                SyntaxError::new(Problem::Unexpected, self.range(last), message)
            }
            (kind, ..) => {
                // What is missing at a line's end is not the next line's fault.
                let is_cut_short = self.at > self.phrase.start
                    && self.p.indentation(self.at).is_some()
                    && kind.is_keyword();
                let message = format!("expected {expected}, not `{}`", excerpt(self.text(self.at)));
                let range = self.range(if is_cut_short { last } else { self.at });
                SyntaxError::new(Problem::Unexpected, range, message)
            }
        };
        error.with_damage(Damage::Lost(self.phrase_range()))
    }
}

/// Repairs what it can of an item that has been parsed once, leaves the parser with the best parse
/// found, and returns one report for each slip.
pub(crate) fn repair(p: &mut Parser) -> Vec<SyntaxError> {
    let mut reports = Vec::new();
    let mut effort = (p.position * EFFORT_PER_TOKEN).min(MOST_EFFORT);
    // Faults before this offset have no repair.
    let mut settled = 0;
    let mut failures = 0;
    while effort > 0 && failures < MOST_FAILURES {
        let Some(fault) = first_fault(p, settled).cloned() else { break };
        match best_repair(p, &fault, settled, &mut effort) {
            Some(repair) => {
                repair.apply(p);
                reports.extend(repair.report);
            }
            None => (settled, failures) = (p.tokens[fault.at].start + 1, failures + 1),
        }
        p.run(None);
        effort = effort.saturating_sub(p.position + 1);
    }
    for fault in std::mem::take(&mut p.faults) {
        reports.push(Site::new(p, &fault).unrepaired());
    }
    without_echoes(p.text, reports)
}

/// Where text was lost, so perhaps was an opener or half of a member. Drops what follows from that.
fn without_echoes(text: &str, mut reports: Vec<SyntaxError>) -> Vec<SyntaxError> {
    reports.sort_by_key(|report| report.range.start());
    let mut kept: Vec<SyntaxError> = Vec::new();
    let mut last_loss: Option<usize> = None;
    for report in reports {
        if let Some(Damage::Lost(lost)) = last_loss.map(|index| &mut kept[index].damage) {
            let between = text.get(lost.end().into()..report.range.start().into());
            let is_near = between.is_none_or(|between| !between.contains(';'));
            match (report.problem, report.damage) {
                (_, Damage::Lost(more) | Damage::Guessed(more)) if is_near => {
                    *lost = lost.cover(more);
                    continue;
                }
                (Problem::SurplusEnd | Problem::StraySemicolon, _) => continue,
                _ => {}
            }
        }
        if matches!(report.damage, Damage::Lost(_)) {
            last_loss = Some(kept.len());
        }
        kept.push(report);
    }
    kept
}

fn first_fault<'p>(p: &'p Parser, from: u32) -> Option<&'p Fault> {
    p.faults.iter().find(|fault| p.tokens[fault.at].start >= from)
}

fn best_repair(p: &mut Parser, fault: &Fault, settled: u32, effort: &mut usize) -> Option<Repair> {
    let site = Site::new(p, fault);
    let with_threshold = |repair| (site.threshold(&repair), repair);
    let repairs: Vec<_> = site.repairs().into_iter().map(with_threshold).collect();
    let mut furthest = 0;
    let tolerated = p.faults.iter().filter(|it| p.tokens[it.at].start < settled).count();
    let (tokens, lexed) = (p.tokens.clone(), p.lexer.position);
    let mut best = None;
    for (threshold, repair) in repairs {
        repair.apply(p);
        p.run(Some(settled));
        *effort = effort.saturating_sub(p.position + tokens.len() / 8 + 1);
        let reached = match first_fault(p, settled).map(|fault| fault.at) {
            _ if p.faults.len() > tolerated + 1 => 0,
            Some(at) => p.tokens[at].start,
            None if p.faults.len() > tolerated => 0,
            // The item ends before the repair, which so belongs to the next one.
            None if p.position <= repair.replaced.start && p.position > 0 => 0,
            None if p.at_item() => u32::MAX,
            // An END that leaves the rest of the declaration outside it was not missing.
            None if repair.tokens.iter().any(|it| it.kind.is_end() && it.start == it.end) => 0,
            None => p.tokens[p.position].start,
        };
        p.tokens.clone_from(&tokens);
        p.lexer.seek(lexed);
        if reached > furthest.max(threshold) {
            (furthest, best) = (reached, Some(repair));
        }
        if reached == u32::MAX || *effort == 0 {
            break;
        }
    }
    best
}

//! Who calls what. Entities take part: their rules call functions, and constructors call them.

use express_analysis::{Access, Analysis, DeclRef, File, Symbol};
use express_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::Target;
use crate::cursor::Cursor;
use crate::search::Search;

/// A caller or a callee.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calls {
    pub target: Target,
    /// The calls, in the caller's file.
    pub ranges: Vec<TextRange>,
}

/// The declaration named at an offset. The start of a target's name identifies it to the others.
pub fn callables(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Target> {
    Target::all(analysis, declaration_at(analysis, file, offset).map(Symbol::Declaration))
}

pub fn incoming_calls(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Calls> {
    let Some(callee) = declaration_at(analysis, file, offset) else { return Vec::new() };
    let uses = Search::new(analysis, &[Symbol::Declaration(callee)]).in_files(analysis.files());
    let calls = uses.iter().filter(|it| it.access == Access::Call).filter_map(|it| {
        let range = *it.ranges.first()?;
        Some((analysis.declarations_around(it.file, range.start()).pop()?, range))
    });
    grouped(analysis, calls)
}

pub fn outgoing_calls(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Calls> {
    let Some(caller) = declaration_at(analysis, file, offset) else { return Vec::new() };
    let file = analysis.item_file(caller.item);
    let occurrences = analysis.index(caller.item).occurrences.into_iter();
    let calls = occurrences.filter(|it| it.access == Access::Call).filter_map(|it| {
        let (Symbol::Declaration(callee), &range) = (it.symbol, it.ranges.first()?) else {
            return None;
        };
        let is_own = analysis.declarations_around(file, range.start()).pop() == Some(caller);
        is_own.then_some((callee, range))
    });
    grouped(analysis, calls)
}

fn declaration_at(analysis: &Analysis, file: File, offset: TextSize) -> Option<DeclRef> {
    match Cursor::new(analysis, file, offset).named()?.symbols[..] {
        [Symbol::Declaration(place), ..] => Some(place),
        _ => None,
    }
}

/// In the order of each one's first call.
fn grouped(analysis: &Analysis, calls: impl Iterator<Item = (DeclRef, TextRange)>) -> Vec<Calls> {
    let mut order = Vec::new();
    let mut groups: FxHashMap<DeclRef, Vec<TextRange>> = FxHashMap::default();
    for (place, range) in calls {
        groups
            .entry(place)
            .or_insert_with(|| {
                order.push(place);
                Vec::new()
            })
            .push(range);
    }
    let calls = order.into_iter().filter_map(|place| {
        let target = Target::of(analysis, Symbol::Declaration(place))?;
        Some(Calls { target, ranges: groups.remove(&place)? })
    });
    calls.collect()
}

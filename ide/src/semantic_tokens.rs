//! What each name is, for colouring. Keywords, literals and remarks are left to the editor.

use express_analysis::{Access, Analysis, File, Occurrence, Symbol};
use express_syntax::{TextRange, TextSize};
use rayon::prelude::*;

use crate::{SymbolKind, mentions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub kind: SymbolKind,
    pub is_declaration: bool,
    pub is_builtin: bool,
}

/// The names that resolve, in code, strings, tags and links. They are in text order, each on one
/// line, and none overlap.
pub fn semantic_tokens(
    analysis: &Analysis,
    file: File,
    range: Option<TextRange>,
) -> Vec<SemanticToken> {
    const ITEMS_PER_JOB: usize = 64;
    let range = range.unwrap_or(TextRange::up_to(TextSize::of(analysis.source(file).text())));
    let meets = |other: TextRange| other.start() < range.end() && range.start() < other.end();
    let items: Vec<_> = analysis.items(file).filter(|(_, node)| meets(node.range())).collect();
    let jobs = items.par_chunks(ITEMS_PER_JOB).map_with(analysis.clone(), |analysis, items| {
        analysis.unwind_if_cancelled();
        let indexes = items.iter().map(|&(item, node)| analysis.index_node(item, node, None));
        coloured(analysis, indexes.flat_map(|index| index.occurrences))
    });
    let mut tokens: Vec<SemanticToken> = jobs.flatten_iter().collect();
    let paths = analysis.remark_paths(file).iter().filter(|it| meets(it.names[0].1.cover(it.text)));
    tokens.extend(coloured(analysis, paths.flat_map(|it| mentions::in_path(analysis, file, it))));
    tokens.retain(|token| !token.range.is_empty() && meets(token.range));
    tokens.sort_by_key(|token| token.range.start());
    tokens.dedup_by(|next, kept| next.range.start() < kept.range.end());
    tokens
}

fn coloured(analysis: &Analysis, all: impl Iterator<Item = Occurrence>) -> Vec<SemanticToken> {
    let mut tokens: Vec<SemanticToken> = Vec::new();
    for Occurrence { ranges, symbol, access } in all {
        let is_repeat = tokens.last().map(|it| &it.range) == ranges.last();
        let Some(kind) = SymbolKind::of(analysis, symbol).filter(|_| !is_repeat) else { continue };
        let is_declaration = matches!(access, Access::Declare | Access::Alias);
        let is_builtin = matches!(symbol, Symbol::Builtin(_));
        tokens.extend(ranges.into_iter().map(|range| SemanticToken {
            range,
            kind,
            is_declaration,
            is_builtin,
        }));
    }
    tokens
}

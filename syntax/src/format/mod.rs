//! The formatter. It changes nothing but the white space between tokens and remarks.
//!
//! Each top-level item goes through three steps: `layout` turns its tree into a `plan` of tokens,
//! possible breaks and groups; `lines` chooses the breaks; `spacing` turns the choices into edits.

mod columns;
mod layout;
mod lines;
mod plan;
mod spacing;

use crate::{Edit, Kind, Node, Parse, Problem, TextRange, TextSize, apply_edits, tokenize};
pub use columns::continues_remark;
use spacing::{LineStart, Spacer};

/// The most blank lines in a row between top-level items.
const BLANK_LINES: usize = 2;
const WIDEST_INDENT: usize = 16;
const WIDEST_LINE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Spaces per level.
    pub indent: usize,
    /// The column that lines stay within, where their tokens allow it.
    pub width: usize,
}

impl Default for Options {
    fn default() -> Self {
        Options { indent: 2, width: 100 }
    }
}

/// `text`, formatted.
pub fn format(text: &str, options: &Options) -> String {
    apply_edits(text, &edits(text, &Parse::new(text), None, options))
}

/// The edits that format `text`, of which `parse` is the parse: sorted, and not overlapping.
/// With a range, only those in it or touching it.
pub fn edits(text: &str, parse: &Parse, range: Option<TextRange>, options: &Options) -> Vec<Edit> {
    let options = Options {
        indent: options.indent.min(WIDEST_INDENT),
        width: options.width.min(WIDEST_LINE),
    };
    let mut spacer = Spacer::new(text);
    let (mut end, mut after_error) = (TextSize::new(0), false);
    for (item, errors) in parse.items() {
        let gap = TextRange::new(end, item.range().start());
        let piece = gap.cover(item.range());
        // What seems to follow an unclosed remark or string may be part of it.
        if errors.iter().any(|error| error.problem == Problem::UnclosedRemark) {
            after_error = true;
            break;
        }
        let is_sound = errors.is_empty() && (!after_error || text[gap].contains(['\n', '\r']));
        if is_sound && range.is_none_or(|range| range.intersect(piece).is_some()) {
            let first_edit = spacer.edits.len();
            if after_error {
                spacer.unindent(gap);
            } else {
                separate(&mut spacer, gap, item, text);
            }
            lines::choose(&layout::plan(text, item), &options, &mut spacer);
            guard(text, piece, &mut spacer.edits, first_edit);
        }
        (end, after_error) = (piece.end(), !is_sound);
    }
    if !after_error {
        let (rest, first_edit) = (TextRange::new(end, TextSize::of(text)), spacer.edits.len());
        spacer.end_file(rest, BLANK_LINES);
        guard(text, rest, &mut spacer.edits, first_edit);
    }
    let mut edits = spacer.edits;
    if let Some(range) = range {
        keep_within(text, range, &mut edits);
    }
    edits
}

/// Starts an item on a line of its own. Two that shared a line get a blank one between them.
fn separate(spacer: &mut Spacer, gap: TextRange, item: Node, text: &str) {
    let shared_line = !text[gap].contains(['\n', '\r']);
    let fewest_blanks = usize::from(shared_line && item.kind() != Kind::Interface);
    let start = LineStart { indent: 0, remark_indent: 0, fewest_blanks, most_blanks: BLANK_LINES };
    spacer.break_line(gap, start);
}

fn keep_within(text: &str, range: TextRange, edits: &mut Vec<Edit>) {
    // A selection of whole lines ends at the start of a line that is not part of it.
    let whole_lines = text
        .get(std::ops::Range::<usize>::from(range))
        .is_some_and(|selected| selected.ends_with(['\n', '\r']));
    edits.retain(|edit| {
        range.intersect(edit.range).is_some() && !(whole_lines && edit.range.start() == range.end())
    });
}

/// Drops the edits from `first` on if they would change the tokens or remarks of `piece`.
fn guard(text: &str, piece: TextRange, edits: &mut Vec<Edit>, first: usize) {
    if edits.len() == first {
        return;
    }
    let mut new = String::with_capacity(piece.len().into());
    let mut copied = piece.start();
    for edit in &edits[first..] {
        new.push_str(&text[TextRange::new(copied, edit.range.start())]);
        new.push_str(&edit.text);
        copied = edit.range.end();
    }
    new.push_str(&text[TextRange::new(copied, piece.end())]);
    if !content(&text[piece]).eq(content(&new)) {
        edits.truncate(first);
    }
}

fn content(text: &str) -> impl Iterator<Item = &str> {
    tokenize(text).filter(|(kind, _)| *kind != Kind::Whitespace).map(|(_, range)| &text[range])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::range;

    #[test]
    fn the_guard_drops_only_edits_that_change_tokens() {
        for (text, kept) in
            [("- -", 0), ("( *", 0), (": =", 0), ("< *", 0), ("1 .a", 0), ("a +", 1)]
        {
            let mut edits = vec![Edit::delete(range(1, 2))];
            guard(text, range(0, text.len()), &mut edits, 0);
            assert_eq!(edits.len(), kept, "{text}");
        }
    }
}

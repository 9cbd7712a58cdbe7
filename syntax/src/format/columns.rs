//! The columns of remarks: a `--` line that stands right under a tail remark continues it.

use crate::{Edit, TextRange, TextSize};

const TAB_STOP: usize = 8;

/// Whether the remark at `next` starts the line after the one at `remark`, in the same column, and
/// both are tail remarks. Only white space may be between them.
pub fn continues_remark(text: &str, remark: TextRange, next: TextRange) -> bool {
    let between = text[TextRange::new(remark.end(), next.start())].trim_matches([' ', '\t']);
    [remark, next].iter().all(|&it| text[it].starts_with("--"))
        && matches!(between, "\n" | "\r\n" | "\r")
        && column(text, &[], remark.start()) == column(text, &[], next.start())
}

/// The column of an offset once the `edits`, which are sorted and all before it, are made.
pub(super) fn column(text: &str, edits: &[Edit], offset: TextSize) -> usize {
    let first_edit = edits.first().map_or(offset, |edit| edit.range.start());
    let pieces = edits.iter().rev().scan(offset, |end, edit| {
        let kept = TextRange::new(edit.range.end(), std::mem::replace(end, edit.range.start()));
        Some([&text[kept], edit.text.as_str()])
    });
    let pieces = pieces.flatten().chain([&text[TextRange::up_to(first_edit)]]);
    let backwards = pieces.flat_map(|piece| piece.chars().rev());
    let line: Vec<char> = backwards.take_while(|it| !matches!(it, '\n' | '\r')).collect();
    line.iter().rev().fold(0, |column, character| match character {
        '\t' => (column / TAB_STOP + 1) * TAB_STOP,
        '\u{feff}' => column,
        _ => column + 1,
    })
}

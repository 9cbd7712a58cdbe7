//! A text with its line index: protocol positions to offsets and back, and the client's edits.

use express_syntax::{ColumnUnit, Edit, LineColumn, LineIndex, TextRange, TextSize};
use tower_lsp::lsp_types::{Position, Range, TextDocumentContentChangeEvent, TextEdit};

#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub(super) text: &'a str,
    pub(super) lines: &'a LineIndex,
    /// What the client's columns count.
    pub(super) unit: ColumnUnit,
}

impl Text<'_> {
    /// A position past the end of its line or of the text means that end.
    pub(super) fn offset(self, Position { line, character }: Position) -> TextSize {
        self.lines.offset(self.text, LineColumn { line, column: character }, self.unit)
    }

    pub(super) fn span(self, range: Range) -> TextRange {
        TextRange::empty(self.offset(range.start)).cover_offset(self.offset(range.end))
    }

    pub(super) fn position(self, offset: TextSize) -> Position {
        let LineColumn { line, column } = self.lines.position(self.text, offset, self.unit);
        Position::new(line, column)
    }

    pub(super) fn range(self, span: TextRange) -> Range {
        Range::new(self.position(span.start()), self.position(span.end()))
    }

    /// The edit for the client, with the line end that the text has.
    pub(super) fn edit(self, edit: &Edit) -> TextEdit {
        TextEdit::new(self.range(edit.range), crate::disk::with_line_ends(self.text, edit).text)
    }

    /// The text after `changes`, each of which speaks of the text that the one before it left.
    pub(super) fn changed(self, mut changes: &[TextDocumentContentChangeEvent]) -> String {
        let mut text = self.apply_run(&mut changes);
        while !changes.is_empty() {
            let lines = LineIndex::new(&text);
            text = Text { text: &text, lines: &lines, unit: self.unit }.apply_run(&mut changes);
        }
        text
    }

    /// Takes changes for as long as each lies before the last, and applies them in one copy. Editors
    /// send the thousands of edits of a formatting in that order.
    fn apply_run(self, changes: &mut &[TextDocumentContentChangeEvent]) -> String {
        let mut run: Vec<(TextRange, &str)> = Vec::new();
        while let Some((change, rest)) = changes.split_first() {
            let whole = TextRange::up_to(TextSize::of(self.text));
            let span = change.range.map_or(whole, |range| self.span(range));
            if run.last().is_some_and(|(last, _)| span.end() >= last.start()) {
                break;
            }
            run.push((span, &change.text));
            *changes = rest;
        }
        let added: usize = run.iter().map(|(_, new)| new.len()).sum();
        let (mut text, mut copied) = (String::with_capacity(self.text.len() + added), 0);
        for &(span, new) in run.iter().rev() {
            text.push_str(&self.text[copied..span.start().into()]);
            text.push_str(new);
            copied = span.end().into();
        }
        text + &self.text[copied..]
    }
}

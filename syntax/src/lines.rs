//! Converts between byte offsets and lines and columns. LF, CRLF and a lone CR all end a line.

use rowan::{TextRange, TextSize};

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColumnUnit {
    Byte,
    Utf16,
    Character,
}

impl ColumnUnit {
    fn width(self, character: char) -> u32 {
        match self {
            ColumnUnit::Byte => character.len_utf8() as u32,
            ColumnUnit::Utf16 => character.len_utf16() as u32,
            ColumnUnit::Character => 1,
        }
    }
}

/// A position, counted from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

/// The line starts of one text, which the methods take again. Positions out of range are clamped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<u32>,
    ascii: bool,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
            .map(|at| at as u32 + 1);
        LineIndex { starts: std::iter::once(0).chain(ends).collect(), ascii: text.is_ascii() }
    }

    pub fn line_count(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn line_of(&self, offset: TextSize) -> u32 {
        self.starts.partition_point(|&start| start <= offset.into()) as u32 - 1
    }

    /// The range of a line, without its line end.
    pub fn line_range(&self, text: &str, line: u32) -> TextRange {
        let start_of = |line| self.starts.get(line).map_or(text.len(), |&start| start as usize);
        let (start, next) = (start_of(line as usize), start_of(line as usize + 1));
        crate::range(start, start + text[start..next].trim_end_matches(['\n', '\r']).len())
    }

    pub fn position(&self, text: &str, offset: TextSize, unit: ColumnUnit) -> LineColumn {
        let offset = text.floor_char_boundary(offset.into());
        let line = self.line_of(TextSize::new(offset as u32));
        let before = &text[self.starts[line as usize] as usize..offset];
        let column = match unit {
            _ if self.ascii => before.len(),
            ColumnUnit::Byte => before.len(),
            ColumnUnit::Character => before.chars().count(),
            ColumnUnit::Utf16 => before.encode_utf16().count(),
        };
        LineColumn { line, column: column as u32 }
    }

    pub fn offset(&self, text: &str, position: LineColumn, unit: ColumnUnit) -> TextSize {
        let line = self.line_range(text, position.line);
        let mut column = 0;
        for (at, character) in text[line].char_indices() {
            column += unit.width(character);
            if column > position.column {
                return line.start() + TextSize::new(at as u32);
            }
        }
        line.end()
    }
}

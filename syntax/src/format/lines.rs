//! Chooses which gaps of a plan become line breaks, and how far each line is indented.

use super::Options;
use super::plan::{Break, Gap, Indent, Need, Step, measure};
use super::spacing::{LineStart, Remarks, Spacer};

/// How far from the anchor a group may start and still have its lines aligned.
const NEAR: usize = 16;

#[derive(Clone, Copy)]
struct Group {
    fits: bool,
    indent: usize,
    /// The line on which the current stretch began.
    stretch_line: usize,
    first_line: usize,
    outer_anchor: usize,
}

struct Cursor<'o> {
    options: &'o Options,
    line: usize,
    column: usize,
    anchor: usize,
    /// The indent of the statement or member being written.
    margin: usize,
    groups: Vec<Group>,
}

pub(super) fn choose(steps: &[Step], options: &Options, spacer: &mut Spacer) {
    let mut cursor = Cursor { options, line: 0, column: 0, anchor: 0, margin: 0, groups: vec![] };
    for (step, need) in steps.iter().zip(measure(steps)) {
        match step {
            Step::Token { width } => cursor.column += width,
            Step::Gap(gap) => cursor.gap(gap, need, spacer),
            Step::Open(indent) => cursor.open(*indent, need),
            Step::Close => cursor.close(),
        }
    }
}

impl Cursor<'_> {
    fn fits(&self, column: usize, need: u64) -> bool {
        column as u64 + need <= self.options.width as u64
    }

    fn can_align(&self, indent: Indent) -> bool {
        let width = self.options.width;
        match indent {
            _ if self.column == self.anchor => true,
            Indent::Near => {
                self.column <= self.anchor + NEAR && self.column <= self.margin + width / 3
            }
            _ => self.column <= self.margin + width * 2 / 5,
        }
    }

    fn open(&mut self, indent: Indent, need: Need) {
        let fits = self.groups.last().is_some_and(|outer| outer.fits)
            || (indent != Indent::Stack && self.fits(self.column, need.whole));
        let (outer_anchor, level) = (self.anchor, self.options.indent);
        let (anchor, indent) = match indent {
            Indent::Hang => (self.anchor, self.anchor + level),
            Indent::Deep => (self.anchor + level, self.anchor + 2 * level),
            Indent::Near if !self.can_align(indent) => (self.anchor + level, self.anchor + level),
            Indent::Near | Indent::Column | Indent::Stack => (self.column, self.column),
        };
        let limit = self.margin + self.options.width / 2;
        self.anchor = anchor.min(limit);
        let (indent, line) = (indent.min(limit), self.line);
        self.groups.push(Group {
            fits,
            indent,
            stretch_line: line,
            first_line: line,
            outer_anchor,
        });
    }

    fn close(&mut self) {
        if let Some(group) = self.groups.pop().filter(|group| group.first_line == self.line) {
            self.anchor = group.outer_anchor;
        }
    }

    fn gap(&mut self, gap: &Gap, need: Need, spacer: &mut Spacer) {
        let level = self.options.indent;
        self.column += gap.remark_width() + usize::from(gap.space);
        let indent = self.groups.last().map_or(self.margin + 2 * level, |group| group.indent);
        let start = if let Break::Line { level: depth, closer } = gap.rule {
            self.margin = depth * level;
            let remark_indent = self.margin + if closer { level } else { 0 };
            LineStart { indent: self.margin, remark_indent, fewest_blanks: 0, most_blanks: 1 }
        } else if let Break::NextLine { level: depth } = gap.rule {
            self.margin = depth * level;
            let (indent, most_blanks) = (self.margin, usize::from(gap.remarks == Remarks::EndLine));
            LineStart { indent, remark_indent: indent, fewest_blanks: 0, most_blanks }
        } else if gap.must_break() || self.breaks(gap.rule, need, indent) {
            let most_blanks = usize::from(gap.remarks == Remarks::EndLine);
            LineStart { indent, remark_indent: indent, fewest_blanks: 0, most_blanks }
        } else {
            return spacer.join(gap.range, gap.space);
        };
        spacer.break_line(gap.range, start);
        (self.line, self.column, self.anchor) = (self.line + 1, start.indent, start.indent);
        if let Some(group) = self.groups.last_mut() {
            group.stretch_line = self.line;
        }
    }

    fn breaks(&self, rule: Break, need: Need, indent: usize) -> bool {
        let group = self.groups.last();
        if group.is_some_and(|group| group.fits) {
            return false;
        }
        let gains = indent < self.column;
        let overflows = gains && !self.fits(self.column, need.whole);
        let stuck =
            indent + self.options.indent < self.column && !self.fits(self.column, need.head);
        match rule {
            Break::Never => false,
            Break::Line { .. } | Break::NextLine { .. } | Break::Together => true,
            Break::Fill => overflows || group.is_some_and(|group| group.stretch_line != self.line),
            Break::IfItHelps => stuck || (overflows && self.fits(indent, need.whole)),
            Break::IfFar(indent) => stuck || (overflows && !self.can_align(indent)),
            Break::LastResort => stuck,
        }
    }
}

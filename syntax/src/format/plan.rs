//! An item as a flat list of tokens, the gaps between them, and groups that break together.

use super::spacing::Remarks;
use crate::TextRange;

/// When the gap before a token becomes a line break. No gap breaks in a group that fits its line.
/// A gap's *stretch* is the text up to the next possible break of the same group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Break {
    /// Only after a remark that needs it.
    Never,
    /// Always, to this level of nesting. Remarks before a closer belong to the level inside it.
    Line { level: usize, closer: bool },
    /// As `Line`, but with no blank line, unless it sets off a remark.
    NextLine { level: usize },
    /// Whenever its group does not fit.
    Together,
    /// If the stretch does not fit, or the one before it took several lines.
    Fill,
    /// If that makes the stretch fit.
    IfItHelps,
    /// If the stretch does not fit, and starts too far right for a group with this indent.
    IfFar(Indent),
    /// If not even the text up to the next possible break of any group fits.
    LastResort,
}

/// Where a group's further lines start. The *anchor* is the start of the current line, or of the
/// last aligned group on it: hanging from there keeps nested groups from drifting right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    /// One level in from the anchor.
    Hang,
    /// Two levels in, to stand apart from the lines that follow the group.
    Deep,
    /// Under the group's first token if that is near the anchor, and else hanging.
    Near,
    /// Under the group's first token.
    Column,
    /// As `Column`, but it breaks whenever the group around it does.
    Stack,
}

#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) range: TextRange,
    pub(super) rule: Break,
    /// Whether it is a space when it does not break.
    pub(super) space: bool,
    pub(super) remarks: Remarks,
}

impl Gap {
    pub(super) fn must_break(&self) -> bool {
        self.remarks == Remarks::EndLine
            || matches!(self.rule, Break::Line { .. } | Break::NextLine { .. })
    }

    /// The width of the remarks that stay with the token before.
    pub(super) fn remark_width(&self) -> usize {
        match self.remarks {
            Remarks::Inline { width } => width,
            Remarks::None | Remarks::EndLine => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Token { width: usize },
    Gap(Gap),
    Open(Indent),
    Close,
}

/// What a step needs on one line. A width that spans a certain break is more than any line has.
#[derive(Clone, Copy, Default)]
pub(super) struct Need {
    /// A gap's stretch, or a group with the text that cannot be parted from its end.
    pub(super) whole: u64,
    /// The text after a gap, up to the next possible break of any group.
    pub(super) head: u64,
}

/// The need of each step, in one pass from the end.
pub(super) fn measure(steps: &[Step]) -> Vec<Need> {
    const CERTAIN_BREAK: u64 = 1 << 30;
    let mut needs = vec![Need::default(); steps.len()];
    // All places are distances from the end of the item.
    let (mut here, mut next_break, mut stretch_end) = (0, 0, 0);
    let mut groups = Vec::new();
    for (step, need) in steps.iter().zip(&mut needs).rev() {
        match step {
            Step::Token { width } => here += *width as u64,
            Step::Close => {
                groups.push((next_break, stretch_end));
                stretch_end = next_break;
            }
            Step::Open(_) => {
                let (group_end, outer_stretch_end) = groups.pop().unwrap_or_default();
                need.whole = here - group_end;
                stretch_end = outer_stretch_end;
            }
            Step::Gap(gap) => {
                *need = Need { whole: here - stretch_end, head: here - next_break };
                here += if gap.must_break() { CERTAIN_BREAK } else { u64::from(gap.space) };
                if gap.must_break() || gap.rule != Break::Never {
                    (next_break, stretch_end) = (here, here);
                }
                here += gap.remark_width() as u64;
            }
        }
    }
    needs
}

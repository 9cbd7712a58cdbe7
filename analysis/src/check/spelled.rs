//! A constant string that may be spread over several literals, with the way back to the text.

use std::borrow::Cow;
use std::ops::Range;

use express_syntax::{Edit, TextRange, TextSize};
use smallvec::SmallVec;

#[derive(Default)]
pub(super) struct Spelled<'t> {
    pub(super) text: Cow<'t, str>,
    /// For each literal, its part of `text` and where that starts in the item. A named constant's
    /// part has no entry.
    literals: SmallVec<[(Range<usize>, TextSize); 4]>,
}

impl<'t> Spelled<'t> {
    pub(super) fn push(&mut self, part: &'t str, start: Option<TextSize>) {
        let span = self.text.len()..self.text.len() + part.len();
        self.literals.extend(start.map(|start| (span, start)));
        if self.text.is_empty() {
            self.text = part.into();
        } else {
            match &mut self.text {
                Cow::Borrowed(first) => self.text = [*first, part].concat().into(),
                Cow::Owned(text) => text.push_str(part),
            }
        }
    }

    /// Where a part of the string is written.
    pub(super) fn ranges(&self, part: Range<usize>) -> SmallVec<[TextRange; 1]> {
        let pieces = self.literals.iter().filter_map(|(span, start)| {
            let (from, to) = (part.start.max(span.start), part.end.min(span.end));
            (from < to).then(|| express_syntax::range(from - span.start, to - span.start) + start)
        });
        pieces.collect()
    }

    /// The least edits that make the string `right`, unless they would be in a named constant.
    pub(super) fn edits_to(&self, right: &str) -> Option<Vec<Edit>> {
        let (old, new) = (self.text.as_bytes(), right.as_bytes());
        let head =
            self.text.floor_char_boundary(old.iter().zip(new).take_while(|(a, b)| a == b).count());
        let pairs = old[head..].iter().rev().zip(new[head..].iter().rev());
        let tail = pairs.take_while(|(a, b)| a == b && a.is_ascii()).count();
        let (removed, inserted) = (head..old.len() - tail, &right[head..new.len() - tail]);
        // Replacing whole names reads better in a preview than one letter does.
        let before = self.text[..head].rfind('.').map_or(0, |dot| dot + 1);
        let after = self.text[removed.end..].find('.').map_or(old.len(), |dot| removed.end + dot);
        if let [whole] = self.ranges(before..after)[..]
            && usize::from(whole.len()) == after - before
        {
            return Some(vec![Edit::replace(
                whole,
                &right[before..new.len() - (old.len() - after)],
            )]);
        }
        if removed.is_empty() {
            let (span, start) =
                self.literals.iter().find(|(span, _)| span.start <= head && head <= span.end)?;
            return Some(vec![Edit::insert(
                start + TextSize::new((head - span.start) as u32),
                inserted,
            )]);
        }
        let ranges = self.ranges(removed.clone());
        let is_all_literal =
            ranges.iter().map(|it| usize::from(it.len())).sum::<usize>() == removed.len();
        // Where only the case changes, each literal keeps its own share.
        let mut rest = inserted;
        let edits = ranges.iter().map(|&range| {
            let share =
                if inserted.len() == removed.len() { range.len().into() } else { rest.len() };
            let (own, later) = rest.split_at_checked(share).unwrap_or((rest, ""));
            rest = later;
            Edit::replace(range, own)
        });
        is_all_literal.then(|| edits.collect())
    }
}

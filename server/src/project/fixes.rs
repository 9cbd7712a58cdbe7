//! Which fixes `--fix` and an editor's fix-all apply.

use std::collections::BTreeMap;

use express_analysis::Diagnostic;
use express_syntax::{Edit, Fix, TextSize};

use crate::disk;

pub(crate) fn safe_fix(diagnostic: &Diagnostic) -> Option<&Fix> {
    diagnostic.fixes.iter().find(|fix| fix.safe && !fix.edits.is_empty())
}

/// The edits and the tags of as many of the fixes as do not touch each other.
pub(crate) fn compatible<'f, T>(
    text: &str,
    fixes: impl IntoIterator<Item = (T, &'f Fix)>,
) -> (Vec<Edit>, Vec<T>) {
    let mut taken: BTreeMap<TextSize, TextSize> = BTreeMap::new();
    let (mut edits, mut tags) = (Vec::new(), Vec::new());
    for (tag, fix) in fixes {
        let touches = |edit: &Edit| {
            let before = taken.range(..=edit.range.end()).next_back();
            before.is_some_and(|(_, &end)| end >= edit.range.start())
        };
        if !fix.edits.iter().any(touches) {
            for edit in &fix.edits {
                let end = taken.entry(edit.range.start()).or_default();
                *end = edit.range.end().max(*end);
                edits.push(disk::with_line_ends(text, edit));
            }
            tags.push(tag);
        }
    }
    (edits, tags)
}

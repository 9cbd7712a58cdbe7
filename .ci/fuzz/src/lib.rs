//! What the fuzz targets demand of every finding.

use express_syntax::{Fix, TextRange};

/// The range, and each edit of the fixes, lies in the text and splits no character.
pub fn assert_placed(text: &str, range: TextRange, fixes: &[Fix]) {
    for range in fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.range).chain([range]) {
        assert!(text.get(std::ops::Range::from(range)).is_some(), "{range:?}");
    }
}

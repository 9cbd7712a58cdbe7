//! The places that name what the cursor is on: in all files, or in this one.

use express_analysis::{Access, Analysis, File, Location};
use express_syntax::{TextRange, TextSize};

use crate::cursor::Cursor;
use crate::search::{Search, Use};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub range: TextRange,
    /// Whether it declares the thing or assigns to it.
    pub is_write: bool,
}

/// In path order, then in text order. A name that `+` splits is one place.
pub fn references(
    analysis: &Analysis,
    file: File,
    offset: TextSize,
    with_declaration: bool,
) -> Vec<Location> {
    let uses = uses(analysis, file, offset, analysis.files()).into_iter();
    let wanted = uses.filter(|it| with_declaration || it.access != Access::Declare);
    wanted
        .filter_map(|it| {
            Some(Location { file: it.file, range: it.ranges.into_iter().reduce(TextRange::cover)? })
        })
        .collect()
}

pub fn highlights(analysis: &Analysis, file: File, offset: TextSize) -> Vec<Highlight> {
    let pieces = uses(analysis, file, offset, &[file]).into_iter().flat_map(|it| {
        let is_write = matches!(it.access, Access::Declare | Access::Write | Access::Alias);
        it.ranges.into_iter().map(move |range| Highlight { range, is_write })
    });
    pieces.collect()
}

fn uses(analysis: &Analysis, file: File, offset: TextSize, files: &[File]) -> Vec<Use> {
    let named = Cursor::new(analysis, file, offset).named();
    named.map(|it| Search::new(analysis, &it.symbols).in_files(files)).unwrap_or_default()
}

//! Gives the new lines of a fix the line ends of the text that they go into.

use express_syntax::Edit;
use memchr::{memchr2, memrchr2};

/// `edit`, with each `\n` written as the end of the line that it edits. So a file of mixed line ends
/// stays as it is in each part.
pub(crate) fn with_line_ends(text: &str, edit: &Edit) -> Edit {
    if !edit.text.contains('\n') || edit.text.contains('\r') {
        return edit.clone();
    }
    let line_end = line_end_near(text.as_bytes(), edit.range.start().into());
    Edit::replace(edit.range, edit.text.replace('\n', line_end))
}

fn line_end_near(text: &[u8], offset: usize) -> &'static str {
    let (before, after) = text.split_at(offset.min(text.len()));
    let next = memchr2(b'\n', b'\r', after).map(|at| before.len() + at);
    let Some(at) = next.or_else(|| memrchr2(b'\n', b'\r', before)) else { return "\n" };
    match text[at..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ if text[..at].ends_with(b"\r") => "\r\n",
        _ => "\n",
    }
}

//! What PDFs, word processors and generators do to EXPRESS text, and what stood there before.

use std::borrow::Cow;

use crate::lexer::Lexeme;
use crate::scan::word_length;
use crate::spelling::excerpt;
use crate::{Edit, Fix, Kind, Problem, SyntaxError, TextRange, TextSize};

pub(crate) const SINGLE_QUOTES: &[char] = &['‘', '’', '´', '`', '′'];
pub(crate) const DOUBLE_QUOTES: &[char] = &['“', '”'];
pub(crate) const SOFT_HYPHEN: char = '\u{ad}';

/// Longer spellings stand before their prefixes.
const GARBLED_SYMBOLS: &[(&str, Kind)] = &[
    ("::=", Kind::Same),
    ("==:", Kind::Same),
    (":==", Kind::Same),
    ("=:=", Kind::Same),
    ("=:", Kind::Same),
    ("==", Kind::Eq),
    ("=>", Kind::GreaterEq),
    ("=<", Kind::LessEq),
    ("!=", Kind::NotEq),
    (":&lt;&gt;:", Kind::NotSame),
    ("&lt;&gt;", Kind::NotEq),
    ("&lt;>", Kind::NotEq),
    ("<&gt;", Kind::NotEq),
    ("&lt;=", Kind::LessEq),
    ("&lt;*", Kind::Draw),
    ("&lt;", Kind::Less),
    ("&gt;=", Kind::GreaterEq),
    ("&gt;", Kind::Greater),
    ("&nbsp;", Kind::Whitespace),
    ("¥", Kind::Backslash),
    ("￥", Kind::Backslash),
    ("₩", Kind::Backslash),
    ("%", Kind::Backslash),
    ("≠", Kind::NotEq),
    ("≤", Kind::LessEq),
    ("≥", Kind::GreaterEq),
    ("−", Kind::Minus),
    ("–", Kind::Minus),
    ("∗", Kind::Star),
    ("×", Kind::Star),
    ("¦", Kind::Pipe),
];

const LIGATURES: &[(char, &str)] =
    &[('ﬀ', "ff"), ('ﬁ', "fi"), ('ﬂ', "fl"), ('ﬃ', "ffi"), ('ﬄ', "ffl"), (SOFT_HYPHEN, "")];

/// The length and the meant kind of the garbled symbol that `text` starts with.
pub(crate) fn garbled_symbol(text: &str) -> Option<(usize, Kind)> {
    let (garbled, kind) = GARBLED_SYMBOLS.iter().find(|(garbled, _)| text.starts_with(garbled))?;
    // What follows a `\` is a name, so any other `%` is the remainder of other languages.
    let is_remainder =
        matches!(text.as_bytes(), [b'%', b'(' | b'0'..=b'9', ..] | [b'%', b' ', b'!'..=b'~', ..]);
    Some((garbled.len(), if is_remainder { Kind::ModKw } else { *kind }))
}

pub(crate) fn is_foreign_space(character: char) -> bool {
    !character.is_ascii() && (character.is_whitespace() || character == '\u{200b}')
}

/// A word without its Markdown escapes, ligatures and soft hyphens.
pub(crate) fn plain_word(word: &str) -> Cow<'_, str> {
    if word.bytes().all(|byte| byte.is_ascii() && byte != b'\\') {
        return Cow::Borrowed(word);
    }
    let plain = word.replace('\\', "");
    Cow::Owned(LIGATURES.iter().fold(plain, |word, (from, to)| word.replace(*from, to)))
}

/// A string literal without the quotes, of whatever sort, at its ends.
pub(crate) fn unquoted(literal: &str) -> &str {
    let is_quote =
        |c: char| c == '\'' || c == '"' || SINGLE_QUOTES.contains(&c) || DOUBLE_QUOTES.contains(&c);
    let rest = literal.strip_prefix(is_quote).unwrap_or(literal);
    rest.strip_suffix(is_quote).unwrap_or(rest)
}

pub(crate) fn is_encoded(content: &str) -> bool {
    !content.is_empty()
        && content.len().is_multiple_of(8)
        && content.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The report for a token that the lexer marked as a slip.
pub(crate) fn report(lexeme: Lexeme, source: &str) -> SyntaxError {
    let range = lexeme.range();
    let text = &source[range];
    let wrong = |message: String, right: &str, safe: bool| {
        SyntaxError::new(Problem::WrongCharacter, range, message)
            .with_fix(Fix::write(range, right, safe))
    };
    match lexeme.kind {
        Kind::EmbeddedRemark => {
            let opener = TextRange::at(range.start(), TextSize::of("(*"));
            let closers = text.matches("(*").count().saturating_sub(text.matches("*)").count());
            let edit = Edit::insert(range.end(), " *)".repeat(closers.max(1)));
            SyntaxError::new(Problem::UnclosedRemark, opener, "this remark is never closed by `*)`")
                .with_fix(Fix::new("Close the remark", false, edit))
        }
        Kind::Whitespace => {
            let spaces = if text.is_ascii() { 1 } else { text.chars().count() };
            let message = "EXPRESS allows no no-break or typographic space here, only a plain one";
            let edit = Edit::replace(range, " ".repeat(spaces));
            SyntaxError::new(Problem::WrongCharacter, range, message).with_fix(Fix::new(
                "Write a plain space",
                true,
                edit,
            ))
        }
        Kind::String => {
            let right = format!("'{}'", unquoted(text).replace('\'', "''"));
            if text.starts_with('"') {
                let message = "double quotes hold only encoded characters of eight hex digits \
                    each; a string stands between single quotes";
                wrong(message.into(), &right, false)
            } else {
                wrong("typographic quotes; a string stands between two `'`".into(), &right, true)
            }
        }
        Kind::EncodedString => {
            let message = "typographic quotes; an encoded string stands between two `\"`";
            wrong(message.into(), &format!("\"{}\"", unquoted(text)), true)
        }
        Kind::Real => {
            let right = text.replace('e', ".e").replace('E', ".E");
            wrong("a real needs a decimal point before its exponent".into(), &right, true)
        }
        Kind::ModKw if text == "%" => {
            SyntaxError::new(Problem::WrongOperator, range, "`%` is not EXPRESS; write MOD")
                .with_fix(Fix::new("Write MOD", false, Edit::replace(range, " MOD ")))
        }
        kind if kind.is_name() || kind.is_keyword() => word_report(text, range),
        kind => {
            let right = kind.text();
            // `i%n` is more likely a remainder than a group qualifier.
            let safe = text != "%" || word_length(&source.as_bytes()[range.end().into()..]) > 2;
            let error = wrong(format!("`{text}` is not EXPRESS; write `{right}`"), right, safe);
            let is_operator = text.starts_with([':', '=', '!']);
            let problem = if is_operator { Problem::WrongOperator } else { error.problem };
            SyntaxError { problem, ..error }
        }
    }
}

fn word_report(word: &str, range: TextRange) -> SyntaxError {
    let plain = plain_word(word);
    let error = |message| SyntaxError::new(Problem::WrongCharacter, range, message);
    if let Some(letter) = plain.chars().find(|c| !c.is_ascii()) {
        error(format!("a name holds only ASCII letters, digits and `_`, not `{letter}`"))
    } else if plain.starts_with('_') {
        error("a name begins with a letter, not with `_`".into())
    } else {
        let what = if word.contains('\\') { "a backslash" } else { "a ligature or soft hyphen" };
        error(format!("{what} inside a name; write `{}`", excerpt(&plain)))
            .with_fix(Fix::write(range, &plain, true))
    }
}

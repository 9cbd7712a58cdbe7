//! Tells EXPRESS that is commented out from prose.

use express_syntax::{Kind, Parse, tokenize};

/// What a piece of a declaration needs before and after it to be parsed.
const SURROUNDINGS: [(&str, &str); 5] = [
    ("", ""),
    ("ENTITY e;", "END_ENTITY;"),
    ("ENTITY e; DERIVE", "END_ENTITY;"),
    ("ENTITY e; INVERSE", "END_ENTITY;"),
    ("ENTITY e; WHERE", "END_ENTITY;"),
];

/// A run of remarks as one text, without the code that it starts with. None if nothing is left.
pub(crate) fn prose_of(remarks: &[String]) -> Option<String> {
    const MOST_TRIED: usize = 16;
    let mut lengths = (1..=remarks.len()).rev().take(MOST_TRIED);
    let code = lengths.find(|&length| is_code(&remarks[..length].join("\n"))).unwrap_or(0);
    (code < remarks.len()).then(|| remarks[code..].join("\n"))
}

fn is_code(text: &str) -> bool {
    let kinds: Vec<Kind> = tokenize(text).map(|it| it.0).filter(|it| !it.is_trivia()).collect();
    let parses = |(before, after): &(&str, &str)| {
        let parse = Parse::new(&format!("{before}\n{text}\n{after}"));
        parse.items().all(|(_, errors)| errors.is_empty())
    };
    match kinds[..] {
        // A declaration is often commented out because it is faulty.
        [first, .., last, Kind::Semicolon] if first.closer().is_some() && last.is_end() => true,
        [_, _, .., Kind::Semicolon] => SURROUNDINGS.iter().any(parses),
        _ => false,
    }
}

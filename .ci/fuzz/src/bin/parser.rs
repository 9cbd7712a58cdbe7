//! Any text round-trips, reparses as it parses, and keeps its tokens when formatted.
#![no_main]

use express_fuzz::assert_placed;
use express_syntax::format::{Options, format};
use express_syntax::{Kind, Parse, tokenize};

fn tokens(text: &str) -> Vec<&str> {
    tokenize(text).filter(|it| it.0 != Kind::Whitespace).map(|it| &text[it.1]).collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let parse = Parse::new(text);
    assert_eq!(parse.root().text(), text);
    for error in parse.errors() {
        assert_placed(text, error.range, error.fix.as_slice());
    }

    let cut = |at: usize| text.floor_char_boundary(at);
    let edited = [&text[..cut(text.len() / 2)], &text[cut(text.len() / 2 + 3)..]].concat();
    assert!(parse.reparse(text, &edited) == Parse::new(&edited));

    let formatted = format(text, &Options::default());
    assert_eq!(tokens(&formatted), tokens(text));
    assert_eq!(format(&formatted, &Options::default()), formatted);
});

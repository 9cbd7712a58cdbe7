//! Seeded properties that hold of any text.

use express_syntax::{Parse, tokenize};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::EVERYTHING;

const SPICE: &[&str] =
    &["'", "(*", "*)", "--", "\n", "\r", "’", "¥", "\\_", "é", "\u{a0}", "\"", "%", "&lt;", " "];

fn fragment() -> impl Strategy<Value = String> {
    let words: Vec<&str> = tokenize(EVERYTHING).map(|(_, range)| &EVERYTHING[range]).collect();
    let word = prop_oneof![4 => prop::sample::select(words), 1 => prop::sample::select(SPICE)];
    prop::collection::vec(word, 0..4).prop_map(|words| words.concat())
}

fn edited(text: &str, at: prop::sample::Index, removed: usize, inserted: &str) -> String {
    let start = text.floor_char_boundary(at.index(text.len() + 1));
    [&text[..start], inserted, &text[text.floor_char_boundary(start + removed)..]].concat()
}

fn assert_sound(text: &str, parse: &Parse) {
    assert_eq!(parse.root().text(), text);
    for error in parse.errors() {
        let edits = error.fix.iter().flat_map(|fix| &fix.edits);
        for range in edits.map(|edit| edit.range).chain([error.range]) {
            assert!(text.get(std::ops::Range::<usize>::from(range)).is_some(), "{error:?}");
        }
    }
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn any_text_round_trips(text in "\\PC{0,200}", soup in prop::collection::vec(fragment(), 0..60)) {
        for text in [text, soup.concat(), soup.join(" ")] {
            assert_sound(&text, &Parse::new(&text));
        }
    }

    #[test]
    fn a_reparse_equals_a_fresh_parse(
        edits in prop::collection::vec((any::<prop::sample::Index>(), 0..12usize, fragment()), 1..8)
    ) {
        let mut text = EVERYTHING.to_owned();
        let mut parse = Parse::new(&text);
        for (at, removed, inserted) in edits {
            let new = edited(&text, at, removed, &inserted);
            parse = parse.reparse(&text, &new);
            text = new;
            assert_sound(&text, &parse);
            prop_assert!(parse == Parse::new(&text), "{text}");
        }
    }
}

#[test]
fn a_parallel_parse_equals_a_sequential_one() {
    // The remark puts false boundaries where the text is cut.
    let decoy = format!("(* {} *)", "END_ENTITY; ".repeat(30_000));
    let text = [EVERYTHING.repeat(100), decoy, EVERYTHING.repeat(100)].concat();
    let parse = Parse::new(&text);
    assert_eq!(parse.errors(), []);
    assert!(parse == Parse::new("").reparse("", &text));
}

#[test]
fn an_edit_keeps_the_nodes_of_other_declarations() {
    let new = EVERYTHING.replace("i > 5", "i > 50");
    let before = Parse::new(EVERYTHING);
    let after = before.reparse(EVERYTHING, &new);
    let pairs = before.root().nodes().zip(after.root().nodes());
    let remade: Vec<_> = pairs.filter(|(a, b)| !std::ptr::eq(a.green(), b.green())).collect();
    assert_eq!(remade.len(), 1);
    assert_eq!(remade[0].1.name().unwrap().text(), "harvest");
}

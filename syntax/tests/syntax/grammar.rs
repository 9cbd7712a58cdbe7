//! Legal text: it parses without errors, and into the right shape.

use express_syntax::ast::{Ast, Expr};
use express_syntax::{Element, Kind, MAX_NESTING, Parse, Problem};

use crate::EVERYTHING;

fn rule(condition: &str) -> String {
    format!("SCHEMA s; ENTITY e; WHERE {condition}; END_ENTITY; END_SCHEMA;")
}

/// The expression with every operation in braces.
fn shape(condition: &str) -> String {
    fn show(element: Element) -> String {
        let Element::Node(node) = element else { return element.text() };
        let inside = node.children().map(show).collect::<Vec<_>>();
        match node.kind() {
            Kind::BinaryExpr | Kind::UnaryExpr => format!("{{{}}}", inside.join(" ")),
            _ => inside.concat(),
        }
    }
    let parse = Parse::new(&rule(condition));
    assert_eq!(parse.errors(), []);
    show(parse.root().descendants().find(|&it| Expr::cast(it).is_some()).unwrap())
}

#[test]
fn every_production_parses_in_either_case() {
    for text in [EVERYTHING.to_owned(), EVERYTHING.to_lowercase()] {
        let parse = Parse::new(&text);
        assert_eq!(parse.errors(), []);
        assert_eq!(parse.root().text(), text);
    }
}

#[test]
fn operators_bind_as_the_standard_says() {
    assert_eq!(shape("a + b * c - d"), "{a + {b * c} - d}");
    assert_eq!(shape("-a.b[1] ** 2"), "{{- a.b[1]} ** 2}");
    assert_eq!(shape("NOT a AND b OR c"), "{{{NOT a} AND b} OR c}");
    assert_eq!(shape("a IN b OR c"), "{a IN {b OR c}}");
    assert_eq!(shape("a(1) || b() = c"), "{{a(1) || b()} = c}");
}

#[test]
fn a_string_may_run_over_a_line_end() {
    assert_eq!(shape("a = 'one\ntwo'"), "{a = 'one\ntwo'}");
    assert_eq!(shape("a = 'one\n, (2); IF\nthree' + 'b'"), "{a = {'one\n, (2); IF\nthree' + 'b'}}");
}

#[test]
fn words_reserved_in_2004_are_names_in_older_schemas() {
    let text = "SCHEMA s; ENTITY e; renamed : REAL; WHERE renamed > 0; END_ENTITY; END_SCHEMA;";
    assert_eq!(Parse::new(text).errors(), []);
}

#[test]
fn old_file_endings_are_white_space() {
    assert_eq!(Parse::new("\u{feff}SCHEMA s;\u{c}\rEND_SCHEMA;\r\n\u{1a}\0").errors(), []);
}

#[test]
fn long_chains_make_no_deep_tree() {
    for link in [" + a", " AND a", ".a", "[1]"] {
        assert_eq!(Parse::new(&rule(&format!("a{}", link.repeat(200_000)))).errors(), []);
    }
}

#[test]
fn nesting_past_the_limit_is_one_error_in_one_declaration() {
    let nested = |depth| format!("{}a{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(Parse::new(&rule(&nested(MAX_NESTING - 1))).errors(), []);
    for condition in [nested(MAX_NESTING), nested(100_000), "f([".repeat(100_000)] {
        let errors = Parse::new(&rule(&condition)).errors();
        assert_eq!(errors.iter().map(|it| it.problem).collect::<Vec<_>>(), [Problem::TooDeep]);
    }
}

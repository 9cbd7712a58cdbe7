//! Suppression remarks.

use super::*;

/// Each finding as `line code`.
fn lines_and_codes(sandbox: &Sandbox) -> Vec<String> {
    let short = |finding: String| {
        let words: Vec<&str> = finding.split([':', ' ']).collect();
        format!("{} {}", words[1], words[4])
    };
    findings(sandbox, &[]).into_iter().map(short).collect()
}

/// A schema with this body, from line 1. `IGNORE` stands for the start of a suppression remark.
fn schema(body: &str) -> Sandbox {
    let text = format!("SCHEMA s; {body}\nEND_SCHEMA;\n");
    Sandbox::with(&[("a.exp", &text.replace("IGNORE", "-- express-lsp: ignore"))])
}

#[test]
fn a_remark_covers_its_line_and_only_the_codes_that_it_names() {
    let sandbox = schema(
        "
        ENTITY e;
          a : steel; IGNORE unknown-name
          b : brass;
          c : tin; IGNORE wrong-kind
          d : zinc; IGNORE wrong-kind, unknown-name because part 2 declares it
          IGNORE unknown-name
          f : lead;
          g : gold;
        END_ENTITY;",
    );
    assert_eq!(lines_and_codes(&sandbox), ["4 unknown-name", "5 unknown-name", "9 unknown-name"]);
}

#[test]
fn on_a_first_line_it_covers_the_declaration() {
    let sandbox = schema(
        "
        ENTITY e; IGNORE unknown-name
          a : steel;
        END_ENTITY;
        FUNCTION outer : brass;
          FUNCTION inner : REAL; IGNORE unknown-name
            RETURN (tin);
          END_FUNCTION;
          RETURN (zinc);
        END_FUNCTION;",
    );
    assert_eq!(lines_and_codes(&sandbox), ["5 unknown-name", "9 unknown-name"]);
    let whole = schema("IGNORE unknown-name\nENTITY e;\n a : steel;\nEND_ENTITY;");
    assert_eq!(lines_and_codes(&whole), NONE);
}

#[test]
fn it_still_holds_after_formatting() {
    let long = "(1 > 2) OR ".repeat(20);
    let sandbox = schema(&format!(
        "
        ENTITY base; a : iron; END_ENTITY; IGNORE unknown-name
        ENTITY e SUBTYPE OF (base); IGNORE unknown-name
          b : steel;
        END_ENTITY;
        FUNCTION f : BOOLEAN;
          IF brass OR {long} TRUE THEN IGNORE unknown-name
            RETURN (tin OR {long} TRUE); IGNORE unknown-name
          END_IF;
          RETURN (FALSE);
        END_FUNCTION;"
    ));
    assert_eq!(lines_and_codes(&sandbox), NONE);
    sandbox.run(&["fmt"]);
    assert_eq!(lines_and_codes(&sandbox), NONE);
}

#[test]
fn only_a_tail_remark_counts() {
    let sandbox = schema(
        "
        ENTITY e;
          a : steel; (* IGNORE unknown-name *)
        WHERE
          brass = 'IGNORE unknown-name';
        END_ENTITY;",
    );
    assert_eq!(lines_and_codes(&sandbox), ["3 unknown-name", "5 unknown-name"]);
}

#[test]
fn a_remark_that_names_no_known_code_is_reported() {
    let sandbox = schema(
        "
        ENTITY e;
          a : steel; IGNORE unknwon-name
          b : REAL; IGNORE
          c : REAL; -- express-lsp: allow unknown-name
        END_ENTITY;",
    );
    assert_eq!(
        lines_and_codes(&sandbox),
        [
            "3 unknown-name",
            "3 invalid-suppression",
            "4 invalid-suppression",
            "5 invalid-suppression"
        ]
    );
    assert!(sandbox.run(&["check"]).stdout.contains("did you mean `unknown-name`?"));
}

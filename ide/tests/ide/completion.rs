//! Completion. Nearly every text here is half typed.

use expect_test::expect;
use express_ide::{CompletionKind, completions};

use crate::fixture::{Fixture, TIMBER};

/// The labels in order, snippets aside.
fn labels(fixture: Fixture) -> String {
    let items = fixture.at(completions).map(|it| it.items).unwrap_or_default();
    let plain = items.into_iter().filter(|it| it.kind != CompletionKind::Snippet);
    plain.map(|it| it.label).collect::<Vec<_>>().join(" ")
}

/// Each text is put in the place of `@`, and again with nothing after it in the declaration.
#[track_caller]
fn check(template: &str, cases: &[(&str, &str)]) {
    let mut wrong = String::new();
    for (typed, expected) in cases {
        let cut =
            template.split('@').next().unwrap().to_owned() + typed + "\n\nENTITY zz; END_ENTITY;";
        for text in [template.replace('@', typed), cut] {
            let found = labels(Fixture::shop(&text)).replace(" zz", "");
            if found != *expected {
                wrong += &format!("{text}\n  gives {found:?}\n  not   {expected:?}\n");
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

const RULE: &str =
    "ENTITY shelf; top : board; s : stock; r : rack;\nWHERE\nWR1: @\nWR2: TRUE;\nEND_ENTITY;";
const BODY: &str = "FUNCTION f(b : board; all : LIST OF rack) : REAL;
    LOCAL best : piece; g : grade; END_LOCAL;\n@\n RETURN(0);\nEND_FUNCTION;";

#[test]
fn attributes_after_a_dot() {
    check(
        RULE,
        &[
            ("top.$0", "name quality width"),
            ("top.w$0 > 0;", "width"),
            ("top.$0width > 0;", "name quality width"),
            ("SELF.$0", "r s top"),
            ("s.$0", "name quality width"),
            ("r.load[1].$0", "name quality width"),
            ("top\\piece.$0", "name quality"),
            ("SIZEOF(QUERY(p <* r.load | p.n$0", "name"),
            ("SIZEOF(QUERY(p <* r.$0", "load"),
            ("{0 < top.w$0", "width"),
            ("SIZEOF(QUERY(x <* USEDIN(top, 'TIMBER.RACK.LOAD') | x.$0)) = 0;", "load"),
            ("top.width.$0", ""),
            ("USEDIN(top, '')[1].lo$0", "load"),
            ("top.width > 1.$0", ""),
        ],
    );
    check(
        BODY,
        &[
            ("b.$0", "name quality width"),
            ("IF all[1].$0", "load"),
            ("CASE b.q$0", "quality"),
            ("REPEAT i := 1 TO SIZEOF(all); IF TRUE THEN best := all[i].$0", "load"),
            ("REPEAT i := b.w$0", "width"),
            ("ALIAS a FOR all[1]; RETURN(a.$0", "load"),
            ("CASE g OF clear : b.w$0", "width"),
        ],
    );
}

#[test]
fn entities_after_a_backslash() {
    check(
        RULE,
        &[
            ("top\\$0", "board piece"),
            ("top\\d$0", "dowel"),
            ("r.load[1]\\$0", "piece board dowel"),
        ],
    );
    check(
        "ENTITY slat SUBTYPE OF (board);\n@\nEND_ENTITY;",
        &[
            ("SELF\\$0", "board piece"),
            ("SELF\\piece.$0", "name quality"),
            ("UNIQUE UR1: w$0", "width"),
            ("INVERSE racks : SET OF r$0", "rack"),
            ("INVERSE racks : SET OF rack FOR $0", "load"),
            ("DERIVE half : REAL := wi$0", "width"),
        ],
    );
}

#[test]
fn values_and_enumeration_items() {
    check(
        RULE,
        &[
            ("t$0", "top TRUE TAN TYPEOF"),
            ("top.quality = grade.$0", "clear knotty"),
            ("top.quality = c$0", "clear CONST_E COS"),
            ("SIZEOF(QUERY(plank <* r.load | p$0", "plank piece PI"),
            ("top.width > inc$0", "inch"),
            ("(top.width > 0) a$0", "AND"),
        ],
    );
    check(
        BODY,
        &[
            ("be$0", "best BEGIN"),
            ("g := c$0", "clear CONST_E COS"),
            ("CASE g OF c$0", "clear CONST_E COS"),
            ("IF b :=: best t$0", "THEN"),
            ("IF b :=: best THEN ; e$0", "ELSE END_IF"),
            ("RETURN(a$0", "all area ABS ACOS ASIN ATAN"),
        ],
    );
}

#[test]
fn types_and_keywords_in_declarations() {
    check(
        "@",
        &[
            ("ent$0", "ENTITY"),
            ("ENTITY $0", ""),
            ("ENTITY e su$0", "SUBTYPE OF SUPERTYPE OF"),
            ("ENTITY e SUBTYPE OF (b$0", "board"),
            ("ENTITY e SUPERTYPE OF (ONEOF (board, d$0", "dowel"),
            ("ENTITY e; a : b$0", "BAG BINARY BOOLEAN board"),
            ("ENTITY e; a : OPTIONAL SET [1:?] OF la$0", "label"),
            ("ENTITY e; a : LIST OF UNIQUE la$0", "label"),
            ("ENTITY e; a : REAL; w$0", "WHERE"),
            ("TYPE t = SELECT (board, r$0", "rack"),
            ("TYPE t = ENUMERATION OF (r$0", ""),
            ("TYPE t = en$0", "ENUMERATION OF"),
            ("FUNCTION f(a : REAL; b : g$0", "GENERIC GENERIC_ENTITY grade"),
            ("FUNCTION f(a : REAL; g$0", ""),
            ("FUNCTION f(a : REAL) : la$0", "label"),
            ("FUNCTION f : REAL; TYPE large = REAL; END_TYPE; LOCAL x : la$0", "large label"),
            ("RULE x FOR (r$0", "rack"),
        ],
    );
    assert_eq!(labels(Fixture::new("$0")), "SCHEMA");
    assert_eq!(labels(Fixture::new("sch$0")), "SCHEMA");
}

#[test]
fn snippets_come_with_their_keyword() {
    let items = Fixture::shop("fun$0").at(completions).unwrap().items;
    assert!(items[1].snippet.as_ref().unwrap().ends_with("END_FUNCTION;"));
}

#[test]
fn schemas_and_their_items_in_imports() {
    let import =
        |clause| labels(Fixture::new(&format!("SCHEMA s;\n{clause}\nEND_SCHEMA;{TIMBER}")));
    assert_eq!(import("USE FROM $0"), "timber");
    assert_eq!(import("USE FROM timber (board, $0"), "dowel grade label piece rack stock");
    assert_eq!(import("REFERENCE FROM timber (a$0);"), "area");
    assert_eq!(import("USE FROM timber (board AS $0"), "");
}

#[test]
fn segments_of_type_and_role_strings() {
    check(
        RULE,
        &[
            (
                "'$0' IN TYPEOF(s);",
                "SHOP TIMBER ARRAY BAG BINARY BOOLEAN INTEGER LIST LOGICAL NUMBER REAL SET STRING",
            ),
            ("('TI$0", "TIMBER"),
            ("'TIMBER.DO' + 'W$0", "WEL"),
            ("is_any_of(s, ['TIM$0", "TIMBER"),
            ("'TIMBER.$0' IN TYPEOF(s);", "BOARD DOWEL PIECE STOCK GRADE LABEL RACK"),
            ("'TIMBER.' +\n 'd$0", "DOWEL"),
            ("SIZEOF(['TIMBER.BOARD', 'T$0'] * TYPEOF(s)) = 1;", "TIMBER"),
            ("SIZEOF(TYPEOF(s) * ['T$0", "TIMBER"),
            ("SIZEOF(USEDIN(top, 'TIMBER.$0", "BOARD DOWEL PIECE RACK"),
            ("SIZEOF(USEDIN(top, 'TIMBER.RACK.$0')) = 0;", "LOAD"),
        ],
    );
}

#[test]
fn nothing_in_remarks_or_plain_strings() {
    check(
        RULE,
        &[
            ("top.name = 't$0';", ""),
            ("top.name IN ['$0'];", ""),
            ("top.name IN ['TIM$0'];", ""),
            ("top.name = 'TIM$0';", ""),
            ("f(top, 'tim$0');", ""),
            ("'t$0' = top.name;", ""),
            ("top.name = 'see top.$0", ""),
            ("TRUE; -- top.$0", ""),
            ("(* top.$0 *) TRUE;", ""),
        ],
    );
}

#[test]
fn a_name_from_another_schema_adds_its_import() {
    let fixture = Fixture::new(&format!("SCHEMA s;\nENTITY e; a : dow$0\nEND_SCHEMA;{TIMBER}"));
    let found = fixture.at(completions).unwrap();
    let [item] = &found.items[..] else { panic!("{found:?}") };
    let edits =
        [item.import.clone().unwrap(), express_syntax::Edit::replace(found.range, &item.label)];
    expect![[r#"
        main: 
        main: REFERENCE FROM timber (dowel);
        main: ENTITY e; a : dowel
    "#]]
    .assert_eq(&fixture.changed_lines(fixture.file, &edits));
}

#[test]
fn a_long_list_is_capped_and_says_so() {
    let types: String = (0..900).map(|n| format!("TYPE t{n} = REAL; END_TYPE;\n")).collect();
    let found =
        |typed| Fixture::shop(&format!("{types}ENTITY e; a : {typed}$0")).at(completions).unwrap();
    assert_eq!((found("t").items.len(), found("t").is_incomplete), (200, true));
    assert_eq!((found("t89").items.len(), found("t89").is_incomplete), (11, false));
}

#[test]
fn the_example_completes_a_measure() {
    let component = include_str!("../../../schemas/clean/component_schema.exp");
    let measure = include_str!("../../../schemas/clean/measure_schema.exp");
    let text =
        component.replace("threshold.unit_component", "threshold.$0") + "\n=== m.exp\n" + measure;
    assert_eq!(labels(Fixture::new(&text)), "unit_component value_component");
}

#[test]
fn a_string_gets_no_snippet() {
    let fixture = Fixture::shop(&RULE.replace('@', "'LI$0' IN TYPEOF(s);"));
    let items = fixture.at(completions).unwrap().items;
    assert_eq!(items.iter().map(|it| &it.label).collect::<Vec<_>>(), ["LIST"]);
}

#[test]
fn the_items_of_an_expected_enumeration_come_first() {
    let first = "knotty keel";
    check(
        "FUNCTION f(keel : grade) : grade;\n@\nEND_FUNCTION;",
        &[
            ("RETURN(k$0", first),
            ("LOCAL g : grade := k$0", first),
            ("LOCAL g : SET OF grade := [clear, k$0", first),
            ("IF keel IN [k$0", first),
            ("IF keel IN [clear, k$0", first),
            ("IF keel > (k$0", first),
            ("RETURN(f(k$0", first),
            ("RETURN(ABS(k$0", "keel knotty"),
        ],
    );
    check("ENTITY e; keel : REAL;\n@\nEND_ENTITY;", &[("DERIVE y : grade := k$0", first)]);
}

#[test]
fn keywords_only_where_they_can_stand() {
    check(
        "FUNCTION f : REAL;\n@\nEND_FUNCTION;",
        &[
            ("loc$0", "LOCAL"),
            ("TYPE t = REAL; END_TYPE; con$0", "CONSTANT"),
            ("CONSTANT c : REAL := 1; END_CONSTANT; loc$0", "LOCAL"),
            ("LOCAL x : REAL; END_LOCAL; con$0", ""),
            ("RETURN(1); loc$0", ""),
            ("IF TRUE THEN RETURN(1); END_IF; con$0", ""),
            ("sk$0", ""),
            ("REPEAT WHILE TRUE; IF TRUE THEN es$0", "ESCAPE"),
        ],
    );
}

#[test]
fn nothing_is_defined_by_itself() {
    check(
        "@",
        &[
            ("ENTITY bolt SUBTYPE OF (bo$0", "board"),
            ("ENTITY bolt SUPERTYPE OF (ONEOF (bo$0", "board"),
            ("TYPE bolt = SELECT (bo$0", "board"),
            ("ENTITY bolt; next : bol$0", "bolt"),
        ],
    );
}

#[test]
fn strings_start_with_what_can_match() {
    check(
        RULE,
        &[
            ("'TIMBER.$0' IN TYPEOF(r);", "RACK BOARD DOWEL GRADE LABEL PIECE STOCK"),
            ("'TIMBER.$0' IN TYPEOF(top.name);", "LABEL BOARD DOWEL GRADE PIECE RACK STOCK"),
            ("SIZEOF(TYPEOF(top) * ['TIMBER.$0", "BOARD PIECE STOCK DOWEL GRADE LABEL RACK"),
            ("SIZEOF(USEDIN(top, 'SHOP.SHELF.$0", "S TOP R"),
            ("SIZEOF(USEDIN(r, 'SHOP.SHELF.$0')) = 0;", "R S TOP"),
        ],
    );
}

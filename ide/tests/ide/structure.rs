//! Symbols, folding, selection ranges and semantic tokens.

use expect_test::expect;
use express_ide::{
    DocumentSymbol, document_symbols, folds, selection_ranges, semantic_tokens, workspace_symbols,
};
use express_syntax::{Edit, TextRange};

use crate::fixture::{Fixture, names};

const TEXT: &str = "(* A shop
   for shelves. *)
SCHEMA shop;
USE FROM timber
  (board);
REFERENCE FROM timber (area);
CONSTANT gap : REAL := 2.0; END_CONSTANT;
-- Which way
-- it faces.
TYPE side = ENUMERATION OF (front, back); END_TYPE;
ENTITY shelf SUBTYPE OF (board);
  depth, height : REAL;
WHERE
  WR1: area(SELF, depth) > gap;
END_ENTITY;
FUNCTION pick(s : shelf) : side;
  IF 'TIMBER.BOARD' IN TYPEOF(s) THEN
    RETURN(front);
  ELSE
    RETURN(back);
  END_IF;
END_FUNCTION;
ENTITY unfinished;
  size :
END_SCHEMA;";

fn fixture() -> Fixture {
    Fixture::new(&format!("{TEXT}{}", crate::fixture::TIMBER))
}

#[test]
fn the_outline_nests_and_keeps_broken_declarations() {
    fn show(symbol: &DocumentSymbol, depth: usize) -> String {
        assert!(symbol.range.contains_range(symbol.name_range));
        let detail = symbol.detail.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
        let own = format!("{}{:?} {}{detail}\n", "  ".repeat(depth), symbol.kind, symbol.name);
        own + &symbol.children.iter().map(|it| show(it, depth + 1)).collect::<String>()
    }
    let fixture = fixture();
    let symbols = document_symbols(&fixture.analysis, fixture.file);
    expect![[r#"
        Schema shop
          Constant gap: REAL
          Enumeration side
            EnumerationItem front
            EnumerationItem back
          Entity shelf: SUBTYPE OF (board)
            Attribute depth: REAL
            Attribute height: REAL
            RuleLabel WR1
          Function pick: side
          Entity unfinished
            Attribute size
    "#]]
    .assert_eq(&symbols.iter().map(|it| show(it, 0)).collect::<String>());
}

#[test]
fn workspace_symbols_put_the_closest_first() {
    let fixture = fixture();
    let found = |query| names(&workspace_symbols(&fixture.analysis, query));
    assert_eq!(found("AR"), "timber.area timber.board");
    assert_eq!(found("sh"), "shop shop.shelf shop.unfinished");
    assert_eq!(found("dwl"), "timber.dowel");
    assert_eq!(found("shop.pi"), "shop.pick");
}

#[test]
fn folds_keep_the_closing_line_in_sight() {
    let (fixture, lines) = (fixture(), TEXT.lines().map(str::trim).collect::<Vec<_>>());
    let shown = folds(&fixture.analysis, fixture.file).into_iter().map(|it| {
        format!(
            "{:?}: {} ... {}\n",
            it.kind, lines[it.first_line as usize], lines[it.last_line as usize]
        )
    });
    expect![[r#"
        Remark: (* A shop ... for shelves. *)
        Code: SCHEMA shop; ... size :
        Imports: USE FROM timber ... REFERENCE FROM timber (area);
        Remark: -- Which way ... -- it faces.
        Code: ENTITY shelf SUBTYPE OF (board); ... WR1: area(SELF, depth) > gap;
        Code: WHERE ... WR1: area(SELF, depth) > gap;
        Code: FUNCTION pick(s : shelf) : side; ... END_IF;
        Code: IF 'TIMBER.BOARD' IN TYPEOF(s) THEN ... RETURN(front);
        Code: ELSE ... RETURN(back);
        Code: ENTITY unfinished; ... size :
    "#]]
    .assert_eq(&shown.collect::<String>());
}

#[test]
fn a_selection_grows_through_paths_and_strings() {
    let grown = |rule| {
        let fixture = Fixture::new(&format!("ENTITY e; WHERE {rule}"));
        fixture
            .at(selection_ranges)
            .iter()
            .map(|&it| format!("{}\n", &fixture.text()[it]))
            .collect::<String>()
    };
    expect![[r#"
        bb
        a.bb
        a.bb.c
        a.bb.c + 1
        f(a.bb.c + 1)
        f(a.bb.c + 1);
        WHERE f(a.bb.c + 1);
        ENTITY e; WHERE f(a.bb.c + 1); END_ENTITY;

        TT
        S.TT
        'S.TT'
        'S.TT' IN TYPEOF(
        WHERE 'S.TT' IN TYPEOF(
        ENTITY e; WHERE 'S.TT' IN TYPEOF(
    "#]]
    .assert_eq(&(grown("f(a.b$0b.c + 1); END_ENTITY;") + "\n" + &grown("'S.T$0T' IN TYPEOF(")));
    assert_eq!(Fixture::new("$0").at(selection_ranges), [TextRange::default()]);
}

#[test]
fn semantic_tokens_say_what_each_name_is() {
    let fixture = fixture();
    let shown = |range| {
        let edits = semantic_tokens(&fixture.analysis, fixture.file, range).into_iter().map(|it| {
            let marks = [(it.is_declaration, "!"), (it.is_builtin, "*")];
            let marks: String = marks.iter().filter(|it| it.0).map(|it| it.1).collect();
            Edit::insert(it.range.end(), format!("‹{:?}{marks}›", it.kind))
        });
        fixture.changed_lines(fixture.file, &edits.collect::<Vec<_>>())
    };
    expect![[r#"
        main: SCHEMA shop‹Schema!›;
        main: USE FROM timber‹Schema›
        main: (board‹Entity›);
        main: REFERENCE FROM timber‹Schema› (area‹Function›);
        main: CONSTANT gap‹Constant!› : REAL := 2.0; END_CONSTANT;
        main: TYPE side‹Enumeration!› = ENUMERATION OF (front‹EnumerationItem!›, back‹EnumerationItem!›); END_TYPE;
        main: ENTITY shelf‹Entity!› SUBTYPE OF (board‹Entity›);
        main: depth‹Attribute!›, height‹Attribute!› : REAL;
        main: WR1‹RuleLabel!›: area‹Function›(SELF, depth‹Attribute›) > gap‹Constant›;
        main: FUNCTION pick‹Function!›(s‹Parameter!› : shelf‹Entity›) : side‹Enumeration›;
        main: IF 'TIMBER‹Schema›.BOARD‹Entity›' IN TYPEOF‹Function*›(s‹Parameter›) THEN
        main: RETURN(front‹EnumerationItem›);
        main: RETURN(back‹EnumerationItem›);
        main: ENTITY unfinished‹Entity!›;
        main: size‹Attribute!› :
    "#]].assert_eq(&shown(None));
    let source = fixture.analysis.source(fixture.file);
    assert_eq!(
        shown(Some(source.lines().line_range(source.text(), 17))),
        "main: RETURN(front‹EnumerationItem›);\n"
    );
}

//! The formatter's layout, construct by construct.

use expect_test::{Expect, expect};
use express_syntax::format::{Options, edits, format};
use express_syntax::{Parse, apply_edits, range};

use crate::format_properties::assert_sound;

const NARROW: Options = Options { indent: 2, width: 60 };

fn check(text: &str, expected: Expect) {
    assert_eq!(Parse::new(text).items().flat_map(|(_, errors)| errors).next(), None);
    expected.assert_eq(&assert_sound(text, &NARROW));
}

/// Formats the part of `marked` that is between two `$`.
fn format_selection(marked: &str) -> String {
    let selection = range(marked.find('$').unwrap(), marked.rfind('$').unwrap() - 1);
    let text = marked.replace('$', "");
    apply_edits(&text, &edits(&text, &Parse::new(&text), Some(selection), &NARROW))
}

#[test]
fn schemas_and_interfaces() {
    check(
        "\n schema s;use from a;USE FROM b(x,y as z);
         REFERENCE FROM weather(rainfall,season,hours_of_sunshine,frost);
         USE FROM tools -- part 2\n(saw,axe);USE FROM soil( -- part 3\nclay,loam);
         CONSTANT n:INTEGER:=-1;END_CONSTANT;END_SCHEMA;",
        expect![[r#"
            schema s;
            use from a;
            USE FROM b (x, y as z);
            REFERENCE FROM weather
              (rainfall,
               season,
               hours_of_sunshine,
               frost);
            USE FROM tools -- part 2
              (saw,
               axe);
            USE FROM soil ( -- part 3
              clay,
              loam);
            CONSTANT
              n : INTEGER := -1;
            END_CONSTANT;

            END_SCHEMA;
        "#]],
    );
}

#[test]
fn types() {
    check(
        "TYPE a=ARRAY[1 : 3]OF STRING (8)FIXED;WHERE w :{0<SIZEOF (SELF)<=3};END_TYPE;
         TYPE b=ENUMERATION OF(red,green);END_TYPE;
         TYPE crop=EXTENSIBLE SELECT(apple,pear,quince,medlar,damson);END_TYPE;",
        expect![[r#"
            TYPE a = ARRAY [1:3] OF STRING(8) FIXED;
            WHERE
              w: {0 < SIZEOF(SELF) <= 3};
            END_TYPE;
            TYPE b = ENUMERATION OF (red, green);
            END_TYPE;
            TYPE crop = EXTENSIBLE SELECT
              (apple,
               pear,
               quince,
               medlar,
               damson);
            END_TYPE;
        "#]],
    );
}

#[test]
fn entities_and_constraints() {
    check(
        "ENTITY tree SUPERTYPE OF(ONEOF(apple_tree,pear_tree,quince_tree,medlar_tree)ANDOR old)
         SUBTYPE OF(plant);a,b:OPTIONAL REAL;SELF \\ plant . c RENAMED d:e;
         DERIVE volume:volume_measure:=crown_volume(a,b)+trunk_volume(a,b);
         INVERSE rows:SET[0:?]OF row FOR trees;UNIQUE u:a,b;WHERE a>0;END_ENTITY;
         SUBTYPE_CONSTRAINT k FOR tree;ABSTRACT SUPERTYPE;TOTAL_OVER(x,y);ONEOF(x,y);
         END_SUBTYPE_CONSTRAINT;",
        expect![[r#"
            ENTITY tree
              SUPERTYPE OF (ONEOF (apple_tree,
                                   pear_tree,
                                   quince_tree,
                                   medlar_tree) ANDOR
                            old)
              SUBTYPE OF (plant);
              a, b : OPTIONAL REAL;
              SELF\plant.c RENAMED d : e;
            DERIVE
              volume : volume_measure :=
                crown_volume(a, b) + trunk_volume(a, b);
            INVERSE
              rows : SET [0:?] OF row FOR trees;
            UNIQUE
              u: a, b;
            WHERE
              a > 0;
            END_ENTITY;
            SUBTYPE_CONSTRAINT k FOR tree;
              ABSTRACT SUPERTYPE;
              TOTAL_OVER (x, y);
              ONEOF (x, y);
            END_SUBTYPE_CONSTRAINT;
        "#]],
    );
}

#[test]
fn algorithms_and_statements() {
    check(
        "FUNCTION f(trees:SET OF GENERIC:t;first_row,last_row:INTEGER):LOGICAL;
         LOCAL n:INTEGER:=0;END_LOCAL;REPEAT i:=1 TO 9 BY 2;
         IF(first_row<=trees[i].row)AND(trees[i].row<=last_row)THEN SKIP;ELSE p(n,[0:3]);END_IF;
         END_REPEAT;CASE n OF 1,2:n:=n- -1;3:BEGIN ALIAS t FOR n;t:=t[1:2];END_ALIAS;END;
         OTHERWISE:;END_CASE;RETURN(?);END_FUNCTION;",
        expect![[r#"
            FUNCTION f (trees : SET OF GENERIC : t;
                        first_row, last_row : INTEGER) : LOGICAL;
              LOCAL
                n : INTEGER := 0;
              END_LOCAL;
              REPEAT i := 1 TO 9 BY 2;
                IF (first_row <= trees[i].row) AND
                   (trees[i].row <= last_row) THEN
                  SKIP;
                ELSE
                  p(n, [0 : 3]);
                END_IF;
              END_REPEAT;
              CASE n OF
                1, 2 : n := n - -1;
                3 :
                  BEGIN
                    ALIAS t FOR n;
                      t := t[1:2];
                    END_ALIAS;
                  END;
                OTHERWISE : ;
              END_CASE;
              RETURN (?);
            END_FUNCTION;
        "#]],
    );
}

#[test]
fn nested_queries() {
    check(
        "RULE r FOR(orchard);WHERE wr1:SIZEOF(QUERY(o<*orchard|NOT(SIZEOF(QUERY(r<*o.rows|
         NOT(SIZEOF(QUERY(t<*r.trees|('ORCHARD.APPLE' IN TYPEOF(t))OR('ORCHARD.PEAR' IN TYPEOF(t))
         ))=0)))=0)))=0;END_RULE;",
        expect![[r#"
            RULE r FOR (orchard);
            WHERE
              wr1: SIZEOF(QUERY(o <* orchard |
                     NOT (SIZEOF(QUERY(r <* o.rows |
                       NOT (SIZEOF(QUERY(t <* r.trees |
                         ('ORCHARD.APPLE' IN TYPEOF(t)) OR
                         ('ORCHARD.PEAR' IN
                           TYPEOF(t)))) = 0))) = 0))) = 0;
            END_RULE;
        "#]],
    );
}

#[test]
fn remarks_and_blank_lines() {
    check(
        "(* head\n   more *)\n\n\n\n\n  -- about e\n ENTITY e;   -- tail\na(* in *):REAL;\n\n\n
         -- about b\nb:REAL;WHERE w:(a>0) -- first\nAND(b>0);\n-- last\nEND_ENTITY;  -- e",
        expect![[r#"
            (* head
               more *)


            -- about e
            ENTITY e; -- tail
              a (* in *) : REAL;

              -- about b
              b : REAL;
            WHERE
              w: (a > 0) -- first
                 AND (b > 0);
              -- last
            END_ENTITY; -- e
        "#]],
    );
}

#[test]
fn a_declaration_with_a_syntax_error_is_left_alone() {
    let broken = "\n   ENTITY  b;x:;  END_ENTITY;";
    let text = format!("ENTITY  a;END_ENTITY;{broken}\n  ENTITY  c;END_ENTITY;");
    let expected = format!("ENTITY a;\nEND_ENTITY;{broken}\nENTITY c;\nEND_ENTITY;\n");
    assert_eq!(format(&text, &NARROW), expected);
}

#[test]
fn what_may_be_inside_an_unclosed_remark_or_string_is_left_alone() {
    for rest in [
        "(* open\nENTITY  b;END_ENTITY;",
        "ENTITY b; WHERE x = 'y; END_ENTITY; TYPE  t=REAL;END_TYPE;",
    ] {
        let formatted = format(&format!("ENTITY  a;END_ENTITY;\n{rest}"), &NARROW);
        assert_eq!(formatted, format!("ENTITY a;\nEND_ENTITY;\n{rest}"));
    }
}

#[test]
fn line_ends_and_file_marks_survive() {
    for end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\0", "\x1a"] {
            let text = format!("\u{feff}ENTITY e; -- c{end}a:REAL;END_ENTITY;{end}{mark}");
            let expected = format!("\u{feff}ENTITY e; -- c\n  a : REAL;\nEND_ENTITY;\n{mark}");
            assert_eq!(format(&text, &NARROW), expected.replace('\n', end));
        }
    }
}

#[test]
fn only_the_selection_changes() {
    assert_eq!(
        format_selection("ENTITY  e;\na:REAL;\n$b:REAL;\n$c:REAL;\nEND_ENTITY;"),
        "ENTITY  e;\na:REAL;\n  b : REAL;\nc:REAL;\nEND_ENTITY;"
    );
}

#[test]
fn the_indent_is_an_option() {
    let options = Options { indent: 4, ..Options::default() };
    let expected = "ENTITY e;\n    a : REAL;\nEND_ENTITY;\n";
    assert_eq!(format("ENTITY e;a:REAL;END_ENTITY;", &options), expected);
}

#[test]
fn a_continued_tail_remark_stays_aligned() {
    check(
        "ENTITY e;
a:REAL;    -- about a
           -- goes on
\t   -- and on
-- about b
b:REAL;
END_ENTITY;   -- the end
              -- of e",
        expect![[r#"
            ENTITY e;
              a : REAL; -- about a
                        -- goes on
                        -- and on
              -- about b
              b : REAL;
            END_ENTITY; -- the end
                        -- of e
        "#]],
    );
}

#[test]
fn a_path_is_never_split() {
    check(
        r"ENTITY e;WHERE w:'S.E' IN TYPEOF(SELF\orchard_tree.main_branch\grafted_branch.scion);
          SELF\orchard_tree.main_branch\grafted_branch.scion\cutting.length>0;END_ENTITY;",
        expect![[r#"
            ENTITY e;
            WHERE
              w: 'S.E' IN
                   TYPEOF(
                     SELF\orchard_tree.main_branch\grafted_branch.scion);
              SELF\orchard_tree.main_branch\grafted_branch.scion\cutting.length > 0;
            END_ENTITY;
        "#]],
    );
}

#[test]
fn variables_follow_their_head_without_a_blank_line() {
    check(
        "PROCEDURE p;\n\nLOCAL n:REAL;END_LOCAL;n:=0;\n\nn:=1;END_PROCEDURE;",
        expect![[r#"
            PROCEDURE p;
              LOCAL
                n : REAL;
              END_LOCAL;
              n := 0;

              n := 1;
            END_PROCEDURE;
        "#]],
    );
}

//! The built-in functions and procedures: what they take, give and mean.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Name;
use crate::model::{Sorts, Ty};

macro_rules! builtins {
    ($($builtin:ident $name:literal ($($parameter:literal: $type:literal),*) $result:literal $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Builtin { $($builtin,)* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$builtin,)*];

            pub fn name(self) -> &'static str {
                match self { $(Builtin::$builtin => $name,)* }
            }

            /// Each parameter's name and type.
            pub fn parameters(self) -> &'static [(&'static str, &'static str)] {
                match self { $(Builtin::$builtin => &[$(($parameter, $type)),*],)* }
            }

            /// The result type; empty for a procedure.
            pub fn result(self) -> &'static str {
                match self { $(Builtin::$builtin => $result,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Builtin::$builtin => $meaning,)* }
            }
        }
    };
}

builtins! {
    Abs "ABS" ("v": "NUMBER") "NUMBER" "The number without its sign.";
    Acos "ACOS" ("v": "NUMBER") "REAL" "The angle, in radians, that has this cosine.";
    Asin "ASIN" ("v": "NUMBER") "REAL" "The angle, in radians, that has this sine.";
    Atan "ATAN" ("v1": "NUMBER", "v2": "NUMBER") "REAL"
        "The angle, in radians, whose tangent is v1 / v2.";
    Blength "BLENGTH" ("v": "BINARY") "INTEGER" "The number of bits.";
    Cos "COS" ("v": "NUMBER") "REAL" "The cosine of an angle in radians.";
    Exists "EXISTS" ("v": "GENERIC") "BOOLEAN" "FALSE if the value is indeterminate, else TRUE.";
    Exp "EXP" ("v": "NUMBER") "REAL" "e to the power of v.";
    Format "FORMAT" ("n": "NUMBER", "f": "STRING") "STRING" "The number written as f prescribes.";
    Hibound "HIBOUND" ("v": "AGGREGATE") "INTEGER" "The declared upper bound, or upper index.";
    Hiindex "HIINDEX" ("v": "AGGREGATE") "INTEGER"
        "The upper index of an ARRAY; of any other aggregate, the number of elements.";
    Insert "INSERT" ("VAR l": "LIST", "e": "GENERIC", "p": "INTEGER") ""
        "Puts e into the list after position p; 0 puts it first.";
    Length "LENGTH" ("v": "STRING") "INTEGER" "The number of characters.";
    Lobound "LOBOUND" ("v": "AGGREGATE") "INTEGER" "The declared lower bound, or lower index.";
    Log "LOG" ("v": "NUMBER") "REAL" "The natural logarithm.";
    Log10 "LOG10" ("v": "NUMBER") "REAL" "The logarithm to base 10.";
    Log2 "LOG2" ("v": "NUMBER") "REAL" "The logarithm to base 2.";
    Loindex "LOINDEX" ("v": "AGGREGATE") "INTEGER"
        "The lower index of an ARRAY; of any other aggregate, 1.";
    Nvl "NVL" ("v": "GENERIC", "substitute": "GENERIC") "GENERIC"
        "The value v, or the substitute if v is indeterminate.";
    Odd "ODD" ("v": "INTEGER") "LOGICAL" "Whether the integer is odd.";
    Remove "REMOVE" ("VAR l": "LIST", "p": "INTEGER") "" "Takes element p out of the list.";
    Rolesof "ROLESOF" ("v": "GENERIC_ENTITY") "SET OF STRING"
        "The roles, as 'SCHEMA.ENTITY.ATTRIBUTE', in which other instances refer to this one.";
    Sin "SIN" ("v": "NUMBER") "REAL" "The sine of an angle in radians.";
    Sizeof "SIZEOF" ("v": "AGGREGATE") "INTEGER" "The number of elements.";
    Sqrt "SQRT" ("v": "NUMBER") "REAL" "The square root that is not negative.";
    Tan "TAN" ("v": "NUMBER") "REAL" "The tangent of an angle in radians.";
    Typeof "TYPEOF" ("v": "GENERIC") "SET OF STRING"
        "The names of all types that the value belongs to, in upper case, as 'SCHEMA.TYPE'.";
    Usedin "USEDIN" ("t": "GENERIC", "r": "STRING") "BAG OF GENERIC_ENTITY"
        "The instances that refer to t in the role 'SCHEMA.ENTITY.ATTRIBUTE', or in any if r is ''.";
    Value "VALUE" ("v": "STRING") "NUMBER" "The number that the string spells.";
    ValueIn "VALUE_IN" ("c": "AGGREGATE", "v": "GENERIC") "LOGICAL"
        "Whether some element equals v in value.";
    ValueUnique "VALUE_UNIQUE" ("v": "AGGREGATE") "LOGICAL"
        "Whether no two elements are equal in value.";
}

static BY_NAME: LazyLock<FxHashMap<Name, Builtin>> =
    LazyLock::new(|| Builtin::ALL.iter().map(|&it| (Name::new(it.name()), it)).collect());

impl Builtin {
    pub fn named(name: Name) -> Option<Builtin> {
        BY_NAME.get(&name).copied()
    }

    pub fn is_procedure(self) -> bool {
        self.result().is_empty()
    }

    /// What a parameter of the type so written accepts.
    pub(crate) fn sorts_of(parameter_type: &str) -> Sorts {
        match parameter_type {
            "NUMBER" | "INTEGER" => Sorts::NUMBER,
            "STRING" => Sorts::STRING,
            "BINARY" => Sorts::BINARY,
            "AGGREGATE" | "LIST" => Sorts::AGGREGATE,
            "GENERIC_ENTITY" => Sorts::ENTITY,
            _ => Sorts::ANY,
        }
    }

    /// The result type, where it is a simple one.
    pub(crate) fn simple_result(self) -> Ty {
        match self.result() {
            "INTEGER" => Ty::INTEGER,
            "REAL" => Ty::REAL,
            "NUMBER" => Ty::NUMBER,
            "BOOLEAN" => Ty::BOOLEAN,
            "LOGICAL" => Ty::LOGICAL,
            "STRING" => Ty::STRING,
            _ => Ty::Unknown,
        }
    }
}

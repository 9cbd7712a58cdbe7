//! The kinds of token and node, and sets of them.

macro_rules! kinds {
    (
        keywords { $($keyword:ident $word:literal,)* }
        symbols { $($symbol:ident $text:literal,)* }
        others { $($(#[$doc:meta])* $other:ident,)* }
    ) => {
        /// What a token or a node is. Built-in functions and procedures are plain [`Kind::Ident`]s.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[repr(u8)]
        pub enum Kind { $($keyword,)* $($symbol,)* $($(#[$doc])* $other,)* }

        impl Kind {
            pub(crate) const KEYWORDS: &[Kind] = &[$(Kind::$keyword,)*];
            pub(crate) const ALL: &[Kind] =
                &[$(Kind::$keyword,)* $(Kind::$symbol,)* $(Kind::$other,)*];

            const SPELLINGS: &[&[u8]] = &[$($word,)*];

            /// The standard spelling of a keyword or symbol; empty for every other kind.
            pub fn text(self) -> &'static str {
                match self {
                    $(Kind::$keyword => str::from_utf8($word).unwrap_or_default(),)*
                    $(Kind::$symbol => $text,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    keywords {
        AbstractKw b"ABSTRACT", AggregateKw b"AGGREGATE", AliasKw b"ALIAS", AndKw b"AND",
        AndorKw b"ANDOR", ArrayKw b"ARRAY", AsKw b"AS", BagKw b"BAG", BasedOnKw b"BASED_ON",
        BeginKw b"BEGIN", BinaryKw b"BINARY", BooleanKw b"BOOLEAN", ByKw b"BY", CaseKw b"CASE",
        ConstantKw b"CONSTANT", ConstEKw b"CONST_E", DeriveKw b"DERIVE", DivKw b"DIV",
        ElseKw b"ELSE", EndKw b"END", EndAliasKw b"END_ALIAS", EndCaseKw b"END_CASE",
        EndConstantKw b"END_CONSTANT", EndEntityKw b"END_ENTITY", EndFunctionKw b"END_FUNCTION",
        EndIfKw b"END_IF", EndLocalKw b"END_LOCAL", EndProcedureKw b"END_PROCEDURE",
        EndRepeatKw b"END_REPEAT", EndRuleKw b"END_RULE", EndSchemaKw b"END_SCHEMA",
        EndSubtypeConstraintKw b"END_SUBTYPE_CONSTRAINT", EndTypeKw b"END_TYPE",
        EntityKw b"ENTITY", EnumerationKw b"ENUMERATION", EscapeKw b"ESCAPE",
        ExtensibleKw b"EXTENSIBLE", FalseKw b"FALSE", FixedKw b"FIXED", ForKw b"FOR",
        FromKw b"FROM", FunctionKw b"FUNCTION", GenericKw b"GENERIC",
        GenericEntityKw b"GENERIC_ENTITY", IfKw b"IF", InKw b"IN", IntegerKw b"INTEGER",
        InverseKw b"INVERSE", LikeKw b"LIKE", ListKw b"LIST", LocalKw b"LOCAL",
        LogicalKw b"LOGICAL", ModKw b"MOD", NotKw b"NOT", NumberKw b"NUMBER", OfKw b"OF",
        OneofKw b"ONEOF", OptionalKw b"OPTIONAL", OrKw b"OR", OtherwiseKw b"OTHERWISE",
        PiKw b"PI", ProcedureKw b"PROCEDURE", QueryKw b"QUERY", RealKw b"REAL",
        ReferenceKw b"REFERENCE", RenamedKw b"RENAMED", RepeatKw b"REPEAT", ReturnKw b"RETURN",
        RuleKw b"RULE", SchemaKw b"SCHEMA", SelectKw b"SELECT", SelfKw b"SELF", SetKw b"SET",
        SkipKw b"SKIP", StringKw b"STRING", SubtypeKw b"SUBTYPE",
        SubtypeConstraintKw b"SUBTYPE_CONSTRAINT", SupertypeKw b"SUPERTYPE", ThenKw b"THEN",
        ToKw b"TO", TotalOverKw b"TOTAL_OVER", TrueKw b"TRUE", TypeKw b"TYPE", UniqueKw b"UNIQUE",
        UnknownKw b"UNKNOWN", UntilKw b"UNTIL", UseKw b"USE", VarKw b"VAR", WhereKw b"WHERE",
        WhileKw b"WHILE", WithKw b"WITH", XorKw b"XOR",
    }
    symbols {
        Semicolon ";", Colon ":", Comma ",", Dot ".", Backslash "\\", Question "?", Pipe "|",
        LParen "(", RParen ")", LBracket "[", RBracket "]", LBrace "{", RBrace "}",
        Plus "+", Minus "-", Star "*", Slash "/", Power "**", Join "||", Assign ":=", Draw "<*",
        Eq "=", NotEq "<>", Less "<", LessEq "<=", Greater ">", GreaterEq ">=",
        Same ":=:", NotSame ":<>:",
    }
    others {
        /// A name that refers to something in scope.
        Ident,
        /// A name where it is declared.
        Name,
        /// A name that is looked up in what precedes it: after `.`, or after an inverse's FOR.
        Member,
        /// The label of a rule, or a type label.
        Label,
        Integer, Real, Binary, String, EncodedString,
        /// A string with no closing quote on its line.
        OpenString,
        /// A character that EXPRESS has no use for.
        Stray,
        Eof,
        Whitespace, TailRemark, EmbeddedRemark,
        /// Text that error recovery passed over.
        Skipped,

        SourceFile, Error, SchemaHead, SchemaEnd, Interface, InterfaceItem, ConstantBlock, Constant,
        TypeDecl, EntityDecl, SubtypeConstraintDecl, FunctionDecl, ProcedureDecl, RuleDecl,
        SupertypeClause, SubtypeClause, TotalOver, OneOf, SupertypeChain, SupertypeParen,
        ExplicitAttr, DeriveClause, DerivedAttr, InverseClause, InverseAttr, QualifiedAttr,
        UniqueClause, UniqueRule, WhereClause, DomainRule,
        NameList, ParamList, Param, LocalBlock, Local,
        SimpleType, NamedType, AggregateType, GenericType, EnumerationType, SelectType, Bounds,
        Block, AliasStmt, AssignStmt, CallStmt, CaseStmt, CaseAction, CompoundStmt, EscapeStmt,
        IfStmt, NullStmt, RepeatStmt, ReturnStmt, SkipStmt,
        BinaryExpr, UnaryExpr, ParenExpr, CallExpr, PathExpr, Index, AggregateExpr, RepeatedElement,
        IntervalExpr, QueryExpr,
    }
}

/// A hash table with linear probing, so sparse that most names meet an empty slot.
static KEYWORD_TABLE: [Option<Kind>; 2 * KEYWORD_SLOTS] = {
    let (mut table, mut index) = ([None; _], 0);
    while index < Kind::KEYWORDS.len() {
        let mut slot = keyword_slot(Kind::SPELLINGS[index]);
        while table[slot].is_some() {
            slot += 1;
        }
        table[slot] = Some(Kind::KEYWORDS[index]);
        index += 1;
    }
    table
};
const KEYWORD_SLOTS: usize = 1 << 10;

#[inline]
const fn keyword_slot(word: &[u8]) -> usize {
    let &[first, .., last] = word else { return 0 };
    ((first as usize & 31) * 32 + (last as usize & 31) + word.len() * 331) % KEYWORD_SLOTS
}

impl Kind {
    /// The keyword that `word` spells, in any case.
    #[inline]
    pub fn keyword(word: &str) -> Option<Kind> {
        let word = word.as_bytes();
        let mut slot = keyword_slot(word);
        while let Some(keyword) = KEYWORD_TABLE[slot] {
            if Kind::SPELLINGS[keyword as usize].eq_ignore_ascii_case(word) {
                return Some(keyword);
            }
            slot += 1;
        }
        None
    }

    pub fn is_keyword(self) -> bool {
        self < Kind::Semicolon
    }

    /// Whether only the 2004 edition reserves this word, so that an older schema may use it as a name.
    pub fn is_new_in_2004(self) -> bool {
        use Kind::*;
        matches!(
            self,
            BasedOnKw
                | ExtensibleKw
                | GenericEntityKw
                | RenamedKw
                | SubtypeConstraintKw
                | TotalOverKw
                | WithKw
        )
    }

    /// Whether this is a name, in any role.
    pub fn is_name(self) -> bool {
        matches!(self, Kind::Ident | Kind::Name | Kind::Member | Kind::Label)
    }

    /// Whether this keyword opens a named declaration.
    pub fn opens_declaration(self) -> bool {
        use Kind::*;
        matches!(self, EntityKw | TypeKw | FunctionKw | ProcedureKw | RuleKw | SubtypeConstraintKw)
    }

    pub fn is_remark(self) -> bool {
        matches!(self, Kind::TailRemark | Kind::EmbeddedRemark)
    }

    /// Whether the grammar ignores this kind.
    pub fn is_trivia(self) -> bool {
        (Kind::Whitespace..=Kind::Skipped).contains(&self)
    }

    /// Whether this is `END` or one of the `END_...` keywords.
    pub fn is_end(self) -> bool {
        (Kind::EndKw..=Kind::EndTypeKw).contains(&self)
    }

    /// Whether this is an operator of the loosest level: a comparison, `IN` or `LIKE`.
    pub fn is_relation(self) -> bool {
        (Kind::Eq..=Kind::NotSame).contains(&self) || matches!(self, Kind::InKw | Kind::LikeKw)
    }

    /// The token that closes what this one opens.
    pub fn closer(self) -> Option<Kind> {
        use Kind::*;
        Some(match self {
            LParen => RParen,
            LBracket => RBracket,
            LBrace => RBrace,
            AliasKw => EndAliasKw,
            BeginKw => EndKw,
            CaseKw => EndCaseKw,
            ConstantKw => EndConstantKw,
            EntityKw => EndEntityKw,
            FunctionKw => EndFunctionKw,
            IfKw => EndIfKw,
            LocalKw => EndLocalKw,
            ProcedureKw => EndProcedureKw,
            RepeatKw => EndRepeatKw,
            RuleKw => EndRuleKw,
            SchemaKw => EndSchemaKw,
            SubtypeConstraintKw => EndSubtypeConstraintKw,
            TypeKw => EndTypeKw,
            _ => return None,
        })
    }
}

/// A set of token kinds.
#[derive(Clone, Copy)]
pub(crate) struct KindSet([u64; 4]);

impl KindSet {
    pub(crate) const fn of(kinds: &[Kind]) -> KindSet {
        KindSet([0; 4]).with(kinds)
    }

    pub(crate) const fn with(mut self, mut kinds: &[Kind]) -> KindSet {
        while let [kind, rest @ ..] = kinds {
            self.0[*kind as usize / 64] |= 1 << (*kind as usize % 64);
            kinds = rest;
        }
        self
    }

    pub(crate) fn contains(&self, kind: Kind) -> bool {
        self.0[kind as usize / 64] & (1 << (kind as usize % 64)) != 0
    }
}

//! Statements.

use super::{Ast, Call, Expr};
use crate::{Element, Kind, Node};

views! {
    Block;
    AliasStmt;
    AssignStmt;
    CallStmt;
    CaseStmt;
    /// Labels, or OTHERWISE, and their statement.
    CaseAction;
    CompoundStmt;
    IfStmt;
    /// ESCAPE or SKIP.
    JumpStmt = EscapeStmt | SkipStmt;
    NullStmt;
    RepeatStmt;
    ReturnStmt;
}

choice! {
    Stmt {
        Assign(AssignStmt),
        If(IfStmt),
        Return(ReturnStmt),
        Repeat(RepeatStmt),
        Case(CaseStmt),
        Compound(CompoundStmt),
        Call(CallStmt),
        Alias(AliasStmt),
        Jump(JumpStmt),
        Null(NullStmt),
    }
}

impl<'t> Block<'t> {
    pub fn statements(self) -> impl Iterator<Item = Stmt<'t>> {
        self.0.all()
    }
}

impl<'t> AliasStmt<'t> {
    pub fn target(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::ForKw)
    }
}

impl<'t> AssignStmt<'t> {
    pub fn target(self) -> Option<Expr<'t>> {
        self.0.first()
    }

    pub fn value(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Assign)
    }
}

impl<'t> CallStmt<'t> {
    pub fn call(self) -> Call<'t> {
        Call(self.0)
    }
}

impl<'t> CaseStmt<'t> {
    pub fn selector(self) -> Option<Expr<'t>> {
        self.0.first()
    }

    pub fn actions(self) -> impl Iterator<Item = CaseAction<'t>> {
        self.0.all()
    }
}

impl<'t> CaseAction<'t> {
    pub fn is_otherwise(self) -> bool {
        self.0.leading_kind() == Kind::OtherwiseKw
    }

    pub fn labels(self) -> impl Iterator<Item = Expr<'t>> {
        self.0.all()
    }

    pub fn statement(self) -> Option<Stmt<'t>> {
        self.0.first()
    }
}

impl<'t> IfStmt<'t> {
    pub fn condition(self) -> Option<Expr<'t>> {
        self.0.first()
    }

    pub fn then_block(self) -> Option<Block<'t>> {
        self.0.children().take_while(|child| child.kind() != Kind::ElseKw).find_map(Block::cast)
    }

    pub fn else_block(self) -> Option<Block<'t>> {
        self.0.next_to(Kind::ElseKw)
    }
}

impl<'t> RepeatStmt<'t> {
    /// The two bounds and the increment.
    pub fn range_controls(self) -> impl Iterator<Item = Expr<'t>> {
        [Kind::Assign, Kind::ToKw, Kind::ByKw].into_iter().filter_map(move |it| self.0.next_to(it))
    }

    /// The conditions after WHILE and UNTIL.
    pub fn conditions(self) -> impl Iterator<Item = Expr<'t>> {
        [Kind::WhileKw, Kind::UntilKw].into_iter().filter_map(move |it| self.0.next_to(it))
    }
}

impl<'t> ReturnStmt<'t> {
    pub fn value(self) -> Option<Expr<'t>> {
        self.0.first()
    }
}

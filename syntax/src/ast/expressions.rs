//! Expressions. A name or a literal is a bare token, with no node around it.

use super::Ast;
use crate::{Element, Kind, Node, TextRange, Token};

views! {
    /// Two or more operands joined by operators of one precedence level.
    BinaryExpr;
    UnaryExpr;
    ParenExpr;
    /// A call of a function or a procedure, or an entity constructor.
    Call = CallExpr | CallStmt;
    /// An operand and its qualifiers.
    PathExpr;
    /// `[index]` or `[first:last]`.
    Index;
    AggregateExpr;
    IntervalExpr;
    QueryExpr;
}

#[derive(Clone, Copy, Debug)]
pub enum Expr<'t> {
    Name(Token<'t>),
    /// A literal, or one of SELF, PI, CONST_E and `?`.
    Literal(Token<'t>),
    Binary(BinaryExpr<'t>),
    Unary(UnaryExpr<'t>),
    Paren(ParenExpr<'t>),
    Call(Call<'t>),
    Path(PathExpr<'t>),
    Aggregate(AggregateExpr<'t>),
    Interval(IntervalExpr<'t>),
    Query(QueryExpr<'t>),
}

impl<'t> Ast<'t> for Expr<'t> {
    #[inline]
    fn cast(element: Element<'t>) -> Option<Self> {
        use Kind as K;
        Some(match element {
            Element::Token(token) => match token.kind() {
                K::Ident => Expr::Name(token),
                K::Integer | K::Real | K::Binary | K::String | K::EncodedString | K::OpenString => {
                    Expr::Literal(token)
                }
                K::TrueKw | K::FalseKw | K::UnknownKw => Expr::Literal(token),
                K::SelfKw | K::PiKw | K::ConstEKw | K::Question => Expr::Literal(token),
                _ => return None,
            },
            Element::Node(node) => match node.kind() {
                K::BinaryExpr => Expr::Binary(BinaryExpr(node)),
                K::UnaryExpr => Expr::Unary(UnaryExpr(node)),
                K::ParenExpr => Expr::Paren(ParenExpr(node)),
                K::CallExpr => Expr::Call(Call(node)),
                K::PathExpr => Expr::Path(PathExpr(node)),
                K::AggregateExpr => Expr::Aggregate(AggregateExpr(node)),
                K::IntervalExpr => Expr::Interval(IntervalExpr(node)),
                K::QueryExpr => Expr::Query(QueryExpr(node)),
                _ => return None,
            },
        })
    }
}

impl<'t> Expr<'t> {
    #[inline]
    pub fn element(self) -> Element<'t> {
        match self {
            Expr::Name(token) | Expr::Literal(token) => Element::Token(token),
            Expr::Binary(BinaryExpr(node))
            | Expr::Unary(UnaryExpr(node))
            | Expr::Paren(ParenExpr(node))
            | Expr::Call(Call(node))
            | Expr::Path(PathExpr(node))
            | Expr::Aggregate(AggregateExpr(node))
            | Expr::Interval(IntervalExpr(node))
            | Expr::Query(QueryExpr(node)) => Element::Node(node),
        }
    }

    #[inline]
    pub fn range(self) -> TextRange {
        self.element().range()
    }

    /// The expression inside any parentheses around it.
    pub fn unparenthesised(mut self) -> Expr<'t> {
        while let Expr::Paren(paren) = self
            && let Some(inner) = paren.inner()
        {
            self = inner;
        }
        self
    }

    /// The value of a numeric literal, with its sign if it has one.
    pub fn number(self) -> Option<f64> {
        match self.unparenthesised() {
            Expr::Literal(token) if matches!(token.kind(), Kind::Integer | Kind::Real) => {
                token.text().parse().ok()
            }
            Expr::Unary(unary) => match unary.operator() {
                Kind::Minus => Some(-unary.operand()?.number()?),
                Kind::Plus => unary.operand()?.number(),
                _ => None,
            },
            _ => None,
        }
    }
}

impl<'t> BinaryExpr<'t> {
    /// Each operand with the operator before it, which the first one lacks.
    #[inline]
    pub fn terms(self) -> impl Iterator<Item = (Option<Token<'t>>, Expr<'t>)> + Clone {
        let mut operator = None;
        self.0.children().filter_map(move |child| match Expr::cast(child) {
            Some(operand) => Some((operator.take(), operand)),
            None => {
                operator = child.token();
                None
            }
        })
    }

    pub fn operands(self) -> impl Iterator<Item = Expr<'t>> + Clone {
        self.0.all()
    }

    /// The first operator, which tells the precedence level.
    pub fn operator(self) -> Kind {
        let mut operators = self.0.children().filter(|&child| Expr::cast(child).is_none());
        operators.next().map_or(Kind::Error, Element::kind)
    }
}

impl<'t> UnaryExpr<'t> {
    pub fn operator(self) -> Kind {
        self.0.leading_kind()
    }

    pub fn operand(self) -> Option<Expr<'t>> {
        self.0.first()
    }
}

impl<'t> ParenExpr<'t> {
    pub fn inner(self) -> Option<Expr<'t>> {
        self.0.first()
    }
}

impl<'t> Call<'t> {
    pub fn callee(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    pub fn arguments(self) -> impl Iterator<Item = Expr<'t>> + Clone {
        self.0.all().skip(1)
    }

    /// Whether the callee is spelled `name`, in any case.
    pub fn calls(self, name: &str) -> bool {
        self.callee().is_some_and(|callee| callee.text().eq_ignore_ascii_case(name))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Qualifier<'t> {
    /// `.attribute`, or the item in `enumeration.item`.
    Attribute(Token<'t>),
    /// `\entity`.
    Group(Token<'t>),
    Index(Index<'t>),
}

impl Qualifier<'_> {
    pub fn range(self) -> TextRange {
        match self {
            Qualifier::Attribute(name) | Qualifier::Group(name) => name.range(),
            Qualifier::Index(index) => index.0.range(),
        }
    }
}

impl<'t> PathExpr<'t> {
    pub fn base(self) -> Option<Expr<'t>> {
        Expr::cast(self.0.children().next()?)
    }

    pub fn qualifiers(self) -> impl Iterator<Item = Qualifier<'t>> + Clone {
        self.0.children_with_trivia().skip(1).filter_map(|child| match child {
            Element::Token(name) if name.kind() == Kind::Member => Some(Qualifier::Attribute(name)),
            Element::Token(name) if name.kind() == Kind::Ident => Some(Qualifier::Group(name)),
            _ => Index::cast(child).map(Qualifier::Index),
        })
    }
}

impl<'t> Index<'t> {
    pub fn indices(self) -> impl Iterator<Item = Expr<'t>> {
        self.0.all()
    }

    pub fn is_range(self) -> bool {
        self.0.token(Kind::Colon).is_some()
    }
}

impl<'t> AggregateExpr<'t> {
    /// Each element, with its repetition if it has one.
    pub fn elements(self) -> impl Iterator<Item = (Expr<'t>, Option<Expr<'t>>)> {
        self.0.children().filter_map(|child| match child {
            Element::Node(node) if node.kind() == Kind::RepeatedElement => {
                Some((node.first()?, node.next_to(Kind::Colon)))
            }
            _ => Some((Expr::cast(child)?, None)),
        })
    }
}

impl<'t> IntervalExpr<'t> {
    /// The low bound, the item and the high bound.
    pub fn operands(self) -> impl Iterator<Item = Expr<'t>> {
        self.0.all()
    }
}

impl<'t> QueryExpr<'t> {
    pub fn variable(self) -> Option<Token<'t>> {
        self.0.name()
    }

    pub fn source(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Draw)
    }

    pub fn condition(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Pipe)
    }
}

//! Schemas, interfaces and declarations.

use super::{Ast, Block, Expr, Type};
use crate::{Element, Kind, Node, Token};

views! {
    SchemaHead;
    SchemaEnd;
    /// A USE FROM or a REFERENCE FROM.
    Interface;
    InterfaceItem;
    ConstantBlock;
    TypeDecl;
    EntityDecl;
    SubtypeConstraintDecl;
    Algorithm = FunctionDecl | ProcedureDecl | RuleDecl;
    /// One line of parameters or locals, which share a type, or one constant.
    Variables = Param | Local | Constant;
    /// One line of attributes, which share a type.
    Attributes = ExplicitAttr | DerivedAttr | InverseAttr;
    /// `SELF\entity.attribute`, perhaps RENAMED.
    QualifiedAttr;
    UniqueRule;
    DomainRule;
}

choice! {
    /// What stands at the top level of a file, or at the head of an algorithm.
    Item {
        SchemaHead(SchemaHead),
        SchemaEnd(SchemaEnd),
        Interface(Interface),
        Constants(ConstantBlock),
        Type(TypeDecl),
        Entity(EntityDecl),
        SubtypeConstraint(SubtypeConstraintDecl),
        Algorithm(Algorithm),
    }
}

impl<'t> Node<'t> {
    /// The first name that this node itself declares.
    pub fn name(self) -> Option<Token<'t>> {
        self.token(Kind::Name)
    }

    /// The label of a rule, or the type label of a GENERIC or an AGGREGATE.
    pub fn label(self) -> Option<Token<'t>> {
        self.token(Kind::Label)
    }

    /// The rules of this declaration's WHERE clause.
    pub fn domain_rules(self) -> impl Iterator<Item = DomainRule<'t>> {
        self.nodes().filter(|node| node.kind() == Kind::WhereClause).flat_map(Node::all)
    }

    /// The names in this node's parenthesised list.
    pub fn listed_names(self) -> impl Iterator<Item = Token<'t>> + Clone {
        let list = self.child(Kind::NameList).into_iter();
        list.flat_map(Node::children).filter_map(Element::token).filter(|it| it.kind().is_name())
    }
}

impl<'t> Interface<'t> {
    pub fn is_use(self) -> bool {
        self.0.token(Kind::UseKw).is_some()
    }

    pub fn schema(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    pub fn has_list(self) -> bool {
        self.0.token(Kind::LParen).is_some()
    }

    pub fn items(self) -> impl Iterator<Item = InterfaceItem<'t>> {
        self.0.all()
    }
}

impl<'t> InterfaceItem<'t> {
    pub fn source(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    /// The name after AS.
    pub fn alias(self) -> Option<Token<'t>> {
        self.0.name()
    }
}

impl<'t> ConstantBlock<'t> {
    pub fn constants(self) -> impl Iterator<Item = Variables<'t>> {
        self.0.all()
    }
}

impl<'t> TypeDecl<'t> {
    pub fn underlying(self) -> Option<Type<'t>> {
        self.0.first()
    }
}

impl<'t> EntityDecl<'t> {
    /// ABSTRACT and SUPERTYPE OF.
    pub fn supertype_clause(self) -> Option<Node<'t>> {
        self.0.child(Kind::SupertypeClause)
    }

    pub fn is_abstract(self) -> bool {
        self.supertype_clause().is_some_and(|clause| clause.token(Kind::AbstractKw).is_some())
    }

    /// The names in SUBTYPE OF.
    pub fn supertypes(self) -> impl Iterator<Item = Token<'t>> {
        self.0.child(Kind::SubtypeClause).into_iter().flat_map(Node::listed_names)
    }

    /// The explicit, derived and inverse attributes, in text order.
    pub fn attributes(self) -> impl Iterator<Item = Attributes<'t>> {
        self.0.nodes().flat_map(|node| {
            let is_clause = matches!(node.kind(), Kind::DeriveClause | Kind::InverseClause);
            let members = is_clause.then(|| node.all()).into_iter().flatten();
            Attributes::from_node(node).into_iter().chain(members)
        })
    }

    pub fn unique_rules(self) -> impl Iterator<Item = UniqueRule<'t>> {
        self.0.nodes().filter(|node| node.kind() == Kind::UniqueClause).flat_map(Node::all)
    }
}

impl<'t> SubtypeConstraintDecl<'t> {
    pub fn entity(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    pub fn is_abstract(self) -> bool {
        self.0.token(Kind::AbstractKw).is_some()
    }

    pub fn total_over(self) -> impl Iterator<Item = Token<'t>> {
        self.0.child(Kind::TotalOver).into_iter().flat_map(Node::listed_names)
    }

    /// The node around the supertype expression.
    pub fn supertype_clause(self) -> Option<Node<'t>> {
        self.0.child(Kind::SupertypeClause)
    }
}

/// How an attribute is named in a declaration or a uniqueness rule.
#[derive(Clone, Copy, Debug)]
pub enum AttributeName<'t> {
    Plain(Token<'t>),
    Qualified(QualifiedAttr<'t>),
}

impl<'t> AttributeName<'t> {
    fn all(node: Node<'t>, role: Kind) -> impl Iterator<Item = Self> {
        node.children().filter_map(move |child| match child {
            Element::Token(name) => (name.kind() == role).then_some(AttributeName::Plain(name)),
            Element::Node(_) => QualifiedAttr::cast(child).map(AttributeName::Qualified),
        })
    }

    /// The name by which the attribute goes from here on.
    pub fn token(self) -> Option<Token<'t>> {
        match self {
            AttributeName::Plain(name) => Some(name),
            AttributeName::Qualified(it) => it.0.name().or_else(|| it.attribute()),
        }
    }
}

impl<'t> Attributes<'t> {
    pub fn names(self) -> impl Iterator<Item = AttributeName<'t>> {
        AttributeName::all(self.0, Kind::Name)
    }

    pub fn is_optional(self) -> bool {
        self.0.token(Kind::OptionalKw).is_some()
    }

    pub fn ty(self) -> Option<Type<'t>> {
        self.0.first()
    }

    /// The expression of a derived attribute.
    pub fn value(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Assign)
    }

    /// The entity in an inverse's `FOR entity.attribute`.
    pub fn inverted_entity(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    pub fn inverted_attribute(self) -> Option<Token<'t>> {
        self.0.token(Kind::Member)
    }
}

impl<'t> QualifiedAttr<'t> {
    pub fn entity(self) -> Option<Token<'t>> {
        self.0.token(Kind::Ident)
    }

    pub fn attribute(self) -> Option<Token<'t>> {
        self.0.token(Kind::Member)
    }
}

impl<'t> UniqueRule<'t> {
    pub fn attributes(self) -> impl Iterator<Item = AttributeName<'t>> {
        AttributeName::all(self.0, Kind::Member)
    }
}

impl<'t> DomainRule<'t> {
    pub fn condition(self) -> Option<Expr<'t>> {
        self.0.first()
    }
}

impl<'t> Algorithm<'t> {
    pub fn parameters(self) -> impl Iterator<Item = Variables<'t>> {
        self.0.child(Kind::ParamList).into_iter().flat_map(Node::all)
    }

    /// A function's result type.
    pub fn result(self) -> Option<Type<'t>> {
        self.0.first()
    }

    /// The entities after a rule's FOR.
    pub fn populations(self) -> impl Iterator<Item = Token<'t>> {
        self.0.listed_names()
    }

    /// The declarations and constants inside this one.
    pub fn items(self) -> impl Iterator<Item = Item<'t>> {
        self.0.all()
    }

    pub fn locals(self) -> impl Iterator<Item = Variables<'t>> {
        self.0.child(Kind::LocalBlock).into_iter().flat_map(Node::all)
    }

    pub fn body(self) -> Option<Block<'t>> {
        self.0.first()
    }
}

impl<'t> Variables<'t> {
    pub fn names(self) -> impl Iterator<Item = Token<'t>> {
        self.0.tokens(Kind::Name)
    }

    pub fn is_var(self) -> bool {
        self.0.token(Kind::VarKw).is_some()
    }

    pub fn ty(self) -> Option<Type<'t>> {
        self.0.first()
    }

    pub fn value(self) -> Option<Expr<'t>> {
        self.0.next_to(Kind::Assign)
    }
}

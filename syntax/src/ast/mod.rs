//! The typed AST: free views of [`Node`]s. Any part can be absent, since any text parses.

/// Declares views of nodes. Each is named like its kind, unless kinds are listed after it.
macro_rules! views {
    ($($(#[$doc:meta])* $name:ident $(= $($kind:ident)|+)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name<'t>(pub Node<'t>);

        impl<'t> Ast<'t> for $name<'t> {
            #[inline]
            fn cast(element: Element<'t>) -> Option<Self> {
                let node = element.node()?;
                matches!(node.kind(), views!(@kinds $name $($($kind)+)?)).then_some($name(node))
            }
        }
    )*};
    (@kinds $name:ident) => { Kind::$name };
    (@kinds $name:ident $($kind:ident)+) => { $(Kind::$kind)|+ };
}

/// Declares a choice between views.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident($view:ident),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name<'t> { $($variant($view<'t>),)* }

        impl<'t> Ast<'t> for $name<'t> {
            #[inline]
            fn cast(element: Element<'t>) -> Option<Self> {
                None$(.or_else(|| $view::cast(element).map($name::$variant)))*
            }
        }

        impl<'t> $name<'t> {
            pub fn node(self) -> Node<'t> {
                match self { $($name::$variant(view) => view.0,)* }
            }
        }
    };
}

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use statements::*;
pub use types::*;

use crate::{Element, Kind, Node};

pub trait Ast<'t>: Copy {
    fn cast(element: Element<'t>) -> Option<Self>;

    fn from_node(node: Node<'t>) -> Option<Self> {
        Self::cast(Element::Node(node))
    }
}

impl<'t> Node<'t> {
    /// The children that have the view `A`.
    #[inline]
    pub fn all<A: Ast<'t>>(self) -> impl Iterator<Item = A> + Clone {
        self.children_with_trivia().filter_map(A::cast)
    }

    #[inline]
    pub fn first<A: Ast<'t>>(self) -> Option<A> {
        self.all().next()
    }

    /// The child right after the token `kind`, if it has the view `A`.
    #[inline]
    pub(crate) fn next_to<A: Ast<'t>>(self, kind: Kind) -> Option<A> {
        A::cast(self.after(kind).next()?)
    }
}

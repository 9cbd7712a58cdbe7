//! A place in a published declaration, with what a planter may ask about it.

use std::cell::{Cell, OnceCell};

use express_analysis::model::{DeclId, DeclKind, Model, SchemaId, Ty};
use express_analysis::summary::Simple;
use express_analysis::{Analysis, Index, Item, Name, Symbol};
use express_syntax::ast::Ast;
use express_syntax::{Edit, Element, Kind, Node, TextRange, Token};

use super::Planter;

/// Its own generator, so that no upgrade of a crate changes the places drawn.
pub(super) struct Dice(Cell<u64>);

impl Dice {
    pub(super) fn new(seed: u64) -> Dice {
        Dice(Cell::new(seed))
    }

    pub(super) fn below(&self, end: usize) -> usize {
        self.0.set(self.0.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        (self.0.get() >> 33) as usize % end
    }
}

pub(super) struct Site<'a> {
    pub(super) element: Element<'a>,
    /// The nodes around it, from the top-level item down.
    pub(super) path: &'a [Node<'a>],
    pub(super) model: &'a Model,
    pub(super) schema: SchemaId,
    pub(super) dice: &'a Dice,
    index: &'a dyn Fn() -> &'a Index,
}

/// Every fault that a planter can make in an item.
pub(super) fn plant_everywhere(
    analysis: &Analysis,
    item: Item,
    node: Node,
    dice: &Dice,
    planter: Planter,
) -> Vec<Vec<Edit>> {
    let (model, schema) = analysis.model(analysis.item_schema(item));
    let (memo, mut path) = (OnceCell::new(), vec![node]);
    let elements = std::iter::once(Element::Node(node)).chain(node.descendants());
    let faults = elements.filter(|it| !it.kind().is_trivia()).filter_map(|element| {
        while path.len() > 1 && path[path.len() - 1].range().end() <= element.range().start() {
            path.pop();
        }
        let index = || memo.get_or_init(|| analysis.index(item));
        let fault = planter(&Site { element, path: &path, model, schema, dice, index: &index });
        path.extend(element.node());
        fault
    });
    faults.collect()
}

pub(super) fn write(range: TextRange, text: impl Into<String>) -> Option<Vec<Edit>> {
    Some(vec![Edit::replace(range, text)])
}

pub(super) fn write_after(range: TextRange, text: impl Into<String>) -> Option<Vec<Edit>> {
    Some(vec![Edit::insert(range.end(), text)])
}

pub(super) fn need(condition: bool) -> Option<()> {
    condition.then_some(())
}

impl<'a> Site<'a> {
    pub(super) fn node<A: Ast<'a>>(&self) -> Option<A> {
        A::from_node(self.element.node()?)
    }

    pub(super) fn token(&self, kind: Kind) -> Option<Token<'a>> {
        self.element.token().filter(|token| token.kind() == kind)
    }

    pub(super) fn parent(&self) -> Node<'a> {
        self.path[self.path.len() - 1]
    }

    pub(super) fn is_inside(&self, kind: Kind) -> bool {
        self.path.iter().any(|node| node.kind() == kind)
    }

    pub(super) fn ty(&self, range: TextRange) -> Option<&'a Ty> {
        let types = &(self.index)().types;
        types.iter().find(|it| it.0 == range).map(|it| self.model.base(&it.1))
    }

    pub(super) fn is_number(&self, range: TextRange) -> bool {
        matches!(self.ty(range), Some(Ty::Simple(Simple::Integer | Simple::Real | Simple::Number)))
    }

    pub(super) fn as_entity(&self, ty: &Ty) -> Option<DeclId> {
        match *ty {
            Ty::Named(id) => self.model.entity(id).map(|_| id),
            _ => None,
        }
    }

    /// The symbols named inside a range, with their places.
    pub(super) fn symbols(&self, range: TextRange) -> Vec<(TextRange, Symbol)> {
        let all = (self.index)().occurrences.iter();
        all.filter(|it| it.ranges.len() == 1 && range.contains_range(it.ranges[0]))
            .map(|it| (it.ranges[0], it.symbol))
            .collect()
    }

    pub(super) fn declaration(&self, token: Token) -> Option<DeclId> {
        self.model.lookup(self.schema, Name::of(token)).decl()
    }

    /// The top-level declaration around the site.
    pub(super) fn owner(&self) -> Option<DeclId> {
        self.declaration(self.path[0].name()?)
    }

    pub(super) fn pick<T>(&self, choices: impl IntoIterator<Item = T>) -> Option<T> {
        let mut choices: Vec<T> = choices.into_iter().collect();
        (!choices.is_empty()).then(|| choices.swap_remove(self.dice.below(choices.len())))
    }

    /// Some declaration of this schema that passes a test.
    pub(super) fn any(&self, is_wanted: impl Fn(DeclId, &DeclKind) -> bool) -> Option<DeclId> {
        let own: Vec<DeclId> = self.model.declared_in(self.schema).collect();
        let tries =
            (0..40).map_while(|_| (!own.is_empty()).then(|| own[self.dice.below(own.len())]));
        tries
            .filter(|&id| self.model[id].parent.is_none())
            .find(|&id| is_wanted(id, &self.model[id].kind))
    }

    /// An entity with no supertype in common with `entity`. A subtype may still join the two.
    pub(super) fn stranger_to(&self, entity: DeclId) -> Option<DeclId> {
        let is_apart =
            |id| !self.model.ancestors(id).iter().any(|&it| self.model.is_subtype(entity, it));
        self.any(|id, kind| matches!(kind, DeclKind::Entity(_)) && is_apart(id))
    }

    /// A word with a letter dropped, doubled or swapped with the next.
    pub(super) fn mistype(&self, range: TextRange, word: &str) -> Option<Vec<Edit>> {
        need(word.len() >= 4 && word.is_ascii())?;
        let mut letters: Vec<char> = word.chars().collect();
        let at = 1 + self.dice.below(letters.len() - 2);
        match self.dice.below(3) {
            0 => _ = letters.remove(at),
            1 => letters.insert(at, letters[at]),
            _ => letters.swap(at, at + 1),
        }
        let typed = String::from_iter(letters);
        write(range, Some(typed).filter(|typed| typed != word)?)
    }

    pub(super) fn mistyped(&self, token: Token) -> Option<Vec<Edit>> {
        self.mistype(token.range(), token.text())
    }
}

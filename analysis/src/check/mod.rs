//! Resolves, types and checks one top-level item, in a single walk over its tree.
//!
//! The same walk serves diagnostics, as a memoised query, and editor features, for which it also
//! records what each name and expression is. So the two cannot disagree.

mod algorithms;
mod calls;
mod data_types;
mod dimensions;
mod entities;
mod expressions;
mod finding;
mod flow;
mod interfaces;
mod names;
mod operators;
mod paths;
mod spelled;
mod statements;
mod strings;

use std::cell::OnceCell;

use express_syntax::ast::{self, Ast};
use express_syntax::{Damage, Node, TextRange, TextSize, Token};
use rustc_hash::FxHashSet;
use smallvec::smallvec;

pub(crate) use dimensions::Statement;
pub(crate) use finding::{Finding, Place};

use crate::db::Db;
use crate::model::{DeclId, Model, SchemaId, Ty, model_of};
use crate::{Access, Code, DeclRef, Item, Name, Occurrence, Severity, Symbol, VariableKind};

/// What checking an item yields, with offsets from the item's start.
#[derive(Default)]
pub(crate) struct Report {
    pub(crate) findings: Vec<Finding>,
    /// The declarations of other schemas that it needs.
    pub(crate) used: Vec<DeclId>,
    /// What it says of the dimensions of units.
    pub(crate) statements: Vec<Statement>,
}

/// What the names and expressions of an item are, with offsets in the file.
#[derive(Default)]
pub struct Index {
    pub occurrences: Vec<Occurrence>,
    /// Every expression, and every prefix of a path, inner ones first. The types are of the model
    /// of the item's schema.
    pub types: Vec<(TextRange, Ty)>,
    pub surroundings: Option<Surroundings>,
}

/// What is in scope at a name in an expression or a statement, beyond the schema's own names.
pub struct Surroundings {
    /// The outermost first.
    pub variables: Vec<ScopeVariable>,
}

#[derive(Clone)]
pub struct ScopeVariable {
    pub name: Name,
    pub ty: Ty,
    pub kind: VariableKind,
    pub range: TextRange,
    is_used: bool,
}

struct Checker<'a> {
    db: &'a dyn Db,
    model: &'a Model,
    schema: SchemaId,
    item: Item,
    root: Node<'a>,
    damage: &'a [Damage],
    lost_names: OnceCell<FxHashSet<Name>>,
    /// How many of the item's declarations have been entered.
    entered: u32,
    within: Option<DeclId>,
    frame: Frame,
    variables: Vec<ScopeVariable>,
    /// The type labels of the algorithms around the one being checked.
    type_labels: Vec<(Name, TextRange)>,
    /// The result of TYPEOF, made once.
    set_of_strings: Ty,
    report: Report,
    index: Option<Index>,
    probe: Option<TextSize>,
}

/// What the innermost declaration lets its expressions and statements do.
#[derive(Default)]
struct Frame {
    self_type: Option<Ty>,
    /// The entity whose attributes are in scope.
    entity: Option<DeclId>,
    /// The entities that stand for their instances, in a rule.
    populations: Vec<DeclId>,
    exit: statements::Exit,
    loops: u32,
    speaks_of_units: bool,
    /// The rule being checked says only what an instance must not be.
    is_prohibition: bool,
    /// The operands, as their tokens' text, that TYPEOF tested for a type that is not in sight or
    /// that they cannot have. Whatever is then asked of them is that type's business.
    tested_in_vain: Vec<String>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn check_item(db: &dyn Db, item: Item) -> Report {
    let tree = item.tree(db);
    let mut checker = Checker::new(db, item, tree.node(), &tree.damage);
    checker.top_level();
    let mut report = checker.report;
    report.used.sort_unstable();
    report.used.dedup();
    report.used.shrink_to_fit();
    report.findings.shrink_to_fit();
    // A name that seems unused may be what a faulty line meant to use.
    if !tree.damage.is_empty() || report.findings.iter().any(Finding::is_error) {
        report.findings.retain(|finding| finding.code.severity() != Severity::Hint);
    }
    report
}

pub(crate) fn index(db: &dyn Db, item: Item, node: Node, probe: Option<TextSize>) -> Index {
    let mut checker = Checker::new(db, item, node, &[]);
    (checker.index, checker.probe) = (Some(Index::default()), probe);
    checker.top_level();
    checker.index.unwrap_or_default()
}

impl<'a> Checker<'a> {
    fn new(db: &'a dyn Db, item: Item, root: Node<'a>, damage: &'a [Damage]) -> Self {
        let (model, schema) = model_of(db, item.schema(db));
        Checker {
            db,
            model,
            schema,
            item,
            root,
            damage,
            lost_names: OnceCell::new(),
            entered: 0,
            within: None,
            frame: Frame::default(),
            variables: Vec::new(),
            type_labels: Vec::new(),
            set_of_strings: Ty::aggregate(crate::summary::AggregateKind::Set, Ty::STRING),
            report: Report::default(),
            index: None,
            probe: None,
        }
    }

    fn top_level(&mut self) {
        if let Some(item) = ast::Item::from_node(self.root) {
            self.declaration(item);
        }
    }

    fn declaration(&mut self, item: ast::Item<'a>) {
        match item {
            ast::Item::SchemaHead(head) => self.schema_head(head),
            ast::Item::SchemaEnd(_) => {}
            ast::Item::Interface(interface) => self.interface(interface),
            ast::Item::Constants(block) => {
                block.constants().for_each(|it| self.enter(it.0, |c, _| c.constant(it)));
            }
            ast::Item::Type(it) => self.enter(it.0, |c, id| c.type_declaration(it, id)),
            ast::Item::Entity(it) => self.enter(it.0, |c, id| c.entity(it, id)),
            ast::Item::SubtypeConstraint(it) => self.enter(it.0, |c, _| c.subtype_constraint(it)),
            ast::Item::Algorithm(it) => self.enter(it.0, |c, _| c.algorithm(it)),
        }
    }

    /// Checks a declaration in a scope of its own. One without a name is not in the model.
    fn enter(&mut self, node: Node<'a>, check: impl FnOnce(&mut Self, DeclId)) {
        let Some(name) = node.name() else { return };
        let place = DeclRef { item: self.item, index: self.entered };
        self.entered += 1;
        let Some(id) = self.model.id_of(place) else { return };
        self.occurs(name.range(), Access::Declare, |model| model.decl_symbol(id));
        self.check_declared_name(name, id);

        let populations = self.frame.populations.clone();
        let frame = std::mem::replace(&mut self.frame, Frame { populations, ..Frame::default() });
        let (within, variables) = (self.within.replace(id), self.variables.len());
        check(self, id);
        if self.frame.speaks_of_units && self.index.is_none() {
            self.dimensions(node, id);
        }
        self.variables.truncate(variables);
        (self.frame, self.within) = (frame, within);
    }

    #[inline]
    fn occurs(&mut self, range: TextRange, access: Access, symbol: impl FnOnce(&Model) -> Symbol) {
        if let Some(index) = &mut self.index {
            let symbol = symbol(self.model);
            index.occurrences.push(Occurrence { ranges: smallvec![range], symbol, access });
        }
    }

    #[inline]
    fn refers(&mut self, name: Token, access: Access, id: DeclId) {
        self.needs(id);
        self.occurs(name.range(), access, |model| model.decl_symbol(id));
    }

    #[inline]
    fn needs(&mut self, id: DeclId) {
        if self.model[id].schema != self.schema {
            self.report.used.push(id);
        }
    }

    #[inline]
    fn has_type(&mut self, range: TextRange, ty: &Ty) {
        if let Some(index) = &mut self.index {
            index.types.push((range, ty.clone()));
        }
    }

    fn flag(&mut self, code: Code, range: TextRange, message: impl Into<String>) {
        self.add(Finding::new(code, range, message));
    }

    /// Keeps a finding unless it may be an echo of a syntax error.
    fn add(&mut self, finding: Finding) {
        let stands_alone = matches!(finding.code, Code::MisspelledKeyword | Code::WrongDimensions);
        let is_echo = self.damage.iter().any(|damage| match damage {
            Damage::Guessed(range) | Damage::Lost(range) if !stands_alone => {
                range.intersect(finding.range).is_some_and(|common| !common.is_empty())
            }
            _ => false,
        });
        if !is_echo {
            self.report.findings.push(finding);
        }
    }

    /// Whether statements may not be where their author meant them.
    fn is_nesting_in_doubt(&self) -> bool {
        !self.damage.is_empty()
    }

    fn show(&self, ty: &Ty) -> String {
        self.model.show(ty)
    }

    /// Adds to a finding about types that cannot fit the ONEOF that is the reason, if one is.
    fn blaming_one_of(&self, finding: Finding, a: &Ty, b: &Ty) -> Finding {
        match self.model.kept_apart_by(self.schema, a, b) {
            Some(id) => finding
                .related(Place::Of(self.model.decl_symbol(id)), "a ONEOF here keeps them apart"),
            None => finding,
        }
    }

    /// The finding for types that cannot meet. If only a ONEOF is in the way the text is legal.
    fn misfit(&self, code: Code, range: TextRange, message: String, a: &Ty, b: &Ty) -> Finding {
        let mut finding = self.blaming_one_of(Finding::new(code, range, message), a, b);
        if !finding.related.is_empty() {
            finding.code = Code::ExcludedByOneof;
        }
        finding
    }

    fn can_fit(&self, a: &Ty, b: &Ty) -> bool {
        self.model.can_fit(self.schema, a, b)
    }
}

//! Follows a remark tag or a link name by name, and reports those that lead nowhere.

use express_syntax::{Element, Fix, Kind, Node, Token};
use smallvec::SmallVec;

use super::RemarkPath;
use crate::model::{DeclId, Found, Model};
use crate::{Analysis, Code, Diagnostic, File, Name, Symbol, VariableKind};

/// What the leading names of a path mean.
type Trail = SmallVec<[Symbol; 3]>;

impl Analysis {
    /// What the names of a tag or a link mean, from the first up to one that means nothing.
    pub fn resolve_remark(&self, file: File, path: &RemarkPath) -> Trail {
        let Some(&(first, range)) = path.names.first() else { return Trail::new() };
        let home = self.schema_near(file, range.start());
        let named = home.filter(|&it| self.schema_name(it) == Some(first));
        let from_schema =
            self.follow(named.or_else(|| self.find_schema(file, first)).map(Symbol::Schema), path);
        if from_schema.len() == path.names.len() {
            return from_schema;
        }
        // ISO 10303-11 reads a tag in the scope where the remark stands.
        let scopes = self.declarations_around(file, range.start()).into_iter().rev();
        let mut scopes = scopes.map(Symbol::Declaration).chain(home.map(Symbol::Schema));
        let from_scope = self.follow(scopes.find_map(|scope| self.member(scope, first)), path);
        if from_scope.len() > from_schema.len() { from_scope } else { from_schema }
    }

    fn follow(&self, start: Option<Symbol>, path: &RemarkPath) -> Trail {
        let mut names = path.names.iter().skip(1);
        std::iter::successors(start, |&owner| self.member(owner, names.next()?.0)).collect()
    }

    fn member(&self, owner: Symbol, name: Name) -> Option<Symbol> {
        match owner {
            Symbol::Schema(schema) => {
                let (model, id) = self.model(schema);
                let implicit =
                    || model.declarations_named(name).find(|&it| model.is_interfaced(id, it));
                let declared = model.lookup(id, name).decl().or_else(implicit);
                let is_named = |it: DeclId| model.lookup(id, model[it].name).decl() == Some(it);
                declared
                    .map(|it| model.decl_symbol(it))
                    .or_else(|| bare_item(model, name, is_named))
            }
            Symbol::Declaration(place) => {
                let (model, id) = self.declaration(place)?;
                declared_member(model, id, name).or_else(|| {
                    let mut locals = locals(self.declaration_node(place)?);
                    let (token, kind) = locals.find(|(token, _)| Name::of(*token) == name)?;
                    Some(Symbol::Local(place.item, token.range(), kind))
                })
            }
            _ => None,
        }
    }

    pub(crate) fn check_remarks(&self, file: File) -> impl Iterator<Item = Diagnostic> {
        /// Searching for near names is slow, and a stale file can have thousands of faults.
        const MOST_SUGGESTIONS: usize = 50;
        let faults = self.remark_paths(file).iter().filter_map(move |it| self.dead_end(file, it));
        faults.enumerate().map(|(count, end)| self.report_dead_end(end, count < MOST_SUGGESTIONS))
    }

    /// The first name that certainly means nothing.
    fn dead_end<'p>(&self, file: File, path: &'p RemarkPath) -> Option<DeadEnd<'p>> {
        let trail = self.resolve_remark(file, path);
        let &(name, _) = path.names.get(trail.len())?;
        let owner = match trail.last() {
            None => return self.misspelled_schema(file, path),
            // The first name may be that of an absent schema, and only by chance one in scope.
            Some(_) if !path.is_tag && !matches!(trail[0], Symbol::Schema(_)) => return None,
            Some(&owner) => owner,
        };
        let is_certain = match owner {
            Symbol::Schema(schema) => {
                let (model, id) = self.model(schema);
                model.lookup(id, name) == Found::Nothing
            }
            Symbol::Declaration(place) => {
                let (model, id) = self.declaration(place)?;
                !model[id].summary().damaged
                    && !model.entity(id).is_some_and(|it| it.is_open)
                    && !model.is_partial(id)
                    && !is_informal_proposition(name)
            }
            _ => false,
        };
        is_certain.then_some(DeadEnd { path, at: trail.len(), owner })
    }

    /// An unknown first name may be an absent schema, or a quotation. It is a fault only as a near
    /// spelling of this very schema, in a tag whose next name this schema has.
    fn misspelled_schema<'p>(&self, file: File, path: &'p RemarkPath) -> Option<DeadEnd<'p>> {
        let [(first, range), (second, _), ..] = path.names[..] else { return None };
        let home = self.schema_near(file, range.start()).filter(|_| path.is_tag)?;
        let (own, owner) = (self.schema_name(home)?, Symbol::Schema(home));
        // `_arm` and `_mim` differ by more than one slip, and `2` and `3` tell editions apart.
        let digits = |name: Name| name.text().bytes().filter(u8::is_ascii_digit);
        let is_slip = first.slips_from(own, 1).is_some() && digits(first).eq(digits(own));
        (is_slip && self.member(owner, second).is_some()).then_some(DeadEnd { path, at: 0, owner })
    }

    fn report_dead_end(&self, DeadEnd { path, at, owner }: DeadEnd, suggests: bool) -> Diagnostic {
        let (name, range) = path.names[at];
        let (why, meant) = match (at.checked_sub(1), owner) {
            (None, Symbol::Schema(home)) => {
                (format!("there is no schema `{name}`"), self.schema_name(home))
            }
            (before, _) => (
                format!("`{}` has no `{name}`", path.names[before.unwrap_or(0)].0),
                suggests.then(|| name.nearest(self.member_names(owner))).flatten(),
            ),
        };
        let what = if path.is_tag { "tag" } else { "link" };
        let hint = meant.map(|it| format!("; did you mean `{it}`?")).unwrap_or_default();
        let message = format!("this {what} leads nowhere: {why}{hint}");
        Diagnostic::new(Code::BrokenRemarkReference, range, message)
            .with_related(self.locate(owner), "declared here")
            .with_fixes(meant.map(|it| Fix::write(range, it.text(), false)))
    }

    fn member_names(&self, owner: Symbol) -> Vec<Name> {
        let mut names = Vec::new();
        if let Symbol::Schema(schema) = owner {
            let (model, id) = self.model(schema);
            names.extend(model.visible(id).map(|(name, _)| name));
        } else if let Symbol::Declaration(place) = owner
            && let Some((model, id)) = self.declaration(place)
        {
            names.extend(model.attribute_names(id));
            names.extend(model.written(id).into_iter().flat_map(|it| &it.members));
            let locals = self.declaration_node(place).into_iter().flat_map(locals);
            // A rule of another number is another rule.
            let variables = locals.filter(|(_, kind)| *kind != VariableKind::RuleLabel);
            names.extend(variables.map(|(token, _)| Name::of(token)));
        }
        names
    }
}

struct DeadEnd<'p> {
    path: &'p RemarkPath,
    /// Which of its names means nothing.
    at: usize,
    owner: Symbol,
}

/// An attribute, an enumeration item, a member of a SELECT, or a nested declaration.
fn declared_member(model: &Model, id: DeclId, name: Name) -> Option<Symbol> {
    if let Some(&attribute) = model.attributes_named(id, name).first() {
        return Some(model.attribute_symbol(attribute));
    } else if let Some(item) = model.constructed(id).and_then(|_| model.item_of(id, name)) {
        return Some(model.item_symbol(item));
    }
    if let Some(item) = bare_item(model, name, |it| model[it].parent == Some(id)) {
        return Some(item);
    }
    let found = model.lookup_within(model[id].schema, Some(id), name).decl()?;
    let is_listed = model.written(id).is_some_and(|it| it.members.contains(&name));
    (is_listed || model[found].parent == Some(id)).then(|| model.decl_symbol(found))
}

/// An enumeration item is also visible in the scope that has its type.
fn bare_item(model: &Model, name: Name, is_in_scope: impl Fn(DeclId) -> bool) -> Option<Symbol> {
    let item = model.items_anywhere(name).iter().find(|it| is_in_scope(it.enumeration))?;
    Some(model.item_symbol(*item))
}

/// The variables and rule labels of a declaration, its own before those of inner scopes.
fn locals(declaration: Node<'_>) -> impl Iterator<Item = (Token<'_>, VariableKind)> {
    let lines = declaration.nodes().flat_map(Node::nodes);
    lines.chain(declaration.descendants().filter_map(Element::node)).flat_map(|node| {
        let (role, kind) = match node.kind() {
            Kind::Param => (Kind::Name, VariableKind::Parameter),
            Kind::Local => (Kind::Name, VariableKind::Local),
            Kind::RepeatStmt => (Kind::Name, VariableKind::Loop),
            Kind::QueryExpr => (Kind::Name, VariableKind::Query),
            Kind::AliasStmt => (Kind::Name, VariableKind::Alias),
            Kind::DomainRule | Kind::UniqueRule => (Kind::Label, VariableKind::RuleLabel),
            _ => (Kind::Eof, VariableKind::Local),
        };
        node.tokens(role).map(move |token| (token, kind))
    })
}

/// `IP1` is stated in prose, so the schema need not declare it.
fn is_informal_proposition(name: Name) -> bool {
    name.folded().strip_prefix("ip").is_some_and(|number| number.parse::<u32>().is_ok())
}

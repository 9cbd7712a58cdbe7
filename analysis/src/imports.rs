//! A schema's interfaces taken together: what clashes, what is unused, and how to add to them.

use express_syntax::ast::{self, Ast};
use express_syntax::{Edit, Fix, Kind, Node, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::db::{Db, World};
use crate::directory::directory;
use crate::findings::Checked;
use crate::model::{DeclId, Model, Outcome, SchemaId};
use crate::{Analysis, Code, Diagnostic, File, Location, Name, Schema};

/// What stands before the clause in the title of a fix that adds an import.
pub(crate) const ADD_IMPORT: &str = "Add the import: ";

/// For each name, the schemas that declare something importable by it, in path order.
#[salsa::tracked(no_eq)]
fn declarers(db: &dyn Db) -> FxHashMap<Name, Vec<Schema>> {
    let mut declarers: FxHashMap<Name, Vec<Schema>> = FxHashMap::default();
    for &schema in World::get(db).files(db).iter().flat_map(|file| file.schemas(db)) {
        let declarations =
            schema.summary(db).iter().flat_map(|(_, summary)| summary.declarations());
        for declaration in declarations.filter(|it| it.parent.is_none() && it.shape.is_resource()) {
            declarers.entry(declaration.name).or_default().push(schema);
        }
    }
    declarers
}

pub(crate) fn is_declared_anywhere(db: &dyn Db, name: Name) -> bool {
    declarers(db).contains_key(&name)
}

/// An interface whose schema was found.
struct Clause<'a> {
    syntax: ast::Interface<'a>,
    target: SchemaId,
    /// The listed items that resolve, each with its name here.
    listed: Vec<(ast::InterfaceItem<'a>, Name, DeclId)>,
}

impl Analysis {
    /// Every name that some schema declares and another could import, in no particular order.
    pub fn importable_names(&self) -> impl Iterator<Item = Name> {
        declarers(&self.db).keys().copied()
    }

    /// The other schemas that declare `name` and that an interface in `schema` would find. Those
    /// that it imports from come first, then those of its own family.
    pub fn declarers(&self, schema: Schema, name: Name) -> Vec<Schema> {
        let (file, (model, own)) = (self.schema_file(schema), self.model(schema));
        let is_findable = |&other: &Schema| {
            let found = self.schema_name(other).and_then(|it| directory(&self.db).find(file, it));
            other != schema && found == Some(other)
        };
        let all = declarers(&self.db).get(&name).into_iter().flatten().copied();
        let mut found: Vec<Schema> = all.filter(is_findable).collect();
        found.dedup();
        found.sort_by_key(|&other| {
            let is_imported =
                self.schema_name(other).and_then(|it| model.imported_schema(own, it)).is_some();
            let id = model.schema_id(other);
            (!is_imported, !id.is_some_and(|id| model.reaches(own, id)), id.is_none())
        });
        found
    }

    /// The edit that makes `schema` import `name` from the schema called `from`.
    pub fn import_edit(&self, schema: Schema, from: Name, name: Name) -> Option<Edit> {
        let header: Vec<Node> = self
            .schema_items(schema)
            .map(|(_, node)| node)
            .take_while(|node| matches!(node.kind(), Kind::SchemaHead | Kind::Interface))
            .collect();
        let interfaces = || header.iter().copied().filter_map(ast::Interface::from_node);
        let text = self.source(self.schema_file(schema)).text();
        let line_start = |node: Node| {
            let before = &text[..node.range().start().into()];
            let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
            line.chars().all(char::is_whitespace).then_some(line)
        };
        // Not a USE FROM: that would also make the item the schema's own, and cannot take a function.
        let mut lists =
            interfaces().filter(|it| !it.is_use() && it.schema().map(Name::of) == Some(from));
        if let Some(last) = lists.find_map(|it| it.items().last()) {
            let separator =
                line_start(last.0).map_or(" ".to_owned(), |indent| format!("\n{indent}"));
            return Some(Edit::insert(last.0.range().end(), format!(",{separator}{name}")));
        }
        let anchor = *header.last()?;
        let rest =
            text[anchor.range().end().into()..].split(['\n', '\r']).next().unwrap_or_default();
        let remark = if rest.trim_start().starts_with("--") { rest } else { "" };
        let gap = if anchor.kind() == Kind::Interface { "\n" } else { "\n\n" };
        let clause = format!(
            "{gap}{}REFERENCE FROM {from} ({name});",
            line_start(anchor).unwrap_or_default()
        );
        Some(Edit::insert(anchor.range().end() + express_syntax::TextSize::of(remark), clause))
    }

    pub(crate) fn offer_imports(&self, schema: Schema, name: Name, diagnostic: &mut Diagnostic) {
        const MOST_OFFERED: usize = 3;
        let sources =
            self.declarers(schema, name).into_iter().filter_map(|it| self.schema_name(it));
        let sources: Vec<Name> = sources.take(MOST_OFFERED).collect();
        let Some(likeliest) = sources.first() else { return };
        // A declaration of this very name outweighs a near spelling.
        let unknown = diagnostic.message.split("; did you mean").next().unwrap_or_default();
        diagnostic.message =
            format!("{unknown}; `{likeliest}` declares it, but it is not imported");
        let fixes = sources.iter().filter_map(|&from| {
            let title = format!("{ADD_IMPORT}REFERENCE FROM {from} ({name})");
            Some(Fix::new(title, false, self.import_edit(schema, from, name)?))
        });
        diagnostic.fixes.splice(..0, fixes);
    }

    pub(crate) fn check_imports(
        &self,
        file: File,
        schema: Schema,
        items: &[Checked],
        all: &mut Vec<Diagnostic>,
    ) {
        let (model, own) = self.model(schema);
        let clauses: Vec<Clause> = items.iter().filter_map(|it| clause(model, own, it)).collect();
        if clauses.is_empty() {
            return;
        }
        self.check_clashes(file, model, own, &clauses, all);
        // What a faulty line meant to use is unknown.
        let extent = items[0].node.range().cover(items[items.len() - 1].node.range());
        let is_doubt = |it: &Diagnostic| {
            it.code.is_syntax()
                || matches!(it.code, Code::UnknownImport | Code::ClashingName | Code::UnknownName)
        };
        if !all.iter().any(|it| is_doubt(it) && extent.contains_range(it.range)) {
            let used = items.iter().flat_map(|checked| &checked.report.used).copied().collect();
            all.extend(
                clauses
                    .iter()
                    .filter(|it| !it.syntax.is_use())
                    .flat_map(|it| unused(model, it, &used)),
            );
        }
    }

    fn check_clashes(
        &self,
        file: File,
        model: &Model,
        own: SchemaId,
        clauses: &[Clause],
        all: &mut Vec<Diagnostic>,
    ) {
        let declared = model.declared_in(own).filter(|&id| model[id].parent.is_none());
        let mut meanings: FxHashMap<Name, (DeclId, Option<TextRange>)> = FxHashMap::default();
        declared.for_each(|id| _ = meanings.entry(model[id].name).or_insert((id, None)));
        let mut reported = FxHashSet::default();
        for clause in clauses {
            let whole =
                clause.syntax.schema().filter(|_| !clause.syntax.has_list()).into_iter().flat_map(
                    |token| {
                        let brought = model.contested(clause.target, clause.syntax.is_use());
                        brought.into_iter().map(move |(name, id)| (token.range(), name, id))
                    },
                );
            let listed = clause.listed.iter().map(|&(item, name, id)| (item.0.range(), name, id));
            for (range, name, id) in listed.chain(whole) {
                let (first, imported_at) = *meanings.entry(name).or_insert((id, Some(range)));
                if first == id || model.passes_clash(own, name) || !reported.insert(name) {
                    continue;
                }
                let home = |id: DeclId| model.schema_name(model[id].schema).unwrap_or(name);
                let message = format!(
                    "this brings `{name}` of `{}`, but here that name already means the {} of `{}`; import one of them AS another name",
                    home(id),
                    model[first].shape().noun(),
                    home(first),
                );
                let diagnostic = Diagnostic::new(Code::ClashingName, range, message)
                    .with_related(self.locate(model.decl_symbol(id)), "this is brought")
                    .with_related(
                        self.locate(model.decl_symbol(first)),
                        "this has the name already",
                    )
                    .with_related(
                        imported_at.map(|range| Location { file, range }),
                        "through this import",
                    );
                all.push(diagnostic);
            }
        }
    }
}

fn clause<'a>(model: &Model, own: SchemaId, checked: &Checked<'a>) -> Option<Clause<'a>> {
    let syntax = ast::Interface::from_node(checked.node)?;
    let target = model.imported_schema(own, Name::of(syntax.schema()?))?;
    let items = syntax.items().filter_map(|item| Some((item, Name::of(item.source()?))));
    let listed = items.enumerate().filter_map(|(index, (item, name))| {
        match model.outcome(checked.item, index, target, name) {
            Outcome::Bound(id) => Some((item, item.alias().map_or(name, Name::of), id)),
            Outcome::Excused | Outcome::Missing => None,
        }
    });
    Some(Clause { syntax, target, listed: listed.collect() })
}

/// The hints for a REFERENCE FROM. A USE FROM is never unused: it passes its items on.
fn unused(model: &Model, clause: &Clause, used: &FxHashSet<DeclId>) -> Vec<Diagnostic> {
    let whole = clause.syntax.0.range();
    let remove_all = || Fix::new("Remove the import", false, Edit::delete(whole));
    if !clause.syntax.has_list() {
        let is_needed =
            used.iter().any(|&id| model.exported(clause.target, model[id].name).decl() == Some(id));
        let hint =
            Diagnostic::new(Code::UnusedImport, whole, "nothing of this schema is used here");
        return if is_needed || model.is_incomplete(clause.target) {
            Vec::new()
        } else {
            vec![hint.with_fixes([remove_all()])]
        };
    }
    let commas: Vec<TextRange> =
        clause.syntax.0.tokens(Kind::Comma).map(|comma| comma.range()).collect();
    let idle = clause.listed.iter().filter(|(_, _, id)| !used.contains(id));
    idle.map(|&(item, name, _)| {
        let range = item.0.range();
        let comma =
            commas.get(commas.partition_point(|it| it.start() < range.start())).or(commas.last());
        let fix = comma.map_or_else(remove_all, |&comma| Fix {
            title: format!("Remove `{name}`"),
            safe: false,
            edits: vec![Edit::delete(range), Edit::delete(comma)],
        });
        Diagnostic::new(Code::UnusedImport, range, format!("`{name}` is imported but not used"))
            .with_fixes([fix])
    })
    .collect()
}

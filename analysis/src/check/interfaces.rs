//! Checks a schema's head and each USE FROM and REFERENCE FROM by itself. What takes all of a
//! schema to see, clashes and unused imports, is in `imports`.

use express_syntax::ast;
use express_syntax::{Edit, Fix, Kind, Token};

use super::names::one;
use super::{Checker, Finding, Place};
use crate::directory::directory;
use crate::model::{Found, Outcome, SchemaId};
use crate::{Access, Code, Name, Symbol};

impl<'a> Checker<'a> {
    pub(super) fn schema_head(&mut self, head: ast::SchemaHead) {
        let (Some(token), schema) = (head.0.name(), self.model.schema(self.schema)) else { return };
        self.occurs(token.range(), Access::Declare, |_| Symbol::Schema(schema));
        let name = Name::of(token);
        let first = directory(self.db).in_file(schema.file(self.db), name).next();
        if let Some(first) = first.filter(|&first| first != schema) {
            let message = format!("this file declares the schema `{name}` twice");
            let finding = Finding::new(Code::DuplicateName, token.range(), message);
            self.add(finding.related(Place::Of(Symbol::Schema(first)), "first declared here"));
        }
    }

    pub(super) fn interface(&mut self, interface: ast::Interface<'a>) {
        let Some(token) = interface.schema() else { return };
        let Some(target) = self.imported_schema(token) else { return };
        let items = interface.items().filter_map(|item| Some((item, item.source()?)));
        let mut listed = rustc_hash::FxHashMap::default();
        for (index, (item, source)) in items.enumerate() {
            let name = Name::of(source);
            let visible = item.alias().map_or(name, Name::of);
            if let Some(first) = listed.insert((name, visible), source.range()) {
                self.repeated(item.0.range(), name, first, interface.0, "this list");
            }
            match self.model.outcome(self.item, index, target, name) {
                Outcome::Bound(id) => {
                    self.occurs(source.range(), Access::Import, |model| model.decl_symbol(id));
                    if let Some(alias) = item.alias() {
                        self.occurs(alias.range(), Access::Alias, |model| model.decl_symbol(id));
                        self.check_not_reserved(alias, visible);
                    }
                    let shape = self.model[id].shape();
                    let rule = match interface.is_use() {
                        _ if !shape.is_resource() => "which cannot be imported",
                        true if !shape.is_named_type() => {
                            "which takes REFERENCE FROM: USE FROM brings only entities and types"
                        }
                        _ => continue,
                    };
                    let message = format!("`{name}` is {}, {rule}", one(shape.noun()));
                    self.flag(Code::WrongKind, source.range(), message);
                }
                Outcome::Excused => {}
                Outcome::Missing => self.unknown_import(source, target, token),
            }
        }
    }

    fn imported_schema(&mut self, token: Token) -> Option<SchemaId> {
        let name = Name::of(token);
        let target = self.model.imported_schema(self.schema, name);
        let Some(target) = target else {
            if self.is_first_import_of(name) {
                let meant = name.nearest(directory(self.db).names());
                let message = format!("no file in sight declares the schema `{name}`");
                let mut finding =
                    Finding::new(Code::UnknownSchema, token.range(), message).suggest(meant);
                finding.message += if meant.is_some() { " Otherwise add" } else { "; add" };
                finding.message += " its folder as a library, with `--library DIR`, \
                    `libraries` in express.toml, or EXPRESS_PATH";
                self.add(finding);
            }
            return None;
        };
        let schema = self.model.schema(target);
        self.occurs(token.range(), Access::Import, |_| Symbol::Schema(schema));
        let file = self.model.schema(self.schema).file(self.db);
        let candidates = directory(self.db).best(file, name);
        if candidates.iter().any(|it| it.file(self.db) != schema.file(self.db))
            && self.is_first_import_of(name)
        {
            self.ambiguous_schema(token, &candidates);
        }
        Some(target)
    }

    fn is_first_import_of(&self, name: Name) -> bool {
        let mut items = self.model.schema(self.schema).summary(self.db).iter();
        let first = items.find(|(_, it)| it.interface().is_some_and(|it| it.schema == Some(name)));
        first.is_some_and(|(item, _)| *item == self.item)
    }

    fn ambiguous_schema(&mut self, token: Token, candidates: &[crate::Schema]) {
        const MOST_NAMED: usize = 8;
        let paths: Vec<_> =
            candidates.iter().rev().map(|it| it.file(self.db).path(self.db)).collect();
        let mut common = paths[0].ancestors().skip(1);
        let common = common.find(|folder| paths.iter().all(|path| path.starts_with(folder)));
        let shown = paths.iter().take(MOST_NAMED).map(|path| {
            let short = common.and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path);
            express_syntax::spelling::excerpt(&short.to_string_lossy())
        });
        let shown: Vec<String> = shown.collect();
        let message = format!(
            "{} files declare `{}`; {} is taken, not {}. Name the right one in a manifest or in express.toml",
            paths.len(),
            token.word(),
            shown[0],
            shown[1..].join(" or "),
        );
        let mut finding = Finding::new(Code::AmbiguousSchema, token.range(), message);
        for (index, &schema) in candidates.iter().rev().take(MOST_NAMED).enumerate() {
            let note = if index == 0 { "this one is taken" } else { "also declared here" };
            finding = finding.related(Place::Of(Symbol::Schema(schema)), note);
        }
        self.add(finding);
    }

    fn unknown_import(&mut self, token: Token, target: SchemaId, schema: Token) {
        let (model, name) = (self.model, Name::of(token));
        let mut message = format!("`{}` neither declares nor USEs `{name}`", schema.word());
        if let Found::One(id) = model.lookup(target, name) {
            let home = model.schema_name(model[id].schema).unwrap_or(name);
            message += &format!(
                "; it only REFERENCEs it, which passes nothing on: import it from `{home}`"
            );
            return self.flag(Code::UnknownImport, token.range(), message);
        }
        let near = model.names_like(name, name.tolerance());
        let meant = name.nearest(
            near.filter_map(|it| Some(model.as_declared(it, model.exported(target, it).decl()?))),
        );
        if let (None, Some(id)) = (meant, model.declarations_named(name).next()) {
            message +=
                &format!("; `{}` declares it", model.schema_name(model[id].schema).unwrap_or(name));
        }
        self.add(Finding::new(Code::UnknownImport, token.range(), message).suggest(meant));
    }

    /// Reports the member at `range` of a comma-separated list in `list`, which `first` repeats.
    pub(super) fn repeated(
        &mut self,
        range: express_syntax::TextRange,
        name: Name,
        first: express_syntax::TextRange,
        list: express_syntax::Node,
        whereabouts: &str,
    ) {
        let message = format!("`{name}` is twice in {whereabouts}");
        if self.report.findings.len() >= Self::MOST_SUGGESTIONS {
            return self.flag(Code::RepeatedMember, range, message);
        }
        let commas = list.all_tokens().filter(|token| token.kind() == Kind::Comma);
        let comma = commas.take_while(|comma| comma.range().end() <= range.start()).last();
        let mut edits = vec![Edit::delete(range)];
        edits.extend(comma.map(|comma| Edit::delete(comma.range())));
        // The second may be a slip for some other name, so a person should look.
        let fix = Fix { title: format!("Remove the second `{name}`"), safe: false, edits };
        let finding = Finding::new(Code::RepeatedMember, range, message);
        self.add(finding.related(Place::Here(first), "first listed here").fix(fix));
    }
}

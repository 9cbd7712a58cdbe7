//! Resolves `'SCHEMA.TYPE'` and `'SCHEMA.ENTITY.ATTRIBUTE'`, and works out what a wrong one meant.
//!
//! A name that is merely absent is no fault: long forms drop entities and keep their strings, and
//! resource schemas name schemas downstream of them. A warning needs the intended name to be evident.

use express_syntax::spelling::{excerpt, slips_between};
use express_syntax::{Fix, TextRange, is_name};
use smallvec::SmallVec;

use super::{Named, Usage};
use crate::check::spelled::Spelled;
use crate::check::{Checker, Finding};
use crate::directory::directory;
use crate::imports::is_declared_anywhere;
use crate::model::{AttributeId, DeclId, Found, Model, SchemaId, model_of};
use crate::{Access, Code, Name, Occurrence, Symbol};

/// What TYPEOF gives without a schema name.
const BARE_NAMES: [&str; 13] = [
    "INTEGER",
    "REAL",
    "NUMBER",
    "BOOLEAN",
    "LOGICAL",
    "STRING",
    "BINARY",
    "ARRAY",
    "BAG",
    "LIST",
    "SET",
    "ENUMERATION",
    "SELECT",
];

#[derive(Clone, Copy)]
struct Home<'a> {
    name: Name,
    model: &'a Model,
    id: SchemaId,
}

/// The most that can be made of a string.
#[derive(Default)]
struct Reading<'a> {
    home: Option<Home<'a>>,
    ty: Option<(Name, DeclId)>,
    attribute: Option<(Name, AttributeId)>,
    verdict: Verdict,
}

#[derive(Default)]
enum Verdict {
    /// The names are right, or may be for all that is in sight.
    #[default]
    Right,
    /// The reading has other names than the string: why, and whether nothing else can be meant.
    Corrected(String, bool),
    /// It is a misspelling of this name of a simple type or a sort of aggregate.
    Bare(&'static str),
    /// It can never match, and nothing says what was meant.
    Hopeless(String),
    Absent(String),
}

impl<'a> Reading<'a> {
    fn only(verdict: Verdict) -> Reading<'a> {
        Reading { verdict, ..Reading::default() }
    }

    fn correct(&mut self, why: String, is_sure: bool) {
        self.verdict = match std::mem::take(&mut self.verdict) {
            Verdict::Corrected(first, _) => {
                Verdict::Corrected(format!("{first}, and {why}"), false)
            }
            _ => Verdict::Corrected(why, is_sure),
        };
    }

    fn names(&self) -> impl Iterator<Item = Name> + use<> {
        [self.home.map(|it| it.name), self.ty.map(|it| it.0), self.attribute.map(|it| it.0)]
            .into_iter()
            .flatten()
    }
}

/// Does not stop early, so that it compiles to vector instructions.
fn is_upper_case(text: &str) -> bool {
    !text.bytes().fold(false, |found, byte| found | byte.is_ascii_lowercase())
}

impl<'a> Checker<'a> {
    pub(super) fn naming(&mut self, spelled: &Spelled, range: TextRange, usage: Usage) -> Named {
        let text = &*spelled.text;
        let is_known_use = matches!(usage, Usage::Type | Usage::Role);
        if usage == Usage::Type && BARE_NAMES.contains(&text) {
            return Named { is_bare: true, ..Named::default() };
        } else if !is_known_use && !text.contains('.') {
            self.may_name_import(text);
            return Named::default();
        }
        let tidied;
        let mut segments: SmallVec<[&str; 4]> = text.split('.').collect();
        let is_clean = segments.iter().all(|it| is_name(it));
        if !is_clean {
            tidied = text.replace(|c: char| c.is_whitespace() || c == '\\', "");
            segments = tidied.split('.').filter(|it| !it.is_empty()).collect();
        }
        let reading = if is_clean || (!segments.is_empty() && segments.iter().all(|it| is_name(it)))
        {
            self.read(&segments.iter().map(|it| Name::new(it)).collect::<SmallVec<[_; 4]>>(), usage)
        } else if is_known_use {
            Reading::only(Verdict::Hopeless("it is not made of names".into()))
        } else {
            return Named::default();
        };
        self.note_segments(spelled, &reading);
        if usage != Usage::Fragment && self.index.is_none() {
            let is_tidy = is_clean && is_upper_case(text);
            self.judge(
                spelled,
                range,
                &reading,
                (!is_tidy).then(|| segments.join(".").to_ascii_uppercase()),
                usage,
            );
        }
        let is_here = reading.home.is_some_and(|home| std::ptr::eq(home.model, self.model));
        let (Some((_, id)), true) = (reading.ty, is_here) else { return Named::default() };
        self.needs(id);
        match reading.verdict {
            Verdict::Right => Named {
                ty: Some(id),
                attribute: reading.attribute.map(|it| it.1),
                ..Named::default()
            },
            _ => Named::default(),
        }
    }

    /// A function may cut the schema's name off what TYPEOF gives, and then test for 'LINE'.
    fn may_name_import(&mut self, text: &str) {
        let is_bare_name = is_name(text) && is_upper_case(text);
        if is_bare_name && !self.model.is_self_contained() {
            self.model
                .lookup(self.schema, Name::new(text))
                .decl()
                .into_iter()
                .for_each(|id| self.needs(id));
        }
    }

    fn note_segments(&mut self, spelled: &Spelled, reading: &Reading) {
        let Some(Home { model, id, .. }) = reading.home.filter(|_| self.index.is_some()) else {
            return;
        };
        let symbols = [
            Some(Symbol::Schema(model.schema(id))),
            reading.ty.map(|it| model.decl_symbol(it.1)),
            reading.attribute.map(|it| model.attribute_symbol(it.1)),
        ];
        let mut meanings: Vec<(Name, Symbol)> =
            reading.names().zip(symbols.into_iter().flatten()).collect();
        // A schema that lacks the type is still the one that the string names.
        let first = spelled.text.split_once('.').map(|it| Name::new(it.0.trim()));
        if let Some(written) = first.and_then(|name| self.home(name)) {
            meanings[0] = (written.name, Symbol::Schema(written.model.schema(written.id)));
        }
        let Some(index) = &mut self.index else { return };
        let (mut start, mut next) = (0, 0);
        for (position, segment) in spelled.text.split('.').enumerate() {
            let name = segment.trim();
            let at = start + segment.len() - segment.trim_start().len();
            let ranges = spelled.ranges(at..at + name.len());
            let mut rest = meanings.iter().enumerate().skip(next.max(position.min(1)));
            if let Some((found, &(_, symbol))) =
                rest.find(|(_, it)| it.0.text().eq_ignore_ascii_case(name))
            {
                next = found + 1;
                index.occurrences.extend((!ranges.is_empty()).then_some(Occurrence {
                    ranges,
                    symbol,
                    access: Access::String,
                }));
            }
            start += segment.len() + 1;
        }
    }

    /// Reports on a string. `tidied` is its text in upper case and without blanks, if that differs.
    fn judge(
        &mut self,
        spelled: &Spelled,
        range: TextRange,
        reading: &Reading,
        tidied: Option<String>,
        usage: Usage,
    ) {
        let text = &*spelled.text;
        let is_in_use = usage != Usage::Unknown || reading.ty.is_some();
        let (why, right, is_sure) = match (&reading.verdict, tidied) {
            (Verdict::Corrected(why, is_sure), _) => {
                let names: Vec<String> = reading.names().map(Name::upper_case).collect();
                let unread = text.split('.').filter(|it| !it.trim().is_empty()).skip(names.len());
                let names =
                    names.into_iter().chain(unread.map(|it| it.trim().to_ascii_uppercase()));
                (why.clone(), Some(names.collect::<Vec<_>>().join(".")), *is_sure)
            }
            (Verdict::Bare(right), _) => {
                ("TYPEOF has no such name".into(), Some((*right).to_owned()), false)
            }
            (Verdict::Hopeless(why), _) => (why.clone(), None, false),
            (_, Some(tidied)) if is_in_use => {
                let why = match text.to_ascii_uppercase() {
                    upper if upper == tidied => "TYPEOF and USEDIN know names only in upper case",
                    _ if text.contains(char::is_whitespace) => "it has white space in it",
                    _ => "it has a stray character in it",
                };
                (
                    why.to_owned(),
                    Some(tidied),
                    reading.ty.is_some()
                        || BARE_NAMES.iter().any(|it| it.eq_ignore_ascii_case(text)),
                )
            }
            (Verdict::Absent(why), _) => {
                let message = format!("'{}' matches nothing here: {why}", excerpt(text));
                return self.flag(Code::AbsentTypeString, range, message);
            }
            _ => return,
        };
        let mut finding = Finding::new(
            Code::MisspelledTypeString,
            range,
            format!("'{}' never matches: {why}", excerpt(text)),
        );
        if let Some(right) = right {
            finding.message += &format!("; did you mean '{}'?", excerpt(&right));
            if let Some(edits) = spelled.edits_to(&right) {
                let written = edits.iter().map(|edit| edit.range).reduce(TextRange::cover);
                finding.range = written.filter(|it| !it.is_empty()).unwrap_or(range);
                finding.fixes.push(Fix {
                    title: format!("Write '{}'", excerpt(&right)),
                    safe: is_sure,
                    edits,
                });
            }
        }
        self.add(finding);
    }

    fn read(&self, names: &[Name], usage: Usage) -> Reading<'a> {
        let wanted = match usage {
            Usage::Type => 2,
            Usage::Role => 3,
            _ if self.is_meant_as_schema(names[0]) => names.len().min(3),
            _ => return Reading::default(),
        };
        match *names {
            [schema] if wanted == 1 => Reading { home: self.home(schema), ..Reading::default() },
            [schema, ty] if wanted == 2 => self.read_type(schema, ty),
            [schema, ty, attribute] if wanted == 3 => {
                self.with_attribute(self.read_type(schema, ty), attribute)
            }
            [ty] if wanted == 2 && self.home(ty).is_none_or(|_| self.seen_here(ty).is_some()) => {
                self.without_schema(ty)
            }
            [ty, attribute] if self.home(ty).is_none() && self.without_schema(ty).ty.is_some() => {
                self.with_attribute(self.without_schema(ty), attribute)
            }
            _ if usage == Usage::Type => {
                Reading::only(Verdict::Hopeless("a type is named 'SCHEMA.TYPE'".into()))
            }
            _ if usage == Usage::Role => {
                Reading::only(Verdict::Hopeless("a role is named 'SCHEMA.ENTITY.ATTRIBUTE'".into()))
            }
            _ => Reading::default(),
        }
    }

    /// Whether the first segment of a string of unknown use makes it a name and not plain text.
    fn is_meant_as_schema(&self, name: Name) -> bool {
        is_upper_case(name.text()) && (self.home(name).is_some() || self.near_own_schema(name))
    }

    fn near_own_schema(&self, name: Name) -> bool {
        self.model.schema_name(self.schema).is_some_and(|own| is_slip(name, own))
    }

    fn home(&self, name: Name) -> Option<Home<'a>> {
        let model = self.model;
        let near = if model.schema_name(self.schema) == Some(name) {
            Some(self.schema)
        } else {
            model.imported_schema(self.schema, name)
        };
        let (model, id) = match near {
            Some(id) => (model, id),
            None => model_of(
                self.db,
                directory(self.db).find(model.schema(self.schema).file(self.db), name)?,
            ),
        };
        Some(Home { name, model, id })
    }

    /// The type that `name` means here, under the schema that declares it.
    fn seen_here(&self, name: Name) -> Option<Reading<'a>> {
        let model = self.model;
        let id = model.lookup(self.schema, name).decl().filter(|&id| model.is_named_type(id))?;
        let schema = if model[id].name == name { model[id].schema } else { self.schema };
        let home = Home { name: model.schema_name(schema)?, model, id: schema };
        Some(Reading { home: Some(home), ty: Some((name, id)), ..Reading::default() })
    }

    /// The only type of that name in the model, under the schema that declares it.
    fn declared_once(&self, name: Name) -> Option<Reading<'a>> {
        let (model, mut all) = (self.model, self.model.declarations_named(name));
        let id = all.next().filter(|&id| all.next().is_none() && model.is_named_type(id))?;
        let home = Home { name: model.schema_name(model[id].schema)?, model, id: model[id].schema };
        Some(Reading { home: Some(home), ty: Some((name, id)), ..Reading::default() })
    }

    fn without_schema(&self, name: Name) -> Reading<'a> {
        if BARE_NAMES.iter().any(|bare| bare.eq_ignore_ascii_case(name.text())) {
            return Reading::default();
        }
        if let Some(mut reading) = self.seen_here(name).or_else(|| self.declared_once(name)) {
            reading.correct("it lacks the name of its schema".into(), true);
            return reading;
        }
        // 'SCHEMA' + 'TYPE', with the dot forgotten.
        let text = name.text();
        let halves = (1..text.len().min(200))
            .filter(|&at| is_name(&text[at..]) || text[at..].starts_with('_'));
        let own = self.model.schema_name(self.schema);
        let mut readings = halves.filter_map(|at| {
            let is_schema = own.is_some_and(|it| it.text().eq_ignore_ascii_case(&text[..at]))
                || text[..at].ends_with("_SCHEMA");
            let home = self.home(Name::new(is_schema.then(|| &text[..at])?))?;
            let ty = Name::new(text[at..].trim_start_matches('_'));
            Some(Reading {
                home: Some(home),
                ty: Some((ty, type_in(home, ty)?)),
                ..Reading::default()
            })
        });
        if let Some(mut reading) = readings.next() {
            reading.correct("the `.` after the schema's name is missing".into(), true);
            return reading;
        }
        let near =
            BARE_NAMES.iter().find(|bare| bare.len() > 3 && slips_between(text, bare, 1).is_some());
        Reading::only(match near {
            Some(bare) => Verdict::Bare(bare),
            None => Verdict::Hopeless("it lacks the name of a schema".into()),
        })
    }

    fn read_type(&self, schema: Name, name: Name) -> Reading<'a> {
        let Some(home) = self.home(schema) else { return self.in_unknown_schema(schema, name) };
        let mut reading = Reading { home: Some(home), ..Reading::default() };
        if let Some(id) = type_in(home, name) {
            return Reading { ty: Some((name, id)), ..reading };
        }
        let lacks = format!("`{schema}` has no `{name}`");
        match home.model.lookup(home.id, name) {
            Found::One(id) => {
                let what = crate::check::names::one(home.model[id].shape().noun());
                reading.verdict = Verdict::Hopeless(format!("`{name}` is {what}, not a type"));
            }
            Found::Clashing(_) | Found::Elsewhere => {}
            Found::Nothing => {
                // A schema's strings under its own name count in the long forms that it goes into.
                let is_own = std::ptr::eq(home.model, self.model) && home.id == self.schema;
                let declared = || self.declared_once(name).filter(|_| !is_own);
                if let Some(mut elsewhere) = self.seen_here(name).or_else(declared) {
                    elsewhere.correct(lacks, false);
                    return elsewhere;
                }
                reading.ty = near_type(home, name).filter(|_| !is_declared_anywhere(self.db, name));
                match reading.ty {
                    Some((meant, _)) => reading.correct(lacks, is_plain_slip(name, meant)),
                    None => reading.verdict = Verdict::Absent(lacks),
                }
            }
        }
        reading
    }

    fn in_unknown_schema(&self, schema: Name, name: Name) -> Reading<'a> {
        let own = self.model.schema_name(self.schema);
        if own.is_none() || self.model.misses_schema(schema) {
            return Reading::default();
        }
        let why = format!("there is no schema `{schema}` in sight");
        let near = directory(self.db)
            .names()
            .filter(|&known| is_slip(schema, known))
            .min_by_key(|&it| (Some(it) != own, it));
        let mut reading = match near.map(|near| self.read_type(near, name)) {
            Some(reading) if reading.ty.is_some() || near == own => reading,
            _ => match self.seen_here(name) {
                Some(reading) => reading,
                None => return Reading::only(Verdict::Absent(why)),
            },
        };
        let is_sure = near.is_some() && reading.ty.is_some();
        reading.correct(why, is_sure);
        reading
    }

    fn with_attribute(&self, mut reading: Reading<'a>, name: Name) -> Reading<'a> {
        let (Some(Home { model, .. }), Some((ty, id))) = (reading.home, reading.ty) else {
            return reading;
        };
        let Some(entity) = model.entity(id) else {
            return Reading {
                verdict: Verdict::Hopeless(format!("`{ty}` is no entity, so it has no attributes")),
                ..reading
            };
        };
        reading.attribute = attribute_in(model, id, name);
        if reading.attribute.is_none() && !entity.is_open {
            let lacks = format!("`{ty}` has no attribute `{name}`");
            reading.attribute =
                name.nearest(model.attribute_names(id)).and_then(|it| attribute_in(model, id, it));
            match reading.attribute {
                Some((meant, _)) => {
                    reading.correct(lacks, name.slips_from(meant, 1).is_some() && !has_digit(name))
                }
                None => reading.verdict = Verdict::Hopeless(lacks),
            }
        }
        reading
    }
}

/// The entity or type that a schema declares or has interfaced under a name, if only implicitly.
fn type_in(Home { model, id: schema, .. }: Home, name: Name) -> Option<DeclId> {
    let implicit = || model.declarations_named(name).find(|&id| model.is_interfaced(schema, id));
    model.lookup(schema, name).decl().or_else(implicit).filter(|&id| model.is_named_type(id))
}

fn attribute_in(model: &Model, entity: DeclId, name: Name) -> Option<(Name, AttributeId)> {
    model.attributes_named(entity, name).first().map(|&found| (name, found))
}

/// The one type of a schema that `name` is evidently a mistyping of.
fn near_type(Home { model, id: schema, .. }: Home, name: Name) -> Option<(Name, DeclId)> {
    let near = model.names_like(name, 2).filter(|&other| is_slip(name, other));
    let near = near.filter_map(|other| Some((other, model.lookup(schema, other).decl()?)));
    let near = near.filter(|&(_, id)| model.is_named_type(id));
    let (meant, id) = near.min_by_key(|&(other, _)| (name.slips_from(other, 2), other))?;
    // A word that other names use is no typing error: the name is of some dropped sibling.
    let (typed, right) = (name.folded().split('_'), meant.folded().split('_'));
    let is_regrouped = typed.clone().count() != right.clone().count();
    let is_plural =
        |(a, b): (&str, &str)| a.strip_suffix('s') == Some(b) || b.strip_suffix('s') == Some(a);
    let mut changed = typed.zip(right).filter(|(a, b)| a != b);
    (is_regrouped || changed.all(|pair| is_plural(pair) || !model.has_word(pair.0)))
        .then_some((meant, id))
}

/// Whether two names differ by a slip of the hand. Digits tell siblings apart, as in `_2D` and `_3D`.
fn is_slip(typed: Name, right: Name) -> bool {
    let digits = |name: Name| name.text().bytes().filter(u8::is_ascii_digit);
    let is_one_word_more = || {
        typed.text().matches('_').count() != right.text().matches('_').count()
            && typed.text().len().abs_diff(right.text().len()) == 2
    };
    let limit = if typed.text().len() >= 12 { 2 } else { 1 };
    typed.sketch().may_be_within(right.sketch(), limit)
        && digits(typed).eq(digits(right))
        && typed.slips_from(right, limit).is_some_and(|slips| slips > 0)
        && !is_one_word_more()
}

/// Whether one slip inside a long word tells two names apart. `PCURVE` may be meant beside `CURVE`.
fn is_plain_slip(typed: Name, right: Name) -> bool {
    let mut words = typed.folded().split('_').zip(right.folded().split('_'));
    let is_inside = |(a, b): (&str, &str)| b.len() > 5 && a.bytes().next() == b.bytes().next();
    typed.slips_from(right, 1).is_some() && words.find(|(a, b)| a != b).is_some_and(is_inside)
}

fn has_digit(name: Name) -> bool {
    name.text().bytes().any(|byte| byte.is_ascii_digit())
}

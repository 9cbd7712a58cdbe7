//! Reads the type and role strings that the checks leave alone, so that a rename reaches them: those
//! joined to a variable, and those that name a type which only a long form will have in sight.

use express_analysis::model::{DeclId, Model, SchemaId};
use express_analysis::{Access, Analysis, File, Item, Name, Occurrence, Symbol};
use express_syntax::{Element, Kind, Node, TextRange, TextSize, Token};
use rustc_hash::FxHashSet;

use crate::mentions::is_word_character;

/// The text between two dots of a string, and the pieces in which it is written.
#[derive(Default)]
struct Segment {
    text: String,
    ranges: Vec<TextRange>,
}

struct Reader<'a> {
    analysis: &'a Analysis,
    file: File,
    model: &'a Model,
    schema: SchemaId,
    found: Vec<Occurrence>,
}

/// Adds the names in an item's strings that are not among its occurrences yet.
pub(crate) fn add(analysis: &Analysis, item: Item, node: Node, all: &mut Vec<Occurrence>) {
    let file = analysis.item_file(item);
    if !analysis.source(file).text()[node.range()].contains('\'') {
        return;
    }
    let (model, schema) = analysis.model(analysis.item_schema(item));
    let mut reader = Reader { analysis, file, model, schema, found: Vec::new() };
    reader.walk(node);
    let strings = all.iter().filter(|it| it.access == Access::String);
    let known: FxHashSet<TextRange> = strings.flat_map(|it| it.ranges.iter().copied()).collect();
    all.extend(
        reader.found.into_iter().filter(|it| !it.ranges.iter().any(|it| known.contains(it))),
    );
}

impl Reader<'_> {
    fn walk(&mut self, node: Node) {
        let (mut literals, mut is_joined, mut previous) = (Vec::new(), false, Kind::Eof);
        for child in node.children() {
            match child {
                Element::Token(token) if token.kind() == Kind::String => {
                    is_joined |= literals.is_empty() && previous == Kind::Plus;
                    literals.push(token);
                }
                _ if child.kind() == Kind::Plus => {}
                _ => {
                    self.read(&std::mem::take(&mut literals), std::mem::take(&mut is_joined), node);
                    child.node().into_iter().for_each(|inner| self.walk(inner));
                }
            }
            previous = child.kind();
        }
        self.read(&literals, is_joined, node);
    }

    /// Reads literals that `+` joins. If `is_joined`, something that is no literal comes before.
    fn read(&mut self, literals: &[Token], is_joined: bool, parent: Node) -> Option<()> {
        let segments = segments(literals)?;
        let names = match &segments[..] {
            [lone] if parent.kind() == Kind::Constant => return self.own_schema(lone),
            [lone] if is_joined && self.is_tested(parent) => std::slice::from_ref(lone),
            [_] => return None,
            [first, rest @ ..] if first.text.is_empty() => is_joined.then_some(rest)?,
            all if is_joined => all,
            [schema, rest @ ..] => self.may_be_family(Name::new(&schema.text)).then_some(rest)?,
            [] => return None,
        };
        let id = self.named_type(Name::new(&names.first()?.text))?;
        self.note(&names[0], self.model.decl_symbol(id));
        let attribute = *self.model.attributes_named(id, Name::new(&names.get(1)?.text)).first()?;
        self.note(&names[1], self.model.attribute_symbol(attribute));
        Some(())
    }

    /// A constant that holds the name of its schema, to build type strings from.
    fn own_schema(&mut self, segment: &Segment) -> Option<()> {
        let own = self.model.schema_name(self.schema)?;
        let symbol = Symbol::Schema(self.model.schema(self.schema));
        own.text().eq_ignore_ascii_case(&segment.text).then(|| self.note(segment, symbol))
    }

    fn is_tested(&self, expression: Node) -> bool {
        let after = &self.analysis.source(self.file).text()[expression.range().end().into()..];
        let tokens = express_syntax::tokenize(after);
        let mut rest = tokens.filter(|(kind, _)| !kind.is_trivia() && *kind != Kind::RParen);
        rest.next().is_some_and(|(kind, _)| kind == Kind::InKw)
            && rest.next().is_some_and(|(_, range)| after[range].eq_ignore_ascii_case("TYPEOF"))
    }

    /// Whether a schema is one that imports connect to this one.
    fn may_be_family(&self, name: Name) -> bool {
        let found = self.analysis.find_schema(self.file, name);
        found.is_some_and(|schema| self.model.schema_id(schema).is_some())
    }

    fn named_type(&self, name: Name) -> Option<DeclId> {
        let mut all = self.model.declarations_named(name);
        let only = || all.next().filter(|_| all.next().is_none());
        let found = self.model.lookup(self.schema, name).decl().or_else(only);
        found.filter(|&id| self.model.is_named_type(id))
    }

    fn note(&mut self, segment: &Segment, symbol: Symbol) {
        let ranges = segment.ranges.as_slice().into();
        self.found.push(Occurrence { ranges, symbol, access: Access::String });
    }
}

/// None unless the literals hold only names in upper case, and dots.
fn segments(literals: &[Token]) -> Option<Vec<Segment>> {
    let is_plain = |c: char| c == '.' || (is_word_character(c) && !c.is_ascii_lowercase());
    if literals.is_empty() || !literals.iter().all(|it| it.string_content().0.chars().all(is_plain))
    {
        return None;
    }
    let mut segments = vec![Segment::default()];
    for literal in literals {
        let (content, range) = literal.string_content();
        let mut start = range.start();
        for (count, part) in content.split('.').enumerate() {
            segments.extend((count > 0).then(Segment::default));
            let segment = segments.last_mut()?;
            segment.text += part;
            segment
                .ranges
                .extend((!part.is_empty()).then(|| TextRange::at(start, TextSize::of(part))));
            start += TextSize::of(part) + TextSize::of('.');
        }
    }
    Some(segments)
}

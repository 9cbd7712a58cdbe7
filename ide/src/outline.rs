//! The tree of a file's declarations. It reads only syntax.

use express_analysis::{Analysis, File};
use express_syntax::ast::{self, Ast};
use express_syntax::{Kind, Node, TextRange, Token};

use crate::SymbolKind;
use crate::markdown::one_line;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    pub name: String,
    pub kind: SymbolKind,
    /// Its type, or its supertypes.
    pub detail: Option<String>,
    pub range: TextRange,
    pub name_range: TextRange,
    pub children: Vec<DocumentSymbol>,
}

pub fn document_symbols(analysis: &Analysis, file: File) -> Vec<DocumentSymbol> {
    let mut all = Vec::new();
    let mut items = analysis.items(file).map(|(_, node)| node);
    for &schema in analysis.schemas(file) {
        let own: Vec<Node> = items.by_ref().take(analysis.summaries(schema).count()).collect();
        let (Some(first), Some(last)) = (own.first(), own.last()) else { continue };
        let children = own.iter().flat_map(|&node| declarations(node)).collect();
        let name = first.name().filter(|_| first.kind() == Kind::SchemaHead);
        match symbol(name, SymbolKind::Schema, first.range().cover(last.range()), None) {
            Some(schema) => all.push(DocumentSymbol { children, ..schema }),
            None => all.extend(children),
        }
    }
    all
}

fn symbol(
    name: Option<Token>,
    kind: SymbolKind,
    range: TextRange,
    detail: Option<Node>,
) -> Option<DocumentSymbol> {
    let name = name.filter(|it| !it.text().is_empty())?;
    Some(DocumentSymbol {
        name: name.word().into_owned(),
        kind,
        detail: detail.map(|node| one_line(&node.text())),
        range,
        name_range: name.range(),
        children: Vec::new(),
    })
}

fn declarations(node: Node) -> Vec<DocumentSymbol> {
    let (kind, detail, mut children) = match ast::Item::from_node(node) {
        Some(ast::Item::Constants(block)) => {
            let constant = |it: ast::Variables| {
                symbol(
                    it.0.name(),
                    SymbolKind::Constant,
                    it.0.range(),
                    it.ty().map(ast::Type::node),
                )
            };
            return block.constants().filter_map(constant).collect();
        }
        Some(ast::Item::Entity(it)) => {
            (SymbolKind::Entity, node.child(Kind::SubtypeClause), entity_members(it))
        }
        Some(ast::Item::Type(it)) => match it.underlying() {
            Some(ast::Type::Constructed(ty)) if ty.is_select() => {
                (SymbolKind::Select, None, Vec::new())
            }
            Some(ast::Type::Constructed(ty)) => {
                let item =
                    |it: Token| symbol(Some(it), SymbolKind::EnumerationItem, it.range(), None);
                (SymbolKind::Enumeration, None, ty.members().filter_map(item).collect())
            }
            other => (SymbolKind::Type, other.map(ast::Type::node), Vec::new()),
        },
        Some(ast::Item::SubtypeConstraint(_)) => (SymbolKind::SubtypeConstraint, None, Vec::new()),
        Some(ast::Item::Algorithm(it)) => {
            let kind = match node.kind() {
                Kind::FunctionDecl => SymbolKind::Function,
                Kind::ProcedureDecl => SymbolKind::Procedure,
                _ => SymbolKind::Rule,
            };
            let nested = it.items().flat_map(|item| declarations(item.node()));
            (kind, it.result().map(ast::Type::node), nested.collect())
        }
        _ => return Vec::new(),
    };
    children.extend(node.domain_rules().filter_map(|rule| rule_label(rule.0)));
    let declared = symbol(node.name(), kind, node.range(), detail);
    Vec::from_iter(declared.map(|it| DocumentSymbol { children, ..it }))
}

fn entity_members(entity: ast::EntityDecl) -> Vec<DocumentSymbol> {
    let attributes = entity.attributes().flat_map(|line| {
        let ty = line.ty().map(ast::Type::node);
        line.names()
            .filter_map(move |it| symbol(it.token(), SymbolKind::Attribute, line.0.range(), ty))
    });
    attributes.chain(entity.unique_rules().filter_map(|rule| rule_label(rule.0))).collect()
}

fn rule_label(rule: Node) -> Option<DocumentSymbol> {
    symbol(rule.label(), SymbolKind::RuleLabel, rule.range(), None)
}

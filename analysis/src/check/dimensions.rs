//! Checks what a declaration says of the dimensions of units against the SI.
//!
//! Statements are recognised by their shape and by the unit or quantity that they are about: the
//! nearest CASE label, IF condition or declaration name that names one.

use express_syntax::ast::{self, Ast, Expr, Qualifier};
use express_syntax::spelling::in_case_of;
use express_syntax::{Edit, Element, Fix, Kind, Node, TextRange, Token};

use super::{Checker, Finding};
use crate::model::DeclId;
use crate::units::{BASES, Subject, exponent_index};
use crate::{Code, Name};

/// A place that gives the dimensions of a unit or a quantity.
pub(crate) struct Statement {
    pub(crate) subject: Subject,
    pub(crate) range: TextRange,
    pub(crate) is_right: bool,
}

/// An exponent as it is written: which one, its literal, and its value.
type Written<'t> = (usize, Expr<'t>, f64);

impl<'a> Checker<'a> {
    pub(super) fn dimensions(&mut self, declaration: Node<'a>, id: DeclId) {
        let name = self.model[id].name.text();
        if self.model.entity(id).is_none() {
            let own = Subject::unit(name.trim_end_matches("_dimensions"))
                .or_else(|| Subject::quantity(name));
            let (findings, statements) = (self.report.findings.len(), self.report.statements.len());
            self.vectors(declaration, own.as_slice());
            if declaration.kind() != Kind::Constant {
                self.weigh_table(findings, statements);
            }
            return;
        }
        // The entity's own name comes last in this order, and its nearest supertypes just before.
        let lineage = self.model.inheritance_order(id).into_iter().rev();
        let quantities =
            lineage.filter_map(|it| Some((it, Subject::quantity(self.model[it].name.text())?)));
        let Some((source, subject)) = quantities
            .min_by_key(|&(it, _)| it == id && self.model[it].name.folded().starts_with("si_"))
        else {
            return;
        };
        let lines = ast::EntityDecl(declaration).attributes().filter(|_| source == id);
        for line in lines.filter(|it| it.value().is_some()) {
            let mut names = line.names().filter_map(ast::AttributeName::token);
            if names.any(|it| it.text().eq_ignore_ascii_case("dimensions")) {
                self.vectors(line.0, &[subject]);
            }
        }
        for rule in declaration.domain_rules() {
            let mut exponents = Vec::new();
            rule.condition()
                .into_iter()
                .for_each(|it| self.demands(it, subject, source, &mut exponents));
            if let Some(range) = exponents.iter().map(|it| it.1.range()).reduce(TextRange::cover) {
                self.compare(range, subject, &exponents, true);
            }
        }
    }

    /// An algorithm shows that it gives units their own dimensions, and not their inverses or the
    /// like, by being right for some. Takes what it added to the report from these indices on.
    fn weigh_table(&mut self, findings: usize, statements: usize) {
        let rows = &self.report.statements[statements..];
        if rows.iter().any(|it| it.is_right && it.subject.exponents() != [0.0; 7]) {
            return;
        }
        if self.report.findings.len() - findings > 2 {
            self.report.findings.truncate(findings);
            self.report.statements.truncate(statements);
        }
        let fixes = self.report.findings[findings..].iter_mut().flat_map(|it| &mut it.fixes);
        fixes.for_each(|fix| fix.safe = false);
    }

    /// Whether an operand reads only what is the unit's own, and not some other unit that it has.
    fn is_about_self(&self, operand: Expr) -> bool {
        let element = operand.element();
        let mut tokens = element.all_tokens();
        let is_inherited = |name| {
            self.frame.entity.is_some_and(|it| !self.model.attributes_named(it, name).is_empty())
        };
        tokens.all(|token| {
            let name = || Name::of(token);
            let is_attribute = token.kind() == Kind::Member
                || (token.kind() == Kind::Ident && is_inherited(name()));
            !is_attribute
                || exponent_index(name().text()).is_some()
                || matches!(name().folded(), "dimensions" | "name" | "unit_component")
        })
    }

    /// Checks the equations that a rule of a unit entity demands, and collects single exponents.
    fn demands(
        &mut self,
        condition: Expr<'a>,
        subject: Subject,
        source: DeclId,
        exponents: &mut Vec<Written<'a>>,
    ) {
        let Expr::Binary(chain) = condition.unparenthesised() else { return };
        let operands: Vec<Expr> = chain.operands().map(Expr::unparenthesised).collect();
        match (chain.operator(), &operands[..]) {
            (Kind::AndKw, _) => {
                operands.iter().for_each(|&it| self.demands(it, subject, source, exponents))
            }
            (Kind::Eq | Kind::Same, &[left, right]) => {
                for (one, other) in [(left, right), (right, left)] {
                    // A call may be the vector, and then the other side is what it is said of.
                    let is_value = matches!(one, Expr::Call(_));
                    if !self.is_about_self(if is_value { other } else { one }) {
                        continue;
                    }
                    let attribute = last_name(one).map(|it| it.word());
                    if let Some((index, value)) =
                        attribute.as_deref().and_then(exponent_index).zip(other.number())
                    {
                        exponents.push((index, other, value));
                    } else if attribute.is_some_and(|it| it.eq_ignore_ascii_case("name")) {
                        self.unit_name(other, subject, source, Code::WrongUnitName);
                    } else if let Expr::Call(call) = one {
                        self.vector(call, &[subject]);
                        if let [unit] = call.arguments().collect::<Vec<_>>()[..] {
                            self.unit_name(unit, subject, source, Code::WrongDimensions);
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn unit_name(&mut self, unit: Expr, subject: Subject, source: DeclId, code: Code) {
        let Some((token, named)) =
            last_name(unit).and_then(|it| Some((it, Subject::unit(&it.word())?)))
        else {
            return;
        };
        let is_right = named.exponents() == subject.exponents();
        self.report.statements.push(Statement { subject, range: token.range(), is_right });
        if is_right {
            return;
        }
        let right = subject.dimension().units.first();
        let owner = self.model[source].name;
        let mut message = format!("{named} is no unit of {subject}, which `{owner}` measures");
        message.extend(right.map(|right| format!("; that is the {right}")));
        let mut finding = Finding::new(code, token.range(), message);
        let item = right
            .map(|right| in_case_of(token.text(), &right.replace(' ', "_").to_ascii_uppercase()));
        let item = item.filter(|item| !self.model.items_anywhere(Name::new(item)).is_empty());
        finding.fixes.extend(item.map(|item| Fix::write(token.range(), &item, false)));
        self.add(finding);
    }

    /// Checks every vector below a node. `subjects` is what the enclosing text is about.
    fn vectors(&mut self, node: Node<'a>, subjects: &[Subject]) {
        if let Some(call) = ast::Call::from_node(node) {
            self.vector(call, subjects);
        }
        let (about, mut applies) = match node.kind() {
            Kind::CaseAction => {
                (ast::CaseAction(node).labels().flat_map(subjects_in).collect(), true)
            }
            Kind::IfStmt => {
                (ast::IfStmt(node).condition().map(subjects_in).unwrap_or_default(), true)
            }
            _ => (Vec::new(), false),
        };
        applies &= !about.is_empty();
        for child in node.children() {
            match child {
                Element::Token(token) => applies &= token.kind() != Kind::ElseKw,
                Element::Node(inner) if applies => self.vectors(inner, &about),
                // A nested declaration gets a walk of its own.
                Element::Node(inner) if ast::Item::from_node(inner).is_none() => {
                    self.vectors(inner, subjects)
                }
                Element::Node(_) => {}
            }
        }
    }

    fn vector(&mut self, call: ast::Call<'a>, subjects: &[Subject]) {
        let numbers =
            call.arguments().enumerate().map(|(index, it)| Some((index, it, it.number()?)));
        let Some(exponents) =
            numbers.collect::<Option<Vec<Written>>>().filter(|it| it.len() == BASES.len())
        else {
            return;
        };
        if subjects.is_empty() || !call.callee().is_some_and(|callee| self.builds_exponents(callee))
        {
            return;
        }
        let is_stated =
            |subject: &&Subject| exponents.iter().all(|it| subject.exponents()[it.0] == it.2);
        let subject = subjects.iter().find(|it| !is_stated(it)).unwrap_or(&subjects[0]);
        let is_shared = subjects.iter().any(|it| it.exponents() != subject.exponents());
        self.compare(call.0.range(), *subject, &exponents, !is_shared);
    }

    fn builds_exponents(&self, callee: Token) -> bool {
        let name = Name::of(callee);
        match self.model.lookup_within(self.schema, self.within, name).decl() {
            Some(entity) if self.model.entity(entity).is_some() => {
                let attributes = self.model.constructor_attributes(entity);
                let indices: Vec<_> = attributes.map(|it| exponent_index(it.name.text())).collect();
                let is_named_so =
                    name.folded().contains("exponents") && indices.iter().all(Option::is_none);
                is_named_so || indices.into_iter().eq((0..BASES.len()).map(Some))
            }
            _ => name.folded().replace('_', "").ends_with("dimensionalexponents"),
        }
    }

    fn compare(
        &mut self,
        range: TextRange,
        subject: Subject,
        exponents: &[Written],
        is_sure: bool,
    ) {
        let right = subject.exponents();
        let wrong: Vec<&Written> = exponents.iter().filter(|it| right[it.0] != it.2).collect();
        let range = match wrong[..] {
            [only]
                if exponents.len() < BASES.len()
                    || !range.contains(only.1.range().end())
                    || self.frame.entity.is_some() =>
            {
                only.1.range()
            }
            _ => range,
        };
        self.report.statements.push(Statement { subject, range, is_right: wrong.is_empty() });
        if wrong.is_empty() {
            return;
        }
        let faults = wrong.iter().map(|&&(index, _, value)| {
            format!("{} exponent of {}, not {value}", super::names::one(BASES[index]), right[index])
        });
        let message = format!("{subject} has {}", faults.collect::<Vec<_>>().join(", and "));
        let edits = wrong.iter().map(|&&(index, literal, _)| {
            let text = literal.element().text();
            let point = [".", ".0"]
                .into_iter()
                .find(|it| text.ends_with(it))
                .unwrap_or(if text.contains('.') { ".0" } else { "" });
            Edit::replace(literal.range(), format!("{}{point}", right[index]))
        });
        let title = format!("Write the exponents ({})", right.map(|it| it.to_string()).join(", "));
        let fix = Fix { title, safe: is_sure, edits: edits.collect() };
        self.add(Finding::new(Code::WrongDimensions, range, message).fix(fix));
    }
}

fn last_name(expr: Expr) -> Option<Token> {
    match expr {
        Expr::Name(name) => Some(name),
        Expr::Path(path) if let Some(Qualifier::Attribute(name)) = path.qualifiers().last() => {
            Some(name)
        }
        _ => None,
    }
}

/// The units or quantities that a CASE label is, or that a condition holds for.
fn subjects_in(expr: Expr) -> Vec<Subject> {
    let named = |name: &str| Subject::unit(name).or_else(|| Subject::quantity(name));
    match expr.unparenthesised() {
        Expr::Literal(token) if token.kind() == Kind::String => token
            .string_content()
            .0
            .rsplit('.')
            .next()
            .and_then(Subject::quantity)
            .into_iter()
            .collect(),
        Expr::Binary(chain) => match chain.operator() {
            Kind::Plus => {
                let parts = chain
                    .operands()
                    .filter_map(|it| Some(it.element().token()?.string_content().0));
                parts
                    .collect::<String>()
                    .rsplit('.')
                    .next()
                    .and_then(Subject::quantity)
                    .into_iter()
                    .collect()
            }
            Kind::InKw | Kind::Eq | Kind::AndKw | Kind::OrKw => {
                // In `length_unit = x` the left side is as likely a variable, so only strings count there.
                let is_comparison = chain.operator().is_relation();
                let operands = chain
                    .operands()
                    .enumerate()
                    .filter(|(at, it)| !is_comparison || *at > 0 || last_name(*it).is_none());
                operands.flat_map(|(_, operand)| subjects_in(operand)).collect()
            }
            _ => Vec::new(),
        },
        Expr::Aggregate(set) => {
            set.elements().flat_map(|(element, _)| subjects_in(element)).collect()
        }
        other => last_name(other).and_then(|name| named(&name.word())).into_iter().collect(),
    }
}

//! Turns a parser's tokens and spans into green nodes, putting the trivia back between them.

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::lexer::{Lexeme, Lexer, is_space};
use crate::parser::Span;
use crate::{Kind, SyntaxError, slips};

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;

const CACHE_SLOTS: usize = 1 << 12;
const LONGEST_CACHED: usize = 96;

/// Shares equal tokens through a direct-mapped cache. Unlike rowan's own builder it does not hash
/// nodes, which costs more time than their sharing saves.
pub(crate) struct Builder {
    cache: Vec<Option<GreenToken>>,
    stack: Vec<Green>,
    /// For each token pushed, its place on `stack` while no finished node has taken it.
    places: Vec<u32>,
}

impl Builder {
    /// A builder for about `length` bytes of text.
    pub(crate) fn new(length: usize) -> Builder {
        let slots = (length / 8).clamp(64, CACHE_SLOTS).next_power_of_two();
        Builder { cache: vec![None; slots], stack: Vec::new(), places: Vec::new() }
    }

    /// The elements for `text[..end]`: leading trivia, then the item if there is one.
    pub(crate) fn build(
        &mut self,
        text: &str,
        tokens: &[Lexeme],
        spans: &[Span],
        errors: &mut Vec<SyntaxError>,
    ) -> Vec<Green> {
        self.places.clear();
        let mut offset = 0;
        for span in spans {
            for &token in &tokens[self.places.len().min(span.end as usize)..span.end as usize] {
                self.gap(&text[..token.start as usize], offset, errors);
                self.places.push(self.stack.len() as u32);
                self.token(token.kind, &text[token.range()]);
                if token.slip {
                    errors.push(slips::report(token, text));
                }
                offset = token.end as usize;
            }
            let children = self.stack.drain(self.places[span.first as usize] as usize..);
            let node = GreenNode::new(span.kind.into(), children);
            self.stack.push(node.into());
        }
        self.gap(text, offset, errors);
        self.stack.drain(..).collect()
    }

    /// Pushes `text[start..]`, which the grammar did not see.
    #[inline]
    fn gap(&mut self, text: &str, start: usize, errors: &mut Vec<SyntaxError>) {
        let gap = &text[start..];
        if gap.is_empty() {
            return;
        }
        if gap.bytes().all(is_space) {
            return self.token(Kind::Whitespace, gap);
        }
        let mut lexer = Lexer::new(text, start);
        while lexer.position < text.len() {
            let lexeme = lexer.next();
            let kind = if lexeme.kind.is_trivia() { lexeme.kind } else { Kind::Skipped };
            if lexeme.slip && kind != Kind::Skipped {
                errors.push(slips::report(lexeme, text));
            }
            self.token(kind, &text[lexeme.range()]);
        }
    }

    #[inline]
    fn token(&mut self, kind: Kind, text: &str) {
        let raw = kind.into();
        let token = if text.len() > LONGEST_CACHED {
            GreenToken::new(raw, text)
        } else {
            let slot = hash(kind, text.as_bytes()) & (self.cache.len() - 1);
            match &mut self.cache[slot] {
                Some(token) if token.kind() == raw && token.text() == text => token.clone(),
                slot => slot.insert(GreenToken::new(raw, text)).clone(),
            }
        };
        self.stack.push(token.into());
    }
}

/// Reads only the ends of the text: a collision costs one allocation.
#[inline]
fn hash(kind: Kind, text: &[u8]) -> usize {
    let ends = match (text.first_chunk(), text.last_chunk()) {
        (Some(&head), Some(&tail)) => u64::from_le_bytes(head) ^ u64::from_be_bytes(tail),
        _ => text.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let seed = (kind as u64) << 56 | (text.len() as u64) << 48;
    let mixed = (ends ^ seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
}

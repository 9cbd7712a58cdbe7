//! Shares equal green tokens, through direct-mapped caches.

use std::ops::Range;

use rowan::GreenToken;

use crate::Kind;

const SLOTS: usize = 1 << 13;
const LONGEST_SHARED: usize = 96;

/// The kind and length of a token, and its first and last eight bytes: all of a short one.
#[derive(Clone, Copy, PartialEq)]
struct Key([u64; 3]);

pub(crate) struct TokenCache {
    /// Tokens of one byte, which are half of all, by that byte.
    singles: Box<[Option<(Kind, GreenToken)>; 256]>,
    slots: Box<[Option<(Key, GreenToken)>]>,
}

impl Default for TokenCache {
    fn default() -> Self {
        TokenCache { singles: Box::new([const { None }; 256]), slots: vec![None; SLOTS].into() }
    }
}

impl TokenCache {
    /// The token for a part of `text`.
    #[inline(always)]
    pub(crate) fn get(&mut self, kind: Kind, text: &str, part: Range<usize>) -> GreenToken {
        let &[byte] = &text.as_bytes()[part.clone()] else { return self.longer(kind, text, part) };
        match &mut self.singles[usize::from(byte)] {
            Some((known, token)) if *known == kind => token.clone(),
            slot => slot.insert((kind, fresh(kind, text, part))).1.clone(),
        }
    }

    fn longer(&mut self, kind: Kind, text: &str, part: Range<usize>) -> GreenToken {
        let (rest, length) = (&text.as_bytes()[part.start..], part.len());
        let (Some(&head), 1..=LONGEST_SHARED) = (rest.first_chunk(), length) else {
            return fresh(kind, text, part);
        };
        let own = &rest[..length];
        let head = u64::from_le_bytes(head) & u64::MAX >> (8 * (8 - length.min(8)));
        let tail = own.last_chunk().map_or(0, |&tail| u64::from_be_bytes(tail));
        let key = Key([head, tail, (kind as u64) << 56 | (length as u64) << 48]);
        let mixed = (head ^ tail ^ key.0[2]).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        match &mut self.slots[hash as usize % SLOTS] {
            Some((known, token))
                if *known == key && (length <= 16 || token.text().as_bytes() == own) =>
            {
                token.clone()
            }
            slot => slot.insert((key, fresh(kind, text, part))).1.clone(),
        }
    }
}

#[inline(never)]
fn fresh(kind: Kind, text: &str, part: Range<usize>) -> GreenToken {
    GreenToken::new(kind.into(), &text[part])
}

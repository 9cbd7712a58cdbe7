//! Shares equal green tokens, through a direct-mapped cache.

use rowan::GreenToken;

use crate::Kind;

const SLOTS: usize = 1 << 13;
const LONGEST_SHARED: usize = 96;

/// The kind and length of a token, and its first and last eight bytes: all of a short one.
#[derive(Clone, Copy, PartialEq)]
struct Key([u64; 3]);

pub(crate) struct TokenCache {
    slots: Box<[Option<(Key, GreenToken)>]>,
}

impl Default for TokenCache {
    fn default() -> Self {
        TokenCache { slots: vec![None; SLOTS].into() }
    }
}

impl TokenCache {
    /// The token for `text[start..end]`.
    #[inline]
    pub(crate) fn get(&mut self, kind: Kind, text: &str, start: usize, end: usize) -> GreenToken {
        let (own, length) = (&text[start..end], end - start);
        let Some(&head) =
            text.as_bytes()[start..].first_chunk().filter(|_| length <= LONGEST_SHARED)
        else {
            return GreenToken::new(kind.into(), own);
        };
        let head = u64::from_le_bytes(head) & !u64::MAX.unbounded_shl(8 * length as u32);
        let tail = own.as_bytes().last_chunk().map_or(0, |&tail| u64::from_be_bytes(tail));
        let key = Key([head, tail, (kind as u64) << 56 | (length as u64) << 48]);
        let mixed = (head ^ tail ^ key.0[2]).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        match &mut self.slots[hash as usize % SLOTS] {
            Some((known, token)) if *known == key && (length <= 16 || token.text() == own) => {
                token.clone()
            }
            slot => slot.insert((key, GreenToken::new(kind.into(), own))).1.clone(),
        }
    }
}

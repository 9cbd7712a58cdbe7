//! Measures runs of bytes eight at a time. A loop over single bytes mispredicts at every run's end.

const ONES: u64 = u64::MAX / 0xff;
const HIGH: u64 = ONES * 0x80;

/// Old files end in NUL or Ctrl-Z.
pub(crate) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0 | 0x1a)
}

/// Sets the high bit of each byte that is from `low` to `high`, which are ASCII.
#[inline]
fn between(word: u64, low: u8, high: u8) -> u64 {
    let ascii = word & !HIGH;
    let reaches_low = ascii + ONES * u64::from(0x80 - low);
    let passes_high = ascii + ONES * u64::from(0x7f - high);
    reaches_low & !passes_high & !word & HIGH
}

#[inline]
fn run(bytes: &[u8], marks: impl Fn(u64) -> u64) -> usize {
    let length_in =
        |chunk| ((!marks(u64::from_le_bytes(chunk)) & HIGH).trailing_zeros() / 8) as usize;
    let (chunks, rest) = bytes.as_chunks();
    for (index, &chunk) in chunks.iter().enumerate() {
        let length = length_in(chunk);
        if length < 8 {
            return index * 8 + length;
        }
    }
    let mut last = [0xff; 8];
    last[..rest.len()].copy_from_slice(rest);
    chunks.len() * 8 + length_in(last)
}

/// How many letters, digits and underscores `bytes` starts with.
#[inline]
pub(crate) fn word_length(bytes: &[u8]) -> usize {
    run(bytes, |it| {
        between(it | (ONES * 0x20), b'a', b'z') | between(it, b'0', b'9') | between(it, b'_', b'_')
    })
}

/// Whether a text is a letter followed by letters, digits and underscores.
#[inline]
pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && word_length(text.as_bytes()) == text.len()
}

/// How much white space `bytes` starts with.
#[inline(always)]
pub(crate) fn space_length(bytes: &[u8]) -> usize {
    match *bytes {
        [b'!'..=0xff, ..] => 0,
        [b' ', b'!'..=0xff, ..] => 1,
        _ => longer_space(bytes),
    }
}

fn longer_space(bytes: &[u8]) -> usize {
    let common = run(bytes, |it| between(it, b' ', b' ') | between(it, b'\t', b'\r'));
    common + bytes[common..].iter().take_while(|&&byte| is_space(byte)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_at_every_place_ends_a_run_or_not_as_it_should() {
        for (byte, at) in (0..=255u8).flat_map(|byte| (0..20).map(move |at| (byte, at))) {
            let with = |filler| [vec![filler; at], vec![byte], vec![filler; 19 - at]].concat();
            let is_word = byte.is_ascii_alphanumeric() || byte == b'_';
            assert_eq!(word_length(&with(b'z')), if is_word { 20 } else { at });
            assert_eq!(space_length(&with(b' ')), if is_space(byte) { 20 } else { at });
        }
    }
}

//! Searches over the short runs between markup, sixteen bytes at a time.
//!
//! Most runs are under 32 bytes, where a call to memchr costs more than the search. `wide` gives
//! SSE2 or NEON inline, and plain integers elsewhere. Long runs go to memchr, which picks the
//! widest vectors at run time.

use wide::u8x16;

use super::chars::is_space;

/// The first of three bytes at or after `from`, else the length.
#[inline(always)]
pub fn any_of(bytes: &[u8], from: usize, [a, b, c]: [u8; 3]) -> usize {
    let mut at = from;
    for _ in 0..8 {
        let Some(&chunk) = bytes[at..].first_chunk::<16>() else { break };
        let chunk = u8x16::new(chunk);
        let is = |byte| chunk.cmp_eq(u8x16::splat(byte));
        let found = (is(a) | is(b) | is(c)).move_mask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
    }
    memchr::memchr3(a, b, c, &bytes[at..]).map_or(bytes.len(), |found| at + found)
}

/// Where a name in a tag must have ended. What lies before is checked once for each distinct name.
#[inline(always)]
pub fn name_end(bytes: &[u8], from: usize) -> usize {
    let mut at = from;
    while let Some(&chunk) = bytes[at..].first_chunk::<16>() {
        let chunk = u8x16::new(chunk);
        let is = |byte| chunk.cmp_eq(u8x16::splat(byte));
        let space = chunk.min(u8x16::splat(b' ')).cmp_eq(chunk);
        let found = (space | is(b'>') | is(b'/') | is(b'=')).move_mask();
        if found != 0 {
            return at + found.trailing_zeros() as usize;
        }
        at += 16;
    }
    let ends = |&byte: &u8| byte <= b' ' || matches!(byte, b'>' | b'/' | b'=');
    bytes[at..].iter().position(ends).map_or(bytes.len(), |found| at + found)
}

#[inline(always)]
pub fn space_end(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(|&byte| byte <= b' ' && is_space(byte)) {
        at += 1;
    }
    at
}

/// The first sixteen bytes of `bytes[at..at + length]`, padded with zeros.
#[inline(always)]
pub fn head(bytes: &[u8], at: usize, length: usize) -> u128 {
    const MASKS: [u128; 17] = {
        let mut masks = [u128::MAX; 17];
        let mut length = 0;
        while length < 16 {
            masks[length] = (1 << (8 * length)) - 1;
            length += 1;
        }
        masks
    };
    let chunk = bytes[at..].first_chunk::<16>().copied().unwrap_or_else(|| {
        let mut padded = [0; 16];
        padded[..bytes.len() - at].copy_from_slice(&bytes[at..]);
        padded
    });
    u128::from_le_bytes(chunk) & MASKS[length.min(16)]
}

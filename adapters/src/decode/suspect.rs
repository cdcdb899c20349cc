//! One vectorised pass that finds whether XML text holds a CR or a forbidden character.

use crate::xml::is_xml_char;

const BLOCK: usize = 256;

/// Whether `bytes` holds a CR or a character that XML forbids.
pub fn any(bytes: &[u8]) -> bool {
    scan(bytes, b'\n')
}

pub fn first_forbidden(text: &str) -> Option<(usize, char)> {
    scan(text.as_bytes(), b'\r').then(|| text.char_indices().find(|&(_, c)| !is_xml_char(c)))?
}

fn scan(bytes: &[u8], also_allowed: u8) -> bool {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2, which is all that the function asks.
        return unsafe { scan_avx2(bytes, also_allowed) };
    }
    scan_portable(bytes, also_allowed)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn scan_avx2(bytes: &[u8], also_allowed: u8) -> bool {
    scan_portable(bytes, also_allowed)
}

/// Written without branches inside a block, so that the compiler vectorises it.
#[inline(always)]
fn scan_portable(mut bytes: &[u8], also_allowed: u8) -> bool {
    let is_control = |byte: u8| (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != also_allowed);
    // U+FFFE and U+FFFF are EF BF BE and EF BF BF.
    let is_found = |rest: &[u8]| is_control(rest[0]) || matches!(rest, [0xEF, 0xBF, 0xBE | 0xBF, ..]);
    while let Some(block) = bytes.first_chunk::<{ BLOCK + 1 }>() {
        let mut is_suspect = 0;
        for at in 0..BLOCK {
            is_suspect |= u8::from(is_control(block[at]) | (block[at] == 0xEF) & (block[at + 1] == 0xBF));
        }
        if is_suspect != 0 && (0..BLOCK).any(|at| is_found(&bytes[at..])) {
            return true;
        }
        bytes = &bytes[BLOCK..];
    }
    (0..bytes.len()).any(|at| is_found(&bytes[at..]))
}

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
    // U+FFFE and U+FFFF are EF BF BE and EF BF BF.
    let is_suspect = |[byte, second, third]: [u8; 3]| {
        (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != also_allowed)
            | (byte == 0xEF) & (second == 0xBF) & (third | 1 == 0xBF)
    };
    while let Some(block) = bytes.first_chunk::<{ BLOCK + 2 }>() {
        let mut found = 0;
        for at in 0..BLOCK {
            found |= u8::from(is_suspect([block[at], block[at + 1], block[at + 2]]));
        }
        if found != 0 {
            return true;
        }
        bytes = &bytes[BLOCK..];
    }
    (0..bytes.len()).any(|at| is_suspect([0, 1, 2].map(|ahead| bytes.get(at + ahead).copied().unwrap_or(0))))
}

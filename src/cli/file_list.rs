//! The list that `--files-from` reads: paths, one a line or separated by NUL.

use std::path::{Path, PathBuf};

use crate::search::path_from;

pub fn paths(bytes: &[u8]) -> Vec<PathBuf> {
    let converted = as_utf16(bytes);
    let bytes = converted.as_ref().map_or(bytes, String::as_bytes);
    let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    let separator = if bytes.contains(&0) { 0 } else { b'\n' };
    let names = bytes.split(|&byte| byte == separator);
    let names = names.map(|name| name.strip_suffix(b"\r").filter(|_| separator != 0).unwrap_or(name));
    names.filter(|name| !name.is_empty()).map(path_from).collect()
}

/// PowerShell's `>` writes UTF-16. Without a mark, `a␀b␀` may as well be two names, so such a list
/// must also have a line end, or start with a path that exists.
fn as_utf16(bytes: &[u8]) -> Option<String> {
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    [u16::from_le_bytes, u16::from_be_bytes].into_iter().find_map(|unit| {
        let text: String =
            char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()?;
        let first = text.split('\0').next().unwrap_or_default();
        let is_evident = || text.contains('\n') || (first.len() > 1 && Path::new(first).exists());
        (text.starts_with('\u{FEFF}') || (bytes.contains(&0) && is_evident())).then_some(text)
    })
}

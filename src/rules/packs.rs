//! The rule packs that are built into the binary.

macro_rules! packs {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../queries/", $name, ".toml")))),*] };
}

/// Each pack's name and text.
pub const PACKS: &[(&str, &str)] = packs!("android" "go" "javascript" "maven" "python" "rust" "svg");

pub fn find(name: &str) -> Option<&'static str> {
    let name = if name == "typescript" { "javascript" } else { name };
    PACKS.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

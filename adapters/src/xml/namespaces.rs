//! The constraints of Namespaces in XML 1.0, which only `--strict` checks.

use foldhash::HashSet;

use super::chars::{is_name_start, split_prefix};
use super::names::{Names, XML_URI};
use crate::Flaw;

const XMLNS_URI: &str = "http://www.w3.org/2000/xmlns/";

/// `name` is `xmlns`, or that with a prefix to declare.
pub fn check_binding(name: &str, uri: &str) -> Result<(), String> {
    check_shape(name)?;
    match (name.strip_prefix("xmlns:"), uri) {
        (Some("xml"), XML_URI) => Ok(()),
        (Some(reserved @ ("xml" | "xmlns")), _) => {
            Err(format!("the prefix `{reserved}` is reserved, and cannot be bound anew"))
        }
        (_, XML_URI | XMLNS_URI) => Err(format!("the namespace `{uri}` is reserved for its own prefix")),
        (Some(prefix), "") => Err(format!("the prefix `{prefix}` cannot be bound to an empty name")),
        _ => Ok(()),
    }
}

fn check_shape(name: &str) -> Result<(), String> {
    match !name.contains(':') || split_prefix(name).is_some_and(|(_, local)| local.starts_with(is_name_start))
    {
        true => Ok(()),
        false => Err(format!("`{name}` is not a prefix and a name with one colon between them")),
    }
}

/// The element and its attributes come as their names and offsets, without the declarations.
pub fn check_tag(
    names: &Names,
    element: (u32, usize),
    attributes: impl Iterator<Item = (u32, usize)>,
) -> Result<(), Flaw> {
    let expanded = |(name, at): (u32, usize)| {
        let name = &names.entries[name as usize];
        check_shape(&name.text).map_err(|cause| Flaw::new(at, cause))?;
        let Some((_, local)) = split_prefix(&name.text) else { return Ok(None) };
        let unbound = || Flaw::new(at, format!("the prefix of `{}` is not declared", name.text));
        names.namespace(name).map(|namespace| Some((namespace, local))).ok_or_else(unbound)
    };
    expanded(element)?;
    let mut seen = HashSet::default();
    for attribute in attributes {
        if let Some((namespace, local)) = expanded(attribute)?
            && !seen.insert((namespace, local))
        {
            return Err(Flaw::new(
                attribute.1,
                format!("the attribute `{local}` appears twice in one namespace"),
            ));
        }
    }
    Ok(())
}

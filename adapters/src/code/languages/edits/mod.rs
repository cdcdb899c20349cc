//! What rewriting must know of the languages whose grammars take more than they do.
//!
//! benches/judge_code.py checks these tables against each language's own parser.

pub mod c_family;
pub mod csharp;
pub mod ecmascript;
pub mod go;
pub mod java;
pub mod php;
pub mod python;
pub mod ruby;
pub mod rust;

use crate::code::precedence::{Level, Place, Precedence};
use crate::code::rewriting::{Ban, Chains, Edge, Markup, Recast, Rewriting};
use crate::code::{Site, covers, listed};

const BINARY: &str = "binary_expression";

/// Whether no operand of `list` that `is_late` is followed by one that is not.
fn comes_last(list: Site<'_>, is_late: impl Fn(Site<'_>) -> bool) -> bool {
    list.operands().skip_while(|&it| !is_late(it)).all(&is_late)
}

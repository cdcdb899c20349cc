//! Refuses a very long shell pipeline with a syntax error before the parser meets it.
//!
//! The grammar keeps two readings of each stage open, and recovery copies them all within one step,
//! where no budget can stop it: 10,000 stages take 800 MB.

use super::budget::Run;
use crate::Flaw;

const MAX_STAGES: usize = 3000;
const STAGES_A_PART: usize = 500;

/// The offsets of the `|` in each line that has too many. A line goes on after `|` or `\`.
fn long_chains(text: &str) -> Vec<Vec<usize>> {
    let bytes = text.as_bytes();
    let (mut chains, mut chain) = (Vec::new(), Vec::new());
    for at in memchr::memchr2_iter(b'|', b'\n', bytes).chain([bytes.len()]) {
        if bytes.get(at) == Some(&b'|') {
            chain.extend((!text[..at].ends_with('|') && !text[at + 1..].starts_with('|')).then_some(at));
        } else if at == bytes.len() || !text[..at].trim_end_matches([' ', '\t']).ends_with(['|', '\\']) {
            chains.extend(Some(std::mem::take(&mut chain)).filter(|chain| chain.len() > MAX_STAGES));
        }
    }
    chains
}

/// Tries the text with its long chains cut into short ones, which shows whether they are pipelines
/// (and not a regex in a string), and whether there is an error.
pub(super) fn refuse_broken(run: Run<'_>, parser: &mut tree_sitter::Parser) -> Result<(), Flaw> {
    let chains = long_chains(run.text);
    if chains.is_empty() {
        return Ok(());
    }
    let mut text = run.text.to_owned();
    for &at in chains.iter().flat_map(|chain| chain.iter().step_by(STAGES_A_PART).skip(1)) {
        text.replace_range(at..at + 1, ";");
    }
    let Some(tree) = Run { text: &text, old: None, recovers: true, ..run }.on(parser)? else { return Ok(()) };
    let root = tree.root_node();
    let is_operator =
        |&at: &usize| root.descendant_for_byte_range(at, at + 1).is_some_and(|node| node.kind() == "|");
    match chains.iter().find(|chain| {
        root.has_error() && is_operator(&chain[chain.len() / 2 / STAGES_A_PART * STAGES_A_PART + 1])
    }) {
        Some(chain) => Err(Flaw::new(
            chain[0],
            format!(
                "the parser's budget of memory does not allow a pipeline of over {MAX_STAGES} stages in a file with a syntax error"
            ),
        )),
        None => Ok(()),
    }
}

use super::*;

pub static LANGUAGE: Language = Language {
    name: "elixir",
    extensions: "ex exs",
    shebangs: "elixir",
    grammar: || tree_sitter_elixir::LANGUAGE.into(),
    surface: Surface {
        texts: "quoted_content escape_sequence",
        strings: "string charlist sigil quoted_atom quoted_keyword",
        // Its text ends with the space after the colon.
        prose: "keyword",
        blocks: "*block",
        bodies: "source body",
        identifiers: "identifier",
        literals: &[Quote::block("\"\"\"", QuoteStyle::Holding("#{")), Quote::block("\"", QuoteStyle::Holding("#{"))],
        ..Surface::SCRIPT
    },
    literal_tokens: true,
    mends: mend::elixir::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::entry("f(", ")\n", "pair keywords"),
            Context::fallback("f do\n", "\nend\n"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("?: x"), Filler::anywhere("? -> x"), Filler::anywhere("^")],
        reserved: "else rescue catch after",
        expressions: "call *_operator access_call identifier alias atom string integer list map tuple",
        statements: "call binary_operator",
        lookalikes: Lookalikes { kinds: "arguments", ..Lookalikes::NONE },
        unordered: Parts(&[("keywords", "_"), ("map_content", "binary_operator+=>")]),
        optional: Parts(&[("call", "do_block"), ("arguments", "when right: value:"), ("do_block", "else_block rescue_block catch_block after_block")]),
        completions: &[],
        parentheses: "",
        ..Snippets::PLAIN
    },
    ..Language::GUEST
};

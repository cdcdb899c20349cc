use super::*;

pub static LANGUAGE: Language = Language {
    name: "haskell",
    extensions: "hs hs-boot",
    shebangs: "runghc runhaskell",
    grammar: || tree_sitter_haskell::LANGUAGE.into(),
    scanner_limit: Some(ScannerLimit { holds: is_saved, cause: "the grammar cannot hold this many blocks within one another" }),
    surface: Surface {
        line_comments: &["-- "],
        block_comments: BlockComments::Nested,
        block_marks: ("{- ", "-}"),
        line_ends: LineEnds::EndStatements,
        comments: "comment haddock",
        extras: "pragma cpp",
        texts: "quasiquote_body",
        blocks: "do",
        bodies: "haskell imports *declarations local_binds alternatives",
        statements: "",
        identifiers: "variable constructor name",
        literals: &[Quote::line("\"", QuoteStyle::Escaped)],
        ..Surface::BRACES
    },
    mends: mend::haskell::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::always("x = (", ")\n"),
            Context::statements("", "\n"),
            Context::always("x :: ", "\n"),
            Context::always("x (", ") = y\n"),
            Context::fallback("x = do\n ", "\n"),
            Context::fallback("x = case y of\n ", "\n"),
            Context::entry("x = y { ", " }\n", "field_update"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("^"), Filler::anywhere("? = x"), Filler::anywhere("? -> x")],
        dollars: Dollars::Operator(")]'"),
        expressions: "apply infix lambda conditional case do list tuple record variable literal",
        lookalikes: Lookalikes { kinds: "patterns type_params import_list exports", ..Lookalikes::NONE },
        unordered: Parts(&[("record", "field:"), ("import_list exports fields", "_")]),
        optional: Parts(&[
            ("function bind alternative", "where binds:"),
            ("data_type newtype", "deriving:"),
            ("data_type newtype type_synonym class", "patterns:"),
            ("data_type newtype class instance", "context: forall:"),
            ("import", "qualified as alias: hiding names:"),
        ]),
        heads: Parts(&[("case", "of alternatives:"), ("class instance", "where"), ("data_type newtype", "=")]),
        completions: &[],
        parentheses: "parens",
        ..Snippets::PLAIN
    },
    ..Language::GUEST
};

use super::*;

pub static LANGUAGE: Language = Language {
    name: "sql",
    extensions: "sql",
    grammar: || tree_sitter_sequel::LANGUAGE.into(),
    surface: Surface {
        line_comments: &["--"],
        comments: "comment marginalia",
        caseless: "keyword_* identifier",
        texts: "",
        blocks: "transaction block",
        bodies: "program",
        statements: "statement",
        identifiers: "",
        literals: &[Quote::block("'", QuoteStyle::Raw), Quote::block("\"", QuoteStyle::Raw)],
        ..Surface::BRACES
    },
    mends: mend::sql::MENDS,
    snippets: Snippets {
        contexts: &[
            Context::statements("", "\n"),
            Context::always("select 1 from t where ", "\n"),
            Context::fallback("select 1 ", "\n"),
            Context::fallback("select 1 from t ", "\n"),
            Context::fallback("create table t (", ")\n"),
        ],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("? = 1"), Filler::parameter("? int")],
        dollars: Dollars::Variables,
        expressions: "*_expression invocation field literal",
        statements: "statement",
        unordered: Parts(&[("update", "assignment"), ("column_definitions", "_")]),
        optional: Parts(&[("relation term", "keyword_as alias:"),
            ("create_* drop_*", "keyword_if keyword_not keyword_exists keyword_or keyword_replace"),
            ("insert", "list+column"),
            ("join", "keyword_left keyword_right keyword_full keyword_inner keyword_outer"),]),
        heads: Parts(&[
            ("from update", "join cross_join lateral_* where group_by window_clause order_by limit"),
            ("statement", "returning"),
            ("create_table insert", "column_definitions keyword_as list keyword_values statement"),
        ]),
        completions: &[" ($$$)", " values ($$$)"],
        ..Snippets::PLAIN
    },
    ..Language::GUEST
};

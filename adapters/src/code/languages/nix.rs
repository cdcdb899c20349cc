use super::*;

pub static LANGUAGE: Language = Language {
    name: "nix",
    extensions: "nix",
    grammar: || tree_sitter_nix::LANGUAGE.into(),
    surface: Surface {
        line_comments: &["#"],
        texts: "*_fragment escape_sequence dollar_escape",
        strings: "*string_expression",
        bodies: "source_code binding_set",
        statements: "",
        literals: &[Quote::block("\"", QuoteStyle::Holding("${"))],
        ..Surface::BRACES
    },
    literal_tokens: true,
    snippets: Snippets {
        contexts: &[Context::always("(", "\n)"), Context::statements("{ ", "; }"), Context::statements("{ ", "\n}")],
        fillers: &[Filler::anywhere("?"), Filler::anywhere("? = x;")],
        dollars: Dollars::InStrings(&["\"", "''"]),
        expressions: "*_expression",
        statements: "binding inherit inherit_from",
        lookalikes: Lookalikes { kinds: "inherited_attrs", ..Lookalikes::NONE },
        unordered: Parts(&[("binding_set formals inherited_attrs", "_")]),
        twins: &[("attrset_expression", "rec_attrset_expression")],
        run_twins: &[("inherit", "inherit_from")],
        flat: "attrpath",
        optional: Parts(&[("rec_attrset_expression", "rec")]),
        completions: &[],
        ..Snippets::PLAIN
    },
    ..Language::GUEST
};

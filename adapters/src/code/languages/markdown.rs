use super::*;

pub static LANGUAGE: Language = Language {
    name: "markdown",
    extensions: "md markdown",
    grammar: || tree_sitter_md::LANGUAGE.into(),
    scanner_limit: Some(ScannerLimit { holds: holds_markdown, cause: "the grammar cannot hold over 253 lists and quotes within one another" }),
    surface: Surface {
        line_comments: &[],
        block_comments: BlockComments::None,
        comments: "block_continuation",
        opaque: "inline pipe_table_cell code_fence_content html_block indented_code_block link_label \
            link_destination link_title language list_marker_* task_list_marker_* pipe_table_delimiter_cell",
        extras: "task_list_marker_checked task_list_marker_unchecked",
        texts: "inline code_fence_content",
        prose: "inline pipe_table_cell list_marker_* block_quote_marker thematic_break html_block",
        bodies: "document",
        statements: "",
        identifiers: "",
        literals: &[],
        ..Surface::BRACES
    },
    mends: mend::markdown::MENDS,
    snippets: Snippets {
        contexts: &[Context::statements("", "\n")],
        dollars: Dollars::Variables,
        catch_alls: "paragraph inline html_block indented_code_block",
        heads: Parts(&[("list_item block_quote", "_")]),
        completions: &[],
        parentheses: "",
        ..Snippets::PLAIN
    },
    rewriting: Rewriting { has_parentheses: false, ..Rewriting::PLAIN },
    ..Language::GUEST
};

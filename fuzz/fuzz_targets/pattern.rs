//! Any text: as a pattern, a snippet or a `.tree` file, it gives hits or an error, and no panic.

#![no_main]

use std::sync::LazyLock;

use treesift::{Pattern, Tree};

static TREES: LazyLock<[Tree; 2]> = LazyLock::new(|| {
    let xml = "<a k='1' xmlns:p='u'>x<b>2</b><p:b k='1'><a/><c/></p:b></a>";
    let term = r#"a { e: b = "1", @k, a { b = "1", c { a } } }"#;
    [Tree::parse(xml, "xml").unwrap(), Tree::parse(term, "tree").unwrap()]
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let patterns = [Pattern::new(text), Ok(Pattern::snippet(text))];
    let own = Tree::parse(text, "tree");
    for pattern in patterns.iter().flatten() {
        for tree in TREES.iter().chain(own.iter().filter(|_| !text.contains('$'))) {
            let hits = pattern.search(tree).unwrap_or_default();
            assert!(hits.is_sorted_by_key(|hit| (hit.vertex().line(), hit.vertex().column())));
        }
    }
});

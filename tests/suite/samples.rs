//! Properties that hold for every language, on the sources in tests/samples.
//!
//! `TREESIFT_SAMPLES=FOLDER` tries snippets and slices on the files in another folder.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fastrand::Rng;
use treesift::{Pattern, Tree, Vertex};
use treesift_adapters::{Kind, code::Parser};

use crate::support::{Sandbox, files_in, project};

fn descendants(vertex: Vertex<'_>) -> Vec<Vertex<'_>> {
    [vertex].into_iter().chain(vertex.children().flat_map(descendants)).collect()
}

fn clean_samples() -> Vec<PathBuf> {
    let mut paths =
        files_in(&std::env::var_os("TREESIFT_SAMPLES").map_or(project("tests/samples"), PathBuf::from));
    paths.retain(|path| Sandbox::new().run(&["--strict", "-c", "_", path.to_str().unwrap()]).status == 0);
    paths
}

fn kind_of(path: &std::path::Path) -> Kind {
    Kind::claiming(path.file_name().unwrap().to_str().unwrap())[0]
}

fn is_expression_or_statement(label: &str) -> bool {
    const OTHERS: &str = "call assignment binary binary_operator boolean_operator comparison_operator subscript lambda \
        list dictionary tuple hash array method_invocation macro_invocation let_declaration lexical_declaration \
        local_variable_declaration short_var_declaration declaration arrow_function composite_literal command pipeline \
        function_item function_definition function_declaration method_declaration if_modifier method jsx_element";
    // Parts of other constructs, whatever their names say.
    const PARTS: [&str; 3] = ["member_binding_expression", "format_expression", "body_statement"];
    if PARTS.contains(&label) {
        return false;
    }
    label.ends_with("_expression")
        || label.ends_with("_statement")
        || OTHERS.split(' ').any(|other| other == label)
}

/// The vertex's source, with whatever would be a hole escaped.
fn as_snippet(vertex: Vertex<'_>, kind: Kind) -> String {
    let has_own_variables = kind.language().unwrap().snippets.own_variables;
    let holes = if has_own_variables {
        r"(^|[^\w$])(\$\$\$|\$[A-Z][A-Z0-9_]*\b|\$_\b)"
    } else {
        r"(^|[^\w$])(\$\$\$|\$[A-Za-z_])"
    };
    regex::Regex::new(holes).unwrap().replace_all(vertex.text(), r"$1\$2").into_owned()
}

#[test]
fn any_expression_or_statement_finds_itself() {
    let (mut failures, mut tried) = (Vec::new(), 0);
    for path in clean_samples() {
        let (tree, kind) = (Tree::read(&path).unwrap(), kind_of(&path));
        let mut vertices = descendants(tree.roots().next().unwrap());

        vertices.retain(|vertex| {
            is_expression_or_statement(vertex.label())
                && (2..2000).contains(&vertex.text().len())
                && vertex.children().next().is_some()
        });
        Rng::with_seed(7).shuffle(&mut vertices);
        for vertex in vertices.into_iter().take(120) {
            let found = Pattern::snippet(&as_snippet(vertex, kind)).search(&tree);
            let is_itself = |hit: &treesift::Hit<'_>| {
                (hit.vertex().line(), hit.vertex().column()) == (vertex.line(), vertex.column())
            };
            if !found.as_ref().is_ok_and(|hits| hits.iter().any(is_itself)) {
                failures.push(format!(
                    "{}: {vertex:?}: {:?} parses: {}",
                    path.display(),
                    vertex.text(),
                    found.is_ok()
                ));
            }
            tried += 1;
        }
    }
    assert!(failures.is_empty() && tried > 500, "{} of {tried}:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn every_language_has_a_clean_sample_whose_kinds_have_their_implied_tokens() {
    let mut seen = BTreeSet::new();
    for path in files_in(&project("tests/samples")) {
        let (language, source) =
            (kind_of(&path).language().unwrap(), std::fs::read_to_string(&path).unwrap());
        let mut parser = Parser::default();
        let parsed = parser.parse(language, &source, None).unwrap();
        assert_eq!(parsed.error, None, "{}", path.display());
        for vertex in parsed.tree.vertices().filter(|&vertex| !parsed.tree.label(vertex).is_token()) {
            let (label, text) = (&parsed.tree.label(vertex).name, parsed.tree.text(vertex));
            assert!(
                language
                    .implied_by(label)
                    .is_none_or(|tokens| tokens.split(' ').any(|token| text.contains(token))),
                "{label}: {text}"
            );
        }
        seen.insert(language.name);
    }
    assert_eq!(seen.len(), treesift_adapters::code::LANGUAGES.len());
}

/// Patterns made from the sample's own labels and words, in every form that slicing treats apart.
fn random_pattern(rng: &mut Rng, vertices: &[Vertex<'_>], kind: Kind) -> String {
    let outer = loop {
        let vertex = vertices[rng.usize(..vertices.len())];
        if vertex.children().next().is_some() {
            break vertex;
        }
    };
    let describe = |vertex: Vertex<'_>| {
        let label = treesift_adapters::quote::quoted(vertex.label(), '\'');
        if vertex.children().next().is_some() {
            label
        } else {
            format!("{label} = {}", treesift_adapters::quote::quoted(vertex.text(), '"'))
        }
    };
    let below = descendants(outer);
    let (inner, child) = (describe(below[rng.usize(1..below.len())]), describe(below[1]));
    let (other, label) = (describe(vertices[rng.usize(..vertices.len())]), describe(outer));
    match rng.u8(..13) {
        0 => format!("{label} {{ has({inner} as $x) }}"),
        1 => format!("{label} {{ not(has({inner})) }}"),
        2 => format!("{inner} {{ inside({label} as $x, until {other}) }}"),
        3 => format!("{inner} {{ inside({label} {{ count(_) > 2 }}) }}"),
        4 => format!("{label} {{ {child}, any(after({other}), before(_, within 1)) }}"),
        5 => format!("{label} {{ <1,4> {inner} }}"),
        6 => format!("{label} {{ count(has({inner}, within 2..6)) >= 1, _ {{ count(_) < 3 }} as $x }}"),
        7 => format!("{inner} {{ inside({label} {{ has({other}) }}) }}"),
        8 => format!("{label} {{ has(_ {{| |}} as $x), has(_ {{ _ as $x, {inner} }}) }}"),
        9 => format!("*comment {{ before({label}) }} | {inner}"),
        10 if is_expression_or_statement(outer.label()) => format!("``` {} ```", as_snippet(outer, kind)),
        11 => format!("{label} {{ has({inner} {{ after(_) }}) }}"),
        _ => format!("{label} {{ {child} }} | {other}"),
    }
}

#[test]
fn slices_and_the_index_never_change_hits_in_code() {
    let mut rng = Rng::with_seed(11);
    let (mut parsed_less, mut with_hits) = (BTreeSet::new(), 0);
    for path in clean_samples() {
        let (sandbox, name, kind) =
            (Sandbox::new(), path.file_name().unwrap().to_str().unwrap(), kind_of(&path));
        sandbox.write(name, std::fs::read(&path).unwrap());
        sandbox.out(&["index"]);
        let tree = Tree::read(&path).unwrap();
        let vertices = descendants(tree.roots().next().unwrap());
        for _ in 0..if kind.language().unwrap().slicing.is_some() { 120 } else { 20 } {
            let pattern = random_pattern(&mut rng, &vertices, kind);
            let run = |mode: &str| sandbox.run(&["--json", "--stats", mode, "-e", &pattern, name]);
            let (plain, cold, indexed) = (run("--no-shortcuts"), run("--no-index"), run("--json"));
            assert!(plain.status < 2, "{pattern}: {plain:?}");
            assert_eq!(cold.out, plain.out, "{name}: {pattern}");
            assert_eq!(indexed.out, plain.out, "{name}: {pattern}");
            let bytes_parsed =
                |err: &str| err.lines().find(|line| line.ends_with("bytes parsed")).map(str::to_owned);
            parsed_less.extend(
                (plain.status == 0 && bytes_parsed(&cold.err) != bytes_parsed(&plain.err))
                    .then_some(kind.name()),
            );
            with_hits += usize::from(plain.status == 0);
        }
    }
    assert_eq!(
        Vec::from_iter(parsed_less),
        ["go", "java", "javascript", "python", "rust", "tsx", "typescript"]
    );
    assert!(with_hits > 500, "only {with_hits} patterns had hits");
}

#[test]
fn a_sliced_javascript_block_does_not_take_in_the_comment_after_it() {
    let code = format!(
        "function f() {{\n  if (a) {{\n    b();\n    e();\n  }} // c\n\n\n  if (d) {{}}\n}}\n{}",
        "other();\n".repeat(200)
    );
    let sandbox = Sandbox::with(&[("a.js", &code)]);
    let hits = |mode| sandbox.out(&[mode, "--json", "if_statement"]);
    assert_eq!(hits("--no-index"), hits("--no-shortcuts"));
}

#[test]
fn a_printed_tree_is_a_tree_file_and_a_pattern_for_its_source() {
    for path in files_in(&project("tests/samples")).into_iter().chain([project("examples/data/catalog.xml")])
    {
        let (sandbox, path) = (Sandbox::new(), path.to_str().unwrap());
        let printed = sandbox.out(&["tree", path]);
        sandbox.write("printed.tree", &printed);
        assert_eq!(sandbox.out(&["-c", "-f", "printed.tree", path]), "1\n", "{path}");
        assert_eq!(sandbox.out(&["-c", "-f", "printed.tree", "printed.tree"]), "1\n", "{path}");
    }
}

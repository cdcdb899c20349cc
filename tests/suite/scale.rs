//! Right answers on extreme shapes. A quadratic step here would not finish; benches/ has the times.

use treesift::{Pattern, Tree};

use crate::support::Sandbox;

const DEEP: usize = 100_000;

#[track_caller]
fn expect_counts(name: &str, text: &str, cases: &[(&str, usize)]) {
    let sandbox = Sandbox::with(&[(name, text)]);
    for (pattern, wanted) in cases {
        let run = sandbox.run(&["-c", pattern, name]);
        assert_eq!((run.err.as_str(), run.out.trim().parse().unwrap_or(0)), ("", *wanted), "{pattern}");
    }
}

#[test]
fn a_million_children() {
    let cases = [
        ("r { a, a, _, z }", 1),
        ("exact(r { <1,1> z })", 1),
        ("r {| a, z |}", 0),
        ("r [ ..., a, ..., a, ..., y ]", 0),
        ("a { before(z), not(after(z)) }", 1_000_000),
        ("a { count(before(a, within 3..)) = 5, inside(r { z }) }", 1),
    ];
    expect_counts("wide.xml", &format!("<r>{}<z/></r>", "<a/>".repeat(1_000_000)), &cases);
}

#[test]
fn deep_xml_and_tree_files() {
    let cases = [
        ("a { has(z) }", DEEP),
        ("a { has(z, within 50000..), not(has(y, until a)) }", 50_001),
        ("z { count(inside(a)) = 100000 }", 1),
        ("exact(a { <50000,60000> z })", 10_001),
        ("a { <1,1000000000> a { <1,1000000000> z } }", DEEP - 1),
    ];
    expect_counts("deep.xml", &format!("{}<z/>{}", "<a>".repeat(DEEP), "</a>".repeat(DEEP)), &cases);
    expect_counts("deep.tree", &format!("{}z{}", "a{".repeat(DEEP), "}".repeat(DEEP)), &cases);
    expect_counts(
        "text.xml",
        &format!("{}{}", "<a>x ".repeat(DEEP), "</a>".repeat(DEEP)),
        &[("a = \"x x\"", 1)],
    );
}

#[test]
fn deep_rust() {
    for (open, close, label) in
        [("(", ")", "parenthesized_expression"), ("{ g(); ", "}", "block"), ("m!(", ")", "macro_invocation")]
    {
        let text = format!("const A: T = {}a.unwrap(){};", open.repeat(DEEP), close.repeat(DEEP));
        expect_counts("deep.rs", &text, &[(&format!("{label} {{ has(`$A.unwrap()`) }}"), DEEP)]);
    }
}

#[test]
fn snippets_on_long_chains_and_lists() {
    let calls = format!("fn f() {{ a{}; }}", ".b()".repeat(DEEP));
    expect_counts(
        "calls.rs",
        &calls,
        &[("`$A.b()`", DEEP), ("literal(\"$A.b().b($$$)\")", DEEP - 1), ("`$A.b($B)`", 0)],
    );
    let sum = format!("x = a{}\n", " + a".repeat(DEEP));
    expect_counts(
        "sum.py",
        &sum,
        &[
            ("literal(\"$A + $B\")", DEEP),
            ("`$A + $A`", 1),
            ("`$A + $B * $C`", 0),
            ("literal(\"$$$ + a + 1\")", 0),
        ],
    );
    let nested = format!("x = {}a{};", "(".repeat(DEEP), ")".repeat(DEEP));
    expect_counts("nested.js", &nested, &[("`(a)`", DEEP), ("`x = a`", 1)]);
    let list = format!("f({}b);\n{}", "a, ".repeat(DEEP), "a();\n".repeat(DEEP));
    expect_counts(
        "list.js",
        &list,
        &[("`f($$$, a, $$$, a, $$$, b, a)`", 0), ("`a(); $$$ b();`", 0), ("`a(); a();`", DEEP - 1)],
    );
}

#[test]
fn hundreds_of_slots() {
    let slots: Vec<String> = (0..300).map(|least| format!("a >= {least}")).collect();
    let children = |first: usize| {
        (first..300)
            .rev()
            .chain(0..first)
            .map(|n| format!("<a>{}</a>", n.max(first) - first / 2))
            .collect::<String>()
    };
    let text = format!("<r><p>{}</p><p>{}</p></r>", children(0), children(2));
    expect_counts(
        "slots.xml",
        &text,
        &[(&format!("p {{ {} }}", slots.join(", ")), 1), (&format!("p {{| {} |}}", slots.join(", ")), 1)],
    );
}

#[test]
fn equal_vertices_among_many_are_within_the_budget() {
    let entries: String =
        (0..100_000).chain([77_777]).map(|id| format!("<dep><id>{id}</id></dep>")).collect();
    let cases = [
        ("deps { dep { id as $i }, dep { id as $i } }", 1),
        ("deps { dep { id as $i }, dep { id as $i }, dep { id as $i } }", 0),
        ("dep { id as $i, after(dep { id as $i }) }", 1),
        ("id { inside(deps { count(has(id as $i)) = 1 }) } as $i", 99_999),
    ];
    expect_counts("deps.xml", &format!("<deps>{entries}</deps>"), &cases);
}

#[test]
fn running_out_of_steps_is_an_error_that_names_the_file() {
    let sandbox = Sandbox::with(&[("hard.xml", &format!("<r>{}<a>1</a></r>", "<a>0</a>".repeat(19)))]);
    let pattern = format!("r {{ {} }}", "a as $x, ".repeat(20));
    sandbox.run(&["--step-budget=100000", &pattern]).expect(2, &["hard.xml:1:1", "--step-budget"]);
}

#[test]
fn a_pattern_at_the_limits_fits_a_small_stack() {
    let nested = |open: &str, middle: &str, close: &str, depth| {
        format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
    };
    let tree = Tree::parse(&nested("a {", "a", "}", 300), "tree").unwrap();
    let cases = [
        (nested("a {", "a", "}", 255), 46),
        (nested("a { has(", "a", ")}", 255), 46),
        (nested("a { <1,2> ", "a", "} as $x", 255), 46),
    ];
    for (pattern, wanted) in cases {
        assert_eq!(Pattern::new(&pattern).unwrap().search(&tree).unwrap().len(), wanted);
    }
}

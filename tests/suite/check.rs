//! Rules: loading, statuses, suppressions and baselines.

use crate::support::{Sandbox, project};

pub const RULES: &str = r#"
[[rule]]
id = "no-unwrap"
lang = "rust"
severity = "error"
message = "unwrap of {$A}"
snippet = "$A.unwrap()"
help = "return the error"
url = "https://example.org/no-unwrap"

[[rule]]
id = "no-draft"
lang = "xml"
severity = "warning"
message = "draft {$v}"
pattern = 'n:page { @draft as $v }'
namespaces = { n = "urn:n" }
"#;

const DRAFT: &str = "<page xmlns='urn:n' draft='yes'/>";

fn sandbox(files: &[(&str, &str)]) -> Sandbox {
    Sandbox::with(&[files, &[("treesift.toml", RULES)]].concat())
}

/// The path, line and rule of each finding.
pub fn findings(sandbox: &Sandbox, options: &[&str]) -> Vec<String> {
    let run = sandbox.run(&[&["check", "--format=json"], options].concat());
    assert!(run.status < 2, "{run:?}");
    run.json()
        .iter()
        .map(|it| format!("{}:{} {}", it["path"].as_str().unwrap(), it["line"], it["rule"].as_str().unwrap()))
        .collect()
}

#[test]
fn the_status_can_be_trusted() {
    let sandbox = sandbox(&[
        ("ok/a.rs", "fn f() { let = ; g().unwrap }"),
        ("ok/b.xml", DRAFT),
        ("ok/c.txt", ""),
        ("bad/a.rs", "fn f() { a.unwrap() }"),
    ]);
    sandbox
        .run(&["check", "ok"])
        .expect(0, &["0 errors, 1 warning", "2 files checked, 1 skipped, 1 partly parsed, 0 failed"]);
    sandbox.run(&["check", "ok", "--fail-on=warning"]).expect(1, &[]);
    sandbox.run_in("bad", &["check"]).expect(1, &["1 error,"]);
    sandbox.run(&["check", "--fail-on=never"]).expect(0, &[]);
    sandbox.run(&["check", "ok/c.txt"]).expect(2, &["no files"]);
    sandbox.run(&["check", "--allow-no-files", "ok/c.txt"]).expect(0, &[]);
    sandbox.write("ok/broken.xml", "<unrelated>");
    sandbox.run(&["check", "ok"]).expect(2, &["ok/broken.xml:1:12", "1 failed"]);
    sandbox.write("treesift.toml", "");
    sandbox.run(&["check"]).expect(2, &["no rules"]);
    Sandbox::new().run(&["check"]).expect(2, &["no treesift.toml"]);
}

#[test]
fn a_broken_rule_is_shown_before_any_search() {
    let sandbox = sandbox(&[("a.rs", "fn f() { a.unwrap() }")]);
    let cases = [
        ("help =", "halp =", "treesift.toml:8:1: unknown key `halp`"),
        (
            "id = \"no-draft\"",
            "id = \"no-unwrap\"",
            "treesift.toml:12:6: duplicate id `no-unwrap`, first used by treesift.toml:3:6",
        ),
        ("@draft as", "@draft ! as", "treesift.toml:16:28: expected"),
        ("of {$A}", "\\u00e9\\tof {$B}", "treesift.toml:6:30: the pattern has no capture `$B`"),
        ("$A.unwrap()", "$A.unwrap(,,", "treesift.toml:7:"),
        (
            "snippet = \"$A.unwrap()\"",
            "pattern = '''\n_ {\n  cal_expression as $A }'''",
            "treesift.toml:9:3: rust has no node kind",
        ),
        (
            "snippet = \"$A.unwrap()\"",
            "pattern = 'use(absent)'",
            "treesift.toml:7:16: no pattern is named `absent`",
        ),
        ("snippet = \"$A.unwrap()\"", "", "needs either"),
        ("\"rust\"", "\"rusty\"", "treesift.toml:4:8: unknown language"),
        ("\"error\"", "\"fatal\"", "treesift.toml:5:12"),
        ("help =", "files = ['a{']\nhelp =", "treesift.toml:8:10"),
        ("\n[[rule]]", "include = ['absent']\n[[rule]]", "treesift.toml:1:12: `absent` is no file"),
        ("\n[[rule]]", "version = 2\n[[rule]]", "version 1"),
    ];
    for (old, new, wanted) in cases {
        sandbox.write("treesift.toml", RULES.replacen(old, new, 1));
        assert_eq!(sandbox.run(&["check"]).expect(2, &[wanted, "^"]).out, "");
    }
}

#[test]
fn includes_named_patterns_and_globs() {
    let config = "include = ['rules', 'treesift.toml', 'rust']\ndisable = ['rust-dbg']\nignores = ['vendor/']\n\
        [patterns]\ncall = 'use(plain) { function: _ as $f }'\nplain = 'call_expression'";
    let rule = "[[rule]]\nid = 'calls'\nlang = ['rust', 'go']\nmessage = 'calls {$f}'\npattern = 'use(call) { not(inside(use(rust-test))) }'\n\
        files = ['src/**']\nignores = ['*_gen.rs']";
    let code = "fn f() { dbg!(g()); }\n#[test] fn t() { g(); }";
    let names = ["a.rs", "src/b.rs", "src/c_gen.rs", "src/vendor/d.rs"];
    let sandbox = Sandbox::with(
        &[&names.map(|name| (name, code))[..], &[("treesift.toml", config), ("rules/more/one.toml", rule)]]
            .concat(),
    );
    assert_eq!(findings(&sandbox, &[]), ["src/b.rs:1 calls"]);
    assert_eq!(sandbox.run_in("src", &["check", "--format=short"]).out, "b.rs:1:15: error[calls]: calls g\n");
    assert_eq!(findings(&sandbox, &["--rules", "rust", "a.rs"]), ["a.rs:1 rust-dbg"]);
    sandbox.write("treesift.toml", config.replace("'call_expression'", "'use(call)'"));
    sandbox.run(&["check"]).expect(2, &["one.toml:5:16", "uses itself"]);
}

#[test]
fn only_real_comments_suppress() {
    let code = r#"fn f() {
        a.unwrap(); // treesift-ignore: no-unwrap -- checked above

        /* treesift-ignore: other, no-unwrap */
        b.unwrap();
        c.unwrap();
        "// treesift-ignore: no-unwrap"; d.unwrap();
        // `treesift-ignore: no-unwrap` is only mentioned here.
        e.unwrap();
    }"#;
    let pages = format!(
        "<r>\n<!-- treesift-ignore: no-draft-->\n{DRAFT}\n<![CDATA[<!-- treesift-ignore: no-draft -->]]>{DRAFT}</r>"
    );
    let whole = "fn f() { a.unwrap() }\n\n// treesift-ignore-file: no-unwrap";
    let sandbox = sandbox(&[
        ("a.rs", code),
        ("b.xml", &pages),
        ("c.rs", whole),
        ("d.rs", "// treesift-ignore: no-unwrap"),
    ]);
    let wanted = [
        "a.rs:4 unused-suppression",
        "a.rs:6 no-unwrap",
        "a.rs:7 no-unwrap",
        "a.rs:9 no-unwrap",
        "b.xml:4 no-draft",
        "d.rs:1 unused-suppression",
    ];
    assert_eq!(findings(&sandbox, &["--no-shortcuts"]), wanted);
    assert_eq!(findings(&sandbox, &[]), wanted);
    sandbox.out(&["index"]);
    assert_eq!(findings(&sandbox, &[]), wanted);
}

#[test]
fn a_baseline_knows_moved_findings_but_not_more_of_them() {
    let sandbox = sandbox(&[("src/a.rs", "fn f() { a.unwrap(); b.unwrap(); }")]);
    sandbox.run(&["check", "--write-baseline", "known.json"]).expect(0, &["wrote 2 findings"]);
    sandbox.write("src/a.rs", "fn g() {\n  b\n    .unwrap();\n}\nfn f() { a.unwrap(); }");
    sandbox.run_in("src", &["check", "--baseline", "../known.json"]).expect(0, &["2 in the baseline"]);
    sandbox.write("src/a.rs", "fn f() { a.unwrap(); b.unwrap();\n a.unwrap(); }");
    sandbox.write("src/b.rs", "fn f() { b.unwrap(); }");
    assert_eq!(
        findings(&sandbox, &["--baseline", "known.json"]),
        ["src/a.rs:2 no-unwrap", "src/b.rs:1 no-unwrap"]
    );

    let known = sandbox.read("known.json");
    sandbox.write("broken.xml", "<a>");
    sandbox.run(&["check", "--write-baseline", "known.json"]).expect(2, &["not written"]);
    assert_eq!(sandbox.read("known.json"), known);
    for (text, word) in [
        (known.replace("\"version\": 1", "\"version\": 9"), "version 9"),
        (known[..40].to_owned(), "known.json:4:"),
    ] {
        sandbox.write("known.json", text);
        sandbox.run(&["check", "--baseline", "known.json"]).expect(2, &[word]);
    }
}

/// The files in tests/formats are as version 1 wrote and read them. They must never be changed.
#[test]
fn released_formats_still_open() {
    let (sandbox, folder) = (Sandbox::new(), project("tests/formats/v1"));
    let run = |arguments: &[&str]| sandbox.run_in(folder.to_str().unwrap(), arguments);
    run(&["check", "--baseline", "baseline.json"])
        .expect(0, &["0 errors, 0 warnings, 0 notes (1 suppressed, 4 in the baseline)"]);
    run(&["test"]).expect(0, &[]);
    run(&["check", "--write-baseline", sandbox.path("new.json").to_str().unwrap()]).expect(0, &[]);
    assert_eq!(sandbox.read("new.json"), std::fs::read_to_string(folder.join("baseline.json")).unwrap());
}

/// So are those in v1-shapes, whose baseline has the key `shape`. Its code has since been formatted.
#[test]
fn baselines_with_shapes_still_open() {
    let folder = project("tests/formats/v1-shapes");
    Sandbox::new()
        .run_in(folder.to_str().unwrap(), &["check", "--baseline", "baseline.json"])
        .expect(0, &["3 in the baseline"]);
}

/// The release that wrote v1-signs took each `#` and `//` in its findings for the start of a comment.
#[test]
fn a_baseline_hides_no_edit_after_what_only_looks_like_a_comment() {
    let folder = project("tests/formats/v1-signs");
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap();
    let sources = ["a.sh", "b.rs", "c.jsx", "d.rb"];
    for is_released in [true, false] {
        let sandbox = Sandbox::new();
        sources
            .iter()
            .chain(&["treesift.toml", "baseline.json"])
            .for_each(|name| sandbox.write(name, read(name)));
        if !is_released {
            sandbox.run(&["check", "--write-baseline", "baseline.json"]).expect(0, &[]);
        }
        let with = |edit: fn(String) -> String| {
            sources.iter().for_each(|name| sandbox.write(name, edit(read(name))));
            sandbox.run(&["check", "--baseline", "baseline.json"])
        };
        with(|text| text).expect(0, &["4 in the baseline"]);
        with(|text| text.replace("old)", "old,\n)")).expect(0, &["4 in the baseline"]);
        with(|text| text.replace("old", "new")).expect(1, &["4 errors", "0 in the baseline"]);
    }
}

#[test]
fn changed_since_asks_git() {
    let code = "fn f() { a.unwrap() }";
    let sandbox = sandbox(&[("old.rs", code), ("src/edited é.rs", "fn f() {}"), ("gone.rs", code)]);
    sandbox.run(&["check", "--changed-since", "HEAD"]).expect(2, &["git says"]);
    let script =
        "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm first";
    assert!(sandbox.program("sh").args(["-c", script]).status().unwrap().success());
    sandbox.run(&["check", "--changed-since", "HEAD"]).expect(0, &["0 files checked"]);
    std::fs::remove_file(sandbox.path("gone.rs")).unwrap();
    ["src/edited é.rs", "new.rs"].iter().for_each(|name| sandbox.write(name, code));
    assert_eq!(
        findings(&sandbox, &["--changed-since", "HEAD"]),
        ["new.rs:1 no-unwrap", "src/edited é.rs:1 no-unwrap"]
    );
    assert_eq!(
        sandbox.run_in("src", &["check", "--changed-since", "HEAD", "--format=short"]).out.lines().count(),
        1
    );
    sandbox.run(&["check", "--changed-since=--output=x"]).expect(2, &["git says"]);
}

#[test]
fn examples_are_run() {
    let sandbox = Sandbox::new();
    let with = |examples: &str| {
        sandbox.write("treesift.toml", RULES.replacen("help =", &format!("{examples}\nhelp ="), 1))
    };
    with("valid = ['a.expect(1)']\ninvalid = ['a.unwrap()']");
    assert_eq!(sandbox.out(&["test"]), "rules with no examples: no-draft\nexamples: 2 passed, 0 failed\n");
    with("valid = ['a.unwrap()', 'a.(']\ninvalid = ['a']");
    let out = sandbox.run(&["test"]).expect(1, &[]).out.clone();
    assert!(
        [
            "toml:8:10: no-unwrap: this valid",
            "toml:8:24: no-unwrap: this example does not parse",
            "toml:9:12: no-unwrap: this invalid"
        ]
        .iter()
        .all(|it| out.contains(it)),
        "{out}"
    );
}

#[test]
fn the_starter_config_loads_every_pack_and_their_examples_pass() {
    let sandbox = Sandbox::with(&[("a.js", "debugger")]);
    sandbox.out(&["init"]);
    sandbox.run(&["init"]).expect(2, &["exists already"]);
    assert_eq!(findings(&sandbox, &[]), ["a.js:1 js-debugger"]);
    let bundled = sandbox.out(&["test"]);
    assert!(
        bundled.starts_with("examples: ")
            && bundled == sandbox.out(&["test", "--rules", project("queries").to_str().unwrap()]),
        "{bundled}"
    );
    let starter = sandbox.read("treesift.toml");
    let (before, rule) = starter.split_once("# [[rule]]").unwrap();
    sandbox.write("treesift.toml", format!("{before}[[rule]]{}", rule.replace("\n# ", "\n")));
    assert_ne!(sandbox.out(&["test"]), bundled);
}

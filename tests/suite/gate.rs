//! `check` as a gate on merges: what it covers in a repository, and what its reports say.

use serde_json::Value;

use crate::check::findings;
use crate::support::{Run, Sandbox};

const RULES: &str = "[[rule]]\nid = 'r'\nlang = 'javascript'\nmessage = 'a {$N} }'\nsnippet = 'bad($N)'\n";

/// Runs `script` in a new repository, in which `ok.js` has no finding and `src/old.js` has one.
fn repository(script: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("treesift.toml", RULES), ("ok.js", "a()\n"), ("src/old.js", "bad(1)\n")]);
    let start = "set -e; git config --global user.name t; git config --global user.email t@example.org
        git config --global protocol.file.allow always
        save() { git add -Af; git commit -qm x; }; git init -qb main; save";
    let mut shell = sandbox.program("sh");
    shell.env("T", env!("CARGO_BIN_EXE_treesift")).args(["-c", &format!("{start}\n{script}")]);
    Run::from(shell.output().unwrap()).expect(0, &[]);
    sandbox
}

fn files(sandbox: &Sandbox, options: &[&str]) -> String {
    let found = findings(sandbox, options);
    found.iter().map(|finding| finding.split(':').next().unwrap()).collect::<Vec<_>>().join(" ")
}

const HIDING: &str = "mkdir .ci dist gen; echo dist/ >.gitignore; echo gen/ >.treesiftignore
    for f in .ci/a.js dist/b.js gen/c.js; do echo 'bad(1)' >$f; done; save
    echo 'bad(1)' | tee dist/new.js >.new.js";

#[test]
fn every_tracked_file_is_covered_unless_the_project_leaves_it_out() {
    let sandbox = repository(HIDING);
    assert_eq!(files(&sandbox, &[]), ".ci/a.js dist/b.js src/old.js");
    assert_eq!(files(&sandbox, &["-g", "!.ci/"]), "dist/b.js src/old.js");
    assert_eq!(files(&sandbox, &["-d1"]), "");
    assert_eq!(files(&sandbox, &["src"]), "src/old.js");
    sandbox
        .run(&["check", "--list-skipped"])
        .expect(1, &["skipped gen/c.js: an ignore file", "skipped treesift.toml: "]);
}

#[test]
fn force_exclude_makes_named_files_agree_with_the_walk() {
    let (sandbox, named) = (repository(HIDING), ["--", ".ci/a.js", "dist/b.js", "dist/new.js", "./gen/c.js"]);
    assert_eq!(files(&sandbox, &named), ".ci/a.js dist/b.js dist/new.js gen/c.js");
    assert_eq!(files(&sandbox, &[&["--force-exclude"], &named[..]].concat()), ".ci/a.js dist/b.js");
    assert_eq!(sandbox.out(&[&["--force-exclude", "-lp", "bad(1)"], &named[..]].concat()), ".ci/a.js\n");
}

#[test]
fn changes_count_from_the_merge_base() {
    let sandbox = repository(
        "git checkout -qb work; echo 'bad(1)' >committed.js; save
        git checkout -q main; echo 'a()' >src/old.js; save; git checkout -q work
        echo 'bad(1)' | tee ok.js staged.js >untracked.js; git add staged.js",
    );
    for revision in ["main", "main...HEAD"] {
        assert_eq!(
            files(&sandbox, &["--changed-since", revision]),
            "committed.js ok.js staged.js untracked.js"
        );
    }
    sandbox.write("treesift.toml", format!("{RULES}severity = 'error'"));
    assert!(files(&sandbox, &["--changed-since", "main"]).contains("src/old.js"));
}

#[test]
fn only_the_changes_of_a_submodule_count() {
    let sandbox =
        repository("git clone -q . ../inner; git submodule -q add ../inner s; save; echo 'bad(1)' >s/new.js");
    assert_eq!(files(&sandbox, &["--changed-since", "HEAD"]), "s/new.js");
    assert_eq!(files(&sandbox, &["--changed-since", "HEAD~"]), "s/new.js s/src/old.js");
    let absent = repository(
        "git clone -q . ../inner; git submodule -q add ../inner s; save; git submodule -q deinit s",
    );
    absent.run(&["check", "--list-skipped"]).expect(1, &["skipped s: git tracks it"]);
}

#[test]
fn a_hook_in_a_linked_worktree_sees_its_changes() {
    repository(
        "printf '#!/bin/sh\\n\"$T\" check --changed-since HEAD src\\n' >.git/hooks/pre-commit; chmod +x .git/hooks/pre-commit
        git worktree add -q ../linked; cd ../linked; echo 'a()' >src/new.js; save
        echo 'bad(1)' >src/new.js; if git commit -qam x; then exit 1; fi",
    );
}

#[test]
fn a_rule_covers_the_files_that_may_be_in_its_language() {
    let rule = |id, lang, pattern| {
        format!("[[rule]]\nid = '{id}'\nlang = {lang}\nmessage = 'm'\npattern = '{pattern}'\n")
    };
    let rules = [
        rule("ts", "'ts'", "`f()`"),
        rule("c", "'c'", "`f()`"),
        rule("cpp", "'cpp'", "new_expression"),
        rule("both", "['c', 'cpp']", "`f()`"),
    ];
    let sandbox = Sandbox::with(&[
        ("treesift.toml", &rules.concat()),
        ("a.tsx", "<p>{f()}</p>"),
        ("b.h", "namespace n {}\nint g() { f(); }"),
        ("c.h", "int g() { new T(); }\nint h() { new T(); } // treesift-ignore: cpp"),
        ("d.c", "int g() { new T(); }"),
    ]);
    assert_eq!(findings(&sandbox, &[]), ["a.tsx:1 ts", "b.h:2 c", "b.h:2 both", "c.h:1 cpp"]);
}

#[test]
fn a_baseline_survives_a_formatter_and_not_an_edit() {
    let sandbox = Sandbox::with(&[("treesift.toml", RULES), ("a.js", "bad(() => { g('a,)', '// b') })")]);
    sandbox.run(&["check", "--write-baseline", "b.json"]).expect(0, &[]);
    let status = |text: &str| {
        sandbox.write("a.js", text);
        sandbox.run(&["check", "--baseline", "b.json"]).status
    };
    let formatted =
        "bad(\n () => {\n  g(\n   \"a,)\", // it's first\n   /* last */ \"// b\",\n  );\n },\n);\n";
    assert_eq!(status(formatted), 0);
    assert_eq!(
        [formatted.replace("a,)", "a)"), formatted.replace("// b", "// c"), formatted.repeat(2)]
            .map(|text| status(&text)),
        [1; 3]
    );
}

#[test]
fn a_baseline_tells_layout_from_meaning() {
    let cases = [
        ("py", "x = a + b", "x = (\n a\n + b\n)", 0),
        ("py", "if a and b: f('c')", "if (\n a and b\n):\n f(\n \"c\",\n )", 0),
        ("py", "from a import b, c", "from a import (\n b,\n c,\n)", 0),
        ("py", "x = a + b * c", "x = (a + b) * c", 1),
        ("py", "f((1,), a[1])", "f((1), a[1])", 1),
        ("py", "f(a[1,])", "f(a[1])", 1),
        ("py", "f(\"'\")", "f('\"')", 1),
        ("rb", "f('a')", "f(\"a\")", 0),
        ("rb", "f('#{a}')", "f(\"#{a}\")", 1),
        ("sh", "rm '$a' ${#b} c", "rm \"$a\" ${#b} c", 1),
        ("sh", "rm ${#b} $# c", "rm ${#b} $# d", 1),
        ("c", "int x = f('a');", "int x = f(\"a\");", 1),
        ("js", "for (;a;) {}", "for (a;;) {}", 1),
        ("rs", "fn f() { a() }", "fn f() { a(); }", 1),
    ];
    for (lang, before, after, status) in cases {
        let rules =
            format!("[[rule]]\nid = 'r'\nlang = '{lang}'\nmessage = 'm'\npattern = '_ {{ not(inside(_)) }}'");
        let (sandbox, file) = (Sandbox::with(&[("treesift.toml", &rules)]), format!("a.{lang}"));
        sandbox.write(&file, before);
        sandbox.run(&["check", "--write-baseline", "b.json"]).expect(0, &["wrote 1 finding"]);
        sandbox.write(&file, after);
        assert_eq!(sandbox.run(&["check", "--baseline", "b.json"]).status, status, "{after}");
    }
}

#[test]
fn a_baseline_for_some_paths_keeps_the_others() {
    let sandbox = Sandbox::with(&[
        ("treesift.toml", RULES),
        ("a.js", "bad(1)"),
        ("s/b.js", "bad(2)"),
        ("s/gone.js", "bad(3)"),
        ("s2/c.js", "bad(4)"),
    ]);
    let write = |options: &[&str], said| {
        _ = sandbox.run(&[&["check", "--write-baseline", "b.json"], options].concat()).expect(0, &[said])
    };
    write(&[], "wrote 4 findings");
    std::fs::remove_file(sandbox.path("s/gone.js")).unwrap();
    write(&["s"], "kept 2");
    write(&["-g", "a.js"], "kept 2");
    sandbox.run(&["check", "--baseline", "b.json"]).expect(0, &["3 in the baseline"]);
    assert!(!sandbox.read("b.json").contains("gone.js"));
}

fn report(run: &Run) -> Value {
    serde_json::from_str(&run.out).unwrap()
}

#[test]
fn sarif_is_as_its_readers_need_it() {
    for (url, uri) in [
        ("docs/my rules.md", Value::Null),
        ("https://example.org/a b/100%#é#", "https://example.org/a%20b/100%25#%C3%A9%23".into()),
    ] {
        let sandbox = Sandbox::with(&[
            ("treesift.toml", &format!("{RULES}url = '{url}'")),
            ("a.js", "bad({0: 1})\nlet = = 1"),
        ]);
        let log =
            report(sandbox.run(&["check", "--format=sarif"]).expect(1, &["a.js:2:", "partly parsed, so"]));
        let (run, rule) = (&log["runs"][0], &log["runs"][0]["tool"]["driver"]["rules"][0]);
        assert_eq!(run["results"][0]["message"]["text"], "a {{0: 1}} }}");
        assert_eq!([&rule["shortDescription"]["text"], &rule["fullDescription"]["text"]], ["a … }}"; 2]);
        assert_eq!(
            (&rule["helpUri"], rule["help"]["text"].as_str().unwrap().contains(url)),
            (&uri, uri.is_null())
        );
        let warning = &run["invocations"][0]["toolExecutionNotifications"][0];
        assert_eq!(warning["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "a.js");
    }
}

#[test]
fn the_other_reports_are_too() {
    let sandbox = repository("");
    assert_eq!(
        report(&sandbox.run_in("src", &["check", "--format=gitlab"]))[0]["location"]["path"],
        "src/old.js"
    );
    sandbox.write(
        "treesift.toml",
        "[[rule]]\nid = 'r'\nlang = 'c'\nmessage = 'm'\npattern = 'preproc_def | call_expression'",
    );
    sandbox.write("a.c", "#define X 1\nint y = f()();\n");
    assert!(sandbox.run(&["check", "--format=github"]).out.contains("line=1,col=1,endLine=1,endColumn=12"));
    let junit = sandbox.run(&["check", "--format=junit"]).out;
    assert!(junit.contains("name=\"a.c:2:9\"") && junit.contains("name=\"a.c:2:9 (2)\""), "{junit}");
}

#[cfg(unix)]
#[test]
fn no_path_or_ignore_file_starts_a_line() {
    let sandbox = Sandbox::with(&[
        ("treesift.toml", RULES),
        ("d\nforged/.ignore", "[z-a]\rforged\n[y-b]"),
        ("d\nforged/a.js", "bad(1); let = = 1"),
        ("d\nforged/b.txt", ""),
    ]);
    let commands: [&[&str]; 5] = [
        &["check", "--list-skipped"],
        &["check", "--write-baseline", "d\nforged/b.json"],
        &["check", "--rules", "d\nforged/a.js"],
        &["-p", "bad(1)"],
        &["index", "d\nforged"],
    ];
    for command in commands {
        let run = sandbox.run(command);
        let output = run.out + &run.err;
        assert!(
            output.contains("forged") && !output.split(['\n', '\r']).any(|line| line.starts_with("forged")),
            "{output}"
        );
    }
}

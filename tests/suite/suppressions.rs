//! Which findings a comment silences. Each case has calls of `bad`, and `bad(1)` are those that stay.

use crate::support::Sandbox;

const RULES: &str = r#"
[[rule]]
id = "b"
lang = ["rust", "python", "typescript", "java", "go", "ruby", "c"]
message = "{$N}"
snippet = "bad($N)"

[[rule]]
id = "x"
lang = "xml"
message = "{$n}"
pattern = 'bad { @n as $n }'
"#;

#[test]
fn a_comment_silences_what_it_stands_by() {
    let cases = [
        ("a.ts", "bad(0); // treesift-ignore: b\nbad(1);"),
        ("a.ts", "good(); // treesift-ignore: b\nbad(0);\nbad(1);"),
        ("a.ts", "bad(1); f(\n bad(0),\n bad(0)\n); // treesift-ignore: b\nbad(1);"),
        ("a.ts", "bad(1);\nf( // treesift-ignore: b\n a,\n bad(0));\nbad(1);"),
        ("a.ts", "if (bad(0) &&\n a) { // treesift-ignore: b\n bad(1);\n}"),
        ("a.tsx", "x = <p>\n {bad(1)}\n {/* treesift-ignore: b */}\n {bad(0)}\n {bad(1)}\n</p>"),
        ("a.rs", "fn f() {\n bad(1);\n bad(0)\n .g(); // treesift-ignore: b\n bad(1);\n}"),
        ("a.go", "package a\nfunc f() {\n bad(1)\n g(bad(0),\n 2) // treesift-ignore: b\n bad(1)\n}"),
        ("a.c", "void f() {\n bad(1);\n g(bad(0),\n 2); /* treesift-ignore: b */\n bad(1);\n}"),
        ("a.rb", "def f\n bad(1)\n g(bad(0),\n 2) # treesift-ignore: b\n bad(1)\nend"),
        ("a.py", "def f():\n bad(1)\n g(bad(0),\n 2)  # noqa  # treesift-ignore: b\nbad(1)"),
        ("a.py", "# treesift-ignore: b\n@a\n@c(\n 1)\ndef f(x=bad(0)):\n bad(1)"),
        ("a.ts", "class A {\n // treesift-ignore: b\n @a\n @c\n f(x = bad(0)) {\n bad(1) } }"),
        ("A.java", "class A {\n // treesift-ignore: b\n @A\n @C(1)\n int x = bad(0);\n int y = bad(1); }"),
        ("a.rs", "// treesift-ignore: b\n#[a]\n#[c]\nconst X: u8 = bad(0);\nconst Y: u8 = bad(1);"),
        ("a.ts", "// never write treesift-ignore: b here\nbad(1);\n// as with treesift-ignore\nbad(1);"),
        ("a.py", "# as in `x # treesift-ignore: b`.\nbad(1)"),
        ("a.ts", "/* treesift-ignore: b */ bad(0);\nbad(1);"),
        ("a.c", "void f() {\nif (bad(0)) // treesift-ignore: b\n bad(1);\nelse\n bad(1);\n}"),
        ("a.rs", "/// ```\n/// // treesift-ignore-file: b\n/// ```\nfn f() { bad(1); }"),
        ("a.ts", "// put // treesift-ignore: b above it\nbad(1);\n// see treesift-ignore-file: b\n"),
        (
            "a.ts",
            "/* It is safe.\n * treesift-ignore: b */\nbad(0);\n// It is safe. treesift-ignore: b\nbad(0);",
        ),
        (
            "a.xml",
            "<r><bad n='0'>\n</bad> <!-- treesift-ignore: x -->\n<bad n='1'/>\n<bad\n n='0'> <!-- treesift-ignore -->\n</bad></r>",
        ),
    ];
    for (file, text) in cases {
        let run = Sandbox::with(&[("treesift.toml", RULES), (file, text)]).run(&["check", "--format=json"]);
        let messages: Vec<_> = run.json().iter().map(|finding| finding["message"].clone()).collect();
        assert_eq!(
            messages,
            vec!["1"; text.matches("bad(1)").count() + text.matches("n='1'").count()],
            "{text}"
        );
        assert!(!run.err.contains("(0 suppressed") || !text.contains('0'), "{text}: {}", run.err);
    }
}

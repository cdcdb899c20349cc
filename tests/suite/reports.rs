//! Each format of `check`, with text that tries to break out of it.

use serde_json::{Value, json};

use crate::check::RULES;
use crate::support::Sandbox;

const HOSTILE: &str = "fn f() {\n  \"é\n::error::%0A ##[x] <&]]> \x1b\".unwrap();\n}";

fn report(name: &str, code: &str, format: &str) -> String {
    let sandbox = Sandbox::with(&[("treesift.toml", RULES), (name, code)]);
    let run = sandbox.run(&["check", "--format", format]);
    assert_eq!(run.out, sandbox.run(&["check", "-j1", "--format", format]).out);
    run.out
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn the_formats_for_logs() {
    let code = "fn f() {\n    é.unwrap();\n}";
    let text = "error[no-unwrap]: unwrap of é\n --> a.rs:2:5\n  |\n2 |     é.unwrap();\n  |     ^^^^^^^^^^\n  |\n  \
        = help: return the error\n  = note: see https://example.org/no-unwrap\n\n";
    assert_eq!(report("a.rs", code, "text"), text);
    let long = format!("fn f() {{{}a.unwrap() }}", "g();".repeat(500));
    assert!(report("a.rs", &long, "text").contains(" --> a.rs:1:2009\n"));
    assert_eq!(report("a.rs", code, "short"), "a.rs:2:5: error[no-unwrap]: unwrap of é\n");
    assert_eq!(
        report("a,b.rs", code, "github"),
        "::error file=a%2Cb.rs,line=2,col=5,endLine=2,endColumn=15,title=no-unwrap::unwrap of é\n"
    );
}

#[cfg(unix)]
#[test]
fn no_format_lets_a_file_forge_a_command() {
    for format in ["text", "short", "json", "sarif", "github", "gitlab", "junit"] {
        let out = report("::stop\n::x.rs", HOSTILE, format);
        let commands = out.lines().filter(|line| line.trim_start().starts_with("::")).count();
        assert_eq!(commands, usize::from(format == "github"), "{out}");
        assert!(out.contains("unwrap of") && !out.contains('\x1b'), "{out}");
        assert!(if format == "github" { out.contains("%250A") } else { !out.contains("##[") }, "{out}");
    }
}

#[test]
fn json_gitlab_and_junit_keep_the_text() {
    let message = "unwrap of \"é ::error::%0A ##[x] <&]]> \x1b\"";
    let line = parsed(&report("a.rs", HOSTILE, "json"));
    assert_eq!(
        [&line["message"], &line["severity"], &line["end_line"]],
        [&json!(message), &json!("error"), &json!(3)]
    );

    let issues = parsed(&report("a.rs", "fn f() { a.unwrap(); a.unwrap(); }", "gitlab"));
    assert_eq!(issues[0]["location"], json!({ "path": "a.rs", "lines": { "begin": 1, "end": 1 } }));
    assert_eq!([&issues[0]["check_name"], &issues[0]["severity"]], ["no-unwrap", "major"]);
    assert_ne!(issues[0]["fingerprint"], issues[1]["fingerprint"]);

    let junit = report("a.rs", HOSTILE, "junit");
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let failure = junit.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.attribute("message"), Some(&*message.replace('\x1b', "\\x1b")));
    assert_eq!(["tests", "failures"].map(|name| junit.root_element().attribute(name).unwrap()), ["3", "1"]);
}

/// The SARIF 2.1.0 schema, from the sources of the serde-sarif crate.
fn sarif_schema() -> Value {
    let arguments = ["metadata", "--offline", "--format-version=1", "--filter-platform=host-tuple"];
    let output = std::process::Command::new(env!("CARGO")).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    let package = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .find(|package| package["name"] == "serde-sarif")
        .unwrap();
    let manifest = std::path::Path::new(package["manifest_path"].as_str().unwrap());
    parsed(&std::fs::read_to_string(manifest.with_file_name("src/schema.json")).unwrap())
}

#[test]
fn sarif_is_valid() {
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    compiler.enable_format_assertions();
    compiler.add_resource("urn:sarif", sarif_schema()).unwrap();
    let schema = compiler.compile("urn:sarif", &mut schemas).unwrap();
    let logs = [("a b.rs", HOSTILE), ("a.rs", "fn f() {}"), ("a.xml", "<a>")]
        .map(|(name, code)| parsed(&report(name, code, "sarif")));
    logs.iter().for_each(|log| schemas.validate(log, schema).unwrap());
    assert!(schemas.validate(&json!({ "version": "2.1.0", "runs": [{}] }), schema).is_err());

    let [found, clean, failed] = logs.map(|mut log| log["runs"][0].take());
    let location = &found["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "a%20b.rs");
    assert_eq!(
        location["region"],
        json!({ "startLine": 2, "startColumn": 3, "endLine": 3, "endColumn": 37 })
    );
    assert_eq!(
        [&found["columnKind"], &found["tool"]["driver"]["rules"][0]["helpUri"]],
        ["unicodeCodePoints", "https://example.org/no-unwrap"]
    );
    assert!(found["results"][0]["partialFingerprints"]["treesift/v1"].is_string());
    assert_eq!(clean["results"], json!([]));
    assert_eq!([&clean, &failed].map(|run| &run["invocations"][0]["executionSuccessful"]), [true, false]);
}

//! What a rewrite does to files, and what it prints.

use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::process::Stdio;

use fastrand::Rng;
use serde_json::json;

use crate::support::{Run, Sandbox, files_in};

const RENAME: [&str; 4] = ["-p", "f($X)", "-r", "g($X)"];

fn rename(sandbox: &Sandbox, more: &[&str]) -> Run {
    sandbox.run(&[&RENAME, more].concat())
}

#[test]
fn mode_owner_and_links_stay() {
    let sandbox = Sandbox::with(&[("real/a.js", "f(1);\n")]);
    let real = sandbox.path("real/a.js");
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o751)).unwrap();
    // Only root can give a file away.
    _ = std::os::unix::fs::chown(&real, Some(1234), Some(4321));
    symlink("real/a.js", sandbox.path("link.js")).unwrap();
    let facts = || real.metadata().map(|it| (it.mode(), it.uid(), it.gid())).unwrap();
    let before = facts();
    sandbox
        .run(&["-p", "f($X)", "-r", "f(f($X))", "-U", "link.js", "real/a.js", "real"])
        .expect(0, &["1 change in 1 file"]);
    assert_eq!((sandbox.read("real/a.js").as_str(), facts()), ("f(f(1));\n", before));
    assert!(sandbox.path("link.js").is_symlink());
}

#[test]
fn a_file_that_cannot_be_replaced_is_named_and_left() {
    let sandbox =
        Sandbox::with(&[("ro.js", "f(1);"), ("linked.js", "f(1);"), ("z.js", "f(1);"), ("ok.js", "f(1);")]);
    std::fs::set_permissions(sandbox.path("ro.js"), PermissionsExt::from_mode(0o444)).unwrap();
    std::fs::hard_link(sandbox.path("linked.js"), sandbox.path("other.txt")).unwrap();
    assert!(sandbox.program("gzip").arg("z.js").status().unwrap().success());
    sandbox.write("cut.xml", "<r><f/><");
    let words = [
        "ro.js: not changed: it is read-only",
        "linked.js: not changed: it has other hard",
        "z.js.gz: not changed",
    ];
    rename(&sandbox, &["-U", "-z"])
        .expect(2, &words)
        .expect(2, &["1 change in 1 file, and left 3 hits undone"]);
    sandbox.run(&["f", "-r", "", "-U", "cut.xml"]).expect(2, &["cut.xml:1:4: not changed"]);
    assert_eq!(
        ["ro.js", "linked.js", "ok.js", "cut.xml"].map(|it| sandbox.read(it)),
        ["f(1);", "f(1);", "g(1);", "<r><f/><"]
    );
}

#[test]
fn a_failed_write_leaves_the_old_file_and_no_other() {
    let large = format!("f(1);\n{}", "other();\n".repeat(50_000));
    let sandbox = Sandbox::with(&[("large.js", &large), ("small.js", "f(1);\n")]);
    let script = format!(
        "trap '' XFSZ; ulimit -f 100; exec {} -p 'f($X)' -r 'g($X)' -U",
        env!("CARGO_BIN_EXE_treesift")
    );
    Run::from(sandbox.program("sh").args(["-c", &script]).output().unwrap())
        .expect(2, &["large.js: not changed"]);
    assert!(sandbox.read("large.js") == large && sandbox.read("small.js") == "g(1);\n");
    assert_eq!(files_in(&sandbox.path("")).len(), 2);
}

#[test]
fn a_kill_leaves_each_file_wholly_old_or_wholly_new() {
    let (sandbox, text) =
        (Sandbox::new(), |value| format!("<r>{}</r>", format!("<v>{value}</v>\n").repeat(5000)));
    let names: Vec<String> = (0..100).map(|number| format!("{number}.xml")).collect();
    names.iter().for_each(|name| sandbox.write(name, text("old")));
    let mut child = sandbox.command(&["v as $v", "--set", "$v=newer", "-U", "-j2"]).spawn().unwrap();
    while names.iter().all(|name| sandbox.path(name).metadata().unwrap().len() == text("old").len() as u64) {
        assert!(child.try_wait().unwrap().is_none());
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(names.iter().all(|name| [text("old"), text("newer")].contains(&sandbox.read(name))));
}

#[test]
fn questions_are_asked_for_each_change() {
    let sandbox = Sandbox::with(&[("a.js", "f(1);\nf(2);\nf(3);\n"), ("b.js", "f(4); f(5);\n")]);
    let ask = |answers: &str| sandbox.pipe(answers.as_bytes(), &[&RENAME[..], &["--interactive"]].concat());
    ask("").expect(1, &["a.js:1:1", "-f(1);\n+g(1);"]);
    ask("f(9);\na\n").expect(1, &["gives no answer"]);
    ask("n\nwhat\ny\nq\n").expect(0, &["1 change"]);
    assert_eq!(sandbox.read("a.js"), "f(1);\ng(2);\nf(3);\n");
    ask("n\na\n").expect(0, &["3 changes in 2 files"]);
    assert_eq!(sandbox.read("a.js") + &sandbox.read("b.js"), "f(1);\ng(2);\ng(3);\ng(4); g(5);\n");
}

#[test]
fn a_file_that_changed_after_it_was_read_is_left() {
    let sandbox = Sandbox::with(&[("a.js", "f(1);\n")]);
    let mut command = sandbox.command(&[&RENAME[..], &["--interactive"]].concat());
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    sandbox.write("a.js", "f(22);\n");
    child.stdin.take().unwrap().write_all(b"y\n").unwrap();
    Run::from(child.wait_with_output().unwrap()).expect(2, &["changed after it was read"]);
    assert_eq!(sandbox.read("a.js"), "f(22);\n");
}

#[test]
fn standard_input_is_printed_whole() {
    let arguments = [&RENAME[..], &["-t", "js", "-U"]].concat();
    for (input, output, status) in [("a;\r\nf(1);", "a;\r\ng(1);", 0), ("a;\n", "a;\n", 1), ("", "", 1)] {
        let run = Sandbox::new().pipe(input.as_bytes(), &arguments);
        assert_eq!((run.out.as_str(), run.status), (output, status));
    }
}

#[test]
fn json_has_offsets_into_the_stored_bytes() {
    let sandbox = Sandbox::new();
    sandbox.write("a.js", b"\xEF\xBB\xBF// \xE9\r\nf(1); f(/* c */);\r\n");
    let run = sandbox.run(&["-p", "f($$$)", "-r", "g\n", "--json"]);
    let hits = run.expect(2, &[]).json();
    assert_eq!(hits[0]["edits"], json!([{"start": 9, "end": 13, "text": "g"}]));
    assert!(hits[1]["undone"].as_str().unwrap().contains("comment") && hits[1]["captures"] == json!({}));
}

#[test]
fn git_applies_each_diff_to_give_what_write_does() {
    let (mut rng, sandboxes) = (Rng::with_seed(5), [Sandbox::new(), Sandbox::new()]);
    let names: Vec<String> =
        (0..40).map(|it| format!("{}{it}.py", ["d/", "a b", "é\"", ""][it % 4])).collect();
    for name in &names {
        let lines =
            (0..rng.usize(1..40)).map(|_| ["f(1)", "f(\n  2)", "x", "x", "x", "x", "", "y"][rng.usize(..8)]);
        let text = lines.collect::<Vec<_>>().join("\n").replace('\n', ["\n", "\r\n"][rng.usize(..2)]);
        sandboxes.iter().for_each(|sandbox| sandbox.write(name, &text));
    }
    for template in ["f($X)\nh()", "g($X)\nf($X)", ""] {
        let arguments = ["-p", "f($X)", "-r", template];
        sandboxes[0].write(
            "change.diff",
            sandboxes[0].run(&arguments).expect(0, &["no file has been changed"]).out.clone(),
        );
        Run::from(sandboxes[0].program("git").args(["apply", "change.diff"]).output().unwrap())
            .expect(0, &[]);
        sandboxes[1].run(&[&arguments[..], &["-U"]].concat()).expect(0, &[]);
        names.iter().for_each(|name| assert_eq!(sandboxes[0].read(name), sandboxes[1].read(name), "{name}"));
    }
}

#[test]
fn the_diff_of_another_folder_applies_at_the_top_of_its_work_tree() {
    let sandbox =
        Sandbox::with(&[("here/a.js", "f(1);\n"), ("there/b.js", "f(2);\n"), ("far/c.js", "f(3);\n")]);
    let git = |arguments: &[&str]| {
        _ = Run::from(sandbox.program("git").args(arguments).output().unwrap()).expect(0, &[])
    };
    git(&["init", "-q"]);
    for paths in [&[".", "../there"][..], &[sandbox.path("far").to_str().unwrap()]] {
        let run = sandbox.run_in("here", &[&RENAME, paths].concat());
        sandbox.write("change.diff", &run.expect(0, &["the diff applies in"]).out);
        git(&["apply", "change.diff"]);
    }
    assert_eq!(
        ["here/a.js", "there/b.js", "far/c.js"].map(|it| sandbox.read(it)).concat(),
        "g(1);\ng(2);\ng(3);\n"
    );
}

#[test]
fn a_write_goes_on_when_its_reader_has_gone() {
    let (sandbox, names) = (Sandbox::new(), Vec::from_iter((0..500).map(|number| format!("{number}.js"))));
    names.iter().for_each(|name| sandbox.write(name, "f(1);\n"));
    let mut child = sandbox.command(&[&RENAME[..], &["-U", "--json"]].concat()).spawn().unwrap();
    drop(child.stdout.take());
    Run::from(child.wait_with_output().unwrap()).expect(0, &["500 changes"]);
    assert!(names.iter().all(|name| sandbox.read(name) == "g(1);\n"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_gains_no_access_list_from_its_folder() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    let sandbox = Sandbox::with(&[("a.js", "f(1);\n")]);
    // Version 2, and then the owner, user 4242, the group, the mask and the others.
    let entries = [(1_u16, u32::MAX), (2, 4242), (4, u32::MAX), (16, u32::MAX), (32, u32::MAX)];
    let entry =
        |(tag, id): (u16, u32)| [&tag.to_le_bytes()[..], &7_u16.to_le_bytes(), &id.to_le_bytes()].concat();
    let list = [2_u32.to_le_bytes().to_vec(), entries.map(entry).concat()].concat();
    if setxattr(sandbox.path(""), "system.posix_acl_default", &list, XattrFlags::empty()).is_err() {
        return eprintln!("this file system has no access lists");
    }
    rename(&sandbox, &["-U"]).expect(0, &[]);
    assert!(getxattr(sandbox.path("a.js"), "system.posix_acl_access", &mut [0; 256][..]).is_err());
}

#[test]
fn a_stream_gives_the_bytes_of_the_plain_path() {
    let mut rng = Rng::with_seed(3);
    let mut item =
        |_| format!("{{\n    \"k\": {},\n    \"p\": \"v1 {}\"\n  }}", rng.u8(..3).min(1), "x".repeat(900));
    let text = format!("[\n  {}\n]\n", (0..10_000).map(&mut item).collect::<Vec<_>>().join(",\n  "));
    let edits: [&[&str]; 3] = [
        &["-p", "{k: 1}", "-r", ""],
        &["-p", "{k: 0}", "-r", "{k: 0, z: [1]}"],
        &["p ~ /(?<$v>v1)/", "--set", "$v=\""],
    ];
    for edit in edits {
        let sandbox = Sandbox::with(&[("streamed.json", &text), ("plain.json", &text)]);
        sandbox.run(&[edit, &["-U", "streamed.json"]].concat()).expect(0, &[]);
        sandbox.run(&[edit, &["-U", "--no-shortcuts", "plain.json"]].concat()).expect(0, &[]);
        let streamed = sandbox.read("streamed.json");
        assert!(streamed == sandbox.read("plain.json") && streamed != text, "{edit:?}");
    }
}

/// The checks of a file may read only so much, and a parse for each of these hits would be far more.
#[test]
fn nested_hits_get_their_parentheses_without_a_check_each() {
    let sandbox = Sandbox::with(&[("a.js", &format!("a{};\n", " + b".repeat(5000)))]);
    sandbox.run(&["-p", "$A + $B", "-r", "$B + $A", "-U"]).expect(0, &["5000 changes"]);
    assert!(sandbox.read("a.js") == format!("{}b + a{};\n", "b + (".repeat(4999), ")".repeat(4999)));
}

#[test]
fn a_stream_is_rewritten_as_a_whole_text_is() {
    let mut rng = Rng::with_seed(2);
    let mut item = |_| format!("{{\"k\": {}, \"text\": \"{}\"}}", rng.u8(..2), "x".repeat(900));
    let items: Vec<String> = (0..10_000).map(&mut item).collect();
    let kept: Vec<&str> =
        items.iter().map(String::as_str).filter(|item| item.starts_with("{\"k\": 0")).collect();
    for separator in [",\r\n", ", "] {
        let sandbox = Sandbox::with(&[("a.json", &format!("[{}]", items.join(separator)))]);
        sandbox.run(&["- { k = 1 }", "-r", "", "-U"]).expect(0, &[]);
        let value = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
        assert!(value(&sandbox.read("a.json")) == value(&format!("[{}]", kept.join(","))));
    }
    let document = |value: &str| {
        format!("<r>{}</r>", format!("<a k='{value}' j=''>é{}</a>\r\n", "x".repeat(900)).repeat(10_000))
    };
    let sandbox = Sandbox::with(&[("a.xml", &document("1"))]);
    sandbox.run(&["@k as $k", "--set", "$k=<", "-U"]).expect(0, &["10000 changes"]);
    sandbox.run(&["@k", "-r", "j='2'", "-U"]).expect(2, &["would not parse"]);
    assert!(sandbox.read("a.xml") == document("&lt;"));
}

#[test]
fn deep_and_exploding_rewrites_end() {
    let nested =
        |name: &str, depth: usize| format!("{}1{};\n", format!("{name}(").repeat(depth), ")".repeat(depth));
    let sandbox = Sandbox::with(&[("a.js", &nested("f", 20_000))]);
    rename(&sandbox, &["-U"]).expect(0, &["20000 changes"]);
    assert!(sandbox.read("a.js") == nested("g", 20_000));
    sandbox.write("a.js", nested("f", 100));
    sandbox.run(&["-p", "f($X)", "-r", "g($X, $X)"]).expect(2, &["too large"]);
}

#[test]
fn check_fixes_what_is_neither_suppressed_nor_known() {
    let rules = "[[rule]]\nid = 'f'\nlang = 'js'\nmessage = 'm'\nsnippet = 'f($X)'\nfix = 'g($X)'\n\
        invalid = ['f(1)']\nfixed = ['g(1)']\n\
        [[rule]]\nid = 'v'\nlang = 'yaml'\nmessage = 'm'\npattern = 'v = 1 as $v'\nset = { v = '2' }\n\
        [[rule]]\nid = 'h'\nlang = 'js'\nmessage = 'm'\nsnippet = 'h()'\n";
    let sandbox = Sandbox::with(&[("treesift.toml", rules), ("a.js", "f(0);\n")]);
    sandbox.run(&["check", "--write-baseline", "known"]).expect(0, &[]);
    let code = |name| format!("f(0);\r\n{name}(1);\r\nf(2); // treesift-ignore: f\r\nh();\r\n");
    sandbox.write("a.js", code("f"));
    sandbox.write("a.yaml", "v: 1\n");
    let check = |more: &[&str]| sandbox.run(&[&["check", "--baseline", "known"], more].concat());
    assert!(check(&[]).expect(1, &["2 findings can be fixed"]).out.contains("+g(1);"));
    let edit =
        json!({"start": 7, "end": 8, "text": "g", "line": 2, "column": 1, "end_line": 2, "end_column": 2});
    assert_eq!(check(&["--format", "json"]).json()[0]["fix"]["edits"], json!([edit]));
    assert!(check(&["--format", "sarif"]).out.contains("insertedContent"));
    assert!(
        check(&["--diff"]).expect(1, &[]).out.contains("-v: 1\n+v: 2\n") && sandbox.read("a.js") == code("f")
    );
    assert_eq!(
        check(&["--fix", "--format", "short"]).expect(1, &["2 changes"]).out,
        "a.js:4:1: error[h]: m\n"
    );
    assert_eq!((sandbox.read("a.js"), sandbox.read("a.yaml")), (code("g"), "v: 2\n".to_owned()));
    sandbox.run(&["test"]).expect(0, &[]);
    sandbox.write("treesift.toml", rules.replace("['g(1)']", "['g(2)']"));
    assert!(sandbox.run(&["test"]).expect(1, &[]).out.contains("the fix gives"));
    sandbox.write("treesift.toml", rules.replace("'g($X)'", "'g($Y)'"));
    sandbox.run(&["test"]).expect(2, &["treesift.toml:6:10", "$Y"]);
}

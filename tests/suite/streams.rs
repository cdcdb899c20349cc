//! Input that is too large or too slow to be read whole.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

use crate::support::Sandbox;

fn records(count: usize, line_end: &str) -> String {
    let record = |n: usize| {
        format!("<g n='{}'>{line_end}<i id='{n}'>é {n}</i>{line_end}<t>&e;</t></g>{line_end}", n % 7)
    };
    format!("<!DOCTYPE r [<!ENTITY e 'x'>]><r v='1'>{}</r>", (0..count).map(record).collect::<String>())
}

#[test]
fn a_stream_prints_what_the_plain_path_does() {
    let sandbox = Sandbox::new();
    let searches: [&[&str]; 8] = [
        &["--json", "i { @id ~ /00$/ as $id, inside(g { @n = \"3\", inside(r { @v }) }) }"],
        &["--json", "@id ~ /77$/ { inside(g { t = \"x\" }) }"],
        &["--json", "g { i ~ /999$/, before(g, within 1) }"],
        &["_ { @n = \"2\" }"],
        &["-C2", "i ~ /[05]$/"],
        &["-A3", "-m50", "t"],
        &["-B40", "i ~ /000$/"],
        &["-c", "r { count(g) > 9 }"],
    ];
    for line_end in ["\r\n", ""] {
        let input = records(30_000, line_end);
        for search in searches {
            let plain = sandbox.pipe(input.as_bytes(), &[search, &["--no-shortcuts"]].concat());
            assert!(
                plain.expect(0, &[]) == &sandbox.pipe(input.as_bytes(), search),
                "{search:?} with {line_end:?}"
            );
        }
    }
}

#[test]
fn a_large_file_is_streamed_and_a_late_fault_is_placed() {
    let latin1 = Sandbox::new();
    latin1.write("big.xml", [records(200_000, "\n").replace("</r>", "").as_bytes(), b"\xE9</r>"].concat());
    latin1.run(&["-c", "i", "big.xml"]).expect(2, &["big.xml:600001:1: the bytes here are not valid"]);
    assert_eq!(latin1.out(&["-c", "-m3", "i", "big.xml"]), "3\n");

    let sandbox = Sandbox::with(&[("big.xml", &records(200_000, "\n").replace("</r>", "<i></r>"))]);
    assert_eq!(
        sandbox.run(&["-c", "i", "big.xml"]).expect(2, &["big.xml:600001:4: expected `</i>`"]).out,
        "200000\n"
    );
}

#[test]
fn a_hit_appears_while_the_input_is_still_open() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command(&["a", "--print", "{text}"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut stdin, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (piece, wanted) in [("<r><a>1</a><a>", "1"), ("2</a>", "2")] {
        stdin.write_all(piece.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), wanted);
    }
    stdin.write_all(b"</r>").unwrap();
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_or_enough_hits_end_the_search_with_input_still_open() {
    for arguments in [&["a"][..], &["-m1", "a"], &["-l", "a"]] {
        let sandbox = Sandbox::new();
        let mut child = sandbox.command(arguments).stdin(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"<r>\n<a/>\n").unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

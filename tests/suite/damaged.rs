//! Input that nobody has cleaned: nothing in it vanishes without a word.

use crate::archives::{compress, tar, zip};
use crate::support::Sandbox;

#[test]
fn hits_before_a_fault_are_printed_however_the_file_is_read() {
    let faults: [&[u8]; 5] = [b"", &[0; 4096], b"</wrong>", b"\xFF</r>", b"<b k=1/></r>"];
    for (count, fault) in [3, 100_000].into_iter().flat_map(|count| faults.map(|fault| (count, fault))) {
        let bytes = [b"<r>", &*b"<a>x</a>\n".repeat(count), fault].concat();
        let sandbox = Sandbox::new();
        sandbox.write("a.xml", &bytes);
        sandbox.write("a.xml.gz", compress("gz", &bytes));
        sandbox.write("a.zip", zip(&[("a.xml", &bytes)]));
        for pattern in ["a", "_ = \"x\""] {
            let runs = ["a.xml", "a.xml.gz", "a.zip"].map(|name| sandbox.run(&["-o", pattern, name]));
            let others = [
                sandbox.run(&["-o", "--no-shortcuts", pattern, "a.xml"]),
                sandbox.pipe(&bytes, &["-o", pattern]),
            ];
            for run in runs.iter().chain(&others) {
                assert_eq!(
                    (run.status, run.out.lines().count()),
                    (2, count),
                    "{pattern} {fault:?} {}",
                    run.err
                );
            }
        }
    }
}

#[test]
fn a_stream_that_breaks_off_keeps_its_hits() {
    let text = [&b"<r>"[..], &b"<a/>".repeat(20), b"</r>"].concat();
    let (sandbox, packed) = (Sandbox::new(), compress("gz", &text));
    sandbox.write("a.xml.gz", &packed[..packed.len() - 4]);
    sandbox.write("a.tar", &tar(&[("a.xml", &text)])[..512 + 43]);
    assert_eq!(sandbox.run(&["a", "a.xml.gz"]).expect(2, &["damaged gzip"]).out.lines().count(), 20);
    assert_eq!(sandbox.run(&["a", "a.tar"]).expect(2, &["a.tar!a.xml"]).out.lines().count(), 10);
}

#[test]
fn strict_refuses_what_is_otherwise_read() {
    let documents = [
        "<a>&#1;</a>",
        "<a>\u{1}</a>",
        "<a k='&'/>",
        "<a><p:q:b xmlns:p='u'/></a>",
        "<a :k='1'/>",
        "<a xmlns:p='u' p:1='1'/>",
        "<a xmlns:p=''/>",
        "<a xmlns:xml='u'/>",
        "<a xmlns:xmlns='u'/>",
        "<a xmlns:p='http://www.w3.org/XML/1998/namespace'/>",
        "<a xmlns='http://www.w3.org/2000/xmlns/'/>",
        "<a><xmlns:b/></a>",
        "<?p:i?><a/>",
        "<!DOCTYPE a [<!ENTITY p:e ''>]><a/>",
        "<!DOCTYPE a [<!NOTATION p:n SYSTEM ''>]><a/>",
        "\u{FEFF}<?xml version='1.0' encoding='ISO-8859-1'?><a/>",
        "\u{FEFF}<?xml version='1.0' encoding='UTF-16'?><a/>",
        "<?xml version='1.0' encoding='US-ASCII'?><a>é</a>",
        "<?xml version='1.0' standalone='yes'?><!DOCTYPE a [%p;]><a/>",
        "<?xml version='1.0' standalone='yes'?><!DOCTYPE a [<!ENTITY % p ''>%p;]><a>&e;</a>",
    ];
    for text in documents {
        let sandbox = Sandbox::with(&[("a.xml", text)]);
        for mode in ["--no-index", "--no-shortcuts"] {
            let statuses =
                [&["a", mode][..], &["a", mode, "--strict"]].map(|words| sandbox.run(words).status);
            assert_eq!(statuses, [0, 2], "{text} {mode}");
        }
    }
}

#[test]
fn what_follows_a_stream_is_read_or_named() {
    for extension in ["gz", "bz2", "xz", "zst"] {
        let (sandbox, name) = (Sandbox::new(), format!("a.xml.{extension}"));
        let bytes =
            [compress(extension, b"<r><a/>"), vec![0; 13], compress(extension, b"<a/></r>"), vec![0; 700]]
                .concat();
        sandbox.write(&name, &bytes);
        assert_eq!(sandbox.out(&["-Ic", "a", &name]), "2\n");
        sandbox.write(&name, [&bytes[..], b"Signed by the build"].concat());
        assert_eq!(sandbox.run(&["-Ic", "a", &name]).expect(0, &[&name, "not searched"]).out, "2\n");
        sandbox.run(&["--strict", "a", &name]).expect(2, &["not searched"]);
    }
    for first in 0x50..=0x5F {
        let bytes = [&[first, 0x2A, 0x4D, 0x18, 2, 0, 0, 0, 1, 2][..], &compress("zst", b"<a/>")].concat();
        assert_eq!(Sandbox::new().pipe(&bytes, &["-c", "a"]).out, "1\n");
    }
}

#[test]
fn archives_that_follow_one_another_are_all_read() {
    let (sandbox, parts) = (Sandbox::new(), ["1.xml", "2.xml"].map(|name| tar(&[(name, b"<a/>")])));
    sandbox.write("p.tar", parts.concat());
    sandbox.write("p.tgz", parts.map(|part| compress("gz", &part)).concat());
    let zips = ["2.xml", "1.xml"].map(|name| [zip(&[(name, b"<a/>")]), vec![0; 100_000]].concat());
    sandbox.write("p.zip", zips.concat());
    for name in ["p.tar", "p.tgz", "p.zip"] {
        assert_eq!(sandbox.out(&["-l", "a", name]), format!("{name}!1.xml\n{name}!2.xml\n"));
    }
}

#[test]
fn a_hard_link_is_searched_under_its_own_name() {
    let mut links = tar::Builder::new(Vec::new());
    for name in ["b.xml", "c.xml"] {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(tar::EntryType::Link);
        header.set_size(0);
        links.append_link(&mut header, name, "a.txt").unwrap();
    }
    let bytes = compress("gz", &[&tar(&[("a.txt", b"<a/>")])[..1024], &links.into_inner().unwrap()].concat());
    let sandbox = Sandbox::new();
    sandbox.write("p.tgz", &bytes);
    assert_eq!(sandbox.out(&["-l", "a", "p.tgz"]), "p.tgz!b.xml\np.tgz!c.xml\n");
    assert_eq!(sandbox.out(&["-l", "-g", "c.*", "a", "p.tgz"]), "p.tgz!c.xml\n");
    sandbox.pipe(&bytes, &["a"]).expect(2, &["b.xml: a hard link to a.txt"]);
}

#[test]
fn zips_as_other_tools_write_them() {
    let script = "import zipfile, warnings
warnings.simplefilter('ignore')
with zipfile.ZipFile('twice.zip', 'w', zipfile.ZIP_DEFLATED) as z:
    for text in ['<a>1</a>', '<a>2</a>', '<a>3</a>']: z.writestr('a.xml', text)
with zipfile.ZipFile('lzma.zip', 'w', zipfile.ZIP_LZMA) as z: z.writestr('a.xml', '<a>1</a>')
open('run.jar', 'wb').write(b'#!/bin/sh\\nexit\\n' + open('twice.zip', 'rb').read())";
    let sandbox = Sandbox::new();
    assert!(sandbox.program("python3").args(["-c", script]).status().unwrap().success());
    for (name, wanted) in [("twice.zip", "123"), ("run.jar", "123"), ("lzma.zip", "1")] {
        let mut texts: Vec<String> =
            sandbox.out(&["--print", "{text}", "a", name]).lines().map(String::from).collect();
        texts.sort();
        assert_eq!(texts.concat(), wanted, "{name}");
    }
}

#[test]
fn a_glob_does_not_let_in_an_ignored_archive() {
    let sandbox = Sandbox::with(&[(".ignore", "built.zip\nout.zip/"), ("out.zip/a.xml", "<a/>")]);
    ["built.zip", ".hidden.zip", "kept.zip"]
        .iter()
        .for_each(|name| sandbox.write(name, zip(&[("a.xml", b"<a/>")])));
    assert_eq!(sandbox.out(&["-zl", "-g", "*.xml", "a"]), "kept.zip!a.xml\n");
    assert_eq!(sandbox.out(&["-zl", "-g", "built.zip", "a"]), "built.zip!a.xml\n");
}

#[test]
fn coding_comments_are_read_as_python_reads_them() {
    let cases: [(&str, &[u8], &str); 8] = [
        ("# Decoding helpers -*- coding: latin-1 -*-", b"\xE9", "é"),
        ("\n# vim: set fileencoding=iso-latin-1-unix :", b"\xE9", "é"),
        ("# coding=L9", b"\xA4", "€"),
        ("# coding: latin_1", b"\x80", "\u{80}"),
        ("# coding: 1252", b"\x80", "€"),
        ("# coding: mac_cyrillic", b"\x80", "А"),
        ("# coding: ujis", b"\xA4\xA2", "あ"),
        ("# coding: utf-8-dos", "é".as_bytes(), "é"),
    ];
    for (comment, bytes, wanted) in cases {
        let sandbox = Sandbox::new();
        sandbox.write("a.py", [comment.as_bytes(), b"\nsay('", bytes, b"')"].concat());
        assert_eq!(sandbox.run(&["--json", "string_content"]).json()[0]["text"], wanted, "{comment}");
    }
}

#[test]
fn an_unknown_coding_is_reported_even_with_an_index() {
    let sandbox = Sandbox::with(&[("a.py", "#!/bin/python\n# coding: cp437\nsay(1)")]);
    sandbox.run(&["index"]).expect(0, &[]);
    sandbox.run(&["-p", "other(1)"]).expect(1, &["a.py:2:1: unknown encoding `cp437`"]);
    sandbox.run(&["-p", "say(1)"]).expect(0, &["cp437"]);
    sandbox.run(&["--strict", "-p", "say(1)"]).expect(2, &["cp437"]);
}

#[test]
fn a_list_of_files_may_be_in_utf16() {
    let sandbox = Sandbox::with(&[("a.xml", "<x/>"), ("é.xml", "<x/>"), ("c", "<x/>"), ("d", "<x/>")]);
    let listed = |list: &[u8]| sandbox.pipe(list, &["-l", "--sort=path", "--files-from", "-", "x"]).out;
    for list in ["\u{FEFF}a.xml\r\né.xml\r\n", "a.xml\né.xml", "a.xml\0é.xml\0"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(listed(&list.encode_utf16().flat_map(order).collect::<Vec<_>>()), "a.xml\né.xml\n");
        }
    }
    assert_eq!(listed(b"c\0d\0"), "c\nd\n");
}

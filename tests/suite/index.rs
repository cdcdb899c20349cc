//! The index may save work, and may never change an answer.

use std::fs::{self, File};
use std::path::PathBuf;

use crate::support::{Run, Sandbox, files_in};

const SEARCH: [&str; 6] = ["--json", "--sort=path", "-p", "$A.unwrap()", "-e", "b { @k as $k }"];

fn indexed() -> Sandbox {
    let files = [
        ("src/a.rs", "fn a() { x.unwrap(); }"),
        ("src/b.rs", "fn b() { y.expect(); }"),
        ("c.xml", "<a xmlns='u'><b k='é'/></a>"),
        ("d.tree", "e: b { @k }"),
    ];
    let sandbox = Sandbox::with(&files);
    assert!(sandbox.out(&["index"]).starts_with("indexed 4 files (4 parsed)"));
    sandbox
}

fn live(sandbox: &Sandbox) -> Run {
    sandbox.run(&[&SEARCH[..], &["--no-index"]].concat())
}

fn served(sandbox: &Sandbox, folder: &str, options: &[&str]) -> usize {
    let run = sandbox.run_in(folder, &[&["--stats", "-c", "_"], options].concat());
    run.out.lines().find_map(|line| line.strip_suffix(" files served by the index")).unwrap().parse().unwrap()
}

fn stored_files(sandbox: &Sandbox) -> Vec<PathBuf> {
    files_in(&files_in(&sandbox.cache())[0]).into_iter().filter(|path| !path.ends_with("lock")).collect()
}

/// Rewrites a file and puts its mtime back.
fn rewrite(path: &std::path::Path, bytes: &[u8]) {
    let modified = fs::metadata(path).unwrap().modified().unwrap();
    fs::write(path, bytes).unwrap();
    File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
}

#[test]
fn it_is_used_on_its_own_until_it_is_removed() {
    let sandbox = indexed();
    assert_eq!(sandbox.run(&SEARCH), live(&sandbox));
    assert_eq!(
        [
            served(&sandbox, "", &[]),
            served(&sandbox, "src", &[]),
            served(&sandbox, "src", &["../c.xml", "a.rs"])
        ],
        [4, 2, 2]
    );
    for option in ["--no-index", "--no-shortcuts", "--encoding=latin1", "--strict"] {
        assert_eq!(served(&sandbox, "", &[option]), 0, "{option}");
    }
    assert!(sandbox.out(&["index", "--status", "src"]).contains("4 stored, 0 changed, 0 deleted, 0 new"));
    sandbox.out(&["index", "--remove"]);
    assert_eq!(served(&sandbox, "", &[]), 0);
    sandbox.run(&["index", "--status"]).expect(1, &[]);
}

#[test]
fn changes_are_noticed_and_only_they_are_redone() {
    let sandbox = indexed();
    rewrite(&sandbox.path("src/b.rs"), b"fn b() { y.unwrap(); }");
    fs::remove_file(sandbox.path("c.xml")).unwrap();
    sandbox.write("src/new.rs", "fn n() { z.unwrap() }");
    assert_eq!(sandbox.run(&SEARCH), live(&sandbox));
    assert_eq!(live(&sandbox).json().len(), 4);
    assert!(sandbox.out(&["index"]).starts_with("indexed 4 files (2 parsed)"));
    assert_eq!(sandbox.run(&SEARCH), live(&sandbox));
    for round in 0..40 {
        sandbox.write("src/new.rs", format!("fn n() {{ z{round}.unwrap() }}"));
        assert!(sandbox.out(&["index"]).contains("(1 parsed)"));
    }
    assert!(stored_files(&sandbox).len() <= 17, "old packs pile up");
    assert_eq!((sandbox.run(&SEARCH), served(&sandbox, "", &[])), (live(&sandbox), 4));
}

#[test]
fn a_settled_file_is_ruled_out_by_its_summary_until_it_is_edited() {
    let sandbox = indexed();
    // Until a file is two seconds old, its times are not trusted.
    std::thread::sleep(std::time::Duration::from_millis(2100));
    sandbox.out(&["index"]);
    assert!(
        sandbox
            .run(&["--stats", "-p", "$A.absent()", "src"])
            .out
            .contains("2 files ruled out without parsing\n2 files served by the index")
    );
    rewrite(&sandbox.path("src/b.rs"), b"fn b() { y.absent(); }");
    assert_eq!(sandbox.out(&["-l", "-p", "$A.absent()"]), "src/b.rs\n");
}

#[test]
fn damage_gives_one_warning_and_the_same_hits() {
    let sandbox = indexed();
    let everything = ["--json", "--sort=path", "_"];
    let wanted = sandbox.run(&everything);
    for path in stored_files(&sandbox) {
        let sound = fs::read(&path).unwrap();
        let flipped = (0..sound.len())
            .step_by(13)
            .map(|at| [&sound[..at], &[sound[at] ^ 0x10], &sound[at + 1..]].concat());
        let cut = [0, 7, sound.len() / 2, sound.len() - 1].map(|length| sound[..length].to_vec());
        for damaged in flipped.chain(cut) {
            rewrite(&path, &damaged);
            let run = sandbox.run(&everything);
            assert_eq!(
                (&run.expect(0, &["warning: ignoring the index"]).out, run.err.lines().count()),
                (&wanted.out, 1)
            );
        }
        rewrite(&path, &sound);
    }
    let pack = stored_files(&sandbox).remove(0);
    rewrite(&pack, &vec![0; fs::read(&pack).unwrap().len()]);
    sandbox.run(&["index", "--status"]).expect(2, &["damaged"]);
    sandbox.out(&["index"]);
    assert_eq!(sandbox.run(&everything), wanted);
}

#[test]
fn an_index_of_another_version_is_ignored_and_rebuilt() {
    let sandbox = indexed();
    let manifest = stored_files(&sandbox).pop().unwrap();
    let mut bytes = fs::read(&manifest).unwrap();
    bytes.truncate(bytes.len() - 8);
    bytes[8] += 1;
    bytes.extend(xxhash_rust::xxh3::xxh3_64(&bytes).to_le_bytes());
    fs::write(&manifest, bytes).unwrap();
    assert_eq!(sandbox.run(&SEARCH).expect(0, &["another version"]).out, live(&sandbox).out);
    assert!(sandbox.out(&["index"]).contains("(4 parsed)"));
}

#[test]
fn killed_and_rival_writers_do_no_harm() {
    let sandbox = indexed();
    (0..40).for_each(|number| {
        sandbox
            .write(format!("more/{number}.rs"), "fn f() { g(1, 2); }\n".repeat(400) + "fn h() { a.unwrap() }")
    });
    let wanted = live(&sandbox);
    let before = stored_files(&sandbox).len();
    let mut victim = sandbox.command(&["index", "-j1"]).spawn().unwrap();
    while stored_files(&sandbox).len() == before {}
    victim.kill().unwrap();
    victim.wait().unwrap();
    assert_eq!(sandbox.run(&SEARCH), wanted);

    let mut writers = [(); 2].map(|()| sandbox.command(&["index"]).spawn().unwrap());
    while writers.iter_mut().any(|writer| writer.try_wait().unwrap().is_none()) {
        assert_eq!(sandbox.run(&SEARCH), wanted);
    }
    assert!(writers.iter_mut().all(|writer| writer.wait().unwrap().success()));
    assert_eq!((sandbox.run(&SEARCH), served(&sandbox, "", &[])), (wanted, 44));
    assert!(
        stored_files(&sandbox)
            .iter()
            .all(|path| path.ends_with("manifest") || path.extension().is_some_and(|it| it == "pack"))
    );
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_index_and_only_the_owner_can_read_it() {
    use std::os::unix::fs::PermissionsExt;
    let sandbox = indexed();
    sandbox.write("large.rs", "fn f() { g(1, 2); }\n".repeat(2000));
    let limited = format!("trap '' XFSZ; ulimit -f 8; exec '{}' index", env!("CARGO_BIN_EXE_treesift"));
    Run::from(sandbox.program("sh").args(["-c", &limited]).output().unwrap())
        .expect(2, &["cannot write the index"]);
    assert_eq!((sandbox.run(&SEARCH), served(&sandbox, "", &[])), (live(&sandbox), 4));
    for path in stored_files(&sandbox).into_iter().chain(files_in(&sandbox.cache())) {
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o077, 0, "{}", path.display());
    }
}

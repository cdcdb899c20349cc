//! Any bytes: the scanner, whole and as a stream in two pieces, must agree with the plain path.

#![no_main]

use std::io::{ErrorKind, Read};

use treesift_adapters::decode::{Decoder, decode, detect};
use treesift_adapters::xml::{Batch, Detail, Everything, Flow, Options, Scanner, plain};
use treesift_adapters::{Kind, Label};

fn contents(batch: &Batch<'_>) -> Vec<(Label, std::ops::Range<usize>, u32, String)> {
    let tree = &batch.tree;
    let row = |at| {
        (tree.label(at).clone(), tree.span(at), tree.end(at) - at, tree.text(at).chars().take(200).collect())
    };
    batch.complete.iter().cloned().flatten().take(2000).map(row).collect()
}

/// Makes the scanner stop where it stands.
struct Pause(bool);

impl Read for Pause {
    fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
        if std::mem::replace(&mut self.0, true) { Ok(0) } else { Err(ErrorKind::WouldBlock.into()) }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    let options = Options { strict: choice % 2 == 1, dtd: None };
    let Ok(detected) = detect(bytes, Kind::Xml, None, options.strict) else { return };
    let mut scanner = Scanner::default();
    let whole = decode(bytes, detected.clone(), Kind::Xml).ok().and_then(|decoded| {
        let fast = scanner.scan(&decoded.text, &options, Detail::FULL, &Everything).map(|it| contents(&it));
        // The plain path takes seconds to reach the limit on expansion.
        if fast.as_ref().is_err_and(|flaw| flaw.cause.contains("expansion")) {
            return None;
        }
        let slow = plain::parse(&mut scanner, &decoded.text, &options, Detail::FULL).map(|it| contents(&it));
        assert_eq!(
            fast.as_ref().ok(),
            slow.as_ref().ok(),
            "{:?} {:?}",
            fast.as_ref().err(),
            slow.as_ref().err()
        );
        fast.ok()
    });
    let (first, second) = bytes.split_at(bytes.len() * usize::from(choice) / 255);
    let (mut reader, mut streamed) = (first.chain(Pause(false)).chain(second), Vec::new());
    let mut source = Decoder::new(detected, Kind::Xml).into_source(&mut reader);
    let outcome = scanner.stream(&mut source, &options, Detail::FULL, &Everything, &mut |batch| {
        streamed.extend(contents(&batch));
        Ok(Flow::KeepFrom(batch.settled))
    });
    streamed.truncate(2000);
    assert_eq!(outcome.ok().map(|()| streamed), whole);
});

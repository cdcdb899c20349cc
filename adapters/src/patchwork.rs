//! Text sewn from pieces of a source, with the way back to the source's offsets.

use std::ops::Range;

#[derive(Debug, Default)]
pub(crate) struct Patchwork {
    pub text: String,
    pieces: Vec<Piece>,
}

#[derive(Debug)]
struct Piece {
    at: usize,
    origin: Range<usize>,
    /// A copy maps byte by byte; anything else stands for its origin as a whole.
    copied: bool,
}

impl Patchwork {
    /// `base`, or else all of `source`, with other text in the place of some spans of the source.
    /// The changes are in order, and one that does not lie within a copied piece is not made.
    /// Also returns where each that was made stands in the new text.
    pub fn with_changes<'t>(
        source: &str,
        base: Option<&Self>,
        changes: impl Iterator<Item = (Range<usize>, &'t str)>,
    ) -> (Self, Vec<Option<usize>>) {
        let whole = [Piece { at: 0, origin: 0..source.len(), copied: true }];
        let (pieces, text) = base.map_or((&whole[..], source), |base| (&base.pieces, &base.text));
        let (mut out, mut changes, mut places) = (Self::default(), changes.peekable(), Vec::new());
        for (index, piece) in pieces.iter().enumerate() {
            if !piece.copied {
                let end = pieces.get(index + 1).map_or(text.len(), |next| next.at);
                out.substitute(&text[piece.at..end], piece.origin.clone());
                continue;
            }
            let mut from = piece.origin.start;
            while let Some((span, new)) = changes.next_if(|(span, _)| span.end <= piece.origin.end) {
                if span.start < from {
                    places.push(None);
                    continue;
                }
                out.copy(source, from..span.start);
                from = span.end;
                places.push(Some(out.text.len()));
                out.substitute(new, span);
            }
            out.copy(source, from..piece.origin.end);
        }
        (out, places)
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.pieces.clear();
    }

    pub fn copy(&mut self, source: &str, span: Range<usize>) {
        match self.pieces.last_mut() {
            _ if span.is_empty() => return,
            Some(last) if last.copied && last.origin.end == span.start => last.origin.end = span.end,
            _ => self.pieces.push(Piece { at: self.text.len(), origin: span.clone(), copied: true }),
        }
        self.text.push_str(&source[span]);
    }

    /// Adds `text` in the place of the source's `origin`.
    pub fn substitute(&mut self, text: &str, origin: Range<usize>) {
        if !self.pieces.last().is_some_and(|last| !last.copied && last.origin == origin) {
            self.pieces.push(Piece { at: self.text.len(), origin, copied: false });
        }
        self.text.push_str(text);
    }

    /// [`origin`](Self::origin), quick for a span in the same piece as the one before.
    #[inline]
    pub fn origin_near(&self, span: Range<usize>, latest: &mut usize) -> Range<usize> {
        while self.pieces.get(*latest + 1).is_some_and(|next| next.at <= span.start) {
            *latest += 1;
        }
        match self.pieces.get(*latest) {
            Some(Piece { at, origin, copied: true })
                if *at <= span.start && span.start < span.end && span.end - at <= origin.len() =>
            {
                origin.start + (span.start - at)..origin.start + (span.end - at)
            }
            _ => self.origin(span),
        }
    }

    /// The source span of a span of the patchwork.
    pub fn origin(&self, span: Range<usize>) -> Range<usize> {
        let map = |byte: usize, is_end: bool| {
            let index = self.pieces.partition_point(|piece| piece.at <= byte);
            match index.checked_sub(1).map(|index| &self.pieces[index]) {
                Some(piece) if piece.copied => piece.origin.start + (byte - piece.at) + usize::from(is_end),
                Some(piece) if is_end => piece.origin.end,
                Some(piece) => piece.origin.start,
                None => 0,
            }
        };
        if span.is_empty() {
            // An empty vertex belongs to what precedes it, not to the next piece.
            let at = span.start.checked_sub(1).map_or(map(0, false), |byte| map(byte, true));
            return at..at;
        }
        map(span.start, false)..map(span.end - 1, true)
    }
}

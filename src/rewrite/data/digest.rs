//! Reduces a tree of data to one number, which is the same for trees that mean the same.
//!
//! Keys and attributes count in any order, and items and elements in theirs. The text of markup counts
//! word by word, so layout does not matter, but a space that is lost between two words does.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;
use treesift_adapters::format::Format;
use treesift_adapters::values::{Type, canonical};

#[derive(Default, PartialEq)]
pub struct Digest {
    pub hash: u64,
    pub repeated_keys: usize,
}

/// Takes a tree's vertices in document order.
pub struct Digester {
    /// A TOML table with nothing in it may have no statement left that could name it.
    skips_empty: bool,
    open: Vec<Frame>,
    /// The keys of all open mappings, outermost first.
    keys: Vec<u64>,
    repeated_keys: usize,
}

#[derive(Default)]
struct Frame {
    name: u64,
    own: Option<Type>,
    ordered: u64,
    unordered: u64,
    words: Words,
    first_key: usize,
    has_children: bool,
    has_unknown: bool,
}

#[derive(Default)]
struct Words {
    hash: u64,
    has_begun: bool,
    follows_space: bool,
}

fn hash(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

impl Words {
    fn add(&mut self, text: &str) {
        // FNV-1a, since a word may come in several pieces.
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        for byte in text.bytes() {
            if !byte.is_ascii_whitespace() {
                self.hash =
                    if self.has_begun && self.follows_space { mix(self.hash, b' ') } else { self.hash };
                self.hash = mix(self.hash, byte);
                self.has_begun = true;
            }
            self.follows_space = byte.is_ascii_whitespace();
        }
    }
}

pub fn words_of(text: &str) -> u64 {
    let mut words = Words::default();
    words.add(text);
    words.hash
}

impl Digester {
    pub fn new(format: &Format) -> Self {
        let skips_empty = format.notation.is_some_and(|it| it.has_headers);
        Self { skips_empty, open: vec![Frame::default()], keys: Vec::new(), repeated_keys: 0 }
    }

    fn top(&mut self) -> &mut Frame {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    /// `own` is `None` for what is no value, such as an element.
    pub fn open(&mut self, name: &str, own: Option<Type>) {
        self.open.push(Frame { name: hash(name), own, first_key: self.keys.len(), ..Frame::default() });
    }

    /// The text of the open scalar.
    pub fn scalar(&mut self, text: &str) {
        let frame = self.top();
        frame.ordered = if frame.own == Some(Type::Number) { hash(canonical(text)) } else { hash(text) };
    }

    /// Text that the open element holds.
    pub fn text(&mut self, text: &str) {
        self.top().words.add(text);
    }

    /// An attribute, or a value's tag.
    pub fn attribute(&mut self, name: &str, text: &str) {
        let frame = self.top();
        frame.unordered = frame.unordered.wrapping_add(hash((name, words_of(text))));
    }

    /// The open vertex holds something that cannot be foreseen, which may be text.
    pub fn unknown(&mut self) {
        self.top().has_unknown = true;
    }

    pub fn close(&mut self) {
        let Some(frame) = self.open.pop() else { return };
        self.count_repeated_keys(frame.first_key);
        let is_empty = self.skips_empty && frame.own.is_some_and(Type::is_container) && !frame.has_children;
        // What is left of a deleted YAML document is an empty one.
        if is_empty || (self.open.len() == 1 && frame.own == Some(Type::Null)) {
            return;
        }
        let whole = frame.hash();
        if self.top().own == Some(Type::Object) {
            self.keys.push(frame.name);
            self.top().unordered = self.top().unordered.wrapping_add(whole);
        } else {
            self.top().ordered = hash((self.top().ordered, whole));
        }
        self.top().has_children = true;
    }

    fn count_repeated_keys(&mut self, first: usize) {
        let keys = &mut self.keys[first..];
        keys.sort_unstable();
        self.repeated_keys += keys.windows(2).filter(|pair| pair[0] == pair[1]).count();
        self.keys.truncate(first);
    }

    pub fn finish(mut self) -> Digest {
        Digest { hash: self.top().hash(), repeated_keys: self.repeated_keys }
    }
}

impl Frame {
    fn hash(&self) -> u64 {
        let words = if self.has_unknown { 0 } else { self.words.hash };
        hash((self.name, self.own.map(|own| own as u8), self.ordered, self.unordered, words))
    }
}

#[cfg(test)]
mod tests {
    use treesift_adapters::Kind;

    use super::*;

    fn container(own: Type, children: &[(&str, &str)]) -> Digest {
        let mut digester = Digester::new(Kind::XML.format());
        digester.open("-", Some(own));
        for (name, number) in children {
            digester.open(name, Some(Type::Number));
            digester.scalar(number);
            digester.close();
        }
        digester.close();
        digester.finish()
    }

    #[test]
    fn keys_have_no_order_and_items_have() {
        let (one, other) = ([("a", "1"), ("b", "2")], [("b", "2.0"), ("a", "1")]);
        assert!(container(Type::Object, &one) == container(Type::Object, &other));
        assert!(container(Type::Array, &one) != container(Type::Array, &other));
        assert_eq!(container(Type::Object, &[("a", "1"), ("a", "2")]).repeated_keys, 1);
    }

    #[test]
    fn only_the_spaces_between_words_count() {
        assert_eq!(words_of("\n a \n b "), words_of("a b"));
        assert_ne!(words_of("a b c"), words_of("a bc"));
    }
}

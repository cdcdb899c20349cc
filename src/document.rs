//! One input read whole into a tree that owns its memory. Nothing is filtered out or left unparsed.

use treesift_adapters::code::Parser;
use treesift_adapters::decode::{self, Encoding};
use treesift_adapters::xml::{self, Detail, Everything, Scanner};
use treesift_adapters::{Fault, Flaw, Kind, Tree, TreeData, Vocabulary, Window, term};

pub struct Document {
    pub text: String,
    data: TreeData,
    vocabulary: Words,
    /// In code, the first syntax error or invalid byte.
    pub syntax_error: Option<Fault>,
}

enum Words {
    Own(Vocabulary),
    Grammar(&'static Vocabulary),
}

/// An encoding that the user gave overrules the look of the bytes.
pub fn refuse_binary(bytes: &[u8], kind: Kind, encoding: Option<&'static Encoding>) -> Result<(), Fault> {
    // A crash leaves a file's end as zeros, and a dump may be full of control characters.
    let is_markup = || kind == Kind::Xml && Kind::guess(bytes) == Some(Kind::Xml);
    if encoding.is_none() && decode::is_binary(bytes) && !is_markup() {
        return Err(Fault::new(format!("this is a binary file, not {}", kind.name())));
    }
    Ok(())
}

impl Document {
    pub fn read(
        bytes: &[u8],
        kind: Kind,
        encoding: Option<&'static Encoding>,
        options: &xml::Options,
    ) -> Result<Self, Fault> {
        Self::read_with(&mut Parser::default(), bytes, kind, encoding, options)
    }

    pub fn read_with(
        parser: &mut Parser,
        bytes: &[u8],
        kind: Kind,
        encoding: Option<&'static Encoding>,
        options: &xml::Options,
    ) -> Result<Self, Fault> {
        refuse_binary(bytes, kind, encoding)?;
        let mut detected = decode::detect(bytes, kind, encoding, options.strict)?;
        let doubt = detected.doubt.take();
        let decoded = decode::decode(bytes, detected, kind)?;
        let text = decoded.text.into_owned();
        let locate = |flaw: Flaw| flaw.locate(Window::whole(&text));
        let mut syntax_error = None;
        let (data, vocabulary) = match kind {
            Kind::Term => {
                term::parse(&text).map(|built| (built.data, Words::Own(built.vocabulary))).map_err(locate)?
            }
            Kind::Xml => {
                let mut scanner = Scanner::default();
                scanner.scan(&text, options, Detail::FULL, &Everything).map_err(locate)?;
                let (data, vocabulary) = scanner.into_tree();
                (data, Words::Own(vocabulary))
            }
            Kind::Code(language) => {
                let error = parser.parse(language, &text, None)?.error;
                syntax_error = doubt.or(decoded.stray_byte.or(error).map(locate));
                (parser.take_tree(), Words::Grammar(language.vocabulary()))
            }
        };
        match syntax_error {
            Some(fault) if options.strict => Err(fault),
            _ => Ok(Self { text, data, vocabulary, syntax_error }),
        }
    }

    pub fn built(builder: term::Builder) -> Self {
        Self {
            text: String::new(),
            data: builder.data,
            vocabulary: Words::Own(builder.vocabulary),
            syntax_error: None,
        }
    }

    pub fn tree(&self) -> Tree<'_> {
        let vocabulary = match &self.vocabulary {
            Words::Own(vocabulary) => vocabulary,
            Words::Grammar(vocabulary) => vocabulary,
        };
        self.data.view(vocabulary, Window::whole(&self.text))
    }
}

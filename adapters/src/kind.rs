//! The kinds of input, and how a file's name and first bytes tell them apart.

use crate::code::{LANGUAGES, Language, listed};
use crate::decode;

const XML_EXTENSIONS: &str = "xml xsd xsl xslt svg xhtml xht rss atom rdf owl opml wsdl wadl pom \
    plist kml gpx gml osm tcx xaml axaml csproj vbproj fsproj vcxproj sqlproj wixproj proj props \
    targets filters slnx nuspec resx wxs wxi wxl xliff xlf tmx tbx dita ditamap docbook dbk tei \
    nxml jats opf ncx rels fodt fods fodp fb2 musicxml mathml mml smil graphml gexf bpmn dmn xmi \
    xbrl rng sch xproc xpl xjb xul fxml mxml jnlp tld jrxml iml storyboard xib entitlements \
    glade qrc gir dae x3d urdf xacro sdf sbml cml ttml ssml vxml scxml xspf xmp mpd sld trx";

/// Endings that other formats use as well, so the file must also look like XML.
const SHARED_XML_EXTENSIONS: &str = "plist props sdf gml mml sch proj filters cml xpl tmx pom";

fn extension_of(file_name: &str) -> String {
    let stem_and_extension = file_name.rsplit_once('.').filter(|(stem, _)| !stem.is_empty());
    stem_and_extension.map_or(String::new(), |(_, extension)| extension.to_ascii_lowercase())
}

/// XML, `.tree`, or one programming language.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Xml,
    Term,
    Code(&'static Language),
}

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Xml, Self::Term].into_iter().chain(LANGUAGES.iter().map(|&known| Self::Code(known)))
    }

    /// The kind's place in [`all`](Self::all).
    pub fn index(self) -> usize {
        Self::all().position(|kind| kind == self).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Xml => "xml",
            Self::Term => "tree",
            Self::Code(language) => language.name,
        }
    }

    pub fn language(self) -> Option<&'static Language> {
        match self {
            Self::Code(language) => Some(language),
            Self::Xml | Self::Term => None,
        }
    }

    /// Separated by spaces.
    pub fn extensions(self) -> &'static str {
        match self {
            Self::Xml => XML_EXTENSIONS,
            Self::Term => "tree",
            Self::Code(language) => language.extensions,
        }
    }

    /// The kind with this name, alias or (for code) extension, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        Self::all().find(|kind| kind.name() == name).or_else(|| {
            let claims = |known: &Language| listed(known.aliases, &name) || listed(known.extensions, &name);
            LANGUAGES.iter().find(|known| claims(known)).map(|&known| Self::Code(known))
        })
    }

    /// The kinds that a file of this name may be.
    pub fn claiming(file_name: &str) -> Vec<Self> {
        let extension = extension_of(file_name);
        let claims = |kind: &Self| {
            listed(kind.extensions(), &extension)
                || kind.language().is_some_and(|known| known.file_names.contains(&file_name))
        };
        Self::all().filter(claims).collect()
    }

    /// The kind of a file among `wanted` (all, if empty). `head` is called only if the name leaves
    /// it open.
    pub fn detect<E>(
        file_name: &str,
        wanted: &[Self],
        head: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<Option<Self>, E> {
        let is_wanted = |kind: &Self| wanted.is_empty() || wanted.contains(kind);
        let extension = extension_of(file_name);
        let mut claimants = Self::claiming(file_name);
        // Qt's translations are XML in `.ts` files.
        let may_be_xml = claimants.is_empty() || extension == "ts";
        let in_doubt = may_be_xml || listed(SHARED_XML_EXTENSIONS, &extension);
        claimants.retain(is_wanted);
        if !in_doubt && claimants.len() <= 1 {
            return Ok(claimants.pop());
        }
        if claimants.is_empty() && !extension.is_empty() && !is_wanted(&Self::Xml) {
            return Ok(None);
        }
        let head = decode::preview(&head()?);
        let head = head.trim_start();
        let found = if may_be_xml && Self::declares_xml(head) {
            Some(Self::Xml)
        } else if claimants == [Self::Xml] {
            head.starts_with('<').then_some(Self::Xml)
        } else if claimants.is_empty() {
            Self::from_shebang(head).filter(|_| extension.is_empty())
        } else {
            let betrayed = |kind: &&Self| {
                let telltales = kind.language().map_or(&[][..], |known| known.telltales);
                head.lines().any(|line| telltales.iter().any(|sign| line.trim_start().starts_with(sign)))
            };
            claimants.iter().find(betrayed).or(claimants.first()).copied()
        };
        Ok(found.filter(is_wanted))
    }

    /// The kind of an input that was asked for outright, whose name says nothing.
    pub fn guess(head: &[u8]) -> Option<Self> {
        let head = decode::preview(head);
        let head = head.trim_start();
        if head.starts_with("<?php") {
            Self::named("php")
        } else if head.starts_with('<') {
            Some(Self::Xml)
        } else {
            Self::from_shebang(head)
        }
    }

    fn declares_xml(head: &str) -> bool {
        head.starts_with("<?xml")
    }

    fn from_shebang(head: &str) -> Option<Self> {
        let line = head.strip_prefix("#!")?.lines().next()?;
        let program = line
            .split_whitespace()
            .filter_map(|word| word.rsplit('/').next())
            .find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='))?
            .trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        let runs = |known: &&&Language| !program.is_empty() && listed(known.shebangs, program);
        LANGUAGES.iter().find(runs).map(|&known| Self::Code(known))
    }
}

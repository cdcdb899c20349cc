//! How a search tells the scanner which parts of a document it can use.

use crate::Label;

/// What a label means to the search.
#[derive(Debug, Clone, Copy, Default)]
pub struct Interest {
    /// An element: its subtree may be needed. An attribute: it may be a hit.
    pub candidate: bool,
    /// The element's attributes are needed while it is an ancestor of a candidate.
    pub context: bool,
}

/// The parts of a tree that cost time and that many searches never read.
#[derive(Debug, Clone, Copy, Default)]
pub struct Detail {
    pub element_text: bool,
    /// Each element's number among its namesakes, for XPaths.
    pub ordinals: bool,
    /// Comments that contain this text are reported.
    pub remarks: Option<&'static str>,
}

/// The attributes of a start tag, with their values.
pub type Attributes<'a> = dyn Fn(&mut dyn FnMut(&Label, &str) -> bool) -> bool + 'a;

pub trait Selector {
    /// Asked once for each distinct label.
    fn interest(&self, label: &Label) -> Interest;

    /// Whether any attribute can be a candidate.
    fn selects_attributes(&self) -> bool;

    /// Whether an element with a candidate's label is still one, given its start tag.
    /// `any_attribute` says whether some attribute passes a test.
    fn admits(&self, element: &Label, any_attribute: &Attributes<'_>) -> bool;
}

/// Selects whole documents.
pub struct Everything;

impl Selector for Everything {
    fn interest(&self, _: &Label) -> Interest {
        Interest { candidate: true, context: false }
    }

    fn selects_attributes(&self) -> bool {
        false
    }

    fn admits(&self, _: &Label, _: &Attributes<'_>) -> bool {
        true
    }
}

impl Detail {
    pub const FULL: Self = Self { element_text: true, ordinals: true, remarks: None };
}

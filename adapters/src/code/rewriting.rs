//! The part of a language's record that rewriting needs: what the language says and its grammar does not.
//!
//! Forms and children are named as [`Site::is`] and [`Site::is_at`] take them.

use super::precedence::Precedence;
use super::site::Site;

pub struct Rewriting {
    /// Whether parentheses only group. In Bash they start another shell.
    pub has_parentheses: bool,
    /// What makes one statement of several, or of none.
    pub braces: Option<(&'static str, &'static str)>,
    /// What a block must have if it has nothing else: `pass`.
    pub empty_body: Option<&'static str>,
    /// Kinds that need a statement after their `:`, unless another of them follows: C's `default:`.
    pub labels: &'static str,
    pub precedence: Precedence,
    pub bans: &'static [Ban],
    /// Pairs of signs that are one token to the language, although the grammar may part them: the `--` of `a--b`.
    pub fused_signs: &'static str,
    pub recasts: &'static [Recast],
    pub chains: Option<Chains>,
    /// Forms that must be the last of their list: Go's `xs...`.
    pub last_entries: &'static str,
    pub markup: Option<Markup>,
    /// Forms of the operator `,`, which the entries of a list must not come to be joined by.
    pub comma_operators: &'static str,
    /// Whether `"$name"` holds code, which needs braces if it is more than a name.
    pub has_short_interpolation: bool,
    /// Forms whose strings have no escapes, whatever their quotes: JSX's attributes.
    pub verbatim_strings: &'static str,
    /// In the order that the language asks for or its users keep to. Those with a `|` between them exclude each other.
    pub modifiers: &'static str,
    /// Kinds that only add to the declaration in them, and go with it: `export`.
    pub shells: &'static str,
    /// Kinds of statements that are nothing without one of their names: `from a import`.
    pub name_lists: &'static str,
    /// Kinds whose other half stands after the statement, as a heredoc's body does.
    pub tethered: &'static str,
    /// Kinds that are an argument with its label, and mean nothing or something else outside a call.
    pub arguments: &'static str,
    /// Why the language refuses a vertex that its grammar takes, if it does: `f(a=1, b)`.
    pub fault: fn(Site<'_>) -> Option<&'static str>,
}

/// What cannot stand in a place unless brackets are around it, however deep it lies: Rust's `S {}` in
/// `if a == S {} {}`.
pub struct Ban {
    pub parents: &'static str,
    pub children: &'static str,
    pub edge: Edge,
    pub is_banned: fn(Site<'_>) -> bool,
}

/// Where in a place a ban holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Start,
    End,
    Anywhere,
}

/// What means something else where it comes to be called or the like: PHP's `$job->done` before `(`.
pub struct Recast {
    pub forms: &'static str,
    /// The signs before which it does, and the keywords after which.
    pub before: &'static [&'static str],
    pub after: &'static str,
    /// If the forms are names, the parents in which a name is a value. Other names are as the template
    /// has them, so `$F()` calls the `f` of `function f`.
    pub values_in: Option<&'static str>,
}

/// Chains such as `a?.b.c`, of which all the rest is skipped if an optional link has no value.
pub struct Chains {
    pub links: &'static str,
    pub optional_links: &'static str,
}

/// JSX, in which code is text unless it has braces around it.
pub struct Markup {
    /// All its forms, the one that has text among its children, and the one with the braces.
    pub parts: &'static str,
    pub element: &'static str,
    pub container: &'static str,
}

impl Rewriting {
    pub(super) const BRACES: Self = Self { braces: Some(("{ ", " }")), fused_signs: "++ --", ..Self::PLAIN };

    pub(super) const PLAIN: Self = Self {
        has_parentheses: true,
        braces: None,
        empty_body: None,
        labels: "",
        precedence: Precedence::NONE,
        bans: &[],
        fused_signs: "",
        recasts: &[],
        chains: None,
        last_entries: "",
        markup: None,
        comma_operators: "",
        has_short_interpolation: false,
        verbatim_strings: "",
        modifiers: "",
        shells: "",
        name_lists: "",
        tethered: "",
        arguments: "",
        fault: |_| None,
    };
}

impl Ban {
    pub(super) const fn new(
        parents: &'static str,
        children: &'static str,
        edge: Edge,
        is_banned: fn(Site<'_>) -> bool,
    ) -> Self {
        Self { parents, children, edge, is_banned }
    }

    /// What breaks the ban in the places of `parent`, which has one of the ban's forms.
    pub fn offenders<'a>(&self, parent: Site<'a>) -> Vec<Site<'a>> {
        let mut pending: Vec<Site<'a>> = parent.operands().filter(|it| it.is_at(self.children)).collect();
        let mut offenders = Vec::new();
        while let Some(site) = pending.pop() {
            if (self.is_banned)(site) {
                offenders.push(site);
                continue;
            }
            let last = site
                .children()
                .last()
                .filter(|last| last.kind() == ";" || (!last.is_token() && last.is_at("last")));
            pending.extend(site.operands().filter(|child| match self.edge {
                Edge::Start => child.is_at("first"),
                Edge::End => child.is_at("last"),
                // What ends with a bracket or a keyword of its own has all but its first operand within that.
                Edge::Anywhere => child.is_at("first") || last.is_some(),
            }));
        }
        offenders
    }
}

impl Chains {
    /// The links of the chain that `site` ends, from the last to the first.
    pub fn links<'a>(&self, site: Site<'a>) -> impl Iterator<Item = Site<'a>> {
        let (forms, before) =
            (self.links, |link: &Site<'a>| link.operands().next().filter(|it| it.is_at("first")));
        std::iter::successors(Some(site), before).take_while(move |link| link.is(forms))
    }

    /// Whether that chain has an optional link.
    pub fn is_optional(&self, site: Site<'_>) -> bool {
        self.links(site).any(|link| link.is(self.optional_links))
    }
}

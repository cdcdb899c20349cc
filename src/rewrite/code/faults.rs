//! Finds what a grammar takes and its language does not, by the language's record.

use std::ops::Range;

use treesift_adapters::code::Site;

use super::outline::Outline;
use crate::rewrite::splice::shortened;

pub struct Fault {
    pub span: Range<usize>,
    /// `None` for what only lacks parentheses.
    pub reason: Option<String>,
}

pub fn faults(outline: &Outline<'_>) -> Vec<Fault> {
    let (rules, mut faults) = (&outline.language.rewriting, Vec::new());
    for site in outline.tree.vertices().map(|vertex| outline.site(vertex)).filter(|it| !it.is_token()) {
        let reason = (rules.fault)(site)
            .or_else(|| is_stray_else(outline, site).then_some("an `else` would have no `if`"))
            .map(str::to_owned);
        faults.extend(reason.map(|reason| Fault { span: site.span(), reason: Some(reason) }));
        faults.extend(followed_last_entry(outline, site));
        for ban in
            site.role().bans.iter().map(|&number| &rules.bans[number]).filter(|ban| site.is(ban.parents))
        {
            faults.extend(ban.offenders(site).into_iter().map(|it| Fault { span: it.span(), reason: None }));
        }
    }
    faults
}

/// Several grammars read the `else` after a loop as a name. That of a member, a key or an attribute is one.
fn is_stray_else(outline: &Outline<'_>, site: Site<'_>) -> bool {
    site.text() == "else"
        && site.kind().ends_with("identifier")
        && !site.parent().is_some_and(|it| outline.language.is_macro_body(it.kind()) || it.is("jsx_*"))
        && !outline.layout.before(site.span().start).ends_with('.')
        && !outline.layout.from(site.span().end).starts_with([':', '('])
}

fn followed_last_entry(outline: &Outline<'_>, site: Site<'_>) -> Option<Fault> {
    (site.role().may_be_last_entry && site.is(outline.language.rewriting.last_entries)).then_some(())?;
    let next = outline.neighbours(site.vertex)[1].map(|it| outline.site(it)).filter(|it| !it.is_token())?;
    site.after().starts_with(',').then(|| Fault {
        span: site.span().start..next.span().end,
        reason: Some(format!("nothing may follow `{}`", shortened(site.text()))),
    })
}

//! The findings that a code base had when it adopted its rules.

use std::io::{self, Write};
use std::path::Path;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use treesift_adapters::decode;

use super::{Finding, RuleInfo};
use crate::terminal::shown;

const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Known>,
}

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Known {
    path: String,
    rule: String,
    fingerprint: String,
    count: usize,
    /// Without one, the fingerprint is the shape too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shape: Option<String>,
}

#[derive(Default)]
pub struct Baseline(Vec<Known>);

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = decode::read_text(path).map_err(|fault| fault.in_file(path.display()))?;
        let damaged = |error: serde_json::Error| {
            let cause = error.to_string();
            format!(
                "{}:{}:{}: not a baseline: {}",
                shown(path),
                error.line(),
                error.column().max(1),
                cause.split(" at line ").next().unwrap_or_default()
            )
        };
        let Header { version } = serde_json::from_str(&text).map_err(damaged)?;
        if version != FORMAT_VERSION {
            return Err(format!(
                "{}: this baseline has version {version}, and this treesift reads version {FORMAT_VERSION}",
                shown(path)
            ));
        }
        let stored: Stored = serde_json::from_str(&text).map_err(damaged)?;
        Ok(Self(stored.findings))
    }

    /// Drops the findings that are known. Each entry is spent once, on an exact likeness if there is one.
    pub fn drop_known(&self, findings: &mut Vec<Finding>) {
        // A merge can leave a line twice, and that must not let a second finding in.
        let entries: HashMap<&str, &Known> =
            self.0.iter().map(|known| (&*known.fingerprint, known)).collect();
        let mut exact: HashMap<&str, usize> =
            entries.iter().map(|(&key, known)| (key, known.count)).collect();
        findings.retain(|finding| !spend(&mut exact, &finding.fingerprint));
        let mut alike: HashMap<&str, Vec<&str>> = HashMap::default();
        for known in entries.values() {
            // Text that is in its shape already has that as its fingerprint, whatever `shape` says.
            for key in [Some(&*known.fingerprint), known.shape.as_deref()].into_iter().flatten() {
                alike.entry(key).or_default().push(&known.fingerprint);
            }
        }
        alike.values_mut().for_each(|all| all.sort_unstable());
        findings.retain(|finding| {
            let Some(candidates) = alike.get_mut(&*finding.shape) else { return true };
            while candidates.pop_if(|last| !spend(&mut exact, last)).is_some() {}
            candidates.is_empty()
        });
    }

    /// Keeps the entries of the files that `is_kept` says, and says how many findings those are.
    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) -> usize {
        self.0.retain(|known| is_kept(&known.path));
        self.0.iter().fold(0, |sum, known| sum.saturating_add(known.count))
    }

    pub fn add(&mut self, findings: &[Finding], infos: &[RuleInfo]) {
        let mut entries = HashMap::default();
        for finding in findings {
            let new = || Known {
                path: finding.project_path.clone(),
                rule: infos[finding.rule].id.clone(),
                fingerprint: finding.fingerprint.clone(),
                count: 0,
                shape: Some(finding.shape.clone()).filter(|shape| *shape != finding.fingerprint),
            };
            entries.entry(&finding.fingerprint).or_insert_with(new).count += 1;
        }
        self.0.extend(entries.into_values());
    }

    /// One finding a line, sorted, so that it merges well.
    pub fn write(mut self, path: &Path) -> io::Result<()> {
        self.0.sort();
        let line = |known: &Known| serde_json::to_string(known).map(|json| format!("\n    {json}"));
        let lines = self.0.iter().map(line).collect::<Result<Vec<_>, _>>()?;
        replace(
            path,
            &format!("{{\n  \"version\": {FORMAT_VERSION},\n  \"findings\": [{}\n  ]\n}}\n", lines.join(",")),
        )
    }
}

fn spend(counts: &mut HashMap<&str, usize>, key: &str) -> bool {
    counts.get_mut(key).filter(|left| **left > 0).map(|left| *left -= 1).is_some()
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    // Through a symbolic link, it is the target that must be replaced.
    let path = path.canonicalize().unwrap_or(path.into());
    let old = std::fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("this is not a regular file"));
    }
    let mut builder = tempfile::Builder::new();
    // As for any new file, the umask decides who may read it.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(Path::new(".").join(&path).parent().unwrap_or(Path::new(".")))?;
    old.into_iter().try_for_each(|old| file.as_file().set_permissions(old.permissions()))?;
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}

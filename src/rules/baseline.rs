//! The findings that a code base had when it adopted its rules.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use treesift_adapters::{Kind, decode};

use super::{Finding, RuleInfo};

const FORMAT_VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize)]
struct Stored {
    findings: Vec<Known>,
}

#[derive(Serialize, Deserialize)]
struct Known {
    path: String,
    rule: String,
    fingerprint: String,
    count: usize,
}

/// How many findings of each fingerprint are known.
pub struct Baseline(foldhash::HashMap<String, usize>);

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        let text = decode::read_text(path, Kind::Term).map_err(|fault| fault.in_file(path.display()))?;
        let damaged = |error: serde_json::Error| {
            let cause = error.to_string();
            format!(
                "{}:{}:{}: not a baseline: {}",
                path.display(),
                error.line(),
                error.column().max(1),
                cause.split(" at line ").next().unwrap_or_default()
            )
        };
        let Header { version } = serde_json::from_str(&text).map_err(damaged)?;
        if version != FORMAT_VERSION {
            return Err(format!(
                "{}: this baseline has version {version}, and this treesift reads version {FORMAT_VERSION}",
                path.display()
            ));
        }
        let stored: Stored = serde_json::from_str(&text).map_err(damaged)?;
        Ok(Self(stored.findings.into_iter().map(|known| (known.fingerprint, known.count)).collect()))
    }

    pub fn knows(&self, finding: &Finding) -> bool {
        self.0.get(&finding.fingerprint).is_some_and(|&count| finding.occurrence < count)
    }
}

/// One finding a line, sorted, so that it merges well.
pub fn write(path: &Path, findings: &[Finding], infos: &[RuleInfo]) -> io::Result<()> {
    let mut counts = BTreeMap::new();
    for finding in findings {
        *counts.entry((&finding.project_path, &infos[finding.rule].id, &finding.fingerprint)).or_default() +=
            1;
    }
    let mut lines = Vec::new();
    for ((path, rule, fingerprint), count) in counts {
        let known = Known { path: path.clone(), rule: rule.clone(), fingerprint: fingerprint.clone(), count };
        lines.push(format!("\n    {}", serde_json::to_string(&known)?));
    }
    let text =
        format!("{{\n  \"version\": {FORMAT_VERSION},\n  \"findings\": [{}\n  ]\n}}\n", lines.join(","));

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

//! The findings of `check`, in each format. Text from files and rules is escaped in all of them.

mod json;
mod junit;
mod sarif;
mod text;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use treesift_adapters::Fault;

use crate::rules::{Finding, RuleInfo, with_slashes};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum ReportFormat {
    /// Annotated source, as rustc prints it
    Text,
    /// One line a finding
    Short,
    /// One JSON object a line
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// GitHub Actions annotations
    Github,
    /// A GitLab Code Quality report
    Gitlab,
    /// JUnit XML
    Junit,
}

pub struct Report<'a> {
    pub rules: &'a [RuleInfo],
    pub findings: &'a [Finding],
    /// Why files could not be checked.
    pub errors: &'a [String],
    /// Files with syntax errors, each with its first.
    pub partly_parsed: &'a BTreeMap<PathBuf, Fault>,
}

pub fn describe_partly_parsed(path: &Path, fault: &Fault) -> String {
    format!("{}; only partly parsed, so findings may be missing", fault.in_file(path.display()))
}

impl Report<'_> {
    pub fn render(&self, format: ReportFormat, color: bool) -> String {
        match format {
            ReportFormat::Text => self.each(|finding, rule| text::annotated(finding, rule, color)),
            ReportFormat::Short => self.each(text::short),
            ReportFormat::Github => {
                self.each(text::github)
                    + &self.errors.iter().map(|error| text::github_error(error)).collect::<String>()
            }
            ReportFormat::Json => self.each(json::line),
            ReportFormat::Gitlab => json::gitlab(self),
            ReportFormat::Sarif => sarif::render(self),
            ReportFormat::Junit => junit::render(self),
        }
    }

    fn with_rules(&self) -> impl Iterator<Item = (&Finding, &RuleInfo)> {
        self.findings.iter().map(|finding| (finding, &self.rules[finding.rule]))
    }

    fn each(&self, render: impl Fn(&Finding, &RuleInfo) -> String) -> String {
        self.with_rules().map(|(finding, rule)| render(finding, rule)).collect()
    }
}

impl Finding {
    /// Tells apart findings that are alike in all but their place.
    fn unique_fingerprint(&self) -> String {
        format!("{}:{}", self.fingerprint, self.occurrence + 1)
    }

    fn shown_path(&self) -> String {
        with_slashes(&self.path)
    }
}

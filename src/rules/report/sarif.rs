//! SARIF 2.1.0.

use std::path::{Component, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::Report;
use crate::rules::{Finding, RuleInfo};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

fn uri(path: &Path) -> String {
    let parts = path.components().filter(|part| *part != Component::RootDir);
    let parts: Vec<String> =
        parts.map(|part| percent_encode(part.as_os_str().as_encoded_bytes(), ESCAPED).to_string()).collect();
    format!("{}{}", if path.is_absolute() { "file:///" } else { "" }, parts.join("/"))
}

/// Viewers turn `[text](target)` in a message into a link.
fn message(text: &str) -> Value {
    match text.contains("](") {
        true => json!({ "text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]") }),
        false => json!({ "text": text }),
    }
}

fn descriptor(rule: &RuleInfo) -> Value {
    let mut descriptor = json!({
        "id": rule.id,
        "shortDescription": { "text": rule.message },
        "defaultConfiguration": { "level": rule.severity.word() },
    });
    if let Some(help) = &rule.help {
        descriptor["help"] = json!({ "text": help });
        descriptor["fullDescription"] = json!({ "text": help });
    }
    if let Some(url) = &rule.url {
        descriptor["helpUri"] = json!(url);
    }
    descriptor
}

fn result((finding, rule): (&Finding, &RuleInfo)) -> Value {
    json!({
        "ruleId": rule.id,
        "ruleIndex": finding.rule,
        "level": rule.severity.word(),
        "message": message(&finding.message),
        "locations": [{
            "physicalLocation": {
                "artifactLocation": { "uri": uri(&finding.path) },
                "region": {
                    "startLine": finding.start.line,
                    "startColumn": finding.start.column,
                    "endLine": finding.end.line,
                    "endColumn": finding.end.column,
                },
            },
        }],
        "partialFingerprints": { "treesift/v1": finding.unique_fingerprint() },
    })
}

pub fn render(report: &Report<'_>) -> String {
    let notification = |error: &String| json!({ "level": "error", "message": message(error) });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {
                "driver": {
                    "name": "treesift",
                    "version": env!("CARGO_PKG_VERSION"),
                    "rules": report.rules.iter().map(descriptor).collect::<Value>(),
                },
            },
            "columnKind": "unicodeCodePoints",
            "invocations": [{
                "executionSuccessful": report.errors.is_empty(),
                "toolExecutionNotifications": report.errors.iter().map(notification).collect::<Value>(),
            }],
            "results": report.with_rules().map(result).collect::<Value>(),
        }],
    });
    super::json::finish(&format!("{log:#}"))
}

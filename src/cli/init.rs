//! `treesift init`

use std::fs::File;
use std::io::{ErrorKind, Write};

use super::Status;
use crate::rules::CONFIG_NAME;

const STARTER: &str = include_str!("starter.toml");

pub fn run() -> Result<Status, String> {
    File::create_new(CONFIG_NAME).and_then(|mut file| file.write_all(STARTER.as_bytes())).map_err(
        |error| match error.kind() {
            ErrorKind::AlreadyExists => format!("{CONFIG_NAME} exists already, and was left as it is"),
            _ => format!("{CONFIG_NAME}: {error}"),
        },
    )?;
    crate::terminal::print(format!("wrote {CONFIG_NAME}; now run `treesift check`\n").as_bytes());
    Ok(0)
}

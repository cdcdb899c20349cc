//! The code cells of a Jupyter notebook.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{Embedded, Frame, language_named, magics};
use crate::Flaw;
use crate::code::Language;

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Option<Vec<Cell<'a>>>,
    /// Version 3 has its cells in these.
    #[serde(borrow, default)]
    worksheets: Vec<Notebook<'a>>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: String,
    #[serde(borrow, alias = "input")]
    source: Option<&'a RawValue>,
}

pub fn find(text: &str) -> Result<Vec<Embedded>, Flaw> {
    let notebook: Notebook<'_> = serde_json::from_str(text).map_err(|error| flaw(text, &error))?;
    if notebook.cells.is_none() && notebook.worksheets.is_empty() {
        return Err(Flaw::new(0, "this is no notebook: it has no `cells`"));
    }
    let places = ["/language_info/name", "/kernelspec/language"];
    let name = places.iter().find_map(|place| notebook.metadata.pointer(place)?.as_str());
    let Some(language) = language_named(name.unwrap_or("python")) else { return Ok(Vec::new()) };
    let cells = notebook.worksheets.iter().chain([&notebook]).flat_map(|sheet| sheet.cells.iter().flatten());
    let mut pieces = Vec::new();
    for (cell, number) in cells.zip(1..).filter(|(cell, _)| cell.cell_type == "code") {
        let Some(source) = cell.source else { continue };
        let piece = code(text, source.get(), language)?.map(|it| Embedded { cell: Some(number), ..it });
        pieces
            .extend(piece.and_then(|it| if language.name == "python" { magics::hide(it) } else { Some(it) }));
    }
    Ok(pieces)
}

fn flaw(text: &str, error: &serde_json::Error) -> Flaw {
    let line_start: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let offset = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    Flaw::new(offset, format!("this is no notebook: {cause}"))
}

/// `source` is a part of `text`: one JSON string, or an array of them. `None` if it has no text.
fn code(text: &str, source: &str, language: &'static Language) -> Result<Option<Embedded>, Flaw> {
    let start = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let strings: Vec<&str> = serde_json::from_str::<Vec<&RawValue>>(source)
        .map_or(vec![source], |lines| lines.into_iter().map(RawValue::get).collect());
    if let Some(other) = strings.iter().find(|string| !string.starts_with('"')) {
        return Err(Flaw::new(start(other), "a cell's source must be a string, or a list of strings"));
    }
    let Some(first) = strings.first() else { return Ok(None) };
    let mut piece = Embedded::starting_at(start(first) + 1, language);
    // A new line becomes a string of its own, laid out as the first is.
    piece.line_end = match source.starts_with('[') {
        true => format!("\\n\",{}\"", &text[start(source) + 1..start(first)]),
        false => "\\n".to_owned(),
    };
    piece.is_in_json_string = true;
    piece.frame = Frame {
        span: start(source)..start(source) + source.len(),
        opener: format!(
            r#"{{"metadata":{{"language_info":{{"name":"{}"}}}},"cells":[{{"cell_type":"code","source":"#,
            language.name
        ),
        closer: "}]}",
    };
    for string in strings {
        unescape(&string[1..string.len() - 1], start(string) + 1, &mut piece);
    }
    Ok(Some(piece).filter(|piece| !piece.text.trim().is_empty()))
}

/// Adds what a JSON string holds. Its escapes are known to be well formed.
fn unescape(mut rest: &str, start: usize, piece: &mut Embedded) {
    let end = start + rest.len();
    piece.go_on_at(start);
    while let Some(at) = rest.find('\\') {
        piece.text.push_str(&rest[..at]);
        rest = &rest[at..];
        let read = |length: usize| {
            let character: char = serde_json::from_str(&format!("\"{}\"", rest.get(..length)?)).ok()?;
            Some((character, length))
        };
        // A surrogate is a character only with the escape after it.
        let (character, length) =
            [2, 6, 12].into_iter().find_map(read).unwrap_or((char::REPLACEMENT_CHARACTER, 6));
        piece.text.push(character);
        rest = &rest[length..];
        piece.go_on_at(end - rest.len());
    }
    piece.text.push_str(rest);
}

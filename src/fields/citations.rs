//! The works that a citation or a bibliography names, as far as the file itself has them.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use super::Sources;
use crate::document::{Document, PartId};
use crate::xml::Element;

/// The words by which each reference manager's fields are known.
const MANAGERS: [(&str, &str); 7] = [
    ("ZOTERO", "Zotero"),
    ("Mendeley", "Mendeley"),
    ("CSL_CITATION", "Mendeley"),
    ("EN.", "EndNote"),
    ("Citavi", "Citavi"),
    ("CITAVI", "Citavi"),
    ("RW.", "RefWorks"),
];

/// What an ADDIN field is, from the word after its keyword.
pub fn add_in(name: &str) -> String {
    let is_list = ["BIBL", "Bibliography", "REFLIST"].iter().any(|word| name.contains(word));
    match MANAGERS.iter().find(|(start, _)| name.starts_with(start)) {
        Some((_, manager)) => {
            format!("it is a {} that {manager} keeps", if is_list { "bibliography" } else { "citation" })
        }
        None => "it is data that an add-in keeps".to_owned(),
    }
}

fn work(authors: Vec<String>, year: String, title: &str) -> String {
    let names = match &authors[..] {
        [first, _, _, ..] => format!("{first} et al."),
        few => few.join(" and "),
    };
    format!("{names}{} {title}", if year.is_empty() { year } else { format!(" ({year})") }).trim().to_owned()
}

fn in_json(code: &str) -> Vec<String> {
    let data = code
        .find('{')
        .and_then(|start| serde_json::Deserializer::from_str(&code[start..]).into_iter::<Value>().next()?.ok())
        .unwrap_or_default();
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let item = |item: &Value| {
        let (data, name) = (&item["itemData"], |author: &Value| {
            author["family"].as_str().or(author["literal"].as_str()).map(String::from)
        });
        let year = data["issued"]["date-parts"][0][0].to_string().replace(|c: char| !c.is_ascii_digit(), "");
        work(list(&data["author"]).iter().filter_map(name).collect(), year, data["title"].as_str().unwrap_or_default())
    };
    list(&data["citationItems"]).iter().map(item).collect()
}

fn in_endnote(code: &str) -> Vec<String> {
    let inside = |text: &str, tag: &str| {
        Some(text.split_once(&format!("<{tag}>"))?.1.split(&format!("</{tag}>")).next()?.to_owned())
    };
    let cite = |cite: &str| {
        work(
            Vec::from_iter(inside(cite, "Author")),
            inside(cite, "Year").unwrap_or_default(),
            &inside(cite, "title").unwrap_or_default(),
        )
    };
    code.split("<Cite").skip(1).map(cite).collect()
}

/// Citavi keeps JSON in base 64, between braces.
fn in_citavi(code: &str) -> Vec<String> {
    let decoded = |(_, rest): (&str, &str)| {
        let packed: String = rest.split('}').next()?.split_whitespace().collect();
        serde_json::from_slice::<Value>(&BASE64_STANDARD.decode(packed).ok()?).ok()
    };
    let data = code.split_once("CitaviPlaceholder{").and_then(decoded).unwrap_or_default();
    let cited = |entry: &Value| {
        let (reference, text) = (&entry["Reference"], |value: &Value| value.as_str().unwrap_or_default().to_owned());
        let authors = reference["Authors"].as_array().into_iter().flatten().map(|author| text(&author["LastName"]));
        let authors = authors.filter(|name| !name.is_empty()).collect();
        work(authors, text(&reference["Year"]), &text(&reference["Title"]))
    };
    data["Entries"].as_array().into_iter().flatten().map(cited).collect()
}

/// Word's own sources: those with some tags, or all.
fn in_store(document: &Document, tags: Option<Vec<&str>>) -> Vec<String> {
    let texts = |source: Element<'_>, names: &[&str]| {
        source.subtree().filter(|e| names.contains(&e.local())).map(|e| e.text().into_owned()).collect::<Vec<String>>()
    };
    let is_cited =
        |source: &Element<'_>| tags.as_ref().is_none_or(|tags| tags.contains(&&*texts(*source, &["Tag"]).concat()));
    let said = |source: Element<'_>| {
        work(
            texts(source, &["Last", "Corporate"]),
            texts(source, &["Year"]).concat(),
            &texts(source, &["Title"]).concat(),
        )
    };
    let stores = document
        .related(PartId::MAIN, "customXml")
        .filter_map(|name| document.peek(name))
        .filter(|store| store.root().local() == "Sources");
    stores.flat_map(|store| store.root().stored().filter(is_cited).map(said).collect::<Vec<String>>()).collect()
}

pub fn cited_works(document: &Document, sources: &Sources, field: usize) -> Vec<String> {
    let code = &sources.list[field].code;
    let more =
        code.switches.iter().filter(|switch| switch.letter == 'm').filter_map(|switch| switch.argument.as_deref());
    let mut works = match &*code.keyword {
        "ADDIN" => {
            [in_json, in_endnote, in_citavi].into_iter().flat_map(|read| read(&sources.instruction(field))).collect()
        }
        "CITATION" => in_store(document, Some(code.argument(0).into_iter().chain(more).collect())),
        "BIBLIOGRAPHY" => in_store(document, None),
        _ => Vec::new(),
    };
    works.retain(|work| !work.is_empty());
    works
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_citavi_placeholder_names_its_works() {
        let data =
            r#"{"Entries": [{"Reference": {"Authors": [{"LastName": "Buyer"}], "Year": "2020", "Title": "Cold"}}]}"#;
        let code = format!("ADDIN CitaviPlaceholder{{{}}}", BASE64_STANDARD.encode(data));
        assert_eq!(in_citavi(&code), ["Buyer (2020) Cold"]);
        assert!(in_citavi("ADDIN CitaviPlaceholder{?}").is_empty());
    }
}

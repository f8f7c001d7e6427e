//! What a recipient could learn from a file besides what its pages say, and what looks unfinished on them.

use super::{links, names, properties};
use crate::document::inline::{Atom, Object};
use crate::document::{Document, Page, View};
use crate::words::excerpt;
use crate::xml::{Element, w};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leak {
    Name,
    Property,
    Variable,
    Template,
    CustomXml,
    EmbeddedFile,
    Macros,
    LocalAddress,
    CroppedPicture,
    FaintText,
    Highlighting,
    Blank,
}

pub struct Exposure {
    pub leak: Leak,
    pub text: String,
}

/// Below this many half-points, text cannot be read.
const SMALLEST: i32 = 8;

fn is_local(address: &str) -> bool {
    let address = address.trim_start_matches('"');
    address.starts_with("file:")
        || address.starts_with("\\\\")
        || matches!(address.as_bytes(), [drive, b':', b'\\' | b'/', ..] if drive.is_ascii_alphabetic())
}

pub fn in_package(document: &Document) -> Vec<Exposure> {
    let mut all: Vec<Exposure> =
        names::all(document).into_iter().map(|text| Exposure { leak: Leak::Name, text }).collect();
    for property in properties::all(document) {
        all.push(Exposure {
            leak: if property.is_variable { Leak::Variable } else { Leak::Property },
            text: format!("{}: “{}”", property.name, excerpt(&property.value, 200)),
        });
    }
    for (_, link) in links::reachable(document) {
        let (leak, text) = match &*link.kind {
            "attachedTemplate" => (Leak::Template, link.target),
            _ if link.external
                && (is_local(&link.target) || !link.target.contains(':') && !link.target.starts_with('#')) =>
            {
                (Leak::LocalAddress, link.target)
            }
            "customXml" if let Some(tree) = document.peek(&link.target) => {
                let text = Some(properties::text_in(tree.root()))
                    .filter(|text| !text.is_empty())
                    .map(|text| format!(": “{}”", excerpt(&text, 200)));
                (Leak::CustomXml, format!("{} ({}){}", link.target, tree.root().local(), text.unwrap_or_default()))
            }
            "oleObject" | "package" | "aFChunk" if !link.external => {
                (Leak::EmbeddedFile, format!("{}, which was not looked into", link.target))
            }
            "vbaProject" => (Leak::Macros, format!("{}, which was not looked into", link.target)),
            _ => continue,
        };
        all.push(Exposure { leak, text });
    }
    all
}

fn is_cropped(graphic: Element<'_>) -> bool {
    let crops = |e: Element<'_>| {
        e.attributes().any(|(name, value)| {
            (e.local() == "srcRect" || name.starts_with("crop"))
                && value.contains(|c: char| ('1'..='9').contains(&c))
                && !value.starts_with('-')
        })
    };
    graphic.subtree().filter(|e| matches!(e.local(), "srcRect" | "imagedata")).any(crops)
}

/// "[___]", "[●]" and the like.
fn first_blank(text: &str) -> Option<&str> {
    text.match_indices('[').find_map(|(at, _)| {
        let blank = &text[at..=at + text[at..].bytes().take(80).position(|byte| byte == b']')?];
        let inside = blank[1..blank.len() - 1].trim();
        (!inside.is_empty() && inside.chars().all(|c| "_●•*. …".contains(c)) && inside != "…" && inside != "..."
            || ["TBD", "TBC", "TBA"].contains(&inside))
        .then_some(blank)
    })
}

/// In one paragraph, as the Final view has it.
pub fn in_text(page: &Page<'_>, paragraph: usize) -> Vec<Exposure> {
    let (mut all, mut text, mut faint, mut highlighted) = (Vec::new(), String::new(), String::new(), String::new());
    let entry = &page.index.entries[paragraph];
    let is_filled = |holder: Element<'_>| {
        holder
            .stored()
            .filter(|e| e.local().ends_with("Pr"))
            .filter_map(|e| e.child(w::shd))
            .flat_map(Element::attributes)
            .any(|(name, value)| name == "fill" && !["auto", "FFFFFF", "ffffff"].contains(&&*value))
    };
    page.visit(paragraph, 0..u32::MAX, View::Final, |inline, own| {
        text.push_str(own);
        if matches!(inline.atom, Atom::Object(Object::Graphic)) && is_cropped(inline.element) {
            all.push(Exposure {
                leak: Leak::CroppedPicture,
                text: "what is cropped away is still in the file".to_owned(),
            });
        }
        let Some((run, properties)) = inline.run().and_then(|run| Some((run, run.child(w::rPr)?))) else { return };
        let is_lit = properties.value_of(w::highlight).is_some_and(|colour| colour != "none");
        // White is usual on a filled cell or shape.
        let is_white = properties.value_of(w::color).is_some_and(|colour| colour.eq_ignore_ascii_case("FFFFFF"))
            && !is_lit
            && entry.story() != crate::Story::Textbox
            && !run.lineage().take(6).any(is_filled);
        faint.push_str(if is_white || properties.number_of(w::sz).is_some_and(|size| size < SMALLEST) {
            own
        } else {
            " "
        });
        highlighted.push_str(if is_lit { own } else { " " });
    });
    let quoted = [(Leak::FaintText, &*faint), (Leak::Highlighting, &highlighted)]
        .into_iter()
        .filter(|(_, text)| !text.trim().is_empty());
    all.extend(
        quoted
            .chain(first_blank(&text).map(|blank| (Leak::Blank, blank)))
            .map(|(leak, text)| Exposure { leak, text: format!("“{}”", excerpt(text, 60)) }),
    );
    let codes = page
        .document
        .get(entry.at)
        .subtree()
        .filter(|e| e.is(w::instrText) || e.is(w::fldSimple))
        .map(|e| e.attr(w::instr).unwrap_or_else(|| e.text()));
    let codes: String = if page.fields.in_paragraph(paragraph).is_empty() { String::new() } else { codes.collect() };
    all.extend(
        codes
            .split('"')
            .chain(codes.split(' ').filter(|word| !word.contains('"')))
            .find(|word| is_local(word))
            .map(|address| Exposure { leak: Leak::LocalAddress, text: address.to_owned() }),
    );
    all
}

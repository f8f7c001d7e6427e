//! A change of properties in words: "bold on; 11 → 12 pt".

use crate::document::{Document, View, is_revision, twips};
use crate::xml::{Element, w};

pub const NO_DIFFERENCE: &str = "no visible difference";

#[derive(Clone, Copy)]
enum Telling {
    /// "bold on".
    Switch,
    /// "colour red → blue".
    Value,
    /// A size in half-points.
    Size,
    /// Lengths in twentieths of a point, one for each attribute.
    Lengths,
    Style,
    /// Too much to spell out: "borders changed".
    Whole,
}

use Telling::{Lengths, Size, Style, Switch, Value, Whole};

const PROPERTIES: &[(&str, &str, Telling)] = &[
    ("b", "bold", Switch),
    ("i", "italic", Switch),
    ("bCs", "bold for complex scripts", Switch),
    ("iCs", "italic for complex scripts", Switch),
    ("strike", "strike-through", Switch),
    ("dstrike", "double strike-through", Switch),
    ("caps", "capitals", Switch),
    ("smallCaps", "small capitals", Switch),
    ("vanish", "hidden", Switch),
    ("webHidden", "hidden on the web", Switch),
    ("noProof", "no proofing", Switch),
    ("outline", "outline", Switch),
    ("shadow", "shadow", Switch),
    ("emboss", "emboss", Switch),
    ("imprint", "engrave", Switch),
    ("rtl", "right-to-left", Switch),
    ("bidi", "right-to-left", Switch),
    ("keepNext", "keep with next", Switch),
    ("keepLines", "keep lines together", Switch),
    ("pageBreakBefore", "page break before", Switch),
    ("widowControl", "widow control", Switch),
    ("contextualSpacing", "no space within a style", Switch),
    ("titlePg", "different first page", Switch),
    ("cantSplit", "keep the row on one page", Switch),
    ("tblHeader", "repeat as header row", Switch),
    ("noWrap", "no wrapping", Switch),
    ("sz", "", Size),
    ("szCs", "complex scripts ", Size),
    ("u", "underline", Value),
    ("color", "colour", Value),
    ("highlight", "highlight", Value),
    ("vertAlign", "position", Value),
    ("rFonts", "font", Value),
    ("lang", "language", Value),
    ("jc", "alignment", Value),
    ("vAlign", "vertical alignment", Value),
    ("outlineLvl", "outline level", Value),
    ("shd", "shading", Value),
    ("gridSpan", "columns spanned", Value),
    ("type", "section start", Value),
    ("tblLayout", "table layout", Value),
    ("pStyle", "style", Style),
    ("rStyle", "character style", Style),
    ("tblStyle", "table style", Style),
    ("ind", "indent", Lengths),
    ("spacing", "spacing", Lengths),
    ("pgSz", "page", Lengths),
    ("pgMar", "margin", Lengths),
    ("tblW", "table", Lengths),
    ("tcW", "cell", Lengths),
    ("tblInd", "table indent", Lengths),
    ("trHeight", "row height", Lengths),
    ("numPr", "numbering", Whole),
    ("tabs", "tab stops", Whole),
    ("pBdr", "borders", Whole),
    ("bdr", "border", Whole),
    ("tblBorders", "table borders", Whole),
    ("tcBorders", "cell borders", Whole),
    ("pgBorders", "page borders", Whole),
    ("tblCellMar", "cell margins", Whole),
    ("tcMar", "cell margins", Whole),
    ("tblLook", "table style options", Whole),
    ("cnfStyle", "conditional formatting", Whole),
    ("cols", "columns", Whole),
    ("gridCol", "column widths", Whole),
    ("vMerge", "vertical merge", Whole),
    ("pgNumType", "page numbering", Whole),
    ("framePr", "frame", Whole),
];

/// What a formatting, numbering or merge mark does. Other marks have no description.
pub fn describe(document: &Document, mark: Element<'_>) -> String {
    let Some(live) = mark.parent() else { return String::new() };
    match mark.name() {
        w::cellMerge if mark.attr(w::vMerge).is_some() => return "cells merged".to_owned(),
        w::cellMerge => return "cells split".to_owned(),
        w::numberingChange => return format!("number was {}", old_number(&mark.string(w::original))),
        w::ins if live.is(w::numPr) => return "numbering added".to_owned(),
        name if !crate::document::is_snapshot_holder(name) => return String::new(),
        _ => {}
    }
    let (old, new) = (comparable(mark.child(live.name())), comparable(Some(live)));
    let mut names: Vec<&str> = Vec::new();
    for name in new.iter().chain(&old).map(|e| e.local()) {
        if !names.contains(&name) && outline(&old, name) != outline(&new, name) {
            names.push(name);
        }
    }
    // Word sets the complex-script twin of a property along with it.
    let said = names.iter().filter(|name| name.strip_suffix("Cs").is_none_or(|plain| !names.contains(&plain)));
    let sentences: Vec<String> = said
        .filter_map(|&name| {
            let [old, new] = [&old, &new].map(|all| all.iter().find(|e| e.local() == name).copied());
            tell(document, name, old, new)
        })
        .collect();
    if sentences.is_empty() { NO_DIFFERENCE.to_owned() } else { sentences.join("; ") }
}

fn comparable(properties: Option<Element<'_>>) -> Vec<Element<'_>> {
    let own = |e: &Element<'_>| {
        !is_revision(e.name()) && !matches!(e.name(), w::rPr | w::sectPr | w::headerReference | w::footerReference)
    };
    properties.into_iter().flat_map(Element::children).filter(own).take(200).collect()
}

/// The properties with one name, in a form that does not depend on how they are written.
fn outline(properties: &[Element<'_>], name: &str) -> Vec<String> {
    let elements =
        properties.iter().filter(|e| e.local() == name).flat_map(|e| e.subtree()).filter(|e| !is_revision(e.name()));
    let line = |e: Element<'_>| {
        let mut attributes: Vec<String> = e.attributes().map(|(key, value)| format!("{key}={value}")).collect();
        attributes.sort();
        format!("{} {}", e.local(), attributes.join(" "))
    };
    elements.map(line).collect()
}

fn tell(document: &Document, name: &str, old: Option<Element<'_>>, new: Option<Element<'_>>) -> Option<String> {
    let (words, telling) = PROPERTIES.iter().find(|row| row.0 == name).map_or((name, Whole), |row| (row.1, row.2));
    let shift = |old: Option<String>, new: Option<String>, unit: &str| match (old, new) {
        (Some(old), Some(new)) => (old != new).then(|| format!("{old} → {new}{unit}")),
        (None, Some(new)) => Some(format!("{new}{unit}")),
        (Some(old), None) => Some(format!("{old}{unit} → default")),
        (None, None) => None,
    };
    let both =
        |read: &dyn Fn(Element<'_>) -> Option<String>, unit: &str| shift(old.and_then(read), new.and_then(read), unit);
    let attribute =
        |e: Element<'_>, key: &str| e.attributes().find(|found| found.0 == key).map(|found| found.1.into_owned());
    let whole = || {
        format!(
            "{words} {}",
            if old.is_none() {
                "added"
            } else if new.is_none() {
                "removed"
            } else {
                "changed"
            }
        )
    };
    Some(match telling {
        Switch if old.map(Element::is_on) == new.map(Element::is_on) => return None,
        Switch => format!(
            "{words} {}",
            if new.map_or(old.is_some_and(|e| !e.is_on()), Element::is_on) { "on" } else { "off" }
        ),
        Size => format!("{words}{}", both(&|e| Some((f64::from(e.number(w::val)?) / 2.0).to_string()), " pt")?),
        Style => {
            let styles = document.styles(View::Markup);
            let name = |e: Element<'_>| {
                e.attr(w::val).map(|id| styles.find(&id).map_or(id.to_string(), |id| styles.get(Some(id)).name.clone()))
            };
            format!("{words} {}", both(&name, "")?)
        }
        Value => {
            let keys = ["fill", "val", "ascii", "asciiTheme", "type", "eastAsia", "cs", "bidi"];
            let value = |e: Element<'_>| {
                keys.iter().find_map(|key| attribute(e, key)).map(|v| if v == "both" { "justified".into() } else { v })
            };
            both(&value, "").map_or_else(whole, |shift| format!("{words} {shift}"))
        }
        Lengths => {
            let keys = [
                ("left", " left"),
                ("start", " left"),
                ("right", " right"),
                ("end", " right"),
                ("top", " top"),
                ("bottom", " bottom"),
                ("hanging", " hanging"),
                ("firstLine", " first line"),
                ("before", " before"),
                ("after", " after"),
                ("line", " of lines"),
                ("w", " width"),
                ("h", " height"),
                ("val", ""),
            ];
            let shifts = keys.iter().filter_map(|&(key, which)| {
                let percent = [old, new].iter().flatten().any(|e| e.string(w::kind) == "pct");
                let (scale, unit) = if percent { (50.0, "%") } else { (20.0, " pt") };
                let length = |e: Element<'_>| Some((f64::from(twips(&attribute(e, key)?)?) / scale).to_string());
                Some(format!("{words}{which} {}", both(&length, unit)?))
            });
            Some(shifts.collect::<Vec<String>>().join("; ")).filter(|all| !all.is_empty()).unwrap_or_else(whole)
        }
        Whole => whole(),
    })
}

/// `w:original` holds each counter as `%level:value:format:`.
fn old_number(original: &str) -> String {
    let mut pieces = original.split('%');
    let head = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(head, |all, piece| match piece.splitn(4, ':').collect::<Vec<&str>>()[..] {
        [_, value, _, rest] => all + value + rest,
        _ => all + piece,
    })
}

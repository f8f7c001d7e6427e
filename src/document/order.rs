//! The order that the schema gives properties, and setting one in its place.

use crate::xml::{At, Build, Editor, Element, Name, NodeId, el, w};

const RUN: &str = "ins del moveFrom moveTo rStyle rFonts b bCs i iCs caps smallCaps strike dstrike outline shadow emboss \
    imprint noProof snapToGrid vanish webHidden color spacing w kern position sz szCs highlight u effect bdr shd fitText \
    vertAlign rtl cs em lang eastAsianLayout specVanish oMath * rPrChange";
const PARAGRAPH: &str = "pStyle keepNext keepLines pageBreakBefore framePr widowControl numPr suppressLineNumbers pBdr shd \
    tabs suppressAutoHyphens kinsoku wordWrap overflowPunct topLinePunct autoSpaceDE autoSpaceDN bidi adjustRightInd \
    snapToGrid spacing ind contextualSpacing mirrorIndents suppressOverlap jc textDirection textAlignment textboxTightWrap \
    outlineLvl divId cnfStyle * rPr sectPr pPrChange";
const SECTION: &str = "headerReference footerReference footnotePr endnotePr type pgSz pgMar paperSrc pgBorders lnNumType \
    pgNumType cols formProt vAlign noEndnote titlePg textDirection bidi rtlGutter docGrid printerSettings * sectPrChange";
const CELL: &str = "cnfStyle tcW gridSpan hMerge vMerge tcBorders shd noWrap tcMar textDirection tcFitText vAlign hideMark \
    headers * cellIns cellDel cellMerge tcPrChange";
const CONTROL: &str = "rPr alias tag id lock placeholder temporary showingPlcHdr dataBinding label tabIndex *";

/// The place among some properties for one of this name. `*` in an order stands for all that it does not name.
pub fn place_for(properties: Element<'_>, local: &str) -> At {
    let order = match properties.name() {
        w::rPr => RUN,
        w::pPr => PARAGRAPH,
        w::sectPr => SECTION,
        w::tcPr => CELL,
        w::trPr => "* ins del trPrChange",
        w::numPr => "ilvl numId * numberingChange ins",
        w::sdtPr => CONTROL,
        _ => "*",
    };
    let rank = |local: &str| {
        [local, "*"].into_iter().find_map(|name| order.split_whitespace().position(|known| known == name))
    };
    let own = rank(local);
    properties
        .stored()
        .find(|other| rank(other.local()) > own)
        .map_or(At::End(properties.id), |later| At::Before(later.id))
}

/// Moves a property to its place, instead of any that has its name.
pub fn put(editor: &mut Editor<'_>, properties: NodeId, property: NodeId) {
    editor.remove(property);
    let (holder, local) = (editor.get(properties), editor.get(property).local());
    let old = holder.stored().find(|other| other.local() == local).map(|old| old.id);
    editor.put(property, old.map_or_else(|| place_for(holder, local), At::Before));
    if let Some(old) = old {
        editor.remove(old);
    }
}

pub fn set(editor: &mut Editor<'_>, properties: NodeId, property: Build) -> NodeId {
    let property = editor.add(property, At::End(properties));
    put(editor, properties, property);
    property
}

/// The properties of a paragraph, run, row, cell, control or paragraph mark, which are added if it has none.
pub fn properties_of(editor: &mut Editor<'_>, owner: NodeId) -> NodeId {
    let name = match editor.get(owner).name() {
        w::p => w::pPr,
        w::tc => w::tcPr,
        w::tr => w::trPr,
        w::sdt => w::sdtPr,
        _ => w::rPr,
    };
    child(editor, owner, name)
}

/// The properties of this name in an element, which are added in their place if it has none.
pub fn child(editor: &mut Editor<'_>, owner: NodeId, name: Name) -> NodeId {
    let element = editor.get(owner);
    let at = match (name, element.first_stored()) {
        _ if element.local().ends_with("Pr") => place_for(element, name.local()),
        (w::trPr | w::tblGrid, Some(first)) if matches!(first.name(), w::tblPrEx | w::tblPr) => At::After(first.id),
        _ => At::Start(owner),
    };
    element.child(name).map(|known| known.id).unwrap_or_else(|| editor.add(el(name), at))
}

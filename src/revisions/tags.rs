//! Tracked content controls and custom XML (§17.13.5.4–11). A pair of markers stands across each tracked tag.

use crate::xml::{Element, Name, w};

/// Each kind of range's start, with its end.
const PAIRS: [(Name, Name); 9] = [
    (w::customXmlInsRangeStart, w::customXmlInsRangeEnd),
    (w::customXmlDelRangeStart, w::customXmlDelRangeEnd),
    (w::customXmlMoveFromRangeStart, w::customXmlMoveFromRangeEnd),
    (w::customXmlMoveToRangeStart, w::customXmlMoveToRangeEnd),
    (w::moveFromRangeStart, w::moveFromRangeEnd),
    (w::moveToRangeStart, w::moveToRangeEnd),
    (w::bookmarkStart, w::bookmarkEnd),
    (w::permStart, w::permEnd),
    (w::commentRangeStart, w::commentRangeEnd),
];

/// The names of the start and the end of the range that a marker belongs to.
pub fn range_of(marker: Name) -> Option<(Name, Name)> {
    PAIRS.into_iter().find(|pair| pair.0 == marker || pair.1 == marker)
}

pub fn is_range_marker(marker: Name) -> bool {
    range_of(marker).is_some()
}

pub fn is_tag_marker(marker: Name) -> bool {
    PAIRS[..4].iter().any(|pair| pair.0 == marker || pair.1 == marker)
}

/// The controls that have a tag between two markers.
pub fn tagged<'a>(start: Element<'a>, end: Element<'a>) -> Vec<Element<'a>> {
    let only_around =
        |one: Element<'a>, other: Element<'a>| one.ancestors().take_while(move |e| other.ancestors().all(|a| a != *e));
    let siblings = std::iter::successors(start.next_stored(), |e| e.next_stored());
    let enclosed = siblings.take_while(|e| *e != end && start.parent() == end.parent());
    let all = only_around(start, end).chain(only_around(end, start)).chain(enclosed);
    all.filter(|e| matches!(e.name(), w::sdt | w::customXml | w::smartTag)).collect()
}

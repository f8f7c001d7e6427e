//! Content controls (§17.5.2), as a typed view of a `w:sdt`.

use super::{View, inline};
use crate::xml::{Element, Name, w, w14, w15};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ControlKind {
    RichText,
    Text,
    Date,
    DropDown,
    ComboBox,
    CheckBox,
    Picture,
    /// §17.5.2.17: only the controls inside it can be edited.
    Group,
    /// A frame around other things: a repeating section, a building block, a citation or an equation.
    Frame,
}

/// The property that gives a control each kind.
const KINDS: [(Name, ControlKind); 14] = [
    (w::text, ControlKind::Text),
    (w::date, ControlKind::Date),
    (w::dropDownList, ControlKind::DropDown),
    (w::comboBox, ControlKind::ComboBox),
    (w14::checkbox, ControlKind::CheckBox),
    (w::picture, ControlKind::Picture),
    (w::group, ControlKind::Group),
    (w15::repeatingSection, ControlKind::Frame),
    (w15::repeatingSectionItem, ControlKind::Frame),
    (w::docPartObj, ControlKind::Frame),
    (w::docPartList, ControlKind::Frame),
    (w::citation, ControlKind::Frame),
    (w::bibliography, ControlKind::Frame),
    (w::equation, ControlKind::Frame),
];

impl ControlKind {
    pub fn name(self) -> &'static str {
        match self {
            ControlKind::RichText => "rich text",
            ControlKind::Text => "text",
            ControlKind::Date => "date",
            ControlKind::DropDown => "drop-down list",
            ControlKind::ComboBox => "combo box",
            ControlKind::CheckBox => "check box",
            ControlKind::Picture => "picture",
            ControlKind::Group => "group",
            ControlKind::Frame => "frame",
        }
    }

    /// Whether its content is one value in plain text.
    pub fn holds_value(self) -> bool {
        use ControlKind::{CheckBox, ComboBox, Date, DropDown, Text};
        matches!(self, Text | Date | DropDown | ComboBox | CheckBox)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Control<'a> {
    pub element: Element<'a>,
}

impl<'a> Control<'a> {
    pub fn of(element: Element<'a>) -> Option<Control<'a>> {
        element.is(w::sdt).then_some(Control { element })
    }

    /// The controls whose content holds an element, from the inside out. A text box is a story of its own.
    pub fn around(element: Element<'a>) -> impl Iterator<Item = Control<'a>> {
        let contents = element.lineage().take_while(|e| !e.is(w::txbxContent)).filter(|e| e.is(w::sdtContent));
        contents.filter_map(|content| Control::of(content.parent()?))
    }

    pub fn property(self, name: Name) -> Option<Element<'a>> {
        self.element.child(w::sdtPr)?.child(name)
    }

    fn is(self, name: Name) -> bool {
        self.property(name).is_some_and(Element::is_on)
    }

    pub fn content(self) -> Option<Element<'a>> {
        self.element.child(w::sdtContent)
    }

    pub fn kind(self) -> ControlKind {
        let mut properties = self.element.child(w::sdtPr).into_iter().flat_map(Element::children);
        let kind = |property: Element<'_>| KINDS.iter().find(|(name, _)| property.is(*name)).map(|&(_, kind)| kind);
        properties.find_map(kind).unwrap_or(ControlKind::RichText)
    }

    /// Its title, or else its tag.
    pub fn name(self) -> String {
        let names = [w::alias, w::tag].into_iter().filter_map(|name| self.property(name)?.attr(w::val));
        names.into_iter().find(|name| !name.is_empty()).unwrap_or_default().into_owned()
    }

    pub fn binding(self) -> Option<Element<'a>> {
        self.property(w::dataBinding).or_else(|| self.property(w15::dataBinding))
    }

    pub fn shows_placeholder(self) -> bool {
        self.is(w::showingPlcHdr)
    }

    /// §17.5.2.43: it goes when its content is edited.
    pub fn is_temporary(self) -> bool {
        self.is(w::temporary)
    }

    fn has_lock(self, locks: [&str; 2]) -> bool {
        self.property(w::lock).is_some_and(|lock| locks.contains(&&*lock.string(w::val)))
    }

    pub fn locks_content(self) -> bool {
        self.has_lock(["contentLocked", "sdtContentLocked"])
    }

    /// Whether the control itself may not be deleted.
    pub fn locks_tags(self) -> bool {
        self.has_lock(["sdtLocked", "sdtContentLocked"])
    }

    pub fn takes_line_breaks(self) -> bool {
        !self.kind().holds_value() || self.property(w::text).is_some_and(|text| text.flag(w::multiLine) == Some(true))
    }

    /// Whether it is plain rich text, which takes in whatever is typed at its edge.
    pub fn is_open(self) -> bool {
        self.kind() == ControlKind::RichText
            && self.binding().is_none()
            && !self.locks_content()
            && !self.shows_placeholder()
    }

    /// Whether a view still has its tags. A pair of markers stands across each tag that is tracked.
    pub fn is_shown(self, view: View) -> bool {
        let gone: &[Name] = match view {
            View::Markup => &[],
            View::Final => &[w::customXmlDelRangeStart, w::customXmlMoveFromRangeStart],
            View::Original => &[w::customXmlInsRangeStart, w::customXmlMoveToRangeStart],
        };
        let before = std::iter::successors(self.element.previous_stored(), |e| e.previous_stored());
        !before.take_while(|e| e.local().ends_with("Start")).any(|marker| gone.contains(&marker.name()))
    }

    /// Whether no paragraph may join across its edge: it holds one value, or is locked.
    pub fn is_sealed(self) -> bool {
        !self.is_open() && self.kind() != ControlKind::Frame
    }

    /// The outermost control that is not open and whose last paragraph this is.
    pub fn ended_by(paragraph: Element<'a>) -> Option<Control<'a>> {
        let next = super::flow::next_block(paragraph, View::Markup);
        let same_cell = |control: &Control<'_>| control.element.ancestor(w::tc) == paragraph.ancestor(w::tc);
        let ended = Control::around(paragraph)
            .take_while(|control| same_cell(control) && next.is_none_or(|next| !control.element.holds(next.id)));
        ended.filter(|control| !control.is_open()).last()
    }

    /// Why the content around an element may not be edited, if it may not.
    pub fn forbidding(element: Element<'a>) -> Option<&'static str> {
        if Control::around(element).any(Control::locks_content) {
            Some("a locked content control")
        } else {
            Control::around(element)
                .next()
                .filter(|inner| inner.kind() == ControlKind::Group)
                .map(|_| "a group's fixed text")
        }
    }

    /// Its text in a view, with a line feed between paragraphs.
    pub fn text(self, view: View) -> String {
        let (mut text, mut breaks) = (String::new(), false);
        let Some(content) = self.content() else { return text };
        let own = |e: &Element<'_>| e.is(w::p) && e.ancestor(w::txbxContent) == content.ancestor(w::txbxContent);
        let paragraphs: Vec<Element<'_>> = content.subtree().filter(own).collect();
        let tracking = self.element.ancestors().take_while(|e| !e.is(w::p));
        let outside = tracking.filter(|e| matches!(e.name(), w::ins | w::del | w::moveFrom | w::moveTo));
        let outside = outside.fold(inline::Context::default(), inline::Context::inside).presence;
        for holder in if paragraphs.is_empty() { vec![content] } else { paragraphs } {
            text.extend(breaks.then_some('\n'));
            inline::walk(holder, &mut |inline| match &inline.atom {
                inline::Atom::Text(piece) if inline.context.presence.or(outside).shown_in(view) => text.push_str(piece),
                _ => {}
            });
            breaks = super::flow::mark_presence(holder).shown_in(view);
        }
        text
    }
}

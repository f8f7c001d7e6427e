//! A control's value in its three forms: the text that shows, what its properties say, and the data in its store.

use jiff::civil::Date;

use crate::dates;
use crate::document::{Control, ControlKind, View, symbols, table};
use crate::error::{Error, Result};
use crate::xml::{Editor, Element, Name, NodeId, w, w14};

/// An entry of a drop-down list or a combo box.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    pub text: String,
    pub data: String,
}

fn list_of(control: Control<'_>) -> Option<Element<'_>> {
    control.property(w::dropDownList).or_else(|| control.property(w::comboBox))
}

pub fn entries(control: Control<'_>) -> Vec<Entry> {
    let entry = |item: Element<'_>| {
        let (text, data) = (item.attr(w::displayText), item.attr(w::value));
        Entry {
            text: text.clone().or(data.clone()).unwrap_or_default().into_owned(),
            data: data.unwrap_or_default().into_owned(),
        }
    };
    list_of(control).into_iter().flat_map(|list| list.children_named(w::listItem)).map(entry).collect()
}

/// Whether the Final view has the control.
pub fn is_live(control: Control<'_>) -> bool {
    let goes = |e: Element<'_>| match e.name() {
        w::del | w::moveFrom => true,
        w::tr | w::tc => table::presence(e).deleted,
        _ => false,
    };
    control.is_shown(View::Final) && !control.element.ancestors().any(goes)
}

/// Its text in the Final view. A placeholder is none.
pub fn text_of(control: Control<'_>) -> String {
    if control.shows_placeholder() { String::new() } else { control.text(View::Final) }
}

fn glyph(control: Control<'_>, ticked: bool) -> char {
    let (name, usual) = if ticked { (w14::checkedState, '☒') } else { (w14::uncheckedState, '☐') };
    let state = control.property(w14::checkbox).and_then(|checkbox| checkbox.child(name));
    let given = |state: Element<'_>| {
        symbols::in_font(
            &state.string(w14::font),
            char::from_u32(u32::from_str_radix(&state.string(w14::val), 16).ok()?)?,
        )
    };
    state.and_then(given).unwrap_or(usual)
}

fn ticks(control: Control<'_>, text: &str) -> Option<bool> {
    [true, false].into_iter().find(|&ticked| text.chars().eq([glyph(control, ticked)]))
}

pub fn is_ticked(control: Control<'_>) -> bool {
    let state = || control.property(w14::checkbox)?.child(w14::checked)?.flag(w14::val);
    ticks(control, &text_of(control)).or_else(state).unwrap_or(false)
}

struct DateForm {
    picture: String,
    language: String,
    /// `date`, `dateTime` or `text`.
    stored_as: String,
    /// The day that `w:fullDate` gives.
    day: Option<Date>,
}

fn day_in(data: &str) -> Option<Date> {
    data.trim().get(..10)?.parse().ok()
}

impl DateForm {
    fn of(control: Control<'_>) -> Option<DateForm> {
        let date = control.property(w::date)?;
        let value = |name: Name| date.value_of(name).map(String::from).filter(|value| !value.is_empty());
        let language = value(w::lid).unwrap_or_else(|| "en-US".to_owned());
        Some(DateForm {
            picture: value(w::dateFormat).unwrap_or_else(|| dates::default_picture("DATE", &language)),
            language,
            stored_as: value(w::storeMappedDataAs).unwrap_or_else(|| "text".to_owned()),
            day: day_in(&date.string(w::fullDate)),
        })
    }

    fn write(&self, day: Date) -> String {
        dates::write_plainly(day.into(), &self.picture, &self.language)
    }

    /// The day that is stored already counts first, since a picture may leave out the day or the year.
    fn read(&self, text: &str) -> Option<Date> {
        let known = self.day.filter(|&day| self.write(day) == text.trim());
        known
            .or_else(|| dates::read_in_picture(text, &self.picture, &self.language))
            .or_else(|| Some(dates::parse_date(text)?.date()))
    }
}

/// What the store holds for some text.
pub fn data_of(control: Control<'_>, text: &str) -> String {
    let data = match control.kind() {
        ControlKind::CheckBox => ticks(control, text).map(|ticked| ticked.to_string()),
        ControlKind::Date => DateForm::of(control).and_then(|form| match &*form.stored_as {
            "dateTime" => Some(format!("{}T00:00:00Z", form.read(text)?)),
            "date" => Some(form.read(text)?.to_string()),
            _ => None,
        }),
        _ => entries(control).into_iter().find(|entry| entry.text == text).map(|entry| entry.data),
    };
    data.unwrap_or_else(|| text.to_owned())
}

/// The text that Word shows for what a store holds.
pub fn shown_for(control: Control<'_>, data: &str) -> String {
    let text = match control.kind() {
        ControlKind::CheckBox => Some(glyph(control, matches!(data.trim(), "true" | "1")).to_string()),
        ControlKind::Date => DateForm::of(control).zip(day_in(data)).map(|(form, day)| form.write(day)),
        _ => entries(control).into_iter().find(|entry| entry.data == data && !data.is_empty()).map(|entry| entry.text),
    };
    text.unwrap_or_else(|| data.to_owned())
}

/// The text for a value that the user typed.
pub fn text_for(control: Control<'_>, typed: &str) -> Result<String> {
    let wanted = typed.trim().to_lowercase();
    let entry = || {
        let all = entries(control);
        let loosely = |entry: &&Entry| entry.text.to_lowercase() == wanted || entry.data.to_lowercase() == wanted;
        all.iter()
            .find(|entry| entry.text == typed)
            .or_else(|| all.iter().find(loosely))
            .map(|entry| entry.text.clone())
    };
    match (control.kind(), &*wanted) {
        (ControlKind::CheckBox, "1" | "x" | "on" | "yes" | "true") => Ok(glyph(control, true).to_string()),
        (ControlKind::CheckBox, "0" | "" | "off" | "no" | "false") => Ok(glyph(control, false).to_string()),
        (_, "") => Ok(String::new()),
        (ControlKind::Date, _) => {
            let text = DateForm::of(control).and_then(|form| Some(form.write(form.read(typed)?)));
            text.ok_or_else(|| Error::refused("that control takes a date, such as 2026-03-31"))
        }
        _ => Ok(entry().unwrap_or_else(|| typed.to_owned())),
    }
}

/// Refuses text that Word would not let a user put in the control.
pub fn admit(control: Control<'_>, text: &str) -> Result<()> {
    let offered = || entries(control).into_iter().map(|entry| entry.text).collect::<Vec<String>>();
    let objection = match control.kind() {
        _ if text.contains('\n') && !control.takes_line_breaks() => "takes a single line".to_owned(),
        _ if text.is_empty() => return Ok(()),
        ControlKind::CheckBox if ticks(control, text).is_none() => "takes yes or no".to_owned(),
        ControlKind::DropDown if !offered().iter().any(|entry| entry == text) => {
            format!("offers only: {}", offered().join(", "))
        }
        ControlKind::Picture => "takes only a picture".to_owned(),
        _ => return Ok(()),
    };
    Err(Error::refused(format!("{} {objection}", super::describe(control))))
}

/// Brings what a control's properties say of its value into line with its text.
pub fn settle(editor: &mut Editor<'_>, control: NodeId) {
    let control = Control { element: editor.get(control) };
    let text = text_of(control);
    let wanted: Option<(Element<'_>, Name, Option<String>)> = match control.kind() {
        // Word tracks the glyph of a check box, but flips its state untracked.
        ControlKind::CheckBox => {
            let state = control.property(w14::checkbox).and_then(|checkbox| checkbox.child(w14::checked));
            let differs = |(state, ticked): &(Element<'_>, bool)| state.flag(w14::val) != Some(*ticked);
            state
                .zip(ticks(control, &text))
                .filter(differs)
                .map(|(state, ticked)| (state, w14::val, Some(u8::from(ticked).to_string())))
        }
        ControlKind::Date => control.property(w::date).zip(DateForm::of(control)).and_then(|(date, form)| {
            let day = form.read(&text);
            (day != form.day).then(|| (date, w::fullDate, day.map(|day| format!("{day}T00:00:00Z"))))
        }),
        _ => {
            let (list, data) = (list_of(control), data_of(control, &text));
            list.filter(|list| list.attr(w::lastValue).is_some_and(|last| last != data))
                .map(|list| (list, w::lastValue, Some(data)))
        }
    };
    match wanted.map(|(element, name, value)| (element.id, name, value)) {
        Some((node, name, Some(value))) => editor.set_attr(node, name, &value),
        Some((node, name, None)) => editor.remove_attr(node, name),
        None => {}
    }
}

//! Form fields (§17.16.6–34): what they accept, and setting them.

use super::code::Switch;
use super::format::Number;
use crate::dates::parse_date;
use crate::document::{NodeRef, Transaction};
use crate::error::{Error, Result};
use crate::xml::{At, Element, Name, NodeId, el, w};

/// What Word stores for a text field that is empty: five en spaces.
pub const BLANK: &str = "\u{2002}\u{2002}\u{2002}\u{2002}\u{2002}";

#[derive(Clone, Debug, PartialEq)]
pub struct TextInput {
    /// `regular`, `number`, `date`, `currentDate`, `currentTime` or `calculated`.
    pub kind: String,
    pub default: String,
    pub format: String,
    pub most_chars: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Control {
    Text(TextInput),
    CheckBox(bool),
    /// The entries, and which is chosen.
    DropDown(Vec<String>, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Form {
    pub name: String,
    pub control: Control,
    pub enabled: bool,
    pub calculates: bool,
    pub help: Vec<String>,
    /// Named, and never run.
    pub macros: Vec<String>,
}

impl TextInput {
    /// Its format, as the switch that does the same.
    pub(super) fn as_switch(&self) -> Option<Switch> {
        let (letter, argument) = match (&*self.kind, &*self.format.to_lowercase()) {
            (_, "") => return None,
            ("number" | "calculated", _) => ('#', &*self.format),
            ("regular", "uppercase") => ('*', "Upper"),
            ("regular", "lowercase") => ('*', "Lower"),
            ("regular", "first capital") => ('*', "FirstCap"),
            ("regular", "title case") => ('*', "Caps"),
            ("regular", _) => return None,
            _ => ('@', &*self.format),
        };
        Some(Switch { letter, argument: Some(argument.to_owned()) })
    }

    /// Why some typed text does not suit the field, if it does not.
    pub(super) fn objection(&self, text: &str, point: char) -> Option<String> {
        match (&*self.kind, self.most_chars) {
            ("calculated" | "currentDate" | "currentTime", _) => Some("that form field fills itself".to_owned()),
            (_, Some(most)) if text.chars().count() > most => {
                Some(format!("that form field takes at most {}", crate::words::count(most, "character")))
            }
            ("number", _) if !text.is_empty() && Number::parse(text, point).is_none() => {
                Some("that form field takes a number".to_owned())
            }
            ("date", _) if !text.is_empty() && parse_date(text).is_none() => {
                Some("that form field takes a date, such as 2026-03-31".to_owned())
            }
            _ => None,
        }
    }
}

impl Form {
    /// The form field that begins with this field character, if it is one.
    pub fn read(begin: Element<'_>) -> Option<Form> {
        let data = begin.child(w::ffData)?;
        let texts = |names: [Name; 2]| {
            names
                .into_iter()
                .filter_map(|name| data.value_of(name))
                .filter(|text| !text.is_empty())
                .map(String::from)
                .collect()
        };
        let control = if let Some(checkbox) = data.child(w::checkBox) {
            Control::CheckBox(checkbox.child(w::checked).or(checkbox.child(w::default)).is_some_and(Element::is_on))
        } else if let Some(list) = data.child(w::ddList) {
            let chosen = list.number_of(w::result).or(list.number_of(w::default)).and_then(|n| usize::try_from(n).ok());
            Control::DropDown(
                list.children_named(w::listEntry).map(|entry| entry.string(w::val).into_owned()).collect(),
                chosen.unwrap_or(0),
            )
        } else {
            let value = |name: Name| data.child(w::textInput).and_then(|input| input.value_of(name)).map(String::from);
            Control::Text(TextInput {
                kind: value(w::kind).unwrap_or_else(|| "regular".to_owned()),
                default: value(w::default).unwrap_or_default(),
                format: value(w::format).unwrap_or_default(),
                most_chars: value(w::maxLength).and_then(|most| most.parse().ok()).filter(|most| *most > 0),
            })
        };
        Some(Form {
            name: data.value_of(w::name).unwrap_or_default().into_owned(),
            control,
            enabled: data.child(w::enabled).is_none_or(Element::is_on),
            calculates: data.child(w::calcOnExit).is_some_and(Element::is_on),
            help: texts([w::helpText, w::statusText]),
            macros: texts([w::entryMacro, w::exitMacro]),
        })
    }

    /// Sets a check box or a drop-down list.
    pub fn choose(&self, tx: &mut Transaction<'_>, begin: NodeRef, value: &str) -> Result<()> {
        let (holder, name, number) = match (&self.control, &*value.trim().to_lowercase()) {
            (Control::CheckBox(_), "1" | "x" | "on" | "yes" | "true") => (w::checkBox, w::checked, 1),
            (Control::CheckBox(_), "0" | "" | "off" | "no" | "false") => (w::checkBox, w::checked, 0),
            (Control::DropDown(entries, _), wanted) => {
                let chosen = entries
                    .iter()
                    .position(|entry| entry == value)
                    .or_else(|| entries.iter().position(|e| e.trim().to_lowercase() == wanted));
                (
                    w::ddList,
                    w::result,
                    chosen.ok_or_else(|| Error::refused(format!("that list offers only: {}", entries.join(", "))))?,
                )
            }
            _ => return Err(Error::refused("a check box takes yes or no")),
        };
        let begins = tx.get(begin).twins().into_iter().chain([tx.get(begin)]);
        let holders = begins.filter_map(|begin| begin.child(w::ffData)?.child(holder));
        let places: Vec<(NodeId, Option<NodeId>)> =
            holders.map(|holder| (holder.id, holder.child(name).map(|old| old.id))).collect();
        let mut editor = tx.edit(begin.part);
        for (holder, old) in places {
            let node = old.unwrap_or_else(|| {
                editor.add(el(name), if name == w::result { At::Start(holder) } else { At::End(holder) })
            });
            editor.set_attr(node, w::val, &number.to_string());
        }
        Ok(())
    }
}

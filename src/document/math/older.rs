//! Equations as they are spelled in the texts and offsets of a version 1 journal. This must not change.

use super::{Form, OVERLINE, Signs, Size, Spelling, content, usual_form};
use crate::document::View;
use crate::xml::{Element, m};

pub const SPELLING: Spelling = Spelling { signs, size };

const ROOT: Form = &[(m::deg, "^", true), (m::e, "√", true)];
const OPERATOR: Form = &[(m::sub, "_", true), (m::sup, "^", true), (m::e, " ", false)];

fn signs(element: Element<'_>) -> Signs<'_> {
    let form = match element.name() {
        m::rad => ROOT,
        m::nary => OPERATOR,
        m::bar => OVERLINE,
        m::borderBox | m::phant => &[],
        name => usual_form(name),
    };
    let [opening, between, closing] = match element.name() {
        m::d | m::nary | m::groupChr | m::acc => return Signs { form, ..super::signs(element) },
        m::m => ["[", "; ", "]"],
        m::mr => ["", ", ", ""],
        m::eqArr | m::oMathPara => ["", "; ", ""],
        _ => [""; 3],
    }
    .map(Into::into);
    Signs { opening, between, closing, form }
}

fn size(argument: Element<'_>, view: View) -> Size {
    match content(argument, view) {
        Ok((object, true)) if object.is(m::d) && argument.child(m::r).is_none() => Size::Symbol,
        Ok(_) => Size::Expression,
        Err(text) => Size::of_text(&text),
    }
}

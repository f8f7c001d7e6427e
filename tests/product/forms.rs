//! Legacy form fields.

use super::*;

fn form(code: &str, data: &str, result: &str) -> String {
    format!(
        r#"<r><fldChar fldCharType="begin"><ffData>{data}</ffData></fldChar></r><r><instrText>{code}</instrText></r>{result}<r><fldChar fldCharType="end"/></r>"#
    )
}

fn text_field(data: &str) -> String {
    form("FORMTEXT", data, r#"<r><fldChar fldCharType="separate"/></r>[old]"#)
}

fn filled(field: &str, value: &str) -> String {
    let mut review = open(&format!("<p>{field}</p>"));
    review
        .apply(Command::Fill { field: 1, value: value.into() })
        .map_or_else(|error| error.to_string(), |_| texts(&saved(&review).open(), View::Final).concat())
}

#[test]
fn text_honours_type_format_length_and_default() {
    for (input, value, wanted) in [
        (r#"<format val="UPPERCASE"/>"#, "leeds", "LEEDS"),
        (r#"<type val="number"/><format val="0.00"/>"#, "3", "3.00"),
        (r#"<type val="number"/>"#, "three", "that form field takes a number"),
        (r#"<type val="date"/><format val="d MMMM yyyy"/>"#, "2026-03-31", "31 March 2026"),
        (r#"<type val="date"/>"#, "01/02/2026", "that form field takes a date, such as 2026-03-31"),
        (r#"<type val="currentDate"/>"#, "x", "that form field fills itself"),
        (r#"<maxLength val="3"/>"#, "four", "that form field takes at most 3 characters"),
        (r#"<default val="none"/>"#, "", "none"),
        ("", "", "\u{2002}\u{2002}\u{2002}\u{2002}\u{2002}"),
    ] {
        assert_eq!(filled(&text_field(&format!("<textInput>{input}</textInput>")), value), wanted);
    }
    assert!(filled(&text_field(r#"<enabled val="0"/><textInput/>"#), "x").contains("disabled"));
}

#[test]
fn check_boxes_and_lists_are_drawn_from_their_data() {
    let (checkbox, list) = (
        form("FORMCHECKBOX", r#"<checkBox><sizeAuto/><default val="1"/></checkBox>"#, ""),
        form("FORMDROPDOWN", r#"<ddList><listEntry val="Red"/><listEntry val="Blue"/></ddList>"#, ""),
    );
    assert_eq!(texts(&open(&format!("<p>{checkbox}{list}</p>")), View::Markup), ["☒Red"]);
    assert_eq!(
        [filled(&checkbox, "no"), filled(&list, "blue"), filled(&list, "Green")],
        ["☐", "Blue", "that list offers only: Red, Blue"]
    );
}

#[test]
fn calculate_on_exit_updates_what_depends_on_the_field_in_the_same_step() {
    let total = text_field(r#"<textInput><type val="calculated"/><default val="=Price*2"/></textInput>"#);
    let docx = Docx::new(&format!(
        "<p>{}[ ]{total}[ ]{{REF Price|old}}</p>",
        docx::bookmark("Price", &text_field("<calcOnExit/><textInput/>"))
    ));
    let mut review = docx.open();
    review.apply(Command::Fill { field: 1, value: "21".into() }).unwrap();
    assert_eq!(texts(&review, View::Final), ["21 42 21"]);
    review.undo();
    assert_eq!(saved(&review).parts, docx.parts);
}

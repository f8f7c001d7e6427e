//! Enforced protection and editable ranges.

use docxrev::Error;

use super::*;

const CONTENT: &str = r#"[text ]<ins A>[new]</ins>{=1|2}<r><fldChar fldCharType="begin"><ffData><checkBox/></ffData></fldChar></r><r><instrText>FORMCHECKBOX</instrText></r><r><fldChar fldCharType="end"/></r>"#;

/// Which of deciding, commenting, suggesting, updating and filling get through.
fn allowed(body: &str, protection: &str) -> String {
    let docx = Docx::new(body).with("settings", &format!("<documentProtection {protection}/>"));
    let review = docx.open();
    let paragraph = review.revisions()[0].paragraph.unwrap();
    let commands = [
        ("decide", Command::DecideAll(Decision::Accept)),
        ("comment", Command::AddComment { on: review.select(paragraph, Some("text")).unwrap(), text: "x".into() }),
        ("suggest", Command::Suggest { paragraph, text: "other new2☐".into() }),
        ("update", Command::UpdateFields { fields: Vec::new(), values: Default::default() }),
        ("fill", Command::Fill { field: 2, value: "yes".into() }),
    ];
    let passes = |(_, command): &(&str, Command)| match docx.open().apply(command.clone()) {
        Ok(outcome) => outcome.changed,
        Err(Error::Protected(why)) if why.contains("you can") => false,
        Err(other) => panic!("{other}"),
    };
    commands.into_iter().filter(passes).map(|row| row.0).collect::<Vec<_>>().join(" ")
}

const ALL: &str = "decide comment suggest update fill";

#[test]
fn each_kind_allows_its_own() {
    let body = format!("<p>{CONTENT}</p>");
    assert_eq!(allowed(&body, r#"edit="readOnly" enforcement="1""#), "");
    assert_eq!(allowed(&body, r#"edit="comments" enforcement="true""#), "comment");
    assert_eq!(allowed(&body, r#"edit="trackedChanges""#), "comment suggest update fill");
    assert_eq!(allowed(&body, r#"edit="forms" enforcement="on""#), "fill");
    assert_eq!(allowed(&body, r#"edit="readOnly" enforcement="0""#), ALL);
    assert_eq!(allowed(&(body + r#"<sectPr><formProt val="0"/></sectPr>"#), r#"edit="forms""#), ALL);
}

#[test]
fn a_range_is_open_to_everyone_or_to_its_user_and_ed_beats_ed_grp() {
    let within = |who: &str| {
        allowed(&format!(r#"<p><permStart id="1" {who}/>{CONTENT}<permEnd id="1"/></p>"#), r#"edit="readOnly""#)
    };
    assert_eq!(
        [
            within(r#"edGrp="everyone""#),
            within(r#"ed="reviewer""#),
            within(r#"edGrp="editors""#),
            within(r#"edGrp="everyone" ed="Seller""#)
        ],
        [ALL, ALL, "", ""]
    );
    let partly = format!(
        "<p>{}</p>",
        CONTENT.replace("[text ]", r#"<permStart id="1" edGrp="everyone"/>[text ]<permEnd id="1"/>"#)
    );
    assert_eq!(allowed(&partly, r#"edit="readOnly""#), "comment suggest");
}

#[test]
fn a_column_range_opens_only_its_columns() {
    let in_column = |column: u8| {
        let start = format!(r#"<permStart id="1" edGrp="everyone" colFirst="{column}" colLast="{column}"/>"#);
        allowed(&docx::table(&[&[&start, ""], &["", CONTENT], &["", r#"<permEnd id="1"/>"#]]), r#"edit="readOnly""#)
    };
    assert_eq!([in_column(0), in_column(1)], ["", ALL]);
}

#[test]
fn an_override_leaves_the_file_protected() {
    let docx = Docx::new(&format!("<p>{CONTENT}</p>"))
        .with("settings", r#"<documentProtection edit="readOnly" enforcement="1"/>"#);
    let mut review = docx.open();
    review.ignore_protection(true);
    assert!(review.apply(Command::DecideAll(Decision::Accept)).unwrap().changed);
    assert_eq!(saved(&review).parts["word/settings.xml"], docx.parts["word/settings.xml"]);
}

#[test]
fn a_nested_table_is_in_the_column_of_the_cell_that_holds_it() {
    let inner = docx::table(&[&["[a]", "[b]"]]);
    let opening = r#"<permStart id="1" edGrp="everyone" colFirst="0" colLast="0"/>"#;
    let body =
        format!(r#"<tbl><tr><tc>{opening}{inner}<p/></tc><tc>{inner}<p><permEnd id="1"/></p></tc></tr></tbl><p/>"#);
    let mut review = Docx::new(&body).with("settings", r#"<documentProtection edit="readOnly"/>"#).open();
    assert_eq!([1, 2, 4, 5].map(|paragraph| suggest(&mut review, paragraph, "c").is_ok()), [true, true, false, false]);
}

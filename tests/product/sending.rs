//! What a file gives away, cleaning it, and passwords.

use docxrev::{Command, Decision, FindingKind, Residue, Review, View};

use crate::docx::Docx;
use crate::{open, saved, texts};

fn clean(review: &mut Review, what: Residue) -> docxrev::Outcome {
    review.apply(Command::Clean { what: vec![what], comments_by: None }).unwrap()
}

#[test]
fn notes_quote_names_faint_text_highlights_and_blanks() {
    let review = open(
        r#"<p><ins Counsel>[Pay ]</ins><r><rPr><color val="FFFFFF"/></rPr><t>floor 60</t></r><r><rPr><highlight val="yellow"/></rPr><t>check</t></r><r><t>&#91;___&#93;</t></r></p>"#,
    );
    let notes: Vec<(FindingKind, String)> = review.notes().into_iter().map(|note| (note.kind, note.text)).collect();
    let wanted = [
        (FindingKind::Name, "Counsel"),
        (FindingKind::FaintText, "“floor 60”"),
        (FindingKind::Highlighting, "“check”"),
        (FindingKind::Blank, "“[___]”"),
    ];
    assert_eq!(notes, wanted.map(|(kind, text)| (kind, text.to_owned())));
}

#[test]
fn cleaning_decides_nothing_and_undoes() {
    let hidden = "<r><rPr><vanish/></rPr><t>secret</t></r>";
    let mut review = open(&format!("<p>[Pay]{hidden}<ins Counsel>{hidden}</ins></p>"));
    let before = review.to_bytes().unwrap();
    assert_eq!(clean(&mut review, Residue::HiddenText).notes.len(), 1);
    clean(&mut review, Residue::Names);
    assert_eq!(
        (texts(&review, View::Markup), review.revisions()[0].author.as_str()),
        (vec!["Pay{++secret++}".to_owned()], "Author")
    );
    while review.undo().is_some() {}
    assert_eq!(Docx::read(&review.to_bytes().unwrap()).parts, Docx::read(&before).parts);
}

#[test]
fn a_variable_that_a_field_shows_is_kept() {
    let variables = r#"<docVars><docVar name="Price" val="9"/><docVar name="Floor" val="6"/></docVars>"#;
    let mut review = Docx::new("<p>{DOCVARIABLE Price|9}</p>").with("settings", variables).open();
    assert_eq!(clean(&mut review, Residue::Properties).notes, ["Price is kept, since a field or a control shows it"]);
    assert_eq!(review.notes().into_iter().map(|note| note.text).collect::<Vec<_>>(), ["Price: “9”"]);
}

#[test]
fn a_rejected_picture_leaves_the_package_and_undo_brings_it_back() {
    let mut docx = Docx::new(
        r#"<p>[Pay]<ins Seller><r><pict><v:shape xmlns:v="urn:schemas-microsoft-com:vml"><v:imagedata r:id="picture"/></v:shape></pict></r></ins></p>"#,
    )
    .with("styles", "")
    .raw("word/media/a.png", vec![1, 2, 3]);
    let links = docx.parts.get_mut("word/_rels/document.xml.rels").unwrap();
    let row = r#"<Relationship Id="picture" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/image" Target="media/a.png"/></Relationships>"#;
    *links = String::from_utf8_lossy(links).replace("</Relationships>", row).into_bytes();
    let mut review = docx.open();
    review.apply(Command::DecideAll(Decision::Reject)).unwrap();
    assert!(!saved(&review).parts.contains_key("word/media/a.png"));
    review.undo();
    assert_eq!(saved(&review).parts["word/media/a.png"], [1, 2, 3]);
}

#[test]
fn an_encrypted_file_needs_its_password_and_is_saved_encrypted() {
    use std::io::Write;
    let file = tempfile::NamedTempFile::new().unwrap();
    let mut writer =
        ms_offcrypto_writer::Ecma376AgileWriter::create(&mut rand::rng(), "right", file.reopen().unwrap()).unwrap();
    writer.write_all(&Docx::new("<p>[Pay ]<ins A>[now]</ins></p>").bytes()).unwrap();
    writer.finalize().unwrap();
    assert!(
        Review::open_with_password(&file, Some("wrong")).err().unwrap().to_string().ends_with("that password is wrong")
    );
    let mut review = Review::open_with_password(&file, Some("right")).unwrap();
    review.apply(Command::DecideAll(Decision::Accept)).unwrap();
    review.save(&file).unwrap();
    assert!(Review::open(&file).is_err());
    assert_eq!(texts(&Review::open_with_password(&file, Some("right")).unwrap(), View::Markup), ["Pay now"]);
}

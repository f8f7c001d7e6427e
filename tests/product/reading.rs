//! Equations, and the fields that are drawn or listed rather than stored.

use docxrev::{Decision, FieldStatus, View};

use crate::docx::{Docx, bookmark};
use crate::{open, settled, texts, update_all};

fn equation(inside: &str) -> String {
    let run = |text: &str| format!("<m:r><m:t>{text}</m:t></m:r>");
    let inside: String = inside
        .split('`')
        .enumerate()
        .map(|(n, piece)| if n % 2 == 1 { run(piece) } else { piece.to_owned() })
        .collect();
    texts(&open(&format!("<p><m:oMath>{inside}</m:oMath></p>")), View::Final).concat()
}

#[test]
fn equations_keep_their_meaning() {
    assert_eq!(
        equation(
            r#"<m:d><m:e><m:f><m:fPr><m:type m:val="noBar"/></m:fPr><m:num>`n`</m:num><m:den>`k`</m:den></m:f></m:e></m:d>"#
        ),
        "(n¦k)"
    );
    assert_eq!(
        equation("<m:f><m:num>`1`</m:num><m:den>`2`</m:den></m:f>`ρ`<m:sSup><m:e>`v`</m:e><m:sup>`2`</m:sup></m:sSup>"),
        "1/2 ρv^2"
    );
    assert_eq!(
        equation(
            r#"<m:bar><m:barPr><m:pos m:val="top"/></m:barPr><m:e>`x`</m:e></m:bar>`+`<m:bar><m:e>`y`</m:e></m:bar>"#
        ),
        "¯x+▁y"
    );
    assert_eq!(equation("<m:sSup><m:e>`(a+b)`</m:e><m:sup>`2`</m:sup></m:sSup>"), "(a+b)^2");
    assert_eq!(equation("<m:rad><m:deg>`3`</m:deg><m:e>`x`</m:e></m:rad>"), "√(3&x)");
}

#[test]
fn older_fields_are_drawn() {
    assert_eq!(
        texts(&open(r"<p>{EQ \f(1,x+1)|}</p><p>{AUTONUM|}</p><p>{AUTONUM \s :|}</p>"), View::Final),
        ["1/(x+1)", "1.", "2:"]
    );
}

#[test]
fn comparisons_take_expressions() {
    let review = open(
        r#"<p>{IF 2 * 3 &gt; 5 "y" "n"|}{IF SUM(1, 2) = 3 "y" "n"|}{IF 7 = 3 + 4 "y" "n"|}{IF 0 = 0,"y" "n"|}</p>"#,
    );
    assert_eq!(review.fields().into_iter().map(|field| field.computed.unwrap()).collect::<String>(), "yyyy");
}

#[test]
fn an_add_in_is_named() {
    assert_eq!(
        open("<p>{ADDIN ZOTERO_ITEM CSL_CITATION|(1)}</p>").fields()[0].reason.as_deref(),
        Some("it is a citation that Zotero keeps")
    );
}

#[test]
fn a_live_beginning_pairs_with_the_inserted_end() {
    let edge = |kind: &str| format!(r#"<r><fldChar fldCharType="{kind}"/></r>"#);
    let rest = |tag: &str, word: &str, minus: &str| {
        format!("<r><{tag}>QUOTE {word}</{tag}></r>{}[{minus}{word}]{}", edge("separate"), edge("end"))
    };
    let review = open(&format!(
        "<p>{}<del A>{}</del><ins A>{}</ins></p>",
        edge("begin"),
        rest("delInstrText", "old", "-"),
        rest("instrText", "new", "")
    ));
    assert_eq!(
        (review.fields()[0].instruction.as_str(), texts(&review, View::Markup)),
        ("QUOTE new", vec!["{--old--}{++new++}".to_owned()])
    );
    assert_eq!(settled(&review, Decision::Reject).fields()[0].instruction, "QUOTE old");
}

#[test]
fn updating_the_contents_adds_and_removes_entries() {
    let edge = |kind: &str| format!(r#"<r><fldChar fldCharType="{kind}"/></r>"#);
    let entry = |name: &str| format!(r#"<hyperlink anchor="_Toc{name}">[{name}]</hyperlink>"#);
    let heading = |inside: &str| format!(r#"<p><pPr><pStyle val="H"/></pPr>{inside}</p>"#);
    let table = format!(
        r"<p>{}<r><instrText>TOC \o \h</instrText></r>{}{}</p><p>{}{}</p>",
        edge("begin"),
        edge("separate"),
        entry("Gone"),
        entry("Kept"),
        edge("end")
    );
    let body =
        table + &heading("[First]") + &heading(&bookmark("_TocKept", "[Kept]")) + &heading("[Last]") + &heading("[ ]");
    for settings in ["", "<trackRevisions/>"] {
        let mut review = Docx::new(&body)
            .with("styles", r#"<style type="paragraph" styleId="H"><name val="heading 1"/></style>"#)
            .with("settings", settings)
            .open();
        let before = texts(&review, View::Final);
        assert!(update_all(&mut review).notes[0].contains("2 new entries"));
        assert_eq!(texts(&review, View::Final)[..3], ["First\t", "Kept", "Last\t"]);
        assert_eq!(review.fields()[0].status, FieldStatus::Current);
        assert!(settings.is_empty() || texts(&settled(&review, Decision::Reject), View::Final) == before);
    }
}

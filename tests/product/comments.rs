//! Reading and writing comments.

use super::*;
use docx::commented;

fn comment(review: &mut Review, quote: &str, text: &str) -> String {
    let on = review.select(1, Some(quote)).unwrap();
    review.apply(Command::AddComment { on, text: text.into() }).unwrap().comment.unwrap()
}

fn reply(review: &mut Review, id: &str, text: &str) -> String {
    review.apply(Command::Reply { id: id.into(), text: text.into() }).unwrap().comment.unwrap()
}

fn values(xml: &str, attribute: &str) -> Vec<String> {
    xml.split(&format!("{attribute}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap().to_owned()).collect()
}

#[test]
fn a_reply_has_its_own_anchors_in_words_order() {
    let mut review = open("<p>[pay in full now]</p>");
    let id = comment(&mut review, "in full", "Why?");
    reply(&mut review, &id, "Because.");
    let end = |id: u8| format!(r#"<commentRangeEnd id="{id}"/><r><commentReference id="{id}"/></r>"#);
    assert_eq!(
        body(&review),
        format!(
            r#"<p>[pay ]<commentRangeStart id="0"/><commentRangeStart id="1"/>[in full]{}{}[ now]</p>"#,
            end(0),
            end(1)
        )
    );
    let listed: Vec<_> = review.comments().into_iter().map(|c| (c.parent, c.author, c.anchor, c.text)).collect();
    assert_eq!(
        listed,
        [(None, "Why?"), (Some(id), "Because.")].map(|(parent, text)| (
            parent,
            "Reviewer".into(),
            "in full".into(),
            text.into()
        ))
    );
}

#[test]
fn a_first_comment_brings_every_part_that_word_writes() {
    let mut review = open("<p>[a]</p>");
    review.set_author("Outside Counsel");
    comment(&mut review, "a", "One & <two>\nThree");
    let file = saved(&review);
    for stem in ["comments", "commentsExtended", "commentsIds", "commentsExtensible", "people"] {
        assert!(file.text("[Content_Types].xml").contains(&format!(r#"PartName="/word/{stem}.xml" ContentType="application/vnd.openxmlformats-officedocument.wordprocessingml.{stem}+xml""#)));
        assert!(
            file.text("word/_rels/document.xml.rels")
                .contains(&format!(r#"/relationships/{stem}" Target="{stem}.xml""#))
        );
    }
    let part = |stem: &str| file.text(&format!("word/{stem}.xml"));
    let (key, durable) = (values(&part("comments"), "w14:paraId"), values(&part("commentsIds"), "durableId"));
    assert!(
        key.iter()
            .chain(&durable)
            .all(|id| id.len() == 8 && (1..0x7FFF_FFFF).contains(&u32::from_str_radix(id, 16).unwrap()))
    );
    assert_eq!([&values(&part("commentsExtended"), "paraId"), &values(&part("commentsIds"), "paraId")], [&key; 2]);
    assert_eq!(values(&part("commentsExtensible"), "durableId"), durable);
    assert!(values(&part("commentsExtensible"), "dateUtc")[0].ends_with(":00Z"));
    assert!(part("comments").contains(r#"mc:Ignorable="w14""#) && part("comments").contains(r#"w:initials="OC""#));
    assert!(
        part("comments").rfind("<w:p").unwrap() < part("comments").find("w14:paraId").unwrap(),
        "the key is on the last paragraph"
    );
    assert!(part("people").contains(r#"w15:providerId="None" w15:userId="Outside Counsel""#));
    assert_eq!(file.open().comments()[0].text, "One & <two>\nThree");
    review.undo();
    assert_eq!(saved(&review).parts.len(), 4);
    comment(&mut review, "a", "Again");
    assert_eq!(saved(&review).parts.len(), 9);
    assert_eq!(saved(&review).open().comments()[0].text, "Again");
}

#[test]
fn an_old_comment_gets_a_key_when_it_is_answered_or_resolved() {
    let docx = Docx::new(&format!("<p>{}</p>", commented(5, "[a]")))
        .with("comments", r#"<comment id="5" Seller><p>[Old]</p></comment>"#);
    let mut review = docx.open();
    let id = reply(&mut review, "5", "New");
    review.apply(Command::Resolve { id, resolved: true }).unwrap();
    let again = saved(&review).open().comments();
    assert_eq!(
        again.iter().map(|c| (c.parent.as_deref(), c.resolved)).collect::<Vec<_>>(),
        [(None, true), (Some("5"), true)]
    );
    review.apply(Command::Resolve { id: "5".into(), resolved: false }).unwrap();
    assert_eq!(values(&saved(&review).text("word/commentsExtended.xml"), "done"), ["0", "0"]);
}

#[test]
fn a_strict_file_gets_strict_comments() {
    let strict = |xml: String| {
        xml.replace(
            "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
            "http://purl.oclc.org/ooxml/wordprocessingml/main",
        )
    };
    let mut review = Docx::new("<p>[a]</p>").edit("word/document.xml", strict).open();
    comment(&mut review, "a", "b");
    assert!(saved(&review).text("word/comments.xml").contains("purl.oclc.org/ooxml/wordprocessingml/main"));
    assert!(
        saved(&review)
            .text("word/_rels/document.xml.rels")
            .contains("http://purl.oclc.org/ooxml/officeDocument/relationships/comments\"")
    );
}

#[test]
fn editing_keeps_the_thread_and_deleting_takes_all_of_it() {
    let mut review = open("<p>[a]</p>");
    let id = comment(&mut review, "a", "First");
    let (second, third) = (reply(&mut review, &id, "Second"), reply(&mut review, &id, "Third"));
    review.apply(Command::EditComment { id: id.clone(), text: "First\nand more".into() }).unwrap();
    review.apply(Command::DeleteComment(second)).unwrap();
    let left: Vec<_> = saved(&review).open().comments().into_iter().map(|c| (c.id, c.parent, c.text)).collect();
    assert_eq!(left, [(id.clone(), None, "First\nand more".into()), (third, Some(id.clone()), "Third".into())]);
    review.apply(Command::DeleteComment(id)).unwrap();
    assert_eq!(body(&review), "<p>[a]</p>");
    assert_eq!(
        ["comments", "commentsExtended", "commentsIds", "commentsExtensible"].map(|part| saved(&review).inside(part)),
        [""; 4]
    );
}

#[test]
fn a_comment_on_a_change_outlives_the_decision() {
    let mut review = open("<p><ins A>[one two three]</ins></p>");
    comment(&mut review, "two", "No.");
    assert_eq!(review.revisions().len(), 1);
    decide(&mut review, Decision::Reject, 0);
    assert_eq!(review.comments().len(), 1);
}

#[test]
fn a_comment_takes_in_a_whole_field() {
    let mut review = open("<p>[see ]{REF x|7.2(a)}</p>");
    comment(&mut review, "2", "Check.");
    assert!(body(&review).contains(r#"<commentRangeStart id="0"/>{REF x|[7.2(a)]}<commentRangeEnd id="0"/>"#));
}

#[test]
fn what_word_would_not_show_or_could_not_hold_is_refused() {
    let mut review = Docx::new("<p>[a]</p>").with("header", "<p>[h]</p>").open();
    for (paragraph, text, why) in
        [(2, "x", "no comments in a header"), (1, "bell\u{7}", "U+0007"), (1, " ", "needs some text")]
    {
        let on = review.select(paragraph, None).unwrap();
        assert!(review.apply(Command::AddComment { on, text: text.into() }).unwrap_err().to_string().contains(why));
    }
    assert_eq!(review.undo(), None);
}

#[test]
fn a_comment_in_a_note_comes_with_a_warning_about_libreoffice() {
    let docx = Docx::new(r#"<p>[a]<r><footnoteReference id="1"/></r></p>"#);
    let mut review = docx.with("footnotes", r#"<footnote id="1"><p>[note]</p></footnote>"#).open();
    let warnings = [1, 2].map(|paragraph| {
        let on = review.select(paragraph, None).unwrap();
        review.apply(Command::AddComment { on, text: "x".into() }).unwrap().notes.join("").contains("LibreOffice")
    });
    assert_eq!(warnings, [false, true]);
    assert_eq!(review.comments()[1].anchor, "note");
}

#[test]
fn editing_a_comment_touches_only_the_words_that_change() {
    let (bold, right) = ("<r><rPr><b/></rPr><t>Keep</t></r>", r#"<pPr><jc val="right"/></pPr>"#);
    let first = format!(r#"<p>{right}{bold}[ it]<r><br/></r>[tpyo]</p><bookmarkEnd id="7"/>"#);
    for (text, wanted) in [
        ("Keep it\ntypo\nlast", first.replace("tpyo", "typo") + "<p>[last]</p>"),
        ("Keep it\ntpyo\nnew\nlast", first.clone() + "<p>[new]</p><p>[last]</p>"),
        ("Keep it\ntpyo\nlast\nmore", first.clone() + "<p>[last]</p><p>[more]</p>"),
        ("Keep it\ntpyo", format!(r#"<bookmarkEnd id="7"/><p>{right}{bold}[ it]<r><br/></r>[tpyo]</p>"#)),
        ("last", r#"<bookmarkEnd id="7"/><p>[last]</p>"#.to_owned()),
    ] {
        let docx = Docx::new(&format!("<p>{}</p>", docx::commented(1, "[a]")));
        let mut review = docx.with("comments", &format!(r#"<comment id="1" A>{first}<p>[last]</p></comment>"#)).open();
        review.apply(Command::EditComment { id: "1".into(), text: text.into() }).unwrap();
        assert_eq!(saved(&review).inside("comments"), format!("<comment A>{wanted}</comment>"));
    }
}

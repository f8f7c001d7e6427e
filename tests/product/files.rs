//! Any producer's file opens; what cannot be read is refused; saving is safe.

use zip::write::SimpleFileOptions;

use super::*;

const MAIN: &str = "word/document.xml";
const LINKS: &str = "word/_rels/document.xml.rels";
const W: &str = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";

fn clean() -> Docx {
    Docx::new(&docx::item(1, 0, "[café ]<del A>[-old]</del><ins A>[new]</ins>")).with("numbering", docx::CLAUSES)
}

fn renamed(mut docx: Docx, from: &str, to: &str) -> Docx {
    let data = docx.parts.remove(from).unwrap();
    docx.raw(to, data)
}

#[test]
fn every_way_to_write_a_file_gives_the_same_result() {
    let main = clean().text(MAIN);
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| {
        clean().raw(MAIN, text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>())
    };
    let legacy = encoding_rs::WINDOWS_1252
        .encode(&format!(r#"<?xml version="1.0" encoding="windows-1252"?>{main}"#))
        .0
        .into_owned();
    let variants = [
        (
            "byte-order mark",
            clean().raw(MAIN, format!("\u{FEFF}{main}")).edit("_rels/.rels", |xml| format!("\u{FEFF}{xml}")),
        ),
        ("UTF-16LE", utf16(format!("\u{FEFF}{main}"), u16::to_le_bytes)),
        ("UTF-16BE, no mark", utf16(main.clone(), u16::to_be_bytes)),
        ("legacy encoding", clean().raw(MAIN, legacy)),
        ("Strict", clean().edit(MAIN, |xml| xml.replace(W, "http://purl.oclc.org/ooxml/wordprocessingml/main"))),
        ("another prefix", clean().edit(MAIN, |xml| xml.replace("w:", "ns0:").replace("xmlns:w=", "xmlns:ns0="))),
        (
            "default namespace",
            clean().edit(MAIN, |xml| {
                xml.replace("<w:", "<").replace("</w:", "</").replace("<document", &format!(r#"<document xmlns="{W}""#))
            }),
        ),
        (
            "declared inside",
            clean()
                .edit(MAIN, |xml| xml.replace("<w:p>", &format!(r#"<x:p xmlns:x="{W}">"#)).replace("</w:p>", "</x:p>")),
        ),
        ("single quotes and spaces", clean().edit(MAIN, |xml| xml.replace('"', "'").replace("w:val=", "w:val = "))),
        ("CDATA and references", clean().edit(MAIN, |xml| xml.replace("café", "<![CDATA[ca]]><!-- c -->f&#233;"))),
        (
            "no ids, odd dates",
            clean().edit(MAIN, |xml| xml.replace("w:id=", "w:none=").replace("2026-03-02T09:30:00Z", "soon")),
        ),
        (
            "another main part",
            renamed(renamed(clean(), MAIN, "word/d2.xml"), LINKS, "word/_rels/d2.xml.rels")
                .edit("_rels/.rels", |xml| xml.replace(MAIN, "/word/d2.xml")),
        ),
        (
            "percent-encoded target",
            renamed(clean(), "word/numbering.xml", "my lists.xml")
                .edit(LINKS, |xml| xml.replace("numbering.xml", "../my%20lists.xml")),
        ),
        (
            "backslashes and case",
            renamed(renamed(clean(), MAIN, r"Word\Document.XML"), LINKS, r"word\_rels/document.xml.rels"),
        ),
        ("a missing part", clean().link(LINKS, "styles", "styles.xml").link(LINKS, "comments", "comments.xml")),
    ];
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored).large_file(true);
    let mut streamed = zip::ZipWriter::new_stream(Vec::new());
    for (name, data) in &clean().parts {
        streamed.start_file(name, SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut streamed, data).unwrap();
    }
    let archives =
        [("stored, zip64", clean().bytes_with(stored)), ("data descriptors", streamed.finish().unwrap().into_inner())];
    for (title, bytes) in variants.map(|(title, docx)| (title, docx.bytes())).into_iter().chain(archives) {
        let mut review = Review::from_bytes(bytes).unwrap_or_else(|error| panic!("{title}: {error}"));
        assert_eq!(review.paragraphs(View::Markup), clean().open().paragraphs(View::Markup), "{title}");
        decide(&mut review, Decision::Reject, 0);
        review.apply(Command::Suggest { paragraph: 1, text: "café old 新".into() }).unwrap();
        review.apply(Command::AddComment { on: review.select(1, None).unwrap(), text: "é".into() }).unwrap();
        let again = Review::from_bytes(review.to_bytes().unwrap()).unwrap_or_else(|error| panic!("{title}: {error}"));
        assert_eq!(
            (texts(&again, View::Markup), again.comments().len()),
            (vec!["café old{++ 新++}".to_owned()], 1),
            "{title}"
        );
    }
}

#[test]
fn text_leaves_nothing_out() {
    let picture =
        r#"<r><drawing><wp:inline><wp:docPr descr="A map"/><wp:blip/></wp:inline></drawing></r><r><object/></r>"#;
    let math = "<m:oMath><m:f><m:num><m:r><m:t>a+b</m:t></m:r></m:num><m:den><m:sSup><m:e><m:r><m:t>x</m:t></m:r></m:e><m:sup><m:r><m:t>2</m:t></m:r></m:sup></m:sSup></m:den></m:f></m:oMath>";
    let others = r#"<r><ruby><rt>[かん]</rt><rubyBase>[漢]</rubyBase></ruby><sym font="Symbol" char="F070"/></r><r><rPr><vanish/></rPr><t> trimmed </t></r>"#;
    let review = open(&format!(
        r#"<p>{picture}</p><altChunk r:id="x"/><sdt><sdtContent><p>{math}</p></sdtContent></sdt><p>{others}</p>"#
    ));
    assert_eq!(
        texts(&review, View::Final),
        [
            "[picture: A map][embedded object]",
            "[imported content, kept but not shown]",
            "(a+b)/x^2",
            "漢(かん)πtrimmed"
        ]
    );
}

#[test]
fn what_is_ignored_survives_and_what_must_be_understood_is_reported() {
    let foreign = r#"<x:a>[ignored]</x:a><x:b>[processed]</x:b>"#;
    let declared = r#" xmlns:x="urn:x" mc:Ignorable="x" mc:ProcessContent="x:b" mc:MustUnderstand="x"><w:body>"#;
    let mut review = Docx::new(&format!("<p>{foreign}<del A>[-old]</del></p>"))
        .edit(MAIN, |xml| xml.replace("><w:body>", declared))
        .open();
    decide(&mut review, Decision::Accept, 0);
    assert_eq!(
        (texts(&review, View::Markup), body(&review)),
        (vec!["processed".to_owned()], format!("<p>{foreign}</p>"))
    );
    assert_eq!(
        review.check()[0].text,
        "word/document.xml may not be shown in full: it requires an understanding of urn:x"
    );
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let compound = |stream: &str| {
        [b"\xD0\xCF\x11\xE0".to_vec(), stream.encode_utf16().flat_map(u16::to_le_bytes).collect()].concat()
    };
    let main = |change: &dyn Fn(String) -> String| clean().edit(MAIN, change).bytes();
    let mut oversized = clean().bytes();
    let directory = oversized
        .windows(4)
        .enumerate()
        .filter(|(_, four)| four == b"PK\x01\x02")
        .map(|(at, _)| at)
        .find(|at| oversized[at + 46..].starts_with(MAIN.as_bytes()))
        .unwrap();
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let embedding = clean().raw("word/z.docx", Docx::new("<p>[another]</p>").bytes()).bytes_with(stored);
    let mut twice = clean().raw("word/document.xm_", "<a/>").bytes();
    while let Some(at) = twice.windows(4).position(|four| four == b".xm_") {
        twice[at + 3] = b'l';
    }
    let mut understated = oversized.clone();
    oversized[directory + 24..directory + 28].copy_from_slice(&1_100_000_000u32.to_le_bytes());
    understated[directory + 24..directory + 28].copy_from_slice(&10u32.to_le_bytes());
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"Dear Seller".to_vec(), "not a Word document"),
        (b"{\\rtf1".to_vec(), "RTF"),
        (compound("EncryptedPackage"), "password"),
        (compound("WordDocument"), "Word 97"),
        (Docx { parts: Default::default() }.raw("mimetype", "x").raw("content.xml", "<a/>").bytes(), "OpenDocument"),
        (clean().raw(MAIN, "<workbook/>").bytes(), "spreadsheet"),
        (clean().bytes()[..300].to_vec(), "truncated"),
        (oversized, "limit of 200 MiB"),
        (
            clean().edit(MAIN, |xml| xml.replace("<w:body>", &format!("<w:body>{}", "<w:p/>".repeat(500_001)))).bytes(),
            "more paragraphs",
        ),
        (clean().raw("word/_rels/numbering.xml.rels", vec![b' '; 201 << 20]).bytes(), "limit of 200 MiB"),
        (embedding[..embedding.len() - 30].to_vec(), "truncated"),
        (clean().raw("WORD/document.xml", "<a/>").bytes(), "two entries named"),
        (twice, "two entries named word/document.xml"),
        (understated, "damaged"),
        (main(&|xml| xml.replace("</w:ins>", "\n</w:del>")), "(line 2, column 1)"),
        (main(&|xml| xml.replace("café", "&nbsp;")), "&nbsp; is not a character"),
        (main(&|xml| xml.replace("<w:p>", "<w:p><y:z/>")), "prefix y is not declared"),
        (main(&|xml| format!("<!DOCTYPE d>{xml}")), "DTD"),
        (Docx::new(&("<p/>".repeat(100_000) + "<p></r>")).bytes(), "malformed"),
        (Docx::new(&("<y:z/>".to_owned() + &"<p/>".repeat(200_000))).bytes(), "prefix y"),
        (Docx::new(&("<sdt>".repeat(300) + &"</sdt>".repeat(300))).bytes(), "nested deeper"),
        (Docx::new(&format!("<p>{}{}</p>", "{".repeat(65), "}".repeat(65))).bytes(), "fields are nested deeper"),
        (clean().edit("word/numbering.xml", |xml| xml.replace("%1.%2", &"x".repeat(1001))).bytes(), "list label"),
    ] {
        let message = Review::from_bytes(bytes).err().unwrap().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn the_deepest_nesting_that_opens_fits_the_stack() {
    let (open_tags, close_tags) = ("<tbl><tr><tc>".repeat(80), "<p/></tc></tr></tbl>".repeat(80));
    let mut review = open(&format!(
        "{open_tags}<p><del A>[-a]</del></p>{close_tags}<p>{}[b]{}</p>",
        "<ins A>".repeat(250),
        "</ins>".repeat(250)
    ));
    review.apply(Command::DecideAll(Decision::Reject)).unwrap();
    assert_eq!(texts(&saved(&review).open(), View::Markup).concat(), "a");
}

#[test]
fn untouched_entries_are_copied_as_they_are_even_if_they_could_not_be_inflated() {
    let noise = b"not a picture, nor anything that should ever be read";
    let mut bytes = clean()
        .raw("word/media/a.png", *noise)
        .bytes_with(SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored));
    let at = bytes.windows(noise.len()).position(|window| window == noise).unwrap();
    bytes[at] = b'N';
    let mut review = Review::from_bytes(bytes).unwrap();
    decide(&mut review, Decision::Accept, 0);
    assert!(review.to_bytes().unwrap().windows(13).any(|window| window == b"Not a picture"));
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_keeps_the_mode_and_leaves_nothing_else() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real.docx"), folder.path().join("link.docx"));
    std::fs::write(&real, clean().bytes()).unwrap();
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.docx", &link).unwrap();
    let mut review = Review::open(&link).unwrap();
    decide(&mut review, Decision::Accept, 0);
    review.save(&link).unwrap();
    assert!(link.is_symlink() && Review::open(&real).unwrap().revisions().is_empty());
    assert_eq!(
        (real.metadata().unwrap().permissions().mode() & 0o777, folder.path().read_dir().unwrap().count()),
        (0o640, 2)
    );
    assert!(review.save(folder.path().join("other.docm")).unwrap_err().to_string().contains("must end in .docx"));
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o440)).unwrap();
    assert!(review.save(&real).unwrap_err().to_string().contains("read-only"));
}

#[test]
fn what_a_declared_encoding_may_not_hold_is_written_as_a_reference() {
    for label in ["ASCII", "ISO-8859-1", "windows-1251"] {
        let docx =
            Docx::new("<p>[Pay 100]</p>").edit(MAIN, |xml| format!("<?xml version='1.0' encoding='{label}'?>{xml}"));
        let mut review = docx.open();
        review.set_author("Käufer");
        review.apply(Command::Suggest { paragraph: 1, text: "Pay €100".into() }).unwrap();
        let written = saved(&review);
        assert!(written.parts[MAIN].is_ascii(), "{label}");
        assert_eq!(texts(&written.open(), View::Final), ["Pay €100"]);
        assert_eq!(written.open().revisions()[0].author, "Käufer");
    }
}

#[test]
fn an_extension_that_is_written_is_ignorable_even_where_it_was_declared() {
    let declared = r#"<w:document xmlns:du="http://schemas.microsoft.com/office/word/2023/wordml/word16du""#;
    let mut review = Docx::new("<p>[a]</p>").edit(MAIN, |xml| xml.replace("<w:document", declared)).open();
    review.apply(Command::Suggest { paragraph: 1, text: "b".into() }).unwrap();
    assert!(saved(&review).text(MAIN).contains(r#"mc:Ignorable="du""#));
}

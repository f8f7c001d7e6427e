//! Losslessness, reversible edits, and the examples of ECMA-376 Part 3, §9 and Annex A.

use super::compat::{Children, Profile};
use super::*;

fn parse(xml: &str) -> Tree {
    Tree::parse(xml.as_bytes().to_vec(), Extent::Whole).unwrap()
}

fn written(tree: &Tree) -> String {
    String::from_utf8(tree.to_bytes()).unwrap()
}

#[test]
fn a_tree_gives_its_source_back_and_so_does_undoing() {
    let source = format!(
        "\u{FEFF}<?xml version='1.0'?>\r\n<!-- a --><q:p  xmlns:q = '{}' ><q:r/>x&amp;<![CDATA[<]]><?b c?></q:p >\n",
        Ns::W.uri(false)
    );
    let (mut tree, mut log) = (parse(&source), Vec::new());
    assert_eq!((written(&tree), &*tree.root().text()), (source.clone(), "x&<"));

    let (root, run) = (tree.root().id, tree.root().child(w::r).unwrap().id);
    let mut editor = Editor::new(&mut tree, &mut log);
    let text = editor.add(el(w::t).text(" a<b"), At::End(run));
    editor.rename(text, w::delText);
    editor.set_attr(root, w14::paraId, "\"1\"");
    assert!(written(&tree).contains(r#"<q:r><q:delText xml:space="preserve"> a&lt;b</q:delText></q:r>"#));
    assert!(written(&tree).contains(r#" mc:Ignorable="w14" w14:paraId="&quot;1&quot;">"#));
    assert_eq!(parse(&written(&tree)).root().attr(w14::paraId).unwrap(), "\"1\"");

    log.iter().rev().for_each(|&edit| tree.undo(edit));
    assert_eq!((written(&tree), tree.is_edited()), (source, false));
}

/// The prefixes that the examples use, each bound to a namespace of its own name.
fn example(attributes: &str, content: &str) -> Tree {
    let prefixes = ["a", "b", "c"].map(|prefix| format!(r#" xmlns:{prefix}="{prefix}""#)).concat();
    parse(&format!(
        r#"<example xmlns="base" xmlns:mc="{}"{prefixes} {attributes}>{content}</example>"#,
        Ns::Mc.uri(false)
    ))
}

fn knowing(namespaces: &str) -> Profile {
    let understands: fn(&str) -> bool = match namespaces {
        "a" => |uri| matches!(uri, "base" | "a"),
        "b" => |uri| matches!(uri, "base" | "b"),
        "ab" => |uri| matches!(uri, "base" | "a" | "b"),
        "abc" => |_| true,
        _ => |uri| uri == "base",
    };
    Profile { understands, is_extension: |element| element.local() == "extension" }
}

/// The elements that a reader with these namespaces sees.
fn seen(tree: &Tree, namespaces: &str) -> String {
    fn outline(element: Element<'_>, profile: &Profile) -> String {
        let child = |child: Element<'_>| format!("{}({})", child.local(), outline(child, profile)).replace("()", "");
        Children::new(element, profile).map(child).collect::<Vec<_>>().join(" ")
    }
    outline(tree.root(), &knowing(namespaces))
}

fn mismatches(tree: &Tree, namespaces: &str) -> Vec<String> {
    let mut found = Vec::new();
    knowing(namespaces).mismatches(tree.root(), &mut found);
    found
}

fn alternatives(branches: &[(&str, &str)]) -> String {
    let branch = |(requires, content): &(&str, &str)| match *requires {
        "" => format!("<mc:Fallback>{content}</mc:Fallback>"),
        _ => format!(r#"<mc:Choice Requires="{requires}">{content}</mc:Choice>"#),
    };
    format!("<mc:AlternateContent>{}</mc:AlternateContent>", branches.iter().map(branch).collect::<String>())
}

#[test]
fn section_9_2_ignores_unwraps_and_spares_extension_elements() {
    let tree = example(
        r#"mc:Ignorable="a" mc:ProcessContent="a:bar" a:foo="""#,
        "<a:foo><one/></a:foo><a:bar><two/></a:bar><a:extension><a:three/><mc:AlternateContent/></a:extension>",
    );
    assert_eq!(seen(&tree, ""), "two extension(three AlternateContent)");
}

#[test]
fn section_9_3_selects_the_first_choice_that_is_understood() {
    let [first, second] =
        ["x", "y"].map(|name| alternatives(&[("c", &format!("<{name}1/>")), ("", &format!("<{name}2/>"))]));
    let tree = example("", &alternatives(&[("a b", &first), ("a", &second), ("", "<z/>")]));
    assert_eq!(["abc", "ab", "a", ""].map(|known| seen(&tree, known)), ["x1", "x2", "y2", "z"]);
    assert_eq!(seen(&example("", &(alternatives(&[("a", "<x/>")]) + "<after/>")), ""), "after");
}

#[test]
fn section_9_4_combines_the_steps() {
    let first = format!("<a:foo/><b:bar>{}</b:bar>", alternatives(&[("b", "<Choice1-1/>"), ("", "<Fallback1-1/>")]));
    let second = format!(
        "<b:bar/><a:unwrapped>{}</a:unwrapped>",
        alternatives(&[("a", "<Choice2-1/>"), ("", "<Fallback2-1/>")])
    );
    let tree = example(
        r#"mc:Ignorable="a b" mc:ProcessContent="a:unwrapped""#,
        &alternatives(&[("a", &first), ("b", &second)]),
    );
    assert_eq!(["a", "b", "ab"].map(|known| seen(&tree, known)), ["foo", "bar Fallback2-1", "foo bar(Choice1-1)"]);
}

#[test]
fn annex_a_1_goes_by_namespace_and_not_by_prefix() {
    let tree = example(
        r#"xmlns:alias="a" mc:Ignorable="alias" mc:ProcessContent="a:foo""#,
        r#"<alias:foo><bar/></alias:foo><a:gone/><inner mc:Ignorable="b"><b:gone/></inner><b:kept/>"#,
    );
    assert_eq!((seen(&tree, ""), mismatches(&tree, "")), ("bar inner kept".to_owned(), Vec::new()));
}

#[test]
fn annex_a_1_non_conformant_declarations_are_reported() {
    let report = |content: &str| mismatches(&example("", content), "abc").concat();
    assert_eq!(report(r#"<foo mc:Ignorable="d"><bar xmlns:d="d"/></foo>"#), "Ignorable names the undeclared prefix d");
    assert_eq!(report(r#"<foo mc:ProcessContent="b:*"/>"#), "ProcessContent names b, which is not ignorable");
    assert_eq!(report(r#"<foo mc:MustUnderstand="a d"/>"#), "MustUnderstand names the undeclared prefix d");
}

#[test]
fn annex_a_1_alternatives_may_hold_only_ignorable_strangers() {
    let content = alternatives(&[("a", "<x/>"), ("", "<y/>")]).replacen('>', "><b:NewChoice/>", 1);
    assert_eq!(
        (
            seen(&example(r#"mc:Ignorable="b""#, &content), "a"),
            mismatches(&example(r#"mc:Ignorable="b""#, &content), "a")
        ),
        ("x".to_owned(), Vec::new())
    );
    assert_eq!(mismatches(&example("", &content), "a"), ["NewChoice stands among alternatives, but is not one"]);
}

#[test]
fn annex_a_2_ignorable_attributes_and_processed_content() {
    let circles = example(r#"mc:Ignorable="a b""#, r#"<Circle Id="0" a:Id="1" b:Id="2"/>"#);
    assert_eq!(circles.root().first_stored().unwrap().attr(bare::Id).unwrap(), "0");
    let content = "<a:Watermark><Blue/></a:Watermark><a:Blink><Yellow/></a:Blink>";
    let tree = example(r#"mc:Ignorable="a" mc:ProcessContent="a:Blink""#, content);
    assert_eq!(["a", ""].map(|known| seen(&tree, known)), ["Watermark(Blue) Blink(Yellow)", "Yellow"]);
    assert_eq!(seen(&example(r#"mc:Ignorable="a" mc:ProcessContent="a:*""#, content), ""), "Blue Yellow");
    assert_eq!(
        seen(&example("", content), ""),
        "Watermark(Blue) Blink(Yellow)",
        "what is not ignorable is not ignored"
    );
}

#[test]
fn annex_a_2_must_understand_counts_only_where_it_is_read() {
    let demanding = r#"<Circle mc:MustUnderstand="a"/>"#;
    assert_eq!(
        ["a", ""].map(|known| mismatches(&example("", demanding), known).concat()),
        ["", "it requires an understanding of a"]
    );
    let unread = format!(
        "{}<b:ignored>{demanding}</b:ignored><extension>{demanding}</extension>",
        alternatives(&[("a", demanding), ("", "")])
    );
    assert!(mismatches(&example(r#"mc:Ignorable="b""#, &unread), "").is_empty());
}

#[test]
fn long_tags_many_scopes_and_spaced_end_tags_are_kept() {
    // Lengths and scopes on both sides of what a node has room for.
    let run = |n: usize| {
        format!(r#"<p{n}:r xmlns:p{n}="{}" a="{}">{}</p{n}:r >"#, Ns::W.uri(false), "b".repeat(n), "c".repeat(n))
    };
    let source = format!("<all>{}</all>", (0..300).map(run).collect::<String>());
    let tree = parse(&source);
    assert_eq!(written(&tree), source);
    let lengths: Vec<usize> = tree.root().children_named(w::r).map(|run| run.text().len()).collect();
    assert_eq!(lengths, Vec::from_iter(0..300));
}

#[test]
fn compacting_stores_a_repeated_tag_once_and_changes_nothing() {
    let runs = format!(r#"<q:r a="1">x</q:r><q:r a="1">é&amp;</q:r><q:r a="{0}">{0}</q:r>"#, "é".repeat(200));
    let foreign = format!(r#"<other xmlns:q="urn:other">{runs}</other>"#);
    let source = format!(r#"<all xmlns:q="{}">{runs}{foreign}{}</all>"#, Ns::W.uri(false), "<q:tab/>".repeat(1000));
    let [tree, spaced] = [source.clone(), source.replacen("</q:r>", "</q:r >", 1)].map(|source| {
        let mut tree = parse(&source);
        tree.compact();
        assert_eq!(written(&tree), source);
        tree
    });
    let (mut edited, mut log) = (parse(&source), Vec::new());
    let root = edited.root().id;
    Editor::new(&mut edited, &mut log).set_attr(root, w::id, "1");
    edited.undo(log[0]);
    edited.compact();
    edited.redo(log[0]);
    assert_eq!(written(&edited), source.replacen('>', r#" q:id="1">"#, 1));
    assert_eq!(spaced.stored.matches("<q:tab/>").count(), 1000);
    let runs: Vec<bool> = tree.root().subtree().filter(|e| e.qualified() == "q:r").map(|e| e.is(w::r)).collect();
    assert_eq!(runs, [true, true, true, false, false, false]);
    assert_eq!(tree.stored.matches("<q:tab/>").count(), 1);
}

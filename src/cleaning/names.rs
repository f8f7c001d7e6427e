//! The names of people, wherever a file keeps them.

use std::collections::BTreeSet;

use super::properties::Shown;
use super::{Account, links};
use crate::document::{Document, NodeRef, Role, Transaction, is_revision};
use crate::error::Result;
use crate::xml::{Element, NodeId, w, w15};

/// The name that Word itself puts in the place of others.
pub const NEUTRAL: &str = "Author";

fn is_signed(element: &Element<'_>) -> bool {
    element.is(w::comment) || is_revision(element.name())
}

/// The core properties that hold a name, each with the name that fields know it by.
fn in_properties(document: &Document) -> Vec<(NodeRef, &'static str)> {
    let known_as = |e: Element<'_>| {
        [("creator", "Author"), ("lastModifiedBy", "LastSavedBy")].into_iter().find(|&(local, _)| e.local() == local)
    };
    let own = |part| {
        document
            .tree(part)
            .root()
            .stored()
            .filter_map(move |e| Some((NodeRef { part, node: e.id }, known_as(e)?)))
            .map(|(at, (_, name))| (at, name))
    };
    document.part(Role::CoreProperties).into_iter().flat_map(own).collect()
}

/// Each name and account in the parts that are read.
pub fn all(document: &Document) -> BTreeSet<String> {
    let (mut names, mut add): (BTreeSet<String>, Vec<_>) = Default::default();
    for element in document
        .parts()
        .filter(|&(_, role)| role.holds_markup() || role == Role::People)
        .flat_map(|(part, _)| document.tree(part).root().subtree())
    {
        add.extend(match element.name() {
            w15::person => element.attr(w15::author),
            w15::presenceInfo => element.attr(w15::userId),
            w::permStart => element.attr(w::ed),
            _ => Some(element).filter(is_signed).and_then(|element| element.attr(w::author)),
        });
        add.dedup();
    }
    names.extend(
        add.into_iter()
            .chain(in_properties(document).into_iter().map(|(at, _)| document.get(at).text()))
            .map(String::from),
    );
    names.retain(|name| !name.trim().is_empty() && name != NEUTRAL);
    names
}

pub fn replace(tx: &mut Transaction<'_>, shown: &Shown, account: &mut Account) -> Result<()> {
    let before = all(tx);
    for part in links::open_all(tx)? {
        let mut editor = tx.edit(part);
        // Reactions to a comment name who reacted.
        let is_reactions = |e: &Element<'_>| {
            e.local() == "extLst" && e.parent().is_some_and(|parent| parent.local() == "commentExtensible")
        };
        let is_named = |e: &Element<'_>| {
            is_signed(e)
                && (e.attr(w::author).is_some_and(|name| name != NEUTRAL)
                    || e.attr(w::initials).is_some_and(|own| own != "A"))
        };
        for node in
            editor.root().subtree().filter(|e| is_named(e) || is_reactions(e)).map(|e| e.id).collect::<Vec<NodeId>>()
        {
            if is_reactions(&editor.get(node)) {
                editor.remove(node);
                continue;
            }
            editor.set_attr(node, w::author, NEUTRAL);
            if editor.get(node).attr(w::initials).is_some() {
                editor.set_attr(node, w::initials, "A");
            }
        }
    }
    for (at, name) in in_properties(tx) {
        if !["", NEUTRAL].contains(&&*tx.get(at).text()) && !shown.has(name, tx.get(at).local()) {
            tx.edit(at.part).set_data(at.node, NEUTRAL);
        }
    }
    links::unlink(tx, &links::links_where(tx, |link| link.kind == "people"))?;
    let after = all(tx);
    let gone: Vec<&str> = before.difference(&after).map(String::as_str).collect();
    account.removed.extend(
        (!gone.is_empty()).then(|| format!("the name{} {}", if gone.len() == 1 { "" } else { "s" }, gone.join(", "))),
    );
    account.kept.extend(
        after
            .iter()
            .map(|name| format!("the name {name} is kept, since a field, a control or an editable range needs it")),
    );
    Ok(())
}

/// Removes from the list of people those of some authors who have no change or comment left.
pub fn forget_absent_people(tx: &mut Transaction<'_>, authors: &BTreeSet<String>) {
    let Some(part) = tx.part(Role::People) else { return };
    let mut people: Vec<Element<'_>> =
        tx.tree(part).root().stored().filter(|person| authors.contains(&*person.string(w15::author))).collect();
    let mut signed = tx
        .parts()
        .filter(|(_, role)| role.holds_markup())
        .flat_map(|(part, _)| tx.tree(part).root().subtree())
        .filter(is_signed);
    while let Some(element) = (!people.is_empty()).then(|| signed.next()).flatten() {
        people.retain(|person| person.attr(w15::author) != element.attr(w::author));
    }
    drop(signed);
    people
        .into_iter()
        .map(|person| person.id)
        .collect::<Vec<NodeId>>()
        .into_iter()
        .for_each(|person| tx.edit(part).remove(person));
}

//! The XPath that bindings use: a path from the root by names, positions and attribute values.

use crate::xml::Element;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Named {
    pub namespace: String,
    pub local: String,
}

enum Predicate {
    Position(usize),
    Attribute(Named, String),
}

pub struct Step {
    pub name: Named,
    predicates: Vec<Predicate>,
}

pub struct Path {
    pub steps: Vec<Step>,
    /// The attribute of the last element, if that is what it selects.
    pub attribute: Option<Named>,
}

/// Cuts at a separator wherever that is outside quotes.
fn split_unquoted(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut quote = None;
    text.split(move |c: char| {
        quote = if quote == Some(c) { None } else { quote.or(matches!(c, '\'' | '"').then_some(c)) };
        quote.is_none() && c == separator
    })
}

fn unquoted(text: &str) -> Option<&str> {
    ['\'', '"']
        .into_iter()
        .find_map(|quote| text.trim().strip_prefix(quote)?.strip_suffix(quote).filter(|inner| !inner.contains(quote)))
}

impl Path {
    /// Nothing, if the path uses more of the language than this. `mappings` reads `xmlns:a='…' xmlns:b='…'`.
    pub fn parse(path: &str, mappings: &str) -> Option<Path> {
        let named = |qualified: &str| {
            let (prefix, local) = qualified.trim().split_once(':').unwrap_or(("", qualified.trim()));
            let mapped = |mapping: &str| {
                Some(unquoted(mapping.strip_prefix("xmlns:")?.strip_prefix(prefix)?.strip_prefix('=')?)?.to_owned())
            };
            let namespace =
                if prefix.is_empty() { String::new() } else { split_unquoted(mappings, ' ').find_map(mapped)? };
            let is_name = local.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && local.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
            is_name.then(|| Named { namespace, local: local.to_owned() })
        };
        let predicate = |text: &str| {
            let text = text.trim_end().strip_suffix(']')?.trim();
            text.parse().ok().map(Predicate::Position).or_else(|| {
                let (name, value) = text.strip_prefix('@')?.split_once('=')?;
                Some(Predicate::Attribute(named(name)?, unquoted(value)?.to_owned()))
            })
        };
        let step = |text: &str| {
            let mut pieces = split_unquoted(text, '[');
            Some(Step { name: named(pieces.next()?)?, predicates: pieces.map(predicate).collect::<Option<_>>()? })
        };
        let path = path.trim();
        let mut steps: Vec<&str> = split_unquoted(path.strip_prefix('/').unwrap_or(path), '/').collect();
        steps.pop_if(|last| matches!(*last, "text()" | "text()[1]"));
        let attribute = match steps.pop_if(|last| last.starts_with('@')) {
            Some(last) => Some(named(last[1..].trim_end_matches("[1]"))?),
            None => None,
        };
        Some(Path { steps: steps.into_iter().map(step).collect::<Option<_>>()?, attribute })
            .filter(|path| !path.steps.is_empty())
    }

    /// The first element that the steps lead to.
    pub fn select<'a>(&self, root: Element<'a>) -> Option<Element<'a>> {
        let (first, rest) = self.steps.split_first()?;
        let start = first.filter(vec![root]);
        let descend = |found: Vec<Element<'a>>, step: &Step| {
            found.into_iter().flat_map(|parent| step.filter(parent.stored().collect())).collect()
        };
        rest.iter().fold(start, descend).first().copied()
    }
}

impl Step {
    pub fn is_named(&self, element: Element<'_>) -> bool {
        element.local() == self.name.local && element.namespace() == self.name.namespace
    }

    fn filter<'a>(&self, mut siblings: Vec<Element<'a>>) -> Vec<Element<'a>> {
        siblings.retain(|element| self.is_named(*element));
        for predicate in &self.predicates {
            match predicate {
                Predicate::Position(n) => siblings = siblings.get(n.wrapping_sub(1)).copied().into_iter().collect(),
                Predicate::Attribute(name, value) => {
                    siblings
                        .retain(|element| element.foreign_attr(&name.namespace, &name.local).as_deref() == Some(value));
                }
            }
        }
        siblings
    }
}

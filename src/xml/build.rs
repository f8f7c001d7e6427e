//! New markup, described before it is placed in a tree.

use super::{Name, NodeId};

pub struct Build {
    pub(super) name: Name,
    pub(super) attributes: Vec<(Name, String)>,
    pub(super) content: Vec<Content>,
}

pub(super) enum Content {
    Element(Build),
    Text(String),
    Copy(NodeId),
}

pub fn el(name: Name) -> Build {
    Build { name, attributes: Vec::new(), content: Vec::new() }
}

impl Build {
    pub fn attr(mut self, name: Name, value: impl ToString) -> Build {
        self.attributes.push((name, value.to_string()));
        self
    }

    pub fn attr_if(self, name: Name, value: Option<impl ToString>) -> Build {
        match value {
            Some(value) => self.attr(name, value),
            None => self,
        }
    }

    pub fn child(self, child: Build) -> Build {
        self.children([child])
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Build>) -> Build {
        self.content.extend(children.into_iter().map(Content::Element));
        self
    }

    /// Deep copies of nodes of the tree that this will be placed in.
    pub fn copies(mut self, nodes: impl IntoIterator<Item = NodeId>) -> Build {
        self.content.extend(nodes.into_iter().map(Content::Copy));
        self
    }

    pub fn text(mut self, text: &str) -> Build {
        self.content.push(Content::Text(text.to_owned()));
        self
    }
}

/// The first character that XML 1.0 cannot hold, if there is one.
pub fn unwritable(text: &str) -> Option<char> {
    text.chars().find(|c| matches!(c, '\0'..='\x08' | '\x0B' | '\x0C' | '\x0E'..='\x1F' | '\u{FFFE}' | '\u{FFFF}'))
}

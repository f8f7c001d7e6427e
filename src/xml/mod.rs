//! A lossless XML tree.
//!
//! Nodes live in an arena and point at their start tags and text as those were written, so writing an unedited tree
//! gives the source back byte for byte. There are three reversible edits: link, unlink and retag. New markup is stored
//! after the old, so a span stays valid for the life of the tree, and so does a [`NodeId`].

mod attributes;
mod build;
mod compacting;
mod compat;
mod edit;
mod element;
mod encoding;
mod import;
mod name;
mod parse;
mod scope;
#[cfg(test)]
mod tests;
mod tokens;
mod tree;

pub use build::{Build, el, unwritable};
pub use compat::Twins;
pub use edit::{At, Edit, Editor};
pub use element::Element;
pub use import::Importer;
pub use name::{Name, Ns, bare, m, mc, r, v, w, w14, w15, w16cex, w16cid, w16du, wp};
pub use parse::{Extent, Unparsed};
pub use tree::{NodeId, Tree, Watermark};

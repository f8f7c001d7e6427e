//! Markup compatibility (ECMA-376 Part 3) as a way of walking the tree. Nothing is rewritten, so what a reader
//! ignores is still saved.

use rustc_hash::FxHashMap;

use super::name::{Name, Ns, a, bare, mc};
use super::{Element, NodeId, Tree, scope};

/// The application and markup configurations of Part 3, §9.1.
pub struct Profile {
    pub understands: fn(&str) -> bool,
    /// Markup compatibility does not apply to these elements, nor inside them.
    pub is_extension: fn(Element<'_>) -> bool,
}

pub static WORD: Profile = Profile { understands: |uri| Ns::of(uri) != Ns::Other, is_extension: |e| e.is(a::ext) };

enum Treatment<'a> {
    Keep,
    Drop,
    /// Stand the content of this element in its place.
    Open(Element<'a>),
}

impl Profile {
    fn is_exempt(&self, element: Element<'_>) -> bool {
        element.lineage().any(self.is_extension)
    }

    /// §9.3: the first choice whose namespaces are all understood, else the fallback.
    fn selected<'a>(&self, alternatives: Element<'a>) -> Option<Element<'a>> {
        alternatives.stored().find(|branch| match branch.name() {
            mc::Choice => (branch.string(bare::Requires).split_whitespace())
                .all(|prefix| branch.binding(prefix).is_some_and(|binding| (self.understands)(&binding.uri))),
            name => name == mc::Fallback,
        })
    }

    #[cold]
    fn treatment<'a>(&self, element: Element<'a>) -> Treatment<'a> {
        let uri = element.namespace();
        if self.is_exempt(element) {
            Treatment::Keep
        } else if element.is(mc::AlternateContent) {
            self.selected(element).map_or(Treatment::Drop, Treatment::Open)
        } else if (self.understands)(uri) || !declares(element, mc::Ignorable, uri, "") {
            Treatment::Keep
        } else if ["*", element.local()].iter().any(|local| declares(element, mc::ProcessContent, uri, local)) {
            Treatment::Open(element)
        } else {
            Treatment::Drop
        }
    }

    /// §9.4: the mismatches and the non-conformant declarations in and under an element.
    pub fn mismatches(&self, element: Element<'_>, found: &mut Vec<String>) {
        if (self.is_extension)(element) {
            return;
        }
        let treatment = self.treatment(element);
        let alternatives = element.is(mc::AlternateContent);
        if alternatives || !matches!(treatment, Treatment::Drop) {
            self.check_declarations(element, found);
        }
        for stray in element.stored().filter(|child| alternatives && !matches!(child.name(), mc::Choice | mc::Fallback))
        {
            if !matches!(self.treatment(stray), Treatment::Drop) {
                found.push(format!("{} stands among alternatives, but is not one", stray.local()));
            }
        }
        match treatment {
            Treatment::Drop => {}
            Treatment::Open(branch) if alternatives => self.mismatches(branch, found),
            _ => element.stored().for_each(|child| self.mismatches(child, found)),
        }
    }

    fn check_declarations(&self, element: Element<'_>, found: &mut Vec<String>) {
        for attribute in [mc::Ignorable, mc::ProcessContent, mc::MustUnderstand] {
            for token in element.string(attribute).split_whitespace() {
                let prefix = token.split(':').next().unwrap_or_default();
                match (attribute, element.binding(prefix).map(|binding| &*binding.uri)) {
                    (_, None) => found.push(format!("{} names the undeclared prefix {prefix}", attribute.local())),
                    (mc::ProcessContent, Some(uri)) if !declares(element, mc::Ignorable, uri, "") => {
                        found.push(format!("ProcessContent names {uri}, which is not ignorable"));
                    }
                    (mc::MustUnderstand, Some(uri)) if !(self.understands)(uri) => {
                        found.push(format!("it requires an understanding of {uri}"));
                    }
                    _ => {}
                }
            }
        }
    }
}

/// Whether the element or an ancestor lists this namespace, with this local name if the attribute takes one.
fn declares(element: Element<'_>, attribute: Name, uri: &str, local: &str) -> bool {
    element.lineage().any(|holder| {
        holder.string(attribute).split_whitespace().any(|token| {
            let (prefix, name) = if local.is_empty() { (token, "") } else { scope::split(token) };
            name == local && holder.binding(prefix).is_some_and(|binding| &*binding.uri == uri)
        })
    })
}

pub struct Children<'a> {
    top: Element<'a>,
    /// The element whose stored children are being walked: `top`, or one that was opened inside it.
    holder: Element<'a>,
    next: Option<Element<'a>>,
    profile: &'a Profile,
}

impl<'a> Children<'a> {
    pub(super) fn new(parent: Element<'a>, profile: &'a Profile) -> Children<'a> {
        Children { top: parent, holder: parent, next: parent.first_stored(), profile }
    }
}

impl<'a> Element<'a> {
    /// The children from one that is stored directly in this element.
    pub fn children_from(self, first: NodeId) -> Children<'a> {
        Children { next: Some(self.beside(first)), ..self.children() }
    }
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    fn next(&mut self) -> Option<Element<'a>> {
        loop {
            let Some(element) = self.next else {
                if self.holder == self.top {
                    return None;
                }
                let done = self.holder.parent().filter(|e| e.is(mc::AlternateContent)).unwrap_or(self.holder);
                (self.holder, self.next) = (done.parent()?, done.next_stored());
                continue;
            };
            self.next = element.next_stored();
            if !matches!(element.name().ns(), Ns::Mc | Ns::Other) {
                return Some(element);
            }
            match self.profile.treatment(element) {
                Treatment::Keep => return Some(element),
                Treatment::Drop => {}
                Treatment::Open(inner) => (self.holder, self.next) = (inner, inner.first_stored()),
            }
        }
    }
}

impl<'a> Element<'a> {
    /// The branch of this `mc:AlternateContent` that readers see.
    pub fn selected_branch(self) -> Option<Element<'a>> {
        WORD.selected(self)
    }

    pub fn is_in_unselected_branch(self) -> bool {
        self.lineage().any(|branch| {
            branch.parent().is_some_and(|all| all.is(mc::AlternateContent) && all.selected_branch() != Some(branch))
        })
    }

    /// The same element in the other branches of the alternatives that it is in, matched by name and position.
    pub fn twins(self) -> Vec<Element<'a>> {
        Twins::default().of(self)
    }
}

/// Finds the twins of many elements of one tree, reading each branch once for each name.
#[derive(Default)]
pub struct Twins {
    alike: FxHashMap<(NodeId, Name), Vec<NodeId>>,
    positions: FxHashMap<(NodeId, NodeId), usize>,
}

impl Twins {
    fn alike(&mut self, branch: Element<'_>, name: Name) -> &[NodeId] {
        self.alike.entry((branch.id, name)).or_insert_with(|| {
            let all: Vec<NodeId> = branch.subtree().filter(|e| e.is(name)).map(|e| e.id).collect();
            self.positions.extend(all.iter().zip(0..).map(|(&node, n)| ((branch.id, node), n)));
            all
        })
    }

    pub fn of<'a>(&mut self, element: Element<'a>) -> Vec<Element<'a>> {
        let mut twins = Vec::new();
        for branch in element.ancestors().filter(|e| e.is_child_of(mc::AlternateContent)) {
            self.alike(branch, element.name());
            let Some(&n) = self.positions.get(&(branch.id, element.id)) else { continue };
            for other in branch.parent().into_iter().flat_map(Element::stored).filter(|other| *other != branch) {
                twins.extend(self.alike(other, element.name()).get(n).map(|&twin| element.beside(twin)));
            }
        }
        twins
    }
}

impl Tree {
    /// What a reader must be told of a part that has `mc:MustUnderstand`.
    pub fn mismatches(&self) -> Vec<String> {
        let mut found = Vec::new();
        if self.mentions("MustUnderstand") {
            WORD.mismatches(self.root(), &mut found);
        }
        found
    }
}

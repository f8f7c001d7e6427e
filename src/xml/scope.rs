//! Which prefix means which namespace at a node.

use super::name::Ns;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binding {
    pub prefix: Box<str>,
    pub uri: Box<str>,
    pub ns: Ns,
}

impl Binding {
    pub fn new(prefix: &str, uri: &str) -> Binding {
        Binding { prefix: prefix.into(), uri: uri.into(), ns: Ns::of(uri) }
    }

    /// The attribute that declares it.
    pub fn attribute(&self) -> String {
        if self.prefix.is_empty() { "xmlns".to_owned() } else { format!("xmlns:{}", self.prefix) }
    }
}

pub type ScopeId = u16;

/// Scopes, each with the one around it. Scope 0 is outside the root element.
pub struct Scopes(Vec<(ScopeId, Vec<Binding>)>);

impl Scopes {
    pub fn new() -> Scopes {
        Scopes(vec![(0, vec![Binding::new("xml", Ns::Xml.uri(false)), Binding::new("", "")])])
    }

    /// A new scope inside `outer`, unless there are too many.
    pub fn open(&mut self, outer: ScopeId, bindings: Vec<Binding>) -> Option<ScopeId> {
        let id = ScopeId::try_from(self.0.len()).ok()?;
        self.0.push((outer, bindings));
        Some(id)
    }

    pub fn add(&mut self, scope: ScopeId, binding: Binding) {
        let bindings = &mut self.0[usize::from(scope)].1;
        if !bindings.contains(&binding) {
            bindings.push(binding);
        }
    }

    /// Every binding in and around a scope, the innermost first.
    pub fn bindings(&self, scope: ScopeId) -> impl Iterator<Item = &Binding> {
        std::iter::successors(Some(scope), |&id| (id != 0).then(|| self.0[usize::from(id)].0))
            .flat_map(|id| &self.0[usize::from(id)].1)
    }

    pub fn resolve(&self, scope: ScopeId, prefix: &str) -> Option<&Binding> {
        self.bindings(scope).find(|binding| &*binding.prefix == prefix)
    }
}

/// A qualified name's prefix and local name.
pub fn split(qualified: &str) -> (&str, &str) {
    match qualified.bytes().position(|byte| byte == b':') {
        Some(colon) => (&qualified[..colon], &qualified[colon + 1..]),
        None => ("", qualified),
    }
}

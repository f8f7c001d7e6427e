//! Enforced protection (§17.15.1.29), applied where every command passes.

use std::ops::Range;

use super::{Command, Review};
use crate::document::{PartId, Place, Restriction, Story};
use crate::error::{Error, Result};
use crate::fields::FieldStatus;
use crate::ranges::{Purpose, Span};
use crate::xml::w;

/// The names and groups that editable ranges may know the reviewer by, besides the author's name.
#[derive(Clone, Debug, Default)]
pub struct Identity {
    pub names: Vec<String>,
    pub groups: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Act {
    Deciding,
    Commenting,
    Suggesting,
    Updating,
    Filling,
}

impl Act {
    fn of(command: &Command) -> Act {
        match command {
            Command::Decide { .. } | Command::DecideAll(_) => Act::Deciding,
            Command::Suggest { .. } | Command::SuggestDeletion(_) | Command::SuggestParagraph { .. } => Act::Suggesting,
            Command::UpdateFields { .. } => Act::Updating,
            Command::Fill { .. } => Act::Filling,
            _ => Act::Commenting,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Act::Deciding => "accepting or rejecting changes",
            Act::Commenting => "commenting",
            Act::Suggesting => "editing",
            Act::Updating => "updating fields",
            Act::Filling => "filling in forms",
        }
    }
}

/// What each restriction allows anywhere, and the same in words.
fn allowed(restriction: Restriction) -> (&'static [Act], &'static str) {
    match restriction {
        Restriction::ReadOnly => (&[], "read"),
        Restriction::Comments => (&[Act::Commenting], "comment"),
        Restriction::TrackedChanges => {
            (&[Act::Commenting, Act::Suggesting, Act::Updating, Act::Filling], "comment and suggest")
        }
        Restriction::Forms => (&[Act::Filling], "fill in its form fields"),
    }
}

impl Review {
    pub(crate) fn permit(&self, command: &Command) -> Result<()> {
        let Some(restriction) = self.document.settings.restriction.filter(|_| !self.ignores_protection) else {
            return Ok(());
        };
        let (act, (anywhere, instead)) = (Act::of(command), allowed(restriction));
        if anywhere.contains(&act) || self.places_of(command).all(|range| self.is_open(&range, restriction)) {
            return Ok(());
        }
        let ranges = self.ranges().shown.iter().any(|span| self.may_edit(span))
            && matches!(restriction, Restriction::ReadOnly | Restriction::Comments);
        let (here, ranges) = if ranges { (" here", ", and edit the ranges open to you") } else { ("", "") };
        Err(Error::Protected(format!(
            "the document is protected ({}), which forbids {}{here}; you can {instead}{ranges}",
            restriction.name(),
            act.name()
        )))
    }

    /// The text that a command would touch. A command that names nothing real touches nothing, and fails later.
    pub(super) fn places_of<'a>(&'a self, command: &'a Command) -> Box<dyn Iterator<Item = Range<Place>> + 'a> {
        let nowhere = || Place::new(usize::MAX, 0)..Place::new(usize::MAX, 0);
        let of_change = |change: usize| self.changes().list[change].pieces.iter().map(|piece| piece.start..piece.end);
        let of_field = |field: usize| self.spans().spans[field].extent(self.index());
        match command {
            Command::DecideAll(_) => Box::new((0..self.changes().list.len()).flat_map(of_change)),
            Command::Decide { changes, .. } => {
                Box::new(self.chosen(changes).into_iter().flatten().flat_map(move |row| of_change(row.0)))
            }
            Command::AddComment { on, .. } | Command::SuggestDeletion(on) => Box::new(self.selected(*on).into_iter()),
            Command::Reply { id, .. }
            | Command::EditComment { id, .. }
            | Command::Resolve { id, .. }
            | Command::DeleteComment(id) => Box::new(
                self.comment(id).into_iter().map(move |comment| comment.range(self.index()).unwrap_or_else(nowhere)),
            ),
            Command::Suggest { paragraph, text } => {
                let plan = self.numbered(*paragraph).and_then(|n| self.drafter().reword(n, text));
                Box::new(plan.into_iter().flat_map(|plan| plan.places))
            }
            Command::SuggestParagraph { after, .. } => {
                Box::new(self.numbered(*after).into_iter().map(|n| self.page().whole(n).end).map(|end| end..end))
            }
            Command::UpdateFields { fields, values } if fields.is_empty() => {
                let answered = (!values.is_empty()).then(|| self.values_with(values, None).1);
                let status = move |field: usize| answered.as_ref().unwrap_or_else(|| self.values()).list[field].status;
                let stale = (0..self.spans().spans.len()).filter(move |&field| status(field) == FieldStatus::Stale);
                Box::new(stale.map(of_field))
            }
            Command::UpdateFields { fields, .. } => {
                Box::new(fields.iter().filter_map(|&number| self.field_numbered(number).ok()).map(of_field))
            }
            Command::Fill { field, .. } => Box::new(self.field_numbered(*field).into_iter().map(of_field)),
        }
    }

    /// Whether an editable range is open to this reviewer.
    pub(crate) fn may_edit(&self, span: &Span) -> bool {
        let among = |names: &[String], name: &str| names.iter().any(|own| own.to_lowercase() == name.to_lowercase());
        match &span.purpose {
            Purpose::User(user) => among(&self.identity.names, user) || among(&[self.author().to_owned()], user),
            Purpose::Group(group) => group == "everyone" || group != "none" && among(&self.identity.groups, group),
            Purpose::Bookmark(_) => false,
        }
    }

    fn is_open(&self, range: &Range<Place>, restriction: Restriction) -> bool {
        if range.end.paragraph >= self.index().entries.len() || restriction == Restriction::TrackedChanges {
            return false;
        }
        self.page().slices(range.clone()).all(|(n, offsets)| {
            if restriction == Restriction::Forms {
                return self.is_in_open_section(n);
            }
            let open = self.ranges().shown.iter().filter(|span| self.may_edit(span));
            let mut open: Vec<Range<u32>> =
                open.filter_map(|span| span.within(&self.document, self.index(), n)).collect();
            open.sort_by_key(|open| open.start);
            let reach = open.iter().fold(None, |reach: Option<u32>, open| match reach {
                Some(reach) if open.start <= reach => Some(reach.max(open.end)),
                None if open.start <= offsets.start && offsets.start <= open.end => Some(open.end),
                reach => reach,
            });
            reach.is_some_and(|reach| reach >= offsets.end)
        })
    }

    /// §17.6.6: under forms protection, a section may be left open.
    fn is_in_open_section(&self, paragraph: usize) -> bool {
        let body = self.index().entries[paragraph..].iter().take_while(|entry| entry.story() == Story::Body);
        let holder = match body.into_iter().find(|entry| entry.facts.ends_section) {
            Some(entry) => self.document.get(entry.at).child(w::pPr),
            None => self.document.tree(PartId::MAIN).root().child(w::body),
        };
        let protection = holder.and_then(|holder| holder.child(w::sectPr)?.child(w::formProt));
        self.index().entries[paragraph].story() == Story::Body
            && protection.is_some_and(|protection| !protection.is_on())
    }
}

//! Enforced protection (§17.15.1.29), applied where every command passes.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Command, Review};
use crate::Residue;
use crate::document::{Control, ControlKind, Place, Restriction, Story};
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
    Cleaning,
}

impl Act {
    fn of(command: &Command) -> Act {
        match command {
            Command::Decide { .. } | Command::DecideAll(_) => Act::Deciding,
            Command::Suggest { .. } | Command::SuggestDeletion(_) | Command::SuggestParagraph { .. } => Act::Suggesting,
            Command::MendReferences(_)
            | Command::Replace { .. }
            | Command::SuggestText { .. }
            | Command::Restructure(_)
            | Command::Format { .. } => Act::Suggesting,
            Command::RejectWithReason { .. } => Act::Deciding,
            Command::Clean { what, .. }
                if what.iter().any(|own| !matches!(own, Residue::Comments | Residue::ResolvedComments)) =>
            {
                Act::Cleaning
            }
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
            Act::Cleaning => "cleaning",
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
        let mut open = FxHashMap::default();
        if anywhere.contains(&act)
            || self.places_of(command).all(|range| self.is_open(&range, restriction, act, &mut open))
        {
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
            Command::Clean { .. } => Box::new([nowhere()].into_iter()),
            Command::RejectWithReason { change, .. } => Box::new(
                self.chosen(std::slice::from_ref(change)).into_iter().flatten().flat_map(move |(n, _)| of_change(n)),
            ),
            Command::Replace { .. }
            | Command::SuggestText { .. }
            | Command::Restructure(_)
            | Command::Format { .. } => Box::new(self.plan_of(command).into_iter().flat_map(|(plan, _)| plan.places)),
            Command::MendReferences(within) => Box::new(self.mendings(*within).into_iter().map(|(range, _)| range)),
            Command::UpdateFields { fields, values } if fields.is_empty() => {
                let answered = (!values.is_empty()).then(|| self.values_with(values, None).1);
                let status = move |field: usize| answered.as_ref().unwrap_or_else(|| self.values()).list[field].status;
                let stale = (0..self.spans().spans.len()).filter(move |&field| status(field) == FieldStatus::Stale);
                Box::new(stale.map(of_field))
            }
            Command::UpdateFields { fields, .. } => {
                Box::new(fields.iter().filter_map(|&number| self.field_numbered(number).ok()).map(of_field))
            }
            Command::Fill { field, .. } if let Some(control) = self.control_numbered(*field) => {
                Box::new([self.extent_of(control)].into_iter())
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

    /// The offsets of a paragraph that the reviewer may edit, in order and apart.
    fn open_in(&self, paragraph: usize) -> Vec<Range<u32>> {
        let open = self.ranges().around(paragraph).filter(|span| self.may_edit(span));
        let mut open: Vec<Range<u32>> =
            open.filter_map(|span| span.within(&self.document, self.index(), paragraph)).collect();
        open.sort_by_key(|open| open.start);
        open.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            last.end = if touches { last.end.max(next.end) } else { last.end };
            touches
        });
        open
    }

    /// `known` keeps what is open in the paragraphs that have been looked at.
    fn is_open(
        &self,
        range: &Range<Place>,
        restriction: Restriction,
        act: Act,
        known: &mut FxHashMap<usize, Vec<Range<u32>>>,
    ) -> bool {
        if range.end.paragraph >= self.index().entries.len() || restriction == Restriction::TrackedChanges {
            return false;
        }
        self.page().slices(range.clone()).all(|(n, offsets)| {
            if restriction == Restriction::Forms {
                return self.is_in_open_section(n) || act == Act::Suggesting && self.is_in_control(n, &offsets);
            }
            let open = known.entry(n).or_insert_with(|| self.open_in(n));
            open[..open.partition_point(|open| open.start <= offsets.start)]
                .last()
                .is_some_and(|open| offsets.end <= open.end)
        })
    }

    /// Under forms protection, the text of a content control can be replaced.
    fn is_in_control(&self, paragraph: usize, offsets: &Range<u32>) -> bool {
        let inlines = self.page().inlines(paragraph);
        let control_at = |offset: u32| {
            let inline = inlines.iter().find(|inline| inline.len() > 0 && inline.end() > offset)?;
            Control::around(inline.element)
                .next()
                .filter(|control| control.kind().holds_value() || control.kind() == ControlKind::RichText)
        };
        // New text alone is inside only if the control has text on both sides of it, or is open and before it.
        let (first, last) = if offsets.is_empty() {
            (offsets.start.wrapping_sub(1), offsets.start)
        } else {
            (offsets.start, offsets.end - 1)
        };
        control_at(first)
            .is_some_and(|control| Some(control) == control_at(last) || offsets.is_empty() && control.is_open())
    }

    /// §17.6.6: under forms protection, a section may be left open.
    fn is_in_open_section(&self, paragraph: usize) -> bool {
        let section = match self.index().section_end(paragraph) {
            Some(entry) => self.document.get(entry.at).child(w::pPr).and_then(|properties| properties.child(w::sectPr)),
            None => self.document.last_section(),
        };
        let protection = section.and_then(|section| section.child(w::formProt));
        self.index().entries[paragraph].story() == Story::Body
            && protection.is_some_and(|protection| !protection.is_on())
    }
}

//! What an audit found, as a list.

use crate::AuditKind;
use crate::document::Place;
use crate::tui::app::App;
use crate::tui::overlays::{Mode, Task, Worklist};
use crate::words::count;

const GROUPS: [(AuditKind, &str); 6] = [
    (AuditKind::UntrackedEdit, "Edited without tracking"),
    (AuditKind::CommentEdited, "Comments reworded"),
    (AuditKind::Reattributed, "Under another name"),
    (AuditKind::CommentRemoved, "Comments removed"),
    (AuditKind::Rejected, "Rejected"),
    (AuditKind::Accepted, "Accepted"),
];

impl App {
    /// The audit in a line.
    pub fn audit_summary(&self) -> Option<String> {
        let findings = self.audit.as_ref()?;
        let number = |kind: AuditKind| findings.iter().filter(|finding| finding.kind == kind).count();
        let edits = match number(AuditKind::UntrackedEdit) {
            0 => "Nothing was edited without tracking".to_owned(),
            n => count(n, "untracked edit"),
        };
        let others = GROUPS[1..]
            .iter()
            .filter(|&&(kind, _)| number(kind) > 0)
            .map(|&(kind, words)| format!(" · {}: {}", words.to_lowercase(), number(kind)));
        Some(edits + &others.collect::<String>())
    }

    pub fn show_audit(&mut self) {
        let (Some(findings), Some(verdict)) = (&self.audit, self.audit_summary()) else {
            return self.say("To audit, open the file with --against and the file that you sent");
        };
        let of = |(kind, group): (AuditKind, &'static str)| {
            findings.iter().filter(move |finding| finding.kind == kind).map(move |finding| (group, finding))
        };
        let task = |(group, finding): (&str, &crate::AuditFinding)| {
            let paragraph = finding.at.and_then(|at| self.review().index().position(at));
            let changes = self.review().changes();
            let own =
                paragraph.and_then(|n| changes.around(n).find(|&n| changes.list[n].author == crate::review::UNTRACKED));
            Task {
                group: group.to_owned(),
                is_note: !finding.kind.is_unmarked_edit(),
                clause: finding.clause.clone(),
                text: [finding.description.clone(), finding.text()].join(": ").trim_end_matches([':', ' ']).to_owned(),
                place: own.map(|n| changes.list[n].start).or(paragraph.map(|n| Place::new(n, 0))),
                fix: None,
            }
        };
        let tasks = GROUPS.into_iter().flat_map(of).map(task).collect();
        self.mode = Mode::Worklist(Box::new(Worklist { title: "Since you sent it", verdict, tasks, selected: 0 }));
    }
}

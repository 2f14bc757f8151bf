//! A profile as a table.

use super::styled_text::{Role, Text};
use crate::analysis::{Profile, Share};
use crate::machine::{End, RuleId, Run};
use crate::text::{counted, grouped};

pub(crate) struct ProfileRow {
    pub label: Text,
    pub figures: Text,
    /// What the row counts, unless it is the heading or the total.
    pub item: Option<ProfileItem>,
}

pub(crate) enum ProfileItem {
    Definition(String),
    Rule(RuleId),
}

/// The total, the definitions and the rules. `run` is any run of the same machine and program.
pub(crate) fn profile_rows(profile: &Profile, run: &Run) -> Vec<ProfileRow> {
    let digits = grouped(profile.total.steps).len().max("steps".len());
    let columns = |[steps, share, beta, ratio]: [&str; 4]| {
        format!("{steps:>digits$} {share:>4} {beta:>digits$} {ratio:>8}")
    };
    let row = |label: Text, share: Share, item| {
        let percent =
            format!("{:.0}%", 100.0 * share.steps as f64 / profile.total.steps.max(1) as f64);
        let beta = if share.beta > 0 { grouped(share.beta) } else { String::new() };
        let is_rule = matches!(item, Some(ProfileItem::Rule(_)));
        let ratio = share
            .silent_per_beta()
            .filter(|_| !is_rule)
            .map(|ratio| format!("{ratio:.1}"))
            .unwrap_or_default();
        ProfileRow {
            label,
            figures: Text::plain(columns([&grouped(share.steps), &percent, &beta, &ratio])),
            item,
        }
    };
    let heading = Text::new(Role::Dim, columns(["steps", "", "β", "silent/β"]));
    let mut rows = vec![ProfileRow { label: Text::default(), figures: heading, item: None }];
    rows.push(row(Text::new(Role::Strong, "all"), profile.total, None));
    rows.extend(profile.definitions.iter().map(|&(name, share)| {
        let name = &run.terms.names[name];
        row(Text::new(Role::Definition, name), share, Some(ProfileItem::Definition(name.into())))
    }));
    rows.extend(
        run.description.numbered_rules().zip(&profile.rules).filter(|&(_, &steps)| steps > 0).map(
            |((id, rule), &steps)| {
                let beta = if run.beta_rules.contains(id) { steps } else { 0 };
                row(
                    Text::plain(format!("rule {id:<2} {}", rule.title)),
                    Share { steps, beta },
                    Some(ProfileItem::Rule(id)),
                )
            },
        ),
    );
    rows
}

pub(crate) fn profile_text(profile: &Profile, run: &Run) -> String {
    let rows = profile_rows(profile, run);
    let width = rows.iter().map(|row| row.label.to_string().chars().count()).max().unwrap_or(0);
    let line = |row: &ProfileRow| {
        format!("{:width$}  {}", row.label.to_string(), row.figures).trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// How much of the run a profile covers.
pub(crate) fn coverage(profile: &Profile) -> String {
    match profile.end {
        Some(End::Normal | End::Weak) => "the whole run".into(),
        _ => format!("the first {}", counted(profile.total.steps, "step")),
    }
}

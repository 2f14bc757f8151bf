//! Traces for papers and notes.

use std::io::{self, Write};

use super::{Events, Format, Trace};
use crate::export::output::Output;
use crate::machine::{RuleId, Run};
use crate::term::{Notation, math};
use crate::view::{Detail, Scene};

const TERM: Detail = Detail::folded(300);
const PART: Detail = Detail::folded(40);

const PREAMBLE: &str = r"\documentclass{article}
\usepackage{amsmath,amssymb}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
% \step{number}{the arrow that leads to the next line}{a term or a configuration}
\newcommand{\step}[3]{\par\noindent\hangindent=5em
  \makebox[3em][r]{\footnotesize #1}\quad\(#3\)\nobreak\quad\(#2\)\par\smallskip}
\newcommand{\gap}{\;\allowbreak}
\begin{document}
\raggedright";

impl Trace {
    /// To be written once, before all runs.
    pub fn begin(&self, output: &mut Output<impl Write>) -> io::Result<()> {
        if self.format == Format::Latex { output.term(PREAMBLE) } else { Ok(()) }
    }

    /// To be written once, after all runs.
    pub fn finish(&self, output: &mut Output<impl Write>) -> io::Result<()> {
        if self.format == Format::Latex {
            output.term(r"\end{document}")?;
        }
        output.flush()
    }

    pub(super) fn begin_run(&self, run: &Run, output: &mut Output<impl Write>) -> io::Result<()> {
        let title = &run.description.title;
        match (self.format, &self.selection.events) {
            (Format::Latex, _) => output.term(format_args!(r"\subsection*{{{title}}}")),
            (Format::Markdown, Events::Calls(_)) => output.line(format_args!("### {title}\n")),
            (Format::Markdown, Events::Reductions) => {
                output.line(format_args!("### {title}\n\n| β | step | term |\n|--:|--:|---|"))
            }
            (Format::Markdown, Events::Steps) => output
                .line(format_args!("### {title}\n\n| step | term | next rule |\n|--:|---|---|")),
            (Format::Text | Format::Json, _) => Ok(()),
        }
    }

    fn scene<'a>(&self, run: &'a Run, next_rule: Option<RuleId>) -> Scene<'a> {
        let is_plain_text = |notation: &Notation| {
            !matches!(notation, Notation::Latex | Notation::Blc | Notation::Shared)
        };
        Scene::new(run, next_rule, self.notation.filter(is_plain_text).unwrap_or_default(), TERM)
    }
}

pub(super) fn latex_row(run: &Run, next_rule: Option<RuleId>, trace: &Trace) -> String {
    let scene = trace.scene(run, next_rule);
    if trace.selection.events == Events::Reductions {
        let arrow = if run.betas() > 0 { r"\to_\beta\;" } else { "" };
        return format!(
            r"\step{{{}}}{{}}{{{arrow}{}}}",
            run.betas(),
            breakable(scene.term().to_string())
        );
    }
    let mode = run.description.mode(run.state.control).map(|mode| match mode.symbol {
        letter if letter.is_ascii() => format!(r"_{{\mathcal{{{letter}}}}}"),
        symbol => format!("_{{{}}}", math(symbol)),
    });
    let arrow = next_rule.map(|rule| format!(r"\stackrel{{({rule})}}{{\to}}")).unwrap_or_default();
    format!(
        r"\step{{{}}}{{{arrow}}}{{{}{}}}",
        run.step(),
        breakable(scene.configuration(PART)),
        mode.unwrap_or_default()
    )
}

/// No name holds a backtick or a bar, so a code span keeps any term as text.
pub(super) fn markdown_row(run: &Run, next_rule: Option<RuleId>, trace: &Trace) -> String {
    let scene = trace.scene(run, next_rule);
    if trace.selection.events == Events::Reductions {
        return format!("| {} | {} | `{}` |", run.betas(), run.step(), scene.term());
    }
    let rule = next_rule
        .map(|rule| format!("{rule}, {}", run.description.rule(rule).title))
        .unwrap_or_default();
    format!("| {} | `{}` | {rule} |", run.step(), scene.term().bracketing_focus())
}

pub(super) fn breakable(text: String) -> String {
    math(&text).replace(r"\;", r"\gap ")
}

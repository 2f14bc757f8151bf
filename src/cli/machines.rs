//! `knv-tui machines`

use anyhow::{Result, bail};

use super::Exit;
use crate::export::Output;
use crate::machine::{BUILTINS, SHIPPED, ShippedMachine};
use crate::semantics::Evaluator;
use crate::text::printable;

pub(super) fn machines(name: Option<&str>) -> Result<Exit> {
    let mut output = Output::new();
    match name {
        Some(name) => {
            let is_it = |shipped: &&ShippedMachine| {
                shipped.name == name || shipped.name.strip_suffix("-figure") == Some(name)
            };
            let Some(shipped) = SHIPPED.iter().find(is_it) else {
                bail!(
                    "`{}` does not ship as a file; these do: {}",
                    printable(name),
                    SHIPPED.map(|shipped| shipped.name).join(", ")
                );
            };
            output.term(shipped.text.trim_end())?;
        }
        None => {
            let built_in = BUILTINS.iter().map(|machine| (machine.name, machine.summary));
            let shipped = SHIPPED.map(|shipped| (shipped.name, shipped.summary()));
            for (name, summary) in built_in
                .chain(shipped)
                .chain(Evaluator::NAMED.map(|(name, _, summary)| (name, summary)))
            {
                output.line(format_args!("{name:<14}{summary}"))?;
            }
        }
    }
    output.flush()?;
    Ok(Exit::Done)
}

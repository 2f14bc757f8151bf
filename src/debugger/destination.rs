//! A file that a command writes.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::commands::Reply;
use crate::export::Output;
use crate::text::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Destination {
    pub path: PathBuf,
    pub may_replace: bool,
}

impl Destination {
    /// The file appears whole or not at all.
    pub fn write(
        &self,
        fill: impl FnOnce(&mut Output<BufWriter<&File>>) -> Result<()>,
    ) -> Result<Reply> {
        let name = self.path.display();
        if !self.may_replace && self.path.symlink_metadata().is_ok() {
            bail!("{name} exists; put ! after the command to replace it");
        }
        let folder =
            self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let create = |path: &Path| File::create_new(path);
        let draft = tempfile::Builder::new()
            .make_in(folder, create)
            .with_context(|| format!("cannot write {name}"))?;
        let mut output = Output::to_file(draft.as_file());
        (fill(&mut output)
            .and_then(|()| Ok(output.flush().and_then(|()| draft.as_file().sync_all())?)))
        .with_context(|| format!("{name} was not written"))?;
        drop(output);
        let kept = if self.may_replace {
            draft.persist(&self.path)
        } else {
            draft.persist_noclobber(&self.path)
        };
        kept.map_err(|failure| failure.error).with_context(|| format!("cannot write {name}"))?;
        Ok(Reply::note(format!("Wrote {}.", printable(&name.to_string()))))
    }
}

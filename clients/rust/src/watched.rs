//! A copy of a run and of its front. An update holds only what changed.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};

use crate::v1::{Run, RunState, Solution, Update};

#[derive(Default)]
pub struct Watched {
    pub run: Run,
    /// The solutions by id, without their schedules.
    pub front: BTreeMap<u32, Solution>,
}

impl Watched {
    /// Applies an update, and says whether it changed the front.
    pub fn apply(&mut self, update: Update) -> bool {
        let changed = !update.added.is_empty() || !update.removed.is_empty();
        self.run = update.run.unwrap_or_default();
        if update.snapshot {
            self.front.clear();
        }
        for id in &update.removed {
            self.front.remove(id);
        }
        for added in update.added {
            self.front.insert(added.id, added);
        }
        changed
    }

    pub fn generation(&self) -> u32 {
        self.run.progress.as_ref().map_or(0, |now| now.generation)
    }

    /// The stream of a run that failed ends well too, so only the state tells.
    pub fn ensure_finished(&self) -> Result<()> {
        let finished = self.run.state() == RunState::Finished;
        ensure!(finished, "{}", self.run.message);
        Ok(())
    }
}

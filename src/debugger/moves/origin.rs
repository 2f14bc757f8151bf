//! Going to the step that made something.

use anyhow::{Result, anyhow};

use crate::debugger::Debugger;
use crate::debugger::commands::Origin;
use crate::debugger::print::ROWS;
use crate::debugger::targets::MakesFrame;
use crate::history::{Direction, InALoop};
use crate::machine::{Interrupted, Monitor, State};
use crate::text::counted;
use crate::view::{CellStatus, Detail, Scene};

impl Debugger {
    /// Fails only before it has moved.
    pub fn go_to_origin(
        &mut self,
        origin: Origin,
        monitor: &mut dyn Monitor,
    ) -> Result<Result<(), Interrupted>> {
        if let Some(own) = self.cursor.run().state.configuration {
            let step = self.origin_in_registers(origin, own)?;
            return Ok(self.cursor.history.seek(step, monitor));
        }
        if matches!(origin, Origin::Cell(_)) {
            self.cursor.fetch_nearby(monitor);
        }
        let (now, machine) = (self.cursor.now(), self.cursor.run().description.clone());
        let scene = Scene::new(self.cursor.run(), None, self.notation, Detail::folded(1));
        Ok(match origin {
            Origin::Frame(number) => {
                let height = (now.depth.checked_sub(number)).and_then(|depth| depth.checked_sub(1));
                let height = height.ok_or_else(|| {
                    anyhow!("the stack has {}", counted(now.depth as u64, "frame"))
                })?;
                let target = MakesFrame { height, machine: &machine };
                self.cursor
                    .history
                    .find(Direction::Backward, &target, InALoop::GoOn, monitor)
                    .map(drop)
            }
            Origin::Binding { entry, frame } => {
                let scope = frame.map_or(scene.scope(), |number| {
                    scene.scope_of(scene.state().stack.frames().nth(number)?.operand()?)
                });
                let binding = scene
                    .bindings(scope)
                    .nth(entry)
                    .ok_or_else(|| anyhow!("the environment has no entry {entry}"))?;
                self.cursor.history.seek(binding.made, monitor)
            }
            Origin::Cell(made) => {
                let entry = scene
                    .store(self.cursor.last(), ROWS)
                    .into_iter()
                    .find(|entry| entry.name.made == made);
                let entry = entry.ok_or_else(|| {
                    anyhow!("ℓ{made} is not in the store; `print store` lists it")
                })?;
                // Once a location is collected it is never written, so it was before.
                let is_filled = |State { heap, .. }: &State| {
                    heap.find(entry.name).is_none_or(|location| heap.stored(location).is_some())
                };
                let filled_by =
                    if entry.status == CellStatus::Filled { now.step } else { made + 1 };
                self.cursor.history.bisect(made..filled_by, is_filled, monitor)
            }
        })
    }
}

//! Keys and the mouse become actions, and actions change the [`App`].

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::app::{App, TerminalRequest};
use super::panes::{Pane, StackRows};
use super::popups::Popup;
use super::settings::{Action, keys};
use super::widgets::{InnerSize, Prompt, Scale, Typed};
use crate::debugger::{CodeSite, Command, Effort, Layout, Motion, TreeEntry};
use crate::machine::Monitor;
use crate::term::Notation;
use crate::view::Text;

/// How often a text can be unfolded before it folds up again.
const MOST_UNFOLDINGS: u32 = 4;

impl App {
    pub fn handle(&mut self, event: Event, monitor: &mut dyn Monitor) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key, monitor),
            Event::Mouse(mouse) => self.point(mouse, monitor),
            Event::Paste(text) => self.prompt.iter_mut().for_each(|prompt| prompt.paste(&text)),
            Event::Resize(width, height) => self.screen = Rect::new(0, 0, width, height),
            _ => {}
        }
    }

    fn press(&mut self, key: KeyEvent, monitor: &mut dyn Monitor) {
        let name = keys::name(key);
        if let Some(prompt) = self.prompt.as_mut().filter(|_| name != "Ctrl-Z") {
            let line = match prompt.press(key, &self.typed, &|line| self.debugger.completions(line))
            {
                Typed::Nothing => return,
                Typed::Line(line) => line,
                Typed::Cancelled => String::new(),
            };
            self.prompt = None;
            if !line.trim().is_empty() {
                self.run_line(&line, monitor);
                self.typed.retain(|earlier| *earlier != line);
                self.typed.push(line);
            }
            return;
        }
        if keys::interrupts(key) && self.autoplay.is_on() {
            return self.autoplay.stop();
        }
        let count = self.count.take();
        match &self.settings.keymap.action(&name).cloned() {
            Some(Action::Suspend) => self.terminal_request = Some(TerminalRequest::Suspend),
            Some(action) if self.popup.is_some() => self.act_on_popup(action, monitor),
            Some(action) => self.act(action, count, monitor),
            None => {
                let digit = name.parse::<u64>().ok().filter(|_| self.popup.is_none());
                self.count =
                    digit.map(|digit| count.unwrap_or(0).saturating_mul(10).saturating_add(digit));
            }
        }
    }

    fn act(&mut self, action: &Action, count: Option<u64>, monitor: &mut dyn Monitor) {
        let active = self.pane_states.active;
        let times = isize::try_from(count.unwrap_or(1)).unwrap_or(isize::MAX);
        match *action {
            Action::Run(line @ ("entry" | "return")) if active == Pane::Calls => {
                self.select(active, self.content(active).position, monitor);
                self.run_line(line, monitor);
            }
            Action::Run(line) => self.run_line(line, monitor),
            Action::Custom(ref line) => self.run_line(line, monitor),
            Action::Suspend => self.terminal_request = Some(TerminalRequest::Suspend),
            Action::Terms => self.popup = Some(Popup::terms(&self.debugger)),
            Action::Counted(command) => {
                self.run_line(&format!("{command} {}", count.unwrap_or(1)), monitor)
            }
            Action::Goto(place) => {
                self.run_line(
                    &format!("goto {}", count.map_or(place.into(), |step| step.to_string())),
                    monitor,
                );
            }
            Action::Prompt(text) => self.prompt = Some(Prompt::new(text)),
            Action::Breakpoints if active == Pane::Source => self.break_on_row(monitor),
            Action::Unfold if matches!(active, Pane::Source | Pane::Profile) => {
                self.break_on_row(monitor)
            }
            Action::Unfold if active == Pane::Calls => {
                let row = self.content(active).position;
                if self.debugger.cursor.toggle_call_tree_row(row, monitor).is_err() {
                    self.message = Some(Text::plain("Interrupted."));
                }
            }
            Action::Unfold | Action::Origin if active == Pane::Backtrace => {
                self.run_line("entry", monitor)
            }
            Action::Origin if active == Pane::Calls => {
                self.act(&Action::Run("entry"), None, monitor)
            }
            Action::Layout(wanted) => {
                let layout =
                    if self.debugger.views.layout == wanted { Layout::Machine } else { wanted };
                self.run_command(Command::Layout(layout), monitor);
            }
            Action::Origin => match self.view(&self.layout()).origin() {
                Some(origin) => self.run_command(Command::Move(Motion::Origin(origin)), monitor),
                None => {
                    self.message = Some(Text::plain(
                        "Tab to Stack or Environment and select a row; o then goes to the step that made it.",
                    ))
                }
            },
            Action::Copy => {
                self.terminal_request = Some(TerminalRequest::Copy(self.pane_text()));
                self.message = Some(Text::plain("The pane was sent to the terminal's clipboard."));
            }
            Action::Breakpoints => self.popup = Some(Popup::rules(&self.debugger)),
            Action::Machines => self.popup = Some(Popup::machines(&self.debugger)),
            Action::Help => self.popup = Some(Popup::help(&self.settings.keymap)),
            Action::Notation => {
                let other = if self.debugger.notation.has_names() {
                    Notation::DeBruijn
                } else {
                    Notation::Named
                };
                self.run_command(Command::Notation(other), monitor)
            }
            Action::Speed(by) => {
                self.autoplay.shift(by);
                self.message = Some(Text::plain(format!(
                    "Space plays {} steps a second.",
                    self.autoplay.speed()
                )));
            }
            Action::Pane(by) => {
                let panes = Pane::all_of(&self.debugger);
                let here = panes.iter().position(|&pane| pane == active).unwrap_or(0);
                self.pane_states.active =
                    panes[(here + panes.len()).saturating_add_signed(by) % panes.len()];
            }
            Action::Scroll(by) => self.scroll(active, by * times, monitor),
            Action::Page(by) => {
                let page = InnerSize::within(self.layout().area_of(active)).rows as isize;
                self.scroll(active, (by * page).saturating_mul(times), monitor);
            }
            Action::Unfold => {
                let abridged = self.content(active).abridged;
                let state = self.pane_states.get_mut(active);
                state.unfolded = if abridged && state.unfolded < MOST_UNFOLDINGS {
                    state.unfolded + 1
                } else {
                    0
                };
            }
            Action::Zoom => self.pane_states.zoomed = !self.pane_states.zoomed,
            Action::Dismiss => {
                self.pane_states.zoomed = false;
                self.pane_states.by_pane.clear();
                self.message = None;
            }
        }
    }

    fn act_on_popup(&mut self, action: &Action, monitor: &mut dyn Monitor) {
        let Some(popup) = &mut self.popup else { return };
        let (content, _) = popup.placed(&self.debugger, self.screen);
        match *action {
            Action::Scroll(by) => popup.position = content.moved(by),
            Action::Page(by) => popup.position = content.moved(by * content.lines.len() as isize),
            Action::Goto(place) => popup.position = if place == "start" { 0 } else { content.last },
            Action::Unfold | Action::Run("play") => self.choose(monitor),
            Action::Dismiss | Action::Breakpoints | Action::Help | Action::Run("quit") => {
                self.popup = None
            }
            _ => {
                self.popup = None;
                self.act(action, None, monitor);
            }
        }
    }

    fn choose(&mut self, monitor: &mut dyn Monitor) {
        let command = self.popup.as_ref().and_then(Popup::choice);
        self.popup.take_if(|popup| !popup.stays_open());
        command.into_iter().for_each(|command| self.run_command(command, monitor));
    }

    fn break_on_row(&mut self, monitor: &mut dyn Monitor) {
        let row = self.content(self.pane_states.active).position;
        if let Some(trigger) = self.view(&self.layout()).trigger(row) {
            self.run_command(Command::Toggle(trigger), monitor);
        }
    }

    fn scroll(&mut self, pane: Pane, by: isize, monitor: &mut dyn Monitor) {
        let content = self.content(pane);
        let position = match pane {
            Pane::Stack => StackRows::new(self.debugger.cursor.run(), self.pane_states.get(pane))
                .moved(content.position, by),
            _ => content.moved(by),
        };
        self.select(pane, position, monitor);
    }

    /// The History's selection is the cursor itself. A frame or a call takes Source and the
    /// variables along.
    fn select(&mut self, pane: Pane, position: usize, monitor: &mut dyn Monitor) {
        let cursor = &mut self.debugger.cursor;
        match pane {
            Pane::History => {
                let step = cursor.nearby().get(position).map(|moment| moment.step);
                step.into_iter()
                    .for_each(|step| self.run_command(Command::Move(Motion::Goto(step)), monitor));
                return;
            }
            Pane::Backtrace => {
                (cursor.selected, cursor.selected_number) =
                    (cursor.inspection.backtrace.calls.get(position).copied(), position);
            }
            Pane::Stack if position < cursor.now().depth => {
                cursor.selected =
                    cursor.pushers(&[position], Effort::ANY, monitor).remove(&position);
            }
            Pane::Calls => {
                if let Some(TreeEntry::Call(row)) =
                    cursor.call_tree.get(position).map(|row| &row.entry)
                {
                    cursor.selected = Some(CodeSite::of_call(&cursor.program.terms, row.call));
                }
            }
            _ => {}
        }
        self.pane_states.get_mut(pane).position = Some(position);
        if pane != Pane::Source {
            self.pane_states.get_mut(Pane::Source).position = None;
        }
    }

    fn point(&mut self, mouse: MouseEvent, monitor: &mut dyn Monitor) {
        let position = Position::new(mouse.column, mouse.row);
        match mouse.kind {
            MouseEventKind::ScrollDown => self.turn_wheel(position, 1, monitor),
            MouseEventKind::ScrollUp => self.turn_wheel(position, -1, monitor),
            MouseEventKind::Down(MouseButton::Left) => self.click(position, monitor),
            MouseEventKind::Drag(MouseButton::Left) if self.scrubbing => {
                self.scrub(position, monitor)
            }
            MouseEventKind::Up(_) => self.scrubbing = false,
            _ => {}
        }
    }

    fn turn_wheel(&mut self, position: Position, by: isize, monitor: &mut dyn Monitor) {
        let layout = self.layout();
        if self.popup.is_some() {
            self.act_on_popup(&Action::Scroll(by), monitor);
        } else if let Some((pane, _)) = layout.pane_at(position) {
            self.scroll(pane, by, monitor);
        } else if layout.timeline.contains(position) {
            self.scroll(Pane::History, by, monitor);
        }
    }

    fn click(&mut self, position: Position, monitor: &mut dyn Monitor) {
        let layout = self.layout();
        if let Some(popup) = &mut self.popup {
            let (content, area) = popup.placed(&self.debugger, self.screen);
            if !area.contains(position) {
                self.popup = None;
            } else if let Some(row) = content.row_at(area, position.y) {
                popup.position = row;
                self.choose(monitor);
            }
        } else if let Some((pane, area)) = layout.pane_at(position) {
            let row = self.content(pane).row_at(area, position.y);
            self.pane_states.active = pane;
            row.into_iter().for_each(|row| self.select(pane, row, monitor));
        } else if layout.second.is_some_and(|second| second.area.contains(position)) {
            self.run_command(Command::Swap, monitor);
        } else if layout.timeline.contains(position) {
            self.scrubbing = true;
            self.scrub(position, monitor);
        }
    }

    fn scrub(&mut self, position: Position, monitor: &mut dyn Monitor) {
        let step = Scale::new(&self.debugger, self.layout().timeline).step_at(position.x);
        self.run_command(Command::Move(Motion::Goto(step)), monitor);
    }
}

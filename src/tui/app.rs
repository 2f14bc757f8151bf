//! The debugger's screen: its state, and how commands change it.

use std::rc::Rc;

use anyhow::{Context, Result};
use ratatui::layout::Rect;

use super::autoplay::Autoplay;
use super::layout::Places;
use super::panes::{Desk, Pane, View};
use super::popups::Popup;
use super::settings::Look;
use super::widgets::{Content, Prompt, Room};
use crate::debugger::{Aid, Command, Debugger, Reply, Script, Stop, parse};
use crate::machine::{Monitor, Unattended};
use crate::view::{Role, Text};

#[derive(Debug, PartialEq)]
pub(super) enum Errand {
    Quit,
    Suspend,
    /// To step aside for the editor.
    Edit,
    Copy(String),
}

pub(super) struct App {
    pub debugger: Debugger,
    pub look: Look,
    pub screen: Rect,
    pub desk: Desk,
    pub popup: Option<Popup>,
    pub prompt: Option<Prompt>,
    /// The lines typed at the prompt, oldest first.
    pub typed: Vec<String>,
    pub message: Option<Text>,
    /// The count being typed before a key.
    pub count: Option<u64>,
    pub autoplay: Autoplay,
    /// Whether the mouse was pressed on the timeline and is still down.
    pub scrubbing: bool,
    /// What the app needs of the terminal, which it cannot reach itself.
    pub errand: Option<Errand>,
}

impl App {
    pub fn new(debugger: Debugger, look: Look, screen: Rect) -> Self {
        let mut app = Self {
            debugger,
            look,
            screen,
            desk: Desk::default(),
            popup: None,
            prompt: None,
            typed: Vec::new(),
            message: None,
            count: None,
            autoplay: Autoplay::default(),
            scrubbing: false,
            errand: None,
        };
        app.greet();
        app
    }

    fn greet(&mut self) {
        let program = &self.debugger.track.program;
        let mut notes: Vec<_> = program
            .notes
            .iter()
            .map(|note| format!("Note: {note}{}", if note.ends_with('?') { "" } else { "." }))
            .collect();
        if self.debugger.compares_terms() {
            notes.push("D runs both terms to their first difference.".into());
        } else if self.debugger.rival.is_some() {
            notes.push("] moves both runs to their next β step. s lets the other one lead.".into());
        } else if let count @ 2.. = program.entries.len() {
            notes.push(format!("There are {count} terms; t chooses another."));
        }
        let line = notes.join(" ");
        if program.notes.len() > 1 && line.chars().count() >= self.screen.width.into() {
            self.popup = Some(Popup::page("Notes", &notes.join("\n")));
        }
        self.message = (!notes.is_empty()).then(|| Text::plain(line));
    }

    pub fn places(&self) -> Places {
        Places::new(self.screen, &self.desk, &self.debugger)
    }

    pub fn view(&self, places: &Places) -> View<'_> {
        let term = places.area_of(Pane::Term);
        View::new(
            &self.debugger,
            &self.debugger.track,
            &self.desk,
            Room::within(if term.is_empty() { self.screen } else { term }),
        )
    }

    pub fn content(&self, pane: Pane) -> Content {
        let places = self.places();
        self.view(&places).content(pane, Room::within(places.area_of(pane)))
    }

    /// The active pane as plain text, with room for much more than the screen has.
    pub fn pane_text(&self) -> String {
        let room = Room { columns: 200, rows: 200 };
        let content = View::new(&self.debugger, &self.debugger.track, &self.desk, room)
            .content(self.desk.active, room);
        // Rows are padded to the full width.
        let unpadded = |line: String| {
            line.rsplit_once("    ")
                .filter(|_| self.desk.active != Pane::Term)
                .map_or(line.clone(), |(left, right)| {
                    format!("{}  {}", left.trim_end(), right.trim_start())
                })
        };
        content
            .lines
            .iter()
            .map(|(line, _)| unpadded(line.to_string()).trim_end().to_owned())
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// Runs the commands up to the first that fails.
    pub fn run_script(&mut self, script: &Script, monitor: &mut dyn Monitor) {
        for (place, command) in script.commands() {
            let outcome = command.and_then(|command| self.try_command(command, monitor));
            if let Err(error) = outcome.context(place.to_owned()) {
                return self.complain(&error);
            }
        }
    }

    pub fn run_line(&mut self, line: &str, monitor: &mut dyn Monitor) {
        match parse(line) {
            Ok(command) => self.run_command(command, monitor),
            Err(error) => self.complain(&error),
        }
    }

    pub fn run_command(&mut self, command: Command, monitor: &mut dyn Monitor) {
        if let Err(error) = self.try_command(command, monitor) {
            self.complain(&error);
        }
    }

    fn try_command(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<()> {
        self.message = None;
        match command {
            Command::Quit => self.errand = Some(Errand::Quit),
            Command::Help(None) => self.popup = Some(Popup::help(&self.look.keymap)),
            Command::Play if self.autoplay.is_on() => self.autoplay.stop(),
            Command::Play => self.play(monitor),
            Command::Edit => self.errand = Some(Errand::Edit),
            Command::Profile => self.execute(Command::Show(Aid::Profile, Some(true)), monitor)?,
            command => self.execute(command, monitor)?,
        }
        Ok(())
    }

    /// Has the debugger do it, and shows what came of that.
    fn execute(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<()> {
        if matches!(command, Command::Move(_)) {
            self.autoplay.stop();
        }
        let (step, program, pane) = (
            self.debugger.track.now(),
            self.debugger.track.program.clone(),
            Pane::extra(self.debugger.aids),
        );
        let reply = self.debugger.execute(command, monitor)?;
        match Pane::extra(self.debugger.aids) {
            same if same == pane => {}
            Some(opened) => self.desk.active = opened,
            None if Some(self.desk.active) == pane => self.desk.active = Pane::Term,
            None => {}
        }
        if self.desk.active == Pane::Store && !self.debugger.track.run().description.has_store() {
            self.desk.active = Pane::Term;
        }
        let is_elsewhere = self.debugger.track.now() != step
            || !Rc::ptr_eq(&self.debugger.track.program, &program);
        self.show(reply, is_elsewhere, monitor);
        Ok(())
    }

    /// To be called once the screen has stepped aside.
    pub fn edit(&mut self) {
        if let Err(error) = self.execute(Command::Edit, &mut Unattended) {
            self.complain(&error);
        }
    }

    /// Makes one step of autoplay, and plans the next.
    pub fn play(&mut self, monitor: &mut dyn Monitor) {
        self.autoplay.schedule();
        match self.debugger.play_step(monitor) {
            Ok(reply) => self.show(reply, true, monitor),
            Err(error) => self.complain(&error),
        }
    }

    fn show(&mut self, reply: Reply, moved: bool, monitor: &mut dyn Monitor) {
        self.debugger.look_around(monitor);
        if moved {
            self.desk.spots.values_mut().for_each(|spot| spot.position = None);
        }
        if reply.stop.is_some() {
            self.autoplay.stop();
        }
        let role = if reply.stop == Some(Stop::Breakpoint) { Role::Breakpoint } else { Role::Text };
        self.message = reply.note.map(|note| Text::new(role, note));
        if let Some(output) = reply.output {
            self.popup = Some(Popup::page(
                if reply.stop == Some(Stop::Loop) { "A proven loop" } else { "Output" },
                &output,
            ));
        }
    }

    fn complain(&mut self, error: &anyhow::Error) {
        let complaint = format!("{error:#}");
        let first_line = format!("Error: {}", complaint.lines().next().unwrap_or_default());
        if complaint.contains('\n') || first_line.chars().count() >= self.screen.width.into() {
            self.popup = Some(Popup::page("Error", &complaint));
        }
        self.message = Some(Text::new(Role::Error, first_line));
        self.autoplay.stop();
    }
}

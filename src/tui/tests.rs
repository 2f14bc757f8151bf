use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use proptest::prelude::*;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::app::App;
use super::reduction_lines::ReductionLine;
use super::settings::{BINDINGS, ScreenSettings};
use crate::debugger::{Debugger, Pane, Settings, Showable};
use crate::machine::{SHIPPED, Unattended};
use crate::syntax::Input;
use crate::view::{Role, Text};

const FIRST_STEPS: &str = include_str!("../../samples/first-steps.lam");
const FACTORIAL: &str = include_str!("../../samples/factorial.lam");

fn open(source: &str, width: u16, height: u16) -> App {
    open_on("knv", source, width, height)
}

fn open_on(machine: &str, source: &str, width: u16, height: u16) -> App {
    let settings = Settings { setup: crate::testing::setup(machine), ..Settings::default() };
    let debugger = Debugger::open(Input::of_text("first-steps.lam", source), settings).unwrap();
    App::new(
        debugger,
        ScreenSettings::for_a_picture(None, false).unwrap(),
        Rect::new(0, 0, width, height),
    )
}

impl App {
    /// Types each character. Arrows are the arrow keys, and ⏎ ⇥ ⎋ are Enter, Tab and Esc.
    fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            let code = match key {
                '→' => KeyCode::Right,
                '←' => KeyCode::Left,
                '↓' => KeyCode::Down,
                '↑' => KeyCode::Up,
                '⏎' => KeyCode::Enter,
                '⇥' => KeyCode::Tab,
                '⎋' => KeyCode::Esc,
                other => KeyCode::Char(other),
            };
            self.handle(Event::Key(KeyEvent::from(code)), &mut Unattended);
            self.prepare(&mut Unattended);
        }
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        let mouse = MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE };
        self.handle(Event::Mouse(mouse), &mut Unattended);
        self
    }

    fn step(&self) -> u64 {
        self.debugger.cursor.now().step
    }

    fn buffer(&self) -> Buffer {
        let mut terminal =
            Terminal::new(TestBackend::new(self.screen.width, self.screen.height)).unwrap();
        terminal.draw(|frame| self.draw(frame)).unwrap().buffer.clone()
    }

    fn text(&self) -> String {
        let buffer = self.buffer();
        let line = |row: Rect| row.positions().map(|at| buffer[at].symbol()).collect::<String>();
        buffer.area.rows().map(|row| line(row).trim_end().to_owned() + "\n").collect()
    }

    /// The screen, with a line under each highlight: `^` for the focus, `~` for the redex.
    fn picture(&self) -> String {
        let buffer = self.buffer();
        let looks_like = |style: Style, role| style.bg == self.settings.theme.style(role).bg;
        let mark = |style| match () {
            () if looks_like(style, Role::Focus) => '^',
            () if looks_like(style, Role::Redex) => '~',
            () => ' ',
        };
        let text = self.text();
        let lines = text.lines().zip(buffer.area.rows()).map(|(line, row)| {
            let marks: String = row.positions().map(|at| mark(buffer[at].style())).collect();
            format!("{line}\n{marks}").trim_end().to_owned() + "\n"
        });
        lines.collect()
    }
}

#[test]
fn break_on_rule_six_then_step_back() {
    let mut app = open(FIRST_STEPS, 80, 24);
    insta::assert_snapshot!("rule_table", app.keys("b⏎").picture());
    insta::assert_snapshot!("at_the_redex", app.keys("c").picture());
    insta::assert_snapshot!("three_steps_back", app.keys("←←←").picture());
    insta::assert_snapshot!("de_bruijn_after_beta", app.keys("]→d").picture());
}

#[test]
fn a_large_window_with_an_unfolded_frame() {
    insta::assert_snapshot!(open(FACTORIAL, 160, 48).keys("20]⇥⇥⇥↓⏎").picture());
}

#[test]
fn the_store_marks_a_reuse_and_leads_to_its_write() {
    let mut app = open(include_str!("../../samples/size-explosion.lam"), 80, 24);
    insta::assert_snapshot!(app.keys(":machine knv-shared⏎:break rule 16⏎c→").picture());
    app.keys("⇥⇥⇥⇥⇥o");
    assert_eq!(app.debugger.cursor.next_rule().unwrap().title, "remember the form");
}

#[test]
fn two_machines_side_by_side() {
    let mut app = open(include_str!("../../samples/by-value-or-name.lam"), 80, 24);
    insta::assert_snapshot!(app.keys(":vs kn⏎]").picture());
}

#[test]
fn two_terms_run_to_their_first_difference() {
    let mut app = open(include_str!("../../samples/streaming.lam"), 80, 24);
    app.debugger.compare_with(1).unwrap();
    let screen = app.keys("D").text();
    assert!(
        screen.contains("result     λx y. □") && screen.contains("result     λx. □ x"),
        "{screen}"
    );
}

#[test]
fn the_context_pane_in_full() {
    insta::assert_snapshot!(open("λf. f (λx. (λy. y y) (f x)) f", 80, 24).keys("]v⇥z").picture());
}

#[test]
fn the_menu_switches_machines() {
    assert!(open(FIRST_STEPS, 80, 24).keys("M⏎]").text().contains("Next: rule 2, β-contraction"));
}

#[test]
fn every_step_of_two_two_is_explained_in_full() {
    let mut app = open("2 2", 80, 24);
    while app.debugger.cursor.next_rule().is_some() {
        let next = app.content(Pane::Next);
        let words: String = next.lines.iter().map(|(line, _)| line.to_string()).collect();
        assert!(next.last == 0 && words.ends_with('.') && !words.contains('?'), "{}", app.text());
        app.keys("→");
    }
    assert!(app.text().contains("λx x1. x (x (x (x x1)))"));
}

#[test]
fn names_stay_folded_until_entered_or_unfolded() {
    let mut app = open("K a b = a\nK 2", 80, 24);
    assert!(app.text().contains("┃ K 2 "));
    assert!(app.keys("⏎").text().contains("┃ (λa b. a) (λf x. f (f x)) "));
    assert!(app.keys("⏎]→").text().contains("┃ λb. 2 "));
}

#[test]
fn counts_repeat_keys_and_name_steps() {
    let mut app = open(FIRST_STEPS, 80, 24);
    let steps = ["12l", "3h", "g", "2]", "5g", "G", "["].map(|keys| app.keys(keys).step());
    assert_eq!(steps, [12, 9, 0, 13, 5, 18, 13]);
}

#[test]
fn a_bad_command_keeps_the_position_and_the_breakpoints() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert!(app.keys(":b beta⏎c:goto 1x⏎").text().contains("Error: "));
    assert_eq!((app.step(), app.keys("⎋c").step()), (7, 13));
}

#[test]
fn autoplay_stops_at_a_breakpoint() {
    let mut app = open(FIRST_STEPS, 80, 24);
    app.keys("b⏎⎋ ");
    while app.autoplay.is_on() {
        app.play(&mut Unattended);
    }
    assert_eq!(app.step(), 7);
}

#[test]
fn the_mouse_scrubs_clicks_and_scrolls() {
    let (press, drag) =
        (MouseEventKind::Down(MouseButton::Left), MouseEventKind::Drag(MouseButton::Left));
    let mut app = open(FIRST_STEPS, 80, 24);
    assert_eq!(app.mouse(press, 78, 21).step(), 18);
    assert_eq!(app.mouse(drag, 35, 3).step(), 7);
    assert_eq!(
        app.mouse(MouseEventKind::Up(MouseButton::Left), 35, 3).mouse(drag, 9, 21).step(),
        7
    );
    assert_eq!(app.keys("v").mouse(press, 60, 15).step(), 5);
    assert_eq!(app.mouse(MouseEventKind::ScrollDown, 60, 15).step(), 6);
}

#[test]
fn a_renamed_binder_has_its_new_name_in_every_pane() {
    let screen = open("2 2", 80, 24).keys("22g").text();
    assert!(
        ["┃ λx x1. (λx2. ", "│ λx x1. □", "λx1. □", "x1 ↦ V(2)"]
            .iter()
            .all(|part| screen.contains(part)),
        "{screen}"
    );
    assert!(open("2 2", 80, 24).keys("4]").text().contains("Bind x2 to x1 and evaluate x (x x2)."));
}

#[test]
fn an_exponential_term_can_be_stepped_through() {
    insta::assert_snapshot!(open("λx. 40 (λy. y y) x", 80, 24).keys("10000g←").picture());
}

#[test]
fn wide_and_combining_names_keep_the_borders_aligned() {
    let mut app = open(
        "(λ語字 q\u{301}. 語字 q\u{301} 語字語字語字語字語字語字語字語字語字語字語字語字) (λ字. 字) x",
        81,
        24,
    );
    let borders = |app: &App| {
        let buffer = app.buffer();
        buffer.area.positions().filter(|&at| "│┃".contains(buffer[at].symbol())).collect::<Vec<_>>()
    };
    for _ in 0..20 {
        let found = borders(app.keys("→"));
        let sides = |(_, area): &(Pane, Rect)| {
            let rows = area.y + 1..area.bottom() - 1;
            rows.flat_map(|y| [(y, area.x), (y, area.right() - 1)]).collect::<Vec<_>>()
        };
        let mut expected: Vec<_> = app.layout().panes.iter().flat_map(sides).collect();
        expected.sort_unstable();
        assert_eq!(found.iter().map(|at| (at.y, at.x)).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn a_list_scrolls_past_row_65535() {
    let mut app = open(&("λx. ".repeat(70_000) + "x"), 80, 24);
    assert!(app.keys("140002g⇥⇥⇥69000j").text().contains("69000  λx. □"));
}

#[test]
fn the_prompt_completes_and_remembers() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert!(app.keys(":rev⇥").text().contains("reverse-step  reverse-beta"));
    assert_eq!(app.keys("⎋:go⇥e⇥⏎").step(), 18);
    assert_eq!([app.keys(":rs 2⏎:↑⏎").step(), app.keys(":↑↑⏎").step()], [14, 18]);
}

#[test]
fn the_picker_opens_another_term() {
    let mut app = open("a b\n\nλc. c", 80, 24);
    assert!(app.keys("t").text().contains("2  line 3    λc. c"));
    assert!(app.keys("↓⏎").text().contains("┃ λc. c"));
}

const Y_COMBINATOR: &str = include_str!("../../samples/y-combinator.lam");

#[test]
fn a_loop_is_explained_and_found_in_the_source() {
    let mut app = open(Y_COMBINATOR, 80, 24);
    insta::assert_snapshot!("loop_proof", app.keys("G").picture());
    insta::assert_snapshot!("loop_in_the_source", app.keys("⎋Sb").picture());
}

#[test]
fn the_tree_marks_the_way_to_the_hole() {
    insta::assert_snapshot!(open(FIRST_STEPS, 80, 24).keys("]T").picture());
}

#[test]
fn a_row_of_the_profile_sets_a_breakpoint() {
    let mut app = open(FACTORIAL, 80, 24);
    insta::assert_snapshot!(app.keys("P⏎").picture());
    assert!(app.keys("c").text().contains("Stopped at breakpoint 1: def "));
}

#[test]
fn origin_follows_the_selected_row() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert_eq!(["]⇥⇥⇥o", "u↓o"].map(|keys| app.keys(keys).step()), [5, 2]);
    assert_eq!(open(FIRST_STEPS, 80, 24).keys("8g⇥⇥⇥⇥o").step(), 7);
}

#[test]
fn the_source_shows_control_characters_as_text() {
    let screen = open("-- \u{1b}[2J\u{7}\nλx. x", 80, 24).keys("S").text();
    assert!(screen.contains("[2J") && !screen.contains(['\u{1b}', '\u{7}']), "{screen}");
}

#[test]
fn a_copied_pane_is_plain_text() {
    let mut app = open(FIRST_STEPS, 80, 24);
    let copied = ["]y", "⇥⇥⇥y"].map(|keys| app.keys(keys).terminal_request.take());
    let expected = ["λz. (λx. x z) (λy. y)", "0  □ [λy. y]  line 4\n1  λz. □"];
    assert_eq!(copied, expected.map(|text| Some(super::app::TerminalRequest::Copy(text.into()))));
}

#[test]
fn a_saved_position_replays_to_the_same_screen() {
    let folder = tempfile::tempdir().unwrap();
    let ways = [
        "b⏎⎋c→→d",
        ":b def pred after 2 if depth>1⏎:disable⏎:eval Z countdown 2⏎9]mhere⏎ST",
        ":vs kn⏎s3]",
        "⇥xR:show stack⏎:import prelude⏎↓↓",
        ":machine kn⏎P]]",
    ];
    for (n, keys) in ways.into_iter().enumerate() {
        let path = folder.path().join(format!("position {n}"));
        let (mut first, mut second) = (open(Y_COMBINATOR, 120, 30), open(Y_COMBINATOR, 120, 30));
        first.keys(keys).run_line(&format!("save \"{}\"", path.display()), &mut Unattended);
        let mut script = crate::debugger::Script::default();
        script.add_file(&crate::syntax::Source::open(&path).unwrap());
        second.run_script(&script, &mut Unattended);
        second.pane_states.active = first.pane_states.active;
        assert_eq!(first.keys("⎋").picture(), second.keys("⎋").picture(), "{keys}");
        assert_eq!(first.debugger.cursor.marks, second.debugger.cursor.marks);
    }
}

const MERGE_SORT: &str = include_str!("../../samples/merge-sort.lam");

#[test]
fn the_program_layout_follows_the_selected_call() {
    let mut app = open(MERGE_SORT, 80, 24);
    insta::assert_snapshot!("program_80x24", app.keys("p:break call less after 2⏎c↓").picture());
    assert!(app.keys(":print xs⏎").text().contains("\n [1, 2]\n"));
    app.handle(Event::Resize(200, 55), &mut Unattended);
    insta::assert_snapshot!("program_200x55", app.keys("⇥⇥⏎jj⏎").picture());
}

#[test]
fn a_deep_recursion_folds_in_the_stack_and_the_backtrace() {
    let source = "zero z s = z; succ n z s = s n\ncopy n = n zero (λp. succ (copy p))\ncopy (3000 succ zero)";
    let mut app = open(source, 120, 30);
    let screen = app.keys(":break call copy if n = 1⏎c").text();
    assert!(screen.contains("×2,999 copy:2"), "{screen}");
    let screen = app.keys("p").text();
    assert!(screen.contains("over 2,000 calls") && screen.contains("in copy 2 "), "{screen}");
}

#[test]
fn a_result_is_named() {
    assert!(open("2 2", 80, 24).keys("G").text().contains("normal form = 4 "));
    assert!(open("import prelude; S K K", 80, 24).keys("G").text().contains("normal form = I "));
}

#[test]
fn a_call_that_loops_says_so() {
    let screen = open("w x = x x; f y = w w; f a", 80, 24).keys("p").text();
    assert!(screen.contains("f a never returns"), "{screen}");
}

#[test]
fn the_first_screen_at_three_sizes() {
    let small = include_str!("../../samples/self-application.lam");
    let own_language = include_str!("../../samples/fib.lam");
    for (name, source, machine, keys) in [
        ("machine", small, "knv", "8g"),
        ("mid_run", MERGE_SORT, "knv", "5000g"),
        ("own_language", own_language, "cek-iswim", "61g"),
    ] {
        for (width, height) in [(80, 24), (120, 36), (200, 55)] {
            let picture = open_on(machine, source, width, height).keys(keys).picture();
            for detail in ["mode", "level", "inside-out", "S₁", "History", "Rules"] {
                assert!(!picture.contains(detail), "{detail}\n{picture}");
            }
            insta::assert_snapshot!(format!("{name}_{width}x{height}"), picture);
        }
    }
}

#[test]
fn the_papers_details_are_one_key_away() {
    let mut app = open(FIRST_STEPS, 200, 55);
    let calm = app.keys("]").text();
    let detailed = app.keys("v").text();
    for detail in ["mode C", "level 1", "inside-out", "S₁", "History", "Rules"] {
        assert!(detailed.contains(detail), "{detail}\n{detailed}");
    }
    assert_eq!(app.keys("v").text(), calm);
}

#[test]
fn each_pane_is_explained_with_what_it_shows() {
    for (tabs, title, live) in [
        ("", "The Term pane at step 7", "(λx. x z) (λy. y)"),
        ("⇥", "The Context pane at step 7", "λz. □ (λy. y)"),
        ("⇥⇥⇥", "The Stack pane at step 7", "□ [λy. y]"),
        ("⇥⇥⇥⇥", "The Environment pane at step 7", "z ↦ V(1)"),
    ] {
        let screen = open(FIRST_STEPS, 80, 24).keys(&format!("]{tabs}?")).text();
        assert!(screen.contains(title) && screen.contains(live), "{screen}");
    }
}

#[test]
fn a_pane_is_searched_and_an_empty_search_finds_the_next_match() {
    let mut app = open(MERGE_SORT, 80, 24);
    app.keys(":show source⏎");
    let lines =
        ["/merge x⏎", "/⏎", "/⏎"].map(|keys| app.keys(keys).content(Pane::Source).position + 1);
    assert_eq!(lines, [23, 27, 29]);
    assert!(app.keys("/absent⏎").text().contains("shows no `absent`"));
    assert_eq!(open("import prelude; S K K", 80, 24).keys("R/\\y⏎").debugger.cursor.now().beta, 3);
}

#[test]
fn an_empty_line_repeats_the_last_move_and_nothing_else() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert_eq!([":step 2⏎", ":⏎", ":⏎"].map(|keys| app.keys(keys).step()), [2, 4, 6]);
    assert_eq!(app.keys(":break beta⏎:⏎").debugger.breakpoints.iter().count(), 1);
}

#[test]
fn an_earlier_line_is_found_by_a_part_of_it() {
    let mut app = open(FIRST_STEPS, 80, 24);
    app.keys(":goto 12⏎:step 3⏎:");
    app.handle(
        Event::Key(KeyEvent::new(KeyCode::Char('r'), KeyModifiers::CONTROL)),
        &mut Unattended,
    );
    assert_eq!(app.keys("to⏎").step(), 12);
}

#[test]
fn a_displayed_variable_follows_the_calls() {
    let mut app = open(MERGE_SORT, 80, 24);
    assert!(app.keys(":b merge⏎:display xs⏎c").text().contains("xs = [1]"));
    assert!(app.keys("c").text().contains("xs = []"));
}

#[test]
fn two_sequences_are_marked_where_they_part() {
    let mut app = open("import prelude; K I Omega", 120, 24);
    let screen = app.keys(":machine normal⏎:vs applicative⏎R").text();
    let marked: Vec<_> = screen.lines().filter(|line| line.contains("the two part here")).collect();
    assert!(marked.len() == 1 && marked[0].matches(" 2 →  ").count() == 2, "{screen}");
}

#[test]
fn the_reductions_small_and_large() {
    for (width, height) in [(80, 24), (200, 55)] {
        let reduction = open("import prelude; S K K", width, height).keys("R↓⏎↑").picture();
        insta::assert_snapshot!(format!("reduction_{width}x{height}"), reduction);
    }
}

/// A line with its redex in brackets, and its contractum.
fn marked(line: &ReductionLine) -> (String, String) {
    let rows: Vec<_> = line.rows.iter().map(|row| row.bracketing(Role::Redex)).collect();
    let contractum = |row: &Text| -> String {
        let pieces = row.0.iter().filter(|piece| piece.role == Role::Contractum);
        pieces.map(|piece| piece.text.as_str()).collect()
    };
    let contracta: Vec<_> = line.rows.iter().map(contractum).collect();
    (rows.join(" ").replace("⟧ ⟦", " "), contracta.join(" ").trim().into())
}

#[test]
fn a_wide_line_gives_up_its_context_and_keeps_its_redex_and_its_contractum() {
    let nested = |inner: &str| (0..40).fold(inner.to_owned(), |term, _| format!("s ({term})"));
    let others = "other ".repeat(60);
    let wide = format!("h{}", " argument".repeat(20));
    for (source, redex, contractum) in [
        (format!("f ((λa. a) b) ((λc. g c) d) {others}"), "((λa. a) b)", "(g d)".into()),
        (format!("f {others} ((λa. a) b) ((λc. g c) d)"), "((λa. a) b)", "(g d)".into()),
        (
            format!("f ({}) ({})", nested("(λa. a) b"), nested("(λc. g c) d")),
            "(λa. a) b",
            "g d".into(),
        ),
        (format!("f {others} ((λa. a) b) ((λc. {wide}) d)"), "((λa. a) b)", wide.clone()),
    ] {
        let mut app = open(&source, 80, 24);
        let (term, shown) = marked(&app.keys("R2]").lists.reductions.lines[&1]);
        assert!(term.contains('…') && term.contains(redex) && term.contains('⟦'), "{term}");
        assert!(shown.contains(contractum.as_str()), "{shown} in {term}");
    }
}

#[test]
fn a_wide_result_is_shown_around_its_contractum() {
    let mut app = open(&format!("f ((λa. a) b) {}", "other ".repeat(60)), 80, 24);
    let (term, contractum) = marked(&app.keys("RG").lists.reductions.lines[&1]);
    assert!(term.starts_with("f b other ") && term.ends_with("other …"), "{term}");
    assert_eq!(contractum, "b");
}

#[test]
fn the_first_line_is_as_typed_and_is_opened_where_a_name_hides_the_redex() {
    let screen = open("import prelude; same = I; same Omega", 80, 24).keys("R").text();
    assert!(screen.contains("▶  0    same Omega "), "{screen}");
    assert!(screen.contains("     =  same (omega omega) "), "{screen}");
}

#[test]
fn the_sequence_says_what_only_unrolls_and_names_its_result_from_afar() {
    let screen = open(FACTORIAL, 80, 24).keys("R").text();
    assert!(screen.contains("4 →  fact 3  unrolls fact "), "{screen}");
    assert!(screen.contains("5 →  iszero 3 (λ_. 1) (λ_. times 3 (fact (pred 3))) 0  "), "{screen}");
    let screen = open("import prelude; succ 1", 80, 24).keys("R").text();
    assert!(screen.contains("3 →  λf x. f (f x)  the result = 2"), "{screen}");
}

#[test]
fn a_line_of_the_reduction_sequence_marks_both_its_redex_and_its_contractum() {
    let mut app = open("f ((λa. a a) (λb. b)) ((λc. g c) d)", 80, 24);
    app.keys("R");
    let lines: Vec<_> = app.lists.reductions.lines.values().map(marked).collect();
    let expected = [
        ("f ((λa. a a) (λb. b)) ⟦((λc. g c) d)⟧", ""),
        ("f ⟦((λa. a a) (λb. b))⟧ (g d)", "(g d)"),
        ("f ⟦((λb. b) (λb. b))⟧ (g d)", "((λb. b) (λb. b))"),
        ("f (λb. b) (g d)", "(λb. b)"),
    ];
    assert_eq!(lines, expected.map(|(term, contractum)| (term.into(), contractum.into())));
    assert_eq!(["↓↓", "↑"].map(|keys| app.keys(keys).debugger.cursor.now().beta), [2, 1]);
}

#[test]
fn a_renaming_is_explained() {
    let screen = open("(λx.λy.x y) y", 80, 24).keys("R").text();
    assert!(screen.contains("λy is renamed λy1, or it would capture the free y."), "{screen}");
    assert!(open("(λx.λy.x y) y", 80, 24).keys("8g").text().contains("│ ⟨x  y1, y1↦V(1) :: "));
}

#[test]
fn the_configuration_has_the_index_that_the_machine_holds() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert!(app.keys("9g").text().contains("│ ⟨1 (z), "));
    assert!(app.keys("d").text().contains("│ ⟨1  , [λ0, V(1) :: •] :: V(1) :: •, "));
}

#[test]
fn any_pane_can_be_shown_and_hidden() {
    for (width, height) in [(80, 24), (200, 55)] {
        for &(name, what) in Showable::NAMED {
            let Showable::Pane(pane) = what else { continue };
            let mut app = open(FACTORIAL, width, height);
            assert!(
                !app.keys(&format!("99g:show {name}⏎")).layout().area_of(pane).is_empty(),
                "{name}"
            );
            assert!(app.keys("x").layout().area_of(pane).is_empty(), "{name}");
        }
    }
}

#[test]
fn the_timeline_zooms_and_marks_only_real_hits() {
    let mut app = open(FACTORIAL, 80, 24);
    let axis = |app: &App| app.text().lines().nth(21).unwrap().to_owned();
    let whole = axis(app.keys("G:break def fact⏎"));
    let (hits, rest) = whole.rsplit_once('●').unwrap();
    assert!(hits.chars().count() < 32 && rest.ends_with(" 1,748"), "{whole}");
    let zoomed = axis(app.keys("900g))"));
    assert!(zoomed.starts_with("   846 …") && zoomed.ends_with("… 954"), "{zoomed}");
}

#[test]
fn the_help_is_searched_and_explains_what_the_screen_shows() {
    let mut app = open(FIRST_STEPS, 80, 24);
    let found = app.keys("?/ε⏎").text();
    assert!(found.contains("takes no frame") && !found.contains("To begin with"), "{found}");
    let legend = include_str!("popups/legend.txt");
    for keys in ["b⏎c", "v9g", "G←←←", ":machine rknl⏎9g", "p}}", "R↓⏎", "T"] {
        for screen in
            [FIRST_STEPS, MERGE_SORT].map(|source| open(source, 200, 55).keys(keys).text())
        {
            let is_a_line = |symbol: &char| ('─'..='█').contains(symbol);
            let mut symbols =
                screen.chars().filter(|symbol| !symbol.is_ascii() && !is_a_line(symbol));
            assert_eq!(
                symbols.find(|&symbol| !legend.contains(symbol) && !"·−\u{a0}".contains(symbol)),
                None
            );
        }
    }
}

#[test]
fn a_sample_opens_with_its_comment() {
    let mut app = open(FIRST_STEPS, 80, 24);
    assert!(app.text().contains("A first run") && !app.keys("→").text().contains("A first run"));
}

#[test]
fn what_is_cut_is_marked() {
    let tree = open("9 2 f x", 80, 24).keys("G900hT").text();
    assert_eq!(tree.lines().nth(2).unwrap().split('┃').nth(1).unwrap().trim(), "…", "{tree}");
    let both = open(include_str!("../../samples/size-explosion.lam"), 80, 24)
        .keys(":vs knv-shared⏎G")
        .text();
    assert_eq!(both.lines().next().unwrap().matches("β 12").count(), 2, "{both}");
}

#[test]
fn eval_is_named_in_the_header() {
    assert!(open(FIRST_STEPS, 80, 24).keys(":eval a⏎").text().starts_with(" eval in first-steps"));
}

#[derive(Clone, Debug)]
enum Gesture {
    Keys(String),
    Mouse(MouseEventKind, u16, u16),
    Resize(u16, u16),
}

fn gestures() -> impl Strategy<Value = Gesture> {
    let left = MouseButton::Left;
    let buttons =
        vec![MouseEventKind::Down(left), MouseEventKind::Drag(left), MouseEventKind::ScrollDown];
    let lines = &[":vs kn⏎", ":vs off⏎", ":check⏎", ":p stack⏎", ":nonsense⏎", ":b beta⏎"][..];
    prop_oneof![
        12 => "[ -~→←↑↓⏎⇥⎋]|[→↓⏎⇥⎋\\]]".prop_map(Gesture::Keys),
        1 => prop::sample::select(lines).prop_map(|line| Gesture::Keys(line.into())),
        2 => (prop::sample::select(buttons), 0..100_u16, 0..40_u16).prop_map(|(kind, x, y)| Gesture::Mouse(kind, x, y)),
        1 => (1..170_u16, 1..50_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
        1 => (1..12_u16, 1..9_u16).prop_map(|(width, height)| Gesture::Resize(width, height)),
    ]
}

#[test]
fn a_machine_from_a_file_has_a_row_for_each_frame_and_hints_at_what_it_offers() {
    let mut app = open("(λa b c d e f. a) p q r s t u", 120, 40);
    assert!(app.text().contains("p calls"));
    assert!(!app.keys(":machine secd⏎").text().contains("p calls"));
    assert!(app.keys(":machine kn-figure⏎7g").text().contains("p calls"));
    while app.pane_states.active != Pane::Stack {
        app.keys("⇥");
    }
    assert_eq!(app.keys("↓↓o").step(), 4);
}

proptest! {
    #![proptest_config(crate::testing::seeded(120))]

    #[test]
    fn random_gestures_at_random_sizes_leave_the_screen_working(gestures in prop::collection::vec(gestures(), 60), machine in prop::option::of(0..SHIPPED.len())) {
        let mut app = open(include_str!("../../samples/church.lam"), 80, 24);
        app.keys(&format!(":machine {}⏎", machine.map_or("knv", |machine| SHIPPED[machine].name)));
        for gesture in gestures {
            match gesture {
                Gesture::Keys(keys) => drop(app.keys(&keys)),
                Gesture::Mouse(kind, x, y) => drop(app.mouse(kind, x, y)),
                Gesture::Resize(width, height) => app.handle(Event::Resize(width, height), &mut Unattended),
            }
            prop_assert_eq!(app.buffer().area, app.screen);
        }
        app.handle(Event::Resize(80, 24), &mut Unattended);
        prop_assert!(app.keys("⎋⎋⎋g").text().contains("step 0"));
    }
}

#[test]
fn the_reference_lists_every_key() {
    let reference = include_str!("../../docs/debugger.md");
    for key in BINDINGS.iter().flat_map(|binding| binding.keys) {
        assert!(reference.contains(&format!("`{key}`")), "{key}");
    }
}

#[test]
fn the_end_of_one_run_tells_that_the_other_has_none() {
    let screen =
        open_on("normal", "import prelude; K I Ω", 80, 24).keys(":vs applicative⏎G").text();
    assert!(screen.contains("Applicative order never ends"), "{screen}");
}

#[test]
fn a_step_of_a_semantics_shows_in_the_term() {
    let screen = open_on("applicative", "import prelude; K I Ω", 80, 24).keys("→").text();
    assert!(screen.contains("┃ (λy. I) "), "{screen}");
}

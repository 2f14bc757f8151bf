use proptest::prelude::*;

use super::commands::{COMMANDS, Command, CommandInfo, EXAMPLES, Stop, parse};
use super::{Debugger, Settings};
use crate::decode::Folding;
use crate::machine::RuleId;
use crate::syntax::{Input, Source};
use crate::term::Notation;
use crate::testing::{
    Impatient, built_in_setups, debugger, debugger_with, is_fit_to_show, mutated, seeded, setups,
    start_on, steps, terms,
};
use crate::view::{Detail, Role, Scene, schema_text};

const DEMO: &str = "λz. (λx. x z) (λy. y)";

#[test]
fn a_breakpoint_on_beta_stops_with_the_redex_in_view() {
    let mut debugger = debugger(DEMO);
    assert_eq!(debugger.obey("b rule 6; c").stop, Some(Stop::Breakpoint));
    let printed = ["term", "focus", "context", "stack", "env"]
        .map(|part| debugger.obey(&format!("p {part}")).output.unwrap());
    assert_eq!(
        printed,
        [DEMO, "λx. x z", "λz. □ (λy. y)", "0  □ [λy. y]\n1  λz. □", "0  z ↦ V(1) = z"]
    );
}

#[test]
fn only_continue_and_play_stop_at_breakpoints() {
    let mut debugger = debugger(DEMO);
    assert_eq!(debugger.step_after("break step 3; step 5"), 5);
    assert_eq!(debugger.step_after("goto start; beta"), 7);
    assert_eq!(debugger.step_after("rc"), 3);
    assert_eq!(debugger.step_after("goto start; play"), 3);
    assert_eq!(debugger.step_after("disable 1; goto 0; c"), 18);
    assert_eq!(debugger.step_after("enable 1; rc"), 3);
    assert_eq!(debugger.obey("info breakpoints").output.unwrap(), " 1  on   step 3  (3 hits)");
}

#[test]
fn a_move_with_no_target_stops_at_the_edge() {
    let mut debugger = debugger(DEMO);
    for (line, stop) in [
        ("step 18", None),
        ("step", Some(Stop::End)),
        ("rb 3", Some(Stop::Start)),
        ("beta 3", Some(Stop::End)),
    ] {
        assert_eq!(debugger.obey(line).stop, stop, "{line}");
    }
    assert_eq!(debugger.obey("break step 18; goto 0; c").stop, Some(Stop::Breakpoint));
    let mut limited = debugger_with(Settings { limits: steps(5), ..Settings::default() }, DEMO);
    assert_eq!((limited.obey("c").stop, limited.cursor.now().step), (Some(Stop::Limit), 5));
}

#[test]
fn a_bad_command_says_why_and_costs_nothing() {
    let mut debugger = debugger(DEMO);
    debugger.obey("break beta; continue");
    for (line, cause) in [
        ("contineu", "did you mean `continue`"),
        ("break rule 15", "rules 0 to 14"),
        ("break 6", "`rule 6`, `step 6` or `line 6`"),
        ("step many", "not a count"),
        ("step 1 2", "one word too many"),
        ("delete 2", "no breakpoint 2"),
        ("print everything", "no variable or definition"),
        ("term 2", "has 1 term"),
    ] {
        let message = debugger.try_line(line).unwrap_err().to_string();
        assert!(message.contains(cause), "{line}: {message}");
    }
    assert_eq!((debugger.cursor.now().step, debugger.step_after("c")), (7, 13));
}

#[test]
fn a_binder_has_one_name_in_every_part() {
    let mut debugger = debugger("λx. (λy x. y (x x)) x");
    debugger.obey("break rule 7; continue");
    let printed = ["term", "focus", "context", "stack"]
        .map(|part| debugger.obey(&format!("p {part}")).output.unwrap());
    assert_eq!(
        printed,
        ["λx x1. x (x1 x1)", "x1", "λx x1. x (□ x1)", "0  □ x1\n1  [x] □\n2  λx1. □\n3  λx. □"]
    );
}

#[test]
fn the_annotated_decompositions_are_those_of_the_papers_example() {
    let mut debugger = debugger("λx. x x");
    let decompositions = (7..=11).map(|step| {
        debugger.obey(&format!("goto {step}"));
        let detail = Detail::folded(9);
        Scene::new(debugger.cursor.run(), None, Notation::DeBruijn, detail)
            .inside_out(9, detail)
            .to_string()
    });
    let expected = ["{0}w :: □ 0", "{0 0}w", "{0}w :: {0}w □", "{0}n :: {0}w □", "{0}w :: □ {0}n"];
    assert_eq!(decompositions.collect::<Vec<_>>(), expected.map(|top| format!("{top} :: λ□ :: •")));
}

#[test]
fn switching_machines_keeps_a_breakpoint_on_beta_and_reties_recursion() {
    let mut debugger = debugger("r = λx. r\nr");
    debugger.obey("break rule 6; break rule 14; machine kn; continue");
    assert_eq!(debugger.cursor.now().next_rule, Some(RuleId(2)));
    assert!(debugger.obey("p term").output.unwrap().starts_with("(λf. (λx. x x) (λx. f (x x)))"));
    assert!(debugger.try_line("machine kn:ll").is_err());
}

#[test]
fn a_second_run_waits_through_silent_steps_and_can_take_the_lead() {
    let mut debugger = debugger(DEMO);
    let steps =
        ["vs kn", "beta", "step", "step", "beta", "swap", "goto end", "goto start"].map(|line| {
            (debugger.step_after(line), debugger.second.as_ref().unwrap().cursor.now().step)
        });
    assert_eq!(steps, [(0, 0), (7, 3), (8, 4), (9, 4), (13, 6), (6, 13), (13, 18), (0, 0)]);
}

#[test]
fn the_check_switch_passes_a_sound_run_and_gives_up_on_a_huge_term() {
    assert_eq!(
        debugger("3 2").obey("check; continue; reverse-step; goto end").stop,
        Some(Stop::End)
    );
    let mut exploding = debugger("λx. 30 (λy. y y) x");
    assert_eq!(
        (exploding.obey("check on; step 1e4").stop, exploding.checking),
        (Some(Stop::Check), false)
    );
}

#[test]
fn the_reference_lists_every_command() {
    let reference = include_str!("../../docs/debugger.md");
    for info in COMMANDS {
        assert!(reference.contains(&format!("`{}", info.name)), "{}", info.name);
    }
}

#[test]
fn marks_and_undo_retrace_jumps_but_not_single_steps() {
    let mut debugger = debugger(DEMO);
    let steps = ["beta; mark redex", "step", "goto end", "goto redex", "undo", "undo", "undo"]
        .map(|line| debugger.step_after(line));
    assert_eq!(steps, [7, 8, 18, 7, 18, 8, 0]);
    assert!(debugger.try_line("undo").is_err() && debugger.try_line("mark end").is_err());
}

#[test]
fn a_hit_count_lets_so_many_hits_pass() {
    assert_eq!(debugger(DEMO).step_after("break beta after 1; continue"), 13);
}

#[test]
fn a_proven_loop_stops_a_run_and_can_be_walked_into() {
    let mut debugger = debugger(include_str!("../../samples/y-combinator.lam"));
    let reply = debugger.obey("continue");
    let loop_report = reply.output.unwrap();
    assert_eq!(reply.stop, Some(Stop::Loop));
    assert!(loop_report.contains("t.lam:4:") && loop_report.contains("Use Z"), "{loop_report}");
    let proof = debugger.cursor.history.proof().unwrap();
    let steps = ["goto loop", "goto loop", "step 1000"].map(|line| debugger.step_after(line));
    assert_eq!(steps, [proof.first, proof.second, proof.second + 1000]);
    assert_eq!(debugger.obey("eval Z countdown 3; continue").stop, Some(Stop::End));
}

#[test]
fn a_cell_shows_what_it_held_at_that_step() {
    let mut debugger = debugger("(λx. f x x) ((λy. y) a)");
    debugger.obey("machine rknl; goto end");
    let mut cell_at = |step| {
        let store = debugger.obey(&format!("goto {step}; print store")).output.unwrap();
        store.lines().find(|line| line.starts_with("ℓ3 ")).map(String::from)
    };
    let expected = [
        "ℓ3 ↦ [(λy. y) a]  thunk",
        "ℓ3 ↦ [(λy. y) a]  pending",
        "ℓ3 ↦ {a}n  written",
        "ℓ3 ↦ {a}n  reused",
    ];
    assert_eq!([4, 9, 16, 19].map(&mut cell_at), expected.map(|row| Some(row.into())));
    assert_eq!((cell_at(3), debugger.step_after("goto 19; origin cell 3")), (None, 15));
}

#[test]
fn a_binder_has_one_name_however_little_is_shown() {
    let mut debugger = debugger("(λx.λy.x y) y");
    assert_eq!(debugger.obey("goto 17; print prefix").output.unwrap(), "λy1. □ y1");
    let mut deep = crate::testing::debugger("(λx y. f (g (g (g (g x))))) y");
    for step in ["beta; step", "step 3"] {
        deep.obey(step);
        let scene = Scene::new(deep.cursor.run(), None, Notation::Named, Detail::folded(9));
        let text = scene.term().to_string();
        assert!(text.starts_with("λy1. ") && text.contains('…'), "{text}");
    }
}

#[test]
fn after_eval_the_files_terms_are_still_there() {
    let mut debugger = debugger("a; b");
    let terms = ["term 2; eval c", "term 1", "term 3", "term 2; eval d; reload"]
        .map(|lines| debugger.obey(&format!("{lines}; print term")).output.unwrap());
    assert_eq!(terms, ["c", "a", "c", "b"]);
    assert_eq!(debugger.obey("eval S K K; import prelude; c; print term").output.unwrap(), "λx. x");
}

#[test]
fn breakpoints_follow_their_lines_and_marks_stay_or_are_accounted_for() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.lam");
    let write = |text| std::fs::write(&path, text).unwrap();
    write("id x = x\nk a b = a\nk (id y)");
    let input = Input { files: vec![Source::open(&path).unwrap()], ..Input::default() };
    let mut debugger = Debugger::open(input, Settings::default()).unwrap();
    let step = debugger.step_after("break line 2; continue; mark here");
    write("-- new\n\nid x = x\n-- the constant\nk a  b = a\nk (id y)");
    assert!(debugger.obey("reload").note.unwrap().contains("Breakpoint 1 is now on line 5."));
    assert_eq!(
        ["continue", "goto start; goto here"].map(|lines| debugger.step_after(lines)),
        [step; 2]
    );
    debugger.obey("break def k");
    write("y");
    let note = debugger.obey("reload").note.unwrap();
    assert!(note.contains("marks are gone: here") && note.contains("2 cannot stop"), "{note}");
}

#[test]
fn print_env_is_whole_up_to_its_limit() {
    let mut debugger = debugger(&format!("(λx. x) (λv. {})", "v ".repeat(5000)));
    assert!(!debugger.obey("beta; step; print env").output.unwrap().contains('…'));
}

#[test]
fn every_example_of_the_help_is_a_command() {
    EXAMPLES.iter().for_each(|(line, _)| drop(parse(line).unwrap()));
    assert!(debugger(DEMO).obey("help break").output.unwrap().contains("break fact if n < 2"));
}

fn command_lines() -> Vec<String> {
    let filled = |info: &CommandInfo| {
        let choices = info.arguments.split('|').map(|choice| choice.replace(['[', ']'], ""));
        choices
            .map(|choice| {
                format!("{} {}", info.name, choice.replace("NAME", "kn").replace('N', "2"))
            })
            .collect::<Vec<_>>()
    };
    COMMANDS.iter().flat_map(filled).collect()
}

/// A random line may name any file, so such a command must not be run.
fn names_a_file(command: &Command) -> bool {
    matches!(
        command,
        Command::Save(_)
            | Command::SaveAndQuit(Some(_))
            | Command::Export(..)
            | Command::PrintToFile(..)
            | Command::Screenshot(..)
            | Command::Import(Some(_))
    )
}

#[test]
fn a_second_run_stays_if_opening_another_is_called_off() {
    let mut debugger = debugger("9 2 (λx. x) y");
    debugger.obey("vs kn; goto 3000");
    let place = |debugger: &Debugger| {
        debugger
            .second
            .as_ref()
            .map(|second| (second.cursor.setup.to_string(), second.cursor.run().step()))
    };
    let before = place(&debugger);
    assert!(debugger.execute(parse("vs rknl").unwrap(), &mut Impatient(0)).is_err());
    assert!(before.is_some() && place(&debugger) == before);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_command_works_or_fails_cleanly_and_in_place(
        lines in prop::collection::vec(prop_oneof![mutated(command_lines()), prop::sample::select(command_lines())], 20),
    ) {
        let mut debugger = debugger_with(Settings { limits: steps(300), ..Settings::default() }, "K a b = a\nK 2 2 2; K");
        for line in lines.iter().filter(|line| !parse(line).is_ok_and(|command| names_a_file(&command))) {
            let before = debugger.cursor.now();
            if let Err(error) = debugger.try_line(line) {
                prop_assert!(is_fit_to_show(&error) && debugger.cursor.now() == before, "{line}: {error}");
            }
        }
    }
}

proptest! {
#![proptest_config(seeded(150))]

#[test]
fn each_metavariable_of_the_next_rule_is_matched(source in terms(), setup in built_in_setups()) {
    let mut run = start_on(&setup, &format!("λx y z x1. {source}"));
    while let Some(rule) = run.next_rule().filter(|_| run.step() < 120) {
        let segments = Scene::new(&run, Some(rule), Notation::Named, Detail::folded(1)).configuration(Detail::folded(9));
        let named: String = segments.iter().filter_map(|segment| segment.metavariable.as_deref()).collect();
        let schema = schema_text(&run.description.rule(rule).from);
        let mut wanted = schema.0.iter().filter(|piece| piece.role != Role::Text);
        // On KN an unknown stands in the environment by itself, and not in a closure.
        let is_an_unknown = setup.to_string() == "kn" && rule == RuleId(4);
        prop_assert!(is_an_unknown || wanted.all(|piece| named.contains(&*piece.text)), "{schema}: {named}");
        run.advance(run.step() + 1, None);
    }
}

#[test]
fn the_contractum_shown_is_the_next_focus(source in terms(), setup in setups()) {
    // A semantics has gone on to its next redex by then.
    prop_assume!(setup.description().offers.terms && !setup.description().offers.reductions);
    let (mut run, whole) = (start_on(&setup, &source), Detail { nodes: 5000, folding: Folding::Unfolded });
    while let Some(rule) = run.next_rule().filter(|_| run.step() < 60) {
        let scene = Scene::new(&run, Some(rule), Notation::DeBruijn, whole);
        prop_assert!(!scene.sentence(whole).to_string().contains('?'));
        let contractum = scene.contractum(whole).map(|text| text.to_string());
        run.advance(run.step() + 1, None);
        let focus = Scene::new(&run, None, Notation::DeBruijn, whole).focus(whole).to_string();
        prop_assert_eq!(contractum, (rule == run.description.beta()).then_some(focus));
    }
}

}

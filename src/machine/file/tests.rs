use proptest::prelude::*;

use super::shipped::SHIPPED;
use crate::debugger::Stop;
use crate::decode::{Decoder, tree_size};
use crate::history::History;
use crate::machine::limits::{End, Limits, Unattended};
use crate::machine::registry::{KnownMachine, Setup};
use crate::machine::rule::RuleId;
use crate::machine::run::Run;
use crate::semantics::{Claim, SearchOutcome, search_for_failure};
use crate::syntax::Source;
use crate::term::{Notation, Token};
use crate::testing::{
    debugger, finish, indices, is_fit_to_show, mutated, seeded, setup, start, start_on, terms,
};
use crate::view::{Detail, Scene, rules_report};

fn from_text(text: &str) -> Result<Setup, String> {
    let machine = KnownMachine::from_source("m", "", &Source::new("m.machine", text));
    machine.map(|machine| Setup { machine, ..Setup::default() }).map_err(|error| error.to_string())
}

fn text_of(name: &str) -> &'static str {
    SHIPPED.iter().find(|shipped| shipped.name == name).unwrap().text
}

fn search(setup: Setup, nodes: usize) -> SearchOutcome {
    search_for_failure(setup, nodes, Limits::default(), &mut Unattended).unwrap()
}

#[test]
fn every_shipped_machine_passes_the_search_and_uses_its_rules() {
    assert_eq!(Setup::shipped().count(), std::fs::read_dir("samples/machines").unwrap().count());
    for setup in Setup::shipped() {
        let SearchOutcome { terms, unused, failure } = search(setup, 9);
        assert!(terms == 2622 && failure.is_none() && setup.warnings().is_empty(), "{setup}");
        assert_eq!(
            unused,
            if setup.machine.name == "cek-callcc" { &[RuleId(6), RuleId(7)][..] } else { &[] }
        );
    }
    let mut escape = start_on(setup("cek-callcc"), "2 (callcc (λk. 5 (k 3)))");
    assert_eq!(finish(&mut escape, 100), End::Weak);
    assert_eq!(
        (indices(&escape), &escape.rule_counts()[6..8]),
        (indices(&start("λx. 3 (3 x)")), &[1, 1][..])
    );
}

#[test]
fn the_search_finds_the_smallest_term_that_shows_a_slip() {
    for (machine, right, wrong, term) in [
        ("knv-figure", "{□ T", "□ T", "λx. x x"),
        ("knv-figure", "m−n", "n−1", "λx. λy. y"),
        ("cek", "knv:ll", "knv:rr", "(λx. x) (λx. x) ((λx. x) (λx. x))"),
        ("secd", "⟨W :: S, E, C, D⟩", "⟨S, E, C, D⟩", "(λx. x) (λx. x)"),
    ] {
        let text = text_of(machine).replace(right, wrong);
        let text = if right.starts_with('{') { text.replace("}n", "") } else { text };
        let failure = search(from_text(&text).unwrap(), 11).failure.unwrap();
        assert!(
            failure.term == term || machine == "cek" && failure.claim == Claim::Reduction,
            "{}",
            failure.term
        );
    }
}

#[test]
fn the_built_in_rule_tables_are_those_of_their_files() {
    // The paper's figures leave out the annotation and, for KN, the modes' tags.
    let plain = |side: &str| {
        side.replace("}n", "").replace('{', "").trim_end_matches(['E', 'C', 'S']).to_owned()
    };
    for name in ["knv", "kn"] {
        let [built_in, file] = [name, &format!("{name}-figure")].map(|name| {
            let run = start_on(setup(name), "x");
            run.description
                .rules
                .iter()
                .map(|rule| (rule.title, plain(rule.from), plain(rule.to)))
                .collect::<Vec<_>>()
        });
        assert_eq!(built_in, file);
    }
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    for (right, wrong, message) in [
        ("⟨S, E(x)⟩C", "⟨J, E(x)⟩C", ":13:40: the left side does not bind `J`"),
        ("⟨T₁ T₂, E, S⟩E →", "⟨T T, E, S⟩E →", ":15:29: `T` is bound twice"),
        ("⟨•, W⟩C", "⟨•, W⟩X", ":18:26: no `mode` line"),
        ("⟨•, W⟩C", "⟨W⟩C", ":18:26: this has 1 register"),
        ("W :: E", "ap(ap)", "`ap` has 0 arguments here, and 1 elsewhere"),
        ("T → ⟨T, •, •⟩E", "⟨T, E, S⟩E → T", "no rule loads"),
        ("beta 5", "beta 9", ":6:6: there is no rule 9"),
        ("beta 5", "betta 5", "did you mean `beta`?"),
        ("knv:ll:weak", "cek", ":5:12: `cek` is itself a file"),
        ("result:", "result", "has no `:`"),
        ("[λT, E]⟩C", "[λT, E⟩C", ":14:50: expected `]`"),
    ] {
        let error = from_text(&text_of("cek").replace(right, wrong)).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
    for (right, wrong, warning) in [
        ("beta 5", "", "no `beta` line"),
        ("⟨term, env, stack⟩E", "⟨control, env, kont⟩E", ":9:6: this mode stands for no term"),
        ("⟨•, W⟩C", "⟨halt, W⟩C", "is no `::` list"),
        ("W □ :: S⟩E", "fn(W) :: S⟩E", "builds `fn`, which no"),
    ] {
        let warnings = from_text(&text_of("cek").replace(right, wrong)).unwrap().warnings();
        assert!(warnings.iter().any(|each| each.contains(warning)), "{warnings:?}");
    }
    let hidden = from_text(&format!("{}7 again: ⟨0, E, S⟩E → E", text_of("cek"))).unwrap();
    assert_eq!(
        hidden.warnings(),
        ["m.machine:19:3: rule 7 never fires, because the rules above it match all that it does"]
    );
}

#[test]
fn a_stuck_machine_tells_where_each_rule_fails() {
    let mut debugger = debugger("(λx. x) y");
    assert_eq!(debugger.obey("machine cek; c").stop, Some(Stop::Stuck));
    let report = debugger.obey("info rules").output.unwrap();
    assert!(
        report.contains(
            "rule 1, read the variable: term has the free variable y where it needs the number x"
        ),
        "{report}"
    );
    assert_eq!(debugger.step_after("origin frame 0"), 3);
    let mut short = start_on(from_text(&text_of("cek").replace("W :: E", "E")).unwrap(), "1 1 1");
    assert_eq!(finish(&mut short, 100), End::Stuck);
    assert!(rules_report(&short, Notation::Named).contains("matches, but E(x) finds no entry"));
}

#[test]
fn own_constructors_decode_by_their_lines() {
    let own = text_of("cek").replace("□ [T₂, E]", "arg(T₂, E)").replace("□ [T, E]", "arg(T, E)");
    let setup = from_text(&format!("{own}decode arg(T, E) = □ [T, E]")).unwrap();
    assert!(search(setup, 7).failure.is_none());
    assert_eq!(search(from_text(&own).unwrap(), 7).failure.unwrap().claim, Claim::Silence);
}

#[test]
fn cycles_and_endless_decodings_are_shown_elided() {
    for (rules, shown) in [
        ("0 a: T → ℓ, ℓ ↦ ℓ", "(?)"),
        ("0 a: T → ℓ, ℓ ↦ T ℓ", "…"),
        ("0 a: T → up(T)\ndecode up(T) = up(up(T))", "(?)"),
        ("0 a: T → up(T)\ndecode up(T) = T up(T)", "…"),
        ("0 a: T → λV(7) 3", "(?) (?)"),
    ] {
        let mut run = start_on(from_text(rules).unwrap(), "f");
        assert_eq!(finish(&mut run, 9), End::Weak);
        let term = Scene::new(&run, None, Notation::Named, Detail::folded(20)).term().to_string();
        assert!(term.contains(shown), "{rules}: {term}");
        assert_eq!(
            tree_size(&run, Limits { bytes: 1 << 24, ..Limits::default() }).is_err(),
            shown == "…"
        );
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_built_in_machines_follow_their_files(source in terms(), name in prop::sample::select(&["knv", "kn"][..])) {
        let mut runs = [name, &format!("{name}-figure")].map(|name| start_on(setup(name), &source));
        for step in 1..200 {
            let [built_in, file] = runs.each_mut().map(|run| {
                let term = Decoder::of(run).term().take(500).map(|token| Some(token).filter(|token| !matches!(token, Token::Lam(_)))).collect::<Vec<_>>();
                let seen = (term, run.next_rule(), run.state.stack.depth(), run.state.level());
                run.advance(step, None);
                seen
            });
            prop_assert_eq!(built_in, file);
        }
    }

    #[test]
    fn any_step_of_a_file_machine_is_the_same_by_any_way(machine in 0..SHIPPED.len(), steps in prop::collection::vec(0..1500_u64, 1..8)) {
        let (name, source) = (SHIPPED[machine].name, "3 3 (λp. p (λa b. b) (λa b. a)) (λa b. a)");
        let mut history = History::new(start_on(setup(name), source), Limits::default());
        let registers = |run: &Run| (Scene::new(run, None, Notation::Named, Detail::folded(200)).configuration_text(Detail::folded(200)), run.state.stack.depth());
        for step in steps {
            history.seek(step, &mut Unattended).unwrap();
            let mut straight = start_on(setup(name), source);
            finish(&mut straight, step);
            prop_assert_eq!(registers(history.run()), registers(&straight));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_text_is_a_machine_that_runs_or_a_clean_error(text in mutated(SHIPPED.iter().map(|shipped| shipped.text.lines().filter(|line| !line.starts_with("--")).collect::<Vec<_>>().join("\n")).collect())) {
        match from_text(&text) {
            Err(error) => prop_assert!(is_fit_to_show(error)),
            Ok(setup) => {
                let mut run = start_on(setup, "2 2 (λx. x)");
                finish(&mut run, 300);
                prop_assert!(is_fit_to_show(rules_report(&run, Notation::Named)));
            }
        }
    }
}

use proptest::prelude::*;

use crate::machine::{Run, Setup};
use crate::syntax::input::{Dialect, Input, Recursion, Syntax};
use crate::syntax::program::{Entry, Program};
use crate::syntax::source::Source;
use crate::term::Notation;
use crate::testing::{indices, is_fit_to_show, mutated, seeded, show, start, terms};

fn read_with(text: &str, dialect: Dialect) -> Result<(Vec<String>, String), String> {
    let input = Input { dialect, ..Input::of_text("t.lam", text) };
    let program = Program::read(&input, Recursion::ByValue).map_err(|error| error.to_string())?;
    let term = |entry: &Entry| indices(&Run::new(Setup::default(), &program.terms, entry.term));
    Ok((program.entries.iter().map(term).collect(), program.notes.join("\n")))
}

fn read(text: &str) -> Result<(Vec<String>, String), String> {
    read_with(text, Dialect { prelude: true, ..Dialect::default() })
}

/// A text, the same in our language, and a part of its note.
const FOREIGN: &[(&str, &str, &str)] = &[
    ("pred $ λx. succ $ pred x", "pred (λx. succ (pred x))", "1:6: `$`"),
    (r"(\lambda n. \text{succ}\ n)\ \mathbf{2}", "(λn. succ n) 2", "1:13: LaTeX"),
    (
        "$\\mathrm{id}_1' \\equiv \\lambda\\alpha. \\alpha$\n$\\operatorname{id}_{1}'\\,a$",
        "(λx. x) a",
        "1:2: LaTeX",
    ),
    (r"let rec f = \x. x in f a", "let f = λx. x in f a", "1:5: this word"),
    ("let rec f x = f x\nlet g = let y = f in y\ng", "f x = f x; let y = f in y", "1:1: this word"),
    ("def t f x = f x\nval main = t t", "t f x = f x; t t", "1:1: this word"),
    (
        "#lang racket\n(require x/y) #| (a |#\n(define (do-it f x)\n(f x)) ; c\n(define k(λ (a b) a))\nk k [do-it k]",
        "K; K; (λf x. f x) K",
        "Scheme",
    ),
    ("#lang racket\n(foo a\n  (lambda (x) x))", "foo a (λx. x)", "Scheme"),
    ("(define (id x) x)\nid; one\nid", "I; I", "Scheme"),
    ("((lambda (x) (x x)) (lambda (y) y))", "(λx. x x) (λy. y)", "1:3: this is read as Scheme"),
    (
        "let i = \\x -> x\neval a-b :\ni y\n=n*:s> y -- eval c :\nlet j = i conf d: j =b> i",
        "I y; I",
        "2:1: this is read as Elsa",
    ),
    ("is-0 = \\n->n a--b\nis-0", "λn. n a", "1:3: a hyphen"),
    (";; Twice, of course!\nmain = 2 2 ; four = 4", "2 2", "1:1: `;`"),
    ("; booleans\nt = K; f = K t", "K K", "1:1: `;`"),
    (r"\[ \lambda x. x \]", "I", "1:1: LaTeX"),
    ("s = \\a b. b\na;\ns x;", "(λa b. b a) x", "2:1: this line"),
    ("y/;\nlambda x. x\ny;", "λx. x y", "1:1: this is read as in TAPL"),
    ("[λx. x] [y (z)]", "I (y z)", "1:1: square"),
];

#[test]
fn a_habit_is_read_as_it_was_meant_and_noted() {
    for (foreign, ours, note) in FOREIGN {
        let (terms, notes) = read(foreign).unwrap();
        assert_eq!(terms, read(ours).unwrap().0, "{foreign}");
        assert!(notes.contains(note), "{foreign}: {notes}");
    }
}

#[test]
fn a_look_alike_keeps_its_meaning() {
    let plain = Dialect { syntax: Some(Syntax::Named), ..Dialect::default() };
    for text in [
        "val x = x x\nval a",
        "let rec f = f in rec a",
        "k = \\x. x\n; i = k\n; k i",
        "$f$ $x$",
        "f $x$ y",
        r"$\foo. foo$",
        r"\lambda x. \yy. yy",
        "define x = x\n(define a)",
        "f a ; g b",
        "a = x\nb;",
        "t f x = f (f x)\nt f x;",
        "i = \\x. x\n(\\x. x) x;",
        "i = \\x. x\ni x;\ni;",
        "-- a-b [c] eval x :\nx",
    ] {
        assert_eq!(
            read_with(text, Dialect::default()).unwrap().0,
            read_with(text, plain).unwrap().0,
            "{text}"
        );
    }
}

#[test]
fn doubt_is_a_warning_with_a_place() {
    for (text, warning) in [
        ("f 0 = 1\nf n = n\nf 3", "2:1: this replaces"),
        ("f 0 = 1\nf 3", "1:1: `0` is only"),
        ("S K K = I", "knv-tui conv"),
        ("main = succ 1\nsucc n = n", "1:8: this `succ` is not"),
        ("let n = 1 in let n = succ n in n", "1:18: this `n` is recursive"),
        ("n = 1\nn = succ n", "2:1: this `n` is recursive"),
        ("plus #2 #3", "1:6: `#`"),
        ("#define TWO 2\nK", "1:1: `#`"),
        ("main = K\n2", "1:1: `main` does not run"),
        ("def id x = x", "--from keywords"),
        ("zero = 0 ; the number", "--from semicolon-comments"),
        ("(λxy.xy)y", "--letters"),
        ("i = K\n;i = S\ni", "2:1: this may not mean"),
        ("fun id x = x; id a", "defines `fun`"),
        ("k = K\nk a b = a", "2:1: this replaces"),
    ] {
        let (_, notes) = read(text).unwrap();
        assert!(notes.contains(warning), "{text}: {notes}");
    }
    let quiet = [
        "f n = f (pred n)\nones = cons 1 ones\nk _ _ = K",
        "main = K\nmain 1 #1. first",
        "succ n = succ n",
    ];
    assert_eq!(quiet.map(|text| read(text).unwrap().1), ["", "", ""]);
    for sample in crate::samples::SAMPLES {
        let (_, notes) = read_with(&sample.source().text, Dialect::default()).unwrap();
        assert!(!notes.contains("t.lam:"), "{notes}");
    }
}

#[test]
fn what_would_be_misread_is_refused() {
    for (text, cause) in [
        (r"\lambda x. \frobnicate{x} y", "`\\frobnicate` is no LaTeX command"),
        (r"\lambda x. x \circ x", "`\\circ` is no LaTeX command"),
        ("2³ f x", "no powers"),
        ("λm n. m-n", "`m-n` is not defined"),
        ("[a b)", "other kind"),
        ("(define (f x) (+ x 1))", "`+` is not read"),
        ("(lambda (x) x x)", "a second"),
        ("(lambda () x)", "one or more names"),
        ("λ0 1", "fit neither"),
        ("a = λx. x; b = (a", "never closed"),
    ] {
        assert!(read(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", read(text));
    }
    // λλλ2 0 (1 0), which is S.
    let packed = Source::read("s", &[0b0000_0001, 0b0111_1010, 0b0111_0100][..]).unwrap();
    let refusal =
        Program::read(&Input { files: vec![packed], ..Input::default() }, Recursion::ByValue);
    assert!(refusal.unwrap_err().to_string().contains("packed"));
}

#[test]
fn letters_leave_defined_names_whole_in_our_own_syntax_too() {
    let dialect =
        Dialect { letters: true, prelude: true, syntax: Some(Syntax::Named), ..Dialect::default() };
    assert_eq!(read_with("succ ab", dialect).unwrap().0, read("succ a b").unwrap().0);
}

#[test]
fn letters_leave_defined_names_whole() {
    for (text, ours) in [
        ("plus 2 3", "plus 2 3"),
        ("TRUE = \\ab.a\nTRUE pq", "K p q"),
        ("Txy = x\nTpq", "K p q"),
        ("\\fst.f(st)", "λf s t. f (s t)"),
    ] {
        let dialect = Dialect { letters: true, prelude: true, ..Dialect::default() };
        assert_eq!(read_with(text, dialect).unwrap().0, read(ours).unwrap().0, "{text}");
    }
}

/// Closed programs whose names, signs and line breaks are those that the habits look for.
fn coherent_programs() -> impl Strategy<Value = String> {
    let name = || {
        prop::sample::select(
            &["def", "val", "rec", "eval", "conf", "define", "text", "equiv", "x"][..],
        )
    };
    let end = prop::sample::select(&[";\n", "\n", " ; ", "\n; ", "\n;; ", " -- [a-b] $ x/;\n"][..]);
    let item = (0..7_usize, name(), name(), end).prop_map(|(shape, a, b, end)| {
        [
            format!("{a} {b} = {b}"),
            format!("({a} ({b}))"),
            format!("let {a} {b} = {b} in {a}"),
            format!("\\{a}. {b}"),
            format!("{a} {b}"),
            format!("${a} = \\{b}. {a}$"),
            format!("({a} {b} x)"),
        ][shape]
            .clone()
            + end
    });
    (prop::collection::vec(item, 1..6), any::<bool>()).prop_map(|(items, is_defined)| {
        let definitions = "def = λx. x; val = def; rec = def; eval = def; conf = def; define = def; text = def; equiv = def; x = def\n";
        format!("{}{}", if is_defined { definitions } else { "" }, items.concat())
    })
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_coherent_program_keeps_its_meaning(text in prop_oneof![coherent_programs(), terms()]) {
        let plain = read_with(&text, Dialect { syntax: Some(Syntax::Named), ..Dialect::default() });
        if let Ok((terms, notes)) = plain && (!notes.contains("free") && text.starts_with("def =") || !text.contains(['=', ';', '\n'])) {
            prop_assert_eq!(read_with(&text, Dialect::default()).unwrap().0, terms);
        }
    }

    #[test]
    fn any_foreign_text_is_a_program_or_a_clean_error(text in mutated(FOREIGN.iter().map(|(text, ..)| text.to_string()).collect()), letters: bool) {
        let outcome = read_with(&text, Dialect { letters, ..Dialect::default() });
        prop_assert!(outcome.map_or_else(is_fit_to_show, |(terms, _)| !terms.is_empty()));
    }

    #[test]
    fn latex_reads_back(shape in terms(), names in prop::collection::vec("[abAΑΩαοςε_'′?é語한ệ][a1_'′βü]{0,2}", 3)) {
        let source = format!("(λ{0} is-{1}. {0} is-{1} {2}) ({shape})", names[0], names[1], names[2]);
        for source in [source, names.join(" "), names[0].clone()] {
            let run = start(&source);
            prop_assert_eq!(show(&start(&show(&run, Notation::Latex)), Notation::Named), show(&run, Notation::Named));
        }
    }
}

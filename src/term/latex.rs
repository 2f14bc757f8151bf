//! Our notation in LaTeX's math mode. Whatever a name holds, it comes out as text.

use unicode_normalization::UnicodeNormalization;

const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

/// The capitals that look like Latin letters have no commands of their own.
const CAPITAL_GREEK: [&str; 25] = [
    "A",
    "B",
    "\\Gamma",
    "\\Delta",
    "E",
    "Z",
    "H",
    "\\Theta",
    "I",
    "K",
    "\\Lambda",
    "M",
    "N",
    "\\Xi",
    "O",
    "\\Pi",
    "P",
    "",
    "\\Sigma",
    "T",
    "\\Upsilon",
    "\\Phi",
    "X",
    "\\Psi",
    "\\Omega",
];

/// Needs `amssymb`. A name must not be cut between two calls.
pub(crate) fn math(text: &str) -> String {
    let is_in_name = |c: char| {
        c != 'λ'
            && (c.is_alphanumeric() || !c.is_ascii() && symbol(c).is_none() || "_'?".contains(c))
    };
    let (mut latex, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = match rest.find(|c| !is_in_name(c)) {
            Some(0) => {
                latex.push_str(symbol(first).unwrap_or("?"));
                first.len_utf8()
            }
            end => {
                let word = &rest[..end.unwrap_or(rest.len())];
                latex.push_str(&name(word));
                word.len()
            }
        };
        rest = &rest[length..];
    }
    latex
}

fn symbol(c: char) -> Option<&'static str> {
    Some(match c {
        'λ' => "\\lambda ",
        ' ' => "\\;",
        '□' => "\\Box ",
        '…' => "\\ldots ",
        '•' => "{\\bullet}",
        '{' => "\\{",
        '}' => "\\}",
        '⟨' => "\\langle ",
        '⟩' => "\\rangle ",
        '↦' => "{\\mapsto}",
        '#' => "\\#",
        '(' => "(",
        ')' => ")",
        '[' => "{[}",
        ']' => "{]}",
        '.' => ".",
        ',' => ",",
        ':' => "{:}",
        '=' => "{=}",
        '+' => "{+}",
        '▽' => "\\triangledown ",
        '△' => "\\vartriangle ",
        _ => return None,
    })
}

fn name(word: &str) -> String {
    let mut pieces: Vec<String> = Vec::new();
    for c in word.nfd() {
        let accent = match c {
            '\u{300}' => "grave",
            '\u{301}' => "acute",
            '\u{302}' => "hat",
            '\u{303}' => "tilde",
            '\u{308}' => "ddot",
            '\u{30c}' => "check",
            _ => "",
        };
        match pieces.last_mut().filter(|_| !accent.is_empty()) {
            Some(base) => *base = format!("\\{accent}{{{base}}}"),
            None => pieces.push(letter(c)),
        }
    }
    let is_plain = pieces.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit());
    if is_plain { pieces.concat() } else { format!("\\mathit{{{}}}", pieces.concat()) }
}

fn letter(c: char) -> String {
    match c {
        '_' => "\\_".into(),
        'ℓ' => "{\\ell}".into(),
        '\'' | '′' => "{}'".into(),
        'α'..='ω' => format!("{{\\{}}}", GREEK[c as usize - 'α' as usize]),
        'Α'..='Ω' => format!("{{{}}}", CAPITAL_GREEK[c as usize - 'Α' as usize]),
        ascii if ascii.is_ascii() => ascii.into(),
        // pdflatex has no font for the rest.
        other => format!("\\mathtt{{u{:04X}}}", u32::from(other)),
    }
}

#[cfg(test)]
mod tests {
    use super::math;

    #[test]
    fn names_stay_text() {
        assert_eq!(math("λx. x □"), r"\lambda x.\;x\;\Box ");
        assert_eq!(
            math("a_b' Ωα é 語"),
            r"\mathit{a\_b{}'}\;\mathit{{\Omega}{\alpha}}\;\acute{e}\;\mathtt{u8A9E}"
        );
        assert_eq!(math(r"\input{%}"), r"?\mathit{input}\{?\}");
    }
}

//! Guesses at what a mistyped word meant.

/// The candidate that is a slip of the hand away from `word`, if there is one.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_WORD: usize = 64;
    let slips = (word.chars().count() / 3).min(2);
    candidates
        .filter(|candidate| word.len().max(candidate.len()) <= LONGEST_WORD)
        .map(|candidate| (strsim::osa_distance(word, candidate), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min()
        .map(|(_, candidate)| candidate)
}

/// With a full stop, unless it ends in a guess.
pub(crate) fn sentence(words: &str) -> String {
    format!("{words}{}", if words.ends_with('?') { "" } else { "." })
}

//! One term of the reduction sequence, with the redex that is contracted next and the contractum of
//! the step before.

use super::scene::{Detail, Scene};
use super::styled_text::Text;
use crate::decode::{Around, Decoder, Sketch};
use crate::term::{Mark, Name, Token};

const FRAMES_REMEMBERED: usize = 512;
const NODES_OF_AN_OPENED_CONTRACTUM: usize = 24;

/// Where a β step left its contractum. Silent steps move the focus, but not this place in the term.
pub(crate) struct ContractumPlace {
    /// The frames from `height` up, outermost first.
    height: usize,
    frames: Vec<Option<Turn>>,
    /// The contractum, if it is an abstraction that later steps may fold to a name again.
    abstraction: Option<Sketch>,
}

/// The way into a frame's hole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Turn {
    Function,
    Argument,
    Body,
}

fn turns(decoder: Decoder, height: usize) -> impl Iterator<Item = Option<Turn>> {
    decoder.state.stack.frames_from(height).map(move |frame| match decoder.around(frame) {
        Around::Argument(_) => Some(Turn::Function),
        Around::Function(_) => Some(Turn::Argument),
        Around::Binder(_) => Some(Turn::Body),
        Around::Nothing => None,
    })
}

/// The position after the subterm that starts here.
fn end_of(tokens: &[Token], start: usize) -> usize {
    let mut due = 1;
    let closes = |token: &Token| {
        due = due + token.children() - 1;
        due == 0
    };
    tokens[start..].iter().position(closes).map_or(tokens.len(), |last| start + last + 1)
}

impl ContractumPlace {
    /// Takes the scene straight after a β step.
    pub fn of(scene: &Scene) -> Self {
        let (state, focus) = (scene.state(), scene.decoder.focus());
        let height = state.stack.depth().saturating_sub(FRAMES_REMEMBERED);
        let sketch =
            scene.sketch_of(focus, state.level(), Detail::folded(NODES_OF_AN_OPENED_CONTRACTUM));
        let is_abstraction =
            matches!(sketch.tokens[0], Token::Lam(_)) && !sketch.tokens.contains(&Token::Elided);
        Self {
            height,
            frames: turns(scene.decoder, height).collect(),
            abstraction: is_abstraction.then_some(sketch),
        }
    }

    /// Where it starts in a later sketch of the same term, if it is in sight.
    fn find_in(&self, sketch: &Sketch, decoder: Decoder) -> Option<usize> {
        let left_out =
            turns(decoder, self.height).take(sketch.frames_left_out.checked_sub(self.height)?);
        let mut path = self.frames.iter().flatten();
        for turn in left_out.flatten() {
            path.next().is_none_or(|own| *own == turn).then_some(())?;
        }
        let (tokens, mut at) = (&sketch.tokens, 0);
        for turn in path {
            let node = at
                + tokens[at..].iter().take_while(|token| matches!(token, Token::Mark(_))).count();
            at = match (tokens[node], turn) {
                (Token::App, Turn::Function) | (Token::Lam(_), Turn::Body) => node + 1,
                (Token::App, Turn::Argument) => end_of(tokens, node + 1),
                _ => break,
            };
        }
        Some(at)
    }
}

impl Scene<'_> {
    /// The whole term, with the redex marked as one piece if β is next.
    pub fn reduct(&self, last: Option<&ContractumPlace>) -> Text {
        let (mut sketch, focus) = (self.sketch().clone(), Token::Mark(Mark::Focus));
        if self.is_at_redex() && !sketch.tokens.contains(&Token::Mark(Mark::Redex)) {
            sketch
                .tokens
                .iter_mut()
                .filter(|token| **token == focus)
                .for_each(|token| *token = Token::Mark(Mark::Redex));
        }
        sketch.tokens.retain(|&token| token != focus);
        if let Some((last, start)) =
            last.and_then(|last| Some((last, last.find_in(&sketch, self.decoder)?)))
        {
            let place = start..end_of(&sketch.tokens, start);
            let shown = &sketch.tokens[place.clone()];
            let is_folded = !matches!(shown[0], Token::Lam(_) | Token::Elided)
                && !shown.contains(&Token::Mark(Mark::Redex));
            if let Some(mut opened) = last.abstraction.clone().filter(|_| is_folded) {
                let inside = opened.level.0.saturating_sub(sketch.level.0);
                opened.map_variables(|token, index, inner| {
                    if index.0 < inner + inside { Token::Var(index) } else { token }
                });
                sketch.tokens.splice(place, opened.tokens);
            }
            sketch.tokens.insert(start, Token::Mark(Mark::Contractum));
        }
        self.write_surrounded(&sketch)
    }

    /// The recursive function that the next β step only unrolls, if it does.
    pub fn unrolls(&self) -> Option<Name> {
        let mut from_mark =
            self.sketch().tokens.iter().skip_while(|token| !matches!(token, Token::Mark(_)));
        match (from_mark.next()?, from_mark.next()?) {
            (Token::Mark(Mark::Focus), &Token::Folded(name)) if self.is_at_redex() => Some(name),
            _ => None,
        }
    }
}

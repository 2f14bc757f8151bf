//! As much of a decoded term as a budget allows. The cost is that of what is shown.

use std::collections::HashSet;
use std::iter;

use super::capture::{NODES_FOR_NAMES, copy_renamings, has_clash, may_capture};
use super::decoder::{Around, Decoder, Part};
use super::elision::{Priority, merge_elisions};
use crate::term::{Index, Label, Level, Mark, Naming, Nesting, Token};

/// How deep a frame's own term is shown even at the rim of a sketch.
const LEAST_REACH: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sketch {
    pub tokens: Vec<Token>,
    /// The level at the sketch's root.
    pub level: Level,
    /// How many frames lie around the sketch and are not in it.
    pub frames_left_out: usize,
}

impl Sketch {
    /// A part from its root down, in at most `budget` tokens.
    pub fn of(decoder: Decoder, part: Part, level: Level, budget: usize) -> Self {
        best(decoder, budget, |priority, extent, budget| {
            let mut tokens = Vec::new();
            priority.draw(decoder.tokens(part, level), extent, &mut tokens, budget);
            Self { tokens, level, frames_left_out: 0 }
        })
    }

    /// The context with `centre` in its hole, from there outwards. `redex` marks the innermost
    /// frame as well.
    pub fn around(decoder: Decoder, centre: Part, redex: bool, budget: usize) -> Self {
        let inside = if centre == Part::Hole { 0 } else { decoder.frames_inside_name() };
        let height = decoder.state.stack.depth() - inside;
        let (centre, redex) =
            if inside > 0 { (Part::Context { height }, false) } else { (centre, redex) };
        best(decoder, budget, |priority, radius, budget| {
            Self::within(decoder, (centre, height), redex, (priority, radius), budget)
        })
    }

    fn within(
        decoder: Decoder,
        (centre, height): (Part, usize),
        redex: bool,
        (priority, radius): (Priority, u32),
        budget: usize,
    ) -> Self {
        let stack = &decoder.state.stack;
        let frames_left_out = height.saturating_sub(radius as usize);
        let shown = || {
            stack
                .frames_from(frames_left_out)
                .take(height - frames_left_out)
                .map(|frame| decoder.around(frame))
        };
        let binders = shown().filter(|surround| matches!(surround, Around::Binder(_))).count();
        let root = Level(decoder.state.level().0 - binders as u32);
        let mut tokens = Vec::new();
        let draw = |tokens: &mut Vec<Token>, part, level, distance: usize| {
            let reach = (radius - distance as u32).max(LEAST_REACH.min(radius));
            priority.draw(decoder.tokens(part, level).inside(root), reach, tokens, budget);
        };
        let mut level = root;
        let mut arguments = Vec::new();
        for (distance, surround) in (0..shown().len()).rev().zip(shown()) {
            tokens.extend((redex && distance == 0).then_some(Token::Mark(Mark::Redex)));
            match surround {
                Around::Function(head) => {
                    tokens.push(Token::App);
                    draw(&mut tokens, head, level, distance);
                }
                Around::Argument(arg) => {
                    tokens.push(Token::App);
                    arguments.push((arg, level, distance));
                }
                Around::Binder(source) => {
                    level = level.deeper();
                    let written = decoder.terms.binder(source).into();
                    tokens.push(Token::Lam(decoder.binder_label(level).unwrap_or(written)));
                }
                Around::Nothing => {}
            }
        }
        tokens.push(Token::Mark(Mark::Focus));
        draw(&mut tokens, centre, level, 0);
        for (arg, level, distance) in arguments.into_iter().rev() {
            draw(&mut tokens, arg, level, distance);
        }
        Self { tokens, level: root, frames_left_out }
    }

    /// Whether it has a variable that neither it nor the context binds.
    pub fn has_loose_index(&self) -> bool {
        let mut nesting = Nesting::default();
        self.tokens.iter().any(|&token| {
            let binders = nesting.binders();
            nesting.pass(token);
            matches!(token, Token::Var(index) if index.0 >= binders)
        })
    }

    /// Its first so many tokens, with the rest elided.
    pub fn beginning(&self, length: usize) -> Vec<Token> {
        let mut tokens: Vec<_> = self.tokens.iter().copied().take(length).collect();
        let missing = tokens.iter().fold(1, |due, token| due + token.children() - 1);
        tokens.extend(iter::repeat_n(Token::Elided, missing));
        merge_elisions(tokens)
    }

    /// Rewrites each bound variable, given its index and the sketch's own binders around it.
    pub fn map_variables(&mut self, rewrite: impl Fn(Token, Index, u32) -> Token) {
        let mut nesting = Nesting::default();
        for token in &mut self.tokens {
            if let Token::Var(index) | Token::Outer(index, _) = *token {
                *token = rewrite(*token, index, nesting.binders());
            }
            nesting.pass(*token);
        }
    }
}

/// The most telling sketch within the budget, given a way to draw one of each radius and budget.
fn best(decoder: Decoder, budget: usize, draw: impl Fn(Priority, u32, usize) -> Sketch) -> Sketch {
    let merged_length = |sketch: &Sketch| merge_elisions(sketch.tokens.clone()).len();
    let mut sketch = widest(budget, |radius| draw(Priority::Top, radius, budget));
    let length = merged_length(&sketch);
    if 3 * length <= sketch.tokens.len() {
        let beginning = widest(budget, |radius| draw(Priority::Beginning, radius, budget));
        sketch = if merged_length(&beginning) > length { beginning } else { sketch };
    }
    if budget < NODES_FOR_NAMES
        && sketch.tokens.contains(&Token::Elided)
        && may_capture(decoder, &sketch.tokens)
    {
        let fuller = draw(Priority::Top, NODES_FOR_NAMES as u32, NODES_FOR_NAMES);
        if fuller.frames_left_out == sketch.frames_left_out {
            copy_renamings(&fuller.tokens, &mut sketch.tokens);
        }
    }
    Sketch { tokens: merge_elisions(sketch.tokens), ..sketch }
}

/// The sketch of the greatest radius that keeps to the budget, or else the least one.
fn widest(budget: usize, draw: impl Fn(u32) -> Sketch) -> Sketch {
    let (mut fitting, mut too_wide) = (0, budget as u32 + 1);
    let mut best = None;
    let mut radius = budget as u32;
    while radius > fitting {
        let sketch = draw(radius);
        if sketch.tokens.len() <= budget {
            (fitting, best) = (radius, Some(sketch));
        } else {
            too_wide = radius;
        }
        radius = fitting.midpoint(too_wide);
    }
    best.unwrap_or_else(|| draw(0))
}

/// The labels of the context's innermost binders, as the whole term has them.
pub(crate) fn context_labels(decoder: Decoder, nodes: usize) -> Vec<Label> {
    let nodes = nodes.max(NODES_FOR_NAMES);
    let innermost = (1..=decoder.state.level().0).rev().take(nodes);
    let binders: Vec<_> =
        innermost.filter_map(|level| decoder.binder_label(Level(level))).map(Token::Lam).collect();
    if !has_clash(decoder, &binders, HashSet::new()) {
        return Vec::new();
    }
    let tokens = Sketch::around(decoder, decoder.focus(), false, nodes).tokens;
    let mut renaming = Naming::survey(tokens.iter().copied());
    for &token in tokens.iter().take_while(|&&token| token != Token::Mark(Mark::Focus)) {
        renaming.label(token);
    }
    renaming.scope().to_vec()
}

//! A term drawn as a tree, with heavy lines on the way to the focus.

use unicode_width::UnicodeWidthStr;

use crate::term::{Mark, Token};
use crate::view::{Role, Scene, Text};

struct Node {
    label: Text,
    arity: usize,
    /// The first node after this one's subtree.
    end: usize,
    width: usize,
    /// The column of the node within its width, and the indentation of its first child.
    centre: usize,
    indent: usize,
}

/// One line for each level.
pub(super) fn draw(scene: &Scene) -> Vec<Text> {
    let (mut nodes, mut focus, mut redex) = (Vec::new(), 0, usize::MAX);
    for (token, label) in scene.labelled_tokens() {
        let arity = match token {
            Token::Mark(mark) => {
                *(if mark == Mark::Focus { &mut focus } else { &mut redex }) = nodes.len();
                continue;
            }
            Token::App => 2,
            Token::Lam(_) => 1,
            _ => 0,
        };
        nodes.push(Node { label, arity, end: 0, width: 0, centre: 0, indent: 0 });
    }
    measure(&mut nodes);

    let mut lines: Vec<(Text, usize)> = Vec::new();
    let mut pending = vec![(0, 0, 0)];
    while let Some((at, depth, left)) = pending.pop() {
        let node = &nodes[at];
        let leads_to_focus = |child: usize| (child..nodes[child].end).contains(&focus);
        let label = match () {
            () if (focus..nodes[focus].end).contains(&at) => {
                node.label.clone().overlaid(Role::Focus)
            }
            () if nodes.get(redex).is_some_and(|whole| (redex..whole.end).contains(&at)) => {
                node.label.clone().overlaid(Role::Redex)
            }
            () if leads_to_focus(at) => node.label.clone().overlaid(Role::Hole),
            () => node.label.clone(),
        };
        let centre = left + node.centre;
        let (start, text) = if node.arity == 2 {
            let (head, arg) = (at + 1, nodes[at + 1].end);
            let arg_left = left + nodes[head].width + 1;
            pending.extend([(arg, depth + 1, arg_left), (head, depth + 1, left)]);
            let (from, to) = (left + nodes[head].centre, arg_left + nodes[arg].centre);
            let arm = |child, [light, heavy]: [String; 2]| {
                if leads_to_focus(child) {
                    Text::new(Role::Hole, heavy)
                } else {
                    Text::new(Role::Dim, light)
                }
            };
            let (before, after) = (centre - from - 1, to - centre - 1);
            let left_arm = arm(
                head,
                ["╭".to_owned() + &"─".repeat(before), "┏".to_owned() + &"━".repeat(before)],
            );
            (
                from,
                left_arm
                    .then(label)
                    .then(arm(arg, ["─".repeat(after) + "╮", "━".repeat(after) + "┓"])),
            )
        } else {
            pending.extend((node.arity == 1).then_some((at + 1, depth + 1, left + node.indent)));
            (centre - columns(&node.label) / 2, label)
        };
        lines.resize_with(lines.len().max(depth + 1), Default::default);
        let (line, used) = std::mem::take(&mut lines[depth]);
        lines[depth] = (
            line.and(Role::Text, " ".repeat(start - used)).then(text.clone()),
            start + columns(&text),
        );
    }
    let cut = (scene.sketch().frames_left_out > 0)
        .then(|| Text::plain(" ".repeat(nodes[0].centre)).and(Role::Elision, "…"));
    cut.into_iter().chain(lines.into_iter().map(|(line, _)| line)).collect()
}

fn columns(text: &Text) -> usize {
    text.to_string().width().max(1)
}

fn measure(nodes: &mut [Node]) {
    for at in (0..nodes.len()).rev() {
        let own = columns(&nodes[at].label);
        let (end, width, centre, indent) = match nodes[at].arity {
            0 => (at + 1, own, own / 2, 0),
            1 => {
                let body = &nodes[at + 1];
                let centre = body.centre.max(own / 2);
                let indent = centre - body.centre;
                (body.end, (indent + body.width).max(centre - own / 2 + own), centre, indent)
            }
            _ => {
                let (head, arg) = (&nodes[at + 1], &nodes[nodes[at + 1].end]);
                (
                    arg.end,
                    head.width + 1 + arg.width,
                    head.centre.midpoint(head.width + 1 + arg.centre),
                    0,
                )
            }
        };
        let node = &mut nodes[at];
        (node.end, node.width, node.centre, node.indent) = (end, width, centre, indent);
    }
}

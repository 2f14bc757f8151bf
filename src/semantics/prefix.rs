//! The part of the normal form that a configuration already settles.

use super::{Decoder, Part, Shape};
use crate::machine::{Control, FrameKind};

impl Decoder<'_> {
    pub(super) fn prefix_shape(self, height: usize, known: usize) -> Shape {
        let mut above = (height..).zip(self.state.stack.frames_from(height));
        let Some((height, frame)) = above.find(|(_, frame)| frame.kind() != FrameKind::Update)
        else {
            return if self.holds_normal_form() { self.shape(self.focus()) } else { Shape::Hole };
        };
        let Some(known) = (height < known).then_some(known).or_else(|| self.known_from(height))
        else {
            return Shape::Hole;
        };
        let finished = |operand| match frame.kind().annotation() {
            Some('n') => Part::Value(operand),
            _ => Part::Hole,
        };
        self.frame_shape(height, Part::Prefix { height: height + 1, known }, finished)
    }

    fn holds_normal_form(self) -> bool {
        matches!(self.state.control, Control::Normal(_) | Control::Done(_))
    }

    /// How far up from `height` the frames are sure to be in the normal form. An unevaluated
    /// argument is, once the head of its application has turned out to be stuck.
    fn known_from(self, height: usize) -> Option<usize> {
        let mut above = (height..).zip(self.state.stack.frames_from(height));
        match above
            .find(|(_, frame)| !matches!(frame.kind(), FrameKind::ArgumentCode | FrameKind::Update))
        {
            Some((height, frame)) => frame.kind().is_strong().then_some(height + 1),
            None => self.holds_normal_form().then_some(self.state.stack.depth()),
        }
    }
}

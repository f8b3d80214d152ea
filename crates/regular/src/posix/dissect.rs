//! Divides a span that is known to match among the parts of a pattern, from the outside in.

use std::ops::Range;

use super::nfa::{Fragment, Shape};
use super::sweep::{Positions, Sweeper};
use super::{Captures, Input};

impl<A, I: Input<A> + ?Sized> Sweeper<'_, A, I> {
    pub(super) fn dissect(&mut self, fragment: &Fragment, span: Range<usize>, out: &mut Captures) {
        match &fragment.shape {
            Shape::Opaque => {}
            Shape::Group(number, body) => {
                out.spans[*number] = Some(span.clone());
                self.dissect(body, span, out);
            }
            Shape::Sequence(parts) => {
                for (part, span) in parts.iter().zip(self.divide(parts, parts.len(), span)) {
                    self.dissect(part, span, out);
                }
            }
            Shape::Choice(parts) => {
                let first = parts.iter().find(|part| self.matches(part, span.clone()));
                self.dissect(first.expect("the span matches"), span, out);
            }
            // An empty match counts for more than none, so `(a*)*` sets its group.
            Shape::Repeat { copies, min: 0 } if span.is_empty() => {
                if self.matches(&copies[0], span.clone()) {
                    self.dissect(&copies[0], span, out);
                }
            }
            Shape::Repeat { copies, min } => {
                let spans = self.divide(copies, *min, span);
                let last = spans.len() - 1;
                self.dissect(&copies[last], spans[last].clone(), out);
            }
            Shape::Loop(body) => {
                let start = match body.width {
                    Some(width) => span.end - width,
                    None => self.last_iteration(body, span.clone()),
                };
                self.dissect(body, start..span.end, out);
            }
        }
    }

    /// The spans of consecutive `parts`, each as long as the later ones allow. Those after the
    /// first `required` are left out once the span is used up.
    fn divide(
        &mut self,
        parts: &[Fragment],
        required: usize,
        span: Range<usize>,
    ) -> Vec<Range<usize>> {
        // Only a part of varying width needs to know where the parts after it can start.
        let varying = parts.iter().position(|part| part.width.is_none());
        let varying = varying.unwrap_or(parts.len());
        let mut ends = vec![Positions::only(span.end)];
        for (index, part) in parts.iter().enumerate().skip(varying + 1).rev() {
            let mut starts = Positions::default();
            if index >= required {
                starts.add_lowest(span.end);
            }
            self.sweep(part, span.start, &ends[ends.len() - 1], |start, _| {
                starts.add_lowest(start);
            });
            ends.push(starts);
        }

        let mut spans = Vec::with_capacity(parts.len());
        let mut start = span.start;
        for (index, part) in parts.iter().enumerate() {
            if index >= required && start == span.end {
                break;
            }
            let end = match (part.width, parts.len() - 1 - index) {
                (Some(width), _) => start + width,
                (None, 0) => span.end,
                (None, later) => {
                    (self.longest(part, start, &ends[later])).expect("the span matches")
                }
            };
            spans.push(start..end);
            start = end;
        }
        spans
    }
}

//! The library's maps and sets, by what they hold rather than by the shape of their trees.

use super::{Place, Printer};
use crate::{Outcome, Value, View};

impl Printer<'_> {
    /// Prints the value if it is a map or a set, and says whether it was.
    pub(super) fn collection(&mut self, value: &Value, place: Place) -> Outcome<bool> {
        let (is_set, mut next) = match self.named(value) {
            Some(("Map_leaf", []) | ("Map_node", [_, _, _, _, _])) => (false, value),
            Some(("Set_of", [map]))
                if self.named(map).is_some_and(|it| it.0.starts_with("Map_")) =>
            {
                (true, map)
            }
            _ => return Ok(false),
        };
        self.put(if place == Place::Argument { "(" } else { "" });
        self.put(if is_set { "Set.of_list [" } else { "Map.of_list [" });
        let (mut above, mut separator) = (Vec::new(), "");
        loop {
            while let Some(("Map_node", [left, key, bound, right, _])) = self.named(next) {
                above.push((key, bound, right));
                next = left;
            }
            let Some((key, bound, right)) = above.pop() else { break };
            self.put(std::mem::replace(&mut separator, "; "));
            if is_set {
                self.value(key, Place::Followed)?;
            } else {
                self.several("(", [key, bound], ", ", ")")?;
            }
            next = right;
        }
        self.put(if place == Place::Argument { "])" } else { "]" });
        Ok(true)
    }

    fn named<'v>(&self, value: &'v Value) -> Option<(&str, &'v [Value])> {
        let View::Constructor(id, fields) = value.view() else { return None };
        Some((&self.tables.constructors[id.0 as usize].name, fields))
    }
}

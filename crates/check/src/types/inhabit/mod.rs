//! The one question behind subtyping and pattern analysis: is there a value that is in all of
//! these types and in none of those, and which is the smallest?
//!
//! Values are finite, so the answer is a least fixpoint. A goal is taken apart into tasks, each of
//! which waits until other goals are known to be inhabited. Whatever is still open when nothing
//! is left to do is empty. Nothing backtracks and nothing recurses, and every answer is kept.

mod data;
mod item;
mod proof;
mod sequence;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use bindery_regular::Regex;
use rustc_hash::FxHashMap;

pub(super) use self::data::Comparison;
use self::proof::Proof;
use self::sequence::Step;
use super::product::Piece;
use super::{TooLarge, Type, Types};

/// How many goals one question may open, beyond an allowance for the size of the program's types.
const GOAL_LIMIT: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// A sequence that all of the first match, and the second does not.
    Sequence(Vec<Regex>, Regex),
    Item(Piece),
    /// A reason why one type that is not taken apart, such as a function, is not within another.
    Escapes(Type, Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct GoalId(u32);

#[derive(Default)]
pub(super) struct Goals {
    goals: Vec<(Question, Status)>,
    numbers: FxHashMap<Question, GoalId>,
}

enum Status {
    /// Nothing has needed it yet.
    Idle,
    /// With the tasks that wait for it.
    Open(Vec<Task>),
    Empty,
    /// With the size of the smallest value.
    Inhabited(u32, Proof),
}

struct Task {
    owner: GoalId,
    /// Looked at in order, so the one most likely to be empty comes first.
    needs: Vec<GoalId>,
    then: Then,
}

enum Then {
    Conclude(Proof),
    Branch(Box<Step>),
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    /// Conclusions are drawn at once, and the first value found ends the search.
    AnyValue,
    /// Conclusions are drawn last and smallest first, as in Dijkstra's algorithm.
    SmallestValue,
}

struct Search<'a> {
    purpose: Purpose,
    types: &'a mut Types,
    goals: Goals,
    nominals: bool,
    /// In order of opening. The first `expanded` have been taken apart.
    opened: Vec<GoalId>,
    expanded: usize,
    ready: VecDeque<Task>,
    /// By size, then by index in `proofs`.
    conclusions: BinaryHeap<Reverse<(u32, usize, GoalId)>>,
    proofs: Vec<Proof>,
}

impl Types {
    pub(super) fn has_sequence(&mut self, all: &[Regex], none: Regex) -> Result<bool, TooLarge> {
        self.finds_sequence(all, none, self.nominals)
    }

    fn finds_sequence(
        &mut self,
        all: &[Regex],
        none: Regex,
        nominals: bool,
    ) -> Result<bool, TooLarge> {
        if all.contains(&Regex::NOTHING) || all.iter().any(|&part| self.covers(none, part)) {
            return Ok(false);
        }
        let question = Question::Sequence(all.to_vec(), none);
        Ok(self.search(question, Purpose::AnyValue, nominals, |_, _| ())?.is_some())
    }

    pub(super) fn has_item(&mut self, piece: &Piece) -> Result<bool, TooLarge> {
        let question = Question::Item(piece.clone());
        Ok(self.search(question, Purpose::AnyValue, self.nominals, |_, _| ())?.is_some())
    }

    /// A smallest value of `all` that is not in `none`, as the type of that value alone. If that is
    /// too hard to find, some other.
    pub(super) fn smallest(
        &mut self,
        all: Regex,
        none: Regex,
        nominals: bool,
    ) -> Result<Option<Type>, TooLarge> {
        if !self.finds_sequence(&[all], none, nominals)? {
            return Ok(None);
        }
        let mut find = |purpose| {
            self.search(Question::Sequence(vec![all], none), purpose, nominals, |search, goal| {
                search.value(goal, &mut FxHashMap::default())
            })
        };
        find(Purpose::SmallestValue).or_else(|_| find(Purpose::AnyValue))
    }

    fn search<T>(
        &mut self,
        question: Question,
        purpose: Purpose,
        nominals: bool,
        read: impl FnOnce(&mut Search, GoalId) -> T,
    ) -> Result<Option<T>, TooLarge> {
        let mut search = Search {
            goals: std::mem::take(&mut self.cache.goals[purpose as usize][usize::from(nominals)]),
            types: self,
            purpose,
            nominals,
            opened: Vec::new(),
            expanded: 0,
            ready: VecDeque::new(),
            conclusions: BinaryHeap::new(),
            proofs: Vec::new(),
        };
        let root = search.goal(question);
        let finished = search.run(root);
        let answer = match search.status(root) {
            Status::Inhabited(..) => Ok(Some(read(&mut search, root))),
            _ => finished.map(|()| None),
        };
        self.cache.goals[purpose as usize][usize::from(nominals)] = search.goals;
        answer
    }
}

impl Search<'_> {
    fn run(&mut self, root: GoalId) -> Result<(), TooLarge> {
        self.open(root);
        let (mut work, mut exhausted) = (0, false);
        let finished = loop {
            if self.purpose == Purpose::AnyValue && !self.is_open(root) {
                break Ok(());
            }
            let limit = GOAL_LIMIT + 8 * self.types.cache.size;
            work += 1;
            if self.opened.len() > limit || work > 20 * limit {
                break Err(TooLarge { limit });
            }
            if let Some(task) = self.ready.pop_front() {
                self.resume(task);
            } else if let Some(&goal) = self.opened.get(self.expanded) {
                self.expanded += 1;
                match self.goals.goals[goal.0 as usize].0.clone() {
                    Question::Sequence(all, none) => self.expand_sequence(goal, &all, none),
                    Question::Item(piece) => self.expand_item(goal, &piece),
                    Question::Escapes(inner, outer) => self.expand_escape(goal, inner, outer),
                }
            } else if let Some(Reverse((size, proof, goal))) = self.conclusions.pop() {
                self.inhabit(goal, size, self.proofs[proof].clone());
            } else {
                exhausted = true;
                break Ok(());
            }
        };
        for goal in std::mem::take(&mut self.opened) {
            if let status @ Status::Open(_) = self.status(goal) {
                *status = if exhausted { Status::Empty } else { Status::Idle };
            }
        }
        finished
    }

    fn goal(&mut self, mut question: Question) -> GoalId {
        fn as_set<T: Ord>(members: &mut Vec<T>) {
            members.sort_unstable();
            members.dedup();
        }
        match &mut question {
            Question::Sequence(all, _) => as_set(all),
            Question::Item(Piece { all, none }) => [all, none].into_iter().for_each(as_set),
            Question::Escapes(..) => {}
        }
        if let Some(&known) = self.goals.numbers.get(&question) {
            return known;
        }
        let new = GoalId(self.goals.goals.len() as u32);
        self.goals.numbers.insert(question.clone(), new);
        self.goals.goals.push((question, Status::Idle));
        new
    }

    /// The goal of a value of `smaller` that is not in `larger`.
    fn difference(&mut self, smaller: Type, larger: Type) -> GoalId {
        let question =
            Question::Sequence(vec![self.types.regex(smaller)], self.types.regex(larger));
        self.goal(question)
    }

    fn status(&mut self, goal: GoalId) -> &mut Status {
        &mut self.goals.goals[goal.0 as usize].1
    }

    fn is_open(&mut self, goal: GoalId) -> bool {
        matches!(self.status(goal), Status::Open(_))
    }

    fn inhabit(&mut self, goal: GoalId, size: u32, proof: Proof) {
        if let Status::Open(waiting) = &mut self.goals.goals[goal.0 as usize].1 {
            self.ready.extend(waiting.drain(..));
            *self.status(goal) = Status::Inhabited(size, proof);
        }
    }

    fn open(&mut self, goal: GoalId) {
        if let status @ Status::Idle = self.status(goal) {
            *status = Status::Open(Vec::new());
            self.opened.push(goal);
        }
    }

    /// `proof` inhabits `owner` once all of `needs` are inhabited.
    fn conclude(&mut self, owner: GoalId, needs: Vec<GoalId>, proof: Proof) {
        self.resume(Task { owner, needs, then: Then::Conclude(proof) });
    }

    fn resume(&mut self, task: Task) {
        if !self.is_open(task.owner) {
            return;
        }
        let mut size = 0u32;
        for index in 0..task.needs.len() {
            self.open(task.needs[index]);
            match self.status(task.needs[index]) {
                Status::Inhabited(part, _) => size = size.saturating_add(*part),
                Status::Open(waiting) => return waiting.push(task),
                Status::Idle | Status::Empty => return,
            }
        }
        match task.then {
            Then::Branch(step) => self.branch(task.owner, *step),
            Then::Conclude(proof) if self.purpose == Purpose::AnyValue => {
                self.inhabit(task.owner, size, proof)
            }
            Then::Conclude(proof) => {
                let size = size.saturating_add(proof.own_size());
                self.conclusions.push(Reverse((size, self.proofs.len(), task.owner)));
                self.proofs.push(proof);
            }
        }
    }
}

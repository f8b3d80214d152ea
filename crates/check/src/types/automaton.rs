//! Run-time automata. A state knows what the static type says of the items that are left, so it
//! settles as soon as that decides the question.

use std::collections::BTreeSet;

use bindery_core::tree::{Constant, ConstructorId, Edge, Head, Name, Question, State, Test};
use bindery_regular::Regex;

use super::product::{Layout, Piece};
use super::refine::{Side, check_limit};
use super::{Node, Refusal, Type, Types, deeper};

/// How many states one test may add, and how many questions they may hold.
const STATE_LIMIT: usize = 20_000;
const QUESTION_LIMIT: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    known: Regex,
    wanted: Regex,
    /// In a split, what must follow `wanted`.
    then: Option<Regex>,
    nominals: bool,
}

/// The items that may be at hand, each with what is known to follow it.
type Candidates = [(Piece, Regex)];

struct Builder<'a> {
    types: &'a mut Types,
    added: Vec<(Position, Test)>,
    questions: usize,
}

impl Types {
    /// A test for `wanted` on the words of `known`, or a split if something must follow.
    pub(super) fn automaton(
        &mut self,
        known: Regex,
        wanted: Regex,
        then: Option<Regex>,
    ) -> Result<Test, Refusal> {
        let before = self.tables.states.len();
        let mut builder = Builder { types: self, added: Vec::new(), questions: 0 };
        let built = builder.build(known, wanted, then);
        if built.is_err() {
            self.tables.states.truncate(before);
            self.cache.tests.retain(|_, test| (test.0 as usize) < before);
        }
        built
    }
}

impl Builder<'_> {
    fn build(&mut self, known: Regex, wanted: Regex, then: Option<Regex>) -> Result<Test, Refusal> {
        let start = self.test(known, wanted, then)?;
        let mut done = 0;
        while let Some(&(position, test)) = self.added.get(done) {
            check_limit(self.added.len(), STATE_LIMIT)?;
            self.types.tables.states[test.0 as usize] = self.state(position)?;
            done += 1;
        }
        Ok(start)
    }

    /// The number of a state, which is filled in later.
    fn test(&mut self, known: Regex, wanted: Regex, then: Option<Regex>) -> Result<Test, Refusal> {
        let types = &mut *self.types;
        let position = Position { known, wanted, then, nominals: types.nominals };
        if let Some(&test) = types.cache.tests.get(&position) {
            return Ok(test);
        }
        let after = then.unwrap_or(Regex::EMPTY);
        let whole = types.cache.arena.concat(wanted, after);
        let test = if types.cache.arena.nullable(after) && !types.has_sequence(&[known], wanted)? {
            Test::ACCEPT
        } else if !types.has_sequence(&[known, whole], Regex::NOTHING)? {
            Test::REJECT
        } else {
            let test = Test(types.tables.states.len() as u32);
            types.tables.states.push(State::settled(Test::REJECT));
            self.added.push((position, test));
            test
        };
        types.cache.tests.insert(position, test);
        Ok(test)
    }

    fn state(&mut self, position: Position) -> Result<State, Refusal> {
        let Position { known, wanted, then, .. } = position;
        let at_end = self.types.cache.arena.nullable(wanted);
        let rest = match then {
            Some(then) if at_end => self.test(known, then, None)?,
            _ => Test::REJECT,
        };
        let (items, rivals) = (self.types.edges(known), self.types.edges(wanted));
        let (heads, letters) = self.heads(known, wanted);
        let mut edges = Vec::new();
        for &head in &heads {
            let class = self.class(head, &heads);
            let kind = self.types.kind(class.all[0]);
            let mut candidates = items.meeting(kind);
            candidates.retain(|edge| self.has_head(edge.0, head));
            let narrow = |(item, rest): (Type, Regex)| match head {
                Head::Function | Head::Abstraction | Head::Constructor(ConstructorId::CODE) => {
                    (Piece::of(item), rest)
                }
                _ => (Piece { all: vec![item, class.all[0]], none: class.none.clone() }, rest),
            };
            let candidates: Vec<_> = candidates.into_iter().map(narrow).collect();
            let rivals = rivals.meeting(kind);
            edges.push((head, self.edge(head, &candidates, &rivals, Regex::NOTHING, then)?));
        }
        let otherwise = match letters.first() {
            Some(&letter) => {
                let kind = self.types.kind(letter);
                let [known, wanted] = [items, rivals].map(|edges| {
                    self.types.cache.arena.union_all(edges.meeting(kind).iter().map(|edge| edge.1))
                });
                self.test(known, wanted, then)?
            }
            None => commonest_target(&edges),
        };
        let otherwise = Edge::Go(otherwise);
        let other = edges.iter().any(|edge| edge.0 == Head::OtherElement && edge.1 != otherwise);
        edges.retain(|edge| edge.1 != otherwise || other && matches!(edge.0, Head::Element(_)));
        Ok(State { at_end, rest, edges, otherwise })
    }

    /// The heads that the first item can have, and its types that have none of their own.
    fn heads(&mut self, known: Regex, wanted: Regex) -> (BTreeSet<Head>, Vec<Type>) {
        let (mut heads, mut letters) = (BTreeSet::new(), Vec::new());
        for (item, _) in self.types.steps(known) {
            let own = self.heads_of(item);
            letters.extend(own.is_empty().then_some(item));
            heads.extend(own);
        }
        if heads.contains(&Head::OtherElement) {
            let mut pending: Vec<_> = self.types.steps(wanted).iter().map(|step| step.0).collect();
            while let Some(item) = pending.pop() {
                match self.types.form(item) {
                    Node::Element(element) => heads.extend(element.tag.map(Head::Element)),
                    refined @ Node::Refined(..) => pending.extend(refined.parts()),
                    _ => {}
                }
            }
        }
        (heads, letters)
    }

    fn heads_of(&mut self, item: Type) -> Vec<Head> {
        vec![match self.types.form(item) {
            Node::Int => Head::Int,
            Node::Float => Head::Float,
            Node::Char => Head::Char,
            Node::String | Node::Literal(_) => Head::Text,
            Node::Tuple(fields) => Head::Tuple(fields.len() as u32),
            Node::Element(element) => element.tag.map_or(Head::OtherElement, Head::Element),
            Node::Function(..) => Head::Function,
            Node::Abstraction(..) => Head::Abstraction,
            Node::Code(..) => Head::Constructor(ConstructorId::CODE),
            Node::Refined(all, _) => return self.heads_of(all[0]),
            Node::Data(data, _) => {
                let declared = self.types.data(data);
                let nominal = (declared.open && self.types.nominals).then_some(Head::Nominal(data));
                let constructors = declared.constructors.iter().map(|&own| Head::Constructor(own));
                return constructors.chain(nominal).collect();
            }
            _ => return Vec::new(),
        }]
    }

    /// For an item whose kind meets the head's.
    fn has_head(&mut self, item: Type, head: Head) -> bool {
        match head {
            Head::Nominal(_) | Head::OtherElement => self.heads_of(item).contains(&head),
            _ => true,
        }
    }

    /// The items with this head. Of functions and the like, it gives only the kind.
    fn class(&mut self, head: Head, heads: &BTreeSet<Head>) -> Piece {
        let any = |count: u32| vec![Type::ANY; count as usize].into();
        Piece::of(self.types.intern(match head {
            Head::Int => Node::Int,
            Head::Float => Node::Float,
            Head::Char => Node::Char,
            Head::Text => Node::String,
            Head::Tuple(width) => Node::Tuple(any(width)),
            Head::Function => Node::Function(Type::ANY, Type::ANY),
            Head::Abstraction => Node::Abstraction(Type::ANY, Type::ANY),
            Head::Constructor(ConstructorId::CODE) => Node::Code(Type::ANY, None),
            Head::Constructor(id) => Node::Constructed(id, any(self.types.constructor(id).arity)),
            Head::Nominal(_) => Node::Nominal,
            Head::Element(tag) => return Piece::of(self.types.any_element(Some(tag))),
            Head::OtherElement => {
                let none = heads.iter().filter_map(|head| match head {
                    Head::Element(tag) => Some(self.types.any_element(Some(*tag))),
                    _ => None,
                });
                return Piece { none: none.collect(), all: vec![self.types.any_element(None)] };
            }
        }))
    }

    /// `wanted` is the union of the derivatives of the rivals that the item is known to be in.
    fn edge(
        &mut self,
        head: Head,
        candidates: &Candidates,
        mut rivals: &[(Type, Regex)],
        mut wanted: Regex,
        then: Option<Regex>,
    ) -> Result<Edge, Refusal> {
        while let Some((&(rival, after), earlier)) = rivals.split_last() {
            rivals = earlier;
            let wider = self.types.cache.arena.union(wanted, after);
            if wider == wanted {
                continue;
            }
            let (inside, outside) = self.separate(candidates, rival)?;
            if outside.is_empty() {
                wanted = wider;
            } else if !inside.is_empty() {
                let yes = deeper(|| self.edge(head, &inside, rivals, wider, then))?;
                let no = deeper(|| self.edge(head, &outside, rivals, wanted, then))?;
                return self.ask(head, candidates, rival, yes, no);
            }
        }
        let known = self.types.cache.arena.union_all(candidates.iter().map(|own| own.1));
        Ok(Edge::Go(self.test(known, wanted, then)?))
    }

    #[expect(clippy::type_complexity)]
    fn separate(
        &mut self,
        candidates: &Candidates,
        rival: Type,
    ) -> Result<(Vec<(Piece, Regex)>, Vec<(Piece, Regex)>), Refusal> {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for (piece, rest) in candidates {
            match self.types.side(piece, rival)? {
                Side::Inside => inside.push((piece.clone(), *rest)),
                Side::Outside => outside.push((piece.clone(), *rest)),
                Side::Both => {
                    inside.push((piece.within(rival), *rest));
                    outside.push((piece.without(rival), *rest));
                }
            }
        }
        Ok((inside, outside))
    }

    /// Follows `yes` if the item is in `rival`.
    fn ask(
        &mut self,
        head: Head,
        candidates: &Candidates,
        rival: Type,
        yes: Edge,
        no: Edge,
    ) -> Result<Edge, Refusal> {
        let (inside, outside) = self.separate(candidates, rival)?;
        if yes == no || outside.is_empty() {
            return Ok(yes);
        } else if inside.is_empty() {
            return Ok(no);
        }
        let other = self.types.unrefined(outside[0].0.all[0]);
        let questions = match self.types.form(rival) {
            Node::OneInt(number) => vec![Question::Equals(Constant::Int(number))],
            Node::OneFloat(bits) => vec![Question::Equals(Constant::Float(f64::from_bits(bits)))],
            Node::Literal(text) => vec![Question::Equals(Constant::Text(text))],
            Node::Chars(low, high) => vec![Question::Within(low, high)],
            Node::Tuple(_) | Node::Constructed(..) | Node::Element(_) => {
                self.field_questions(head, candidates, rival)?
            }
            Node::Refined(all, none) => {
                let mut edge = yes;
                for &part in none.iter() {
                    edge = self.ask(head, candidates, part, no.clone(), edge)?;
                }
                for &part in all.iter() {
                    edge = self.ask(head, candidates, part, edge, no.clone())?;
                }
                return Ok(edge);
            }
            Node::Data(..) => return Err(Refusal::ByArgument(rival, other)),
            _ => return Err(Refusal::ByFunction(rival, other)),
        };
        if questions.len() > 1 {
            self.questions += (questions.len() - 1) * size(&no);
        }
        self.questions += 1;
        check_limit(self.questions, QUESTION_LIMIT)?;
        let nest = |yes, question| Edge::If(question, Box::new(yes), Box::new(no.clone()));
        Ok(questions.into_iter().rfold(yes, nest))
    }

    /// One for each field that is still in doubt once the earlier ones have passed.
    fn field_questions(
        &mut self,
        head: Head,
        candidates: &Candidates,
        rival: Type,
    ) -> Result<Vec<Question>, Refusal> {
        let bases = candidates.iter().map(|candidate| self.types.unrefined(candidate.0.all[0]));
        let mut all: Vec<_> = bases.chain([rival]).collect();
        all.iter_mut().for_each(|item| *item = self.types.unalias(*item));
        let tag = if let Head::Element(tag) = head { Some(tag) } else { None };
        let (layout, names): (_, Vec<Name>) = match head {
            Head::Tuple(width) => (Layout::Tuple(width as usize), Vec::new()),
            Head::Constructor(id) => (Layout::Constructor(id), Vec::new()),
            _ => {
                let names = self.types.attribute_names(&all, &[]);
                (Layout::Element(tag, names.clone()), names)
            }
        };
        let mut rows: Vec<_> = all.iter().filter_map(|&own| self.types.row(own, &layout)).collect();
        let mut questions = Vec::new();
        for (column, wanted) in rows.pop().into_iter().flatten().enumerate() {
            let known: Vec<_> = rows.iter().map(|row| row[column]).collect();
            let (known, regex) = (self.types.regex_of_any(&known), self.types.regex(wanted));
            let test = self.test(known, regex, None)?;
            if test == Test::ACCEPT {
                continue;
            }
            rows.retain(|row| self.types.overlaps(row[column], wanted) != Ok(false));
            questions.push(match (&layout, names.get(column)) {
                (Layout::Tuple(_) | Layout::Constructor(_), _) => {
                    Question::Field(column as u32, test)
                }
                (_, Some(&name)) => Question::Attribute(name, test),
                _ if column == names.len() => Question::OtherAttributes(names.clone(), test),
                _ => Question::Content(test),
            });
        }
        Ok(questions)
    }
}

fn commonest_target(edges: &[(Head, Edge)]) -> Test {
    let plain =
        edges.iter().filter_map(|edge| if let Edge::Go(to) = edge.1 { Some(to) } else { None });
    let mut targets: Vec<_> = plain.collect();
    targets.sort_unstable();
    let runs = targets.chunk_by(|first, second| first == second).rev();
    runs.max_by_key(|run| run.len()).map_or(Test::REJECT, |run| run[0])
}

fn size(edge: &Edge) -> usize {
    match edge {
        Edge::Go(_) => 1,
        Edge::If(_, yes, no) => deeper(|| 1 + size(yes) + size(no)),
    }
}

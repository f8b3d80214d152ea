//! Random types, values, patterns and programs.

use fastrand::Rng;

use crate::fstar::types::{Kind, Type};

pub const DATA: &str = "data A = A\ndata B = B\ndata T a = K a | N\n";

pub struct Generator {
    pub rng: Rng,
    /// Whether labels may be `T t`, and so overlap.
    pub has_parameters: bool,
    /// Whether values pass through supertypes that do not change their meaning.
    pub detours: Option<Rng>,
    pub names: usize,
    pub scope: Vec<(String, Type)>,
}

impl Generator {
    pub fn new(seed: u64, has_parameters: bool) -> Self {
        Generator {
            rng: Rng::with_seed(seed),
            has_parameters,
            detours: None,
            names: 0,
            scope: Vec::new(),
        }
    }

    pub fn random_type(&mut self, depth: u32) -> Type {
        let less = depth.saturating_sub(1);
        match self.rng.u32(0..if depth == 0 { 4 } else { 13 }) {
            0 | 1 => Type::named("A"),
            2 => Type::named("B"),
            3 if self.rng.bool() => Type::empty(),
            3 => Type::named("A"),
            4 | 5 if self.has_parameters => {
                Type::data(&"T".into(), vec![self.random_type(less.min(1))])
            }
            4 | 6 | 7 => Type::pair(self.random_type(less), self.random_type(less)),
            5 | 8 | 9 => Type::choice(self.random_type(less), self.random_type(less)),
            _ => Type::new(Kind::Star(self.random_type(less))),
        }
    }

    /// The items of a value of the type, as source text.
    pub fn items(&mut self, of: &Type) -> Vec<String> {
        match of.kind() {
            Kind::Pair(first, second) => [self.items(first), self.items(second)].concat(),
            Kind::Choice(left, right) => {
                let side = if self.rng.bool() { left } else { right };
                self.items(side)
            }
            Kind::Star(body) => (0..self.rng.u32(0..3)).flat_map(|_| self.items(body)).collect(),
            Kind::Data(_, arguments) => vec![match &arguments[..] {
                [] => of.to_string(),
                [argument] if self.rng.u32(0..6) == 0 => format!("N @({argument})"),
                _ => format!("K @({}) <{}>", arguments[0], self.items(&arguments[0]).join(", ")),
            }],
            _ => Vec::new(),
        }
    }

    /// A pattern, and its type. Its variables come into scope.
    pub fn pattern(&mut self, depth: u32) -> (String, Type) {
        match self.rng.u32(0..if depth == 0 { 1 } else { 6 }) {
            0 | 1 => {
                let of = self.random_type(2);
                self.names += 1;
                self.scope.push((format!("v{}", self.names), of.clone()));
                (format!("(v{} : {of})", self.names), of)
            }
            2 if self.has_parameters => {
                let (inner, of) = self.pattern(depth - 1);
                (format!("(K @({of}) {inner})"), Type::data(&"T".into(), vec![of]))
            }
            _ => {
                let ((first, left), (second, right)) =
                    (self.pattern(depth - 1), self.pattern(depth - 1));
                (format!("<{first}, {second}>"), Type::pair(left, right))
            }
        }
    }

    /// A term, and a type that it has.
    pub fn term(&mut self, depth: u32) -> (String, Type) {
        let (term, of) = match self.rng.u32(0..if depth == 0 { 2 } else { 8 }) {
            0 if !self.scope.is_empty() => self.scope[self.rng.usize(0..self.scope.len())].clone(),
            0 | 1 => {
                let of = self.random_type(2);
                (format!("<{}>", self.items(&of).join(", ")), of)
            }
            2 => {
                let ((first, left), (second, right)) = (self.term(depth - 1), self.term(depth - 1));
                (format!("<{first}, {second}>"), Type::pair(left, right))
            }
            3 => {
                let (inner, of) = self.term(depth - 1);
                (
                    format!("((/\\a. \\x : a. let y : a* = <x, x> in y) @({of}) {inner})"),
                    Type::new(Kind::Star(of)),
                )
            }
            4 => {
                let ((inner, of), other) = (self.term(depth - 1), self.random_type(1));
                let wide = Type::choice(other, of.clone());
                (format!("((\\f : ({of}) -> ({wide}). f {inner}) (\\x : {wide}. x))"), wide)
            }
            _ => self.case(depth - 1),
        };
        match self.detours.as_mut().map(|rng| rng.u32(0..4)) {
            Some(0) => (format!("((\\x : {of}. x) ((\\x : <<>, ({of}) | ({of})>. x) {term}))"), of),
            _ => (term, of),
        }
    }

    /// A `case` whose first arm often matches, and shows what each of its variables took.
    fn case(&mut self, depth: u32) -> (String, Type) {
        let outer = self.scope.len();
        let (pattern, matched) = self.pattern(2);
        let variables = self.scope[outer..].to_vec();
        let (body, result) = self.term(depth);
        self.scope.truncate(outer);
        let (mut value, mut input) = match self.rng.u32(0..3) {
            0 => self.term(depth),
            _ => (format!("<{}>", self.items(&matched).join(", ")), matched.clone()),
        };
        input = Type::choice(self.random_type(2), input);
        if self.detours.as_mut().is_some_and(Rng::bool) {
            value = format!("((\\x : {input}. x) {value})");
            input = Type::new(Kind::Star(input));
        }
        let shown: Vec<String> =
            variables.iter().map(|(name, of)| format!("K @({of}) {name}")).collect();
        let boxes = variables.into_iter().map(|(_, of)| Type::data(&"T".into(), vec![of]));
        let of = Type::choice(Type::sequence(boxes.chain([result]).collect()), Type::named("B"));
        (
            format!(
                "(case (\\x : {input}. x) {value} of {pattern} -> <{}, {body}> | _ -> B)",
                shown.join(", ")
            ),
            of,
        )
    }
}

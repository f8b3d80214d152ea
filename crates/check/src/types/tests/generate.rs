//! Random types, patterns and values. A value is held as the type of that value alone.

use bindery_core::tree::{Constant, ConstructorId, Local, Name};
use bindery_syntax::ast::Repeat;

use crate::types::{Arm, ElementType, Node, Pattern, Type, Types};

pub struct World {
    pub types: Types,
    pub random: fastrand::Rng,
    /// `a`, `b` and `c`, each with one constant.
    pub letters: Vec<Type>,
    /// `box = Leaf | Box of {(a | box)*}`, and `tree = <p>{(tree | b)*}</p>`.
    recursive: [Type; 2],
    /// Whether the letters are the only items.
    flat: bool,
    locals: u32,
}

impl World {
    pub fn new(seed: u64, flat: bool) -> World {
        let mut types = Types::default();
        types.nominals = false;
        let mut letters = Vec::new();
        for name in ["a", "b", "c"] {
            let data = types.declare_data(name.into(), Vec::new(), true);
            types.add_constructor(data, name.to_uppercase().into(), Vec::new(), None);
            letters.push(types.intern(Node::Data(data, [].into())));
        }
        let data = types.declare_data("box".into(), Vec::new(), true);
        let alias = types.declare_alias("tree".into(), Vec::new());
        let recursive = [Node::Data(data, [].into()), Node::Alias(alias, [].into())]
            .map(|own| types.intern(own));
        let [field, content] = [0, 1].map(|index| {
            let item = types.union([letters[index], recursive[index]]);
            types.star(item)
        });
        types.add_constructor(data, "Leaf".into(), Vec::new(), None);
        types.add_constructor(data, "Box".into(), vec![field], None);
        let tag = Some(Name::new("p"));
        let tree = types.element(ElementType { tag, attributes: Vec::new(), open: false, content });
        types.define_alias(alias, tree);
        World { types, random: fastrand::Rng::with_seed(seed), letters, recursive, flat, locals: 0 }
    }

    pub fn sequence_type(&mut self, depth: u32) -> Type {
        let choice = self.random.u8(..if depth == 0 { 1 } else { 9 });
        if choice < 2 {
            return self.item_type(depth);
        }
        let parts = [self.sequence_type(depth - 1), self.sequence_type(depth - 1)];
        match choice {
            2 | 3 => self.types.concat(parts),
            4 | 5 => self.types.union(parts),
            6 => self.types.star(parts[0]),
            7 => self.types.plus(parts[0]),
            _ => self.types.optional(parts[0]),
        }
    }

    pub fn item_type(&mut self, depth: u32) -> Type {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if self.flat {
            3
        } else if depth == 0 {
            9
        } else {
            18
        }) {
            letter @ 0..3 => self.letters[usize::from(letter)],
            3 => Type::STRING,
            4 => self.text(),
            5 => Type::INT,
            6 | 7 => self.recursive[self.random.usize(..2)],
            8 => self.types.any_xml(),
            9 | 10 => {
                let fields = [self.sequence_type(inner), self.sequence_type(inner)];
                self.types.intern(Node::Tuple(fields.into()))
            }
            _ => {
                let value = [self.text(), Type::STRING, Type::OPTIONAL_STRING, Type::EMPTY];
                let attributes = vec![(Name::new("k"), value[self.random.usize(..4)])];
                let (tag, open) = (self.tag(), self.random.u8(..4) == 0);
                let content = self.sequence_type(inner);
                self.types.element(ElementType { tag, attributes, open, content })
            }
        }
    }

    /// A type that is often, but not always, larger.
    pub fn loosen(&mut self, subject: Type) -> Type {
        let changed = match self.types.node(subject).clone() {
            Node::Element(element) => {
                let content = self.loosen(element.content);
                self.types.element(ElementType { content, ..(*element).clone() })
            }
            node => {
                let parts: Vec<_> = node.parts().into_iter().map(|own| self.loosen(own)).collect();
                let mut parts = parts.into_iter();
                self.types.map_parts(subject, |_, _| parts.next().unwrap())
            }
        };
        let other = self.item_type(1);
        match self.random.u8(..12) {
            0 => other,
            1 | 2 => self.types.union([other, changed]),
            3 => self.types.star(changed),
            _ => changed,
        }
    }

    fn text(&mut self) -> Type {
        self.types.intern(Node::Literal(["x", "y"][self.random.usize(..2)].into()))
    }

    fn tag(&mut self) -> Option<Name> {
        [Some("p"), Some("p"), Some("q"), None][self.random.usize(..4)].map(Name::new)
    }

    pub fn arm(&mut self, input: Type) -> Arm {
        Arm { pattern: self.pattern(input, 3, true), guarded: self.random.u8(..6) == 0 }
    }

    /// It is built from the items of `input`, so that it has a fair chance to match.
    fn pattern(&mut self, input: Type, depth: u32, binds: bool) -> Pattern {
        let items = self.types.items(input);
        let item = self.random.choice(items).unwrap_or(Type::INT);
        let inner = depth.saturating_sub(1);
        let pattern = match self.random.u8(..if depth == 0 { 6 } else { 14 }) {
            0 => Pattern::Any,
            1 => Pattern::Typed(Box::new(Pattern::Any), self.sequence_type(1)),
            2 => Pattern::Typed(Box::new(Pattern::Any), self.loosen(item)),
            3..6 => self.item_pattern(item, inner, binds),
            6..10 => {
                let count = self.random.usize(..4);
                Pattern::Sequence((0..count).map(|_| self.pattern(input, inner, binds)).collect())
            }
            10 => {
                let first = self.locals;
                let sides = [0, 1].map(|_| {
                    let sides = [self.pattern(input, inner, false), self.pattern(input, 0, false)];
                    let bind = |(side, local)| match binds {
                        true => Pattern::Bind(Local(local), Box::new(side)),
                        false => side,
                    };
                    Pattern::Sequence(sides.into_iter().zip(first..).map(bind).collect())
                });
                self.locals += 2;
                Pattern::Or(sides.into())
            }
            11 => Pattern::Typed(Box::new(self.pattern(input, inner, binds)), self.loosen(input)),
            _ => {
                let repeat = [Repeat::Star, Repeat::Plus, Repeat::Optional][self.random.usize(..3)];
                Pattern::Repeat(Box::new(self.pattern(input, inner, false)), repeat)
            }
        };
        if !binds || self.random.bool() {
            return pattern;
        }
        self.locals += 1;
        Pattern::Bind(Local(self.locals - 1), Box::new(pattern))
    }

    fn item_pattern(&mut self, item: Type, depth: u32, binds: bool) -> Pattern {
        match self.types.form(item) {
            Node::Data(data, _) => {
                let id = *self.random.choice(&self.types.data(data).constructors).unwrap();
                let fields = self.types.fields(id, &[]).into_iter();
                Pattern::Constructor(
                    id,
                    fields.map(|own| self.pattern(own, depth, binds)).collect(),
                )
            }
            Node::Tuple(fields) => {
                Pattern::Tuple(fields.iter().map(|&own| self.pattern(own, depth, binds)).collect())
            }
            Node::Element(element) => {
                let named = self.random.bool().then_some(Name::new("k")).into_iter();
                let attributes = named.map(|name| (name, self.pattern(Type::STRING, 0, binds)));
                let attributes = attributes.collect();
                let content = Box::new(self.pattern(element.content, depth, binds));
                Pattern::Element { tag: self.tag(), attributes, content }
            }
            Node::Int => Pattern::Constant(Constant::Int(self.random.i64(0..2))),
            _ => Pattern::Constant(Constant::Text(["x", "y"][self.random.usize(..2)].into())),
        }
    }

    /// Every sequence of letters up to a length.
    pub fn words(&mut self, length: usize) -> Vec<Type> {
        let letters: Vec<_> = self.letters.clone().iter().map(|&own| self.value(own, 0)).collect();
        let (mut words, mut start) = (vec![Type::EMPTY], 0);
        for _ in 0..length {
            for index in std::mem::replace(&mut start, words.len())..words.len() {
                for &letter in &letters {
                    words.push(self.types.concat([words[index], letter]));
                }
            }
        }
        words
    }

    /// Random values of a type, and all the short ones that consist of letters.
    pub fn values(&mut self, subject: Type) -> Vec<Type> {
        let mut values = self.words(3);
        values.retain(|&word| self.contains(subject, word));
        values.extend((0..30).map(|_| self.value(subject, 3)));
        values.retain(|&value| self.types.factors(value).len() <= 7);
        values.sort();
        values.dedup();
        values
    }

    fn value(&mut self, subject: Type, fuel: u32) -> Type {
        let node = match self.types.form(subject) {
            Node::Int => Node::OneInt(self.random.i64(0..3)),
            Node::String => Node::Literal(["x", "y", "z"][self.random.usize(..3)].into()),
            Node::Union(parts) => {
                let part = parts[self.random.usize(..parts.len())];
                return self.value(part, fuel);
            }
            Node::Concat(parts) => return self.all(&parts, fuel, Types::concat),
            node @ (Node::Star(part) | Node::Plus(part)) => {
                let least = usize::from(matches!(node, Node::Plus(_)));
                let count = least + self.random.usize(..=fuel.min(2) as usize);
                return self.all(&vec![part; count], fuel.saturating_sub(1), Types::concat);
            }
            Node::Tuple(fields) => Node::Tuple(self.all(&fields, fuel, |_, all| all.into())),
            Node::Data(data, _) => {
                let id: ConstructorId =
                    *self.random.choice(&self.types.data(data).constructors).unwrap();
                let fields = self.types.fields(id, &[]);
                Node::Constructed(id, self.all(&fields, fuel, |_, all| all.into()))
            }
            Node::Element(element) => {
                let names = ["k", "l"].map(Name::new).into_iter();
                let attributes = names.map(|name| (name, self.value(element.attribute(name), 0)));
                let attributes = attributes.filter(|pair| pair.1 != Type::EMPTY).collect();
                let tag = element.tag.or_else(|| self.tag()).or(Some(Name::new("r")));
                let content = self.value(element.content, fuel);
                return self.types.element(ElementType { tag, attributes, open: false, content });
            }
            value => value,
        };
        self.types.intern(node)
    }

    fn all<T>(&mut self, parts: &[Type], fuel: u32, join: fn(&mut Types, Vec<Type>) -> T) -> T {
        let values = parts.iter().map(|&part| self.value(part, fuel)).collect();
        join(&mut self.types, values)
    }
}

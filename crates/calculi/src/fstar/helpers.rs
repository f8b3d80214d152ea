//! `isEmpty`, `mkEmpty`, `proj`, `inj`, `to` and `from` (the thesis's Figures 6.11 to 6.14).
//!
//! The thesis defines each by recursion over a type. That recursion is done here, so one function
//! of System F is written for each use. `proj` ends with `to`, and `inj` starts with `from`.

use super::cast::{Coercions, Function};
use super::derivative::{canonical, derivative, raw, then};
use super::target::{apply, case, wildcard};
use super::term::{Pattern, Term};
use super::types::{Kind, Type};
use crate::syntax::deep;

/// Makes the result of a projection from the first item and the rest.
type Found<'a, 'b> = &'a dyn Fn(&mut Coercions<'b>, Term, Term) -> Term;

impl<'b> Coercions<'b> {
    /// `isEmpty value`.
    pub fn is_empty(&mut self, whole: &Type, value: Term) -> Term {
        if !whole.is_nullable() || *whole.kind() == Kind::Empty {
            return self.target.boolean(whole.is_nullable());
        }
        let result = self.target.data("Bool", Vec::new());
        let function = self.function(
            Function::IsEmpty(whole.clone()),
            std::slice::from_ref(whole),
            result,
            |this, value| {
                let [(first, x), (second, y)] = [(); 2].map(|()| this.target.variable());
                let both = |this: &mut Self, left: &Type, right: &Type| {
                    let (left, right) =
                        (this.is_empty(left, x.clone()), this.is_empty(right, y.clone()));
                    this.target.choose(left, right, this.target.boolean(false))
                };
                let arms = match whole.kind() {
                    Kind::Star(body) if !body.is_nullable() => {
                        vec![
                            (this.target.pattern("Nil", vec![]), this.target.boolean(true)),
                            (wildcard(), this.target.boolean(false)),
                        ]
                    }
                    Kind::Star(body) => vec![
                        (this.target.pattern("Nil", vec![]), this.target.boolean(true)),
                        (this.target.pattern("Cons", vec![first, second]), both(this, body, whole)),
                    ],
                    Kind::Pair(left, right) => vec![(
                        this.target.pattern("Pair", vec![first, second]),
                        both(this, left, right),
                    )],
                    Kind::Choice(left, right) => vec![
                        (this.target.pattern("L", vec![first]), this.is_empty(left, x)),
                        (this.target.pattern("R", vec![second]), this.is_empty(right, y)),
                    ],
                    _ => unreachable!("a label is never empty"),
                };
                case(value[0].clone(), arms)
            },
        );
        apply(function, [value])
    }

    /// `mkEmpty`, which prefers a left alternative.
    pub fn make_empty(&mut self, whole: &Type) -> Term {
        let (constructor, parts) = match whole.kind() {
            Kind::Star(_) => ("Nil", vec![]),
            Kind::Pair(left, right) => ("Pair", vec![left, right]),
            Kind::Choice(left, _) if left.is_nullable() => ("L", vec![left]),
            Kind::Choice(_, right) => ("R", vec![right]),
            _ => ("Unit", vec![]),
        };
        let fields = parts.into_iter().map(|part| deep(|| self.make_empty(part))).collect();
        self.target.build(constructor, whole, fields)
    }

    /// `proj value : Maybe (Pair ⟦label⟧ ⟦|whole/label|⟧)`.
    pub fn project(&mut self, label: &Type, whole: &Type, value: Term) -> Term {
        let rest = derivative(whole, std::slice::from_ref(label)).expect("the label comes first");
        let pair = Type::pair(label.clone(), rest);
        let result = self.target.maybe(&pair);
        let function = self.function(
            Function::Project(label.clone(), whole.clone()),
            std::slice::from_ref(whole),
            result,
            |this, value| {
                let nothing = this.target.option(&pair, None);
                this.split_canonical(
                    label,
                    whole,
                    value[0].clone(),
                    &nothing,
                    &|this, first, rest| {
                        let both = this.target.build("Pair", &pair, vec![first, rest]);
                        this.target.option(&pair, Some(both))
                    },
                )
            },
        );
        apply(function, [value])
    }

    fn split_canonical(
        &mut self,
        label: &Type,
        whole: &Type,
        value: Term,
        nothing: &Term,
        found: Found<'_, 'b>,
    ) -> Term {
        let Some(unsimplified) = raw(whole, std::slice::from_ref(label)) else {
            return nothing.clone();
        };
        self.split(label, whole, value, nothing, &|this, first, rest| {
            let rest = this.simplify(&unsimplified, rest);
            found(this, first, rest)
        })
    }

    /// Takes a first item with `label` off `value`. The rest has the type that [`raw`] gives.
    fn split(
        &mut self,
        label: &Type,
        whole: &Type,
        value: Term,
        nothing: &Term,
        found: Found<'_, 'b>,
    ) -> Term {
        let labels = std::slice::from_ref(label);
        let Some(result) = raw(whole, labels) else { return nothing.clone() };
        if whole.is_label() {
            let unit = self.make_empty(&result);
            return found(self, value, unit);
        }
        let [(first, x), (second, y)] = [(); 2].map(|()| self.target.variable());
        let sides = sides(whole, labels);
        let on_side = |side: &'static str| {
            let result = &result;
            move |this: &mut Self, item, rest| {
                let rest = if sides == [true; 2] {
                    this.target.build(side, result, vec![rest])
                } else {
                    rest
                };
                found(this, item, rest)
            }
        };
        // The first item lies in `x`, and `y` follows what is left of that.
        let in_front = |this: &mut Self, front: &Type, back: &Type| {
            this.split_canonical(label, front, x.clone(), nothing, &|this, item, rest| {
                let left = derivative(front, labels).expect("the item was found");
                let rest = match left.kind() {
                    Kind::Empty => y.clone(),
                    _ => this.target.build("Pair", &then(left, back), vec![rest, y.clone()]),
                };
                on_side("L")(this, item, rest)
            })
        };
        let arms = deep(|| match whole.kind() {
            Kind::Choice(left, right) => vec![
                (
                    self.target.pattern("L", vec![first]),
                    self.split(label, left, x.clone(), nothing, &on_side("L")),
                ),
                (
                    self.target.pattern("R", vec![second]),
                    self.split(label, right, y.clone(), nothing, &on_side("R")),
                ),
            ],
            Kind::Pair(front, back) => {
                let mut body = in_front(self, front, back);
                if front.is_nullable() {
                    let in_back = self.split(label, back, y.clone(), nothing, &on_side("R"));
                    let is_empty = self.is_empty(front, x.clone());
                    body = self.target.choose(is_empty, in_back, body);
                }
                vec![(self.target.pattern("Pair", vec![first, second]), body)]
            }
            Kind::Star(item) => {
                let mut body = in_front(self, item, whole);
                // Figure 6.12 forgets that the first iterations may be empty.
                if item.is_nullable() {
                    let [(head, item_value), (tail, rest)] =
                        [(); 2].map(|()| self.target.variable());
                    let (later, then) =
                        (self.project(label, whole, y.clone()), found(self, item_value, rest));
                    let later = self.target.if_just(
                        later,
                        self.target.pattern("Pair", vec![head, tail]),
                        then,
                        nothing.clone(),
                    );
                    let is_empty = self.is_empty(item, x.clone());
                    body = self.target.choose(is_empty, later, body);
                }
                vec![
                    (self.target.pattern("Nil", vec![]), nothing.clone()),
                    (self.target.pattern("Cons", vec![first, second]), body),
                ]
            }
            _ => unreachable!("`<>` has no first item"),
        });
        case(value, arms)
    }

    /// `inj item... rest`, with the item at each of `labels`, and `rest : ⟦|whole/labels|⟧`.
    pub fn inject(&mut self, labels: &[Type], whole: &Type, arguments: Vec<Term>) -> Term {
        let rest = derivative(whole, labels).expect("the labels come first");
        let result = self.target.of(whole);
        let parameters = [labels, &[rest]].concat();
        let function = self.function(
            Function::Inject(labels.to_vec(), whole.clone()),
            &parameters,
            result,
            |this, values| this.join_canonical(labels, values, whole, values[labels.len()].clone()),
        );
        apply(function, arguments)
    }

    fn join_canonical(
        &mut self,
        labels: &[Type],
        items: &[Term],
        whole: &Type,
        rest: Term,
    ) -> Term {
        let rest = self.unsimplify(&raw(whole, labels).expect("the labels come first"), rest);
        self.join(labels, items, whole, rest)
    }

    /// Puts the item before `rest`, which has the type that [`raw`] gives.
    fn join(&mut self, labels: &[Type], items: &[Term], whole: &Type, rest: Term) -> Term {
        if let Some(index) = labels.iter().position(|label| label == whole) {
            return items[index].clone();
        }
        let in_front = |this: &mut Self, constructor: &str, front: &Type, rest: Term| {
            if derivative(front, labels) == Some(Type::empty()) {
                let unit = this.make_empty(&Type::empty());
                let fields = vec![this.join_canonical(labels, items, front, unit), rest];
                return this.target.build(constructor, whole, fields);
            }
            let [(first, x), (second, y)] = [(); 2].map(|()| this.target.variable());
            let fields = vec![this.join_canonical(labels, items, front, x), y];
            case(
                rest,
                vec![(
                    this.target.pattern("Pair", vec![first, second]),
                    this.target.build(constructor, whole, fields),
                )],
            )
        };
        let on_side = |this: &mut Self, side: &str, rest: Term| {
            deep(|| match (whole.kind(), side) {
                (Kind::Star(item), _) => in_front(this, "Cons", item, rest),
                (Kind::Pair(front, _), "L") => in_front(this, "Pair", front, rest),
                (Kind::Pair(front, back), _) => {
                    let fields = vec![this.make_empty(front), this.join(labels, items, back, rest)];
                    this.target.build("Pair", whole, fields)
                }
                (Kind::Choice(part, _), "L") | (Kind::Choice(_, part), _) => {
                    let inner = this.join(labels, items, part, rest);
                    this.target.build(side, whole, vec![inner])
                }
                _ => unreachable!("the labels come first"),
            })
        };
        match sides(whole, labels) {
            [true, true] => {
                let arms = ["L", "R"].map(|side| {
                    let (pattern, x) = self.target.variable();
                    (self.target.pattern(side, vec![pattern]), on_side(self, side, x))
                });
                case(rest, arms.into())
            }
            [is_left, _] => on_side(self, if is_left { "L" } else { "R" }, rest),
        }
    }

    /// `to value`.
    fn simplify(&mut self, unsimplified: &Type, value: Term) -> Term {
        self.rearrange("to", unsimplified, &canonical(unsimplified), value)
    }

    /// `from value`.
    fn unsimplify(&mut self, unsimplified: &Type, value: Term) -> Term {
        self.rearrange("from", &canonical(unsimplified), unsimplified, value)
    }

    /// Sends each alternative of one choice to the leftmost equal alternative of another.
    fn rearrange(&mut self, stem: &'static str, source: &Type, goal: &Type, value: Term) -> Term {
        if source == goal {
            return value;
        }
        let result = self.target.of(goal);
        let key = Function::Rearrange(stem, source.clone(), goal.clone());
        let function = self.function(key, std::slice::from_ref(source), result, |this, value| {
            let (pattern, x) = this.target.variable();
            let places = paths(goal);
            let mut arm = |(alternative, path): (Type, Path)| {
                let (_, place) = places
                    .iter()
                    .find(|(other, _)| *other == alternative)
                    .expect("the choices are equivalent");
                let wrap = |inner: Pattern, (side, _): &(&str, Type)| {
                    this.target.pattern(side, vec![inner])
                };
                let pattern = path.iter().rfold(pattern.clone(), wrap);
                (
                    pattern,
                    place.iter().rfold(x.clone(), |inner, (side, choice)| {
                        this.target.build(side, choice, vec![inner])
                    }),
                )
            };
            case(value[0].clone(), paths(source).into_iter().map(&mut arm).collect())
        });
        apply(function, [value])
    }
}

/// Whether the item can lie in the left and in the right part of `whole`.
fn sides(whole: &Type, labels: &[Type]) -> [bool; 2] {
    let starts = |part: &Type| raw(part, labels).is_some();
    match whole.kind() {
        Kind::Choice(left, right) => [starts(left), starts(right)],
        Kind::Pair(front, back) => [starts(front), front.is_nullable() && starts(back)],
        _ => [true, false],
    }
}

/// The sides that lead to an alternative, each with the choice that it is a side of.
type Path = Vec<(&'static str, Type)>;

fn paths(whole: &Type) -> Vec<(Type, Path)> {
    let mut found = Vec::new();
    let mut pending = vec![(whole.clone(), Path::new())];
    while let Some((part, path)) = pending.pop() {
        match part.kind() {
            Kind::Choice(left, right) => {
                for (side, inner) in [("R", right), ("L", left)] {
                    pending.push((inner.clone(), [&path[..], &[(side, part.clone())]].concat()));
                }
            }
            _ => found.push((part, path)),
        }
    }
    found
}

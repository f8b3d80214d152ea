//! Writes out a derivation of `Γ ⊢ t : T`, for a `T` that the term is known to have.

use super::shape::Shape;
use super::term::{Binder, Form, Term};
use super::types::{Context, Kind, Type, print_context};
use super::typing::Checker;
use crate::calculus::{Rule, System};
use crate::show::text::{MAPS_TO, Style};
use crate::show::{Recorder, Text};
use crate::syntax::deep;

const TYPED: &str = "the term has been typed";

/// A rule's name in the mixed and in the static system.
macro_rules! rule {
    ($name:literal) => {
        [concat!("T-", $name), concat!("ST-", $name)]
    };
}

impl Checker {
    pub fn derive(&mut self, term: &Term, goal: &Type, recorder: &mut Recorder) {
        self.derive_at(1, term, goal, recorder);
    }

    fn derive_at(&mut self, height: usize, term: &Term, goal: &Type, recorder: &mut Recorder) {
        recorder.reach(height);
        if recorder.is_on() {
            let start = recorder.start();
            let rule = deep(|| self.premises(height + 1, term, goal, recorder));
            recorder.conclude(start, rule[self.system as usize], || {
                self.judgement(term.text(), goal.text())
            });
        }
    }

    fn judgement(&self, subject: Text, typed: Text) -> Text {
        Text::judgement(
            self.scope.visible().map(|(name, bound)| (name, bound.text())),
            subject,
            typed,
        )
    }

    /// Derives the premises of the rule that gives `goal`, and names it.
    fn premises(
        &mut self,
        height: usize,
        term: &Term,
        goal: &Type,
        recorder: &mut Recorder,
    ) -> [Rule; 2] {
        let (levels, base) = goal.split();
        let children = term.children();
        let own_levels = match term.operator() {
            Form::Variable(name) => self.scope.get(name).expect(TYPED).split().0.len(),
            Form::Number(_) | Form::Lambda(_) => 0,
            _ => levels.len(),
        };
        if let [outer @ .., last] = &levels[..]
            && levels.len() > own_levels
        {
            let (rule, lower) = match base.kind() {
                Kind::Arrow(parameter, result) => {
                    (rule!("Fun"), Type::arrow(parameter, result.clone().inside(&[last])))
                }
                _ => (rule!("Int"), base.clone()),
            };
            self.derive_at(height, term, &lower.inside(outer), recorder);
            return rule;
        }
        let mut premise = |this: &mut Self, context: &Context, child: usize, goal: &Type| {
            this.under(context, |this| this.derive_at(height, &children[child], goal, recorder));
        };
        let nothing = &Context::new();
        match (term.operator(), goal.kind()) {
            (Form::Variable(name), _) => match self.scope.get(name).expect(TYPED).clone() {
                bound if bound == *goal => rule!("Var"),
                bound => {
                    self.derive_at(height, term, &bound, recorder);
                    rule!("Result")
                }
            },
            (Form::Number(_), _) => rule!("Num"),
            (Form::Error, _) => rule!("Error"),
            (Form::Sum, _) => {
                (0..2).for_each(|child| premise(self, nothing, child, goal));
                rule!("Sum")
            }
            (Form::Lambda(binder), Kind::Arrow(parameter, result)) => {
                premise(self, &[(binder.name.clone(), parameter.clone())].into(), 0, result);
                rule!("Abs")
            }
            (Form::Let(binder), _) => {
                let bound = self.definition(binder, term).expect(TYPED);
                premise(self, nothing, 0, &bound);
                premise(self, &[(binder.name.clone(), bound)].into(), 1, goal);
                rule!("Let")
            }
            (Form::Apply, _) => {
                let function = self.shape(&children[0]);
                let parameter = function
                    .parameter()
                    .cloned()
                    .unwrap_or_else(|| self.shape(&children[1]).least());
                let split = |count| {
                    Type::arrow(&parameter, base.clone().inside(&levels[count..]))
                        .inside(&levels[..count])
                };
                let arrow = (0..=levels.len())
                    .map(split)
                    .find(|arrow| function.contains(arrow))
                    .expect(TYPED);
                premise(self, nothing, 0, &arrow);
                premise(self, nothing, 1, &parameter);
                rule!("App")
            }
            (Form::Unbind(binders), kind) => {
                let context = self.context(binders, term).expect(TYPED);
                let (rule, inner) = match kind {
                    Kind::Open(_, inner) => (rule!("Unbind"), inner.clone()),
                    _ => (
                        ["T-Unbind-0", "ST-Unbind-ε"],
                        self.under(&context, |this| this.shape(&children[0]).least()),
                    ),
                };
                premise(self, &context, 0, &inner);
                rule
            }
            (Form::Rebind(binders), _) => {
                let (need, _) = self.shape(&children[0]).uncover().expect(TYPED);
                let level = (self.system == System::Static).then(|| need.level.unwrap_or_default());
                premise(self, nothing, 0, &goal.clone().inside(&[&level]));
                self.rebinding(height, term, binders, recorder);
                rule!("Rebind")
            }
            (Form::Else(binders), _) => {
                let rebind =
                    term.becomes(Form::Rebind(binders.clone()), &children[..=binders.len()]);
                for part in [&rebind, &children[binders.len() + 1]] {
                    self.derive_at(height, part, goal, recorder);
                }
                rule!("Else")
            }
            (Form::Lambda(_), _) => unreachable!("{TYPED}"),
        }
    }

    fn rebinding(
        &mut self,
        height: usize,
        term: &Term,
        binders: &[Binder],
        recorder: &mut Recorder,
    ) {
        let start = recorder.start();
        let context = self.context(binders, term).expect(TYPED);
        let pairs = || binders.iter().zip(&term.children()[1..]);
        for (binder, replacement) in pairs() {
            self.derive_at(height + 1, replacement, &context[&binder.name], recorder);
        }
        recorder.conclude(start, rule!("Rebinding")[self.system as usize], || {
            let mut subject = Text::default();
            subject.plain("[").separated(pairs(), |text, (binder, replacement)| {
                binder.print(text);
                text.glyph(MAPS_TO).append(replacement.text());
            });
            subject.plain("]");
            let typed = Text::build(|text| match self.system {
                System::Mixed => _ = text.word(Style::Constant, "ok"),
                System::Static => print_context(&context, text),
            });
            self.judgement(subject, typed)
        });
    }

    fn shape(&mut self, term: &Term) -> Shape {
        self.infer(term).expect(TYPED)
    }
}

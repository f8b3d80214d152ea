//! Problems in words.

use std::sync::Arc;

use bindery_core::tree::Name;
use bindery_syntax::{Diagnostic, Severity, Span};

use super::unknown::{unknown, with_suggestion};
use super::{Fragment, Problem};
use crate::infer::Inference;
use crate::types::{Node, Refusal, Type};

impl Inference {
    pub(crate) fn describe(&mut self, span: Span, problem: Problem) -> Diagnostic {
        let error = |message: String| Diagnostic::error(span, message);
        let plain = |message: &str| Diagnostic::error(span, message);
        let warning = |message: String| Diagnostic::warning(span, message);
        match problem {
            Problem::Unknown { space, name, module, candidates } => {
                unknown(span, space, &name, module, &candidates)
            }
            Problem::Repeated { what, name, first } => {
                error(format!("the {what} `{name}` is given twice")).related(first, "first here")
            }
            Problem::Sealed(name) => error(format!("loaded code cannot see the variable `{name}`"))
                .note("name it after `unbind`, and pass it with `rebind`"),
            Problem::SchemaAsModule(name) => error(format!("`{name}` is a schema, not a module"))
                .note(format!("its elements are types, written {name}.<tag>")),
            Problem::ModuleAsSchema => plain("only a schema has elements, and this is a module"),
            Problem::Unreadable(cause) => error(cause),
            Problem::CyclicImport(name) => {
                error(format!("importing \"{name}\" here makes a cycle of imports"))
            }
            Problem::DeepImport(limit) => {
                error(format!("imports are nested more than {limit} deep"))
            }
            Problem::External => plain(
                "only the built-in library can declare an `external`, and only one that the \
                 runtime has",
            ),

            Problem::FreeTypeVariable(name) => {
                error(format!("the type variable `{name}` is not a parameter of this declaration"))
            }
            Problem::TypeArity { name, takes, given } => error(format!(
                "`{name}` takes {}, but is given {given}",
                count(takes, "type argument")
            )),
            Problem::CyclicAlias(name) => error(format!("the type `{name}` is defined by itself"))
                .note(
                    "recursion must go through a constructor or an element; for repetition, write \
                     `*`",
                ),
            Problem::IrregularAlias(name) => error(format!(
                "the type `{name}` mentions itself with larger arguments, so it unfolds without \
                 end"
            )),
            Problem::NoContent(found) => error(format!(
                "only an element type has a `content`, and this is {}",
                self.text_of(found)
            )),
            Problem::UnknownElement { schema, tag } => {
                let tags: Vec<_> = self
                    .types
                    .schema_dtd(schema)
                    .elements()
                    .iter()
                    .map(|element| element.name.clone())
                    .collect();
                with_suggestion(
                    error(format!("the schema declares no element <{tag}>")),
                    &tag,
                    &tags,
                )
            }

            Problem::Mismatch { actual, expected, mismatch, reason, deferred } => {
                let diagnostic = self.describe_mismatch(span, actual, expected, mismatch, reason);
                if deferred {
                    Diagnostic { severity: Severity::Warning, ..diagnostic }
                        .note("this is checked at run time instead")
                } else {
                    diagnostic
                }
            }
            Problem::Format(reason) => error(format!("this format is malformed: {reason}")).note(
                "the conversions are %d %i %u %x %X %o %f %F %e %E %g %G %s %S %c %C %b %a %! and \
                 %%",
            ),
            Problem::NeedsAnnotation(what) => {
                error(format!("{what} needs to know the type of its input"))
                    .note("annotate the parameter that the value comes from")
            }
            Problem::NotFunction { callee, taken: 0, extra } => plain("this is not a function")
                .label(self.has_type(callee))
                .related(extra, "but it is applied to this"),
            Problem::NotFunction { callee, taken, extra } => {
                error(format!("this function takes only {}", count(taken, "argument")))
                    .label(self.has_type(callee))
                    .related(extra, "this is one too many")
            }
            Problem::MissingElse(found) => {
                error(format!("this `if` gives {}, so it needs an `else`", self.text_of(found)))
            }
            Problem::Discarded(found) => warning("this value is discarded".into())
                .label(self.has_type(found))
                .note("write `ignore` before it if that is meant"),
            Problem::ConstructorArity { constructor, given } => {
                let (name, arity) = (
                    self.types.constructor_name(constructor, self.file.dialect),
                    self.types.constructor(constructor).arity,
                );
                error(format!(
                    "`{name}` takes {}, but is given {given}",
                    count(arity as usize, "argument")
                ))
            }
            Problem::CurriedConstructor(name) => {
                error(format!("a constructor takes its arguments together: {name} (a, b)"))
            }
            Problem::ForeignField { record, label } => error(format!(
                "the record type `{}` has no field `{label}`",
                self.types.constructor(record).name
            )),
            Problem::MissingFields { record, positions } => {
                let labels = self.types.constructor(record).labels.as_deref().unwrap_or_default();
                let missing: Vec<_> =
                    positions.iter().map(|&position| format!("`{}`", labels[position])).collect();
                error(format!("this record lacks {}", missing.join(", ")))
            }
            Problem::Label { constructor: Some(constructor), label } => error(format!(
                "`{}` has no field `{label}`",
                self.types.constructor(constructor).name
            )),
            Problem::Label { constructor: None, label } => {
                error(format!("no constructor has a field `{label}` together with the others here"))
            }
            Problem::MissingLabel(label) => error(format!("the field `{label}` is missing")),
            Problem::RecursivePattern => plain("`let rec` binds names, not patterns"),
            Problem::RecursiveValue(name) => {
                error(format!("`let rec` defines functions, and `{name}` is not one"))
                    .note("evaluation is strict, and data cannot be cyclic")
            }
            Problem::CyclicValue => {
                plain("this value is needed, through an instance, to compute itself")
            }
            Problem::LessGeneral(variable) => error(format!(
                "this definition is less general than its signature: {} is fixed by its \
                 surroundings",
                self.text_of(variable)
            )),
            Problem::NotItem(found) => error(format!(
                "this works item by item, so its type variable cannot stand for the sequence {}",
                self.text_of(found)
            )),
            Problem::TooLarge(limit) => error(format!(
                "these types are too complex: deciding this needs an automaton of more than {} \
                 states",
                limit.limit
            )),
            Problem::DeepType(limit) => {
                error(format!("the type of this is nested more than {limit} deep"))
            }
            Problem::MainResult(found) => error(format!(
                "`main` must give one element or a string, but gives {}",
                self.text_of(found)
            )),

            Problem::LiteralWithoutTag => {
                plain("a literal needs one tag; `<_>` and `<a|b>` are for types and patterns")
                    .note("`Xml.element` builds an element whose tag is computed")
            }
            Problem::UnknownAttribute { tag, name, element } => {
                let allowed: Vec<Arc<str>> = self
                    .types
                    .as_element(element)
                    .iter()
                    .flat_map(|form| &form.attributes)
                    .map(|attribute| attribute.0.text().into())
                    .collect();
                let diagnostic = error(format!(
                    "{} does not allow the attribute {}",
                    describe_tag(tag),
                    name.text()
                ))
                .note(self.expected_element(element));
                with_suggestion(diagnostic, name.text(), &allowed)
            }
            Problem::MissingAttribute { tag, name, element } => {
                error(format!("{} needs the attribute {}", describe_tag(tag), name.text()))
                    .note(self.expected_element(element))
            }
            Problem::EmptyPath { input, step } => self.describe_empty_path(span, input, step),

            Problem::PatternMismatch { input, own } => {
                let [input, own] = self.show([input, own]);
                error(format!("this pattern is for {own}, but the value has type {input}"))
            }
            Problem::OneSided(name) => {
                error(format!("the variable `{name}` must be on every side of `|`"))
            }
            Problem::VariableUnderRepeat => plain("a variable cannot stand under `*`, `+` or `?`")
                .note("name the whole repetition: `(p* as x)`, or `x : t*`"),
            Problem::AlwaysEmpty(name) => warning(format!("`{name}` is always empty")).note(
                "what stands before it takes the longest match; give that a type, such as `x : \
                 t`, to take one item",
            ),
            Problem::MissedCase { example, input, fatal } => {
                let mut diagnostic = if fatal {
                    plain("this match misses a case")
                } else {
                    warning("this match misses a case".into())
                };
                diagnostic.label = input
                    .map(|input| format!("the value {}", self.has_type(input)))
                    .unwrap_or_default();
                diagnostic.note(format!("for example: {example}"))
            }
            Problem::MissedNominal { example, variable, nominal } => {
                let refusal = format!(
                    "this is not applied to {nominal}, so it takes no value that holds {nominal}"
                );
                Diagnostic::warning(span, "this match misses a case")
                    .related(variable, refusal)
                    .note(format!("for example: {example}"))
            }
            Problem::Unreachable(input) => {
                let diagnostic = warning("this arm is unreachable".into());
                match input {
                    Some(input) => diagnostic.note(format!(
                        "no value of type {} gets this far and matches it",
                        self.text_of(input)
                    )),
                    None => diagnostic.note("the arms before it take all that it matches"),
                }
            }
            Problem::CoverageUnknown => {
                warning("this match is too complex to check for missed cases".into())
            }
            Problem::TooManySides(limit) => error(format!(
                "a pattern with binders may have at most {limit} combinations of `|`"
            )),
            Problem::Refused(refusal) => self.refusal(span, refusal),
            Problem::Widened { name, generic, actual } => {
                let [generic, actual] = self.show([generic, actual]);
                error(format!(
                    "with these type arguments, `{name}` can take {actual}, which is more than \
                     {generic}"
                ))
                .note("the parts of the pattern overlap here, and what follows needs the smaller type")
            }

            Problem::NotOpen(found) => {
                error(format!("{} cannot hold nominals", self.text_of(found)))
                    .note("only the variant types that a program declares are open")
            }
            Problem::NominalWithArgument(name) => {
                error(format!("`{name}` is a nominal here, and takes no argument"))
            }
            Problem::NotAbstraction { found, taken, is_list } => {
                let message = if taken == 0 {
                    "this is not an abstraction".into()
                } else {
                    format!("this abstraction has only {}", count(taken, "binder"))
                };
                let diagnostic = error(message).label(self.has_type(found));
                if is_list {
                    diagnostic.note("`@` belongs to binders; lists append with `++`")
                } else {
                    diagnostic
                }
            }
            Problem::OutsideFragment(reason) => {
                let diagnostic = match reason {
                    Fragment::NotVariable => {
                        plain("in a pattern, only a variable can stand before `@`")
                    }
                    Fragment::NotNominal => {
                        plain("in a pattern, only nominals can stand after `@`")
                    }
                    Fragment::Repeated => {
                        plain("in a pattern, the nominals after `@` must be distinct")
                    }
                    Fragment::BoundOutside(binder) => plain(
                        "in a pattern, a nominal after `@` must be bound by that rule, with `nab` \
                         or `\\`",
                    )
                    .related(binder, "it is bound outside the rule"),
                };
                diagnostic.note("otherwise the match could have more than one solution")
            }
            Problem::NotCode(found) => {
                plain("`rebind` needs open code").label(self.has_type(found))
            }
            Problem::MissingName { name, needed, code } => {
                let [needed, code] = self.show([needed, code]);
                error(format!("this code needs `{name} : {needed}`, which is not given"))
                    .note(format!("the code has type {code}"))
            }

            Problem::NoInstance(constraint) => {
                let diagnostic =
                    error(format!("there is no instance {}", self.show_constraint(&constraint)));
                match constraint.arguments.iter().find_map(|&argument| {
                    if let Node::Variable(variable) = self.form(argument) {
                        Some(variable)
                    } else {
                        None
                    }
                }) {
                    Some(variable) if self.types.variable(variable).rigid => {
                        diagnostic.note("the signature's context can ask for it")
                    }
                    Some(_) => {
                        diagnostic.note("the type is not known here; an annotation may help")
                    }
                    None => diagnostic,
                }
            }
            Problem::Overlapping { constraint, instances: [first, second] } => {
                error(format!("overlapping instances for {}", self.show_constraint(&constraint)))
                    .related(first, "this one matches")
                    .related(second, "and so does this one")
            }
            Problem::RepeatedInstance(first) => {
                plain("overlapping instances: this one is for the same types as an earlier one")
                    .related(first, "the earlier one")
            }
            Problem::InstanceKind { class, argument, takes } => error(format!(
                "`{}` is a class of types that take {}, and {} is not one",
                self.classes[class.0 as usize].name.clone(),
                count(takes, "argument"),
                self.text_of(argument)
            )),
            Problem::MissingMethod { name, fatal } => {
                let message = format!("this instance lacks the method `{name}`");
                if fatal { error(message) } else { warning(message) }
            }
            Problem::NotMethod(class) => {
                error(format!("this is not a method of `{}`", self.classes[class.0 as usize].name))
            }
            Problem::EndlessContext { class, limit } => error(format!(
                "the search for an instance of `{}` does not end: it went past the limit of \
                 {limit} nested instances",
                self.classes[class.0 as usize].name
            )),
            Problem::EndlessSpecialisation { name, limit } => {
                error(format!("the instantiation of `{name}` does not end")).note(format!(
                    "it is compiled once for each of its type arguments, and they keep changing; \
                     the limit is {limit}"
                ))
            }
            Problem::UnknownTypeArgument => {
                plain("the type that this is to give is not known").note("annotate the result")
            }
            Problem::NotDocument(found) => error(format!(
                "a document is one element, and {} is not a type of those",
                self.text_of(found)
            )),
            Problem::Witness(found) => error(format!(
                "only a data type can be passed as an argument, and {} is not one",
                self.text_of(found)
            )),
        }
    }

    fn text_of(&mut self, subject: Type) -> String {
        let [text] = self.show([subject]);
        text
    }

    fn expected_element(&mut self, element: Type) -> String {
        format!("expected {}{}", self.text_of(element), self.types.declaration_of(element))
    }

    fn refusal(&mut self, span: Span, refusal: Refusal) -> Diagnostic {
        let (types, means) = match refusal {
            Refusal::TooLarge(limit) => return self.describe(span, Problem::TooLarge(limit)),
            Refusal::ByFunction(first, second) => ([first, second], "a function type"),
            Refusal::ByArgument(first, second) => ([first, second], "a type argument"),
        };
        let [first, second] = self.show(types);
        Diagnostic::error(
            span,
            format!(
                "this would have to tell {first} from {second} by {means}, which a value does not \
                 show"
            ),
        )
        .note("wrap them in different constructors")
    }
}

fn describe_tag(tag: Name) -> String {
    if tag == Name::EMPTY { "this constructor".into() } else { format!("<{}>", tag.text()) }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

//! A file: its header, imports, classes and instances, and the order of its phrases.

use super::build;
use super::declaration::{Declarations, variable_of};
use super::lexer::Kind;
use super::order;
use super::parser::{Parsed, Parser};
use crate::ast::{
    Binding, Class, Instance, Name, Path, Phrase, PhraseKind, Signature, Type, TypeDeclaration,
    TypeKind,
};
use crate::{Diagnostic, Span};

/// The modules of Haskell's library that have a built-in counterpart.
const STANDARD: [(&str, &str); 14] = [
    ("Data.Either", "Maybe"),
    ("Text.Read", "Maybe"),
    ("Data.Function", "Function"),
    ("Data.Tuple", "Function"),
    ("Data.Functor", "Monad"),
    ("System.Exit", "IO"),
    ("Data.Char", "Char"),
    ("Data.List", "List"),
    ("Data.Maybe", "Maybe"),
    ("Control.Monad", "Monad"),
    ("Control.Applicative", "Monad"),
    ("Data.Ord", "List"),
    ("System.IO", "IO"),
    ("System.Environment", "IO"),
];

/// How the names of GHC's libraries start.
const FOREIGN: &str = "Array Complex Control Data Debug Directory Foreign GHC Ix Language Network \
                       Numeric Random Ratio System Test Text Time Unsafe";

#[derive(Default)]
pub struct Contents {
    imports: Vec<Phrase>,
    pub types: Vec<TypeDeclaration>,
    classes: Vec<Class>,
    pub instances: Vec<Instance>,
    pub declarations: Declarations,
}

/// `main = return ()` is in `IO`, though nothing else says so.
fn expect_action_of_main(binding: &mut Binding) {
    if let Some(Name { text, span }) = variable_of(&binding.pattern).cloned()
        && &*text == "main"
        && binding.signature.is_none()
        && binding.parameters.is_empty()
    {
        let action =
            Path { modules: vec![build::name("Prelude", span)], name: build::name("IO", span) };
        let kind = TypeKind::Named(action, vec![Type { kind: TypeKind::Inferred, span }]);
        binding.result = Some(Type { kind, span });
    }
}

impl Parser<'_> {
    pub fn module(&mut self) -> Vec<Phrase> {
        self.find_operators();
        let mut contents = Contents::default();
        if self.at("module") && self.header().is_err() {
            self.skip_declaration(1);
        }
        if !self.is_prelude {
            let start = Span { end: self.here().start, ..self.here() };
            let name = build::name("Prelude", start);
            contents.imports.push(Phrase {
                kind: PhraseKind::Import { file: name.clone(), name },
                span: start,
            });
        }
        let column = self.token().column;
        while self.token().kind != Kind::End {
            let read = self.block(|parser| {
                parser.top_level(&mut contents)?;
                match (parser.kind(), parser.current()) {
                    (Kind::End, _) | (_, ";" | "}") => Ok(()),
                    _ => Err(parser.unexpected("the end of the declaration")),
                }
            });
            if read.is_ok() && self.token().kind != Kind::End {
                self.fail("this does not line up with the declarations before it");
            }
            if self.token().kind != Kind::End || read.is_err() {
                self.has_abandoned = true;
                self.index -=
                    usize::from(read.is_err() && self.index != self.item && self.index > 0);
                self.skip_declaration(column);
            }
        }
        self.phrases(contents)
    }

    /// Goes to the next line that starts at or before `column`.
    fn skip_declaration(&mut self, column: usize) {
        self.bump();
        while !(self.token().starts_line && self.token().column <= column) {
            self.bump();
        }
    }

    fn phrases(&mut self, contents: Contents) -> Vec<Phrase> {
        let Contents { imports: mut phrases, types, mut classes, mut instances, declarations } =
            contents;
        // Of two imports that give the same name, the first is kept.
        let opens = phrases.extract_if(.., |it| !matches!(it.kind, PhraseKind::Import { .. }));
        let opens: Vec<Phrase> = opens.collect();
        phrases.extend(opens.into_iter().rev());
        let defaults = classes.iter_mut().flat_map(|class| &mut class.defaults);
        let methods =
            defaults.chain(instances.iter_mut().flat_map(|instance| &mut instance.methods));
        let mut bindings = self.bindings(declarations);
        bindings.iter_mut().for_each(expect_action_of_main);
        let groups = order::sort(bindings, methods.collect());
        let mut push = |span, kind| phrases.push(Phrase { kind, span });
        if let Some(first) = types.first() {
            push(first.name.span, PhraseKind::Types(types));
        }
        classes.into_iter().for_each(|class| push(class.name.span, PhraseKind::Class(class)));
        for group in groups {
            let first = &group.bindings.bindings[0];
            push(first.pattern.span.to(first.value.span), PhraseKind::Let(group.bindings));
        }
        instances.into_iter().for_each(|it| push(it.head.span, PhraseKind::Instance(it)));
        phrases
    }

    /// `module M (exports) where`. Everything is exported, whatever the list says.
    fn header(&mut self) -> Parsed<()> {
        self.bump();
        self.is_prelude = &*self.module_name()?.text == "Prelude";
        if self.at("(") {
            self.listed_names()?;
        }
        self.expect("where")
    }

    fn module_name(&mut self) -> Parsed<Name> {
        if self.kind() != Kind::Upper {
            return Err(self.unexpected("the name of a module"));
        }
        let name = build::name(self.current(), self.here());
        self.bump();
        Ok(name)
    }

    /// The names in a list of imports or exports. `T(..)` gives `T`.
    fn listed_names(&mut self) -> Parsed<Vec<Name>> {
        self.bracketed(")", |parser| {
            let mut names = Vec::new();
            loop {
                match parser.ahead(0) {
                    (Kind::Lower | Kind::Upper | Kind::Operator, _) => {
                        names.push(parser.take_path().name)
                    }
                    (_, "(") => names.extend(parser.nested(Self::listed_names)?),
                    (_, "," | ".." | "module") => parser.bump(),
                    _ => return Ok(names),
                }
            }
        })
    }

    fn top_level(&mut self, contents: &mut Contents) -> Parsed<()> {
        self.nested(|parser| {
            match (parser.current(), parser.ahead(1).1) {
                ("import", _) => parser.import(&mut contents.imports)?,
                ("data" | "newtype" | "type", _) => parser.type_declaration(contents)?,
                ("class", _) => contents.classes.push(parser.class()?),
                ("instance", _) => contents.instances.push(parser.instance()?),
                ("deriving", _) => {
                    return Err(parser.unread("standalone deriving", "derive at the type"));
                }
                ("default", "(") => {
                    return Err(parser.unread("default declarations", "`1` is an `Int`"));
                }
                ("foreign", "import" | "export") => {
                    return Err(parser.unread("foreign declarations", "import a `.bdy` module"));
                }
                _ => parser.declaration(&mut contents.declarations)?,
            }
            Ok(())
        })
    }

    fn import(&mut self, phrases: &mut Vec<Phrase>) -> Parsed<()> {
        let first = self.here();
        self.bump();
        let is_qualified = self.eat("qualified");
        let module = self.module_name()?;
        let name = if self.eat("as") { self.module_name()? } else { module.clone() };
        let hides = self.eat("hiding");
        let listed = if self.at("(") { Some(self.listed_names()?) } else { None };
        let standard = STANDARD.iter().find(|(long, _)| *long == &*module.text);
        let is_foreign = |root: &str| FOREIGN.split(' ').any(|foreign| foreign == root);
        let file = match (standard, module.text.split_once('.')) {
            (Some((_, short)), _) => (*short).to_owned(),
            (None, Some((root, _))) if is_foreign(root) => {
                let message =
                    format!("`{}` is a GHC library, which Bindery does not read", module.text);
                let built_in = "the built-in modules are Prelude, Char, Function, IO, List, \
                                Maybe, Monad and XConversion";
                return Err(self.report(Diagnostic::error(module.span, message).note(built_in)));
            }
            _ => module.text.replace('.', "/"),
        };
        let span = self.since(first);
        let file = build::name(&file, module.span);
        phrases.push(Phrase { kind: PhraseKind::Import { name: name.clone(), file }, span });
        if !is_qualified && &*module.text != "Prelude" {
            let module = build::unqualified(name);
            let kind = match listed {
                Some(names) => PhraseKind::OpenSome { module, names, hides },
                None => PhraseKind::Open(module),
            };
            phrases.push(Phrase { kind, span });
        }
        Ok(())
    }

    /// What stands between `class` or `instance` and `where`, and the declarations after it.
    fn headed_block(&mut self) -> Parsed<(Signature, Declarations)> {
        self.bump();
        let head = self.signature()?;
        if let TypeKind::Function(..) = head.declared.kind {
            let error = Diagnostic::error(
                head.declared.span,
                "Bindery does not read Haskell's functional dependencies",
            );
            return Err(self.report(error.note("annotate the uses instead")));
        }
        Ok((head, if self.eat("where") { self.declarations()? } else { Declarations::default() }))
    }

    fn class(&mut self) -> Parsed<Class> {
        let (Signature { context, declared }, mut declarations) = self.headed_block()?;
        let head = self.constraint(declared)?;
        let parameters = head.arguments.into_iter().map(|parameter| match parameter.kind {
            TypeKind::Variable(name, arguments) if arguments.is_empty() => Ok(name),
            _ => Err(self.report(Diagnostic::error(
                parameter.span,
                "the parameters of a class are variables",
            ))),
        });
        let parameters = parameters.collect::<Parsed<_>>()?;
        let methods = std::mem::take(&mut declarations.signatures);
        let defaults = self.bindings(declarations);
        Ok(Class { name: head.class.name, parameters, superclasses: context, methods, defaults })
    }

    pub fn instance(&mut self) -> Parsed<Instance> {
        let (Signature { context, declared }, mut declarations) = self.headed_block()?;
        // The class says what the methods' types are.
        declarations.signatures.clear();
        let head = self.constraint(declared)?;
        let mut methods = self.bindings(declarations);
        // Since Haskell 98, programs have come to leave `return` to `Applicative`.
        let is_return =
            |method: &Binding| variable_of(&method.pattern).is_some_and(|it| &*it.text == "return");
        if &*head.class.name.text == "Monad" && !methods.iter().any(is_return) {
            let span = head.span;
            let (parameter, argument) =
                (build::variable_pattern("%x", span), build::variable("%x", span));
            let value = build::apply(self.standard("pure", span), vec![argument], span);
            methods.push(build::binding(
                build::variable_pattern("return", span),
                vec![parameter],
                value,
            ));
        }
        Ok(Instance { head, context, methods })
    }
}

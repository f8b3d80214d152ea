//! String literals that stand where `Printf` expects a format.
//!
//! ```text
//! "%s: %5d"   ⟶   Format (fun finish a b -> finish (a ^ ": " ^ int_conversion "" 5 (-1) 'd' b))
//! ```

use std::iter::Peekable;
use std::str::Chars;

use bindery_core::tree::{Constant, ConstructorId, DataId, Primitive};
use bindery_syntax::Span;

use super::Inference;
use crate::problem::Problem;
use crate::typed::{BindingId, Function, Statement, Term};
use crate::types::{Node, Type};

/// A format, as far as it has been read.
struct Format<'a> {
    rest: Peekable<Chars<'a>>,
    parameters: Vec<BindingId>,
    pieces: Vec<Term>,
    flushes: bool,
    span: Span,
}

impl Inference {
    /// The library's type of formats, if this is it.
    pub(super) fn as_format(&mut self, subject: Type) -> Option<DataId> {
        let Node::Data(data, _) = self.form(subject) else { return None };
        let declared = self.data_spans.get(&data)?;
        (&*self.types.data(data).name == "format" && self.source(declared.file).library)
            .then_some(data)
    }

    pub(super) fn format(&mut self, text: &str, data: DataId, span: Span) -> (Term, Type) {
        let result = self.fresh();
        let continuation = self.types.function(Type::STRING, result);
        let finish = self.temporary(span, continuation);
        let mut format = Format {
            rest: text.chars().peekable(),
            parameters: vec![finish],
            pieces: Vec::new(),
            flushes: false,
            span,
        };
        if let Err(reason) = self.read_format(&mut format) {
            return self.fail(span, Problem::Format(reason));
        }
        let text = joined(format.pieces, span);
        let mut body = Term::Call(Box::new(Term::variable(finish, span)), vec![text], span);
        if format.flushes {
            let value = self.temporary(span, result);
            let unit = Term::constant(ConstructorId::UNIT);
            let flush = Statement::Effect(Term::Primitive(Primitive::Flush, vec![unit], span));
            let statements = vec![Statement::Let(value, body), flush];
            body = Term::Block(statements, Box::new(Term::variable(value, span)));
        }
        let takes = format.parameters[1..].iter().rfold(result, |rest, &parameter| {
            self.types.function(self.binding(parameter).scheme.body, rest)
        });
        let function = Function { parameters: format.parameters, body, span };
        let constructor = self.types.data(data).constructors[0];
        (
            Term::Construct(constructor, vec![Term::Function(Box::new(function))]),
            self.types.intern(Node::Data(data, [takes, result].into())),
        )
    }

    fn read_format(&mut self, format: &mut Format) -> Result<(), String> {
        let mut plain = String::new();
        loop {
            let next = format.rest.next();
            match next {
                Some('%') if let Some(mark) = format.rest.next_if(|&it| "%@!,".contains(it)) => {
                    plain.extend(Some(mark).filter(|mark| matches!(mark, '%' | '@')));
                    format.flushes |= mark == '!';
                }
                Some('%') | None => {
                    if !plain.is_empty() {
                        format.pieces.push(text(&std::mem::take(&mut plain)));
                    }
                    if next.is_none() {
                        return Ok(());
                    }
                    let piece = self.conversion(format)?;
                    format.pieces.push(piece);
                }
                Some(other) => plain.push(other),
            }
        }
    }

    /// What follows a `%`: flags, a width, a precision and a letter.
    fn conversion(&mut self, format: &mut Format) -> Result<Term, String> {
        let span = format.span;
        let flags: String =
            std::iter::from_fn(|| format.rest.next_if(|&it| "-0+ #".contains(it))).collect();
        let width = self.amount(format)?;
        let precision = match format.rest.next_if_eq(&'.') {
            Some(_) => Some(self.amount(format)?.unwrap_or(int(0))),
            None => None,
        };
        let letter = format.rest.next().ok_or("it ends in the middle of a conversion")?;
        let is_plain = flags.is_empty() && width.is_none() && precision.is_none();
        let (subject, primitive) = match letter {
            'd' | 'i' if is_plain => (Type::INT, Some(Primitive::IntToString)),
            'd' | 'i' | 'u' | 'x' | 'X' | 'o' => (Type::INT, None),
            'f' | 'F' | 'e' | 'E' | 'g' | 'G' => (Type::FLOAT, None),
            's' => (Type::STRING, None),
            'S' => (Type::STRING, Some(Primitive::Show)),
            'c' => (Type::CHAR, Some(Primitive::CharToString)),
            'C' => (Type::CHAR, Some(Primitive::Show)),
            'b' | 'B' => (Type::BOOL, Some(Primitive::Show)),
            'a' => (self.fresh(), None),
            _ => return Err(format!("`%{letter}` is not a conversion")),
        };
        let printer = (letter == 'a').then(|| {
            let printing = self.types.function(subject, Type::STRING);
            let printer = self.types.function(Type::UNIT, printing);
            self.format_parameter(format, printer)
        });
        let mut value = self.format_parameter(format, subject);
        if let Some(printer) = printer {
            let arguments = vec![Term::constant(ConstructorId::UNIT), value];
            value = Term::Call(Box::new(printer), arguments, span);
        } else if let Some(primitive) = primitive {
            value = Term::Primitive(primitive, vec![value], span);
        }
        let helper = match subject {
            Type::INT if !is_plain || primitive.is_none() => "int_conversion",
            Type::FLOAT => "float_conversion",
            _ if is_plain => return Ok(value),
            _ => "text_conversion",
        };
        let helper =
            self.library_value("printf/conversions", helper).ok_or("the library is incomplete")?;
        let arguments = vec![
            text(&flags),
            width.unwrap_or(int(0)),
            precision.unwrap_or(int(-1)),
            Term::Constant(Constant::Char(letter)),
            value,
        ];
        Ok(Term::Call(Box::new(Term::variable(helper, span)), arguments, span))
    }

    /// Digits, or `*` for an argument.
    fn amount(&mut self, format: &mut Format) -> Result<Option<Term>, String> {
        if format.rest.next_if_eq(&'*').is_some() {
            return Ok(Some(self.format_parameter(format, Type::INT)));
        }
        let digits: String =
            std::iter::from_fn(|| format.rest.next_if(char::is_ascii_digit)).collect();
        match digits.parse::<u32>() {
            Ok(number) => Ok(Some(int(number.into()))),
            Err(_) if digits.is_empty() => Ok(None),
            Err(_) => Err("a width or precision is too large".to_owned()),
        }
    }

    fn format_parameter(&mut self, format: &mut Format, subject: Type) -> Term {
        let parameter = self.temporary(format.span, subject);
        format.parameters.push(parameter);
        Term::variable(parameter, format.span)
    }
}

/// Balanced, so that a long format makes no deep term.
fn joined(mut pieces: Vec<Term>, span: Span) -> Term {
    if pieces.len() < 2 {
        return pieces.pop().unwrap_or_else(|| text(""));
    }
    let back = pieces.split_off(pieces.len().div_ceil(2));
    Term::Primitive(Primitive::Concatenate, vec![joined(pieces, span), joined(back, span)], span)
}

fn text(text: &str) -> Term {
    Term::Constant(Constant::Text(text.into()))
}

fn int(number: i64) -> Term {
    Term::Constant(Constant::Int(number))
}

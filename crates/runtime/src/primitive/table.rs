//! What each primitive does.

use std::cmp::Ordering;
use std::path::Path;

use bindery_core::tree::{Primitive, TypeId};

use super::convention::{Answer, Argument};
use super::{Entry, code, number, regex, sort, string, system, xml};
use crate::abi::Borrowed;
use crate::binder::{self, Nominal};
use crate::compare::{equal, partial, total};
use crate::print::{self, Notation};
use crate::{Context, Error, Value, path};

macro_rules! table {
    ($($variant:ident => |$context:pat_param $(, $name:ident: $type:ty)+| $body:expr,)*) => {
        pub fn entry(primitive: Primitive) -> Entry {
            match primitive {$(
                Primitive::$variant => {
                    extern "C" fn run(context: &Context $(, mut $name: Borrowed)+) -> Option<Value> {
                        $(let $name = <$type as Argument>::read(&mut $name);)+
                        let $context = context;
                        context.check_memory().and_then(|()| Answer::value($body, context)).ok()
                    }
                    let owned = [$(<$type as Argument>::OWNED),+];
                    assert!(owned.len() == primitive.arity());
                    let owned = owned.iter().rfold(0, |mask, &owned| 2 * mask + u8::from(owned));
                    Entry { address: run as *const u8, owned }
                }
            )*}
        }
    };
}

table! {
    Add => |_, a: i64, b: i64| a + b,
    Subtract => |_, a: i64, b: i64| a - b,
    Multiply => |_, a: i64, b: i64| a.saturating_mul(b),
    Divide => |context, a: i64, b: i64| number::divisor(context, b).map(|b| a / b),
    Modulo => |context, a: i64, b: i64| number::divisor(context, b).map(|b| a % b),
    Negate => |_, a: i64| -a,
    BitAnd => |_, a: i64, b: i64| a & b,
    BitOr => |_, a: i64, b: i64| a | b,
    BitXor => |_, a: i64, b: i64| a ^ b,
    ShiftLeft => |_, a: i64, b: i64| Value::int(a.unbounded_shl(number::shift(b))),
    ShiftRight => |_, a: i64, b: i64| a.unbounded_shr(number::shift(b)),
    ShiftRightLogical => |_, a: i64, b: i64| number::shift_right_logical(a, b),
    IntToString => |_, a: i64| number::int_to_string(a),
    IntOfString => |_, text: &str| number::parse_int(text),

    FloatAdd => |_, a: f64, b: f64| a + b,
    FloatSubtract => |_, a: f64, b: f64| a - b,
    FloatMultiply => |_, a: f64, b: f64| a * b,
    FloatDivide => |_, a: f64, b: f64| a / b,
    FloatNegate => |_, a: f64| -a,
    FloatRemainder => |_, a: f64, b: f64| a % b,
    FloatPower => |_, a: f64, b: f64| a.powf(b),
    FloatAbs => |_, a: f64| a.abs(),
    FloatSqrt => |_, a: f64| a.sqrt(),
    FloatExp => |_, a: f64| a.exp(),
    FloatLog => |_, a: f64| a.ln(),
    FloatLog10 => |_, a: f64| a.log10(),
    FloatLog2 => |_, a: f64| a.log2(),
    FloatSin => |_, a: f64| a.sin(),
    FloatCos => |_, a: f64| a.cos(),
    FloatTan => |_, a: f64| a.tan(),
    FloatAsin => |_, a: f64| a.asin(),
    FloatAcos => |_, a: f64| a.acos(),
    FloatAtan => |_, a: f64| a.atan(),
    FloatAtan2 => |_, a: f64, b: f64| a.atan2(b),
    FloatFloor => |_, a: f64| a.floor(),
    FloatCeil => |_, a: f64| a.ceil(),
    FloatRound => |_, a: f64| a.round(),
    FloatOfInt => |_, a: i64| a as f64,
    IntOfFloat => |context, a: f64| number::truncate(context, a),
    FloatToString => |_, a: f64| number::float_to_string(a),
    FloatFixed => |context, digits: i64, a: f64| number::fixed(context, digits, a),
    FloatScientific => |context, digits: i64, a: f64| number::scientific(context, digits, a),
    FloatOfString => |_, text: &str| text.replace('_', "").parse::<f64>().ok(),

    Not => |_, a: bool| !a,
    Equal => |context, a: &Value, b: &Value| equal(context, a, b),
    NotEqual => |context, a: &Value, b: &Value| equal(context, a, b).map(|same| !same),
    Less => |context, a: &Value, b: &Value| partial(context, a, b).map(|it| it.is_some_and(Ordering::is_lt)),
    LessEqual => |context, a: &Value, b: &Value| partial(context, a, b).map(|it| it.is_some_and(Ordering::is_le)),
    Greater => |context, a: &Value, b: &Value| partial(context, a, b).map(|it| it.is_some_and(Ordering::is_gt)),
    GreaterEqual => |context, a: &Value, b: &Value| partial(context, a, b).map(|it| it.is_some_and(Ordering::is_ge)),
    Compare => |context, a: &Value, b: &Value| total(context, a, b),
    WordEqual => |_, a: &Value, b: &Value| a.word() == b.word(),
    WordNotEqual => |_, a: &Value, b: &Value| a.word() != b.word(),
    WordLess => |_, a: i64, b: i64| a < b,
    WordLessEqual => |_, a: i64, b: i64| a <= b,
    WordGreater => |_, a: i64, b: i64| a > b,
    WordGreaterEqual => |_, a: i64, b: i64| a >= b,
    FloatEqual => |_, a: f64, b: f64| a == b,
    FloatNotEqual => |_, a: f64, b: f64| a != b,
    FloatLess => |_, a: f64, b: f64| a < b,
    FloatLessEqual => |_, a: f64, b: f64| a <= b,
    FloatGreater => |_, a: f64, b: f64| a > b,
    FloatGreaterEqual => |_, a: f64, b: f64| a >= b,

    CharCode => |_, character: char| character as usize,
    CharOfCode => |_, code: i64| u32::try_from(code).ok().and_then(char::from_u32),
    CharIsLetter => |_, character: char| character.is_alphabetic(),
    CharIsUpper => |_, character: char| character.is_uppercase(),
    CharIsLower => |_, character: char| character.is_lowercase(),
    CharIsSpace => |_, character: char| character.is_whitespace(),
    CharToString => |_, character: char| Value::text(character.encode_utf8(&mut [0; 4])),

    Concatenate => |context, start: Value, end: &str| string::concatenate(context, start, end),
    Explode => |_, text: &str| Value::list(text.chars().map(Value::char)),
    Implode => |_, characters: &Value| characters.members().map(Value::as_char).collect::<String>(),
    Text => |context, value: &Value| path::text(context, value),
    StringLength => |context, text: &Value| string::length(context, text),
    StringByteLength => |_, text: &str| text.len(),
    StringGet => |context, text: &Value, index: i64| string::get(context, text, index),
    StringSub => |context, text: &Value, start: i64, length: i64| string::sub(context, text, start, length),
    StringJoin => |context, separator: &str, parts: &Value| string::join(context, separator, parts),
    StringRepeat => |context, count: i64, text: &str| string::repeat(context, count, text),
    StringFind => |context, part: &str, text: &Value, from: i64| string::find(context, part, text, from),
    StringFindLast => |_, part: &str, text: &str| text.rfind(part).map(|at| text[..at].chars().count()),
    StringContains => |_, part: &str, text: &str| text.contains(part),
    StringStartsWith => |_, part: &str, text: &str| text.starts_with(part),
    StringEndsWith => |_, part: &str, text: &str| text.ends_with(part),
    StringSplit => |_, separator: &str, text: &str| string::split(separator, text),
    StringWords => |_, text: &str| text.split_ascii_whitespace().collect::<Vec<_>>(),
    StringTrim => |_, text: &str| text.trim_ascii(),
    StringUpper => |_, text: &str| text.to_uppercase(),
    StringLower => |_, text: &str| text.to_lowercase(),
    StringUpperAscii => |_, text: &str| text.to_ascii_uppercase(),
    StringLowerAscii => |_, text: &str| text.to_ascii_lowercase(),
    StringBytes => |_, text: &str| Value::list(text.bytes().map(|byte| Value::int(byte.into()))),

    SequenceLength => |_, sequence: &Value| sequence.items().len(),
    SequenceSlice => |_, sequence: &Value, start: i64, end: i64| number::slice(sequence, start, end),
    SequenceOfList => |_, list: &Value| Value::concatenate(&mut list.members().cloned().collect::<Vec<_>>()),
    SequenceToList => |_, sequence: &Value| Value::list(sequence.items().iter().cloned()),
    SortPairs => |context, pairs: &Value| sort::by_first(context, pairs),

    RegexTest => |context, pattern: &str, text: &str| regex::compile(context, pattern).map(|it| it.is_match(text)),
    RegexWhole => |context, pattern: &str, text: &str| regex::whole(context, pattern, text),
    RegexScan => |context, pattern: &str, text: &str, limit: i64| regex::scan(context, pattern, text, limit),

    XmlRead => |context, type_id: TypeId, file: &str| xml::read(context, type_id, file).and_then(|it| xml::demand(context, it)),
    XmlTryRead => |context, type_id: TypeId, file: &str| xml::read(context, type_id, file).map(xml::offer),
    XmlParse => |context, type_id: TypeId, text: &str| xml::parse(context, type_id, text).and_then(|it| xml::demand(context, it)),
    XmlTryParse => |context, type_id: TypeId, text: &str| xml::parse(context, type_id, text).map(xml::offer),
    XmlWrite => |context, type_id: TypeId, file: &str, value: &Value| xml::write(context, type_id, Path::new(file), value),
    XmlToDocument => |context, type_id: TypeId, value: &Value| xml::to_string(context, Some(type_id), value),
    XmlToString => |context, value: &Value| xml::to_string(context, None, value),
    XmlName => |_, element: &Value| element.as_element().map_or("", |element| element.tag().text()),
    XmlAttributes => |_, element: &Value| xml::attributes(element),
    XmlElement => |context, tag: &str, attributes: &Value, content: Value| xml::element(context, tag, attributes, content),

    Fail => |context, message: &str| context.fail::<Value>(message),
    FailCheck => |context, value: &Value, expected: &str| code::fail_check(context, value, expected),
    Display => |context, value: &Value| code::display(context, value),
    Show => |context, value: &Value| print::show(context, value, Notation::Bindery),
    ShowHaskell => |context, value: &Value| print::show(context, value, Notation::Haskell),

    Instantiate => |context, abstraction: Value, argument: &Value| binder::instantiate(context, abstraction, argument),
    Abstract => |context, nominal: &Value, body: Value| binder::abstract_over(context, Nominal(nominal.word()), body),
    Occurs => |context, nominal: &Value, value: &Value| binder::occurs(context, Nominal(nominal.word()), value),
    FirstNominal => |context, value: &Value, claimed: &Value, spare: &Value| binder::first_free(context, value, claimed, Nominal(spare.word())),

    RebindArguments => |context, open: &Value, signature: i64, given: &Value| code::rebind(context, open, signature, given),
    CodeToString => |context, open: &Value| print::save(context, open),
    CodeLoad => |context, type_id: TypeId, origin: &str, text: &str| code::load(context, type_id, origin, text),

    Print => |context, text: &str| context.print(text),
    PrintError => |context, text: &str| system::print_error(context, text),
    Flush => |context, _unit: &Value| context.flush(),
    ReadLine => |context, _unit: &Value| system::read_line(context),
    Exit => |context, status: i64| Err::<Value, _>(context.stop(Error::Exit(i32::from(status as u8)))),
    FileRead => |context, file: &str| system::read(context, file),
    FileWrite => |context, file: &str, text: &str| system::write(context, file, text),
    FileAppend => |context, file: &str, text: &str| system::append(context, file, text),
    FileRemove => |context, file: &str| system::remove(context, file),
    FileExists => |context, file: &str| system::permit(context).map(|()| Path::new(file).exists()),
    FileIsDirectory => |context, file: &str| system::permit(context).map(|()| Path::new(file).is_dir()),
    FileList => |context, folder: &str| system::list(context, folder),
    FileMakeDirectory => |context, folder: &str| system::make_directory(context, folder),
    Arguments => |context, _unit: &Value| context.options.arguments.clone(),
    ProgramName => |context, _unit: &Value| context.options.program.as_str(),
    Environment => |context, name: &str| system::permit(context).map(|()| std::env::var(name).ok()),
    Clock => |context, _unit: &Value| system::permit(context).map(|()| system::clock()),
    ProcessorTime => |context, _unit: &Value| system::permit(context).map(|()| system::processor_time()),
}

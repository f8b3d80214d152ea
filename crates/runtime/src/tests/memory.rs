use bindery_core::tree::{Global, Name};

use super::{engine, run};
use crate::layout::Word;
use crate::print::{Notation, show};
use crate::{Context, Error, Fault, Value, abi, compare};

fn nested(depth: usize) -> Value {
    (0..depth).fold(Value::float(0.5), |inner, level| match level % 4 {
        0 => Value::tuple([inner, Value::text("more than seven bytes")]),
        1 => Value::element(Name::new("a"), [], 0, inner),
        2 => Value::sequence([inner, Value::int(1)]),
        _ => Value::cons(inner, Value::NIL),
    })
}

#[test]
fn deep_data_is_compared_printed_and_freed() {
    run(|context| {
        let (first, second) = (nested(200_000), nested(200_000));
        assert!(compare::equal(context, &first, &second)?);
        assert!(show(context, &first, Notation::Bindery)?.starts_with("[{<a>{([{<a>"));
        Ok(())
    });
}

#[test]
fn a_leak_is_counted() {
    let mut engine = engine();
    let leak = |_: &Context, _: &mut _| Ok(Value::tuple([Value::UNIT, Value::UNIT]).into_word());
    engine.enter(leak).unwrap();
    assert_eq!(engine.finish(), 3);
}

#[test]
fn abandoned_frames_are_recovered() {
    unsafe extern "C" fn fail(context: &Context, _: Word, _: Word) -> Word {
        let shared = context.global(Global(0)).unwrap();
        Value::tuple([shared, nested(500), Value::text(&"x".repeat(4000))]).into_word();
        context.fault(Fault::Overflow);
        // SAFETY: `protect` called this, and nothing here is left to drop.
        unsafe { abi::unwind(context) }
    }
    let mut engine = engine();
    let define = |context: &Context, _: &mut _| {
        context.set_global(Global(0), nested(9));
        Ok(context.heap.words_in_use())
    };
    let words = engine.enter(define).unwrap();
    let shown = engine.show_global(Global(0)).unwrap();
    for _ in 0..20 {
        // SAFETY: `fail` ignores its arguments and never returns.
        let result =
            engine.enter(|context, _| unsafe { abi::protect(context, fail, 0, 0) }.map(drop));
        assert!(
            matches!(result, Err(Error::Failure { message, .. }) if message == "integer overflow")
        );
        assert_eq!(engine.enter(|context, _| Ok(context.heap.words_in_use())).unwrap(), words);
        assert_eq!(engine.show_global(Global(0)).unwrap(), shown);
    }
    assert_eq!(engine.finish(), 0);
}

#[test]
fn appending_text_leaves_shared_strings_alone() {
    run(|_| {
        let mut random = fastrand::Rng::with_seed(1);
        let mut pool = vec![(Value::text(""), String::new())];
        for _ in 0..3000 {
            let index = random.usize(..pool.len());
            let keep = index == 0 || random.bool();
            let (value, model) = if keep { pool[index].clone() } else { pool.swap_remove(index) };
            let more: String =
                (0..random.usize(..6)).map(|_| ['a', 'é', '語'][random.usize(..3)]).collect();
            pool.push((value.append_text(&more), model + &more));
        }
        for (value, model) in &pool {
            assert_eq!(value.as_text(), model);
            assert!(model.len() > 7 || value.word() == Value::text(model).word());
        }
        Ok(())
    });
}

use super::run;
use crate::Value;

/// An item is a pair of its number and of anything at all.
fn numbers(sequence: &Value) -> Vec<i64> {
    sequence.items().iter().map(|item| item.fields()[0].as_int()).collect()
}

#[test]
fn sequences_behave_as_vectors_however_they_are_shared() {
    for seed in 0..40 {
        run(|_| {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut pool = vec![(Value::EMPTY, Vec::new())];
            for number in 0..600 {
                let index =
                    if random.u8(..4) > 0 { pool.len() - 1 } else { random.usize(..pool.len()) };
                let keep = index == 0 || random.u8(..3) == 0;
                let (value, model) = if keep { pool[index].clone() } else { pool.remove(index) };
                let (other, more) = pool[random.usize(..pool.len())].clone();
                // An item that holds the sequence it joins must not make a cycle.
                let held = [Value::UNIT, Value::UNIT, value.clone(), other.clone()];
                let held = held.into_iter().nth(random.usize(..4));
                let item = Value::tuple([Value::int(number), held.unwrap()]);
                pool.push(match random.u8(..10) {
                    0..3 => {
                        (Value::concatenate(&mut [value, item]), [model, vec![number]].concat())
                    }
                    3..6 => {
                        (Value::concatenate(&mut [item, value]), [vec![number], model].concat())
                    }
                    6 if model.len() + more.len() < 200 => (
                        Value::concatenate(&mut [other, value, item]),
                        [more, model, vec![number]].concat(),
                    ),
                    _ => {
                        let start = random.usize(..3).min(model.len());
                        let end = model.len().saturating_sub(random.usize(..2)).max(start);
                        (value.slice(start..end), model[start..end].to_vec())
                    }
                });
            }
            pool.iter().for_each(|(value, model)| assert_eq!(&numbers(value), model));
            Ok(())
        });
    }
}

#[test]
fn a_shared_sequence_grows_in_place_at_both_ends() {
    run(|context| {
        let mut versions = vec![Value::EMPTY];
        for number in 0..5000 {
            let mut parts = [versions[versions.len() - 1].clone(), Value::float(number.into())];
            parts.rotate_left(number as usize % 2);
            versions.push(Value::concatenate(&mut parts));
        }
        assert!(context.heap.words_in_use() < 30 * versions.len());
        Ok(())
    });
}

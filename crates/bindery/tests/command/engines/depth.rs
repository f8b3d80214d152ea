//! Long and deep computations. One that used quadratic time, or stack for its tail calls, would
//! not finish.

use super::{Engine, assert_prints, assert_prints_on};

#[test]
fn recursion_over_a_million_items_at_either_end() {
    let program = "
        let rec prepend (n : int) : {int*} = if n = 0 then {} else {n, prepend (n - 1)}
        let rec append (n : int) (s : {int*}) : {int*} = if n = 0 then s else append (n - 1) {s, n}
        let rec behind (n : int) : {int*} = if n = 0 then {} else {behind (n - 1), n}
        let rec double (s : {int*}) : {int*} =
          match s with {} -> {} | {x : int, rest} -> {2 * x, double rest}
        let rec sum (s : {int*}) (total : int) : int =
          match s with {} -> total | {front : int*, x : int} -> sum front (total + x);;
        sum (double (prepend 1000000)) 0;;
        sum (append 1000000 {}) 0;;
        sum (behind 1000000) 0;;";
    assert_prints_on(Engine::Native, program, "1000001000000\n500000500000\n500000500000\n");
}

#[test]
fn a_recursion_a_million_calls_deep() {
    let program = "
        let rec count n = if n = 0 then 0 else 1 + count (n - 1)
        let rec upto n = if n = 0 then [] else n :: upto (n - 1)
        let rec sum l = match l with [] -> 0 | x :: rest -> x + sum rest;;
        count 1000000;;
        sum (upto 1000000);;";
    assert_prints_on(Engine::Native, program, "1000000\n500000500000\n");
}

/// The smallest frame has 16 bytes, so this many would not fit on the stack.
#[test]
fn tail_calls_use_no_stack() {
    let program = "
        let rec even n = if n = 0 then true else odd (n - 1)
        and odd n = if n = 0 then false else even (n - 1)
        type step = Step of (step -> int -> int)
        let through (Step f as self) n = if n = 0 then 7 else f self (n - 1);;
        even 70000000;;
        through (List.hd [Step through]) 70000000;;";
    assert_prints_on(Engine::Native, program, "true\n7\n");
}

#[test]
fn closures_take_their_arguments_in_any_groups() {
    let program = "
        let rec hide n x = if n = 0 then x else hide (n - 1) x
        let wide a b c d e f g h = [a; b; c; d; e; f; g; h]
        let staged a = print_int a; fun b c -> print_int b; fun d -> a + b + c + d;;
        hide 1 wide 1 2 3 4 5 6 7 8;;
        let f = hide 1 wide 1 in let g = hide 1 (f 2 3) in g 4 5 6 7 8 ++ g 0 0 0 0 0;;
        let f = hide 1 (staged 1) 2 in f 3 4 + hide 1 staged 1 1 1 1;;";
    let wide = "[1; 2; 3; 4; 5; 6; 7; 8]\n[1; 2; 3; 4; 5; 6; 7; 8; 1; 2; 3; 0; 0; 0; 0; 0]\n";
    assert_prints(program, &format!("{wide}121114\n"));
}

#[test]
fn a_large_tree_is_freed_and_built_again() {
    let program = "
        type tree = Leaf | Node of tree * string * tree
        let rec grow n = if n = 0 then Leaf else Node (grow (n - 1), string_of_int (n * 99999999), grow (n - 1))
        let rec size t = match t with Leaf -> 0 | Node (l, _, r) -> size l + 1 + size r;;
        size (grow 15) + size (grow 14);;";
    assert_prints(program, "49150\n");
}

#[test]
fn huge_functions() {
    let each = |count, line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    let lets = each(3000, |n| format!("let x{} = x{n} + List.length l in\n", n + 1));
    assert_prints(&format!("let f x0 l = {lets} x3000;; f 0 [()];;"), "3000\n");
    let items = each(3000, |n| format!("f {n}; "));
    assert_prints(
        &format!("let f n = print_string \"\"; n;; List.nth [{items}0] 2999;;"),
        "2999\n",
    );
    let arms = each(1000, |n| format!("| ({}, Some {n}) -> {n}\n", 7 * n));
    assert_prints(
        &format!("let f p = match p with {arms} | _ -> -1;; f (6993, Some 999);;"),
        "999\n",
    );
}

#[test]
fn alternatives_do_not_multiply() {
    let (pattern, value) = (["(1 | 2)"; 40].join(", "), ["x"; 40].join(", "));
    let program = format!(
        "let f x = match ({value}) with ({pattern}) -> true | _ -> false;; List.map f [2; 3];;"
    );
    assert_prints(&program, "[true; false]\n");
}

"""A static rebind against a call of a closure with the same body."""

from harness import Case

# The callees go round in a list, so that the compiler cannot know which one is called.
LOOP = """
let rec each callees n total =
  match callees with
  | [] -> total
  | callee :: rest -> each rest n (%(call)s)

let rec rounds callees n total = if n = 0 then total else rounds callees (n - 1) (each callees n total)
let callees : (%(type)s) list = List.init 100 (fun k -> %(make)s);;

rounds callees 2000000 0
"""

BODY = "if k mod 2 = 0 then (%(open)s (x lxor y) + k) else (%(open)s abs (y - x) land 65535)"
CODE = BODY % {"open": "unbind {x : int; y : int} in"}


def cases(bench):
    def program(name, **parts):
        return bench.bindery("run", bench.write(f"{name}.bdy", LOOP % parts))

    closure = program("closure", call="callee n total", type="int -> int -> int", make=BODY % {"open": "fun x y ->"})
    exact = program("exact", call="rebind callee with {x = n; y = total}", type="int code {x : int; y : int}", make=CODE)
    fewer = program(
        "fewer",
        call="rebind callee with {unused = 0; x = n; y = total}",
        type="int code {unused : int; x : int; y : int}",
        make=CODE,
    )
    yield Case("200 million static rebinds", exact, closure, "closure calls", time=2)
    yield Case("the same, of code that needs fewer names", fewer, closure, "closure calls", time=2)

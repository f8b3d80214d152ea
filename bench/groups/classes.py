"""Polymorphic patterns and classes against the same programs with their types written in."""

from harness import Case

ITEMS = """
data Coin = Coin Int
data Note = Note Int

purse :: Int -> (Coin | Note)*
purse 0 = ()
purse n = (if even n then Coin n else Note n, purse (n - 1))

rounds :: Int -> (Coin | Note)* -> Int -> Int
rounds 0 items total = total
rounds n items total = rounds (n - 1) items (total + work items)

main = print (rounds 40 (purse 1000000) 0)
"""

MAP = """
each :: (%(a)s -> %(b)s) -> %(a)s* -> %(b)s*
each f (x :: %(a)s, xs :: %(a)s*) = (f x, each f xs)
each f () = ()

amount :: (Coin | Note) -> Int
amount (Coin n) = n
amount (Note n) = n

work :: (Coin | Note)* -> Int
work items = lengthStar (each amount items :: Int*)
"""

METHOD = """
class Worth a where
  worth :: Int -> a -> Int

instance Worth Coin where worth total (Coin n) = total + n
instance Worth Note where worth total (Note n) = total + 10 * n

instance (Worth a, Worth b) => Worth (a | b) where
  worth total (x :: a) = worth total x
  worth total (x :: b) = worth total x

instance Worth a => Worth a* where
  worth total (x :: a, xs :: a*) = worth (worth total x) xs
  worth total () = total

work :: (Coin | Note)* -> Int
work items = worth 0 items
"""

FUNCTION = """
worth :: Int -> (Coin | Note)* -> Int
worth total (Coin n, xs) = worth (total + n) xs
worth total (Note n, xs) = worth (total + 10 * n) xs
worth total () = total

work :: (Coin | Note)* -> Int
work items = worth 0 items
"""


def cases(bench):
    def program(name, text):
        return bench.bindery("run", bench.write(f"{name}.xhs", ITEMS + text))

    polymorphic = program("polymorphic", MAP % {"a": "a", "b": "b"})
    monomorphic = program("monomorphic", MAP % {"a": "(Coin | Note)", "b": "Int"})
    yield Case("mapStar over a million items", polymorphic, monomorphic, "monomorphic code", time=1.3)
    method, function = program("method", METHOD), program("function", FUNCTION)
    yield Case("a class method over a million items", method, function, "monomorphic code", time=1.3)

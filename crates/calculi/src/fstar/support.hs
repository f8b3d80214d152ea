{-# LANGUAGE Haskell2010, AllowAmbiguousTypes, RankNTypes, ScopedTypeVariables, TypeApplications #-}
{-# OPTIONS_GHC -w #-}
module Main (main) where

import qualified Data.List as P
import qualified Prelude as P
import qualified System.IO as IO

failure :: forall a. P.String -> a
failure = P.errorWithoutStackTrace

-- An item's text, and whether it needs parentheses as a field.
type Item = (P.Bool, P.String)

whole :: P.Bool -> [Item] -> P.String
whole P.True [(P.True, text)] = P.concat ["(", text, ")"]
whole _ [(_, text)] = text
whole _ items = P.concat ["<", P.intercalate ", " (P.map P.snd items), ">"]

constructed :: P.String -> [[Item]] -> Item
constructed name fields = (P.not (P.null fields), P.unwords (name : P.map (whole P.True) fields))

number :: P.Integer -> Item
number value = (value P.< 0, P.show value)

quoted :: P.String -> Item
quoted text = (P.False, P.concat ["\"", P.concatMap escape text, "\""])
  where
    escape character = P.maybe [character] (\letter -> ['\\', letter]) (P.lookup character escapes)
    escapes = P.zip "\\\"\n\r\t" "\\\"nrt"

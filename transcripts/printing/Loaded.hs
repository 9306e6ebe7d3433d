{-# LANGUAGE DataKinds, GADTs #-}
module Loaded where

data Pair a b = Pair

data Term a where
  Quote :: x -> Term x
  Many :: [Term a] -> Term [a]
  Text :: String -> Term String

data Circle = Circle { pi :: Float }

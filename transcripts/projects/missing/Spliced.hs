{-# LANGUAGE TemplateHaskell, QuasiQuotes #-}
module Spliced (Tree (..), TreeF (..), Algebra, Row, leaves) where

data Tree a = Leaf a | Node (Tree a) (Tree a)

makeBaseFunctor ''Tree

type Algebra a r = TreeF a r -> r

data Row f = Row (f [schema|id: int|]) $(columnType "name")

{-# LANGUAGE DataKinds, PolyKinds #-}
module Shape.Size where

data Size = Small | Large

data Tag a = Tag

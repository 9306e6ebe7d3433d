{-# LANGUAGE DataKinds #-}
module Shape (Shape (..), Scaled (..), Marked, area, module Shape.Size) where

import Shape.Size

data Shape (size :: Size) = Circle {radius :: Double} | Square Double

data Marked a = Marked

type Secret = Shape Small

class Scaled f where
  scale :: Double -> f size -> f size

area :: Shape size -> Double
area _ = 0

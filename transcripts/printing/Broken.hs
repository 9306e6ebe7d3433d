module Broken where

data Tall	= Tall	(Either
  Int)

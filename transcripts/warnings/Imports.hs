{-# OPTIONS_GHC -Wall -Wcompat -Wprepositive-qualified-module #-}
module Imports where

import Data.Char (Char (..), isSpace)
import Data.Kind (Constraint, Type)
import Data.List hiding (nonsense)
import qualified Data.Map as Map
import Data.Monoid (Any (Any, getAny), Sum)
import Data.Void ()

type Total = Sum Int :: Type

blank :: String -> Bool
blank = all isSpace

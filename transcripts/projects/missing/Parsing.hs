{-# LANGUAGE DataKinds, TypeFamilies #-}
module Parsing where

import Data.Kind (Type)
import qualified Data.Vector as V
import Text.Parsing (Parser, Stream (..), Position)

data Located a = Located Position a

newtype Rule a = Rule (Parser a)

type Grammar = Rule

data Table f = Table (f (V.Vector Int)) (V.Vector (Rule Int))

data Tokens

instance Stream Tokens where
  type Token Tokens = Char
  uncons _ = Nothing

type family IsText a :: Bool where
  IsText String = 'True
  IsText a = 'False

type family Describe a :: Bool
type instance Describe Tokens = IsText Position

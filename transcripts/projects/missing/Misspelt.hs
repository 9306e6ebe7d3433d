module Misspelt where

import Text.Parsing (Parser, Stream (..))

newtype Rule a = Rule (Parser (Mabye a))

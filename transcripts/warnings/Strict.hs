{-# OPTIONS_GHC -Wall -Werror -Wwarn=unused-foralls #-}
module Strict where

data Opaque = forall a. Opaque

instance Show Opaque

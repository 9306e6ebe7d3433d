{-# LANGUAGE TypeFamilies #-}
{-# OPTIONS_GHC -Wall #-}
module Exports (Colour (Red), Colour, Name (..), favourite, module Data.Void) where

import Data.Void ()

data Colour = Red | Green | Blue

type Name = String

type family Lonely a where
  Lonely Int = Bool

favourite, helper, ping, pong, _spare :: Colour
favourite = helper
helper = Green
ping = pong
pong = ping
_spare = Red

module Broken where

import Shape.Size

data Broken = Broken Tag

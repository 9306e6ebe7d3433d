module Shapes (Shape (Circle), Area, module Data.Proxy) where

import Data.Proxy

data Shape = Circle | Square

type Area = Double

data Secret

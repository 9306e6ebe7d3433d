module Tree where

import Data.Kind

data Tree (a :: Type)

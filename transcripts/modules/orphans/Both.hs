module Both where

import Left ()

instance Show (a -> b)

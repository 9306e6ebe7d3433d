module Over where

import Left ()

instance Show (a -> b)

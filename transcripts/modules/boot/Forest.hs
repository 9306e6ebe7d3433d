module Forest where

import {-# SOURCE #-} Tree

newtype Forest a = Forest [Tree a]

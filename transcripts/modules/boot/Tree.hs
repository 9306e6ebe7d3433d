module Tree where

import Forest

data Tree a = Node a (Forest a)

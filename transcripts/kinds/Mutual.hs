module Mutual where

data Swap a b = Swap (Back b a)
data Back a b = Back (Some a) (Swap b a)
data Some a = forall b. Some (Back a b)

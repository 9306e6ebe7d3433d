module Demo.Door where

data Door (open :: Bool) key = Door

module Right where

instance Show (a -> b) where
  show _ = "Right"

module Left where

instance Show (a -> b) where
  show _ = "Left"

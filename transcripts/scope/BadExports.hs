module BadExports (Missing, Coin (Edge), Maybe (Left), module Data.Kind) where

data Coin = Heads | Tails

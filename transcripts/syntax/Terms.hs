{-# LANGUAGE LambdaCase, PatternSynonyms, ViewPatterns #-}
module Terms (Before, After, pattern Origin, (-->), first, second) where

data Before f = Before (f Int)

infixr 1 -->
(-->) :: Bool -> Bool -> Bool
a --> b = not a || b

quotes = ['"', '\'', '{'] ++ "a gap \
\data Hidden {- and no comment"

(first, reverse -> second) = let a = 1; b = "2" in (a, b)

pattern Origin :: (Int, Int)
pattern Origin <- (0, 0) where
	Origin = (0, 0)

{-# INLINE sign #-}
sign = \case { 0 -> 0
; n | n > 0, True -> 1 | otherwise -> -1 }

newtype After g f = After (g (Before f))

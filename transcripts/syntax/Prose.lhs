A literate module, with a preprocessor too.

> {-# LANGUAGE CPP #-}
> module Prose where

#if __GLASGOW_HASKELL__ >= 900
> data Modern f = Modern (f Int)
#else
> data Modern = Modern
#endif

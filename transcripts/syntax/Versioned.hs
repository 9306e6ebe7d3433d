{-# LANGUAGE CPP #-}
module Versioned where

#define WRAPPER(name) newtype name f a = name (f a)

#if __GLASGOW_HASKELL__ >= 900 && MIN_VERSION_base(4,20,0)
WRAPPER(Recent)
#else
data Recent
#endif

data Later = Later

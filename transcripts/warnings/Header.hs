{-# LANGUAGE DatatypeContexts #-}
{-# OPTIONS_GHC -Wdefault -Wmissing-kind-signatures -Wmissing-export-lists #-}
module Header where

import Data.Kind

{-# INLNE size #-}
type Signed :: Type
data Signed =	Signed

newtype App f a = App (f a)

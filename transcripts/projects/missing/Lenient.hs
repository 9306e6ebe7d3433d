{-# LANGUAGE DataKinds, TypeFamilies, GADTs, RoleAnnotations, LiberalTypeSynonyms, RecordWildCards #-}
{-# LANGUAGE FunctionalDependencies, DefaultSignatures #-}
-- Each of these is valid for some contents of the missing module.
module Lenient where

import Data.Kind
import Data.Proxy
import Unseen

-- One name at several kinds.
data Both = Both (Tagged Int ()) (Tagged Maybe ()) (Tagged @Bool 'True ())

-- A synonym in a kind may hide arrows.
type Map :: (a -> Exp b) -> [a] -> Exp [b]
data Map f xs :: Exp [b]
type Flip :: a ~> b
data Flip x
type Mapped = Proxy (Map Succ '[1, 2] '[])

-- Instances of families.
type instance Eval (Map f '[]) = '[]
type instance Eval (Map f (x ': xs)) = Eval (f x) ': Eval (Map f xs)
data instance Sing (b :: Bool) where
  SFalse :: Sing 'False
  STrue :: Sing 'True
newtype instance Vector Both = Boths [Both] deriving Eq

-- A kind that is a guess fits any use.
class Wrapped f where
  unwrap :: Wrapper f -> Int
instance Wrapped Maybe
instance Wrapped 'True

-- Constraints, of which a tuple may be made.
type Context m = (MonadLog m, MonadStore m)
run :: Context m => m ()
run = undefined

-- A class may have dependencies, and a type any roles.
size :: Container c e => c -> Int
size = undefined
class Element c e | c -> e
instance Container c e => Element [c] e
type role Box representational
newtype Box a = Box (Array a)

-- A type may be a synonym.
data Term a where
  Literal :: Int -> Same (Term Int)
type Polymorphic = Const Int (forall a. a)
type Open = Apply Proxy
type Ranked = HigherRank Proxy
data Poly (f :: forall k. k -> Type)
type UsesPoly = Poly Tagless
type family Kind a :: Type
type Indexed = Proxy ('True :: Kind Both) -> Unit

port :: Int
Settings {..} = defaults

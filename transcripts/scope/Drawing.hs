{-# LANGUAGE DataKinds #-}
module Drawing where

import Shapes hiding (Area)

type Round = Proxy Circle

type Angular = Proxy 'Square

type Size = Area

type Leak = Shapes.Secret

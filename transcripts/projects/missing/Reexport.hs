module Reexport (module Web.Routes, Handler, Method (..), Reply (Reply)) where

import Web.Routes
import Web.Server (Handler, Method (..), Reply (Reply))

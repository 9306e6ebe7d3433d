module Lost where

import Nowhere

module Hen where

import Egg

module IllKinded where

import Text.Parsing

data Rule a = Rule (Parser a) Maybe

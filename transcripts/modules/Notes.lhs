A literate module.

> module Notes where

Only the lines with a track are code.

> data Modern f = Modern (f Int)

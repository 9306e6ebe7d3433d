A literate module marks its code.

> module Bird where
> data Rose f a = Rose a (f (Rose f a))

The rest is prose, even: data Hidden.

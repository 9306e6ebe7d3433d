import Demo.Door

data Room a = Room

main :: IO ()
main = pure ()

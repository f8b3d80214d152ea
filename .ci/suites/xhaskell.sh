# The examples of the XHaskell thesis, chapters 2, 3 and 7, read in place.
python3 .ci/suites/xhaskell.py

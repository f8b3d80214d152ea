# `compat` on real DTDs, in both directions, with every witness confirmed by xmllint.
python3 .ci/suites/compat.py

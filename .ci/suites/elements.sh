# Element literals under real DTDs: `check` accepts exactly those that xmllint finds valid.
python3 .ci/suites/elements.py

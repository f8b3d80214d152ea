# The W3C XML conformance suite: every verdict, and the canonical output where one is listed.
python3 .ci/suites/xmlconf.py

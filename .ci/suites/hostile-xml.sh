# Bombs, depth, size, a kill and a full disk, on whole processes under resource limits.
python3 .ci/suites/hostile_xml.py

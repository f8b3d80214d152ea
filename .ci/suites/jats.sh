# Real and generated articles through the JATS converter: valid pages, no text lost, no link left dangling.
python3 .ci/suites/jats.py

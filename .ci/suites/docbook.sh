# Generated DocBook articles through the example converter: every page is valid under xmllint.
python3 -B .ci/suites/docbook.py

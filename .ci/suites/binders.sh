# The programs of the MLTS paper, the normal forms of lambda-n-ways, and the MathML example
# against the W3C's DTD.
python3 -B .ci/suites/binders.py

# `bindery calc` against outside data, GHC, LaTeX and the papers' worked examples.
python3 -B .ci/suites/calculi.py
python3 -B .ci/suites/calculi_papers.py

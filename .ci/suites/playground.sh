# The playground, used through headless Chromium. $SCREENSHOTS names a folder to keep pictures in.
python3 -B .ci/suites/playground.py

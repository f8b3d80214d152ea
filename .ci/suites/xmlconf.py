import csv
import json
import os
import subprocess
import sys
from pathlib import Path

BINDERY = os.environ["BINDERY"]
SUITE = Path(os.environ["SHARED"]) / "data/xmlconf"
VERDICTS = {"valid": "valid", "invalid": "invalid", "not-wf": "not well-formed"}


def validate(*arguments):
    # sun/valid/ext02.xml takes its entities from ../invalid.
    command = [BINDERY, "validate", "--allow", "sun/invalid", *arguments]
    return subprocess.run(command, cwd=SUITE, capture_output=True)


with open(SUITE / "index.tsv") as index:
    cases = list(csv.DictReader(index, delimiter="\t"))
paths = [case["path"] for case in cases]
validated = json.loads(validate("--format", "json", *paths).stdout)
parsed = json.loads(validate("--format", "json", "--well-formed", *paths).stdout)
assert len(cases) == len(validated) == len(parsed) == 1564

wrong, compared = [], 0
for case, result, unvalidated in zip(cases, validated, parsed):
    if result["verdict"] != VERDICTS[case["type"]]:
        messages = [error["message"] for error in result["errors"]]
        wrong.append(f"{case['path']} is {case['type']}, not {result['verdict']}: {messages[-1:]}")
    elif unvalidated["valid"] != (case["type"] != "not-wf"):
        wrong.append(f"{case['path']} is {case['type']}, but --well-formed disagrees")
    elif case["canonical"]:
        compared += 1
        options = [] if case["type"] == "valid" else ["--well-formed"]
        output = validate("--canonical", *options, case["path"]).stdout
        if output != (SUITE / case["canonical"]).read_bytes():
            wrong.append(f"{case['path']}: the canonical output differs")
print(*wrong, f"{len(cases) - len(wrong)} of {len(cases)} cases right, {compared} outputs compared", sep="\n")
sys.exit(bool(wrong))

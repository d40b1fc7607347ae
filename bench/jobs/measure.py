"""Times the jobs of a study as whole commands, in rounds, and prints the runs as CSV.

Usage: measure.py BUILD_FOLDER STUDY [PART_OF_A_JOB'S_NAME]
"""

import csv
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rule_sets
import tracks
import variables
from job import Job

STUDIES = {"rule-sets": rule_sets.jobs, "tracks": tracks.jobs, "variables": variables.jobs}
COLUMNS = "job side round seconds peak_rss_bytes input_bytes call_seconds dfa_states".split()


def timed(command: list[str], stdin: str) -> tuple[dict[str, object], bytes]:
    """The row's measured fields, and what the command printed."""
    # A child's peak memory starts at its parent's, so a small program stands in between.
    watched = ["/usr/bin/time", "--quiet", "--format=%M", "--output=peak", *command]
    with open(stdin, "rb") as given, open("printed", "wb") as out, open("log", "wb") as log:
        start = time.perf_counter()
        status = subprocess.call(watched, stdin=given, stdout=out, stderr=log)
        seconds = time.perf_counter() - start
    if status > 1:
        sys.exit(f"{command} failed:\n{Path('log').read_text(errors='replace')}")
    printed = Path("printed").read_bytes()
    facts = json.loads(printed) if printed.startswith(b"{") and printed.count(b"\n") == 1 else {}
    return {
        "seconds": f"{seconds:.6f}",
        "peak_rss_bytes": 1024 * int(Path("peak").read_text(encoding="ascii")),
        "input_bytes": os.path.getsize(stdin),
        "call_seconds": facts.get("seconds"),
        "dfa_states": facts.get("dfa_states"),
    }, printed


def measure(job: Job, writer: "csv.DictWriter[str]") -> None:
    answers = set()
    for number in range(job.repetitions):
        sides = list(job.commands)
        for side in sides[::-1] if number % 2 else sides:
            fields, printed = timed(job.commands[side], job.stdin)
            answers.add(fields["dfa_states"] or hashlib.sha256(printed).hexdigest())
            writer.writerow({"job": job.name, "side": side, "round": number, **fields})
            sys.stdout.flush()
    if job.agrees and len(answers) != 1:
        sys.exit(f"The commands of {job.name} disagree.")


def main() -> None:
    build, study = Path(sys.argv[1]).resolve(), STUDIES[sys.argv[2]]
    writer = csv.DictWriter(sys.stdout, COLUMNS)
    writer.writeheader()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        os.chdir(folder)
        for job in study(build):
            if all(part in job.name for part in sys.argv[3:]):
                measure(job, writer)


if __name__ == "__main__":
    main()

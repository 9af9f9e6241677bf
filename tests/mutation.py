"""``make mutants``: the share of small deliberate errors that the tests catch.

Cosmic Ray makes the errors, one at a time, in a copy of the checkout. Each meets the tests that run its line.
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import Queue
from typing import NamedTuple
from xml.etree import ElementTree

import click
import coverage
from cosmic_ray.ast import ast_nodes, get_ast_from_path
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator

from tests.support import DATA, ROOT

PACKAGES = ("webs", "budgets", "models", "motifs", "inference", "studies", "findings")
TESTS = (
    "tests/core",
    "tests/formats",
    "tests/server/test_cli.py",
    "tests/server/test_api.py",
    "tests/server/test_requests.py",
)
# Slips that a person could make. Most of Cosmic Ray's other errors, such as a bit shift for a sum, only
# crash.
OPERATORS = (
    *(f"ReplaceBinaryOperator_{swap}" for swap in ("Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul")),
    *(f"ReplaceComparisonOperator_{swap}" for swap in ("Lt_Gt", "Gt_Lt", "LtE_GtE", "GtE_LtE", "Eq_NotEq")),
    "ReplaceUnaryOperator_Delete_USub",
    "ReplaceAndWithOr",
    "ReplaceOrWithAnd",
    "AddNot",
)
RECORD = ROOT / "build" / "mutation"
TEST_SECONDS = 25  # of tests for one error, the quickest first
PATIENCE = 120  # seconds, after which an error counts as caught: it made the tests hang


class Mutant(NamedTuple):
    path: Path
    operator: str
    occurrence: int
    line: int


def all_mutants(only):
    for package in PACKAGES:
        for path in sorted((ROOT / "motifdash" / package).rglob("*.py")):
            if only not in path.as_posix():
                continue
            nodes = list(ast_nodes(get_ast_from_path(path)))
            for name in OPERATORS:
                operator = get_operator(f"core/{name}")()
                places = [
                    (node, start[0]) for node in nodes for start, _ in operator.mutation_positions(node)
                ]
                for occurrence, (node, line) in enumerate(places):
                    if node.parent.type != "parameters":  # where a star only marks the keywords
                        yield Mutant(path, name, occurrence, line)


def record():
    """Note which tests run each line, and how long each takes."""
    RECORD.mkdir(parents=True, exist_ok=True)
    options = ["--cov=motifdash", "--cov-context=test", "--cov-report=", f"--junitxml={RECORD / 'times.xml'}"]
    environment = os.environ | {"COVERAGE_FILE": str(RECORD / "coverage")}
    command = [sys.executable, "-m", "pytest", "-q", "-n", "2", "-m", "not slow", *options, *TESTS]
    subprocess.run(command, cwd=ROOT, env=environment, check=True)


def durations():
    cases = ElementTree.parse(RECORD / "times.xml").iter("testcase")
    return {
        f"{x.get('classname').replace('.', '/')}.py::{x.get('name')}": float(x.get("time")) for x in cases
    }


def tests_of(mutant, seconds):
    """Return the tests of its line, then of its file, then of the neighbours that use that file.

    Compiled kernels, constants and remembered results leave no trace on their own lines.
    """
    data = coverage.CoverageData(RECORD / "coverage")
    data.read()

    def contexts_of(paths):
        return [x for path in paths for each in data.contexts_by_lineno(str(path)).values() for x in each]

    users = [path for path in mutant.path.parent.glob("*.py") if mutant.path.stem in path.read_text("utf-8")]
    of_line = data.contexts_by_lineno(str(mutant.path)).get(mutant.line, [])
    chosen = {}
    for contexts in (of_line, contexts_of([mutant.path]), contexts_of(users)):
        tests = {context.rpartition("|")[0] for context in contexts} & set(seconds)
        for test in sorted(tests, key=lambda test: ("tests/core" not in test, seconds[test], test)):
            if sum(chosen.values()) + seconds[test] < TEST_SECONDS and len(chosen) < 300:
                chosen[test] = seconds[test]
    return list(chosen)


def trial(mutant, tests, copies):
    """Return whether the tests caught it, and the changed line."""
    source = mutant.path.read_text("utf-8")
    changed = mutate_code(source, get_operator(f"core/{mutant.operator}")(), mutant.occurrence)
    line = changed.splitlines()[mutant.line - 1].strip()
    if not tests:
        return False, line
    copy = copies.get()
    target = copy / mutant.path.relative_to(ROOT)
    try:
        target.write_text(changed, "utf-8")
        environment = os.environ | {"PYTHONPATH": str(copy), "MOTIFDASH_TEST_DATA": str(DATA)}
        command = [sys.executable, "-m", "pytest", "-xq", "-p", "no:cacheprovider", *tests]
        done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, timeout=PATIENCE)
        assert b"ERROR: not found" not in done.stderr, "The tests have changed. Run again without --reuse."
        return done.returncode != 0, line
    except subprocess.TimeoutExpired:
        return True, line
    finally:
        shutil.copy2(mutant.path, target)  # with its time, so that its compiled kernels stay valid
        copies.put(copy)


@click.command()
@click.option("--count", default=100, help="The size of the random sample.")
@click.option("--seed", default=0, help="Another seed gives a fresh sample.")
@click.option("--only", default="", help="Keep to the files whose path holds this.")
@click.option("--reuse", is_flag=True, help="Use the last record of which tests run each line.")
def main(count, seed, only, reuse):
    if not reuse:
        record()
    mutants = list(all_mutants(only))
    sample = random.Random(seed).sample(mutants, min(count, len(mutants)))
    seconds = durations()
    caught = 0
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        copies = Queue()
        ignored = shutil.ignore_patterns(".*", "node_modules", "build", "wheels")
        for number in range(os.cpu_count()):
            copies.put(shutil.copytree(ROOT, Path(scratch, str(number)), ignore=ignored))
        trials = pool.map(lambda mutant: trial(mutant, tests_of(mutant, seconds), copies), sample)
        for mutant, (was_caught, line) in zip(sample, trials, strict=True):
            caught += was_caught
            if not was_caught:
                print(f"{mutant.path.relative_to(ROOT)}:{mutant.line} {mutant.operator}: {line}", flush=True)
    print(f"Caught {caught} of {len(sample)}, drawn from {len(mutants):,} with seed {seed}.")


if __name__ == "__main__":
    main()

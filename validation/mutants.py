"""How many small changes to the rules, laws and equations do their unit tests notice?

    python validation/mutants.py codes
    python validation/mutants.py laws --file softening.py
    python validation/mutants.py kinematic --sample 100

The changes are mutmut's, to numbers, operators, comparisons, keywords and conditions, and two
more: min for max, and a decimal moved by 5 %, since adding 1 to a factor is too easy to notice.
Strings, which hold messages and the text of formulas, stay as they are. mutmut's own runner skips
decorated functions and constants, so each mutant runs here in a forked process, in memory, against
the tests that reach it. No file changes. The kernels run uncompiled, so a group lists only tests
that call its functions directly. Needs the extra `mutants`, and a system that has fork.
"""

import argparse
import gc
import importlib
import inspect
import multiprocessing
import os
import random
import signal
import sys
import time
from collections import defaultdict
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

import libcst as cst
import pytest
from libcst.metadata import WhitespaceInclusivePositionProvider
from mutmut.mutation import mutators

ROOT = Path(__file__).resolve().parents[1]
KERNELS = "kernels/nlshear_kernels"
OURS = tuple(str(ROOT / folder) for folder in ("nlshear", KERNELS, "tests"))
CONSTANTS = ""  # stands for a function's name, in the code that is outside any
NUDGE = 1.05
PATIENCE = 5  # times the slowest test's time, plus 2 s; a test that takes longer has hung


class Group(NamedTuple):
    sources: tuple[str, ...]
    tests: tuple[str, ...]
    but: tuple[str, ...] = ()
    """Files, or file:function, that hold no rule, law or equation."""


GROUPS = {
    "codes": Group(
        ("nlshear/codes/**/*.py", "nlshear/mechanics/*.py"),
        ("tests/codes/test_*.py", "tests/mechanics/test_*.py"),
    ),
    "laws": Group(
        ("nlshear/fe/laws.py", f"{KERNELS}/laws.py", f"{KERNELS}/softening.py"),
        ("tests/fe/test_law_values*.py",),
        # The columns of an array, and the algebra of tensors.
        tuple(
            f"softening.py:{name}"
            for name in (
                CONSTANTS,
                "_along",
                "measure",
                "_soften",
                "soften",
                "_worse",
                "_keep",
                "survey",
            )
        ),
    ),
    "kinematic": Group(
        ("nlshear/kinematic/*.py", f"{KERNELS}/kinematic*.py"),
        ("tests/kinematic/test_equations*.py",),
        # Which members are covered, the assembly of a result, and the steps of a root finder.
        (
            "backend.py",
            "coverage.py",
            "details.py",
            "failure.py",
            "kinematic_start.py",
            "kinematic.py:_balance",
        ),
    ),
}


class Mutant(NamedTuple):
    path: Path
    function: str
    source: str

    def shown(self):
        lines = zip(self.path.read_text().splitlines(), self.source.splitlines(), strict=False)
        number, (old, new) = next((n, pair) for n, pair in enumerate(lines, 1) if len({*pair}) > 1)
        return f"{self.path.relative_to(ROOT)}:{number}\n  - {old.strip()}\n  + {new.strip()}"


def nudged(node):
    yield node.with_changes(value=repr(float(f"{node.evaluated_value * NUDGE or 1:.6g}")))


def other_bound(node):
    swaps = {"min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}
    if node.value in swaps:
        yield node.with_changes(value=swaps[node.value])


OPERATORS = (
    (cst.Integer, mutators.operator_number),
    (cst.Float, nudged),
    (cst.Name, mutators.operator_name),
    (cst.Name, other_bound),
    (cst.AugAssign, mutators.operator_augmented_assignment),
    (cst.UnaryOperation, mutators.operator_remove_unary_ops),
    (cst.IfExp, mutators.operator_if_exp),
    (cst.CSTNode, mutators.operator_keywords),
    (cst.CSTNode, mutators.operator_swap_op),
)


def walk(node, function=CONSTANTS, classes=""):
    """Each node that runs, with the outermost function in whose body it stands."""
    if isinstance(node, cst.Annotation | cst.Decorator | cst.BaseString):
        return
    yield node, function
    for child in node.children:
        if function or child is not getattr(node, "body", None):
            yield from walk(child, function, classes)
        elif isinstance(node, cst.FunctionDef):
            yield from walk(child, classes + node.name.value)
        else:
            name = f"{node.name.value}." if isinstance(node, cst.ClassDef) else ""
            yield from walk(child, function, classes + name)


def mutants_of(path):
    source = path.read_text()
    wrapper = cst.MetadataWrapper(cst.parse_module(source), unsafe_skip_copy=True)
    places, lines = wrapper.resolve(WhitespaceInclusivePositionProvider), source.splitlines(True)
    for node, function in walk(wrapper.module):
        for changed in (
            new for kind, by in OPERATORS if isinstance(node, kind) for new in by(node)
        ):
            ends = places[node].start, places[node].end
            start, end = (sum(map(len, lines[: at.line - 1])) + at.column for at in ends)
            # The module at hand indents by nothing, so the later lines of a node take their own.
            first, *rest = wrapper.module.code_for_node(changed).splitlines(True)
            indent = source[start:end].splitlines(True)[1:]
            rest = [
                old[: len(old) - len(old.lstrip())] + new.lstrip(" ")
                for old, new in zip(indent, rest, strict=False)
            ]
            yield Mutant(path, function, source[:start] + first + "".join(rest) + source[end:])


def code_in(code):
    yield code
    for constant in filter(inspect.iscode, code.co_consts):
        yield from code_in(constant)


@contextmanager
def calls():
    """Gathers the file and name of each function that is called."""
    seen = set()
    sys.settrace(lambda frame, *_: seen.add((frame.f_code.co_filename, frame.f_code.co_qualname)))
    try:
        yield seen
    finally:
        sys.settrace(None)


class Trial:
    """A pytest plugin that runs the tests once as they are, and then once for each mutant."""

    def __init__(self, mutants):
        importlib.import_module("nlshear.io.member_file")
        self.lower_layers = set(sys.modules)  # slow to import, and they use nothing that is mutated
        self.mutants, self.survivors = mutants, None
        self.in_child = False
        self.running = multiprocessing.RawValue("i")

    def pytest_runtest_makereport(self, call):
        if self.in_child and call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            os._exit(1)

    def pytest_runtestloop(self, session):
        self.session, self.reached, seconds = session, {}, {}
        for item in session.items:
            start = time.process_time()
            with calls() as self.reached[item.nodeid]:
                self.run([item])
            seconds[item.nodeid] = time.process_time() - start
        if session.testsfailed or not session.items:
            return True
        self.limit = PATIENCE * max(seconds.values()) + 2
        self.files = list(dict.fromkeys(i.getparent(pytest.Module) for i in session.items))
        # A fresh import empties every cache, and shows which functions run during an import.
        self.forget(next(name for name in sys.modules if name not in self.lower_layers))
        with calls() as self.at_import:
            self.items = sorted(self.collect(self.files), key=lambda item: seconds[item.nodeid])
        for path in {mutant.path for mutant in self.mutants}:
            importlib.import_module(module_name(path))
        self.functions = defaultdict(list)
        for function in filter(lambda thing: type(thing) is type(walk), gc.get_objects()):
            code = function.__code__
            self.functions[code.co_filename, code.co_qualname].append(function)
        gc.freeze()

        # Were an unchanged file to fail by either route, its mutants would all seem to die.
        for mutant in {(m.path, self.patchable(m)): m for m in self.mutants}.values():
            if not self.survives(mutant._replace(source=mutant.path.read_text())):
                pytest.exit(f"The tests fail when {mutant.path.name} is loaded again unchanged.")
        self.survivors = []
        for mutant in filter(self.survives, self.mutants):
            self.survivors.append(mutant)
            print(f"\n{mutant.shown()}", end="", flush=True)
        return True

    def run(self, items):
        for item in items:
            if self.in_child:
                signal.setitimer(signal.ITIMER_PROF, self.limit)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=None)

    def collect(self, files):
        for file in files:
            yield from self.session.genitems(pytest.Module.from_parent(file.parent, path=file.path))

    def forget(self, first):
        """Drops this module, and those of ours that finished loading later and so may use it."""
        names = list(sys.modules)
        tests = [file.obj.__name__ for file in self.files]
        for name in {*names[names.index(first) :], *tests}:
            if str(getattr(sys.modules.get(name), "__file__", "")).startswith(OURS):
                package, _, last = name.rpartition(".")
                getattr(sys.modules.get(package), "__dict__", {}).pop(last, None)
                del sys.modules[name]

    def patchable(self, mutant):
        key = str(mutant.path), mutant.function
        return key in self.functions and key not in self.at_import

    def survives(self, mutant):
        # Before the fork: a mutant that does not compile is this script's fault, not a kill.
        code = compile(mutant.source, str(mutant.path), "exec")
        if (child := os.fork()) == 0:
            try:
                self.in_child = True
                self.session.config.pluginmanager.unregister(name="terminalreporter")
                signal.setitimer(signal.ITIMER_PROF, self.limit)
                (self.patch if self.patchable(mutant) else self.reload)(mutant, code)
                os._exit(int(self.session.testsfailed > 0))
            finally:
                os._exit(1)
        return os.waitpid(child, 0)[1] == 0

    def patch(self, mutant, module):
        """Swaps one function's code, and runs the tests that call it, the last killer first."""
        key = str(mutant.path), mutant.function
        new = {k.co_firstlineno: k for k in code_in(module) if k.co_qualname == mutant.function}
        for function in self.functions[key]:
            function.__code__ = new[function.__code__.co_firstlineno]
        for index in dict.fromkeys([self.running.value, *range(len(self.items))]):
            if key in self.reached[self.items[index].nodeid]:
                self.running.value = index
                self.run([self.items[index]])

    def reload(self, mutant, module):
        """Imports the changed file afresh, and runs all tests, those that use it most first."""
        path, get_code = str(mutant.path), SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda loader, name: (
            module if loader.path == path else get_code(loader, name)
        )
        uses = defaultdict(set)
        for item in self.items:
            uses[item.path] |= {key for key in self.reached[item.nodeid] if key[0] == path}
        self.forget(module_name(mutant.path))
        files = sorted(
            self.files, key=lambda f: (mutant.path.stem not in f.name, -len(uses[f.path]))
        )
        self.run(self.collect(files))


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(part for part in parts if part not in ("kernels", "__init__"))


def found(patterns):
    return sorted(path for pattern in patterns for path in ROOT.glob(pattern))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("group", choices=GROUPS)
    parser.add_argument("--file", nargs="+", default=[""], help="only paths that end like this")
    parser.add_argument("--tests", nargs="+", help="test files in place of the group's")
    parser.add_argument("--sample", type=int, help="only this many mutants, drawn at random")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    group = GROUPS[options.group]
    mutants = [
        mutant
        for path in found(group.sources)
        if path.name not in group.but and str(path).endswith(tuple(options.file))
        for mutant in mutants_of(path)
        if f"{path.name}:{mutant.function}" not in group.but
    ]
    print(f"{len(mutants)} mutants", flush=True)
    if options.sample:
        drawn = random.Random(options.seed).sample(mutants, min(options.sample, len(mutants)))
        mutants = sorted(drawn, key=mutants.index)
    tests = options.tests or found(group.tests)
    if not (mutants and tests):
        parser.error(f"found {len(mutants)} mutants and {len(tests)} test files")

    trial = Trial(mutants)
    quiet = ["-qq", "--assert=plain", "-p", "no:cacheprovider", "--capture=no", "-W", "ignore"]
    pytest.main([*map(str, tests), *quiet, "--tb=short"], plugins=[trial])
    if trial.survivors is None:
        sys.exit("No score: the tests must pass on the code as it is.")
    print()
    rows = {path.relative_to(ROOT): {path} for path in dict.fromkeys(m.path for m in mutants)}
    for name, paths in {**rows, options.group: {m.path for m in mutants}}.items():
        total, alive = (sum(m.path in paths for m in some) for some in (mutants, trial.survivors))
        print(f"{name}: {total - alive} of {total} die, {1 - alive / total:.1%}")


if __name__ == "__main__":
    os.environ |= {"NUMBA_DISABLE_JIT": "1", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    sys.path[:0] = str(ROOT), str(ROOT / "kernels")
    main()

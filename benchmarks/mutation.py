"""How many faults in the estimators' arithmetic do the tests catch? See docs/mutation.md.

    python benchmarks/mutation.py --seed 4 --mutants 400

No file is changed. The tests are collected once, and each mutant is a forked process in which one
function has new code, so this needs Linux or macOS.
"""

import argparse
import ast
import copy
import gc
import importlib
import json
import os
import re
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import coverage
import pytest

import fishlab
from fishlab import draws

ROOT = Path(fishlab.__file__).parents[1]
SUBJECTS = [name for name in fishlab.SUBJECTS if name != "simulate"]
SLOW_TEST = 2.0  # CPU seconds: a slower test is not used
ALLOWANCE = 3.0  # CPU seconds of tests for each mutant, quickest first
RUNAWAY = 8.0  # CPU seconds after which a mutant counts as caught

OPERATORS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.Pow: ast.Mult,
}
FUNCTIONS = {"sqrt": "abs", "exp": "exp2", "log": "log2", "sum": "mean", "mean": "sum"}
PRESENTATION = re.compile(r"^_(plot|draw_|note|cautions|doubts)")
WORDS = re.compile(r"^(notes|plots?|ax|axes|cautions|warn)\b")


@dataclass
class Mutant:
    path: Path
    function: ast.FunctionDef
    lines: range
    node: Any
    changed: ast.AST

    def __str__(self) -> str:
        before, after = ast.unparse(self.node), ast.unparse(self.changed)
        return f"{self.path.relative_to(ROOT)}:{self.node.lineno}  {before}  ->  {after}"


def is_presentation(node: ast.AST) -> bool:
    """Whether this only words a message, decides whether to give one, or draws."""
    match node:
        case ast.Raise() | ast.JoinedStr() | ast.Constant(value=str()) | ast.keyword(arg="plot"):
            return True
        case ast.FunctionDef(name=name, args=args):
            draws_on = {"ax", "figure"} & {arg.arg for arg in args.args}
            return bool(draws_on or PRESENTATION.match(name))
        case ast.If(body=body, orelse=orelse):
            return all(map(is_presentation, body + orelse))
        case ast.Expr(value=inner):
            return is_presentation(inner)
        case ast.Call(func=name) | ast.AugAssign(target=name) | ast.Assign(targets=[name]):
            return bool(WORDS.match(ast.unparse(name)))
        case ast.BinOp(left=left, right=right):
            return is_presentation(left) or is_presentation(right)
    return False


def changes(node: ast.AST) -> Iterator[ast.AST]:
    """Each faulty version of one node."""

    def but(**fields: Any) -> ast.AST:
        changed = copy.copy(node)
        vars(changed).update(fields)
        return changed

    if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in OPERATORS:
        yield but(op=OPERATORS[type(node.op)]())
        for side in ("left", "right", "value"):
            operand = getattr(node, side, None)
            if isinstance(operand, ast.Constant) and isinstance(operand.value, int | float):
                yield but(**{side: ast.Constant(operand.value + 1)})
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        if not isinstance(node.operand, ast.Constant) and ast.unparse(node.operand) != "np.inf":
            yield but(op=ast.UAdd())
    elif isinstance(node, ast.Call) and getattr(node.func, "attr", None) in FUNCTIONS:
        func: Any = node.func
        yield but(func=ast.Attribute(func.value, FUNCTIONS[func.attr], ast.Load()))


def mutants(path: Path, node: Any, function: Any = None, lines: Any = None) -> Iterator[Mutant]:
    if is_presentation(node):
        return
    if function is None and isinstance(node, ast.FunctionDef):
        function, children = node, node.body
    else:
        children = ast.iter_child_nodes(node)
    if isinstance(node, ast.stmt):
        last = node.body[0].lineno - 1 if hasattr(node, "body") else node.end_lineno
        lines = range(node.lineno, max(last, node.lineno) + 1)
    if function:
        yield from (Mutant(path, function, lines, node, changed) for changed in changes(node))
    for child in children:
        yield from mutants(path, child, function, lines)


def nested(code: CodeType) -> Iterator[CodeType]:
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from nested(inner)


def apply(mutant: Mutant, tree: ast.Module, functions: list[FunctionType]) -> None:
    """Give the live function the mutant's code, so that every reference to it sees the fault."""
    vars(mutant.node).update(vars(mutant.changed))
    module = compile(ast.fix_missing_locations(tree), str(mutant.path), "exec")
    first = min(node.lineno for node in [mutant.function, *mutant.function.decorator_list])
    place = (str(mutant.path), mutant.function.name, first)

    def is_it(code: CodeType) -> bool:
        return (code.co_filename, code.co_name, code.co_firstlineno) == place

    (live,) = (function for function in functions if is_it(function.__code__))
    live.__code__ = next(filter(is_it, nested(module)))


def forked(job: Callable[..., Any], *arguments: Any) -> Any:
    """What the job returns in a process of its own, or None if it ran out of time."""
    with tempfile.TemporaryFile("w+") as answer:
        if (child := os.fork()) == 0:
            try:
                json.dump(job(*arguments), answer)
                answer.flush()
                os._exit(0)
            except BaseException:
                sys.excepthook(*sys.exc_info())
                os._exit(1)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status == -signal.SIGPROF:
            return None
        if status:
            raise RuntimeError(f"The forked process ended with status {status}.")
        answer.seek(0)
        return json.load(answer)


class Trial:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self.failed, self.tracer = options, False, None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: Any, call: Any) -> Any:
        """Note a failure without the cost of describing it."""
        self.failed |= call.excinfo is not None
        outcome: Any = "failed" if call.excinfo else "passed"
        return pytest.TestReport(item.nodeid, item.location, {}, outcome, None, call.when)

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any) -> Any:
        """Trace a shared fixture apart, to credit its lines to every test that uses it."""
        if self.tracer is None:
            return (yield)
        self.tracer.switch_context(f"{self.item.path}::{fixturedef.argname}")
        try:
            return (yield)
        finally:
            self.tracer.switch_context(self.item.nodeid)

    def passes(self, item: Any, following: Any) -> bool:
        self.failed, self.item = False, item
        item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
        return not self.failed

    def trace(self, items: list[Any]) -> dict[str, Any]:
        """Each test's time and the lines that it runs. One that fails or is slow has no lines."""
        signal.signal(signal.SIGPROF, lambda *_: pytest.fail("slow"))
        folders = [f"{ROOT}/fishlab/{name}/*" for name in SUBJECTS]
        self.tracer = tracer = coverage.Coverage(None, include=folders, config_file=False)
        tracer.start()
        found, users = {}, {}
        for item, following in zip(items, [*items[1:], None], strict=True):
            tracer.switch_context(item.nodeid)
            start = time.process_time()
            signal.setitimer(signal.ITIMER_PROF, SLOW_TEST)
            passed = self.passes(item, following)
            signal.setitimer(signal.ITIMER_PROF, 0)
            found[item.nodeid] = {"time": time.process_time() - start, "used": passed, "lines": {}}
            for context in [item.nodeid, *(f"{item.path}::{name}" for name in item.fixturenames)]:
                users.setdefault(context, []).extend([item.nodeid] * passed)
        tracer.stop()
        data = tracer.get_data()
        for file in data.measured_files():
            name = str(Path(file).relative_to(ROOT))
            for line, contexts in data.contexts_by_lineno(file).items():
                for test in {test for context in contexts for test in users.get(context, [])}:
                    found[test]["lines"].setdefault(name, []).append(line)
        return found

    def verdict(self, mutant: Mutant, items: list[Any]) -> str:
        apply(mutant, self.trees[mutant.path], self.functions)
        signal.setitimer(signal.ITIMER_PROF, RUNAWAY)
        for item, following in zip(items, [*items[1:], None], strict=True):
            if not self.passes(item, following):
                return "caught"
            if time.process_time() > ALLOWANCE:
                break
        return "survived"

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        for name in [*(f"fishlab.{name}" for name in SUBJECTS), "matplotlib.pyplot", "scipy.stats"]:
            importlib.import_module(name)
        paths = [path for name in SUBJECTS for path in sorted(ROOT.glob(f"fishlab/{name}/*.py"))]
        for path in paths:
            importlib.import_module(f"fishlab.{path.parent.name}.{path.stem}")
        self.trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}
        self.functions = [thing for thing in gc.get_objects() if type(thing) is FunctionType]
        every = [mutant for path in paths for mutant in mutants(path, self.trees[path])]
        gc.freeze()

        store = self.options.traces
        traces = json.loads(store.read_text()) if store and store.exists() else {}
        if new := [item for item in session.items if item.nodeid not in traces]:
            traces |= forked(self.trace, new)
        if store:
            store.write_text(json.dumps(traces))
        items = [item for item in session.items if traces[item.nodeid]["used"]]
        items.sort(key=lambda item: traces[item.nodeid]["time"])
        print(f"{len(every)} possible mutants; {len(items)} of {len(session.items)} tests used")

        tally: Counter[str] = Counter()
        order = draws.stream(self.options.seed).permutation(len(every))[: self.options.mutants]
        for number in self.options.only or order:
            mutant = every[number]
            name, lines = str(mutant.path.relative_to(ROOT)), set(mutant.lines)
            tests = [t for t in items if lines & set(traces[t.nodeid]["lines"].get(name, ()))]
            outcome = (forked(self.verdict, mutant, tests) or "runaway") if tests else "unreached"
            tally[outcome] += 1
            print(f"{outcome:9} {number:4} {mutant}", flush=True)
        print(f"Caught {tally['caught'] + tally['runaway']} of {tally.total()}: {dict(tally)}")
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--mutants", type=int, default=300, help="the size of the sample")
    parser.add_argument("--only", type=int, nargs="+", help="these mutants, by number, instead")
    parser.add_argument("--traces", type=Path, help="keeps the coverage, while no line moves")
    settings = ["-o", "addopts=", "--import-mode=importlib", "-m", "not slow", "--capture=no"]
    settings += ["-p", "no:terminal", "-p", "no:cacheprovider", "-p", "no:nbval", "-p", "no:xdist"]
    tests = [str(ROOT / "tests" / name) for name in ("estimators", "test_results.py")]
    sys.exit(pytest.main([*tests, *settings], [Trial(parser.parse_args())]))

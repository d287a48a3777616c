"""Run the Python blocks of a Markdown file in order: python readme_examples.py FILE [COUNT]

Shown output must match, with "..." standing for any text. It can be shown in three ways: in a
``>>>`` session, in a ``text`` block straight after the code, or in a comment that ends an
expression's line and starts like a value, as in ``1 / 3  # 0.333...``. Two spaces end that value.
"""

import ast
import contextlib
import doctest
import io
import re
import sys
from pathlib import Path

BLOCK = re.compile(r"^```(?:python|pycon)\n(.*?)^```$(?:\s*^```text\n(.*?)^```$)?", re.M | re.S)
VALUE = re.compile(r"\s*# ((?:[-\d(\[{'\"]|[\w.]+\(|True\b|False\b).*?)(?:  .*)?$")
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def compare(shown, *actual):
    checker = doctest.OutputChecker()
    if not any(checker.check_output(shown.strip(), text.strip(), FLAGS) for text in actual):
        raise AssertionError(f"the text shows {shown!r}, but the code gives {actual[0]!r}")


def run_script(code, namespace):
    """Run a block statement by statement, and return what it printed."""
    lines, printed = code.encode().splitlines(), ""
    for statement in ast.parse(code).body:
        shown = VALUE.match(lines[statement.end_lineno - 1][statement.end_col_offset :].decode())
        with contextlib.redirect_stdout(io.StringIO()) as out:
            if isinstance(statement, ast.Expr):
                value = eval(compile(ast.Expression(statement.value), "README", "eval"), namespace)
                if shown:
                    texts = [out.getvalue()] if value is None else [repr(value), str(value)]
                    compare(shown[1], *texts)
            else:
                exec(compile(ast.Module([statement], []), "README", "exec"), namespace)
        printed += out.getvalue()
    return printed


def run_examples(markdown, count=None):
    blocks = BLOCK.findall(markdown)[:count]
    if not blocks:
        raise AssertionError("there is no Python block")
    namespace = {"__name__": "__main__"}
    for code, shown in blocks:
        if code.startswith(">>>"):
            session = doctest.DocTestParser().get_doctest(code, namespace, "README", None, 0)
            runner = doctest.DocTestRunner(verbose=False, optionflags=FLAGS)
            if runner.run(session, clear_globs=False).failed:
                raise AssertionError("the text shows other output than the session gives")
            namespace = session.globs
        else:
            printed = run_script(code, namespace)
            if shown:
                compare(shown, printed)


if __name__ == "__main__":
    run_examples(Path(sys.argv[1]).read_text(encoding="utf-8"), *map(int, sys.argv[2:]))

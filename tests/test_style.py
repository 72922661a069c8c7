import ast
import re
from pathlib import Path

import crewsched


def test_the_source_assigns_one_thing_a_line_unless_it_swaps_two():
    crowded = []
    for path in Path(crewsched.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=values)):
                    if sorted(map(ast.unparse, names)) != sorted(map(ast.unparse, values)):
                        crowded.append(f"{path.name}:{node.lineno}")
    assert crowded == []


def test_every_file_that_the_source_or_the_docs_name_exists():
    root = Path(crewsched.__file__).parents[1]
    sources = [
        path for folder in ("crewsched", "tests", "benchmarks", "jobs") for path in (root / folder).rglob("*.py")
    ]
    texts = [*(root / "crewsched").rglob("*.py"), *root.glob("*.md"), *(root / "docs").glob("*.md")]
    named = {(path.name, name) for path in texts for name in re.findall(r"`([\w/]+\.py)`", path.read_text("utf-8"))}
    assert len(named) > 20
    assert [each for each in named if not any(path.as_posix().endswith(f"/{each[1]}") for path in sources)] == []

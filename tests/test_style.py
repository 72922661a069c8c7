import ast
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

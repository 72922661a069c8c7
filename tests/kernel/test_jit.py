"""Compiling kernels, the cache of them, and calls from Python."""

import copy
import pickle
import sys
from importlib import import_module, invalidate_caches

import numpy as np
import pytest

from crewsched import InputError
from crewsched.kernel.data.layout import Line
from crewsched.kernel.data.lines import copy_line
from crewsched.kernel.data.records import new_records
from crewsched.kernel.jit import cache, entry
from crewsched.kernel.jit.workers import compile_all, uncompiled

SOURCE = '''
from crewsched.kernel.data.records import Bundle, Ints
from crewsched.kernel.jit import entry, inline

FACTOR = 2

class Box(Bundle):
    numbers: Ints

@inline
def scaled(number: int) -> int:
    """A helper."""
    return FACTOR * number  # a comment

@entry
def pick(box: Box, index: int) -> int:
    return scaled(box.numbers[index])

@entry
def first(box: Box) -> float:
    return pick(box, 0) / 4
'''


@pytest.fixture
def kernels(tmp_path, monkeypatch):
    """Imports the source, with some text replaced, and gives it an empty cache."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for module in ("cache", "workers"):
        monkeypatch.setattr(f"crewsched.kernel.jit.{module}.cache_root", lambda: tmp_path)
    name = f"kernels_{tmp_path.name}"

    def imported(old="", new=""):
        (tmp_path / f"{name}.py").write_text(SOURCE.replace(old, new))
        sys.modules.pop(name, None)
        invalidate_caches()
        return import_module(name)

    return imported


@pytest.mark.parametrize(
    ("old", "new", "recompiled"),
    [
        ("a comment", "another\n", []),
        ("A helper", "It helps", []),
        ("FACTOR = 2", "FACTOR = 3", ["pick"]),
        ("FACTOR * number", "FACTOR + number", ["pick"]),
        ("/ 4", "/ 5", ["first"]),
        ("Ints", "Longs", ["pick", "first"]),
    ],
)
def test_an_edit_compiles_only_the_entries_that_it_changes(kernels, old, new, recompiled):
    before, after = kernels(), kernels(old, new)
    files = {name: [cache.object_file(getattr(each, name)) for each in (before, after)] for name in ("pick", "first")}
    assert [name for name, (one, other) in files.items() if one != other] == recompiled


@pytest.mark.cold
def test_workers_fill_the_cache_and_one_entry_calls_another(kernels):
    module, shown = kernels(), []
    compile_all([module.first, module.pick], shown.append)
    assert shown[0] == 0 and not uncompiled([module.first, module.pick])
    box = module.Box(np.array([3, 5], np.int32))
    assert (module.pick(box, 1), module.first(box)) == (10, 1.5)
    for other in (copy.deepcopy(box), pickle.loads(pickle.dumps(box))):
        other.numbers[0] = 8
        assert (module.first(other), module.first(box)) == (4, 1.5)


@pytest.mark.cold
def test_with_bounds_checks_an_index_past_the_end_is_an_error_in_a_cache_of_its_own(kernels, monkeypatch):
    unchecked = cache.object_file(kernels().pick)
    monkeypatch.setattr(cache, "CHECKS_BOUNDS", True)
    monkeypatch.setattr("numba.core.config.BOUNDSCHECK", 1)
    module = kernels()
    assert cache.object_file(module.pick) != unchecked
    with pytest.raises(IndexError, match="first"):
        module.first(module.Box(np.zeros(0, np.int32)))


@pytest.mark.parametrize("numbers", [np.zeros(4), np.zeros(4, np.int32)[::2], np.zeros((2, 2), np.int32)])
def test_an_array_of_another_type_or_shape_never_reaches_a_kernel(kernels, numbers):
    with pytest.raises(TypeError, match="a kernel needs a writable, contiguous"):
        kernels().Box(numbers).words  # noqa: B018


@entry
def copied(target: Line, source: Line) -> None:
    copy_line(target, source)


@pytest.mark.cold
def test_a_copy_of_a_line_has_every_field():
    lines = new_records(Line, 2)
    for name in Line.dtype.names:
        lines[name][0] = 3
    lines["legs"][0, 3:] = 0
    copied(lines[1], lines[0])
    assert lines[0] == lines[1]


def test_a_numba_that_lacks_a_private_name_is_refused_by_name(monkeypatch):
    from crewsched.kernel.jit import numba_internals

    monkeypatch.delattr("numba.core.compiler.compile_extra")
    with pytest.raises(InputError, match=r"numba .* lacks .*compile_extra"):
        numba_internals._private_names()

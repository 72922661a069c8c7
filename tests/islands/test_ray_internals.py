import re
import sys
from pathlib import Path

import pytest

import crewsched
from crewsched.islands import ray_internals
from crewsched.model.errors import InputError


def test_no_other_module_uses_rays_private_names():
    sources = Path(crewsched.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if re.search(r"\bray\._", path.read_text())] == ["ray_internals.py"]


def test_a_ray_that_lacks_one_is_named(monkeypatch):
    check = ray_internals.require_private_names.__wrapped__
    check()
    monkeypatch.delattr("ray._private.utils.set_sigterm_handler")
    monkeypatch.setitem(sys.modules, "ray._private.services", None)
    with pytest.raises(InputError, match=r"lacks ray._private.services.find_node_ids.*set_sigterm_handler"):
        check()

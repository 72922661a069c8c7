import inspect
import re

import pytest

import crewsched.search.algorithms  # noqa: F401 - for the records that it declares
from crewsched.kernel.data.layout import RunRow
from crewsched.kernel.data.records import Record, packed_record
from crewsched.kernel.packing.rules import pack_rules
from crewsched.model.rules import Rules

from builders import config, instance, round_trip, rules_for


@pytest.mark.parametrize("record", Record.__subclasses__(), ids=lambda record: record.__name__)
def test_every_field_has_a_line_with_its_name_type_and_meaning(record):
    explained = re.findall(r"^    (\w+): .+  # \S", inspect.getsource(record), re.MULTILINE)
    assert tuple(explained) == record.dtype.names


def test_a_field_that_is_not_packed_is_an_error():
    with pytest.raises(NotImplementedError, match=r"never packed for the kernel: .*changed_member, changed_leg"):
        packed_record(RunRow, empty_seat=1)


def test_a_figure_of_the_rules_that_reaches_no_kernel_is_an_error():
    class Newer(Rules):
        max_moons: int | None = None

    with pytest.raises(NotImplementedError, match="never packed for the kernel: max_moons"):
        pack_rules(instance(round_trip(0)), Newer(**rules_for(config()).model_dump()))

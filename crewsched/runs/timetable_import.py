"""From a timetable's file to an instance's folder."""

import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from crewsched.config.reading import read_config
from crewsched.config.rule_figures import DEFAULT_RULES
from crewsched.instances.head import Head
from crewsched.instances.reading import read_instance
from crewsched.instances.rule_sets import chosen_rules
from crewsched.instances.writing import new_instance_folder, write_tables
from crewsched.model.errors import InputError
from crewsched.model.instance import Instance
from crewsched.tables.writing import write_csv
from crewsched.timetables.conversion import imported
from crewsched.timetables.crew_estimate import estimate_crew
from crewsched.timetables.formats import read_schedule
from crewsched.timetables.long_haul import assumed_rest_classes, with_long_haul
from crewsched.timetables.per_diems import with_per_diems
from crewsched.timetables.schedule import Remark
from crewsched.timetables.selection import Selection


def import_timetable(
    source: Path, selection: Selection, crew: Path | None, out: Path, rules: str | None = None
) -> tuple[Instance, list[str]]:
    """Write the instance and `import-report.csv`. Returns the instance as it reads back, and what to tell the user."""
    chosen = None if rules is None else chosen_rules(rules, Path())
    instance, remarks, notes = imported(source, read_schedule(source, selection.source_timezone), selection)
    law = read_config([f"rules={rules or DEFAULT_RULES}"]).rules(instance)
    instance, on_long_haul = with_long_haul(replace(instance, rules=chosen), law)
    instance, on_per_diems = with_per_diems(instance, selection.exchange)
    if crew is None:
        instance = replace(instance, crew=estimate_crew(instance, law))
    # The real crew list may have other bases, whose holidays apply, and other ranks, which must be given seats.
    unsaid = ["holidays", "complement"] if selection.complement == Head().complement else ["holidays"]
    with new_instance_folder(out) as folder:
        write_tables(folder, instance, leaving_out=unsaid)
        _mark_assumptions(folder / "instance.yaml", [*assumed_rest_classes(instance), *on_per_diems])
        write_csv(folder / "import-report.csv", Remark._fields, remarks)
        written = _read_back(folder, crew)
    return written, [*notes, *assumed_rest_classes(instance), *on_long_haul, *on_per_diems, *written.notes]


def _mark_assumptions(head: Path, assumptions: Sequence[str]) -> None:
    """Keep them beside the figures, for whoever opens the file without having seen the command's output."""
    head.write_text("".join(f"# {each}\n" for each in assumptions) + head.read_text("utf-8"), "utf-8")


def _read_back(folder: Path, crew: Path | None) -> Instance:
    if crew is None:
        return read_instance(folder)
    if not crew.is_file():
        raise InputError(f"{crew}: no such file")
    copy = shutil.copyfile(crew, folder / f"crew{crew.suffix.lower()}")
    try:
        return read_instance(folder)
    except InputError as error:
        raise InputError(str(error).replace(str(copy), str(crew))) from None

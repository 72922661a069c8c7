"""From a timetable's file to an instance's folder."""

import shutil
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
from crewsched.timetables.schedule import Remark
from crewsched.timetables.selection import Selection


def import_timetable(
    source: Path, selection: Selection, crew: Path | None, out: Path, rules: str | None = None
) -> tuple[Instance, list[str]]:
    """Write the instance and `import-report.csv`. Returns the instance as it reads back, and what to tell the user."""
    chosen = None if rules is None else chosen_rules(rules, Path())
    instance, remarks, notes = imported(source, read_schedule(source, selection.source_timezone), selection)
    instance = replace(instance, rules=chosen)
    if crew is None:
        instance = replace(
            instance, crew=estimate_crew(instance, read_config([f"rules={rules or DEFAULT_RULES}"]).rules(instance))
        )
    # The real crew list may have other bases, whose holidays apply, and other ranks, which must be given seats.
    unsaid = ["holidays", "complement"] if selection.complement == Head().complement else ["holidays"]
    with new_instance_folder(out) as folder:
        write_tables(folder, instance, leaving_out=unsaid)
        write_csv(folder / "import-report.csv", Remark._fields, remarks)
        written = _read_back(folder, crew)
    return written, [*notes, *written.notes]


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

"""Which config files a command is composed of: the bundled ones, and those of a researcher's own folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from crewsched.config.overrides import REMOVE, calls_a_sweep, unquoted
from crewsched.config.paths import CONF, local_path
from crewsched.model.errors import InputError
from crewsched.tables.text_files import read_text
from crewsched.tables.vocabulary import suggestion
from crewsched.tables.yaml_files import read_yaml

# These flags of Hydra's are passed in the list of overrides.
CONFIG_DIR = "--config-dir"
CONFIG_PATH = "--config-path"
CONFIG_NAME = "--config-name"
EXPERIMENT = "experiment"
FILE_KEYS = (CONFIG_DIR, CONFIG_PATH, CONFIG_NAME, EXPERIMENT)


def is_yaml(text: str) -> bool:
    return text.lower().endswith((".yaml", ".yml"))


@dataclass(frozen=True)
class ConfigFiles:
    folders: tuple[Path, ...] = (CONF,)  # in the order in which Hydra searches them
    primary: str | None = None  # in place of the command's own config
    experiment: Path | None = None

    @classmethod
    def named_in(cls, given: dict[str, str]) -> Self:
        first, last = ([_folder(key, given[key])] if key in given else [] for key in (CONFIG_PATH, CONFIG_DIR))
        primary = given.get(CONFIG_NAME)
        if primary and not first + last and is_yaml(primary) and Path(primary).is_file():
            first = [Path(primary).parent.absolute()]
            primary = Path(primary).name
        files = cls((*first, CONF, *last), primary and primary.removesuffix(".yaml"))
        if files.primary is not None and not files.find(files.primary):
            raise InputError(f"{CONFIG_NAME} {primary}: no such file; name its folder with {CONFIG_DIR}")
        name = unquoted(given.get(EXPERIMENT, "null"))
        if name == "null":
            return files
        is_bundled_or_found = not is_yaml(name) or (not Path(name).exists() and files.find(f"{EXPERIMENT}/{name}"))
        path = files.chosen(EXPERIMENT, name.removesuffix(".yaml")) if is_bundled_or_found else local_path(name)
        return cls(files.folders, files.primary, path.absolute())

    @property
    def own_folders(self) -> list[Path]:
        return [folder for folder in self.folders if folder != CONF]

    def find(self, name: str) -> Path | None:
        """The first file of this name on the search path, which is the one that Hydra would take."""
        paths = (folder / f"{name.removesuffix('.yaml')}.yaml" for folder in self.folders)
        return next(filter(Path.is_file, paths), None)

    def options(self, group: str) -> list[str]:
        return sorted({file.stem for folder in self.folders for file in (folder / group).glob("*.yaml")})

    def chosen(self, group: str, name: str) -> Path:
        names = self.options(group)
        if calls_a_sweep(name) or (name not in names and "," in name):
            raise InputError(f"{group}={name}: add -m to run each value")
        path = self.find(f"{group}/{name}") if name in names or "/" in name else None
        if path is None:
            raise InputError(f"{group}={name}: choose from {', '.join(names)}{suggestion(name, names)}")
        self.refuse_hidden(f"{group}/{name}")
        return path

    def refuse_hidden(self, name: str) -> None:
        """Refuse a user's file that a bundled config of the same name hides: Hydra would silently ignore it."""
        bundled = CONF / f"{name}.yaml"
        for own in (folder / f"{name}.yaml" for folder in self.own_folders):
            if self.find(name) == bundled and own.is_file() and own.read_bytes() != bundled.read_bytes():
                raise InputError(
                    f"{own} has the name of a bundled config, which comes first; rename it, or use {CONFIG_PATH}"
                )

    def plain_experiment(self) -> dict[str, Any] | None:
        """The experiment's settings if its file is a flat list of overrides; None if it is a Hydra config."""
        if self.experiment is None:
            return None
        settings = read_yaml(self.experiment)
        is_in_a_group = any(folder / EXPERIMENT in self.experiment.parents for folder in self.own_folders)
        has_header = is_in_a_group and "@package" in read_text(self.experiment)
        is_nested = "defaults" in settings or any(isinstance(value, dict) for value in settings.values())
        return None if has_header or is_nested else {key.lstrip("+"): value for key, value in settings.items()}


def refuse_hydras_own(key: str, place: str = "") -> None:
    name = key.removeprefix(REMOVE)
    if name.startswith(("hydra.", "hydra/")):
        hint = "; the folder is out=" if name.endswith("dir") else ""
        raise InputError(
            f"{place}{name}: crewsched runs its own jobs, and has no use for this setting of Hydra's{hint}"
        )


def pop_parent(figures: dict[str, Any], default: str, place: str) -> str:
    """Remove `defaults` from a rule or pay file's figures, and return the parent set that it names.

    Hydra cannot apply such a list: it would merge a duty table with its parent's, and would drop the other classes'
    or ranks' figure where a file gives one of them its own.
    """
    parents = figures.pop("defaults", [default])
    names = [str(name) for name in (parents if isinstance(parents, list) else [parents]) if name != "_self_"]
    if len(names) != 1:
        raise InputError(f"{place}defaults must name one set, such as [{default}]")
    return names[0]


def _folder(flag: str, text: str) -> Path:
    folder = local_path(text, f"{flag} ").absolute()
    if not folder.is_dir():
        raise InputError(f"{flag} {text}: no such folder")
    return folder

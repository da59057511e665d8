"""The workspace: a folder of projects."""

import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from dashboard.workspace import schema
from dashboard.workspace.database import WorkspaceError, damaged, reading
from dashboard.workspace.project import (
    LONGEST_NAME,
    SUFFIX,
    Files,
    Project,
    check_files,
    describe,
    insert_files,
    settings_text,
    tidy_name,
)
from dashboard.workspace.settings import Settings


@dataclass(frozen=True)
class Entry:
    """A line in the list of saved projects. `problem` says why one cannot be opened."""

    project: Project
    name: str
    saved: float  # seconds since the epoch
    problem: str | None = None

    @property
    def id(self) -> str:
        return self.project.id


class Workspace:
    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder).expanduser().resolve()

    def projects(self) -> list[Entry]:
        """Every project's file, the last saved first."""
        entries = []
        for path in self._paths().values():
            try:
                with reading(path, path.name) as connection:
                    schema.check_format(connection, path.name)
                    name, problem = describe(connection, path.name)[0], None
            except WorkspaceError as error:
                name, problem = path.name, str(error)
            entries.append(Entry(Project(path), name, path.stat().st_mtime, problem))
        return sorted(entries, key=lambda entry: -entry.saved)

    def open(self, id: str, *, thorough: bool = True) -> Project:
        """`thorough` reads every page of the file, which is worth doing once a visit."""
        path = self._find(id)
        with reading(path, path.name) as connection:
            _check(connection, path.name, thorough)
        return Project(path)

    def create(self, name: str, files: Files, settings: Settings | None = None) -> Project:
        row = tidy_name(name), settings_text(settings or Settings())
        project = self._unused()
        with self._scratch() as scratch, _building(project, scratch) as connection:
            connection.execute("INSERT INTO project VALUES (1, ?, ?)", row)
            insert_files(connection, files)
        return project

    def import_project(self, data: bytes, file_name: str = "The file") -> Project:
        """Copies the rows of an export into a new file, so that no trigger or view of its own comes along."""
        project = self._unused()
        with self._scratch() as scratch:
            export = scratch / "export"
            export.write_bytes(data)
            with reading(export, file_name) as source:
                _check(source, file_name, thorough=True)
                check_files(source, file_name)
                with _building(project, scratch) as connection:
                    _copy_rows(source, connection, file_name)
        return project

    def distinguish(self, project: Project) -> Project:
        """Numbers the project if another has its name, so that the two can be told apart in a list."""
        name, taken = project.name, {entry.name for entry in self.projects() if entry.id != project.id}
        if name in taken:
            numbered = (name[: LONGEST_NAME - len(f" ({number})")] + f" ({number})" for number in count(2))
            project.rename(next(other for other in map(tidy_name, numbered) if other not in taken))
        return project

    def delete(self, id: str) -> None:
        path = self._find(id)
        try:
            path.unlink()
        except OSError as error:
            raise WorkspaceError(f"{path.name} could not be deleted ({error.strerror}).") from error

    def _paths(self) -> dict[str, Path]:
        return {path.stem: path for path in self.folder.glob(f"*{SUFFIX}") if path.is_file()}

    def _find(self, id: str) -> Path:
        # An id comes from a URL, so it is looked up and never joined to a path.
        if (path := self._paths().get(id)) is None:
            raise WorkspaceError("That project is not in this workspace. It may have been deleted.")
        return path

    def _unused(self) -> Project:
        return Project(self.folder / f"{secrets.token_hex(6)}{SUFFIX}")

    @contextmanager
    def _scratch(self) -> Iterator[Path]:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with TemporaryDirectory(dir=self.folder, prefix=".new-") as scratch:
                yield Path(scratch)
        except (OSError, sqlite3.Error) as error:
            raise WorkspaceError(
                f"The project was not saved in {self.folder} ({error}). "
                "Check that the folder can be written to and that its disk has room."
            ) from error


@contextmanager
def _building(project: Project, scratch: Path) -> Iterator[sqlite3.Connection]:
    """Fills an empty project aside and then moves it in, so that the workspace never holds half of one."""
    draft = scratch / "draft"
    with closing(sqlite3.connect(draft)) as connection:
        connection.executescript(schema.SCHEMA)
        yield connection
        connection.commit()
    draft.rename(project.path)


def _check(connection: sqlite3.Connection, name: str, thorough: bool) -> None:
    schema.check_format(connection, name)
    if thorough:
        schema.check_pages(connection, name)
    describe(connection, name)


def _copy_rows(source: sqlite3.Connection, target: sqlite3.Connection, name: str) -> None:
    for table, columns in schema.tables().items():
        marks = ", ".join("?" * len(columns))
        try:
            target.executemany(f"INSERT INTO {table} VALUES ({marks})", source.execute(f"SELECT * FROM {table}"))
        except sqlite3.IntegrityError as error:
            raise damaged(name, error) from error

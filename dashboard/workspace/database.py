"""Transactions on a project's file, with SQLite's failures put into words."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

# Long enough to outlast another user's upload of a few hundred megabytes.
BUSY_SECONDS = 15


class WorkspaceError(Exception):
    """A project could not be read or saved. The message names it and says what to do."""


def damaged(name: str, cause: object) -> WorkspaceError:
    return WorkspaceError(
        f"{name} is damaged or is not a SLiMFast project ({cause}). It was left untouched. "
        "Restore it from an export or a backup."
    )


def connect(path: Path) -> sqlite3.Connection:
    """Opens a file that exists: a deleted project must not come back as an empty one."""
    return sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, timeout=BUSY_SECONDS, isolation_level=None)


@contextmanager
def reading(path: Path, name: str) -> Iterator[sqlite3.Connection]:
    """One consistent view of the file. `name` is what to call it in an error."""
    try:
        with closing(connect(path)) as connection:
            connection.execute("PRAGMA query_only = ON")
            connection.execute("BEGIN")
            yield connection
    except sqlite3.DatabaseError as error:
        if not path.exists():
            raise WorkspaceError(f"{name} is no longer in the workspace. Open another project.") from error
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_IOERR")):
            raise WorkspaceError(
                f"{name} could not be read ({error}). Check its permissions, and that no other program holds it."
            ) from error
        raise damaged(name, error) from error


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction, which is on the disk when the block ends. After any error, none of it is."""
    try:
        with closing(connect(path)) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("PRAGMA foreign_keys = ON")
            # What the analyst removed must not travel in the slack of an exported file.
            connection.execute("PRAGMA secure_delete = ON")
            connection.execute("BEGIN IMMEDIATE")
            yield connection
            connection.commit()
    except sqlite3.Error as error:
        raise WorkspaceError(
            f"This change was not saved: {path.name} could not be written ({error}). "
            "Check that the project still exists and that its disk has room and can be written to, then try again."
        ) from error

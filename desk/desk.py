"""An open installation: its data folder and its database. The desk's functions take one as their first argument."""

from pathlib import Path

from storage.database import Database


class Desk:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.db = Database(folder / "loadline.duckdb")

    def close(self) -> None:
        self.db.close()

"""The files that a plant file can reach."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from paretoshop.errors import InputError
from paretoshop.formats.options import Source, Upload
from paretoshop.formats.wording import quoted


@dataclass
class Folder:
    """A plant file on disk has a `path`. One that was uploaded has only what came with it."""

    path: Path | None
    uploads: Sequence[Upload] = ()
    opened: list[str] = field(default_factory=list)

    def locate(self, name: str) -> Path | Upload:
        if "\0" in name:
            raise InputError(f"{quoted(name)} is not the name of a file; correct it")
        if self.path is not None:
            self.opened.append(str(path := self.path / os.path.expanduser(name)))  # noqa: PTH111
            return path
        # A browser sends no folders.
        for upload in self.uploads:
            if upload.name in (name, PurePath(name).name):
                self.opened.append(upload.name)
                return upload
        raise InputError(f"{quoted(name)} did not come with the plant file; add that file")


def folder_of(plant: Source, uploads: Sequence[Upload] = ()) -> Folder:
    if isinstance(plant, Upload):
        return Folder(None, uploads)
    return Folder(Path(plant).expanduser().parent)

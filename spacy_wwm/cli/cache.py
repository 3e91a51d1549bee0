"""`spacy-wwm cache`: the models that were learned from installed dictionaries."""

from typing import Annotated

from typer import Option

from ..disk_cache import cache_folder, cached_files
from ..errors import SettingError
from .options import Json
from .output import aligned, as_json, say


def cache(clear: Annotated[bool, Option("--clear", help="Delete them.")] = False, json: Json = False) -> None:
    """List or clear the cached models of installed dictionaries."""
    entries = []
    for path, name in cached_files().items():
        try:
            size = path.stat().st_size
            if clear:
                path.unlink()
        except FileNotFoundError:  # another process has cleared it
            continue
        except OSError as error:
            raise SettingError(f"Cannot {'delete' if clear else 'read'} {path}: {error.strerror}") from error
        entries.append((name, path.name, size))
    if json:
        listed = [{"name": name, "file": file, "bytes": size} for name, file, size in entries]
        say([as_json({"folder": str(cache_folder()), "cleared": clear, "entries": listed})])
        return
    count = f"{len(entries)} {'model' if len(entries) == 1 else 'models'}"
    rows = [(file, f"{size / 1e6:.1f} MB") for _, file, size in entries]
    say([*aligned(rows, "<>"), f"Deleted {count} from {cache_folder()}" if clear else f"{count} in {cache_folder()}"])

"""Download SATLIB's families (Hoos and Stützle)."""

import http.client
import tempfile
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath

from satswarm.errors import InputError, SettingsError
from satswarm.instances.archives import Archive, DeadLink
from satswarm.problems.sat.spec import SPEC
from satswarm.support import checks, textfile
from satswarm.support.messages import warn
from satswarm.support.outfile import writing

SATLIB = "https://www.cs.ubc.ca/~hoos/SATLIB/Benchmarks/SAT"

_UNIFORM = "20-91 50-218 75-325 100-430 125-538 150-645 175-753 200-860 225-960 250-1065"
_FLAT = "30-60 50-115 75-180 100-239 125-301 150-360 175-417 200-479"
FAMILIES = {
    **{f"uf{size}": "RND3SAT" for size in _UNIFORM.split()},
    **{f"uuf{size}": "RND3SAT" for size in _UNIFORM.split()[1:]},
    **{f"flat{size}": "GCP" for size in _FLAT.split()},
}


def fetch_family(
    family: str,
    target: Path,
    base_url: str,
    timeout: float,
    progress: Callable[[int, int | None], object],
) -> int:
    """Make the folder `target`, whole or not at all. Returns the number of files in it."""
    checks.one_of("family", family, FAMILIES)
    if not base_url.startswith(("http://", "https://")):
        raise SettingsError(f"the base URL must start with http:// or https://, not {base_url!r}")
    url = f"{base_url.rstrip('/')}/{FAMILIES[family]}/{family}.tar.gz"
    target.parent.mkdir(parents=True, exist_ok=True)
    with (
        writing(target),
        tempfile.TemporaryDirectory(prefix=".fetch-", dir=target.parent) as scratch,
    ):
        archive, folder = Path(scratch, "download"), Path(scratch, "files")
        with archive.open("wb") as stream:
            stream.writelines(_download(url, timeout, progress))
        try:
            count = _unpack(archive, folder)
        except InputError as error:
            raise InputError(str(error).replace(str(archive), url)) from None
        folder.rename(target)
    return count


def _download(
    url: str, timeout: float, progress: Callable[[int, int | None], object]
) -> Iterator[bytes]:
    try:
        with urllib.request.urlopen(url, timeout=timeout) as response:
            size, total = 0, response.length
            textfile.check_size(total or 0, url)
            while chunk := response.read1(1 << 16):
                size += len(chunk)
                textfile.check_size(size, url)
                yield chunk
                progress(size, total)
            if total is not None and size < total:
                raise InputError(f"{url}: the download ended at {size} of {total} bytes")
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"{url}: the download failed: {error}") from None


def _unpack(archive: Path, folder: Path) -> int:
    """Only the last part of a member's name is used, so nothing can land outside `folder`."""
    folder.mkdir()
    count = size = 0
    for name, data in Archive(archive, SPEC.files).members():
        if isinstance(data, DeadLink):
            warn(f"{name!r} is left out, as it is a link to no file in the archive")
            continue
        if isinstance(data, InputError):
            raise data
        size += len(data)
        textfile.check_size(size, str(archive))
        file = folder / PureWindowsPath(name).name
        if file.exists():
            raise InputError(f"{archive}: two files are both named {file.name!r}")
        file.write_bytes(data)
        count += 1
    if not count:
        raise InputError(f"{archive}: the archive holds no CNF files")
    return count

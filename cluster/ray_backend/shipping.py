"""What a cluster that has only Ray needs in order to run the product."""

import re
import shutil
from importlib.metadata import requires
from pathlib import Path

import cluster
import islands


def product_copy(folder: Path) -> list[str]:
    """Copy both packages, without the bytecode that would make each upload look new."""
    sources = (Path(package.__file__ or "").parent for package in (islands, cluster))
    skip = shutil.ignore_patterns("__pycache__")
    return [str(shutil.copytree(source, folder / source.name, ignore=skip)) for source in sources]


def dependencies() -> list[str]:
    """All but Ray, whose version must stay the cluster's."""
    needs = requires("islands") or []
    return [need for need in needs if "extra ==" not in need and not re.match(r"ray\b", need)]

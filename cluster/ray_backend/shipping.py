"""What a cluster that has only Ray needs in order to run the product."""

import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

import cluster
import islands

_SEARCH_NEEDS = ("numba", "llvmlite", "numpy")
"""The kernel uses their internals, and plans repeat only where they are the same."""


def product_copy(folder: Path) -> list[str]:
    """Copy both packages, without the bytecode that would make each upload look new."""
    sources = (Path(package.__file__ or "").parent for package in (islands, cluster))
    skip = shutil.ignore_patterns("__pycache__")
    return [str(shutil.copytree(source, folder / source.name, ignore=skip)) for source in sources]


def versions() -> dict[str, str]:
    """Of the dependencies here. All but Ray, whose version must stay the cluster's."""
    needs = (need for need in requires("islands") or [] if "extra ==" not in need)
    names = {re.split(r"[^\w.-]", need)[0] for need in needs}.union(_SEARCH_NEEDS) - {"ray"}
    return {name: _public_version(name) for name in sorted(names)}


def differences(wanted: Mapping[str, str]) -> Iterator[str]:
    """Between the search's libraries here and those of the side that submitted it."""
    for name in _SEARCH_NEEDS:
        with suppress(PackageNotFoundError):  # Its import will say so.
            if (here := _public_version(name)) != wanted[name]:
                yield f"The head has {name} {here}, and this job was submitted with {wanted[name]}."


def _public_version(name: str) -> str:
    """Without the mark of a local build, which no index would have."""
    return version(name).partition("+")[0]

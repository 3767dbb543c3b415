"""Read a depot's settings."""

import tomllib
from os import PathLike
from pathlib import Path

from pydantic import ValidationError

from islands.errors import InputError
from islands.model.settings import Settings


def read_settings(path: str | PathLike[str] | None) -> Settings:
    """The settings in a TOML file, or the defaults if there is none."""
    if path is None:
        return Settings()
    try:
        return Settings.model_validate(tomllib.loads(Path(path).read_text("utf-8-sig")))
    except (OSError, UnicodeError, tomllib.TOMLDecodeError, ValidationError) as error:
        raise InputError(f"{path}: {error}") from None

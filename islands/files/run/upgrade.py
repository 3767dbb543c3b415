"""Going on with a run that the first release began."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from islands.files import storage
from islands.files.run import codec, read
from islands.files.run.digest import trip_digests
from islands.model.first_release import as_first_released
from islands.model.run import Request


def keeping_its_model(folder: str, request: Request, say: Callable[[str], None]) -> Request:
    """Under the first release's defaults, if it is then for trips that the folder has under those.

    Another day's trips in the same folder get today's.
    """
    with suppress(storage.MissingFileError, *codec.DAMAGE):
        content = storage.read_bytes(storage.join(folder, read.REQUEST))
        if codec.is_of_first_release(content):
            older = replace(request, settings=as_first_released(request.settings))
            stored = trip_digests(codec.decode_request(content)[0])
            if stored.items() & trip_digests(older).items():
                say(
                    "This run keeps the penalty and the built-in trailers of the version that "
                    "began it. For today's, choose a new --out."
                )
                return replace(older, first_release=True)
    return request

"""Who may talk to the editor: the browser that was given its link, and no other page or user."""

import secrets
from collections.abc import Callable

from aiohttp import web
from aiohttp.typedefs import Handler

HOST = "127.0.0.1"
_COMMON = "default-src 'none'; img-src data:; base-uri 'none'; frame-ancestors 'none'; "
_COMMON += "form-action 'none'; "
SHEET_POLICY = _COMMON + "style-src 'unsafe-inline'; script-src 'unsafe-inline'"
"""A sheet is one file with its style and its print button. It can make no request."""
_HEADERS = {
    "Content-Security-Policy": _COMMON + "script-src 'self'; style-src 'self'; connect-src 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """A link's token works once, since other users can see the command that starts a browser.

    It leads to a secret path. A cookie would also be sent to every other port of this computer.
    """

    def __init__(self, port: int, on_new_link: Callable[[str], None]) -> None:
        self._port, self._on_new_link = port, on_new_link
        self._token, self._secret = secrets.token_urlsafe(24), secrets.token_urlsafe(24)

    @property
    def link(self) -> str:
        return f"http://{HOST}:{self._port}/?token={self._token}"

    @web.middleware
    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.headers.get("Host")
        if host not in (f"{HOST}:{self._port}", f"localhost:{self._port}"):
            raise web.HTTPForbidden(text="This editor answers only at its own address.")
        origin = request.headers.get("Origin")
        if origin != f"http://{host}" and (origin is not None or request.method != "GET"):
            raise web.HTTPForbidden(text="This editor answers only its own page.")
        if request.path == "/" and request.method == "GET":
            raise self._enter(request.query.get("token", ""))
        if not _same(request.path.split("/")[1], self._secret):
            raise web.HTTPForbidden(text="Open the link that `islands edit` printed last.")
        return await handler(request)

    def _enter(self, token: str) -> web.HTTPException:
        if not _same(token, self._token):
            return web.HTTPForbidden(
                text="Each link works once. Open the one that `islands edit` printed last."
            )
        self._token = secrets.token_urlsafe(24)
        self._on_new_link(self.link)
        return web.HTTPSeeOther(f"/{self._secret}/index.html")


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())

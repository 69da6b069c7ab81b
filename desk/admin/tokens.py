"""Tokens for the HTTP API. Only a token's hash is kept, as the name of a file in the data folder's `tokens`.

They stay out of the database, so that the command can change them while a server runs, and so that a restore
does not bring back a revoked one.
"""

import logging
import re
import secrets
from dataclasses import dataclass
from datetime import datetime
from hashlib import sha256
from pathlib import Path

from desk.admin.access import Credential, DeskError, NotFoundError, Role, User
from desk.jobs import files

PREFIX = "loadline_"
log = logging.getLogger("loadline.tokens")


@dataclass(frozen=True)
class Token:
    name: str
    role: Role
    made_by: str
    made_at: str


def issue(folder: Path, user: User, name: str, role: Role) -> str:
    """Returns the secret, which can't be shown again."""
    user.require("admin")
    if not re.fullmatch(r"\w[\w .-]{0,59}", name):
        raise DeskError("A token's name is up to 60 letters, digits, spaces, dots and dashes.")
    if any(token.name == name for token in _stored(folder).values()):
        raise DeskError(f"There is a token called {name} already.")
    secret = PREFIX + secrets.token_urlsafe(32)
    _file(folder, secret).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    files.write(_file(folder, secret), vars(Token(name, role, user.name, f"{datetime.now():%Y-%m-%d %H:%M}")))
    log.info("%r made the token %r, with the %s role.", user.name, name, role)
    return secret


def revoke(folder: Path, user: User, name: str) -> None:
    user.require("admin")
    if not (paths := [path for path, token in _stored(folder).items() if token.name == name]):
        raise NotFoundError(f"There is no token called {name}.")
    for path in paths:
        path.unlink()
    log.info("%r revoked the token %r.", user.name, name)


def list_tokens(folder: Path, user: User) -> list[Token]:
    user.require("admin")
    return sorted(_stored(folder).values(), key=lambda token: token.name)


def holder(folder: Path, secret: str) -> User | None:
    credential = Credential(_file(folder, secret), when_gone="This token has been revoked.")
    token = files.read(credential.file, Token)
    return User(f"{token.name} (API)", token.role, credential) if token else None


def _file(folder: Path, secret: str) -> Path:
    return folder / "tokens" / f"{sha256(secret.encode()).hexdigest()}.json"


def _stored(folder: Path) -> dict[Path, Token]:
    return {path: token for path in (folder / "tokens").glob("*.json") if (token := files.read(path, Token))}

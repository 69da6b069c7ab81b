"""Who has signed in. Each sign-in is a file in the data folder's `sign-ins`, named by a keyed hash of its cookie.

Signing out deletes the file. Being files, sign-ins outlast a restart, and a restore brings back none that has ended.
"""

import hmac
import logging
import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from time import time
from typing import TypedDict
from urllib.parse import urlsplit

from desk.admin.access import SIGNED_OUT, Credential, NotAllowedError, Role, SignedOutError, User
from desk.admin.config import SignIn
from desk.jobs import files

LONGEST_SECONDS = 30 * 24 * 3600
ASSIGNED_CLAIMS = ("sub", "oid", "upn")  # only the provider or its admin can set these
log = logging.getLogger("loadline.sign_in")


@dataclass(frozen=True)
class Record:
    name: str
    since: float
    id_token: str  # the provider wants it back to end its own session


class CookieSecret(TypedDict):
    secret: str


class SignIns:
    def __init__(self, folder: Path, settings: SignIn) -> None:
        self._folder, self._settings = folder / "sign-ins", settings
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if (stored := files.read(path := folder / "cookie-secret.json", CookieSecret)) is None:
            stored = CookieSecret(secret=secrets.token_urlsafe(48))
            files.write(path, stored)
        self.secret = stored["secret"]

    def begin(self, claims: Mapping[str, object], id_token: str) -> str:
        """Takes the claims of a validated ID token, and returns the value for the cookie."""
        name = proven_name(claims, self._settings.claim)
        record = Record(name, min(time(), float(str(claims["iat"]))), id_token)
        if self._end_of(record) <= time():
            raise SignedOutError("Your sign-in has run out already. If this recurs, check the server's clock.")
        role, cookie = self._role_of(name), secrets.token_urlsafe(32)
        self._forget_old()
        files.write(self._file(self.key_of(cookie)), asdict(record))
        log.info("%r signed in, with the %s role.", name, role)
        return cookie

    def key_of(self, cookie: str) -> str:
        """With another secret, provider or claim, no earlier cookie leads to its file."""
        text = f"{self._settings.metadata_url} {self._settings.claim} {cookie}"
        return hmac.new(self.secret.encode(), text.encode(), "sha256").hexdigest()

    def user(self, key: str) -> User:
        """Refuses, with the reason, unless the sign-in holds now."""
        if (record := self._record(key)) is None:
            raise SignedOutError(SIGNED_OUT)
        user = User(record.name, self._role_of(record.name), Credential(self._file(key), self._end_of(record)))
        user.require("viewer")
        return user

    def end(self, key: str) -> Record | None:
        if record := self._record(key):
            self._file(key).unlink(missing_ok=True)
            log.info("%r signed out.", record.name)
        return record

    def _file(self, key: str) -> Path:
        return self._folder / f"{key}.json"

    def _record(self, key: str) -> Record | None:
        return files.read(self._file(key), Record)

    def _end_of(self, record: Record) -> float:
        return record.since + min(self._settings.hours * 3600, LONGEST_SECONDS)

    def _role_of(self, name: str) -> Role:
        if (role := self._settings.role_of(name)) is None:
            raise NotAllowedError(f"{name} has no role here. Ask an admin to add you.")
        return role

    def _forget_old(self) -> None:
        """One that has run out is kept as long as its cookie, so that its holder can be told why."""
        for path in self._folder.glob("*.json"):
            if (record := self._record(path.stem)) and record.since + LONGEST_SECONDS < time():
                path.unlink(missing_ok=True)


def proven_name(claims: Mapping[str, object], claim: str) -> str:
    """The user's name. An address that users may have typed in themselves counts only with the provider's proof."""
    name = claims.get(claim)
    if not isinstance(name, str) or not name:
        raise NotAllowedError(f"Your provider sent no '{claim}' claim, which names users here. Tell an admin.")
    name = name.lower()
    if claim == "email" or ("@" in name and claim not in ASSIGNED_CLAIMS):
        lacking = _lacking_proof(claims) if name == str(claims.get("email")).lower() else "it is not your email claim"
        if lacking:
            raise NotAllowedError(f"Your provider has not verified that {name} is yours: {lacking}. Tell an admin.")
    return name


def _lacking_proof(claims: Mapping[str, object]) -> str:
    def affirmed(claim: str) -> bool:
        return str(claims.get(claim)).lower() in ("true", "1")

    issuer = str(claims.get("iss"))
    host = urlsplit(issuer).hostname or issuer  # Google also names itself without a scheme
    if "xms_edov" in claims or host in ("login.microsoftonline.com", "sts.windows.net"):
        return "" if affirmed("xms_edov") else "its token lacks xms_edov = true"
    if not affirmed("email_verified"):
        return "its token lacks email_verified = true"
    # A private Google account keeps a company's address after its holder has left the company.
    if host == "accounts.google.com" and not (claims.get("hd") or str(claims["email"]).lower().endswith("@gmail.com")):
        return "this is a private Google account, whose token lacks hd"
    return ""

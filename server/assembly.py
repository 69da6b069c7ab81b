"""What the web app is made of besides its pages."""

import secrets
from pathlib import Path
from typing import Any

from starlette.middleware import Middleware
from starlette.routing import Mount

from desk.config import Config, data_folder, read_config
from desk.jobs import files
from server.api import BASE_PATH, api
from server.errors import show_error
from server.guard import Guard, public_origin


def app_parts() -> dict[str, Any]:
    """The arguments of `st.App`."""
    folder = data_folder()
    config = read_config(folder)
    return {
        "routes": [Mount(BASE_PATH, api)],
        "middleware": [Middleware(Guard, config)],
        "secrets": _sign_in_secrets(folder, config),
        "on_script_error": show_error,
    }


def _sign_in_secrets(folder: Path, config: Config) -> dict[str, Any]:
    if config.sign_in is None:
        return {}
    auth = {
        "redirect_uri": f"{public_origin(config)}/oauth2callback",
        "cookie_secret": _cookie_secret(folder / "cookie-secret.json"),
        "client_id": config.sign_in.client_id,
        "client_secret": config.sign_in.client_secret.get_secret_value(),
        "server_metadata_url": str(config.sign_in.metadata_url),
    }
    return {"auth": auth}


def _cookie_secret(path: Path) -> str:
    """Made once, so that a restart signs nobody out."""
    if not path.exists():
        files.write(path, {"secret": secrets.token_urlsafe(48)})
    return str(files.read(path)["secret"])

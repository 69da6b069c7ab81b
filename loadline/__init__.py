"""Loadline: load plans that are legal at the depot and after every stop.

`plan` plans files or rows on this machine. `connect` speaks to a running server. See docs/api.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from loadline.client import Client, connect
    from loadline.errors import LoadlineError
    from loadline.local import plan

__all__ = ["Client", "LoadlineError", "connect", "plan"]
_HOMES = {"Client": "client", "connect": "client", "LoadlineError": "errors", "plan": "local"}


def __getattr__(name: str) -> Any:
    """Imported when first used, since the command starts through this package too."""
    if name not in _HOMES:
        raise AttributeError(f"module 'loadline' has no attribute {name!r}")
    return getattr(import_module(f"loadline.{_HOMES[name]}"), name)

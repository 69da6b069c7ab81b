"""Who may do what. Every desk function that changes something takes the user and asks here first."""

from dataclasses import dataclass
from typing import Literal, get_args

Role = Literal["viewer", "planner", "admin"]


class DeskError(Exception):
    """The desk refuses, for a reason that is written for the user to read."""


class NotAllowedError(DeskError):
    pass


class NotFoundError(DeskError):
    pass


class ConflictError(DeskError):
    """Someone else got there first. The message says who, and what they changed."""


@dataclass(frozen=True, slots=True)
class User:
    name: str
    role: Role

    def may(self, role: Role) -> bool:
        return get_args(Role).index(self.role) >= get_args(Role).index(role)

    def require(self, role: Role) -> None:
        if not self.may(role):
            raise NotAllowedError(f"This needs the {role} role, and {self.name} has the {self.role} role.")


OPERATOR = User("command line", "admin")  # whoever can run the command on the data folder owns the data

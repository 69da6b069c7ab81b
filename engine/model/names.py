"""The order in which people expect to read ids."""

import re

_DIGITS = re.compile("[0-9]+")


def natural(name: str) -> str:
    """A sort key that puts line 2 before line 10: each number stands behind its length, and before any letter."""
    return _DIGITS.sub(lambda digits: f"\0{chr(len(digits[0]))}{digits[0]}", name)

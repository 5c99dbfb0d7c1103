"""What a rule of the geometry reports."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """`name` tells one fault from another. A `remedied` one has said in its cause what works."""

    name: str
    keys: tuple[str, ...]
    cause: str
    remedied: bool = False

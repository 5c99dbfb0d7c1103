"""The problem that `resolved` solves, as a deck that CalculiX runs unedited, and the forces that it finds."""

from cyclofem.export.calculix.deck import write_deck
from cyclofem.export.calculix.results import Deck, Forces, read_forces

__all__ = ["Deck", "Forces", "read_forces", "write_deck"]

"""The built-in choices, free of imports so that the command's help is quick."""

PLANE_MODELS = ("ideal", "rigid", "reduced", "resolved")
SOLID_MODEL = "solid"
MODELS = (*PLANE_MODELS, SOLID_MODEL)
REFERENCE_MODEL = "resolved"  # gives the answer of `run`
CYCLE_MODEL = "reduced"  # sweeps the cycle for it
TEXTBOOK_MODEL = "ideal"  # `compare` splits the gap from it into causes
QUALITIES = ("draft", "normal", "fine")
FACE_MODELS = ("analytic", "fem")
KINDS = ("pins", "output_pins", "rollers")
PLOT_FORMATS = ("png", "svg", "pdf")
FIELDS = (
    *("von_mises", "max_shear", "principal_1", "principal_2", "principal_3"),
    *("xx", "yy", "zz", "xy", "displacement"),
)


def kind_name(kind: str) -> str:
    """What one contact of a kind is called."""
    return {"pins": "ring pin", "output_pins": "output pin", "rollers": "roller"}[kind]


PART_NAMES = {
    "satellites": "Satellites",
    "pins": "Ring pins",
    "output_pins": "Output pins",
    "bearings": "Crank bearings",
    "crankshafts": "Crankshafts",
    "crank_supports": "Crank supports",
    "carrier": "Carrier",
    "housing": "Housing and grooves",
    "spur_stage": "Spur stage",
}
"""The keys of `compliance_shares` in their order, and what reports call them."""

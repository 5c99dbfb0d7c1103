"""The words of docs/validation.md. Its counts, errors and pictures come from the run: see pages.py."""

from dataclasses import dataclass

from .pictures import Curves, Errors, Picture, Ratios


@dataclass(frozen=True)
class Shown:
    """One case of the front page."""

    comparison: str
    title: str
    text: str
    source: str
    picture: Picture
    errors: dict[str, str]
    """For each quantity that the page names, a regular expression that finds its rows."""


OPENING = """\
# Validation

This page says what cyclofem has been checked against, and what has not been checked. It then shows twelve cases.
[The validation tables](validation-tables.md) hold all rows, with the reason for each tolerance.
[Seeded faults](validation-faults.md) shows that the rows fail when the mechanics are wrong.

## What has been checked

- The contact solver and the stresses of the finite-element (FE) model `resolved` agree with closed forms.
- Its contact forces and its rotation agree with CalculiX, an outside FE solver, on whole drives. The faster model
  `reduced` agrees with CalculiX on two of these drives.
- The model `solid` agrees with CalculiX on one small, misaligned drive.

## What has not been checked

- **No contact force, pressure or stress has been compared with a measurement.** Closed forms and CalculiX show that the
  equations are solved correctly. They do not show that [the assumptions](assumptions.md) hold for your reducer.
- **The stiffness of real reducers is not reproduced.** With guessed inner dimensions, our reducers are about twice as
  stiff as published.
- Life, wear, oil film and efficiency come from formulas. No measurement confirms our results for them.
- Friction is compared only with closed forms. Crowning, freed tooth ends and elastic shafts are not in the comparison
  of `solid` with CalculiX.

## The evidence by kind

Each row of the suite compares one of our values with an expected value. The table counts these rows. Several rows often
come from one solution, so the number of separate cases is smaller. A figure that we do not meet is *not reproduced*,
and never counts as a pass."""

AFTER_COUNTS = """\
A comparison with a paper shows whether we reproduce that paper's calculation. A comparison with our own prototype or
with another of our models is a regression test. Neither validates the FE models.

`cyclofem validate NAME` runs one comparison, also from an installed package. `make validate` runs all of them, and
writes this page with its pictures and the tables.

In the cases below, each error is the largest that we found for its quantity. The error of a force is a share of the
largest force. We give the classical sources without equation numbers, because we did not read them in the original."""

_CALCULIX = (
    "CalculiX 2.20. Its methods are described in Dhondt G. (2004), *The Finite Element Method for Three-Dimensional "
    "Thermomechanical Applications*, Wiley."
)
_HERTZ = (
    "Hertz H. (1882). Ueber die Berührung fester elastischer Körper. *Journal für die reine und angewandte "
    "Mathematik* 92, 156–171."
)
_CALCULIX_AGAIN = "CalculiX 2.20 (Dhondt 2004)."
_FORCE_AND_ROTATION = {"contact force": "force", "rotation of the ring": "rotation"}

CASES = (
    Shown(
        "hertz_block",
        "Hertz's line contact",
        r"A rigid and a steel cylinder press on a steel block. The expected peak is $p_0 = \sqrt{qE^*/(\pi R)}$.",
        _HERTZ,
        Curves("peak pressure", "Distance from the middle of the contact, mm", "Pressure, MPa", "lines: Hertz"),
        {"peak pressure": "peak pressure", "half-width": "half-width", "von Mises stress": "von Mises"},
    ),
    Shown(
        "mcewen_field",
        "Stress under a sliding contact",
        "A steel cylinder slides on a steel block, with a friction coefficient of 0.25. The picture shows the stresses "
        "at a depth of half the contact's half-width $a$.",
        "McEwen E. (1949). Stresses in elastic cylinders in contact along a generatrix (including the effect of "
        "tangential friction). *Philosophical Magazine* 40(303), 454–459.",
        Curves("field", "Distance from the middle of the contact, x/a", "Stress over peak pressure", "lines: McEwen"),
        {"stress, as a share of the peak pressure": "0.25: field"},
    ),
    Shown(
        "persson_pin",
        "A pin that nearly fills its hole",
        "A steel pin is loaded at its centre, in the hole of a large plate. The contact reaches a half-angle α of up "
        "to 70°, which is far too wide for Hertz's theory.",
        "Persson A. (1964). *On the Stress Distribution of Cylindrical Elastic Bodies in Contact*. Dissertation, "
        "Chalmers University of Technology. We could not confirm the details of this reference.",
        Curves("centre-loaded", "Angle from the load, degrees", "Pressure, MPa", "lines: Persson"),
        {"peak pressure": "centre-loaded.*: peak", "pressure at one node": "centre-loaded.*: pressure"},
    ),
    Shown(
        "kirsch_hole",
        "Stress around a hole",
        r"A large plate with a hole is under a tension $\sigma$. The hoop stress must be $\sigma (1 - 2\cos 2\theta)$. "
        "The hole has the coarsest mesh that a hole in a cycloid disc (satellite) gets at normal quality.",
        "Kirsch G. (1898). Die Theorie der Elastizität und die Bedürfnisse der Festigkeitslehre. *Zeitschrift des "
        "Vereines deutscher Ingenieure* 42, 797–807.",
        Curves("normal mesh: around", "Angle θ from the tension, degrees", "Hoop stress over σ", "line: Kirsch"),
        {"stress, as a share of the peak": "normal mesh"},
    ),
    Shown(
        "thick_ring",
        "Convergence of the elements",
        "A thick ring under inner pressure is solved on four meshes. With the element size $h$, the error must fall as "
        "$h^3$ in the displacement and as $h^2$ in its gradient.",
        "Lamé G. (1852). *Leçons sur la théorie mathématique de l'élasticité des corps solides*. Bachelier, Paris.",
        Curves("order", "Element size, mm", "L2 error against Lamé", "lines: slopes of the theory", scale="log"),
        {"order of convergence": "order", "hoop stress on the finest mesh": "hoop"},
    ),
    Shown(
        "textbook_drive",
        "A whole drive in the textbook's limit",
        "The ring pins of an RV drive sit on soft springs, so the disc moves as a rigid body. Each force is then "
        "proportional to its lever arm, and each pressure follows from the curvature of the trochoid.",
        "The statics of a rigid disc, and Hertz (1882). The equations stand above the full table.",
        Curves("resolved, plane strain", "Ring pin", "Peak pressure, MPa", "closed form", numbered=True),
        {"pin force": "force", "peak pressure": "pressure"},
    ),
    Shown(
        "calculix",
        "An elastic disc against CalculiX",
        "CalculiX solves two KHV drives on our mesh, with its own elements and its own contact algorithm. The picture "
        "shows the drive with a pin circle of 240 mm.",
        _CALCULIX,
        Curves("240 mm, rigid cylinders: worst pin", "Ring pin", "Force, N", "CalculiX", numbered=True),
        {
            "contact force": "cylinders: .*force",
            "rotation of the ring": "rotation",
            "pin force by `reduced`": "reduced",
        },
    ),
    Shown(
        "calculix_drives",
        "Fourteen more drives against CalculiX",
        "Each of these small drives has other features. CalculiX takes the flexibility of shafts, carrier, sleeves and "
        "bought bearings from cyclofem, so it checks only how those parts act in the drive.",
        _CALCULIX_AGAIN,
        Errors(),
        _FORCE_AND_ROTATION,
    ),
    Shown(
        "calculix_housing",
        "Loose pins in a bolted housing",
        "CalculiX has the housing and each whole pin as meshed bodies. It finds the contact on the teeth and in the "
        "grooves.",
        _CALCULIX_AGAIN,
        Curves("worst pin", "Ring pin", "Force, N", "CalculiX", numbered=True),
        _FORCE_AND_ROTATION,
    ),
    Shown(
        "solid_calculix",
        "A misaligned drive in 3D",
        "The ring pins are misaligned by 1.5 arcmin, and the disc is free to tilt. The picture shows the line load on "
        "the most loaded ring pin. `solid` reads about a fifth too high on the outermost slices. The load factor is "
        "compared on contacts with over half the largest force. It is [less accurate](solid-evidence.md) on contacts "
        "that touch at one edge only.",
        "CalculiX 2.20 (Dhondt 2004), with 3D surface contact on a mesh of its own.",
        Curves("worst pin", "Position across the face, mm", "Line load, N/mm", "lines: CalculiX"),
        _FORCE_AND_ROTATION | {"load factor": "load factor", "tilt of the disc": "tilt"},
    ),
    Shown(
        "solid_carrier",
        "The carrier of an RV reducer",
        "Forces of 1 kN act on one bearing seat of a carrier with two plates and three posts. The picture shows how "
        "far all six seats move in x and y.",
        "CalculiX 2.20 (Dhondt 2004), on a solid and a mesh of its own.",
        Curves("upper seat", "Component of the seats' displacement", "Displacement, µm", "CalculiX", numbered=True),
        {"displacement": "seat"},
    ),
    Shown(
        "real_drives",
        "The stiffness of real reducers",
        "We found no reducer with both a published stiffness and all its inner dimensions, so many dimensions are "
        "guessed. Our parts have no errors, and their joints are rigid. How much each of these causes adds to the "
        "difference is unknown. [Real reducers](real-drives.md) has the details.",
        "Nabtesco's catalogue for the RV-80E, the test rig of XiLab Robotics for the RV-160N, and Roozing and Roozing "
        "(2024) for a printed drive. [Real reducers](real-drives.md) says where we read each.",
        Ratios("Our torsional stiffness over the published one"),
        {"torsional stiffness": "torsional stiffness"},
    ),
)

"""Mistakes in the mechanics that `python -m validation.seed_faults` puts into a copy of the source, one at a time."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """In `file`, under src/cyclofem, the text `right` becomes `wrong`. Only the named comparisons are run."""

    title: str
    file: str
    right: str
    wrong: str
    comparisons: tuple[str, ...]

    def seeded(self, source: str) -> str:
        """The file's text with the fault."""
        if source.count(self.right) != 1:
            raise ValueError(f"{self.file} must hold {self.right!r} exactly once; update validation/faults.py")
        return source.replace(self.right, self.wrong)


FAULTS = (
    Fault(
        "A wrong sign in the shear modulus of the plane elements",
        "fem/elasticity.py",
        "[0, 0, (1 - nu) / 2]",
        "[0, 0, (1 + nu) / 2]",
        ("hertz_block", "thick_ring", "calculix", "windowed_disc"),
    ),
    Fault(
        "A factor of two in the compliance between a roller and its crank",
        "analytic/contact_compliance.py",
        "return self.roller * np.maximum(",
        "return 2 * self.roller * np.maximum(",
        ("stiff_satellite", "calculix", "windowed_disc"),
    ),
    Fault(
        "The plane-stress modulus in plane strain",
        "case/materials.py",
        '(1 - material.poisson_ratio**2 if plane == "strain" else 1)',
        "1",
        ("hertz_block", "textbook_drive", "calculix", "windowed_disc"),
    ),
    Fault(
        "Friction in the wrong direction",
        "analytic/friction.py",
        "bore * np.sign(sliding)",
        "bore * -np.sign(sliding)",
        ("mcewen_field", "sliding_friction"),
    ),
    Fault(
        "No shear deformation in the shafts",
        "analytic/shaft.py",
        "shear * weight / shear_stiffness",
        "shear * weight / np.inf",
        ("solid_crank", "whole_reducers"),
    ),
    Fault(
        "Half the curvature of the disc at each contact",
        "geometry/links.py",
        "curvature = own_curvature + 1 / self.radius",
        "curvature = own_curvature / 2 + 1 / self.radius",
        ("textbook_drive", "windowed_disc"),
    ),
    Fault(
        "A factor of two in the recovered shear stress",
        "fem/elasticity.py",
        "(1 - nu) / 2 * (uy + vx)",
        "(1 - nu) * (uy + vx)",
        ("mcewen_field", "kirsch_hole", "drive_convergence", "windowed_disc"),
    ),
    Fault(
        "A Poisson's ratio of zero in the carrier",
        "fem/carrier.py",
        "carrier_shape(case), material.poisson_ratio,",
        "carrier_shape(case), 0.0,",
        ("solid_carrier", "whole_reducers"),
    ),
    Fault(
        "Half the flexibility of the housing at its grooves",
        "fem/contact/grooves.py",
        "constants.housing * housing",
        "0.5 * constants.housing * housing",
        ("calculix_housing", "whole_reducers"),
    ),
    Fault(
        "A wrong sign of the misalignment in the solid model",
        "models/slicing.py",
        "crown - math.radians(face.misalignment) * z",
        "crown + math.radians(face.misalignment) * z",
        ("solid_calculix", "solid_references"),
    ),
)

"""The quick sampler of `reliability`, against full solutions.

`rigid` and `reduced` solve many samples at once. To do so, `reduced` keeps the contact points and normals of the drive
with the mean errors. Here, each of 100 samples of grade 6 is solved again on its own. The rows are peak pin pressures
in MPa. Both results come from our own code.
"""

import numpy as np

import cyclofem
from cyclofem.analyses.reliability.sampling import Population, one_sample, sample_peaks
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.case.method_tables import GRADES
from cyclofem.geometry.assembly import assemble
from cyclofem.models.registry import make_model

from . import run_alone

SOURCE = "the model's full solution"
KIND = "consistency"
TOLERANCES = """
`rigid` solves the same equations in both ways, so its tolerance allows only for the end of the iteration. The
tolerances of `reduced`, 2.5 % for one sample and 0.5 % for the mean, are not derived. Treat them as chosen after the
results were known. They state the accuracy of the quick sampler, and guard against a loss of it.
"""


def checks() -> list[Check]:
    found = []
    for name in ("khv240", "rv155", "hypo240"):
        assembly, population = assemble(cyclofem.example(name), 30), Population(GRADES[6], 6, 1, 100)
        for model in (make_model("rigid"), make_model("reduced")):
            quick = sample_peaks(population, model, [assembly], "sampling")
            full = np.array([model.solve(one_sample(population, assembly, i)).max_pin_pressure for i in range(100)])
            i = np.argmax(np.abs(quick / full - 1))
            title = f"{name}, {model.name}: the sample that differs most"
            if model.name == "rigid":
                found.append(Check(title, quick[i], full[i], 1e-6, fe=False))
            else:
                found.append(Check(title, quick[i], full[i], 0.025))
                found.append(Check(f"{name}, reduced: the mean of all samples", quick.mean(), full.mean(), 0.005))
    return found


if __name__ == "__main__":
    run_alone(__file__)

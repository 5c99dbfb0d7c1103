"""The quick sampler of `reliability` against full solutions.

`rigid` and `reduced` solve many samples at once, and `reduced` then keeps the points and directions of contact that
the mean errors give. Here each sample of grade 6 is solved again on its own. The rows are peak pin pressures in MPa.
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


def checks() -> list[Check]:
    found = []
    for name in ("khv240", "rv155", "hypo240"):
        assembly, population = assemble(cyclofem.example(name), 30), Population(GRADES[6], 6, 1, 100)
        for model, one, mean in ((make_model("rigid"), 1e-6, 1e-6), (make_model("reduced"), 0.025, 0.005)):
            quick = sample_peaks(population, model, [assembly], "sampling")
            full = np.array([model.solve(one_sample(population, assembly, i)).max_pin_pressure for i in range(100)])
            i = np.argmax(np.abs(quick / full - 1))
            found += [
                Check(f"{name}, {model.name}: the worst of 100 samples", quick[i], full[i], one),
                Check(f"{name}, {model.name}: their mean", quick.mean(), full.mean(), mean),
            ]
    return found


if __name__ == "__main__":
    run_alone(__file__)

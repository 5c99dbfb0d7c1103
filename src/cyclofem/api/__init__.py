"""The functions that `cyclofem` exports. Each takes a Case, or anything that `load_case` takes."""

from cyclofem.api.cases import check, example, load_case
from cyclofem.api.comparing import compare
from cyclofem.api.exchange import view, write_deck, write_series
from cyclofem.api.methods import face, freed_involute, life, rate, reliability, size
from cyclofem.api.profiles import fit, write_profile
from cyclofem.api.research import history, stress, validate
from cyclofem.api.solving import modify, run, solve, sweep, write_mesh
from cyclofem.api.studies import study
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly
from cyclofem.models.registry import Model
from cyclofem.models.result import Solution
from cyclofem.models.spring_links import SpringLinks
from cyclofem.models.user_solutions import make_solution

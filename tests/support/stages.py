"""Single stages, for tests that bring their own solve or look at what lies between two stages."""

from crankscf import Result
from crankscf.api.case import design_of
from crankscf.scf.summary import Solved
from crankscf.stage3_solve.factors import solution
from crankscf.stage3_solve.plan import plan_solve
from crankscf.stage4_assess.assess import assess
from crankscf.stage4_assess.shaft_line import with_line_torque
from crankscf.studies import jobs


def solid_throw(case):
    return design_of(case).solid_throw()


def planned(case, method="fe", tolerance=None):
    return plan_solve(design_of(case), method, tolerance)


def assessed(case, method, summary=None, fields=None):
    """The result of a case on this solve."""
    solved = summary and Solved(summary, fields or {})
    return Result(**vars(assess(design_of(case), solution(design_of(case), planned(case, method), solved))))


def first_job(case, tolerance=None):
    return jobs.advance(design_of(case), "fe", tolerance, {})


def solved_line(case, properties=None):
    return with_line_torque(design_of(case), properties)[1]

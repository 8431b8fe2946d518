from constraint import MinSumConstraint, Problem

from closedglobal import Database
from closedglobal.adapters.python_constraint import ClosedPattern

db = Database([["bread", "milk"], ["bread", "jam", "milk"], ["bread", "jam"], ["milk", "tea"]])
problem = Problem()
problem.addVariables(db.items, [0, 1])
problem.addConstraint(ClosedPattern(db, min_support=2), db.items)
problem.addConstraint(MinSumConstraint(2), db.items)
for solution in problem.getSolutions():
    print([item for item in db.items if solution[item]])

"""PyCSP3 in the interface of `support.hosts`. Its models take turns at the propagator and the standard encodings."""

from support import java, pycsp3_scripts


class PyCSP3:
    marks = java.needs_java
    stride = 50

    def solve_all(self, models):
        listed = [
            ([sorted(row) for row in model.db], list(model.db.items), model.constraints, model.domains)
            for model in models
        ]
        return pycsp3_scripts.run(
            f"""
            from closedglobal.adapters import pycsp3 as adapter
            from support.models import Posted

            for number, (rows, items, constraints, domains) in enumerate({listed}):
                clear()
                v = VarArray(size=len(domains), dom=lambda place: domains[place])
                db, encoding = Database(rows, items=items), ("propagator", "auto")[number % 2]
                made = [each.made_by(adapter, list(v), db, encoding=encoding) for each in constraints]
                satisfy(made)
                solve(sols=ALL)
                show([list(values(v, sol=n)) for n in range(n_solutions())])
            """
        )


HOSTS = [PyCSP3]

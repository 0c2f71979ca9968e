"""What a solve returns."""

from cpsolver.results.findings import Findings
from instances.errors import InputError


class Result(Findings):
    """The best schedule found, and what is proved about it. `to_dict` gives the result's JSON."""

    def _repr_mimebundle_(self, **_: object) -> dict[str, str | bytes]:
        """A notebook shows the chart. Without the extra that draws it, it says how to get that."""
        from cpsolver import report

        try:
            return {"image/svg+xml": report.render(self, ".svg"), "text/plain": repr(self)}
        except InputError as error:
            return {"text/plain": f"{self!r}\n{error}"}

"""The top level of a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from reliability.arrays import Floats
from reliability.inputs.copulas import TailCopula
from studies.checks.tables import Checks
from studies.results.targets import RequiredReliability
from studies.schema.names import Condition, Name
from studies.schema.names import Formula as Formula
from studies.schema.observation import ObservationTable
from studies.schema.quantity import Physical
from studies.schema.table import Number, Table, default

MOST_VARIABLES = 1000


class Correlation(Table):
    """A correlation between two random inputs."""

    between: tuple[str, str]
    """The two random inputs, each as a variable's name or a dotted key."""
    spearman: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """Spearman's rank correlation of the two inputs. Give this, `pearson` or `kendall`."""
    pearson: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """The ordinary correlation of the two inputs, after any truncation."""
    kendall: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """Kendall's rank correlation τ of the two inputs."""
    copula: Literal["normal", "gumbel", "clayton", "student"] = "normal"
    """How the two inputs are joined. With `gumbel` their high values come together, with `clayton`
    their low values, and with `student` both. These three take `kendall` or `spearman`."""
    freedom: Annotated[Number, Field(ge=1, le=1000)] | None = None
    """The degrees of freedom of a `student` copula; 4 if absent. Fewer join the tails more."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if [self.spearman, self.pearson, self.kendall].count(None) != 2:
            raise ValueError("give either spearman or pearson, or else kendall")
        if self.freedom is not None and self.copula != "student":
            raise ValueError('freedom has no meaning without copula = "student"')
        if self.copula != "normal" and self.pearson is not None:
            raise ValueError(f"a {self.copula} copula takes kendall or spearman, not pearson")
        self.joining()
        return self

    def joining(self) -> tuple[str, Any]:
        """Return the argument of `RandomInputs` that takes the pair, and the pair's value there."""
        if self.copula == "normal":
            measures = {"spearman": self.spearman, "pearson": self.pearson, "kendall": self.kendall}
            return next(each for each in measures.items() if each[1] is not None)
        if self.spearman is not None:
            return "tails", TailCopula.by_spearman(self.copula, self.spearman, self.freedom or 4.0)
        return "tails", TailCopula(self.copula, self.kendall or 0.0, self.freedom or 4.0)


class Frame(Table):
    """A study."""

    title: str = ""
    """The study's name, which heads the summary and the report."""
    model: dict[str, Any]
    """The structure."""
    analysis: dict[str, Any] = default({"kind": "deterministic"})
    """What to compute."""
    variables: Annotated[
        dict[Name, Annotated[Floats, Physical()]], Field(max_length=MOST_VARIABLES)
    ] = default({})
    """Named numbers, distributions or expressions, for use in any expression."""
    correlations: list[Correlation] = default([])
    """Dependence between random inputs."""
    limits: dict[str, Condition] = default({})
    """The ways of failing, by name. Each is a comparison of outputs and variables that is true on
    failure, such as `settlement > 0.3`."""
    targets: dict[str, RequiredReliability] = default({})
    """The reliability that a limit must have, or a bound on an output's expected value, by the name
    of either. The result says whether it is met."""
    checks: Checks = default({})
    """Code checks with partial factors, by name. They are made beside any analysis."""
    observations: Annotated[list[ObservationTable], Field(max_length=200)] = default([])
    """What has been seen of the structure. Every result is updated to agree with it."""
    sweep: dict[str, Any] = default({})
    """A list of values for each dotted key. The study is run for every combination of them."""

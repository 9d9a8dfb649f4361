"""One local search for the point of a limit that is nearest to the origin of normal space.

OpenTURNS's solvers take the steps. Whether they have arrived is judged here, from the conditions
of a minimum, because a solver also stops when it stalls or runs out of iterations.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot
from scipy.optimize import nnls

from reliability.arrays import Floats
from reliability.failure.quiet import quietly
from reliability.failure.systems import Planes

REACH = 37.0
"""No probability beyond this distance fits in a floating-point number."""
_OFF_SURFACE, _OFF_NORMAL = 1e-4, 3e-3
"""How far, in standard deviations, a design point may be from the limit and from its normal."""
_FAR = 1e6
_FEWEST_LEAPS, _MOST_LEAPS, _CREEP = 4, 8, 0.01
"""The last is the rise, in one step, of the cosine between a gradient and a known one."""
SAME_ZONE = 0.95
"""The cosine above which two gradients over a field's modes stand for one weak zone."""

Margins = Callable[[Floats], Floats]
"""From points to their margins: a row a point, a column a part of a parallel system."""


@dataclass(frozen=True)
class DesignPoint:
    """A point on a limit, with the planes that touch the limit's parts there."""

    normal: Floats
    planes: Planes
    converged: bool
    abrupt: bool = False
    """Whether the margin has no gradient there, so that only its sign could be followed."""

    @property
    def distance(self) -> float:
        """From the origin."""
        return float(np.linalg.norm(self.normal))

    @property
    def direction(self) -> Floats:
        """The unit vector that points into failure."""
        if len(self.planes.betas) == 1 or not self.distance:
            return self.planes.directions[self.planes.betas.argmax()]
        return self.normal / self.distance


def descend(
    margins: Margins,
    start: Floats,
    step: float,
    iterations: int,
    known: Sequence[DesignPoint] | None = None,
) -> DesignPoint | None:
    """Return the design point near a start; failing that the nearest point met on the limit.

    `known` is for hundreds of inputs, where a gradient is dear. Its differences are then one-sided,
    the first steps are not damped, and a search that turns towards one of these points ends there.
    """
    descent = _Descent(margins, step, iterations, known)
    if descent.begins(start):
        if descent.parts == 1 and known is not None:
            descent.leap(min(iterations // 2, _MOST_LEAPS))
        elif descent.parts == 1:
            descent.follow(_abdo_rackwitz, start, min(iterations // 2, 10))
        if not descent.over():
            descent.follow(_quadratic_programming, descent.latest, iterations)
    if descent.error is not None:
        raise descent.error
    return descent.best


class _Descent:
    """Gives a solver values and gradients, each computed once, and watches its iterates."""

    def __init__(
        self, margins: Margins, step: float, iterations: int, known: Sequence[DesignPoint] | None
    ) -> None:
        self.margins, self.step, self.iterations, self.known = margins, step, iterations, known
        self.values: dict[bytes, Floats] = {}
        self.gradients: dict[bytes, Floats] = {}
        self.best: DesignPoint | None = None
        self.error: BaseException | None = None
        self.scale = self.latest = np.empty(0)
        self.parts, self.allowed = 0, iterations

    def begins(self, start: Floats) -> bool:
        """Return whether there is a gradient to follow and still a way to go."""
        self.scale = np.linalg.norm(self.gradient(start), axis=0)
        self.parts = len(self.scale)
        return bool(self.scale.all()) and len(self.latest) > 0 and not self.over()

    def over(self) -> bool:
        spent = len(self.gradients) > self.allowed or len(self.values) > 10 * self.iterations
        return spent or self.error is not None or bool(self.best and self.best.converged)

    def leap(self, count: int) -> None:
        """Go to the design point of each tangent plane in turn (Hasofer and Lind's full step).

        A slip surface that is searched for leaves a long valley, down which the steps creep to a
        known point. They are not followed to its end.
        """
        for number in range(count):
            gradient, value = self.gradient(self.latest)[:, 0], self.value(self.latest)[0]
            point = gradient * (gradient @ self.latest - value) / (gradient @ gradient)
            if not np.linalg.norm(point) < REACH or not self.gradient(point).any() or self.over():
                return
            turned = self.gradient(point)[:, 0]
            turn = gradient / np.linalg.norm(gradient) - turned / np.linalg.norm(turned)
            for other in self.known if self.known and number >= _FEWEST_LEAPS - 1 else ():
                further = other.converged and np.linalg.norm(point) > other.distance
                if further and turn @ other.direction > _CREEP:
                    self.best = other
                    return

    def follow(self, solver_of: Callable[[Any], Any], start: Floats, iterations: int) -> None:
        self.allowed = iterations
        function = ot.PythonFunction(
            len(start),
            self.parts,
            lambda point: self.for_solver(self.value, point, (self.parts,)),
            gradient=lambda point: self.for_solver(self.gradient, point, (len(start), self.parts)),
        )
        solver = solver_of(function)
        solver.setStartingPoint(start)
        solver.setMaximumIterationNumber(10 * iterations)
        solver.setMaximumCallsNumber(20 * iterations + 20)
        for measure in ("Absolute", "Relative", "Residual", "Constraint"):
            getattr(solver, f"setMaximum{measure}Error")(1e-10)
        stop = self.over  # OpenTURNS 1.25 keeps no reference to it.
        solver.setStopCallback(stop)
        with quietly():  # If it gives up, as on a gradient of zero, the best point so far stands.
            solver.run()
        self.allowed = self.iterations

    def for_solver(self, compute: Margins, point: Any, shape: tuple[int, ...]) -> Floats:
        """Return finite, scaled numbers. An error is kept, since the solver would swallow it."""
        point = np.array(point)
        if not self.over() and np.linalg.norm(point) < REACH:
            try:
                return np.clip(compute(point) / self.scale, -_FAR, _FAR)
            except BaseException as error:
                self.error = error
        return np.full(shape, _FAR)

    def value(self, point: Floats) -> Floats:
        if (key := point.tobytes()) not in self.values:
            self.values[key] = self.margins(point[None])[0]
        return self.values[key]

    def gradient(self, point: Floats) -> Floats:
        """Return finite differences, a row an input; zero where a margin is not finite."""
        if (key := point.tobytes()) not in self.gradients:
            value, steps = self.value(point), self.step * np.eye(len(point))
            gradient = np.zeros((len(point), len(value)))
            if np.isfinite(value).all() and self.known is not None:
                outwards = np.where(point < 0, -1.0, 1.0)[:, None]
                if np.isfinite(ahead := self.margins(point + outwards * steps)).all():
                    gradient = outwards * (ahead - value) / self.step
            elif np.isfinite(value).all():
                ahead, behind = np.split(self.margins(np.vstack([point + steps, point - steps])), 2)
                if np.isfinite(ahead).all() and np.isfinite(behind).all():
                    gradient = (ahead - behind) / (2 * self.step)
            self.gradients[key] = gradient
            self.judge(point, value, gradient)
        return self.gradients[key]

    def judge(self, point: Floats, value: Floats, gradient: Floats) -> None:
        slopes = np.linalg.norm(gradient, axis=0)
        if not (np.isfinite(slopes).all() and slopes.all()):
            return
        self.latest = point
        directions, gaps = (-gradient / slopes).T, value / slopes
        planes = Planes(directions, directions @ point + gaps)
        if len(gaps) == 1:
            off_surface = abs(gaps[0])
            off_normal = float(np.linalg.norm(point - (directions[0] @ point) * directions[0]))
        else:
            off_surface = max(gaps.max(), 0)
            off_normal = nnls(directions.T * (gaps > -10 * _OFF_SURFACE), point)[1]
        distance = float(np.linalg.norm(point))
        # A longer step is for a rougher margin, which cannot be met as closely.
        slack = max(1.0, self.step / 0.01)
        converged = (
            off_surface < _OFF_SURFACE * slack** 2
            and off_normal < _OFF_NORMAL * slack * max(distance, 1)
        )
        nearer = self.best is None or distance < self.best.distance
        if converged or (off_surface < 0.01 and nearer):
            self.best = DesignPoint(point, planes, bool(converged))
        for other in self.known if self.known and len(gaps) == 1 else ():
            if other.converged and other.direction @ directions[0] > SAME_ZONE:
                self.best = other


def _abdo_rackwitz(function: Any) -> Any:
    return ot.AbdoRackwitz(ot.NearestPointProblem(function, 0.0))


def _quadratic_programming(function: Any) -> Any:
    """Return SLSQP, which learns the curvature and takes several constraints."""
    size, parts = function.getInputDimension(), function.getOutputDimension()
    half_square = ot.PythonFunction(
        size, 1, lambda u: [np.dot(u, u) / 2], gradient=lambda u: np.array(u)[:, None]
    )
    problem = ot.OptimizationProblem(half_square)
    if parts == 1:
        problem.setEqualityConstraint(function)
    else:
        negated = ot.LinearFunction([0.0] * parts, [0.0] * parts, ot.Matrix(-np.eye(parts)))
        problem.setInequalityConstraint(ot.ComposedFunction(negated, function))
    return ot.NLopt(problem, "LD_SLSQP")

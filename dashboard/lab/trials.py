"""Running the methods on simulated data, and what their scores amount to."""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean, stdev

from dashboard.lab.setting import SLIDERS, Setting
from fusion_core import Result, fuse
from fusion_core.simulate import Simulation

CURVE_METHODS = ("erm", "em", "auto", "majority")
MAP_METHODS = ("erm", "em")
CURVE_DRAWS = 5
MAP_DRAWS = 3  # Fewer, since the map has eight times the points.
SMALLEST_LEAD = 0.005  # Half a point: less would not change anyone's choice of method.
FIRST_ANSWER_SECONDS = 0.1  # This leaves the browser time to draw it within the second.
REDRAW_SECONDS = 1.2  # A figure blinks each time that it is replaced.
WORLDS_KEPT = 12  # Draws differing only in labels share their label-free work, and come one after another.
SCORES_KEPT = 50_000  # A number each: about a hundred maps.


@dataclass(frozen=True)
class Point:
    """The scores of some methods at one setting, for each of its draws so far."""

    scores: Mapping[str, Sequence[float]]  # Accuracy on the unlabelled objects.
    verdicts: Sequence[str]

    def mean(self, method: str) -> float:
        return fmean(self.scores[method])

    @property
    def lead(self) -> float:
        """By how much EM beats ERM."""
        return self.mean("em") - self.mean("erm")

    @property
    def winner(self) -> str | None:
        """None if the lead is small, or within two standard errors of the draws."""
        leads = [em - erm for em, erm in zip(self.scores["em"], self.scores["erm"], strict=True)]
        error = stdev(leads) / math.sqrt(len(leads)) if len(leads) > 1 else 0
        if abs(self.lead) < max(SMALLEST_LEAD, 2 * error):
            return None
        return "em" if self.lead > 0 else "erm"

    @property
    def verdict(self) -> str:
        """The optimizer's usual pick."""
        return max(MAP_METHODS, key=self.verdicts.count)


def curve(setting: Setting, vary: str) -> list[Setting]:
    """Figure 4: the settings along one slider, the given one first."""
    here = getattr(setting, vary)
    return [setting.at(**{vary: step}) for step in sorted(SLIDERS[vary].steps, key=lambda step: step != here)]


def grid(setting: Setting, vary: str) -> list[Setting]:
    """Figure 5: every share of labels against every step of another slider, the given setting first."""
    return [cell for row in curve(setting, vary) for cell in curve(row, "labels")]


def explore(
    settings: Sequence[Setting],
    methods: Sequence[str],
    draws: int,
    progress: Callable[[float], object] = lambda _: None,
) -> Iterator[dict[Setting, Point]]:
    """All that is known, at intervals and at the end. The first setting is finished first; the rest take turns."""
    jobs = [(setting, seed) for some in (settings[:1], settings[1:]) for seed in range(draws) for setting in some]
    trials: dict[Setting, list[list[tuple[float, str]]]] = defaultdict(list)
    due = time.monotonic() + FIRST_ANSWER_SECONDS
    for done, (setting, seed) in enumerate(jobs, start=1):
        trials[setting].append([_trial(setting, seed, method) for method in methods])
        progress(done / len(jobs))
        if done == len(jobs) or time.monotonic() >= due:
            yield {setting: _point(methods, rows) for setting, rows in trials.items()}
            due = time.monotonic() + REDRAW_SECONDS


def _point(methods: Sequence[str], rows: list[list[tuple[float, str]]]) -> Point:
    scores = {method: [row[place][0] for row in rows] for place, method in enumerate(methods)}
    return Point(scores, [row[0][1] for row in rows])


@lru_cache(SCORES_KEPT)
def _trial(setting: Setting, seed: int, method: str) -> tuple[float, str]:
    """The method's accuracy, and the optimizer's verdict. As in example 6, the fit is given no features."""
    world, unlabelled = _world(setting.at(labels=0), seed)
    labels = world.labels(setting.label_count)
    result = unlabelled.refit(truth=labels, method=method)
    return world.score(result.objects, labels), result.decision.verdict


@lru_cache(WORLDS_KEPT)
def _world(setting: Setting, seed: int) -> tuple[Simulation, Result]:
    world = setting.simulate(seed)
    return world, fuse(world.observations, method="majority")

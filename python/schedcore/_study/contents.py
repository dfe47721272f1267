"""What a full report says, in order, whatever it is written as. Needs the `stats` extra."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from matplotlib.figure import Figure

from .._base.errors import counted
from . import charts, inference, ranking, tables
from .scores import Study
from .tables import Table


class Heading(NamedTuple):
    text: str
    level: int = 2


class Caveats(NamedTuple):
    texts: list[str]


class Listing(NamedTuple):
    name: str  # for a file
    caption: str
    table: Table
    if_empty: str = ""
    is_folded: bool = False


class Chart(NamedTuple):
    name: str
    caption: str
    draw: Callable[[], Figure]


Part: TypeAlias = str | Heading | Caveats | Listing | Chart
_TOO_FEW = "This needs two methods with two instances in common, or two seeds of a single one."


def contents(study: Study) -> Iterator[Part]:
    counts = (study.scores, "run"), (study.by_method, "method"), (study.by_instance, "instance")
    yield "{} of {} on {}.".format(*(counted(len(all), noun) for all, noun in counts))
    if caveats := study.caveats():
        yield Caveats(caveats)
    for section in (_overview, _ranking, _tests, _effects, _details):
        yield from section(study)


def _overview(study: Study) -> Iterator[Part]:
    yield Heading("Methods")
    yield Listing("methods", "RPD, improvement, wins and time by method", tables.by_method(study))
    yield (
        f"{study.basis()} It is 100 (objective - reference) / reference. "
        "Improved is the mean gain over the starting schedule, in percent. A method wins an "
        "instance with the lowest mean objective over its seeds; Alone leaves out the ties."
    )
    for goal, part in study.by_objective.items() if len(study.by_objective) > 1 else ():
        yield Heading(goal, 3)
        yield Listing(f"methods-{goal}", f"The methods under {goal}", tables.by_method(part))
    yield Chart(
        "methods", "Box plots of RPD and time by method", partial(charts.boxes_by_method, study)
    )
    yield Heading("Sizes")
    yield Chart(
        "by-jobs", "Box plots of RPD by number of jobs", partial(charts.boxes_by_jobs, study)
    )
    yield Chart(
        "by-machines",
        "Box plots of RPD by number of machines",
        partial(charts.boxes_by_machines, study),
    )
    if charts.improving_methods(study):
        caption = "Bars of the improvement over the start by number of jobs"
        yield Chart("improvement", caption, partial(charts.improvement_by_jobs, study))
    yield Listing("sizes", "The figures for each size", tables.by_size(study), is_folded=True)


def _unit(study: Study) -> str:
    return "one seed" if len(study.by_instance) == 1 else "an instance's mean over its seeds"


def _ranking(study: Study) -> Iterator[Part]:
    yield Heading("Confidence intervals")
    yield f"Student's 95 % interval of the mean RPD, where an observation is {_unit(study)}."
    caption = "Mean RPD with its 95 % confidence interval"
    yield Listing("intervals", caption, ranking.intervals(study), "No run has an RPD.")
    yield Heading("Friedman ranking")
    yield (
        "The methods are ranked by RPD on each observation that all of them have; 1 is best. "
        "Below a p of 0.05, Friedman's test says that they are not all alike. Nemenyi's post-hoc "
        "test then says which differ: those with mean ranks over the critical difference apart."
    )
    ranks = ranking.Ranks(study)
    yield Listing("ranks", "Mean ranks", ranks.means(), _TOO_FEW)
    if ranks.count:
        yield Listing(
            "friedman", "Friedman's test", ranks.friedman(), "Friedman's test needs three methods."
        )
        yield Listing("nemenyi", "Nemenyi's post-hoc test", ranks.nemenyi())


def _tests(study: Study) -> Iterator[Part]:
    yield Heading("Paired Wilcoxon test")
    yield (
        f"Two-sided signed-rank test on RPD, where an observation is {_unit(study)}. Ties are "
        "dropped. Holm's p allows for the number of comparisons: below 0.05, the methods differ."
    )
    yield Listing("wilcoxon", "Paired Wilcoxon tests", inference.wilcoxon_tests(study), _TOO_FEW)
    yield Heading("Two-sample t-test")
    yield (
        "Welch's test on the same observations. It ignores the pairing, so differences between "
        "instances can hide one between methods. A dash means that nothing varies."
    )
    yield Listing("t-tests", "Welch's t-tests", inference.t_tests(study), _TOO_FEW)
    yield Heading(caption := "Lower bounds against the optimum", 3)
    if_empty = "This needs two instances with a proven optimum."
    yield Listing("bounds", caption, inference.bound_tests(study), if_empty)


def _effects(study: Study) -> Iterator[Part]:
    yield Heading("Two-factor ANOVA")
    yield "How the numbers of jobs and machines affect RPD; type II sums of squares."
    for goal, part in study.by_objective.items():
        for method in part.by_method:
            title = f"{method}, {goal}" if len(study.by_objective) > 1 else method
            design = inference.design(part, method)
            table = inference.anova(design)
            yield Heading(title, 3)
            if_empty = "This needs instances of at least two sizes."
            yield Listing(f"anova-{title}", f"ANOVA for {title}", table, if_empty)
            if len(table) > 1:
                if design.by_seed:
                    yield "No size has two instances, so the seeds serve as replications."
                caption = f"Main effects and interaction for {title}"
                yield Chart(f"effects-{title}", caption, partial(charts.effects, design))


def _details(study: Study) -> Iterator[Part]:
    yield Heading("Instances")
    yield Listing("instances", "The best values of each instance", tables.by_instance(study))
    each = tables.by_instance_and_method(study)
    yield Listing("instances-and-methods", "Each method on each instance", each, is_folded=True)
    if failures := study.batch.failures:
        yield Heading("Failures")
        yield Listing("failures", "Failures", [["What and why"], *([text] for text in failures)])
    yield Heading("Options")
    yield Listing("options", "The options and parameters in force", tables.options(study))
    yield Listing("computers", "Where and when the runs were made", tables.computers(study))

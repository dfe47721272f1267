from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import schedcore as sc
from support import OBJECTIVES


def test_solves_from_several_threads_at_once_match_those_done_alone():
    instances = [sc.generate("periodic", jobs=120, objective=name) for name in OBJECTIVES]
    cases = [(instance, seed) for instance in instances for seed in (0, 1)]
    all_solving = Barrier(len(cases), timeout=60)

    def solve(case, together=False):
        instance, seed = case
        waits = [all_solving] if together else []

        def meet_the_others(_):
            while waits:
                waits.pop().wait()

        options = {"iterations": 1500, "seed": seed, "threads": 1 + seed}
        return sc.solve(instance, on_progress=meet_the_others, **options)

    with ThreadPoolExecutor(len(cases)) as pool:
        together = list(pool.map(lambda case: solve(case, together=True), cases))
    for case, result in zip(cases, together, strict=True):
        alone = solve(case)
        assert (result.schedule, result.lower_bound) == (alone.schedule, alone.lower_bound)
        assert sc.check(case[0], result)

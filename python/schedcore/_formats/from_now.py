"""An instance that knows nothing of progress, planned from a later time."""

from .._base.errors import InputError, shown
from .._model.instance import Instance
from .read_options import ReadOptions
from .tables.reading.settings import notation_of, now_of, time_of
from .tables.reading.timeline import Timeline


def from_now(instance: Instance, options: ReadOptions) -> Instance:
    """Nothing begins before `options.now`: no job, changeover or service."""
    clock, document = instance.clock, instance.to_dict()
    timeline = Timeline(clock, clock.unit if clock else None, None)
    now = timeline.stored(time_of(now_of(options.now, notation_of(options)), timeline))
    for machine in document["machines"] if now else ():
        machine["downtime"] = [[0, now], *machine.get("downtime", ())]
    for job in document["jobs"]:
        if job.get("pinned") and job["pinned"]["start"] < now:
            raise InputError(
                f"job {shown(job['name'])} is pinned before --now; leave it out if it is done, "
                "or keep it with --initial and --freeze-until"
            )
        job["release"] = max(job.get("release", 0), now)
    return Instance.from_dict(document)

import threading

from swarm3d import _lull
from swarm3d._lull import lulls
from swarm3d.runs._scribe import Scribe


def test_slow_work_waits_for_a_lull_or_for_whoever_needs_it(monkeypatch):
    monkeypatch.setattr(_lull, "_PATIENCE", 600)
    scribe, jobs = Scribe(), [threading.Event() for _ in range(20)]
    with lulls.during():
        pass
    scribe.do(jobs[0].set, slow=True)
    assert not jobs[0].wait(0.1)
    with lulls.during():
        assert jobs[0].wait(60)
    for job in jobs[1:]:  # more than may wait
        scribe.do(job.set, slow=True)
    scribe.finish()
    scribe.close()
    assert all(job.is_set() for job in jobs)

"""The thread count and the default budget, under made-up control groups and ulimits."""

import os
import resource
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_metaplectic.kernel import budget, cgroups, threads

V2 = "30 1 0:26 / /sys/fs/cgroup rw - cgroup2 cgroup2 rw\n"
V1 = (
    "40 36 0:36 / /cg/memory rw shared:9 - cgroup cgroup rw,memory\n"
    "41 36 0:37 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)
SYSTEMS = {
    "a Slurm job, version 2": {
        "proc/self/cgroup": "0::/slurm/job_7/step_0\n",
        "proc/self/mountinfo": V2,
        "sys/fs/cgroup/slurm/memory.max": "9000000\n",
        "sys/fs/cgroup/slurm/job_7/memory.max": "4000000\n",
        "sys/fs/cgroup/slurm/job_7/cpu.max": "250000 100000\n",
        "sys/fs/cgroup/slurm/job_7/step_0/memory.max": "max\n",
        "sys/fs/cgroup/slurm/job_7/step_0/cpu.max": "max 100000\n",
        "sys/fs/cgroup/slurm/job_8/memory.max": "1000000\n",
    },
    "a Slurm job, version 1": {
        "proc/self/cgroup": "4:memory:/slurm/job_7\n2:cpu,cpuacct:/job\n0::/\n",
        "proc/self/mountinfo": V1,
        "cg/memory/memory.limit_in_bytes": "9223372036854771712\n",
        "cg/memory/slurm/job_7/memory.limit_in_bytes": "4000000\n",
        "cg/cpu,cpuacct/cpu.cfs_quota_us": "-1\n",
        "cg/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
        "cg/cpu,cpuacct/job/cpu.cfs_quota_us": "300000\n",
        "cg/cpu,cpuacct/job/cpu.cfs_period_us": "100000\n",
    },
    "a container that sees its own group at the top": {
        "proc/self/cgroup": "0::/docker/abc\n",
        "proc/self/mountinfo": V2.replace(" / ", " /docker/abc "),
        "sys/fs/cgroup/memory.max": "4000000\n",
        "sys/fs/cgroup/cpu.max": "300000 100000\n",
    },
}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Pretend to have 16 cores, and no files but those that the test writes."""
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    monkeypatch.setattr(threads, "_quota", cgroups.core_limits)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.delenv("SAGE_NUM_THREADS", raising=False)
    monkeypatch.delenv("SAGE_NUM_THREADS_PARALLEL", raising=False)
    return tmp_path


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_least_limit_of_the_groups_above_counts(machine, system):
    for name, text in SYSTEMS[system].items():
        (machine / name).parent.mkdir(parents=True, exist_ok=True)
        (machine / name).write_text(text)
    assert (budget.default(), threads.available()) == (2000000, 3)


@pytest.mark.parametrize(("text", "count"), [("5", 5), ("64", 16), ("0", 16), ("many", 16)])
def test_sage_num_threads(machine, monkeypatch, text, count):
    monkeypatch.setenv("SAGE_NUM_THREADS", text)
    assert threads.count(afresh=True) == count


@pytest.mark.parametrize(("parallel", "count"), [("8", 16), ("1", 1)])
def test_the_launchers_own_1_is_no_request(machine, monkeypatch, parallel, count):
    monkeypatch.setenv("SAGE_NUM_THREADS", "1")
    monkeypatch.setenv("SAGE_NUM_THREADS_PARALLEL", parallel)
    assert threads.available() == count


def test_workers_take_one_thread_or_their_share(machine):
    with ThreadPoolExecutor(1) as pool, threads.share(4):
        assert (threads.count(), pool.submit(threads.count).result()) == (4, 1)
    assert threads.count(afresh=True) == 16


@pytest.mark.parametrize("kind", [resource.RLIMIT_DATA, resource.RLIMIT_AS])
def test_ulimits_count(machine, monkeypatch, kind):
    unlimited = resource.RLIM_INFINITY
    monkeypatch.setattr(resource, "getrlimit", lambda k: (10**6 if k == kind else unlimited, 0))
    monkeypatch.delitem(sys.modules, "distributed.worker", raising=False)
    assert budget.default() == 500000

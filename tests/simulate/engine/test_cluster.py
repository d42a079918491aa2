"""Builds on a real Dask cluster, whose workers are separate processes on the loopback interface."""

import os
import signal
import socket

import numpy as np
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster

import critvals
from critvals.simulate.__main__ import main
from critvals.simulate.engine import runner
from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.cluster import on_cluster
from critvals.simulate.tails.far_quantiles import TailJob


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard": False}}
    folder = tmp_path_factory.mktemp("workers")
    with LocalCluster(n_workers=2, threads_per_worker=1, local_directory=folder, **options) as local:
        yield local


def build(scheduler, folder):
    arguments = ["build", "spurious", "--preset", "quick", "--out", str(folder)]
    return CliRunner().invoke(
        main, arguments + (["--scheduler", scheduler] if scheduler else ["--workers", "1"])
    )


@pytest.mark.slow
def test_a_cluster_writes_the_same_file(cluster, tmp_path):
    for scheduler, folder in (cluster.scheduler_address, "there"), (None, "here"):
        assert build(scheduler, tmp_path / folder).exit_code == 0
    assert (tmp_path / "there" / "spurious.h5").read_bytes() == (
        tmp_path / "here" / "spurious.h5"
    ).read_bytes()


def test_a_users_closure_is_tabulated_on_the_cluster(cluster, tmp_path):
    (marks := tmp_path / "processes").mkdir()
    mine = critvals.define("mine", lambda y: (marks / str(os.getpid())).touch() or y[:, 0], tail="left")
    options = {"nobs": (5, 7), "reps": 10_000}
    mine.tabulate(tmp_path / "there.h5", scheduler=cluster.scheduler_address, **options)
    assert len(list(marks.iterdir())) > 1
    mine.tabulate(tmp_path / "here.h5", workers=1, **options)
    assert (tmp_path / "there.h5").read_bytes() == (tmp_path / "here.h5").read_bytes()
    here = os.getpid()
    other = critvals.define("other", lambda y: y[:, 0] + (os.getpid() == here), tail="left")
    with pytest.raises(ValueError, match="cannot run on the cluster: it gives other values there"):
        other.tabulate(tmp_path / "other.h5", scheduler=cluster.scheduler_address, **options)


def test_the_counts_are_the_same_when_a_worker_is_killed_half_way(cluster):
    jobs = [runner.Job.histogram(Experiment((Cell.of("adf-t", nobs=n),), 400_000), 1) for n in range(60, 66)]
    jobs.append(TailJob(Cell.of("adf-t", nobs=20), 1e-3, 1, 1))
    with on_cluster(cluster.scheduler_address) as threads, Client(cluster, set_as_default=False) as client:
        before = set(client.run(os.getpid).values())
        assert len(before - {os.getpid()}) == threads == 2
        results, found = runner.run(jobs, "test", workers=threads), []
        for counts in results:
            found.append(counts)
            if len(found) == 2:
                os.kill(min(before), getattr(signal, "SIGKILL", signal.SIGTERM))
        client.wait_for_workers(2)
        assert min(before) not in client.run(os.getpid).values()
    for there, here in zip(found, runner.run(jobs, "test", workers=1), strict=True):
        np.testing.assert_array_equal(there, here)


def test_a_worker_with_another_version_is_refused(cluster, tmp_path):
    def set_version(version):
        import critvals
        from critvals.simulate.engine.cluster import code_identity

        critvals.__version__ = version or critvals._version.__version__
        code_identity.cache_clear()

    job = runner.Job.histogram(Experiment((Cell.of("adf-t", nobs=20),), 1000), 1)
    with Client(cluster, set_as_default=False) as client:
        try:
            with on_cluster(cluster.scheduler_address) as threads:
                # As if it joined after the first check.
                client.run(set_version, "0.0.0")
                with pytest.raises(ValueError, match=r"has critvals 0\.0\.0"):
                    list(runner.run([job], "test", workers=threads))
            done = build(cluster.scheduler_address, tmp_path)
        finally:
            client.run(set_version, None)
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "has critvals 0.0.0" in done.stderr


def test_an_unreachable_scheduler(tmp_path, monkeypatch):
    monkeypatch.setattr("critvals.simulate.engine.cluster._CONNECT_SECONDS", 0.3)
    # A port that we hold, and that nothing listens on.
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        done = build(f"tcp://127.0.0.1:{held.getsockname()[1]}", tmp_path)
    assert (done.exit_code, done.stderr.count("\n")) == (2, 1)
    assert "cannot reach a Dask scheduler" in done.stderr

"""Helpers for the tests of the series."""

from concurrent.futures import Executor, Future

import pytest


class FailingExecutor(Executor):
    """Runs some tasks at once, and fails all later ones."""

    def __init__(self, tasks):
        self.tasks = tasks

    def submit(self, task, *arguments, **options):
        future, self.tasks = Future(), self.tasks - 1
        if self.tasks < 0:
            future.set_exception(OSError("the worker is gone"))
        else:
            future.set_result(task(*arguments, **options))
        return future


@pytest.fixture
def failing_executor():
    return FailingExecutor

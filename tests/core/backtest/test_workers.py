from itertools import count, islice

import pytest

from custom_components.wattwhen.core.backtest.workers import in_parallel


@pytest.mark.parametrize("cores", [1, 2])
def test_results_come_in_order_and_jobs_are_made_as_needed(cores):
    jobs = count(0, -1)
    assert list(islice(in_parallel(abs, jobs, cores), 30)) == list(range(30))
    assert next(jobs) > -50

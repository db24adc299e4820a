import time

from symrel.proof.budget import on_cpu_time, tick, within


def wait():
    time.sleep(0.3)
    tick()
    return "done"


def spin():
    while True:
        pass


def test_waiting_spends_only_a_budget_of_real_time():
    assert within(0.1, wait) is None
    with on_cpu_time():
        assert within(0.1, wait) == "done"


def test_work_spends_a_budget_of_cpu_time():
    with on_cpu_time():
        assert within(0.05, spin) is None

import threading
from concurrent.futures import ThreadPoolExecutor

from locroute.core.caching import cached_property

PATIENCE = 60


class Slow:
    def __init__(self, wait):
        self.wait = wait

    @cached_property
    def value(self):
        return [self.wait()]


def test_one_object_does_not_wait_for_another_and_each_keeps_its_value():
    both = threading.Barrier(2, timeout=PATIENCE)
    objects = [Slow(both.wait), Slow(both.wait)]
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda each: each.value, objects))
    assert sorted(values) == [[0], [1]]
    assert all(each.value is value for each, value in zip(objects, values, strict=True))

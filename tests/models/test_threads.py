import threading

import numba
import numpy as np
import pytest

from fopfem.models.cache import Cache
from fopfem.models.threads import each, product


@pytest.fixture(autouse=True, params=[2, 5])
def cores(request, monkeypatch):
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", request.param)
    return request.param


def test_answers_keep_their_order_within_one_another():
    for _ in range(20):
        table = each(lambda row: each(row.__mul__, range(row)), range(9))
        assert table == [[row * column for column in range(row)] for row in range(9)]


def test_every_core_works_at_once(cores):
    together = threading.Barrier(cores, timeout=20)
    assert sorted(each(lambda _: together.wait(), range(cores))) == list(range(cores))


def test_the_error_is_that_of_the_first_item_that_fails():
    def failing(number):
        if number in (3, 4, 7):
            raise IndexError(number)

    for _ in range(50):
        with pytest.raises(IndexError, match="3"):
            each(failing, range(9))


def test_threads_that_ask_a_cache_together_have_one_answer_worked_out():
    calls, cache = [], Cache()

    def squares(values):
        calls.append(values)
        return each(lambda value: value**2, values)

    assert each(lambda _: cache.call(squares, np.arange(4)), range(8)) == [[0, 1, 4, 9]] * 8
    assert len(calls) == 1


def test_a_cache_tells_equal_values_from_equal_objects():
    cache, first, second = Cache(), [1], [1]
    assert cache.call(np.array, (1, 2)) is cache.call(np.array, (1, 2))
    assert cache.call(np.array, first) is cache.call(np.array, first)
    assert cache.call(np.array, first) is not cache.call(np.array, second)
    assert cache.call(np.copy, np.zeros(2)) is not cache.call(np.copy, np.zeros((2, 1)))


@pytest.mark.parametrize("shape", [(9000, 200, 7), (7, 200, 9000), (30, 60_000, 8)])
def test_the_product_is_numpys(shape):
    random = np.random.default_rng(0)
    left, right = random.normal(size=shape[:2]), random.normal(size=shape[1:])
    np.testing.assert_allclose(product(left, right), left @ right, atol=1e-9)

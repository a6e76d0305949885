from concurrent.futures import ThreadPoolExecutor

import mpmath
import pytest
from sympy import QQ

from sympy_faulhaber._rows import bernoulli


def known(m):
    return QQ(*map(int, mpmath.bernfrac(m))) if m != 1 else QQ(1, 2)


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch):
    monkeypatch.setattr(bernoulli, "_known", (QQ(1), QQ(1, 2)))


@pytest.mark.parametrize(
    "tops", [[0], [1], [2], [98], [99], [100], [119], [120], [700], [110, 130], [5, 97, 102, 421]]
)
def test_column_from_any_state_of_the_cache(tops):
    for top in tops:
        assert list(bernoulli.bernoulli_column(top)) == [known(m) for m in range(top + 1)]


@pytest.mark.parametrize("top", [100, 102, 360, 420, 840, 1300])
def test_zeta_values_round_rightly_from_any_start(top):
    assert list(bernoulli.by_zeta_values(top, 100)) == [known(m) for m in range(top, 99, -2)]


def test_the_cache_keeps_within_its_bytes(monkeypatch):
    monkeypatch.setattr(bernoulli, "CACHE_BYTES", 20_000)
    for _ in range(2):
        assert bernoulli.bernoulli_column(600)[600] == known(600)
    assert len(bernoulli._known) > 50
    assert sum(int(b.numerator).bit_length() // 8 for b in bernoulli._known) < 20_000
    assert len(bernoulli._known) < 600


def test_an_interrupt_leaves_the_cache_whole(monkeypatch):
    def interrupted(first, top):
        yield QQ(1, 6)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(bernoulli, "_even_numbers", interrupted)
        bernoulli.bernoulli_column(50)
    assert list(bernoulli.bernoulli_column(50)) == [known(m) for m in range(51)]


def test_threads():
    tops = [40 * t for t in range(1, 13)]
    with ThreadPoolExecutor(6) as pool:
        columns = list(pool.map(bernoulli.bernoulli_column, tops))
    assert [column[-1] for column in columns] == [known(top) for top in tops]

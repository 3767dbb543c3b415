from statistics import median

from islands.model.check import check
from islands.model.trailer import BUILT_IN_TRAILERS
from islands.synthetic import generate_day, generate_trip


def test_every_trip_can_be_loaded_in_full():
    for number in range(1, 61):
        verdict = check(*generate_trip(number, seed=number % 3))
        assert (verdict.faults, verdict.left) == ((), ())


def test_the_seed_alone_decides_and_a_longer_day_starts_alike():
    assert generate_day(5, seed=1)[:3] == generate_day(3, seed=1) != generate_day(3, seed=2)


def test_a_day_is_sized_like_the_papers():
    day = generate_day(150, seed=0)
    used = [
        sum(box.volume_m3 for box in trip.boxes) / BUILT_IN_TRAILERS[trip.trailer].volume_m3
        for trip in day
    ]
    clients = [len({box.client for box in trip.boxes}) for trip in day]
    assert 0.42 < median(used) < 0.48
    assert 55 < median(len(trip.boxes) for trip in day) < 68
    assert 2 <= min(clients) <= 4
    assert 20 <= max(clients) <= 25
    assert {trip.trailer for trip in day[:4]} == set(BUILT_IN_TRAILERS)

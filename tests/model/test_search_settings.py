import pytest

from islands import InputError, Settings


def test_the_paper_preset_is_the_papers_setup():
    search = Settings().with_search(preset="paper").search
    assert (search.method, search.islands, search.evaluations) == ("steps", 1, 10_000)
    assert (search.parents, search.offspring, search.mutation) == (5, 35, "50/50")
    assert (search.start_rate, search.learning_rate, search.reset_after) == (0.2, 0.22, 0.1)


def test_another_preset_keeps_what_the_user_chose_and_nothing_else():
    search = Settings(search={"preset": "paper", "islands": 3}).with_search(preset="daily").search
    assert search.islands == 3
    assert (search.method, search.evaluations) == ("stacks", Settings().search.evaluations)


@pytest.mark.parametrize("change", [{"islands": 0}, {"offspring": 4}, {"temperature": 1}])
def test_a_bad_value_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        Settings().with_search(**change)


def test_only_the_daily_presets_own_budget_grows_with_boxes_and_stops():
    usual = Settings().search
    assert usual.budget(15) == usual.budget(50) == usual.evaluations < usual.budget(200)
    assert usual.budget(50, 1) == usual.budget(50, 11) < usual.evaluations < usual.budget(50, 20)
    assert Settings().with_search(evaluations=1000).search.budget(200, 3) == 1000
    assert Settings().with_search(preset="paper").search.budget(200) == 10_000
    stored = Settings(**Settings().model_dump())
    assert stored.search.budget(200) == usual.budget(200)
    assert stored.with_search(evaluations=1000).search.budget(200) == 1000

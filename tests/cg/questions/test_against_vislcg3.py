from collections import Counter

import pytest

from support.attack_questions import attack_equiv, attack_example


@pytest.mark.parametrize("features", [(), ("editing",)])
@pytest.mark.parametrize(
    ("attack", "answers"),
    [(attack_equiv, ["equivalent", "different"]), (attack_example, ["found", "impossible"])],
)
def test_answers_on_random_grammars(attack, answers, features, tmp_path):
    results = [attack(seed, features, tmp_path) for seed in range(25)]
    assert not [fault for _, fault in results if fault]
    counts = Counter(result for result, _ in results)
    assert all(counts[answer] >= 2 for answer in answers), counts

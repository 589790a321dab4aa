import numpy as np
import pytest

from cepstra import CepstraError
from cepstra.cluster.find import find_groups
from cepstra.cluster.groups import most_typical, numbered_by_size
from cepstra.simulate import arma

TWO_KINDS = arma(np.repeat([[0.7], [-0.7]], [7, 5], axis=0), length=200, count=12, seed=1)


def test_the_result_has_an_entry_for_each_series_and_each_group():
    found = find_groups(TWO_KINDS)
    assert (found.k, found.automatic, found.structured) == (2, True, True)
    assert found.clusters.tolist() == [1] * 7 + [2] * 5
    assert found.sizes.tolist() == [7, 5]
    assert ((found.confidence > 0.5) & (found.confidence <= 1)).all()
    assert [set(found.clusters[members]) for members in found.typical] == [{1}, {2}]
    assert found.tree.cut(2).tolist() == found.clusters.tolist()


@pytest.mark.parametrize("k", [0, 13, 2.5, "many", True])
def test_an_impossible_k_is_refused(k):
    with pytest.raises(CepstraError, match="k = "):
        find_groups(TWO_KINDS, k)


def test_groups_are_numbered_by_size_and_then_by_appearance():
    clusters = numbered_by_size(np.array([7, 3, 5, 5, 3, 5, 7]))
    assert clusters.tolist() == [2, 3, 1, 1, 3, 1, 2]
    typical = most_typical(clusters, np.arange(7.0)[::-1])
    assert [members.tolist() for members in typical] == [[5, 3, 2], [6, 0], [4, 1]]

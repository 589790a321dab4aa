import io

import numpy as np
import pytest
from Bio import Phylo
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

from cepstra import CepstraError, diana
from cepstra.cluster.scores import adjusted_rand
from cepstra.cluster.trees import build_tree
from cepstra.distance.matrix import Distances
from tests.cluster.naive import cloud

POINTS = np.random.default_rng(1).normal(size=(40, 3))


def test_scipy_reads_the_linkage():
    tree = diana(pdist(POINTS))
    assert hierarchy.is_valid_linkage(tree.linkage) and hierarchy.is_monotonic(tree.linkage)
    assert np.array_equal(hierarchy.leaves_list(tree.linkage), tree.leaves)
    for k in (2, 5, 30):
        assert adjusted_rand(tree.cut(k), hierarchy.fcluster(tree.linkage, k, "maxclust")) == 1


@pytest.mark.parametrize("method", ["average", "complete", "ward"])
def test_scipy_trees_come_back_unchanged(method):
    tree = build_tree(cloud(POINTS), method)
    assert tree.linkage == pytest.approx(hierarchy.linkage(POINTS, method))


def test_the_top_joins_groups_where_the_tree_does():
    tree = diana(pdist(POINTS))
    top, sizes = tree.top(7)
    group = tree.cut(7) - 1
    assert np.array_equal(sizes, np.bincount(group))
    whole, between = (squareform(hierarchy.cophenet(t.linkage)) for t in (tree, top))
    apart = group[:, None] != group
    assert np.array_equal(between[np.ix_(group, group)][apart], whole[apart])


def test_newick_keeps_names_and_heights():
    names = ["plain", "a_b", "sp|P1|X", "two words", "(x,y):1;", "[note]", "12", "température"]
    tree = diana(Distances(tuple(names), features=POINTS[:8]))
    parsed = Phylo.read(io.StringIO(tree.newick()), "newick")
    assert [leaf.name for leaf in parsed.get_terminals()] == [names[i] for i in tree.leaves]
    joined = squareform(hierarchy.cophenet(tree.linkage))[0, 1:]
    assert [parsed.distance(names[0], name) / 2 for name in names[1:]] == pytest.approx(joined)


def test_newick_doubles_quotes_and_stays_on_one_line():
    tree = diana(Distances(("5' end", "a\nb"), pairs=np.array([2.0])))
    assert tree.newick() == "('5'' end':2,'a b':2);"


def test_a_stopped_tree_refuses_what_it_lacks():
    tree = diana(pdist(POINTS), 3)
    for ask in (lambda: tree.cut(4), lambda: tree.linkage, lambda: tree.divisive_coefficient):
        with pytest.raises(CepstraError, match="stopped at 3 clusters"):
            ask()


def test_newick_quotes_only_the_names_that_need_it():
    for name in ("wt_1", "sp|P1|X_ECOLI", "12", "a-b/2.5", "température"):
        assert (
            diana(Distances((name, "b,c"), pairs=np.array([2.0]))).newick()
            == f"({name}:2,'b,c':2);"
        )

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.multitest import multipletests

from cepstra.core.significance import adjust


@pytest.mark.parametrize(
    ("ours", "theirs"), [("holm", "holm"), ("bonferroni", "bonferroni"), ("bh", "fdr_bh")]
)
def test_equals_statsmodels_with_ties(ours, theirs):
    pvalues = np.random.default_rng(1).random((3, 25)).round(1) ** 4
    assert_allclose(adjust(pvalues, ours), [multipletests(p, method=theirs)[1] for p in pvalues])

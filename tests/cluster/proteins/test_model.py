import numpy as np
import pytest

from cepstra import CepstraError, read
from cepstra.cluster.find import find_groups
from cepstra.cluster.proteins import model
from cepstra.cluster.proteins.classifier import StoredGroups
from cepstra.cluster.scores import adjusted_rand
from cepstra.distance.alignment import AMINO_ACIDS
from tests.cluster.proteins.simulated import family, planted, proteins

NEAR_THE_START = planted([0, 70, 50], seed=1, places=(2, 10))


@pytest.fixture(scope="module")
def found():
    return find_groups(proteins(NEAR_THE_START[0][::2]))


def test_small_groups_with_motifs_anywhere_stand_out_and_a_family_does_not():
    codes, truth, motifs = planted([150, 35, 25], seed=2, width=7)
    groups = find_groups(proteins(codes, family(50, seed=3)))
    assert groups.k == 3
    assert adjusted_rand(np.append(truth, [0] * 50), groups.clusters) > 0.85
    assert [portrait.background for portrait in groups.portraits] == [True, False, False]
    for portrait, motif in zip(groups.portraits[1:], motifs[1:], strict=True):
        assert len(portrait.mark) >= 5 and portrait.mark.strip(AMINO_ACIDS.lower() + "x") in motif


@pytest.mark.parametrize("length", [9, 50])
def test_unlike_compositions_alone_make_no_groups(length):
    random = np.random.default_rng(1)
    kinds = random.dirichlet(np.full(20, 30 if length < 10 else 4), size=2)
    groups = find_groups(proteins(*(random.choice(20, (80, length), p=p) for p in kinds)))
    assert (groups.k, groups.structured, groups.portraits[0].mark) == (1, False, "no shared signal")


def test_ligands_of_8_to_11_residues_are_grouped_by_their_anchors():
    random, truth = np.random.default_rng(1), np.arange(150) % 3
    rows = [random.integers(20, size=random.integers(8, 12)) for _ in truth]
    for row, kind in zip(rows, truth, strict=True):
        row[1], row[-1] = kind, 17 + kind
    groups = find_groups(proteins(rows))
    assert adjusted_rand(truth, groups.clusters) > 0.95
    assert {one.mark for one in groups.portraits} == {"xAxxxxxxV", "xCxxxxxxW", "xDxxxxxxY"}


def test_stretches_have_their_planted_places_and_lengths():
    random = np.random.default_rng(1)

    def drawn(letters, length):
        return random.choice([AMINO_ACIDS.index(letter) for letter in letters], (60, length))

    parts = (drawn("M", 1), drawn("KR", 5), drawn("LIVFAM", 14), drawn("GSTNQPHYW", 30))
    stretches = find_groups(proteins(np.hstack(parts)), 1).portraits[0].profile.stretches
    assert [(s.kind, s.start, s.length) for s in stretches] == [
        ("positive", 2, 5),
        ("hydrophobic", 7, 14),
    ]


def test_the_order_of_the_sequences_changes_nothing(found):
    backwards = find_groups(proteins(NEAR_THE_START[0][::2][::-1]))
    assert backwards.clusters[::-1].tolist() == found.clusters.tolist()
    assert backwards.confidence[::-1] == pytest.approx(found.confidence)


def test_new_sequences_join_their_groups_and_outliers_are_marked(found):
    codes, truth, _ = NEAR_THE_START
    assert np.array_equal(found.assign(found.series).clusters, found.clusters)
    new = found.assign(proteins(codes[1::2], planted([60], seed=5)[0]))
    assert np.mean(new.clusters[:60] == truth[1::2]) > 0.95
    assert new.outliers[:60].mean() < 0.1 < 0.6 < new.outliers[60:].mean()
    assert np.median(new.confidence[60:]) < 0.5 < 0.9 < np.median(new.confidence[:60])
    with pytest.raises(CepstraError, match="not protein sequences"):
        found.assign([np.zeros(50)])


def test_stored_groups_assign_alike_and_damage_is_noticed(found):
    stored = StoredGroups(found.classifier, [one.logo for one in found.portraits], found.traits)
    arrays = {name: np.asarray(value) for name, value in stored.arrays().items()}
    again = StoredGroups.from_arrays(arrays).classifier.assign(model.codes_of(found.series))
    assert np.array_equal(again.confidence, found.confidence)
    with pytest.raises(ValueError, match="chain_odds"):
        StoredGroups.from_arrays(arrays | {"chain_odds": arrays["chain_odds"][..., 1:]})


def test_a_large_set_is_trained_on_a_sample(monkeypatch):
    monkeypatch.setattr(model, "MOST_TRAINED_ON", 70)
    groups = find_groups(proteins(NEAR_THE_START[0]))
    assert adjusted_rand(NEAR_THE_START[1], groups.clusters) > 0.9
    assert "sampled_groups" in [note.code for note in groups.notes]


def test_looking_inside_a_cluster():
    whole = find_groups(proteins(NEAR_THE_START[0][::2]), 1)
    assert whole.structured and whole.inside(1).sizes.tolist() == [35, 25]
    with pytest.raises(CepstraError, match="no cluster 2"):
        whole.inside(2)


def test_families_are_clusters_only_if_k_demands_it():
    series = proteins(*(family(size, seed=size, mutated=0.1) for size in (20, 12, 5)))
    assert find_groups(series).k == 1
    forced = find_groups(series, 3)
    assert forced.clusters.tolist() == [1] * 20 + [2] * 12 + [3] * 5
    assert [note.code for note in forced.notes if note.warning] == ["forced_groups"]


def test_a_handful_of_sequences_is_split_by_their_alignments():
    codes, truth, _ = planted([0, 9, 7], seed=1, places=(2, 10))
    groups = find_groups(proteins(codes), 2)
    assert groups.clusters.tolist() == truth.tolist()
    assert "too few" in groups.notes[-1].text


@pytest.mark.parametrize("seed", range(6))
def test_any_few_sequences_give_the_k_that_is_asked_for(seed):
    random = np.random.default_rng(seed)
    letters, longest = random.choice([1, 2, 20]), random.choice([3, 12, 150])
    rows = [random.integers(letters, size=random.integers(1, longest)) for _ in range(2 + 3 * seed)]
    for k in ("auto", 2, len(rows)):
        groups = find_groups(proteins(rows), k)
        assert groups.k == (1 if k == "auto" else k) and groups.sizes.min() > 0
        assert ((groups.confidence >= 0) & (groups.confidence <= 1)).all()


def test_real_signal_peptides_show_the_twin_arginines_and_the_lipobox(shared_data):
    path = shared_data / "labelled" / "proteins" / "sp5_3class.fasta"
    series = read(path, labels=path.with_suffix(".labels.tsv"))
    groups = find_groups(series)
    assert groups.k == 3 and adjusted_rand(series.labels, groups.clusters) > 0.8
    motifs = " ".join(portrait.mark for portrait in groups.portraits)
    assert "RR" in motifs and "GC" in motifs.upper()

"""`find_groups` on labelled real series beside its peers, on simulated groups, and at scale.

The labelled sets are in the folder that CEPSTRA_DATA names, and are skipped without it. With
CEPSTRA_MILLION set, a million series are grouped too. Times are CPU seconds on one thread.
"""

import json
import multiprocessing
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import simulated_groups
from benchmarks.group_peers import PEERS, dtw_error
from benchmarks.harness import DATA, Ratio
from cepstra import diana, distances, find_groups
from cepstra.cluster.scores import adjusted_rand

FOLDER = DATA / "labelled" / "series"
DRAWS = 40


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def scores_of(path):
    stored = np.load(path)
    rows, truth = stored["x"].astype(float), stored["y"]
    k = len(np.unique(truth))
    (given, seconds), chosen = timed(find_groups, rows, k), find_groups(rows)
    row = {"ours": adjusted_rand(truth, given.clusters), "k": k, "chosen k": chosen.k}
    row |= {"auto": adjusted_rand(truth, chosen.clusters), "seconds": seconds}
    for name, peer in PEERS.items():
        labels, row[f"{name} seconds"] = timed(peer, rows, k)
        row[name] = adjusted_rand(truth, labels)
    print(path.stem, {key: round(value, 3) for key, value in row.items()}, file=sys.stderr)
    return row


def labelled(folder):
    kinds = {
        name: s["kind"] for name, s in json.loads((folder / "sources.json").read_bytes()).items()
    }
    names = sorted(kinds, key=lambda name: (kinds[name], name))
    warm_up = simulated_groups.growth_curves(np.random.default_rng(1), 30, jitter=0.3)
    for method in (find_groups, *PEERS.values()):
        method(warm_up, 2)
    yield Ratio("DTW: difference from tslearn", dtw_error(warm_up), at_most=1e-5)
    rows = [scores_of(folder / f"{name}.npz") for name in names]
    table = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    spectral = np.array([kinds[name] == "spectral" for name in names])
    aside = np.arange(len(names)) % 3 == 2  # These played no part in choosing the method.
    for title, chosen, target, auto_target in (
        ("all sets", spectral | True, 0.5, 0.35),
        ("spectral sets", spectral, 0.43, None),
        ("shape sets", ~spectral, None, None),
        ("sets that were set aside", aside, None, None),
        ("sets that were tuned on", ~aside, None, None),
    ):
        mean, title = {k: v[chosen].mean() for k, v in table.items()}, f"{chosen.sum()} {title}"
        peers = "; ".join(f"{name} {mean[name]:.3f}" for name in PEERS)
        yield Ratio(f"{title}: adjusted Rand, true k", mean["ours"], target, detail=peers)
        yield Ratio(
            f"{title}: lead over the best peer", mean["ours"] - max(map(mean.get, PEERS)), 0
        )
        yield Ratio(f"{title}: adjusted Rand, auto", mean["auto"], auto_target)
    good = table["ours"] > 0.5
    found = table["chosen k"] > 1
    detail = (
        f"{found[good].sum()} of {good.sum()}; {found[~good].sum()} of the other {(~good).sum()}"
    )
    yield Ratio("share with structure, of sets above 0.5", found[good].mean(), 0.75, detail=detail)
    yield Ratio("share of sets with the true k chosen", np.mean(table["chosen k"] == table["k"]))
    speeds = table["k-Shape seconds"] / table["seconds"]
    detail = f"{np.median(table['seconds']):.2f} s a set; least {speeds.min():.1f}"
    yield Ratio("median speed over k-Shape", np.median(speeds), 3, detail=detail)


def simulated():
    random = np.random.default_rng(1)
    for name, make in simulated_groups.GROUPED.items():
        scores = []
        for _ in range(DRAWS):
            rows, truth = make(random)
            k = truth.max() + 1
            found = find_groups(rows, k).clusters, diana(distances(rows)).cut(k)
            scores.append([adjusted_rand(truth, clusters) for clusters in found])
        ours, published = np.mean(scores, axis=0)
        detail = f"{ours:.2f} against {published:.2f}"
        yield Ratio(f"{name}: lead over cepstral DIANA", ours - published, -0.05, detail=detail)


def large_run(kind, count):
    """The CPU seconds, the peak memory in GB with the input, and the adjusted Rand index."""
    random, rows, block = np.random.default_rng(1), np.empty((count, 200)), 10_000
    truth = np.tile(np.repeat([0, 1, 2], [6000, 3900, 100]), count // block)
    for start in range(0, count, block):
        if kind == "noises":
            make = simulated_groups.autoregressions([0.1, 0.7, -0.5], [6000, 3900, 100])
            rows[start : start + block] = make(random)[0]
        else:
            middles = np.array([0.3, 0.5, 0.7])[truth[:block], None]
            own = simulated_groups.growth_curves(random, block, 200, middles, jitter=0.05)
            rows[start : start + block] = own
    find_groups(rows[: block : block // 100])
    found, seconds = timed(find_groups, rows)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return (
        seconds,
        peak / (1e9 if sys.platform == "darwin" else 1e6),
        adjusted_rand(truth, found.clusters),
    )


def at_scale():
    counts = {100_000: 2} | ({1_000_000: 12} if os.environ.get("CEPSTRA_MILLION") else {})
    for kind in ("noises", "curves"):
        times = []
        for count, most in counts.items():
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                seconds, peak, score = pool.submit(large_run, kind, count).result()
            times.append(seconds)
            detail = f"{seconds:.1f} s; adjusted Rand {score:.3f}, auto"
            yield Ratio(f"{count:,} {kind} of 200 values: GB", peak, at_most=most, detail=detail)
        if len(times) > 1:
            yield Ratio(f"a million {kind}: time over 100,000", times[1] / times[0], at_most=13)


def run():
    with threadpool_limits(1):
        # First, since a new process inherits the peak memory of the one that starts it.
        return [*at_scale(), *(labelled(FOLDER) if FOLDER.is_dir() else ()), *simulated()]

"""A program written against release 2, which uses every name of its API. Never edit it.

`release_2_values.json` is what it printed under that release. Its data is simulated. A key starts
with the name of the function that gave its values. Notes, columns and tables are recorded by name,
so that a later release may add to them. Of prose, only its presence is recorded.
"""

import json
import re
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import cepstra
from cepstra import simulate

PROJECT = Path(__file__).parent / "release_2_project.tar.xz"
LENGTH = 96
STEPS = np.arange(LENGTH)
UNEVEN = (STEPS + np.random.default_rng(5).uniform(0, 0.8, LENGTH)).round(3)
DISTANCES = """
    cepstral cepstral_absolute cepstral_pvalue j_divergence periodogram periodogram_absolute
    log_periodogram log_periodogram_absolute integrated_periodogram autocorrelation
    partial_autocorrelation autoregressive lpc_cepstrum log_periodogram_test pooled_test arma_test
    profile multitaper cross_correlation dtw course patterns texture
"""  # And "alignment", for proteins.
SCALES = "octanol interface kyte_doolittle average aligned_average bulkiness"

EXECUTION = "--out out --cores 2 --seed 3 --slurm --verbose"
COMMAND_LINES = [
    "run",
    "run a.csv b.csv",
    "run config.yaml",
    "run --configfile config.yaml",
    "run a.csv --start 1950 --end 2013-06 --set aggregate=annual --set compare=false",
    "run a.csv --labels labels.tsv --k 2",
    "run a.csv --k auto",
    "run a.fasta --inside 1",
    "run a.fasta --groups-from results",
    f"run a.csv {EXECUTION}",
    "run a.csv -- --dry-run",
    "inspect a.csv b.csv",
    "inspect a.csv --json --read 'time: date'",
    "init",
    "init folder",
    "reproduce",
    "reproduce --list",
    "reproduce calibration-slopes power-slopes --replications 10 --chunks 2",
    f"reproduce {EXECUTION}",
    "reproduce -- --dry-run",
]

# For each schema, its keys. A point leads into a key's own keys, and "=" to its listed choices.
CONFIG_KEYS = {
    "config": "format_version=1|2 seed out datasets studies replications chunks",
    "dataset": """
        files matrix labels labels.file labels.column labels.field note quantities=apart|together
        read prepare encode trends periods spectrum compare cluster draws
    """,
    "read": """
        series exclude keep keep.field keep.values
        format=general|netcdf|ghcn_daily|psmsl|silso|hadcrut|world_bank|usgs_rdb|toa5|aavso|asas
        format=tecan_reads variable region quantity encoding sheet hidden skip_lines delimiter
        decimal=.|, table header layout=wide|long|grid|transposed|plate time
        time_unit=ms|s|min|hour|day|year|ka|Ma date_order=dmy|mdy|ymd id columns missing
        repeated=auto|keep|error|mean|first|last
    """,
    "prepare": """
        factor offset log deseasonalize aggregate=annual|monthly min_coverage base_period start end
        resample uneven=resample|exclude max_gap long_gaps=bridge|longest|fill|exclude|error
        min_length difference detrend
    """,
    "encode": """
        scale binary n_terminal=all short=auto|exclude|keep|error side_sample=all
        unknown=substitute|exclude|error max_unknown
    """,
    "trends": """
        alpha period method=calibrated|published degree regressors hypothesis=equal|proportional
        check_form window=auto ar_method=hvk|yule_walker|burg ar_order replications clusters
        optional
    """,
    "periods": "alpha most_series optional",
    "spectrum": "smooth=0 bandwidth ar_criterion=aic|bic exp_order=aic|bic long_memory optional",
    "compare": """
        method=ratio|log_periodogram|pooled|arma hypothesis=equal|proportional prepare
        calibration=auto|studentised|shuffle order=aic|bic max_order basis=cosine|legendre
        statistic=lr|wald|score reference standard_errors=model|sandwich|published robust published
        replications pairwise=auto|True|False adjustment=holm|bonferroni|bh|none rule=i|ii|iii alpha
        optional
    """,
    "cluster": """
        method=auto|groups|tree distance order=aic|bic options options.level options.detrend
        options.lags options.weights options.terms options.adjustment=holm|bonferroni|bh|none
        linkage=diana|average|complete|ward k=auto inside inside_k=auto groups_from
        export=auto|True|False optional
    """,
    "draws": "size count distance order detrend optional",
    "study": """
        format_version=1 title replications cost vary series length together times analyses target
        cases cases.vary cases.series cases.length cases.together cases.times cases.analyses
        cases.target published published_replications differences differences.where
        differences.cause differences.expected curves curves.x curves.lines curves.panels
        curves.figures qq conclusions=caiado
    """,
    "scenario": """
        length target together together.correlation together.lag together.slope together.curve
        together.bump together.season times times.gaps times.uneven times.per_year series
        series.count series.scale series.slope series.curve series.bump series.season series.process
        series.process.model=arma|arfima|exp|garch|sinusoid series.process.sd
        series.process.sd.uniform series.process.df series.process.skew series.process.d
        series.process.d.uniform series.process.omega series.process.omega.uniform
        series.process.alpha series.process.alpha.uniform series.process.beta
        series.process.beta.uniform series.process.frequency series.process.frequency.uniform
        series.process.sine_frequency series.process.sine_frequency.uniform series.process.amplitude
        series.process.amplitude.uniform series.process.ar series.process.ar.uniform
        series.process.ma series.process.ma.uniform series.process.cepstrum
        series.process.cepstrum.uniform analyses analyses.at_most
        analyses.measure=compare|compare_pairs|coverage|find_periods|cepstrum|estimates
        analyses.measure=likelihood_ratio|similarity|compare_trends|trend_slopes|sync_test
        analyses.measure=wavk_test
    """,
}


def fields(result, names):
    return {name: getattr(result, name) for name in names.split()}


def thin(array, most=4):
    """The shape, and a few values from the first to the last."""
    array = np.asarray(array)
    places = np.linspace(0, array.size - 1, min(array.size, most)).astype(int)
    return [array.shape, array.ravel()[places]]


def thinned(result, names):
    return {name: thin(value) for name, value in fields(result, names).items()}


def columns(table, names=None):
    return {name: table[name].tolist() for name in (names.split() if names else table.columns)}


def codes(result):
    return {note.code: [note.warning, bool(note.text)] for note in result.notes}


def of_test(test, more=""):
    prose = [bool(test.hypothesis), all(test.warnings), bool(repr(test))]
    return fields(test, f"statistic pvalue method {more}") | {"notes": codes(test), "prose": prose}


def of_set(series):
    return fields(series, "names lengths steps unit") | {
        "values": thin(series[series.names[0]]),
        "times": thin(series.times(0), 2),
    }


def of_spectra(spectra):
    frequencies, power = spectra[spectra.names[-1]]
    return fields(spectra, "names unit") | {"frequencies": thin(frequencies), "power": thin(power)}


def refused(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except cepstra.CepstraError as error:
        return isinstance(error, ValueError) and bool(str(error))
    return False


def rng(seed=1):
    return np.random.default_rng(seed)


def noises(*ar, length=LENGTH, seed=1):
    return simulate.arma([[one] for one in ar], length=length, count=len(ar), seed=seed)


def rising():
    """Two series that rise alike, and one that falls."""
    return np.outer([0.05, 0.05, -0.05], STEPS) + 0.3 * noises(0, 0, 0, seed=2)


def cycling(times=STEPS):
    """Periods of 8 and of 5 steps."""
    waves = np.sin(2 * np.pi * times / np.array([[8], [5]]))
    return 3 * waves + 0.5 * noises(0, 0, seed=3)


def growing():
    """Eight curves that rise early, and five that rise late."""
    halfway = np.repeat([[7], [16]], [8, 5], axis=0)
    curves = 1 / (1 + np.exp(halfway - np.linspace(0, 24, LENGTH)))
    return curves + 0.02 * noises(*[0] * 13, seed=4)


def framed(rows, index=None):
    return pd.DataFrame(rows.T.copy(), index, list("abcdefghijklmnop")[: len(rows)])


def yearly(rows):
    return framed(rows, pd.Index(range(1920, 1920 + rows.shape[1]), name="year"))


def written(folder, frame, name="simulated.csv", **how):
    frame.to_csv(folder / name, float_format="%.6f", **how)
    return folder / name


def with_gaps(rows):
    frame = yearly(rows)
    frame.iloc[[20, 21, 60], 0] = np.nan
    return frame


def at_uneven_times(rows):
    return framed(rows, pd.Index(UNEVEN, name="time (s)"))


def forms(rows, folder):
    """Each form of input that every function of several series takes."""
    yield "an even file", cepstra.read(written(folder, yearly(rows)))
    yield "a gappy file", cepstra.read(written(folder, with_gaps(rows)))
    yield "an uneven file", cepstra.read(written(folder, at_uneven_times(rows)))
    yield "a plain frame", framed(rows)
    yield "a frame of years", yearly(rows)
    for name, step in (("yearly", "YS"), ("monthly", "MS"), ("daily", "D")):
        dates = pd.date_range("1990-01-01", periods=LENGTH, freq=step)
        yield f"a {name} frame", framed(rows, dates)
    yield "a numeric frame", framed(rows, 10 + 0.25 * STEPS)
    padded = yearly(rows)
    padded.iloc[:4, 0] = padded.iloc[-6:, -1] = np.nan
    yield "a padded frame", padded
    yield "a mapping", {name: column.to_numpy() for name, column in framed(rows).items()}
    yield "unequal arrays", [*rows[:-1], rows[-1][:-6]]
    yield "named pandas series", [column for _, column in yearly(rows).items()]
    yield "a 2-D array", rows
    yield "own arrays", cepstra.SeriesSet.from_arrays(rows, start=5, step=2, unit="s")


def timed_forms(rows, folder):
    """Those, and the forms that only the functions of observed times take."""
    yield from forms(rows, folder)
    yield "a gappy frame", with_gaps(rows)
    yield "an uneven frame", at_uneven_times(rows)


def single_forms(row):
    yield "one array", row
    yield "one list", row.tolist()
    yield "one pandas series", yearly(row[None])["a"]
    yield "a set of one", cepstra.SeriesSet.from_arrays([row], ["x"], step=0.5, unit="hour")


def series_sets(folder):
    frame = yearly(noises(0.5, 0.5, 0, length=30)).assign(flat=1.0)
    frame.iloc[4, 0] = -999
    labels = folder / "labels.csv"
    labels.write_text("series,kind,site\na,slow,north\nb,slow,south\nc,fast,south\n")
    file = written(folder, frame)
    read = cepstra.read(str(file), labels=labels, missing=[-999])
    yield "read", of_set(read) | fields(read, "labels quantities coordinates")
    yield "read notes", codes(read)
    yield "read excluded", [[one.name, bool(one.reason)] for one in read.excluded]
    yield "read column", cepstra.read(file, labels={"file": str(labels), "column": "site"}).labels
    chosen = read.select([2, 0])
    yield "SeriesSet select", of_set(chosen) | {"labels": chosen.labels}
    yield "SeriesSet items", [isinstance(read, cepstra.SeriesSet), len(read), thin(read[1])]
    observed = read.observations()
    yield "SeriesSet observations", [*map(thin, observed[0]), observed.errors]
    own = cepstra.SeriesSet.from_arrays([[1, 2, 4], [3, 1]], ["x", "y"], start=5, step=2, unit="s")
    yield "from_arrays", of_set(own) | fields(own, "labels quantities coordinates notes excluded")
    own = cepstra.SeriesSet.from_arrays(arrays=[[1, 2], [3, 1]], names=None, step=[1, 3])
    yield "from_arrays defaults", of_set(own)

    star = at_uneven_times(cycling(UNEVEN)[:1]).set_axis(["mag"], axis=1).rename_axis("mjd")
    star["mag_err"] = rng().uniform(0.2, 0.8, LENGTH)
    read = cepstra.read(written(folder, star))
    yield "SeriesSet errors", [read.names, thin(read.observations().errors)]
    yield "lomb_scargle stated errors", cepstra.lomb_scargle(read, [0.1, 0.125]).power
    weather = yearly(noises(0, 0)).set_axis(["temperature (°C)", "rain (mm)"], axis=1)
    read = cepstra.read(written(folder, weather))
    yield "SeriesSet quantities", [fields(one, "name unit") for one in read.quantities]
    places = {"north": (60.0, 10.0), "south": (40.0, 20.0)}
    long = pd.concat(
        yearly(row[None]).assign(station=name, latitude=place[0], longitude=place[1])
        for row, (name, place) in zip(noises(0, 0), places.items(), strict=True)
    )
    file = written(folder, long)
    read = cepstra.read(file, layout="long", id="station", columns="a")
    yield "SeriesSet coordinates", [read.names, dict(read.coordinates)]
    yield "read region", cepstra.read(file, region={"latitude": [50, 70]}).names


def reading(folder):
    import openpyxl

    def cases(file, *all_options):
        for options in all_options:
            name = " ".join(f"{key}={value}" for key, value in options.items())
            yield f"read {name}", of_set(cepstra.read(file, **options))

    months = pd.date_range("1990-01-01", periods=144, freq="MS", name="date")
    monthly = framed(10 + noises(0.5, 0, length=144), months)
    yield from cases(
        written(folder, monthly),
        {"series": ["b", "a"]},
        {"exclude": "a"},
        {"format": "general", "layout": "wide", "header": True, "time": "date", "table": 2},
        {"factor": 2, "offset": {"a": -273.15}},
        {"log": True},
        {"deseasonalize": True, "base_period": [1991, 1995]},
        {"aggregate": "annual", "min_coverage": 0.9},
        {"start": 1992, "end": "1999-06"},
        {"resample": 0.25},
        {"difference": 1},
        {"detrend": 2, "min_length": 20},
    )
    read = cepstra.read(folder / "simulated.csv", quantity="rain (mm)")
    yield "read quantity", fields(read.quantities[0], "name unit")
    files = [written(folder, monthly[[name]], f"simulated_{name}.csv") for name in "ab"]
    yield "read two files", of_set(cepstra.read(*files))

    days = pd.date_range("2001-01-01", periods=20).strftime("%d/%m/%Y").rename("date")
    text = framed(noises(0, length=20), days).rename(columns={"a": "é"}).round(4)
    file = folder / "simulated.txt"
    file.write_bytes(("Simulated\n" + text.to_csv(sep=";", decimal=",")).encode("cp1252"))
    dialect = {"delimiter": "semicolon", "decimal": ",", "date_order": "dmy"}
    yield from cases(file, {"encoding": "cp1252", "skip_lines": 1} | dialect)
    twice = framed(noises(0, length=40), pd.Index(np.arange(40) // 2, name="time"))
    yield from cases(
        written(folder, twice),
        *({"repeated": how, "time_unit": "min"} for how in ("keep", "mean", "first", "last")),
    )
    gappy = yearly(noises(0.5, 0))
    gappy.iloc[30:37, 0] = np.nan
    yield from cases(
        written(folder, gappy),
        *({"long_gaps": how} for how in ("bridge", "longest", "fill", "exclude")),
        {"max_gap": 8},
    )
    yield "read long_gaps=error", refused(cepstra.read, folder / "simulated.csv", long_gaps="error")
    file = written(folder, at_uneven_times(noises(0, 0)))
    yield from cases(file, {"uneven": "resample"})
    yield "read uneven=exclude", refused(cepstra.read, file, uneven="exclude")

    book = openpyxl.Workbook()
    sheet = book.create_sheet("simulated")
    sheet.append(["year", "a", "b"])
    for row in yearly(noises(0, 0, length=20)).itertuples():
        sheet.append(list(row))
    sheet.column_dimensions["C"].hidden = True
    book.save(folder / "simulated.xlsx")
    yield from cases(folder / "simulated.xlsx", {"sheet": "simulated"}, {"hidden": True})
    yield from cases(netcdf(folder / "simulated.nc"), {"variable": "b"})


def netcdf(file):
    from scipy.io import netcdf_file

    with netcdf_file(file, "w") as stored:
        stored.createDimension("time", 20)
        times = stored.createVariable("time", "d", ("time",))
        times[:], times.units = np.arange(20), "days since 2000-01-01"
        for name, row in zip("ab", noises(0, 0, length=20), strict=True):
            stored.createVariable(name, "d", ("time",))[:] = row
    return file


def simulating():
    def shocks(burn_in):
        return rng().standard_normal((burn_in + 4, 2))

    size = {"length": 4, "count": 2, "seed": 1}
    yield "arma", simulate.arma([0.5], [0.3], sd=2, df=5, **size)
    yield "arma skew", simulate.arma(ar=[[0.5], [-0.5]], ma=[0.3], sd=[1, 2], skew=1, **size)
    yield "arma shocks", simulate.arma(0.5, shocks=shocks, **size)
    yield "arma generator", simulate.arma(length=4, seed=rng())
    yield "arma unseeded", simulate.arma(length=4).shape
    yield "arfima", simulate.arfima(0.3, [0.2], [0.1], sd=2, **size)
    yield "arfima keywords", simulate.arfima(d=0.2, ar=[0.2], ma=[0.1], **size)
    yield "exp_process", simulate.exp_process([0, 0.5], **size)
    yield "exp_process keywords", simulate.exp_process(cepstrum=[1, 0.2], **size)
    yield "garch", simulate.garch(0.1, 0.2, 0.5, **size)
    yield "garch keywords", simulate.garch(omega=0.1, alpha=0.2, beta=0.3, shocks=shocks, **size)
    yield "sinusoid", simulate.sinusoid(0.2, sd=0.5, amplitude=2, sine_frequency=0.3, **size)
    yield "sinusoid keywords", simulate.sinusoid(frequency=0.4, **size)


def spectra():
    series = framed(noises(0.6, -0.3))
    found = cepstra.periodogram(series, 5, detrend=True, nyquist=True)
    yield "periodogram", of_spectra(found) | {"table": columns(found.table.iloc[::40])}
    yield "periodogram keywords", list(map(thin, cepstra.periodogram(series=series, smooth=3)[0]))
    found = cepstra.multitaper(series, 3, level=0.9, adaptive=False)
    yield "multitaper", of_spectra(found) | thinned(found, "lower upper")
    yield "multitaper table", columns(found.table.iloc[::40])
    yield "multitaper keywords", of_spectra(cepstra.multitaper(series=series, bandwidth=2.5))
    errors = framed(rng().uniform(0.5, 2, (2, LENGTH)))
    found = cepstra.lomb_scargle(series, [0.1, 0.2], errors=errors)
    yield "lomb_scargle", columns(found.table)
    found = cepstra.lomb_scargle(series=series, frequencies=[0.05, 0.1, 0.4])
    yield "lomb_scargle keywords", of_spectra(found)
    x = series["a"].to_numpy()
    for name, fit in {
        "long_memory": cepstra.fit_exp_model(x, 2, long_memory=True),
        "legendre": cepstra.fit_exp_model(series=x, order="bic", basis="legendre", max_order=3),
    }.items():
        found = fields(fit, "coefficients standard_errors memory") | thinned(fit, "fitted")
        yield f"fit_exp_model {name}", found
    for form, one in single_forms(x):
        fit = cepstra.fit_exp_model(one)
        yield f"fit_exp_model of {form}", [fit.name, fit.coefficients, thin(fit.frequencies, 2)]


def ratios():
    rows = noises(0.6, 0.6, -0.5, length=120)
    series = {"a": rows[0], "b": rows[1], "c": rows[2][:90]}
    named = "names reference coefficients standard_errors order converged"
    fit = cepstra.fit_ratio_model(series)
    yield "fit_ratio_model", fields(fit, named)
    for kind in ("model", "sandwich", "published"):
        yield (
            f"fit_ratio_model errors {kind}",
            [thin(fit.errors(kind)), thin(fit.errors(kind=kind))],
        )
    for name, bands in {
        "reference": fit.log_ratios(),
        "average": fit.log_ratios("average"),
        "keywords": fit.log_ratios(against="reference", names=["a"], level=0.9, simultaneous=False),
    }.items():
        named_ranges = "series low high periods more_power noise_ratio noise_interval"
        ranges = [fields(one, named_ranges) for one in bands.ranges]
        found = thinned(bands, "frequencies estimate lower upper")
        yield f"log_ratios {name}", found | {"names": bands.names, "ranges": ranges}
    for name, other in {
        "positional": cepstra.fit_ratio_model(series, 2, 3, "legendre", 0, detrend=True),
        "keywords": cepstra.fit_ratio_model(
            series=series, order="bic", smooth=0, basis="cosine", reference="b", max_order=3
        ),
        "studentised": cepstra.fit_ratio_model(series, 1, calibration="studentised", prepare=False),
        "shuffle": cepstra.fit_ratio_model(series, 1, calibration="shuffle"),
    }.items():
        yield f"fit_ratio_model {name}", fields(other, named)
    yield "goodness_of_fit", of_test(cepstra.goodness_of_fit(fit))
    yield "goodness_of_fit positional", of_test(cepstra.goodness_of_fit(fit, 1, "wald", seed=rng()))
    test = cepstra.goodness_of_fit(fit=fit, extra=3, statistic="score", seed=2, robust=True)
    yield "goodness_of_fit keywords", of_test(test)


def comparing():
    rows = noises(0.5, 0.5, 0.2, length=120)
    series = {"a": rows[0], "b": rows[1], "c": rows[2][:90]}
    more = "calibrated_statistic chi_square_pvalue calibration robust order df"
    yield "compare", of_test(cepstra.compare(series), more)
    test = cepstra.compare(series, "ratio", "proportional", 2, 3, 1)
    yield "compare positional", of_test(test, more)
    for name, options in {
        "matrix": {"hypothesis": [[0, 1, 0, -1]], "order": 1},
        "generator": {"method": "ratio", "order": 1, "smooth": 3, "seed": rng()},
        "auto": {"calibration": "auto", "order": "bic", "max_order": 3, "basis": "legendre"},
        "studentised": {"calibration": "studentised", "hypothesis": "equal"},
        "shuffle": {"calibration": "shuffle", "replications": 99, "statistic": "lr", "seed": 2},
        "wald": {"statistic": "wald", "order": 2, "check": False},
        "score": {"statistic": "score", "order": 2, "prepare": False},
        "robust": {"robust": True, "order": 2},
        "published": {"published": True, "order": 2},
    }.items():
        yield f"compare {name}", of_test(cepstra.compare(series=series, **options), more)
    two = [rows[0], rows[2][:90]]
    yield "compare log_periodogram", of_test(cepstra.compare(two, "log_periodogram"))
    yield "compare pooled", of_test(cepstra.compare(two, method="pooled", check=False), "scale df")
    for rule in ("i", "ii", "iii"):
        test = cepstra.compare(two, "arma", rule=rule)
        yield f"compare arma {rule}", of_test(test, "orders df")
    fits = [
        fields(fit, "coefficients standard_errors converged") for fit in test.comparisons[0].fits
    ]
    yield "compare arma comparisons", [[one.statistic for one in test.comparisons], fits]

    pairs = cepstra.compare_pairs(series)
    yield "compare_pairs", fields(pairs, "names pvalues adjusted") | columns(pairs.table)
    for name, options in {
        "bonferroni": {"adjustment": "bonferroni", "hypothesis": "proportional", "seed": 1},
        "bh": {"adjustment": "bh", "order": 2, "smooth": 3, "basis": "legendre", "seed": rng()},
        "none": {"adjustment": "none", "calibration": "shuffle", "prepare": False},
        "holm": {"adjustment": "holm", "calibration": "studentised", "robust": True},
    }.items():
        pairs = cepstra.compare_pairs(series=series, method="ratio", **options)
        yield f"compare_pairs {name}", fields(pairs, "pvalues adjusted")
    for method, options in {"log_periodogram": {}, "pooled": {}, "arma": {"rule": "ii"}}.items():
        yield (
            f"compare_pairs {method}",
            columns(cepstra.compare_pairs(series, method, **options).table),
        )


def note_codes():
    """Series that plainly break an assumption, and the notes that say so."""
    white, steps = noises(0, 0, length=240), np.arange(240)
    season = 3 * np.sin(2 * np.pi * steps / 12)
    shuffled = {"order": 1, "calibration": "shuffle", "replications": 19}
    for name, rows in {
        "non_stationary": white + 0.05 * steps,
        "seasonal": white + season,
        "dependence": white[0] + 0.3 * white,
        "dependence_unchecked": cepstra.SeriesSet.from_arrays(white, start=[0, 1000]),
        "heteroscedastic": white * np.where(steps // 30 % 2, 5, 1),
        "quantised": (0.4 * white).round(),
        "lack_of_fit": [white[0], simulate.arma([0, -0.8], length=240, seed=2)[0]],
    }.items():
        yield f"compare note {name}", codes(cepstra.compare(rows, **shuffled))[name]
    yield "compare note prepared", codes(cepstra.compare(white + 0.05 * steps, prepare=True))
    for name, rows in {
        "white_noise": white,
        "short_series": noises(0.5, 0.5, length=60),
        "unit_root": (white + 0.2).cumsum(axis=1),
        "ma_boundary": np.diff(white),
    }.items():
        yield f"compare arma note {name}", codes(cepstra.compare(rows, "arma"))[name]
    months = pd.date_range("1990-01-01", periods=240, freq="MS")
    for name, rows in {
        "short_series": white[:, :20],
        "seasonal_cycle": framed(white + season, months),
        "dependent_series": white[0] + 0.3 * white,
        "persistent_noise": white.cumsum(axis=1).cumsum(axis=1),
    }.items():
        yield f"sync_test note {name}", codes(cepstra.sync_test(rows, replications=39))[name]
    tone = np.sin(0.9 * steps[:60]) + 0.01 * white[0, :60]
    test = cepstra.wavk_test(tone, method="published", ar_order=6, replications=39)
    yield "wavk_test note non_positive_variance", codes(test)["non_positive_variance"]


def even_steps(folder):
    for form, series in forms(noises(0.6, 0.6, -0.3), folder):
        yield f"periodogram of {form}", of_spectra(cepstra.periodogram(series))
        yield f"multitaper of {form}", of_spectra(cepstra.multitaper(series))
        fit = cepstra.fit_ratio_model(series, 1)
        found = fields(fit, "names coefficients") | thinned(fit.log_ratios(), "frequencies")
        yield f"fit_ratio_model of {form}", found
        test = cepstra.compare(series, order=1, replications=39)
        yield f"compare of {form}", fields(test, "statistic pvalue calibration")
        pairs = cepstra.compare_pairs(series, "pooled")
        yield f"compare_pairs of {form}", columns(pairs.table, "first second pvalue")
        yield f"distances of {form}", fields(cepstra.distances(series), "ids condensed")


def trees():
    series = framed(noises(*[0.7] * 4, *[-0.7] * 4))
    few = series[["a", "b", "h"]]
    for name in DISTANCES.split():
        found = cepstra.distances(few, name).condensed
        # Texture counts values over thresholds, so its third digit depends on the processor.
        yield f"distances {name}", found.round() if name == "texture" else found
    yield "distances positional", cepstra.distances(few, "cepstral", 2, 3).condensed
    for name, options in [
        ("cepstral", {"order": "aic", "smooth": 3}),
        ("cepstral", {"order": "bic", "level": False, "detrend": True}),
        ("autocorrelation", {"lags": 3, "weights": [3, 2, 1]}),
        ("autocorrelation", {"lags": 2, "weights": [[2, 1], [1, 2]]}),
        ("partial_autocorrelation", {"weights": 0.3}),
        ("profile", {"terms": 4}),
        ("cepstral_pvalue", {"adjustment": "none", "order": 1}),
    ]:
        found = cepstra.distances(series=few, name=name, **options)
        yield f"distances {name} {options}", found.condensed
    distances = cepstra.distances(series, order=2)
    square = distances.square()
    yield "distances", [distances.ids, thin(square, 7)]
    tree = cepstra.diana(distances)
    yield "diana", [tree.linkage, tree.cut(2), tree.cut(k=3), tree.divisive_coefficient]
    yield "diana newick", re.sub(r":[^,);]*", "", tree.newick())
    yield "diana positional", cepstra.diana(distances, 2).cut(2)
    yield "diana keywords", cepstra.diana(distances=distances, k=3, threads=2).cut(3)
    for form, matrix in {
        "a square array": square,
        "a condensed array": distances.condensed,
        "a frame": pd.DataFrame(square, list(distances.ids), list(distances.ids)),
    }.items():
        yield f"diana of {form}", fields(cepstra.diana(matrix), "ids divisive_coefficient")
        yield f"cluster_series of {form}", cepstra.cluster_series(matrix, thorough=False).clusters
    truth = list("xxxxyyyy")
    found = cepstra.cluster_series(distances, "auto", "diana", truth, 1, 1)
    yield "cluster_series", fields(found, "clusters k silhouettes stability medoids")
    yield "cluster_series structure", fields(found.structure, "found separation pvalue")
    yield "cluster_series map", thin(np.abs(found.map.coordinates))
    scores = fields(found.agreement, "observed shuffled trivial").items()
    yield "agreement", {name: fields(score, "similarity adjusted_rand") for name, score in scores}
    labels = dict(zip(distances.ids, truth, strict=True))
    for linkage in ("average", "complete", "ward"):
        found = cepstra.cluster_series(
            distances=distances, k=3, linkage=linkage, labels=labels, seed=rng(), threads=1
        )
        score = found.agreement.observed.adjusted_rand
        yield f"cluster_series {linkage}", [found.clusters, found.tree.linkage[:, 2], score]
    yield "cluster_similarity", cepstra.cluster_similarity(list("xxyy"), [1, 2, 2, 2])
    yield (
        "cluster_similarity keywords",
        cepstra.cluster_similarity(truth=[1, 1, 2], labels=[2, 2, 1]),
    )


def slopes(folder):
    def brief(table):
        return columns(table, "series slope low high") | {"per": table.attrs["per"]}

    def compared(test):
        pairs = columns(test.pairs, "first second difference")
        return fields(test, "statistic groups") | pairs | {"differ": test.pvalue < 0.05}

    frame = yearly(rising())
    table = cepstra.trend_slopes(frame)
    yield "trend_slopes", columns(table)
    yield "trend_slopes attrs", {name: table.attrs[name] for name in ("per", "cycles", "notes")}
    yield "trend_slopes bending", columns(cepstra.trend_slopes(growing()[0]))
    short = cepstra.trend_slopes([rising()[0], [1, 2, 4]])
    yield (
        "trend_slopes short",
        [short["slope"].isna(), [bool(text) for text in short.attrs["notes"]]],
    )
    test = cepstra.compare_trends(frame)
    yield "compare_trends", of_test(test, "groups")
    for name, table in fields(test, "slopes pairs spans").items():
        yield f"compare_trends {name}", columns(table)
    yield "compare_trends alike", of_test(cepstra.compare_trends(frame[["a", "b"]]), "groups")
    seasonal = rising() + np.sin(2 * np.pi * STEPS / 12)
    for name, (arguments, options) in {
        "positional seed": ([frame, 1], {}),
        "positional generator": ([frame, rng()], {}),
        "alpha": ([], {"series": frame, "seed": 2, "alpha": 0.1}),
        "period": ([seasonal], {"seed": rng(), "period": 12}),
        "no period": ([frame], {"seed": None, "period": 0}),
    }.items():
        yield f"trend_slopes {name}", brief(cepstra.trend_slopes(*arguments, **options))
        yield f"compare_trends {name}", compared(cepstra.compare_trends(*arguments, **options))
    for form, series in timed_forms(rising(), folder):
        yield f"trend_slopes of {form}", brief(cepstra.trend_slopes(series))
        yield f"compare_trends of {form}", compared(cepstra.compare_trends(series))
    for form, series in single_forms(rising()[0]):
        yield f"trend_slopes of {form}", brief(cepstra.trend_slopes(series))


def wavk(folder):
    frame, few = yearly(rising()), {"replications": 39}
    alike, x = frame[["a", "b"]], frame["a"]
    for method in ("calibrated", "published"):
        test = cepstra.sync_test(alike, 1, method, None, 1, replications=99)
        found = of_test(test, "names slope slope_error unit deciding_part")
        found |= thinned(test, "times values fitted trend bootstrap")
        found["parts"] = [fields(part, "name statistic pvalue") for part in test.parts]
        tables = fields(test, "coefficient_table series_table window_table")
        yield f"sync_test {method}", found | {name: columns(t) for name, t in tables.items()}
        yield f"wavk_test {method}", of_test(cepstra.wavk_test(x, 1, method, 7, 1, **few))
        found = cepstra.trend_clusters(frame, 1, method, 7, 1, **few)
        steps = [fields(step, "size statistic pvalue set_aside") for step in found.steps]
        groups = [group.names for group in found.groups]
        yield f"trend_clusters {method}", [found.labels, groups, steps, found.overall.pvalue]
    ramp = STEPS**1.1
    for name, options in {
        "degree": {"degree": 2, "window": 5, "seed": rng(), "ar_order": 1},
        "hvk": {"method": "published", "ar_method": "hvk", "seed": 2},
        "yule_walker": {"method": "published", "ar_method": "yule_walker", "ar_order": 1},
        "burg": {"method": "published", "ar_method": "burg", "ar_order": 1},
        "array": {"regressors": ramp[:, None]},
        "mapping": {"regressors": {"ramp": ramp}},
        "function": {"regressors": np.log},
        "pandas": {"regressors": yearly(ramp[None])},
        "set": {"regressors": cepstra.read(written(folder, yearly(ramp[None])))},
    }.items():
        tests = (
            cepstra.sync_test(series=alike, **options, **few),
            cepstra.wavk_test(x=x, **options, **few),
        )
        for function, test in zip(("sync_test", "wavk_test"), tests, strict=True):
            yield f"{function} {name}", fields(test, "statistic pvalue")
    how = {"hypothesis": "proportional", "check_form": False, **few}
    yield "sync_test proportional", of_test(cepstra.sync_test(alike, **how))
    yield "sync_test defaults", of_test(cepstra.sync_test(alike))
    how |= {"degree": 1, "method": "calibrated", "window": 5, "seed": rng(), "alpha": 0.1}
    yield "trend_clusters keywords", cepstra.trend_clusters(series=frame, **how).labels
    for form, series in forms(rising(), folder):
        if form == "unequal arrays":
            continue  # Without stamps they cannot be aligned.
        test = cepstra.sync_test(series, **few)
        found = fields(test, "names statistic slope unit") | {"times": thin(test.times, 2)}
        yield f"sync_test of {form}", found
        yield f"trend_clusters of {form}", cepstra.trend_clusters(series, **few).labels
    for form, series in single_forms(rising()[0]):
        test = cepstra.wavk_test(series, **few)
        yield f"wavk_test of {form}", fields(test, "names statistic pvalue slope unit")


def periods(folder):
    def brief(table):
        return columns(table, "series period amplitude kind unit")

    frame = yearly(cycling())
    table = cepstra.find_periods(frame.assign(flat=1.0))
    yield "find_periods", columns(table) | {"unsearched": table.attrs["unsearched"]}
    yield "find_periods none", columns(cepstra.find_periods(noises(0)))
    angles = 2 * np.pi * STEPS / 12
    table = cepstra.find_periods(4 * np.sin(angles) + 2 * np.sin(2 * angles) + 0.3 * noises(0)[0])
    yield "find_periods harmonic", columns(table, "period kind of")
    yield "find_periods positional seed", brief(cepstra.find_periods(frame, 1))
    yield "find_periods positional generator", brief(cepstra.find_periods(frame, rng()))
    errors = yearly(rng().uniform(0.4, 0.6, (2, LENGTH)))
    table = cepstra.find_periods(series=frame, seed=1, alpha=0.01, errors=errors)
    yield "find_periods keywords", brief(table)
    given = dict([*timed_forms(cycling(), folder), *single_forms(cycling()[0])])
    uneven = at_uneven_times(cycling(UNEVEN))  # A cycle has to be sampled at its real times.
    given |= {"an uneven frame": uneven, "an uneven file": cepstra.read(written(folder, uneven))}
    for form, series in given.items():
        yield f"find_periods of {form}", brief(cepstra.find_periods(series))
        yield f"lomb_scargle of {form}", of_spectra(cepstra.lomb_scargle(series))


def of_groups(groups):
    """Confidence and scores are kept coarse, since texture enters those of curves."""
    evidence = groups.evidence
    top = evidence.scores.argmax()
    return fields(groups, "k clusters sizes outliers structured") | {
        "prose": [bool(groups.basis), [bool(trait) for trait in groups.traits], bool(repr(groups))],
        "confidence": thin(groups.confidence.round(2)),
        "typical": groups.typical,
        "evidence": fields(evidence, "candidates best alternatives"),
        "top score": [evidence.candidates[top], evidence.scores[top].round(1), evidence.sound[top]],
        "tree": groups.tree.cut(2),
    }


def grouping(folder):
    kinds = {"curves": growing(), "noises": noises(*[0.8] * 8, *[-0.8] * 5, length=300)}
    for kind, rows in kinds.items():
        groups = cepstra.find_groups(rows)
        yield f"find_groups {kind}", of_groups(groups)
        profiles = fields(groups.description, "curves spectra").items()
        found = {name: thinned(one, "x low median high") for name, one in profiles}
        yield f"find_groups {kind} description", fields(groups.description, "view views") | found
    alike = cepstra.find_groups(noises(*[0.5] * 12))
    yield "find_groups alike", fields(alike, "k sizes structured")
    yield "find_groups positional", cepstra.find_groups(growing(), 2, 3).clusters
    yield (
        "find_groups keywords",
        cepstra.find_groups(series=growing(), k="auto", seed=rng()).clusters,
    )
    for form, series in timed_forms(growing(), folder):
        groups = cepstra.find_groups(series)
        yield (
            f"find_groups of {form}",
            {"names": thin(groups.names, 2), "clusters": groups.clusters},
        )


def proteins(folder, project):
    file = project / "simulated_peptides.fasta"
    peptides = cepstra.read(file)
    groups = cepstra.find_groups(peptides)
    yield "find_groups proteins", of_groups(groups)
    portraits = [[bool(one.trait), one.logo.consensus, one.background] for one in groups.portraits]
    yield "find_groups proteins portraits", portraits
    assigned = groups.assign(peptides.select([0, 1, 2, 3]))
    yield "find_groups proteins assign", fields(assigned, "clusters confidence outliers")
    yield (
        "find_groups proteins assign keywords",
        groups.assign(series=peptides.select([1])).clusters,
    )
    for name, inner in {
        "defaults": groups.inside(1),
        "positional": groups.inside(2, 1, 2),
        "keywords": groups.inside(cluster=2, k="auto", seed=rng()),
    }.items():
        yield f"find_groups proteins inside {name}", fields(inner, "k sizes")
    found = cepstra.distances(peptides.select(range(20)), "alignment", threads=2)
    yield "distances alignment", [thin(found.ids, 2), thin(found.condensed)]

    sequences = [record.split()[-1] for record in file.read_text().split(">")[1:5]]
    sequences[2:] = sequences[2][:30], "MXB" + sequences[3]
    file = folder / "simulated.fasta"
    kinds = zip(("SP", "TAT", "SP", "TAT"), sequences, strict=True)
    file.write_text("".join(f">p{i}|simulated|{k}\n{text}\n" for i, (k, text) in enumerate(kinds)))
    for options in (
        *({"scale": scale} for scale in SCALES.split()),
        {"binary": True, "n_terminal": 20},
        {"n_terminal": "all"},
        {"short": "keep", "unknown": "exclude"},
        {"short": "exclude", "unknown": "substitute", "max_unknown": 0.01},
        {"keep": {"field": 3, "values": ["TAT"]}, "labels": {"field": 3}},
    ):
        read = cepstra.read(file, **options)
        yield f"read proteins {options}", of_set(read) | {"labels": read.labels}


def results(project):
    opened = cepstra.open_results(project / "output")
    yield "open_results", sorted(cepstra.open_results(folder=str(project / "output")))
    for name, dataset in opened.items():
        prose = [[bool(text) for text in texts] for texts in (dataset.findings, dataset.warnings)]
        summary = {key: dataset.summary[key] for key in ("format_version", "title")}
        rows = {table: len(dataset[table]) for table in dataset}
        yield f"open_results {name}", {"prose": prose, "summary": summary, "rows": rows}
    yield "open_results slopes", columns(opened["weather"]["slopes"], "series slope quantity")
    yield "open_results clusters", columns(opened["peptides"]["clusters"][:2], "series cluster")
    yield "snakefile", [isinstance(cepstra.snakefile(), str), Path(cepstra.snakefile()).is_file()]
    for name, (function, *arguments) in {
        "absent file": (cepstra.read, project / "absent.csv"),
        "absent results": (cepstra.open_results, project / "absent"),
        "absent dataset": (opened.__getitem__, "absent"),
        "unknown distance": (cepstra.distances, noises(0, 0), "absent"),
        "constant series": (cepstra.periodogram, [np.ones(20)]),
    }.items():
        yield f"CepstraError {name}", refused(function, *arguments)


def values():
    with TemporaryDirectory() as name, tarfile.open(PROJECT) as archive:
        folder = Path(name)
        archive.extractall(folder, filter="data")
        project = folder / "project"
        parts = [simulating(), spectra(), ratios(), comparing(), note_codes(), trees()]
        parts += [part(folder) for part in (series_sets, reading, even_steps)]
        parts += [part(folder) for part in (slopes, wavk, periods, grouping)]
        found = [
            item for part in (*parts, proteins(folder, project), results(project)) for item in part
        ]
    assert len(dict(found)) == len(found)
    text = json.dumps(dict(found), default=lambda array: np.asarray(array).tolist())
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))


if __name__ == "__main__":
    lines = (json.dumps({key: value}, separators=",:")[1:-1] for key, value in values().items())
    sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")

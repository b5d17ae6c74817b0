"""Recomputes the main results from data/ratings.csv, and compares them with results.json.

Run: python3 reproduce.py    It needs SciPy, and fails if any figure differs.
"""
import csv
import json
import math
import re
import sys
import warnings
from functools import lru_cache, reduce
from itertools import combinations
from pathlib import Path

try:
    import numpy as np
    from scipy import integrate, linalg, optimize, stats
    from scipy.sparse.csgraph import connected_components
except ImportError:
    sys.exit(f"please run {sys.executable} -m pip install scipy first")

HERE = Path(__file__).parent
NAN = math.nan

# ---- The data ----


@lru_cache(maxsize=None)
def fold(name):
    return re.sub("[ -]+", "_", name.lower())


def read_ratings():
    def unguard(text):
        return re.sub(r"^'('*[-=+@])", r"\1", text)

    with open(HERE / "data" / "ratings.csv", encoding="utf-8", newline="") as file:
        lines = csv.reader(file)
        names = [fold(unguard(name)) for name in next(lines)]
        rows = [dict(zip(names, map(unguard, line))) for line in lines]
    return [{**row, "score": float(row["score"] or NAN)} for row in rows]


def matching(rows, where):
    return [r for r in rows if all(r[fold(column)] in values for column, values in where.items())]


def split(rows, columns):
    groups = {}
    for row in rows:
        groups.setdefault(tuple(row[fold(c)] for c in columns), []).append(row)
    return dict(sorted(groups.items()))


def by_group(rows, by, f):
    return [{**({"group": dict(zip(by, key))} if by else {}), **f(g)} for key, g in split(rows, by or []).items()]


def scores(rows):
    return np.array([r["score"] for r in rows])


def subject_means(rows):
    return np.array([scores(g).mean() for g in split(rows, ["subject"]).values()])


def cell_means(rows, factors):
    """Returns the subjects, the cells, and a matrix with a row for each subject."""
    subjects, cells = split(rows, ["subject"]), list(split(rows, factors))
    own = [split(g, factors) for g in subjects.values()]
    return list(subjects.values()), cells, np.array([[scores(o[c]).mean() if c in o else NAN for c in cells] for o in own])


def each_pair(rows, factors, f):
    _, cells, m = cell_means(rows, factors)
    pairs = []
    for (a, i), (b, j) in combinations(sorted((":".join(c), i) for i, c in enumerate(cells)), 2):
        x = m[:, i] - m[:, j]
        x = x[~np.isnan(x)]
        pairs.append({"a": a, "b": b, "n": len(x), **(f(x) if len(x) else {})})
    return pairs


def adjusted(rows, method, of="p"):
    tested = sorted((r for r in rows if math.isfinite(r.get(of, NAN))), key=lambda r: r[of])
    p = np.array([min(1, (len(tested) - i) * r[of]) for i, r in enumerate(tested)])
    p = np.maximum.accumulate(p) if method == "holm" else np.minimum.accumulate(p[::-1])[::-1]
    for row, value in zip(tested, p):
        row["p_" + method] = value
    return {"rows": rows}


# ---- Means and pairs ----


def varies(x):
    return len(x) > 1 and np.std(x, ddof=1) > 1e-12 * np.abs(x).max()


def interval(x, level):
    half = stats.t.ppf((1 + level) / 2, len(x) - 1) * stats.sem(x)
    return {"ci_low": x.mean() - half, "ci_high": x.mean() + half}


def t_test(x):
    if not varies(x):
        return {"mean_diff": x.mean(), "p": NAN}
    t, p = stats.ttest_1samp(x, 0)
    return {"mean_diff": x.mean(), "t": t, "df": len(x) - 1, "p": p, "dz": x.mean() / x.std(ddof=1), **interval(x, 0.95)}


def tost(x, bound):
    if not varies(x):
        return {"p": NAN}
    sides = stats.ttest_1samp(x, -bound, alternative="greater"), stats.ttest_1samp(x, bound, alternative="less")
    return {"mean_diff": x.mean(), "p": max(side.pvalue for side in sides)}


def describe(rows, q):
    x = subject_means(rows) if q.get("unit") == "subject" else scores(rows)
    quartiles = zip(["min", "q1", "median", "q3", "max"], np.percentile(x, [0, 25, 50, 75, 100]))
    return {"n": len(x), "mean": x.mean(), "sd": x.std(ddof=1), **interval(x, q.get("level", 0.95)), **dict(quartiles)}


def signed_ranks(x):
    x = x.round(9)
    if not x.any():
        return {"p": NAN}
    exact = len(x) < 50 and x.all() and len(set(abs(x))) == len(x)
    return {"p": stats.wilcoxon(x, correction=True, method="exact" if exact else "approx").pvalue}


def friedman(rows, q):
    m = cell_means(rows, q["factors"])[2].round(9)
    m = m[~np.isnan(m).any(axis=1)]
    n, k = m.shape
    if min(n, k) < 2:
        return {"n_subjects": n}
    ranks = stats.rankdata(m, axis=1) - (k + 1) / 2
    chi_squared = (k - 1) * (ranks.sum(axis=0) ** 2).sum() / (ranks**2).sum()
    return {"n_subjects": n, "chi_squared": chi_squared, "p": stats.chi2.sf(chi_squared, k - 1), "kendall_w": chi_squared / (n * (k - 1))}


def oneway_anova(rows, q):
    groups = [scores(g) for g in split(rows, q["factors"]).values()]
    if len(groups) < 2 or not any(map(varies, groups)):
        return {"n": len(rows)}
    f, p = stats.f_oneway(*groups)
    return {"n": len(rows), "f": f, "p": p}


def pearson(rows, q):
    m = np.array([[scores(matching(g, q[side])).mean() for side in "xy"] for g in split(rows, q["match"]).values()])
    x, y = m[~np.isnan(m).any(axis=1)].T
    if len(x) < 3 or not varies(x) or not varies(y):
        return {"n": len(x)}
    r, p = stats.pearsonr(x, y)
    return {"n": len(x), "r": r, **({"p": p} if abs(r) < 1 - 1e-9 else {})}


# ---- Repeated-measures ANOVA: type III sums of squares on each subject's cell means ----


def term(factors):
    return ":".join(sorted(map(fold, factors)))


def contrasts(rows, factors):
    """Gives each set of the factors, with the orthonormal contrasts of its effect over the cells."""
    sizes = {f: len(split(rows, [f])) for f in factors}
    for n in range(len(factors) + 1):
        for chosen in combinations([f for f in factors if sizes[f] > 1], n):
            bases = [linalg.helmert(k, full=True)[slice(1, None) if f in chosen else slice(1)] for f, k in sizes.items()]
            yield chosen, reduce(np.kron, bases, np.ones((1, 1)))


def repeated_anova(rows, q, kind):
    within, between = q.get("within", []), q.get("between", [])
    subjects, cells, y = cell_means(rows, within)
    sizes = [len(split(rows, [f])) for f in within]
    complete = ~np.isnan(y).any(axis=1) & (len(cells) == math.prod(sizes))
    kept, y = [s[0] for s, ok in zip(subjects, complete) if ok], y[complete]
    groups, effects = list(split(kept, between)), {}
    if len(y) > len(groups) == math.prod(len(split(kept, [f])) for f in between):
        group = np.array([groups.index(tuple(s[fold(f)] for f in between)) for s in kept])
        n, means = np.bincount(group), np.array([y[group == i].mean(axis=0) for i in range(len(groups))])
        for w, p in contrasts(rows, within):
            residuals = (y - means[group]) @ p.T
            for b, c in contrasts(kept, between):
                if w or b:
                    estimate = c @ means @ p.T
                    hypothesis = estimate.T @ np.linalg.solve(c / n @ c.T, estimate)
                    few_subjects = len(y) < max(sizes, default=0) + 30
                    effects[term(w + b)] = test_effect(hypothesis, residuals.T @ residuals, len(c), len(y) - len(n), (y**2).sum(), few_subjects)[kind]
    return {"n_subjects": len(y), "effects": effects}


def test_effect(hypothesis, error, df_between, df_subjects, total, few_subjects):
    """Returns the univariate test with its corrections, and the one test that ITU-R BS.1534-3 chooses."""
    k, ss, ss_error = len(error), np.trace(hypothesis), np.trace(error)
    df = np.array([df_between, df_subjects]) * k
    if ss_error <= 1e-24 * total:
        return {"univariate": {"p": NAN}, "chosen": {"p": NAN}}

    def test(df, f=(ss / df[0]) / (ss_error / df[1])):
        return {"f": f, "df": df[0], "df_error": df[1], "p": stats.f.sf(f, *df), "pes": ss / (ss + ss_error)}

    univariate, chosen = {**test(df), "ss": ss, "ss_error": ss_error}, {"test": "uncorrected", **test(df)}
    gg = ss_error**2 / (k * (error**2).sum())
    hf = ((df_subjects + 1) * k * gg - 2) / (k * (df_subjects - k * gg))
    roots = np.linalg.eigvalsh(error)
    if k > 1 and roots[0] < 1e-12 * roots[-1]:
        chosen = {"test": "greenhouse_geisser_by_trace", **test(gg * df)}
        univariate.update(gg_eps_by_trace=gg, p_gg_by_trace=chosen["p"])
    elif k > 1:
        chosen = {"test": "huynh_feldt", **test(min(hf, 1) * df)}
        univariate.update(gg_eps=gg, p_gg=test(gg * df)["p"], p_hf=chosen["p"])
        if hf <= 0.85 or not few_subjects:
            pillai, s = np.trace(np.linalg.solve(hypothesis + error, hypothesis)), min(k, df_between)
            multi = s * np.array([abs(k - df_between) + s, df_subjects - k + s])
            chosen = {"test": "multivariate", **test(multi, multi[1] / multi[0] * pillai / (s - pillai))}
    return {"univariate": univariate, "chosen": chosen}


def simple_effect(rows, factors):
    return repeated_anova(rows, {"within": factors}, "chosen")["effects"].get(term(factors), {})


# ---- Choices ----


def binomial(rows, chance):
    right, n = int(scores(rows).sum()), len(rows)
    test = stats.binomtest(right, n, chance)
    low, high = test.proportion_ci()
    return {"n": n, "correct": right, "proportion": right / n, "ci_low": low, "ci_high": high,
            "p_two_sided": test.pvalue, "p_greater": stats.binom.sf(right - 1, n, chance)}


def proportion_right(task, d):
    """The psychometric function of an unbiased listener at the sensitivity d."""
    def phi(z):
        return math.erfc(-z / math.sqrt(2)) / 2

    if task == "triangle":
        shift, root3 = d * math.sqrt(2 / 3), math.sqrt(3)
        area = integrate.quad(lambda z: math.exp(-z * z / 2) * (phi(shift - z * root3) + phi(-shift - z * root3)), 0, 10, epsabs=1e-13)[0]
        return 2 * area / math.sqrt(2 * math.pi)
    a, b = d / math.sqrt(2), d / (2 if task == "abx" else math.sqrt(6))
    return phi(a) * phi(b) + phi(-a) * phi(-b)


def discrimination(rows, task):
    chance = 1 / 3 if task == "triangle" else 1 / 2
    row = binomial(rows, chance)
    right = row["proportion"]
    if chance < right < 1:
        return {**row, "d_prime": optimize.brentq(lambda d: proportion_right(task, d) - right, 0, 20)}
    return {**row, "d_prime": math.inf if right == 1 else 0}


def wins_of(rows):
    names = sorted({r[side] for r in rows for side in ("condition", "versus")})
    wins = np.zeros((len(names), len(names)))
    for r in rows:
        i, j = names.index(r["condition"]), names.index(r["versus"])
        if i != j:
            wins[i, j] += r["score"]
            wins[j, i] += 1 - r["score"]
    return names, wins


def preference_scales(rows, _):
    names, wins = wins_of(rows)
    totals = [{"condition": name, "wins": wins[i].sum(), "losses": wins[:, i].sum()} for i, name in enumerate(names)]
    # Where some sounds never lose to the others, the likelihood has no maximum.
    if connected_components(wins > 0, connection="strong")[0] > 1:
        return {"totals": totals, "bradley_terry": NAN, "thurstone": NAN}

    def scale(link):
        def gradient(s):
            difference = np.subtract.outer(np.r_[0, s], np.r_[0, s])
            pull = wins * link.pdf(difference) / link.cdf(difference)
            return (pull.sum(axis=1) - pull.sum(axis=0))[1:]

        fitted = optimize.fsolve(gradient, np.zeros(len(names) - 1), xtol=1e-12)
        return {"rows": [{"condition": name, "estimate": s} for name, s in zip(names, np.r_[0, fitted])]}

    return {"totals": totals, "bradley_terry": scale(stats.logistic), "thurstone": scale(stats.norm)}


def source_confusion(rows):
    virtual, both = (100 * np.mean([r["answer"] == (answer or r["virtual"]) for r in rows]) for answer in (None, "both"))
    return {"n": len(rows), "virtual_percent": virtual, "both_percent": both, "confusion_percent": virtual + both}


def tagging_grade(rows):
    answers = [scores(matching(rows, {"question": [f"q{i}"]})) for i in range(1, 5)]
    q1, q2, q3, q4 = np.nan_to_num(answers[0]).mean(), *map(np.nanmean, answers[1:])
    return {"q1": q1, "q2": q2, "q3": q3, "q4": q4, "grade": q1 + (q2 - 1) / 4 + (q3 - 1) / 4 + 5 * q4}


def best_effects(rows):
    grades = {condition: tagging_grade(g)["grade"] for (condition,), g in split(rows, ["condition"]).items()}
    best = np.nanmax(list(grades.values()))
    return {"sample": rows[0]["sample"], "grade": best, "conditions": [c for c, grade in grades.items() if grade > best - 1e-9]}


# ---- Screening ----


def excluding(rows, fails):
    return {"excluded": [subject for (subject,), g in split(rows, ["subject"]).items() if fails(g)]}


def over(hits, percent):
    return 100 * hits.sum() > percent * len(hits)


def screen_bs1534(rows, q):
    def of(rows, role):
        names = q.get(role, [])
        return matching(rows, {"condition": [names] if isinstance(names, str) else names})

    items = [trial for (trial,), g in split(of(rows, "mid_anchor"), ["trial"]).items() if not over(subject_means(g) > 90, 25)]
    return excluding(rows, lambda g: over(scores(of(g, "reference")) < 90, 15)
                     or over(scores(matching(of(g, "mid_anchor"), {"trial": items})) > 90, 15))


def screen_bs1116(rows, _):
    easy = {item for item, g in split(rows, ["trial", "condition"]).items() if scores(g).mean() <= -2 + 1e-9}

    def fails(g):
        x = scores([r for r in g if (r["trial"], r["condition"]) not in easy])
        return stats.ttest_1samp(x, 0, alternative="less").pvalue > 0.05 if varies(x) else len(x) > 1 and x.mean() >= 0

    return excluding(rows, fails)


# ---- What is recomputed: for each type of request, a function of its rows and its options ----

RECOMPUTE = {
    "descriptives": lambda d, q: {"rows": by_group(d, q.get("by"), lambda g: describe(g, q))},
    "paired_t": lambda d, q: adjusted(each_pair(d, q["factors"], t_test), "holm"),
    "contrasts": lambda d, q: adjusted(each_pair(d, q["factors"], t_test), "hochberg"),
    "one_sample_t": lambda d, q: adjusted(by_group(d, q.get("by"), lambda g: t_test(subject_means(g))), "holm"),
    "tost": lambda d, q: adjusted(each_pair(d, q["factors"], lambda x: tost(x, q["bound"])), "holm"),
    "one_sample_tost": lambda d, q: adjusted(by_group(d, q.get("by"), lambda g: tost(subject_means(g), q["bound"])), "holm"),
    "wilcoxon": lambda d, q: adjusted(each_pair(d, q["factors"], signed_ranks), "holm"),
    "friedman": friedman,
    "rm_anova": lambda d, q: repeated_anova(d, q, "univariate"),
    "anova_bs1534": lambda d, q: repeated_anova(d, q, "chosen"),
    "simple_effects": lambda d, q: adjusted(by_group(d, q["by"], lambda g: simple_effect(g, q["factors"])), "hochberg"),
    "oneway_anova": oneway_anova,
    "pearson": pearson,
    "binomial": lambda d, q: {"rows": by_group(d, q.get("by"), lambda g: binomial(g, q["chance"]))},
    "discrimination": lambda d, q: adjusted(by_group(d, q.get("by"), lambda g: discrimination(g, q["task"])), "holm", "p_greater"),
    "win_matrix": lambda d, _: {"wins": wins_of(d)[1].tolist()},
    "pairwise_scale": preference_scales,
    "source_confusion": lambda d, q: {"rows": by_group([r for r in d if r["virtual"] != "none"], q.get("by"), source_confusion)},
    "tagging_grade": lambda d, _: {"rows": by_group(d, ["sample", "condition"], tagging_grade),
                                   "best": [best_effects(g) for g in split(d, ["sample"]).values()]},
    "screening_bs1534": screen_bs1534,
    "screening_bs1116": screen_bs1116,
    "screening_anchor": lambda d, q: excluding(d, lambda g: scores(g).min() < q["minimum"]),
}

# ---- The comparison ----


def compare(mine, auricle, path=""):
    """Gives, for each of Python's figures, None if Auricle's is the same, or else what differs."""
    if path.endswith("/effects"):
        auricle = {term(e["effect"].split(":")): e for e in auricle}
    if isinstance(mine, (dict, list)):
        listed = isinstance(mine, list) or path.endswith("/effects")
        if type(mine) is not type(auricle) or listed and len(mine) != len(auricle):
            yield f"{path[1:]}: Python and Auricle have different entries"
        elif isinstance(mine, list):
            for i, pair in enumerate(zip(mine, auricle)):
                yield from compare(*pair, f"{path}/{i + 1}")
        else:
            for name, value in mine.items():
                yield from compare(value, auricle.get(name), f"{path}/{name}")
        return
    if isinstance(mine, str):
        same = mine == auricle
    elif not math.isfinite(mine):
        same = auricle is None
    else:
        # A p-value must agree however small it is, as long as a double can hold it.
        floor = 1e-290 if re.search("/p(_[a-z_]+)?$", path) else 1e-7
        same = isinstance(auricle, (int, float)) and abs(mine - auricle) <= 1e-6 * abs(mine) + floor
    yield None if same else f"{path[1:]}: Python has {mine}, Auricle {auricle}"


def main():
    warnings.simplefilter("ignore")  # a figure that is not defined is NaN here, and null in results.json
    sys.stdout.reconfigure(errors="backslashreplace")
    ratings, outcomes, checked, others = read_ratings(), [], 0, set()
    for a in json.loads((HERE / "results.json").read_text(encoding="utf-8"))["analyses"]:
        q = a["request"]
        if a["result"] is None:
            continue
        if q["type"] not in RECOMPUTE or a["result"].get("status") == "failed":
            others.add(q["type"])
            continue
        rows = [r for r in matching(ratings, q.get("where", {})) if r["subject"] not in q.get("exclude_subjects", [])
                and (q["type"] == "tagging_grade" or not math.isnan(r["score"]))]
        outcome = list(compare(RECOMPUTE[q["type"]](rows, q), a["result"]))
        print(f"{'DIFFERS' if any(outcome) else 'agrees':8} {a['id']} (figures: {len(outcome)})")
        for difference in list(filter(None, outcome))[:10]:
            print(" " * 10, difference)
        outcomes, checked = outcomes + outcome, checked + 1
    if others:
        print("\nNot recomputed:", ", ".join(sorted(others)))
    if not outcomes:
        sys.exit("There are no results that this script can recompute.")
    if any(outcomes):
        sys.exit(f"{sum(map(bool, outcomes))} of {len(outcomes)} figures differ from Auricle's.")
    print(f"\nPython agrees with Auricle on all {len(outcomes)} figures of {checked} analyses.")


if __name__ == "__main__":
    main()

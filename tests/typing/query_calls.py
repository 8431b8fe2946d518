"""Right and wrong calls of the data, query and result API. See constraint_calls.py for how this file is used."""

from collections.abc import Hashable
from typing import assert_type

import closedglobal as cg
from closedglobal import datasets, plots
from closedglobal.adapters import cli, sklearn, xcsp3


def database_calls(db: cg.Database, frame: object) -> None:
    assert_type(cg.Database([["a"], ["b"]], classes=[0, 1]), cg.Database)
    assert_type(cg.Database.read("baskets.csv", separator=";", header=True), cg.Database)
    assert_type(cg.Database.from_onehot(frame), cg.Database)
    assert_type(cg.Database.from_long(frame, transaction_column="order", item_column="product"), cg.Database)
    assert_type(cg.Database.from_categorical(frame, class_column="class"), cg.Database)
    assert_type(db.items, tuple[Hashable, ...])
    assert_type(db.support(["a"]), int)
    assert_type(db.cover(["a"]), list[int])
    assert_type(db.closure(["a"]), frozenset[Hashable])
    assert_type(db.frequent("1%").select(["a"]).split_by_class(), dict[Hashable, cg.Database])
    assert_type(
        [datasets.paper_example(), datasets.tic_tac_toe(), datasets.quest(n_transactions=100)], list[cg.Database]
    )

    cg.Databse([["a"]])  # type: ignore[attr-defined]
    cg.Database([["a"]], ["a"])  # type: ignore[call-arg]
    cg.Database.read("baskets.csv", sep=";")  # type: ignore[call-arg]
    cg.Database.from_long(frame)  # type: ignore[call-arg]
    db.support(3)  # type: ignore[arg-type]
    db.items = ()  # type: ignore[misc]
    datasets.quest(n_transactions="many")  # type: ignore[arg-type]


def mining_calls(db: cg.Database) -> None:
    patterns = cg.mine(db, "10%", kind="maximal", max_size=3, require=["a"], timeout=1.5)
    assert_type(patterns, cg.Patterns)
    assert_type(patterns[0], cg.Pattern)
    assert_type(patterns[:2], cg.Patterns)
    assert_type(patterns[0].support, int)
    assert_type(patterns.stats, cg.Stats)
    patterns.write("patterns.csv")
    assert_type(cg.iter_patterns(db, 2), cg.PatternStream)
    assert_type(next(cg.iter_patterns(db, 2)), cg.Pattern)
    assert_type(cg.count_patterns(db, 0.1, n_jobs=2), cg.PatternCount)
    assert_type(cg.top_k(db, 5, by="area", min_size=2), cg.Patterns)
    assert_type(cg.diverse_patterns(db, 2, 0.5, k=3), cg.Patterns)
    assert_type(cg.skypatterns(db, 2, by=["support", "area"]), cg.Patterns)
    explanation = cg.explain(db, 2, present=["a"])
    assert_type(explanation, cg.Explanation)
    assert_type(explanation.removals[0], cg.Removal)

    cg.mine(db)  # type: ignore[call-arg]
    cg.mine(db, 2, max_len=3)  # type: ignore[call-arg]
    cg.mine(db, 2, kind="maximum")  # type: ignore[arg-type]
    patterns[0].suport  # type: ignore[attr-defined]  # noqa: B018
    cg.Pattern(["a"])  # type: ignore[call-arg]
    cg.iter_patterns(db, 2, max_size="3")  # type: ignore[arg-type]
    cg.count_patterns(db, None)  # type: ignore[arg-type]
    cg.top_k(db, "5")  # type: ignore[arg-type]
    cg.diverse_patterns(db, 2)  # type: ignore[call-arg]
    cg.skypatterns(db, 2, measures=["area"])  # type: ignore[call-arg]
    cg.explain(db, 2, ["a"])  # type: ignore[call-arg]


def rule_calls(db: cg.Database) -> None:
    rules = cg.association_rules(db, 2, 0.8, min_lift=1.2)
    assert_type(rules, cg.AssociationRules)
    assert_type(rules[0], cg.AssociationRule)
    assert_type(rules[0].confidence, float)
    assert_type(cg.iter_association_rules(db, 2, 0.8), cg.AssociationRuleStream)
    assert_type(cg.count_association_rules(db, 2, 0.8) + 1, int)

    cg.association_rules(db, 2, 0.8, min_lfit=1.2)  # type: ignore[call-arg]
    rules[0].antecedents  # type: ignore[attr-defined]  # noqa: B018
    cg.iter_association_rules(db, 2, [0.8])  # type: ignore[arg-type]
    cg.count_association_rules(db)  # type: ignore[call-arg]


def set_calls(db: cg.Database) -> None:
    clusters = assert_type(cg.conceptual_clustering(db, 3, by="size", timeout=5), cg.Clustering)
    best = assert_type(cg.pattern_set(db, 3, by="accuracy", target=1, min_size=2), cg.PatternSet)
    assert_type(best.value, int | None)
    assert_type(clusters.is_optimal, bool)
    assert_type(best[0], cg.Pattern)

    cg.conceptual_clustering(db, 3, by="area")  # type: ignore[arg-type]
    cg.pattern_set(db, by="area")  # type: ignore[call-arg]
    best.labels  # type: ignore[attr-defined]  # noqa: B018


def subgroup_calls(db: cg.Database, frame: object) -> None:
    found = assert_type(cg.subgroups(frame, "class", value="bad", k=10, max_conditions=3, bins=5), cg.Subgroups)
    assert_type(found[0], cg.Subgroup)
    significant = assert_type(cg.significant_patterns(db, target=0, alpha=0.05), cg.SignificantPatterns)
    assert_type(significant[0], cg.SignificantPattern)
    assert_type(significant[0].p_value, float)

    cg.subgroups(frame, "class", depth=3)  # type: ignore[call-arg]
    cg.significant_patterns(db, 0, correction="bonferoni")  # type: ignore[arg-type]


def new_data_calls(db: cg.Database, patterns: cg.Patterns, rules: cg.AssociationRules) -> None:
    patterns.match([["a"]], sparse=True)
    assert_type(patterns.evaluate(db), cg.Patterns)
    assert_type(rules.evaluate(db), cg.AssociationRules)
    assert_type(rules.recommend(db, k=3), cg.Recommendations)
    assert_type(cg.AssociationRules.read("rules.parquet"), cg.AssociationRules)
    assert_type(sklearn.PatternFeatures(min_support="5%").fit(db), sklearn.PatternFeatures)
    assert_type(sklearn.RuleSetClassifier(3).fit(db, [0, 1]), sklearn.RuleSetClassifier)

    patterns.recommend(db)  # type: ignore[attr-defined]
    rules.recommend(db, k="3")  # type: ignore[call-overload]
    sklearn.PatternFeatures(minsup=2)  # type: ignore[call-arg]
    sklearn.RuleSetClassifier("3")  # type: ignore[arg-type]


def errors() -> None:
    every: list[type[cg.ClosedGlobalError]] = [cg.LimitError, cg.MissingDependencyError, xcsp3.SolverError]
    of_values: list[type[ValueError]] = [cg.InputError, cg.FormatError]
    of_time: type[TimeoutError] = cg.TimeLimitError
    every.append(ValueError)  # type: ignore[arg-type]
    of_values.append(of_time)  # type: ignore[arg-type]


def plot_calls(db: cg.Database, patterns: cg.Patterns, rules: cg.AssociationRules) -> None:
    plots.plot_matrix(db, 2, present=["a"])
    plots.plot_lattice(patterns)
    plots.plot_rules(rules)
    plots.plot_front(patterns, x="support", y="area")
    plots.plot_tiles(patterns, db)

    plots.plot_matrix(db, 2, ["a"])  # type: ignore[call-arg]
    plots.plot_lattice(3)  # type: ignore[arg-type]
    plots.plot_rules(patterns)  # type: ignore[arg-type]
    plots.plot_front(patterns, z="size")  # type: ignore[call-arg]
    plots.plot_tiles(3)  # type: ignore[arg-type]


def xcsp3_calls(db: cg.Database, itemset: xcsp3.Itemset) -> None:
    assert_type(xcsp3.export(db, 2, "model.xml", encoding="mdd", max_size=3), xcsp3.Export)
    assert_type(xcsp3.solve("model.xml", all=True), xcsp3.Outcome)
    assert_type(xcsp3.read_items("model.xml"), tuple[Hashable, ...])
    assert_type(itemset.labels, tuple[Hashable, ...])
    xcsp3.decode("v <instantiation/>", "model.xml", db=db)
    assert_type(cli.main(["info", "baskets.csv"]), int)

    xcsp3.export(db, 2, "model.xml", encodings="mdd")  # type: ignore[call-arg]
    xcsp3.solve("model.xml", limit="all")  # type: ignore[arg-type]
    xcsp3.read_items(3)  # type: ignore[arg-type]
    xcsp3.decode("v <instantiation/>")  # type: ignore[call-arg]
    cli.main(3)  # type: ignore[arg-type]

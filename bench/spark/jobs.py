"""The six jobs on PySpark's RDDs, with the data of ../workload.ts and the protocol of ../measure.ts."""

import json
import sys
import time
from functools import reduce
from operator import add
from typing import Iterable, Sequence

from pyspark import RDD, SparkContext

# Python has no JIT to warm, so a first run this long stands for a warm one.
LONG_RUN_SECONDS = 20


def scrambled(i: int) -> int:
    return (i * 2654435761 & 0xFFFFFFFF) >> 2


def summary(ns: RDD) -> Sequence[float]:
    return ns.aggregate(
        (0, 0, 0),
        lambda s, n: (s[0] + 1, s[1] + n, s[2] + n * n),
        lambda a, b: (a[0] + b[0], a[1] + b[1], a[2] + b[2]),
    )


def run_of(ns: Iterable[int]) -> list[tuple[int, int, int, int]]:
    count = first = last = descents = 0
    for n in ns:
        if count == 0:
            first = n
        elif n < last:
            descents += 1
        last = n
        count += 1
    return [(count, first, last, descents)] if count else []


def page_rank(links: RDD) -> Sequence[float]:
    outgoing = links.groupByKey().mapValues(list).cache()
    ranks = outgoing.mapValues(lambda _: 1.0)
    for _ in range(5):
        shares = outgoing.join(ranks).values().flatMap(lambda p: [(target, p[1] / len(p[0])) for target in p[0]])
        ranks = shares.reduceByKey(add).mapValues(lambda total: 0.15 + 0.85 * total)
    result = summary(ranks.values())
    outgoing.unpersist()
    return result


def job(sc: SparkContext, name: str, scale: int, text: str) -> Sequence[float]:
    def indices(count: int) -> RDD:
        return sc.range(count * scale)

    keys, customers, pages = 500_000 * scale, 200_000 * scale, 100_000 * scale
    if name == "narrow":
        return [indices(5_000_000).map(lambda n: n * 2).filter(lambda n: n % 3 == 0).map(lambda n: n + 1).fold(0, add)]
    if name == "wordCount":
        words = sc.textFile(text).flatMap(lambda line: line.split(" ")).filter(bool)
        return summary(words.map(lambda word: (word, 1)).reduceByKey(add).values())
    if name == "reduceByKey":
        return summary(indices(2_000_000).map(lambda i: (scrambled(i) % keys, i % 10)).reduceByKey(add).values())
    if name == "join":
        orders = indices(1_000_000).map(lambda i: (scrambled(i) % customers, i % 100))
        return summary(orders.join(indices(200_000).map(lambda i: (i, i % 7))).map(lambda row: row[1][0] * row[1][1]))
    if name == "sort":
        runs = indices(1_000_000).map(scrambled).sortBy(lambda n: n).mapPartitions(run_of).collect()
        return reduce(lambda a, b: (a[0] + b[0], a[1], b[2], a[3] + b[3] + (b[1] < a[2])), runs)
    if name == "pageRank":
        return page_rank(indices(500_000).map(lambda i: (i % pages, scrambled(i) % pages)))
    return [sc.range(100).fold(0, add)]


def main(name: str, scale: str, seconds: str, text: str) -> None:
    with SparkContext(appName=name) as sc:
        launch = time.perf_counter()
        print("bench", json.dumps({"result": job(sc, name, int(scale), text)}), flush=True)
        start = time.perf_counter()
        warm: list[float] = []
        if start - launch > LONG_RUN_SECONDS:
            warm.append((start - launch) * 1000)
            seconds = "0"
        while float(seconds) > 0 and len(warm) < 10 and (not warm or time.perf_counter() < start + float(seconds)):
            before = time.perf_counter()
            job(sc, name, int(scale), text)
            warm.append((time.perf_counter() - before) * 1000)
        print("bench", json.dumps({"warm": warm, "afterCold": (time.perf_counter() - start) * 1000}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])

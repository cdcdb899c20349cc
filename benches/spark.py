#!/usr/bin/env python3
"""Measures a Spark job on a local cluster. Run it with the Python that has treesift_spark installed."""

import os
import sys
import time

import fetch
from measure import table
from pyspark.sql import SparkSession
from treesift_spark import search
from workloads import XML


def main() -> None:
    binary, corpus = str(fetch.treesift()), fetch.cldr()
    copies = [fetch.made(f"BIG-{copy}.xml", lambda link: link.hardlink_to(fetch.big())) for copy in range(8)]
    os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    builder = SparkSession.builder.master("local-cluster[2,1,1024]").config("spark.ui.enabled", "false")
    spark = builder.config("spark.master.rest.enabled", "false").getOrCreate()

    def row(name: str, what: str, paths: list[str]) -> list[object]:
        started = time.perf_counter()
        hits = search(spark, paths, pattern=XML[name][0], binary=binary).hits.count()
        return [f"{name} on {what}", hits, f"{time.perf_counter() - started:.1f} s"]

    row("X3", "CLDR, to start the executors", [str(corpus)])
    rows = [row("X1", "eight BIGs", [str(copy) for copy in copies]), row("X2", "CLDR", [str(corpus)])]
    table("Spark: two executors of one core", ["", "hits", "time"], rows)
    spark.stop()


if __name__ == "__main__":
    main()

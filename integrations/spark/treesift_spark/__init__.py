"""Runs treesift over many machines on Apache Spark."""

from treesift_spark._search import Results, search
from treesift_spark._task import TreesiftError

__all__ = ["Results", "TreesiftError", "search"]

"""Lists the files to search, and spreads them over tasks by size."""

import heapq
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import unquote

from pyspark import RDD
from pyspark.sql import Row, SparkSession

# What opening a file costs, in bytes of searching.
OPENING_COST = 16_000
# Spark holds a file that it reads in one array.
MAX_STREAMED = 2**31 - 16


@dataclass
class Listing:
    shared: dict[str, int] = field(default_factory=dict)
    """Sizes by path, of the files that every executor can open."""
    streamed: dict[str, int] = field(default_factory=dict)
    """Sizes by URI, of those that Spark must read."""
    errors: list[tuple[str, str]] = field(default_factory=list)

    def add_shared(self, root: str) -> None:
        """Like treesift itself, this passes over hidden files and symbolic links within directories."""
        try:
            if not os.path.isdir(root):
                self.shared[root] = os.path.getsize(root)
                return
            for entry in os.scandir(root):
                if not entry.name.startswith(".") and not entry.is_symlink() and (entry.is_dir() or entry.is_file()):
                    self.add_shared(entry.path)
        except OSError as error:
            self.errors.append((root, error.strerror or str(error)))

    def add_streamed(self, spark: SparkSession, root: str) -> None:
        """Asks Hadoop, since Spark's own listing drops some names in silence."""
        jvm = spark.sparkContext._jvm
        assert jvm is not None
        path = jvm.org.apache.hadoop.fs.Path(root)
        system = path.getFileSystem(spark._jsparkSession.sessionState().newHadoopConf())
        # Hadoop takes `%20` as it is written, but `Path.as_uri()` means a space by it.
        if not system.exists(path):
            path = jvm.org.apache.hadoop.fs.Path(unquote(root))
        if not system.exists(path):
            self.errors.append((root, "No such file or directory"))
            return
        prefix = len(system.makeQualified(path).toString())
        files = system.listFiles(path, True)
        while files.hasNext():
            status = files.next()
            uri, size = status.getPath().toString(), status.getLen()
            if "/." in uri[prefix:] or size == 0:
                continue
            if uri.rsplit("/", 1)[-1].startswith(("_", ".")) or uri.endswith("._COPYING_") or size > MAX_STREAMED:
                cause = "Spark reads no file over 2 GiB, or whose name starts with _ or a dot; use shared storage"
                self.errors.append((uri, cause))
            else:
                self.streamed[uri] = size


def spread(sizes: dict[str, int], tasks: int) -> list[list[str]]:
    """Gives each file, largest first, to the task with the least so far. Always the same way."""
    shares: list[list[str]] = [[] for _ in range(tasks)]
    loads = [(0, task) for task in range(tasks)]
    for path in sorted(sizes, key=lambda path: (-sizes[path], path)):
        load, task = loads[0]
        shares[task].append(path)
        heapq.heapreplace(loads, (load + sizes[path] + OPENING_COST, task))
    return [share for share in shares if share]


def read_contents(spark: SparkSession, uris: Iterable[str]) -> RDD[Row]:
    """The `path` and `content` of exactly these files."""

    def read(paths: list[str], *, as_globs: bool) -> RDD[Row]:
        reader = spark.read.format("binaryFile").option("__globPaths__", as_globs)
        # The usual local file system looks for `.10:30.xml.crc`, and takes `.10` for a scheme.
        reader.option("fs.file.impl", "org.apache.hadoop.fs.RawLocalFileSystem")
        reader.option("fs.file.impl.disable.cache", True)
        return reader.load(paths).select("path", "content").rdd

    # Spark takes every path for a glob, and Hadoop fails on a glob with a colon. With globs turned off,
    # Spark reads some of several paths twice, so each of those files is read alone.
    globs, parts = [], []
    for uri in uris:
        glob = "".join(f"\\{c}" if c in "\\*?[]{}" else c for c in uri)
        if glob != uri and ":" in re.sub(r"^[^:]*:(//[^/]*)?", "", uri):
            parts.append(read([uri], as_globs=False))
        else:
            globs.append(glob)
    return spark.sparkContext.union(parts + ([read(globs, as_globs=True)] if globs else []))

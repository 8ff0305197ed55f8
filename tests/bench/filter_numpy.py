"""The paper's algorithms in NumPy and SciPy, with the shift stack recomputed at each arrival.

Usage: filter_numpy.py FILE METHOD SETTINGS_JSON. FILE is as tests/filter/stream-file.mjs writes it.
Prints the median nanoseconds an arrival and the last prediction.
"""

import json
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]

RULES = 5
POWER_STEPS = 20
PIVOTS = 8


def read_lists(path: str) -> Iterator[Array]:
    numbers, at = np.fromfile(path), 0
    while at < len(numbers):
        end = at + 1 + int(numbers[at])
        yield numbers[at + 1 : end]
        at = end


def betweenness(links: sparse.csr_matrix, random: np.random.Generator) -> Array:
    """Brandes's algorithm as sparse products, one column a pivot."""
    paths = np.zeros((links.shape[0], PIVOTS))
    paths[random.integers(len(paths), size=PIVOTS), np.arange(PIVOTS)] = 1
    levels, frontier = [], paths.copy()
    while frontier.any():
        levels.append(frontier > 0)
        frontier = (links @ frontier) * (paths == 0)
        paths += frontier
    dependency = np.zeros_like(paths)
    for deeper, level in zip(levels[:1:-1], levels[-2:0:-1], strict=True):
        dependency += level * paths * (links @ (deeper * (1 + dependency) / np.maximum(paths, 1)))
    return dependency.sum(axis=1)


def centralities(adjacency: sparse.csr_matrix, random: np.random.Generator) -> Array:
    """With the fewest steps and pivots that the core ever uses."""
    symmetric = adjacency + adjacency.T
    links = symmetric.sign()
    count = symmetric.shape[0]
    strength = symmetric @ np.ones(count)
    eigenvector = pagerank = uniform = np.full(count, 1 / count)
    for _ in range(POWER_STEPS):
        eigenvector = symmetric @ eigenvector
        eigenvector /= eigenvector.sum()
        pagerank = 0.85 * (symmetric @ (pagerank / strength)) + 0.15 / count
    table = np.column_stack([links @ uniform, betweenness(links, random), eigenvector, pagerank, uniform])
    return table / table.sum(axis=0)


def to_simplex(point: Array) -> Array:
    ordered = np.sort(point)[::-1]
    return np.maximum(point - np.max((np.cumsum(ordered) - 1) / np.arange(1, RULES + 1)), 0)


class Filter:
    def __init__(
        self, method: str, settings: dict[str, Any], signal: Array, adjacency: sparse.csr_matrix
    ) -> None:
        self.method, self.x, self.adjacency = method, signal, adjacency
        self.h = np.array(settings["coefficients"])
        self.eta, self.mu = settings["stepSize"], settings["regularization"]
        self.random = np.random.default_rng(0)
        self.m = self.n = np.full(RULES, 1 / RULES)
        self.dictionary = self.random.random((len(signal), RULES)) * adjacency.data.max()

    def descend(self, features: Array, value: float, variance_gradient: Array | float = 0) -> float:
        prediction = features @ self.h
        gradient = (prediction - value) * features + variance_gradient + 2 * self.mu * self.h
        self.h = self.h - self.eta * gradient
        return prediction

    def expect(self, stack: Array, p: Array, w: Array | float, value: float) -> float:
        return self.descend((w * p) @ stack, value, (w * w * p * (1 - p) * (stack @ self.h)) @ stack)

    def adapt(self, stack: Array, value: float) -> float:
        rules = centralities(self.adjacency, self.random)
        p, w = rules @ self.m, self.dictionary @ self.n
        prediction = self.expect(stack, p, w, value)
        y = stack @ self.h
        slope = ((w * p) @ y - value) * w * y + (w * y) ** 2 * (0.5 - p)
        self.m = to_simplex(self.m - self.eta * (slope @ rules))
        p = rules @ self.m
        slope = ((w * p) @ y - value) * p * y + w * y * y * p * (1 - p)
        self.n = to_simplex(self.n - self.eta * (slope @ self.dictionary))
        self.dictionary = np.vstack([self.dictionary, self.random.random(RULES) * self.adjacency.data.max()])
        return prediction

    def observe(self, nodes: Array, weights: Array, value: float) -> float:
        old, count = self.adjacency, len(self.x)
        shifts = [self.x]
        while len(shifts) < len(self.h):
            shifts.append(old @ shifts[-1])
        stack = np.column_stack(shifts)
        if self.method == "d-ogf":
            prediction = self.descend(weights @ stack[nodes], value)
        elif self.method == "ada-ogf":
            prediction = self.adapt(stack, value)
        else:
            prediction = self.expect(stack, np.full(count, 1 / count), np.median(old.data), value)
        if self.method == "pc-ogf":
            self.descend(weights @ stack[nodes], value)
        grown = (
            np.append(old.data, weights),
            np.append(old.indices, nodes),
            np.append(old.indptr, np.int32(old.nnz + len(nodes))),
        )
        self.adjacency = sparse.csr_matrix(grown, shape=(count + 1, count + 1))
        self.x = np.append(self.x, value)
        return prediction


def main(path: str, method: str, settings: dict[str, Any]) -> None:
    _, signal, sources, targets, weight, offsets, nodes, weights, values = read_lists(path)
    sources, targets, offsets, nodes = (a.astype(np.int32) for a in (sources, targets, offsets, nodes))
    scale, count = settings["weightScale"], len(signal)
    # Built row by row, because the usual constructor would merge repeated edges and move the median.
    order = np.argsort(targets, kind="stable")
    rows = np.searchsorted(targets[order], np.arange(count + 1))
    adjacency = sparse.csr_matrix((weight[order] * scale, sources[order], rows), shape=(count, count))
    model = Filter(method, settings, signal, adjacency)
    times = []
    for t in range(settings["arrivals"]):
        edges = slice(offsets[t], offsets[t + 1])
        began = time.process_time_ns()
        prediction = model.observe(nodes[edges], weights[edges] * scale, values[t])
        times.append(time.process_time_ns() - began)
    print(json.dumps([np.median(times), prediction]))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], json.loads(sys.argv[3]))

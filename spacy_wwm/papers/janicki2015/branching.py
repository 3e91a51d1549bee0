"""Optimal branching: Chu-Liu-Edmonds in the form of Tarjan (1977), in O(E log² V)."""

from heapq import heappop, heappush
from itertools import pairwise

import numpy as np

from ...ml.arrays import group_bounds

_NEW, _ON_PATH, _DONE = range(3)


def optimal_branching(size: int, bases: np.ndarray, words: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """Find the forest with the greatest sum of gains.

    Each node follows its best edge backwards. A cycle on that path becomes one node, whose edges gain what they would
    over the cycle's edge that they replace. A heap holds only the next edge of each member, so most are never read.

    Args:
        size: The number of nodes.
        bases: The node that each edge leaves, shape (edges,).
        words: The node that each edge enters, shape (edges,).
        gains: What each edge gains over making its word a root, shape (edges,).

    Returns:
        The edge into each node, or -1 for a root, shape (size,).
    """
    useful = np.flatnonzero(gains > 0)
    order = useful[np.lexsort((-gains[useful], words[useful]))]
    bounds = group_bounds(words[order], size).tolist()
    source, target, cost = bases[order].item, words[order].item, (-gains[order]).item
    heaps = [[(cost(first), first)] if first < last else [] for first, last in pairwise(bounds)]
    offset = [0.0] * size  # is added to every cost in the node's heap
    root_cost = [0.0] * size  # of making a root of `root_choice`, the member for which that is cheapest
    root_choice = list(range(size))
    leader, cycle_of, state = list(range(size)), [-1] * size, [_NEW] * size
    edge_in, entered, paid = [-1] * size, list(range(size)), [0.0] * size

    def find(node: int) -> int:
        while leader[node] != node:
            leader[node] = node = leader[leader[node]]
        return node

    def choose(node: int) -> int:
        """Take the node's cheapest edge from outside it, and return its source, or -1 to be a root."""
        heap = heaps[node]
        while heap and heap[0][0] + offset[node] < root_cost[node]:
            key, edge = heappop(heap)
            if edge + 1 < bounds[target(edge) + 1]:
                heappush(heap, (key + cost(edge + 1) - cost(edge), edge + 1))
            if (base := find(source(edge))) != node:
                edge_in[node], entered[node], paid[node] = edge, target(edge), key + offset[node]
                return base
        entered[node] = root_choice[node]
        return -1

    def contract(members: list[int]) -> int:
        cycle, largest = len(leader), max(members, key=lambda member: len(heaps[member]))
        heap, shift = heaps[largest], offset[largest] - paid[largest]
        for member in members:
            leader[member] = cycle_of[member] = cycle
            for key, edge in heaps[member] if member != largest else ():
                heappush(heap, (key + offset[member] - paid[member] - shift, edge))
        cheapest, choice = min((root_cost[member] - paid[member], root_choice[member]) for member in members)
        heaps.append(heap)
        for values, value in (offset, shift), (root_cost, cheapest), (paid, 0.0):
            values.append(value)
        for numbers, number in (root_choice, choice), (leader, cycle), (cycle_of, -1), (edge_in, -1), (entered, -1):
            numbers.append(number)
        state.append(_NEW)
        return cycle

    for node in range(size):
        path = []
        while node >= 0 and state[node] == _NEW:
            state[node] = _ON_PATH
            path.append(node)
            node = choose(node)
            if node >= 0 and state[node] == _ON_PATH:
                members = [path.pop()]
                while members[-1] != node:
                    members.append(path.pop())
                for member in members:
                    state[member] = _DONE
                node = contract(members)
        for member in path:
            state[member] = _DONE

    # Outermost first, a cycle's edge overrules the edges of all that lie between the cycle and the node it enters.
    result, overruled = np.full(size, -1), [False] * len(leader)
    for node in reversed(range(len(leader))):
        if not overruled[node]:
            member = entered[node]
            result[member] = order[edge_in[node]] if edge_in[node] >= 0 else -1
            while member != node:
                overruled[member] = True
                member = cycle_of[member]
    return result

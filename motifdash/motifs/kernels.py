"""Compiled walks over motif instances. Instances are streamed and never stored.

``ties[t, i]`` is the bit set of the species that stand in tie ``t`` to ``i``. A ``order[d, e]`` gives the
tie that the species placed at depth ``d`` needs from the one placed at depth ``e < d``.
"""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from motifdash.numerics import Bits, Floats, Ints, compiled

_ONE = np.uint64(1)


@compiled
def _candidates(ties: Bits, order: Ints, pool: Bits, chosen: Ints, depth: int, stack: Bits) -> None:
    for word in range(len(pool)):
        bits = pool[word]
        for earlier in range(depth):
            bits &= ties[order[depth, earlier], chosen[earlier], word]
        stack[depth, word] = bits


@compiled
def _take(stack: Bits, depth: int) -> int:
    """Remove and return the lowest species waiting at this depth, or -1."""
    for word in range(stack.shape[1]):
        bits = stack[depth, word]
        if bits:
            stack[depth, word] = bits & (bits - _ONE)
            return 64 * word + int(np.int64(trailing_zeros(bits)))
    return -1


@compiled
def count_embeddings(ties: Bits, order: Ints, size: int, everyone: Bits, firsts: Bits) -> int:
    """Count ordered placements of a motif of two or more species that start at one of ``firsts``."""
    stack = np.zeros((size, len(everyone)), np.uint64)
    chosen = np.zeros(size, np.int64)
    total = 0
    depth = np.int64(0)
    _candidates(ties, order, firsts, chosen, int(depth), stack)
    while depth >= 0:
        chosen[depth] = _take(stack, int(depth))
        if chosen[depth] < 0:
            depth -= 1
            continue
        _candidates(ties, order, everyone, chosen, int(depth + 1), stack)
        if depth + 2 < size:
            depth += 1
            continue
        for word in range(len(everyone)):
            bits = stack[depth + 1, word]
            while bits:
                bits &= bits - _ONE
                total += 1
    return total


@compiled
def _top_eigenvalue(sym: Floats, members: Ints, size: int, a: Floats) -> float:
    """Return the largest eigenvalue of a small block, by Jacobi rotations.

    Each rotation, with the tangent ``t``, makes one off-diagonal entry zero (Golub & Van Loan, Matrix
    Computations, section 8.5). A few sweeps suffice. ``a`` is room to work in.
    """
    for i in range(size):
        for j in range(size):
            a[i, j] = sym[members[i], members[j]]
    for _ in range(30):
        turned = False
        for p in range(size):
            for q in range(p + 1, size):
                off = a[p, q]
                if abs(off) <= 1e-13 * (abs(a[p, p]) + abs(a[q, q])):
                    continue
                turned = True
                ratio = (a[q, q] - a[p, p]) / (2.0 * off)
                t = math.copysign(1.0, ratio) / (abs(ratio) + math.sqrt(ratio * ratio + 1.0))
                cos = 1.0 / math.sqrt(t * t + 1.0)
                a[p, p] -= t * off
                a[q, q] += t * off
                a[p, q] = a[q, p] = 0.0
                for r in range(size):
                    if r != p and r != q:
                        u = a[r, p]
                        v = a[r, q]
                        a[r, p] = a[p, r] = cos * (u - t * v)
                        a[r, q] = a[q, r] = cos * (v + t * u)
        if not turned:
            break
    top = a[0, 0]
    for i in range(1, size):
        top = max(top, a[i, i])
    return top


@compiled
def _cannot_beat(sym: Floats, members: Ints, size: int, best: float, a: Floats) -> bool:
    """Sylvester's test: ``best·I − block`` is positive definite. A tie is not a win.

    That holds if every pivot of its LDLᵀ factorisation is positive, which costs far less than an eigenvalue.
    """
    bar = best + 1e-12 * abs(best) + 1e-100
    for i in range(size):
        pivot = bar - sym[members[i], members[i]]
        for j in range(i):
            entry = -sym[members[i], members[j]]
            for k in range(j):
                entry -= a[i, k] * a[k, j]
            a[j, i] = entry
            a[i, j] = entry * a[j, j]
            pivot -= entry * a[i, j]
        if not pivot > 0.0:
            return False
        a[i, i] = 1.0 / pivot
    return True


@compiled
def _could_win(sym: Floats, species: int, size: int, slack: Floats, top: Floats) -> bool:
    """Apply Gershgorin's test.

    With ``slack = (best − S_ii)^-½``, a winning block has a member whose ``size − 1`` strongest couplings
    ``|S_ij| slack_i slack_j`` sum to at least one.
    """
    for k in range(size):
        top[k] = 0.0
    for other in range(len(slack)):
        coupling = abs(sym[species, other]) * slack[other]
        if coupling > top[0] and other != species:
            k = 0
            while k + 2 < size and coupling > top[k + 1]:
                top[k] = top[k + 1]
                k += 1
            top[k] = coupling
    total = 0.0
    for k in range(size - 1):
        total += top[k]
    return slack[species] > 1e99 or total * slack[species] >= 1.0


@compiled
def most_reactive(
    syms: Floats, ties: Bits, orders: Ints, size: int, everyone: Bits, roots: Ints, leader: Ints, prune: bool
) -> tuple[Floats, Ints, Bits]:
    """Return, for each draw, the best instance that holds one of ``roots``, and its reactivity.

    Each root that could be part of a winner has all its instances walked, and then leaves the pool.
    The previous draw's winner, or at first ``leader``, sets the bar. The last draw's pool is returned too.
    """
    draws = syms.shape[0]
    n = syms.shape[1]
    values = np.full(draws, np.nan)
    winners = np.full((draws, size), -1, np.int64)
    stack = np.zeros((size, len(everyone)), np.uint64)
    chosen = np.zeros(size, np.int64)
    scratch = np.empty((size, size))
    top = np.empty(size)
    slack = np.empty(n)
    pool = everyone.copy()
    for draw in range(draws):
        sym = syms[draw]
        best = _top_eigenvalue(sym, leader, size, scratch) if leader[0] >= 0 else -np.inf
        for word in range(len(pool)):
            pool[word] = everyone[word]
        scaled_for = np.nan
        for root in roots:
            if best != scaled_for:
                scaled_for = best
                for i in range(n):
                    gap = best - sym[i, i]
                    slack[i] = 1.0 / math.sqrt(gap) if gap > 0.0 else 1e100
                    if not (pool[i // 64] >> np.uint64(i % 64)) & _ONE:
                        slack[i] = 0.0
            # A winner has some member that passes, so the test holds only when every species is a root.
            if prune and not _could_win(sym, root, size, slack, top):
                continue
            chosen[0] = root
            for index in range(len(orders)):
                order = orders[index]
                depth = 1
                _candidates(ties, order, pool, chosen, depth, stack)
                while depth > 0:
                    chosen[depth] = _take(stack, depth)
                    if chosen[depth] < 0:
                        depth -= 1
                    elif depth + 1 < size:
                        depth += 1
                        _candidates(ties, order, pool, chosen, depth, stack)
                    elif not _cannot_beat(sym, chosen, size, best, scratch):
                        best = _top_eigenvalue(sym, chosen, size, scratch)
                        for k in range(size):
                            leader[k] = chosen[k]
            pool[root // 64] &= ~(_ONE << np.uint64(root % 64))
            slack[root] = 0.0
        if leader[0] < 0:
            break
        values[draw] = best
        for k in range(size):
            winners[draw, k] = leader[k]
    return values, winners, pool

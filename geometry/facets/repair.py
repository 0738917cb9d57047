"""Making triangles share nodes and edges wherever they meet."""

from collections import Counter

import numpy as np
from scipy.spatial import KDTree

from geometry.arrays import Index, Real
from geometry.facets.distance import norm, normals, sides
from geometry.facets.search import Search, least
from geometry.facets.topology import compact, groups
from geometry.legs import project
from geometry.meshing.skin import Skin

ROUNDS = 40  # each halves the nodes that lie on an edge
_DEEDS = {
    "welded": "welded {:,} duplicate vertices",
    "degenerate": "dropped {:,} faces without area",
    "duplicate": "dropped {:,} duplicate faces",
    "stitched": "closed {:,} T-junctions",
}


def repair(skin: Skin, tolerance: float, *, everywhere: bool = False) -> tuple[Skin, Counter[str]]:
    """Weld and stitch within a distance, and count what was done.

    Nodes that may lie on another triangle's edge are sought on rims, or else `everywhere`.
    """
    done: Counter[str] = Counter()
    skin = compact(skin)
    welded = _weld(skin, tolerance)
    done["welded"] = len(skin.nodes) - len(np.unique(welded.triangles))
    skin = _clean(welded, tolerance, done)
    for _ in range(ROUNDS):
        edges, nodes = _t_junctions(skin, tolerance, everywhere)
        if not len(edges):
            break
        cut = skin.split(edges, np.full(len(edges), 0.5))
        number = np.r_[np.arange(len(skin.nodes)), nodes]
        done["stitched"] += len(edges)
        skin = _clean(Skin(skin.nodes, number[cut.triangles], cut.surface), tolerance, Counter())
    return compact(skin), done


def describe(done: Counter[str]) -> list[str]:
    """What `repair` did, in words."""
    return [words.format(done[deed]) for deed, words in _DEEDS.items() if done[deed]]


def _weld(skin: Skin, tolerance: float) -> Skin:
    # One node to a small cell first, or the pairs at the hub of a fan would be countless.
    cells = np.round((skin.nodes - skin.nodes.min(axis=0)) / (tolerance / 4))
    _, first, cell = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(skin.nodes[first]).query_pairs(tolerance, output_type="ndarray")
    group = groups(len(first), pairs)
    leader = first[np.unique(group, return_index=True)[1]]
    return Skin(skin.nodes, leader[group][cell][skin.triangles], skin.surface)


def _clean(skin: Skin, tolerance: float, done: Counter[str]) -> Skin:
    """Without flat and repeated triangles. A flat one leaves a T-junction, which is then closed."""
    corners = skin.nodes[skin.triangles]
    wide = norm(normals(corners)) > 0.01 * tolerance * norm(sides(corners)).max(axis=1)
    triangles, surface = skin.triangles[wide], skin.surface[wide]
    once = np.sort(np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)[1])
    done["degenerate"] += int((~wide).sum())
    done["duplicate"] += len(triangles) - len(once)
    return Skin(skin.nodes, triangles[once], surface[once])


def _t_junctions(skin: Skin, tolerance: float, everywhere: bool) -> tuple[Index, Index]:
    """Edges that have a node on them, and for each the one nearest its middle."""
    edges, size = skin.edges, len(skin.nodes)
    loose = np.unique(edges.nodes if everywhere else edges.nodes[edges.count == 1])
    found: list[tuple[Index, Index, Real]] = []
    if len(loose):
        # The tip of a sliver is near its base, but is joined to it already.
        own = edges.of_triangle.ravel() * size + skin.triangles.ravel()
        search = Search(skin.nodes[loose, None])
        for edge, item in search.near(skin.nodes[edges.nodes], tolerance):
            node = loose[item]
            t, gap = project(skin.nodes[node], *skin.nodes[edges.nodes[edge].T])
            on = (gap < tolerance) & (t > 0) & (t < 1) & (node != edges.nodes[edge].T).all(axis=0)
            on[on] = ~np.isin(edge[on] * size + node[on], own)
            found.append((edge[on], node[on], np.abs(t[on] - 0.5)))
    if not found:
        return loose[:0], loose[:0]
    edge, node, off_centre = map(np.concatenate, zip(*found, strict=True))
    pick = least(edge, off_centre)
    return edge[pick], node[pick]

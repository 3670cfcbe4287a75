# mypy: allow-untyped-defs
"""The teacher's answers to the exercises in code. Each goes into a notebook alone, as it stands."""


def isedge(P, u, v):
    """Return True if the members u and v of P span an edge, and False if not.

    P.facets_of is a dict from the number of each member to the set of facets that it lies on.
    P.members_of is the other way round. A stored facet may be redundant, and P may be flat.
    """
    common = P.facets_of[u] & P.facets_of[v]
    return not any(common <= facets for w, facets in P.facets_of.items() if w not in (u, v))


def onlinevert(P, a, b):
    """Cut the polytope P with a·x >= b. Return a dict from each vertex that is left to its set of facets.

    P.vertices is a dict from numbers to tuples of Fractions, and P.facets_of one from numbers to sets.
    The keys of your dict are such tuples. The cut is facet number P.next_facet.
    You may call your own edge test, or dd.isedge, which gives the common facets of an edge, or None.
    """
    slack = {v: sum(p * q for p, q in zip(a, x)) - b for v, x in P.vertices.items()}
    result = {x: set(P.facets_of[v]) for v, x in P.vertices.items() if slack[v] >= 0}
    for v, x in P.vertices.items():
        if slack[v] == 0:
            result[x].add(P.next_facet)
    for u in (u for u in slack if slack[u] > 0):
        for v in (v for v in slack if slack[v] < 0):
            common = P.facets_of[u] & P.facets_of[v]
            if sum(common <= facets for facets in P.facets_of.values()) == 2:
                ends = zip(P.vertices[u], P.vertices[v])
                x = tuple((slack[u] * q - slack[v] * p) / (slack[u] - slack[v]) for p, q in ends)
                result[x] = {*common, P.next_facet}
    return result


def onlinevert2(P, a, b):
    """Cut the polyhedron P with a·x >= b. Return two dicts like that of onlinevert: vertices, directions.

    P.directions is like P.vertices, and P.facets_of covers both. Facet 0 is the facet at infinity.
    A direction may have any positive scale. For the empty set, both dicts are empty.
    """
    # With one more coordinate t, 1 for a vertex and 0 for a direction, one formula serves all pairs.
    at = {v: (*x, 1) for v, x in P.vertices.items()} | {z: (*x, 0) for z, x in P.directions.items()}
    slack = {v: sum(p * q for p, q in zip((*a, -b), x)) for v, x in at.items()}
    found = [(at[v], set(P.facets_of[v])) for v in at if slack[v] > 0]
    found += [(at[v], {*P.facets_of[v], P.next_facet}) for v in at if slack[v] == 0]
    for u in (u for u in slack if slack[u] > 0):
        for v in (v for v in slack if slack[v] < 0):
            common = P.facets_of[u] & P.facets_of[v]
            if sum(common <= facets for facets in P.facets_of.values()) == 2:
                x = tuple(slack[u] * q - slack[v] * p for p, q in zip(at[u], at[v]))
                found.append((x, {*common, P.next_facet}))
    vertices = {tuple(y / x[-1] for y in x[:-1]): facets for x, facets in found if x[-1]}
    directions = {x[:-1]: facets for x, facets in found if not x[-1]}
    return vertices, directions if vertices else {}
